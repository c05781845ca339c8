//! A capture of an instrument's lines → a table with a column for each name.
//!
//! Any line may bring a new name, so the values wait in a temporary file until all are known.

mod lead;
mod style;

use std::collections::{HashMap, HashSet};
use std::io::{BufRead, BufReader, Cursor, Read, Write};

pub use style::CaptureStyle;

use super::cell::dialect::{Dialect, Separator, line_end, line_length};
use super::cell::heading::Heading;
use super::container::scratch::{Generated, Scratch, write_digits, write_text};
use super::container::{ByteStream, LogText, unreadable};
use super::limits;
use super::line::FieldValue;
use super::parse::Shortcuts;
use super::parse::chunks::Chunks;
use super::summary::{LineTally, Skip, Tallies};
use crate::base::error::{Error, Result};
use crate::base::text::{quoted, some_of};
use lead::Lead;
use style::{CapturedLine, FieldKey, line_text};

/// Stands between a stored row's lead and its cells.
const END_OF_LEAD: u8 = 0x1F;

/// Text with tabs between its fields and no header. Each row is on the line where it began.
pub struct CaptureTable {
    pub text: ByteStream,
    /// About how long the text is.
    pub size: u64,
    pub headings: Vec<Heading>,
    /// Whether some names come less often than the rest.
    pub is_sparse: bool,
    pub skipped: Tallies<Skip>,
    pub notes: Vec<String>,
}

struct CapturedColumn {
    key: FieldKey,
    /// The usual one in the file's head, or else the first that came with a value.
    unit: Option<String>,
    seen: LineTally,
    /// The latest row that has it, from 1.
    row: u64,
}

/// How a line ends, with each digit as 0. A last line that ends in a new way was cut off.
#[derive(Clone, PartialEq, Eq, Hash)]
struct LineEnding {
    fields: usize,
    tail: String,
}

/// A line that is not blank, counted from 0 in its chunk.
struct NumberedLine {
    number: u64,
    has_line_end: bool,
    read: Result<(CapturedLine, LineEnding), Skip>,
}

#[derive(Default)]
struct Gatherer {
    columns: Vec<CapturedColumn>,
    by_key: HashMap<FieldKey, usize>,
    /// Each row's lead, and then the number of each column that it has, and its cell.
    stored: Scratch,
    text: Vec<u8>,
    rows: u64,
    /// Of the latest row.
    line: u64,
    lead: Lead,
    endings: HashSet<LineEnding>,
    skipped: Tallies<Skip>,
}

pub fn table(input: LogText, style: &CaptureStyle) -> Result<CaptureTable> {
    limits::check_rearranged(input.size)?;
    let (mut gatherer, mut start) = (Gatherer { line: 1, ..Gatherer::default() }, 1);
    // With this separator, no quote runs over the end of its line.
    let by_lines = Dialect { separator: Separator::Spaces, stamped: false };
    Chunks::new(Cursor::new(input.head).chain(input.rest), by_lines, Shortcuts::ALL.chunk)
        .process(
            |chunk, read: &mut (Vec<NumberedLine>, u64)| {
                read.1 = read_lines(chunk, style, &mut read.0)
            },
            |read| {
                let (lines, count) = read.map_err(|fault| fault.error(start))?;
                lines
                    .iter()
                    .try_for_each(|line| gatherer.take(start + line.number, line, style))?;
                start += count;
                Ok::<_, Error>(())
            },
        )?;
    gatherer.finish(style)
}

/// Replaces `lines` with those of `chunk`, and says how many it has, blank or not.
fn read_lines(mut chunk: &[u8], style: &CaptureStyle, lines: &mut Vec<NumberedLine>) -> u64 {
    lines.clear();
    let mut number = 0;
    while !chunk.is_empty() {
        let (line, rest) = chunk.split_at(line_length(chunk));
        let text = line_text(line);
        if !text.is_empty() {
            let read = style.read(&text).map(|line| {
                let ending = LineEnding::of(&text, &line);
                (line, ending)
            });
            lines.push(NumberedLine { number, has_line_end: !rest.is_empty(), read });
        }
        (chunk, number) = (&rest[line_end(rest)..], number + 1);
    }
    number
}

