//! The user's own stretch of a log: `--from` and `--to`.

use super::calendar::midnight;
use super::extent::TimeExtent;
use super::{DAY, Nanos, seconds};
use crate::base::error::{Error, Result};
use crate::base::text::quoted;
use crate::base::units::duration;
use crate::log::cell::stamp::{ClockFace, DateSpelling, Order, Stamp};

/// Seconds from a log's first sample. Both ends belong to it.
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Window {
    pub from: f64,
    pub to: f64,
}

/// A time that the user typed, as seconds from the first sample by each way of reading it.
struct Bound {
    elapsed: Option<f64>,
    by_log: Option<f64>,
    /// `09:10:00` is taken by the clock if in doubt; `9:10` and `550` as elapsed.
    favours_log: bool,
    /// Whether it is a plain number, and no time of day.
    is_count: bool,
}

impl Window {
    /// Whether a time that the user typed counts back from the log's end.
    pub fn counts_back(text: &str) -> bool {
        text.trim_start().starts_with(['-', '−'])
    }

    /// `last` is the time of the last sample, if either of these counts back from it.
    pub(in crate::log) fn parse(
        from: Option<&str>,
        to: Option<&str>,
        extent: &TimeExtent,
        last: f64,
    ) -> Result<Self> {
        let bound = |text: &str| match Self::counts_back(text) {
            true => Bound::before(last, text.trim()),
            false => Bound::parse(text.trim(), extent),
        };
        let (from, to) = (from.map(bound).transpose()?, to.map(bound).transpose()?);
        let first = from.as_ref().or(to.as_ref());
        let by_log = first.is_some_and(|bound| bound.is_by_log(extent));
        let start = from.as_ref().map_or(f64::NEG_INFINITY, |from| from.seconds(by_log));
        let same_way = |to: &Bound| {
            first.is_some_and(|first| {
                first.favours_log == to.favours_log
                    && first.by_log.is_some()
                    && first.elapsed.is_some()
            })
        };
        let end = to.as_ref().map_or(f64::INFINITY, |to| {
            to.seconds(if same_way(to) { by_log } else { to.is_by_log(extent) })
        });
        if start > end {
            return Err(Error::input(format!(
                "--from is {start} s into the log, which is later than --to at {end} s"
            ))
            .help("give the earlier time first"));
        }
        Ok(Self { from: start, to: end })
    }

    /// Whether a sample at `time` lies in the window.
    pub fn contains(&self, time: f64) -> bool {
        (self.from..=self.to).contains(&time)
    }
}

impl Bound {
    /// `text` is a length of time, after its minus sign.
    fn before(last: f64, text: &str) -> Result<Self> {
        let length = Self::parse(text.trim_start_matches(['-', '−']), &TimeExtent::default());
        let length =
            length.ok().and_then(|length| length.elapsed).ok_or_else(|| not_a_time(text))?;
        // The rounding takes off what subtraction leaves of 0.3 − 0.2.
        let elapsed = Some(((last - length) * 1e9).round() / 1e9);
        Ok(Self { elapsed, by_log: None, favours_log: false, is_count: true })
    }

    fn parse(text: &str, extent: &TimeExtent) -> Result<Self> {
        let Some(stamp) = Stamp::parse(text.as_bytes()) else {
            let elapsed = text.parse().ok().filter(|seconds: &f64| seconds.is_finite());
            let by_log = elapsed
                .zip(extent.count)
                .map(|(count, first)| ((count - first) * 1e6).round() / 1e6);
            let elapsed =
                elapsed.or_else(|| duration(text).ok()).ok_or_else(|| not_a_time(text))?;
            return Ok(Self { elapsed: Some(elapsed), by_log, favours_log: false, is_count: true });
        };
        if stamp.date.is_some() {
            return Ok(Self {
                elapsed: None,
                by_log: Some(dated(text, &stamp, extent)?),
                favours_log: true,
                is_count: false,
            });
        }
        // A time a little before the first row means the start, and not the next day.
        let by_clock = |first: Nanos| {
            let ahead = seconds((stamp.time - first).rem_euclid(DAY));
            if ahead > extent.length.max(seconds(DAY) * 0.75) {
                ahead - seconds(DAY)
            } else {
                ahead
            }
        };
        Ok(Self {
            elapsed: Some(seconds(if stamp.face == ClockFace::Pair {
                stamp.time / 60
            } else {
                stamp.time
            })),
            by_log: extent
                .time_of_day
                .filter(|_| stamp.face != ClockFace::Stopwatch && stamp.time <= DAY)
                .map(by_clock),
            favours_log: stamp.face == ClockFace::Full,
            is_count: false,
        })
    }

