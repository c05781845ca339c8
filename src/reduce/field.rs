//! Whatever a formula can name of a point: its place in the log, its results and its channels.

use std::borrow::Cow;

use jiff::civil::DateTime;

use super::point::Point;
use crate::channel::ChannelId;
use crate::results::{PointColumn, Quantity};
use crate::rig::Rig;
use crate::steady::Level;

#[derive(Clone, Copy, Debug, PartialEq)]
pub enum PointField {
    Column(PointColumn),
    Value(Quantity),
    Uncertainty(Quantity),
    /// Its mean, in its own unit.
    Channel(ChannelId),
}

impl PointField {
    /// By their names in `reduce`'s results. Of two with one name, the first is meant.
    pub fn all(rig: &Rig) -> Vec<(String, Self)> {
        // A channel keeps the name of a count of readings.
        let is_taken = |column: PointColumn| {
            matches!(column, PointColumn::Missing | PointColumn::Spikes)
                && rig.channels.iter().any(|channel| channel.name == column.name())
        };
        let columns =
            rig.columns.iter().filter(|&&column| column != PointColumn::Notes && !is_taken(column));
        let columns = columns.map(|&column| (column.name().to_owned(), Self::Column(column)));
        let with_u95 = |&quantity: &Quantity| {
            let name = quantity.name();
            [
                (name.to_owned(), Self::Value(quantity)),
                (format!("{name}_u95"), Self::Uncertainty(quantity)),
            ]
        };
        let has_channel =
            |result: &Quantity| rig.channels.iter().any(|channel| channel.name == result.name());
        let results = rig
            .results
            .iter()
            .filter(|result| !(rig.yielding.contains(result) && has_channel(result)));
        let channels = rig.channels.iter().enumerate();
        let channels = channels
            .map(|(index, channel)| (channel.name.clone(), Self::Channel(ChannelId(index))));
        let asked =
            rig.own_results.asked.iter().filter(|result| !has_channel(result)).flat_map(with_u95);
        columns.chain(results.flat_map(with_u95)).chain(channels).chain(asked).collect()
    }

    pub fn unit(self, point: &Point) -> &str {
        match self {
            Self::Column(column) => column.unit(),
            Self::Value(quantity) => quantity.unit(),
            Self::Uncertainty(quantity) => quantity.u95_unit(),
            Self::Channel(id) => point.origin.conversion.unit(id).symbol(),
        }
    }

    /// NaN if it has none. A date is in days since the first point.
    pub fn number(self, point: &Point) -> f64 {
        let plateau = &point.plateau;
        match self {
            Self::Value(quantity) => point.values.or_nan(quantity),
            Self::Uncertainty(quantity) => point.u95.or_nan(quantity),
            Self::Channel(id) => {
                point.origin.conversion.unit(id).express(plateau.levels[id.0].mean)
            }
            Self::Column(column) => match point.entry(column) {
                PointEntry::Count(count) => count as f64,
                PointEntry::Seconds(seconds) => seconds,
                PointEntry::Time(time) => plateau
                    .day_zero
                    .map_or(f64::NAN, |first| time.duration_since(first).as_secs_f64() / 86_400.0),
                PointEntry::Text(text) if column == PointColumn::Label => {
                    text.trim().parse().unwrap_or(f64::NAN)
                }
                _ => f64::NAN,
            },
        }
    }

    pub fn text(self, point: &Point) -> Cow<'_, str> {
        let entry =
            if let Self::Column(column) = self { point.entry(column) } else { PointEntry::Blank };
        match (entry, self.number(point)) {
            (PointEntry::Text(text), _) => text,
            (PointEntry::Time(time), _) => time.to_string().into(),
            (PointEntry::Words(words), _) => words.join(" ").into(),
            (_, number) => {
                if number.is_finite() {
                    number.to_string().into()
                } else {
                    "".into()
                }
            }
        }
    }
}

/// What a point has in one of its columns.
pub enum PointEntry<'a> {
    Blank,
    Count(u64),
    Seconds(f64),
    Time(DateTime),
    Text(Cow<'a, str>),
    Words(Vec<&'static str>),
}

impl Point {
    #[inline]
    pub fn entry(&self, column: PointColumn) -> PointEntry<'_> {
        use PointEntry::*;
        let plateau = &self.plateau;
        let total = |count: fn(&Level) -> u64| Count(plateau.levels.iter().map(count).sum());
        match column {
            PointColumn::Number => Count(self.number as u64),
            PointColumn::Station => self.station.map_or(Blank, |place| Count(place as u64 + 1)),
            PointColumn::Source => Text(self.origin.name.as_str().into()),
            PointColumn::Label => {
                plateau.label.as_deref().map_or(Blank, |label| Text(label.into()))
            }
            PointColumn::Case => self.setup.case.as_deref().map_or(Blank, |case| Text(case.into())),
            PointColumn::Arrangement => Text(self.setup.exchanger.arrangement_name()),
            PointColumn::Surface => Text(self.surface().into()),
            PointColumn::Step => plateau.step.map_or(Blank, |step| Count(step.into())),
            PointColumn::Start => Seconds(plateau.start),
            PointColumn::End => Seconds(plateau.end),
            PointColumn::StartTime => plateau.start_time.map_or(Blank, Time),
            PointColumn::Samples => Count(plateau.samples),
            PointColumn::Missing => total(|level| level.missing),
            PointColumn::Spikes => total(|level| level.spikes),
            PointColumn::Verdict => Text(self.verdict().into()),
            PointColumn::Flags => {
                Words(self.findings.iter().map(|finding| finding.flag.code()).collect())
            }
            PointColumn::Notes => Text(self.notes().into()),
        }
    }
}
