//! Excel's older `.xls`, read whole by calamine.
//!
//! Its records are first looked through for what calamine does not tell: per cent, hidden rows, and
//! how much memory its text would take.

use std::cell::Cell;
use std::collections::{BTreeSet, HashMap, HashSet};
use std::io::{Cursor, Read};
use std::panic::{self, AssertUnwindSafe};
use std::sync::Once;

use calamine::{Data, Reader, SheetType, SheetVisible, Xls, XlsError, XlsOptions};

use super::formats::Shown;
use super::grid::SheetValue;
use super::search::Search;
use super::{damaged, too_large, too_many};
use crate::base::error::Result;
use crate::log::container::{Source, unreadable};
use crate::log::limits;

const FORMULA: usize = 0x0006;
const END: usize = 0x000A;
const CONTINUE: usize = 0x003C;
const SHEET: usize = 0x0085;
const SEVERAL_NUMBERS: usize = 0x00BD;
const STYLE: usize = 0x00E0;
const STRINGS: usize = 0x00FC;
const SHARED_STRING: usize = 0x00FD;
const NUMBER: usize = 0x0203;
const ROW: usize = 0x0208;
const SHORT_NUMBER: usize = 0x027E;
const FORMAT: usize = 0x041E;
const BEGIN: usize = 0x0809;

/// What one sheet's records add to its values.
#[derive(Default)]
struct Looks {
    per_cent: HashSet<(u16, u16)>,
    hidden: BTreeSet<usize>,
}

pub fn read(source: Source, search: &mut Search) -> Result<()> {
    let (size, mut bytes) = (source.size.unwrap_or(0), Vec::new());
    if size <= limits::XLS as u64 {
        source
            .into_bytes()
            .take(limits::XLS as u64 + 1)
            .read_to_end(&mut bytes)
            .map_err(unreadable)?;
    }
    if size.max(bytes.len() as u64) > limits::XLS as u64 {
        return Err(too_large("the workbook is", limits::XLS));
    }
    let looks = looks(&stream(&bytes)?)?;
    let mut options = XlsOptions::default();
    options.max_cells = limits::XLS_CELLS;
    let book = without_panic(|| Xls::new_with_options(Cursor::new(bytes), options));
    let mut book =
        book.ok_or_else(|| damaged("one of its records makes no sense"))?.map_err(|cause| {
            match cause {
                XlsError::CellLimitExceeded { max, .. } => too_many("cells", max),
                cause => damaged(cause),
            }
        })?;
    let is_1904 = book.has_1904_epoch();
    for (sheet, looks) in book.sheets_metadata().to_vec().iter().zip(looks) {
        let is_visible =
            sheet.typ == SheetType::WorkSheet && sheet.visible == SheetVisible::Visible;
        let Some(mut grid) = search.begin(&sheet.name, is_visible)? else { continue };
        let values = book.worksheet_range(&sheet.name).map_err(damaged)?;
        let formulas = book.worksheet_formula(&sheet.name).map_err(damaged)?;
        let ((top, left), mut hidden) = (values.start().unwrap_or_default(), looks.hidden);
        for (row, column, data) in values.used_cells() {
            let (row, column) = (top as usize + row, left as usize + column);
            let is_per_cent = looks.per_cent.contains(&(row as u16, column as u16));
            let shown = if is_per_cent { Shown::PerCent } else { Shown::Plain };
            let formula =
                formulas.get_value((row as u32, column as u32)).filter(|text| !text.is_empty());
            grid.cell((row, column), value(data, shown, is_1904), formula.map(String::as_str))?;
            if hidden.remove(&row) {
                grid.hide(row, 1);
            }
        }
        for merge in book.merge_cells_by_sheet_name(&sheet.name).map_err(damaged)? {
            grid.merge((merge.start.0 as usize, merge.start.1 as usize), merge.end.0 as usize)?;
        }
        search.end(grid)?;
    }
    Ok(())
}

/// None if `parse` panics, as calamine does on some damaged records. Nothing of that is printed.
fn without_panic<T>(parse: impl FnOnce() -> T) -> Option<T> {
    thread_local!(static IS_PARSING: Cell<bool> = const { Cell::new(false) });
    static HOOK: Once = Once::new();
    HOOK.call_once(|| {
        let usual = panic::take_hook();
        panic::set_hook(Box::new(move |fault| {
            if !IS_PARSING.get() {
                usual(fault);
            }
        }));
    });
    IS_PARSING.set(true);
    let parsed = panic::catch_unwind(AssertUnwindSafe(parse));
    IS_PARSING.set(false);
    parsed.ok()
}

fn value(data: &Data, shown: Shown, is_1904: bool) -> SheetValue<'_> {
    match data {
        Data::Int(number) => SheetValue::Number(*number as f64, shown),
        Data::Float(number) => SheetValue::Number(*number, shown),
        Data::Bool(truth) => SheetValue::Number(f64::from(*truth), Shown::Plain),
        Data::DateTime(time) if time.is_duration() => {
            SheetValue::Number(time.as_f64(), Shown::Duration)
        }
        Data::DateTime(time) => {
            SheetValue::Number(time.as_f64(), Shown::Date.counted_from_1904(is_1904))
        }
        Data::String(text) | Data::DateTimeIso(text) | Data::DurationIso(text) => {
            SheetValue::Text(text)
        }
        Data::Error(_) => SheetValue::Error,
        Data::Empty => SheetValue::Empty,
    }
}

