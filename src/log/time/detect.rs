//! Finds the columns that hold a table's time.

use super::dates::DateColumns;
use super::form::{self, Choice, TimeForm};
use super::head::{Head, is_date, is_time_of_day};
use super::timeline::{Timeline, Zero};
use super::{TimeColumn, part};
use crate::base::error::{Error, Result};
use crate::log::cell::dialect::field_text;
use crate::log::cell::stamp::{HOUR, MINUTE, Nanos, Order, SECOND, Stamp};
use crate::log::cell::vocabulary::{CalendarPart, calendar_part, names_time, part_of_time};
use crate::log::layout::ColumnContent;

/// A column that could be the time.
struct Candidate {
    column: TimeColumn,
    has_clock: bool,
    /// How many of the first rows are later than the row before.
    advances: usize,
    retreats: usize,
}

impl Head<'_> {
    /// The column that the user named, with its other half whether or not that was named too.
    pub fn named(&self, index: usize, other: Option<usize>) -> Result<TimeColumn> {
        let times = || other.or_else(|| self.nearest(index, is_time_of_day));
        let is_dates = self.holds(index, is_date)
            || other.is_some_and(|other| {
                self.dates_for(other).is_some_and(|own| own.columns.contains(&index))
            });
        let (index, dates) = match is_dates.then(times).flatten() {
            Some(times) if self.holds(index, is_date) => (times, Some(DateColumns::text([index]))),
            Some(times) => (times, self.dates_for(times)),
            None => {
                let found = self.dates_for(index);
                let is_found =
                    |other: &usize| found.as_ref().is_some_and(|own| own.columns.contains(other));
                (
                    index,
                    other
                        .filter(|other| !is_found(other))
                        .map(|other| DateColumns::text([other]))
                        .or(found),
                )
            }
        };
        self.candidate(index, dates).map(|candidate| candidate.column).ok_or_else(|| {
            let example = self.cells(index).next().map(String::from_utf8_lossy).unwrap_or_default();
            Error::input(format!(
                "`{example}` in {} is not a time that is known",
                self.columns[index].title()
            ))
            .help_by_log_key("give its pattern, as in `[log] time_format = \"%d.%m.%Y %H:%M:%S\"`")
        })
    }

    /// A clock is preferred to a count, unless the count tells more rows apart.
    pub fn best(&self) -> Option<TimeColumn> {
        let eligible = |index: &usize| {
            let column = &self.columns[*index];
            column.content == ColumnContent::Times
                || names_time(&column.heading)
                || calendar_part(&column.heading) == Some(CalendarPart::Hour)
                    && self.dates_for(*index).is_some()
        };
        let mut candidates: Vec<_> = (0..self.columns.len())
            .filter(eligible)
            .filter_map(|index| self.candidate(index, self.dates_for(index)))
            .filter(|found| {
                self.columns[found.column.index].content == ColumnContent::Times
                    || found.runs_forward(self.rows.len())
            })
            .collect();
        let parts: Vec<_> =
            candidates.iter().flat_map(|found| found.column.parts.clone()).collect();
        candidates.retain(|found| parts.iter().all(|(part, _)| *part != found.column.index));
        let most = candidates.iter().map(|found| found.advances).max().unwrap_or(0);
        // A terminal's stamps come in bursts, so it is the last resort.
        let from_terminal = |found: &Candidate| self.columns[found.column.index].number.is_none();
        candidates.sort_by_key(|found| {
            (
                found.advances * 10 < most * 9,
                from_terminal(found) && most > found.advances,
                found.column.is_newest_first,
                !found.has_clock,
            )
        });
        let best = candidates.into_iter().next().map(|found| found.column);
        best.or_else(|| self.unnamed()).or_else(|| self.by_turns())
    }

    /// A first column with no name, whose numbers only rise.
    fn unnamed(&self) -> Option<TimeColumn> {
        self.columns.first().filter(|column| column.heading.text.is_empty())?;
        let found = self.candidate(0, None)?;
        let mut column = Some(found)
            .filter(|found| {
                !found.column.is_newest_first
                    && found.advances > 1
                    && found.advances * 20 >= (self.rows.len() - 1) * 19
            })?
            .column;
        column.guess = Some(format!(
            "column 1 has no name, but it only rises, and is taken to be the time in {}; if it is \
             not, give `[log] time`, `time_unit` or `interval`",
            column.description
        ));
        Some(column)
    }

    /// The first of the times that stand beside each sensor, though no heading says so.
    fn by_turns(&self) -> Option<TimeColumn> {
        let mut column = self.time_in(*self.times_by_turns()?.first()?)?;
        column.guess = Some(format!(
            "every other column rises evenly, so {} is taken to be the time in {}; if it is not, \
             give `[log] time`, `time_unit` or `interval`",
            self.columns[column.index].title(),
            column.description
        ));
        Some(column)
    }

    /// A column as the time, with any dates that go with it.
    pub fn time_in(&self, index: usize) -> Option<TimeColumn> {
        self.candidate(index, self.dates_for(index)).map(|found| found.column)
    }

    fn candidate(&self, index: usize, dates: Option<DateColumns>) -> Option<Candidate> {
        let pattern = self.options.time_format.as_deref();
        let Choice { form, mut zero, mut description, guess } = self.choose(index, dates.as_ref());
        let parts = self.parts_after(index, dates.as_ref(), &form);
        if dates.is_some() {
            (zero, description) = (Zero::Dated, "date and time".into());
        } else if parts.first().is_some_and(|(_, unit)| *unit == 60.0) {
            zero = Zero::Midnight;
        }
        let mut column = TimeColumn {
            index,
            dates,
            description,
            guess,
            is_newest_first: false,
            example: self
                .cells(index)
                .next()
                .map(|cell| field_text(cell).into_owned())
                .unwrap_or_default(),
            parts,
            form,
            own_times: Vec::new(),
            timeline: Timeline::new(zero, None, &[], false),
        };
        let stamps: Vec<_> =
            self.rows.iter().filter_map(|row| column.read(self.columns, row)).collect();
        let order = pattern.and_then(form::order_of);
        // A short table may be of points, in which a stopwatch's time happens to fall.
        let is_a_recording = stamps.len() >= 30 || !matches!(zero, Zero::Arbitrary | Zero::Hour);
        column.is_newest_first =
            is_a_recording && runs_backward(Timeline::new(zero, order, &stamps, true), &stamps);
        column.timeline = Timeline::new(zero, order, &stamps, column.is_newest_first);
        if stamps.iter().any(|stamp| stamp.date.is_some_and(|date| date.order.is_none())) {
            column.description += match column.timeline.order() {
                Some(Order::DayMonthYear) => ", day first",
                Some(Order::MonthDayYear) => ", month first",
                Some(Order::YearMonthDay) => ", year first",
                None => ", in an order that is not settled",
            };
        }
        if column.is_newest_first {
            column.description += ", newest row first";
        }
        if lack_seconds(&stamps) {
            column.guess = Some(format!(
                "the times in {} have lost their seconds, as they do when a spreadsheet saves a CSV; \
                 if the rows are evenly spaced, give `[log] interval`",
                self.columns[index].title()
            ));
        }
        let mut timeline = column.timeline.clone();
        let moments: Vec<_> =
            stamps.iter().filter_map(|stamp| timeline.place(stamp).ok()).collect();
        let sense = if column.is_newest_first { -1.0 } else { 1.0 };
        let steps = || moments.windows(2).map(|pair| sense * (pair[1] - pair[0]));
        (!moments.is_empty()).then_some(Candidate {
            has_clock: timeline.extent(0.0).time_of_day.is_some(),
            advances: steps().filter(|step| *step > 0.0).count(),
            retreats: steps().filter(|step| *step < 0.0).count(),
            column,
        })
    }

    /// The columns after a time that each count within one unit of the column before.
    fn parts_after(
        &self,
        index: usize,
        dates: Option<&DateColumns>,
        form: &TimeForm,
    ) -> Vec<(usize, f64)> {
        let mut whole = match form {
            TimeForm::Count(count) if count.unit == 3600.0 => HOUR,
            TimeForm::Packed { with_seconds: false } => MINUTE,
            _ => SECOND,
        };
        let mut stamps = self.cells(index).filter_map(|cell| form.read(&self.columns[index], cell));
        if stamps.any(|stamp| stamp.time % whole != 0) {
            return Vec::new();
        }
        let next = |index: usize| {
            let unit = part_of_time(&self.columns[index].heading)?;
            let values =
                self.cells(index).map(|cell| part(cell, unit)).collect::<Option<Vec<_>>>()?;
            // A count of milliseconds since the start only rises.
            let turns_over = whole > SECOND || !values.is_sorted_by(|a, b| a < b);
            let fits =
                !values.is_empty() && turns_over && values.iter().all(|value| *value < whole);
            whole = (unit * SECOND as f64) as Nanos;
            fits.then_some((index, unit))
        };
        let last =
            dates.iter().flat_map(|dates| &dates.columns).fold(index, |last, own| last.max(*own));
        (last + 1..self.columns.len()).map_while(next).collect()
    }

    fn choose(&self, index: usize, dates: Option<&DateColumns>) -> Choice {
        let column = &self.columns[index];
        let pattern = self.options.time_format.as_deref();
        let read = |form: &TimeForm| -> Vec<Stamp> {
            let date = dates.and_then(|dates| self.rows.iter().find_map(|row| dates.read(row)));
            let stamps = self.cells(index).filter_map(|cell| form.read(column, cell));
            stamps.map(|stamp| Stamp { date: date.or(stamp.date), ..stamp }).collect()
        };
        let fits = |pattern: &&str| {
            self.cells(index).take(3).any(|cell| form::by_pattern(pattern, cell).is_some())
        };
        if let Some(packing) = self.packing(index) {
            return Choice::for_packed(column, packing.with_seconds, packing.is_a_guess);
        }
        // A pattern for a spelling that is known anyway only has to settle the order.
        if let Some(pattern) =
            pattern.filter(|_| column.content != ColumnContent::Times).filter(fits)
        {
            let form = TimeForm::Pattern(pattern.to_owned());
            return Choice { form: form.clone(), ..Choice::for_text(column, &read(&form), None) };
        }
        if column.content == ColumnContent::Numbers {
            let is_hour =
                dates.is_some() && calendar_part(&column.heading) == Some(CalendarPart::Hour);
            let unit = self.options.time_unit.or(is_hour.then_some(3600.0));
            return Choice::for_numbers(column, &self.numbers(index), unit);
        }
        Choice::for_text(column, &read(&TimeForm::Text), pattern)
    }
}

impl Candidate {
    /// `Residence time` is named like a time, but does not behave like one.
    fn runs_forward(&self, rows: usize) -> bool {
        rows == 1 || self.advances >= (2 * self.retreats).max(1)
    }
}

/// Whether nearly every step in time is a step back.
fn runs_backward(mut timeline: Timeline, stamps: &[Stamp]) -> bool {
    let moments: Vec<_> = stamps.iter().filter_map(|stamp| timeline.place(stamp).ok()).collect();
    let back = moments.windows(2).filter(|pair| pair[1] < pair[0]).count();
    let forward = moments.windows(2).filter(|pair| pair[1] > pair[0]).count();
    back >= 2 && back >= 9 * forward
}

/// Whether several rows share each stamp, and every stamp is a whole minute.
fn lack_seconds(stamps: &[Stamp]) -> bool {
    let minutes = stamps.chunk_by(|a, b| a == b).count();
    minutes > 1
        && minutes * 4 < stamps.len()
        && stamps.iter().all(|stamp| stamp.date.is_some() && stamp.time % MINUTE == 0)
}
