//! Moist air: its humidity ratio, and its properties per kilogram of the mixture.

use super::coefficients::{DRY_AIR, VAPOUR, WATER};
use super::vapour::{self, Imperfection, imperfection};
use super::{Properties, State, steam};
use crate::base::units::ICE_POINT;
use crate::physics::solve::rising_root;

/// The gas constant of dry air, J/(kg K).
const R_AIR: f64 = 287.047;
/// The molar mass of water over that of dry air.
const MASS_RATIO: f64 = 0.621_945;
/// The highest pressure that the dry-air correlation was fitted to, MPa.
const MAX_MEGAPASCALS: f64 = 2.0;
/// Water's triple point, in °C and Pa. Below it, vapour saturates over ice.
const TRIPLE_POINT: (f64, f64) = (0.01, 611.657);
/// Of water at 0 °C, J/kg.
const LATENT_HEAT: f64 = 2500.9e3;
/// A humidity ratio from another source's tables may be this far above saturation.
const OVERSATURATED: f64 = 1.02;
/// Beyond this humidity ratio it is steam with some air in it.
const WETTEST: f64 = 3.0;
/// Lets a saturated state through although unit conversions have rounded it.
const ROUNDING: f64 = 1e-9;

/// A measurement of the air's humidity.
#[derive(Clone, Copy, Debug, PartialEq)]
pub enum Humidity {
    /// °C; below freezing, an ice bulb.
    WetBulb(f64),
    /// A fraction of saturation, from 0 to 1.
    Relative(f64),
    /// °C; below freezing, the frost point.
    DewPoint(f64),
    /// Kilograms of vapour per kilogram of dry air.
    Ratio(f64),
}

/// Readings that no real air could give.
#[derive(Clone, Copy, Debug, PartialEq, thiserror::Error)]
pub enum ImpossibleHumidity {
    #[error("The wet bulb, {wet_bulb:.2} °C, is above the dry bulb, {dry_bulb:.2} °C.")]
    WetBulbTooHigh { wet_bulb: f64, dry_bulb: f64 },
    #[error(
        "The wet bulb, {wet_bulb:.2} °C, is lower than perfectly dry air at {dry_bulb:.2} °C would give."
    )]
    WetBulbTooLow { wet_bulb: f64, dry_bulb: f64 },
    #[error("The dew point, {dew_point:.2} °C, is above the dry bulb, {dry_bulb:.2} °C.")]
    DewPointTooHigh { dew_point: f64, dry_bulb: f64 },
    #[error("The relative humidity, {:.1} %, is not between 0 and 100 %.", .0 * 100.0)]
    Relative(f64),
    #[error(
        "Air at {dry_bulb:.2} °C cannot hold {ratio:.4} kg of vapour per kg: if the reading is in g/kg, give it that unit."
    )]
    Ratio { ratio: f64, dry_bulb: f64 },
    #[error(
        "At {temperature:.2} °C this humidity needs more vapour pressure than the air's whole {:.2} kPa.",
        .pressure / 1e3
    )]
    Boiling { temperature: f64, pressure: f64 },
}

/// Kilograms of water vapour per kilogram of dry air; NaN if a reading is missing.
pub fn humidity_ratio(
    humidity: Humidity,
    dry_bulb: f64,
    pressure: f64,
) -> Result<f64, ImpossibleHumidity> {
    let (Humidity::WetBulb(reading)
    | Humidity::Relative(reading)
    | Humidity::DewPoint(reading)
    | Humidity::Ratio(reading)) = humidity;
    match humidity {
        _ if (reading + dry_bulb + pressure).is_nan() => Ok(f64::NAN),
        Humidity::Relative(share) if (0.0..=1.0 + ROUNDING).contains(&share) => {
            ratio_at(share, dry_bulb, pressure)
        }
        Humidity::Ratio(ratio)
            if (0.0..=OVERSATURATED * saturated_ratio(dry_bulb, pressure)).contains(&ratio)
                && ratio <= WETTEST =>
        {
            Ok(ratio)
        }
        Humidity::Ratio(ratio) => Err(ImpossibleHumidity::Ratio { ratio, dry_bulb }),
        Humidity::Relative(share) => Err(ImpossibleHumidity::Relative(share)),
        Humidity::DewPoint(dew_point) if dew_point <= dry_bulb + ROUNDING => {
            ratio_at(1.0, dew_point, pressure)
        }
        Humidity::DewPoint(dew_point) => {
            Err(ImpossibleHumidity::DewPointTooHigh { dew_point, dry_bulb })
        }
        Humidity::WetBulb(wet_bulb) if wet_bulb <= dry_bulb + ROUNDING => {
            ratio_from_wet_bulb(wet_bulb, dry_bulb, pressure)
        }
        Humidity::WetBulb(wet_bulb) => {
            Err(ImpossibleHumidity::WetBulbTooHigh { wet_bulb, dry_bulb })
        }
    }
}

