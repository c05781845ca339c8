//! The simulated rig's channels: which of them are set, and which follow from the others.

use std::borrow::Cow;

use crate::base::list::distinct;
use crate::base::units::Dimension;
use crate::channel::{Channel, ChannelId, Conversion, Input, Readings, Role};
use crate::exchanger::Exchanger;
use crate::physics::thermal::Sides;
use crate::rig::{Case, Rig, Setup};
use crate::stream::{Stream, StreamKey, WaterTransfer};

/// How one exchanger behaves, beyond what the rig file says of it.
#[derive(Clone, Copy, Debug)]
pub struct Behaviour {
    /// None where the model is not used.
    pub model_factor: Option<f64>,
    /// Where an exchanger with no model is known: its UA, and the flows that give it.
    pub reference_ua: f64,
    pub reference_flows: Sides<f64>,
    /// The mass flow of a stream that has no meter.
    pub unmetered: Sides<f64>,
}

#[derive(Debug)]
pub struct Plant {
    pub setup: Setup,
    pub conversion: Conversion,
    case: Case,
    channels: Vec<Channel>,
    /// By channel: whether it follows from the others.
    outputs: Vec<bool>,
    /// In a rig of channels alone, the thermometers that nothing sets by name. They are in one bath.
    bath: Vec<usize>,
    /// For each of the setup's members.
    pub behaviours: Vec<Behaviour>,
}

/// The inputs of a stream that the exchanger settles.
fn outputs(stream: &Stream) -> impl Iterator<Item = &Input> {
    stream.outline.settled.iter().copied().filter_map(|key| stream.input(key))
}

fn all_outputs(setup: &Setup) -> impl Iterator<Item = &Input> {
    setup.members().flat_map(|own| outputs(&own.streams.hot).chain(outputs(&own.streams.cold)))
}

/// The channels that a computed one is read from, and that serve nothing but formulas.
fn free_sources(channels: &[Channel], id: ChannelId) -> Vec<ChannelId> {
    let is_free = |source: &&ChannelId| {
        channels[source.0]
            .uses
            .iter()
            .all(|usage| matches!(usage.role, Role::Source | Role::Reported | Role::Recorded))
    };
    let sources = channels[id.0].signal.sources().iter().filter(is_free);
    sources
        .flat_map(|&source| {
            if channels[source.0].is_computed() {
                free_sources(channels, source)
            } else {
                vec![source]
            }
        })
        .collect()
}

impl Plant {
    pub fn new(rig: &Rig, conversion: &Conversion) -> Self {
        let (setup, channels) = (rig.as_written(), &rig.channels);
        // A nozzle's temperature may be taken from an inlet's channel, which is then no output.
        let is_direct = |role| !matches!(role, Role::Source | Role::Reported);
        let mut uses_left: Vec<_> = channels
            .iter()
            .map(|channel| channel.uses.iter().filter(|usage| is_direct(usage.role)).count())
            .collect();
        let settled: Vec<_> = all_outputs(setup).flat_map(Input::channels).collect();
        settled.iter().for_each(|id| uses_left[id.0] -= 1);
        let mut outputs = vec![false; channels.len()];
        for id in settled.into_iter().filter(|id| uses_left[id.0] == 0) {
            let sources =
                if channels[id.0].is_computed() { free_sources(channels, id) } else { Vec::new() };
            sources.into_iter().chain([id]).for_each(|id| outputs[id.0] = true);
        }
        let is_set = |id: ChannelId| {
            rig.outputs.iter().any(|output| output.drives == Some(id))
                || rig.simulation.points.iter().flatten().any(|(set, _)| *set == id)
        };
        let is_in_bath = |&index: &usize| {
            let (channel, id) = (&channels[index], ChannelId(index));
            channel.has_role(Role::Recorded)
                && !channel.has_role(Role::ColdJunction)
                && !is_set(id)
                && conversion.unit(id).dimension == Dimension::TEMPERATURE
        };
        let behaviour = |(index, own): (usize, &Setup)| {
            let is_modelled =
                (index > 0 || rig.simulation.ua.is_none()) && own.exchanger.model_name().is_some();
            Behaviour {
                model_factor: is_modelled.then_some(rig.simulation.ua_factor),
                reference_ua: f64::NAN,
                reference_flows: Sides::default(),
                unmetered: Sides::new(|_| f64::NAN),
            }
        };
        Self {
            setup: Setup::clone(rig.as_written()),
            conversion: conversion.clone(),
            case: rig.cases[0].clone(),
            channels: channels.clone(),
            outputs,
            bath: (0..channels.len()).filter(is_in_bath).collect(),
            behaviours: setup.members().enumerate().map(behaviour).collect(),
        }
    }

