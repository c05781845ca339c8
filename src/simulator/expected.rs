//! What the channels should settle at, in each step of a plan.

use super::plant::Plant;
use super::{knobs, schedule};
use crate::base::error::Result;
use crate::channel::{ChannelId, Conversion};
use crate::plan::Itinerary;
use crate::rig::Rig;

pub struct ExpectedReadings {
    /// By step, each channel's, in SI.
    pub steps: Vec<Vec<f64>>,
    /// The channels whose values are made up, since neither the first step nor `[simulation]` sets them.
    pub assumed: Vec<ChannelId>,
    /// Whether UA is made up too.
    pub is_ua_assumed: bool,
}

impl ExpectedReadings {
    pub fn new(rig: &Rig, conversion: &Conversion, itinerary: &Itinerary) -> Result<Self> {
        let mut plant = Plant::new(rig, conversion);
        knobs::check(itinerary, &plant)?;
        let first = schedule::points(rig, &mut plant, &itinerary.steps[0])?.swap_remove(0);
        let settled = |aims: &Vec<_>| {
            let mut values = first.clone();
            knobs::turns(aims, &plant).for_each(|(id, level)| plant.assign(&mut values, id, level));
            plant.settle(&mut values, 0.0);
            values
        };
        let is_assumed = |id: &ChannelId| {
            let channel = &rig.channels[id.0];
            let is_set = knobs::turns(&itinerary.steps[0], &plant).any(|(set, _)| set == *id);
            !(is_set
                || rig.simulation.sets_at_first(*id)
                || plant.is_output(id.0)
                || channel.is_computed()
                || channel.uses.is_empty())
        };
        let is_made_up = |index: usize| {
            let member = plant.member(index);
            member.setup.lone_side().is_none()
                && (index > 0 || rig.simulation.ua.is_none())
                && !member.has_model(&first)
        };
        Ok(Self {
            steps: itinerary.steps.iter().map(settled).collect(),
            assumed: (0..rig.channels.len()).map(ChannelId).filter(is_assumed).collect(),
            is_ua_assumed: plant.in_order().into_iter().any(is_made_up),
        })
    }
}
