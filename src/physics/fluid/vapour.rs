//! How far the water vapour in very humid or compressed air is from an ideal gas.
//!
//! At 1 kg/kg this is worth 1 % in density and 3 % in heat capacity. Below 25 g/kg it is worth
//! under 0.1 %, and is left out, so that ordinary air costs no more to compute. Under pressure, it moves what a
//! hygrometer means.

use crate::base::units::ICE_POINT;

/// J/(mol K).
const GAS_CONSTANT: f64 = 8.314_462_618;
/// Of dry air and of water, kg/mol.
const MOLAR_MASSES: [f64; 2] = [0.028_965_46, 0.018_015_27];
/// The mole fractions of vapour between which the correction comes in.
const ONSET: [f64; 2] = [0.04, 0.08];
/// Harvey and Lemmon (2004): water's second virial coefficient is Σ a (T/100 K)^b, in L/mol.
const VIRIAL: [[f64; 2]; 4] =
    [[0.34404, -0.5], [-0.75826, -0.8], [-24.219, -3.35], [-3978.2, -8.3]];

/// Likewise for dry air (Hyland and Wexler 1983), and between air and water (Harvey and Huang 2007).
const OF_AIR: [[f64; 2]; 4] =
    [[0.034_956_8, 0.0], [-0.066_877_2, -1.0], [-0.210_141, -2.0], [0.092_474_6, -3.0]];
const BETWEEN: [[f64; 2]; 3] = [[0.066_568_7, -0.237], [-0.238_834, -1.048], [-0.176_755, -3.183]];

/// B, T dB/dT and T² d²B/dT², in m³/mol.
fn virial(terms: &[[f64; 2]], kelvin: f64) -> [f64; 3] {
    terms.iter().fold([0.0; 3], |sum, [a, b]| {
        let term = 1e-3 * a * (kelvin / 100.0).powf(*b);
        [sum[0] + term, sum[1] + b * term, sum[2] + b * (b - 1.0) * term]
    })
}

/// How much more vapour saturates compressed air than the `pure` pressure that would saturate a vacuum.
///
/// It is Hyland and Wexler's equation, as far as the second virial coefficients.
pub fn enhancement(temperature: f64, pressure: f64, pure: f64) -> f64 {
    /// Of water, m³/mol.
    const VOLUME: f64 = 18.07e-6;
    let kelvin = temperature.max(-60.0) + ICE_POINT;
    let [air, between, water] =
        [&OF_AIR[..], &BETWEEN, &VIRIAL].map(|terms| virial(terms, kelvin)[0]);
    let dry = (pressure - pure).max(0.0);
    let of_air = dry * dry / pressure;
    ((VOLUME * dry + of_air * (air - 2.0 * between) - (dry - of_air) * water)
        / (GAS_CONSTANT * kelvin))
        .exp()
}

/// The enthalpy that mixing adds to real dry air's and ideal vapour's, per kilogram of dry air.
pub fn enthalpy_of_mixing(temperature: f64, pressure: f64, x: f64) -> f64 {
    let [air, between, water] = [&OF_AIR[..], &BETWEEN, &VIRIAL].map(|terms| {
        let [b, slope, _] = virial(terms, temperature.max(-60.0) + ICE_POINT);
        b - slope
    });
    pressure * x * (2.0 * between - air + x / (1.0 - x) * water) / MOLAR_MASSES[0]
}

/// What to add to the ideal mixture's, per kilogram of the mixture.
#[derive(Clone, Copy, Debug, Default)]
pub struct Imperfection {
    /// To the compressibility factor.
    pub compressibility: f64,
    pub enthalpy: f64,
    pub heat_capacity: f64,
}

/// `x` is the vapour's mole fraction.
#[inline]
pub fn imperfection(temperature: f64, pressure: f64, x: f64) -> Imperfection {
    if x <= ONSET[0] {
        return Imperfection::default();
    }
    let onset = ((x - ONSET[0]) / (ONSET[1] - ONSET[0])).min(1.0);
    let weight = onset * onset * (3.0 - 2.0 * onset) * x * x * pressure;
    // Only a broken sensor gives such humidity below freezing.
    let kelvin = temperature.max(0.0) + ICE_POINT;
    let [b, slope, curvature] = virial(&VIRIAL, kelvin);
    let molar_mass = (1.0 - x) * MOLAR_MASSES[0] + x * MOLAR_MASSES[1];
    Imperfection {
        compressibility: (weight * b / (GAS_CONSTANT * kelvin)).max(-0.5),
        enthalpy: weight * (b - slope) / molar_mass,
        heat_capacity: -weight * curvature / (kelvin * molar_mass),
    }
}
