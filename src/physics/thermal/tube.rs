//! Heat transfer and friction in a straight, smooth passage. Friction factors are Fanning's.

use crate::base::polynomial::polynomial;

/// The Reynolds number at which laminar flow ends.
pub const LAMINAR: f64 = 2300.0;
/// The Reynolds number from which a tube follows the turbulent correlations.
pub const TRANSITION_END: f64 = 4000.0;
/// The Reynolds number from which flow is fully turbulent.
pub const TURBULENT: f64 = 10_000.0;
/// Fully developed laminar flow at a uniform wall temperature.
const LAMINAR_NUSSELT: f64 = 3.66;

/// What a correlation needs to know about the flow in a passage.
#[derive(Clone, Copy, Debug)]
pub struct Duct {
    pub re: f64,
    pub pr: f64,
    /// The hydraulic diameter over one straight length, since a bend starts the entry region again.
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

pub const fn by(equation: &'static str, value: f64) -> Correlated {
    Correlated { value, equation }
}

/// One correlation up to `from`, another from `to`, and between them a straight line in Re.
pub(super) fn bridged(
    re: f64,
    [from, to]: [f64; 2],
    below: impl Fn(f64) -> Correlated,
    above: impl Fn(f64) -> Correlated,
    equation: &'static str,
) -> Correlated {
    if re <= from {
        below(re)
    } else if re < to {
        let (start, end) = (below(from).value, above(to).value);
        by(equation, start + (end - start) * (re - from) / (to - from))
    } else {
        above(re)
    }
}

/// Laminar up to Re 2,300 and turbulent from 4,000, with no step between.
fn transitional(
    re: f64,
    laminar: impl Fn(f64) -> Correlated,
    turbulent: impl Fn(f64) -> Correlated,
) -> Correlated {
    let equation = "linear in Re, from the laminar value at 2300 to the turbulent one at 4000";
    bridged(re, [LAMINAR, TRANSITION_END], laminar, turbulent, equation)
}

/// The relative 95 % limit of a straight smooth tube's Nu. Published blends differ by 40 % in the
/// transition, and free convection adds to laminar flow.
pub fn nusselt_uncertainty(re: f64) -> f64 {
    let turbulence = ((re - TRANSITION_END) / (TURBULENT - TRANSITION_END)).clamp(0.0, 1.0);
    0.5 + (0.1 - 0.5) * turbulence
}

/// Of a tube whose wall has the viscosity of its bulk.
pub fn smooth_friction(re: f64) -> Correlated {
    transitional(re, |re| by("16/Re", 16.0 / re), filonenko)
}

/// The same in a rectangle whose short side is `aspect` times its long one: Shah and London (1978).
pub fn rectangle_friction(re: f64, aspect: f64) -> Correlated {
    let laminar = |re| {
        by(
            "laminar rectangle: (24/Re)(1 − 1.3553 a + 1.9467 a² − 1.7012 a³ + 0.9564 a⁴ − 0.2537 a⁵), a = port_aspect",
            24.0 / re * polynomial(&[1.0, -1.3553, 1.9467, -1.7012, 0.9564, -0.2537], aspect),
        )
    };
    transitional(re, laminar, filonenko)
}

pub fn filonenko(re: f64) -> Correlated {
    by("Filonenko: (1.58 ln Re − 3.28)^−2", (1.58 * re.ln() - 3.28).powi(-2))
}

fn drew_koo_mcadams(re: f64) -> Correlated {
    by("Drew, Koo and McAdams: 0.0014 + 0.125 Re^−0.32", 0.0014 + 0.125 * re.powf(-0.32))
}

/// Re*/Re: the share of an annulus's Re at which a tube has its friction. `a` is do/Ds.
fn annulus_equivalence(a: f64) -> f64 {
    ((1.0 + a * a) * a.ln() + 1.0 - a * a) / ((1.0 - a).powi(2) * a.ln())
}

impl Duct {
    /// In a tube with microfins, on its hydraulic diameter, as Santos (2005) gives it.
    pub fn microfin(self) -> Correlated {
        by(
            "microfin tube: 0.0018429 Re^1.07643 Pr^0.4",
            0.001_842_9 * self.re.powf(1.07643) * self.pr.powf(0.4),
        )
    }

