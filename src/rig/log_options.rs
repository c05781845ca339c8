//! The `[log]` table: help for the reader, where detection cannot settle a file.

use super::Column;
use crate::error::Result;
use crate::keys::{Field, Table};
use crate::units::Dimension;

#[derive(Clone, Debug, Default)]
pub struct LogOptions {
    /// One column, or a date's and a time's; empty to detect them.
    pub time: Vec<Column>,
    /// Seconds in one unit of a numeric time.
    pub time_unit: Option<f64>,
    pub time_format: Option<String>,
    /// Seconds between rows, for a log without times.
    pub interval: Option<f64>,
    pub label: Option<Column>,
    pub delimiter: Option<String>,
    pub decimal: Option<String>,
    pub encoding: Option<String>,
    /// From 1; 0 for a file with no header.
    pub header_row: Option<u32>,
    pub sheet: Option<Column>,
}

impl LogOptions {
    pub fn read(table: &Table) -> Result<Self> {
        table.only(&[
            "time",
            "time_unit",
            "time_format",
            "interval",
            "label",
            "delimiter",
            "decimal",
            "encoding",
            "header_row",
            "sheet",
        ])?;
        let text = |key| table.optional(key, |field| field.text().map(String::from));
        let time_unit = |field: &Field| {
            let unit = field.unit()?;
            (unit.dimension == Dimension::TIME)
                .then(|| unit.factor())
                .ok_or_else(|| field.must_be("a unit of time"))
        };
        Ok(Self {
            time: table
                .optional("time", |field| {
                    field.items().iter().map(Column::read).collect()
                })?
                .unwrap_or_default(),
            time_unit: table.optional("time_unit", time_unit)?,
            time_format: text("time_format")?,
            interval: table.optional("interval", |field| field.positive(Dimension::TIME))?,
            label: table.optional("label", Column::read)?,
            delimiter: text("delimiter")?,
            decimal: text("decimal")?,
            encoding: text("encoding")?,
            header_row: table.optional("header_row", |field| field.whole(0..=1_000_000))?,
            sheet: table.optional("sheet", Column::read)?,
        })
    }
}
