//! One sheet's cells → lines of text with tabs between them, so that a line's number is its row's.

use std::io::{BufRead, BufReader};

use super::formats::{Shown, is_summary};
use super::{damaged, too_large, too_many};
use crate::base::error::Result;
use crate::base::text::counted;
use crate::log::container::scratch::{Generated, Scratch, write_text};
use crate::log::container::{ByteStream, unreadable};
use crate::log::limits;
use crate::log::summary::LineTally;

/// Stands for a formula's zero, until it is known whether any formula was calculated.
const DOUBTFUL_ZERO: &[u8] = b"\x01";
const NO_VALUE: &[u8] = b"#N/A";

#[derive(Clone, Copy, Debug, PartialEq)]
pub enum SheetValue<'a> {
    Empty,
    Number(f64, Shown),
    Text(&'a str),
    Error,
}

pub struct SheetText {
    pub text: ByteStream,
    pub size: u64,
    /// What the text does not show.
    pub notes: Vec<String>,
}

/// Cells that are merged down several rows.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
struct Merge {
    first_row: usize,
    column: usize,
    last_row: usize,
}

/// Takes a sheet's cells in reading order. Rows and columns are counted from 0.
#[derive(Default)]
pub struct Grid {
    /// How many rows are wanted, if not all.
    most_rows: Option<usize>,
    most_bytes: usize,
    stored: Scratch,
    /// The rows that are not stored yet, and where the last of them starts.
    text: Vec<u8>,
    row_start: usize,
    row: usize,
    column: usize,
    widest: usize,
    /// Of the row being written.
    has_typed_number: bool,
    has_summary: bool,
    merges: Vec<Merge>,
    hidden: Option<LineTally>,
    summaries: Option<LineTally>,
    /// The formulas with no value, and those whose value is zero.
    blank: Option<LineTally>,
    zero: Option<LineTally>,
    has_calculated: bool,
    /// Whether the program that wrote the file left its formulas to be calculated on opening.
    pub awaits_calculation: bool,
    /// What the file has lost.
    pub damage: Option<String>,
}

impl Grid {
    pub fn new(most_rows: Option<usize>, most_bytes: usize) -> Self {
        Self { most_rows, most_bytes, ..Self::default() }
    }

    pub fn wants(&self, row: usize) -> bool {
        self.most_rows.is_none_or(|most| row < most)
    }

    /// `formula` may be empty for a cell that has one.
    pub fn cell(
        &mut self,
        (row, column): (usize, usize),
        value: SheetValue,
        formula: Option<&str>,
    ) -> Result<()> {
        if !self.wants(row) || (value == SheetValue::Empty && formula.is_none()) {
            return Ok(());
        }
        self.move_to(row, column)?;
        self.has_summary |= formula.is_some_and(|formula| is_summary(formula, row, column));
        match (value, formula) {
            (SheetValue::Empty, _) => count(&mut self.blank, row, 1),
            (SheetValue::Number(0.0, Shown::Plain), Some(_)) => {
                count(&mut self.zero, row, 1);
                self.text.extend(DOUBTFUL_ZERO);
                return Ok(());
            }
            (SheetValue::Number(..), None) => self.has_typed_number = true,
            (SheetValue::Number(0.0, _), Some(_)) | (_, None) => {}
            (_, Some(_)) => self.has_calculated = true,
        }
        match value {
            SheetValue::Number(number, shown) => shown.write(number, &mut self.text),
            SheetValue::Text("") => {}
            SheetValue::Text(text) => write_text(&mut self.text, text),
            SheetValue::Empty | SheetValue::Error => self.text.extend(NO_VALUE),
        }
        Ok(())
    }

    pub fn hide(&mut self, row: usize, rows: usize) {
        count(&mut self.hidden, row, rows);
    }

    pub fn merge(&mut self, (first_row, column): (usize, usize), last_row: usize) -> Result<()> {
        if self.merges.len() == limits::MERGES {
            return Err(too_many("merged cells", limits::MERGES));
        }
        self.merges.extend((last_row > first_row).then_some(Merge { first_row, column, last_row }));
        Ok(())
    }

    fn move_to(&mut self, row: usize, column: usize) -> Result<()> {
        let is_taken = self.text.len() > self.row_start && column == self.column;
        if row >= limits::SHEET_ROWS {
            return Err(too_many("rows", limits::SHEET_ROWS));
        }
        if (row, column) < (self.row, self.column) || (row == self.row && is_taken) {
            return Err(damaged("its cells are out of order"));
        }
        if column >= limits::COLUMNS {
            return Err(limits::too_many_columns());
        }
        if self.text.len() - self.row_start > limits::LINE {
            return Err(limits::line_too_long(self.row as u64 + 1));
        }
        self.widest = self.widest.max(column);
        while self.row < row {
            self.end_row()?;
        }
        self.text.resize(self.text.len() + column - self.column, b'\t');
        self.column = column;
        Ok(())
    }