    fn at(self, re: f64) -> Self {
        Self { re, ..self }
    }

    /// Sieder and Tate's correction for the viscosity at the wall.
    fn phi(self) -> f64 {
        self.viscosity_ratio.powf(0.14)
    }

    /// Graetz's number, z = Re Pr D/L.
    fn graetz(self) -> f64 {
        self.re * self.pr * self.slenderness
    }

    /// What a developing velocity profile adds to laminar Nu³.
    fn entry_cubed(self) -> f64 {
        (2.0 / (1.0 + 22.0 * self.pr) * self.graetz().powi(3)).sqrt()
    }

    /// Nu in a tube, at any Re: the VDI Heat Atlas's laminar form, and Gnielinski (1976, 2013).
    pub fn gnielinski(self) -> Correlated {
        self.developing_to(by(
            "laminar: (3.66³ + 0.7³ + (1.615 z^(1/3) − 0.7)³ + (2/(1 + 22 Pr))^(1/2) z^(3/2))^(1/3) (μ/μw)^0.14, z = Re Pr D/L",
            LAMINAR_NUSSELT,
        ))
    }

    /// The same in a rectangle whose short side is `aspect` times its long one: its developed laminar Nu, at a
    /// uniform wall temperature, is Shah and London's (1978).
    pub fn rectangle(self, aspect: f64) -> Correlated {
        self.developing_to(by(
            "laminar rectangle: (Nu₀³ + 0.7³ + (1.615 z^(1/3) − 0.7)³ + (2/(1 + 22 Pr))^(1/2) z^(3/2))^(1/3), z = Re Pr D/L, Nu₀ = 7.541 (1 − 2.61 a + 4.97 a² − 5.119 a³ + 2.702 a⁴ − 0.548 a⁵), a = port_aspect",
            7.541 * polynomial(&[1.0, -2.610, 4.970, -5.119, 2.702, -0.548], aspect),
        ))
    }

    /// `developed` is the laminar Nu far from the entry, with the equation of laminar flow as a whole.
    #[inline]
    fn developing_to(self, developed: Correlated) -> Correlated {
        let laminar = |re| {
            let duct = self.at(re);
            let thermal = 1.615 * duct.graetz().cbrt() - 0.7;
            let cubed =
                developed.value.powi(3) + 0.7f64.powi(3) + thermal.powi(3) + duct.entry_cubed();
            by(developed.equation, cubed.cbrt() * self.phi())
        };
        let turbulent = |re: f64| {
            let (f2, pr) = (filonenko(re).value / 2.0, self.pr);
            by(
                "Gnielinski: (f/2)(Re − 1000) Pr/(1 + 12.7 √(f/2)(Pr^(2/3) − 1)), f = (1.58 ln Re − 3.28)^−2",
                f2 * (re - 1000.0) * pr / (1.0 + 12.7 * f2.sqrt() * (pr.powf(2.0 / 3.0) - 1.0)),
            )
        };
        transitional(self.re, laminar, turbulent)
    }

