//! What the records of an `.xls` hold that calamine does not tell: per cent, hidden rows, lost
//! rows, and how much memory its text would take.

use std::collections::{BTreeSet, HashMap, HashSet};
use std::ops::Range;

use super::formats::Shown;
use super::{damaged, too_large, too_many};
use crate::base::error::Result;
use crate::log::limits;
use crate::log::summary::LineTally;

const FORMULA: usize = 0x0006;
const END: usize = 0x000A;
const CONTINUE: usize = 0x003C;
const SHEET: usize = 0x0085;
const SEVERAL_NUMBERS: usize = 0x00BD;
const STYLE: usize = 0x00E0;
const STRINGS: usize = 0x00FC;
const SHARED_STRING: usize = 0x00FD;
const DIMENSIONS: usize = 0x0200;
const NUMBER: usize = 0x0203;
const ROW: usize = 0x0208;
const SHORT_NUMBER: usize = 0x027E;
const FORMAT: usize = 0x041E;
const BEGIN: usize = 0x0809;
/// The other records of cells: blank, several blanks, two of text, and a truth or an error.
const OTHER_CELLS: [usize; 5] = [0x0201, 0x00BE, 0x0204, 0x00D6, 0x0205];
/// What else stands among cells: rows and their index, a formula's parts, and a record's remainder.
const AMONG_CELLS: [usize; 8] = [ROW, 0x00D7, 0x0207, 0x0221, 0x0236, 0x04BC, 0x0091, CONTINUE];

/// What one sheet's records add to its values.
#[derive(Default)]
pub struct Looks {
    pub per_cent: HashSet<(u16, u16)>,
    pub hidden: BTreeSet<usize>,
    pub lost: Option<LineTally>,
}

/// Which of the rows that a sheet says it has are there, and whether anything in it is amiss.
#[derive(Default)]
struct RowCensus {
    stated: Range<usize>,
    filled: BTreeSet<usize>,
    latest: usize,
    /// The last row that has a record of any kind.
    last: usize,
    is_damaged: bool,
    /// Whether the cells seem to be over.
    is_past_cells: bool,
    has_ended: bool,
}

impl RowCensus {
    fn take(&mut self, kind: usize, body: &[u8]) {
        let row = number(body, 0, 2);
        let length = match kind {
            NUMBER => 14,
            SHORT_NUMBER | SHARED_STRING => 10,
            ROW => 16,
            _ => body.len(),
        };
        self.is_damaged |= kind == 0 || body.len() != length;
        self.has_ended = kind == END;
        self.last = self.last.max(if kind == ROW { row } else { 0 });
        let of_values = [NUMBER, SHORT_NUMBER, SEVERAL_NUMBERS, SHARED_STRING, FORMULA];
        if of_values.contains(&kind) || OTHER_CELLS.contains(&kind) {
            self.is_damaged |=
                self.is_past_cells || row < self.latest || !self.stated.contains(&row);
            self.filled.insert(row);
            (self.latest, self.last) = (row, self.last.max(row));
        } else if kind == DIMENSIONS && self.stated.is_empty() {
            let size = if body.len() < 14 { 2 } else { 4 };
            self.stated = number(body, 0, size)..number(body, size, size).min(1 << 16);
        } else if !AMONG_CELLS.contains(&kind) {
            self.is_past_cells = !self.filled.is_empty();
        }
    }

    /// A sound sheet may have empty rows too, so they count only beside some sign of damage.
    fn lost(&self) -> Option<LineTally> {
        let is_cut = !self.has_ended || self.last + 1 < self.stated.end;
        let empty = self.stated.clone().filter(|row| !self.filled.contains(row));
        LineTally::of(empty.map(|row| row as u64 + 1)).filter(|_| self.is_damaged || is_cut)
    }
}

/// The number of so many bytes at `at`, or zero beyond the end.
fn number(bytes: &[u8], at: usize, length: usize) -> usize {
    let digits = bytes.get(at..at + length).unwrap_or_default();
    digits.iter().rev().fold(0, |sum, byte| sum << 8 | usize::from(*byte))
}

