//! Solutions of ethylene or propylene glycol in water.

use std::fmt;
use std::ops::RangeInclusive;

use super::coefficients::{
    ETHYLENE_GLYCOL, ETHYLENE_GLYCOL_FREEZING, PROPYLENE_GLYCOL, PROPYLENE_GLYCOL_FREEZING,
};
use super::correlation::PropertyFit;
use crate::base::polynomial::polynomial;
use crate::base::text::plain;

/// The strongest solution that the source data cover, in per cent by mass.
pub const MAX_PERCENT: f64 = 60.0;

/// Which glycol is dissolved.
#[derive(Clone, Copy, Debug, PartialEq)]
pub enum Solute {
    Ethylene,
    Propylene,
}

impl Solute {
    /// The per cent by mass of a solution that was mixed as `by_volume` per cent of liquids at 20 °C.
    pub(super) fn percent_by_mass(self, by_volume: f64) -> f64 {
        const WATER: f64 = 998.2;
        let glycol = by_volume * if self == Self::Ethylene { 1113.2 } else { 1036.1 };
        100.0 * glycol / (glycol + (100.0 - by_volume) * WATER)
    }
}

/// A glycol solution of known strength.
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Glycol {
    solute: Solute,
    /// By mass.
    percent: f64,
    /// As the user gave it, if that was by volume.
    by_volume: Option<f64>,
}

impl Glycol {
    /// A solution of `percent` glycol by mass, if there are data for it.
    pub(super) fn new(solute: Solute, percent: f64) -> Option<Self> {
        let covered = (0.0..=MAX_PERCENT).contains(&percent);
        covered.then_some(Self { solute, percent, by_volume: None })
    }

    /// The same, for `percent` glycol by volume.
    pub(super) fn by_volume(solute: Solute, percent: f64) -> Option<Self> {
        let glycol = Self::new(solute, solute.percent_by_mass(percent))?;
        Some(Self { by_volume: Some(percent), ..glycol })
    }

    pub(super) fn mass_fraction(self) -> f64 {
        self.percent / 100.0
    }

    pub(super) fn water_by_moles(self) -> f64 {
        let molar_mass = if self.solute == Solute::Ethylene { 62.07 } else { 76.09 };
        let water = (100.0 - self.percent) / 18.015;
        water / (water + self.percent / molar_mass)
    }

    pub(super) fn correlation(self) -> &'static PropertyFit {
        match self.solute {
            Solute::Ethylene => &ETHYLENE_GLYCOL,
            Solute::Propylene => &PROPYLENE_GLYCOL,
        }
    }

    /// From the solution's freezing point to the end of the data.
    pub(super) fn range(self) -> RangeInclusive<f64> {
        let curve = match self.solute {
            Solute::Ethylene => ETHYLENE_GLYCOL_FREEZING,
            Solute::Propylene => PROPYLENE_GLYCOL_FREEZING,
        };
        let PropertyFit { low, high, .. } = *self.correlation();
        polynomial(curve, self.mass_fraction()).max(low)..=high
    }
}

impl fmt::Display for Glycol {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let name = match self.solute {
            Solute::Ethylene => "ethylene-glycol",
            Solute::Propylene => "propylene-glycol",
        };
        match self.by_volume {
            Some(stated) => {
                write!(f, "{name} {stated} vol% ({} % by mass)", plain(self.percent, 3))
            }
            None => write!(f, "{name} {} %", self.percent),
        }
    }
}
