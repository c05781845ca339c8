//! Matches the names on a line to the fields of the rows below it.

use super::clock_fields::ClockFields;
use super::probe::{CellKind, Probe, ProbedLine};
use crate::base::error::{Error, Result};
use crate::log::cell::dialect::{Dialect, Separator, field_text};
use crate::log::cell::heading::{Heading, is_unit};
use crate::log::cell::vocabulary::{calendar_part, is_for_remarks, names_counter, names_time};
use crate::log::cell::{Decimal, LogCell};

/// A line's cells as text, without the `#` that makes a header a comment.
pub fn cells(line: &ProbedLine, separator: Separator) -> Vec<String> {
    let text = match line.text {
        [b'#' | b'%', rest @ ..] | [b'/', b'/', rest @ ..]
            if rest.first().is_some_and(|next| *next == b' ' || next.is_ascii_alphabetic()) =>
        {
            rest
        }
        text => text,
    };
    let fields = Dialect { separator, stamped: false }.fields(text);
    fields.into_iter().map(|field| field_text(field).replace(['\r', '\n'], " ")).collect()
}

pub fn filled(names: &[String]) -> usize {
    names.iter().filter(|name| !name.is_empty()).count()
}

/// The number of names, not counting empty ones at the end.
fn extent(names: &[String]) -> usize {
    names.iter().rposition(|name| !name.is_empty()).map_or(0, |last| last + 1)
}

/// The names, if there is one for each field of a row.
pub fn fitted(probe: &Probe, names: Vec<String>) -> Option<Vec<String>> {
    let width = probe.width();
    if filled(&names) < width.min(2) || filled(&names) * 2 < probe.value_columns() {
        return None;
    }
    let names = realigned(probe, &names).unwrap_or(names);
    let roughly = probe.dialect.separator != Separator::Spaces
        && names.len() >= probe.width_to(CellKind::is_value)
        && extent(&names) <= width + (width / 4).max(1);
    match exactly_fitted(probe, names.clone()) {
        Some(exact) if !roughly || names.len() < width => Some(exact),
        _ => roughly.then_some(names),
    }
}

fn exactly_fitted(probe: &Probe, mut names: Vec<String>) -> Option<Vec<String>> {
    let width = probe.width_to(|kind| kind != CellKind::Empty);
    // One name or two may head a date and a time that the separator has split.
    let is_time = |name: &String| names_time(&Heading::parse(name));
    if let Some(ClockFields { fields, .. }) = &probe.clock
        && let Some(surplus) =
            width.checked_sub(extent(&names)).filter(|own| (1..fields.len()).contains(own))
        && let Some(own) = names.get(fields.start..fields.end - surplus)
        && (fields.len() == 2 || own.iter().all(is_time))
        && !names.get(fields.end - surplus).is_some_and(is_time)
    {
        names.splice(fields.start + 1..fields.start + 1, vec![String::new(); surplus]);
    }
    (extent(&names) == width).then_some(names)
}

/// The names in a header that does not use the rows' separator.
pub fn split_otherwise(probe: &Probe, line: &ProbedLine) -> Option<Vec<String>> {
    let by = |byte| cells(line, Separator::Byte(byte));
    let whole = by(b'\n').concat();
    let aligned = whole.split('\t').flat_map(|part| part.split("  ")).map(str::trim);
    let aligned = aligned.filter(|name| !name.is_empty()).map(String::from).collect();
    [by(b'\t'), by(b';'), by(b','), aligned, cells(line, Separator::Spaces)]
        .into_iter()
        .find_map(|names| exactly_fitted(probe, names))
}

/// What to do with too few names, or far too many. A wrong guess would swap channels.
pub fn misfitted(
    probe: &Probe,
    mut names: Vec<String>,
    line: u64,
    first: usize,
) -> Result<(Vec<String>, Option<String>)> {
    let (named, width) = (extent(&names), probe.width_to(|kind| kind != CellKind::Empty));
    let fault = format!("line {line} has {named} names, but the rows have {width} fields");
    let rows: Vec<_> =
        probe.lines[first..].iter().filter(|line| probe.is_clean_row(line)).collect();
    let opening = Heading::parse(names.first().map_or("", |name| name));
    let anchored =
        names_time(&opening) || names_counter(&opening) || calendar_part(&opening).is_some();
    if named + usize::from(!anchored) < width && could_be_decimal_commas(probe, &rows) {
        return Err(Error::input(fault).help(
            "if commas both separate the fields and mark the decimals, the numbers cannot be told \
             apart: save the file with semicolons or tabs; otherwise give every column a name",
        ));
    }
    // R numbers its rows in a first field that it gives no name.
    let doubtful = names_time(&opening) && named + 1 == width && rises(probe, &rows, 1);
    let remedy = if anchored && !doubtful && probe.dialect.separator != Separator::Spaces {
        "the names are taken to start at the first field"
    } else if !anchored && named + 1 == width && rises(probe, &rows, 0) {
        names.insert(0, String::new());
        "the first field, which only rises, is taken to be the one without a name"
    } else {
        names.clear();
        "the columns can be chosen only by number"
    };
    Ok((names, Some(format!("{fault}: {remedy}"))))
}

