//! Tells the rows of a table from whatever else stands among them.

use std::collections::HashSet;

use crate::base::error::Error;
use crate::base::text::quoted;
use crate::log::ColumnSelection;
use crate::log::cell::dialect::{Record, field_text};
use crate::log::cell::heading::{fold, is_unit, written_unit};
use crate::log::cell::vocabulary::is_caption;
use crate::log::cell::{LogCell, trim};
use crate::log::layout::{CellKind, ColumnContent, Layout};
use crate::log::summary::Skip;
use crate::log::time::TimeColumn;

/// What makes the rest of a log unsafe to read.
#[derive(Clone, Debug)]
pub enum RowFault {
    /// A number like `1,234`, in a file that does not show its decimal mark.
    Decimal { column: usize, cell: String },
    /// A later header gives a column in use another name or unit.
    Header { column: usize, cell: String },
}

impl RowFault {
    pub fn error(&self, layout: &Layout, line: u64) -> Error {
        match self {
            Self::Decimal { column, cell } => Error::input(format!(
                "{} on line {line}, in {}, could have a decimal comma or a comma between thousands",
                quoted(cell),
                layout.columns[*column].title()
            ))
            .help_by_log_key("give `[log] decimal = \",\"` for the first, or `[log] decimal = \".\"` for the second"),
            Self::Header { column, cell } => Error::input(format!(
                "the header on line {line} has {} in the place of {}",
                quoted(cell),
                layout.columns[*column].title()
            ))
            .help("logs whose columns or units differ cannot be joined: give them as separate files"),
        }
    }
}

pub struct RowFilter<'a> {
    /// The header's names, as [`stem`] gives them.
    stems: HashSet<String>,
    layout: &'a Layout,
    numbers: &'a [usize],
    /// The columns whose meaning must not change.
    used: Vec<usize>,
    /// The first field that is the file's own, and not a terminal's stamp.
    first: usize,
    /// Whether that field is text in an ordinary row.
    opens_with_label: bool,
}

impl<'a> RowFilter<'a> {
    pub fn new(
        layout: &'a Layout,
        selection: &'a ColumnSelection,
        time: Option<&TimeColumn>,
    ) -> Self {
        let first = usize::from(layout.dialect.stamped);
        let used = selection.numbers.iter().copied().chain(time.map(|time| time.index));
        Self {
            stems: layout
                .header_fields
                .iter()
                .skip(first)
                .map(|name| stem(name))
                .filter(|stem| !stem.is_empty())
                .collect(),
            layout,
            numbers: &selection.numbers,
            used: used.filter(|index| *index >= first).collect(),
            first,
            opens_with_label: layout.columns[first].content == ColumnContent::Text,
        }
    }

    /// Whether a row that begins with `field` is surely neither a comment, a header nor a total.
    #[inline]
    pub fn opens_plainly(&self, field: &[u8]) -> bool {
        match field.first() {
            Some(b'0'..=b'9' | b'-' | b'+') => true,
            Some(b'#' | b'/' | b'%') => false,
            Some(_) => !is_caption(field, self.opens_with_label) && !self.opens_header(field),
            None => self.layout.columns[0].content != ColumnContent::Times,
        }
    }

    /// Why a record that is not blank is not a row, if it is not.
    pub fn reject(
        &self,
        record: &Record,
        fields: &[&[u8]],
        timed: bool,
    ) -> Result<Option<Skip>, RowFault> {
        let own = &fields[self.first..];
        let opening = own.iter().copied().find(|field| !field.is_empty()).unwrap_or_default();
        let timed = timed && !self.layout.dialect.stamped;
        let fits = fields.len() >= *self.layout.widths.start();
        let has_readings = self.numbers.iter().any(|&index| {
            matches!(self.cell(fields, index), LogCell::Number(_) | LogCell::Ambiguous)
        });

        if (!(timed || has_readings) || self.opens_header(own[0])) && self.repeats_header(fields)? {
            return Ok(Some(Skip::Header));
        }
        if is_comment(own[0])
            && !(self.opens_with_label
                && fits
                && has_readings
                && own[0].len() > 1
                && own[0][1] != b' ')
        {
            return Ok(Some(Skip::Comment));
        }
        if (!fits || !has_readings) && self.is_prose(fields, fits) {
            return Ok(Some(Skip::Text));
        }
        if is_caption(opening, self.opens_with_label) && !(timed && own[0].is_empty()) {
            return Ok(Some(Skip::Statistics));
        }
        if !record.has_line_end() && (!fits || self.is_cut(record, fields)) {
            return Ok(Some(Skip::Torn));
        }
        let overflows = fields
            .iter()
            .skip(*self.layout.widths.end())
            .any(|field| CellKind::of(field).is_value());
        Ok(if fits { overflows.then_some(Skip::Long) } else { Some(Skip::Short) })
    }

