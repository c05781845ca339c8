//! A table whose runs are columns, turned so that they are rows.

use std::io::{Cursor, Read};

use super::scratch::write_text;
use super::{LogText, unreadable};
use crate::base::error::{Error, Result};
use crate::log::cell::dialect::{Dialect, Separator, field_text};
use crate::log::limits::{self, MEGABYTE};

/// The text with tabs between its fields. A line with only one cell, such as a title, is left out.
pub fn transposed(input: LogText, separator: Separator) -> Result<Vec<u8>> {
    let mut text = Vec::new();
    let mut whole = Cursor::new(input.head).chain(input.rest).take(limits::TRANSPOSED as u64 + 1);
    whole.read_to_end(&mut text).map_err(unreadable)?;
    let too_large = || {
        Error::input(format!(
            "a table whose runs are columns has a size limit of {} MB",
            limits::TRANSPOSED / MEGABYTE
        ))
        .help("transpose it in a spreadsheet")
    };
    if text.len() > limits::TRANSPOSED {
        return Err(too_large());
    }
    let dialect = Dialect { separator, stamped: false };
    let lines = dialect.records(&text).map(|record| dialect.fields(record.text));
    let is_in_table = |cells: &Vec<&[u8]>| cells.iter().filter(|cell| !cell.is_empty()).count() > 1;
    let lines: Vec<_> = lines.filter(is_in_table).take(limits::COLUMNS + 1).collect();
    if lines.len() > limits::COLUMNS {
        return Err(limits::too_many_columns()
            .help_by_log_key("if the runs are rows, remove `[log] transpose`"));
    }
    let width = lines.iter().map(Vec::len).max().unwrap_or(0);
    if width * lines.len() > limits::TRANSPOSED {
        return Err(too_large());
    }
    let mut turned = Vec::new();
    for column in 0..width {
        for line in &lines {
            if let Some(cell) = line.get(column).filter(|cell| !cell.is_empty()) {
                write_text(&mut turned, &field_text(cell));
            }
            turned.push(b'\t');
        }
        turned.pop();
        turned.push(b'\n');
    }
    Ok(turned)
}
