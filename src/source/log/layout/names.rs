//! Matches the names on a line to the fields of the rows below it.

use super::probe::{Kind, Line, Probe};
use crate::error::{Error, Result};
use crate::source::log::cell::{Cell, Decimal};
use crate::source::log::dialect::{Dialect, Separator, field_text};
use crate::source::log::heading::Heading;
use crate::source::log::vocabulary::{names_counter, names_time};

/// A line's cells as text, without the `#` that makes a header a comment.
pub fn cells(line: &Line, separator: Separator) -> Vec<String> {
    let text = match line.text {
        [b'#' | b'%', rest @ ..] | [b'/', b'/', rest @ ..]
            if rest
                .first()
                .is_some_and(|next| *next == b' ' || next.is_ascii_alphabetic()) =>
        {
            rest
        }
        text => text,
    };
    let fields = Dialect {
        separator,
        stamped: false,
    }
    .fields(text);
    fields
        .into_iter()
        .map(|field| field_text(field).replace(['\r', '\n'], " "))
        .collect()
}

pub fn filled(names: &[String]) -> usize {
    names.iter().filter(|name| !name.is_empty()).count()
}

/// The number of names, not counting empty ones at the end.
fn extent(names: &[String]) -> usize {
    names
        .iter()
        .rposition(|name| !name.is_empty())
        .map_or(0, |last| last + 1)
}

/// The names, if there is one for each field of a row.
pub fn fitted(probe: &Probe, names: Vec<String>) -> Option<Vec<String>> {
    let width = probe.width();
    if filled(&names) < width.min(2) || filled(&names) * 2 < probe.value_columns() {
        return None;
    }
    let roughly = probe.dialect.separator != Separator::Spaces
        && names.len() >= probe.width_to(Kind::is_value)
        && extent(&names) <= width + (width / 4).max(1);
    match exactly_fitted(probe, names.clone()) {
        Some(exact) if !roughly || names.len() < width => Some(exact),
        _ => roughly.then_some(names),
    }
}

fn exactly_fitted(probe: &Probe, mut names: Vec<String>) -> Option<Vec<String>> {
    let width = probe.width_to(|kind| kind != Kind::Empty);
    // One name may head a date and a time that the separator has split.
    if extent(&names) + 1 == width
        && let Some(date) = probe
            .kinds
            .windows(2)
            .position(|pair| pair == [Kind::Stamp; 2])
        && !names
            .get(date + 1)
            .is_some_and(|name| names_time(&Heading::parse(name)))
    {
        names.insert(date + 1, String::new());
    }
    (extent(&names) == width).then_some(names)
}

/// The names in a header that does not use the rows' separator.
pub fn split_otherwise(probe: &Probe, line: &Line) -> Option<Vec<String>> {
    let by = |byte| cells(line, Separator::Byte(byte));
    let whole = by(b'\n').concat();
    let aligned = whole
        .split('\t')
        .flat_map(|part| part.split("  "))
        .map(str::trim);
    let aligned = aligned
        .filter(|name| !name.is_empty())
        .map(String::from)
        .collect();
    [
        by(b'\t'),
        by(b';'),
        by(b','),
        aligned,
        cells(line, Separator::Spaces),
    ]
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
    let width = probe.width_to(|kind| kind != Kind::Empty);
    let fault = format!(
        "line {line} has {} names, but the rows have {width} fields",
        extent(&names)
    );
    let rows = || {
        probe.lines[first..]
            .iter()
            .filter(|line| probe.is_clean_row(line))
    };
    let pointless = rows().all(|row| {
        row.fields
            .iter()
            .zip(&row.kinds)
            .all(|(cell, kind)| *kind != Kind::Number || !cell.contains(&b'.'))
    });
    let (short, opening) = (
        extent(&names) < width,
        Heading::parse(names.first().map_or("", |name| name)),
    );
    let anchored = names_time(&opening) || names_counter(&opening);
    if short
        && pointless
        && probe.dialect.separator == Separator::Byte(b',')
        && (anchored || extent(&names) + 1 < width)
    {
        return Err(Error::input(fault).help(
            "if commas both separate the fields and mark the decimals, the numbers cannot be told \
             apart: save the file with semicolons or tabs; otherwise give every column a name",
        ));
    }
    let firsts: Vec<_> = rows()
        .map(|row| Cell::parse(row.fields[0], Decimal::Comma).reading())
        .collect();
    let points: Vec<_> = rows()
        .map(|row| Cell::parse(row.fields[0], Decimal::Point).reading())
        .collect();
    let rises = |values: &[Option<f64>]| values.len() > 2 && values.is_sorted_by(|a, b| a < b);
    let timed = probe.kinds[0] == Kind::Stamp || rises(&firsts) || rises(&points);
    let remedy = if anchored && probe.dialect.separator != Separator::Spaces {
        "the names are taken to start at the first field"
    } else if extent(&names) + 1 == width && timed && !anchored {
        names.insert(0, String::new());
        "the first field, which only rises, is taken to be the one without a name"
    } else {
        names.clear();
        "the columns can be chosen only by number"
    };
    Ok((names, Some(format!("{fault}: {remedy}"))))
}

/// A last column for remarks is often left off the rows. Any other is worth a word.
pub fn surplus_names(probe: &Probe, names: &[String], line: u64) -> Option<String> {
    let surplus = names.get(probe.width()..extent(names))?;
    let for_remarks = |name: &String| {
        ["comment", "note", "remark", "event"]
            .iter()
            .any(|word| name.to_lowercase().contains(word))
    };
    (!surplus.iter().all(for_remarks)).then(|| {
        format!(
            "line {line} has {} names, but the rows have {} fields: the last are taken to be missing",
            extent(names),
            probe.width()
        )
    })
}
