//! The operating points: those of the rig file, or a campaign that suits the exchanger.

use super::knobs::{self, Turn};
use super::plant::Plant;
use super::response::USUAL_CAPACITY;
use crate::base::error::{Error, Result};
use crate::base::text::quoted;
use crate::base::units::{ATMOSPHERE, Dimension};
use crate::channel::{Channel, ChannelId, Input, Role, Signal, unit_of};
use crate::exchanger::moisture::is_tower;
use crate::physics::fluid::{State, air};
use crate::physics::thermal::{Side, Sides};
use crate::plan::Aim;
use crate::results::Worksheet;
use crate::rig::{Rig, Setup};
use crate::stream::{Inlet, SideState, StreamKey, Supply, WaterTransfer};

/// The hot and cold flows at each point, over those at the first.
const SWEEP: [(f64, f64); 8] = [
    (1.0, 1.0),
    (1.0, 0.6),
    (1.0, 1.5),
    (0.6, 1.5),
    (0.6, 0.8),
    (1.5, 0.8),
    (1.5, 1.25),
    (0.8, 1.25),
];
/// Those of a campaign that varies one flow.
const LONE_SWEEP: [f64; 8] = [1.0, 0.6, 1.5, 0.8, 1.25, 0.5, 1.1, 0.7];
const ROOM: f64 = 23.0;

/// Every channel's setting at each point; there is at least one. It fixes the plant's reference too.
///
/// The first point takes these `aims` of a plan, where the rig file does not give it others.
pub fn points(rig: &Rig, plant: &mut Plant, aims: &[Aim]) -> Result<Vec<Vec<f64>>> {
    let turns: Vec<_> =
        knobs::turns(aims, plant).filter(|(id, _)| !rig.simulation.sets_at_first(*id)).collect();
    let unset = |id: &&ChannelId| {
        !rig.simulation.sets_at_first(**id) && turns.iter().all(|(set, _)| set != *id)
    };
    if let Some(id) = rig.cases[0].settings.iter().find(unset) {
        let name = &rig.channels[id.0].name;
        return Err(Error::input(format!("channel {} describes the exchanger, so the simulator needs its value", quoted(name)))
            .help(format!("give it in the first of the `points` of [simulation], as in points = [{{ {name} = 1 }}]")));
    }
    let FirstPoint { values, flows } = first_point(rig, plant, &turns)?;
    let mut bench = RigSettings { rig, plant, turns: &turns, member: 0, values };
    let points = match rig.simulation.points.len() {
        0 if aims.is_empty() => {
            let swept = |index| {
                flows.iter().fold(bench.clone(), |bench, &(member, flows)| {
                    RigSettings { member, ..bench }.swept(flows, index)
                })
            };
            (0..SWEEP.len()).map(|index| swept(index).values).collect()
        }
        count => {
            for &(member, flows) in &flows {
                bench.member = member;
                Side::BOTH.into_iter().for_each(|side| bench.set_flow(side, flows[side]));
                bench.choose_humidity();
            }
            (0..count.max(1))
                .map(|index| bench.apply(index).map(|()| bench.values.clone()))
                .collect::<Result<Vec<_>>>()?
        }
    };
    for (member, flows) in flows {
        plant.behaviours[member].unmetered = flows;
        plant.refer_to(member, &points[0], rig.simulation.ua.filter(|_| member == 0));
    }
    Ok(points)
}

/// A usual setting for every channel, and the usual flows of each member.
struct FirstPoint {
    values: Vec<f64>,
    flows: Vec<(usize, Sides<f64>)>,
}