    pub fn is_output(&self, channel: usize) -> bool {
        self.outputs[channel]
    }

    pub fn readings<'a>(&'a self, values: &'a [f64]) -> Readings<'a> {
        Readings { values, conversion: &self.conversion }
    }

    /// The exchanger of one `member`, with any of its numbers that channels give.
    pub fn exchanger(&self, member: usize, values: &[f64]) -> Cow<'_, Exchanger> {
        let (read, usual) = (
            || self.case.setup_at(&self.channels, values, Vec::new()).ok(),
            &self.setup.member(member).exchanger,
        );
        let own = usual.is_provisional.then(read).flatten();
        own.map_or(Cow::Borrowed(usual), |setup| Cow::Owned(setup.member(member).exchanger.clone()))
    }

    /// The places of the members that have a side, each after those that feed it if that can be.
    pub fn in_order(&self) -> Vec<usize> {
        let feeding = self.setup.links.iter().map(|link| link.from.member);
        distinct(
            feeding
                .chain(0..self.behaviours.len())
                .filter(|&member| !self.setup.member(member).has_no_side()),
        )
    }

    /// Has the outputs among the channels of this `input` read `value`.
    pub fn put(&self, values: &mut [f64], input: Option<&Input>, key: StreamKey, value: f64) {
        for id in input
            .into_iter()
            .flat_map(Input::channels)
            .filter(|id| self.outputs[id.0] && value.is_finite())
        {
            let is_gauge = key.role() == Role::Pressure && self.conversion.unit(id).gauge;
            let datum = if is_gauge {
                self.setup.conditions(self.readings(values)).atmosphere
            } else {
                0.0
            };
            self.assign(values, id, value - datum);
        }
    }

    /// Gives a channel this value. A computed one gets it by moving its sources, all by one amount in their own units.
    pub fn assign(&self, values: &mut [f64], id: ChannelId, value: f64) {
        if !self.channels[id.0].is_computed() {
            if self.conversion.unit(id).dimension == Dimension::TEMPERATURE {
                self.bath.iter().for_each(|&index| values[index] = value);
            }
            values[id.0] = value;
            return self.conversion.recompute(values);
        }
        let sources = free_sources(&self.channels, id);
        let shift = |values: &mut [f64], amount: f64| {
            sources.iter().for_each(|&source| {
                values[source.0] += amount * self.conversion.unit(source).factor()
            });
            self.conversion.recompute(values);
            values[id.0]
        };
        // Newton's method, from smaller sources again if they start on the wrong side of a pole.
        let start = values.to_vec();
        for share in [1.0, 0.1, 1e-3] {
            sources.iter().for_each(|source| values[source.0] = share * start[source.0]);
            for _ in 0..30 {
                const STEP: f64 = 1e-6;
                let here = shift(values, 0.0);
                if (value - here).abs() <= 1e-9 * value.abs() {
                    return;
                }
                let step = (value - here) * STEP / (shift(&mut values.to_vec(), STEP) - here);
                shift(values, step);
            }
        }
        values.copy_from_slice(&start);
    }

    /// The rig a little after it was switched on, on its way to the `settled` values.
    pub fn cold_start(&self, settled: &[f64]) -> Vec<f64> {
        let mut values = settled.to_vec();
        // The parts of a rig would start in states that no stream could pass between.
        if !self.setup.others.is_empty()
            || self.setup.exchanger.transfer != WaterTransfer::Condenses
        {
            return values;
        }
        let (streams, cold) =
            (&self.setup.streams, self.member(0).inlets(settled).cold.temperature);
        let warming = outputs(&streams.hot)
            .chain(outputs(&streams.cold))
            .chain(streams.hot.input(StreamKey::TIn));
        let warming =
            warming.filter(|input| input.dimension(&self.conversion) == Dimension::TEMPERATURE);
        // Cooled air would start below its own dew point.
        for ChannelId(index) in
            warming.flat_map(Input::channels).filter(|_| !streams.hot.outline.needs_other_inlet)
        {
            values[index] = settled[index] - 0.3 * (settled[index] - cold).max(0.0);
        }
        values
    }
}
