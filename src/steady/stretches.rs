//! One point for each label, log or period, steady or not.

use std::str::FromStr;

use jiff::civil::Time;

use super::{Average, Plateau};
use crate::base::error::{Error, Result};
use crate::base::text::{counted, quoted};
use crate::base::units::duration;
use crate::channel::Sample;

const DAY: f64 = 86_400.0;

/// What each point is the average of.
#[derive(Clone, Copy, Debug, PartialEq)]
pub enum Per {
    Log,
    /// Each unbroken stretch of one label.
    Label,
    /// So many seconds.
    Period(f64),
}

impl FromStr for Per {
    type Err = Error;

    fn from_str(text: &str) -> Result<Self> {
        match text.trim().to_lowercase().as_str() {
            "log" => Ok(Self::Log),
            "label" => Ok(Self::Label),
            _ => duration(text).ok().filter(|seconds| *seconds > 0.0).map(Self::Period).ok_or_else(
                || {
                    Error::input(format!(
                        "{} is not `label`, `log` or a length of time such as \"1 h\"",
                        quoted(text)
                    ))
                },
            ),
        }
    }
}

pub struct Stretches {
    per: Per,
    average: Average,
    /// Of the stretch in hand; empty between stretches.
    label: String,
    /// Whether two rows in a row have had one label. Until they have, a label is a mark, and
    /// the blank rows after it are its own.
    is_label_repeated: bool,
    was_labelled: bool,
    unlabelled: u64,
    period: f64,
}

impl Stretches {
    pub fn new(per: Per, average: Average) -> Self {
        Self {
            per,
            average,
            label: String::new(),
            is_label_repeated: false,
            was_labelled: false,
            unlabelled: 0,
            period: f64::NAN,
        }
    }

    /// Takes the next sample, and gives the stretch that it shows to be over.
    pub fn push(&mut self, sample: &Sample) -> Option<Plateau> {
        let is_new = match self.per {
            Per::Log => false,
            Per::Label => self.changes_label(sample.label.map(str::trim).unwrap_or_default()),
            Per::Period(length) => {
                let period = period(sample, length);
                period != std::mem::replace(&mut self.period, period)
            }
        };
        let ended = is_new.then(|| self.average.finish()).flatten();
        match self.per == Per::Label && self.label.is_empty() {
            true => self.unlabelled += 1,
            false => self.average.push(sample),
        }
        ended
    }

    fn changes_label(&mut self, label: &str) -> bool {
        let was_labelled = std::mem::replace(&mut self.was_labelled, !label.is_empty());
        self.is_label_repeated |= was_labelled && label == self.label;
        let is_new = label != self.label && (self.is_label_repeated || !label.is_empty());
        if is_new {
            label.clone_into(&mut self.label);
        }
        is_new
    }

    pub fn finish(&mut self) -> Option<Plateau> {
        self.average.finish()
    }

    /// Sentences on what was left out. For use after `finish`.
    pub fn doubts(&self) -> Vec<String> {
        let unlabelled = (self.unlabelled > 0)
            .then(|| format!("left out {} with no label", counted(self.unlabelled, "row")));
        unlabelled.into_iter().chain(self.average.spike_doubt()).collect()
    }
}

/// The number of the sample's period. One that fits a day, or is whole days, keeps to the log's clock.
fn period(sample: &Sample, length: f64) -> f64 {
    let fits = (DAY / length).fract() == 0.0 || (length / DAY).fract() == 0.0;
    let clock =
        sample.origin.filter(|_| fits).map(|origin| origin.time().duration_since(Time::midnight()));
    ((sample.time + clock.map_or(0.0, |since| since.as_secs_f64())) / length + 1e-9).floor()
}
