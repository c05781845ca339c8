//! How a segment's data lies: chunk after chunk, each of the same blocks of rows.
//!
//! A block is one channel's values, the rows of several interleaved channels, or a DAQmx buffer.

use std::io::{self, Read};

use super::bytes::{Interruption, Ordered, damaged};
use super::object::{Scaler, ShareForm, TdmsObject};
use super::scale::RAW;
use super::value::DataType;
use crate::base::error::Result;
use crate::log::container::scratch::Scratch;
use crate::log::limits;

/// About how many bytes are read at once.
const BATCH: u64 = 64 * 1024;

#[derive(Default)]
pub struct ChunkPlan {
    blocks: Vec<RowBlock>,
    is_daqmx: bool,
    batch: Vec<u8>,
}

#[derive(Default)]
struct RowBlock {
    rows: u64,
    /// Of a row in bytes; or of the whole block, if it holds texts.
    width: u64,
    holds_texts: bool,
    taps: Vec<Tap>,
}

/// A value in each row, and the series that it goes to.
struct Tap {
    object: usize,
    series: usize,
    scaler: Scaler,
}

/// Where the values go.
pub struct ValueSink<'a> {
    pub objects: &'a mut [TdmsObject],
    pub scratch: &'a mut Scratch,
}

impl ChunkPlan {
    /// `listed` are the segment's objects, in the order of their data.
    pub fn new(
        objects: &mut [TdmsObject],
        listed: &[usize],
        is_interleaved: bool,
    ) -> Result<Self, Interruption> {
        let shares = listed.iter().filter_map(|&at| Some((at, objects[at].share()?.clone())));
        let shares: Vec<_> = shares.collect();
        let is_daqmx = |form: &ShareForm| matches!(form, ShareForm::Daqmx { .. });
        let is_daqmx = shares.iter().any(|(_, share)| is_daqmx(&share.form));
        let is_interleaved = is_interleaved && shares.len() > 1;
        let mut blocks = Vec::<RowBlock>::new();
        for (object, share) in shares {
            let plain =
                |kind, buffer, offset| Scaler { source: RAW, kind, buffer, offset, bit: None };
            let scalers = match share.form {
                ShareForm::Daqmx { scalers, widths } => {
                    let block = |&width| RowBlock { width, ..RowBlock::default() };
                    let new = widths.iter().skip(blocks.len()).map(block);
                    blocks.extend(new);
                    scalers
                }
                ShareForm::Numbers(kind) if !is_daqmx => {
                    blocks.extend((!is_interleaved || blocks.is_empty()).then(RowBlock::default));
                    let buffer = blocks.len() - 1;
                    blocks[buffer].width += kind.size() as u64;
                    vec![plain(kind, buffer, blocks[buffer].width as usize - kind.size())]
                }
                ShareForm::Texts(width) if !is_daqmx && !is_interleaved => {
                    blocks.push(RowBlock { width, holds_texts: true, ..RowBlock::default() });
                    vec![plain(DataType::Text, blocks.len() - 1, 0)]
                }
                _ => return Err(damaged("a segment mixes kinds of data that do not go together")),
            };
            for scaler in scalers {
                let fits = |block: &&mut RowBlock| {
                    (scaler.offset as u64 + scaler.kind.size() as u64) <= block.width
                        && (block.holds_texts || block.width <= limits::LINE as u64)
                };
                let block = (blocks.get_mut(scaler.buffer).filter(fits))
                    .ok_or_else(|| damaged("a channel lies outside its segment's rows"))?;
                let series = objects[object].series_of(scaler.source, scaler.kind)?;
                block.rows = block.rows.max(share.values);
                block.taps.push(Tap { object, series, scaler });
            }
        }
        blocks.retain(|block| block.rows > 0);
        Ok(Self { blocks, is_daqmx, batch: Vec::new() })
    }

    /// In bytes.
    fn size(&self) -> u64 {
        self.blocks.iter().map(RowBlock::size).fold(0, u64::saturating_add)
    }

