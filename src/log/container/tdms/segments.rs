//! The segments of a TDMS file, read once from first to last into each channel's column of cells.
//!
//! The layout is that of NI's "TDMS File Format Internal Structure".

use std::collections::HashMap;
use std::io::{self, BufReader, Read};

use super::value::{DataType, Endianness};
use crate::base::error::{Error, Result};
use crate::log::container::scratch::{Scratch, Stored, write_text};
use crate::log::container::unreadable;
use crate::log::limits;

const HAS_METADATA: u8 = 1 << 1;
const HAS_NEW_LIST: u8 = 1 << 2;
const HAS_DATA: u8 = 1 << 3;
const IS_INTERLEAVED: u8 = 1 << 5;
const IS_BIG_ENDIAN: u8 = 1 << 6;
const IS_DAQMX: u8 = 1 << 7;
/// A channel's cells are stored when there are this many bytes of them.
const PIECE: usize = 16 * 1024;
/// No name or unit is longer.
const LONGEST_NAME: usize = 1000;

/// The file, a group or a channel.
#[derive(Default)]
pub struct TdmsObject {
    pub path: String,
    pub unit: Option<String>,
    /// Of a waveform, in seconds; the start is since 1970.
    pub start: Option<f64>,
    pub offset: Option<f64>,
    pub increment: Option<f64>,
    pub count: u64,
    /// Its cells as text, each on a line.
    pub stored: Vec<Stored>,
    unstored: Vec<u8>,
    /// What it has in each chunk of a segment that gives it data.
    pub share: Option<ChunkShare>,
    has_data: bool,
    is_listed: bool,
}

#[derive(Clone, Copy, Debug)]
pub struct ChunkShare {
    pub kind: DataType,
    values: u64,
}

#[derive(Default)]
pub struct Segments {
    pub objects: Vec<TdmsObject>,
    pub scratch: Scratch,
    /// Whether the file ends in the middle of a segment.
    pub is_cut: bool,
    by_path: HashMap<String, usize>,
    /// The objects of the latest segment, in the order of their data.
    listed: Vec<usize>,
}

/// Why the reading of a segment stopped.
enum Interruption {
    Cut,
    Fault(Error),
}

impl From<io::Error> for Interruption {
    fn from(cause: io::Error) -> Self {
        if cause.kind() == io::ErrorKind::UnexpectedEof {
            Self::Cut
        } else {
            Self::Fault(unreadable(cause))
        }
    }
}

impl From<Error> for Interruption {
    fn from(error: Error) -> Self {
        Self::Fault(error)
    }
}

/// Bytes, and the order in which they make numbers.
struct Ordered<R> {
    bytes: R,
    order: Endianness,
}

impl<R: Read> Ordered<R> {
    #[inline]
    fn bits(&mut self, size: usize) -> io::Result<u128> {
        let bytes = &mut [0; 16][..size];
        self.bytes.read_exact(bytes)?;
        Ok(self.order.number(bytes))
    }

    fn count(&mut self, size: usize) -> io::Result<u64> {
        self.bits(size).map(|bits| bits as u64)
    }

    /// The start of a text of this length.
    fn text(&mut self, length: u64) -> io::Result<String> {
        let (mut text, mut start) = (self.bytes.by_ref().take(length), Vec::new());
        text.by_ref().take(LONGEST_NAME as u64).read_to_end(&mut start)?;
        io::copy(&mut text, &mut io::sink())?;
        match text.limit() {
            0 => Ok(String::from_utf8_lossy(&start).into_owned()),
            _ => Err(io::ErrorKind::UnexpectedEof.into()),
        }
    }

    fn string(&mut self) -> io::Result<String> {
        let length = self.count(4)?;
        self.text(length)
    }

