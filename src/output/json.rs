//! Results → JSON.

use serde_json::{Map, Value};

use super::{Cell, Column, Sheet};

/// The version of the results' layout.
pub const FORMAT: u32 = 1;

pub type Object = Map<String, Value>;

impl From<Cell<'_>> for Value {
    fn from(cell: Cell) -> Self {
        match cell {
            Cell::Empty => Self::Null,
            Cell::Number(value) => value.into(),
            Cell::Count(count) => count.into(),
            Cell::Boolean(truth) => truth.into(),
            Cell::Text(text) => text.into(),
            Cell::Time(time) => time.to_string().into(),
            Cell::List(items) => items.into(),
        }
    }
}

pub fn object<'a>(parts: impl IntoIterator<Item = (&'a str, Value)>) -> Object {
    parts.into_iter().map(|(key, value)| (key.to_owned(), value)).collect()
}

pub fn row<'a>(columns: &[Column], cells: impl IntoIterator<Item = Cell<'a>>) -> Object {
    columns.iter().zip(cells).map(|(column, cell)| (column.name.clone(), cell.into())).collect()
}

/// Writes rows straight to text, for a sheet too long to build first.
pub(super) struct RowEncoder {
    keys: Vec<String>,
}

impl RowEncoder {
    pub fn new(columns: &[Column]) -> Self {
        let key = |(index, column): (usize, &Column)| {
            format!("{}{}:", if index == 0 { '{' } else { ',' }, Value::from(column.name.as_str()))
        };
        Self { keys: columns.iter().enumerate().map(key).collect() }
    }

    pub fn encode<'a>(&self, cells: impl Iterator<Item = Cell<'a>>, out: &mut Vec<u8>) {
        cells.enumerate().for_each(|(index, cell)| {
            out.extend_from_slice(self.keys[index].as_bytes());
            match cell {
                Cell::Empty => out.extend_from_slice(b"null"),
                Cell::Number(value) => {
                    out.extend_from_slice(zmij::Buffer::new().format_finite(value).as_bytes())
                }
                _ => out.extend_from_slice(inert(Value::from(cell).to_string()).as_bytes()),
            }
        });
        out.push(b'}');
    }
}

/// A list with an object for each row.
pub fn rows(sheet: Sheet) -> Value {
    let columns = sheet.columns();
    sheet.into_rows().map(|cells| Value::Object(row(&columns, cells))).collect()
}

/// The unit of each column that has one.
pub fn units<'a>(columns: impl IntoIterator<Item = &'a Column>) -> Value {
    let with_unit = columns.into_iter().filter(|column| !column.unit.is_empty());
    Value::Object(
        with_unit.map(|column| (column.name.clone(), column.unit.as_str().into())).collect(),
    )
}

/// `units`, and then each sheet's rows under its name.
pub fn sheets(sheets: Vec<Sheet>) -> Object {
    let units = units(&sheets.iter().flat_map(Sheet::columns).collect::<Vec<_>>());
    let lists = sheets.into_iter().map(|sheet| (sheet.name.to_owned(), rows(sheet)));
    [("units".to_owned(), units)].into_iter().chain(lists).collect()
}

pub(super) fn document(body: Object) -> String {
    let whole: Object = [("format".to_owned(), FORMAT.into())].into_iter().chain(body).collect();
    inert(format!("{:#}\n", Value::Object(whole)))
}

/// JSON escapes only the first block of control characters, but a terminal acts on the second too.
fn inert(json: String) -> String {
    let acts = |c: char| ('\u{7f}'..='\u{9f}').contains(&c);
    if !json.contains(acts) {
        return json;
    }
    json.chars()
        .map(|c| if acts(c) { format!("\\u{:04x}", u32::from(c)) } else { c.into() })
        .collect()
}
