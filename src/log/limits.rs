//! How large a log may be, in the ways that would cost memory. Its length is not one of them.

use crate::base::error::Error;

pub const MEGABYTE: usize = 1 << 20;

/// The longest line, in bytes.
pub const LINE: usize = MEGABYTE;

/// The most columns.
pub const COLUMNS: usize = 4096;

/// The most lines searched for the start of the table.
pub const HEAD_LINES: usize = 1000;

/// The largest `.xlsx` or `.ods` file, in bytes.
pub const WORKBOOK: usize = 256 * MEGABYTE;
/// The most that its parts may unpack to, in bytes. They are streamed.
pub const WORKBOOK_UNPACKED: usize = 1024 * MEGABYTE;
/// The most text that a workbook's cells share, in bytes. It is held whole.
pub const SHARED_TEXT: usize = 128 * MEGABYTE;
/// The most sheets, parts of a zip archive, styles or merged ranges.
pub const SHEETS: usize = 1000;
pub const PARTS: usize = 20_000;
pub const STYLES: usize = 100_000;
pub const MERGES: usize = 1_000_000;
/// The rows of the largest sheet that a spreadsheet can make.
pub const SHEET_ROWS: usize = 1 << 20;
/// The most text in one sheet, in bytes. It waits in a temporary file.
pub const SHEET_TEXT: usize = 512 * MEGABYTE;
/// The largest `.xls` file, in bytes and in cells. It is held whole.
pub const XLS: usize = 48 * MEGABYTE;
pub const XLS_CELLS: usize = 4_000_000;
/// How many times its own size a gzip file may unpack to, beyond the first so many bytes.
pub const GZIP_RATIO: u64 = 200;
pub const GZIP_FREE: u64 = 64 << 20;
/// The largest file that must be rearranged in a temporary file, in bytes.
pub const REARRANGED: u64 = 16 << 30;
/// The most of such a file that may be out of order at once, in bytes.
pub const DISORDER: usize = 160 * MEGABYTE;
/// The largest description of a segment of a TDMS file, in bytes.
pub const TDMS_METADATA: usize = 16 * MEGABYTE;
/// The largest table whose runs are columns, in bytes.
pub const TRANSPOSED: usize = 4 * MEGABYTE;
/// The most cells in a table that is held whole, as for a fit.
pub const TABLE_CELLS: usize = 10_000_000;

/// The most text in such a table, in bytes.
pub const TABLE_TEXT: usize = 128 * MEGABYTE;

/// The largest JSON file of results, in bytes and in values.
pub const JSON: usize = 32 * MEGABYTE;
pub const JSON_VALUES: usize = 2_000_000;

pub fn line_too_long(line: u64) -> Error {
    Error::input(format!("line {line} is longer than the size limit of {} MB", LINE / MEGABYTE))
        .help("a log has one line for each sample")
}

pub fn too_many_columns() -> Error {
    Error::input(format!("the table has more than the maximum of {COLUMNS} columns"))
        .help("a log has one column for each channel and one line for each sample")
}

/// Refuses a file of this `size` if it is too large to rearrange.
pub fn check_rearranged(size: Option<u64>) -> Result<(), Error> {
    if size.is_none_or(|size| size <= REARRANGED) {
        return Ok(());
    }
    Err(Error::input(format!("this kind of log has a size limit of {} GB", REARRANGED >> 30))
        .help("export a shorter time, or a CSV file with one column for each sensor and the oldest row first"))
}
