//! The `[log]` table: help for the reader, where detection cannot settle a file.

use encoding_rs::Encoding;
use jiff::tz::{Offset, TimeZone};

use super::cell::stamp;
use super::line::Pattern;
use crate::base::error::Result;
use crate::base::keys::{Field, Table, keys};
use crate::base::units::Dimension;
use crate::channel::ColumnRef;

keys! { pub mod key in "log":
    TIME "time": AMOUNTS => r#"the column of times, or `["Date", "Time"]`"#;
    TIME_UNIT "time_unit": TEXT => r#"the unit of a numeric time: `"ms"`, `"min"`, `"d"`"#;
    TIME_FORMAT "time_format": TEXT =>
        r#"a [strptime pattern](https://docs.rs/jiff/latest/jiff/fmt/strtime/): `"%d/%m/%Y %H:%M:%S"`, `"%Y%m%d_%H%M%S"`, `"%M:%S"`"#;
    UTC_OFFSET "utc_offset": AMOUNT =>
        r#"the zone of clocks that state none, for `--join`, and for a `--from` or `--to` that has an offset: `"+01:00"`, `"Europe/Berlin"`"#;
    INTERVAL "interval": AMOUNT =>
        r#"the time between rows, in place of a column: `"2 s"`"#;
    LABEL "label": AMOUNT => "a column to carry to the results";
    DELIMITER "delimiter": TEXT => r#"`","`, `";"`, `"tab"`, `"space"` or another punctuation mark"#;
    DECIMAL "decimal": TEXT => r#"`"."` or `","`"#;
    ENCODING "encoding": TEXT => r#"such as `"windows-1251"` or `"shift_jis"`; a byte-order mark overrules it"#;
    HEADER_ROW "header_row": NUMBER => "the line of the names, from 1; 0 for none";
    SPARSE "sparse": TRUTH =>
        "`true` if an empty cell means that its sensor was not read in that row; `false` if it is a lost reading";
    SHEET "sheet": AMOUNT => "a sheet, or a TDMS group, by its name or its number from 1";
    NAME "name": Either(&[Form::AMOUNTS, Truth]) =>
        "a long table's column of sensors' names, or a list of such columns; `false` if the table is not a long one";
    VALUE "value": AMOUNT => "a long table's column of readings";
    TRANSPOSE "transpose": TRUTH => "`true` if the runs are columns";
    ROWS "rows": TRUTH => "`true` if each row is a point, as with `--rows`";
    PATTERN "pattern": TEXT => "a regular expression for each [captured line](#captured-serial-lines)";
    HEX "hex": Pattern::HEX =>
        r#"`true`, `"unsigned"` or the highest count that is not negative, if the pattern's groups are hexadecimal"#;
}

#[derive(Clone, Debug, Default)]
pub struct LogOptions {
    /// One column, or a date's and a time's; empty to detect them.
    pub time: Vec<ColumnRef>,
    /// Seconds in one unit of a numeric time.
    pub time_unit: Option<f64>,
    pub time_format: Option<String>,
    /// Seconds between rows, for a log without times.
    pub interval: Option<f64>,
    pub label: Option<ColumnRef>,
    /// A space stands for any run of spaces.
    pub delimiter: Option<u8>,
    /// A point or a comma.
    pub decimal: Option<u8>,
    pub encoding: Option<&'static Encoding>,
    /// From 1; 0 for a file with no header.
    pub header_row: Option<u32>,
    pub sheet: Option<ColumnRef>,
    /// Whether an empty cell means that its sensor was not read, and not that a reading was lost.
    pub sparse: Option<bool>,
    /// The columns of a long table that name the sensor; empty if the table is not a long one.
    pub name: Option<Vec<ColumnRef>>,
    /// The column of a long table that holds the readings.
    pub value: Option<ColumnRef>,
    /// Whether the runs are columns.
    pub transpose: bool,
    /// Whether each row is a point, as with `--rows`.
    pub rows: bool,
    /// The fields of each line, in a capture that the tokenizer cannot read.
    pub pattern: Option<Pattern>,
    /// The zone of times that state none.
    pub utc_offset: Option<TimeZone>,
}

