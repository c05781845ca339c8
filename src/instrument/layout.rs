//! Which field of a record is which channel.

use std::sync::Arc;

use super::clock::DeviceTime;
use crate::channel::{Channel, ColumnRef};
use crate::log::line::FieldValue;
use crate::log::{Heading, LogOptions, find_heading};

/// The columns that the rig file asks for.
#[derive(Clone, Debug, Default)]
pub struct Wanted {
    /// None for a channel that is computed.
    channels: Vec<Option<ColumnRef>>,
    time: Option<ColumnRef>,
    label: Option<ColumnRef>,
}

/// The fields of a record, and the places of those that are wanted.
#[derive(Debug)]
pub struct FieldLayout {
    pub names: Vec<String>,
    pub headings: Vec<Heading>,
    /// By channel.
    pub channels: Vec<Option<usize>>,
    pub time: Option<usize>,
    pub label: Option<usize>,
}

impl Wanted {
    pub fn new(channels: &[Channel], log: &LogOptions) -> Self {
        Self {
            channels: channels
                .iter()
                .map(|channel| (!channel.is_computed()).then(|| channel.column.clone()))
                .collect(),
            time: log.time.last().cloned(),
            label: log.label.clone(),
        }
    }

    #[cfg(test)]
    pub fn of_columns(channels: Vec<ColumnRef>) -> Self {
        Self { channels: channels.into_iter().map(Some).collect(), ..Self::default() }
    }

    /// Names are matched as a log's headings are.
    pub fn layout(&self, names: &[impl AsRef<str>]) -> Arc<FieldLayout> {
        let headings: Vec<_> = names.iter().map(|name| Heading::parse(name.as_ref())).collect();
        let borrowed: Vec<_> = headings.iter().collect();
        let find = |column: &ColumnRef| match column {
            ColumnRef::Named(name) => find_heading(&borrowed, name, 0).ok(),
            ColumnRef::Numbered(number) => (*number <= names.len()).then(|| number - 1),
        };
        let channels: Vec<_> =
            self.channels.iter().map(|column| column.as_ref().and_then(find)).collect();
        // `[log]` may be meant for files, whose columns are not the instrument's.
        let unused = |column: &Option<ColumnRef>| {
            column.as_ref().and_then(find).filter(|&at| !channels.contains(&Some(at)))
        };
        Arc::new(FieldLayout {
            names: names.iter().map(|name| name.as_ref().into()).collect(),
            time: unused(&self.time),
            label: unused(&self.label),
            channels,
            headings,
        })
    }

    /// How many channels go by a name.
    pub(super) fn named_channels(&self) -> usize {
        self.channels.iter().filter(|column| matches!(column, Some(ColumnRef::Named(_)))).count()
    }

    /// How many of those `layout` has.
    pub(super) fn named_in(&self, layout: &FieldLayout) -> usize {
        let places = self.channels.iter().zip(&layout.channels);
        places.filter(|pair| matches!(pair, (Some(ColumnRef::Named(_)), Some(_)))).count()
    }

    /// None if no channel goes by a number.
    pub fn highest_number(&self) -> Option<usize> {
        let number = |column: &ColumnRef| match column {
            ColumnRef::Numbered(number) => Some(*number),
            ColumnRef::Named(_) => None,
        };
        self.channels.iter().flatten().filter_map(number).max()
    }
}

impl FieldLayout {
    pub fn has_channels(&self) -> bool {
        self.channels.iter().any(Option::is_some)
    }

    /// The unit that each channel's field is headed with.
    pub fn units(&self) -> Vec<Option<&str>> {
        self.channels.iter().map(|&field| self.headings[field?].unit.as_deref()).collect()
    }
}

/// One scan of one instrument.
#[derive(Debug, Clone)]
pub struct InstrumentRecord {
    pub layout: Arc<FieldLayout>,
    pub values: Vec<FieldValue>,
}

impl InstrumentRecord {
    /// NaN if the field is missing or is a word.
    pub(super) fn number(&self, field: usize) -> f64 {
        self.values[field].number().unwrap_or(f64::NAN)
    }

    /// None if this instrument does not measure the channel.
    #[cfg(test)]
    pub(super) fn channel(&self, channel: usize) -> Option<f64> {
        self.layout.channels[channel].map(|field| self.number(field))
    }

    /// `unit` is `[log] time_unit`, in seconds.
    pub(super) fn time(&self, unit: Option<f64>) -> Option<DeviceTime> {
        let field = self.layout.time?;
        DeviceTime::of(&self.values[field], unit, &self.layout.headings[field])
    }

    pub(super) fn label(&self) -> Option<String> {
        match &self.values[self.layout.label?] {
            FieldValue::Text(text) => Some(text.clone()),
            FieldValue::Number(number) => (!number.is_nan()).then(|| number.to_string()),
            FieldValue::WithUnit(number, unit) => Some(format!("{number} {unit}")),
        }
    }

    /// Among numbers, a word such as `FAULT` is a missing reading; `4x.1` is damage, and prose is prose.
    pub(super) fn is_readable(&self) -> bool {
        let numbers = self.values.iter().filter_map(FieldValue::number).count();
        let readable = |&field: &usize| match &self.values[field] {
            FieldValue::Number(_) | FieldValue::WithUnit(..) => true,
            FieldValue::Text(word) => {
                2 * numbers > self.values.len() && !word.contains(|c: char| c.is_ascii_digit())
            }
        };
        self.layout.channels.iter().flatten().all(readable)
            && (self.layout.time.is_none() || self.time(None).is_some())
    }
}
