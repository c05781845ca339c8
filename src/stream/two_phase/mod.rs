//! A side that can condense or boil: steam, or a refrigerant.

mod ends;
mod one_phase;
mod simulated;

use std::sync::Arc;

use ends::EndReader;
pub use one_phase::phase_at;
use one_phase::{is_straight, phase_along, sure_phase};

use super::flow::{Course, Flow};
use super::inlet::{Inlet, OwnPhase, SideState};
use super::inputs::Inputs;
use super::key::{OF_A_FLUID, OF_A_REFRIGERANT, OF_TWO_PHASES, StreamKey as Key, of_side};
use super::medium::{BY_ENTHALPY, Medium, Outline, SideKind, metered_duty};
use super::metering::{MeteredAt, Metering};
use super::path::Path;
use super::readings::{Margins, SideReadings};
use super::substance::Substance;
use crate::base::error::Result;
use crate::base::keys::Table;
use crate::base::text::quoted;
use crate::physics::fluid::Fluid;
use crate::physics::thermal::Side;
use crate::results::{Note, Quantity as Q, Worksheet};

#[derive(Debug)]
struct TwoPhase {
    fluid: Fluid,
    substance: Substance,
}

pub fn read(fluid: Option<&Fluid>, inputs: &Inputs, _: &Table) -> Result<Option<Arc<dyn Medium>>> {
    let is_gas = inputs.has(Key::TIn)
        && inputs.first_of(&Key::OF_TWO_PHASES).is_none()
        && inputs.upstream.as_ref().is_none_or(|upstream| !upstream.may_change_phase);
    let (fluid, substance) = match fluid {
        Some(fluid @ Fluid::Steam) => (fluid, Substance::Steam),
        Some(fluid @ Fluid::Refrigerant(own)) if !(own.is_permanent_gas() && is_gas) => {
            (fluid, Substance::Refrigerant(own))
        }
        _ => return Ok(None),
    };
    if let Some(nozzles) = inputs.get(Key::NozzleDp) {
        return Err(nozzles
            .error(format!("nozzles cannot meter {fluid} here"))
            .help("give its mass `flow`, or leave the flow out"));
    }
    let side = TwoPhase { fluid: fluid.clone(), substance };
    if let Some((key, input)) =
        inputs.first_of(&[Key::TValve, Key::PressureValve]).filter(|_| !side.is_steam())
    {
        let fault = match () {
            () if inputs.side == Side::Hot => Some("is for an evaporator, which is the cold side"),
            () if inputs.has(Key::QualityIn) => {
                Some("and `quality_in` both give the inlet's state")
            }
            () => (!inputs.has(Key::TValve) || !inputs.has(Key::PressureValve))
                .then_some("needs both `t_valve` and `pressure_valve`"),
        };
        if let Some(fault) = fault {
            return Err(input.error(format!("{} {fault}", quoted(key.name()))).help("`t_valve` and `pressure_valve` are the liquid's state ahead of the expansion valve"));
        }
    }
    let ends = inputs.first_of(&[Key::TOut, Key::QualityIn, Key::QualityOut, Key::TValve]);
    let lacks_pressure =
        !inputs.has(Key::Pressure) && !inputs.has(Key::PressureOut) && *fluid != Fluid::Steam;
    let Some((key, input)) = ends.filter(|_| lacks_pressure) else {
        return Ok(Some(Arc::new(side)));
    };
    let fault =
        format!("`{}` does not give the state of {fluid} without its `pressure`", key.name());
    Err(input.error(fault).help("give the `pressure`; or `t_in` alone, for a side that stays at that saturation temperature"))
}

/// Whether its end states may lie off its saturation temperature.
fn has_ends(inputs: &Inputs) -> bool {
    let has_inlet =
        inputs.has(Key::TIn) && inputs.first_of(&[Key::Pressure, Key::PressureOut]).is_some();
    has_inlet
        || inputs.first_of(&[Key::TOut, Key::QualityIn, Key::QualityOut, Key::TValve]).is_some()
}

