//! How near a channel must come to its setting.

use super::description::{Plan, PlanSetting};
use crate::base::units::{Dimension, Limit, Unit};
use crate::channel::{ChannelId, Conversion};
use crate::instrument::output::Output;

/// A channel in this `unit` is at its setting when it is within 5 % of it or, for a temperature, 1 K.
pub(super) fn usual_tolerance(unit: &Unit) -> Limit {
    match unit.dimension {
        Dimension::TEMPERATURE => Limit::Absolute(1.0, unit.dimension),
        _ => Limit::Relative(0.05),
    }
}

/// What a channel should read in one step, since an output in the same kind of unit drives it.
#[derive(Clone, Copy, Debug)]
pub struct SetPointTarget {
    /// Its place among the rig's outputs, and its value in its own unit.
    pub output: usize,
    pub value: f64,
    pub channel: ChannelId,
    /// In SI.
    pub level: f64,
    pub tolerance: f64,
}

impl Plan {
    fn set_points(&self, step: usize) -> impl Iterator<Item = (usize, f64)> {
        self.steps.get(step).into_iter().flatten().filter_map(|setting| match *setting {
            PlanSetting::Output(output, value) => Some((output, value)),
            PlanSetting::ByHand(..) => None,
        })
    }

    /// Those of the step at this place.
    pub fn targets(
        &self,
        step: usize,
        outputs: &[Output],
        conversion: &Conversion,
    ) -> Vec<SetPointTarget> {
        let target = |(place, value): (usize, f64)| {
            let output = &outputs[place];
            let channel = output.drives?;
            let unit = conversion.unit(channel);
            let level = output.as_reading(value, unit)?;
            // No reading is within a share of zero, so such a setting takes that of the largest.
            let size = if value == 0.0 { self.largest[place] } else { value };
            let limit = output.target_tolerance.unwrap_or(usual_tolerance(unit));
            let tolerance = match limit.of(size * output.unit.factor()) {
                0.0 if size == 0.0 => limit.of(output.range[1] * output.unit.factor()),
                tolerance => tolerance,
            };
            Some(SetPointTarget { output: place, value, channel, level, tolerance })
        };
        self.set_points(step).filter_map(target).collect()
    }
}
