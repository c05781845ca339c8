//! The time of a scan: the instrument's own if it sends one, else when it arrived.

use std::time::Instant;

use jiff::civil::{self, DateTime};

use super::{Record, Value};
use crate::source::live;
use crate::source::log::{Heading, words};
use crate::units::{Dimension, Unit};

const DAY: f64 = 86_400.0;
/// A century, in seconds: a time beyond this is damage, and must still be a date that can be written.
const FURTHEST: f64 = 36_525.0 * DAY;

/// What an instrument's time field holds.
#[derive(Clone, Copy, Debug, PartialEq)]
pub enum DeviceTime {
    /// In the unit of the field.
    Count(f64),
    Date(DateTime),
    /// Seconds since midnight.
    OfDay(f64),
}

impl DeviceTime {
    pub fn of(value: &Value) -> Option<Self> {
        match value {
            Value::Number(count) => (!count.is_nan()).then_some(Self::Count(*count)),
            Value::Text(text) => text
                .trim_end_matches('Z')
                .parse()
                .map(Self::Date)
                .ok()
                .or_else(|| {
                    let time: civil::Time = text.parse().ok()?;
                    Some(Self::OfDay(
                        time.duration_since(civil::Time::MIN).as_secs_f64(),
                    ))
                }),
        }
    }
}

/// Seconds in one count of a time field with this heading.
pub fn seconds_per_count(stated: Option<f64>, heading: &Heading) -> f64 {
    let headed = heading
        .unit
        .as_deref()
        .and_then(|unit| Unit::parse(unit).ok());
    let headed = headed
        .filter(|unit| unit.dimension == Dimension::TIME)
        .map(|unit| unit.factor());
    let named = words(&heading.name)
        .iter()
        .find_map(|word| match word.as_str() {
            "ms" | "millis" | "msec" => Some(1e-3),
            "us" | "micros" => Some(1e-6),
            _ => None,
        });
    stated.or(headed).or(named).unwrap_or(1.0)
}

#[derive(Debug)]
pub struct Clock {
    /// `[log] time_unit`, in seconds.
    unit: Option<f64>,
    /// When the first record came, by both of the computer's clocks.
    start: Option<(Instant, DateTime)>,
    /// The instrument whose times are used, what its clock read at the start, and its latest time.
    keeper: Option<(usize, f64, f64)>,
}

impl Clock {
    pub fn new(unit: Option<f64>) -> Self {
        Self {
            unit,
            start: None,
            keeper: None,
        }
    }

    /// The time at which `record` came from `instrument`, in seconds from the first.
    pub fn time_of(&mut self, instrument: usize, record: &Record, arrival: Instant) -> f64 {
        let first = self.start.is_none();
        let (start, origin) = self.start.get_or_insert_with(|| (arrival, live::now()));
        let arrived = arrival.duration_since(*start).as_secs_f64();
        let own = record
            .time()
            .zip(record.layout.time)
            .filter(|_| self.keeper.is_none_or(|(keeper, ..)| keeper == instrument));
        let Some((time, field)) = own else {
            return self.keeper.map_or(arrived, |(.., latest)| latest);
        };
        let reading = match time {
            DeviceTime::Count(count) => {
                count * seconds_per_count(self.unit, &record.layout.headings[field])
            }
            DeviceTime::OfDay(seconds) => seconds,
            DeviceTime::Date(date) => {
                *origin = if first { date } else { *origin };
                date.duration_since(*origin).as_secs_f64()
            }
        };
        let (_, zero, latest) = self
            .keeper
            .get_or_insert((instrument, reading - arrived, arrived));
        if matches!(time, DeviceTime::OfDay(_)) && reading - *zero < *latest - DAY / 2.0 {
            *zero -= DAY;
        }
        *latest = (reading - *zero).clamp(-FURTHEST, FURTHEST);
        *latest
    }

    pub fn origin(&self) -> Option<DateTime> {
        self.start.map(|(_, origin)| origin)
    }
}

#[cfg(test)]
mod tests {
    use super::super::Wanted;
    use super::super::lines::Decoder;
    use super::*;
    use crate::rig::{Column, LogOptions, test_channels};

    fn times(field: &str, stamps: &[&str]) -> Vec<f64> {
        let log = LogOptions {
            time: vec![Column::Named(field.into())],
            ..LogOptions::default()
        };
        let mut decoder = Decoder::new(
            Wanted::new(&test_channels("T = {}"), &log),
            &[field.into(), "T".into()],
        );
        let (mut clock, now) = (Clock::new(None), Instant::now());
        let time = |stamp| {
            clock.time_of(
                0,
                &decoder.decode(&format!("{stamp},20")).unwrap().unwrap(),
                now,
            )
        };
        stamps.iter().map(time).collect()
    }

    #[test]
    fn an_instruments_time_counts_from_its_first() {
        assert_eq!(times("t", &["100", "102.5", "3"]), [0.0, 2.5, -97.0]);
        assert_eq!(times("millis", &["1000", "1500"]), [0.0, 0.5]);
        assert_eq!(times("t [min]", &["1", "2"]), [0.0, 60.0]);
        assert_eq!(times("t", &["23:59:59", "00:00:01"]), [0.0, 2.0]);
        assert_eq!(
            times("t", &["2025-03-14 23:59:59", "2025-03-15T00:00:01Z"]),
            [0.0, 2.0]
        );
    }
}