/// Whether its inlet and its flow are given, and its outlet is left to the duty.
fn has_open_outlet(inputs: &Inputs, is_steam: bool) -> bool {
    let has_inlet =
        has_ends(inputs) && inputs.first_of(&[Key::TIn, Key::QualityIn, Key::TValve]).is_some();
    let is_open = inputs.first_of(&[Key::TOut, Key::QualityOut]).is_none();
    has_inlet && is_open && inputs.is_metered() && (!is_steam || inputs.finds_outlet)
}

impl TwoPhase {
    fn reader<'a>(&self, now: SideReadings<'a, 'a>) -> EndReader<'a> {
        let is_open = self.is_steam() && has_open_outlet(now.inputs, true);
        EndReader { substance: self.substance, now, is_open }
    }

    fn is_steam(&self) -> bool {
        matches!(self.substance, Substance::Steam)
    }

    /// The side as an exchanger meets it: at saturation, or with none at the mean of its ends.
    fn along<'a>(&'a self, now: SideReadings<'a, '_>, path: &Path) -> Inlet<'a> {
        let metering = match now.metering(&self.fluid, &mut Worksheet::scratch()) {
            Metering::Volume(volume, MeteredAt::Outlet) => {
                Metering::Mass(volume * path.outlet.density)
            }
            Metering::Volume(volume, _) if now.has(Key::TValve) => {
                let liquid = self
                    .substance
                    .single_phase(now.absolute(Key::PressureValve), now.value(Key::TValve));
                Metering::Mass(volume * liquid.map_or(f64::NAN, |liquid| liquid.density))
            }
            Metering::Volume(volume, _) => Metering::Mass(volume * path.inlet.density),
            metering => metering,
        };
        let (fluid, pressure, fouling) = (&self.fluid, path.inlet.pressure, now.fouling);
        let (bare, passage) =
            (Inlet::solid(now.side, SideState::Curved, path.t_sat), now.inputs.passage.as_ref());
        Inlet { fluid, pressure, metering, fouling, passage, ..bare }.saturated(path)
    }

    /// The side along this `path`, with the enthalpies at its ends written on the sheet.
    fn flow_along<'a>(
        &'a self,
        now: SideReadings<'a, '_>,
        path: Path,
        sheet: &mut Worksheet,
    ) -> Flow<'a> {
        for (end, suffix) in [(&path.inlet, "in"), (&path.outlet, "out")] {
            let equation = format_args!("{} at this end, by {}", self.fluid, self.fluid.source());
            sheet.step(format_args!("i_{}_{suffix}", now.side), "J/kg", equation, end.enthalpy);
        }
        let flow = self.along(now, &path).along(path, sheet);
        let dp = match now.has(Key::PressureOut) && now.has(Key::Pressure) {
            true => path.inlet.pressure - path.outlet.pressure,
            false => now.value(Key::Dp),
        };
        Flow { dp, ..flow }
    }
}

impl<'a> Inlet<'a> {
    /// The flow along this `path` of a side that is at saturation, or curved. It may prove to stay in one phase.
    pub(super) fn along(mut self, mut path: Path, sheet: &mut Worksheet) -> Flow<'a> {
        let side = self.side;
        let (phase, heat) = (phase_along(&path, side), heat_per_mass(&path, side));
        path.is_straight = phase.is_some() && is_straight(&path);
        let t_out = path.outlet.temperature;
        let change = side.sign() * (t_out - path.inlet.temperature);
        let flow = match phase {
            Some(phase) if path.is_straight || path.inlet.dome.is_some() && heat * change > 0.0 => {
                ordinary(self, &path, phase).leaving_with(t_out, Some(heat.abs()), sheet)
            }
            _ => {
                if phase.or(sure_phase(&path, side)).is_some() {
                    self = curved(self, &path);
                }
                self.at_rest().carrying(self.mass_flow(self.temperature, sheet))
            }
        };
        Flow { course: Course::Path(path), ..flow }
    }

    /// The same side at the saturation temperature of this `path`, or with none at the mean of its ends.
    pub fn saturated(self, path: &Path) -> Self {
        let inlet = Self { temperature: path.t_sat, phase: None, ..self };
        path.inlet.dome.map_or_else(
            || curved(inlet, path),
            |dome| Self {
                state: SideState::TwoPhase {
                    latent_heat: dome.dew.enthalpy - dome.bubble.enthalpy,
                },
                ..inlet
            },
        )
    }
}