/// The kind and the body of each record, up to the end of the sheet and of any charts in it.
fn records(mut bytes: &[u8]) -> impl Iterator<Item = (usize, &[u8])> {
    let mut depth = 0_usize;
    std::iter::from_fn(move || {
        let (kind, length) = (number(bytes, 0, 2), number(bytes, 2, 2));
        let body;
        (body, bytes) = bytes.get(4..)?.split_at_checked(length)?;
        match kind {
            BEGIN => depth += 1,
            END if depth <= 1 => bytes = &[],
            END => depth -= 1,
            _ => {}
        }
        Some((kind, body))
    })
}

pub fn looks(stream: &[u8]) -> Result<Vec<Looks>> {
    let (mut formats, mut is_per_cent, mut starts) = (HashMap::new(), Vec::new(), Vec::new());
    for (kind, body) in records(stream) {
        match kind {
            FORMAT => {
                // Only the ASCII in a format matters, however wide its characters are.
                let code = body
                    .iter()
                    .skip(if number(body, 3, 1) == 0 { 5 } else { 3 })
                    .filter(|byte| **byte != 0);
                let code: String = code.map(|byte| char::from(*byte)).collect();
                formats.insert(number(body, 0, 2), Shown::by_code(&code));
            }
            STYLE => {
                let format = number(body, 2, 2);
                is_per_cent.push(
                    formats.get(&format).copied().unwrap_or(Shown::built_in(format))
                        == Shown::PerCent,
                );
            }
            SHEET if starts.len() == limits::SHEETS => {
                return Err(too_many("sheets", limits::SHEETS));
            }
            SHEET => starts.push(number(body, 0, 4)),
            _ => {}
        }
    }
    let (lengths, mut text, mut seen) = (string_lengths(stream), 0, 0);
    let sheet = |start: usize| {
        let (mut looks, mut census) = (Looks::default(), RowCensus::default());
        for (kind, body) in records(stream.get(start..).unwrap_or_default()) {
            census.take(kind, body);
            let (row, column) = (number(body, 0, 2), number(body, 2, 2));
            let cells = match kind {
                NUMBER | SHORT_NUMBER | FORMULA => 1,
                SEVERAL_NUMBERS => body.len().saturating_sub(6) / 6,
                _ => 0,
            };
            let shown = (0..cells)
                .filter(|cell| is_per_cent.get(number(body, 4 + 6 * cell, 2)) == Some(&true));
            looks.per_cent.extend(shown.map(|cell| (row as u16, (column + cell) as u16)));
            looks.hidden.extend((kind == ROW && number(body, 12, 1) & 0x20 != 0).then_some(row));
            if kind == SHARED_STRING {
                text += lengths.get(number(body, 6, 4)).map_or(0, |length| usize::from(*length));
            }
            seen += 4 + body.len();
            if seen > stream.len() {
                return Err(damaged("its sheets overlap"));
            }
            // A character takes up to three bytes.
            if 3 * text > limits::SHARED_TEXT {
                return Err(too_large("the text in the workbook is", limits::SHARED_TEXT));
            }
        }
        Ok(Looks { lost: census.lost(), ..looks })
    };
    starts.into_iter().map(sheet).collect()
}

/// The characters in each shared string. Every cell that shows one gets a copy of it.
fn string_lengths(stream: &[u8]) -> Vec<u16> {
    let mut list = records(stream).skip_while(|(kind, _)| *kind != STRINGS);
    let mut rest = list.next().and_then(|(_, body)| body.get(8..)).unwrap_or_default();
    let mut more = list.map_while(|(kind, body)| (kind == CONTINUE).then_some(body));
    let mut next = || {
        while rest.is_empty() {
            rest = more.next()?;
        }
        let (length, flags) = (number(rest, 0, 2), number(rest, 2, 1));
        let (runs, guide) =
            (if flags & 8 != 0 { 2 } else { 0 }, if flags & 4 != 0 { 4 } else { 0 });
        let mut extra = 4 * number(rest, 3, runs) + number(rest, 3 + runs, guide);
        let (mut left, mut width) = (length, 1 + (flags & 1));
        rest = rest.get(3 + runs + guide..)?;
        // Where a string goes on in the next record, that says again how wide its characters are.
        while left * width > rest.len() {
            left -= rest.len() / width;
            let (flags, characters) = more.next()?.split_first()?;
            (width, rest) = (1 + usize::from(flags & 1), characters);
        }
        extra += left * width;
        while extra > rest.len() {
            extra -= rest.len();
            rest = more.next()?;
        }
        rest = &rest[extra..];
        Some(length as u16)
    };
    std::iter::from_fn(&mut next).collect()
}
