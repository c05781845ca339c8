//! A chunk of text becomes a batch of rows. This is the part of reading that runs on every core.

pub mod chunks;
mod fast_row;
mod row_filter;

use wide::f64x2;

use crate::log::cell::LogCell;
use crate::log::cell::dialect::{Record, field_text};
use crate::log::cell::stamp::Stamp;
use crate::log::layout::{BlockSetting, Layout};
use crate::log::magnitudes::Magnitudes;
use crate::log::summary::{LineTally, Skip, Tallies};
use crate::log::time::TimeColumn;
use crate::log::{ColumnSelection, NOT_READ, Timing};
use fast_row::FastRow;
use row_filter::{RowFault, RowFilter};

/// The ways of saving time, which must never change what is read.
#[derive(Clone, Copy, Debug)]
pub struct Shortcuts {
    /// Whether a row is read by the shapes of the one before.
    pub by_shapes: bool,
    /// About the bytes in a chunk.
    pub chunk: usize,
}

impl Shortcuts {
    /// A chunk is large enough that handing it over costs nothing, and stays in a core's cache.
    pub const ALL: Self = Self { by_shapes: true, chunk: 256 * 1024 };
}

/// The rows of one chunk. Its lines are counted from 0.
#[derive(Default)]
pub struct ParsedRows {
    pub rows: Vec<RowHead>,
    /// Row after row, in the order of the selection; and likewise the texts.
    pub numbers: Vec<f64>,
    pub text: String,
    /// Where each text starts, and where the last one ends.
    pub text_bounds: Vec<usize>,
    pub lines: u64,
    /// What the headers of LabVIEW's blocks set, each with the row that it stands before.
    pub settings: Vec<(usize, BlockSetting)>,
    pub skipped: Tallies<Skip>,
    /// By place in the selection.
    pub unreadable: Tallies<usize>,
    pub missing: Vec<u64>,
    pub magnitudes: Vec<Magnitudes>,
    /// What stopped the parser on the line after the last one counted.
    pub fault: Option<RowFault>,
}

pub struct RowHead {
    pub line: u64,
    pub stamp: Option<Stamp>,
}

pub struct ChunkParser<'a> {
    layout: &'a Layout,
    selection: &'a ColumnSelection,
    time: Option<&'a TimeColumn>,
    filter: RowFilter<'a>,
}

impl<'a> ChunkParser<'a> {
    pub fn new(
        layout: &'a Layout,
        selection: &'a ColumnSelection,
        time: Option<&'a TimeColumn>,
    ) -> Self {
        let filter = RowFilter::new(layout, selection, time);
        Self { layout, selection, time, filter }
    }

    pub fn parse(&self, chunk: &[u8], shortcuts: Shortcuts, batch: &mut ParsedRows) {
        batch.clear();
        let (read, width) = (self.selection.numbers.len(), self.selection.width());
        let mut fast =
            FastRow::new(self.layout, self.selection, self.time).filter(|_| shortcuts.by_shapes);
        let mut fields = Vec::new();
        let mut rest = chunk;
        while !rest.is_empty() {
            if let Some(fast) = &mut fast
                && (rest[0].is_ascii_digit() || self.filter.opens_plainly(fast.opening(rest)))
                && let Some(after) = fast.row(rest, &mut batch.next_numbers(width)[..=read])
            {
                self.push(batch, fast.stamp, &fast.fields);
                batch.lines += 1;
                rest = after;
                continue;
            }
            let record = self.layout.dialect.record(rest);
            self.layout.dialect.split(record.text, &mut fields);
            if let Err(fault) = self.any_record(&record, &fields, batch) {
                batch.fault = Some(fault);
                break;
            }
            batch.lines += record.lines;
            rest = &rest[record.length..];
        }
        batch.numbers.truncate(batch.rows.len() * width);
    }

