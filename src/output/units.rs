//! The units in which people read results. Files for programs are always in SI.

use std::sync::OnceLock;

use crate::base::text::{significant, with_limit};
use crate::base::units::{Dimension, Unit};
use crate::results::{Quantity, typeset};

#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub enum UnitSystem {
    #[default]
    Si,
    Us,
}

/// Like the terminal's width, this is one fact about the reader that holds for the whole run.
static CHOSEN: OnceLock<UnitSystem> = OnceLock::new();

impl UnitSystem {
    /// The first choice stands.
    pub fn choose(self) {
        CHOSEN.get_or_init(|| self);
    }

    pub fn chosen() -> Self {
        CHOSEN.get().copied().unwrap_or_default()
    }
}

/// Each unit of a result, and its counterpart. K is always a difference of temperatures.
const US: [(&str, &str); 27] = [
    ("N/m", "lbf/ft"),
    ("degC", "degF"),
    ("K", "degF"),
    ("kg/s", "lb/h"),
    ("m3/s", "ft3/min"),
    ("W", "Btu/h"),
    ("W/K", "Btu/(h degF)"),
    ("K/W", "h degF/Btu"),
    ("W/m2", "Btu/(h ft2)"),
    ("W/m3", "Btu/(h ft3)"),
    ("W/(m K)", "Btu/(h ft degF)"),
    ("W/(m2 K)", "Btu/(h ft2 degF)"),
    ("W/(m3 K)", "Btu/(h ft3 degF)"),
    ("m2 K/W", "h ft2 degF/Btu"),
    ("J/kg", "Btu/lb"),
    ("J/(kg K)", "Btu/(lb degF)"),
    ("m", "ft"),
    ("m2", "ft2"),
    ("m3", "ft3"),
    ("m2/m3", "ft2/ft3"),
    ("m/s", "ft/s"),
    ("Pa", "psi"),
    ("Pa s", "lb/(ft h)"),
    ("kg/m3", "lb/ft3"),
    ("m3/kg", "ft3/lb"),
    ("kg/(m2 s)", "lb/(h ft2)"),
    ("kg/kg", "lb/lb"),
];

/// A unit to show a number in.
#[derive(Clone, Debug, PartialEq)]
pub struct ShownUnit {
    /// As it is set in print; empty for a plain number.
    pub symbol: String,
    /// How many SI units one of it is.
    factor: f64,
    /// What it reads at 0 °C, if it is a scale of temperature.
    zero: f64,
}

impl ShownUnit {
    /// For numbers that are to be shown as they are.
    pub fn unchanged(symbol: &str) -> Self {
        Self { symbol: typeset(symbol), factor: 1.0, zero: 0.0 }
    }

    /// For numbers in this unit of a result.
    pub fn of(si: &str) -> Self {
        Self::within(UnitSystem::chosen(), si)
    }

    fn within(system: UnitSystem, si: &str) -> Self {
        let counterpart = US.iter().find(|(known, _)| *known == si && system == UnitSystem::Us);
        match counterpart.map_or_else(|| Self::unchanged(si), |(_, us)| Self::named(us)) {
            scale if si == "K" && scale.zero != 0.0 => {
                Self { symbol: "Δ°F".into(), zero: 0.0, ..scale }
            }
            unit => unit,
        }
    }

    fn named(symbol: &str) -> Self {
        Unit::parse(symbol).map_or_else(|_| Self::unchanged(symbol), |unit| Self::exactly(&unit))
    }

    pub fn exactly(unit: &Unit) -> Self {
        let symbol = typeset(unit.symbol()).replace("ft2", "ft²").replace("ft3", "ft³");
        Self { symbol, factor: unit.factor(), zero: unit.express(0.0) }
    }

    pub fn of_result(quantity: Quantity) -> Self {
        match quantity.plain() {
            Quantity::Imbalance | Quantity::Oversurface => Self::named("%"),
            // Its unit is only a label, so nothing is known of what the number is in.
            Quantity::Own(own) if !own.is_si => Self::unchanged(quantity.unit()),
            _ => Self::of(quantity.unit()),
        }
    }

