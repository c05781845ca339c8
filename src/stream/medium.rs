//! What each kind of side must provide. The defaults are those of a fluid in one phase.

use std::fmt::Debug;

use super::flow::{Flow, Inlet};
use super::inputs::{Conditions, Inputs, Margins};
use super::key::StreamKey;
use super::metering::Metering;
use crate::base::error::Result;
use crate::physics::fluid::Fluid;
use crate::physics::thermal::Side;
use crate::results::{Quantity, Worksheet};

/// A usual state for a side that stays at one temperature, which the simulator starts from.
#[derive(Clone, Copy, Debug)]
pub struct Saturation {
    pub temperature: f64,
    pub pressure: f64,
}

pub trait Medium: Debug + Send + Sync {
    fn fluid(&self) -> &Fluid;

    /// Whether it stays at one temperature, so that its capacity rate is endless.
    fn is_isothermal(&self) -> bool {
        false
    }

    /// Whether its table may have this key.
    fn takes(&self, key: StreamKey) -> bool {
        StreamKey::OF_A_FLUID.contains(&key)
            || StreamKey::OF_NOZZLES.contains(&key)
            || key == StreamKey::Velocity
    }

    /// The inputs that its duty rests on.
    fn duty_keys(&self, _inputs: &Inputs) -> Vec<StreamKey> {
        [&[StreamKey::TIn, StreamKey::TOut][..], &StreamKey::METERS].concat()
    }

    /// What it adds to the results of every rig.
    fn results(&self, _inputs: &Inputs) -> Vec<Quantity> {
        Vec::new()
    }

    /// Refuses a flow by volume, if there is no density to weigh it by.
    fn check_volume_flow(&self, _inputs: &Inputs) -> Result<()> {
        Ok(())
    }

    /// The keys that are absent, of those that fix its duty.
    fn unknowns(&self, inputs: &Inputs) -> Vec<StreamKey> {
        let ends = [StreamKey::TIn, StreamKey::TOut].into_iter().filter(|&key| !inputs.has(key));
        ends.chain((!inputs.is_metered()).then_some(StreamKey::Flow)).collect()
    }

    /// Those of the [`unknowns`](Self::unknowns) that its temperatures and its capacity rate need.
    fn lacking(&self, inputs: &Inputs) -> Vec<StreamKey> {
        if self.is_isothermal() { Vec::new() } else { self.unknowns(inputs) }
    }

    /// Whether its end states may lie off its saturation temperature.
    fn follows_path(&self, _inputs: &Inputs) -> bool {
        false
    }

    /// Whether [`Conditions::facing`] must be filled in.
    fn needs_other_inlet(&self, _inputs: &Inputs) -> bool {
        false
    }

    /// Its margins, whose limits come back in [`Conditions::doubts`]; none if it has no threshold.
    fn margins(&self, _inputs: &Inputs, _now: Conditions) -> Option<Margins> {
        None
    }

    /// What to do about the [`unknowns`](Self::unknowns) that a reduction needs.
    fn advice(&self) -> &'static str {
        "name its channel, or give a constant; to predict the outlets instead, use `hxrig rate`"
    }

    /// The conductance to the room that is taken off its duty, W/K.
    fn loss(&self) -> Option<f64> {
        None
    }

    /// The side as it enters. Whatever the rig or the readings lack is NaN.
    fn inlet<'a>(&'a self, inputs: &'a Inputs, now: Conditions, sheet: &mut Worksheet)
    -> Inlet<'a>;

    /// The side from its inlet to its measured outlet.
    fn flow<'a>(&'a self, inputs: &'a Inputs, now: Conditions, sheet: &mut Worksheet) -> Flow<'a> {
        let inlet = self.inlet(inputs, now, sheet);
        inputs.measured_flow(inlet, now, sheet)
    }

    /// The same side with the flow or the outlet that the rig does not measure, found from `duty`.
    fn completed<'a>(
        &'a self,
        inputs: &'a Inputs,
        flow: Flow<'a>,
        duty: f64,
        _now: Conditions,
        sheet: &mut Worksheet,
    ) -> Flow<'a> {
        complete(inputs, flow, duty, sheet)
    }

    /// The heat that it gives up if hot, or takes up if cold; none if the rig does not measure it.
    fn duty(
        &self,
        inputs: &Inputs,
        flow: &Flow,
        _now: Conditions,
        sheet: &mut Worksheet,
    ) -> Option<f64> {
        let meaning = "the change in enthalpy from inlet to outlet";
        inputs.has(StreamKey::TOut).then(|| metered_duty(flow, meaning, sheet)).flatten()
    }

    /// The keys whose values the exchanger settles, and which a simulation cannot set.
    fn settled(&self, _inputs: &Inputs) -> Vec<StreamKey> {
        vec![StreamKey::TOut, StreamKey::Dp, StreamKey::NozzleTemperature]
    }

    /// What its instruments would read once `flow` has exchanged `duty`. Pressures are absolute.
    fn readings(
        &self,
        _inputs: &Inputs,
        flow: &Flow,
        _duty: f64,
        _now: Conditions,
    ) -> Vec<(StreamKey, f64)> {
        vec![(StreamKey::TOut, flow.t_out), (StreamKey::NozzleTemperature, flow.t_out)]
    }

    /// None for a side whose temperature its pressure does not set.
    fn usual_saturation(&self, _side: Side) -> Option<Saturation> {
        None
    }
}

/// The mass flow times the heat of a kilogram, which has this `meaning`.
pub fn metered_duty(flow: &Flow, meaning: &str, sheet: &mut Worksheet) -> Option<f64> {
    let side = flow.side();
    let heat = flow.inlet.heat_per_mass(flow.t_out);
    let heat = sheet.step(format_args!("di_{side}"), "J/kg", meaning, heat);
    let duty = sheet.result(
        side.pick(Quantity::QHot, Quantity::QCold),
        format_args!("m_{side} di_{side}"),
        flow.mass_flow * heat,
    );
    flow.inlet.metering.gives_mass_flow().then_some(duty)
}

/// A fluid in one phase with its flow or its outlet found from `duty`, if it lacks just one of them.
pub fn complete<'a>(inputs: &Inputs, flow: Flow<'a>, duty: f64, sheet: &mut Worksheet) -> Flow<'a> {
    let (inlet, side) = (flow.inlet, flow.side());
    match (inputs.has(StreamKey::TOut), inputs.is_metered()) {
        (false, true) => {
            let equation = "the outlet that takes the other side's duty";
            let t_out = sheet.step(
                format_args!("t_{side}_out"),
                "degC",
                equation,
                inlet.outlet_after(duty),
            );
            Flow { dp: flow.dp, ..inlet.leaving_at(t_out, sheet) }
        }
        (true, false) => {
            let found = Some(duty / inlet.heat_per_mass(flow.t_out))
                .filter(|&found| found > 0.0 && found.is_finite());
            let weighed = Inlet { metering: Metering::Found(found.unwrap_or(f64::NAN)), ..inlet };
            let mass_flow = weighed.mass_flow(flow.t_out, sheet);
            match inlet.metering {
                // The velocity is measured, and stays the basis of the Reynolds number.
                Metering::Velocity(..) => Flow { mass_flow, ..flow },
                _ => {
                    let area = inlet.passage.map_or(f64::NAN, |passage| passage.flow_area);
                    Flow { inlet: weighed, mass_flow, mass_flux: mass_flow / area, ..flow }
                }
            }
        }
        _ => flow,
    }
}
