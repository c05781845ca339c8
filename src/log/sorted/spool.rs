//! Records in any order → the same in order of time, through a temporary file.
//!
//! Each series is stored in short sorted blocks, and a block is fetched only when its first record
//! is due. A series that runs forward or backward in time thus has one block in memory at once.

use std::cmp::Reverse;
use std::collections::BinaryHeap;
use std::collections::binary_heap::PeekMut;
use std::ops::Range;

use crate::base::error::{Error, Result};
use crate::log::container::scratch::{Scratch, Stored};
use crate::log::limits;

/// In bytes.
const BLOCK: usize = 16 * 1024;
/// A record starts with its rank and the length of its body.
const HEAD: usize = 8 + 8 + 4;

/// A record's place in the order.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub struct Rank {
    pub microseconds: i64,
    /// Its line; negative in a log whose newest row is first.
    pub line: i64,
}

#[derive(Default)]
pub struct Spool {
    scratch: Scratch,
    /// By series.
    open: Vec<OpenBlock>,
    blocks: Vec<StoredBlock>,
    sorted: Vec<u8>,
}

#[derive(Default)]
struct OpenBlock {
    bytes: Vec<u8>,
    records: Vec<(Rank, Range<usize>)>,
}

struct StoredBlock {
    first: Rank,
    series: usize,
    stored: Stored,
}

/// A block that is being read.
struct LoadedBlock {
    series: usize,
    bytes: Vec<u8>,
    at: usize,
}

impl Spool {
    /// Adds a record to a series, which is numbered from 0. `write` appends its body.
    #[inline]
    pub fn push(
        &mut self,
        series: usize,
        rank: Rank,
        write: impl FnOnce(&mut Vec<u8>),
    ) -> Result<()> {
        if series >= self.open.len() {
            self.open.resize_with(series + 1, OpenBlock::default);
        }
        let OpenBlock { bytes, records } = &mut self.open[series];
        let start = bytes.len();
        bytes.extend_from_slice(&rank.microseconds.to_le_bytes());
        bytes.extend_from_slice(&rank.line.to_le_bytes());
        bytes.extend_from_slice(&[0; 4]);
        write(bytes);
        let length = (bytes.len() - start - HEAD) as u32;
        bytes[start + HEAD - 4..start + HEAD].copy_from_slice(&length.to_le_bytes());
        records.push((rank, start..bytes.len()));
        if bytes.len() >= BLOCK { self.store(series) } else { Ok(()) }
    }

    fn store(&mut self, series: usize) -> Result<()> {
        let OpenBlock { bytes, records } = &mut self.open[series];
        records.sort_by_key(|(rank, _)| *rank);
        let Some(&(first, _)) = records.first() else { return Ok(()) };
        self.sorted.clear();
        records.drain(..).for_each(|(_, range)| self.sorted.extend_from_slice(&bytes[range]));
        bytes.clear();
        self.blocks.push(StoredBlock { first, series, stored: self.scratch.store(&self.sorted)? });
        Ok(())
    }

    /// Gives `take` the series, the rank and the body of each record of the `wanted` series, in
    /// order. `name` is the log's.
    pub fn drain(
        mut self,
        name: &str,
        wanted: impl Fn(usize) -> bool,
        mut take: impl FnMut(usize, Rank, &[u8]) -> Result<()>,
    ) -> Result<()> {
        (0..self.open.len()).try_for_each(|series| self.store(series))?;
        self.open = Vec::new();
        self.blocks.retain(|block| wanted(block.series));
        self.blocks.sort_by_key(|block| Reverse(block.first));
        let mut due = BinaryHeap::<Reverse<(Rank, usize)>>::new();
        let (mut loaded, mut spare, mut resident) = (Vec::<LoadedBlock>::new(), Vec::new(), 0);
        loop {
            while let Some(block) =
                self.blocks.pop_if(|block| due.peek().is_none_or(|next| block.first <= next.0.0))
            {
                resident += block.stored.length;
                if resident > limits::DISORDER {
                    return Err(disorder().in_file(name));
                }
                let slot = spare.pop().unwrap_or(loaded.len());
                if slot == loaded.len() {
                    loaded.push(LoadedBlock { series: 0, bytes: Vec::new(), at: 0 });
                }
                (loaded[slot].series, loaded[slot].at) = (block.series, 0);
                self.scratch.fetch(block.stored, &mut loaded[slot].bytes)?;
                due.push(Reverse((block.first, slot)));
            }
            let Some(mut next) = due.peek_mut() else { return Ok(()) };
            let (rank, slot) = next.0;
            let block = &mut loaded[slot];
            if let Some((_, body)) = record(&block.bytes[block.at..]) {
                block.at += HEAD + body.len();
                take(block.series, rank, body)?;
            }
            match record(&block.bytes[block.at..]) {
                Some((rank, _)) => next.0.0 = rank,
                None => {
                    resident -= block.bytes.len();
                    spare.push(slot);
                    PeekMut::pop(next);
                }
            }
        }
    }
}

#[inline]
fn record(bytes: &[u8]) -> Option<(Rank, &[u8])> {
    let (time, rest) = bytes.split_first_chunk()?;
    let (line, rest) = rest.split_first_chunk()?;
    let (length, rest) = rest.split_first_chunk()?;
    let rank = Rank { microseconds: i64::from_le_bytes(*time), line: i64::from_le_bytes(*line) };
    Some((rank, rest.get(..u32::from_le_bytes(*length) as usize)?))
}

fn disorder() -> Error {
    let limit = limits::DISORDER / limits::MEGABYTE;
    Error::input(format!("more than the maximum of {limit} MB of its rows are in no order of time"))
        .help("export it sorted by time, or by sensor and then by time")
}
