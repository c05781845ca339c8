//! The time of a scan: the instrument's own if it sends one, else when it arrived.

use std::time::Instant;

use jiff::civil::{self, DateTime};

use super::{FieldValue, InstrumentRecord, live};
use crate::base::units::{Dimension, Unit};
use crate::log::{Heading, words};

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
    pub fn of(value: &FieldValue) -> Option<Self> {
        match value {
            FieldValue::Number(count) => (!count.is_nan()).then_some(Self::Count(*count)),
            FieldValue::Text(text) => {
                text.trim_end_matches('Z').parse().map(Self::Date).ok().or_else(|| {
                    let time: civil::Time = text.parse().ok()?;
                    Some(Self::OfDay(time.duration_since(civil::Time::MIN).as_secs_f64()))
                })
            }
        }
    }
}

/// Seconds in one count of a time field with this heading.
pub fn seconds_per_count(stated: Option<f64>, heading: &Heading) -> f64 {
    let headed = heading.unit.as_deref().and_then(|unit| Unit::parse(unit).ok());
    let headed = headed.filter(|unit| unit.dimension == Dimension::TIME).map(|unit| unit.factor());
    let named = words(&heading.name).iter().find_map(|word| match word.as_str() {
        "ms" | "millis" | "msec" => Some(1e-3),
        "us" | "micros" => Some(1e-6),
        _ => None,
    });
    stated.or(headed).or(named).unwrap_or(1.0)
}

/// When a record was made.
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Timekeeping {
    /// Seconds from the first record.
    pub time: f64,
    /// Whether the instrument's count has begun again, as after a reset.
    pub restarted: bool,
}

/// The instrument whose times are used.
#[derive(Clone, Copy, Debug)]
struct TimeKeeper {
    instrument: usize,
    /// What its clock read at time zero.
    zero: f64,
    /// Its latest time, and when that arrived.
    latest: f64,
    arrived: f64,
}

#[derive(Debug)]
pub struct Clock {
    /// `[log] time_unit`, in seconds.
    unit: Option<f64>,
    /// When the first record came, by both of the computer's clocks.
    start: Option<(Instant, DateTime)>,
    keeper: Option<TimeKeeper>,
}

impl Clock {
    pub fn new(unit: Option<f64>) -> Self {
        Self { unit, start: None, keeper: None }
    }

    pub fn time_of(
        &mut self,
        instrument: usize,
        record: &InstrumentRecord,
        arrival: Instant,
    ) -> Timekeeping {
        let first = self.start.is_none();
        let (start, origin) = self.start.get_or_insert_with(|| (arrival, live::now()));
        let arrived = arrival.duration_since(*start).as_secs_f64();
        let keeps_time = self.keeper.is_none_or(|keeper| keeper.instrument == instrument);
        let Some((time, field)) = record.time().zip(record.layout.time).filter(|_| keeps_time)
        else {
            return Timekeeping {
                time: self.keeper.map_or(arrived, |keeper| keeper.latest),
                restarted: false,
            };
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
        let keeper = TimeKeeper { instrument, zero: reading - arrived, latest: arrived, arrived };
        self.keeper.get_or_insert(keeper).advance(time, reading, arrived)
    }

    pub fn origin(&self) -> Option<DateTime> {
        self.start.map(|(_, origin)| origin)
    }
}

impl TimeKeeper {
    fn advance(&mut self, kind: DeviceTime, reading: f64, arrived: f64) -> Timekeeping {
        let step = reading - self.zero - self.latest;
        let restarted = matches!(kind, DeviceTime::Count(_)) && step < -1e-6;
        if restarted {
            // The computer's clock bridges the reset, so that later points keep their true times.
            self.zero += step - (arrived - self.arrived);
        } else if matches!(kind, DeviceTime::OfDay(_)) && step < -DAY / 2.0 {
            self.zero -= DAY;
        }
        (self.latest, self.arrived) = ((reading - self.zero).clamp(-FURTHEST, FURTHEST), arrived);
        Timekeeping { time: self.latest, restarted }
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::channel::{ColumnRef, test_channels};
    use crate::instrument::Wanted;
    use crate::instrument::protocol::lines::Decoder;
    use crate::log::LogOptions;

    fn times(field: &str, stamps: &[&str]) -> Vec<f64> {
        let log =
            LogOptions { time: vec![ColumnRef::Named(field.into())], ..LogOptions::default() };
        let mut decoder =
            Decoder::new(Wanted::new(&test_channels("T = {}"), &log), &[field.into(), "T".into()]);
        let (mut clock, now) = (Clock::new(None), Instant::now());
        let time = |(stamp, tick)| {
            let record = decoder.decode(&format!("{stamp},20")).unwrap().unwrap();
            clock.time_of(0, &record, now + std::time::Duration::from_secs(7 * tick)).time
        };
        stamps.iter().zip(0_u64..).map(time).collect()
    }

    #[test]
    fn an_instruments_time_counts_from_its_first() {
        // The reset comes 7 s after the line before it.
        assert_eq!(times("t", &["100", "102.5", "3", "4"]), [0.0, 2.5, 9.5, 10.5]);
        assert_eq!(times("millis", &["1000", "1500"]), [0.0, 0.5]);
        assert_eq!(times("t [min]", &["1", "2"]), [0.0, 60.0]);
        assert_eq!(times("t", &["23:59:59", "00:00:01"]), [0.0, 2.0]);
        assert_eq!(times("t", &["2025-03-14 23:59:59", "2025-03-15T00:00:01Z"]), [0.0, 2.0]);
    }
}