/// Takes the exchangers in turn, so that each is set up for what the others feed it.
fn first_point(rig: &Rig, plant: &mut Plant, turns: &[Turn]) -> Result<FirstPoint> {
    let members = Some(plant.in_order()).filter(|members| !members.is_empty()).unwrap_or(vec![0]);
    let mut bench = RigSettings { rig, plant, turns, member: 0, values: Vec::new() };
    bench.values =
        (0..rig.channels.len()).map(|index| bench.idle_value(ChannelId(index))).collect();
    bench.plant.conversion.recompute(&mut bench.values);
    for &member in &members {
        bench.member = member;
        bench.choose_pressures();
    }
    let mut first = FirstPoint { values: bench.values, flows: Vec::new() };
    for member in members {
        let mut bench = RigSettings { rig, plant, turns, member, values: first.values };
        bench.choose_temperatures();
        bench.apply(0)?;
        bench.choose_humidity();
        let flows = bench.usual_flows();
        bench.choose_power(flows);
        let feeds = plant.setup.links.iter().any(|link| link.from.member == member);
        Side::BOTH.into_iter().filter(|_| feeds).for_each(|side| bench.set_flow(side, flows[side]));
        bench.apply(0)?;
        first.values = bench.values;
        first.flows.push((member, flows));
        if feeds {
            plant.behaviours[member].unmetered = flows;
            plant.refer_to(member, &first.values, rig.simulation.ua.filter(|_| member == 0));
            (0..3).for_each(|_| plant.member(member).respond(&mut first.values, 0.0));
        }
    }
    Ok(first)
}

/// The rig, with every channel at some setting.
#[derive(Clone)]
struct RigSettings<'a> {
    rig: &'a Rig,
    plant: &'a Plant,
    /// Those of a plan's first step.
    turns: &'a [Turn],
    /// The exchanger whose settings are being chosen.
    member: usize,
    values: Vec<f64>,
}