fn could_be_decimal_commas(probe: &Probe, rows: &[&ProbedLine]) -> bool {
    let mut cells = rows.iter().flat_map(|row| row.fields.iter().zip(&row.kinds));
    probe.dialect.separator == Separator::Byte(b',')
        && cells.all(|(cell, kind)| *kind != CellKind::Number || !cell.contains(&b'.'))
}

/// Whether a field holds times, or numbers that only rise.
fn rises(probe: &Probe, rows: &[&ProbedLine], field: usize) -> bool {
    let by = |decimal| {
        let values =
            rows.iter().map(|row| LogCell::parse(row.fields.get(field)?, decimal).reading());
        values.is_sorted_by(|a, b| a < b)
    };
    probe.kinds.get(field) == Some(&CellKind::Stamp)
        || (rows.len() > 2 && (by(Decimal::Point) || by(Decimal::Comma)))
}

/// Where extra tabs line columns up for the eye, the names go to the filled columns in order.
fn realigned(probe: &Probe, names: &[String]) -> Option<Vec<String>> {
    let filled_columns =
        || probe.kinds.iter().enumerate().filter(|(_, kind)| **kind != CellKind::Empty);
    let nameless = filled_columns().any(|(index, _)| names.get(index).is_none_or(String::is_empty));
    let aligned_by_tabs =
        probe.dialect.separator == Separator::Byte(b'\t') && !names.first()?.is_empty();
    (aligned_by_tabs && nameless && filled(names) == filled_columns().count()).then(|| {
        let mut names = names.iter().filter(|name| !name.is_empty()).cloned();
        let name = |kind: &CellKind| {
            if *kind == CellKind::Empty { None } else { names.next() }
        };
        probe.kinds.iter().map(name).map(Option::unwrap_or_default).collect()
    })
}

/// A last column for remarks is often left off the rows. Any other is worth a word.
pub fn surplus_names(probe: &Probe, names: &[String], line: u64) -> Option<String> {
    let surplus = names.get(probe.width()..extent(names))?;
    (!surplus.iter().all(|name| is_for_remarks(name))).then(|| {
        format!(
            "line {line} has {} names, but the rows have {} fields: the last are taken to be missing",
            extent(names),
            probe.width()
        )
    })
}

/// Only the columns of numbers need have a unit: a logger may put anything over the rest.
pub fn are_units(probe: &Probe, cells: &[String]) -> bool {
    let over_numbers =
        cells.iter().zip(&probe.kinds).filter(|(_, kind)| **kind == CellKind::Number);
    let over_numbers: Vec<_> = over_numbers.map(|(cell, _)| cell.clone()).collect();
    let is_value =
        |cell: &String| matches!(CellKind::of(cell.as_bytes()), CellKind::Number | CellKind::Stamp);
    are_mostly_units(cells)
        || (filled(&over_numbers) > 1
            && are_mostly_units(&over_numbers)
            && !cells.iter().any(is_value))
}

pub fn are_mostly_units(cells: &[String]) -> bool {
    let units = cells.iter().filter(|cell| is_unit(cell) || cell.starts_with('[')).count();
    let is_number =
        |cell: &String| cell != "1" && CellKind::of(cell.as_bytes()) == CellKind::Number;
    // `In` beside `Out` is no inch.
    let inlets = cells.iter().filter(|cell| cell.eq_ignore_ascii_case("in")).count();
    let has_outlet = cells.iter().any(|cell| cell.eq_ignore_ascii_case("out"));
    let sure = if has_outlet { units.saturating_sub(inlets) } else { units };
    units > inlets && sure * 2 >= filled(cells) && !cells.iter().any(is_number)
}
