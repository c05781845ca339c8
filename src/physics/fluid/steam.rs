//! Water and steam, by IAPWS-IF97.
//!
//! `seuif97` reports a state it cannot handle as a number such as −2101, so nothing outside
//! [`RANGE`] is ever passed to it.

use std::ops::RangeInclusive;

use seuif97::{OCP, OD, ODV, OH, OP, OST, OT, OTC, pt, px, tx};

use super::Properties;
use super::refrigerant::SaturatedProperties;

/// From the triple point to where the near-critical region begins, °C.
pub const RANGE: RangeInclusive<f64> = 0.01..=350.0;
/// The saturation pressures at the ends of [`RANGE`], Pa.
const PRESSURES: RangeInclusive<f64> = 611.657..=16.529_165e6;

/// Of the vapour, °C.
pub const HOTTEST: f64 = 800.0;

pub const CRITICAL_PRESSURE: f64 = 22.064e6;
/// g/mol.
pub const MOLAR_MASS: f64 = 18.015;
/// Within this of saturation, K, the library may pick the other phase.
const NEAR: f64 = 1e-3;

const LIQUID: f64 = 0.0;
const VAPOUR: f64 = 1.0;

/// The temperature, °C, at which water boils under an absolute `pressure`.
pub fn saturation_temperature(pressure: f64) -> Option<f64> {
    let covered = PRESSURES.contains(&pressure);
    covered.then(|| px(pressure / 1e6, LIQUID, OT))
}

/// The absolute pressure, Pa, under which water boils at `temperature`.
pub fn saturation_pressure(temperature: f64) -> Option<f64> {
    let covered = RANGE.contains(&temperature);
    covered.then(|| saturated(temperature, LIQUID, OP) * 1e6)
}

/// The enthalpy of vaporisation, J/kg.
pub fn latent_heat(temperature: f64) -> Option<f64> {
    let covered = RANGE.contains(&temperature);
    covered.then(|| vapour_enthalpy(temperature) - saturated(temperature, LIQUID, OH) * 1e3)
}

/// The enthalpy of the liquid, J/kg. Above the boiling point it is the saturated liquid's.
pub fn enthalpy_of_liquid(pressure: f64, temperature: f64) -> Option<f64> {
    let boiling = saturation_temperature(pressure)?;
    (temperature >= 0.0)
        .then(|| beside_saturation(pressure, boiling, LIQUID, temperature.min(boiling)))
}

/// The enthalpy of the vapour up to 800 °C, J/kg. Below the boiling point it is the saturated vapour's.
pub fn enthalpy_of_vapour(pressure: f64, temperature: f64) -> Option<f64> {
    let boiling = saturation_temperature(pressure)?;
    (temperature <= HOTTEST)
        .then(|| beside_saturation(pressure, boiling, VAPOUR, temperature.max(boiling)))
}

/// Very near saturation, the saturated state is extended.
fn beside_saturation(pressure: f64, boiling: f64, quality: f64, temperature: f64) -> f64 {
    let beyond = temperature - boiling;
    1e3 * match beyond.abs() < NEAR {
        true => saturated(boiling, quality, OH) + beyond * saturated(boiling, quality, OCP),
        false => pt(pressure / 1e6, temperature, OH),
    }
}

pub(super) fn vapour_properties(temperature: f64) -> Properties {
    properties_by(|property| saturated(temperature, VAPOUR, property))
}

fn properties_by(of: impl Fn(i32) -> f64) -> Properties {
    Properties {
        density: of(OD),
        viscosity: of(ODV),
        conductivity: of(OTC),
        heat_capacity: of(OCP) * 1e3,
    }
}

pub fn saturated_properties(temperature: f64) -> SaturatedProperties {
    SaturatedProperties {
        liquid: properties_by(|property| saturated(temperature, LIQUID, property)),
        vapour: vapour_properties(temperature),
        surface_tension: saturated(temperature, LIQUID, OST),
    }
}

/// Of the liquid, or else of the vapour; none out of range.
pub fn properties_in_one_phase(
    pressure: f64,
    temperature: f64,
    is_liquid: bool,
) -> Option<Properties> {
    let boiling = saturation_temperature(pressure)?;
    let (quality, beyond) =
        if is_liquid { (LIQUID, boiling - temperature) } else { (VAPOUR, temperature - boiling) };
    (*RANGE.start()..=HOTTEST).contains(&temperature).then(|| {
        properties_by(|property| match beyond < NEAR {
            true => saturated(boiling, quality, property),
            false => pt(pressure / 1e6, temperature, property),
        })
    })
}

pub(super) fn vapour_enthalpy(temperature: f64) -> f64 {
    saturated(temperature, VAPOUR, OH) * 1e3
}

/// A property at the nearest temperature in the range; NaN if the temperature is missing.
fn saturated(temperature: f64, quality: f64, property: i32) -> f64 {
    // Keeps the temperature inside the range even after its conversion to kelvin rounds.
    const MARGIN: f64 = 1e-9;
    let t = temperature.clamp(RANGE.start() + MARGIN, RANGE.end() - MARGIN);
    if t.is_nan() { t } else { tx(t, quality, property) }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::physics::fluid::tests::{assert_within, reference};

    #[test]
    fn saturation_agrees_with_iapws_95() {
        let table = include_str!("../../../tests/fixtures/reference/saturation.csv");
        for (_, [t, pressure, latent]) in reference(table) {
            assert_within(saturation_pressure(t).unwrap(), pressure, 2e-4, "p");
            assert_within(latent_heat(t).unwrap(), latent, 3e-4, "latent heat");
            if t < *RANGE.end() {
                assert!((saturation_temperature(pressure).unwrap() - t).abs() < 0.01);
            }
        }
    }

    /// CoolProp's.
    #[test]
    fn both_phases_have_their_transport_properties() {
        let both = saturated_properties(100.0);
        assert_within(both.surface_tension, 0.058921, 1e-3, "σ");
        assert_within(both.liquid.viscosity, 2.8158e-4, 1e-3, "μ");
        assert_within(both.liquid.conductivity, 0.67721, 5e-3, "k");
        let vapour = properties_in_one_phase(1e5, 200.0, false).unwrap();
        assert_within(vapour.density, 0.46031, 1e-3, "ρ");
        assert_within(vapour.viscosity, 1.6204e-5, 3e-3, "μ");
    }

    #[test]
    fn there_is_no_saturation_outside_the_range() {
        for t in [-5.0, 400.0, f64::NAN] {
            assert_eq!((saturation_pressure(t), latent_heat(t)), (None, None));
        }
        for pressure in [-1.0, 0.0, 100.0, 30e6, f64::NAN] {
            assert_eq!(saturation_temperature(pressure), None);
        }
        for (pressure, t) in [(PRESSURES.start(), 0.01), (PRESSURES.end(), 350.0)] {
            assert!((saturation_temperature(*pressure).unwrap() - t).abs() < 1e-3);
        }
    }
}