impl LineEnding {
    fn of(text: &str, line: &CapturedLine) -> Self {
        let is_numeric = |letter: char| letter.is_ascii_digit() || letter == '.';
        let number = &text[text.trim_end_matches(is_numeric).len()..];
        let tail = match number.split_once('.') {
            _ if number.is_empty() => text.chars().next_back().into_iter().collect(),
            Some((_, decimals)) => format!(".{}", "0".repeat(decimals.len())),
            None => "0".repeat(number.len()),
        };
        Self { fields: line.fields.len(), tail }
    }
}

impl Gatherer {
    fn take(&mut self, number: u64, line: &NumberedLine, style: &CaptureStyle) -> Result<()> {
        /// Fewer rows than this show no habit, and more endings than this show none either.
        const HABIT: u64 = 3;
        const MOST_ENDINGS: usize = 1000;
        let skip = match &line.read {
            // A banner or a header.
            Err(Skip::Text) if self.rows == 0 => return Ok(()),
            Err(skip) => {
                if line.has_line_end || *skip == Skip::Text {
                    *skip
                } else {
                    Skip::Torn
                }
            }
            Ok((_, ending))
                if !line.has_line_end && self.rows >= HABIT && !self.endings.contains(ending) =>
            {
                Skip::Torn
            }
            Ok((read, ending)) => {
                if self.endings.len() < MOST_ENDINGS && !self.endings.contains(ending) {
                    self.endings.insert(ending.clone());
                }
                return self.add(number, read, style);
            }
        };
        self.skipped.add(skip, LineTally::one(number));
        Ok(())
    }

    /// Lines that bring different names at one moment make one row.
    fn add(&mut self, number: u64, line: &CapturedLine, style: &CaptureStyle) -> Result<()> {
        let places = line.keys().map(|key| self.column(key, number, style));
        let Some(places) = places.collect::<Option<Vec<_>>>() else {
            self.skipped.add(Skip::Long, LineTally::one(number));
            return Ok(());
        };
        let is_repeat = places.iter().any(|place| self.columns[*place].row == self.rows);
        if is_repeat || self.rows == 0 || !line.lead.is_with(&self.lead) {
            self.text.resize(self.text.len() + (number - self.line) as usize, b'\n');
            if self.text.len() > 1 << 16 {
                self.stored.store(&self.text)?;
                self.text.clear();
            }
            (self.rows, self.line) = (self.rows + 1, number);
            self.lead.clone_from(&line.lead);
            match line.lead.columns() == style.lead_columns {
                true => {
                    self.text.extend(line.lead.written.bytes().filter(|byte| *byte != END_OF_LEAD))
                }
                false => self.text.resize(self.text.len() + style.lead_columns, b'\t'),
            }
            self.text.push(END_OF_LEAD);
        }
        for (place, field) in places.into_iter().zip(&line.fields) {
            let column = &mut self.columns[place];
            (column.row, column.seen.count) = (self.rows, column.seen.count + 1);
            // Writing to memory cannot fail.
            write!(self.text, "{place}\t").ok();
            column.write(&field.value, &mut self.text);
            self.text.push(b'\t');
        }
        Ok(())
    }

    /// None if the key is new, and there is no room for another column.
    fn column(&mut self, key: FieldKey, line: u64, style: &CaptureStyle) -> Option<usize> {
        if let Some(known) = self.by_key.get(&key) {
            return Some(*known);
        }
        let place = Some(self.columns.len()).filter(|count| count + 3 < limits::COLUMNS)?;
        self.by_key.insert(key.clone(), place);
        let seen = LineTally { count: 0, first_line: line };
        let unit = style.units.get(&key).cloned();
        self.columns.push(CapturedColumn { key, unit, seen, row: 0 });
        Some(place)
    }