    /// Nu in a plain annulus heated at its inner wall, at any Re: Gnielinski (2009). `a` is do/Ds.
    pub fn annulus(self, a: f64) -> Correlated {
        let laminar = |re| {
            let duct = self.at(re);
            let (developed, thermal) = (3.66 + 1.2 * a.powf(-0.8), 1.615 * (1.0 + 0.14 / a.sqrt()));
            let cubed = developed.powi(3) + thermal.powi(3) * duct.graetz() + duct.entry_cubed();
            by(
                "laminar annulus: ((3.66 + 1.2 a^−0.8)³ + (1.615 (1 + 0.14 a^−0.5))³ z + (2/(1 + 22 Pr))^(1/2) z^(3/2))^(1/3) (μ/μw)^0.14, z = Re Pr D/L, a = tube_od/shell_id",
                cubed.cbrt() * self.phi(),
            )
        };
        let turbulent = |re: f64| {
            let (f8, pr) =
                ((1.8 * (re * annulus_equivalence(a)).log10() - 1.5).powi(-2) / 8.0, self.pr);
            let k1 = 1.07 + 900.0 / re - 0.63 / (1.0 + 10.0 * pr);
            by(
                "Gnielinski's annulus: 0.75 a^−0.17 (f/8) Re Pr/(1.07 + 900/Re − 0.63/(1 + 10 Pr) + 12.7 √(f/8)(Pr^(2/3) − 1)), f = (1.8 log Re* − 1.5)^−2, Re* = Re ((1 + a²) ln a + 1 − a²)/((1 − a)² ln a), a = tube_od/shell_id",
                0.75 * a.powf(-0.17) * f8 * re * pr
                    / (k1 + 12.7 * f8.sqrt() * (pr.powf(2.0 / 3.0) - 1.0)),
            )
        };
        let equation = "linear in Re, from the laminar annulus at 2300 to Gnielinski's at 10,000";
        bridged(self.re, [LAMINAR, TURBULENT], laminar, turbulent, equation)
    }

