//! A square-edged orifice plate in a round pipe, by ISO 5167-2.
//!
//! The standard was not at hand. The equations are checked against the Python library `fluids`.

/// Where the pressures are taken.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Taps {
    /// At the plate's two faces.
    Corner,
    /// An inch from each face.
    Flange,
    /// One pipe diameter upstream, and half of one downstream.
    Radius,
}

/// A figure for which the standard does not hold.
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct OrificeFault {
    pub what: &'static str,
    pub value: f64,
    pub range: &'static str,
}

const INCH: f64 = 0.0254;
/// A narrower pipe has a term of its own.
const SMALL_PIPE: f64 = 2.8 * INCH;

pub const COEFFICIENT_EQUATION: &str = "ISO 5167-2: 0.5961 + 0.0261 β² − 0.216 β⁸ + 0.000521 (10⁶ β/Re)^0.7 \
    + (0.0188 + 0.0063 A) β^3.5 (10⁶/Re)^0.3 + (0.043 + 0.080 e^(−10 L1) − 0.123 e^(−7 L1)) (1 − 0.11 A) β⁴/(1 − β⁴) \
    − 0.031 (M − 0.8 M^1.1) β^1.3 + 0.011 (0.75 − β) max(0, 2.8 − D/25.4 mm), \
    with A = (19000 β/Re)^0.8 and M = 2 L2/(1 − β)";
pub const EXPANSION_EQUATION: &str =
    "ISO 5167-2: 1 − (0.351 + 0.256 β⁴ + 0.93 β⁸) (1 − (1 − dp_nozzle/p)^(1/kappa)), for a gas";

impl Taps {
    /// L1 and L2: how far the taps are before and after the plate, in pipe diameters.
    pub fn spacings(self, pipe: f64) -> [f64; 2] {
        match self {
            Self::Corner => [0.0, 0.0],
            Self::Flange => [INCH / pipe; 2],
            Self::Radius => [1.0, 0.47],
        }
    }

    pub fn described(self) -> &'static str {
        match self {
            Self::Corner => "corner taps",
            Self::Flange => "flange taps: 25.4 mm/D",
            Self::Radius => "taps at D and D/2",
        }
    }

    /// Reader-Harris and Gallagher's discharge coefficient, at the pipe's Reynolds number.
    pub fn coefficient(self, reynolds: f64, beta: f64, pipe: f64) -> f64 {
        /// As β nears 1 the equation has no bound, so far beyond its range it is held here.
        const WIDEST: f64 = 0.85;
        let beta = beta.min(WIDEST);
        let ([before, after], beta4) = (self.spacings(pipe), beta.powi(4));
        let (a, m) = ((19_000.0 * beta / reynolds).powf(0.8), 2.0 * after / (1.0 - beta));
        let corner = 0.5961 + 0.0261 * beta * beta - 0.216 * beta4 * beta4
            + 0.000521 * (1e6 * beta / reynolds).powf(0.7)
            + (0.0188 + 0.0063 * a) * beta.powf(3.5) * (1e6 / reynolds).powf(0.3);
        let upstream = (0.043 + 0.080 * (-10.0 * before).exp() - 0.123 * (-7.0 * before).exp())
            * (1.0 - 0.11 * a)
            * beta4
            / (1.0 - beta4);
        let downstream = -0.031 * (m - 0.8 * m.powf(1.1)) * beta.powf(1.3);
        let small_pipe = 0.011 * (0.75 - beta) * (SMALL_PIPE - pipe).max(0.0) / INCH;
        corner + upstream + downstream + small_pipe
    }

    /// Each of the standard's limits of use that is passed.
    pub fn faults(self, reynolds: f64, bore: f64, pipe: f64) -> impl Iterator<Item = OrificeFault> {
        /// The pipe's diameter comes from an area, which the user has rounded.
        const ROUNDING: f64 = 1e-3;
        let beta = bore / pipe;
        let (slowest, from_slowest) = match self {
            Self::Flange if 170e3 * beta * beta * pipe > 5000.0 => {
                (170e3 * beta * beta * pipe, "from 170 β² D, with D in mm, for these taps")
            }
            Self::Corner | Self::Radius if beta > 0.56 => {
                (16_000.0 * beta * beta, "from 16000 β² for these taps")
            }
            _ => (5000.0, "from 5000"),
        };
        [
            ("diameter ratio β", beta, [0.1, 0.75], "from 0.1 to 0.75"),
            ("pipe diameter in mm", 1e3 * pipe, [50.0, 1000.0], "from 50 to 1000 mm"),
            ("bore in mm", 1e3 * bore, [12.5, f64::INFINITY], "from 12.5 mm"),
            ("pipe Reynolds number", reynolds, [slowest, f64::INFINITY], from_slowest),
        ]
        .into_iter()
        .filter(|&(_, value, [low, high], _)| {
            value < low * (1.0 - ROUNDING) || value > high * (1.0 + ROUNDING)
        })
        .map(|(what, value, _, range)| OrificeFault { what, value, range })
    }
}

/// A gas's expansibility factor; `drop` is Δp over the pressure upstream.
pub fn expansion(beta: f64, drop: f64, kappa: f64) -> f64 {
    let beta4 = beta.powi(4);
    1.0 + (0.351 + 0.256 * beta4 + 0.93 * beta4 * beta4) * ((-drop).ln_1p() / kappa).exp_m1()
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn each_limit_of_use_is_named() {
        let named = |taps: Taps, reynolds, bore, pipe| -> Vec<_> {
            taps.faults(reynolds, bore, pipe).map(|fault| fault.what).collect()
        };
        assert!(named(Taps::Corner, 5000.0, 0.025, 0.049_99).is_empty());
        for (taps, reynolds, bore, pipe, what) in [
            (Taps::Corner, 1e5, 0.08, 0.1, "diameter ratio β"),
            (Taps::Corner, 1e5, 0.018, 0.2, "diameter ratio β"),
            (Taps::Corner, 1e5, 0.02, 0.04, "pipe diameter in mm"),
            (Taps::Corner, 1e6, 0.6, 1.2, "pipe diameter in mm"),
            (Taps::Corner, 1e5, 0.012, 0.06, "bore in mm"),
            (Taps::Flange, 4900.0, 0.03, 0.1, "pipe Reynolds number"),
            // 16000 β² is 7840, and 170 β² D is 21250.
            (Taps::Radius, 7700.0, 0.07, 0.1, "pipe Reynolds number"),
            (Taps::Flange, 21_000.0, 0.25, 0.5, "pipe Reynolds number"),
        ] {
            assert_eq!(named(taps, reynolds, bore, pipe), [what]);
        }
        assert!(named(Taps::Radius, 7900.0, 0.07, 0.1).is_empty());
        assert!(named(Taps::Flange, 21_300.0, 0.25, 0.5).is_empty());
    }
}
