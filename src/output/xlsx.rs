//! Rows → an Excel workbook, in constant memory.

use std::io::{self, Seek, Write};

use jiff::civil::date;
use tempfile::SpooledTempFile;
use zip::ZipWriter;
use zip::write::SimpleFileOptions;

use super::{Cell, Column, Sheet};
use crate::base::error::{Error, Result};
use crate::base::text::clipped;

/// The rows of a sheet, without its header.
pub const MOST_ROWS: u64 = (1 << 20) - 1;
const MOST_COLUMNS: usize = 1 << 14;
/// The most characters that a cell can hold.
const LONGEST_TEXT: usize = 32_767;
/// A larger workbook waits in a temporary file.
const IN_MEMORY: usize = 16 << 20;

const XML: &str = r#"<?xml version="1.0" encoding="UTF-8" standalone="yes"?>"#;
const SCHEMAS: &str = "http://schemas.openxmlformats.org";
const TYPE: &str = "application/vnd.openxmlformats-officedocument.spreadsheetml";
/// Style 1 is bold, and style 2 is a date and time.
const STYLES: &str = concat!(
    r#"<numFmts count="1"><numFmt numFmtId="164" formatCode="yyyy\-mm\-dd\ hh:mm:ss"/></numFmts>"#,
    r#"<fonts count="2"><font><sz val="11"/><name val="Calibri"/></font>"#,
    r#"<font><b/><sz val="11"/><name val="Calibri"/></font></fonts>"#,
    r#"<fills count="2"><fill><patternFill patternType="none"/></fill>"#,
    r#"<fill><patternFill patternType="gray125"/></fill></fills>"#,
    r#"<borders count="1"><border><left/><right/><top/><bottom/><diagonal/></border></borders>"#,
    r#"<cellStyleXfs count="1"><xf numFmtId="0" fontId="0" fillId="0" borderId="0"/></cellStyleXfs>"#,
    r#"<cellXfs count="3"><xf numFmtId="0" fontId="0" fillId="0" borderId="0" xfId="0"/>"#,
    r#"<xf numFmtId="0" fontId="1" fillId="0" borderId="0" xfId="0" applyFont="1"/>"#,
    r#"<xf numFmtId="164" fontId="0" fillId="0" borderId="0" xfId="0" applyNumberFormat="1"/></cellXfs>"#,
    r#"<cellStyles count="1"><cellStyle name="Normal" xfId="0" builtinId="0"/></cellStyles>"#,
);
const FROZEN_HEADER: &str = concat!(
    r#"<sheetViews><sheetView workbookViewId="0">"#,
    r#"<pane ySplit="1" topLeftCell="A2" activePane="bottomLeft" state="frozen"/>"#,
    r#"</sheetView></sheetViews>"#,
);

pub(super) struct WorkbookWriter {
    zip: ZipWriter<SpooledTempFile>,
    names: Vec<String>,
    /// Those of the open sheet's columns, such as `AB`.
    letters: Vec<String>,
    rows: u64,
    /// The open sheet's XML that is yet to be compressed.
    xml: String,
}

impl Default for WorkbookWriter {
    fn default() -> Self {
        let zip = ZipWriter::new(SpooledTempFile::new(IN_MEMORY));
        Self { zip, names: Vec::new(), letters: Vec::new(), rows: 0, xml: String::new() }
    }
}

