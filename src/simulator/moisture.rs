//! What becomes of the water in a simulated heat-recovery core, tower or pad.

use crate::exchanger::moisture::{entering_enthalpy, is_tower, merkel};
use crate::physics::fluid::State;
use crate::physics::fluid::air::{
    enthalpy_of_condensate, enthalpy_per_dry_air, saturated_ratio, wet_bulb,
};
use crate::physics::solve::rising_root;
use crate::physics::thermal::Sides;
use crate::results::Worksheet;
use crate::rig::Setup;
use crate::stream::{Flow, Flows, Inlet, Stream, WaterTransfer};

/// The latent effectiveness, as a share of the sensible one.
const CROSSING: f64 = 0.8;
/// How near to saturation evaporation takes the air.
const SATURATION: f64 = 0.95;

/// That of a pad on its own, or of a tower whose Merkel number is `ua` over its water's capacity rate.
pub fn evaporating_duty(setup: &Setup, inlets: &Sides<Inlet>, ua: f64) -> Option<f64> {
    if !is_tower(&setup.streams) {
        return setup
            .lone_side()
            .filter(|_| setup.exchanger.transfer == WaterTransfer::Evaporates)
            .map(|_| 0.0);
    }
    let (water, air) =
        (inlets.hot, inlets.cold.leaving_at(inlets.cold.temperature, &mut Worksheet::scratch()));
    let excess = |range: f64| {
        let water = water.leaving_at(water.temperature - range, &mut Worksheet::scratch());
        merkel(&water, &air, air.dry_flow()).min(1e3) - ua / water.capacity()
    };
    let most = water.temperature - wet_bulb(air.inlet.state(air.inlet.temperature));
    Some(water.duty(water.temperature - rising_root(excess, 0.0, most.max(0.0))))
}

/// One `stream` of these `flows`, which have exchanged `duty` as if dry, with the water that it gains or loses.
pub fn with_water<'a>(stream: &Stream, flows: &Flows<'a>, duty: f64) -> Flow<'a> {
    let (air, other) = (flows[stream.side()], &flows[stream.side().other()]);
    let Inlet { temperature: t_in, humidity_ratio: w_in, pressure, .. } = air.inlet;
    match stream.inputs.transfer {
        WaterTransfer::Condenses => air,
        WaterTransfer::Crosses => {
            let share = CROSSING * (air.t_out - t_in) / (other.inlet.temperature - t_in);
            air.leaving_humid(w_in + share * (other.inlet.humidity_ratio - w_in))
        }
        WaterTransfer::Evaporates => {
            let w_out = |t: f64| (SATURATION * saturated_ratio(t, pressure)).max(w_in);
            let excess = |temperature: f64| {
                let leaving = enthalpy_per_dry_air(State {
                    temperature,
                    pressure,
                    humidity_ratio: w_out(temperature),
                });
                let t_water = if other.inlet.has_capacity() { other.t_out } else { temperature };
                let evaporated = (w_out(temperature) - w_in) * enthalpy_of_condensate(t_water);
                air.dry_flow() * (leaving - entering_enthalpy(&air) - evaporated) - duty
            };
            let t_out = rising_root(excess, wet_bulb(air.inlet.state(t_in)) - 1.0, 90.0);
            Flow { t_out, ..air }.leaving_humid(w_out(t_out))
        }
    }
}
