//! Which of a date's numbers is the day, as far as the dates so far show it.

use jiff::SignedDuration;
use jiff::civil::{Date, DateTime};

use crate::log::cell::stamp::{DAY, DateSpelling, Nanos, Order, SECOND, WrittenDate};

const EPOCH: Date = Date::constant(1970, 1, 1);

/// What a clock reads so long after the start of 1970.
pub fn clock_at(since: Nanos) -> Option<DateTime> {
    DateTime::from(EPOCH).checked_add(SignedDuration::from_nanos(since)).ok()
}

/// A step between two times of day, taken the shorter way round the clock.
pub fn shorter_way(step: Nanos) -> Nanos {
    (step + DAY / 2).rem_euclid(DAY) - DAY / 2
}

#[derive(Clone, Debug)]
pub struct Calendar {
    /// Those that the dates so far allow.
    orders: Vec<Order>,
    /// What is presumed while several do.
    custom: Custom,
    /// Whether a custom, and not the dates, has settled how far apart two days are.
    has_presumed: bool,
    /// Whether the latest date could be another, which the user should know.
    is_in_doubt: bool,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
enum Custom {
    None,
    /// With dots, the day is first. That is worth a word, since it is not always so.
    DayFirst,
    /// `14/03/25` is not in 2014, unless the run shows it to be.
    YearLast,
    /// Both of those.
    DayFirstYearLast,
}

/// What a change of date comes to.
pub struct DateStep {
    /// From the date before.
    pub step: Nanos,
    /// The new date's start since 1970, if it is known.
    pub midnight: Option<Nanos>,
}

/// Why a stamp has no place on the timeline.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Unplaced {
    Invalid,
    /// The date changed, and by how much depends on which of its numbers is the day.
    Ambiguous,
}

/// A new date, read in one order.
#[derive(Clone, Copy)]
struct DateReading {
    order: Order,
    midnight: Option<Nanos>,
    step: Nanos,
}

impl Calendar {
    /// `given` is the user's order, and `dates` are those at the head of the file.
    pub fn new(given: Option<Order>, mut dates: Vec<WrittenDate>) -> Self {
        dates.dedup();
        let custom = match dates.first().filter(|date| given.is_none() && date.order.is_none()) {
            None => Custom::None,
            Some(&WrittenDate { parts: [first, _, last], spelling, .. }) => {
                match (spelling, first <= last) {
                    (DateSpelling::Dots, true) => Custom::DayFirstYearLast,
                    (DateSpelling::Dots, false) => Custom::DayFirst,
                    (DateSpelling::Other, true) => Custom::YearLast,
                    _ => Custom::None,
                }
            }
        };
        let orders = given.map_or_else(|| possible_orders(&dates), |order| vec![order]);
        Self { orders, custom, has_presumed: false, is_in_doubt: false }
    }

    /// The order of the dates, if only one is possible or customary.
    pub fn order(&self) -> Option<Order> {
        let customary: Vec<_> =
            self.orders.iter().filter(|order| self.custom.allows(**order)).collect();
        match (&self.orders[..], &customary[..]) {
            (&[only], _) | (_, &[&only]) => Some(only),
            _ => None,
        }
    }

    /// What was assumed about the dates, or could not be.
    pub fn doubt(&self) -> Option<String> {
        let taken = match self.order() {
            _ if !self.has_presumed && !self.is_in_doubt => return None,
            Some(_) => "the day is taken to come first; if it does not",
            None => "so the log has no start time; to settle it",
        };
        Some(format!(
            "the dates do not show which of their numbers is the day, and {taken}, give \
             `[log] time_format`, such as \"%m.%d.%y %H:%M:%S\" or \"%y-%m-%d %H:%M:%S\""
        ))
    }

