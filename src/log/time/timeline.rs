//! Stamps, in the order of the file, become seconds from the first.

use jiff::civil::DateTime;

use super::calendar::{Calendar, Unplaced, clock_at};
use super::extent::TimeExtent;
use super::{DAY, HOUR, MINUTE, Nanos, seconds};
use crate::log::cell::stamp::{Order, Stamp, WrittenDate};

/// A step this short across a change of date is a run going on, and so shows the date's order.
const OVERNIGHT: Nanos = 6 * HOUR;

/// What a stamp with no date counts from.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Zero {
    /// The start of the run, or the moment the logger was switched on.
    Arbitrary,
    /// The start of the run, on a dial that may turn over after 24 hours.
    Lap,
    /// The start of the run or the last midnight: the stamps start from 00:00.
    Dial,
    /// The last midnight.
    Midnight,
    /// The start of the run or of the hour: a spreadsheet shows `mm:ss.0` for either.
    Hour,
    /// The start of 1970, in UTC.
    Epoch,
    /// The start of 1970, by a clock in no stated zone.
    LocalEpoch,
    /// Every stamp must have a date.
    Dated,
}

#[derive(Clone, Debug)]
pub struct Timeline {
    zero: Zero,
    calendar: Calendar,
    /// Whether time may run backward from row to row, and so back through midnight.
    pub is_two_way: bool,
    date: Option<WrittenDate>,
    /// The midnight before the first stamp, since 1970, once the orders agree on it.
    midnight: Option<Nanos>,
    /// The days, or hours, that have turned over since the first stamp.
    turned: Nanos,
    previous: Nanos,
    first: Option<Stamp>,
    /// The first stamp's time, without its offset.
    start: Nanos,
    origin: Option<DateTime>,
}

impl Timeline {
    /// A timeline that has learnt what it can from the stamps at the `head` of the file.
    pub fn new(zero: Zero, order: Option<Order>, head: &[Stamp], is_two_way: bool) -> Self {
        let mut timeline = Self {
            zero,
            calendar: Calendar::new(order, head.iter().filter_map(|stamp| stamp.date).collect()),
            is_two_way,
            date: None,
            midnight: None,
            turned: 0,
            previous: 0,
            first: None,
            start: 0,
            origin: None,
        };
        let mut rehearsal = timeline.clone();
        for stamp in head {
            // Faults are reported when the row is read.
            rehearsal.place(stamp).ok();
        }
        timeline.calendar = rehearsal.calendar;
        timeline
    }

    /// The order of the dates, if only one is possible.
    pub fn order(&self) -> Option<Order> {
        self.calendar.order()
    }

    /// What was assumed about the dates that have been placed.
    pub fn doubt(&self) -> Option<String> {
        self.first.and_then(|_| self.calendar.doubt())
    }

    /// Whether its stamps are a count from a moment that they do not show.
    pub fn is_arbitrary(&self) -> bool {
        self.zero == Zero::Arbitrary
    }

    pub fn is_dated(&self) -> bool {
        self.zero == Zero::Dated
    }

    /// What the clock read at the first stamp, if its date is known.
    #[inline]
    pub fn origin(&self) -> &Option<DateTime> {
        &self.origin
    }

    /// Seconds from the first stamp.
    #[inline(always)]
    pub fn place(&mut self, stamp: &Stamp) -> Result<f64, Unplaced> {
        match (stamp.date, self.zero) {
            (Some(date), Zero::Dated) if self.date == Some(date) => {}
            (Some(date), Zero::Dated) => self.turn_to(date, stamp.time)?,
            (None, Zero::Dated) | (Some(_), _) => return Err(Unplaced::Invalid),
            (None, Zero::Midnight | Zero::Lap | Zero::Dial) => {
                self.turn_over(stamp.time, DAY, DAY / 2)
            }
            (None, Zero::Hour) => self.turn_over(stamp.time, HOUR, HOUR / 10),
            (None, Zero::Arbitrary | Zero::Epoch | Zero::LocalEpoch) => {}
        }
        self.previous = stamp.time;
        if self.first.is_none() {
            self.begin(*stamp);
        }
        Ok(seconds(universal(stamp).saturating_sub(self.start).saturating_add(self.turned)))
    }

    #[cold]
    fn begin(&mut self, first: Stamp) {
        (self.first, self.start) = (Some(first), universal(&first));
        if matches!(self.zero, Zero::Epoch | Zero::LocalEpoch) {
            self.midnight = Some(0);
        }
        self.origin = self.clock_at_first();
    }

    fn clock_at_first(&self) -> Option<DateTime> {
        clock_at(self.midnight?.checked_add(self.first?.time)?)
    }

