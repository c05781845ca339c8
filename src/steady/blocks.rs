//! The latest blocks of a stream, in bounded memory however long a plateau lasts.

use std::ops::Range;

use super::scatter::{self, Batching};
use super::tally::Tally;
use super::watch::Watch;
use super::{Level, Plateau, WINDOW};
use crate::channel::Sample;

/// The first blocks are never merged, so that a quick settling start can be trimmed closely.
const HEAD: usize = 12;
/// The rest, all but the last window, are merged into about this many when there are `MOST`.
const BODY: usize = 12;
const MOST: usize = 64;
/// A level that wanders more than this many limits over a plateau has drifted.
const DRIFT_LIMITS: f64 = 3.0;

/// The samples that a block covers.
#[derive(Clone, Debug)]
pub struct Span {
    /// Without its readings and label.
    pub first: Sample<'static>,
    pub end: f64,
    pub last_line: u64,
    pub samples: u64,
    /// The latest label that was not empty.
    pub label: Option<String>,
}

impl Span {
    fn extend(&mut self, next: &Self) {
        (self.end, self.last_line) = (next.end, next.last_line);
        self.samples += next.samples;
        if next.label.is_some() {
            self.label.clone_from(&next.label);
        }
    }
}

#[derive(Clone, Debug)]
pub struct Blocks {
    channels: usize,
    spans: Vec<Span>,
    /// One for each channel, block after block.
    tallies: Vec<Tally>,
}

impl Blocks {
    pub fn new(channels: usize) -> Self {
        Self { channels, spans: Vec::new(), tallies: Vec::new() }
    }

    pub fn len(&self) -> usize {
        self.spans.len()
    }

    pub fn span(&self, block: usize) -> &Span {
        &self.spans[block]
    }

    pub fn tally(&self, block: usize, channel: usize) -> &Tally {
        &self.tallies[block * self.channels + channel]
    }

    /// One channel's, in each of these blocks.
    #[inline]
    pub fn tallies(&self, blocks: Range<usize>, channel: usize) -> impl Iterator<Item = &Tally> {
        let rows = &self.tallies[blocks.start * self.channels..blocks.end * self.channels];
        rows.chunks_exact(self.channels).map(move |row| &row[channel])
    }

    /// The last window, or as much of one as there is.
    pub fn window(&self) -> Range<usize> {
        self.len().saturating_sub(WINDOW)..self.len()
    }

    pub fn push(&mut self, span: Span, tallies: impl Iterator<Item = Tally>) {
        if self.len() >= MOST {
            self.compact();
        }
        self.append(span, tallies);
    }

    /// As `push`, but no blocks are ever merged.
    pub fn append(&mut self, span: Span, tallies: impl Iterator<Item = Tally>) {
        self.spans.push(span);
        self.tallies.extend(tallies);
    }

    pub fn keep_last(&mut self, count: usize) {
        self.remove(0..self.len().saturating_sub(count));
    }

    pub fn keep_first(&mut self, count: usize) {
        self.remove(count..self.len());
    }

    fn remove(&mut self, blocks: Range<usize>) {
        self.tallies.drain(blocks.start * self.channels..blocks.end * self.channels);
        self.spans.drain(blocks);
    }

    /// Merges neighbours in the body into runs of about equal length.
    fn compact(&mut self) {
        let body = HEAD..self.len() - WINDOW;
        let longest = self.samples(body.clone()) / BODY as u64;
        let mut kept = body.start;
        for block in body.clone().skip(1) {
            let joins = self.spans[kept].samples + self.spans[block].samples <= longest;
            if joins {
                let next = self.spans[block].clone();
                self.spans[kept].extend(&next);
            } else {
                kept += 1;
                self.spans.swap(kept, block);
            }
            for channel in 0..self.channels {
                let next = self.tally(block, channel);
                let tally =
                    if joins { self.tally(kept, channel).merged(next).banded() } else { *next };
                self.tallies[kept * self.channels + channel] = tally;
            }
        }
        self.remove(kept + 1..body.end);
    }

    pub fn samples(&self, blocks: Range<usize>) -> u64 {
        self.spans[blocks].iter().map(|span| span.samples).sum()
    }

    /// The block in which the later half of the first `count` begins.
    pub fn middle(&self, count: usize) -> usize {
        let (half, mut passed) = (self.samples(0..count) / 2, 0);
        let beyond = |span: &Span| {
            passed += span.samples;
            passed > half
        };
        self.spans.iter().position(beyond).unwrap_or(0)
    }

    /// One channel over several blocks.
    pub fn total(&self, blocks: Range<usize>, channel: usize) -> Tally {
        blocks.fold(Tally::EMPTY, |sum, block| sum.merged(self.tally(block, channel)))
    }

    /// The samples that `blocks` cover; none if there are none.
    pub fn joined(&self, blocks: Range<usize>) -> Option<Span> {
        let (first, rest) = self.spans[blocks].split_first()?;
        let mut span = first.clone();
        rest.iter().for_each(|next| span.extend(next));
        Some(span)
    }

    /// `blocks` as one plateau; none if there are none.
    pub fn plateau(&self, blocks: Range<usize>, watches: &[Watch]) -> Option<Plateau> {
        self.batched(blocks, watches, Batching::ByLength)
    }

    pub fn batched(
        &self,
        blocks: Range<usize>,
        watches: &[Watch],
        batching: Batching,
    ) -> Option<Plateau> {
        let span = self.joined(blocks.clone())?;
        let batches = self.batches(blocks);
        let level = |(channel, watch)| {
            let batches = batches.clone().map(|batch| self.total(batch, channel).banded());
            level(&batches, watch, batching)
        };
        let mut levels: Vec<_> = watches.iter().enumerate().map(level).collect();
        scatter::join(&mut levels);
        Some(Plateau {
            start: span.first.time,
            end: span.end,
            start_time: span.first.clock(),
            samples: span.samples,
            lines: span.first.line..=span.last_line,
            label: span.label,
            step: span.first.step,
            hold: None,
            lap: 0,
            day_zero: None,
            remarks: None,
            levels,
        })
    }

    /// `blocks`, cut into runs of about equal length, of which some may be empty.
    fn batches(&self, blocks: Range<usize>) -> [Range<usize>; WINDOW] {
        let total = self.samples(blocks.clone());
        let (mut next, mut taken) = (blocks.start, 0);
        std::array::from_fn(|batch| {
            let (start, goal) = (next, total * (batch as u64 + 1) / WINDOW as u64);
            while next < blocks.end && taken + self.spans[next].samples / 2 < goal {
                taken += self.spans[next].samples;
                next += 1;
            }
            start..next
        })
    }
}

fn level(batches: &[Tally; WINDOW], watch: &Watch, batching: Batching) -> Level {
    let all = batches.iter().fold(Tally::EMPTY, Tally::merged);
    let enough = all.readings > all.missing + all.spikes;
    let allowed = watch.rule.map_or(f64::INFINITY, |rule| DRIFT_LIMITS * rule.limit(all.mean));
    let (scatter, parts) = all.limit_of_mean(batches, batching);
    Level {
        mean: if enough { all.mean } else { f64::NAN },
        scatter,
        batches: parts.filter(|_| enough && watch.needed && !watch.is_computed),
        readings: all.readings,
        missing: all.missing,
        spikes: all.spikes,
        drift: Some(all.wander()).filter(|&wander| wander > allowed),
        frozen: all.frozen,
        is_trickle: false,
        cycle: None,
    }
}
