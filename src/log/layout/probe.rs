//! The head of a file under each separator, and the one under which it looks most like a table.

use std::collections::BTreeMap;

use super::clock_fields::ClockFields;
use crate::base::units::Unit;
use crate::log::cell::dialect::{Dialect, Separator, decoded, field_text, terminal_stamp};
use crate::log::cell::stamp::Stamp;
use crate::log::cell::vocabulary::is_caption;
use crate::log::cell::{Decimal, LogCell, leading_digits, trim};
use crate::log::limits;
use crate::log::line::tokens;

/// Spaces also stand inside cells, so they must do this much better than a real separator.
const SPACES_HANDICAP: f64 = 1.5;

/// What a cell looks like.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub enum CellKind {
    Empty,
    Missing,
    Text,
    /// `23.5 °C`
    Measure,
    /// `T1:23.5`
    Labelled,
    Stamp,
    Number,
}

impl CellKind {
    pub fn of(cell: &[u8]) -> Self {
        let is_reading = |cell| LogCell::parse(cell, Decimal::Point) != LogCell::Text;
        match LogCell::parse(cell, Decimal::Point) {
            _ if cell.is_empty() => Self::Empty,
            LogCell::Number(_) | LogCell::Ambiguous => Self::Number,
            LogCell::Missing => Self::Missing,
            LogCell::Text if Stamp::parse(cell).is_some() => Self::Stamp,
            LogCell::Text if split_unit(cell).is_some_and(|(number, _)| is_reading(number)) => {
                Self::Measure
            }
            LogCell::Text if label_of(cell).is_some() => Self::Labelled,
            LogCell::Text => Self::Text,
        }
    }

    pub fn is_value(self) -> bool {
        self > Self::Text
    }
}

/// A record of the head that is not blank.
pub struct ProbedLine<'a> {
    pub number: u64,
    /// Where it starts in the head.
    pub offset: usize,
    pub has_line_end: bool,
    pub whole: &'a [u8],
    /// The text, the fields and their kinds, all without a terminal's stamp.
    pub text: &'a [u8],
    pub fields: Vec<&'a [u8]>,
    pub kinds: Vec<CellKind>,
}

impl ProbedLine<'_> {
    pub fn count(&self, wanted: impl Fn(CellKind) -> bool) -> usize {
        self.kinds.iter().filter(|kind| wanted(**kind)).count()
    }

    /// How much this looks like a row of readings: its values, discounted by its text.
    fn weight(&self, separator: Separator) -> f64 {
        let stamps = self.count(|kind| kind == CellKind::Stamp);
        let values = (self.count(CellKind::is_value) - stamps.saturating_sub(1)) as f64;
        let texts = self.count(|kind| kind == CellKind::Text) as f64;
        let described = self.fields.first().is_some_and(|cell| is_caption(cell, false));
        // `5;30` is what is left when decimal commas are taken for separators.
        let is_run_on = |cell: &&[u8]| {
            cell.iter().any(|byte| matches!(byte, b';' | b'\t'))
                && !cell.iter().any(u8::is_ascii_alphabetic)
        };
        // And `CST,{ok},44` is what is left when the spaces in a date are.
        let is_uncut = |(cell, kind): (&&[u8], &CellKind)| {
            *kind == CellKind::Text && cell.iter().any(|byte| b",;|".contains(byte))
        };
        let is_miscut = self.fields.iter().any(is_run_on)
            || (separator == Separator::Spaces
                && self.fields.iter().zip(&self.kinds).any(is_uncut));
        let discount = if described || is_miscut { 0.1 } else { 1.0 };
        discount * values * values / (values + texts).max(1.0)
    }
}

/// The head of a file, split by one separator.
pub struct Probe<'a> {
    pub dialect: Dialect,
    pub lines: Vec<ProbedLine<'a>>,
    /// What each field of a typical row holds.
    pub kinds: Vec<CellKind>,
    pub clock: Option<ClockFields>,
    score: f64,
}

