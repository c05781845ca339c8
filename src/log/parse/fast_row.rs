//! Reads a row in one pass, if nothing at all is odd about it. Any other row is left to the
//! general parser, which would make the same of these.

use crate::log::cell::dialect::{Separator, line_end};
use crate::log::cell::field_shape::FieldShape;
use crate::log::cell::stamp::Stamp;
use crate::log::cell::{LogCell, plain_number, trim};
use crate::log::layout::{Layout, LogColumn};
use crate::log::time::{Minute, TimeColumn};
use crate::log::{ColumnSelection, NOT_READ};

/// What is known of a chunk's rows so far, which makes the next one quick to read.
pub struct FastRow<'a> {
    columns: &'a [LogColumn],
    separator: u8,
    sparse: bool,
    time: Option<&'a TimeColumn>,
    /// One for each field.
    steps: Vec<FieldStep>,
    /// Whether the time's column is wanted for nothing else.
    only_a_time: bool,
    minute: Option<Minute<'a>>,
    /// Of the latest row. It is changed in place, since a copy of one that was just written is slow.
    pub stamp: Option<Stamp>,
    /// Only those that are wanted as text are kept up to date.
    pub fields: Vec<&'a [u8]>,
}

#[derive(Clone, Copy)]
struct FieldStep {
    shape: FieldShape,
    /// Turns the shape's digits into the number, sign and all.
    divisor: f64,
    slot: usize,
    as_number: bool,
    as_text: bool,
}

impl<'a> FastRow<'a> {
    pub fn new(
        layout: &'a Layout,
        selection: &ColumnSelection,
        time: Option<&'a TimeColumn>,
    ) -> Option<Self> {
        let Separator::Byte(separator) = layout.dialect.separator else {
            return None;
        };
        let slot = selection.numbers.len();
        let unwanted = FieldStep {
            shape: FieldShape::NONE,
            divisor: 1.0,
            slot,
            as_number: false,
            as_text: false,
        };
        let mut steps = vec![unwanted; layout.width];
        for (slot, &index) in selection.numbers.iter().enumerate() {
            // One column may feed two channels, but a step fills only one slot.
            let step = steps.get_mut(index).filter(|step| !step.as_number)?;
            (step.slot, step.as_number) = (slot, true);
        }
        let times = time.iter().flat_map(|time| time.columns());
        for index in selection.texts.iter().copied().chain(times) {
            steps.get_mut(index)?.as_text = true;
        }
        (!layout.dialect.stamped && layout.widths.contains(&layout.width)).then(|| Self {
            columns: &layout.columns,
            separator,
            sparse: layout.sparse,
            time,
            steps,
            only_a_time: time.is_some_and(|time| {
                !selection.numbers.contains(&time.index) && !selection.texts.contains(&time.index)
            }),
            minute: None,
            stamp: None,
            fields: vec![b""; layout.width],
        })
    }

