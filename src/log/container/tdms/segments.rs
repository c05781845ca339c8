//! The segments of a TDMS file, read once from first to last into each channel's raw values.
//!
//! The layout is that of NI's "TDMS File Format Internal Structure".

use std::collections::{HashMap, HashSet};
use std::io::{self, BufReader, Read};

use super::bytes::{Interruption, Ordered, damaged};
use super::chunk::{ChunkPlan, ValueSink};
use super::object::TdmsObject;
use super::value::Endianness;
use crate::base::error::Result;
use crate::log::container::scratch::Scratch;
use crate::log::limits;

const HAS_METADATA: u8 = 1 << 1;
const HAS_NEW_LIST: u8 = 1 << 2;
const IS_INTERLEAVED: u8 = 1 << 5;
const IS_BIG_ENDIAN: u8 = 1 << 6;

#[derive(Default)]
pub struct Segments {
    pub objects: Vec<TdmsObject>,
    pub scratch: Scratch,
    /// Whether the file ends in the middle of a segment.
    pub is_cut: bool,
    pub lost: Option<LostData>,
    by_path: HashMap<String, usize>,
    /// The objects of the latest segment, in the order of their data, and the same as a set.
    listed: Vec<usize>,
    is_listed: HashSet<usize>,
    plan: ChunkPlan,
    is_interleaved: bool,
    /// Of the segments so far, and of the properties that have been kept.
    count: u64,
    properties: usize,
}

/// Data that damaged segments hold, and that cannot be given to any channel.
#[derive(Clone, Copy, Debug)]
pub struct LostData {
    /// From 1.
    pub first_segment: u64,
    pub bytes: u64,
    pub rows: u64,
}

impl Segments {
    pub fn read(file: impl Read) -> Result<Self> {
        let (mut file, mut segments) = (BufReader::with_capacity(1 << 16, file), Self::default());
        loop {
            match segments.segment(&mut file) {
                Ok(true) => continue,
                Ok(false) => {}
                Err(Interruption::Cut) => segments.is_cut = true,
                Err(Interruption::Fault(error)) => return Err(error),
            }
            return Ok(segments);
        }
    }

    /// False at the end of the file.
    fn segment(&mut self, file: &mut impl io::BufRead) -> Result<bool, Interruption> {
        if file.fill_buf()?.is_empty() {
            return Ok(false);
        }
        self.count += 1;
        let mut opening = [0; 12];
        file.read_exact(&mut opening)?;
        let [b'T', b'D', b'S', b'm', flags, ..] = opening else {
            // A power cut leaves zeros where the next segment was to go.
            let is_zero = |byte: io::Result<u8>| matches!(byte, Ok(0));
            return Err(match opening == [0; 12] && file.bytes().all(is_zero) {
                true => Interruption::Cut,
                false => damaged(&format!("segment {} is out of place", self.count)),
            });
        };
        let order = if flags & IS_BIG_ENDIAN != 0 { Endianness::Big } else { Endianness::Little };
        let mut lead = Ordered { bytes: &mut *file, order };
        let (length, data_offset) = (lead.count(8)?, lead.count(8)?);
        if data_offset.min(length) > limits::TDMS_METADATA as u64 {
            let limit = limits::TDMS_METADATA / limits::MEGABYTE;
            return Err(damaged(&format!(
                "a segment's description is larger than the size limit of {limit} MB"
            )));
        }
        let mut body = Ordered { bytes: file.take(length), order };
        let mut description = Ordered { bytes: body.bytes.by_ref().take(data_offset), order };
        let read = self.take_description(&mut description, flags);
        let padding = description.skip_rest()?;
        self.unless_overrun(read, file_goes_on(&mut body)?)?;
        let mut to = ValueSink { objects: &mut self.objects, scratch: &mut self.scratch };
        let read = self.plan.read(&mut body, &mut to);
        let bytes = body.skip_rest()? + if data_offset > length { padding } else { 0 };
        if bytes > 0 {
            let rows = self.plan.lose(bytes, &mut to)?;
            let lost = LostData { first_segment: self.count, bytes: 0, rows: 0 };
            let lost = self.lost.get_or_insert(lost);
            (lost.bytes, lost.rows) = (lost.bytes + bytes, lost.rows + rows);
        }
        self.unless_overrun(read, file_goes_on(&mut body)?).map(|()| true)
    }

    /// Bytes that run out before the file does were not cut off, but are described wrongly.
    fn unless_overrun(
        &self,
        read: Result<(), Interruption>,
        file_goes_on: bool,
    ) -> Result<(), Interruption> {
        match read {
            Err(Interruption::Cut) if file_goes_on => {
                Err(damaged(&format!("segment {} is shorter than what it holds", self.count)))
            }
            read => read,
        }
    }

    fn take_description(
        &mut self,
        text: &mut Ordered<impl Read>,
        flags: u8,
    ) -> Result<(), Interruption> {
        let is_interleaved = flags & IS_INTERLEAVED != 0;
        if flags & HAS_METADATA != 0 {
            self.describe(text, flags & HAS_NEW_LIST != 0)?;
        } else if is_interleaved == self.is_interleaved {
            return Ok(());
        }
        self.is_interleaved = is_interleaved;
        self.plan = ChunkPlan::new(&mut self.objects, &self.listed, is_interleaved)?;
        Ok(())
    }

    fn describe(
        &mut self,
        text: &mut Ordered<impl Read>,
        is_new_list: bool,
    ) -> Result<(), Interruption> {
        if is_new_list {
            self.listed.clear();
            self.is_listed.clear();
        }
        for _ in 0..text.count(4)? {
            let path = text.string()?;
            let index = *self.by_path.entry(path.clone()).or_insert(self.objects.len());
            if index == self.objects.len() {
                if index == limits::COLUMNS {
                    return Err(limits::too_many_columns().into());
                }
                self.objects.push(TdmsObject::new(path));
            }
            self.listed.extend(self.is_listed.insert(index).then_some(index));
            let object = &mut self.objects[index];
            self.properties -= object.scales.size();
            object.describe(text)?;
            self.properties += object.scales.size();
            if self.properties > limits::TDMS_METADATA {
                return Err(damaged("its scales are larger than the size limit"));
            }
        }
        Ok(())
    }
}

fn file_goes_on(body: &mut Ordered<io::Take<impl io::BufRead>>) -> io::Result<bool> {
    Ok(!body.bytes.get_mut().fill_buf()?.is_empty())
}
