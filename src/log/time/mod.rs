//! A log's time: which column holds it, how that is written, and the seconds that it stands for.

mod blocks;
mod calendar;
mod dates;
mod days;
mod detect;
mod extent;
mod form;
mod head;
mod join;
mod minute;
mod own;
mod timeline;
mod window;

pub use blocks::BlockClock;
pub use calendar::Unplaced;
pub use days::days;
pub use extent::TimeExtent;
pub use join::JoinedStarts;
pub use minute::Minute;
pub use own::OwnTime;
pub use timeline::Timeline;
pub use window::Window;

use super::LogOptions;
use super::cell::dialect::field_text;
use super::cell::stamp::{ClockFace, DAY, HOUR, MINUTE, Nanos, SECOND, Stamp};
use super::cell::vocabulary::names_time;
use super::cell::{Decimal, LogCell};
use super::layout::{BlockHeader, ColumnContent, Layout, LogColumn, Rows};
use crate::base::error::Result;
use crate::base::text::quoted;
use dates::DateColumns;
use form::TimeForm;
use head::Head;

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
    /// Where the dates are, if they stand apart from the times.
    dates: Option<DateColumns>,
    /// How the times are written, in words.
    pub description: String,
    /// What was assumed where the file does not say, and the key that overrules it.
    pub guess: Option<String>,
    pub is_newest_first: bool,
    /// Its first cell.
    pub(super) example: String,
    /// The columns that add finer parts to it, such as milliseconds, each with its unit in seconds.
    parts: Vec<(usize, f64)>,
    form: TimeForm,
    pub(super) timeline: Timeline,
    /// Each sensor's time, if this one cannot stand for them all.
    pub(super) own_times: Vec<OwnTime>,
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
        let Some(mut found) = table.best() else {
            return Ok(layout
                .block
                .and_then(|block| block.step)
                .map_or(Self::Absent, Self::Interval));
        };
        found.own_times = table.own_times(&found);
        Ok(Self::Column(Box::new(found)))
    }

    /// The clock of LabVIEW's blocks, unless the rows have one of their own or the user's interval.
    pub(super) fn block_clock(&self, layout: &Layout) -> Option<BlockClock> {
        let is_counted = |block: &BlockHeader| match self {
            Self::Column(time) => time.timeline.is_arbitrary(),
            Self::Interval(step) => block.step == Some(*step),
            Self::Absent => false,
        };
        layout.block.filter(is_counted).map(BlockClock::new)
    }

    /// The time that a log of `size` bytes covers, going by its first rows.
    pub(super) fn extent(&self, layout: &Layout, rows: &Rows, size: Option<u64>) -> TimeExtent {
        let bytes: usize = rows.iter().flatten().map(|field| field.len() + 1).sum();
        let length = |span: f64| {
            size.map_or(seconds(DAY / 4).max(span), |size| 1.1 * span * size as f64 / bytes as f64)
        };
        let extent = match self {
            Self::Column(column) => {
                let mut own = column.clone();
                let times = rows.iter().filter_map(|row| own.place(&layout.columns, row));
                let span = times.map(f64::abs).fold(0.0, f64::max);
                own.timeline.extent(length(span))
            }
            Self::Interval(step) => TimeExtent::lasting(length(step * rows.len() as f64)),
            Self::Absent => TimeExtent::default(),
        };
        self.block_clock(layout)
            .and_then(|clock| clock.first())
            .map_or(extent, |start| extent.starting_at(start))
    }

    /// What to say of a table with no times, if a column of text is named like them.
    pub(super) fn unread(layout: &Layout, rows: &Rows) -> Option<String> {
        let is_unread = |column: &LogColumn| {
            column.content == ColumnContent::Text && names_time(&column.heading)
        };
        let index = layout.columns.iter().position(is_unread)?;
        Some(format!(
            "{} in {} is not a time that is known; give its pattern, as in \
             `[log] time_format = \"%d.%m.%Y %H:%M:%S\"`",
            quoted(field_text(rows.first()?.get(index)?)),
            layout.columns[index].title()
        ))
    }

    /// Whether this column holds the time, or a part of it.
    pub fn uses(&self, index: usize) -> bool {
        self.column().is_some_and(|time| time.uses(index))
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
        self.columns().any(|own| own == index)
    }

    /// The columns that the time is read from, the coarsest first.
    pub fn columns(&self) -> impl Iterator<Item = usize> {
        self.dates
            .iter()
            .flat_map(|dates| &dates.columns)
            .copied()
            .chain([self.index])
            .chain(self.parts.iter().map(|(index, _)| *index))
    }

    /// The seconds of each of these first rows.
    pub(super) fn of_rows(&self, layout: &Layout, rows: &Rows) -> Vec<Option<f64>> {
        let mut own = self.clone();
        rows.iter().map(|row| own.place(&layout.columns, row)).collect()
    }

    /// The seconds of the next row of the file.
    pub(super) fn place(&mut self, columns: &[LogColumn], fields: &[&[u8]]) -> Option<f64> {
        let stamp = self.read(columns, fields)?;
        self.timeline.place(&stamp).ok()
    }

    /// Readies it for a long table, in which rows share their times and each sensor may start again.
    pub(super) fn expect_any_order(&mut self) {
        self.timeline.is_two_way = true;
        if self.timeline.is_dated() {
            self.guess = None;
        }
    }

    /// Makes it the first column of a table that has no other for the time.
    pub(super) fn stand_alone(&mut self) {
        (self.index, self.dates, self.parts) = (0, None, Vec::new());
    }

    pub(super) fn read(&self, columns: &[LogColumn], fields: &[&[u8]]) -> Option<Stamp> {
        let mut stamp = self.undated(columns, fields.get(self.index)?)?;
        self.complete(&mut stamp, fields).map(|()| stamp)
    }

    /// What this column's own `cell` says.
    pub(super) fn undated(&self, columns: &[LogColumn], cell: &[u8]) -> Option<Stamp> {
        self.form.read(&columns[self.index], cell)
    }

    /// Gives `stamp` the date and the finer parts from its row, if they have columns of their own.
    #[inline(always)]
    pub(super) fn complete(&self, stamp: &mut Stamp, fields: &[&[u8]]) -> Option<()> {
        if self.parts.is_empty() && self.dates.is_none() {
            Some(())
        } else {
            self.join(stamp, fields)
        }
    }

    #[inline(never)]
    fn join(&self, stamp: &mut Stamp, fields: &[&[u8]]) -> Option<()> {
        for &(index, unit) in &self.parts {
            stamp.time = stamp.time.checked_add(part(fields.get(index)?, unit)?)?;
        }
        if let Some(dates) = &self.dates {
            (stamp.date, stamp.face) = (Some(dates.read(fields)?), ClockFace::Full);
        }
        Some(())
    }

    /// The minute of a `stamp` that was `written` so, if that will help with the next one.
    pub(super) fn minute<'a>(&self, written: &'a [u8], stamp: Stamp) -> Option<Minute<'a>> {
        matches!(self.form, TimeForm::Text).then(|| Minute::of(written, stamp.time))?
    }
}

/// A cell of a column of minutes, seconds or their fractions.
fn part(cell: &[u8], unit: f64) -> Option<Nanos> {
    let decimal = if cell.contains(&b',') { Decimal::Comma } else { Decimal::Point };
    let seconds = LogCell::parse(cell, decimal).reading()? * unit;
    (0.0..3600.0).contains(&seconds).then(|| (seconds * SECOND as f64).round() as Nanos)
}