    /// Reads the row at the start of `bytes`, and gives what follows it.
    ///
    /// `numbers` takes those of the selection, and has one more place for the numbers that nobody wants.
    #[inline]
    pub fn row(&mut self, bytes: &'a [u8], numbers: &mut [f64]) -> Option<&'a [u8]> {
        let mut rest = bytes;
        let mut next = 0;
        loop {
            if self.steps.get(next).is_some_and(|step| !step.as_text) {
                let read;
                (read, rest) = by_shapes(&self.steps[next..], rest, numbers);
                next += read;
            }
            if next == self.steps.len() {
                break;
            }
            rest = self.same_minute(next, rest).or_else(|| self.new_field(next, rest, numbers))?;
            next += 1;
        }
        if let Some(time) = self.time {
            time.complete(self.stamp.as_mut()?, &self.fields)?;
        }
        numbers.split_last()?.1.iter().any(|number| number.is_finite()).then_some(rest)
    }

    /// The first field of the row at the start of `bytes`.
    pub fn opening(&self, bytes: &'a [u8]) -> &'a [u8] {
        plain_field(bytes, self.separator).map_or(bytes, |(field, _)| field)
    }

    #[inline]
    fn same_minute(&mut self, index: usize, bytes: &'a [u8]) -> Option<&'a [u8]> {
        self.time.filter(|time| time.index == index)?;
        let (time, rest) = self.minute.as_ref()?.read(bytes)?;
        self.stamp.as_mut()?.time = time;
        Some(rest)
    }

    /// Reads a field whose shape is not that of the row before, and notes its shape.
    #[inline(never)]
    fn new_field(
        &mut self,
        index: usize,
        bytes: &'a [u8],
        numbers: &mut [f64],
    ) -> Option<&'a [u8]> {
        let column = self.columns.get(index);
        let mark = column.map_or(b'.', |column| column.decimal.byte());
        let is_end = |byte: &u8| *byte == self.separator || matches!(byte, b'\n' | b'\r');
        let bare = plain_number(bytes, mark)
            .filter(|(_, length)| mark != self.separator && bytes.get(*length).is_some_and(is_end));
        let (field, after) = match bare {
            Some((_, length)) => bytes.split_at(length),
            None => plain_field(bytes, self.separator)?,
        };
        let rest = match line_end(after) {
            _ if index + 1 < self.steps.len() => after.strip_prefix(&[self.separator])?,
            0 => return None,
            end => &after[end..],
        };
        // A lone CR is no sure end, since an LF may follow it in the next row.
        let written =
            Some(&bytes[..bytes.len() - rest.len()]).filter(|written| !written.ends_with(b"\r"));
        let plain =
            bare.or_else(|| plain_number(field, mark).filter(|(_, length)| *length == field.len()));

        let step = &mut self.steps[index];
        if step.as_number {
            let cell = plain.map_or_else(
                || column.map_or(LogCell::Missing, |column| column.read(field)),
                |(value, _)| LogCell::of(value),
            );
            numbers[step.slot] =
                if self.sparse && field.is_empty() { NOT_READ } else { cell.reading()? };
        }
        if step.as_text {
            self.fields[index] = field;
        } else if let Some(((value, _), written)) = plain.zip(written) {
            step.learn(written, value);
        }
        if let Some(time) = self.time.filter(|time| time.index == index) {
            self.stamp = time.undated(self.columns, field);
            let in_one_piece = written.zip(self.stamp).filter(|_| self.only_a_time);
            self.minute = in_one_piece.and_then(|(written, stamp)| time.minute(written, stamp));
        }
        Some(rest)
    }
}

/// Reads fields for as long as they fit their shapes, and gives their count and what follows.
///
/// It is kept apart so that its constants stay in registers.
#[inline(never)]
fn by_shapes<'a>(
    steps: &[FieldStep],
    mut rest: &'a [u8],
    numbers: &mut [f64],
) -> (usize, &'a [u8]) {
    for (count, step) in steps.iter().enumerate() {
        let Some((digits, after)) = step.shape.read(rest) else {
            return (count, rest);
        };
        numbers[step.slot] = f64::from(digits) / step.divisor;
        rest = after;
    }
    (steps.len(), rest)
}

impl FieldStep {
    fn learn(&mut self, written: &[u8], value: f64) {
        // The shape of -1000 is also that of -9999, which is no reading.
        let is_safe = |shape: &FieldShape| {
            LogCell::is_never_a_code(f64::from(10_u32.pow(shape.whole_digits)).copysign(value))
        };
        if let Some(shape) = FieldShape::of(written).filter(is_safe) {
            self.shape = shape;
            self.divisor = f64::from(10_u32.pow(shape.decimals)).copysign(value);
        }
    }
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
    bytes.as_chunks::<8>().0.iter().enumerate().find_map(|(index, word)| {
        // A byte that equals `stop` becomes zero, and borrows when one is taken from it.
        let found = |stop: u8| {
            let differences = u64::from_le_bytes(*word) ^ (ONES * u64::from(stop));
            differences.wrapping_sub(ONES) & !differences & (ONES << 7)
        };
        let stops = found(separator) | found(b'"') | found(b'\n') | found(b'\r');
        (stops != 0).then(|| 8 * index + stops.trailing_zeros() as usize / 8)
    })
}
