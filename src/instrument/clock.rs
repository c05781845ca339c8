//! The time of a scan: the instrument's own if it sends one, else when it arrived.
//!
//! An instrument's clock is believed only while it runs on evenly. The computer's clock carries the
//! run's time over a reset, a garbled number, a stopped clock or a pulled cable.

use std::time::Duration;

use jiff::civil::{self, DateTime};
use tokio::time::Instant;

use super::live;
use crate::base::text::significant;
use crate::base::units::{Dimension, Unit};
use crate::log::line::FieldValue;
use crate::log::{Heading, words};

const DAY: f64 = 86_400.0;
/// A step is a jump if it is this many seconds more than the computer saw pass…
const SLACK: f64 = 2.0;
/// …and this many times the usual step, since lines may come in a burst.
const JUMP_STEPS: f64 = 10.0;
/// The usual step in seconds, until one has been seen.
const FIRST_STEP: f64 = 60.0;
/// The two clocks' rates are compared over this many seconds.
const RATE_SPAN: f64 = 30.0;

/// What an instrument's time field holds.
#[derive(Clone, Copy, Debug, PartialEq)]
pub enum DeviceTime {
    /// Seconds from any zero.
    Count(f64),
    Date(DateTime),
    /// Seconds since midnight.
    OfDay(f64),
}

impl DeviceTime {
    /// `unit` is `[log] time_unit`, in seconds.
    pub fn of(value: &FieldValue, unit: Option<f64>, heading: &Heading) -> Option<Self> {
        if let FieldValue::Text(text) = value {
            return text.trim_end_matches('Z').parse().map(Self::Date).ok().or_else(|| {
                let time: civil::Time = text.parse().ok()?;
                Some(Self::OfDay(time.duration_since(civil::Time::MIN).as_secs_f64()))
            });
        }
        let unit = unit.or_else(|| seconds_in(value.unit()?));
        let count = value.number().filter(|count| !count.is_nan())?;
        Some(Self::Count(count * seconds_per_count(unit, heading)))
    }
}

fn seconds_in(unit: &str) -> Option<f64> {
    let unit = Unit::parse(unit).ok()?;
    (unit.dimension == Dimension::TIME).then(|| unit.factor())
}

/// Seconds in one count of a time field with this heading.
pub fn seconds_per_count(stated: Option<f64>, heading: &Heading) -> f64 {
    let named = || {
        words(&heading.name).iter().find_map(|word| match word.as_str() {
            "ms" | "millis" | "msec" => Some(1e-3),
            "us" | "micros" => Some(1e-6),
            _ => None,
        })
    };
    stated.or_else(|| seconds_in(heading.unit.as_deref()?)).or_else(named).unwrap_or(1.0)
}

/// When a record was made.
#[derive(Clone, Debug, Default, PartialEq)]
pub struct Timekeeping {
    /// Seconds from the first record. It never goes back.
    pub time: f64,
    /// Whether the instrument's count has begun again, as after a reset.
    pub restarted: bool,
    pub warning: Option<String>,
}

/// One moment, in seconds by the instrument's clock, the run's and the computer's.
#[derive(Clone, Copy, Debug)]
struct ClockMark {
    reading: f64,
    time: f64,
    arrived: f64,
}

/// The instrument whose times are used.
#[derive(Clone, Copy, Debug)]
struct TimeKeeper {
    instrument: usize,
    /// Its latest time that was believed.
    latest: ClockMark,
    /// A jump, until the next time shows whether it was real.
    jump: Option<ClockMark>,
    usual_step: Option<f64>,
    is_stuck: bool,
    /// Where the comparison of rates began; none once it has given its warning.
    compared_from: Option<ClockMark>,
}

#[derive(Debug, Default)]
pub struct Clock {
    /// When the first record came, by both of the computer's clocks.
    start: Option<(Instant, DateTime)>,
    /// How long the computer has slept since then, which `Instant` does not count.
    slept: Duration,
    keeper: Option<TimeKeeper>,
    latest: f64,
}

