//! A log's time: which column holds it, how that is written, and the seconds that it stands for.

mod days;
mod form;
mod minute;
mod timeline;
mod window;

pub use days::days;
pub use minute::Minute;
pub use timeline::{TimeExtent, Timeline, Unplaced};
pub use window::Window;

use super::LogOptions;
use super::cell::stamp::{DAY, Face, HOUR, MINUTE, Nanos, Order, SECOND, Stamp};
use super::cell::vocabulary::names_time;
use super::layout::{ColumnContent, Layout, LogColumn, Rows};
use crate::base::error::{Error, Result};
use form::{Choice, TimeForm};

#[inline]
fn seconds(time: Nanos) -> f64 {
    time as f64 / SECOND as f64
}

/// Where a log's times come from.
#[derive(Clone, Debug)]
pub enum Times {
    Column(Box<TimeColumn>),
    /// The rows are this many seconds apart.
    Interval(f64),
    Absent,
}

#[derive(Clone, Debug)]
pub struct TimeColumn {
    pub index: usize,
    /// The column of dates, if they stand apart from the times.
    pub date_index: Option<usize>,
    /// How the times are written, in words.
    pub description: String,
    /// What was assumed where the file does not say, and the key that overrules it.
    pub guess: Option<String>,
    form: TimeForm,
    pub(super) timeline: Timeline,
}

impl Times {
    pub(super) fn detect(layout: &Layout, rows: &Rows, options: &LogOptions) -> Result<Self> {
        let table = Head { columns: &layout.columns, rows, options };
        let named = options.time.iter().map(|wanted| layout.find(wanted, "`[log] time`"));
        if let [first, rest @ ..] = &named.collect::<Result<Vec<_>>>()?[..] {
            return table.named(*first, rest.first().copied()).map(Box::new).map(Self::Column);
        }
        if let Some(interval) = options.interval {
            return Ok(Self::Interval(interval));
        }
        let found = table.best().map(Box::new).map(Self::Column);
        Ok(found.or(layout.interval.map(Self::Interval)).unwrap_or(Self::Absent))
    }

    /// The time that a log of `size` bytes covers, going by its first rows.
    pub(super) fn extent(&self, layout: &Layout, rows: &Rows, size: Option<u64>) -> TimeExtent {
        let Some(column) = self.column() else {
            return TimeExtent::default();
        };
        let mut timeline = column.timeline.clone();
        let stamps = rows.iter().filter_map(|row| column.read(&layout.columns, row));
        let span = stamps.filter_map(|stamp| timeline.place(&stamp).ok()).fold(0.0, f64::max);
        let bytes: usize = rows.iter().flatten().map(|field| field.len() + 1).sum();
        timeline.extent(
            size.map_or(seconds(DAY / 4).max(span), |size| 1.1 * span * size as f64 / bytes as f64),
        )
    }

    pub fn column(&self) -> Option<&TimeColumn> {
        match self {
            Self::Column(column) => Some(column),
            Self::Interval(_) | Self::Absent => None,
        }
    }
}

impl TimeColumn {
    /// Whether the time is read from this column.
    pub fn uses(&self, index: usize) -> bool {
        index == self.index || Some(index) == self.date_index
    }

    pub(super) fn read(&self, columns: &[LogColumn], fields: &[&[u8]]) -> Option<Stamp> {
        self.dated(self.undated(columns, fields.get(self.index)?)?, fields)
    }

    /// What this column's own `cell` says.
    pub(super) fn undated(&self, columns: &[LogColumn], cell: &[u8]) -> Option<Stamp> {
        self.form.read(&columns[self.index], cell)
    }

    /// `time` with the date from its row, if dates have a column of their own.
    #[inline]
    pub(super) fn dated(&self, time: Stamp, fields: &[&[u8]]) -> Option<Stamp> {
        match self.date_index {
            Some(date) => time.on(Stamp::parse(fields.get(date)?)?),
            None => Some(time),
        }
    }

    /// The minute of a `stamp` that was `written` so, if that will help with the next one.
    pub(super) fn minute<'a>(&self, written: &'a [u8], stamp: Stamp) -> Option<Minute<'a>> {
        matches!(self.form, TimeForm::Text).then(|| Minute::of(written, stamp))?
    }
}

