//! An oil, from the three figures that every data sheet gives.
//!
//! The viscosity follows Walther's equation (ASTM D341), the density the petroleum tables' rule for
//! lubricating oils, and the rest Cragoe (1929). None of those originals was at hand.

use std::fmt;
use std::ops::RangeInclusive;

use super::Properties;
use crate::base::text::plain;
use crate::base::units::ICE_POINT;

/// In m²/s.
pub const CENTISTOKES: f64 = 1e-6;
/// Beyond these temperatures the equations are no longer followed, so that all stays finite.
const HELD: [f64; 2] = [-40.0, 350.0];

/// Where an oil's heat capacity or conductivity comes from.
#[derive(Clone, Copy, Debug, PartialEq)]
pub enum OilProperty {
    /// The same at every temperature.
    Given(f64),
    /// Cragoe's estimate, times this factor. It is 1, but for finding the effect of his error.
    Estimated(f64),
}

#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Oil {
    pub viscosity: WaltherLine,
    pub density_15: f64,
    pub heat_capacity: OilProperty,
    pub conductivity: OilProperty,
}

/// log log(ν + 0.7), with ν in cSt, as a straight line in log T.
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct WaltherLine {
    at_40: f64,
    /// How fast it falls: 3 to 4.5 for a mineral oil.
    pub steepness: f64,
}

impl WaltherLine {
    /// The line holds down to this kinematic viscosity.
    pub const THINNEST: f64 = CENTISTOKES;

    /// Through these kinematic viscosities at 40 and 100 °C.
    pub fn through(at_40: f64, at_100: f64) -> Self {
        let [at_40, at_100] = [at_40, at_100].map(Self::ordinate);
        Self { at_40, steepness: (at_40 - at_100) / Self::abscissa(100.0) }
    }

    fn ordinate(viscosity: f64) -> f64 {
        (viscosity / CENTISTOKES + 0.7).log10().log10()
    }

    fn abscissa(temperature: f64) -> f64 {
        ((temperature + ICE_POINT) / (40.0 + ICE_POINT)).log10()
    }

    fn at(self, temperature: f64) -> f64 {
        let ordinate = self.at_40 - self.steepness * Self::abscissa(temperature);
        (10f64.powf(10f64.powf(ordinate)) - 0.7) * CENTISTOKES
    }

    fn temperature_at(self, viscosity: f64) -> f64 {
        let abscissa = (self.at_40 - Self::ordinate(viscosity)) / self.steepness;
        (40.0 + ICE_POINT) * 10f64.powf(abscissa) - ICE_POINT
    }
}

impl Oil {
    /// The errors of Cragoe's estimates for a mineral oil, as shares.
    pub const HEAT_CAPACITY_ERROR: f64 = 0.05;
    pub const CONDUCTIVITY_ERROR: f64 = 0.10;

    pub(super) fn properties(&self, temperature: f64) -> Properties {
        let t = temperature.clamp(HELD[0], HELD[1]);
        let y = 0.6278 * (t - 15.0) / self.density_15;
        let density = self.density_15 * (-y * (1.0 + 0.8 * y)).exp();
        Properties {
            density,
            viscosity: self.viscosity.at(t) * density,
            conductivity: match self.conductivity {
                OilProperty::Given(conductivity) => conductivity,
                OilProperty::Estimated(factor) => {
                    factor * 0.1173 * (1.0 - 0.00054 * t) / self.gravity()
                }
            },
            heat_capacity: self.heat_capacity_at(t),
        }
    }

    /// The heat capacity is linear, so its mean from 0 °C is its value half way.
    pub(super) fn enthalpy(&self, temperature: f64) -> f64 {
        let t = temperature.clamp(HELD[0], HELD[1]);
        t * self.heat_capacity_at(t / 2.0) + (temperature - t) * self.heat_capacity_at(t)
    }

    /// A data sheet does not say where wax forms, so this starts at 0 °C.
    pub(super) fn range(&self) -> RangeInclusive<f64> {
        0.0..=self.viscosity.temperature_at(WaltherLine::THINNEST).round().min(200.0)
    }

    pub(super) fn source(&self) -> &'static str {
        match (self.heat_capacity, self.conductivity) {
            (OilProperty::Given(_), OilProperty::Given(_)) => {
                "its data sheet and Walther's equation"
            }
            _ => "its data sheet, Walther's equation and Cragoe (1929)",
        }
    }

    fn heat_capacity_at(&self, t: f64) -> f64 {
        match self.heat_capacity {
            OilProperty::Given(heat_capacity) => heat_capacity,
            OilProperty::Estimated(factor) => factor * (1684.8 + 3.391 * t) / self.gravity().sqrt(),
        }
    }

    fn gravity(&self) -> f64 {
        self.density_15 / 1000.0
    }
}

impl fmt::Display for Oil {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(f, "an oil of {} cSt at 40 °C", plain(self.viscosity.at(40.0) / CENTISTOKES, 4))
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::physics::fluid::tests::assert_within;

    fn oil(at_40: f64, at_100: f64) -> Oil {
        Oil {
            viscosity: WaltherLine::through(at_40 * CENTISTOKES, at_100 * CENTISTOKES),
            density_15: 875.0,
            heat_capacity: OilProperty::Estimated(1.0),
            conductivity: OilProperty::Estimated(1.0),
        }
    }

    #[test]
    fn it_passes_through_its_data_sheet() {
        for (t, stated) in [(40.0, 46e-6), (100.0, 6.8e-6)] {
            let found = oil(46.0, 6.8).properties(t);
            assert_within(found.viscosity / found.density, stated, 1e-12, "viscosity");
        }
        assert_eq!(oil(46.0, 6.8).properties(15.0).density, 875.0);
    }

    /// His own forms are in Btu, pounds, inches and °F.
    #[test]
    fn the_estimates_are_cragoes() {
        let (found, fahrenheit) = (oil(46.0, 6.8).properties(80.0), 176.0);
        let heat_capacity = (0.388 + 0.00045 * fahrenheit) / 0.875f64.sqrt() * 4186.8;
        let conductivity = 0.813 / 0.875 * (1.0 - 0.0003 * (fahrenheit - 32.0)) * 0.144_228;
        assert_within(found.heat_capacity, heat_capacity, 1e-4, "heat capacity");
        assert_within(found.conductivity, conductivity, 5e-4, "conductivity");
    }

    #[test]
    fn enthalpy_is_the_integral_of_the_heat_capacity_and_all_is_finite() {
        let given = Oil { heat_capacity: OilProperty::Given(2000.0), ..oil(1e5, 300.0) };
        for oil in [oil(46.0, 6.8), oil(2.0, 1.0), given] {
            for t in [-270.0, -20.0, 65.0, 300.0, 5e3] {
                let found = oil.properties(t);
                let slope = oil.enthalpy(t + 0.5) - oil.enthalpy(t - 0.5);
                assert_within(slope, found.heat_capacity, 1e-9, "heat capacity");
                assert!(found.prandtl().is_normal() && found.prandtl() > 0.0, "{found:?}");
            }
        }
    }

    #[test]
    fn a_thin_oils_range_ends_where_walthers_line_does() {
        assert_eq!(oil(46.0, 6.8).range(), 0.0..=200.0);
        assert_eq!(oil(2.0, 1.0).range(), 0.0..=100.0);
    }
}
