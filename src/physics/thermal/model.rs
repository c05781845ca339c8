//! A published model, with its source and range as data.

use std::fmt;

use crate::base::text::{plain, significant};

/// A variable that a model's range is stated in.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum RangeVariable {
    ReCollar,
    ReRowPitch,
    ReLouver,
    ReTube,
    ReShell,
    PrTube,
    PrShell,
    Rows,
    Collar,
    TubeOd,
    TubeDepth,
    FinPitch,
    FinHeight,
    FinThickness,
    FinBlockage,
    FinDiameterRatio,
    TransversePitch,
    TransverseRatio,
    LongitudinalPitch,
    WaveDepth,
    WaveHalfLength,
    LouverHeight,
    LouverPitch,
    LouverAngle,
    BaffleCut,
    ReHot,
    ReCold,
    PrCold,
    ChevronAngle,
    Enlargement,
    Bore,
    ReducedPressure,
    MassFlux,
}

impl RangeVariable {
    /// "tube_od is 9.52 mm", for this value in SI.
    pub fn at(self, si: f64) -> String {
        let (name, unit, scale) = self.shown();
        let value = if self == Self::Rows { plain(si, 3) } else { significant(si * scale, 3) };
        format!("{name} is {value}{unit}")
    }

    /// Its name, the unit that ranges are written in, and how many of those make the SI unit.
    fn shown(self) -> (&'static str, &'static str, f64) {
        let length = |name| (name, " mm", 1e3);
        let number = |name| (name, "", 1.0);
        match self {
            Self::ReCollar => number("re_dc"),
            Self::ReRowPitch => number("Re on the row pitch"),
            Self::ReLouver => number("re_lp"),
            Self::ReTube => number("re_tube"),
            Self::ReShell => number("re_shell"),
            Self::PrTube => number("pr_tube"),
            Self::PrShell => number("pr_shell"),
            Self::Rows => number("rows"),
            Self::Collar => length("collar diameter"),
            Self::TubeOd => length("tube_od"),
            Self::TubeDepth => length("tube_depth"),
            Self::FinPitch => length("fin pitch"),
            Self::FinHeight => length("fin height"),
            Self::FinThickness => length("fin_thickness"),
            Self::FinBlockage => number("fin_thickness × fin_density"),
            Self::FinDiameterRatio => number("fin_diameter/tube_od"),
            Self::TransverseRatio => number("transverse_pitch/tube_od"),
            Self::TransversePitch => length("transverse_pitch"),
            Self::LongitudinalPitch => length("longitudinal_pitch"),
            Self::WaveDepth => length("wave_depth"),
            Self::WaveHalfLength => length("wave_half_length"),
            Self::LouverHeight => length("louver_height"),
            Self::LouverPitch => length("louver_pitch"),
            Self::LouverAngle => ("louver_angle", "°", 1.0),
            Self::BaffleCut => ("baffle_cut", " %", 100.0),
            Self::ReHot => number("re_hot"),
            Self::ReCold => number("re_cold"),
            Self::PrCold => number("pr_cold"),
            Self::ChevronAngle => ("chevron_angle", "°", 1.0),
            Self::Enlargement => number("enlargement"),
            Self::Bore => length("the bore"),
            Self::ReducedPressure => number("p/p_critical"),
            Self::MassFlux => ("mass_flux", " kg/(m² s)", 1.0),
        }
    }
}

/// The least and most of a variable that a model was fitted to; lengths in mm, as published.
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Range(pub RangeVariable, pub f64, pub f64);

impl fmt::Display for Range {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let (low, high, unit) = (plain(self.1, 4), plain(self.2, 4), self.0.shown().1);
        match (self.1, self.2) {
            _ if low == high => write!(f, "{low}{unit}"),
            (0.0, _) => write!(f, "up to {high}{unit}"),
            (_, f64::INFINITY) => write!(f, "from {low}{unit}"),
            _ => write!(f, "{low} to {high}{unit}"),
        }
    }
}

#[derive(Clone, Copy, Debug)]
pub struct Model {
    pub name: &'static str,
    pub source: &'static str,
    pub ranges: &'static [Range],
}

/// Whether `value` lies outside a range. That is printed to three digits, so a 3/8 in tube may be 9.52 or 9.53 mm.
pub fn is_outside(value: f64, [low, high]: [f64; 2]) -> bool {
    const ROUNDING: f64 = 0.002;
    value + ROUNDING * value.abs() < low || value > high + ROUNDING * high.abs()
}

impl Model {
    /// Each of these SI values that lies outside the model's range, with that range.
    pub fn breaches(&self, values: &[(RangeVariable, f64)]) -> impl Iterator<Item = (Range, f64)> {
        self.ranges.iter().filter_map(move |&range| {
            let Range(variable, low, high) = range;
            let (_, si) = values.iter().find(|(given, _)| *given == variable)?;
            is_outside(si * variable.shown().2, [low, high]).then_some((range, *si))
        })
    }

    /// "re_dc 300 to 8000; rows 1 to 6".
    pub fn validity(&self) -> String {
        self.ranges
            .iter()
            .map(|range| format!("{} {range}", range.0.shown().0))
            .collect::<Vec<_>>()
            .join("; ")
    }
}
