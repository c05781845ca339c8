//! The local film along a round tube with a uniform heat flux, by Gnielinski's chapter G1 of the VDI Heat Atlas.

use super::tube::{Correlated, LAMINAR, TURBULENT, bridged, by};

/// Nu at so many `diameters` from the start of the heating, where the velocity profile is already developed.
pub fn local_nusselt(re: f64, pr: f64, diameters: f64) -> Correlated {
    let laminar = |re: f64| {
        let entry = 1.302 * (re * pr / diameters).cbrt() - 1.0;
        by(
            "laminar: (4.364³ + 1 + (1.302 (Re Pr D/z)^(1/3) − 1)³)^(1/3)",
            (4.364f64.powi(3) + 1.0 + entry.powi(3)).cbrt(),
        )
    };
    let turbulent = |re: f64| {
        let eighth = (1.8 * re.log10() - 1.5).powi(-2) / 8.0;
        let developed =
            eighth * re * pr / (1.0 + 12.7 * eighth.sqrt() * (pr.powf(2.0 / 3.0) - 1.0));
        by(
            "(ξ/8) Re Pr (1 + (D/z)^(2/3)/3)/(1 + 12.7 √(ξ/8)(Pr^(2/3) − 1)), ξ = (1.8 log Re − 1.5)^−2",
            developed * (1.0 + diameters.powf(-2.0 / 3.0) / 3.0),
        )
    };
    let between = "linear in Re, from the laminar Nu at 2300 to the turbulent one at 10,000";
    bridged(re, [LAMINAR, TURBULENT], laminar, turbulent, between)
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn it_agrees_with_the_exact_laminar_solution_and_with_petukhov() {
        // Shah and London's table of the Graetz problem with a uniform flux, against z/(D Re Pr).
        for (distance, exact) in [(0.001, 12.538), (0.01, 6.1481), (0.1, 4.3748)] {
            let found = local_nusselt(1000.0, 5.0, distance * 5000.0).value;
            assert!((found / exact - 1.0).abs() < 0.06, "{distance}: {found}");
        }
        // Petukhov's equation gives 510 for this Re and Pr, and is good to 6 %.
        assert!((local_nusselt(1e5, 5.0, 1e6).value / 510.0 - 1.0).abs() < 0.06);
    }
}