    fn end_row(&mut self) -> Result<()> {
        if self.has_summary && !self.has_typed_number {
            self.text.truncate(self.row_start);
            count(&mut self.summaries, self.row, 1);
        }
        self.text.push(b'\n');
        if self.text.len() > 1 << 16 {
            self.stored.store(&self.text)?;
            self.text.clear();
        }
        (self.row, self.column, self.row_start) = (self.row + 1, 0, self.text.len());
        (self.has_summary, self.has_typed_number) = (false, false);
        if self.size() > self.most_bytes as u64 {
            return Err(too_large("the text of the sheet is", limits::SHEET_TEXT));
        }
        Ok(())
    }

    /// About the length of the text, with every row as wide as the widest.
    fn size(&self) -> u64 {
        (self.stored.length() + self.text.len() as u64).max((self.row * self.widest) as u64)
    }

    pub fn finish(mut self) -> Result<SheetText> {
        self.end_row()?;
        let (size, notes) = (self.size(), self.notes());
        self.stored.store(&self.text)?;
        self.merges.sort_by(|a, b| b.cmp(a));
        let mut rows = ShownRows {
            zero: if self.zeros_are_missing() { NO_VALUE } else { b"0" },
            lines: BufReader::new(self.stored.into_reader()?),
            merges: self.merges,
            merged: vec![(0, Vec::new()); self.widest + 1],
            line: Vec::new(),
            row: 0,
            allowance: self.most_bytes,
        };
        Ok(SheetText { text: Box::new(Generated::new(move |out| rows.next(out))), size, notes })
    }

    fn zeros_are_missing(&self) -> bool {
        self.awaits_calculation && !self.has_calculated
    }

    fn notes(&self) -> Vec<String> {
        let told = |tally: LineTally, noun: &str| {
            format!("{} (first in row {})", counted(tally.count, noun), tally.first_line)
        };
        let remedy = "open the workbook in a spreadsheet program, and save it";
        let zeros = self.zero.filter(|_| !self.has_calculated);
        let (missing, doubtful) =
            if self.awaits_calculation { (zeros, None) } else { (None, zeros) };
        [
            self.damage
                .as_ref()
                .map(|damage| format!("{damage}; copy it again, if there is a sound one")),
            self.hidden.map(|tally| {
                format!(
                    "read {} like any other; to leave them out, delete them",
                    told(tally, "hidden row")
                )
            }),
            self.summaries.map(|tally| {
                format!("skipped {} whose formulas sum up the rows above", told(tally, "row"))
            }),
            self.blank.into_iter().chain(missing).reduce(LineTally::plus).map(|tally| {
                format!(
                    "took {} as missing, because nothing has calculated them: {remedy}",
                    told(tally, "formula")
                )
            }),
            doubtful.filter(|tally| tally.count > 2).map(|tally| {
                format!(
                    "all {} give 0; if nothing has calculated them, {remedy}",
                    told(tally, "formula")
                )
            }),
        ]
        .into_iter()
        .flatten()
        .collect()
    }
}

fn count(tally: &mut Option<LineTally>, row: usize, count: usize) {
    let new = LineTally { count: count as u64, first_line: row as u64 + 1 };
    *tally = Some(tally.map_or(new, |tally| tally.plus(new)));
}

/// The stored rows again, now that the whole sheet is known: all as wide, and with merges filled down.
struct ShownRows<R> {
    lines: R,
    zero: &'static [u8],
    /// The last is the next to begin.
    merges: Vec<Merge>,
    /// By column, the row after the latest merge, and its cell.
    merged: Vec<(usize, Vec<u8>)>,
    line: Vec<u8>,
    row: usize,
    allowance: usize,
}

impl<R: BufRead> ShownRows<R> {
    fn next(&mut self, out: &mut Vec<u8>) -> Result<bool> {
        /// No cell that is merged over rows of readings is longer.
        const LONGEST: usize = 1024;
        self.line.clear();
        self.lines.read_until(b'\n', &mut self.line).map_err(unreadable)?;
        if self.line.pop().is_none() {
            return Ok(false);
        }
        let (start, mut cells) = (out.len(), self.line.split(|byte| *byte == b'\t'));
        // A heading that is merged down over a row of units is not one of them.
        let has_number = cells.clone().any(|cell| cell.first().is_some_and(|first| *first != b'"'));
        for (column, (end, merged)) in self.merged.iter_mut().enumerate() {
            let cell = cells
                .next()
                .map_or(&[][..], |cell| if cell == DOUBTFUL_ZERO { self.zero } else { cell });
            while let Some(merge) =
                self.merges.pop_if(|next| (next.first_row, next.column) <= (self.row, column))
            {
                if (merge.first_row, merge.column) == (self.row, column) && cell.len() <= LONGEST {
                    (*end, *merged) = (merge.last_row.saturating_add(1), cell.to_vec());
                }
            }
            let is_covered = cell.is_empty() && self.row < *end && has_number;
            out.extend_from_slice(if is_covered { merged } else { cell });
            out.push(b'\t');
        }
        out.pop();
        out.push(b'\n');
        self.row += 1;
        let left = self.allowance.checked_sub(out.len() - start);
        self.allowance =
            left.ok_or_else(|| too_large("the text of the sheet is", limits::SHEET_TEXT))?;
        Ok(true)
    }
}
