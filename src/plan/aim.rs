//! A plan's settings in the units that the channels turn out to have, and when each counts as met.

use super::description::{Plan, PlanSetting, StepTimes};
use super::target::{SetPointTarget, usual_tolerance};
use crate::base::error::Result;
use crate::base::text::{join_and, plain};
use crate::base::units::Unit;
use crate::channel::{Channel, ChannelId, Conversion, reading_of};
use crate::instrument::output::Output;
use crate::steady::{SteadyLimits, SteadyRule};

/// One setting of one step.
#[derive(Clone, Debug)]
pub struct Aim {
    pub name: String,
    /// Its place among the rig's outputs; none if the operator sets it.
    pub output: Option<usize>,
    /// In `unit`.
    pub value: f64,
    pub unit: Unit,
    /// The channel that is set by hand, or that the output drives.
    pub channel: Option<AimedChannel>,
}

#[derive(Clone, Debug)]
pub struct AimedChannel {
    pub id: ChannelId,
    pub name: String,
    /// What it should read, in SI; NaN if the output is in another kind of unit.
    pub level: f64,
    tolerance: f64,
    rule: Option<SteadyRule>,
}

impl Aim {
    /// "6 L/min".
    pub fn shown(&self) -> String {
        format!("{} {}", plain(self.value, 6), self.unit).trim_end().into()
    }

    /// "set hot_flow to 6 L/min (now 4.1)", for settings that the operator makes.
    pub fn request<'a>(aims: impl Iterator<Item = &'a Self>, readings: &[f64]) -> String {
        let one = |aim: &Self| {
            let reading =
                aim.by_hand().and_then(|own| readings.get(own.id.0)).filter(|x| !x.is_nan());
            let now = reading
                .map_or("no reading".into(), |&x| format!("now {}", plain(aim.unit.express(x), 3)));
            format!("{} to {} ({now})", aim.name, aim.shown())
        };
        format!("set {}", join_and(aims.map(one)))
    }

    pub fn by_hand(&self) -> Option<&AimedChannel> {
        self.channel.as_ref().filter(|_| self.output.is_none())
    }

    /// Whether it gives the same thing the same value.
    pub fn is_same(&self, other: &Self) -> bool {
        (&self.name, self.output.is_some(), self.value)
            == (&other.name, other.output.is_some(), other.value)
            && self.unit.same_as(&other.unit)
    }
}

impl AimedChannel {
    pub fn is_met(&self, reading: f64) -> bool {
        (reading - self.level).abs() <= self.tolerance
    }

    /// False if there is no reading to tell by.
    pub(super) fn is_missed(&self, reading: f64) -> bool {
        (reading - self.level).abs() > self.tolerance
    }

    /// Whether `reading` differs `from` an earlier level by more than a steady channel's would, and
    /// not the wrong way: against both the `change` in its setting and the way to that setting.
    pub(super) fn has_followed(&self, from: f64, change: f64, reading: f64) -> bool {
        let (moved, unwatched) =
            (reading - from, SteadyRule::Relative { fraction: 0.02, datum: 0.0 });
        let is_wrong_way = moved * change < 0.0 && moved * (self.level - from) < 0.0;
        moved.abs() > self.rule.unwrap_or(unwatched).limit(from) && !is_wrong_way
    }
}

/// A plan that is ready to run.
#[derive(Clone, Debug)]
pub struct Itinerary {
    pub steps: Vec<Vec<Aim>>,
    pub times: StepTimes,
    /// The steadiness window, in seconds.
    pub window: f64,
}

impl Itinerary {
    pub fn new(
        plan: &Plan,
        outputs: &[Output],
        channels: &[Channel],
        conversion: &Conversion,
        limits: &SteadyLimits,
    ) -> Result<Self> {
        let aimed = |id: ChannelId, level: f64, tolerance: f64| {
            let channel = &channels[id.0];
            let rule = limits.rule(channel, conversion.unit(id));
            AimedChannel { id, name: channel.name.clone(), level, tolerance, rule }
        };
        let aim = |setting: &PlanSetting, targets: &[SetPointTarget]| match *setting {
            PlanSetting::Output(place, value) => {
                let output = &outputs[place];
                let target = targets.iter().find(|target| target.output == place);
                let (level, tolerance) =
                    target.map_or((f64::NAN, f64::NAN), |own| (own.level, own.tolerance));
                Ok(Aim {
                    name: output.name.clone(),
                    output: Some(place),
                    value,
                    unit: output.unit.clone(),
                    channel: output.drives.map(|id| aimed(id, level, tolerance)),
                })
            }
            PlanSetting::ByHand(id, ref stated) => {
                let (channel, unit) = (&channels[id.0], conversion.unit(id));
                let level = reading_of(stated, channel, unit)?;
                let is_own =
                    stated.value.unit.symbol().is_empty() || stated.value.unit.same_as(unit);
                Ok(Aim {
                    name: channel.name.clone(),
                    output: None,
                    value: if is_own { stated.value.number } else { unit.express(level) },
                    unit: unit.clone(),
                    channel: Some(aimed(id, level, usual_tolerance(unit).of(level))),
                })
            }
        };
        let steps = plan.steps.iter().enumerate().map(|(place, step)| {
            let targets = plan.targets(place, outputs, conversion);
            step.iter().map(|setting| aim(setting, &targets)).collect()
        });
        let mut itinerary =
            Self { steps: steps.collect::<Result<_>>()?, times: plan.times, window: plan.window };
        itinerary.give_zeros_a_tolerance(channels.len());
        Ok(itinerary)
    }

    /// No reading is within 5 % of zero, so such a setting by hand takes the tolerance of its channel's largest.
    fn give_zeros_a_tolerance(&mut self, channels: usize) {
        let mut largest = vec![0.0_f64; channels];
        for channel in self.steps.iter().flatten().flat_map(|aim| &aim.channel) {
            largest[channel.id.0] = largest[channel.id.0].max(channel.tolerance);
        }
        let by_hand = self.steps.iter_mut().flatten().filter(|aim| aim.output.is_none());
        let all = by_hand.flat_map(|aim| &mut aim.channel);
        all.filter(|own| own.tolerance == 0.0).for_each(|own| own.tolerance = largest[own.id.0]);
    }

    pub fn is_same(&self, other: &Self) -> bool {
        let same = |(a, b): (&Vec<Aim>, &Vec<Aim>)| {
            a.len() == b.len() && a.iter().zip(b).all(|(a, b)| a.is_same(b))
        };
        self.times == other.times
            && self.steps.len() == other.steps.len()
            && self.steps.iter().zip(&other.steps).all(same)
    }

    /// "Step 4 of 12", for the step at this place.
    pub fn title(&self, step: usize) -> String {
        format!("Step {} of {}", step + 1, self.steps.len())
    }

    /// Each thing that is set, once, in the order of a step.
    pub fn columns(&self) -> &[Aim] {
        self.steps.last().map_or(&[], Vec::as_slice)
    }

    /// What `step` gives the thing of this `column`, if it has been set by then.
    pub fn aim(&self, step: usize, column: &Aim) -> Option<&Aim> {
        self.steps[step].iter().find(|aim| aim.name == column.name)
    }
}
