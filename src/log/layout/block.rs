//! What LabVIEW writes above each block of rows: when it began, and the time between its rows.

use crate::log::cell::stamp::{ClockFace, Nanos, Stamp, WrittenDate};
use crate::log::cell::{Decimal, LogCell};

#[derive(Clone, Copy, Debug, PartialEq)]
pub enum BlockSetting {
    Date(WrittenDate),
    Time(Nanos),
    /// In seconds.
    Step(f64),
}

/// The latest of each setting.
#[derive(Clone, Copy, Debug, Default)]
pub struct BlockHeader {
    pub date: Option<WrittenDate>,
    pub time: Option<Nanos>,
    pub step: Option<f64>,
}

impl BlockSetting {
    /// What a line with these `fields` sets, if anything.
    pub fn read(fields: &[&[u8]]) -> Option<Self> {
        match fields {
            [b"Date", date, ..] => Stamp::parse(date)?.date.map(Self::Date),
            [b"Time", time, ..] => Stamp::parse(time)
                .filter(|own| own.face == ClockFace::Full)
                .map(|own| Self::Time(own.time)),
            [b"Delta_X", step, ..] => {
                let decimal = if step.contains(&b',') { Decimal::Comma } else { Decimal::Point };
                LogCell::parse(step, decimal).reading().filter(|step| *step > 0.0).map(Self::Step)
            }
            _ => None,
        }
    }
}

impl BlockHeader {
    /// That of the lines before a table. None unless they give a step, as only LabVIEW's do.
    pub(super) fn of<'a>(preamble: impl Iterator<Item = &'a [&'a [u8]]>) -> Option<Self> {
        let mut header = Self::default();
        preamble.filter_map(BlockSetting::read).for_each(|setting| header.set(setting));
        header.step.map(|_| header)
    }

    pub fn set(&mut self, setting: BlockSetting) {
        match setting {
            BlockSetting::Date(date) => self.date = Some(date),
            BlockSetting::Time(time) => self.time = Some(time),
            BlockSetting::Step(step) => self.step = Some(step),
        }
    }
}