    fn cell(&self, fields: &[&[u8]], index: usize) -> LogCell {
        fields.get(index).map_or(LogCell::Missing, |field| self.layout.columns[index].read(field))
    }

    fn opens_header(&self, field: &[u8]) -> bool {
        let first = self.layout.header_fields.get(self.first);
        let could_be_reading = matches!(field, [] | [b'0'..=b'9' | b'-' | b'+', ..]);
        !could_be_reading && first.is_some_and(|name| name.as_bytes() == field)
    }

    /// Whether these are the names or the units again, as where two logs were joined.
    fn repeats_header(&self, fields: &[&[u8]]) -> Result<bool, RowFault> {
        let texts: Vec<_> = fields.iter().map(|field| field_text(field)).collect();
        let stems: HashSet<_> = texts.iter().map(|text| stem(text)).collect();
        let again = stems.intersection(&self.stems).count();
        let changed = |column: usize| RowFault::Header {
            column,
            cell: texts.get(column).map(|text| text.to_string()).unwrap_or_default(),
        };

        if again >= self.stems.len().div_ceil(2).max(self.stems.len().clamp(1, 2)) {
            let same = |index: &usize| {
                let before = self.layout.header_fields.get(*index).map_or("", |text| text);
                fold(before) == fold(texts.get(*index).map_or("", |text| text))
            };
            return self
                .used
                .iter()
                .find(|index| !same(index))
                .map_or(Ok(true), |index| Err(changed(*index)));
        }
        let is_units_row = self.layout.units_line > self.layout.header_line
            && fields.len() >= *self.layout.widths.start()
            && self
                .numbers
                .iter()
                .any(|index| texts.get(*index).is_some_and(|text| text != "-" && is_unit(text)))
            && !fields[self.first..]
                .iter()
                .any(|field| matches!(CellKind::of(field), CellKind::Number | CellKind::Stamp));
        if !is_units_row {
            return Ok(false);
        }
        let other_unit = |index: &&usize| {
            let unit =
                texts.get(**index).filter(|text| is_unit(text)).and_then(|text| written_unit(text));
            unit.is_some() && unit != self.layout.columns[**index].heading.unit
        };
        self.numbers.iter().find(other_unit).map_or(Ok(true), |index| Err(changed(*index)))
    }

    /// Words, with at most the time beside them; a row whose sensors all failed has marks instead.
    fn is_prose(&self, fields: &[&[u8]], fits: bool) -> bool {
        let kinds = || {
            let cells = fields.iter().zip(&self.layout.columns).skip(self.first);
            cells.map(|(field, column)| (CellKind::of(column.bare(field)), column.content))
        };
        let numbers = kinds().filter(|(kind, _)| *kind == CellKind::Number).count();
        let is_misplaced = |(kind, content): &(CellKind, ColumnContent)| {
            matches!(kind, CellKind::Text | CellKind::Labelled | CellKind::Measure)
                && (*content != ColumnContent::Text || numbers == 0)
        };
        let words = kinds().filter(is_misplaced).count();
        let timed = fits && kinds().any(|(kind, _)| kind == CellKind::Stamp);
        let marked = kinds().any(|(kind, _)| kind == CellKind::Missing);
        words > numbers && !(timed && marked)
    }

    fn is_cut(&self, record: &Record, fields: &[&[u8]]) -> bool {
        let closed = trim(record.text).ends_with(b"\"")
            && fields.last().is_some_and(|last| !last.starts_with(b"\""));
        !closed
            && fields.len() <= self.layout.width
            && fields.last().is_some_and(|last| self.layout.ending.is_cut(last))
    }
}

/// A name without its case, its spacing and anything in brackets.
fn stem(name: &str) -> String {
    fold(name.split(['(', '[']).next().unwrap_or(name).trim_start_matches(['#', '%']))
}

fn is_comment(field: &[u8]) -> bool {
    matches!(field, [b'#' | b'%', ..] | [b'/', b'/', ..])
        && (CellKind::of(field) != CellKind::Missing || field.len() <= 2)
}
