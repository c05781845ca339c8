//! One long sheet, written as its rows arrive.

use rayon::prelude::*;

use super::xlsx::WorkbookWriter;
use super::{Cell, Column, Destination, Format, Target, csv, json};
use crate::base::error::Result;

pub(super) struct RowStream {
    out: Destination,
    form: RowFormat,
}

enum RowFormat {
    Csv,
    Json { rows: json::RowEncoder, begun: bool },
    Xlsx(Box<WorkbookWriter>),
}

impl RowStream {
    pub fn begin(target: &Target, name: &str, columns: &[Column]) -> Result<Self> {
        let mut out = Destination::open(target.path.as_deref())?;
        let form = match target.format {
            Format::Xlsx => {
                let mut book = Box::<WorkbookWriter>::default();
                book.begin(name, columns)?;
                RowFormat::Xlsx(book)
            }
            Format::Json => {
                out.write(
                    format!(
                        "{{\n  \"format\": {},\n  \"units\": {},\n  \"{name}\": [",
                        json::FORMAT,
                        json::units(columns)
                    )
                    .as_bytes(),
                )?;
                RowFormat::Json { rows: json::RowEncoder::new(columns), begun: false }
            }
            Format::Csv | Format::Table => {
                let mut header = Vec::new();
                csv::header(columns, &mut header);
                out.write(&header)?;
                RowFormat::Csv
            }
        };
        Ok(Self { out, form })
    }

    /// Writes a row for each item, encoding them on every core.
    pub fn write<'a, T: Sync, Row: Iterator<Item = Cell<'a>>>(
        &mut self,
        items: &'a [T],
        cells: impl Fn(&'a T) -> Row + Sync,
    ) -> Result<()> {
        let encoded = |encode: &(dyn Fn(Row, &mut Vec<u8>) + Sync)| {
            let chunk = |chunk: &'a [T]| {
                let mut bytes = Vec::with_capacity(chunk.len() * 1024);
                for item in chunk {
                    encode(cells(item), &mut bytes);
                }
                bytes
            };
            items.par_chunks(100).map(chunk).collect::<Vec<_>>()
        };
        match &mut self.form {
            RowFormat::Xlsx(book) => items.iter().try_for_each(|item| book.row(cells(item))),
            RowFormat::Csv => encoded(&|row, bytes| csv::row(row, bytes))
                .iter()
                .try_for_each(|bytes| self.out.write(bytes)),
            RowFormat::Json { rows, begun } => {
                let chunks = encoded(&|row, bytes| {
                    bytes.extend_from_slice(b",\n    ");
                    rows.encode(row, bytes);
                });
                chunks.iter().try_for_each(|bytes| {
                    self.out.write(if std::mem::replace(begun, true) { bytes } else { &bytes[1..] })
                })
            }
        }
    }

    /// Ends this sheet and begins another, in a format that can hold several.
    pub fn next_sheet(&mut self, name: &str, columns: &[Column]) -> Result<()> {
        match &mut self.form {
            RowFormat::Csv => Ok(()),
            RowFormat::Xlsx(book) => book.begin(name, columns),
            RowFormat::Json { rows, begun } => {
                (*rows, *begun) = (json::RowEncoder::new(columns), false);
                self.out.write(format!("\n  ],\n  \"{name}\": [").as_bytes())
            }
        }
    }

    pub fn finish(mut self) -> Result<()> {
        match self.form {
            RowFormat::Csv => {}
            RowFormat::Json { .. } => self.out.write(b"\n  ]\n}\n")?,
            RowFormat::Xlsx(book) => book.save(self.out.writer())?,
        }
        self.out.finish()
    }
}
