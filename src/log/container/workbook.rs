//! The sheets of an xlsx workbook as tab-separated text, so that one reader serves both.

use std::io::{self, BufReader, Cursor, Read, Write};

use calamine::{DataRef, ExcelDateTime, Reader, SheetType, SheetVisible, Xlsx};
use zip::ZipArchive;

use crate::base::error::{Error, Result};
use crate::base::text::{join_or, quoted};
use crate::channel::ColumnRef;
use crate::log::limits::{self, MEGABYTE};

/// The rows of the largest sheet that Excel can make.
const SHEET_ROWS: usize = 1 << 20;

pub struct Workbook(Xlsx<Cursor<Vec<u8>>>);

impl Workbook {
    pub fn open(source: impl Read) -> Result<Self> {
        let mut bytes = Vec::new();
        source.take(limits::WORKBOOK as u64 + 1).read_to_end(&mut bytes).map_err(damaged)?;
        if bytes.len() > limits::WORKBOOK {
            return Err(too_large("the workbook is", limits::WORKBOOK));
        }
        check_unpacked_size(&bytes)?;
        Xlsx::new(Cursor::new(bytes)).map(Self).map_err(damaged)
    }

    /// The sheet that `wanted` names or numbers; without it, every sheet that the user can see.
    pub fn sheets(&self, wanted: Option<&ColumnRef>) -> Result<Vec<String>> {
        let sheets = self.0.sheets_metadata();
        let Some(wanted) = wanted else {
            return Ok((sheets.iter())
                .filter(|sheet| sheet.typ == SheetType::WorkSheet)
                .filter(|sheet| sheet.visible == SheetVisible::Visible)
                .map(|sheet| sheet.name.clone())
                .collect());
        };
        let found = match wanted {
            ColumnRef::Named(name) => {
                sheets.iter().find(|sheet| sheet.name.to_lowercase() == name.to_lowercase())
            }
            ColumnRef::Numbered(number) => sheets.get(number.saturating_sub(1)),
        };
        let sheet = found.ok_or_else(|| {
            let names = join_or(sheets.iter().map(|sheet| quoted(&sheet.name)));
            Error::input(format!("there is no sheet {wanted}"))
                .help_by_log_key(format!("`[log] sheet` can be {names}"))
        })?;
        Ok(vec![sheet.name.clone()])
    }

    /// One line for each row, so that a line's number is its row's.
    pub fn text(&mut self, sheet: &str) -> Result<Vec<u8>> {
        let mut cells = self.0.worksheet_cells_reader(sheet).map_err(damaged)?;
        let mut grid = Grid::default();
        while let Some(cell) = cells.next_cell().map_err(damaged)? {
            if *cell.get_value() != DataRef::Empty {
                let (row, column) = cell.get_position();
                grid.move_to(row as usize, column as usize)?;
                write_cell(&mut grid.text, cell.get_value()).map_err(damaged)?;
            }
        }
        grid.padded()
    }
}

/// Text that is written cell by cell, in reading order.
#[derive(Default)]
struct Grid {
    text: Vec<u8>,
    /// The column that the text has reached in each finished row.
    reached: Vec<usize>,
    column: usize,
}

impl Grid {
    fn move_to(&mut self, row: usize, column: usize) -> Result<()> {
        if row >= SHEET_ROWS || (row, column) < (self.reached.len(), self.column) {
            return Err(damaged("its cells are out of order"));
        }
        if column >= limits::COLUMNS {
            return Err(limits::too_many_columns());
        }
        if self.text.len() > limits::SHEET_TEXT {
            return Err(too_large("the text of the sheet is", limits::SHEET_TEXT));
        }
        while self.reached.len() < row {
            self.end_row();
        }
        self.text.extend(std::iter::repeat_n(b'\t', column - self.column));
        self.column = column;
        Ok(())
    }

    fn end_row(&mut self) {
        self.text.push(b'\n');
        self.reached.push(std::mem::take(&mut self.column));
    }

    /// The text with every row as wide as the widest: a sheet has no short rows.
    fn padded(mut self) -> Result<Vec<u8>> {
        self.end_row();
        let last = self.reached.iter().copied().max().unwrap_or(0);
        let size = self.text.len() + self.reached.iter().map(|column| last - column).sum::<usize>();
        if size > limits::SHEET_TEXT {
            return Err(too_large("the text of the sheet is", limits::SHEET_TEXT));
        }
        let mut text = Vec::with_capacity(size);
        for (line, column) in self.text.split(|byte| *byte == b'\n').zip(&self.reached) {
            text.extend(line);
            text.extend(std::iter::repeat_n(b'\t', last - column));
            text.push(b'\n');
        }
        Ok(text)
    }
}

fn write_cell(out: &mut Vec<u8>, cell: &DataRef) -> io::Result<()> {
    match cell {
        DataRef::Int(value) => write!(out, "{value}"),
        DataRef::Float(value) => write_number(out, *value),
        DataRef::Bool(value) => write!(out, "{}", u8::from(*value)),
        DataRef::DateTime(value) => write_time(out, value),
        DataRef::SharedString(text) => write_text(out, text),
        DataRef::String(text) | DataRef::DateTimeIso(text) | DataRef::DurationIso(text) => {
            write_text(out, text)
        }
        DataRef::Error(_) => write!(out, "#N/A"),
        DataRef::Empty => Ok(()),
    }
}

