//! The truth: what the exchanger makes of its inlets.

use std::borrow::Cow;
use std::f64::consts::PI;

use crate::base::units::Dimension;
use crate::channel::{Channel, ChannelId, Conversion, Input, Readings, Role};
use crate::exchanger::{AS_THEY_ARE, Exchanger};
use crate::physics::thermal::{Side, Sides};
use crate::results::Worksheet;
use crate::rig::{Case, Rig, Setup};
use crate::stream::{Flows, Inlet, Metering, Stream, StreamKey};

/// The NTU that an exchanger with no model has at its first point.
const USUAL_NTU: f64 = 0.9;
/// The capacity rate, W/K, of a stream whose flow nothing else settles.
pub const USUAL_CAPACITY: f64 = 400.0;

/// Where an exchanger with no model is known: its UA, and the flows that give it.
#[derive(Clone, Copy, Debug)]
struct Reference {
    ua: f64,
    flows: Sides<f64>,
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
    /// None where the model is not used.
    model_factor: Option<f64>,
    reference: Reference,
    /// The mass flow of a stream that has no meter.
    pub unmetered: Sides<f64>,
}

/// The inputs of a stream that the exchanger settles.
fn outputs(stream: &Stream) -> impl Iterator<Item = &Input> {
    stream.outline.settled.iter().copied().filter_map(|key| stream.input(key))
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
        let (streams, channels) = (&rig.as_written().streams, &rig.channels);
        // A nozzle's temperature may be taken from an inlet's channel, which is then no output.
        let is_direct = |role| !matches!(role, Role::Source | Role::Reported);
        let mut uses_left: Vec<_> = channels
            .iter()
            .map(|channel| channel.uses.iter().filter(|usage| is_direct(usage.role)).count())
            .collect();
        let settled: Vec<_> =
            outputs(&streams.hot).chain(outputs(&streams.cold)).flat_map(Input::channels).collect();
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
        let is_modelled =
            rig.simulation.ua.is_none() && rig.as_written().exchanger.model_name().is_some();
        Self {
            setup: Setup::clone(rig.as_written()),
            conversion: conversion.clone(),
            case: rig.cases[0].clone(),
            channels: channels.clone(),
            outputs,
            bath: (0..channels.len()).filter(is_in_bath).collect(),
            model_factor: is_modelled.then_some(rig.simulation.ua_factor),
            reference: Reference { ua: f64::NAN, flows: Sides::default() },
            unmetered: Sides::new(|_| f64::NAN),
        }
    }

    pub fn is_output(&self, channel: usize) -> bool {
        self.outputs[channel]
    }

    pub fn readings<'a>(&'a self, values: &'a [f64]) -> Readings<'a> {
        Readings { values, conversion: &self.conversion }
    }

    /// Both sides as they truly enter, with all that the rig does not measure made up.
    pub fn inlets(&self, values: &[f64]) -> Sides<Inlet<'_>> {
        /// How far from a lone stream the side is that it does not see, K.
        const UNSEEN: f64 = 15.0;
        let measured = self.setup.inlets(self.readings(values), &mut Worksheet::scratch());
        Sides::new(|side| {
            let (inlet, stream) = (measured[side], &self.setup.streams[side]);
            match (inlet.metering, stream.passage()) {
                _ if !stream.has_fluid() && !stream.inputs.has(StreamKey::Wall) => Inlet {
                    temperature: measured[side.other()].temperature - side.sign() * UNSEEN,
                    ..inlet
                },
                (Metering::Velocity(speed, at), Some(passage)) => Inlet {
                    metering: Metering::Volume(speed * PI * passage.diameter.powi(2) / 4.0, at),
                    ..inlet
                },
                (Metering::Unmetered, _) if inlet.has_capacity() => {
                    let usual = USUAL_CAPACITY
                        / inlet.fluid.properties(inlet.state(inlet.temperature)).heat_capacity;
                    let flow = Some(self.unmetered[side]).filter(|flow| flow.is_finite());
                    Inlet { metering: Metering::Mass(flow.unwrap_or(usual)), ..inlet }
                }
                _ => inlet,
            }
        })
    }

    /// The exchanger, with any of its numbers that channels give.
    pub fn exchanger(&self, values: &[f64]) -> Cow<'_, Exchanger> {
        let read = || self.case.setup_at(&self.channels, values, Vec::new()).ok();
        let own = self.setup.exchanger.is_provisional.then(read).flatten();
        own.map_or(Cow::Borrowed(&self.setup.exchanger), |setup| Cow::Owned(setup.exchanger))
    }

    /// Fixes the UA, for where there is no model, at the point that `values` describe.
    pub fn refer_to(&mut self, values: &[f64], ua: Option<f64>) {
        let flows = after(&self.inlets(values), 0.0);
        let ua = ua.unwrap_or(
            USUAL_NTU
                * Some(flows.capacities().min())
                    .filter(|least| least.is_finite())
                    .unwrap_or(USUAL_CAPACITY),
        );
        self.reference = Reference { ua, flows: Sides::new(|side| flows[side].mass_flow) };
    }

    /// A stream's flow over that at the first point; 1 for a side at one temperature.
    fn flow_ratio(&self, flows: &Flows, side: Side) -> f64 {
        if !flows[side].inlet.has_capacity() {
            1.0
        } else {
            flows[side].mass_flow / self.reference.flows[side]
        }
    }

    fn modelled_ua(&self, exchanger: &Exchanger, flows: &Flows, duty: f64) -> Option<f64> {
        let factor = self.model_factor?;
        let conductance =
            exchanger.network.conductance(flows, duty, AS_THEY_ARE, &mut Worksheet::scratch());
        Some(factor * conductance.fouled).filter(|&ua| ua > 0.0)
    }

    /// Whether the model gives a UA for these inlets.
    pub fn has_model(&self, values: &[f64]) -> bool {
        self.modelled_ua(&self.exchanger(values), &after(&self.inlets(values), 0.0), 0.0).is_some()
    }

    fn ua(&self, exchanger: &Exchanger, flows: &Flows, duty: f64) -> f64 {
        self.modelled_ua(exchanger, flows, duty).unwrap_or_else(|| {
            // Films go as their flows to the power 0.8. Between two streams there is a wall as well.
            let film = |side| self.flow_ratio(flows, side).powf(-0.8);
            match self.setup.exchanger.contact {
                Some(contact) => self.reference.ua / film(contact.wall.other()),
                None => self.reference.ua / (0.2 + 0.4 * film(Side::Hot) + 0.4 * film(Side::Cold)),
            }
        })
    }

    fn pressure_drop(&self, exchanger: &Exchanger, flows: &Flows, duty: f64, side: Side) -> f64 {
        let modelled = exchanger
            .network
            .conductance(flows, duty, AS_THEY_ARE, &mut Worksheet::scratch())
            .sides[side]
            .dp;
        let blasius = 0.079 * flows[side].reynolds().powf(-0.25) * flows[side].drop_per_friction();
        let usual = if flows[side].inlet.fluid.is_gas() { 100.0 } else { 20e3 };
        [modelled, blasius]
            .into_iter()
            .find(|&drop| drop > 0.0)
            .unwrap_or(usual * self.flow_ratio(flows, side).powf(1.8))
    }

    /// Sets the outputs among `values` to what the inputs lead to, with a `leak` in W/K to the room.
    pub fn respond(&self, values: &mut [f64], leak: f64) {
        self.conversion.recompute(values);
        if self.setup.has_no_side() {
            return;
        }
        let (before, exchanger) = (values.to_vec(), self.exchanger(values));
        let (mut inlets, now) =
            (self.inlets(values), self.setup.conditions(self.readings(&before)));
        let ua = |flows: &Flows, duty| self.ua(&exchanger, flows, duty);
        let mut duty = match self.setup.exchanger.contact {
            None => exchanger.duty_given(&inlets, ua).max(0.0),
            Some(contact) => contact.predict(&inlets, ua).map_or(0.0, |(flows, duty)| {
                inlets[contact.wall] = flows[contact.wall].inlet;
                duty
            }),
        };
        for side in Side::BOTH {
            let (stream, flows) = (&self.setup.streams[side], after(&inlets, duty));
            let lost = side.pick(leak * (flows.hot.mean_temperature() - now.room), 0.0);
            let mut flow = flows[side];
            if lost != 0.0 {
                flow.t_out -= lost / flow.capacity();
            }
            if stream.inputs.has(StreamKey::Dp) {
                self.put(
                    values,
                    stream,
                    StreamKey::Dp,
                    self.pressure_drop(&exchanger, &flows, duty, side),
                );
            }
            for (key, value) in stream.readings(&flow, duty + lost, now) {
                self.put(values, stream, key, value);
            }
            if stream.is_wall() && stream.has_duty() {
                // A heater's power is fixed, so what leaks never reaches the stream.
                duty = (duty - lost).max(0.0);
            } else if stream.outline.needs_other_inlet {
                // The water that condenses gives up its heat too.
                let (now, sheet) =
                    (self.setup.conditions(self.readings(values)), &mut Worksheet::scratch());
                duty = stream
                    .duty(&stream.flow(now, sheet), now, sheet)
                    .filter(|whole| whole.is_finite())
                    .map_or(duty, |whole| whole - lost);
            }
        }
    }

    /// As `respond`, until the outputs that rest on each other agree.
    pub fn settle(&self, values: &mut [f64], leak: f64) {
        (0..4).for_each(|_| self.respond(values, leak));
    }

    fn put(&self, values: &mut [f64], stream: &Stream, key: StreamKey, value: f64) {
        for id in stream.channels(&[key]).filter(|id| self.outputs[id.0] && value.is_finite()) {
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
        let (streams, cold) = (&self.setup.streams, self.inlets(settled).cold.temperature);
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

/// Both sides, once they have exchanged `duty`.
fn after<'a>(inlets: &Sides<Inlet<'a>>, duty: f64) -> Flows<'a> {
    Sides::new(|side| {
        inlets[side].leaving_at(inlets[side].outlet_after(duty), &mut Worksheet::scratch())
    })
}