pub(super) fn ordinary<'a>(inlet: Inlet<'a>, path: &Path, phase: OwnPhase) -> Inlet<'a> {
    let temperature = path.inlet.temperature;
    Inlet { state: SideState::OnePhase, temperature, phase: Some(phase), ..inlet }
}

fn curved<'a>(inlet: Inlet<'a>, path: &Path) -> Inlet<'a> {
    let temperature = path.inlet.temperature.midpoint(path.outlet.temperature);
    Inlet { state: SideState::Curved, temperature, ..inlet }
}

/// The heat that a kilogram gives up if hot, or takes up if cold.
fn heat_per_mass(path: &Path, side: Side) -> f64 {
    side.sign() * (path.outlet.enthalpy - path.inlet.enthalpy)
}

impl Medium for TwoPhase {
    fn fluid(&self) -> &Fluid {
        &self.fluid
    }

    fn outline(&self, inputs: &Inputs) -> Outline {
        use Key::*;
        use of_side::{FLUID, FOULING, FROM, MAX_DP, METERED_AT, PASSAGE, STANDARD};
        let (has_ends, is_steam) = (has_ends(inputs), self.is_steam());
        let level = inputs.first_of(&[Pressure, PressureOut, TIn]).map(|(key, _)| key);
        let (usual_level, own_keys, advice) = match is_steam {
            true => (TIn, &[][..], "give the steam's `t_in` or its `pressure`"),
            false => (
                Pressure,
                OF_A_REFRIGERANT,
                "give its `pressure`, or its saturation temperature as `t_in`",
            ),
        };
        let lacking = Vec::from_iter(level.is_none().then_some(usual_level));
        // Where the outlet follows from the duty, the flow is free to be set.
        let has_open_outlet = has_open_outlet(inputs, is_steam);
        let settled = Key::OF_A_FLUID
            .into_iter()
            .chain(Key::OF_TWO_PHASES)
            .filter(|&key| !(has_open_outlet && key == Flow));
        let mut outline = Outline {
            kind: if has_ends { SideKind::WithEnds } else { SideKind::Saturated },
            keys: [
                OF_A_FLUID,
                OF_TWO_PHASES,
                own_keys,
                &[FLUID, FROM, STANDARD, PASSAGE, METERED_AT, FOULING, MAX_DP],
            ]
            .concat(),
            duty_keys: vec![QualityIn, QualityOut, Flow],
            unknowns: lacking.clone(),
            lacking,
            advice,
            settled: settled.filter(|&key| Some(key) != level).collect(),
            results: vec![Q::TSat, Q::UaSat, Q::Pinch],
            needs_other_inlet: false,
            usual_saturation: Some(simulated::usual_saturation(self.substance, inputs.side)),
        };
        if has_ends {
            outline.results.extend([Q::Superheat, Q::Subcooling, Q::QualityIn, Q::QualityOut]);
        }
        // Steam's ends are saturated unless something says otherwise.
        if has_ends && (!is_steam || has_open_outlet) {
            outline.duty_keys.clear();
            for (end, keys) in [(TIn, &[QualityIn, TValve, TIn][..]), (TOut, &[QualityOut, TOut])] {
                match inputs.first_of(keys) {
                    Some((key, _)) => outline.duty_keys.push(key),
                    None => outline.unknowns.push(end),
                }
            }
            outline.duty_keys.extend([Flow, Pressure, PressureOut, PressureValve]);
        }
        outline.unknowns.extend((!inputs.is_metered()).then_some(Flow));
        outline
    }

    fn check_volume_flow(&self, inputs: &Inputs) -> Result<()> {
        let has_density =
            !self.is_steam() && inputs.metered_at != MeteredAt::Mean && has_ends(inputs);
        inputs.get(Key::Flow).filter(|_| !has_density).map_or(Ok(()), |flow| {
            Err(flow.error(format!("the flow of {} must be a mass flow", self.fluid)).help(match self.is_steam() {
                true => "a volume could be of vapour or of condensate: give it in kg/h",
                false => "a volume could be of vapour or of liquid: give it in kg/h, or say at which end it is measured, as in metered_at = \"outlet\"",
            }))
        })
    }

