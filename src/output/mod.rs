//! Results → a table, CSV, JSON, a workbook, plots or a page; and the run folder.

pub mod calibration;
pub mod comparison;
pub mod console;
pub mod csv;
pub mod design;
mod destination;
pub mod diagnosis;
pub mod explanation;
pub mod fits;
mod forecast;
pub mod inspection;
pub mod json;
pub mod overview;
pub mod plot;
pub mod points;
pub mod ports;
pub mod profile;
pub mod report;
mod rows;
mod sheet;
pub mod table;
pub mod units;
pub mod verification;
mod working;
mod xlsx;

use std::path::PathBuf;

use destination::Destination;
pub use destination::{refuse_existing, write_new, write_notes, write_whole};
pub use sheet::{Cell, Column, Look, Sheet};

use crate::base::error::Result;

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Format {
    Table,
    Csv,
    Json,
    Xlsx,
}

/// Whether the user allows colour, by the `NO_COLOR` convention.
pub fn colour_allowed() -> bool {
    std::env::var_os("NO_COLOR").is_none_or(|value| value.is_empty())
}

/// What a command found, in each form that it can be asked for.
pub trait Results {
    /// For people: rounded, with the answer first, and at most [`table::width`] columns wide.
    fn text(&self) -> String;

    /// The same with its long tables, for `--full`.
    fn full_text(&self) -> String {
        self.text()
    }

    /// A workbook holds them all, and CSV the first.
    fn sheets(&self) -> Vec<Sheet<'_>>;

    /// Everything in the JSON document but its `format`.
    fn json(&self) -> json::Object {
        json::sheets(self.sheets())
    }
}

/// The form and place in which the user wants results.
#[derive(Clone, Debug)]
pub struct Target {
    pub format: Format,
    /// Whether a table for people is the long one.
    pub is_full: bool,
    /// None for standard output.
    pub path: Option<PathBuf>,
}

impl Target {
    /// Refuses more rows than the format holds. `count` is asked only if it has a limit, and may
    /// stop counting above it.
    pub fn check_room(&self, count: impl FnOnce(u64) -> u64) -> Result<()> {
        match self.format == Format::Xlsx && count(xlsx::MOST_ROWS) > xlsx::MOST_ROWS {
            true => Err(xlsx::too_many_rows()),
            false => Ok(()),
        }
    }

    pub fn write(&self, results: &impl Results) -> Result<()> {
        let mut out = Destination::open(self.path.as_deref())?;
        match self.format {
            Format::Table if self.is_full => out.write(results.full_text().as_bytes())?,
            Format::Table => out.write(results.text().as_bytes())?,
            Format::Json => out.write(json::document(results.json()).as_bytes())?,
            Format::Csv => {
                out.write(&results.sheets().into_iter().next().map(csv::sheet).unwrap_or_default())?
            }
            Format::Xlsx => {
                let mut book = xlsx::WorkbookWriter::default();
                results.sheets().into_iter().try_for_each(|sheet| book.sheet(sheet))?;
                book.save(out.writer())?;
            }
        }
        out.finish()
    }
}
