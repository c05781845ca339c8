//! The truth: what the exchanger makes of its inlets.

use crate::base::units::Dimension;
use crate::channel::{Calibration, ChannelId, Input, Readings};
use crate::exchanger::FilmFactors;
use crate::physics::thermal::{Side, Sides};
use crate::results::Worksheet;
use crate::rig::{Rig, Setup};
use crate::stream::{Flows, Inlet, Stream, StreamKey};

/// The NTU that an exchanger with no model has at its first point.
const USUAL_NTU: f64 = 0.9;

/// Where an exchanger with no model is known: its UA, and the flows that give it.
#[derive(Clone, Copy, Debug)]
struct Reference {
    ua: f64,
    flows: Sides<f64>,
}

#[derive(Debug)]
pub struct Plant {
    pub setup: Setup,
    pub calibration: Calibration,
    /// By channel: whether it follows from the others.
    outputs: Vec<bool>,
    /// None where the model is not used.
    model_factor: Option<f64>,
    reference: Reference,
}

/// The inputs of a stream that the exchanger settles.
fn outputs(stream: &Stream) -> impl Iterator<Item = &Input> {
    stream.settled().into_iter().filter_map(|key| stream.input(key))
}

impl Plant {
    pub fn new(rig: &Rig, calibration: &Calibration) -> Self {
        let streams = &rig.setup.streams;
        // A nozzle's temperature may be taken from an inlet's channel, which is then no output.
        let mut uses_left: Vec<_> = rig.channels.iter().map(|channel| channel.uses.len()).collect();
        outputs(&streams.hot)
            .chain(outputs(&streams.cold))
            .flat_map(Input::channels)
            .for_each(|id| uses_left[id.0] -= 1);
        let is_modelled = rig.simulation.ua.is_none() && rig.setup.exchanger.model().is_some();
        Self {
            setup: Setup::clone(&rig.setup),
            calibration: calibration.clone(),
            outputs: rig
                .channels
                .iter()
                .zip(uses_left)
                .map(|(channel, left)| left == 0 && !channel.uses.is_empty())
                .collect(),
            model_factor: is_modelled.then_some(rig.simulation.ua_factor),
            reference: Reference { ua: f64::NAN, flows: Sides::default() },
        }
    }

    pub fn is_output(&self, channel: usize) -> bool {
        self.outputs[channel]
    }

    pub fn readings<'a>(&'a self, values: &'a [f64]) -> Readings<'a> {
        Readings { values, calibration: &self.calibration }
    }

    pub fn inlets(&self, values: &[f64]) -> Sides<Inlet<'_>> {
        self.setup.inlets(self.readings(values), &mut Worksheet::scratch())
    }

    /// Fixes the UA, for where there is no model, at the point that `values` describe.
    pub fn refer_to(&mut self, values: &[f64], ua: Option<f64>) {
        let flows = after(&self.inlets(values), 0.0);
        let ua = ua.unwrap_or(USUAL_NTU * flows.capacities().min());
        self.reference = Reference { ua, flows: Sides::new(|side| flows[side].mass_flow) };
    }

    /// A stream's flow over that at the first point; 1 for one that condenses or boils, whose film does not depend on it.
    fn flow_ratio(&self, flows: &Flows, side: Side) -> f64 {
        if flows[side].inlet.is_isothermal() {
            1.0
        } else {
            flows[side].mass_flow / self.reference.flows[side]
        }
    }

    fn ua(&self, flows: &Flows, duty: f64) -> f64 {
        let conductance = |factor| {
            factor
                * self
                    .setup
                    .exchanger
                    .conductance(flows, duty, FilmFactors::default(), &mut Worksheet::scratch())
                    .fouled
        };
        self.model_factor.map(conductance).filter(|&ua| ua > 0.0).unwrap_or_else(|| {
            // A wall, and two films that go as their flows to the power 0.8.
            let film = |side| 0.4 * self.flow_ratio(flows, side).powf(-0.8);
            self.reference.ua / (0.2 + film(Side::Hot) + film(Side::Cold))
        })
    }

    fn pressure_drop(&self, flows: &Flows, duty: f64, side: Side) -> f64 {
        let modelled = self
            .setup
            .exchanger
            .conductance(flows, duty, FilmFactors::default(), &mut Worksheet::scratch())
            .dp[side];
        let usual = if flows[side].inlet.fluid.is_gas() { 100.0 } else { 20e3 };
        if modelled > 0.0 { modelled } else { usual * self.flow_ratio(flows, side).powf(1.8) }
    }

    /// Sets the outputs among `values` to what the inputs lead to, with a `leak` in W/K to the room.
    pub fn respond(&self, values: &mut [f64], leak: f64) {
        let inlets = self.inlets(values);
        let duty =
            self.setup.exchanger.duty_given(&inlets, |flows, duty| self.ua(flows, duty)).max(0.0);
        let flows = after(&inlets, duty);
        let lost = leak * (flows.hot.mean_temperature() - self.setup.room(self.readings(values)));
        for side in Side::BOTH {
            let (stream, lost) = (&self.setup.streams[side], side.pick(lost, 0.0));
            let mut flow = flows[side];
            if lost != 0.0 {
                flow.t_out -= lost / flow.capacity();
            }
            for (key, value) in stream.readings(&flow, duty + lost) {
                self.put(values, stream.input(key), value);
            }
            if let Some(dp) = stream.input(StreamKey::Dp) {
                self.put(values, Some(dp), self.pressure_drop(&flows, duty, side));
            }
        }
    }

    /// As `respond`, until a nozzle's temperature and the flow through it agree.
    pub fn settle(&self, values: &mut [f64], leak: f64) {
        (0..3).for_each(|_| self.respond(values, leak));
    }

    fn put(&self, values: &mut [f64], input: Option<&Input>, value: f64) {
        for ChannelId(index) in input.into_iter().flat_map(Input::channels) {
            if self.outputs[index] && value.is_finite() {
                values[index] = value;
            }
        }
    }

    /// The rig a little after it was switched on, on its way to the `settled` values.
    pub fn cold_start(&self, settled: &[f64]) -> Vec<f64> {
        let mut values = settled.to_vec();
        let (streams, cold) = (&self.setup.streams, self.inlets(settled).cold.temperature);
        let warming = outputs(&streams.hot)
            .chain(outputs(&streams.cold))
            .chain(streams.hot.input(StreamKey::TIn));
        let warming =
            warming.filter(|input| input.dimension(&self.calibration) == Dimension::TEMPERATURE);
        for ChannelId(index) in warming.flat_map(Input::channels) {
            values[index] = settled[index] - 0.3 * (settled[index] - cold).max(0.0);
        }
        values
    }
}

/// Both streams, once they have exchanged `duty`.
fn after<'a>(inlets: &Sides<Inlet<'a>>, duty: f64) -> Flows<'a> {
    Sides::new(|side| {
        let inlet = inlets[side];
        let t_out = if duty > 0.0 {
            inlet.outlet(duty, inlets[side.other()].temperature)
        } else {
            inlet.temperature
        };
        inlet.leaving_at(t_out, &mut Worksheet::scratch())
    })
}
