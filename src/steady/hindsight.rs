//! What the earlier part of a stream says of a plateau.

use super::Plateau;
use crate::channel::{Channel, Role, Sample};

/// A flow has all but stopped below this share of the greatest that it has been.
const TRICKLE: f64 = 0.03;

#[derive(Clone, Debug)]
pub struct Hindsight {
    /// The time of the latest sample.
    pub latest: f64,
    /// The lines at which the time stepped back.
    steps_back: Vec<u64>,
    /// Each flow meter's channel, and its greatest mean so far.
    flows: Vec<(usize, f64)>,
}

impl Hindsight {
    pub fn new(channels: &[Channel]) -> Self {
        let meters = (0..channels.len()).filter(|&index| channels[index].has_role(Role::Flow));
        Self {
            latest: f64::NAN,
            steps_back: Vec::new(),
            flows: meters.map(|index| (index, 0.0)).collect(),
        }
    }

    #[inline(always)]
    pub fn see(&mut self, sample: &Sample) {
        if sample.time < std::mem::replace(&mut self.latest, sample.time) {
            self.steps_back.push(sample.line);
        }
    }

    pub fn mark(&mut self, plateau: &mut Plateau) {
        plateau.lap = self.steps_back.partition_point(|line| line <= plateau.lines.start()) as u32;
        for (channel, greatest) in &mut self.flows {
            let level = &mut plateau.levels[*channel];
            level.is_trickle = level.mean < TRICKLE * *greatest;
            *greatest = greatest.max(level.mean);
        }
    }
}
