//! A refrigerant whose readings show that it neither condenses nor boils, and so is an ordinary stream.

use crate::physics::thermal::Side;
use crate::stream::inlet::{NEARLY_CONSTANT, OwnPhase};
use crate::stream::path::Path;
use crate::stream::substance::{FluidState, Substance};

/// The phase at this end; none for steam, between the phases, or if the state is not known.
pub fn phase_at(substance: Substance, end: &FluidState, side: Side) -> Option<OwnPhase> {
    /// Keeps an edge on its own side of saturation, K.
    const CLEAR: f64 = 1e-4;
    let Substance::Refrigerant(fluid) = substance else { return None };
    let (coldest, hottest) = fluid.temperatures().into_inner();
    let (range, saturation, is_liquid) = match end.dome {
        _ if end.density.is_nan() => return None,
        None => ([coldest, hottest], None, false),
        Some(dome) if end.enthalpy < dome.bubble.enthalpy => {
            let edge = (dome.bubble.temperature - CLEAR).max(coldest);
            ([coldest, edge], (side == Side::Cold).then_some(edge), true)
        }
        Some(dome) => {
            let edge = dome.dew.temperature + CLEAR;
            ([edge, hottest], (side == Side::Hot).then_some(edge), false)
        }
    };
    Some(OwnPhase { range, saturation, is_liquid })
}

/// The phase that both ends are in, if they are in the same one.
pub fn phase_along(path: &Path, side: Side) -> Option<OwnPhase> {
    let [inlet, outlet] =
        [&path.inlet, &path.outlet].map(|end| phase_at(path.substance, end, side));
    inlet.filter(|inlet| outlet.is_some_and(|outlet| outlet.is_liquid == inlet.is_liquid))
}

/// The phase that it keeps to whatever its other end is: it enters past saturation, or leaves short of it.
pub fn sure_phase(path: &Path, side: Side) -> Option<OwnPhase> {
    let [inlet, outlet] =
        [&path.inlet, &path.outlet].map(|end| phase_at(path.substance, end, side));
    let is_open = |end: &FluidState| end.enthalpy.is_nan();
    let leaving = outlet
        .filter(|phase| phase.saturation.is_some() && (is_open(&path.inlet) || inlet.is_some()));
    let sure = inlet.filter(|phase| phase.saturation.is_none()).or(leaving)?;
    Some(OwnPhase { saturation: None, ..sure })
}

/// Whether one heat capacity serves a path in one phase.
pub fn is_straight(path: &Path) -> bool {
    let (Substance::Refrigerant(fluid), Path { inlet, outlet, .. }) = (path.substance, path) else {
        return false;
    };
    let over_all = (outlet.enthalpy - inlet.enthalpy) / (outlet.temperature - inlet.temperature);
    let [first, last] = [inlet, outlet].map(|end| fluid.heat_capacity(&end.phase()));
    first.max(last).max(over_all) < NEARLY_CONSTANT * first.min(last).min(over_all)
}