fn write_number(out: &mut Vec<u8>, value: f64) -> io::Result<()> {
    let mut buffer = zmij::Buffer::new();
    let text = buffer.format(value);
    // A fourth decimal keeps 1.234 from being taken for a thousand, whatever text cells suggest.
    let settling =
        text.split_once('.').is_some_and(|(_, rest)| rest.len() == 3 && !rest.contains('e'));
    write!(out, "{}{}", text.strip_suffix(".0").unwrap_or(text), if settling { "0" } else { "" })
}

fn write_text(out: &mut Vec<u8>, text: &str) -> io::Result<()> {
    write!(out, "\"{}\"", text.replace('"', "\"\"").replace(['\n', '\r', '\t'], " "))
}

fn write_time(out: &mut Vec<u8>, value: &ExcelDateTime) -> io::Result<()> {
    /// A sheet's "date" before 1901 is a time of day or a duration; none is after 9999.
    const DATES: std::ops::Range<f64> = 367.0..2_958_466.0;
    let days = value.as_f64();
    if !(0.0..DATES.end).contains(&days) {
        return write_number(out, days);
    }
    let total = (days * 86_400e3).round() as u64;
    let (mut hours, milliseconds) = (total / 3_600_000, total % 3_600_000);
    if value.is_datetime() && DATES.contains(&days) {
        // The rounding above may have carried into the next day.
        let carried = i64::from(hours / 24 > days as u64);
        let (year, month, day, ..) = value.to_ymd_hms_milli();
        write!(out, "{year}-{month:02}-{day:02} ")?;
        hours = hours % 24 + 24 * carried as u64;
    }
    write!(
        out,
        "{hours:02}:{:02}:{:06.3}",
        milliseconds / 60_000,
        (milliseconds % 60_000) as f64 / 1e3
    )
}

/// Refuses a workbook that would not fit in memory. No part unpacks to more than it declares.
fn check_unpacked_size(bytes: &[u8]) -> Result<()> {
    let mut archive = ZipArchive::new(Cursor::new(bytes)).map_err(damaged)?;
    let mut total = 0_u64;
    for index in 0..archive.len() {
        let part = archive.by_index(index).map_err(damaged)?;
        total = total.saturating_add(part.size());
        if total > limits::WORKBOOK as u64 {
            return Err(too_large("unpacked, the workbook is", limits::WORKBOOK));
        }
        let name = String::from_utf8_lossy(part.name_raw()).to_lowercase();
        let limit = match &name {
            name if name.contains("styles") => limits::WORKBOOK_STYLES,
            name if name.contains("worksheets/") || name.contains("calcchain") => limits::WORKBOOK,
            _ => limits::WORKBOOK_PART,
        };
        if part.size() > limit as u64 {
            return Err(too_large(&format!("{} in the workbook is", quoted(name)), limit));
        }
        if part.size() > limits::WORKBOOK_PART as u64 {
            check_rows(part)?;
        }
    }
    Ok(())
}

/// A large sheet is read piece by piece, which bounds the memory only if it is made of small rows.
fn check_rows(xml: impl Read) -> Result<()> {
    /// The depth between rows: inside `worksheet` and `sheetData`.
    const BETWEEN_ROWS: i64 = 2;
    let (mut depth, mut row, mut previous) = (0, 0, 0);
    for byte in BufReader::new(xml).bytes() {
        let byte = byte.map_err(damaged)?;
        depth += match (previous, byte) {
            (b'<', b'/') | (b'/', b'>') => -1,
            (b'<', b'?' | b'!') => 0,
            (b'<', _) => 1,
            _ => 0,
        };
        row = if byte == b'>' && depth <= BETWEEN_ROWS { 0 } else { row + 1 };
        if row > limits::LINE {
            return Err(too_large("a row of the workbook is", limits::LINE));
        }
        previous = byte;
    }
    Ok(())
}

fn too_large(what: &str, limit: usize) -> Error {
    Error::input(format!("{what} larger than the limit of {} MB", limit / MEGABYTE))
        .help("save the sheet as CSV, which may be of any length")
}

fn damaged(cause: impl std::fmt::Display) -> Error {
    Error::input(format!("this is not a workbook that can be read: {cause}"))
        .help("save it again as .xlsx or CSV; if it is a zip archive, unpack it")
}

#[cfg(test)]
mod tests {
    use zip::{ZipWriter, write::SimpleFileOptions};

    use super::*;

    #[test]
    fn a_part_that_unpacks_too_far_is_refused() {
        let mut archive = ZipWriter::new(Cursor::new(Vec::new()));
        archive.start_file("xl/styles.xml", SimpleFileOptions::default()).unwrap();
        archive.write_all(&vec![b' '; limits::WORKBOOK_STYLES + 1]).unwrap();
        let error = check_unpacked_size(archive.finish().unwrap().get_ref()).unwrap_err();
        assert!(error.to_string().contains("limit of 8 MB"));
    }

    #[test]
    fn many_rows_pass_where_one_long_row_does_not() {
        let check = |piece: &str| {
            check_rows(format!("<?xml?><worksheet><sheetData>{}", piece.repeat(50_000)).as_bytes())
        };
        assert!(check("<row><c/><c><v>1</v></c></row>").is_ok());
        assert!(check("<row><c/><c><v>1</v></c>").is_err());
    }

    #[test]
    fn cells_far_apart_do_not_fill_the_memory() {
        let mut grid = Grid::default();
        grid.move_to(SHEET_ROWS - 1, limits::COLUMNS - 1).unwrap();
        assert!(grid.padded().is_err());
    }
}