impl<'a> RigSettings<'a> {
    fn setup(&self) -> &'a Setup {
        self.rig.as_written().member(self.member)
    }

    /// Makes the changes of the rig file's point `index`, if it has one.
    fn apply(&mut self, index: usize) -> Result<()> {
        for &(id, level) in self.turns.iter().filter(|_| index == 0) {
            self.plant.assign(&mut self.values, id, level);
        }
        for (id, setting) in self.rig.simulation.points.get(index).into_iter().flatten() {
            let channel = &self.rig.channels[id.0];
            if self.plant.is_output(id.0) {
                return Err(Error::input(format!(
                    "channel {} follows from the others, and cannot be set",
                    quoted(&channel.name)
                ))
                .at(&setting.place)
                .help("a point sets inlet temperatures, flows, pressures, humidity and a heater's power"));
            }
            let value = unit_of(setting, channel, self.plant.conversion.unit(*id))?
                .to_si(setting.value.number);
            self.plant.assign(&mut self.values, *id, value);
        }
        Ok(())
    }

    /// What the channel's instrument can read without a trip, in SI.
    fn range(&self, id: ChannelId) -> [f64; 2] {
        let (valid, unit) = (self.plant.conversion.valid(id), self.plant.conversion.unit(id));
        let span = match &self.rig.channels[id.0].signal {
            Signal::Scale(scale) => Some(scale.span().map(|end| unit.to_si(end))),
            _ => None,
        };
        let narrowed = |[low, high]: [f64; 2], [from, to]: [f64; 2]| [low.max(from), high.min(to)];
        span.into_iter()
            .chain(self.plant.conversion.trip(id))
            .fold([*valid.start(), *valid.end()], narrowed)
    }

    /// `value`, or if the instrument cannot read that, one that it can.
    fn readable(&self, id: ChannelId, value: f64) -> f64 {
        let [low, high] = self.range(id);
        let margin = (0.1 * (high - low)).min(0.1 * value.abs().max(1.0));
        if (low..=high).contains(&value) {
            value
        } else {
            value.max(low + margin).min(high - margin)
        }
    }

    fn idle_value(&self, id: ChannelId) -> f64 {
        let (channel, unit): (&Channel, _) =
            (&self.rig.channels[id.0], self.plant.conversion.unit(id));
        let usual = match unit.dimension {
            Dimension::TEMPERATURE => ROOM,
            _ if channel.has_role(Role::Pressure) && !unit.gauge => ATMOSPHERE,
            _ => unit.to_si(1.0),
        };
        self.readable(id, usual)
    }

    fn set(&mut self, input: Option<&Input>, value: f64) {
        for id in input.into_iter().flat_map(Input::channels).filter(|_| value.is_finite()) {
            let value = self.readable(id, value);
            self.plant.assign(&mut self.values, id, value);
        }
    }

    fn inlet(&self, side: Side) -> Inlet<'_> {
        self.plant.member(self.member).inlets(&self.values)[side]
    }

    fn choose_pressures(&mut self) {
        for side in Side::BOTH {
            let stream = &self.setup().streams[side];
            let absolute = match stream.outline.usual_saturation {
                Some(usual) => usual.pressure,
                _ if stream.fluid().is_gas() => ATMOSPHERE,
                _ => 2.0 * ATMOSPHERE,
            };
            for id in stream.channels(&[StreamKey::Pressure, StreamKey::PressureOut]) {
                let datum = if self.plant.conversion.unit(id).gauge { ATMOSPHERE } else { 0.0 };
                self.values[id.0] = self.readable(id, absolute - datum);
            }
        }
    }

    /// The input that sets a side's temperature.
    fn level(&self, side: Side) -> Option<&'a Input> {
        Some(self.setup().streams[side].inputs.first_of(&[StreamKey::TIn, StreamKey::Wall])?.1)
    }

    /// The inlets are 40 K apart, around whichever of them the rig file fixes.
    fn choose_temperatures(&mut self) {
        let streams = &self.setup().streams;
        let is_free = self
            .level(Side::Hot)
            .into_iter()
            .flat_map(Input::channels)
            .any(|id| !self.plant.is_output(id.0));
        // An air conditioner's coil, or an evaporator, works on air at about the room's temperature.
        let is_chilled = streams.hot.outline.needs_other_inlet
            || self.setup().exchanger.transfer == WaterTransfer::Crosses
            || streams.cold.outline.usual_saturation.is_some_and(|usual| usual.temperature < ROOM);
        let span = if is_chilled || self.setup().exchanger.transfer == WaterTransfer::Evaporates {
            20.0
        } else {
            40.0
        };
        let cold = match streams.cold.outline.usual_saturation {
            Some(usual) => usual.temperature,
            None if is_chilled => 7.0,
            None if is_free || !streams.hot.has_fluid() => 20.0,
            None => (self.inlet(Side::Hot).temperature - span / 2.0).min(20.0),
        };
        self.set(self.level(Side::Cold), cold);
        let cold =
            if streams.cold.is_present() { self.inlet(Side::Cold).temperature } else { cold };
        let least = streams.hot.outline.usual_saturation.map_or(span, |usual| usual.temperature);
        let hot = if streams.hot.outline.usual_saturation.is_some() && least < 100.0 {
            least
        } else {
            (cold + span).max(least)
        };
        self.set(self.level(Side::Hot), hot);
    }

    /// A heater warms its stream by 10 K, or boils a fifth of one whose flow is set.
    fn choose_power(&mut self, flows: Sides<f64>) {
        let is_fed = self.setup().streams.cold.inputs.upstream.is_some();
        let flow = if is_fed { self.mass_flow(Side::Cold) } else { flows.cold };
        let power = match self.inlet(Side::Cold).state {
            SideState::TwoPhase { latent_heat } if self.free_meter(Side::Cold).is_some() => {
                0.2 * flow * latent_heat
            }
            _ => 10.0 * flow * self.heat_capacity(Side::Cold),
        };
        let power = if power.is_finite() { power } else { 10.0 * USUAL_CAPACITY };
        self.set(self.setup().streams.hot.input(StreamKey::Power), power);
    }

    /// For a side that boils at a set flow: one that suits its own passage, or the one that it feeds.
    fn boiling_flow(&self, side: Side) -> Option<f64> {
        /// kg/(m² s), and m².
        const MASS_FLUX: f64 = 300.0;
        const USUAL_AREA: f64 = 5e-5;
        self.free_meter(side).filter(|_| !self.inlet(side).has_capacity())?;
        let whole = self.rig.as_written();
        let next = whole
            .links
            .iter()
            .filter(|link| link.from.member == self.member && link.from.side == side);
        let streams = [&self.setup().streams[side]]
            .into_iter()
            .chain(next.map(|link| &whole.member(link.to.member).streams[link.to.side]));
        let area = streams
            .filter_map(|stream| Some(stream.passage()?.flow_area))
            .find(|area| area.is_finite());
        Some(MASS_FLUX * area.unwrap_or(USUAL_AREA))
    }

    /// Air as dry as a room's, so that nothing condenses, unless the rig is built to measure that.
    fn choose_humidity(&mut self) {
        for side in Side::BOTH {
            let stream = &self.setup().streams[side];
            let Some((key, reading)) = stream.hygrometer() else { continue };
            let Inlet { temperature, pressure, .. } = self.inlet(side);
            let (share, most) =
                if stream.outline.needs_other_inlet { (0.55, 0.05) } else { (0.4, 0.007) };
            let humidity_ratio =
                air::humidity_ratio(air::Humidity::Relative(share), temperature, pressure)
                    .unwrap_or(1.0)
                    .min(most);
            // One at the outlet is read in air that is some way toward the other inlet.
            let at_outlet = StreamKey::OUTLET_HUMIDITY.contains(&key);
            let temperature = if at_outlet {
                temperature.midpoint(self.inlet(side.other()).temperature)
            } else {
                temperature
            };
            self.set(stream.input(key), reading(State { temperature, pressure, humidity_ratio }));
        }
    }

    fn mass_flow(&self, side: Side) -> f64 {
        let inlet = self.inlet(side);
        inlet.mass_flow(inlet.temperature, &mut Worksheet::scratch())
    }

    /// Sets the stream's meter to about `flow`, if it has one that can be set.
    fn set_flow(&mut self, side: Side, flow: f64) {
        let stream = &self.setup().streams[side];
        match (self.free_meter(side), &stream.inputs.nozzles) {
            (Some(input), None) => self.scale(side, input, flow, 1),
            (Some(gauge), Some(plate)) => {
                // Nozzles are opened until their pressure drop is one that is easy to read.
                let most_dp = if stream.fluid().is_gas() { 900.0 } else { 50e3 };
                for open in 1..=plate.throats.len() {
                    self.set(stream.input(StreamKey::NozzlesOpen), open as f64);
                    self.scale(side, gauge, flow, 2);
                    let dp = gauge.value(self.plant.readings(&self.values));
                    if dp <= most_dp && self.mass_flow(side) > 0.98 * flow {
                        break;
                    }
                }
            }
            _ => {}
        }
    }

    /// `input` goes as the flow to this `power`.
    fn scale(&mut self, side: Side, input: &Input, flow: f64, power: i32) {
        for _ in 0..3 {
            let value = input.value(self.plant.readings(&self.values));
            self.set(Some(input), value * (flow / self.mass_flow(side)).powi(power));
        }
    }

    /// The input that gives the stream's flow, unless the exchanger settles that.
    fn free_meter(&self, side: Side) -> Option<&'a Input> {
        let stream = &self.setup().streams[side];
        let (key, input) = stream.inputs.first_of(&StreamKey::METERS)?;
        (!stream.outline.settled.contains(&key)).then_some(input)
    }

    fn is_metered(&self, side: Side) -> bool {
        self.setup().streams[side].inputs.first_of(&StreamKey::METERS).is_some()
    }

    fn can_set_flow(&self, side: Side) -> bool {
        self.free_meter(side).is_some_and(|input| !input.is_constant())
    }

    fn heat_capacity(&self, side: Side) -> f64 {
        let inlet = self.inlet(side);
        inlet.fluid.properties(inlet.state(inlet.temperature)).heat_capacity
    }

    /// Flows at which the exchanger works as it was meant to, and that leave the meters room above.
    fn usual_flows(&self) -> Sides<f64> {
        let fixed = Side::BOTH.into_iter().filter(|&side| {
            self.is_metered(side) && !self.can_set_flow(side) && self.inlet(side).has_capacity()
        });
        let capacity = fixed.map(|side| self.mass_flow(side) * self.heat_capacity(side)).next();
        let capacity = capacity
            .or(self.rig.simulation.ua.filter(|_| self.member == 0))
            .unwrap_or(USUAL_CAPACITY);
        let mut flows = Sides::new(|side| {
            // A tower takes about as much air as water.
            let share = side.pick(1.0, if is_tower(&self.setup().streams) { 0.3 } else { 1.3 });
            self.boiling_flow(side).unwrap_or(share * capacity / self.heat_capacity(side))
        });
        let mut trial = self.clone();
        for round in 0..10 {
            for side in Side::BOTH {
                trial.set_flow(side, flows[side]);
            }
            let factors = trial.better_by(round < 2);
            flows = Sides::new(|side| flows[side] * factors[side]);
        }
        Sides::new(|side| {
            trial.set_flow(side, 1.5 * flows[side]);
            if self.is_metered(side) { trial.mass_flow(side) / 1.5 } else { flows[side] }
        })
    }

    /// How the model would have each flow change: at `first` to a usual Reynolds number or NTU, and
    /// then down until its temperature changes enough to measure.
    fn better_by(&self, first: bool) -> Sides<f64> {
        let (exchanger, mut sheet) =
            (self.plant.exchanger(self.member, &self.values), Worksheet::scratch());
        let inlets = self.plant.member(self.member).inlets(&self.values);
        let Some(rating) =
            exchanger.model_name().filter(|_| self.setup().exchanger.contact.is_none()).and_then(
                |_| exchanger.rate(&Sides::new(|side| Supply::Plain(inlets[side])), &mut sheet),
            )
        else {
            let reynolds = |inlet: Inlet| {
                inlet.leaving_at(inlet.temperature, &mut Worksheet::scratch()).reynolds()
            };
            return Sides::new(|side| {
                Some(15e3 / reynolds(inlets[side]))
                    .filter(|factor| factor.is_normal() && self.can_set_flow(side))
                    .unwrap_or(1.0)
            });
        };
        Sides::new(|side| {
            let flow = &rating.flows[side];
            let factor = match exchanger.walls() {
                _ if !first => {
                    if (flow.t_out - flow.inlet.temperature).abs() < 0.1 * rating.flows.span() {
                        0.6
                    } else {
                        1.0
                    }
                }
                None => side.pick(1.0, 1.3) * rating.conductance.fouled / flow.capacity(),
                Some(walls) => {
                    walls.faces[side].usual_reynolds / rating.conductance.sides[side].reynolds
                }
            };
            if factor.is_normal() && self.is_metered(side) { factor } else { 1.0 }
        })
    }

    /// Point `index` of the usual campaign.
    fn swept(&self, flows: Sides<f64>, index: usize) -> Self {
        let exchanger = &self.setup().exchanger;
        let free: Vec<_> = Side::BOTH.into_iter().filter(|&side| self.can_set_flow(side)).collect();
        let factor = |side: Side| match exchanger.studied_side() {
            _ if free.len() == 1 && self.rig.as_written().links.is_empty() => LONE_SWEEP[index],
            Some(studied) if studied == side => LONE_SWEEP[index],
            Some(_) => 1.0,
            None => side.pick(SWEEP[index].0, SWEEP[index].1),
        };
        let mut point = self.clone();
        for &side in free.iter() {
            point.set_flow(side, factor(side) * flows[side]);
        }
        point.choose_humidity();
        if free.is_empty()
            && self.rig.as_written().links.iter().all(|link| link.to.member != self.member)
        {
            // With no flow to change, the inlets are moved further apart or closer together.
            let change = 0.25
                * (LONE_SWEEP[index] - 1.0)
                * (self.inlet(Side::Hot).temperature - self.inlet(Side::Cold).temperature);
            for side in Side::BOTH {
                point.set(self.level(side), self.inlet(side).temperature - side.sign() * change);
            }
            let power = self.setup().streams.hot.input(StreamKey::Power);
            point.set(
                power,
                power.map_or(f64::NAN, |power| {
                    LONE_SWEEP[index] * power.value(self.plant.readings(&self.values))
                }),
            );
        }
        point
    }
}
