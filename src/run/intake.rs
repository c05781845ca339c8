//! A scan's raw numbers → each channel's latest reading.

use crate::channel::{Channel, Conversion, Hold};
use crate::instrument::live::Scan;

/// Where a channel's readings come from.
#[derive(Clone, Copy, Debug, PartialEq)]
pub enum ReadingSource {
    /// None has come yet.
    Unknown,
    Instrument,
    Hand(f64),
    Formula,
}

#[derive(Debug)]
pub struct Intake {
    /// By channel.
    pub sources: Vec<ReadingSource>,
    pub hold: Hold,
    /// The run's own, of the latest scan.
    pub time: f64,
    pub samples: u64,
    /// The first scan's own time.
    zero: f64,
}

impl Intake {
    pub fn new(channels: &[Channel]) -> Self {
        let source = |channel: &Channel| {
            if channel.is_computed() { ReadingSource::Formula } else { ReadingSource::Unknown }
        };
        Self {
            sources: channels.iter().map(source).collect(),
            hold: Hold::new(channels),
            time: 0.0,
            samples: 0,
            zero: 0.0,
        }
    }

    /// Shows what has been typed so far, though it is no sample yet.
    pub fn show_typed(&mut self, conversion: &Conversion) {
        let typed = |source: &ReadingSource| {
            if let ReadingSource::Hand(number) = *source { number } else { f64::NAN }
        };
        let raw: Vec<_> = self.sources.iter().map(typed).collect();
        self.hold.take(self.time, &raw, &[], |row| conversion.apply(row));
    }

    /// Takes `scan`, and fills in what is read by hand.
    pub fn take(&mut self, scan: &mut Scan, conversion: &Conversion) {
        scan.held.resize(scan.raw.len(), false);
        for ((raw, held), source) in scan.raw.iter_mut().zip(&mut scan.held).zip(&mut self.sources)
        {
            match *source {
                ReadingSource::Formula => (*raw, *held) = (f64::NAN, false),
                _ if !raw.is_nan() => *source = ReadingSource::Instrument,
                ReadingSource::Hand(number) => (*raw, *held) = (number, false),
                _ => {}
            }
        }
        if self.samples == 0 {
            self.zero = scan.time;
        }
        self.samples += 1;
        // To the millisecond, as `raw.csv` has it, so that reducing that file gives these same points.
        self.time = ((scan.time - self.zero) * 1e3).round() / 1e3;
        self.hold.take(self.time, &scan.raw, &scan.held, |row| conversion.apply(row));
    }
}
