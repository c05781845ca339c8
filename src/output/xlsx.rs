//! Rows → an Excel workbook, in constant memory.

use std::io::Write;

use rust_xlsxwriter::{Format, XlsxError};

use super::{Cell, Column, Sheet};
use crate::base::error::{Error, Result};
use crate::base::text::clipped;

/// The most characters that a cell can hold.
const LONGEST_TEXT: usize = 32_767;

#[derive(Default)]
pub(super) struct WorkbookWriter {
    book: rust_xlsxwriter::Workbook,
    sheets: usize,
    next_row: u32,
}

impl WorkbookWriter {
    /// Begins a sheet, which the rows that follow go on.
    pub fn begin(&mut self, name: &str, columns: &[Column]) -> Result<()> {
        // The library would panic on a temporary folder that it cannot write in.
        self.book.set_tempdir(std::env::temp_dir())?;
        let sheet = self.book.add_worksheet_with_constant_memory()?;
        sheet.set_name(name)?.set_freeze_panes(1, 0)?;
        let bold = Format::new().set_bold();
        for (index, column) in (0..).zip(columns) {
            let heading = column.heading();
            sheet.set_column_width(index, heading.chars().count().clamp(9, 40) as f64 + 2.0)?;
            sheet.write_string_with_format(0, index, clipped(&heading, LONGEST_TEXT), &bold)?;
        }
        self.sheets += 1;
        self.next_row = 1;
        Ok(())
    }

    pub fn row<'a>(&mut self, cells: impl IntoIterator<Item = Cell<'a>>) -> Result<()> {
        let (sheet, row) =
            (self.book.worksheet_from_index(self.sheets.saturating_sub(1))?, self.next_row);
        for (column, cell) in (0..).zip(cells) {
            match cell {
                Cell::Empty => continue,
                Cell::Number(value) => sheet.write_number(row, column, value),
                Cell::Count(count) => sheet.write_number(row, column, count as f64),
                Cell::Boolean(truth) => sheet.write_boolean(row, column, truth),
                Cell::Text(text) => sheet.write_string(row, column, clipped(&text, LONGEST_TEXT)),
                Cell::List(items) => {
                    sheet.write_string(row, column, clipped(&items.join(" "), LONGEST_TEXT))
                }
            }?;
        }
        self.next_row += 1;
        Ok(())
    }

    pub fn sheet(&mut self, sheet: Sheet) -> Result<()> {
        self.begin(sheet.name, &sheet.columns)?;
        sheet.rows.into_iter().try_for_each(|cells| self.row(cells))
    }

    pub fn save(mut self, out: impl Write + Send) -> Result<()> {
        Ok(self.book.save_to_writer(out)?)
    }
}

impl From<XlsxError> for Error {
    fn from(error: XlsxError) -> Self {
        match error {
            XlsxError::RowColumnLimitError => {
                Self::input("the results do not fit the 1,048,576 rows of a spreadsheet")
                    .help("write them to a .csv file")
            }
            _ => Self::input(format!("cannot write the workbook: {error}")),
        }
    }
}
