//! Heat transfer and friction between chevron plates. Friction factors are Fanning's.

use std::f64::consts::PI;

use super::tube::{Correlated, by};

/// The flow in one channel.
#[derive(Clone, Copy, Debug)]
pub struct ChevronFlow {
    pub re: f64,
    pub pr: f64,
    /// The viscosity of the bulk over that at the wall.
    pub viscosity_ratio: f64,
    /// Of the corrugations, in degrees from the direction of flow.
    pub angle: f64,
    /// The corrugated area over the flat.
    pub enlargement: f64,
}

impl ChevronFlow {
    /// Martin (1999), on the hydraulic diameter. The step at Re 2,000 is as published.
    pub fn martin_friction(self) -> Correlated {
        let (re, beta) = (self.re, self.angle.to_radians());
        let (f0, f1, equation) = match re < 2000.0 {
            true => (
                16.0 / re,
                149.0 / re + 0.9625,
                "Martin: 1/√f = cos β/√(0.045 tan β + 0.09 sin β + f0/cos β) + (1 − cos β)/√(3.8 f1), f0 = 16/Re, f1 = 149/Re + 0.9625",
            ),
            false => (
                (1.56 * re.ln() - 3.0).powi(-2),
                9.75 * re.powf(-0.289),
                "Martin: 1/√f = cos β/√(0.045 tan β + 0.09 sin β + f0/cos β) + (1 − cos β)/√(3.8 f1), f0 = (1.56 ln Re − 3)^−2, f1 = 9.75 Re^−0.289",
            ),
        };
        let along_furrows =
            beta.cos() / (0.045 * beta.tan() + 0.09 * beta.sin() + f0 / beta.cos()).sqrt();
        let across_them = (1.0 - beta.cos()) / (3.8 * f1).sqrt();
        by(equation, (along_furrows + across_them).powi(-2))
    }

    pub fn martin_nusselt(self) -> Correlated {
        let Self { re, pr, viscosity_ratio, angle, .. } = self;
        let shear = 4.0 * self.martin_friction().value * re * re * (2.0 * angle.to_radians()).sin();
        by(
            "Martin: 0.122 Pr^(1/3) (μ/μw)^(1/6) (4 f Re² sin 2β)^0.374",
            0.122 * pr.cbrt() * viscosity_ratio.powf(1.0 / 6.0) * shear.powf(0.374),
        )
    }

    /// Muley and Manglik (1999), on twice the gap.
    pub fn muley_manglik_friction(self) -> Correlated {
        let Self { re, angle: beta, enlargement: phi, .. } = self;
        by(
            "Muley and Manglik: (2.917 − 0.1277 β + 2.016e-3 β²)(5.474 − 19.02 Φ + 18.93 Φ² − 5.341 Φ³) Re^−(0.2 + 0.0577 sin(π β/45 + 2.1))",
            (2.917 - 0.1277 * beta + 2.016e-3 * beta * beta)
                * (5.474 - 19.02 * phi + 18.93 * phi * phi - 5.341 * phi.powi(3))
                * re.powf(-(0.2 + 0.0577 * (PI * beta / 45.0 + 2.1).sin())),
        )
    }

    pub fn muley_manglik_nusselt(self) -> Correlated {
        let Self { re, pr, viscosity_ratio, angle: beta, enlargement: phi } = self;
        by(
            "Muley and Manglik: (0.2668 − 0.006967 β + 7.244e-5 β²)(20.7803 − 50.9372 Φ + 41.1585 Φ² − 10.1507 Φ³) Re^(0.728 + 0.0543 sin(π β/45 + 3.7)) Pr^(1/3) (μ/μw)^0.14",
            (0.2668 - 0.006967 * beta + 7.244e-5 * beta * beta)
                * (20.7803 - 50.9372 * phi + 41.1585 * phi * phi - 10.1507 * phi.powi(3))
                * re.powf(0.728 + 0.0543 * (PI * beta / 45.0 + 3.7).sin())
                * pr.cbrt()
                * viscosity_ratio.powf(0.14),
        )
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    /// The expected values are those of the Python libraries `ht` and `fluids`.
    #[test]
    fn both_models_agree_with_another_implementation() {
        let at =
            |re| ChevronFlow { re, pr: 5.0, viscosity_ratio: 1.0, angle: 60.0, enlargement: 1.17 };
        for (found, expected) in [
            (at(500.0).martin_nusselt(), 28.58),
            (at(500.0).martin_friction(), 0.5965),
            (at(3000.0).martin_nusselt(), 100.51),
            (at(3000.0).martin_friction(), 0.4782),
            (at(3000.0).muley_manglik_nusselt(), 124.70),
            (at(3000.0).muley_manglik_friction(), 0.2929),
        ] {
            assert!((found.value / expected - 1.0).abs() < 2e-4, "{found:?}");
        }
    }
}
