//! The first rows of a table, and the dates and the times of day that its columns could hold.

use super::calendar::midnight;
use super::dates::{DateColumns, DateForm};
use super::form::typical_step;
use crate::log::LogOptions;
use crate::log::cell::stamp::{ClockFace, Order, Stamp};
use crate::log::cell::vocabulary::{
    CalendarPart, calendar_part, names_elapsed, names_time, time_unit,
};
use crate::log::layout::{ColumnContent, LogColumn, Rows};

/// The first rows of a table, and what the user has said about their times.
pub struct Head<'a> {
    pub columns: &'a [LogColumn],
    pub rows: &'a Rows<'a>,
    pub options: &'a LogOptions,
}

/// A time of day that is written as one number, such as 940.
#[derive(Clone, Copy, Debug)]
pub struct Packing {
    pub with_seconds: bool,
    /// Whether only its values suggest it.
    pub is_a_guess: bool,
}

impl Head<'_> {
    pub fn cells(&self, index: usize) -> impl Iterator<Item = &[u8]> {
        self.rows
            .iter()
            .filter_map(move |row| row.get(index).copied())
            .filter(|cell| !cell.is_empty())
    }

    pub fn numbers(&self, index: usize) -> Vec<f64> {
        let column = Some(&self.columns[index]).filter(|own| own.content == ColumnContent::Numbers);
        let readings = self.cells(index).map_while(|cell| Some(column?.read(cell).reading()));
        readings.flatten().filter(|value| !value.is_nan()).collect()
    }

    pub fn holds(&self, index: usize, shape: fn(&Stamp) -> bool) -> bool {
        self.columns[index].content == ColumnContent::Times
            && self.cells(index).filter_map(Stamp::parse).take(100).all(|stamp| shape(&stamp))
    }

    /// Of two as near, the one before.
    pub fn nearest(&self, index: usize, shape: fn(&Stamp) -> bool) -> Option<usize> {
        (0..self.columns.len())
            .filter(|other| self.holds(*other, shape))
            .min_by_key(|other| other.abs_diff(index))
    }

    /// The dates that go with a column, if it holds the time of day.
    pub fn dates_for(&self, index: usize) -> Option<DateColumns> {
        let heading = &self.columns[index].heading;
        let is_hour = |hour: &f64| hour.fract() == 0.0 && (0.0..=24.0).contains(hour);
        let holds_hours = calendar_part(heading) == Some(CalendarPart::Hour)
            && self.numbers(index).iter().all(is_hour);
        (self.holds(index, is_time_of_day) || holds_hours || self.packing(index).is_some())
            .then(|| self.dates_near(index))?
    }

    fn dates_near(&self, index: usize) -> Option<DateColumns> {
        let whole = self.nearest(index, is_date).map(|date| DateColumns::text([date]));
        let is_elapsed = names_elapsed(&self.columns[index].heading);
        let spread = (1..=index.min(4)).rev().map(|count| DateColumns::text(index - count..index));
        let others =
            self.calendar().into_iter().chain(spread.filter(|own| self.turn_with(own, index)));
        whole.or_else(|| others.filter(|_| !is_elapsed).find(|own| self.are_dates(own)))
    }

    /// The columns that are named for the parts of a date.
    fn calendar(&self) -> Option<DateColumns> {
        let named =
            |part| self.columns.iter().position(|own| calendar_part(&own.heading) == Some(part));
        let parts =
            [CalendarPart::Year, CalendarPart::Month, CalendarPart::Day, CalendarPart::DayOfYear];
        let (columns, form) = match parts.map(named) {
            [Some(year), Some(month), Some(day), _] => {
                (vec![year, month, day], DateForm::YearMonthDay)
            }
            [year, _, _, Some(day)] | [year @ Some(_), None, Some(day), _] => {
                (year.into_iter().chain([day]).collect(), DateForm::Ordinal)
            }
            _ => return None,
        };
        Some(DateColumns { columns, form })
    }

    fn are_dates(&self, dates: &DateColumns) -> bool {
        let exists = |row: &&Vec<&[u8]>| {
            dates.read(row).is_some_and(|date| {
                !date.has_year()
                    || [Order::DayMonthYear, Order::MonthDayYear]
                        .iter()
                        .any(|own| midnight(date, *own).is_some())
            })
        };
        self.rows.first().is_some_and(|first| exists(&first))
            && self.rows.iter().filter(exists).count() * 10 >= self.rows.len() * 9
    }

    /// Whether these are named as dates, or change only as the time goes through midnight. A label
    /// such as `1/2` does neither.
    fn turn_with(&self, dates: &DateColumns, index: usize) -> bool {
        let heading = &self.columns[dates.columns[0]].heading;
        let time = |row: &[&[u8]]| {
            let cell = row.get(index)?;
            Stamp::parse(cell)
                .map(|own| own.time as f64)
                .or_else(|| self.columns[index].read(cell).reading())
        };
        let is_night = |pair: &[Vec<&[u8]>]| {
            dates.read(&pair[0]) == dates.read(&pair[1]) || time(&pair[1]) <= time(&pair[0])
        };
        self.rows.first().is_some_and(|first| dates.read(first).is_some())
            && (names_time(heading) || self.rows.windows(2).all(is_night))
    }

    /// How a column of numbers holds the time of day, if it does.
    pub fn packing(&self, index: usize) -> Option<Packing> {
        let (heading, values) = (&self.columns[index].heading, self.numbers(index));
        let fits = |with_seconds| {
            let sound =
                values.iter().filter(|value| Stamp::packed(**value, with_seconds).is_some());
            !values.is_empty() && sound.count() * 50 >= values.len() * 49
        };
        let told = match (self.options.time_format.as_deref(), calendar_part(heading)) {
            (Some("%H%M"), _) => Some(false),
            (Some("%H%M%S"), _) => Some(true),
            _ if self.options.time_unit.is_some() => return None,
            (_, Some(CalendarPart::HourAndMinute)) => Some(false),
            (_, Some(CalendarPart::HourMinuteAndSecond)) => Some(true),
            _ => None,
        };
        if let Some(with_seconds) = told {
            return fits(with_seconds).then_some(Packing { with_seconds, is_a_guess: false });
        }
        // Loggers that count the days of the year head such a column `Hour`.
        let is_hour = calendar_part(heading) == Some(CalendarPart::Hour);
        let with_seconds = [false, true]
            .into_iter()
            .find(|own| fits(*own))
            .filter(|_| is_hour || time_unit(heading).is_none())?;
        let is_large = values.iter().any(|value| *value >= 100.0);
        let has_days =
            self.calendar().is_some_and(|own| self.are_dates(&own)) && (is_large || !is_hour);
        let is_likely =
            has_days || (is_large && (self.dates_near(index).is_some() || skips_forty(&values)));
        is_likely.then_some(Packing { with_seconds, is_a_guess: !has_days })
    }
}

/// Whether even steps are broken by a leap of 40 more at each hundred, as from 959 to 1000.
fn skips_forty(values: &[f64]) -> bool {
    let step = typical_step(values);
    let crossings =
        values.windows(2).filter(|pair| (pair[1] / 100.0).floor() > (pair[0] / 100.0).floor());
    let leaps: Vec<_> = crossings.map(|pair| pair[1] - pair[0] - 40.0).collect();
    step < 40.0
        && !leaps.is_empty()
        && leaps.iter().filter(|leap| (*leap - step).abs() <= 1.0).count() * 2 > leaps.len()
}

/// A spreadsheet gives a date alone as that day's midnight.
pub fn is_date(stamp: &Stamp) -> bool {
    stamp.date.is_some() && stamp.time == 0
}

pub fn is_time_of_day(stamp: &Stamp) -> bool {
    stamp.date.is_none() && stamp.face != ClockFace::Stopwatch
}