impl LogOptions {
    pub fn read(table: &Table) -> Result<Self> {
        table.only(key::ALL)?;
        let time_unit = |field: &Field| {
            let unit = field.unit()?;
            (unit.dimension == Dimension::TIME)
                .then(|| unit.factor())
                .ok_or_else(|| field.must_be("a unit of time"))
        };
        Ok(Self {
            time: table
                .optional(key::TIME, |field| field.items().iter().map(ColumnRef::read).collect())?
                .unwrap_or_default(),
            time_unit: table.optional(key::TIME_UNIT, time_unit)?,
            time_format: table
                .optional(key::TIME_FORMAT, |field| field.text().map(String::from))?,
            interval: table.optional(key::INTERVAL, |field| field.positive(Dimension::TIME))?,
            label: table.optional(key::LABEL, ColumnRef::read)?,
            delimiter: table.optional(key::DELIMITER, delimiter)?,
            decimal: table.optional(key::DECIMAL, decimal)?,
            encoding: table.optional(key::ENCODING, encoding)?,
            header_row: table.optional(key::HEADER_ROW, |field| field.whole(0..=1_000_000))?,
            sheet: table.optional(key::SHEET, ColumnRef::read)?,
            rows: table.optional(key::ROWS, Field::boolean)?.unwrap_or(false),
            sparse: table.optional(key::SPARSE, Field::boolean)?,
            name: table.optional(key::NAME, |field| match field.boolean() {
                Ok(false) => Ok(Vec::new()),
                _ => field.items().iter().map(ColumnRef::read).collect(),
            })?,
            value: table.optional(key::VALUE, ColumnRef::read)?,
            transpose: table.optional(key::TRANSPOSE, Field::boolean)?.unwrap_or(false),
            pattern: Pattern::read(table, &[])?,
            utc_offset: table.optional(key::UTC_OFFSET, zone)?,
        })
    }
}

/// `+01:00`, `UTC-5`, a number of hours, or a name such as `Europe/Berlin`.
fn zone(field: &Field) -> Result<TimeZone> {
    let in_hours = |hours: f64| {
        let offset = Offset::from_seconds((hours * 60.0).round() as i32 * 60).ok();
        offset.map(TimeZone::fixed)
    };
    let found = match field.as_text().map(str::trim) {
        Some(text) => match stamp::utc_offset(text) {
            Some(minutes) => in_hours(f64::from(minutes) / 60.0),
            None => TimeZone::get(text).ok(),
        },
        None => field.number().ok().filter(|hours| hours.abs() <= 14.0).and_then(in_hours),
    };
    found.ok_or_else(|| {
        field.must_be("an offset such as \"+01:00\", or a zone such as \"Europe/Berlin\"")
    })
}

fn delimiter(field: &Field) -> Result<u8> {
    match field.text()?.to_lowercase().as_bytes() {
        b"comma" => Ok(b','),
        b"semicolon" => Ok(b';'),
        b"tab" | b"\\t" | b"\t" => Ok(b'\t'),
        b"space" | b"spaces" | b"whitespace" | b" " => Ok(b' '),
        &[byte] if byte.is_ascii_punctuation() && !b"\".+-".contains(&byte) => Ok(byte),
        _ => Err(field.must_be("\",\", \";\", \"tab\", \"space\" or another punctuation mark")),
    }
}

fn decimal(field: &Field) -> Result<u8> {
    match field.text()?.to_lowercase().as_str() {
        "." | "point" | "dot" | "period" => Ok(b'.'),
        "," | "comma" => Ok(b','),
        _ => Err(field.must_be("\".\" or \",\"")),
    }
}

fn encoding(field: &Field) -> Result<&'static Encoding> {
    let label = field.text()?;
    [label.to_owned(), label.replace('-', ""), label.to_lowercase().replace("utf16", "utf-16")]
        .iter()
        .find_map(|label| Encoding::for_label_no_replacement(label.as_bytes()))
        .ok_or_else(|| {
            field.must_be("an encoding such as \"utf-8\", \"utf-16le\" or \"windows-1252\"")
        })
}
