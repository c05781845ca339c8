//! Whatever a formula can name of a point: its place in the log, its results and its channels.

use std::borrow::Cow;

use jiff::civil::DateTime;

use crate::channel::ChannelId;
use crate::reduce::Point;
use crate::results::Quantity;
use crate::rig::Rig;

#[derive(Clone, Copy, Debug, PartialEq)]
pub enum PointField {
    Number,
    Source,
    Label,
    Step,
    Start,
    End,
    StartTime,
    Samples,
    Verdict,
    Flags,
    Value(Quantity),
    Limit(Quantity),
    /// Its mean, in its own unit.
    Channel(ChannelId),
}

impl PointField {
    /// By their names in `reduce`'s results. A channel comes after any other field of its name.
    pub fn all(rig: &Rig) -> Vec<(String, Self)> {
        let head = [
            ("point", Self::Number),
            ("source", Self::Source),
            ("label", Self::Label),
            ("start", Self::Start),
            ("end", Self::End),
            ("start_time", Self::StartTime),
            ("samples", Self::Samples),
            ("verdict", Self::Verdict),
            ("flags", Self::Flags),
        ];
        let results = rig.results().into_iter().flat_map(|quantity| {
            let name = quantity.name();
            [
                (name.to_owned(), Self::Value(quantity)),
                (format!("{name}_u95"), Self::Limit(quantity)),
            ]
        });
        let channels = rig.channels.iter().enumerate();
        let channels = channels
            .map(|(index, channel)| (channel.name.clone(), Self::Channel(ChannelId(index))));
        head.map(|(name, field)| (name.to_owned(), field))
            .into_iter()
            .chain(rig.plan.as_ref().map(|_| ("step".to_owned(), Self::Step)))
            .chain(results)
            .chain(channels)
            .collect()
    }

    pub fn unit(self, point: &Point) -> &str {
        match self {
            Self::Start | Self::End => "s",
            Self::Value(quantity) => quantity.unit(),
            Self::Limit(quantity) => quantity.limit_unit(),
            Self::Channel(id) => point.origin.calibration.unit(id).symbol(),
            _ => "",
        }
    }

    /// NaN if it has none. A date is in days since `first`.
    pub fn number(self, point: &Point, first: Option<DateTime>) -> f64 {
        let plateau = &point.plateau;
        match self {
            Self::Number => point.number as f64,
            Self::Step => plateau.step.map_or(f64::NAN, f64::from),
            Self::Start => plateau.start,
            Self::End => plateau.end,
            Self::Samples => plateau.samples as f64,
            Self::StartTime => plateau.start_time.zip(first).map_or(f64::NAN, |(time, first)| {
                time.duration_since(first).as_secs_f64() / 86_400.0
            }),
            Self::Value(quantity) => point.values.or_nan(quantity),
            Self::Limit(quantity) => point.limits.or_nan(quantity),
            Self::Channel(id) => {
                point.origin.calibration.unit(id).express(plateau.levels[id.0].mean)
            }
            Self::Label => self.text(point).trim().parse().unwrap_or(f64::NAN),
            Self::Source | Self::Verdict | Self::Flags => f64::NAN,
        }
    }

    pub fn text(self, point: &Point) -> Cow<'_, str> {
        match self {
            Self::Source => point.origin.name.as_str().into(),
            Self::Label => point.plateau.label.as_deref().unwrap_or_default().into(),
            Self::Verdict => point.verdict().into(),
            Self::StartTime => {
                point.plateau.start_time.map(|time| time.to_string()).unwrap_or_default().into()
            }
            Self::Flags => {
                let codes = point.findings.iter().map(|finding| finding.flag.code());
                codes.collect::<Vec<_>>().join(" ").into()
            }
            _ => match self.number(point, None) {
                number if number.is_finite() => number.to_string().into(),
                _ => "".into(),
            },
        }
    }
}
