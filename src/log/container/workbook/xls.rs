//! Excel's older `.xls`, read whole by calamine.

use std::cell::Cell;
use std::io::{Cursor, Read};
use std::panic::{self, AssertUnwindSafe};
use std::sync::Once;

use calamine::{Data, Reader, SheetType, SheetVisible, Xls, XlsError, XlsOptions};

use super::formats::Shown;
use super::grid::SheetValue;
use super::search::Search;
use super::xls_records::looks;
use super::{damaged, too_large, too_many};
use crate::base::error::Result;
use crate::base::text::counted;
use crate::log::container::{Source, unreadable};
use crate::log::limits;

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
        grid.damage = looks.lost.map(|lost| {
            format!(
                "the sheet is damaged, and has lost up to {} (first in row {})",
                counted(lost.count, "row"),
                lost.first_line
            )
        });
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
