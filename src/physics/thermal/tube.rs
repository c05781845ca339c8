//! Heat transfer and friction in a straight, smooth passage. Friction factors are Fanning's.

/// The Reynolds number at which laminar flow ends.
pub const LAMINAR: f64 = 2300.0;
/// The Reynolds number from which flow is fully turbulent.
pub const TURBULENT: f64 = 10_000.0;
/// Fully developed laminar flow at a uniform wall temperature.
const LAMINAR_NUSSELT: f64 = 3.66;

/// What a correlation needs to know about the flow in a passage.
#[derive(Clone, Copy, Debug)]
pub struct Duct {
    pub re: f64,
    pub pr: f64,
    /// Diameter over length.
    pub slenderness: f64,
    /// The viscosity of the bulk over that at the wall.
    pub viscosity_ratio: f64,
}

/// A value, with the equation that gave it in this regime.
#[derive(Clone, Copy, Debug)]
pub struct Correlated {
    pub value: f64,
    pub equation: &'static str,
}

fn by(equation: &'static str, value: f64) -> Correlated {
    Correlated { value, equation }
}

/// Laminar, then Blasius, then Filonenko.
pub fn smooth_friction(re: f64) -> Correlated {
    match re {
        ..=LAMINAR => by("16/Re", 16.0 / re),
        ..=3000.0 => by("Blasius: 0.079 Re^−0.25", 0.079 * re.powf(-0.25)),
        _ => filonenko(re),
    }
}

pub fn filonenko(re: f64) -> Correlated {
    by("Filonenko: (1.58 ln Re − 3.28)^−2", (1.58 * re.ln() - 3.28).powi(-2))
}

/// Gnielinski (1976), for 2300 < Re < 5e6 and 0.5 < Pr < 2000; below that, fully developed laminar flow.
pub fn gnielinski(re: f64, pr: f64) -> Correlated {
    if re <= LAMINAR {
        return by("fully developed laminar flow", LAMINAR_NUSSELT);
    }
    let f2 = smooth_friction(re).value / 2.0;
    by(
        "Gnielinski: (f/2)(Re − 1000) Pr/(1 + 12.7 √(f/2)(Pr^(2/3) − 1)), f = (1.58 ln Re − 3.28)^−2, or 0.079 Re^−0.25 up to Re 3000",
        f2 * (re - 1000.0) * pr / (1.0 + 12.7 * f2.sqrt() * (pr.powf(2.0 / 3.0) - 1.0)),
    )
}

impl Duct {
    /// Sieder and Tate's correction for the viscosity at the wall.
    fn phi(self) -> f64 {
        self.viscosity_ratio.powf(0.14)
    }

    fn sieder_tate(self) -> Correlated {
        let developing = 1.86 * (self.re * self.pr * self.slenderness).cbrt() * self.phi();
        by(
            "Sieder and Tate: 1.86 (Re Pr D/L)^(1/3) (μ/μw)^0.14, at least 3.66",
            developing.clamp(LAMINAR_NUSSELT, f64::INFINITY),
        )
    }

    /// Nu by Sieder and Tate, Hausen or Petukhov, with a step between each regime and the next.
    pub fn petukhov(self) -> Correlated {
        let Self { re, pr, slenderness, .. } = self;
        match re {
            ..LAMINAR => self.sieder_tate(),
            ..=TURBULENT => by(
                "Hausen: 0.116 (Re^(2/3) − 125) Pr^(1/3) (1 + (D/L)^(2/3)) (μ/μw)^0.14",
                0.116
                    * (re.powf(2.0 / 3.0) - 125.0)
                    * pr.cbrt()
                    * (1.0 + slenderness.powf(2.0 / 3.0))
                    * self.phi(),
            ),
            _ => {
                let f2 = filonenko(re).value / 2.0;
                by(
                    "Petukhov: (f/2) Re Pr/(1.07 + 12.7 √(f/2)(Pr^(2/3) − 1)), f = (1.58 ln Re − 3.28)^−2",
                    f2 * re * pr / (1.07 + 12.7 * f2.sqrt() * (pr.powf(2.0 / 3.0) - 1.0)),
                )
            }
        }
    }

    /// Nu by Sieder and Tate or Gnielinski, joined by a straight line so that there is no step.
    pub fn blended(self) -> Correlated {
        match self.re {
            ..=LAMINAR => self.sieder_tate(),
            ..TURBULENT => {
                let share = (self.re - LAMINAR) / (TURBULENT - LAMINAR);
                let (laminar, turbulent) =
                    (Self { re: LAMINAR, ..self }.sieder_tate(), gnielinski(TURBULENT, self.pr));
                by(
                    "linear in Re, from Sieder and Tate at 2300 to Gnielinski at 10,000",
                    laminar.value + share * (turbulent.value - laminar.value),
                )
            }
            _ => gnielinski(self.re, self.pr),
        }
    }

    /// Laminar with Deissler's correction for the wall, or turbulent by Drew, Koo and McAdams.
    pub fn friction(self, heated: bool) -> Correlated {
        match (self.re, heated) {
            (..LAMINAR, true) => {
                by("(16/Re)(μ/μw)^−0.58", 16.0 / self.re * self.viscosity_ratio.powf(-0.58))
            }
            (..LAMINAR, false) => {
                by("(16/Re)(μ/μw)^−0.5", 16.0 / self.re * self.viscosity_ratio.powf(-0.5))
            }
            _ => by("0.0014 + 0.125 Re^−0.32", 0.0014 + 0.125 * self.re.powf(-0.32)),
        }
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    fn duct(re: f64) -> Duct {
        Duct { re, pr: 5.0, slenderness: 0.01, viscosity_ratio: 1.2 }
    }

    /// The expected values are those of the Python library `ht`.
    #[test]
    fn nusselt_numbers_agree_with_another_implementation() {
        for (found, expected) in [
            (duct(1000.0).petukhov(), 7.02945),
            (duct(2e4).blended(), 129.5537),
            (gnielinski(2000.0, 5.0), 3.66),
            (duct(10.0).blended(), 3.66),
        ] {
            assert!((found.value / expected - 1.0).abs() < 1e-5, "{found:?}");
        }
    }

    #[test]
    fn the_blended_correlation_has_no_step() {
        for re in [LAMINAR, 3000.0, TURBULENT] {
            let (below, above) = (duct(re - 1e-6).blended().value, duct(re + 1e-6).blended().value);
            assert!((above / below - 1.0).abs() < 1e-7, "{re}");
        }
    }
}
