//! Signs that a table's head has been misread.

use super::column::{ColumnContent, LogColumn};
use super::names::cells;
use super::probe::{CellKind, Probe, split_unit};
use super::{Layout, Rows};
use crate::base::text::{clipped, quoted};
use crate::log::cell::dialect::{Separator, field_text};
use crate::log::cell::heading::Heading;
use crate::log::cell::vocabulary::{is_for_remarks, is_small_word, names_time};
use crate::log::cell::{Decimal, LogCell};

impl Layout {
    /// Notes a column of text that seems to hold readings. Those that `has_use` says are passed over.
    pub(in crate::log) fn doubt_texts(&mut self, rows: &Rows, has_use: impl Fn(usize) -> bool) {
        let doubt = |(index, column): (usize, &LogColumn)| {
            let is_free = column.content == ColumnContent::Text
                && !has_use(index)
                && !is_for_remarks(&column.heading.name);
            let cells = rows
                .iter()
                .filter_map(|row| row.get(index).copied())
                .filter(|cell| is_free && !cell.is_empty());
            let cells: Vec<_> = cells.collect();
            end_in_readings(&cells).then(|| {
                format!(
                    "{} is taken for text, but its cells end in a number, as in {}; if that is a \
                     reading, give `[log] delimiter` or `pattern`, and if it is a label, `[log] label`",
                    column.title(),
                    quoted(clipped(&field_text(cells[0]), 40))
                )
            })
        };
        self.notes.extend(self.columns.iter().enumerate().find_map(doubt));
    }
}

/// A run's label may end in a number too, but that is whole and only rises, or seldom changes.
fn end_in_readings(cells: &[&[u8]]) -> bool {
    let numbers: Vec<_> = cells.iter().filter_map(|cell| last_number(cell)).collect();
    let steps = |is_step: fn(&f64, &f64) -> bool| {
        numbers.windows(2).filter(|pair| is_step(&pair[0], &pair[1])).count()
    };
    let (rises, falls) = (steps(f64::lt), steps(f64::gt));
    let is_like_a_reading = match numbers.iter().any(|number| number.fract() != 0.0) {
        true => (rises + falls) * 10 > numbers.len(),
        false => numbers.len() >= 30 && rises.min(falls) * 10 > numbers.len(),
    };
    numbers.len() > 2 && numbers.len() * 2 > cells.len() && is_like_a_reading
}

/// The number at the end of a cell, perhaps before a unit or a bracket.
fn last_number(cell: &[u8]) -> Option<f64> {
    let end = cell.iter().rposition(u8::is_ascii_digit)? + 1;
    let is_numeric = |byte: &&u8| byte.is_ascii_digit() || b".,".contains(byte);
    let start = end - cell[..end].iter().rev().take_while(is_numeric).count();
    let closed = cell.iter().rposition(|byte| !b")]}>,;\"".contains(byte))? + 1;
    let is_last =
        closed <= end || split_unit(&cell[start..closed]).is_some() || cell[end..closed].len() <= 3;
    // The seconds of a time are no reading.
    let is_of_a_time = matches!(cell[..start], [.., b'0'..=b'9', b':']);
    let number = LogCell::parse(
        cell[start..end].strip_prefix(b",").unwrap_or(&cell[start..end]),
        Decimal::Point,
    );
    number.reading().filter(|number| is_last && !is_of_a_time && number.is_finite())
}

/// What to say if line `at`, which gave the `headings`, is not like a header.
pub fn unlike_header(probe: &Probe, at: usize, headings: &[Heading]) -> Option<String> {
    let is_reading = |(heading, kind): &(&Heading, &CellKind)| {
        kind.is_value() && !heading.text.is_empty() && !names_time(heading)
    };
    let names: Vec<_> =
        headings.iter().zip(&probe.kinds).filter(is_reading).map(|(own, _)| &own.text).collect();
    let (line, texts) = (&probe.lines[at], || headings.iter().map(|heading| &heading.text));
    let is_by_spaces = probe.dialect.separator == Separator::Spaces
        || cells(line, probe.dialect.separator).len() == 1;
    let is_unclosed = |text: &String| {
        text.matches(['(', '[', '<']).count() > text.matches([')', ']', '>']).count()
            && text.starts_with(['(', '[', '<'])
    };
    let is_value = |text: &&String| match CellKind::of(text.as_bytes()) {
        CellKind::Number => text.contains(['.', ',']),
        kind => kind == CellKind::Stamp,
    };
    let is_word = |text: &String| text.chars().all(char::is_alphabetic);
    let has_unnamed_time = probe.kinds[0] == CellKind::Stamp && !headings.iter().any(names_time);
    let has_no_unit = headings.iter().all(|heading| heading.unit.is_none());
    let why = if names.len() > 1
        && names.iter().all(|name| name == &names[0])
        && headings.iter().filter(|own| names_time(own)).count() < names.len()
    {
        format!("every reading is called {}", quoted(names[0]))
    } else if headings.first()?.text.ends_with(':') && !texts().all(|text| text.ends_with(':')) {
        "it is more like a setting".into()
    } else if texts().any(is_unclosed) {
        "it has a bracket that is not closed".into()
    } else if let Some(value) = texts().find(is_value).filter(|_| !headings.iter().any(names_time))
    {
        format!("{} is more like a value", quoted(value))
    } else if has_no_unit
        && (texts().any(|text| text.split_whitespace().count() > 10)
            || (is_by_spaces
                && headings.len() > 1
                && (texts().any(|text| is_small_word(text))
                    || (has_unnamed_time && texts().all(is_word)))))
    {
        "it is more like a sentence".into()
    } else {
        return None;
    };
    Some(format!(
        "the names are taken from line {}, which may not be a header, since {why}; give the line of \
         the names as `[log] header_row`, or 0 if there is none",
        line.number
    ))
}