/// The temperature, °C, at which this air begins to deposit dew or frost. Dry air has none.
pub fn dew_point(humidity_ratio: f64, pressure: f64) -> Option<f64> {
    let vapour = pressure * mole_fraction(humidity_ratio);
    let saturates_at =
        |pure: f64| steam::saturation_temperature(pure).or_else(|| frost_point(pure));
    // The enhancement factor barely depends on temperature, so one correction is enough.
    let estimate = saturates_at(vapour / enhancement(0.0, pressure, vapour))?;
    saturates_at(vapour / enhancement(estimate, pressure, vapour))
}

/// The humidity ratio of saturated air; endless where water boils.
pub fn saturated_ratio(temperature: f64, pressure: f64) -> f64 {
    match (temperature + pressure).is_nan() {
        true => f64::NAN,
        false => ratio_at(1.0, temperature, pressure).unwrap_or(f64::INFINITY),
    }
}

/// The vapour's pressure, over that which would saturate the air.
pub fn relative_humidity(temperature: f64, pressure: f64, humidity_ratio: f64) -> f64 {
    pressure * mole_fraction(humidity_ratio)
        / saturating_pressure(temperature, pressure).unwrap_or(f64::NAN)
}

/// The wet bulb, °C; the dry bulb itself for air that is saturated or beyond.
pub fn wet_bulb(state: State) -> f64 {
    /// Below that of dry air at any temperature that a rig has.
    const LOWEST: f64 = -80.0;
    let State { temperature, pressure, humidity_ratio } = state;
    let excess = |above: f64| match ratio_from_wet_bulb(LOWEST + above, temperature, pressure) {
        Ok(ratio) => ratio - humidity_ratio,
        Err(ImpossibleHumidity::WetBulbTooLow { .. }) => -humidity_ratio - 1e-3,
        Err(_) => 10.0,
    };
    LOWEST + rising_root(excess, 0.0, temperature - LOWEST)
}

/// J per kilogram of dry air, from dry air and liquid water at 0 °C.
pub fn enthalpy_per_dry_air(state: State) -> f64 {
    let datum = DRY_AIR.enthalpy(0.0, megapascals(state))
        + state.humidity_ratio * (VAPOUR.enthalpy(0.0, 0.0) - LATENT_HEAT);
    (1.0 + state.humidity_ratio) * enthalpy(state) - datum
}

/// J/kg of the water that air leaves behind, from the liquid at 0 °C; below that it is frost.
pub fn enthalpy_of_condensate(temperature: f64) -> f64 {
    const FUSION: f64 = 333.4e3;
    const HEAT_CAPACITY_OF_ICE: f64 = 2100.0;
    match temperature < 0.0 {
        true => HEAT_CAPACITY_OF_ICE * temperature - FUSION,
        false => WATER.enthalpy(temperature, 0.1) - WATER.enthalpy(0.0, 0.1),
    }
}

/// cp/cv of the mixture as an ideal gas, for a nozzle's expansion factor.
pub fn isentropic_exponent(state: State) -> f64 {
    let (t, ratio) = (state.temperature, state.humidity_ratio);
    let air = DRY_AIR.heat_capacity(t, 0.0);
    let cp = by_mass(air, VAPOUR.heat_capacity(t, 0.0), ratio);
    cp / (cp - gas_constant(ratio))
}

pub(super) fn properties(state: State) -> Properties {
    let air = DRY_AIR.properties(state.temperature, megapascals(state));
    let real = real_vapour(state);
    let density = air.density * ideal_density(state) / (1.0 + real.compressibility);
    if state.humidity_ratio == 0.0 {
        return Properties { density, ..air };
    }
    let vapour = VAPOUR.properties(state.temperature, 0.0);
    let (of_air, of_vapour) = wilke_weights(air.viscosity / vapour.viscosity, state.humidity_ratio);
    Properties {
        density,
        viscosity: of_air * air.viscosity + of_vapour * vapour.viscosity,
        conductivity: of_air * air.conductivity + of_vapour * vapour.conductivity,
        heat_capacity: by_mass(air.heat_capacity, vapour.heat_capacity, state.humidity_ratio)
            + real.heat_capacity,
    }
}

pub(super) fn density(state: State) -> f64 {
    DRY_AIR.density(state.temperature, megapascals(state)) * ideal_density(state)
        / (1.0 + real_vapour(state).compressibility)
}