    /// Whether this is the log's own clock or count, going by which reading the log runs through.
    fn is_by_log(&self, extent: &TimeExtent) -> bool {
        /// People round the start of a run down.
        const EARLY: f64 = 300.0;
        let elapsed_fits = self.elapsed.is_some_and(|time| time <= extent.length);
        let log_fits = self.by_log.is_some_and(|time| (-EARLY..=extent.length).contains(&time));
        match log_fits {
            true => !self.is_count || !elapsed_fits,
            false => self.favours_log && !elapsed_fits,
        }
    }

    fn seconds(&self, by_log: bool) -> f64 {
        self.by_log.filter(|_| by_log).or(self.elapsed).or(self.by_log).unwrap_or(0.0)
    }
}

fn dated(text: &str, stamp: &Stamp, extent: &TimeExtent) -> Result<f64> {
    let (Some(date), Some(day), Some(time)) = (stamp.date, extent.midnight, extent.time_of_day)
    else {
        return Err(Error::input(format!(
            "{} has a date, but the log's date is not known",
            quoted(text)
        ))
        .help("give a time of day, or the time from the first sample, as in `5 min`"));
    };
    let wanted = date
        .order
        .or(extent.order)
        .or((date.spelling == DateSpelling::Dots).then_some(Order::DayMonthYear))
        .and_then(|order| midnight(date, order))
        .ok_or_else(|| not_a_time(text))?;
    let zones = stamp.offset.zip(extent.offset).map_or(0, |(given, log)| given - log);
    Ok(seconds(wanted - day + stamp.time - time) - 60.0 * f64::from(zones))
}

fn not_a_time(text: &str) -> Error {
    Error::input(format!("{} is not a time", quoted(text))).help(
        "give the time from the first sample (`300`, `5 min`, `5:00`), a time of day (`09:05:00`), \
         a date and time (`2025-03-14 09:05:00`), or the time before the last sample (`-30`)",
    )
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::log::time::{HOUR, SECOND};

    /// An hour and a half from nine o'clock on 14 March 2025.
    const MORNING: TimeExtent = TimeExtent {
        time_of_day: Some(9 * HOUR),
        midnight: Some(1_741_910_400 * SECOND),
        offset: None,
        order: None,
        count: None,
        elapsed: None,
        is_dial: false,
        length: 5400.0,
    };

    fn window(from: &str, to: &str, extent: &TimeExtent) -> (f64, f64) {
        let window = Window::parse(Some(from), Some(to), extent, 1000.0).unwrap();
        (window.from, window.to)
    }

    #[test]
    fn every_way_to_say_five_to_fifteen_minutes_in() {
        for (from, to) in [
            ("300", "900"),
            ("5 min", "0.25 h"),
            ("5:00", "15:00"),
            ("00:05:00", "00:15:00"),
            ("09:05", "09:15"),
            ("09:05:00", "9:15 AM"),
            ("2025-03-14 09:05:00", "2025-03-14T09:15"),
            ("300", "09:15:00"),
            ("-700", "-100 s"),
            ("5:00", "-1:40"),
            ("-11:40", "09:15:00"),
            ("2025-03-14 09:05:00", "00:15:00"),
        ] {
            assert_eq!(window(from, to, &MORNING), (300.0, 900.0), "{from} to {to}");
        }
    }

    #[test]
    fn a_time_of_day_may_be_after_midnight() {
        let night = TimeExtent { time_of_day: Some(23 * HOUR), ..MORNING };
        assert_eq!(window("23:30:00", "00:10:00", &night), (1800.0, 4200.0));
    }

    #[test]
    fn a_count_beyond_the_end_is_the_logs_own() {
        let counted = TimeExtent { count: Some(85_607.5), length: 100.0, ..TimeExtent::default() };
        assert_eq!(window("85610", "85690", &counted), (2.5, 82.5));
        assert_eq!(window("10", "80", &counted), (10.0, 80.0));
    }

    #[test]
    fn nonsense_and_a_backward_window_are_refused() {
        for (from, to) in [("soon", "9"), ("nan", "9"), ("900", "300"), ("03/04/2025 09:05", "9")] {
            assert!(
                Window::parse(Some(from), Some(to), &MORNING, 1000.0).is_err(),
                "{from} to {to}"
            );
        }
    }
}
