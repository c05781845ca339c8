//! What is noted while a document is read, and what is fed into it.
//!
//! Reading a document again with one constant moved shows what that constant does to a result. In the
//! same way a key can take its number from a channel. The key's own reader knows of neither.

use std::cell::RefCell;
use std::collections::{BTreeMap, BTreeSet};

use super::task::Task;
use crate::base::error::Place;
use crate::base::units::Dimension;

/// A constant that was given with a `±`, or that was left out and estimated with a known error.
#[derive(Clone, Debug, PartialEq)]
pub struct Tolerance {
    pub key: String,
}

/// A number that a key takes from a channel.
#[derive(Clone, Debug)]
pub struct Setting {
    pub key: String,
    /// The channel's place among those that were offered.
    pub channel: usize,
    /// None for a whole number.
    pub dimension: Option<Dimension>,
    pub place: Place,
}

/// A number that was read, in SI, from a table whose numbers may vary.
#[derive(Clone, Debug)]
pub struct ReadNumber {
    pub key: String,
    pub value: f64,
    pub dimension: Dimension,
}

/// What a first reading finds out about the keys.
#[derive(Clone, Debug, Default)]
pub struct KeyUsage {
    /// The keys whose values were taken.
    read: BTreeSet<String>,
    /// The tasks to which a key makes no difference, although it was read.
    idle: BTreeMap<String, Vec<Task>>,
    /// What a task assumes that the user may not expect, as a sentence.
    pub cautions: Vec<(Task, String)>,
}

impl KeyUsage {
    /// Whether the value of this dotted key, or of one below it, was taken.
    pub fn was_read(&self, key: &str) -> bool {
        let is_within = |read: &String| {
            read.strip_prefix(key).is_some_and(|rest| rest.is_empty() || rest.starts_with('.'))
        };
        self.read.iter().any(is_within)
    }

    /// Those that some task has no use for, although they were read.
    pub fn idle(&self) -> impl Iterator<Item = &String> {
        self.idle.keys()
    }

    pub fn is_used(&self, key: &str, task: Task) -> bool {
        self.was_read(key) && self.idle.get(key).is_none_or(|tasks| !tasks.contains(&task))
    }

    pub(super) fn add_read(&mut self, key: &str) {
        self.read.insert(key.into());
    }

    pub(super) fn add_idle(&mut self, key: String, tasks: impl Iterator<Item = Task>) {
        self.idle.entry(key).or_default().extend(tasks);
    }
}

/// What the readers of one document share: it notes each constant with a `±`, and can move it.
#[derive(Debug, Default)]
pub struct KeyContext {
    found: RefCell<Vec<Tolerance>>,
    /// In units of each limit, in the order in which the constants are read.
    shifts: Vec<f64>,
    /// Each channel's name and its value in SI, which is NaN before there are data.
    channels: Vec<(String, f64)>,
    settings: RefCell<Vec<Setting>>,
    pub(super) numbers: RefCell<Vec<ReadNumber>>,
    /// Only at a first reading.
    usage: Option<RefCell<KeyUsage>>,
}

impl KeyContext {
    /// For a first reading, before there are data. It notes which keys are read.
    pub fn noting(channels: &[&str]) -> Self {
        let channels = channels.iter().map(|&name| (name.into(), f64::NAN)).collect();
        Self { channels, usage: Some(RefCell::default()), ..Self::default() }
    }

    /// For a later reading, with each constant moved by so many of its limits.
    pub fn shifted(shifts: Vec<f64>, channels: Vec<(String, f64)>) -> Self {
        Self { shifts, channels, ..Self::default() }
    }

    pub fn found(&self) -> Vec<Tolerance> {
        self.found.borrow().clone()
    }

    pub fn settings(&self) -> Vec<Setting> {
        self.settings.borrow().clone()
    }

    pub fn usage(&self) -> KeyUsage {
        self.usage.as_ref().map(RefCell::take).unwrap_or_default()
    }

    pub(super) fn note(&self, add: impl FnOnce(&mut KeyUsage)) {
        if let Some(usage) = &self.usage {
            add(&mut usage.borrow_mut());
        }
    }

    pub(super) fn is_provisional(&self) -> bool {
        self.awaits(|_| true)
    }

    /// Whether a key that `is_meant` has named a channel that has no value yet.
    pub(super) fn awaits(&self, is_meant: impl Fn(&str) -> bool) -> bool {
        let has_no_value = |setting: &Setting| self.channels[setting.channel].1.is_nan();
        self.settings.borrow().iter().any(|setting| has_no_value(setting) && is_meant(&setting.key))
    }

    /// The value of the channel called `name`, if there is one; `setting` describes its use.
    pub(super) fn channel(
        &self,
        name: &str,
        setting: impl FnOnce(usize) -> Setting,
    ) -> Option<f64> {
        let index = self.channels.iter().position(|(known, _)| known == name)?;
        let (setting, mut settings) = (setting(index), self.settings.borrow_mut());
        if settings.iter().all(|known| known.key != setting.key) {
            settings.push(setting);
        }
        Some(self.channels[index].1)
    }

    /// How far to move the constant at `key`.
    pub(super) fn shift(&self, key: &str, limit: f64) -> f64 {
        let mut found = self.found.borrow_mut();
        let index = found.iter().position(|known| known.key == key).unwrap_or_else(|| {
            found.push(Tolerance { key: key.into() });
            found.len() - 1
        });
        self.shifts.get(index).map_or(0.0, |shift| shift * limit)
    }
}
