//! A helical coil: its films by Salimpour (2009), and its friction by Schmidt (1967).

use super::tube::{Correlated, by, filonenko};

/// In the tube. `gamma` is the pitch over the length of a turn.
pub fn salimpour_tube(dean: f64, pr: f64, gamma: f64) -> Correlated {
    by(
        "Salimpour: 0.152 dean^0.431 Pr^1.06 gamma^−0.277",
        0.152 * dean.powf(0.431) * pr.powf(1.06) * gamma.powf(-0.277),
    )
}

pub fn salimpour_shell(re: f64, pr: f64, gamma: f64) -> Correlated {
    by(
        "Salimpour: 19.64 Re^0.513 Pr^0.129 gamma^0.938",
        19.64 * re.powf(0.513) * pr.powf(0.129) * gamma.powf(0.938),
    )
}

/// Fanning's factor in a coil whose bore over its diameter is `curvature`.
pub fn curved_friction(re: f64, curvature: f64) -> f64 {
    if re < 2300.0 * (1.0 + 8.6 * curvature.powf(0.45)) {
        16.0 / re
            * (1.0 + 0.14 * curvature.powf(0.97) * re.powf(1.0 - 0.644 * curvature.powf(0.312)))
    } else if re < 22_000.0 {
        filonenko(re).value * (1.0 + 28_800.0 / re * curvature.powf(0.62))
    } else {
        filonenko(re).value
            * (1.0 + 0.0823 * (1.0 + curvature) * curvature.powf(0.53) * re.powf(0.25))
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    /// The Darcy factors are those of the Python library `fluids`, whose straight tube is Colebrook's.
    #[test]
    fn curved_friction_agrees_with_another_implementation() {
        assert!((4.0 * curved_friction(250.0, 0.2) / 0.474_607_3 - 1.0).abs() < 1e-6);
        for (re, darcy) in [(1e4, 0.044_766), (5e4, 0.026_409)] {
            assert!((4.0 * curved_friction(re, 0.05) / darcy - 1.0).abs() < 0.02, "{re}");
        }
    }
}