impl<'a> Probe<'a> {
    /// The best reading of the lines from number `from` on.
    pub fn best(head: &'a [u8], separator: Option<Separator>, from: u64) -> Self {
        let mut best = Self::new(head, separator.unwrap_or(Separator::Byte(b',')), from);
        let others = [b'\t', b';', b'|', b' ']
            .into_iter()
            .filter(|byte| separator.is_none() && memchr::memchr(*byte, head).is_some());
        for byte in others {
            let handicap = if byte == b' ' { SPACES_HANDICAP } else { 1.0 };
            let probe = Self::new(head, Separator::of(byte), from);
            // A tab before a lone number is trimmed away under any other separator.
            let wins_a_tie =
                byte == b'\t' && probe.score == best.score && probe.width() > best.width();
            if probe.score > best.score * handicap || wins_a_tie {
                best = probe;
            }
        }
        let rows = best.lines.iter().filter(|line| best.is_clean_row(line));
        best.clock = ClockFields::find(rows.map(|line| &line.fields[..]));
        best
    }

    fn new(head: &'a [u8], separator: Separator, from: u64) -> Self {
        let lines = split_lines(head, separator, from);
        let weights: Vec<f64> = lines.iter().map(|line| line.weight(separator)).collect();
        let weighed =
            || lines.iter().zip(weights.iter().copied()).filter(|(_, weight)| *weight > 0.0);
        let (width, score) = heaviest(weighed().map(|(line, weight)| (line.fields.len(), weight)))
            .unwrap_or((0, 0.0));
        let typical = |column: usize| {
            let rows = weighed().filter(|(line, _)| line.fields.len() == width);
            let votes = rows.map(|(line, weight)| match line.kinds[column] {
                CellKind::Empty => (CellKind::Empty, 0.0),
                CellKind::Missing => (CellKind::Number, weight / 100.0),
                kind => (kind, weight),
            });
            heaviest(votes).map_or(CellKind::Empty, |(kind, _)| kind)
        };
        let kinds = (0..width.min(limits::COLUMNS + 1)).map(typical).collect();
        let stamps = weighed().filter(|(line, _)| line.text.len() < line.whole.len()).count();
        let dialect = Dialect { separator, stamped: stamps * 2 > weighed().count() };
        Self { dialect, lines, kinds, clock: None, score }
    }

    /// Whether one name stands over pairs of whole numbers that are really decimals.
    pub fn is_one_column_with_commas(&self) -> bool {
        let Some(first) = self.lines.iter().position(|line| line.kinds[0] == CellKind::Number)
        else {
            return false;
        };
        let (Some(name), rows) = (self.lines[..first].last(), &self.lines[first..]) else {
            return false;
        };
        let whole = |cell: &[u8]| str::from_utf8(cell).ok()?.parse::<i64>().ok();
        let is_decimal = |line: &ProbedLine| match line.fields[..] {
            [units, decimals] => {
                whole(units).is_some()
                    && leading_digits(decimals) == decimals.len()
                    && !line.text.contains(&b' ')
            }
            _ => line.fields.len() == 1 && !line.text.contains(&b'.'),
        };
        // A counter or a time rises from row to row, and a whole number has no zero before it.
        let rises = rows.iter().map(|line| whole(line.fields[0])).is_sorted_by(|a, b| a < b);
        let has_zeros = rows.iter().any(|line| matches!(line.fields.get(1), Some([b'0', _, ..])));
        self.dialect.separator == Separator::Byte(b',')
            && self.width() == 2
            && name.fields.len() == 1
            && !name.text.iter().any(|byte| matches!(byte, b';' | b'\t'))
            && rows.iter().all(is_decimal)
            && (has_zeros || !rises)
    }

    pub fn width(&self) -> usize {
        self.kinds.len()
    }

    /// The width up to the last column whose kind is `wanted`.
    pub fn width_to(&self, wanted: impl Fn(CellKind) -> bool) -> usize {
        self.kinds.iter().rposition(|kind| wanted(*kind)).map_or(0, |last| last + 1)
    }

    pub fn value_columns(&self) -> usize {
        self.kinds.iter().filter(|kind| kind.is_value()).count()
    }

