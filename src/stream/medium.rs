//! What each kind of side must provide. The defaults are those of a fluid in one phase.

use std::fmt::Debug;

use super::flow::{Course, Flow};
use super::inlet::{Inlet, NO_FLUID};
use super::inputs::Inputs;
use super::key::{OF_A_FLUID, OF_ONE_PHASE, StreamKey, of_side};
use super::metering::Metering;
use super::readings::{Margins, SideReadings};
use crate::base::error::Result;
use crate::base::keys::Key;
use crate::physics::fluid::Fluid;
use crate::results::{Quantity, StreamScope, Worksheet};

/// What a side can be, as far as the rig file says.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub enum SideKind {
    #[default]
    Absent,
    Wall,
    OnePhase,
    /// Steam or a refrigerant of which only the saturation state is given.
    Saturated,
    /// The same with the states at its ends, which may lie in any phase.
    WithEnds,
}

/// What follows from the keys that a side is given.
#[derive(Clone, Debug, Default)]
pub struct Outline {
    pub kind: SideKind,
    /// Those that its table may have.
    pub keys: Vec<Key>,
    /// The inputs that its duty rests on.
    pub duty_keys: Vec<StreamKey>,
    /// Those that are absent, of the ones that fix its duty.
    pub unknowns: Vec<StreamKey>,
    /// Those of the unknowns that its temperatures and its capacity rate need, and what to do about them.
    pub lacking: Vec<StreamKey>,
    pub advice: &'static str,
    /// Those whose values the exchanger settles, and which a simulation cannot set.
    pub settled: Vec<StreamKey>,
    /// What it adds to the results of every rig.
    pub results: Vec<Quantity>,
    /// Whether it is cooled air whose loss of water is measured, which needs [`Conditions::facing`].
    pub needs_other_inlet: bool,
    /// For a side whose pressure sets its temperature.
    pub usual_saturation: Option<Saturation>,
}

/// A usual state for a side that stays at one temperature, which the simulator starts from.
#[derive(Clone, Copy, Debug)]
pub struct Saturation {
    pub temperature: f64,
    pub pressure: f64,
}

impl Outline {
    /// Of a side that needs nothing.
    pub fn empty(kind: SideKind) -> Self {
        let advice = "name its channel, or give a constant; to predict the outlets instead, use `hxrig rate`";
        Self { kind, advice, ..Self::default() }
    }

    pub fn in_one_phase(inputs: &Inputs) -> Self {
        use StreamKey::*;
        let ends = [TIn, TOut].into_iter().filter(|&key| !inputs.has(key));
        let unknowns: Vec<_> = ends.chain((!inputs.is_metered()).then_some(Flow)).collect();
        Self {
            keys: [of_side::ALL, OF_A_FLUID, OF_ONE_PHASE].concat(),
            duty_keys: [&[TIn, TOut][..], &StreamKey::METERS].concat(),
            lacking: unknowns.clone(),
            unknowns,
            settled: vec![TOut, Dp, NozzleTemperature],
            ..Self::empty(SideKind::OnePhase)
        }
    }
}

pub trait Medium: Debug + Send + Sync {
    fn fluid(&self) -> &Fluid {
        &NO_FLUID
    }

    fn outline(&self, inputs: &Inputs) -> Outline;

    /// Refuses a flow by volume, if there is no density to weigh it by.
    fn check_volume_flow(&self, _inputs: &Inputs) -> Result<()> {
        Ok(())
    }

    /// Its margins, whose uncertainties come back in [`Conditions::margins_u95`]; none if it is near no threshold.
    fn margins(&self, _: SideReadings) -> Option<Margins> {
        None
    }

    /// The side as it enters. Whatever the rig or the readings lack is NaN.
    fn inlet<'a>(&'a self, now: SideReadings<'a, '_>, sheet: &mut Worksheet) -> Inlet<'a>;

    /// The same, but a refrigerant that enters as a liquid or a vapour is an ordinary stream.
    fn entering<'a>(&'a self, now: SideReadings<'a, '_>) -> Inlet<'a> {
        self.inlet(now, &mut Worksheet::scratch())
    }

    /// The side from its inlet to its measured outlet.
    fn flow<'a>(&'a self, now: SideReadings<'a, '_>, sheet: &mut Worksheet) -> Flow<'a> {
        let inlet = self.inlet(now, sheet);
        now.measured_flow(inlet, sheet)
    }

    /// The same side with the flow or the outlet that the rig does not measure, found from `duty`.
    fn completed<'a>(
        &'a self,
        _: SideReadings<'a, '_>,
        flow: Flow<'a>,
        duty: f64,
        sheet: &mut Worksheet,
    ) -> Flow<'a> {
        complete(flow, duty, sheet)
    }

    /// The heat that it gives up if hot, or takes up if cold; none if the rig does not measure it.
    fn duty(&self, _: SideReadings, flow: &Flow, sheet: &mut Worksheet) -> Option<f64> {
        sensible_duty(flow, sheet)
    }

    /// What its instruments would read once `flow` has exchanged `duty`. Pressures are absolute.
    fn readings(&self, _: SideReadings, flow: &Flow, _duty: f64) -> Vec<(StreamKey, f64)> {
        vec![(StreamKey::TOut, flow.t_out), (StreamKey::NozzleTemperature, flow.t_out)]
    }
}

/// Writes a duty that is the mass flow times the `heat` of a kilogram, and returns it if the flow is measured.
pub fn metered_duty(flow: &Flow, meaning: &str, heat: f64, sheet: &mut Worksheet) -> Option<f64> {
    let side = flow.side();
    sheet.step(format_args!("di_{side}"), "J/kg", meaning, heat);
    let equation = format_args!("m_{side} di_{side}");
    let duty = sheet.result(StreamScope::of(side).duty, equation, flow.mass_flow * heat);
    flow.inlet.metering.gives_mass_flow().then_some(duty)
}

pub const BY_ENTHALPY: &str = "the change in enthalpy from inlet to outlet";

/// That of a fluid in one phase.
pub fn sensible_duty(flow: &Flow, sheet: &mut Worksheet) -> Option<f64> {
    let has_outlet = flow.inlet.has_capacity() && !matches!(flow.course, Course::Open);
    has_outlet
        .then(|| metered_duty(flow, BY_ENTHALPY, flow.inlet.heat_per_mass(flow.t_out), sheet))?
}

/// A fluid in one phase with its flow or its outlet found from `duty`, if it lacks just one of them.
pub fn complete<'a>(flow: Flow<'a>, duty: f64, sheet: &mut Worksheet) -> Flow<'a> {
    let (inlet, side) = (flow.inlet, flow.side());
    match (!matches!(flow.course, Course::Open), inlet.metering.gives_mass_flow()) {
        _ if !inlet.has_capacity() => flow,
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
                _ => Flow { inlet: weighed, ..flow }.carrying(mass_flow),
            }
        }
        _ => flow,
    }
}
