//! The pressures at which a refrigerant begins to boil and to condense.

use crate::physics::solve::rising_root;

/// Pairs of n and t in ln(p/pc) = (Tc/T) Σ n (1 − T/Tc)^t.
type VapourPressure = &'static [[f64; 2]];

/// A blend's two curves are published with its equation of state. A pure fluid's one is fitted to
/// that equation, which spares a search for phase equilibrium at every state.
#[derive(Debug, PartialEq)]
pub struct SaturationCurves {
    pub critical_kelvin: f64,
    pub critical_pressure: f64,
    pub bubble: VapourPressure,
    /// None for a pure fluid, which condenses where it boils.
    pub dew: Option<VapourPressure>,
}

impl SaturationCurves {
    pub fn bubble_pressure(&self, kelvin: f64) -> f64 {
        self.critical_pressure * self.ln_reduced(self.bubble, kelvin).exp()
    }

    pub fn dew_pressure(&self, kelvin: f64) -> f64 {
        self.critical_pressure * self.ln_reduced(self.dew.unwrap_or(self.bubble), kelvin).exp()
    }

    /// The bubble point and the dew point, K. The pressure must give neither below `coldest`.
    pub fn kelvins(&self, pressure: f64, coldest: f64) -> [f64; 2] {
        let wanted = (pressure / self.critical_pressure).ln();
        // Against 1/T the curves are nearly straight.
        let along = |curve| {
            let excess = |inverse: f64| wanted - self.ln_reduced(curve, 1.0 / inverse);
            1.0 / rising_root(excess, 1.0 / self.critical_kelvin, 1.0 / coldest)
        };
        let bubble = along(self.bubble);
        [bubble, self.dew.map_or(bubble, along)]
    }

    fn ln_reduced(&self, curve: VapourPressure, kelvin: f64) -> f64 {
        let reduced = kelvin / self.critical_kelvin;
        if reduced >= 1.0 - 1e-15 {
            return 0.0;
        }
        let ln_theta = (1.0 - reduced).ln();
        curve.iter().map(|[n, t]| n * (t * ln_theta).exp()).sum::<f64>() / reduced
    }
}