pub(super) fn enthalpy(state: State) -> f64 {
    let air = DRY_AIR.enthalpy(state.temperature, megapascals(state));
    let vapour = VAPOUR.enthalpy(state.temperature, 0.0);
    by_mass(air, vapour, state.humidity_ratio) + real_vapour(state).enthalpy
}

fn real_vapour(state: State) -> Imperfection {
    imperfection(state.temperature, 1e6 * megapascals(state), mole_fraction(state.humidity_ratio))
}

fn megapascals(state: State) -> f64 {
    (state.pressure / 1e6).clamp(0.0, MAX_MEGAPASCALS)
}

fn ideal_density(state: State) -> f64 {
    // A broken sensor may read below absolute zero; the density must stay positive.
    let kelvin = (state.temperature + ICE_POINT).max(1.0);
    state.pressure / (gas_constant(state.humidity_ratio) * kelvin)
}

fn gas_constant(humidity_ratio: f64) -> f64 {
    by_mass(R_AIR, R_AIR / MASS_RATIO, humidity_ratio)
}

fn by_mass(air: f64, vapour: f64, humidity_ratio: f64) -> f64 {
    (air + humidity_ratio * vapour) / (1.0 + humidity_ratio)
}

fn mole_fraction(humidity_ratio: f64) -> f64 {
    humidity_ratio / (MASS_RATIO + humidity_ratio)
}

/// Wilke (1950): the weights of dry air and of vapour in the mixture's μ and k, given μ_air/μ_vapour.
fn wilke_weights(viscosity_ratio: f64, humidity_ratio: f64) -> (f64, f64) {
    let x = mole_fraction(humidity_ratio);
    let phi_air = (1.0 + (viscosity_ratio * MASS_RATIO.sqrt()).sqrt()).powi(2)
        / (8.0 * (1.0 + 1.0 / MASS_RATIO)).sqrt();
    let phi_vapour = phi_air / (viscosity_ratio * MASS_RATIO);
    ((1.0 - x) / (1.0 - x + x * phi_air), x / (x + (1.0 - x) * phi_vapour))
}

/// The vapour pressure that saturates air.
fn saturating_pressure(temperature: f64, pressure: f64) -> Option<f64> {
    let pure = match temperature < TRIPLE_POINT.0 {
        true => sublimation_pressure(temperature),
        false => steam::saturation_pressure(temperature)?,
    };
    Some(pure * enhancement(temperature, pressure, pure))
}

/// The humidity ratio of air that holds `share` of the vapour that would saturate it.
fn ratio_at(share: f64, temperature: f64, pressure: f64) -> Result<f64, ImpossibleHumidity> {
    saturating_pressure(temperature, pressure)
        .map(|saturating| share * saturating)
        .filter(|&vapour| vapour < pressure)
        .map(|vapour| MASS_RATIO * vapour / (pressure - vapour))
        .ok_or(ImpossibleHumidity::Boiling { temperature, pressure })
}

/// Adiabatic saturation: the heat that the air gives up in cooling to the wet bulb evaporates
/// the water that saturates it there.
fn ratio_from_wet_bulb(
    wet_bulb: f64,
    dry_bulb: f64,
    pressure: f64,
) -> Result<f64, ImpossibleHumidity> {
    let saturated = ratio_at(1.0, wet_bulb, pressure)?;
    let latent =
        if wet_bulb < 0.0 { 2834.4e3 - 240.0 * wet_bulb } else { LATENT_HEAT - 2326.0 * wet_bulb };
    let (mean, depression) = ((dry_bulb + wet_bulb) / 2.0, dry_bulb - wet_bulb);
    let air = DRY_AIR.heat_capacity(mean, (pressure / 1e6).min(MAX_MEGAPASCALS)) * depression;
    let vapour = VAPOUR.heat_capacity(mean, 0.0) * depression;
    let mut ratio = (saturated * latent - air) / (latent + vapour);
    if compression(pressure) > 0.0 {
        let mixing = |t, ratio| vapour::enthalpy_of_mixing(t, pressure, mole_fraction(ratio));
        // The water that evaporates has the work of its own compression in it, 1 J/kg for each kPa.
        let real = mixing(wet_bulb, saturated)
            - mixing(dry_bulb, ratio)
            - 1e-3 * pressure * (saturated - ratio);
        ratio += compression(pressure) * real / (latent + vapour);
    }
    if ratio >= 0.0 {
        Ok(ratio)
    } else {
        Err(ImpossibleHumidity::WetBulbTooLow { wet_bulb, dry_bulb })
    }
}

/// How far the equations of compressed air take over from those of the atmosphere, from 0 to 1.
fn compression(pressure: f64) -> f64 {
    ((pressure - 110e3) / 20e3).clamp(0.0, 1.0)
}