    /// How many of a line's cells are the value that their column holds, and how many are
    /// something else where a value belongs.
    pub fn agreement(&self, line: &ProbedLine) -> (usize, usize) {
        let cells = self.kinds.iter().zip(&line.kinds);
        let filled = cells.filter(|(column, cell)| column.is_value() && **cell > CellKind::Missing);
        filled.fold(
            (0, 0),
            |(same, other), (column, cell)| {
                if column == cell { (same + 1, other) } else { (same, other + 1) }
            },
        )
    }

    fn has_row_width(&self, line: &ProbedLine) -> bool {
        line.fields.len() >= self.width_to(CellKind::is_value)
            && !line.kinds.iter().skip(self.width()).any(|kind| kind.is_value())
    }

    /// Whether a line is beyond doubt a row of the table.
    pub fn is_clean_row(&self, line: &ProbedLine) -> bool {
        let (same, other) = self.agreement(line);
        let marks = line.count(|kind| kind == CellKind::Missing);
        let captioned =
            line.kinds[0] == CellKind::Text && self.kinds.first() != Some(&CellKind::Text);
        self.is_row(line) && other == 0 && !captioned && (same + marks) * 4 >= self.value_columns()
    }

    /// Whether a line is a row of the table, perhaps with some bad cells.
    pub fn is_row(&self, line: &ProbedLine) -> bool {
        let (same, other) = self.agreement(line);
        let described = is_caption(line.fields[0], self.kinds.first() == Some(&CellKind::Text));
        self.has_row_width(line) && same > other && !described
    }
}

fn split_lines(head: &[u8], separator: Separator, from: u64) -> Vec<ProbedLine<'_>> {
    let dialect = Dialect { separator, stamped: false };
    let mut lines = Vec::new();
    let (mut number, mut offset) = (1, 0);
    for record in dialect.records(head) {
        let text = terminal_stamp(record.text).map_or(record.text, |(_, rest)| rest);
        let fields = if number >= from { dialect.fields(text) } else { Vec::new() };
        if fields.iter().any(|field| !field.is_empty()) {
            lines.push(ProbedLine {
                number,
                offset,
                has_line_end: record.has_line_end(),
                whole: record.text,
                text: if text.len() < record.text.len() { trim(text) } else { text },
                kinds: fields.iter().map(|field| CellKind::of(field)).collect(),
                fields,
            });
        }
        if lines.len() == limits::HEAD_LINES {
            break;
        }
        number += record.lines;
        offset += record.length;
    }
    lines
}

/// The `T1:` of a cell that is one named reading.
pub fn label_of(cell: &[u8]) -> Option<&[u8]> {
    const LONGEST: usize = 200;
    let end = memchr::memchr2(b':', b'=', cell).filter(|_| cell.len() <= LONGEST)?;
    let (label, value) = cell.split_at(end + 1);
    if end == 0 || label[0].is_ascii_digit() {
        return None;
    }
    let is_reading = matches!(&tokens(&decoded(value).replace(',', "."))[..], [only] if only.name.is_none() && only.value.number().is_some());
    is_reading.then_some(label)
}

/// The number and the unit in `23.5 °C`.
pub fn split_unit(cell: &[u8]) -> Option<(&[u8], &[u8])> {
    const LONGEST_UNIT: usize = 12;
    let length = cell.iter().position(|byte| !matches!(byte, b'0'..=b'9' | b'+'..=b'.'))?;
    let (number, unit) = (&cell[..length], trim(&cell[length..]));
    let plausible = number.last().is_some_and(u8::is_ascii_digit)
        && (1..=LONGEST_UNIT).contains(&unit.len())
        && leading_digits(unit) == 0
        && !matches!(unit[0], b':' | b';' | b'/' | b'(' | b'[');
    (plausible && Unit::known(&field_text(unit)).is_some()).then_some((number, unit))
}

/// The choice with the greatest total weight, and that weight. The greater choice wins a tie.
pub fn heaviest<T: Ord>(votes: impl Iterator<Item = (T, f64)>) -> Option<(T, f64)> {
    let mut totals = BTreeMap::new();
    for (choice, weight) in votes {
        *totals.entry(choice).or_insert(0.0) += weight;
    }
    totals.into_iter().max_by(|a, b| a.1.total_cmp(&b.1))
}