    /// Where the stamps so far start, for a log that is about `length` seconds long.
    pub fn extent(&self, length: f64) -> TimeExtent {
        let first = self.first.map(|first| first.time);
        let on_clock = first.filter(|_| {
            matches!(self.zero, Zero::Midnight | Zero::Epoch | Zero::LocalEpoch | Zero::Dated)
        });
        TimeExtent {
            time_of_day: on_clock.map(|time| time.rem_euclid(DAY)),
            midnight: self
                .midnight
                .zip(on_clock)
                .map(|(midnight, time)| midnight.saturating_add(time / DAY * DAY)),
            offset: if self.zero == Zero::Epoch {
                Some(0)
            } else {
                self.first.and_then(|first| first.offset)
            },
            order: self.order(),
            count: first
                .filter(|_| matches!(self.zero, Zero::Arbitrary | Zero::Epoch | Zero::LocalEpoch))
                .map(seconds),
            elapsed: first.filter(|_| on_clock.is_none()),
            is_dial: self.zero == Zero::Dial,
            length,
        }
    }

    /// Counts a turn of the dial if the step back to `time` is really a step forward of under `reach`.
    fn turn_over(&mut self, time: Nanos, period: Nanos, reach: Nanos) {
        if self.previous <= period && time < self.previous - period + reach {
            self.turned = self.turned.saturating_add(period);
        } else if self.is_two_way
            && self.first.is_some()
            && time <= period
            && time > self.previous + period - reach
        {
            self.turned = self.turned.saturating_sub(period);
        }
    }

    #[cold]
    fn turn_to(&mut self, date: WrittenDate, time: Nanos) -> Result<(), Unplaced> {
        let night = if self.is_two_way { -OVERNIGHT } else { 0 }..OVERNIGHT;
        let is_overnight = |step: Nanos| night.contains(&(step + time - self.previous));
        let turn = self.calendar.turn(self.date.unwrap_or(date), date, is_overnight)?;
        self.turned = self.turned.saturating_add(turn.step);
        self.midnight = turn.midnight.map(|today| today.saturating_sub(self.turned));
        self.origin = self.clock_at_first();
        self.date = Some(date);
        Ok(())
    }
}

#[inline]
fn universal(stamp: &Stamp) -> Nanos {
    stamp.time - Nanos::from(stamp.offset.unwrap_or(0)) * MINUTE
}

#[cfg(test)]
mod tests {
    use super::*;

    fn place(zero: Zero, texts: &[&str]) -> (Vec<Result<f64, Unplaced>>, Option<DateTime>) {
        let stamps: Vec<_> =
            texts.iter().map(|text| Stamp::parse(text.as_bytes()).unwrap()).collect();
        let mut timeline = Timeline::new(zero, None, &stamps, false);
        (stamps.iter().map(|stamp| timeline.place(stamp)).collect(), *timeline.origin())
    }

    fn elapsed(zero: Zero, texts: &[&str]) -> Vec<f64> {
        place(zero, texts).0.into_iter().map(Result::unwrap).collect()
    }

    #[test]
    fn a_dial_turns_over_but_a_step_back_stays_one() {
        assert_eq!(elapsed(Zero::Midnight, &["23:59:59", "00:00:01", "00:00:00"]), [0.0, 2.0, 1.0]);
        assert_eq!(elapsed(Zero::Hour, &["59:59.5", "00:00.5"]), [0.0, 1.0]);
        assert_eq!(elapsed(Zero::Hour, &["32:08.1", "07:08.1"]), [0.0, -1500.0]);
    }

    #[test]
    fn a_change_of_offset_is_no_gap() {
        let times = ["2025-03-30T01:59:59+01:00", "2025-03-30T03:00:00+02:00"];
        assert_eq!(elapsed(Zero::Dated, &times), [0.0, 1.0]);
    }

    #[test]
    fn midnight_settles_which_number_is_the_day() {
        for times in [
            ["03/06/2023 23:59:59", "04/06/2023 00:00:00"],
            ["06/03/2023 23:59:59", "06/04/2023 00:00:00"],
            ["23-06-03 23:59:59", "23-06-04 00:00:00"],
        ] {
            let origin = jiff::civil::date(2023, 6, 3).at(23, 59, 59, 0);
            assert_eq!(place(Zero::Dated, &times), (vec![Ok(0.0), Ok(1.0)], Some(origin)));
        }
    }

    #[test]
    fn an_unsettled_date_is_refused_only_when_it_changes() {
        let placed = place(Zero::Dated, &["03/06/2023 10:00:00", "04/06/2023 10:00:00"]);
        assert_eq!(placed, (vec![Ok(0.0), Err(Unplaced::Ambiguous)], None));
    }

    #[test]
    fn a_later_date_settles_an_earlier_one() {
        let times = ["03/06/2023 10:00:00", "04/06/2023 10:00:00", "13/06/2023 10:00:00"];
        assert_eq!(elapsed(Zero::Dated, &times), [0.0, 86_400.0, 864_000.0]);
    }
}
