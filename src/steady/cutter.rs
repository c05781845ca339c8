//! Samples → blocks, a few samples late, since only what follows a jump shows it to be a spike.

use super::blocks::{Blocks, Span};
use super::filter::{FIRST_LOOK, Filter, LONGEST_SPIKE, ReadingRun};
use super::repeats::Repeats;
use super::watch::Watch;
use crate::channel::Sample;

/// The most samples that wait: a power of two above `FIRST_LOOK`.
const RING: usize = 16;
/// The most rows that are filtered in one go, which is quicker than one by one.
const RUN: usize = 64;
/// Times that differ by less than this share of a block differ only by rounding.
const ROUNDING: f64 = 1e-6;

/// A sample that waits, apart from its readings.
#[derive(Clone, Debug, Default)]
struct Waiting {
    time: f64,
    line: u64,
    label: String,
    /// Empty if no reading is held.
    held: Vec<bool>,
}

#[derive(Clone, Debug)]
pub struct BlockCutter {
    /// Of a block, in seconds.
    pub length: f64,
    pub filters: Vec<Filter>,
    pub blocks: Blocks,
    waiting: [Waiting; RING],
    /// The first sample of this stretch, for what all its samples share. None before there is one.
    opening: Option<Sample<'static>>,
    /// Row after row, of the samples that have entered and are not yet `filtered`. NaN where held.
    readings: Vec<f64>,
    filtered: usize,
    /// How many samples of this stretch have entered the ring, and how many have left it.
    entered: usize,
    left: usize,
    filling: Option<Span>,
    /// The time at which the block being filled ends.
    boundary: f64,
    /// By channel, the samples of that block in which it was held.
    held: Vec<u64>,
    /// The channels that a block waits for, however slowly they are read.
    awaited: Vec<usize>,
    /// By channel, whether it has been held in this stretch.
    is_slow: Vec<bool>,
    /// The channel that a block last had to wait for.
    pub slowest: Option<usize>,
}

impl BlockCutter {
    pub fn new(watches: &[Watch], length: f64) -> Self {
        Self {
            length,
            filters: watches
                .iter()
                .map(|watch| Filter::new(watch.scale(), watch.most_noise()))
                .collect(),
            blocks: Blocks::new(watches.len()),
            waiting: Default::default(),
            opening: None,
            readings: Vec::new(),
            filtered: 0,
            entered: 0,
            left: 0,
            filling: None,
            boundary: f64::NEG_INFINITY,
            held: vec![0; watches.len()],
            awaited: (0..watches.len()).filter(|&channel| watches[channel].is_awaited()).collect(),
            is_slow: vec![false; watches.len()],
            slowest: None,
        }
    }

    /// Takes in a sample. Call `advance` until it is false before the next.
    #[inline(always)]
    pub fn enter(&mut self, sample: &Sample) {
        if self.left - self.filtered >= RUN {
            self.filter();
        }
        self.readings.extend_from_slice(sample.readings);
        // A log's date may be settled only some way into it.
        if self.entered == 0
            || self.opening.as_ref().is_none_or(|opening| opening.origin != sample.origin)
        {
            self.opening = Some(Sample { label: None, readings: &[], held: &[], ..*sample });
        }
        let waiting = &mut self.waiting[self.entered % RING];
        (waiting.time, waiting.line) = (sample.time, sample.line);
        waiting.held.clear();
        if sample.held.contains(&true) {
            waiting.held.extend(sample.held);
            let row = self.readings.len() - sample.readings.len();
            for channel in (0..sample.held.len()).filter(|&channel| sample.held[channel]) {
                self.readings[row + channel] = f64::NAN;
                self.is_slow[channel] = true;
            }
        }
        waiting.label.clear();
        if let Some(label) = sample.label {
            waiting.label.push_str(label);
        }
        self.entered += 1;
    }

    /// Works through the samples that have enough others behind them. True if it stopped at a new block.
    #[inline(always)]
    pub fn advance(&mut self) -> bool {
        self.entered >= FIRST_LOOK && self.advance_to(self.entered - LONGEST_SPIKE)
    }

    /// As `advance`, when no more samples will follow.
    pub fn drain(&mut self) -> bool {
        self.advance_to(self.entered)
    }

