//! A stretch that the user chose, averaged whether or not it is steady.

use super::cutter::BlockCutter;
use super::watch::Watch;
use super::{Plateau, SteadyLimits, WINDOW};
use crate::channel::{Channel, Conversion, Sample};

/// Treats spikes, missing readings, drift and scatter as the detector does, in constant memory.
#[derive(Clone, Debug)]
pub struct Average {
    watches: Vec<Watch>,
    cutter: BlockCutter,
    latest: f64,
}

impl Average {
    pub fn new(channels: &[Channel], limits: &SteadyLimits, conversion: &Conversion) -> Self {
        let watches = Watch::all(channels, limits, conversion);
        let cutter = BlockCutter::new(&watches, limits.window / WINDOW as f64);
        Self { watches, cutter, latest: f64::NEG_INFINITY }
    }

    pub fn push(&mut self, sample: &Sample) {
        if sample.time < std::mem::replace(&mut self.latest, sample.time) {
            self.end_stretch();
        }
        self.cutter.enter(sample);
        while self.cutter.advance() {}
    }

    fn end_stretch(&mut self) {
        while self.cutter.drain() {}
        self.cutter.close();
        self.cutter.part();
    }

    /// None if there was no sample.
    pub fn finish(&mut self) -> Option<Plateau> {
        self.end_stretch();
        self.cutter.blocks.plateau(0..self.cutter.blocks.len(), &self.watches)
    }

    /// A sentence on the channels whose spikes agree with each other. For use after `finish`.
    pub fn spike_doubt(&self) -> Option<String> {
        self.cutter.spike_doubt(&self.watches)
    }
}