    fn margins(&self, now: SideReadings) -> Option<Margins> {
        (!self.is_steam() && has_ends(now.inputs)).then(|| self.reader(now).margins())
    }

    fn inlet<'a>(&'a self, now: SideReadings<'a, '_>, sheet: &mut Worksheet) -> Inlet<'a> {
        self.along(now, &self.reader(now).path(sheet))
    }

    fn entering<'a>(&'a self, now: SideReadings<'a, '_>) -> Inlet<'a> {
        let path = self.reader(now).path(&mut Worksheet::scratch());
        let entering = phase_at(self.substance, &path.inlet, now.side);
        // With its inlet and its flow, a prediction can find for itself where it ends.
        let phase =
            entering.filter(|_| now.is_metered()).or(sure_phase(&path, now.side)).or(entering);
        let inlet = self.along(now, &path);
        path.inlet.dome.and(phase).map_or(inlet, |phase| ordinary(inlet, &path, phase))
    }

    fn flow<'a>(&'a self, now: SideReadings<'a, '_>, sheet: &mut Worksheet) -> Flow<'a> {
        self.flow_along(now, self.reader(now).path(sheet), sheet)
    }

    fn duty(&self, _: SideReadings, flow: &Flow, sheet: &mut Worksheet) -> Option<f64> {
        let (side, path) = (flow.side(), flow.path().filter(|path| path.has_both_ends())?);
        let heat = heat_per_mass(path, side);
        if heat <= 0.0 {
            sheet.flag(Note::WrongEnthalpy { side, heat });
        }
        metered_duty(flow, if path.is_flat { "the latent heat" } else { BY_ENTHALPY }, heat, sheet)
    }

    fn completed<'a>(
        &'a self,
        now: SideReadings<'a, '_>,
        flow: Flow<'a>,
        duty: f64,
        sheet: &mut Worksheet,
    ) -> Flow<'a> {
        let (side, Some(mut path)) = (now.side, flow.path().copied().filter(|path| !path.is_flat))
        else {
            return flow;
        };
        if path.has_both_ends() {
            let metering = Metering::Found(duty / heat_per_mass(&path, side));
            let inlet = Inlet { metering, ..flow.inlet };
            return Flow { inlet, ..flow }.carrying(inlet.mass_flow(flow.t_out, sheet));
        }
        let gain = side.sign() * duty / flow.mass_flow;
        let (known, open, gain) = match path.inlet.enthalpy.is_finite() {
            true => (path.inlet, &mut path.outlet, gain),
            false => (path.outlet, &mut path.inlet, -gain),
        };
        if !(known.enthalpy + gain).is_finite() {
            return flow;
        }
        let found = self.substance.at_enthalpy(*open, known.enthalpy + gain, &known.phase());
        if found.temperature.is_nan() {
            sheet.flag(Note::NoSuchState { side, fluid: self.fluid.to_string() });
            return flow;
        }
        *open = found;
        path.t_sat = self.reader(now).saturation_temperature(&path);
        sheet.heading(format_args!("The {side} side, with its open end found from q"));
        self.flow_along(now, path, sheet)
    }

    /// The flow follows the duty, unless the outlet does.
    fn readings(&self, now: SideReadings, flow: &Flow, duty: f64) -> Vec<(Key, f64)> {
        let scratch = &mut Worksheet::scratch();
        let path = self.reader(now).path(scratch);
        if now.upstream.is_some() || has_open_outlet(now.inputs, self.is_steam()) {
            let mass_flow = self.along(now, &path).mass_flow(0.0, scratch);
            return simulated::following(&now, path, now.side.sign() * duty / mass_flow);
        }
        let per_reading = self.along(now, &path).mass_flow(0.0, scratch) / now.value(Key::Flow);
        let metered = duty / heat_per_mass(&path, now.side) / per_reading;
        simulated::readings(&now, &path, flow.inlet.temperature, metered)
    }
}
