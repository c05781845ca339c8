//! Points → rows at full precision, or a table for people.

mod columns;
mod effects;
mod summary;
mod text;

pub use columns::PointColumns;
use effects::EffectRow;
use summary::SummaryTable;
pub use summary::with_channels;
pub use text::{
    PERFORMANCE, STREAMS, heading, listed, note_lines, notes, numbered, of_parts, particular,
    shown, title, with_results,
};

use super::rows::RowStream;
use super::{Destination, Format, Target, console};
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
    excluded: usize,
}

enum PointSink {
    /// With no table for `--full`.
    Text(Destination, Option<SummaryTable>),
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
            excluded: 0,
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
        if let Some(first) = points.first().filter(|_| self.written + self.page.len() == 0) {
            self.columns.settle_units(first);
        }
        self.rejected += rejections(&points);
        self.excluded += points.iter().filter(|point| point.is_excluded()).count();
        if let Some(effects) = &mut self.effects {
            effects.extend(
                points
                    .iter()
                    .flat_map(|point| EffectRow::all(self.rig, point, self.columns.quantities())),
            );
        }
        // They are most of a point's size, and a page needs only their sum.
        points.iter_mut().for_each(|point| point.effects = Default::default());
        if self.page.is_empty() {
            self.page = points;
        } else {
            self.page.append(&mut points);
        }
        // A table for people is laid out a page at a time. Rows need wait only for the first.
        if self.page.len() >= PAGE || matches!(self.sink, Some(PointSink::Rows(_))) {
            self.sink = Some(self.flush(None)?);
        }
        Ok(())
    }

    /// Returns how many points were rejected, and not by the user's own choice.
    pub fn finish(mut self) -> Result<usize> {
        let count = self.written + self.page.len();
        let rejected = self.rejected + self.excluded;
        let tally = format!(
            "{}: {} accepted, {rejected} rejected{}.\n",
            counted(count, if self.rig.is_by_station() { "station" } else { "point" }),
            count - rejected,
            if self.excluded > 0 {
                format!(" ({} excluded)", self.excluded)
            } else {
                String::new()
            }
        );
        // It comes first, unless the points were so many that some are already written.
        let (first, last) = if self.sink.is_none() { (Some(&*tally), "") } else { (None, &*tally) };
        match self.flush(first)? {
            PointSink::Rows(mut rows) => {
                if let Some(effects) = &self.effects {
                    rows.next_sheet(EFFECTS, &EffectRow::columns(self.columns.quantities()))?;
                    rows.write(effects, EffectRow::cells)?;
                }
                rows.finish()?;
            }
            PointSink::Text(mut out, table) => {
                out.write(last.as_bytes())?;
                if table.is_some() && !self.columns.is_chosen() {
                    out.write(
                        b"Add --full for more results, or choose them as in --columns q,ua,lmtd.\n",
                    )?;
                }
                out.finish()?;
            }
        }
        if let Some(path) = &self.target.path {
            console::confirm(&format!("Wrote {}. {}", path.display(), tally.trim_end()));
        }
        Ok(self.rejected)
    }

    fn flush(&mut self, tally: Option<&str>) -> Result<PointSink> {
        let mut sink = self.sink.take().map_or_else(|| self.open(tally), Ok)?;
        match &mut sink {
            PointSink::Text(..) if self.page.is_empty() => {}
            PointSink::Text(out, None) => out.write(text::page(self.rig, &self.page).as_bytes())?,
            PointSink::Text(out, Some(summary)) => {
                out.write(
                    (summary.table(&self.page).render()
                        + "\n"
                        + &text::footnotes(&self.page, &text::brief_notes(&self.page)))
                        .as_bytes(),
                )?;
            }
            PointSink::Rows(rows) => rows.write(&self.page, |point| self.columns.cells(point))?,
        }
        self.written += self.page.len();
        self.page.clear();
        Ok(sink)
    }

    fn open(&self, tally: Option<&str>) -> Result<PointSink> {
        if self.target.format != Format::Table {
            return RowStream::begin(self.target, "points", &self.columns.columns())
                .map(PointSink::Rows);
        }
        let mut out = Destination::open(self.target.path.as_deref())?;
        out.write(
            format!("{}\n{}\n", title(self.rig).trim_end(), tally.unwrap_or_default()).as_bytes(),
        )?;
        let table = match self.columns.is_chosen() {
            true => Some(SummaryTable::of(&self.columns)),
            false => (!self.target.is_full).then(|| SummaryTable::fitting(self.rig, &self.page)),
        };
        Ok(PointSink::Text(out, table))
    }
}