    #[inline(always)]
    fn advance_to(&mut self, stop: usize) -> bool {
        while self.left < stop {
            let (sample @ Waiting { label, held, .. }, Some(opening)) =
                (&self.waiting[self.left % RING], &self.opening)
            else {
                break;
            };
            let span = match &mut self.filling {
                Some(span) if sample.time >= self.boundary - ROUNDING * self.length => {
                    let unread = |channel: &&usize| self.held[**channel] == span.samples;
                    let Some(&channel) = self.awaited.iter().find(unread) else {
                        return self.close();
                    };
                    self.slowest = Some(channel);
                    span
                }
                Some(span) => span,
                None => {
                    // Blocks keep to their grid, unless the samples are too sparse to fill it.
                    let next = self.boundary + self.length;
                    let on_grid = sample.time < next - ROUNDING * self.length;
                    self.boundary = if on_grid { next } else { sample.time + self.length };
                    self.filling.insert(Span {
                        first: Sample { time: sample.time, line: sample.line, ..*opening },
                        end: sample.time,
                        last_line: sample.line,
                        samples: 0,
                        label: None,
                    })
                }
            };
            (span.end, span.last_line) = (sample.time, sample.line);
            span.samples += 1;
            if !label.is_empty() {
                span.label.get_or_insert_default().clone_from(label);
            }
            for (count, held) in self.held.iter_mut().zip(held) {
                *count += u64::from(*held);
            }
            self.left += 1;
        }
        false
    }

    /// Gives the filters their readings of the samples that have left the ring.
    fn filter(&mut self) {
        let (width, count) = (self.filters.len(), self.left - self.filtered);
        let rows = self.readings[..count * width].chunks_exact(width.max(1));
        let mut troubled = Vec::new();
        for first in (0..width).step_by(2) {
            let second = (first + 1).min(width - 1);
            let readings = rows.clone().map(|row| [row[first], row[second]]);
            let run = ReadingRun::over([&self.filters[first], &self.filters[second]], readings);
            for channel in first..width.min(first + 2) {
                if !self.filters[channel].accept(&run, channel - first) {
                    troubled.push(channel);
                }
            }
        }
        for channel in troubled {
            self.filter_one_by_one(channel);
        }
        self.readings.drain(..count * width);
        self.filtered = self.left;
    }

    /// For a channel that has a gap or a jump.
    #[cold]
    fn filter_one_by_one(&mut self, channel: usize) {
        let width = self.filters.len();
        let reading = |sample: usize| self.readings[(sample - self.filtered) * width + channel];
        for sample in self.filtered..self.left {
            // It sees as far ahead as it could when that sample left.
            let seen = (sample + 1 + LONGEST_SPIKE).max(FIRST_LOOK).min(self.entered);
            let ahead = || (sample + 1..seen).map(reading);
            // What follows a slow channel's jump comes too late to wait for.
            let is_in_sight = || {
                !self.is_slow[channel] || ahead().filter(|x| x.is_finite()).count() >= LONGEST_SPIKE
            };
            self.filters[channel]
                .take(reading(sample), || ahead().take(if is_in_sight() { FIRST_LOOK } else { 0 }));
        }
    }

    /// Ends the block being filled, if there is one.
    #[inline(never)]
    pub fn close(&mut self) -> bool {
        let Some(span) = self.filling.take() else {
            return false;
        };
        self.filter();
        let rows = span.samples;
        self.blocks.push(
            span,
            self.filters.iter_mut().zip(&self.held).map(|(filter, held)| filter.close(rows - held)),
        );
        self.held.fill(0);
        true
    }

    /// What to say if a channel's spikes agree with each other.
    pub fn spike_doubt(&self, watches: &[Watch]) -> Option<String> {
        Repeats::doubt(self.filters.iter().map(|filter| &filter.repeats).zip(watches))
    }

    /// Begins a new stretch, once `drain` and `close` have ended the last.
    pub fn part(&mut self) {
        self.filters.iter_mut().for_each(Filter::part);
        self.readings.clear();
        self.is_slow.fill(false);
        (self.entered, self.left, self.filtered) = (0, 0, 0);
        self.boundary = f64::NEG_INFINITY;
    }
}