    /// `is_overnight` tells whether a step between the two dates would be a run going on.
    pub fn turn(
        &mut self,
        before: WrittenDate,
        date: WrittenDate,
        is_overnight: impl Fn(Nanos) -> bool,
    ) -> Result<DateStep, Unplaced> {
        let read = |&order: &Order| {
            if !date.has_year() {
                let step = yearless_step(before, date, order)?;
                return Some(DateReading { order, midnight: None, step });
            }
            let today = midnight(date, order)?;
            Some(DateReading {
                order,
                midnight: Some(today),
                step: today - midnight(before, order)?,
            })
        };
        let mut readings: Vec<_> = self.orders.iter().filter_map(read).collect();
        if readings.is_empty() {
            return Err(Unplaced::Invalid);
        }
        let (by_step, by_midnight) =
            (|reading: &DateReading| Some(reading.step), |reading: &DateReading| reading.midnight);
        if agreed(&readings, by_step).is_none() {
            let overnight: Vec<_> =
                readings.iter().copied().filter(|reading| is_overnight(reading.step)).collect();
            if agreed(&overnight, by_step).is_some() {
                readings = overnight;
            } else {
                self.has_presumed |= agreed(&self.rivals(&readings), by_step).is_none();
                readings.retain(|reading| self.custom.allows(reading.order));
            }
        }
        let step = agreed(&readings, by_step).ok_or(Unplaced::Ambiguous)?;
        let rivals = self.rivals(&readings);
        let is_worth_a_word = rivals.iter().any(|reading| reading.order == Order::YearMonthDay)
            || matches!(self.custom, Custom::DayFirst | Custom::DayFirstYearLast);
        self.is_in_doubt = date.has_year()
            && is_worth_a_word
            && rivals.len() > 1
            && agreed(&rivals, by_midnight).is_none();
        self.orders = readings.iter().map(|reading| reading.order).collect();
        let all = agreed(&readings, by_midnight);
        readings.retain(|reading| self.custom.allows(reading.order));
        Ok(DateStep { step, midnight: all.or_else(|| agreed(&readings, by_midnight)) })
    }

    /// The readings that are likely enough to mention.
    fn rivals(&self, readings: &[DateReading]) -> Vec<DateReading> {
        let is_year_last = matches!(self.custom, Custom::YearLast | Custom::DayFirstYearLast);
        readings
            .iter()
            .copied()
            .filter(|reading| !is_year_last || reading.order != Order::YearMonthDay)
            .collect()
    }
}

impl Custom {
    fn allows(self, order: Order) -> bool {
        match self {
            Self::None => true,
            Self::DayFirst | Self::DayFirstYearLast => order == Order::DayMonthYear,
            Self::YearLast => order != Order::YearMonthDay,
        }
    }
}

fn agreed(readings: &[DateReading], value: fn(&DateReading) -> Option<Nanos>) -> Option<Nanos> {
    let first = value(readings.first()?);
    first.filter(|_| readings.iter().all(|reading| value(reading) == first))
}

/// The shortest way from one day of the year to another. A leap day counts only if it is one of them.
fn yearless_step(before: WrittenDate, date: WrittenDate, order: Order) -> Option<Nanos> {
    // The day of a leap year, from 0.
    let day = |date: WrittenDate| match date.spelling {
        DateSpelling::Ordinal => Some(Nanos::from(date.parts[2]) - 1),
        _ => Some((midnight(date, order)? - midnight(WrittenDate::yearless(1, 1), order)?) / DAY),
    };
    let (from, to) = (day(before)?, day(date)?);
    let leap_day = if date.spelling == DateSpelling::Ordinal { 365 } else { 59 };
    let lacking = Nanos::from(from != leap_day && to != leap_day);
    let [from, to] = [from, to].map(|day| if day > leap_day { day - lacking } else { day });
    Some(((to - from + 182).rem_euclid(366 - lacking) - 182) * DAY)
}

/// The orders in which the most of these dates exist.
fn possible_orders(dates: &[WrittenDate]) -> Vec<Order> {
    if dates.iter().all(|date| date.order.is_some()) && !dates.is_empty() && !dates[0].has_year() {
        return vec![Order::DayMonthYear];
    }
    let valid = |order| dates.iter().filter_map(|date| midnight(*date, order)).count();
    let mut orders = vec![Order::DayMonthYear, Order::MonthDayYear];
    let most = valid(Order::DayMonthYear).max(valid(Order::MonthDayYear));
    orders.retain(|order| valid(*order) == most);
    // A log is not from the future, and few that are still read are from before 2010.
    let this_year = jiff::Timestamp::now().as_second() / 31_556_952 - 30;
    let could_be_year = |date: &WrittenDate| {
        date.order.is_none()
            && date.parts[2] < 100
            && (10..=this_year).contains(&date.parts[0].into())
    };
    // In `05/03/14`, a last number that counts up while the others stand still is the day.
    let counts_days = |pair: &[WrittenDate]| {
        let ([a, b, day], next) = (pair[0].parts, pair[1].parts);
        pair[0].order.is_none() && next == [a, b, day + 1]
    };
    if dates.first().is_some_and(could_be_year) || dates.windows(2).any(counts_days) || most == 0 {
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
