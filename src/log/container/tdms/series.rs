//! A channel's raw values, which wait in a temporary file until all its properties are known.

use super::value::DataType;
use crate::base::error::Result;
use crate::log::container::scratch::{Scratch, Stored, write_text};

/// Values are stored when there are this many bytes of them.
const PIECE: usize = 16 * 1024;

pub struct RawSeries {
    /// The number by which scales know it.
    pub source: u32,
    pub kind: DataType,
    pub count: u64,
    /// Numbers as eight bytes each, or texts each on a line.
    stored: Vec<Stored>,
    unstored: Vec<u8>,
}

impl RawSeries {
    pub fn new(source: u32, kind: DataType) -> Self {
        Self { source, kind, count: 0, stored: Vec::new(), unstored: Vec::new() }
    }

    #[inline]
    pub fn push_number(&mut self, number: f64, scratch: &mut Scratch) -> Result<()> {
        self.unstored.extend_from_slice(&number.to_le_bytes());
        self.pushed(scratch)
    }

    pub fn push_text(&mut self, text: &str, scratch: &mut Scratch) -> Result<()> {
        write_text(&mut self.unstored, text);
        self.unstored.push(b'\n');
        self.pushed(scratch)
    }

    #[inline]
    fn pushed(&mut self, scratch: &mut Scratch) -> Result<()> {
        self.count += 1;
        if self.unstored.len() >= PIECE {
            self.stored.push(scratch.store(&self.unstored)?);
            self.unstored.clear();
        }
        Ok(())
    }

    pub fn into_queue(self) -> SeriesQueue {
        SeriesQueue {
            pieces: self.stored.into_iter(),
            last: self.unstored,
            piece: Vec::new(),
            taken: 0,
        }
    }
}

/// A series as it is read back.
pub struct SeriesQueue {
    pieces: std::vec::IntoIter<Stored>,
    last: Vec<u8>,
    piece: Vec<u8>,
    taken: usize,
}

impl SeriesQueue {
    /// None after the last.
    #[inline]
    pub fn number(&mut self, scratch: &mut Scratch) -> Result<Option<f64>> {
        let number = self.rest(scratch)?.first_chunk().map(|bytes| f64::from_le_bytes(*bytes));
        self.taken += number.map_or(0, |_| 8);
        Ok(number)
    }

    /// Empty after the last.
    pub fn text(&mut self, scratch: &mut Scratch) -> Result<&[u8]> {
        let length = self.rest(scratch)?.iter().position(|byte| *byte == b'\n');
        let start = self.taken;
        self.taken += length.map_or(0, |length| length + 1);
        Ok(&self.piece[start..start + length.unwrap_or(0)])
    }

    #[inline]
    fn rest(&mut self, scratch: &mut Scratch) -> Result<&[u8]> {
        if self.taken == self.piece.len() {
            match self.pieces.next() {
                Some(stored) => scratch.fetch(stored, &mut self.piece)?,
                None => self.piece = std::mem::take(&mut self.last),
            }
            self.taken = 0;
        }
        Ok(&self.piece[self.taken..])
    }
}
