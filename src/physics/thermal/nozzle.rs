//! Mass flow through a plate of nozzles or orifices, from the pressure drop across it.

use std::f64::consts::PI;

use super::orifice::{self, Taps};
use crate::physics::solve::settle;

/// The discharge coefficient, and the expansion factor that goes with it.
#[derive(Clone, Copy, Debug, PartialEq)]
pub enum Discharge {
    Ashrae,
    Iso5167,
    Asme1971,
    /// ISO 5167-2's plate.
    Orifice(Taps),
    /// With ASHRAE's expansion factor.
    Fixed(f64),
}

/// The fluid just ahead of the plate.
#[derive(Clone, Copy, Debug)]
pub struct Approach {
    pub density: f64,
    pub viscosity: f64,
    pub pressure: f64,
    /// cp/cv of a gas; none for a liquid, which does not expand.
    pub isentropic_exponent: Option<f64>,
}

/// The flow through one nozzle.
#[derive(Clone, Copy, Debug)]
pub struct Jet {
    pub beta: f64,
    /// In the throat; for an orifice plate, in the pipe.
    pub reynolds: f64,
    pub coefficient: f64,
    pub expansion: f64,
    pub mass_flow: f64,
}

/// The share of a gas's pressure that may be lost across the plate, for the expansion factors to hold.
pub const LARGEST_DROP: f64 = 0.25;

impl Discharge {
    /// The least throat Reynolds number for which the coefficient holds. An orifice plate's limits are its [`Taps`]'.
    pub fn least_reynolds(self) -> f64 {
        match self {
            Self::Ashrae => 12_000.0,
            Self::Iso5167 | Self::Asme1971 => 10_000.0,
            Self::Orifice(_) | Self::Fixed(_) => 0.0,
        }
    }

