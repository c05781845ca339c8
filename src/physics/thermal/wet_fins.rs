//! Air over a surface on which its water condenses, by the enthalpy potential with a Lewis number of 1.
//!
//! The form is Braun's (1989), with Threlkeld's local slopes. Enthalpies are per kilogram of dry air.

use crate::physics::fluid::State;
use crate::physics::fluid::air::{enthalpy_per_dry_air, saturated_ratio};
use crate::physics::solve::rising_root;

/// Below any coil's surface, °C.
const COLDEST: f64 = -100.0;

pub fn saturated_enthalpy(temperature: f64, pressure: f64) -> f64 {
    enthalpy_per_dry_air(State {
        temperature,
        pressure,
        humidity_ratio: saturated_ratio(temperature, pressure),
    })
}

/// Of the chord of saturated air's enthalpy between two temperatures, J/(kg K).
pub fn chord_slope([a, b]: [f64; 2], pressure: f64) -> f64 {
    /// Half of the shortest chord, K.
    const LEAST: f64 = 0.05;
    let (middle, half) = (a.midpoint(b), ((b - a).abs() / 2.0).max(LEAST));
    (saturated_enthalpy(middle + half, pressure) - saturated_enthalpy(middle - half, pressure))
        / (2.0 * half)
}

/// The temperature of saturated air with this `enthalpy`, up to that of `air`.
fn saturated_at(enthalpy: f64, air: State) -> f64 {
    // Water boils a little above this, where saturated air has no enthalpy.
    let warmest = air.temperature.min(70.0);
    let excess = |above: f64| saturated_enthalpy(COLDEST + above, air.pressure).min(1e9) - enthalpy;
    COLDEST + rising_root(excess, 0.0, warmest - COLDEST)
}

/// The same `air` with this `enthalpy` and `humidity_ratio`, or else saturated if that would be mist.
pub fn settled_air(air: State, enthalpy: f64, humidity_ratio: f64) -> State {
    let at = |temperature| State { temperature, humidity_ratio, ..air };
    let excess = |above: f64| enthalpy_per_dry_air(at(COLDEST + above)) - enthalpy;
    let temperature = COLDEST + rising_root(excess, 0.0, air.temperature + 1.0 - COLDEST);
    if humidity_ratio <= saturated_ratio(temperature, air.pressure) {
        return at(temperature);
    }
    let temperature = saturated_at(enthalpy, air);
    State { temperature, humidity_ratio: saturated_ratio(temperature, air.pressure), ..air }
}

/// `air` after this `fall` in enthalpy, on its way to the one saturated state that so many transfer `units` imply.
pub fn leaving_air(air: State, fall: f64, units: f64) -> State {
    let (entering, reach) = (enthalpy_per_dry_air(air), -(-units).exp_m1());
    let surface = saturated_at(entering - fall / reach, air);
    let temperature = air.temperature - reach * (air.temperature - surface);
    let [dry, moist] = [0.0, air.humidity_ratio]
        .map(|humidity_ratio| enthalpy_per_dry_air(State { temperature, humidity_ratio, ..air }));
    let kept = ((entering - fall - dry) / (moist - dry)).clamp(0.0, 1.0);
    settled_air(air, entering - fall, kept * air.humidity_ratio)
}