    /// As an engineer would write a value of this `size`: in mm or inches, kW and kPa.
    pub fn practical(si: &str, size: f64) -> Self {
        match (UnitSystem::chosen(), si) {
            (UnitSystem::Si, "m") if size < 1.0 => Self::named("mm"),
            (UnitSystem::Us, "m") if size < 0.3 => Self::named("in"),
            (UnitSystem::Si, "W") if size >= 1e3 => Self::named("kW"),
            (UnitSystem::Si, "W/K") if size >= 1e4 => Self::named("kW/K"),
            (UnitSystem::Si, "Pa") if size >= 1e3 => Self::named("kPa"),
            _ => Self::of(si),
        }
    }

    /// As [`practical`](Self::practical), for a result.
    pub fn practical_for(quantity: Quantity, size: f64) -> Self {
        match quantity.plain() {
            Quantity::Imbalance | Quantity::Oversurface => Self::of_result(quantity),
            Quantity::Own(own) if !own.is_si => Self::of_result(quantity),
            _ => Self::practical(quantity.unit(), size),
        }
    }

    /// For a channel's readings in SI: its `own` unit, unless US units are chosen and there is one.
    pub fn of_channel(own: &Unit) -> Self {
        let us = [
            (Dimension::TEMPERATURE, "degF"),
            (Dimension::MASS_FLOW, "lb/h"),
            (Dimension::VOLUME_FLOW, "gpm"),
            (Dimension::POWER, "Btu/h"),
            (Dimension::LENGTH, "in"),
            (Dimension::PRESSURE, if own.gauge { "psig" } else { "psi" }),
        ];
        let is_us = ["cfm", "gph", "inH2O", "inHg"]
            .iter()
            .any(|symbol| Unit::parse(symbol).is_ok_and(|unit| unit.same_as(own)));
        let speed = Unit::parse("ft/s").ok().map(|unit| (unit.dimension, "ft/s"));
        match us.into_iter().chain(speed).find(|(dimension, _)| *dimension == own.dimension) {
            Some((_, symbol)) if UnitSystem::chosen() == UnitSystem::Us && !is_us => {
                Self::named(symbol)
            }
            _ => Self::exactly(own),
        }
    }

    pub fn value(&self, si: f64) -> f64 {
        si / self.factor + self.zero
    }

    /// A difference, or an uncertainty.
    pub fn difference(&self, si: f64) -> f64 {
        si / self.factor
    }

    /// "184 ± 11", or the value alone if its `limit` is NaN.
    pub fn with_limit(&self, value: f64, limit: f64) -> String {
        with_limit(self.value(value), self.difference(limit))
    }

    /// "184 ± 11 W/K".
    pub fn measured(&self, value: f64, limit: f64) -> String {
        self.after(&self.with_limit(value, limit))
    }

    /// "184.2 W/K", to so many significant digits.
    pub fn rounded(&self, value: f64, digits: usize) -> String {
        self.after(&significant(self.value(value), digits))
    }

    /// The `number`, and then this unit if it is one.
    pub fn after(&self, number: &str) -> String {
        format!("{number} {}", self.symbol).trim_end().to_owned()
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    /// The factors are those of NIST Special Publication 811, appendix B.
    #[test]
    fn each_us_unit_has_its_published_size() {
        let sizes: [f64; US.len()] = [
            14.593_90,
            5.555_556e-1,
            5.555_556e-1,
            1.259_979e-4,
            4.719_474e-4,
            2.930_711e-1,
            5.275_280e-1,
            1.895_634,
            3.154_591,
            10.349_71,
            1.730_735,
            5.678_263,
            18.629_47,
            1.761_102e-1,
            2326.0,
            4186.8,
            0.3048,
            9.290_304e-2,
            2.831_685e-2,
            3.280_840,
            0.3048,
            6_894.757,
            4.133_789e-4,
            16.018_46,
            6.242_796e-2,
            1.356_230e-3,
            1.0,
        ];
        for ((si, _), size) in US.into_iter().zip(sizes) {
            let unit = ShownUnit::within(UnitSystem::Us, si);
            assert!((unit.difference(size) - 1.0).abs() < 1e-6, "{si}: {unit:?}");
            assert_eq!(unit.value(0.0), if si == "degC" { 32.0 } else { 0.0 }, "{si}");
        }
    }

    #[test]
    fn every_result_has_a_us_unit() {
        for quantity in Quantity::ALL.iter().filter(|quantity| !quantity.unit().is_empty()) {
            assert!(US.iter().any(|(si, _)| *si == quantity.unit()), "{}", quantity.name());
        }
    }
}
