//! What the instruments of a simulated condenser or evaporator read.

use crate::physics::thermal::Side;
use crate::stream::inputs::Inputs;
use crate::stream::key::StreamKey as Key;
use crate::stream::medium::Saturation;
use crate::stream::path::Path;
use crate::stream::substance::{FluidState, Substance};

/// A usual pressure for CO2 above its critical point, Pa.
const GAS_COOLER: f64 = 9e6;

/// The rig's controls hold a usual superheat and subcooling. `flow` is what the meter reads.
pub fn readings(inputs: &Inputs, path: &Path, saturation: f64, flow: f64) -> Vec<(Key, f64)> {
    let (side, pressure) = (inputs.side, path.inlet.pressure);
    let mut readings = vec![
        (Key::Flow, flow),
        (Key::QualityIn, side.pick(0.95, 0.2)),
        (Key::QualityOut, side.pick(0.05, 0.9)),
    ];
    if matches!(path.substance, Substance::Steam) {
        readings.extend([(Key::TIn, saturation), (Key::TOut, saturation)]);
        return readings;
    }
    let bubble = |end: &FluidState| end.dome.map_or(42.0, |dome| dome.bubble.temperature);
    let dew = |end: &FluidState| end.dome.map_or(65.0, |dome| dome.dew.temperature);
    let t_in = match side {
        _ if inputs.has(Key::QualityIn) || inputs.has(Key::TValve) => path.inlet.temperature,
        Side::Hot => dew(&path.inlet) + 25.0,
        Side::Cold => bubble(&path.inlet) - 5.0,
    };
    let t_out = match side {
        _ if inputs.has(Key::QualityOut) => path.outlet.temperature,
        Side::Hot => bubble(&path.outlet) - 5.0,
        Side::Cold => dew(&path.outlet) + 6.0,
    };
    let condenser = path.substance.dew_pressure(42.0).unwrap_or(GAS_COOLER);
    readings.extend([
        (Key::TIn, t_in),
        (Key::TOut, t_out),
        (Key::PressureOut, 0.99 * pressure),
        (Key::Dp, 0.01 * pressure),
        (Key::TValve, 30.0),
        (Key::PressureValve, condenser),
    ]);
    readings
}

pub fn usual_saturation(substance: Substance, side: Side) -> Saturation {
    let temperature = match substance {
        Substance::Steam => side.pick(120.0, 105.0),
        Substance::Refrigerant(fluid) if fluid.is_permanent_gas() => {
            fluid.critical_temperature() - 40.0
        }
        Substance::Refrigerant(_) => side.pick(45.0, 5.0),
    };
    Saturation { temperature, pressure: substance.dew_pressure(temperature).unwrap_or(GAS_COOLER) }
}

/// The readings of a side whose flow is set, and whose outlet has this `gain` in enthalpy; or the usual outlet, for NaN.
pub fn following(inputs: &Inputs, path: Path, gain: f64) -> Vec<(Key, f64)> {
    let outlet =
        path.substance.at_enthalpy(path.outlet, path.inlet.enthalpy + gain, &path.inlet.phase());
    let mut all = readings(inputs, &path, path.t_sat - inputs.side.pick(0.0, 10.0), f64::NAN);
    if gain.is_finite() {
        all.extend([(Key::TOut, outlet.temperature), (Key::QualityOut, outlet.quality())]);
    }
    all
}
