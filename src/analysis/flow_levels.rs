//! Points gathered by their flows, for a test that is repeated at a few of them.

use crate::base::stats::mean;
use crate::reduce::Point;
use crate::results::Quantity as Q;

/// Flows within this ratio are one setting of the valves.
const ALIKE: f64 = 1.06;
const MOST_LEVELS: usize = 6;

pub struct FlowLevel<'a> {
    /// By rising hot inlet temperature.
    pub points: Vec<&'a Point>,
}

impl<'a> FlowLevel<'a> {
    /// By rising flow; none unless there are only a few levels, and each has two or more points.
    pub fn all(points: &[&'a Point]) -> Vec<Self> {
        let mut levels: Vec<Self> = Vec::new();
        for &point in points.iter().filter(|point| point.values.get(Q::Effectiveness).is_some()) {
            let differs = |level: &Self, flow| {
                (level.points[0].values.or_nan(flow) / point.values.or_nan(flow)).ln().abs()
                    > ALIKE.ln()
            };
            match levels
                .iter()
                .position(|level| !differs(level, Q::MHot) && !differs(level, Q::MCold))
            {
                Some(index) => levels[index].points.push(point),
                None if levels.len() == MOST_LEVELS => return Vec::new(),
                None => levels.push(Self { points: vec![point] }),
            }
        }
        if levels.iter().any(|level| level.points.len() < 2) {
            return Vec::new();
        }
        for level in &mut levels {
            level
                .points
                .sort_by(|a, b| a.values.or_nan(Q::THotIn).total_cmp(&b.values.or_nan(Q::THotIn)));
        }
        let total = |level: &Self| {
            [Q::MHot, Q::MCold]
                .map(|flow| level.mean(flow))
                .iter()
                .filter(|flow| flow.is_finite())
                .sum::<f64>()
        };
        levels.sort_by(|a, b| total(a).total_cmp(&total(b)));
        levels
    }

    /// NaN if no point has the quantity.
    pub fn mean(&self, quantity: Q) -> f64 {
        mean(self.points.iter().filter_map(|point| point.values.get(quantity)))
    }
}