    /// The rows of `block` that fall to so many `bytes` of chunks.
    fn share(&self, block: &RowBlock, bytes: u64) -> u64 {
        (u128::from(block.rows) * u128::from(bytes) / u128::from(self.size().max(1))) as u64
    }

    /// Reads all the chunks in `data`. A short last one has fewer rows in every block.
    ///
    /// A recording that was cut off never gave its segment a length, and so simply stops.
    pub fn read(
        &mut self,
        data: &mut Ordered<io::Take<impl Read>>,
        to: &mut ValueSink,
    ) -> Result<(), Interruption> {
        let (size, mut batch) = (self.size(), std::mem::take(&mut self.batch));
        while size > 0 && data.bytes.limit() >= size {
            for block in &self.blocks {
                block.read(block.rows, data, &mut batch, to)?;
            }
        }
        let rest = data.bytes.limit();
        if rest > 0 && !self.blocks.iter().any(|block| block.holds_texts) {
            for block in &self.blocks {
                // DAQmx fills its buffers in turn.
                let rows = match self.is_daqmx {
                    true => block.rows.min(data.bytes.limit() / block.width),
                    false => self.share(block, rest),
                };
                block.read(rows, data, &mut batch, to)?;
                if self.is_daqmx && rows < block.rows {
                    break;
                }
            }
        }
        self.batch = batch;
        Ok(())
    }

    /// Puts missing values in the place of so many `bytes` that cannot be read, so that later ones
    /// keep their times. Gives the most rows that any channel lost.
    pub fn lose(&self, bytes: u64, to: &mut ValueSink) -> Result<u64> {
        let mut most = 0;
        for block in &self.blocks {
            let rows = self.share(block, bytes).min(bytes);
            most = most.max(rows);
            for tap in &block.taps {
                let series = &mut to.objects[tap.object].series[tap.series];
                (0..rows).try_for_each(|_| match block.holds_texts {
                    true => series.push_text("", to.scratch),
                    false => series.push_number(f64::NAN, to.scratch),
                })?;
            }
        }
        Ok(most)
    }
}

impl RowBlock {
    fn size(&self) -> u64 {
        if self.holds_texts { self.width } else { self.width.saturating_mul(self.rows) }
    }

    fn read(
        &self,
        mut rows: u64,
        data: &mut Ordered<impl Read>,
        batch: &mut Vec<u8>,
        to: &mut ValueSink,
    ) -> Result<(), Interruption> {
        if self.holds_texts {
            return self.read_texts(data, to);
        }
        while rows > 0 {
            let count = rows.min(BATCH.div_ceil(self.width));
            batch.clear();
            let read = data.bytes.by_ref().take(count * self.width).read_to_end(batch)?;
            for &Tap { object, series, scaler: Scaler { kind, offset, bit, .. } } in &self.taps {
                let series = &mut to.objects[object].series[series];
                for row in batch.chunks_exact(self.width as usize) {
                    let bits = data.order.number(&row[offset..offset + kind.size()]);
                    let number =
                        bit.map_or_else(|| kind.number(bits), |at| (bits >> at & 1) as f64);
                    series.push_number(number, to.scratch)?;
                }
            }
            if (read as u64) < count * self.width {
                return Err(Interruption::Cut);
            }
            rows -= count;
        }
        Ok(())
    }

    /// Texts come after a list of where each of them ends.
    fn read_texts(
        &self,
        data: &mut Ordered<impl Read>,
        to: &mut ValueSink,
    ) -> Result<(), Interruption> {
        if self.rows > limits::TABLE_CELLS as u64 {
            return Err(damaged("a segment has too many texts"));
        }
        let ends = (0..self.rows).map(|_| data.count(4)).collect::<io::Result<Vec<_>>>()?;
        let (series, mut start) = (&mut to.objects[self.taps[0].object].series[0], 0);
        for end in ends {
            series.push_text(&data.text(end.saturating_sub(start))?, to.scratch)?;
            start = end;
        }
        Ok(())
    }
}
