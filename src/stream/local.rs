//! A stream at one station of a uniformly heated passage.

use super::flow::{Course, Flow};
use super::inlet::{Inlet, SideState};
use super::metering::Metering;
use super::path::Path;
use super::substance::{FluidState, Substance};
use super::two_phase::phase_at;
use crate::physics::fluid::{Fluid, Properties};
use crate::physics::thermal::two_phase::BothPhases;

static LIQUID_WATER: Fluid = Fluid::Water;

impl<'a> Flow<'a> {
    /// An ordinary stream in the state that this one has `at` a station, once it has taken that `share` of `duty`.
    ///
    /// Between the phases, it has the liquid's properties and the whole flow.
    pub fn at_station(&self, at: f64, share: f64, duty: f64) -> Flow<'a> {
        let whole = Inlet { metering: Metering::Mass(self.mass_flow), ..self.inlet };
        let (inlet, quality) = match self.path() {
            Some(path) => along_path(whole, path, share, share * duty / self.mass_flow),
            None => (Inlet { temperature: whole.outlet_after(share * duty), ..whole }, f64::NAN),
        };
        let (t_out, course) = (inlet.temperature, Course::Local { at, quality });
        let properties = inlet.fluid.properties(inlet.state(t_out));
        let properties = if inlet.has_capacity() { properties } else { inlet.at_rest().properties };
        Flow { inlet, t_out, properties, dp: f64::NAN, course, ..*self }
    }

    /// As an ordinary stream that is at one place, with this temperature and these `properties` there.
    pub fn locally(&self, temperature: f64, pressure: f64, properties: Properties) -> Flow<'a> {
        let metering = Metering::Mass(self.mass_flow);
        let inlet = Inlet {
            state: SideState::OnePhase,
            temperature,
            pressure,
            metering,
            condensing: 0.0,
            ..self.inlet
        };
        Flow { inlet, t_out: temperature, properties, dp: f64::NAN, course: Course::Plain, ..*self }
    }

    /// Its liquid and its vapour, at its inlet's pressure.
    pub fn both_phases(&self) -> Option<BothPhases> {
        let substance = Substance::of(self.inlet.fluid)?;
        substance.both_phases(&substance.end(self.inlet.pressure))
    }

    /// Whether it is the state at a station, and is not known to be of one phase.
    pub fn boils_at_station(&self) -> bool {
        matches!(self.course, Course::Local { quality, .. } if (0.0..=1.0).contains(&quality))
    }
}

/// The state after this `gain` in enthalpy, and its equilibrium quality.
fn along_path<'a>(whole: Inlet<'a>, path: &Path, share: f64, gain: f64) -> (Inlet<'a>, f64) {
    let Path { substance, inlet: first, outlet: last, .. } = *path;
    let pressure = first.pressure + share * (last.pressure - first.pressure);
    let blank = substance.end(pressure);
    if path.is_flat {
        return (
            Inlet { temperature: blank.at_quality(0.5).temperature, pressure, ..whole },
            f64::NAN,
        );
    }
    let state = substance.at_enthalpy(blank, first.enthalpy + gain, &first.phase());
    let quality = state.dome.map_or(f64::NAN, |dome| {
        (state.enthalpy - dome.bubble.enthalpy) / (dome.dew.enthalpy - dome.bubble.enthalpy)
    });
    let ordinary =
        Inlet { state: SideState::OnePhase, temperature: state.temperature, pressure, ..whole };
    let inlet = match (substance, state.dome) {
        (Substance::Steam, _) if quality <= 1.0 => Inlet { fluid: &LIQUID_WATER, ..ordinary },
        (Substance::Steam, _) => Inlet { state: SideState::Curved, ..ordinary },
        (_, Some(dome)) if (0.0..=1.0).contains(&quality) => {
            let liquid = FluidState { enthalpy: f64::NEG_INFINITY, ..blank.with(dome.bubble) };
            Inlet { phase: phase_at(substance, &liquid, whole.side), ..ordinary }
        }
        _ => Inlet { phase: phase_at(substance, &state, whole.side), ..ordinary },
    };
    (inlet, quality)
}
