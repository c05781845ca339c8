//! A stretch of samples, averaged: what a point is reduced from.

use std::ops::RangeInclusive;

use jiff::civil::DateTime;

use crate::channel::Sample;

#[derive(Clone, Debug, PartialEq)]
pub struct Plateau {
    /// Seconds from the first sample; NaN for a row without a time.
    pub start: f64,
    pub end: f64,
    pub start_time: Option<DateTime>,
    pub samples: u64,
    /// The lines of the log that it spans.
    pub lines: RangeInclusive<u64>,
    pub label: Option<String>,
    /// In channel order.
    pub levels: Vec<Level>,
}

/// One channel over a plateau, in SI.
#[derive(Clone, Copy, Debug, Default, PartialEq)]
pub struct Level {
    /// NaN if too few readings exist.
    pub mean: f64,
    /// The 95 % limit of the mean that its scatter gives.
    pub scatter: f64,
    pub missing: u64,
    pub spikes: u64,
    /// How far the level wandered, if that was too far.
    pub drift: Option<f64>,
    /// Whether a noisy channel stopped moving.
    pub frozen: bool,
}

impl Plateau {
    /// A single row, taken as a point.
    pub fn of_sample(sample: &Sample) -> Self {
        let level = |&mean: &f64| Level { mean, missing: mean.is_nan().into(), ..Level::default() };
        Self {
            start: sample.time,
            end: sample.time,
            start_time: sample.clock(),
            samples: 1,
            lines: sample.line..=sample.line,
            label: sample.label.map(String::from),
            levels: sample.readings.iter().map(level).collect(),
        }
    }
}