/// The workbook's records, out of the compound file that holds them.
fn stream(file: &[u8]) -> Result<Vec<u8>> {
    let mut file = cfb::CompoundFile::open(Cursor::new(file)).map_err(damaged)?;
    let stream = file.open_stream("Workbook").or_else(|_| file.open_stream("Book"));
    let mut bytes = Vec::new();
    let stream = stream.map_err(|_| damaged("it has a password, or is some other document"))?;
    stream.take(limits::XLS as u64 + 1).read_to_end(&mut bytes).map_err(damaged)?;
    if bytes.len() > limits::XLS {
        Err(too_large("the workbook is", limits::XLS))
    } else {
        Ok(bytes)
    }
}

/// The number of so many bytes at `at`, or zero beyond the end.
fn number(bytes: &[u8], at: usize, length: usize) -> usize {
    let digits = bytes.get(at..at + length).unwrap_or_default();
    digits.iter().rev().fold(0, |sum, byte| sum << 8 | usize::from(*byte))
}

/// The kind and the body of each record, up to the end of the sheet and of any charts in it.
fn records(mut bytes: &[u8]) -> impl Iterator<Item = (usize, &[u8])> {
    let mut depth = 0_usize;
    std::iter::from_fn(move || {
        let (kind, length) = (number(bytes, 0, 2), number(bytes, 2, 2));
        let body;
        (body, bytes) = bytes.get(4..)?.split_at_checked(length)?;
        match kind {
            BEGIN => depth += 1,
            END if depth <= 1 => return None,
            END => depth -= 1,
            _ => {}
        }
        Some((kind, body))
    })
}

fn looks(stream: &[u8]) -> Result<Vec<Looks>> {
    let (mut formats, mut is_per_cent, mut starts) = (HashMap::new(), Vec::new(), Vec::new());
    for (kind, body) in records(stream) {
        match kind {
            FORMAT => {
                // Only the ASCII in a format matters, however wide its characters are.
                let code = body
                    .iter()
                    .skip(if number(body, 3, 1) == 0 { 5 } else { 3 })
                    .filter(|byte| **byte != 0);
                let code: String = code.map(|byte| char::from(*byte)).collect();
                formats.insert(number(body, 0, 2), Shown::by_code(&code));
            }
            STYLE => {
                let format = number(body, 2, 2);
                is_per_cent.push(
                    formats.get(&format).copied().unwrap_or(Shown::built_in(format))
                        == Shown::PerCent,
                );
            }
            SHEET if starts.len() == limits::SHEETS => {
                return Err(too_many("sheets", limits::SHEETS));
            }
            SHEET => starts.push(number(body, 0, 4)),
            _ => {}
        }
    }
    let (lengths, mut text, mut seen) = (string_lengths(stream), 0, 0);
    let sheet = |start: usize| {
        let mut looks = Looks::default();
        for (kind, body) in records(stream.get(start..).unwrap_or_default()) {
            let (row, column) = (number(body, 0, 2), number(body, 2, 2));
            let cells = match kind {
                NUMBER | SHORT_NUMBER | FORMULA => 1,
                SEVERAL_NUMBERS => body.len().saturating_sub(6) / 6,
                _ => 0,
            };
            let shown = (0..cells)
                .filter(|cell| is_per_cent.get(number(body, 4 + 6 * cell, 2)) == Some(&true));
            looks.per_cent.extend(shown.map(|cell| (row as u16, (column + cell) as u16)));
            looks.hidden.extend((kind == ROW && number(body, 12, 1) & 0x20 != 0).then_some(row));
            if kind == SHARED_STRING {
                text += lengths.get(number(body, 6, 4)).map_or(0, |length| usize::from(*length));
            }
            seen += 4 + body.len();
            if seen > stream.len() {
                return Err(damaged("its sheets overlap"));
            }
            // A character takes up to three bytes.
            if 3 * text > limits::SHARED_TEXT {
                return Err(too_large("the text in the workbook is", limits::SHARED_TEXT));
            }
        }
        Ok(looks)
    };
    starts.into_iter().map(sheet).collect()
}

/// The characters in each shared string. Every cell that shows one gets a copy of it.
fn string_lengths(stream: &[u8]) -> Vec<u16> {
    let mut list = records(stream).skip_while(|(kind, _)| *kind != STRINGS);
    let mut rest = list.next().and_then(|(_, body)| body.get(8..)).unwrap_or_default();
    let mut more = list.map_while(|(kind, body)| (kind == CONTINUE).then_some(body));
    let mut next = || {
        while rest.is_empty() {
            rest = more.next()?;
        }
        let (length, flags) = (number(rest, 0, 2), number(rest, 2, 1));
        let (runs, guide) =
            (if flags & 8 != 0 { 2 } else { 0 }, if flags & 4 != 0 { 4 } else { 0 });
        let mut extra = 4 * number(rest, 3, runs) + number(rest, 3 + runs, guide);
        let (mut left, mut width) = (length, 1 + (flags & 1));
        rest = rest.get(3 + runs + guide..)?;
        // Where a string goes on in the next record, that says again how wide its characters are.
        while left * width > rest.len() {
            left -= rest.len() / width;
            let (flags, characters) = more.next()?.split_first()?;
            (width, rest) = (1 + usize::from(flags & 1), characters);
        }
        extra += left * width;
        while extra > rest.len() {
            extra -= rest.len();
            rest = more.next()?;
        }
        rest = &rest[extra..];
        Some(length as u16)
    };
    std::iter::from_fn(&mut next).collect()
}
