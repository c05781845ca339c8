//! Whether a text is a capture of an instrument's lines, and how those are written.

use std::borrow::Cow;
use std::collections::HashMap;

use super::lead::Lead;
use crate::log::cell::dialect::{decoded, lines_of};
use crate::log::cell::heading::Heading;
use crate::log::cell::vocabulary::names_time;
use crate::log::layout::{ColumnContent, Layout, Rows, heaviest};
use crate::log::line::{
    Pattern, SentField, any_named, drop_remarks, has_stray_value, heading_names, list_label,
    place_name, readings, tokens, without_escapes,
};
use crate::log::summary::Skip;
use crate::log::{LogOptions, limits};

/// In bytes. No instrument prints a longer line, and some of the tokenizer's work is quadratic.
const LONGEST_LINE: usize = 16 * 1024;
/// The bytes of a file's head by which it is judged.
const SAMPLE: usize = 64 * 1024;

#[derive(Clone, Debug, Default)]
pub struct CaptureStyle {
    pattern: Option<Pattern>,
    has_decimal_commas: bool,
    /// How many values a line has, if they have no names.
    width: Option<usize>,
    /// The names of a line's values, from a header.
    pub header: Vec<String>,
    /// How many numbered columns a line's time makes.
    pub lead_columns: usize,
    /// The unit that each value has most often. A first line may well be damaged.
    pub units: HashMap<FieldKey, String>,
}

/// A line that holds readings.
pub struct CapturedLine {
    pub lead: Lead,
    pub fields: Vec<SentField>,
}

/// What tells one column from the rest.
#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub enum FieldKey {
    Named(String),
    /// The place in its line, from 0, of a value with no name.
    Placed(usize),
}

/// What one style makes of a file's head.
struct StyleTrial {
    style: CaptureStyle,
    /// Of the lines that hold any reading, how many it reads.
    lines: usize,
    read: usize,
    /// The columns of numbers that it finds.
    columns: usize,
    /// Whether most numbers have a name with a sign, as in `T1: 20.5`.
    is_named: bool,
    /// Whether a line of names stands above its values, and does not fit them.
    has_other_header: bool,
}

impl CaptureStyle {
    /// The style of `head`, unless it is better read as the `table` that was found in it.
    pub fn detect(
        head: &[u8],
        table: Option<(&Layout, &Rows)>,
        options: &LogOptions,
    ) -> Option<Self> {
        let has_decimal_commas = options.decimal == Some(b',');
        let plain =
            Self { pattern: options.pattern.clone(), has_decimal_commas, ..Self::default() };
        if plain.pattern.is_some() {
            return Some(StyleTrial::new(head, plain).style);
        }
        let is_told =
            options.header_row.is_some() || matches!(options.delimiter, Some(b':' | b'='));
        let is_plain_table = |(layout, rows): (&Layout, &Rows)| {
            let is_plain = layout
                .columns
                .iter()
                .all(|own| own.content != ColumnContent::Text && !own.is_labelled());
            is_plain && rows.len() * 4 >= lines_of(head).take(limits::HEAD_LINES).count()
        };
        if is_told || table.is_some_and(is_plain_table) {
            return None;
        }
        let mut trial = StyleTrial::new(head, plain.clone());
        // In `T1:20,5 T2:31,5`, a comma can only be a decimal mark.
        if trial.read * 2 <= trial.lines && options.decimal.is_none() {
            let other = StyleTrial::new(head, Self { has_decimal_commas: true, ..plain });
            trial = if other.is_named { other } else { trial };
        }
        let is_better =
            table.map_or(!trial.has_other_header, |(layout, rows)| trial.beats(layout, rows));
        (trial.read > 1 && trial.read * 2 > trial.lines && is_better).then_some(trial.style)
    }

    /// The readings in a line, or why it has none.
    pub fn read(&self, text: &str) -> Result<CapturedLine, Skip> {
        let line = self.values(text)?;
        let has_names = any_named(&line.fields);
        match self.width {
            None if has_names => Ok(line),
            Some(width) if !has_names && line.fields.len() == width => Ok(line),
            Some(width) if !has_names => {
                Err(if line.fields.len() < width { Skip::Short } else { Skip::Long })
            }
            _ => Err(Skip::Text),
        }
    }