impl Clock {
    pub fn time_of(
        &mut self,
        instrument: usize,
        sent: Option<DeviceTime>,
        arrival: Instant,
    ) -> Timekeeping {
        let first = self.start.is_none();
        let (start, origin) = self.start.get_or_insert_with(|| (arrival, live::now()));
        let arrived = (arrival - *start + self.slept).as_secs_f64();
        let reading = sent.map(|sent| match sent {
            DeviceTime::Count(seconds) => seconds,
            DeviceTime::OfDay(seconds) => {
                let days =
                    self.keeper.map_or(0.0, |keeper| (keeper.latest.reading - seconds) / DAY);
                seconds + DAY * days.round()
            }
            DeviceTime::Date(date) => {
                *origin = if first { date } else { *origin };
                date.duration_since(*origin).as_secs_f64()
            }
        });
        let mut timing = match (&mut self.keeper, reading) {
            (Some(keeper), Some(reading)) if keeper.instrument == instrument => {
                keeper.advance(reading, arrived)
            }
            (Some(keeper), _) => {
                Timekeeping { time: keeper.bridged(arrived), ..Timekeeping::default() }
            }
            (None, _) => {
                let mark = reading.map(|reading| ClockMark { reading, time: arrived, arrived });
                self.keeper = mark.map(|latest| TimeKeeper {
                    instrument,
                    latest,
                    jump: None,
                    usual_step: None,
                    is_stuck: false,
                    compared_from: mark,
                });
                Timekeeping { time: arrived, ..Timekeeping::default() }
            }
        };
        self.latest = self.latest.max(timing.time);
        timing.time = self.latest;
        timing
    }

    pub fn add_sleep(&mut self, slept: Duration) {
        if self.start.is_some() {
            self.slept += slept;
        }
    }

    pub fn origin(&self) -> Option<DateTime> {
        self.start.map(|(_, origin)| origin)
    }
}

impl TimeKeeper {
    /// The run's time, by the computer's clock since the latest that was believed.
    fn bridged(&self, arrived: f64) -> f64 {
        self.latest.time + arrived - self.latest.arrived
    }

    /// The mark of `reading`, if it runs on evenly from `before`.
    fn following(&self, before: ClockMark, reading: f64, arrived: f64) -> Option<ClockMark> {
        let step = reading - before.reading;
        let passed = 1.05 * (arrived - before.arrived) + SLACK;
        let longest = passed.max(JUMP_STEPS * self.usual_step.unwrap_or(FIRST_STEP));
        (-1e-6..=longest).contains(&step).then_some(ClockMark {
            reading,
            time: before.time + step,
            arrived,
        })
    }

    fn advance(&mut self, reading: f64, arrived: f64) -> Timekeeping {
        let jump = self.jump.take();
        if reading == self.latest.reading {
            return self.stand_still(arrived);
        }
        self.is_stuck = false;
        if let Some(mark) = self.following(self.latest, reading, arrived) {
            let step = mark.time - std::mem::replace(&mut self.latest, mark).time;
            if step > 0.0 {
                self.usual_step =
                    Some(self.usual_step.map_or(step, |usual| usual + (step - usual) / 4.0));
            }
            return Timekeeping {
                time: mark.time,
                restarted: false,
                warning: self.compare_rates(),
            };
        }
        let bridged = ClockMark { reading, time: self.bridged(arrived), arrived };
        let after_jump = jump.and_then(|jump| self.following(jump, reading, arrived));
        if after_jump.is_none() && reading > self.latest.reading {
            self.jump = Some(bridged);
            let warning = jump.is_none().then(|| format!(
                "the instrument's time jumped by {} s, so the computer's clock is used for that sample",
                significant(reading - self.latest.reading, 3)
            ));
            return Timekeeping { time: bridged.time, restarted: false, warning };
        }
        self.latest = after_jump.unwrap_or(bridged);
        self.compared_from = self.compared_from.and(Some(self.latest));
        Timekeeping { time: self.latest.time, restarted: true, warning: None }
    }

    /// A coarse clock gives the same time for a step or so. One that gives it for longer has stopped.
    fn stand_still(&mut self, arrived: f64) -> Timekeeping {
        let longest = SLACK + 2.0 * self.usual_step.unwrap_or(FIRST_STEP);
        let has_stopped = !self.is_stuck && arrived - self.latest.arrived > longest;
        self.is_stuck |= has_stopped;
        if self.is_stuck {
            self.latest = ClockMark { time: self.bridged(arrived), arrived, ..self.latest };
        }
        let warning = "the instrument's time has stopped, so the computer's clock is used";
        Timekeeping {
            time: self.latest.time,
            restarted: has_stopped,
            warning: has_stopped.then(|| warning.into()),
        }
    }