/// How much more vapour saturates air than the `pure` pressure that would saturate a vacuum; Buck (1981, 1996).
fn enhancement(temperature: f64, pressure: f64, pure: f64) -> f64 {
    // The factor returns to 1 at the boiling point, where Buck's parabola would go on rising.
    let t = temperature.clamp(-60.0, 60.0);
    let usual = 1.0 + 1e-4 * (7.2 + pressure / 100.0 * (0.0320 + 5.9e-6 * t * t));
    match compression(pressure) {
        0.0 => usual,
        share => usual + share * (vapour::enhancement(temperature, pressure, pure) - usual),
    }
}

/// The enthalpy of sublimation over the vapour's gas constant, K. It is so nearly constant that
/// Clausius and Clapeyron's equation is within 0.3 % of the IAPWS curve down to −60 °C.
const SUBLIMATION: f64 = 6147.0;

fn sublimation_pressure(temperature: f64) -> f64 {
    let (t, p) = TRIPLE_POINT;
    let kelvin = (temperature + ICE_POINT).max(1.0);
    p * (SUBLIMATION * (1.0 / (t + ICE_POINT) - 1.0 / kelvin)).exp()
}

/// The inverse of [`sublimation_pressure`].
fn frost_point(vapour_pressure: f64) -> Option<f64> {
    let (t, p) = TRIPLE_POINT;
    (vapour_pressure > 0.0 && vapour_pressure <= p).then(|| {
        1.0 / (1.0 / (t + ICE_POINT) - (vapour_pressure / p).ln() / SUBLIMATION) - ICE_POINT
    })
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::base::units::ATMOSPHERE;
    use crate::physics::fluid::tests::{assert_within, reference};

    #[test]
    fn every_measure_of_humidity_agrees_with_coolprop() {
        let tables = [
            include_str!("../../../tests/fixtures/reference/humidity.csv"),
            include_str!("../../../tests/fixtures/reference/compressed-air.csv"),
        ];
        for (_, [t, pressure, relative, wet_bulb, dew, expected]) in
            tables.into_iter().flat_map(reference)
        {
            for humidity in
                [Humidity::Relative(relative), Humidity::WetBulb(wet_bulb), Humidity::DewPoint(dew)]
            {
                let ratio = humidity_ratio(humidity, t, pressure).unwrap();
                // An ice bulb in very cold air gives a small difference of two large terms.
                let limit = f64::max(3e-3, 2e-6 / expected);
                assert_within(ratio, expected, limit, &format!("{humidity:?}"));
            }
            assert!((dew_point(expected, pressure).unwrap() - dew).abs() < 0.03);
        }
    }

    #[test]
    fn saturated_air_is_possible_however_it_is_measured() {
        let ratio = |humidity| humidity_ratio(humidity, 25.0, ATMOSPHERE).unwrap();
        // ASHRAE Fundamentals, chapter 1, table 2.
        for humidity in [Humidity::Relative(1.0), Humidity::WetBulb(25.0), Humidity::DewPoint(25.0)]
        {
            assert_within(ratio(humidity), 0.020_17, 1e-3, "saturated");
        }
        assert_eq!(ratio(Humidity::Relative(0.0)), 0.0);
        assert_eq!(dew_point(0.0, ATMOSPHERE), None);
    }

    #[test]
    fn impossible_air_is_refused_with_its_figures() {
        for (humidity, dry_bulb, words) in [
            (Humidity::WetBulb(26.0), 25.0, "26.00 °C, is above"),
            (Humidity::WetBulb(2.0), 40.0, "perfectly dry"),
            (Humidity::DewPoint(25.5), 25.0, "25.50 °C, is above"),
            (Humidity::Relative(1.02), 25.0, "102.0 %"),
            (Humidity::Relative(-0.1), 25.0, "-10.0 %"),
            (Humidity::Relative(0.9), 120.0, "101.3"),
        ] {
            let error = humidity_ratio(humidity, dry_bulb, ATMOSPHERE).unwrap_err();
            assert!(error.to_string().contains(words), "{error}");
        }
    }

    #[test]
    fn a_missing_reading_is_not_an_impossible_one() {
        for (wet_bulb, dry_bulb) in [(f64::NAN, 25.0), (20.0, f64::NAN)] {
            let ratio = humidity_ratio(Humidity::WetBulb(wet_bulb), dry_bulb, ATMOSPHERE);
            assert!(ratio.unwrap().is_nan());
        }
    }

    #[test]
    fn room_air_has_the_textbook_isentropic_exponent() {
        let state = State { temperature: 20.0, pressure: ATMOSPHERE, humidity_ratio: 0.0 };
        assert_within(isentropic_exponent(state), 1.400, 1e-3, "cp/cv");
    }
}
