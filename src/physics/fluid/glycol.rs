//! Solutions of ethylene or propylene glycol in water.

use std::fmt;
use std::ops::RangeInclusive;

use super::coefficients::{
    ETHYLENE_GLYCOL, ETHYLENE_GLYCOL_FREEZING, PROPYLENE_GLYCOL, PROPYLENE_GLYCOL_FREEZING,
};
use super::correlation::PropertyFit;
use crate::base::polynomial::polynomial;

/// The strongest solution that the source data cover, in per cent by mass.
pub const MAX_PERCENT: f64 = 60.0;

/// Which glycol is dissolved.
#[derive(Clone, Copy, Debug, PartialEq)]
pub enum Solute {
    Ethylene,
    Propylene,
}

/// A glycol solution of known strength.
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Glycol {
    solute: Solute,
    percent: f64,
}

impl Glycol {
    /// A solution of `percent` glycol by mass, if there are data for it.
    pub(super) fn new(solute: Solute, percent: f64) -> Option<Self> {
        let covered = (0.0..=MAX_PERCENT).contains(&percent);
        covered.then_some(Self { solute, percent })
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
        write!(f, "{name} {} %", self.percent)
    }
}
