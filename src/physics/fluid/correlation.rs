//! Properties as polynomials fitted to reference equations of state.
//!
//! A reduction asks for properties dozens of times a point, to find its sensitivities.
//! Polynomials answer in nanoseconds, and have no seams for a derivative to fall into.
//! Forced inlining lets the compiler unroll them, which saves a third of their time.

use super::Properties;
use crate::base::polynomial::polynomial;

/// One row of coefficients, in powers of the scaled temperature, for each power of `y`.
type PropertySurface = &'static [&'static [f64]];

/// A fluid's properties against temperature and one more variable, `y`: pressure or concentration.
///
/// Beyond `low` and `high` (°C) each property keeps its value at that edge.
#[derive(Debug, PartialEq)]
pub struct PropertyFit {
    pub low: f64,
    pub high: f64,
    pub density: PropertySurface,
    pub ln_viscosity: PropertySurface,
    pub conductivity: PropertySurface,
    /// The heat capacity is this surface's slope, so the two cannot disagree.
    pub enthalpy: PropertySurface,
}

impl PropertyFit {
    #[inline(always)]
    pub fn properties(&self, temperature: f64, y: f64) -> Properties {
        let x = self.scaled(temperature);
        Properties {
            density: evaluate(self.density, x, y),
            viscosity: evaluate(self.ln_viscosity, x, y).exp(),
            conductivity: evaluate(self.conductivity, x, y),
            heat_capacity: self.heat_capacity(temperature, y),
        }
    }

    #[inline(always)]
    pub fn density(&self, temperature: f64, y: f64) -> f64 {
        evaluate(self.density, self.scaled(temperature), y)
    }

    #[inline(always)]
    pub fn heat_capacity(&self, temperature: f64, y: f64) -> f64 {
        let x = self.scaled(temperature);
        let rows = self.enthalpy.iter();
        rows.rfold(0.0, |sum, row| sum * y + slope(row, x)) * 2.0 / (self.high - self.low)
    }

    #[inline(always)]
    pub fn enthalpy(&self, temperature: f64, y: f64) -> f64 {
        let within = evaluate(self.enthalpy, self.scaled(temperature), y);
        let beyond = temperature - temperature.clamp(self.low, self.high);
        if beyond == 0.0 { within } else { within + beyond * self.heat_capacity(temperature, y) }
    }

    /// Maps the span of temperatures onto −1 to 1.
    #[inline(always)]
    fn scaled(&self, temperature: f64) -> f64 {
        ((2.0 * temperature - self.low - self.high) / (self.high - self.low)).clamp(-1.0, 1.0)
    }
}

#[inline(always)]
fn evaluate(surface: PropertySurface, x: f64, y: f64) -> f64 {
    let rows = surface.iter();
    rows.rfold(0.0, |sum, row| sum * y + polynomial(row, x))
}

/// The derivative of [`polynomial`].
#[inline(always)]
fn slope(coefficients: &[f64], x: f64) -> f64 {
    let step = |(value, slope), c: &f64| (value * x + c, slope * x + value);
    coefficients.iter().rfold((0.0, 0.0), step).1
}
