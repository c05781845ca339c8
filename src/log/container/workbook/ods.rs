//! OpenDocument's `.ods`, streamed.

use jiff::SignedDuration;

use super::archive::Archive;
use super::formats::Shown;
use super::grid::{Grid, SheetValue};
use super::search::Search;
use super::xml::{Attributes, Next, XmlNode, append};
use crate::base::error::Result;
use crate::log::limits;

pub const CONTENT: &str = "content.xml";

/// A cell, and those like it that follow in its row.
#[derive(Default)]
struct OdsCell {
    column: usize,
    repeats: usize,
    rows_spanned: usize,
    number: Option<(f64, Shown)>,
    is_error: bool,
    /// Whether `text` is the value already, and what the cell displays is not needed.
    has_text: bool,
    text: String,
    formula: Option<String>,
}

#[derive(Default)]
struct OdsSheets {
    /// The style being described, and those that hide a sheet.
    style: String,
    hiding_styles: Vec<String>,
    grid: Option<Grid>,
    row: usize,
    row_repeats: usize,
    is_hidden: bool,
    /// Those of this row that hold anything, and the bytes of their text.
    cells: Vec<OdsCell>,
    row_bytes: usize,
    column: usize,
    cell: OdsCell,
    is_in_paragraph: bool,
    is_in_comment: bool,
}

pub fn read(archive: &mut Archive, search: &mut Search) -> Result<()> {
    let mut sheets = OdsSheets::default();
    archive.walk(CONTENT, |node| sheets.take(node, search).map(|()| Next::Go))
}

impl OdsSheets {
    fn take(&mut self, node: XmlNode, search: &mut Search) -> Result<()> {
        match node {
            XmlNode::Open("style", tag) => self.style = tag.text("name").unwrap_or_default(),
            XmlNode::Open("table-properties", tag) => {
                let hides = tag.text("display").is_some_and(|display| display == "false");
                if hides && self.hiding_styles.len() < limits::SHEETS && self.style.len() < 100 {
                    self.hiding_styles.push(self.style.clone());
                }
            }
            XmlNode::Open("table", tag) if self.grid.is_none() => {
                let is_hidden =
                    tag.text("style-name").is_some_and(|style| self.hiding_styles.contains(&style));
                self.grid = search.begin(&tag.text("name").unwrap_or_default(), !is_hidden)?;
                self.row = 0;
            }
            XmlNode::Close("table") => self.grid.take().map_or(Ok(()), |grid| search.end(grid))?,
            _ if self.grid.as_ref().is_none_or(|grid| !grid.wants(self.row)) => {}
            XmlNode::Open("table-row", tag) => {
                self.row_repeats = tag.count("number-rows-repeated").unwrap_or(1);
                self.is_hidden = tag.text("visibility").is_some_and(|state| state != "visible");
                (self.column, self.row_bytes) = (0, 0);
            }
            XmlNode::Close("table-row") => self.end_row()?,
            XmlNode::Open("table-cell" | "covered-table-cell", tag) => {
                self.cell = OdsCell::of(tag, self.column)
            }
            XmlNode::Close("table-cell" | "covered-table-cell") => self.end_cell()?,
            XmlNode::Open("annotation", _) => self.is_in_comment = true,
            XmlNode::Close("annotation") => self.is_in_comment = false,
            _ if self.is_in_comment || self.cell.has_text || self.cell.number.is_some() => {}
            XmlNode::Open(name @ ("p" | "s" | "tab" | "line-break"), _) => {
                self.is_in_paragraph |= name == "p";
                let space = if self.cell.text.is_empty() { "" } else { " " };
                append(&mut self.cell.text, space)?;
            }
            XmlNode::Close("p") => self.is_in_paragraph = false,
            XmlNode::Text(text) if self.is_in_paragraph => append(&mut self.cell.text, text)?,
            _ => {}
        }
        Ok(())
    }

    fn end_cell(&mut self) -> Result<()> {
        let cell = std::mem::take(&mut self.cell);
        self.column = self.column.saturating_add(cell.repeats);
        if cell.value() == SheetValue::Empty && cell.formula.is_none() {
            return Ok(());
        }
        self.row_bytes += cell.text.len() + cell.formula.as_ref().map_or(0, String::len);
        if self.column > limits::COLUMNS || self.cells.len() == limits::COLUMNS {
            return Err(limits::too_many_columns());
        }
        if self.row_bytes > limits::LINE {
            return Err(limits::line_too_long((self.row as u64).saturating_add(1)));
        }
        self.cells.push(cell);
        Ok(())
    }

    fn end_row(&mut self) -> Result<()> {
        let rows = self.row..self.row.saturating_add(self.row_repeats);
        self.row = rows.end;
        let Some(grid) = self.grid.as_mut().filter(|_| !self.cells.is_empty()) else {
            return Ok(());
        };
        // A few bytes can ask for a cell to be repeated without end.
        let width: usize = self.cells.iter().map(|cell| cell.repeats).sum();
        if rows.end > limits::SHEET_ROWS
            || (width + self.row_bytes).saturating_mul(rows.len()) > limits::TABLE_CELLS
        {
            return Err(super::too_many("repeated cells", limits::TABLE_CELLS));
        }
        if self.is_hidden {
            grid.hide(rows.start, rows.len());
        }
        for row in rows {
            for cell in &self.cells {
                grid.merge(
                    (row, cell.column),
                    row.saturating_add(cell.rows_spanned.saturating_sub(1)),
                )?;
                for column in cell.column..cell.column + cell.repeats {
                    grid.cell((row, column), cell.value(), cell.formula.as_deref())?;
                }
            }
        }
        self.cells.clear();
        Ok(())
    }
}

impl OdsCell {
    fn of(tag: Attributes, column: usize) -> Self {
        let mut cell = Self { column, repeats: 1, ..Self::default() };
        let mut shown = Shown::Plain;
        for (name, value) in tag.each() {
            match (name, &*value) {
                ("number-columns-repeated", count) => {
                    cell.repeats = count.parse().unwrap_or(1).max(1)
                }
                ("number-rows-spanned", count) => cell.rows_spanned = count.parse().unwrap_or(1),
                ("value-type", "percentage") => shown = Shown::PerCent,
                ("value-type", "error") => cell.is_error = true,
                ("value", number) => {
                    cell.number =
                        fast_float2::parse(number).ok().map(|number| (number, Shown::Plain))
                }
                ("boolean-value", truth) => {
                    cell.number = Some((f64::from(truth == "true"), Shown::Plain))
                }
                ("time-value", length) => {
                    let days = length
                        .parse()
                        .map(|length: SignedDuration| length.as_secs_f64() / 86_400.0);
                    cell.number = days.ok().map(|days| (days, Shown::Duration));
                }
                ("date-value", date) => (cell.text, cell.has_text) = (date.into(), true),
                ("formula", formula) => cell.formula = Some(formula.into()),
                _ => {}
            }
        }
        if let Some((_, own @ Shown::Plain)) = &mut cell.number {
            *own = shown;
        }
        cell
    }

    fn value(&self) -> SheetValue<'_> {
        match self.number {
            _ if self.is_error => SheetValue::Error,
            Some((number, shown)) => SheetValue::Number(number, shown),
            None if self.text.is_empty() => SheetValue::Empty,
            None => SheetValue::Text(&self.text),
        }
    }
}
