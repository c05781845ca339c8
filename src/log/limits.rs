//! How large a log may be, in the ways that would cost memory. Its length is not one of them.

use crate::base::error::Error;

pub const MEGABYTE: usize = 1 << 20;

/// The longest line, in bytes.
pub const LINE: usize = MEGABYTE;

/// The most columns.
pub const COLUMNS: usize = 4096;

/// The most lines searched for the start of the table.
pub const HEAD_LINES: usize = 1000;

/// The largest workbook, packed or unpacked, in bytes.
pub const WORKBOOK: usize = 256 * MEGABYTE;

/// The largest part of a workbook other than a sheet, in bytes. These parts are held whole.
pub const WORKBOOK_PART: usize = 32 * MEGABYTE;

/// The largest list of styles, in bytes, which takes forty times that in memory.
pub const WORKBOOK_STYLES: usize = 8 * MEGABYTE;

/// The most text in one sheet, in bytes.
pub const SHEET_TEXT: usize = 100 * MEGABYTE;

/// The most cells in a table that is held whole, as for a fit.
pub const TABLE_CELLS: usize = 10_000_000;

/// The most text in such a table, in bytes.
pub const TABLE_TEXT: usize = 128 * MEGABYTE;

/// The largest JSON file of results, in bytes and in values.
pub const JSON: usize = 32 * MEGABYTE;
pub const JSON_VALUES: usize = 2_000_000;

pub fn line_too_long(line: u64) -> Error {
    Error::input(format!("line {line} is longer than the limit of {} MB", LINE / MEGABYTE))
        .help("a log has one line for each sample")
}

pub fn too_many_columns() -> Error {
    Error::input(format!("the table has more than the limit of {COLUMNS} columns"))
        .help("a log has one column for each channel and one line for each sample")
}