/// The first rows of a table, and what the user has said about their times.
struct Head<'a> {
    columns: &'a [LogColumn],
    rows: &'a Rows<'a>,
    options: &'a LogOptions,
}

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
    fn named(&self, index: usize, other: Option<usize>) -> Result<TimeColumn> {
        let times = || other.or_else(|| self.nearest(index, is_time_of_day));
        let (index, date_index) = match self.holds(index, is_date).then(times).flatten() {
            Some(times) => (times, Some(index)),
            None => (index, other.or_else(|| self.dates_for(index))),
        };
        self.candidate(index, date_index).map(|candidate| candidate.column).ok_or_else(|| {
            let example = self.cells(index).next().map(String::from_utf8_lossy).unwrap_or_default();
            Error::input(format!(
                "`{example}` in {} is not a time that is known",
                self.columns[index].title()
            ))
            .help_by_log_key("give its pattern, as in `[log] time_format = \"%d.%m.%Y %H:%M:%S\"`")
        })
    }

    /// A clock is preferred to a count, unless the count tells more rows apart.
    fn best(&self) -> Option<TimeColumn> {
        let eligible = |index: &usize| {
            let column = &self.columns[*index];
            column.content == ColumnContent::Times || names_time(&column.heading)
        };
        let mut candidates: Vec<_> = (0..self.columns.len())
            .filter(eligible)
            .filter_map(|index| self.candidate(index, self.dates_for(index)))
            .filter(|found| {
                self.columns[found.column.index].content == ColumnContent::Times
                    || found.runs_forward(self.rows.len())
            })
            .collect();
        let most = candidates.iter().map(|found| found.advances).max().unwrap_or(0);
        // A terminal's stamps come in bursts, so it is the last resort.
        let from_terminal = |found: &Candidate| self.columns[found.column.index].number.is_none();
        candidates.sort_by_key(|found| {
            (
                found.advances * 10 < most * 9,
                from_terminal(found) && most > found.advances,
                !found.has_clock,
            )
        });
        candidates.into_iter().next().map(|found| found.column).or_else(|| self.unnamed())
    }

    /// A first column with no name, whose numbers only rise.
    fn unnamed(&self) -> Option<TimeColumn> {
        self.columns.first().filter(|column| column.heading.text.is_empty())?;
        let found = self.candidate(0, None)?;
        let mut column = Some(found)
            .filter(|found| {
                found.advances > 1 && found.advances * 20 >= (self.rows.len() - 1) * 19
            })?
            .column;
        column.guess = Some(format!(
            "column 1 has no name, but it only rises, and is taken to be the time in {}; if it is \
             not, give `[log] time`, `time_unit` or `interval`",
            column.description
        ));
        Some(column)
    }

    fn dates_for(&self, index: usize) -> Option<usize> {
        self.holds(index, is_time_of_day).then(|| self.nearest(index, is_date))?
    }

    fn nearest(&self, index: usize, shape: fn(&Stamp) -> bool) -> Option<usize> {
        (0..self.columns.len())
            .filter(|other| self.holds(*other, shape))
            .min_by_key(|other| other.abs_diff(index))
    }

    fn candidate(&self, index: usize, date_index: Option<usize>) -> Option<Candidate> {
        let pattern = self.options.time_format.as_deref();
        let Choice { form, zero, description, guess } = self.choose(index, date_index);
        let timeline = Timeline::new(zero, None, &[]);
        let mut column = TimeColumn { index, date_index, description, guess, form, timeline };
        let stamps: Vec<_> =
            self.rows.iter().filter_map(|row| column.read(self.columns, row)).collect();
        column.timeline = Timeline::new(zero, pattern.and_then(form::order_of), &stamps);
        if stamps.iter().any(|stamp| stamp.date.is_some_and(|date| date.order.is_none())) {
            column.description += match column.timeline.order() {
                Some(Order::DayMonthYear) => ", day first",
                Some(Order::MonthDayYear) => ", month first",
                Some(Order::YearMonthDay) => ", year first",
                None => ", day or month first",
            };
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
        let steps = || moments.windows(2).map(|pair| pair[1] - pair[0]);
        (!moments.is_empty()).then_some(Candidate {
            has_clock: timeline.extent(0.0).time_of_day.is_some(),
            advances: steps().filter(|step| *step > 0.0).count(),
            retreats: steps().filter(|step| *step < 0.0).count(),
            column,
        })
    }

    fn choose(&self, index: usize, date_index: Option<usize>) -> Choice {
        let column = &self.columns[index];
        let pattern = self.options.time_format.as_deref();
        let read = |form: &TimeForm| -> Vec<Stamp> {
            let day = date_index.and_then(|date| self.cells(date).find_map(Stamp::parse));
            let stamps = self.cells(index).filter_map(|cell| form.read(column, cell));
            stamps.map(|stamp| day.and_then(|day| stamp.on(day)).unwrap_or(stamp)).collect()
        };
        let fits = |pattern: &&str| {
            self.cells(index).take(3).any(|cell| form::by_pattern(pattern, cell).is_some())
        };
        // A pattern for a spelling that is known anyway only has to settle the order.
        if let Some(pattern) =
            pattern.filter(|_| column.content != ColumnContent::Times).filter(fits)
        {
            let form = TimeForm::Pattern(pattern.to_owned());
            return Choice { form: form.clone(), ..Choice::for_text(column, &read(&form), None) };
        }
        if column.content == ColumnContent::Numbers {
            let values: Vec<f64> = self
                .cells(index)
                .filter_map(|cell| column.read(cell).reading())
                .filter(|value| !value.is_nan())
                .collect();
            return Choice::for_numbers(column, &values, self.options.time_unit);
        }
        Choice::for_text(column, &read(&TimeForm::Text), pattern)
    }

    fn cells(&self, index: usize) -> impl Iterator<Item = &[u8]> {
        self.rows
            .iter()
            .filter_map(move |row| row.get(index).copied())
            .filter(|cell| !cell.is_empty())
    }

    fn holds(&self, index: usize, shape: fn(&Stamp) -> bool) -> bool {
        self.columns[index].content == ColumnContent::Times
            && self.cells(index).filter_map(Stamp::parse).take(100).all(|stamp| shape(&stamp))
    }
}

impl Candidate {
    /// `Residence time` is named like a time, but does not behave like one.
    fn runs_forward(&self, rows: usize) -> bool {
        rows == 1 || self.advances >= (2 * self.retreats).max(1)
    }
}

/// Whether several rows share each stamp, and every stamp is a whole minute.
fn lack_seconds(stamps: &[Stamp]) -> bool {
    let minutes = stamps.chunk_by(|a, b| a == b).count();
    minutes > 1
        && minutes * 4 < stamps.len()
        && stamps.iter().all(|stamp| stamp.date.is_some() && stamp.time % MINUTE == 0)
}

/// A spreadsheet gives a date alone as that day's midnight.
fn is_date(stamp: &Stamp) -> bool {
    stamp.date.is_some() && stamp.time == 0
}

fn is_time_of_day(stamp: &Stamp) -> bool {
    stamp.date.is_none() && stamp.face != Face::Stopwatch
}
