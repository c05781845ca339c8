//! A stretch of samples, averaged: what a point is reduced from.

use std::ops::RangeInclusive;

use jiff::civil::DateTime;

use super::WINDOW;
use crate::channel::{ChannelId, Sample};

#[derive(Clone, Debug, PartialEq)]
pub struct Plateau {
    /// Seconds from the first sample; NaN for a row without a time.
    pub start: f64,
    pub end: f64,
    pub start_time: Option<DateTime>,
    /// When the first plateau of its campaign began, from which formulas count days.
    pub day_zero: Option<DateTime>,
    pub samples: u64,
    /// The lines of the log that it spans.
    pub lines: RangeInclusive<u64>,
    pub label: Option<String>,
    /// The step of the plan in which it was taken.
    pub step: Option<u32>,
    /// What the plan said of that step's hold when it ended; none if it is open, or was cut by hand.
    pub hold: Option<HoldMark>,
    /// In channel order.
    pub levels: Vec<Level>,
    /// How often the log's time had stepped back before it.
    pub lap: u32,
    pub remarks: Option<Box<Remarks>>,
}

/// What the user has said of a plateau.
#[derive(Clone, Debug, Default, PartialEq)]
pub struct Remarks {
    /// Why it is excluded, if it is.
    pub exclusion: Option<String>,
    pub texts: Vec<String>,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum HoldMark {
    CutShort,
    /// The hold was done, or the log does not say.
    Ended,
}

/// One channel over a plateau, in SI.
#[derive(Clone, Copy, Debug, Default, PartialEq)]
pub struct Level {
    /// NaN if too few readings exist.
    pub mean: f64,
    /// The 95 % limit of the mean that its scatter gives.
    pub scatter: f64,
    /// That limit in parts, one for each batch of the plateau, if it wanders beside other channels.
    pub batches: Option<[f64; WINDOW]>,
    /// The readings that were averaged, and those that were not.
    pub readings: u64,
    pub missing: u64,
    pub spikes: u64,
    /// How far the level wandered, if that was too far.
    pub drift: Option<f64>,
    /// Whether a noisy channel stopped moving.
    pub frozen: bool,
    /// Whether it is a flow that has all but stopped, beside the earlier plateaus'.
    pub is_trickle: bool,
    /// How it cycled about its mean, if that was by more than its steadiness band.
    pub cycle: Option<Cycle>,
}

#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Cycle {
    /// From its lowest to its highest.
    pub swing: f64,
    /// In seconds, if it has a clear one.
    pub period: Option<f64>,
}

/// The independent parts of a plateau's scatter.
///
/// A part is named for the first channel that shows it: an outlet that follows its inlet has a
/// share of the inlet's scatter, and a part of its own.
pub struct ScatterParts<'a> {
    levels: &'a [Level],
    /// Of unit length, and at right angles to each other.
    directions: Vec<(ChannelId, [f64; WINDOW])>,
}

impl ScatterParts<'_> {
    /// The 95 % limit from this channel's scatter, part by part, each with its sign.
    pub fn of(&self, channel: ChannelId) -> impl Iterator<Item = (ChannelId, f64)> {
        let level = &self.levels[channel.0];
        let earlier = self.directions.iter().take_while(move |(first, _)| first.0 <= channel.0);
        let joint = earlier.map_while(|(first, direction)| {
            Some((*first, dot(level.batches.as_ref()?, direction)))
        });
        joint.chain(level.batches.is_none().then_some((channel, level.scatter)))
    }
}

fn dot(a: &[f64; WINDOW], b: &[f64; WINDOW]) -> f64 {
    (0..WINDOW).map(|k| a[k] * b[k]).sum()
}

impl Plateau {
    pub fn scatter_parts(&self) -> ScatterParts<'_> {
        let mut directions: Vec<(ChannelId, [f64; WINDOW])> = Vec::new();
        for (channel, level) in self.levels.iter().enumerate() {
            let Some(mut rest) = level.batches else { continue };
            for (_, direction) in &directions {
                let along = dot(&rest, direction);
                rest = std::array::from_fn(|k| rest[k] - along * direction[k]);
            }
            let length = dot(&rest, &rest).sqrt();
            if length > 1e-6 * level.scatter {
                directions.push((ChannelId(channel), rest.map(|part| part / length)));
            }
        }
        ScatterParts { levels: &self.levels, directions }
    }

    /// What the clock read at its last sample.
    pub fn end_time(&self) -> Option<DateTime> {
        let length =
            jiff::SignedDuration::try_from_secs_f64(self.end - self.start).unwrap_or_default();
        self.start_time?.checked_add(length).ok()
    }

    /// A single row, taken as a point.
    pub fn of_sample(sample: &Sample) -> Self {
        let level = |&mean: &f64| Level {
            mean,
            readings: (!mean.is_nan()).into(),
            missing: mean.is_nan().into(),
            ..Level::default()
        };
        Self {
            start: sample.time,
            end: sample.time,
            start_time: sample.clock(),
            samples: 1,
            lines: sample.line..=sample.line,
            label: sample.label.map(String::from),
            step: sample.step,
            hold: None,
            lap: 0,
            day_zero: None,
            remarks: None,
            levels: sample.readings.iter().map(level).collect(),
        }
    }
}
