//! The one reader of logs and tables. It finds the table in a file, whatever wrote it.
//!
//! [`Log::open`] reads only the head of the file, and from it settles the encoding, the layout and
//! the time. The rest then streams past in chunks, in constant memory. Rows that are not
//! in order of time, or not one for each time, are `sorted` through a temporary file.

mod capture;
mod cell;
mod container;
#[cfg(any(test, fuzzing))]
pub mod differential;
mod files;
mod layout;
mod limits;
pub mod line;
mod magnitudes;
mod open;
mod options;
mod parse;
mod properties;
mod reader;
mod rows;
mod selection;
mod sorted;
mod summary;
mod table;
mod time;

#[cfg(test)]
mod tests;

use std::path::Path;

pub use cell::Decimal;
pub use cell::heading::{Heading, fold, words};
use container::LogText;
pub use files::LogFiles;
use jiff::tz::TimeZone;
pub use layout::{ColumnContent, Layout, LogColumn, find_heading};
pub use options::{LogOptions, key};
pub use properties::property_table;
pub use reader::Reader;
pub use rows::Row;
pub use selection::{ColumnSelection, NOT_READ, Timing};
use sorted::SortedRows;
pub use summary::LogSummary;
pub use table::{DataTable, EFFECTS, TableColumn};
use time::TimeExtent;
pub use time::{Times, Window, days};

use crate::base::error::Result;
use crate::channel::ColumnRef;

/// An open log. Of most kinds, only the head has been read.
pub struct Log {
    name: String,
    format: LogFormat,
    size: Option<u64>,
    body: LogBody,
    layout: Layout,
    /// A fault here matters only to a reader that needs times.
    times: Result<Times>,
    extent: TimeExtent,
    /// That of times which state none, if the user gave it.
    zone: Option<TimeZone>,
    label: Option<ColumnRef>,
}

/// What kind of file a log is.
#[derive(Clone, Debug, Default)]
pub struct LogFormat {
    /// Such as `xlsx` or `gzip`; none for plain text.
    pub container: Option<&'static str>,
    /// Whether the file is text, and not made into text.
    pub is_text: bool,
    /// Whether it is a capture of an instrument's lines.
    pub is_capture: bool,
    pub encoding: &'static str,
    /// The sheet that is read, if this is a workbook.
    pub sheet: Option<String>,
}

impl LogFormat {
    /// Whether the log is a file of its own, and not one of the tables within a file.
    fn is_a_file(&self) -> bool {
        self.is_text || self.container.is_some()
    }
}

/// Where the rows come from.
enum LogBody {
    Text(LogText),
    Sorted(SortedRows),
    /// Logs of one run, whose columns stand side by side in the layout.
    Joined(Vec<Log>),
}

impl Log {
    /// The path, or "standard input".
    pub fn name(&self) -> &str {
        &self.name
    }

    /// The bytes that the progress of a read will add up to, if known.
    pub fn size(&self) -> Option<u64> {
        self.size
    }

    pub fn format(&self) -> &LogFormat {
        &self.format
    }

    pub fn layout(&self) -> &Layout {
        &self.layout
    }

    pub fn times(&self) -> Result<&Times> {
        self.times.as_ref().map_err(|error| error.in_file(&self.name))
    }

    /// Reads to the end. `convert` runs on each row's numbers, on any thread; `progress` is told of
    /// each further lot of bytes; and `take` has the rows in order.
    pub fn read(
        self,
        selection: &ColumnSelection,
        convert: impl Fn(&mut [f64]) + Sync,
        mut progress: impl FnMut(u64),
        take: impl FnMut(Row) -> Result<()>,
    ) -> Result<LogSummary> {
        let Self { name, body, layout, times, size, .. } = self.in_order(selection)?;
        let times = times.unwrap_or(Times::Absent);
        let walk = rows::Walk::new(&name, &layout, selection, &times);
        match body {
            LogBody::Text(text) => walk.read(text, convert, progress, take),
            LogBody::Sorted(rows) => {
                progress(size.unwrap_or(0));
                rows.read(walk, convert, take)
            }
            // Putting them in order has merged them.
            LogBody::Joined(_) => walk.finish(),
        }
    }
}

pub fn name_of(path: &Path) -> String {
    if path.as_os_str() == "-" { "standard input".into() } else { path.display().to_string() }
}