impl WorkbookWriter {
    /// Begins a sheet, which the rows that follow go on.
    pub fn begin(&mut self, name: &str, columns: &[Column]) -> Result<()> {
        /// Room for a date and a time.
        const WIDEST_TIME: usize = 17;
        if columns.len() > MOST_COLUMNS {
            return Err(too_large("16,384 columns"));
        }
        self.end_sheet()?;
        self.names.push(escaped(name));
        self.start(&format!("xl/worksheets/sheet{}.xml", self.names.len()))?;
        (self.letters, self.rows) = ((0..columns.len()).map(letters).collect(), 0);
        let width = |(number, column): (usize, &Column)| {
            let width = column.heading().chars().count().clamp(WIDEST_TIME, 40) + 2;
            format!(r#"<col min="{number}" max="{number}" width="{width}" customWidth="1"/>"#)
        };
        let widths: String = (1..).zip(columns).map(width).collect();
        let widths = if columns.is_empty() { widths } else { format!("<cols>{widths}</cols>") };
        self.xml = format!(
            r#"{XML}<worksheet xmlns="{SCHEMAS}/spreadsheetml/2006/main">{FROZEN_HEADER}{widths}<sheetData>"#
        );
        self.row(columns.iter().map(|column| column.heading().into()))
    }

    pub fn row<'a>(&mut self, cells: impl IntoIterator<Item = Cell<'a>>) -> Result<()> {
        if self.rows > MOST_ROWS {
            return Err(too_many_rows());
        }
        self.rows += 1;
        let (number, xml) = (self.rows.to_string(), &mut self.xml);
        let of_text =
            if self.rows == 1 { r#"" s="1" t="inlineStr">"# } else { r#"" t="inlineStr">"# };
        xml.extend([r#"<row r=""#, &number, r#"">"#]);
        for (letters, cell) in
            self.letters.iter().zip(cells).filter(|(_, cell)| *cell != Cell::Empty)
        {
            xml.extend([r#"<c r=""#, letters, &number]);
            let text = match cell {
                Cell::Text(text) => text,
                Cell::List(items) => items.join(" ").into(),
                number => {
                    let (kind, value) = as_number(&number);
                    let mut buffer = zmij::Buffer::new();
                    let digits = buffer.format_finite(value);
                    xml.extend([
                        kind,
                        "<v>",
                        digits.strip_suffix(".0").unwrap_or(digits),
                        "</v></c>",
                    ]);
                    continue;
                }
            };
            let text = escaped(&clipped(&text, LONGEST_TEXT));
            xml.extend([of_text, r#"<is><t xml:space="preserve">"#, &text, "</t></is></c>"]);
        }
        *xml += "</row>";
        if xml.len() > 1 << 16 { self.compress() } else { Ok(()) }
    }

    pub fn sheet(&mut self, sheet: Sheet) -> Result<()> {
        self.begin(sheet.name, &sheet.columns())?;
        sheet.into_rows().try_for_each(|cells| self.row(cells))
    }

    pub fn save(mut self, mut out: impl Write) -> Result<()> {
        if self.names.is_empty() {
            self.begin("results", &[])?;
        }
        self.end_sheet()?;
        for (path, xml) in parts(&self.names) {
            self.start(path)?;
            self.xml = format!("{XML}{xml}");
            self.compress()?;
        }
        let mut file = self.zip.finish().map_err(no_room)?;
        file.rewind().map_err(no_room)?;
        let copied = io::copy(&mut file, &mut out);
        copied.map(drop).map_err(|cause| Error::io("write", "the workbook".as_ref(), &cause))
    }

    fn start(&mut self, path: &str) -> Result<()> {
        self.zip
            .start_file(path, SimpleFileOptions::default().compression_level(Some(2)))
            .map_err(no_room)
    }

    fn compress(&mut self) -> Result<()> {
        self.zip.write_all(self.xml.as_bytes()).map_err(no_room)?;
        self.xml.clear();
        Ok(())
    }

    fn end_sheet(&mut self) -> Result<()> {
        if self.names.is_empty() {
            return Ok(());
        }
        self.xml += "</sheetData></worksheet>";
        self.compress()
    }
}

/// The end of a cell's opening tag, and its value.
fn as_number(cell: &Cell) -> (&'static str, f64) {
    match *cell {
        Cell::Number(value) => (r#"">"#, value),
        Cell::Count(count) => (r#"">"#, count as f64),
        Cell::Boolean(truth) => (r#"" t="b">"#, truth.into()),
        Cell::Time(time) => {
            let since = time.duration_since(date(1899, 12, 30).at(0, 0, 0, 0));
            (r#"" s="2">"#, since.as_secs_f64() / 86_400.0)
        }
        Cell::Empty | Cell::Text(_) | Cell::List(_) => (r#"">"#, 0.0),
    }
}

/// The parts that list the sheets of these `names`, and the styles.
fn parts(names: &[String]) -> [(&'static str, String); 5] {
    let each = |text: &dyn Fn(usize, &str) -> String| -> String {
        (1..).zip(names).map(|(number, name)| text(number, name)).collect()
    };
    let links = format!("{SCHEMAS}/officeDocument/2006/relationships");
    let link = |id: usize, kind: &str, path: &str| {
        format!(r#"<Relationship Id="rId{id}" Type="{links}/{kind}" Target="{path}"/>"#)
    };
    let list = |all: String| {
        format!(
            r#"<Relationships xmlns="{SCHEMAS}/package/2006/relationships">{all}</Relationships>"#
        )
    };
    let typed = |path: &str, kind: &str| {
        format!(r#"<Override PartName="/xl/{path}.xml" ContentType="{TYPE}.{kind}+xml"/>"#)
    };
    let types = [
        r#"<Default Extension="rels" ContentType="application/vnd.openxmlformats-package.relationships+xml"/>"#.into(),
        r#"<Default Extension="xml" ContentType="application/xml"/>"#.into(),
        typed("workbook", "sheet.main"),
        typed("styles", "styles"),
        each(&|number, _| typed(&format!("worksheets/sheet{number}"), "worksheet")),
    ]
    .concat();
    let tabs = each(&|number, name| {
        format!(r#"<sheet name="{name}" sheetId="{number}" r:id="rId{number}"/>"#)
    });
    let sheets =
        each(&|number, _| link(number, "worksheet", &format!("worksheets/sheet{number}.xml")));
    let main = format!(r#"xmlns="{SCHEMAS}/spreadsheetml/2006/main""#);
    let view = "<bookViews><workbookView/></bookViews>";
    [
        (
            "[Content_Types].xml",
            format!(r#"<Types xmlns="{SCHEMAS}/package/2006/content-types">{types}</Types>"#),
        ),
        ("_rels/.rels", list(link(1, "officeDocument", "xl/workbook.xml"))),
        (
            "xl/workbook.xml",
            format!(
                r#"<workbook {main} xmlns:r="{links}">{view}<sheets>{tabs}</sheets></workbook>"#
            ),
        ),
        (
            "xl/_rels/workbook.xml.rels",
            list(sheets + &link(names.len() + 1, "styles", "styles.xml")),
        ),
        ("xl/styles.xml", format!("<styleSheet {main}>{STYLES}</styleSheet>")),
    ]
}

/// The name of a column, which is counted from 0.
fn letters(column: usize) -> String {
    let before = (column / 26).checked_sub(1).map(letters).unwrap_or_default();
    format!("{before}{}", char::from(b'A' + (column % 26) as u8))
}

/// Text as XML can hold it. A spreadsheet reads `_x0007_` as the character with that code.
fn escaped(text: &str) -> String {
    let mut escaped = String::with_capacity(text.len());
    for (at, letter) in text.char_indices() {
        let begins_code =
            || text[at..].starts_with("_x") && text.as_bytes().get(at + 6) == Some(&b'_');
        match letter {
            '&' => escaped += "&amp;",
            '<' => escaped += "&lt;",
            '>' => escaped += "&gt;",
            '"' => escaped += "&quot;",
            '_' if begins_code() => escaped += "_x005F_",
            '\0'..='\x08' | '\x0B'..='\x1F' | '\u{FFFE}' | '\u{FFFF}' => {
                escaped += &format!("_x{:04X}_", u32::from(letter))
            }
            _ => escaped.push(letter),
        }
    }
    escaped
}

pub fn too_many_rows() -> Error {
    too_large("1,048,576 rows")
}

fn too_large(room: &str) -> Error {
    Error::input(format!("the results do not fit the {room} of a spreadsheet"))
        .help("write them to a .csv file")
}

fn no_room(cause: impl std::fmt::Display) -> Error {
    let folder = std::env::temp_dir();
    Error::input(format!(
        "cannot build the workbook in the temporary folder {}: {cause}",
        folder.display()
    ))
    .help("make room there, name another folder in TMPDIR (TMP on Windows), or write a .csv file")
}

#[cfg(test)]
mod tests {
    use calamine::{Data, Reader, Xlsx};

    use super::*;

    #[test]
    fn another_reader_finds_each_kind_of_cell_in_its_place() {
        let mut cells = vec![Cell::Empty; 26];
        cells.extend([
            0.1.into(),
            true.into(),
            "<a & b> _x0041_".into(),
            date(2025, 3, 14).at(18, 0, 0, 0).into(),
        ]);
        let (mut book, mut bytes) = (WorkbookWriter::default(), Vec::new());
        book.sheet(Sheet::of_rows("first", ["a"], [[]; 0])).unwrap();
        book.sheet(Sheet::of_rows("second", ["b"; 30], [cells])).unwrap();
        book.save(&mut bytes).unwrap();
        let sheet = Xlsx::new(io::Cursor::new(bytes)).unwrap().worksheet_range("second").unwrap();
        assert_eq!(
            sheet[1][26..29],
            [Data::Float(0.1), Data::Bool(true), "<a & b> _x0041_".into()]
        );
        assert!(matches!(sheet[1][29], Data::DateTime(time) if time.as_f64() == 45_730.75));
    }
}
