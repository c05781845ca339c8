//! A chunk of text becomes a batch of rows. This is the part of reading that runs on every core.

use super::cell::{Cell, plain_number, trim};
use super::dialect::{Record, Separator, field_text, line_end};
use super::layout::Layout;
use super::sieve::{Fault, Sieve};
use super::summary::{Skip, Tallies, Tally};
use super::time::{Stamp, TimeColumn};
use super::{Selection, Timing};

/// The rows of one chunk. Its lines are counted from 0.
#[derive(Default)]
pub struct Batch {
    pub rows: Vec<RowHead>,
    /// Row after row, in the order of the selection; and likewise the texts.
    pub numbers: Vec<f64>,
    pub text: String,
    /// Where each text starts, and where the last one ends.
    pub text_bounds: Vec<usize>,
    pub lines: u64,
    pub skipped: Tallies<Skip>,
    /// By place in the selection.
    pub unreadable: Tallies<usize>,
    pub missing: Vec<u64>,
    /// What stopped the parser on the line after the last one counted.
    pub fault: Option<Fault>,
}

pub struct RowHead {
    pub line: u64,
    pub stamp: Option<Stamp>,
}

/// What becomes of one field of a plain row.
#[derive(Clone, Copy)]
enum Step {
    /// Its extent is noted, in case it is the time or a label.
    Pass,
    Number {
        slot: usize,
        mark: u8,
    },
}

pub struct Parser<'a> {
    layout: &'a Layout,
    selection: &'a Selection,
    time: Option<&'a TimeColumn>,
    sieve: Sieve<'a>,
    /// The separator and one step for each field, if the rows allow [`Self::plain_row`].
    shortcut: Option<(u8, Vec<Step>)>,
}

impl<'a> Parser<'a> {
    pub fn new(layout: &'a Layout, selection: &'a Selection, time: Option<&'a TimeColumn>) -> Self {
        let sieve = Sieve::new(layout, selection, time);
        Self {
            layout,
            selection,
            time,
            sieve,
            shortcut: shortcut(layout, selection, time),
        }
    }

    pub fn parse(&self, chunk: &[u8], batch: &mut Batch) {
        batch.clear();
        let mut numbers = vec![f64::NAN; self.selection.numbers.len()];
        let mut plain_fields = vec![&chunk[..0]; self.layout.width];
        let mut fields = Vec::new();
        let mut rest = chunk;
        while !rest.is_empty() {
            if let Some((length, stamp)) = self.plain_row(rest, &mut numbers, &mut plain_fields) {
                self.push(batch, stamp, &numbers, &plain_fields);
                batch.lines += 1;
                rest = &rest[length..];
                continue;
            }
            let record = self.layout.dialect.record(rest);
            self.layout.dialect.split(record.text, &mut fields);
            if let Err(fault) = self.any_record(&record, &fields, &mut numbers, batch) {
                batch.fault = Some(fault);
                return;
            }
            batch.lines += record.lines;
            rest = &rest[record.length..];
        }
    }

    /// Reads the row at the start of `bytes` in one pass, if nothing at all is odd about it,
    /// and gives its length. [`Self::any_record`] would make the same of it.
    #[inline]
    fn plain_row<'c>(
        &self,
        bytes: &'c [u8],
        numbers: &mut [f64],
        fields: &mut [&'c [u8]],
    ) -> Option<(usize, Option<Stamp>)> {
        let (separator, steps) = self.shortcut.as_ref()?;
        let mut rest = bytes;
        let mut after = rest;
        for (index, (step, field)) in steps.iter().zip(&mut *fields).enumerate() {
            if index > 0 {
                rest = after.strip_prefix(&[*separator])?;
            }
            let Step::Number { slot, mark } = *step else {
                (*field, after) = plain_field(rest, *separator)?;
                continue;
            };
            let cell = match plain_number(rest, mark) {
                Some((value, length)) if ends_field(rest.get(length), *separator) => {
                    (*field, after) = rest.split_at(length);
                    Cell::of(value)
                }
                _ => {
                    (*field, after) = plain_field(rest, *separator)?;
                    self.layout.columns[index].read(field)
                }
            };
            numbers[slot] = cell.reading()?;
        }
        let end = line_end(after);
        let has_readings = numbers.iter().any(|number| !number.is_nan());
        let stamp = match self.time {
            Some(time) => Some(time.read(&self.layout.columns, fields)?),
            None => None,
        };
        (end > 0 && has_readings && self.sieve.opens_plainly(fields[0]))
            .then(|| (bytes.len() - after.len() + end, stamp))
    }