    /// Nu by Sieder and Tate, Hausen or Petukhov, with a step between each regime and the next.
    pub fn petukhov(self) -> Correlated {
        let Self { re, pr, slenderness, .. } = self;
        match re {
            ..=LAMINAR => by(
                "Sieder and Tate: 1.86 (Re Pr D/L)^(1/3) (μ/μw)^0.14, at least 3.66",
                (1.86 * self.graetz().cbrt() * self.phi()).clamp(LAMINAR_NUSSELT, f64::INFINITY),
            ),
            ..TURBULENT => by(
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

    /// [`petukhov`](Self::petukhov), with a straight line across each of its two steps.
    pub fn petukhov_bridged(self) -> Correlated {
        let stepped = |re| self.at(re).petukhov();
        let (span, equation) = match self.re < TRANSITION_END {
            true => {
                ([LAMINAR, 3000.0], "linear in Re, from Sieder and Tate at 2300 to Hausen at 3000")
            }
            false => {
                ([8000.0, TURBULENT], "linear in Re, from Hausen at 8000 to Petukhov at 10,000")
            }
        };
        bridged(self.re, span, stepped, stepped, equation)
    }

    /// With Deissler's correction for the wall.
    fn laminar_friction(self, heated: bool) -> Correlated {
        match heated {
            true => by("(16/Re)(μ/μw)^−0.58", 16.0 / self.re * self.viscosity_ratio.powf(-0.58)),
            false => by("(16/Re)(μ/μw)^−0.5", 16.0 / self.re * self.viscosity_ratio.powf(-0.5)),
        }
    }

    /// Laminar, and then at once turbulent.
    pub fn stepped_friction(self, heated: bool) -> Correlated {
        if self.re <= LAMINAR { self.laminar_friction(heated) } else { drew_koo_mcadams(self.re) }
    }

    /// In a tube, at any Re, ending as Drew, Koo and McAdams's.
    pub fn friction(self, heated: bool) -> Correlated {
        transitional(self.re, |re| self.at(re).laminar_friction(heated), drew_koo_mcadams)
    }

    /// The same, ending as Filonenko's.
    pub fn filonenko_friction(self, heated: bool) -> Correlated {
        transitional(self.re, |re| self.at(re).laminar_friction(heated), filonenko)
    }

    /// In a plain annulus, whose laminar factor is up to half as much again as a tube's.
    pub fn annulus_friction(self, a: f64, heated: bool) -> Correlated {
        let laminar = |re: f64| {
            by(
                "laminar annulus: (16/Re*)(μ/μw)^−0.58, or ^−0.5 if cooled; Re* = Re ((1 + a²) ln a + 1 − a²)/((1 − a)² ln a), a = tube_od/shell_id",
                self.at(re * annulus_equivalence(a)).laminar_friction(heated).value,
            )
        };
        transitional(self.re, laminar, drew_koo_mcadams)
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    fn duct(re: f64, length: f64, viscosity_ratio: f64) -> Duct {
        Duct { re, pr: 5.0, slenderness: 1.0 / length, viscosity_ratio }
    }

    #[track_caller]
    fn assert_near(found: Correlated, expected: f64, share: f64) {
        assert!((found.value / expected - 1.0).abs() < share, "{found:?} is not {expected}");
    }

    /// The expected values are those of the Python library `ht`.
    #[test]
    fn nusselt_numbers_agree_with_another_implementation() {
        assert_near(duct(1000.0, 100.0, 1.2).petukhov(), 7.02945, 1e-5);
        assert_near(duct(2e4, 100.0, 1.2).gnielinski(), 129.5537, 1e-5);
    }

    #[test]
    fn the_tube_and_the_annulus_agree_with_a_separate_calculation() {
        for (re, nu) in [(1000.0, 7.024), (2300.0, 9.555), (3000.0, 17.219), (4000.0, 28.166)] {
            assert_near(duct(re, 70.0, 1.0).gnielinski(), nu, 1e-4);
        }
        for (re, nu) in [(1000.0, 6.187), (1e4, 64.05), (2e4, 113.66)] {
            assert_near(duct(re, 500.0, 1.0).annulus(0.6), nu, 1e-4);
        }
        assert_near(duct(5000.0, 70.0, 1.2).petukhov(), 36.0694, 1e-5);
        assert_near(duct(1e-3, 70.0, 1.0).gnielinski(), 3.66, 2e-3);
        assert_near(duct(1000.0, 70.0, 2.0).gnielinski(), 7.024 * 2f64.powf(0.14), 1e-4);
    }

    /// The exact f Re is 23.813 at a radius ratio of 0.5, and 24 between parallel plates.
    #[test]
    fn laminar_friction_in_an_annulus_is_the_exact_solution() {
        assert_near(duct(100.0, 70.0, 1.0).annulus_friction(0.5, true), 0.23813, 1e-4);
        assert_near(duct(100.0, 70.0, 1.0).annulus_friction(0.99, false), 0.24, 1e-4);
    }

    /// The exact solutions, as Shah and London tabulate them. Their fits are good to 0.1 %.
    #[test]
    fn developed_laminar_flow_in_a_rectangle_is_the_exact_solution() {
        for (aspect, nu, f_re) in [
            (1.0, 2.976, 14.227),
            (0.5, 3.391, 15.548),
            (0.25, 4.439, 18.233),
            (0.125, 5.597, 20.585),
        ] {
            assert_near(duct(100.0, f64::INFINITY, 1.0).rectangle(aspect), nu, 1e-3);
            assert_near(rectangle_friction(100.0, aspect), f_re / 100.0, 1e-3);
        }
    }

    #[test]
    fn the_continuous_correlations_have_no_step() {
        let correlations: [fn(Duct) -> Correlated; 9] = [
            |duct| duct.rectangle(0.1),
            |duct| rectangle_friction(duct.re, 0.1),
            Duct::gnielinski,
            Duct::petukhov_bridged,
            |duct| duct.annulus(0.6),
            |duct| duct.friction(true),
            |duct| duct.filonenko_friction(false),
            |duct| duct.annulus_friction(0.6, true),
            |duct| smooth_friction(duct.re),
        ];
        for correlation in correlations {
            for re in (5..150).map(|hundreds| 100.0 * f64::from(hundreds)) {
                let at = |re| correlation(duct(re, 70.0, 1.2));
                assert_near(at(re + 1e-6), at(re - 1e-6).value, 1e-7);
            }
        }
    }

    #[test]
    fn the_limit_widens_towards_the_transition() {
        for (re, limit) in [(500.0, 0.5), (4000.0, 0.5), (7000.0, 0.3), (1e4, 0.1), (1e6, 0.1)] {
            assert!((nusselt_uncertainty(re) - limit).abs() < 1e-12, "{re}");
        }
    }
}
