//! When a log starts and how long it runs, by which windows are read and logs are joined.

use jiff::Timestamp;
use jiff::tz::TimeZone;

use super::calendar::{clock_at, shorter_way};
use super::seconds;
use crate::log::cell::stamp::{DAY, Nanos, Order};

/// What the head of a log tells of the time that it covers.
#[derive(Clone, Copy, Debug, Default)]
pub struct TimeExtent {
    /// The first row's time of day, and the midnight before it since 1970.
    pub(super) time_of_day: Option<Nanos>,
    pub(super) midnight: Option<Nanos>,
    pub(super) offset: Option<i16>,
    pub(super) order: Option<Order>,
    /// The first row's time in seconds, if the log counts from something earlier.
    pub(super) count: Option<f64>,
    /// What the first row reads, if the log has no clock.
    pub(super) elapsed: Option<Nanos>,
    /// Whether that could as well be the time of day.
    pub(super) is_dial: bool,
    /// A generous estimate, in seconds.
    pub(super) length: f64,
}

impl TimeExtent {
    /// The same for a log that starts `later`, and is known to be `length` seconds long.
    pub fn moved(self, later: Nanos, length: f64) -> Self {
        let time = self.time_of_day.map(|time| time.saturating_add(later));
        Self {
            time_of_day: time.map(|time| time.rem_euclid(DAY)),
            midnight: self
                .midnight
                .zip(time)
                .map(|(day, time)| day.saturating_add(time.saturating_sub(time.rem_euclid(DAY)))),
            count: self.count.map(|count| count + seconds(later)),
            elapsed: self.elapsed.map(|elapsed| elapsed.saturating_add(later)),
            length,
            ..self
        }
    }

    pub(super) fn lasting(length: f64) -> Self {
        Self { length, ..Self::default() }
    }

    /// The same for a log that is known to `start` at this time since 1970, by its own clock.
    pub(super) fn starting_at(self, start: Nanos) -> Self {
        let time = start.rem_euclid(DAY);
        Self { time_of_day: Some(time), midnight: Some(start - time), ..self }
    }

    /// The same, with a time that starts from 00:00 taken for the time of day.
    pub(super) fn as_clock(self) -> Self {
        Self { time_of_day: self.time_of_day.or(self.elapsed.filter(|_| self.is_dial)), ..self }
    }

    /// The same in `zone`, unless it states its own. If it has no date, it is from about that `day`.
    pub fn in_zone(self, zone: &TimeZone, day: Option<Nanos>) -> Self {
        let start = || {
            let since = self.midnight.or(day)?.checked_add(self.time_of_day?)?;
            zone.to_timestamp(clock_at(since)?).ok()
        };
        let offset = zone.to_offset(start().unwrap_or_else(Timestamp::now));
        Self { offset: self.offset.or(i16::try_from(offset.seconds() / 60).ok()), ..self }
    }

    /// How many seconds it starts after a log whose times are written in the same way.
    pub fn after(&self, other: &Self) -> f64 {
        let apart = |own: Option<Nanos>, other: Option<Nanos>| Some(own?.saturating_sub(other?));
        let by_clock = apart(self.time_of_day, other.time_of_day).map(|later| {
            match apart(self.midnight, other.midnight) {
                Some(days) => seconds(days) + seconds(later),
                None => seconds(shorter_way(later)),
            }
        });
        apart(self.elapsed, other.elapsed).map(seconds).or(by_clock).unwrap_or(0.0)
    }
}
