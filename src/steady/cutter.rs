//! Samples → blocks, a few samples late, since only what follows a jump shows it to be a spike.

use super::blocks::{Blocks, Span};
use super::filter::{FIRST_LOOK, Filter, LONGEST_SPIKE};
use super::watch::Watch;
use crate::source::Sample;

/// The most samples that wait: a power of two above `FIRST_LOOK`.
const RING: usize = 16;
/// Times that differ by less than this share of a block differ only by rounding.
const ROUNDING: f64 = 1e-6;

/// A sample that waits, apart from its readings.
#[derive(Clone, Debug, Default)]
struct Waiting {
    sample: Option<Sample<'static>>,
    label: String,
}

#[derive(Clone, Debug)]
pub struct Cutter {
    /// Of a block, in seconds.
    pub length: f64,
    pub filters: Vec<Filter>,
    pub blocks: Blocks,
    waiting: [Waiting; RING],
    readings: Vec<f64>,
    /// How many samples of this stretch have entered the ring, and how many have left it.
    entered: usize,
    left: usize,
    filling: Option<Span>,
    /// The time at which the block being filled ends.
    boundary: f64,
}

impl Cutter {
    pub fn new(watches: &[Watch], length: f64) -> Self {
        Self {
            length,
            filters: watches
                .iter()
                .map(|watch| Filter::new(watch.scale()))
                .collect(),
            blocks: Blocks::new(watches.len()),
            waiting: Default::default(),
            readings: vec![f64::NAN; RING * watches.len()],
            entered: 0,
            left: 0,
            filling: None,
            boundary: f64::NEG_INFINITY,
        }
    }

    /// Takes in a sample. Call `advance` until it is false before the next.
    #[inline]
    pub fn enter(&mut self, sample: &Sample) {
        let (slot, width) = (self.entered % RING, self.filters.len());
        self.readings[slot * width..][..width].copy_from_slice(sample.readings);
        let waiting = &mut self.waiting[slot];
        waiting.sample = Some(Sample {
            label: None,
            readings: &[],
            ..*sample
        });
        waiting.label.clear();
        if let Some(label) = sample.label {
            waiting.label.push_str(label);
        }
        self.entered += 1;
    }

    /// Works through the samples that have enough others behind them. True if it stopped at a new block.
    #[inline]
    pub fn advance(&mut self) -> bool {
        self.entered >= FIRST_LOOK && self.advance_to(self.entered - LONGEST_SPIKE)
    }

    /// As `advance`, when no more samples will follow.
    pub fn drain(&mut self) -> bool {
        self.advance_to(self.entered)
    }

    #[inline]
    fn advance_to(&mut self, stop: usize) -> bool {
        while self.left < stop {
            let Some(sample) = self.waiting[self.left % RING].sample else {
                break;
            };
            if self.filling.is_some() && sample.time >= self.boundary - ROUNDING * self.length {
                return self.close();
            }
            self.note(sample);
            self.filter();
            self.left += 1;
        }
        false
    }

    #[inline]
    fn note(&mut self, sample: Sample<'static>) {
        let span = self.filling.get_or_insert_with(|| {
            // Blocks keep to their grid, unless the samples are too sparse to fill it.
            let next = self.boundary + self.length;
            self.boundary = if sample.time < next - ROUNDING * self.length {
                next
            } else {
                sample.time + self.length
            };
            Span {
                first: sample,
                end: sample.time,
                last_line: sample.line,
                samples: 0,
                label: None,
            }
        });
        (span.end, span.last_line) = (sample.time, sample.line);
        span.samples += 1;
        let label = &self.waiting[self.left % RING].label;
        if !label.is_empty() {
            span.label.get_or_insert_default().clone_from(label);
        }
    }

    #[inline]
    fn filter(&mut self) {
        let (readings, width) = (&self.readings, self.filters.len());
        let row = |index: usize| &readings[index % RING * width..][..width];
        for (channel, (filter, &x)) in self.filters.iter_mut().zip(row(self.left)).enumerate() {
            filter.take(x, || {
                (self.left + 1..self.entered).map(move |index| row(index)[channel])
            });
        }
    }

    /// Ends the block being filled, if there is one.
    pub fn close(&mut self) -> bool {
        let Some(span) = self.filling.take() else {
            return false;
        };
        let rows = span.samples;
        self.blocks.push(
            span,
            self.filters.iter_mut().map(|filter| filter.close(rows)),
        );
        true
    }

    /// Begins a new stretch, once `drain` and `close` have ended the last.
    pub fn part(&mut self) {
        self.filters.iter_mut().for_each(Filter::part);
        (self.entered, self.left, self.boundary) = (0, 0, f64::NEG_INFINITY);
    }
}