    pub fn coefficient_equation(self) -> &'static str {
        match self {
            Self::Ashrae => "ASHRAE: 0.9986 − 7.006/√Re + 134.6/Re",
            Self::Iso5167 => "ISO 5167: 0.9965 − 6.53/√Re",
            Self::Asme1971 => "ASME 1971: 0.99622 + 0.00059 D − (6.36 + 0.13 D − 0.24 β²)/√Re",
            Self::Orifice(_) => orifice::COEFFICIENT_EQUATION,
            Self::Fixed(_) => "from the rig file",
        }
    }

    pub fn expansion_equation(self) -> &'static str {
        match self {
            Self::Ashrae | Self::Fixed(_) => "1 − (0.548 + 0.71 β⁴) dp_nozzle/p, for a gas",
            Self::Iso5167 => "isentropic, for a gas",
            Self::Asme1971 => "taken as 1",
            Self::Orifice(_) => orifice::EXPANSION_EQUATION,
        }
    }

    /// `duct` is the diameter of a pipe with the area ahead of the plate; `dp` is positive.
    pub fn jet(self, throat: f64, duct: f64, dp: f64, fluid: Approach) -> Jet {
        let beta = throat / duct;
        let drop = (dp / fluid.pressure).min(2.0 * LARGEST_DROP);
        let expansion =
            fluid.isentropic_exponent.map_or(1.0, |kappa| self.expansion(beta, drop, kappa));
        let ideal = PI * throat * throat / 4.0
            * expansion
            * (2.0 * fluid.density * dp / (1.0 - beta.powi(4))).sqrt();
        let across = if matches!(self, Self::Orifice(_)) { duct } else { throat };
        let ideal_reynolds = 4.0 * ideal / (PI * across * fluid.viscosity);
        let coefficient = settle(0.98, |c| self.coefficient(c * ideal_reynolds, beta, duct));
        Jet {
            beta,
            reynolds: coefficient * ideal_reynolds,
            coefficient,
            expansion,
            mass_flow: coefficient * ideal,
        }
    }

    fn coefficient(self, reynolds: f64, beta: f64, duct: f64) -> f64 {
        /// Far below their range the equations turn upward or go negative, so they are held here.
        const FLOOR: f64 = 1500.0;
        let x = 1.0 / reynolds.max(FLOOR).sqrt();
        match self {
            Self::Ashrae => 0.9986 - 7.006 * x + 134.6 * x * x,
            Self::Iso5167 => 0.9965 - 6.53 * x,
            Self::Asme1971 => {
                0.99622 + 0.00059 * duct - (6.36 + 0.13 * duct - 0.24 * beta * beta) * x
            }
            Self::Orifice(taps) => taps.coefficient(reynolds.max(FLOOR), beta, duct),
            Self::Fixed(coefficient) => coefficient,
        }
    }

    /// `drop` is Δp/p.
    fn expansion(self, beta: f64, drop: f64, kappa: f64) -> f64 {
        let beta4 = beta.powi(4);
        match self {
            Self::Ashrae | Self::Fixed(_) => 1.0 - (0.548 + 0.71 * beta4) * drop,
            Self::Asme1971 => 1.0,
            Self::Orifice(_) => orifice::expansion(beta, drop, kappa),
            Self::Iso5167 => {
                let ln_ratio = (-drop).ln_1p();
                let squared = (2.0 / kappa * ln_ratio).exp();
                let work = -((kappa - 1.0) / kappa * ln_ratio).exp_m1() / drop;
                (kappa / (kappa - 1.0) * squared * (1.0 - beta4) / (1.0 - beta4 * squared) * work)
                    .sqrt()
            }
        }
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    const AIR: Approach =
        Approach { density: 1.2, viscosity: 1.8e-5, pressure: 1e5, isentropic_exponent: Some(1.4) };

    /// The expected flow is that of the Python library `fluids`.
    #[test]
    fn a_long_radius_nozzle_agrees_with_another_implementation() {
        let jet = Discharge::Iso5167.jet(0.08, 0.2, 2000.0, AIR);
        assert!((jet.mass_flow / 0.3435092 - 1.0).abs() < 1e-6, "{jet:?}");
    }

    /// The expected flows are by `scripts/orifice_reference.py`.
    #[test]
    fn orifice_plates_agree_with_another_implementation() {
        let rows = include_str!("../../../tests/fixtures/reference/orifices.csv").lines().skip(1);
        assert_eq!(rows.clone().count(), 60);
        for row in rows {
            let cells: Vec<_> = row.split(',').collect();
            let taps = match cells[0] {
                "corner" => Taps::Corner,
                "flange" => Taps::Flange,
                _ => Taps::Radius,
            };
            let [pipe, bore, pressure, dp, density, viscosity, kappa, expected]: [f64; 8] =
                std::array::from_fn(|i| cells[i + 1].parse().unwrap());
            let isentropic_exponent = (kappa > 0.0).then_some(kappa);
            let fluid = Approach { density, viscosity, pressure, isentropic_exponent };
            let jet = Discharge::Orifice(taps).jet(bore, pipe, dp, fluid);
            assert!((jet.mass_flow / expected - 1.0).abs() < 1e-8, "{row}: {jet:?}");
        }
    }

    #[test]
    fn an_orifice_plates_flow_is_positive_and_rises_however_far_out_of_range() {
        for taps in [Taps::Corner, Taps::Flange, Taps::Radius] {
            for (beta, pipe) in [(0.01, 3.0), (0.5, 0.005), (0.85, 0.02), (0.999, 0.1)] {
                let flows = [1e-20, 1e-9, 1e-3, 1.0, 1e3, 1e7]
                    .map(|dp| Discharge::Orifice(taps).jet(beta * pipe, pipe, dp, AIR).mass_flow);
                assert!(flows[0] > 0.0 && flows.is_sorted(), "{taps:?}, β {beta}: {flows:?}");
            }
        }
    }

    #[test]
    fn a_jet_meets_its_own_equations() {
        let jet = Discharge::Ashrae.jet(0.08, 0.8, 500.0, AIR);
        let reynolds = 4.0 * jet.mass_flow / (PI * 0.08 * 1.8e-5);
        assert!(
            (jet.coefficient - (0.9986 - 7.006 / reynolds.sqrt() + 134.6 / reynolds)).abs() < 1e-12
        );
        assert!((jet.expansion - 0.997_259_645).abs() < 1e-9);
    }

    #[test]
    fn the_flow_is_positive_and_rises_however_far_out_of_range() {
        for discharge in
            [Discharge::Ashrae, Discharge::Iso5167, Discharge::Asme1971, Discharge::Fixed(0.61)]
        {
            let flows = [1e-20, 1e-9, 1e-3, 1.0, 1e3, 1e7]
                .map(|dp| discharge.jet(0.08, 0.8, dp, AIR).mass_flow);
            assert!(flows[0] > 0.0 && flows.is_sorted(), "{discharge:?}: {flows:?}");
        }
    }
}
