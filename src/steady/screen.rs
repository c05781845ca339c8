//! The spike filter alone, for a log that has no rig.

use super::cutter::BlockCutter;
use super::watch::Watch;
use crate::base::units::Unit;
use crate::channel::Sample;

/// The rows after which each column's noise is judged again.
const ROWS_IN_A_BLOCK: f64 = 32.0;

pub struct SpikeScreen {
    watches: Vec<Watch>,
    cutter: BlockCutter,
    rows: u64,
    readings: Vec<f64>,
    held: Vec<bool>,
}

impl SpikeScreen {
    pub fn new(names: impl Iterator<Item = String>) -> Self {
        let watch = |name| Watch {
            name,
            unit: Unit::none(),
            rule: None,
            needed: false,
            is_computed: false,
            key: None,
        };
        let watches: Vec<_> = names.map(watch).collect();
        Self {
            cutter: BlockCutter::new(&watches, ROWS_IN_A_BLOCK),
            watches,
            rows: 0,
            readings: Vec::new(),
            held: Vec::new(),
        }
    }

    /// A reading is infinite if its sensor was not read for this row.
    pub fn push(&mut self, readings: impl IntoIterator<Item = f64>) {
        self.readings.clear();
        self.readings.extend(readings);
        self.held.clear();
        self.held.extend(self.readings.iter().map(|reading| reading.is_infinite()));
        self.cutter.enter(&Sample {
            time: self.rows as f64,
            origin: None,
            segment: 0,
            step: None,
            is_waiting: false,
            is_hold_done: None,
            line: self.rows,
            label: None,
            readings: &self.readings,
            held: &self.held,
        });
        self.rows += 1;
        while self.cutter.advance() {
            self.cutter.blocks.keep_last(0);
        }
    }

    /// A sentence on the columns whose spikes agree with each other.
    pub fn doubt(mut self) -> Option<String> {
        while self.cutter.drain() {}
        self.cutter.close();
        self.cutter.spike_doubt(&self.watches)
    }
}