    fn finish(mut self, style: &CaptureStyle) -> Result<CaptureTable> {
        if self.rows == 0 {
            return Err(Error::input("no line matches `[log] pattern`").help_by_log_key(
                "compare it with a line of the file; each named group is a column",
            ));
        }
        self.text.push(b'\n');
        self.stored.store(&self.text)?;
        let (columns, rows) = (self.columns, self.rows);
        let count = |place: &usize| columns[*place].seen.count;
        let most = (0..columns.len()).map(|place| count(&place)).max().unwrap_or(0);
        // A name that comes only once, while others come often, is part of a banner or is damaged.
        let (mut kept, stray): (Vec<_>, Vec<_>) =
            (0..columns.len()).partition(|place| count(place) > u64::from(most > 2));
        kept.sort_by_key(|place| count(place) * 10 < most);
        let first = kept.iter().map(|place| columns[*place].seen.first_line).min().unwrap_or(0);
        let mut headings = vec![Heading::default(); style.lead_columns];
        headings.extend(kept.iter().map(|place| columns[*place].heading(style)));
        let mut slots = vec![None; columns.len()];
        kept.iter().enumerate().for_each(|(slot, place)| slots[*place] = Some(slot));
        let size = self.stored.length();
        let (mut lines, mut line) = (BufReader::new(self.stored.into_reader()?), Vec::new());
        let width = kept.len();
        let next = move |out: &mut Vec<u8>| {
            line.clear();
            let has_more = lines.read_until(b'\n', &mut line).map_err(unreadable)? > 0;
            write_row(&line, &slots, width, out);
            out.extend(has_more.then_some(b'\n'));
            Ok(has_more)
        };
        Ok(CaptureTable {
            text: Box::new(Generated::new(next)),
            size,
            headings,
            is_sparse: kept.iter().any(|place| count(place) > 3 && count(place) * 10 < rows * 9),
            skipped: self.skipped,
            notes: Vec::from_iter(unread(stray.iter().map(|place| &columns[*place]), first)),
        })
    }
}

/// What to say of the `stray` columns that come after the `first` line of readings.
fn unread<'a>(stray: impl Iterator<Item = &'a CapturedColumn>, first: u64) -> Option<String> {
    let stray: Vec<_> = stray.filter(|column| column.seen.first_line >= first).collect();
    let line = stray.first()?.seen.first_line;
    let names = stray.iter().map(|column| quoted(column.key.name()));
    Some(format!(
        "a name that comes only once is not read: {} (first on line {line})",
        some_of(names, 5)
    ))
}

/// Writes a `stored` row with its cells in their `slots`. One that has none of those is left blank.
fn write_row(stored: &[u8], slots: &[Option<usize>], width: usize, out: &mut Vec<u8>) {
    let Some(end) = memchr::memchr(END_OF_LEAD, stored) else { return };
    let (mut cells, mut parts) =
        (vec![&[][..]; width], stored[end + 1..].split(|byte| *byte == b'\t'));
    while let Some((place, cell)) = parts.next().zip(parts.next()) {
        let slot = str::from_utf8(place)
            .ok()
            .and_then(|place| *slots.get(place.parse::<usize>().ok()?)?);
        slot.into_iter().for_each(|slot| cells[slot] = cell);
    }
    if cells.iter().any(|cell| !cell.is_empty()) {
        out.extend_from_slice(&stored[..end]);
        out.extend(cells.join(&b'\t'));
    }
}

impl CapturedColumn {
    /// A number in another unit than the column's is written as text, and so is not read.
    fn write(&mut self, value: &FieldValue, out: &mut Vec<u8>) {
        match value {
            FieldValue::Text(text) => write_text(out, text),
            FieldValue::WithUnit(number, unit)
                if self.unit.get_or_insert_with(|| unit.clone()) != unit =>
            {
                write_text(out, &format!("({number} {unit})"))
            }
            FieldValue::Number(number) | FieldValue::WithUnit(number, _) => {
                write_digits(out, *number)
            }
        }
    }

    fn heading(&self, style: &CaptureStyle) -> Heading {
        let mut heading = match &self.key {
            FieldKey::Named(name) => Heading::parse(name),
            FieldKey::Placed(at) => Heading {
                aliases: vec![self.key.name()],
                ..Heading::parse(style.header.get(*at).map_or("", |name| name))
            },
        };
        if self.unit.is_some() {
            (heading.unit, heading.is_inferred) = (self.unit.clone(), false);
        }
        heading
    }
}
