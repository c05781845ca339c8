//! What a plan changes in a simulated rig: its outputs, and the valves of a simulated operator.

use std::sync::mpsc::{Receiver, Sender, channel};

use super::plant::Plant;
use crate::base::error::{Error, Result};
use crate::base::text::quoted;
use crate::channel::ChannelId;
use crate::instrument::output::Output;
use crate::plan::{Aim, Itinerary};
use crate::rig::Rig;

/// A channel, and the level in SI that it is to head for.
pub(super) type Turn = (ChannelId, f64);

/// The other end of a [`Simulator`](super::Simulator)'s settings.
#[derive(Clone, Debug)]
pub struct Knobs {
    /// Each turn, and how many seconds pass before it is made.
    turns: Sender<(Turn, f64)>,
    /// By output, the channel that it drives, with its level at a value of 0 and of 1.
    drives: Vec<Option<(ChannelId, [f64; 2])>>,
    /// The channels that `[simulation] points` move, which the operator leaves alone.
    scripted: Vec<ChannelId>,
    reaction: f64,
}

impl Knobs {
    pub(super) fn new(rig: &Rig, plant: &Plant) -> (Self, Receiver<(Turn, f64)>) {
        let drive = |output: &Output| {
            let id = output.drives.filter(|id| !plant.is_output(id.0))?;
            let level = |value| output.as_reading(value, plant.conversion.unit(id));
            Some((id, [level(0.0)?, level(1.0)?]))
        };
        let (turns, turned) = channel();
        let scripted = rig.simulation.points.iter().skip(1).flatten().map(|(id, _)| *id).collect();
        let drives = rig.outputs.iter().map(drive).collect();
        (Self { turns, drives, scripted, reaction: rig.steady.window / 2.0 }, turned)
    }

    pub fn set(&self, output: usize, value: f64) {
        if let Some((id, [zero, one])) = self.drives[output] {
            // A simulation that has ended has no use for it.
            self.turns.send(((id, zero + value * (one - zero)), 0.0)).ok();
        }
    }

    /// The operator makes this step's settings, a little later.
    pub fn ask(&self, aims: &[Aim]) {
        for channel in
            aims.iter().filter_map(Aim::by_hand).filter(|own| !self.scripted.contains(&own.id))
        {
            self.turns.send(((channel.id, channel.level), self.reaction)).ok();
        }
    }
}

/// What a step does to the plant's inlets.
pub(super) fn turns<'a>(aims: &'a [Aim], plant: &'a Plant) -> impl Iterator<Item = Turn> + 'a {
    let channels = aims.iter().flat_map(|aim| &aim.channel);
    channels
        .filter(|own| own.level.is_finite() && !plant.is_output(own.id.0))
        .map(|own| (own.id, own.level))
}

/// Refuses a plan that varies something whose effect the simulator cannot know.
pub(super) fn check(itinerary: &Itinerary, plant: &Plant) -> Result<()> {
    for aim in itinerary.columns() {
        let mut all = (0..itinerary.steps.len()).filter_map(|step| itinerary.aim(step, aim));
        let (why, help) = match &aim.channel {
            _ if aim.output.is_some() && all.all(|other| other.value == aim.value) => continue,
            None => (
                "it has no `drives`".into(),
                "name the channel that it moves, as in drives = \"hot_flow\"",
            ),
            Some(own) if own.level.is_nan() => (
                format!(
                    "its `unit` is not of the same kind as that of {}, which it `drives`",
                    quoted(&own.name)
                ),
                "only the real rig knows how one follows the other",
            ),
            Some(own) if plant.is_output(own.id.0) => (
                format!("{} follows from the other channels", quoted(&own.name)),
                "a model takes inlet temperatures, flows, pressures, humidity and a heater's power",
            ),
            Some(_) => continue,
        };
        return Err(Error::input(format!(
            "the plan's {} cannot be simulated: {why}",
            quoted(&aim.name)
        ))
        .help(help));
    }
    Ok(())
}