    /// As [`Self::read`], whatever the other lines are like.
    fn values(&self, text: &str) -> Result<CapturedLine, Skip> {
        if text.len() > LONGEST_LINE {
            return Err(Skip::Long);
        }
        let (lead, rest) = Lead::of(text);
        if let Some(pattern) = &self.pattern {
            // A pattern that matches the time as well has its own use for it.
            let apart = pattern.fields(rest.trim()).map(|fields| CapturedLine { lead, fields });
            let whole = || {
                pattern.fields(text).map(|fields| CapturedLine { lead: Lead::default(), fields })
            };
            return apart.or_else(whole).ok_or(Skip::NoMatch);
        }
        let rest = without_wrapping(rest);
        if rest.matches(['{', '[']).count() > rest.matches(['}', ']']).count() {
            return Err(Skip::Short);
        }
        let rest = if self.has_decimal_commas { with_points(rest) } else { rest.into() };
        let mut fields = readings(&rest).ok_or(Skip::Text)?;
        if any_named(&fields) {
            drop_remarks(&mut fields);
        }
        if list_label(&fields).is_some() && fields.iter().all(|field| field.value.unit().is_none())
        {
            fields[0].name = None;
        }
        let is_repeated = |(at, field): (usize, &SentField)| {
            field.name.is_some() && fields[..at].iter().any(|other| other.name == field.name)
        };
        if has_stray_value(&fields) || fields.iter().enumerate().any(is_repeated) {
            return Err(Skip::Long);
        }
        Ok(CapturedLine { lead, fields })
    }
}

impl CapturedLine {
    /// One for each of its fields.
    pub fn keys(&self) -> impl Iterator<Item = FieldKey> {
        let fields = self.fields.iter().enumerate();
        fields.map(|(at, field)| field.name.clone().map_or(FieldKey::Placed(at), FieldKey::Named))
    }
}

impl FieldKey {
    pub fn name(&self) -> String {
        match self {
            Self::Named(name) => name.clone(),
            Self::Placed(at) => place_name(*at),
        }
    }
}

fn usual_units<'a>(lines: impl Iterator<Item = &'a CapturedLine>) -> HashMap<FieldKey, String> {
    let mut all = HashMap::<_, Vec<_>>::new();
    for (key, field) in lines.flat_map(|line| line.keys().zip(&line.fields)) {
        all.entry(key).or_default().extend(field.value.unit().map(|unit| (unit, 1.0)));
    }
    let usual =
        |(key, units): (_, Vec<(&str, f64)>)| Some((key, heaviest(units.into_iter())?.0.into()));
    all.into_iter().filter_map(usual).collect()
}

/// A line as text, without a terminal's colours and the bytes that frame it.
pub fn line_text(line: &[u8]) -> String {
    let is_frame = |letter: char| letter <= ' ' || letter == '\u{feff}';
    without_escapes(&decoded(line)).trim_matches(is_frame).into()
}

/// What the instrument sent, without what a script put around it: a message's level, or the
/// quotes with which Python prints bytes.
fn without_wrapping(text: &str) -> &str {
    let is_sign = |letter: char| " \t:-|[]".contains(letter);
    let after = |level: &&str| {
        let rest = text.trim_start_matches(is_sign).strip_prefix(level)?;
        let message = rest.trim_start_matches([' ', '\t', ':', '|', ']']);
        rest.starts_with(is_sign).then(|| message.strip_prefix("- ").unwrap_or(message))
    };
    let text = ["INFO", "DEBUG"].iter().find_map(after).unwrap_or(text).trim_start();
    let sent = text.strip_prefix("b'").and_then(|own| own.strip_suffix('\''));
    sent.map_or(text, |sent| sent.trim_end_matches("\\n").trim_end_matches("\\r"))
}

/// `text` with a point for each comma that stands between two digits.
fn with_points(text: &str) -> Cow<'_, str> {
    let is_digit = |at: Option<usize>| {
        at.and_then(|at| text.as_bytes().get(at)).is_some_and(u8::is_ascii_digit)
    };
    let letter = |(at, letter): (usize, char)| {
        if letter == ',' && is_digit(at.checked_sub(1)) && is_digit(Some(at + 1)) {
            '.'
        } else {
            letter
        }
    };
    text.char_indices().map(letter).collect()
}

