//! A refrigerant's viscosity, conductivity and surface tension. Temperatures here are in kelvin.
//!
//! One smooth surface in temperature and density serves the liquid, the vapour and the
//! supercritical fluid, so there is no seam for a derivative to fall into.

use std::f64::consts::PI;

use super::helmholtz::EquationState;
use crate::base::polynomial::polynomial;

/// One row of coefficients, in powers of the scaled ln T, for each power of the scaled density.
type TransportSurface = &'static [&'static [f64]];

#[derive(Debug, PartialEq)]
pub struct TransportFit {
    /// The span of ln T that is scaled to run from −1 to 1.
    pub ln_kelvins: [f64; 2],
    /// Likewise, the end of the span of densities, which begins at 0.
    pub densest: f64,
    pub ln_viscosity: TransportSurface,
    /// Without the critical term.
    pub ln_conductivity: TransportSurface,
    /// None for a blend, whose correlation has none.
    pub critical: Option<CriticalTerm>,
    /// Nothing has been checked at a state that is within both of these spans.
    pub unchecked_kelvins: [f64; 2],
    pub unchecked_densities: [f64; 2],
    /// Nor has a vapour that is colder than this, where the source's conductivity is too low for any gas.
    pub coldest_vapour: f64,
    /// The surface tension is Σ a (1 − T/`tension_kelvin`)^n over the pairs of a and n.
    pub tension_kelvin: f64,
    pub tension: &'static [[f64; 2]],
}

/// The rise of the conductivity around the critical point, in Olchowy and Sengers's (1989)
/// simplified form. It follows CoolProp's code: the paper was not at hand.
#[derive(Debug, PartialEq)]
pub struct CriticalTerm {
    /// Of the critical point.
    pub pressure: f64,
    pub density: f64,
    /// R_D, Γ, ξ₀ and q_D.
    pub amplitude: f64,
    pub susceptibility: f64,
    pub length: f64,
    pub cutoff: f64,
    /// The temperature at which the term has died away.
    pub far_kelvin: f64,
    /// ln ∂p/∂ρ there, in powers of the scaled density. It spares a second use of the equation of state.
    pub ln_far_stiffness: &'static [f64],
}

impl TransportFit {
    /// The viscosity and the conductivity, where the equation of state gives `equation`.
    pub fn at(&self, kelvin: f64, density: f64, equation: &EquationState) -> [f64; 2] {
        let [low, high] = self.ln_kelvins;
        let x = (2.0 * kelvin.ln() - low - high) / (high - low);
        let y = 2.0 * density / self.densest - 1.0;
        let [viscosity, background] = [self.ln_viscosity, self.ln_conductivity]
            .map(|rows| rows.iter().rfold(0.0, |sum, row| sum * y + polynomial(row, x)).exp());
        let critical = self.critical.as_ref().map_or(0.0, |term| {
            let far_stiffness = polynomial(term.ln_far_stiffness, y).exp();
            term.times_viscosity(kelvin, density, equation, far_stiffness) / viscosity
        });
        [viscosity, background + critical]
    }

    pub fn is_checked(&self, kelvin: f64, density: f64) -> bool {
        let is_within = |value, [low, high]: [f64; 2]| low < value && value < high;
        let is_near_critical = is_within(kelvin, self.unchecked_kelvins)
            && is_within(density, self.unchecked_densities);
        let is_cold_vapour = kelvin < self.coldest_vapour && density < self.unchecked_densities[0];
        !(is_near_critical || is_cold_vapour)
    }

    /// None above its own curve's critical temperature, which may be up to 0.2 K below the fluid's.
    pub fn surface_tension(&self, kelvin: f64) -> Option<f64> {
        let theta = 1.0 - kelvin / self.tension_kelvin;
        let tension: f64 = self.tension.iter().map(|&[a, n]| a * theta.powf(n)).sum();
        (tension > 0.0).then_some(tension)
    }
}

impl CriticalTerm {
    fn times_viscosity(
        &self,
        kelvin: f64,
        density: f64,
        equation: &EquationState,
        far_stiffness: f64,
    ) -> f64 {
        const BOLTZMANN: f64 = 1.380_649e-23;
        /// The critical exponents' ratio, ν/γ.
        const EXPONENT: f64 = 0.63 / 1.239;
        let pressure = equation.pressure;
        let softer = 1.0 / pressure.by_density - self.far_kelvin / (kelvin * far_stiffness);
        let excess = self.pressure * density / self.density.powi(2) * softer;
        if excess <= 0.0 {
            return 0.0;
        }
        let length = self.length * (excess / self.susceptibility).powf(EXPONENT);
        let y = length * self.cutoff;
        let cp = equation.heat_capacity();
        let cv = equation.enthalpy.by_temperature - pressure.by_temperature / density;
        let damping = (-1.0 / (1.0 / y + (y * self.density / density).powi(2) / 3.0)).exp_m1();
        let crossover = 2.0 / PI * ((cp - cv) * y.atan() + cv * y + cp * damping);
        density * self.amplitude * BOLTZMANN * kelvin / (6.0 * PI * length) * crossover
    }
}
