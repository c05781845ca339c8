//! The file, a group or a channel: its properties, and how its values lie in a segment.

use std::io::Read;

use super::bytes::{Interruption, Ordered, damaged};
use super::scale::{RAW, ScaleProperties, ScaleProperty};
use super::series::RawSeries;
use super::value::DataType;

/// An earlier start, in seconds since 1970, means that no clock was read.
const EARLIEST: f64 = 1e9;
/// The most raw numbers that make one reading, and the most cards in one task.
const MOST_SCALERS: u64 = 64;
const MOST_BUFFERS: u64 = 1024;

#[derive(Default)]
pub struct TdmsObject {
    pub path: String,
    pub unit: Option<String>,
    /// Of a waveform, in seconds; the start is since 1970.
    pub start: Option<f64>,
    pub offset: Option<f64>,
    pub increment: Option<f64>,
    /// Whether the increment changed after it had spaced some values.
    pub was_respaced: bool,
    pub scales: ScaleProperties,
    /// One for each raw number of a reading.
    pub series: Vec<RawSeries>,
    /// What it has in each chunk of a segment that gives it data.
    share: Option<ChunkShare>,
    has_data: bool,
}

#[derive(Clone, Debug)]
pub struct ChunkShare {
    pub values: u64,
    pub form: ShareForm,
}

#[derive(Clone, Debug)]
pub enum ShareForm {
    Numbers(DataType),
    /// They take so many bytes in all.
    Texts(u64),
    /// DAQmx stores each card's buffer as it came: rows, each of its `widths` in bytes.
    Daqmx {
        scalers: Vec<Scaler>,
        widths: Vec<u64>,
    },
}

/// Where a raw number is in a row of a buffer.
#[derive(Clone, Copy, Debug)]
pub struct Scaler {
    /// The number by which scales know it.
    pub source: u32,
    pub kind: DataType,
    pub buffer: usize,
    /// In bytes.
    pub offset: usize,
    /// For a digital line.
    pub bit: Option<u32>,
}

impl TdmsObject {
    pub fn new(path: String) -> Self {
        Self { path, ..Self::default() }
    }

    /// Its share of the latest segment, if it has one.
    pub fn share(&self) -> Option<&ChunkShare> {
        self.share.as_ref().filter(|share| self.has_data && share.values > 0)
    }

    /// How many readings it has.
    pub fn count(&self) -> u64 {
        self.series.iter().map(|series| series.count).min().unwrap_or(0)
    }

    /// The place among its series of the one from `source`, which is added if it is new.
    pub fn series_of(&mut self, source: u32, kind: DataType) -> Result<usize, Interruption> {
        let known = self.series.iter().position(|series| series.source == source);
        match known {
            Some(index) if self.series[index].kind.goes_with(kind) => Ok(index),
            None if self.count() == 0 && (self.series.len() as u64) < MOST_SCALERS => {
                self.series.push(RawSeries::new(source, kind));
                Ok(self.series.len() - 1)
            }
            _ => Err(damaged("a channel changes its type of data")),
        }
    }

    pub fn describe(&mut self, text: &mut Ordered<impl Read>) -> Result<(), Interruption> {
        let index = text.count(4)?;
        self.has_data = index != 0xFFFF_FFFF;
        match index {
            0 | 0xFFFF_FFFF => {}
            0x1269 => self.share = Some(daqmx_share(text, false)?),
            // NI's description has the second of these, and its files have the first.
            0x126A | 0x1369 => self.share = Some(daqmx_share(text, true)?),
            _ => self.share = Some(plain_share(text)?),
        }
        for _ in 0..text.count(4)? {
            let (name, kind) = (text.string()?, text.data_type(DataType::of)?);
            let value = match kind {
                DataType::Text => ScaleProperty::Text(text.string()?),
                _ => ScaleProperty::Number(kind.number(text.bits(kind.size())?)),
            };
            self.set(name, value);
        }
        Ok(())
    }

    /// The latest value of a property holds, but a later start is only that of a later segment.
    fn set(&mut self, name: String, value: ScaleProperty) {
        match (&name[..], value) {
            ("unit_string" | "NI_UnitDescription", ScaleProperty::Text(unit))
                if !unit.is_empty() =>
            {
                self.unit = Some(unit)
            }
            ("wf_start_time", ScaleProperty::Number(start @ EARLIEST..f64::MAX)) => {
                self.start.get_or_insert(start);
            }
            ("wf_start_offset", ScaleProperty::Number(offset)) if offset.is_finite() => {
                self.offset.get_or_insert(offset);
            }
            ("wf_increment", ScaleProperty::Number(step @ f64::MIN_POSITIVE..f64::MAX)) => {
                let before = self.increment.replace(step).unwrap_or(step);
                self.was_respaced |= self.count() > 1 && (before / step - 1.0).abs() > 1e-6;
            }
            (_, value) => self.scales.keep(name, value),
        }
    }
}

fn plain_share(text: &mut Ordered<impl Read>) -> Result<ChunkShare, Interruption> {
    let (kind, _dimensions, values) =
        (text.data_type(DataType::of)?, text.count(4)?, text.count(8)?);
    let form = match kind {
        DataType::Text => ShareForm::Texts(text.count(8)?),
        _ => ShareForm::Numbers(kind),
    };
    Ok(ChunkShare { values, form })
}

fn daqmx_share(
    text: &mut Ordered<impl Read>,
    is_digital: bool,
) -> Result<ChunkShare, Interruption> {
    let (is_raw, _dimensions, values) =
        (text.count(4)? == 0xFFFF_FFFF, text.count(4)?, text.count(8)?);
    let mut scalers = Vec::new();
    for _ in 0..bounded(text.count(4)?, MOST_SCALERS)? {
        let (kind, buffer, offset) =
            (text.data_type(DataType::of_daqmx)?, text.count(4)?, text.count(4)?);
        let (_format, source) = (text.count(if is_digital { 1 } else { 4 })?, text.count(4)?);
        scalers.push(Scaler {
            source: if is_raw { source as u32 } else { RAW },
            kind,
            buffer: buffer as usize,
            offset: if is_digital { offset / 8 } else { offset } as usize,
            bit: is_digital.then_some((offset % 8) as u32),
        });
    }
    let buffers = bounded(text.count(4)?, MOST_BUFFERS)?;
    let widths = (0..buffers).map(|_| text.count(4)).collect::<Result<_, _>>()?;
    Ok(ChunkShare { values, form: ShareForm::Daqmx { scalers, widths } })
}

fn bounded(count: u64, most: u64) -> Result<u64, Interruption> {
    if count <= most { Ok(count) } else { Err(damaged("its DAQmx data makes no sense")) }
}
