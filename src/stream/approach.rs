//! Both sides' temperatures along an exchanger, and the conductance that they take.

use super::flow::Flows;
use super::path::ProfileNode;
use crate::physics::thermal::{Sides, log_mean};

/// Both temperatures at one place.
#[derive(Clone, Copy, Debug)]
pub struct Station {
    /// The share of the duty that has passed, from the hot inlet.
    pub share: f64,
    pub temperatures: Sides<f64>,
}

#[derive(Clone, Debug)]
pub struct Profiles {
    /// Each side's own, from the hot inlet.
    nodes: Sides<Vec<ProfileNode>>,
}

impl Profiles {
    /// Along a parallel exchanger or a counterflow one; none if a state is unknown.
    pub fn new(flows: &Flows, is_parallel: bool) -> Option<Self> {
        let mut nodes = Sides { hot: flows.hot.profile()?, cold: flows.cold.profile()? };
        if !is_parallel {
            nodes.cold.reverse();
            nodes.cold.iter_mut().for_each(|node| node.share = 1.0 - node.share);
        }
        Some(Self { nodes })
    }

    /// Wherever either side has a node.
    pub fn stations(&self) -> Vec<Station> {
        stations(&self.nodes)
    }

    /// The least temperature difference.
    pub fn pinch(&self) -> f64 {
        self.stations().iter().map(difference).fold(f64::INFINITY, f64::min)
    }

    /// The integral of dq/ΔT for a duty of one; NaN if the temperatures meet.
    pub fn conductance_per_duty(&self) -> f64 {
        self.integral(|step, a, b| {
            step / log_mean(a, b).filter(|&mean| mean > 0.0).unwrap_or(f64::NAN)
        })
    }

    /// The mean of ΔT over the duty.
    pub fn mean_difference(&self) -> f64 {
        self.integral(|step, a, b| step * a.midpoint(b))
    }

    /// Over the duty, of whatever has this `part` for a step between two differences.
    ///
    /// Each step is exact for straight profiles, and Richardson's extrapolation takes out their bend.
    fn integral(&self, part: fn(f64, f64, f64) -> f64) -> f64 {
        let sum = |nodes: &Sides<Vec<ProfileNode>>| -> f64 {
            let step = |pair: &[Station]| {
                part(pair[1].share - pair[0].share, difference(&pair[0]), difference(&pair[1]))
            };
            stations(nodes).windows(2).map(step).sum()
        };
        let fine = sum(&self.nodes);
        let coarse = sum(&Sides::new(|side| self.nodes[side].iter().copied().step_by(2).collect()));
        if coarse.is_finite() { fine + (fine - coarse) / 3.0 } else { fine }
    }
}

fn difference(station: &Station) -> f64 {
    station.temperatures.hot - station.temperatures.cold
}

fn stations(nodes: &Sides<Vec<ProfileNode>>) -> Vec<Station> {
    let mut shares: Vec<_> = nodes.hot.iter().chain(&nodes.cold).map(|node| node.share).collect();
    shares.sort_by(f64::total_cmp);
    shares.dedup();
    let at = |nodes: &[ProfileNode], share: f64| {
        let after = nodes.partition_point(|node| node.share < share).clamp(1, nodes.len() - 1);
        let (first, last) = (nodes[after - 1], nodes[after]);
        first.temperature
            + (last.temperature - first.temperature) * (share - first.share)
                / (last.share - first.share)
    };
    shares
        .into_iter()
        .map(|share| Station { share, temperatures: Sides::new(|side| at(&nodes[side], share)) })
        .collect()
}
