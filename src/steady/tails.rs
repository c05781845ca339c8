//! The last part of each plateau, from a second reading of its samples.

use std::collections::VecDeque;

use super::{Average, HoldMark, Plateau};
use crate::base::text::counted;
use crate::channel::Sample;

pub struct Tails {
    /// In seconds.
    length: f64,
    /// Those that the first reading found, and that have yet to end in this one.
    wholes: VecDeque<Plateau>,
    average: Average,
    is_within: bool,
    latest: f64,
    /// How many plateaus are shorter than a tail.
    short: usize,
}

impl Tails {
    pub fn new(length: f64, wholes: Vec<Plateau>, average: Average) -> Self {
        let is_short = |whole: &&Plateau| {
            let (lasted, samples) = (whole.end - whole.start, whole.samples as f64);
            // Each sample stands for one interval.
            lasted * samples / (samples - 1.0).max(1.0) < 0.999 * length
        };
        let short = wholes.iter().filter(is_short).count();
        Self { length, wholes: wholes.into(), average, is_within: false, latest: f64::NAN, short }
    }

    /// Takes the next sample, and gives the tail that it ends.
    pub fn push(&mut self, sample: &Sample) -> Option<Plateau> {
        let (whole, at) = (self.wholes.front()?, (sample.line, sample.time));
        self.is_within |= at == (*whole.lines.start(), whole.start);
        if !self.is_within {
            return None;
        }
        // After a step back in time, the same times come again.
        if sample.time < std::mem::replace(&mut self.latest, sample.time) {
            self.average.finish();
        }
        if sample.time >= whole.end - self.length * (1.0 + 1e-9) {
            self.average.push(sample);
        }
        if at != (*whole.lines.end(), whole.end) {
            return None;
        }
        self.is_within = false;
        let Plateau { label, hold, .. } = self.wholes.pop_front()?;
        let hold = hold.filter(|mark| *mark == HoldMark::CutShort);
        self.average.finish().map(|tail| Plateau { label, hold, ..tail })
    }

    /// A sentence on the plateaus that were taken whole.
    pub fn doubt(&self) -> Option<String> {
        let verb = if self.short == 1 { "is" } else { "are" };
        (self.short > 0).then(|| {
            format!(
                "{} {verb} shorter than --last, and so {verb} taken whole",
                counted(self.short, "point")
            )
        })
    }
}
