//! Points → rows at full precision, or a table for people.

mod columns;
mod effects;
mod text;

pub use columns::PointColumns;
use effects::EffectRow;
pub use text::{PERFORMANCE, STREAMS, heading, note_lines, notes, numbered, shown, title};

use super::rows::RowStream;
use super::{Destination, Format, Target};
use crate::base::error::{Error, Result};
use crate::base::text::counted;
use crate::log::EFFECTS;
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
    /// Kept until the last point is written, if they are wanted.
    effects: Option<Vec<EffectRow>>,
    written: usize,
    rejected: usize,
}

enum PointSink {
    Text(Destination),
    Rows(RowStream),
}

impl<'a> PointWriter<'a> {
    pub fn new(target: &'a Target, rig: &'a Rig, columns: PointColumns) -> Self {
        Self {
            target,
            rig,
            columns,
            page: Vec::new(),
            sink: None,
            effects: None,
            written: 0,
            rejected: 0,
        }
    }

    /// Adds the list of effects after the points.
    pub fn with_effects(self) -> Result<Self> {
        match self.target.format {
            Format::Json | Format::Xlsx => Ok(Self { effects: Some(Vec::new()), ..self }),
            Format::Table | Format::Csv => {
                Err(Error::input("--effects adds a second list, which only JSON and xlsx can hold")
                    .help("add -o points.json, -o points.xlsx or --format json"))
            }
        }
    }

    pub fn write(&mut self, mut points: Vec<Point>) -> Result<()> {
        const PAGE: usize = 1000;
        self.rejected += rejections(&points);
        if let Some(effects) = &mut self.effects {
            effects.extend(
                points
                    .iter()
                    .flat_map(|point| EffectRow::all(self.rig, point, self.columns.quantities())),
            );
        }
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
            PointSink::Rows(mut rows) => {
                if let Some(effects) = &self.effects {
                    rows.next_sheet(EFFECTS, &EffectRow::columns(self.columns.quantities()))?;
                    rows.write(effects, EffectRow::cells)?;
                }
                rows.finish()?;
            }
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
