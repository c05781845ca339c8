//! Text with a unit → SI, with temperatures in °C.

mod dimension;
mod measure;
mod parse;
mod table;

use std::fmt;
use std::sync::Arc;

pub use dimension::Dimension;
pub use measure::{Limit, Measure, duration};

use super::error::{Error, Result};
use super::text::{join_or, nearest, quoted};

/// One standard atmosphere, Pa.
pub const ATMOSPHERE: f64 = 101_325.0;
/// 0 °C in kelvin.
pub const ICE_POINT: f64 = 273.15;

#[derive(Clone, Debug)]
pub struct Unit {
    /// As it was typed.
    symbol: Arc<str>,
    factor: f64,
    /// What a temperature scale reads at 0 °C.
    zero: f64,
    pub dimension: Dimension,
    /// Whether it is a pressure above the atmosphere's.
    pub gauge: bool,
}

impl Unit {
    /// The unit of a plain number.
    pub fn none() -> Self {
        Self { symbol: "".into(), factor: 1.0, zero: 0.0, dimension: Dimension::NONE, gauge: false }
    }

    pub fn celsius() -> Self {
        Self { symbol: "°C".into(), dimension: Dimension::TEMPERATURE, ..Self::none() }
    }

    pub fn parse(text: &str) -> Result<Self> {
        parse::unit(text).ok_or_else(|| {
            Error::input(format!("unknown unit {}", quoted(text.trim()))).help(advice(text))
        })
    }

    /// As [`parse`](Self::parse), for a caller that has no use for advice, which is slow to find.
    pub fn known(text: &str) -> Option<Self> {
        parse::unit(text)
    }

    pub fn symbol(&self) -> &str {
        &self.symbol
    }

    pub fn to_si(&self, value: f64) -> f64 {
        (value - self.zero) * self.factor
    }

    /// An SI value, in this unit.
    pub fn express(&self, si: f64) -> f64 {
        si / self.factor + self.zero
    }

    /// The size of one unit, which converts a difference.
    pub fn factor(&self) -> f64 {
        self.factor
    }

    /// Whether a number means the same in both units.
    pub fn same_as(&self, other: &Self) -> bool {
        self.dimension == other.dimension
            && self.zero == other.zero
            && (self.factor / other.factor - 1.0).abs() < 1e-6
    }
}

impl fmt::Display for Unit {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.pad(&self.symbol)
    }
}

fn advice(typed: &str) -> String {
    let typed = typed.trim();
    let spellings = table::UNITS.iter().flat_map(|unit| unit.spellings.split(' '));
    match nearest(typed, spellings).as_slice() {
        close @ [_, ..] if !typed.contains('/') => {
            format!("did you mean {}?", join_or(close.iter().map(quoted)))
        }
        _ => "write units such as degC, L/min, kg/s, mmH2O, psig, mm or W/(m K)".into(),
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    /// The factors are those of NIST Special Publication 811.
    #[test]
    fn units_are_read_as_people_type_them() {
        let cases: [(&[&str], f64, Dimension); 21] = [
            (
                &["L/h", "L/hr", "l/H", "lph", "litres per hour", "L h-1"],
                2.777_778e-7,
                Dimension::VOLUME_FLOW,
            ),
            (&["l/min", "LPM", "dm³/min"], 1.666_667e-5, Dimension::VOLUME_FLOW),
            (&["gpm", "GPM", "gal/min", "US gpm"], 6.309_020e-5, Dimension::VOLUME_FLOW),
            (&["cfm", "ft3/min", "ft^3/min"], 4.719_474e-4, Dimension::VOLUME_FLOW),
            (&["lb/h", "lbm/hr"], 1.259_979e-4, Dimension::MASS_FLOW),
            (&["mmH2O", "mmca", "mm H₂O", "mmWC"], 9.806_65, Dimension::PRESSURE),
            (&["inH2O", "in w.c.", "in. H2O"], 249.0889, Dimension::PRESSURE),
            (&["inHg", "in Hg"], 3386.389, Dimension::PRESSURE),
            (&["psi", "PSIG", "psia", "psid", "lbf/in2"], 6894.757, Dimension::PRESSURE),
            (&["kgf/cm2"], 98_066.5, Dimension::PRESSURE),
            (&["/in", "1/in", "fpi", "fins/in", "in-1"], 39.370_08, Dimension::PER_LENGTH),
            (
                &["W/(m K)", "W/m K", "W/mK", "W/m/K", "W/m·°C", "W m⁻¹ K⁻¹", "W/m-K"],
                1.0,
                Dimension::CONDUCTIVITY,
            ),
            (
                &["Btu/(h ft degF)", "BTU/hr-ft-F", "Btu/(h ft °F)"],
                1.730_735,
                Dimension::CONDUCTIVITY,
            ),
            (&["Btu/(h ft2 degF)"], 5.678_263, Dimension::COEFFICIENT),
            (&["Btu/(lb degF)", "kcal/kg°C"], 4186.8, Dimension::HEAT_CAPACITY),
            (&["m2 K/W", "m²K/W", "(m^2*K)/W"], 1.0, Dimension::FOULING),
            (&["h ft2 degF/Btu"], 0.176_110_2, Dimension::FOULING),
            (&["cP", "mPa s", "mPa.s", "mPas"], 1e-3, Dimension::VISCOSITY),
            (&["lb/(ft h)"], 4.133_789e-4, Dimension::VISCOSITY),
            (&["lb/ft3"], 16.018_46, Dimension::DENSITY),
            (&["cm2/m"], 1e-4, Dimension::LENGTH),
        ];
        for (spellings, factor, dimension) in cases {
            for spelling in spellings {
                let unit = Unit::parse(spelling).unwrap();
                assert_eq!(unit.dimension, dimension, "{spelling}");
                assert!((unit.to_si(1.0) / factor - 1.0).abs() < 1e-6, "{spelling}");
            }
        }
    }

    #[test]
    fn temperature_scales_meet_at_the_boiling_point() {
        for (spelling, boiling) in [
            ("degC", 100.0),
            ("° C", 100.0),
            ("ºC", 100.0),
            ("deg F", 212.0),
            ("K", 373.15),
            ("degR", 671.67),
        ] {
            let unit = Unit::parse(spelling).unwrap();
            assert!((unit.to_si(boiling) - 100.0).abs() < 1e-9, "{spelling}");
            assert!((unit.express(100.0) - boiling).abs() < 1e-9, "{spelling}");
        }
    }

    #[test]
    fn only_a_gauge_unit_is_gauge() {
        for (spelling, gauge) in [
            ("psig", true),
            ("bar (g)", true),
            ("kPag", true),
            ("psia", false),
            ("mmHg", false),
            ("inWG", false),
        ] {
            assert_eq!(Unit::parse(spelling).unwrap().gauge, gauge, "{spelling}");
        }
    }

    #[test]
    fn a_doubtful_unit_is_refused() {
        for spelling in
            ["mpa", "Nm3", "scf/kg", "Nm3/h x", "L/", "L//s", "(m", "m)", "m9", "furlong", "10 m"]
        {
            assert!(Unit::parse(spelling).is_err(), "{spelling}");
        }
    }
}
