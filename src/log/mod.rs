//! The one reader of logs and tables. It finds the table in a file, whatever wrote it.
//!
//! [`Log::open`] reads only the head of the file, and from it settles the encoding, the layout and
//! the time. The rest then streams past in chunks, in constant memory.

mod cell;
mod container;
mod layout;
mod limits;
mod options;
mod parse;
mod properties;
mod reader;
mod rows;
mod selection;
mod summary;
mod table;
mod time;

#[cfg(test)]
mod tests;

use std::io::Cursor;
use std::path::Path;

pub use cell::heading::{Heading, fold, words};
pub use cell::{Decimal, LogCell};
pub use layout::{ColumnContent, Layout, LogColumn, find_heading};
pub use options::LogOptions;
pub use properties::property_table;
pub use reader::Reader;
pub use rows::Row;
pub use selection::{ColumnSelection, NOT_READ, Timing};
pub use summary::LogSummary;
pub use table::{DataTable, EFFECTS, TableColumn};
pub use time::{Times, Window, days};

use crate::base::error::{Error, Result};
use crate::channel::ColumnRef;
use container::workbook::Workbook;
use container::{LogText, Source};
use time::TimeExtent;

/// An open log, of which only the head has been read.
pub struct Log {
    name: String,
    input: LogText,
    sheet: Option<String>,
    layout: Layout,
    /// A fault here matters only to a reader that needs times.
    times: Result<Times>,
    extent: TimeExtent,
    label: Option<ColumnRef>,
}

impl Log {
    /// `-` is standard input.
    pub fn open(path: &Path, options: &LogOptions) -> Result<Self> {
        let name = name_of(path);
        Self::from_source(&name, Source::open(path)?, options)
            .map_err(|error| in_file(&name, &error))
    }

    /// A log that is already in memory.
    pub fn from_text(name: &str, text: String, options: &LogOptions) -> Result<Self> {
        let size = Some(text.len() as u64);
        let source = Source::new(Cursor::new(text), size).map_err(container::unreadable);
        source
            .and_then(|source| Self::from_source(name, source, options))
            .map_err(|error| error.in_file(name))
    }

    fn from_source(name: &str, source: Source, options: &LogOptions) -> Result<Self> {
        if !source.is_workbook() {
            let input = source.into_text(options)?;
            return Self::from_input(name, input, options);
        }
        let mut workbook = Workbook::open(source.into_bytes())?;
        let options = LogOptions { delimiter: Some(b'\t'), encoding: None, ..options.clone() };
        let sheets = workbook.sheets(options.sheet.as_ref())?;
        let mut first_fault = None;
        for sheet in sheets {
            let text = workbook.text(&sheet)?;
            let size = text.len() as u64;
            let source =
                Source::new(Cursor::new(text), Some(size)).map_err(container::unreadable)?;
            match Self::from_source(name, source, &options) {
                Ok(log) => {
                    return Ok(Self { sheet: Some(sheet), ..log });
                }
                Err(fault) => first_fault = first_fault.or(Some(fault)),
            }
        }
        Err(first_fault.unwrap_or_else(|| Error::input("the workbook has no sheet to read")))
    }

    fn from_input(name: &str, input: LogText, options: &LogOptions) -> Result<Self> {
        if input.is_json() {
            return Err(Error::input("this is JSON, not a log")
                .help("export the log as CSV, text or .xlsx"));
        }
        let (mut layout, rows) = Layout::detect(input.whole_lines(), options)?;
        let times = Times::detect(&layout, &rows, options);
        if times.as_ref().is_ok_and(|times| times.column().is_some()) {
            layout.settle_sparse(&rows, options.sparse);
        }
        let extent = times
            .as_ref()
            .map(|times| times.extent(&layout, &rows, input.size))
            .unwrap_or_default();
        Ok(Self {
            name: name.to_owned(),
            input,
            sheet: None,
            layout,
            times,
            extent,
            label: options.label.clone(),
        })
    }

    /// The path, or "standard input".
    pub fn name(&self) -> &str {
        &self.name
    }

    /// The bytes that the progress of a read will add up to, if known.
    pub fn size(&self) -> Option<u64> {
        self.input.size
    }

    pub fn encoding(&self) -> &'static str {
        self.input.encoding.name()
    }

    /// The sheet that is read, if this is a workbook.
    pub fn sheet(&self) -> Option<&str> {
        self.sheet.as_deref()
    }

    pub fn layout(&self) -> &Layout {
        &self.layout
    }

    pub fn times(&self) -> Result<&Times> {
        self.times.as_ref().map_err(|error| in_file(&self.name, error))
    }
}

fn name_of(path: &Path) -> String {
    if path.as_os_str() == "-" { "standard input".into() } else { path.display().to_string() }
}

/// The same error, saying which file it is about.
fn in_file(name: &str, error: &Error) -> Error {
    error.in_file(name)
}
