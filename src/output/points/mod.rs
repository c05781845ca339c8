//! Points → rows at full precision, or a table for people.

mod columns;
mod text;

pub use columns::PointColumns;
pub use text::{PERFORMANCE, STREAMS, heading, note_lines, notes, numbered, shown, title};

use super::rows::RowStream;
use super::{Destination, Format, Target};
use crate::base::error::Result;
use crate::base::text::counted;
use crate::reduce::{Point, rejections};
use crate::rig::Rig;

/// Writes points as they are found, in constant memory.
///
/// Nothing is written until a page is full or the last point is in, so a short run that fails
/// leaves no half of a result.
pub struct PointWriter<'a> {
    target: &'a Target,
    rig: &'a Rig,
    columns: PointColumns,
    page: Vec<Point>,
    sink: Option<PointSink>,
    written: usize,
    rejected: usize,
}

enum PointSink {
    Text(Destination),
    Rows(RowStream),
}

impl<'a> PointWriter<'a> {
    pub fn new(target: &'a Target, rig: &'a Rig, columns: PointColumns) -> Self {
        Self { target, rig, columns, page: Vec::new(), sink: None, written: 0, rejected: 0 }
    }

    pub fn write(&mut self, mut points: Vec<Point>) -> Result<()> {
        const PAGE: usize = 1000;
        self.rejected += rejections(&points);
        if self.page.is_empty() {
            self.page = points;
        } else {
            self.page.append(&mut points);
        }
        if self.page.len() >= PAGE {
            self.sink = Some(self.flush()?);
        }
        Ok(())
    }

    /// Returns how many points were rejected.
    pub fn finish(mut self) -> Result<usize> {
        match self.flush()? {
            PointSink::Rows(rows) => rows.finish()?,
            PointSink::Text(mut out) => {
                let accepted = self.written - self.rejected;
                out.write(
                    format!(
                        "{}: {accepted} accepted, {} rejected.\n",
                        counted(self.written, "point"),
                        self.rejected
                    )
                    .as_bytes(),
                )?;
                out.finish()?;
            }
        }
        Ok(self.rejected)
    }

    fn flush(&mut self) -> Result<PointSink> {
        let mut sink = self.sink.take().map_or_else(|| self.open(), Ok)?;
        match &mut sink {
            PointSink::Text(out) => out.write(text::page(self.rig, &self.page).as_bytes())?,
            PointSink::Rows(rows) => rows.write(&self.page, |point| self.columns.cells(point))?,
        }
        self.written += self.page.len();
        self.page.clear();
        Ok(sink)
    }

    fn open(&self) -> Result<PointSink> {
        if self.target.format != Format::Table {
            return RowStream::begin(self.target, "points", &self.columns.columns())
                .map(PointSink::Rows);
        }
        let mut out = Destination::open(self.target.path.as_deref())?;
        out.write(title(self.rig).as_bytes())?;
        Ok(PointSink::Text(out))
    }
}