    fn any_record(
        &self,
        record: &Record,
        fields: &[&[u8]],
        numbers: &mut [f64],
        batch: &mut Batch,
    ) -> Result<(), Fault> {
        if fields
            .iter()
            .skip(usize::from(self.layout.dialect.stamped))
            .all(|field| field.is_empty())
        {
            return Ok(());
        }
        let stamp = self
            .time
            .and_then(|time| time.read(&self.layout.columns, fields));
        let untimed =
            self.time.is_some() && stamp.is_none() && self.selection.timing == Timing::Required;
        let here = Tally::one(batch.lines);
        if let Some(skip) = self
            .sieve
            .reject(record, fields, stamp.is_some())?
            .or(untimed.then_some(Skip::Time))
        {
            batch.skipped.add(skip, here);
            return Ok(());
        }
        for (slot, (number, &column)) in numbers.iter_mut().zip(&self.selection.numbers).enumerate()
        {
            let field = fields.get(column).copied().unwrap_or_default();
            *number = match self.layout.columns[column].read(field) {
                Cell::Number(value) => value,
                Cell::Missing => f64::NAN,
                Cell::Ambiguous => {
                    return Err(Fault::Decimal {
                        column,
                        cell: field_text(field).into_owned(),
                    });
                }
                Cell::Text => {
                    batch.unreadable.add(slot, here);
                    f64::NAN
                }
            };
        }
        self.push(batch, stamp, numbers, fields);
        Ok(())
    }

    #[inline]
    fn push(&self, batch: &mut Batch, stamp: Option<Stamp>, numbers: &[f64], fields: &[&[u8]]) {
        batch.rows.push(RowHead {
            line: batch.lines,
            stamp,
        });
        batch.numbers.extend_from_slice(numbers);
        for &column in &self.selection.texts {
            batch.text += &field_text(fields.get(column).copied().unwrap_or_default());
            batch.text_bounds.push(batch.text.len());
        }
    }
}

impl Batch {
    fn clear(&mut self) {
        self.rows.clear();
        self.numbers.clear();
        self.text.clear();
        self.text_bounds.clear();
        self.text_bounds.push(0);
        (self.lines, self.fault) = (0, None);
        (self.skipped, self.unreadable) = Default::default();
    }

    /// Runs `convert` on each row of `width` numbers, and counts those that are then missing.
    pub fn finish(&mut self, width: usize, convert: impl Fn(&mut [f64])) {
        self.missing.clear();
        self.missing.resize(width, 0);
        for row in self.numbers.chunks_exact_mut(width.max(1)) {
            convert(row);
            for (count, number) in self.missing.iter_mut().zip(row) {
                *count += u64::from(number.is_nan());
            }
        }
    }
}

fn shortcut(
    layout: &Layout,
    selection: &Selection,
    time: Option<&TimeColumn>,
) -> Option<(u8, Vec<Step>)> {
    let Separator::Byte(separator) = layout.dialect.separator else {
        return None;
    };
    let mut steps = vec![Step::Pass; layout.width];
    for (slot, &index) in selection.numbers.iter().enumerate() {
        let mark = layout.columns[index].decimal.byte();
        // One column may feed two channels, but a step fills only one slot.
        let step = steps
            .get_mut(index)
            .filter(|step| matches!(step, Step::Pass))?;
        *step = Step::Number {
            slot,
            mark: if mark == separator { b'"' } else { mark },
        };
    }
    let in_reach = selection
        .texts
        .iter()
        .chain(time.map(|time| &time.index))
        .all(|index| *index < layout.width);
    (in_reach && !layout.dialect.stamped && layout.widths.contains(&layout.width))
        .then_some((separator, steps))
}

#[inline]
fn ends_field(byte: Option<&u8>, separator: u8) -> bool {
    byte.is_some_and(|&byte| byte == separator || byte == b'\n' || byte == b'\r')
}

/// The field at the start of `bytes` and what follows it, unless it has quotes inside it.
#[inline]
fn plain_field(bytes: &[u8], separator: u8) -> Option<(&[u8], &[u8])> {
    let (field, after) = match bytes {
        [b'"', inside @ ..] => {
            let (field, after) = inside.split_at(field_end(inside, b'"')?);
            (field, after.strip_prefix(b"\"")?)
        }
        _ => bytes.split_at(field_end(bytes, separator)?),
    };
    Some((trim(field), after))
}

/// The place of the first separator, quote or line end, found eight bytes at a time.
#[inline]
fn field_end(bytes: &[u8], separator: u8) -> Option<usize> {
    const ONES: u64 = u64::from_le_bytes([1; 8]);
    bytes
        .as_chunks::<8>()
        .0
        .iter()
        .enumerate()
        .find_map(|(index, word)| {
            // A byte that equals `stop` becomes zero, and borrows when one is taken from it.
            let found = |stop: u8| {
                let differences = u64::from_le_bytes(*word) ^ (ONES * u64::from(stop));
                differences.wrapping_sub(ONES) & !differences & (ONES << 7)
            };
            let stops = found(separator) | found(b'"') | found(b'\n') | found(b'\r');
            (stops != 0).then(|| 8 * index + stops.trailing_zeros() as usize / 8)
        })
}
