//! When a log starts and how long it runs, by which windows are read and logs are joined.

use super::seconds;
use crate::log::cell::stamp::{DAY, MINUTE, Nanos, Order};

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

    /// How long after the first of these logs each starts, and what was assumed to find that.
    pub fn starts(logs: &[Self]) -> (Vec<Nanos>, Option<&'static str>) {
        let after_first = |start: &dyn Fn(&Self) -> Option<Nanos>| {
            let first = start(logs.first()?)?;
            logs.iter()
                .map(|log| Some(start(log)?.saturating_sub(first)))
                .collect::<Option<Vec<_>>>()
        };
        let zoned = logs.iter().filter(|log| log.offset.is_some()).count();
        let zone = |log: &Self| {
            Nanos::from(log.offset.filter(|_| zoned == logs.len()).unwrap_or(0)) * MINUTE
        };
        let by_clock = |log: &Self| Some(log.time_of_day? - zone(log));
        let (starts, doubt) = if let Some(starts) =
            after_first(&|log| log.midnight?.checked_add(by_clock(log)?))
        {
            let doubt = "only some of the logs state a time zone, so their clocks are compared as they are written";
            (starts, (1..logs.len()).contains(&zoned).then_some(doubt))
        } else if let Some(starts) = after_first(&by_clock) {
            let nearest = |start: Nanos| (start + DAY / 2).rem_euclid(DAY) - DAY / 2;
            let doubt = "not every log shows its date, so they are joined by the time of day";
            (starts.into_iter().map(nearest).collect(), Some(doubt))
        } else if let Some(starts) = after_first(&|log| log.elapsed) {
            (
                starts,
                Some(
                    "the logs have no clocks, so they are taken to count their time from the same moment",
                ),
            )
        } else {
            let doubt =
                "not every log has a clock, so their first rows are taken to be at the same moment";
            (vec![0; logs.len()], Some(doubt))
        };
        (starts, doubt.filter(|_| logs.len() > 1))
    }
}
