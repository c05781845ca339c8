//! The truth: what each exchanger makes of its inlets.

use std::f64::consts::PI;

use super::moisture;
use super::plant::{Behaviour, Plant};
use crate::exchanger::moisture::is_tower;
use crate::exchanger::{AS_THEY_ARE, AlongTheTube, Exchanger, Rating};
use crate::physics::thermal::{Side, Sides};
use crate::results::Worksheet;
use crate::rig::{HeldByAll, Setup};
use crate::stream::{Conditions, Flow, Flows, Inlet, Metering, StreamKey, Supply};

/// The NTU that an exchanger with no model has at its first point.
const USUAL_NTU: f64 = 0.9;
/// The capacity rate, W/K, of a stream whose flow nothing else settles.
pub const USUAL_CAPACITY: f64 = 400.0;

/// One exchanger of the plant.
#[derive(Clone, Copy)]
pub struct SimulatedMember<'a> {
    plant: &'a Plant,
    index: usize,
    pub setup: &'a Setup,
    behaviour: &'a Behaviour,
}

impl Plant {
    pub fn member(&self, index: usize) -> SimulatedMember<'_> {
        SimulatedMember {
            plant: self,
            index,
            setup: self.setup.member(index),
            behaviour: &self.behaviours[index],
        }
    }

    /// Fixes the UA of one `member`, for where it has no model, at the point that `values` describe.
    pub fn refer_to(&mut self, member: usize, values: &[f64], ua: Option<f64>) {
        let own = self.member(member);
        let flows = after(&own.inlets(values), 0.0);
        let least = if is_tower(&own.setup.streams) {
            flows.hot.capacity()
        } else {
            flows.capacities().min()
        };
        let usual =
            USUAL_NTU * Some(least).filter(|least| least.is_finite()).unwrap_or(USUAL_CAPACITY);
        let reference_flows = Sides::new(|side| flows[side].mass_flow);
        self.behaviours[member] = Behaviour {
            reference_ua: ua.unwrap_or(usual),
            reference_flows,
            ..self.behaviours[member]
        };
    }

    /// Sets the outputs among `values` to what the inputs lead to, with a `leak` in W/K from each hot side to the room.
    pub fn respond(&self, values: &mut [f64], leak: f64) {
        self.conversion.recompute(values);
        self.in_order().into_iter().for_each(|member| self.member(member).respond(values, leak));
    }

    /// As `respond`, until the outputs that rest on each other agree.
    pub fn settle(&self, values: &mut [f64], leak: f64) {
        (0..4 + 4 * self.setup.links.len()).for_each(|_| self.respond(values, leak));
    }
}

