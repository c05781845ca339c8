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
    /// By channel, the most that it has surely moved within one window.
    movements: Vec<f64>,
}

impl Average {
    pub fn new(channels: &[Channel], limits: &SteadyLimits, conversion: &Conversion) -> Self {
        let watches = Watch::all(channels, limits, conversion);
        let cutter = BlockCutter::new(&watches, limits.window / WINDOW as f64);
        Self { movements: vec![0.0; watches.len()], watches, cutter, latest: f64::NEG_INFINITY }
    }

    pub fn push(&mut self, sample: &Sample) {
        if sample.time < std::mem::replace(&mut self.latest, sample.time) {
            self.end_stretch();
        }
        self.cutter.enter(sample);
        while self.cutter.advance() {
            self.note_window();
        }
    }

    fn note_window(&mut self) {
        let blocks = &self.cutter.blocks;
        for (channel, most) in self.movements.iter_mut().enumerate() {
            *most = most.max(blocks.total(blocks.window(), channel).wander());
        }
    }

    fn end_stretch(&mut self) {
        while self.cutter.drain() {
            self.note_window();
        }
        self.cutter.close();
        self.note_window();
        self.cutter.part();
    }

    /// None if there was no sample. Those that follow start afresh.
    pub fn finish(&mut self) -> Option<Plateau> {
        self.end_stretch();
        let mut plateau = self.cutter.blocks.plateau(0..self.cutter.blocks.len(), &self.watches)?;
        self.cutter.blocks.keep_last(0);
        for ((level, watch), most) in
            plateau.levels.iter_mut().zip(&self.watches).zip(&mut self.movements)
        {
            let moved = std::mem::take(most);
            let is_unsteady = watch.rule.is_some_and(|rule| moved > rule.limit(level.mean));
            level.drift = level.drift.or(is_unsteady.then_some(moved));
        }
        Some(plateau)
    }

    /// A sentence on the channels whose spikes agree with each other. For use after `finish`.
    pub fn spike_doubt(&self) -> Option<String> {
        self.cutter.spike_doubt(&self.watches)
    }
}