    fn any_record(
        &self,
        record: &Record,
        fields: &[&[u8]],
        batch: &mut ParsedRows,
    ) -> Result<(), RowFault> {
        if fields
            .iter()
            .skip(usize::from(self.layout.dialect.stamped))
            .all(|field| field.is_empty())
        {
            return Ok(());
        }
        if let Some(setting) = self.layout.block.and_then(|_| BlockSetting::read(fields)) {
            batch.settings.push((batch.rows.len(), setting));
        }
        let stamp = self.time.and_then(|time| time.read(&self.layout.columns, fields));
        let untimed =
            self.time.is_some() && stamp.is_none() && self.selection.timing == Timing::Required;
        let here = LineTally::one(batch.lines);
        let is_empty = || {
            let cell = |&column: &usize| {
                fields.get(column).map(|field| self.layout.columns[column].read(field))
            };
            let mut cells = self.selection.numbers.iter().filter_map(cell);
            self.selection.needs_a_number
                && cells.all(|cell| matches!(cell, LogCell::Missing | LogCell::Text))
        };
        if let Some(skip) = self
            .filter
            .reject(record, fields, stamp.is_some())?
            .or(untimed.then_some(Skip::Time))
            .or_else(|| is_empty().then_some(Skip::Empty))
        {
            batch.skipped.add(skip, here);
            return Ok(());
        }
        for (slot, &column) in self.selection.numbers.iter().enumerate() {
            let field = fields.get(column).copied().unwrap_or_default();
            let number = match self.layout.columns[column].read(field) {
                LogCell::Number(value) => value,
                LogCell::Missing if field.is_empty() && self.layout.sparse => NOT_READ,
                LogCell::Missing => f64::NAN,
                LogCell::Ambiguous => {
                    return Err(RowFault::Decimal { column, cell: field_text(field).into_owned() });
                }
                LogCell::Text => {
                    batch.unreadable.add(slot, here);
                    f64::NAN
                }
            };
            batch.next_numbers(self.selection.width())[slot] = number;
        }
        self.push(batch, stamp, fields);
        Ok(())
    }

    #[inline(always)]
    fn push(&self, batch: &mut ParsedRows, stamp: Option<Stamp>, fields: &[&[u8]]) {
        batch.rows.push(RowHead { line: batch.lines, stamp });
        for &column in &self.selection.texts {
            batch.text += &field_text(fields.get(column).copied().unwrap_or_default());
            batch.text_bounds.push(batch.text.len());
        }
    }
}

impl ParsedRows {
    /// Where the next row's numbers go, and one place more. They are written in place, since a copy is slow.
    #[inline(always)]
    fn next_numbers(&mut self, width: usize) -> &mut [f64] {
        let start = self.rows.len() * width;
        if self.numbers.len() <= start + width {
            self.numbers.resize(start + 64 * (width + 1), f64::NAN);
        }
        &mut self.numbers[start..=start + width]
    }

    fn clear(&mut self) {
        self.rows.clear();
        self.settings.clear();
        self.text.clear();
        self.text_bounds.clear();
        self.text_bounds.push(0);
        (self.lines, self.fault) = (0, None);
        (self.skipped, self.unreadable) = Default::default();
    }

    /// Notes the sizes of each row's numbers, runs `convert` on them, and counts those that are then missing.
    pub fn finish(&mut self, selection: &ColumnSelection, convert: impl Fn(&mut [f64])) {
        let width = selection.width();
        self.missing.clear();
        self.missing.resize(selection.numbers.len(), 0);
        self.magnitudes.clear();
        self.magnitudes.resize_with(selection.numbers.len(), Magnitudes::default);
        Magnitudes::of_rows(&mut self.magnitudes, &self.numbers, width, |row| self.rows[row].line);
        self.numbers.chunks_exact_mut(width.max(1)).for_each(convert);
        let (pairs, odd) = self.numbers.as_chunks();
        let any = pairs.iter().fold(f64x2::ZERO, |any, &pair| any | f64x2::new(pair).is_nan());
        if any.none() && !odd.iter().any(|number| number.is_nan()) {
            return;
        }
        for row in self.numbers.chunks_exact(width) {
            for (count, number) in self.missing.iter_mut().zip(row) {
                *count += u64::from(number.is_nan());
            }
        }
    }
}