impl<'a> SimulatedMember<'a> {
    fn conditions<'r>(&self, values: &'r [f64]) -> Conditions<'r>
    where
        'a: 'r,
    {
        self.plant
            .setup
            .follow(self.plant.readings(values), &HeldByAll::default())
            .conditions(self.index)
    }

    /// Both sides as they truly enter, with all that the rig does not measure made up.
    pub fn inlets(&self, values: &[f64]) -> Sides<Inlet<'a>> {
        /// How far from a lone stream the side is that it does not see, K.
        const UNSEEN: f64 = 15.0;
        let (streams, now) = (&self.setup.streams, &self.conditions(values));
        let measured = Sides::new(|side| {
            // A refrigerant that is fed as a liquid to be cooled, or as a vapour to be heated, stays so.
            let fed = streams[side].inputs.upstream.as_ref().map(|_| streams[side].entering(now));
            fed.filter(|inlet| inlet.phase.is_some_and(|phase| phase.saturation.is_none()))
                .unwrap_or_else(|| streams[side].inlet(now, &mut Worksheet::scratch()))
        });
        Sides::new(|side| {
            let (inlet, stream) = (measured[side], &streams[side]);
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
                    let flow = Some(self.behaviour.unmetered[side]).filter(|flow| flow.is_finite());
                    Inlet { metering: Metering::Mass(flow.unwrap_or(usual)), ..inlet }
                }
                _ => inlet,
            }
        })
    }

    /// A stream's flow over that at the first point; 1 for a side at one temperature.
    fn flow_ratio(&self, flows: &Flows, side: Side) -> f64 {
        match flows[side].inlet.has_capacity() {
            true => flows[side].mass_flow / self.behaviour.reference_flows[side],
            false => 1.0,
        }
    }

    fn modelled_ua(&self, exchanger: &Exchanger, flows: &Flows, duty: f64) -> Option<f64> {
        let factor = self.behaviour.model_factor?;
        let conductance =
            exchanger.network.conductance(flows, duty, AS_THEY_ARE, &mut Worksheet::scratch());
        Some(factor * conductance.fouled).filter(|&ua| ua > 0.0)
    }

    /// Whether the model gives a UA for these inlets.
    pub fn has_model(&self, values: &[f64]) -> bool {
        let (exchanger, inlets) = (self.plant.exchanger(self.index, values), self.inlets(values));
        self.modelled_ua(&exchanger, &after(&inlets, 0.0), 0.0).is_some()
            || self.resolved_rating(&exchanger, &inlets, values).is_some()
    }

    fn ua(&self, exchanger: &Exchanger, flows: &Flows, duty: f64) -> f64 {
        self.modelled_ua(exchanger, flows, duty).unwrap_or_else(|| {
            // Films go as their flows to the power 0.8. Between two streams there is a wall as well.
            let (film, ua) =
                (|side| self.flow_ratio(flows, side).powf(-0.8), self.behaviour.reference_ua);
            match self.setup.exchanger.contact {
                Some(contact) => ua / film(contact.wall.other()),
                None => ua / (0.2 + 0.4 * film(Side::Hot) + 0.4 * film(Side::Cold)),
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

    fn put(&self, values: &mut [f64], side: Side, key: StreamKey, value: f64) {
        self.plant.put(values, self.setup.streams[side].input(key), key, value);
    }

    /// The duty that a side gives by these readings.
    fn measured_duty(&self, side: Side, values: &[f64]) -> Option<f64> {
        let (stream, now, sheet) =
            (&self.setup.streams[side], &self.conditions(values), &mut Worksheet::scratch());
        stream.duty(&stream.flow(now, sheet), now, sheet).filter(|duty| duty.is_finite())
    }

    /// That which leaves a usual superheat or subcooling, if a side condenses or boils at a flow that is fed to it.
    fn controlled_duty(&self, inlets: &Sides<Inlet>, values: &[f64]) -> Option<f64> {
        let is_fed = |side: &Side| {
            self.setup.streams[*side].inputs.upstream.is_some() && !inlets[*side].has_capacity()
        };
        let side = Side::BOTH
            .into_iter()
            .find(is_fed)
            .filter(|side| inlets[side.other()].has_capacity())?;
        let mut usual = values.to_vec();
        for (key, value) in self.setup.streams[side].readings(
            &inlets[side].at_rest(),
            f64::NAN,
            &self.conditions(values),
        ) {
            self.put(&mut usual, side, key, value);
        }
        Some(
            self.measured_duty(side, &usual)?
                .min(0.95 * inlets[side.other()].duty(inlets[side].temperature)),
        )
    }

    /// By the model's zones or wet fins; none where it has neither, or there is no model.
    fn resolved_rating(
        &self,
        exchanger: &Exchanger,
        inlets: &Sides<Inlet<'a>>,
        values: &[f64],
    ) -> Option<Rating<'a>> {
        let (factor, now) = (
            self.behaviour.model_factor.filter(|_| exchanger.contact.is_none())?,
            &self.conditions(values),
        );
        let supplies = Sides::new(|side| {
            let stream = &self.setup.streams[side];
            if !stream.may_change_phase() || inlets[side].has_capacity() {
                return Supply::Plain(inlets[side]);
            }
            // Unless its flow is set, the rig's controls hold its superheat and its subcooling.
            let is_set =
                stream.can_be_followed() && !stream.outline.settled.contains(&StreamKey::Flow);
            let held = stream.flow(now, &mut Worksheet::scratch()).held_supply();
            if is_set {
                stream.supply(now)
            } else {
                held.unwrap_or_else(|| stream.level_supply(now))
            }
        });
        let is_resolved = supplies.hot.path().or(supplies.cold.path()).is_some()
            || exchanger.may_be_wet(&inlets.hot, inlets.cold.temperature);
        let rating = is_resolved
            .then(|| exchanger.rate_times(&supplies, factor, &mut Worksheet::scratch()))??;
        rating.conductance.load.map(|_| rating)
    }

    pub fn respond(&self, values: &mut [f64], leak: f64) {
        let (before, exchanger) = (values.to_vec(), self.plant.exchanger(self.index, values));
        let (mut inlets, now) = (self.inlets(values), &self.conditions(&before));
        let ua = |flows: &Flows, duty| self.ua(&exchanger, flows, duty);
        let rating = self.resolved_rating(&exchanger, &inlets, &before);
        let mut duty = match self.setup.exchanger.contact {
            None => moisture::evaporating_duty(self.setup, &inlets, ua(&after(&inlets, 0.0), 0.0))
                .or_else(|| self.controlled_duty(&inlets, values))
                .or(rating.map(|rating| rating.duty))
                .unwrap_or_else(|| exchanger.duty_given(&inlets, ua))
                .max(0.0),
            Some(contact) => contact
                .predict(&Sides::new(|side| Supply::Plain(inlets[side])), ua)
                .map_or(0.0, |(flows, duty)| {
                    inlets[contact.wall] = flows[contact.wall].inlet;
                    duty
                }),
        };
        // The rig's controls may have set another duty.
        let rated = rating.filter(|rating| rating.duty == duty);
        for side in Side::BOTH {
            let (stream, flows) = (&self.setup.streams[side], after(&inlets, duty));
            let lost = side.pick(leak * (flows.hot.mean_temperature() - now.room), 0.0);

            let wet = rated.map(|rating| rating.flows[side]).filter(Flow::is_wet);
            let mut flow = wet.unwrap_or_else(|| moisture::with_water(stream, &flows, duty));
            if lost != 0.0 {
                flow.t_out -= lost / flow.capacity();
            }
            if let Some(resistance) = stream.inputs.tube_resistance {
                flow.inlet.temperature -=
                    side.sign() * resistance * duty / exchanger.network.area();
            }
            if stream.inputs.has(StreamKey::Dp) {
                self.put(
                    values,
                    side,
                    StreamKey::Dp,
                    self.pressure_drop(&exchanger, &flows, duty, side),
                );
            }
            for (key, value) in stream.readings(&flow, duty + lost, now) {
                self.put(values, side, key, value);
            }
            let drop = rated.map_or(f64::NAN, |rating| rating.conductance.sides[side].dp);
            if drop > 0.0 && stream.inputs.has(StreamKey::Dp) {
                self.put(values, side, StreamKey::Dp, drop);
            }
            if stream.is_wall() && stream.has_duty() {
                // A heater's power is fixed, so what leaks never reaches the stream.
                duty = (duty - lost).max(0.0);
            } else if stream.outline.needs_other_inlet {
                // The water that condenses gives up its heat too.
                duty = self.measured_duty(side, values).map_or(duty, |whole| whole - lost);
            }
        }
        self.respond_at_stations(&exchanger, values, ua(&after(&inlets, duty), duty));
    }

    /// Each station's wall is above its stream by the model's local film, or else by that of the whole `ua`.
    fn respond_at_stations(&self, exchanger: &Exchanger, values: &mut [f64], ua: f64) {
        let (wall, area, before) =
            (&self.setup.streams.hot, exchanger.network.area(), values.to_vec());
        let Some(stations) = &wall.inputs.stations else { return };
        let now = &self.conditions(&before);
        let (flows, duty) = self.setup.close(now, 0.5, &mut Worksheet::scratch());
        let tube = AlongTheTube::new(wall, &flows, area, now);
        for (station, local) in stations.all.iter().zip(tube.iter().flat_map(|tube| &tube.stations))
        {
            let film = duty / self.modelled_ua(exchanger, local, duty).unwrap_or(ua);
            let outer =
                local.cold.t_out + film + wall.inputs.tube_resistance.unwrap_or(0.0) * duty / area;
            self.plant.put(values, Some(&station.wall), StreamKey::Wall, outer);
        }
    }
}

/// Both sides, once they have exchanged `duty`.
fn after<'a>(inlets: &Sides<Inlet<'a>>, duty: f64) -> Flows<'a> {
    Sides::new(|side| {
        inlets[side].leaving_at(inlets[side].outlet_after(duty), &mut Worksheet::scratch())
    })
}
