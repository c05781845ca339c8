//! Logs whose rows must be put in order of time, or merged by it, before they can be read.
//!
//! A long table's sensors, several loggers' files, and a log whose newest row is first all become
//! *series* of records. Records of different series that have the same time make one row.

mod join;
mod long;
mod own_times;
mod spool;

use jiff::SignedDuration;
use jiff::civil::DateTime;

use super::rows::{Row, Walk};
use super::summary::{LineTally, Skip, Tallies};
use super::{ColumnSelection, Log, LogBody, LogSummary, NOT_READ, Times, Timing, limits};
use crate::base::error::Result;
use spool::{Rank, Spool};

#[derive(Default)]
pub struct SortedRows {
    spool: Spool,
    series: Vec<SeriesColumns>,
    /// The earliest and the latest record, in microseconds.
    span: Option<(i64, i64)>,
    /// What the clock read at zero of those.
    origin: Option<DateTime>,
    pub(super) skipped: Tallies<Skip>,
    /// By column.
    unreadable: Vec<(usize, LineTally)>,
    /// What stands for the cells of the first column, if no series has them.
    time_example: Option<String>,
}

/// The columns of the layout that a series' records fill.
#[derive(Clone, Debug, Default)]
struct SeriesColumns {
    numbers: Vec<usize>,
    texts: Vec<usize>,
}

impl Log {
    /// The same log, ready to give the `selection` in order of time.
    pub(super) fn in_order(mut self, selection: &ColumnSelection) -> Result<Self> {
        let is_newest_first =
            matches!(&self.times, Ok(Times::Column(time)) if time.is_newest_first);
        let own_times =
            self.times.iter().filter_map(Times::column).flat_map(|time| time.own_times.clone());
        let own_times: Vec<_> =
            own_times.filter(|_| selection.timing == Timing::Required).collect();
        match &mut self.body {
            LogBody::Text(_) if !own_times.is_empty() => self.by_own_times(own_times, selection),
            LogBody::Joined(parts) => {
                let parts = std::mem::take(parts);
                self.merged(parts, selection)
            }
            LogBody::Text(_) if is_newest_first && selection.timing == Timing::Required => {
                self.reversed(selection)
            }
            _ => Ok(self),
        }
    }

    fn reversed(mut self, selection: &ColumnSelection) -> Result<Self> {
        limits::check_rearranged(self.size).map_err(|error| error.in_file(&self.name))?;
        let mut rows = SortedRows::default();
        rows.series.push(SeriesColumns {
            numbers: selection.numbers.clone(),
            texts: selection.texts.clone(),
        });
        let summary = self.read_as_written(selection, &mut |row| {
            rows.origin = row.origin;
            rows.push(0, microseconds(row.time), -(row.line as i64), &row, 0..selection.texts.len())
        })?;
        rows.keep_counts(&summary, &selection.numbers);
        Ok(self.with_rows(rows, summary.assumptions))
    }

    /// Reads the text to its end, and leaves this log with no rows.
    fn read_as_written(
        &mut self,
        selection: &ColumnSelection,
        take: &mut dyn FnMut(Row) -> Result<()>,
    ) -> Result<LogSummary> {
        let body = std::mem::replace(&mut self.body, LogBody::Joined(Vec::new()));
        let walk = Walk::new(&self.name, &self.layout, selection, self.times()?);
        match body {
            LogBody::Text(text) => walk.read(text, |_| {}, |_| {}, take),
            LogBody::Sorted(rows) => rows.read(walk, |_| {}, take),
            LogBody::Joined(_) => walk.finish(),
        }
    }

    /// This log with `rows` in place of its own. `notes` are all that was assumed in reading them.
    fn with_rows(mut self, rows: SortedRows, notes: Vec<String>) -> Self {
        let (first, last) = rows.span.unwrap_or_default();
        self.extent = self.extent.moved(first.saturating_mul(1000), seconds(last - first));
        (self.layout.notes, self.layout.skipped) = (notes, Tallies::default());
        if let Ok(Times::Column(time)) = &mut self.times {
            time.guess = None;
        }
        Self { body: LogBody::Sorted(rows), ..self }
    }
}

/// No two times of one log are further apart than a quarter of what these can count.
fn microseconds(seconds: f64) -> i64 {
    ((seconds * 1e6).round() as i64).clamp(i64::MIN / 8, i64::MAX / 8)
}

fn seconds(microseconds: i64) -> f64 {
    microseconds as f64 / 1e6
}

impl SortedRows {
    /// Adds a row's numbers, and those of its `texts`, to a series.
    #[inline]
    fn push(
        &mut self,
        series: usize,
        microseconds: i64,
        line: i64,
        row: &Row,
        texts: impl Iterator<Item = usize>,
    ) -> Result<()> {
        let (first, last) = self.span.unwrap_or((microseconds, microseconds));
        self.span = Some((first.min(microseconds), last.max(microseconds)));
        self.spool.push(series, Rank { microseconds, line }, |body| {
            row.numbers.iter().for_each(|number| body.extend_from_slice(&number.to_le_bytes()));
            for text in texts.map(|index| row.text(index)) {
                body.extend_from_slice(text.as_bytes());
                body.push(END_OF_TEXT);
            }
        })
    }