    fn compare_rates(&mut self) -> Option<String> {
        let from =
            self.compared_from.filter(|from| self.latest.arrived - from.arrived > RATE_SPAN)?;
        let (counted, passed) = (self.latest.time - from.time, self.latest.arrived - from.arrived);
        let agrees = (0.5..2.0).contains(&(counted / passed));
        self.compared_from = agrees.then_some(self.latest);
        (!agrees).then(|| format!(
            "the instrument's clock counted {} s while the computer's counted {} s: check `time` and `time_unit` in [log]",
            significant(counted, 3),
            significant(passed, 3)
        ))
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::log::line::value;

    /// The stamps come `apart` seconds apart. An empty one is another instrument's record.
    fn timings(field: &str, apart: u64, stamps: &[&str]) -> Vec<Timekeeping> {
        let (mut clock, now) = (Clock::default(), Instant::now());
        let timing = |(stamp, tick): (&&str, u64)| {
            let sent = DeviceTime::of(&value(stamp), None, &Heading::parse(field));
            clock.time_of(stamp.is_empty().into(), sent, now + Duration::from_secs(apart * tick))
        };
        stamps.iter().zip(0..).map(timing).collect()
    }

    fn times(field: &str, apart: u64, stamps: &[&str]) -> Vec<f64> {
        timings(field, apart, stamps).iter().map(|timing| timing.time).collect()
    }

    #[test]
    fn an_instruments_time_counts_from_its_first() {
        assert_eq!(times("t", 7, &["100", "102.5", "3", "4"]), [0.0, 2.5, 9.5, 10.5]);
        assert_eq!(times("millis", 7, &["1000", "1500"]), [0.0, 0.5]);
        assert_eq!(times("t [min]", 7, &["1", "2"]), [0.0, 60.0]);
        assert_eq!(times("t", 7, &["23:59:59", "00:00:01"]), [0.0, 2.0]);
        assert_eq!(times("t", 7, &["2025-03-14 23:59:59", "2025-03-15T00:00:01Z"]), [0.0, 2.0]);
    }

    #[test]
    fn a_garbled_time_moves_no_later_one() {
        let whole_seconds = [0.0, 1.0, 2.0, 3.0, 4.0];
        let restarts = |stamps| timings("millis", 1, stamps).iter().filter(|t| t.restarted).count();
        let (reset, glitch, new_date) = (
            ["58000", "59000", "6001500", "2500", "3500"],
            ["58000", "59000", "6000000", "61000", "62000"],
            ["58000", "59000", "6000000", "6001000", "6002000"],
        );
        for (stamps, restarted) in [(&reset, 1), (&glitch, 0), (&new_date, 1)] {
            assert_eq!(
                (times("millis", 1, stamps), restarts(stamps)),
                (whole_seconds.into(), restarted)
            );
        }
    }

    #[test]
    fn time_goes_on_without_the_instrument_that_keeps_it() {
        assert_eq!(times("t", 10, &["5", "15", "", "", "45"]), [0.0, 10.0, 20.0, 30.0, 40.0]);
    }

    #[test]
    fn time_goes_on_when_a_clock_stops_but_not_when_it_is_coarse() {
        let stopped = ["0", "1", "1", "1", "1", "1", "1", "1", "2"];
        assert_eq!(times("t", 1, &stopped), [0.0, 1.0, 1.0, 1.0, 1.0, 1.0, 6.0, 7.0, 8.0]);
        let coarse = ["0", "0", "0", "3", "3", "3", "6"];
        assert_eq!(times("t", 1, &coarse), [0.0, 0.0, 0.0, 3.0, 3.0, 3.0, 6.0]);
    }

    #[test]
    fn a_wrong_time_unit_is_warned_of_once() {
        let said = timings("t", 20, &["0", "500", "1000", "1500", "2000"]);
        let said: Vec<_> = said.into_iter().filter_map(|timing| timing.warning).collect();
        assert!(
            matches!(&said[..], [only] if only.contains("1000 s while the computer's counted 40.0 s"))
        );
    }
}
