//! A whole table in memory, for fits: any log, or hxrig's own results as CSV, xlsx or JSON.

use std::io::{Cursor, Read};
use std::path::Path;

use serde_json::{Map, Value};

use super::container::{LogText, Signature, Source, unreadable};
use super::layout::find_heading;
use super::{
    ColumnContent, ColumnSelection, Heading, Log, LogOptions, LogSummary, Times, Timing, limits,
    name_of,
};
use crate::base::error::{Error, Result};
use crate::channel::ColumnRef;

/// The name of the list, or the sheet, that `reduce --effects` adds.
pub const EFFECTS: &str = "effects";

#[derive(Clone, Debug)]
pub struct DataTable {
    /// The path, or "standard input".
    pub name: String,
    pub columns: Vec<TableColumn>,
    /// Each row's line in the file; in JSON, its place in the list.
    pub lines: Vec<u64>,
    /// Sentences about skipped lines, which do not name the file.
    pub warnings: Vec<String>,
    /// The list that `reduce --effects` adds to its results.
    pub effects: Option<Box<DataTable>>,
    /// The first kind of skipped line that looks like a damaged row.
    pub(super) damage: Option<String>,
}

#[derive(Clone, Debug, Default)]
pub struct TableColumn {
    pub heading: Heading,
    /// One for each row; NaN where the cell is not a number.
    pub numbers: Vec<f64>,
    text: String,
    text_ends: Vec<usize>,
}

impl TableColumn {
    /// The cell as it was written; empty if there is none.
    pub fn text(&self, row: usize) -> &str {
        let start = row.checked_sub(1).map_or(0, |before| self.text_ends[before]);
        &self.text[start..self.text_ends[row]]
    }

    pub fn new(heading: Heading) -> Self {
        Self { heading, ..Self::default() }
    }

    pub fn push(&mut self, number: Option<f64>, text: &str) {
        self.numbers.push(number.unwrap_or(f64::NAN));
        self.text += text;
        self.text_ends.push(self.text.len());
    }
}

impl DataTable {
    /// `-` is standard input.
    pub fn read(path: &Path, options: &LogOptions) -> Result<Self> {
        let options =
            &LogOptions { sparse: Some(false), name: Some(Vec::new()), ..options.clone() };
        let (name, source) = (name_of(path), Source::open(path)?);
        let named = |error: Error| error.in_file(&name);
        let source = source.unpacked().map_err(named)?;
        if source.signature() != Signature::Text {
            let mut table =
                Self::from_log(Log::from_source(&name, source, options).map_err(named)?)?;
            table.effects = table.effects_sheet(path).map(Box::new);
            return Ok(table);
        }
        let input = source.into_text(options).map_err(named)?;
        if input.is_json() {
            return Self::from_json(&name, input).map_err(named);
        }
        Self::from_log(Log::from_input(&name, input, options).map_err(named)?)
    }

    /// A table that was never a file. Its columns must be of one length.
    pub fn of_columns(name: &str, columns: Vec<TableColumn>) -> Self {
        let lines = (1..).take(columns.first().map_or(0, |column| column.numbers.len())).collect();
        Self {
            name: name.to_owned(),
            columns,
            lines,
            warnings: Vec::new(),
            effects: None,
            damage: None,
        }
    }

    /// The sheet of effects that goes with this sheet of points, if the workbook has one.
    fn effects_sheet(&self, path: &Path) -> Option<Self> {
        self.column("point").ok().filter(|_| path.is_file())?;
        let sheet = Some(ColumnRef::Named(EFFECTS.into()));
        let options = LogOptions { sheet, header_row: Some(1), ..LogOptions::default() };
        Log::open(path, &options).and_then(Self::from_log).ok()
    }

    /// The column that `name` means, by the same rules as in a rig file.
    pub fn column(&self, name: &str) -> Result<&TableColumn> {
        let headings: Vec<_> = self.columns.iter().map(|column| &column.heading).collect();
        let index = find_heading(&headings, name, 0).map_err(|error| error.in_file(&self.name))?;
        Ok(&self.columns[index])
    }