impl StyleTrial {
    fn new(head: &[u8], mut style: CaptureStyle) -> Self {
        let mut bytes = 0;
        let sample = lines_of(head).take(limits::HEAD_LINES).take_while(|line| {
            bytes += line.len();
            bytes - line.len() < SAMPLE
        });
        let texts: Vec<_> = sample.map(line_text).collect();
        let found: Vec<_> = texts.iter().map(|text| style.values(text)).collect();
        let lines = || found.iter().flatten();
        let numbers =
            || lines().flat_map(|line| &line.fields).filter(|own| own.value.number().is_some());
        let mut counts = HashMap::<&str, usize>::new();
        numbers()
            .filter_map(|own| own.name.as_deref())
            .for_each(|name| *counts.entry(name).or_default() += 1);
        // A name that comes once is a setting's, or part of a sentence.
        counts.retain(|_, count| *count > 1);
        let has_names = counts.values().sum::<usize>() * 2 >= numbers().count().max(1);
        let is_named = |line: &CapturedLine| any_named(&line.fields);
        let usual = |of: fn(&CapturedLine) -> usize| {
            let own = lines().filter(|line| is_named(line) == has_names);
            heaviest(own.map(|line| (of(line), 1.0))).map_or(0, |(usual, _)| usual)
        };
        let width = usual(|line| line.fields.len());
        style.width = (!has_names && style.pattern.is_none()).then_some(width);
        style.lead_columns = usual(|line| line.lead.columns());
        let recurs =
            |field: &SentField| field.name.as_deref().is_some_and(|name| counts.contains_key(name));
        let is_read = |line: &CapturedLine| match has_names {
            true => line.fields.iter().any(recurs),
            false => !is_named(line) && line.fields.len() == width,
        };
        style.units = usual_units(lines().filter(|line| is_read(line)));
        let first = found.iter().position(|line| line.as_ref().is_ok_and(is_read));
        let (text, example) = first.map_or(("", &[][..]), |at| {
            (&texts[at][..], found[at].as_ref().map_or(&[][..], |line| &line.fields))
        });
        let headers = || texts[..first.unwrap_or(0)].iter().rev().filter_map(|text| header(text));
        let has_time = !Lead::of(text).0.written.is_empty();
        let header = headers().find_map(|names| fitted(names, width, has_time));
        let unnamed =
            example.iter().filter(|own| own.name.is_none() && own.value.number().is_some());
        Self {
            lines: found.iter().filter(|line| !matches!(line, Err(Skip::Text))).count(),
            read: lines().filter(|line| is_read(line)).count(),
            columns: unnamed.count() + if has_names { counts.len() } else { 0 },
            is_named: has_names && any_named(&tokens(Lead::of(text).1)),
            has_other_header: !has_names && header.is_none() && headers().next().is_some(),
            style: CaptureStyle { header: header.unwrap_or_default(), ..style },
        }
    }

    fn beats(&self, table: &Layout, rows: &Rows) -> bool {
        let with = |content| {
            table.columns.iter().enumerate().filter(move |(_, own)| own.content == content)
        };
        let numbers =
            with(ColumnContent::Numbers).filter(|(at, _)| !table.clock_fields.contains(at)).count();
        if self.is_named {
            let has_bare_numbers = with(ColumnContent::Numbers).any(|(_, own)| !own.is_labelled());
            let is_headed = table.header_line.is_some() && has_bare_numbers;
            return !is_headed
                || (self.read >= rows.len()
                    && (self.columns > numbers || self.read > 4 * rows.len()));
        }
        if self.style.width.is_none() {
            // Words name the numbers, and a table would mix several sensors in one column.
            let is_long = with(ColumnContent::Times).any(|(_, own)| own.number.is_some());
            return table.header_line.is_none() && !is_long && self.columns > numbers;
        }
        // It must find the table's numbers, and those too that the table takes for text.
        let row = rows.get(rows.len() / 2).map_or(&[][..], |row| row);
        let within = |cell: &&[u8]| {
            let fields = tokens(&Lead::of(&line_text(cell)).1.replace(['\t', '[', ']'], " "));
            fields.iter().filter(|field| field.value.number().is_some_and(f64::is_finite)).count()
        };
        let hidden: usize =
            with(ColumnContent::Text).filter_map(|(index, _)| row.get(index)).map(within).sum();
        (numbers + 1..=numbers + hidden).contains(&self.columns) && !self.has_other_header
    }
}

/// The names in a line that lists some between separators.
fn header(text: &str) -> Option<Vec<String>> {
    let text = Some(Lead::of(text).1)
        .filter(|text| text.len() <= LONGEST_LINE && text.contains([',', ';', '\t', '|']))?;
    Some(
        heading_names(&tokens(text.trim_start_matches('#')))?
            .into_iter()
            .map(String::from)
            .collect(),
    )
}

/// The names of so many values, without those of a time that stands before them.
fn fitted(mut names: Vec<String>, width: usize, has_time: bool) -> Option<Vec<String>> {
    let is_time = |name: &str| names_time(&Heading::parse(name));
    let extra =
        names.len().checked_sub(width).filter(|extra| *extra <= if has_time { 2 } else { 0 })?;
    names.drain(..extra);
    while let Some((word, rest)) = names.first()?.split_once(' ')
        && has_time
        && extra == 0
        && is_time(word)
    {
        names[0] = rest.into();
    }
    Some(names)
}