    /// Keeps what a read of these `columns` left out.
    fn keep_counts(&mut self, summary: &LogSummary, columns: &[usize]) {
        self.skipped.absorb(&summary.skipped, 0);
        let counts = columns.iter().zip(&summary.gaps);
        self.unreadable
            .extend(counts.filter_map(|(column, gaps)| Some((*column, gaps.unreadable?))));
    }

    /// Gives the rows in order, as [`Log::read`] does.
    pub(super) fn read(
        self,
        mut walk: Walk,
        convert: impl Fn(&mut [f64]),
        mut take: impl FnMut(Row) -> Result<()>,
    ) -> Result<LogSummary> {
        let selection = walk.selection;
        let slots: Vec<_> =
            self.series.iter().map(|series| SeriesSlots::of(series, selection)).collect();
        let first = self.span.unwrap_or_default().0;
        let origin =
            self.origin.and_then(|zero| zero.checked_add(SignedDuration::from_micros(first)).ok());
        let mut row = MergedRow::new(selection, slots.len());
        let example = self.time_example.zip(selection.texts.iter().position(|column| *column == 0));
        let mut give = |row: &mut MergedRow| -> Result<()> {
            let Some(rank) = row.rank else { return Ok(()) };
            if let Some((example, slot)) = &example {
                row.texts[*slot].clone_from(example);
            }
            for (all, number) in walk.magnitudes.iter_mut().zip(&row.numbers) {
                all.extend([*number].into_iter(), |_| rank.line.unsigned_abs());
            }
            row.finish(&convert);
            walk.rows += 1;
            for (missing, number) in walk.missing.iter_mut().zip(&row.numbers) {
                *missing += u64::from(number.is_nan());
            }
            take(Row {
                line: rank.line.unsigned_abs(),
                time: seconds(rank.microseconds - first),
                origin,
                numbers: &row.numbers,
                text: &row.text,
                text_bounds: &row.text_bounds,
            })?;
            row.clear();
            Ok(())
        };
        self.spool.drain(
            walk.name,
            |series| !slots[series].numbers.is_empty() || !slots[series].texts.is_empty(),
            |series, rank, body| {
                if row.rank.is_some_and(|own| own.microseconds != rank.microseconds)
                    || row.has[series]
                {
                    give(&mut row)?;
                }
                row.add(series, &slots[series], rank, body);
                Ok(())
            },
        )?;
        give(&mut row)?;
        walk.skipped.absorb(&self.skipped, 0);
        for (slot, column) in selection.numbers.iter().enumerate() {
            if let Some((_, tally)) = self.unreadable.iter().find(|(own, _)| own == column) {
                walk.unreadable.add(slot, *tally);
            }
        }
        walk.finish()
    }
}

/// No UTF-8 has this byte.
const END_OF_TEXT: u8 = 0xFF;

/// Where a series' values go in a row: pairs of a place in its records and one in the selection.
struct SeriesSlots {
    numbers: Vec<(usize, usize)>,
    texts: Vec<(usize, usize)>,
    /// The numbers in each of its records.
    width: usize,
}

impl SeriesSlots {
    fn of(series: &SeriesColumns, selection: &ColumnSelection) -> Self {
        let pairs = |own: &[usize], wanted: &[usize]| {
            let pair = |(slot, column)| Some((own.iter().position(|own| own == column)?, slot));
            wanted.iter().enumerate().filter_map(pair).collect()
        };
        Self {
            numbers: pairs(&series.numbers, &selection.numbers),
            texts: pairs(&series.texts, &selection.texts),
            width: series.numbers.len(),
        }
    }
}

/// The row that is being put together.
struct MergedRow {
    /// That of its first record.
    rank: Option<Rank>,
    /// By series.
    has: Vec<bool>,
    numbers: Vec<f64>,
    texts: Vec<String>,
    /// The texts as a [`Row`] has them.
    text: String,
    text_bounds: Vec<usize>,
}

impl MergedRow {
    fn new(selection: &ColumnSelection, series: usize) -> Self {
        Self {
            rank: None,
            has: vec![false; series],
            numbers: vec![NOT_READ; selection.width()],
            texts: vec![String::new(); selection.texts.len()],
            text: String::new(),
            text_bounds: vec![0],
        }
    }

    #[inline]
    fn add(&mut self, series: usize, slots: &SeriesSlots, rank: Rank, body: &[u8]) {
        self.rank.get_or_insert(rank);
        self.has[series] = true;
        let (numbers, texts) = body.split_at(8 * slots.width);
        for &(own, slot) in &slots.numbers {
            self.numbers[slot] = f64::from_le_bytes(numbers.as_chunks().0[own]);
        }
        for &(own, slot) in &slots.texts {
            let text = texts.split(|byte| *byte == END_OF_TEXT).nth(own).unwrap_or_default();
            self.texts[slot].replace_range(.., &String::from_utf8_lossy(text));
        }
    }

    fn finish(&mut self, convert: impl Fn(&mut [f64])) {
        convert(&mut self.numbers);
        for text in &self.texts {
            self.text += text;
            self.text_bounds.push(self.text.len());
        }
    }

    fn clear(&mut self) {
        self.rank = None;
        self.has.fill(false);
        self.numbers.fill(NOT_READ);
        self.texts.iter_mut().for_each(String::clear);
        self.text.clear();
        self.text_bounds.truncate(1);
    }
}