    fn from_log(log: Log) -> Result<Self> {
        let (name, sources) = (log.name.clone(), log.layout.columns.clone());
        let all = 0..sources.len();
        let numbers = all.clone().filter(|index| sources[*index].content == ColumnContent::Numbers);
        let selection = ColumnSelection::new(numbers.collect(), all.collect(), Timing::Optional);
        let mut columns: Vec<_> =
            sources.iter().map(|source| TableColumn::new(source.heading.clone())).collect();
        let (mut lines, mut bytes) = (Vec::new(), 0);
        let summary = Log { times: Ok(Times::Absent), ..log }.read(
            &selection,
            |_| {},
            |_| {},
            |row| {
                lines.push(row.line);
                for (index, (column, source)) in columns.iter_mut().zip(&sources).enumerate() {
                    let text = row.text(index);
                    bytes += text.len();
                    column.push(source.read(text.as_bytes()).reading(), unguarded(text));
                }
                check_size(lines.len() * columns.len(), bytes).map_err(|error| error.in_file(&name))
            },
        )?;
        let damage = summary
            .skipped
            .iter()
            .find(|(skip, _)| skip.is_damage())
            .map(|(skip, tally)| skip.describe(tally));
        // Results have empty cells as a matter of course.
        let warnings = LogSummary { gaps: Vec::new(), ..summary }.warnings();
        Ok(Self { name, columns, lines, warnings, effects: None, damage })
    }

    fn from_json(name: &str, input: LogText) -> Result<Self> {
        let document = parse_json(input)?;
        let effects = document.get(EFFECTS).map(|_| Self::from_list(name, &document, EFFECTS));
        Ok(Self {
            effects: effects.transpose()?.map(Box::new),
            ..Self::from_list(name, &document, "points")?
        })
    }

    fn from_list(name: &str, document: &Value, list: &str) -> Result<Self> {
        let not_results = || {
            Error::input(format!("this JSON has no list of `{list}`"))
                .help("give the output of `hxrig reduce`, or a CSV table")
        };
        let points = document.get(list).and_then(Value::as_array).ok_or_else(not_results)?;
        let points: Vec<_> =
            points.iter().map(Value::as_object).collect::<Option<_>>().ok_or_else(not_results)?;
        let names: Map<_, _> = points
            .iter()
            .flat_map(|point| point.keys())
            .map(|name| (name.clone(), Value::Null))
            .collect();
        check_size(points.len() * names.len(), 0)?;
        let column = |name: &String| {
            let unit =
                document["units"][name].as_str().filter(|unit| !unit.is_empty()).map(String::from);
            let mut column = TableColumn::new(Heading {
                text: name.clone(),
                name: name.clone(),
                unit,
                ..Heading::default()
            });
            for value in points.iter().map(|point| point.get(name).unwrap_or(&Value::Null)) {
                column.push(value.as_f64(), &json_text(value));
            }
            column
        };
        Ok(Self::of_columns(name, names.keys().map(column).collect()))
    }
}

/// Text without the apostrophe that keeps a spreadsheet from running it as a formula.
fn unguarded(text: &str) -> &str {
    text.strip_prefix('\'')
        .filter(|rest| rest.trim_start().starts_with(['=', '+', '-', '@']))
        .unwrap_or(text)
}

fn check_size(cells: usize, bytes: usize) -> Result<()> {
    if cells <= limits::TABLE_CELLS && bytes <= limits::TABLE_TEXT {
        return Ok(());
    }
    Err(Error::input(format!(
        "the table is larger than the size limit of {} million cells or {} MB",
        limits::TABLE_CELLS / 1_000_000,
        limits::TABLE_TEXT / limits::MEGABYTE
    ))
    .help("reduce a log to its steady points first"))
}

fn parse_json(input: LogText) -> Result<Value> {
    let mut bytes = Vec::new();
    Cursor::new(input.head)
        .chain(input.rest)
        .take(limits::JSON as u64 + 1)
        .read_to_end(&mut bytes)
        .map_err(unreadable)?;
    let values = memchr::memchr3_iter(b',', b'[', b'{', &bytes).count();
    if bytes.len() > limits::JSON || values > limits::JSON_VALUES {
        return Err(Error::input(format!(
            "the JSON is larger than the size limit of {} MB or {} million values",
            limits::JSON / limits::MEGABYTE,
            limits::JSON_VALUES / 1_000_000
        ))
        .help("write the results as CSV"));
    }
    let document: Value = serde_json::from_slice(&bytes).map_err(|cause| {
        Error::input(format!("this is not valid JSON: {cause}")).help("write the results again")
    })?;
    match document["format"].as_u64() {
        Some(format @ 2..) => {
            Err(Error::input(format!("these results are in format {format}, from a newer hxrig"))
                .help("update hxrig"))
        }
        _ => Ok(document),
    }
}

/// A value as the CSV of the same results has it.
fn json_text(value: &Value) -> String {
    match value {
        Value::Null => String::new(),
        Value::String(text) => text.clone(),
        Value::Array(items) => items.iter().map(json_text).collect::<Vec<_>>().join(" "),
        other => other.to_string(),
    }
}
