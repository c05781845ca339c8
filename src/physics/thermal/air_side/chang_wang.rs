//! Louvered fins between flat tubes: Chang and Wang's (1997) j, and the f of Chang, Hsu, Lin and Wang (2000).
//!
//! Re is on the louver pitch. The original papers were not available.

use super::{Model, Range, V};
use crate::physics::thermal::tube::{Correlated, by};

pub static MODEL: Model = Model {
    name: "chang-wang",
    source: "Chang and Wang (1997), with Chang et al.'s (2000) f",
    ranges: &[
        Range(V::ReLouver, 100.0, 3000.0),
        Range(V::LouverPitch, 0.5, 3.0),
        Range(V::LouverAngle, 8.4, 35.0),
        Range(V::FinPitch, 0.51, 3.33),
        Range(V::TubeDepth, 15.6, 57.4),
    ],
};

/// Where f is to be trusted. It grows without limit as the fins' thickness falls to a hundredth of their pitch.
pub static FRICTION: Model = Model {
    name: "Chang's friction factor",
    source: "Chang et al. (2000)",
    ranges: &[
        Range(V::ReLouver, LEAST_REYNOLDS, 5000.0),
        Range(V::FinBlockage, 2.0 * LEAST_BLOCKAGE, f64::INFINITY),
    ],
};

/// Under these there is no f.
const LEAST_REYNOLDS: f64 = 150.0;
const LEAST_BLOCKAGE: f64 = 0.01;

/// A core in the symbols of the papers.
#[derive(Clone, Copy, Debug)]
pub struct LouverSymbols {
    /// A louver's pitch, its length, and its angle in degrees.
    pub lp: f64,
    pub ll: f64,
    pub theta: f64,
    /// The fins' pitch and thickness.
    pub fp: f64,
    pub delta: f64,
    /// The tubes' pitch, height and depth.
    pub tp: f64,
    pub th: f64,
    pub td: f64,
    /// Of the air's passage.
    pub dh: f64,
}

impl LouverSymbols {
    /// What the ranges are stated in: Re, and then the dimensions.
    pub fn variables(&self, re: f64) -> [(V, f64); 6] {
        [
            (V::ReLouver, re),
            (V::LouverPitch, self.lp),
            (V::LouverAngle, self.theta),
            (V::FinPitch, self.fp),
            (V::TubeDepth, self.td),
            (V::FinBlockage, self.delta / self.fp),
        ]
    }

    pub fn j(&self, re: f64) -> Correlated {
        let &Self { lp, ll, theta, fp, delta, tp, th, td, .. } = self;
        let powers =
            [(fp, -0.14), (tp - th, -0.29), (td, -0.23), (ll, 0.68), (tp, -0.28), (delta, -0.05)];
        let shape: f64 = powers.iter().map(|&(length, power)| (length / lp).powf(power)).product();
        by(
            "Chang and Wang: Re^−0.49 (θ/90)^0.27 (Fp/Lp)^−0.14 (Fl/Lp)^−0.29 (Td/Lp)^−0.23 (Ll/Lp)^0.68 (Tp/Lp)^−0.28 (δ/Lp)^−0.05",
            re.powf(-0.49) * (theta / 90.0).powf(0.27) * shape,
        )
    }

    /// Or else the range that it lies too far outside, and its value there.
    pub fn f(&self, re: f64) -> Result<Correlated, (Range, f64)> {
        let &Self { lp, ll, theta, fp, delta, tp, th, dh, .. } = self;
        if re < LEAST_REYNOLDS {
            return Err((FRICTION.ranges[0], re));
        }
        let of_thickness = ((delta / fp).sqrt() + 0.9).ln();
        if of_thickness < 1e-9 {
            return Err((FRICTION.ranges[1], delta / fp));
        }
        let f1 = 4.97 * re.powf(0.6049 - 1.064 / theta.powf(0.2)) * of_thickness.powf(-0.527);
        let f2 =
            (dh / lp * (0.3 * re).ln()).powf(-2.966) * (fp / ll).powf(-0.7931 * tp / (tp - th));
        let f3 = (tp / th).powf(-0.0446)
            * (1.2 + (lp / fp).powf(1.4)).ln().powf(-3.553)
            * theta.powf(-0.477);
        Ok(by(
            "Chang et al.: 4.97 Re^(0.6049 − 1.064/θ^0.2) ln(√(δ/Fp) + 0.9)^−0.527 ((Dh/Lp) ln(0.3 Re))^−2.966 (Fp/Ll)^(−0.7931 Tp/Fl) (Tp/Th)^−0.0446 ln(1.2 + (Lp/Fp)^1.4)^−3.553 θ^−0.477",
            f1 * f2 * f3,
        ))
    }
}
