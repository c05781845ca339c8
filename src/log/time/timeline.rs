//! Stamps, in the order of the file, become seconds from the first.

use jiff::SignedDuration;
use jiff::civil::{Date, DateTime};

use super::{DAY, HOUR, MINUTE, Nanos, SECOND, seconds};
use crate::log::cell::stamp::{Order, Stamp, WrittenDate};

/// A step this short across a change of date is a run going on, and so shows the date's order.
const OVERNIGHT: Nanos = 6 * HOUR;

const EPOCH: Date = Date::constant(1970, 1, 1);

/// Why a stamp has no place on the timeline.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Unplaced {
    Invalid,
    /// The date changed, and by how much depends on whether the day or the month comes first.
    Ambiguous,
}

/// What a stamp with no date counts from.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Zero {
    /// The start of the run, or the moment the logger was switched on.
    Arbitrary,
    /// The start of the run, on a dial that may turn over after 24 hours.
    Lap,
    /// The last midnight.
    Midnight,
    /// The start of the run or of the hour: a spreadsheet shows `mm:ss.0` for either.
    Hour,
    /// The start of 1970.
    Epoch,
    /// Every stamp must have a date.
    Dated,
}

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
    /// A generous estimate, in seconds.
    pub(super) length: f64,
}

#[derive(Clone, Debug)]
pub struct Timeline {
    zero: Zero,
    /// The orders that the dates so far allow.
    orders: Vec<Order>,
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
    pub fn new(zero: Zero, order: Option<Order>, head: &[Stamp]) -> Self {
        let mut timeline = Self {
            zero,
            orders: order.map_or_else(|| possible_orders(head), |order| vec![order]),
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
        timeline.orders = rehearsal.orders;
        timeline
    }

    /// The order of the dates, if only one is possible.
    pub fn order(&self) -> Option<Order> {
        self.orders.first().copied().filter(|_| self.orders.len() == 1)
    }

    /// What the clock read at the first stamp, if its date is known.
    #[inline]
    pub fn origin(&self) -> Option<DateTime> {
        self.origin
    }

    /// Seconds from the first stamp.
    #[inline(always)]
    pub fn place(&mut self, stamp: &Stamp) -> Result<f64, Unplaced> {
        match (stamp.date, self.zero) {
            (Some(date), Zero::Dated) if self.date == Some(date) => {}
            (Some(date), Zero::Dated) => self.turn_to(date, stamp.time)?,
            (None, Zero::Dated) | (Some(_), _) => return Err(Unplaced::Invalid),
            (None, Zero::Midnight | Zero::Lap) => self.turn_over(stamp.time, DAY, DAY / 2),
            (None, Zero::Hour) => self.turn_over(stamp.time, HOUR, HOUR / 10),
            (None, Zero::Arbitrary | Zero::Epoch) => {}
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
        if self.zero == Zero::Epoch {
            self.midnight = Some(0);
        }
        self.origin = self.clock_at_first();
    }

    fn clock_at_first(&self) -> Option<DateTime> {
        let since = SignedDuration::from_nanos(self.midnight?.checked_add(self.first?.time)?);
        DateTime::from(EPOCH).checked_add(since).ok()
    }

    /// Where the stamps so far start, for a log that is about `length` seconds long.
    pub fn extent(&self, length: f64) -> TimeExtent {
        let first = self.first.map(|first| first.time);
        let on_clock =
            first.filter(|_| matches!(self.zero, Zero::Midnight | Zero::Epoch | Zero::Dated));
        TimeExtent {
            time_of_day: on_clock.map(|time| time.rem_euclid(DAY)),
            midnight: self
                .midnight
                .zip(on_clock)
                .map(|(midnight, time)| midnight + time / DAY * DAY),
            offset: if self.zero == Zero::Epoch {
                Some(0)
            } else {
                self.first.and_then(|first| first.offset)
            },
            order: self.order(),
            count: first
                .filter(|_| matches!(self.zero, Zero::Arbitrary | Zero::Epoch))
                .map(seconds),
            length,
        }
    }

    /// Counts a turn of the dial if the step back to `time` is really a step forward of under `reach`.
    fn turn_over(&mut self, time: Nanos, period: Nanos, reach: Nanos) {
        if self.previous <= period && time < self.previous - period + reach {
            self.turned = self.turned.saturating_add(period);
        }
    }

    #[cold]
    fn turn_to(&mut self, date: WrittenDate, time: Nanos) -> Result<(), Unplaced> {
        let before = self.date.unwrap_or(date);
        let read = |&order: &Order| {
            let today = midnight(date, order)?;
            Some(DateReading { order, midnight: today, step: today - midnight(before, order)? })
        };
        let mut readings: Vec<_> = self.orders.iter().filter_map(read).collect();
        if readings.is_empty() {
            return Err(Unplaced::Invalid);
        }
        if agreed(&readings, |reading| reading.step).is_none() {
            readings
                .retain(|reading| (0..OVERNIGHT).contains(&(reading.step + time - self.previous)));
        }
        self.turned += agreed(&readings, |reading| reading.step).ok_or(Unplaced::Ambiguous)?;
        self.midnight =
            agreed(&readings, |reading| reading.midnight).map(|today| today - self.turned);
        self.origin = self.clock_at_first();
        self.orders = readings.iter().map(|reading| reading.order).collect();
        self.date = Some(date);
        Ok(())
    }
}

#[inline]
fn universal(stamp: &Stamp) -> Nanos {
    stamp.time - Nanos::from(stamp.offset.unwrap_or(0)) * MINUTE
}

/// A new date, read in one order.
struct DateReading {
    order: Order,
    midnight: Nanos,
    /// From the date before.
    step: Nanos,
}

fn agreed(readings: &[DateReading], value: fn(&DateReading) -> Nanos) -> Option<Nanos> {
    let first = value(readings.first()?);
    readings.iter().all(|reading| value(reading) == first).then_some(first)
}

/// The orders in which the most of these dates exist.
fn possible_orders(head: &[Stamp]) -> Vec<Order> {
    let mut dates: Vec<_> = head.iter().filter_map(|stamp| stamp.date).collect();
    dates.dedup();
    let valid = |order| dates.iter().filter_map(|date| midnight(*date, order)).count();
    let mut orders = vec![Order::DayMonthYear, Order::MonthDayYear];
    let most = valid(Order::DayMonthYear).max(valid(Order::MonthDayYear));
    orders.retain(|order| valid(*order) == most);
    // In `25/03/14`, a last number that counts up while the others stand still is the day.
    let counts_days = |pair: &[WrittenDate]| {
        let ([a, b, day], next) = (pair[0].parts, pair[1].parts);
        next == [a, b, day + 1]
    };
    if dates.windows(2).any(counts_days) || most == 0 {
        orders.push(Order::YearMonthDay);
    }
    orders
}

/// The start of a date, since 1970. `order` is for dates that do not show their own.
pub fn midnight(date: WrittenDate, order: Order) -> Option<Nanos> {
    let [year, month, day] = match (date.order.unwrap_or(order), date.parts) {
        (Order::YearMonthDay, [year, month, day])
        | (Order::DayMonthYear, [day, month, year])
        | (Order::MonthDayYear, [month, day, year]) => [year, month, day],
    };
    let year = match year {
        0..70 => year + 2000,
        70..100 => year + 1900,
        1899..2150 => year,
        _ => return None,
    };
    let date = Date::new(year.try_into().ok()?, month.try_into().ok()?, day.try_into().ok()?);
    Some(date.ok()?.duration_since(EPOCH).as_secs() * SECOND)
}

#[cfg(test)]
mod tests {
    use super::*;

    fn place(zero: Zero, texts: &[&str]) -> (Vec<Result<f64, Unplaced>>, Option<DateTime>) {
        let stamps: Vec<_> =
            texts.iter().map(|text| Stamp::parse(text.as_bytes()).unwrap()).collect();
        let mut timeline = Timeline::new(zero, None, &stamps);
        (stamps.iter().map(|stamp| timeline.place(stamp)).collect(), timeline.origin())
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