    fn data_type(&mut self) -> Result<DataType, Interruption> {
        Ok(DataType::of(self.count(4)?)
            .ok_or_else(|| damaged("it has a type of data that is not known"))?)
    }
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
            for object in &mut segments.objects {
                object.stored.push(segments.scratch.store(&std::mem::take(&mut object.unstored))?);
            }
            return Ok(segments);
        }
    }

    /// False at the end of the file.
    fn segment(&mut self, file: &mut impl io::BufRead) -> Result<bool, Interruption> {
        if file.fill_buf()?.is_empty() {
            return Ok(false);
        }
        let mut opening = [0; 12];
        file.read_exact(&mut opening)?;
        let [b'T', b'D', b'S', b'm', flags, ..] = opening else {
            // A power cut leaves zeros where the next segment was to go.
            return Err(if opening == [0; 12] {
                Interruption::Cut
            } else {
                damaged("a segment is out of place").into()
            });
        };
        if flags & IS_DAQMX != 0 {
            return Err(unscaled().into());
        }
        let order = if flags & IS_BIG_ENDIAN != 0 { Endianness::Big } else { Endianness::Little };
        let mut lead = Ordered { bytes: &mut *file, order };
        let (length, metadata) = (lead.count(8)?, lead.count(8)?);
        if metadata > limits::TDMS_METADATA as u64 {
            let limit = limits::TDMS_METADATA / limits::MEGABYTE;
            return Err(damaged(&format!(
                "a segment's description is larger than the size limit of {limit} MB"
            ))
            .into());
        }
        let mut body = Ordered { bytes: file.take(length), order };
        let mut description = Ordered { bytes: body.bytes.by_ref().take(metadata), order };
        if flags & HAS_METADATA != 0 {
            self.describe(&mut description, flags & HAS_NEW_LIST != 0)?;
        }
        io::copy(&mut description.bytes, &mut io::sink())?;
        let has_values = |index: &usize| self.objects[*index].values() > 0;
        let channels: Vec<_> = self.listed.iter().copied().filter(has_values).collect();
        while flags & HAS_DATA != 0 && !channels.is_empty() && body.bytes.limit() > 0 {
            self.chunk(&mut body, &channels, flags & IS_INTERLEAVED != 0)?;
        }
        io::copy(&mut body.bytes, &mut io::sink())?;
        Ok(true)
    }

    fn describe(
        &mut self,
        text: &mut Ordered<impl Read>,
        is_new_list: bool,
    ) -> Result<(), Interruption> {
        if is_new_list {
            self.listed.drain(..).for_each(|index| self.objects[index].is_listed = false);
        }
        for _ in 0..text.count(4)? {
            let path = text.string()?;
            let index = *self.by_path.entry(path.clone()).or_insert(self.objects.len());
            if index == self.objects.len() {
                if index == limits::COLUMNS {
                    return Err(limits::too_many_columns().into());
                }
                self.objects.push(TdmsObject { path, ..TdmsObject::default() });
            }
            if !std::mem::replace(&mut self.objects[index].is_listed, true) {
                self.listed.push(index);
            }
            self.objects[index].describe(text)?;
        }
        Ok(())
    }

    fn chunk(
        &mut self,
        data: &mut Ordered<io::Take<impl Read>>,
        channels: &[usize],
        is_interleaved: bool,
    ) -> Result<(), Interruption> {
        let is_interleaved = is_interleaved && channels.len() > 1;
        for &channel in channels {
            let object = &mut self.objects[channel];
            let Some(ChunkShare { kind, values }) = object.share else { continue };
            let values = if is_interleaved { 1 } else { values };
            if kind == DataType::Text {
                object.take_texts(data, values, &mut self.scratch)?;
                continue;
            }
            for _ in 0..values {
                kind.write(data.bits(kind.size())?, &mut object.unstored);
                object.end_cell(&mut self.scratch)?;
            }
        }
        Ok(())
    }
}

impl TdmsObject {
    fn values(&self) -> u64 {
        self.share.filter(|_| self.has_data).map_or(0, |share| share.values)
    }

    fn describe(&mut self, text: &mut Ordered<impl Read>) -> Result<(), Interruption> {
        let index = text.count(4)?;
        self.has_data = index != 0xFFFF_FFFF;
        match index {
            0 | 0xFFFF_FFFF => {}
            0x1269 | 0x126A | 0x1369 => return Err(unscaled().into()),
            _ => {
                let (kind, _dimensions, values) =
                    (text.data_type()?, text.count(4)?, text.count(8)?);
                if kind == DataType::Text {
                    text.count(8)?;
                }
                self.share = Some(ChunkShare { kind, values });
            }
        }
        for _ in 0..text.count(4)? {
            let (name, kind) = (text.string()?, text.data_type()?);
            if kind == DataType::Text {
                match (&name[..], text.string()?) {
                    ("unit_string" | "NI_UnitDescription", unit) if !unit.is_empty() => {
                        self.unit = Some(unit)
                    }
                    ("NI_Scaling_Status", status) if status == "unscaled" => {
                        return Err(unscaled().into());
                    }
                    _ => {}
                }
                continue;
            }
            let number =
                Some(kind.number(text.bits(kind.size())?)).filter(|number| number.is_finite());
            match &name[..] {
                "wf_start_time" => self.start = self.start.or(number),
                "wf_start_offset" => self.offset = self.offset.or(number),
                "wf_increment" => self.increment = self.increment.or(number),
                _ => {}
            }
        }
        Ok(())
    }

    /// Texts come after a list of where each of them ends.
    fn take_texts(
        &mut self,
        data: &mut Ordered<impl Read>,
        count: u64,
        scratch: &mut Scratch,
    ) -> Result<(), Interruption> {
        if count > limits::TABLE_CELLS as u64 {
            return Err(damaged("a segment has too many texts").into());
        }
        let ends = (0..count).map(|_| data.count(4)).collect::<io::Result<Vec<_>>>()?;
        let mut start = 0;
        for end in ends {
            write_text(&mut self.unstored, &data.text(end.saturating_sub(start))?);
            self.end_cell(scratch)?;
            start = end;
        }
        Ok(())
    }

    #[inline]
    fn end_cell(&mut self, scratch: &mut Scratch) -> Result<()> {
        self.unstored.push(b'\n');
        self.count += 1;
        if self.unstored.len() >= PIECE {
            self.stored.push(scratch.store(&self.unstored)?);
            self.unstored.clear();
        }
        Ok(())
    }
}

fn damaged(cause: &str) -> Error {
    Error::input(format!("this is not a TDMS file that can be read: {cause}"))
        .help("export it as CSV, .lvm or .xlsx")
}

fn unscaled() -> Error {
    damaged("it holds raw DAQmx counts, which need NI's scales")
}
