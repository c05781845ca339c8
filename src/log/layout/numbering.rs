//! A row that only numbers the columns, above or below their names.

use super::header::holds_names;
use super::probe::{CellKind, Probe, ProbedLine};
use crate::log::cell::dialect::field_text;
use crate::log::cell::heading::Heading;
use crate::log::cell::vocabulary::{names_time, row_label};
use crate::log::cell::{Decimal, LogCell};

/// Fewer numbers in turn than this, or fewer rows beside them, may be so by chance.
const FEWEST: usize = 3;

/// The index of that line, if it stands before every row of readings.
pub fn numbering(probe: &Probe) -> Option<usize> {
    let first = probe.lines.iter().position(|line| probe.is_clean_row(line))?;
    let is_numbering = |at: &usize| {
        let line = &probe.lines[*at];
        let opening = field_text(line.fields[0]);
        // Under no other names, `Time, 1, 2, 3` is the header.
        let has_caption = line.kinds[0] == CellKind::Text && number(line.fields[0]).is_none();
        let is_header = names_time(&Heading::parse(&opening)) || row_label(&opening).is_some();
        let is_under_names = *at > 0
            && holds_names(probe, at - 1)
            && probe.lines[at - 1].fields.len() >= line.fields.len()
            && !probe.lines[at - 1].fields.contains(&&b""[..]);
        (!has_caption || (is_under_names && !is_header))
            && counts_columns(probe, line)
            && stands_out(probe, *at, has_caption, is_under_names)
    };
    (first.saturating_sub(4)..=first).find(is_numbering)
}

/// `3`, `(3)` or `[3]`.
fn number(cell: &[u8]) -> Option<usize> {
    str::from_utf8(cell).ok()?.trim_matches(['(', ')', '[', ']']).parse().ok()
}

fn counts_columns(probe: &Probe, line: &ProbedLine) -> bool {
    let skipped = usize::from(number(line.fields[0]).is_none());
    let numbers: Vec<_> = line.fields[skipped..].iter().map_while(|cell| number(cell)).collect();
    numbers.len() >= FEWEST
        && skipped + numbers.len() >= probe.width_to(CellKind::is_value)
        && numbers[0] <= 1 + skipped
        && numbers.iter().zip(numbers[0]..).all(|(own, next)| *own == next)
}

/// Whether the line is unlike the rows below it, which may well begin 0, 1, 2.
fn stands_out(probe: &Probe, at: usize, has_caption: bool, is_under_names: bool) -> bool {
    let line = &probe.lines[at];
    if !probe.is_clean_row(line) {
        // With no other names, these are all that the columns have.
        return has_caption
            || is_under_names
            || holds_names(probe, at + 1)
            || line.kinds[0] == CellKind::Number;
    }
    let rows: Vec<_> = probe.lines[at + 1..].iter().filter(|row| probe.is_clean_row(row)).collect();
    let is_unlike = |(column, cell): &(usize, &&[u8])| {
        let read = |cell: &[u8]| {
            LogCell::parse(cell, Decimal::Point).reading().filter(|own| own.is_finite())
        };
        let values = rows.iter().filter_map(|row| read(row.fields.get(*column)?));
        let (low, high) =
            values.fold((f64::MAX, f64::MIN), |(low, high), x| (low.min(x), high.max(x)));
        read(cell).is_some_and(|own| own < low - (high - low) || own > high + (high - low))
    };
    let is_over_text = probe
        .kinds
        .iter()
        .zip(&line.kinds)
        .any(|pair| pair == (&CellKind::Text, &CellKind::Number));
    is_over_text
        || (rows.len() >= FEWEST
            && line.fields.iter().enumerate().filter(is_unlike).count() * 2 > probe.value_columns())
}
