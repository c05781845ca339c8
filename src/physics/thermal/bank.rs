//! A bank of tubes in a baffled shell: Taborek's (1983) fits for an ideal one, and Kern's (1950) for a real one.

use super::air_side::ColburnFanning;
use super::tube::{Correlated, by};

/// The angle of the tube pattern to the flow.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum TubePattern {
    Triangular,
    RotatedSquare,
    RotatedTriangular,
    Square,
}

impl TubePattern {
    pub fn is_triangular(self) -> bool {
        matches!(self, Self::Triangular | Self::RotatedTriangular)
    }

    /// The distance between rows along the flow, over the pitch.
    pub fn row_pitch(self) -> f64 {
        match self {
            Self::Triangular => 0.866,
            Self::RotatedSquare => 0.707,
            Self::RotatedTriangular => 0.5,
            Self::Square => 1.0,
        }
    }

    /// The width across the flow that has one gap between tubes, over the pitch.
    pub fn gap_pitch(self) -> f64 {
        match self {
            Self::Triangular | Self::Square => 1.0,
            Self::RotatedSquare => 0.707,
            Self::RotatedTriangular => 0.866,
        }
    }
}

/// The constants of an ideal bank of tubes.
struct TubeBank {
    /// a1, a2, b1 and b2, from each of [`REYNOLDS_STEPS`].
    by_reynolds: [[f64; 4]; 5],
    /// a3, a4, b3 and b4.
    pitch_terms: [f64; 4],
}

const REYNOLDS_STEPS: [f64; 5] = [1e4, 1e3, 100.0, 10.0, 0.0];

const TRIANGULAR: TubeBank = TubeBank {
    by_reynolds: [
        [0.321, -0.388, 0.372, -0.123],
        [0.321, -0.388, 0.486, -0.152],
        [0.593, -0.477, 4.570, -0.476],
        [1.360, -0.657, 45.10, -0.973],
        [1.400, -0.667, 48.00, -1.0],
    ],
    pitch_terms: [1.450, 0.519, 7.00, 0.500],
};
/// The 1.498 is often misprinted as 0.498, which would put a threefold step in j.
const ROTATED_SQUARE: TubeBank = TubeBank {
    by_reynolds: [
        [0.370, -0.396, 0.303, -0.126],
        [0.370, -0.396, 0.333, -0.136],
        [0.730, -0.500, 3.500, -0.476],
        [1.498, -0.656, 26.20, -0.913],
        [1.550, -0.667, 32.00, -1.0],
    ],
    pitch_terms: [1.930, 0.500, 6.59, 0.520],
};
const SQUARE: TubeBank = TubeBank {
    by_reynolds: [
        [0.370, -0.395, 0.391, -0.148],
        [0.107, -0.266, 0.0815, 0.022],
        [0.408, -0.460, 6.090, -0.602],
        [0.900, -0.631, 32.10, -0.963],
        [0.970, -0.667, 35.00, -1.0],
    ],
    pitch_terms: [1.187, 0.370, 6.30, 0.378],
};

/// `spacing` is the pitch over the tube's diameter.
pub fn ideal_bank(layout: TubePattern, spacing: f64, re: f64) -> ColburnFanning {
    let bank = match layout {
        // None are published for 60°, which is by custom given those of 30°.
        TubePattern::Triangular | TubePattern::RotatedTriangular => &TRIANGULAR,
        TubePattern::RotatedSquare => &ROTATED_SQUARE,
        TubePattern::Square => &SQUARE,
    };
    let [a1, a2, b1, b2] =
        bank.by_reynolds[REYNOLDS_STEPS.iter().position(|&from| re >= from).unwrap_or(0)];
    let [a3, a4, b3, b4] = bank.pitch_terms;
    let factor = |c1: f64, c2: f64, c3: f64, c4: f64| {
        c1 * (1.33 / spacing).powf(c3 / (1.0 + 0.14 * re.powf(c4))) * re.powf(c2)
    };
    ColburnFanning { j: factor(a1, a2, a3, a4), f: factor(b1, b2, b3, b4) }
}

/// On the equivalent diameter. `viscosity_ratio` is the bulk's over the wall's.
pub fn kern_nusselt(re: f64, pr: f64, viscosity_ratio: f64) -> Correlated {
    by(
        "Kern: 0.36 Re^0.55 Pr^(1/3) (μ/μw)^0.14",
        0.36 * re.powf(0.55) * pr.cbrt() * viscosity_ratio.powf(0.14),
    )
}

pub fn kern_friction(re: f64) -> Correlated {
    by("Kern: exp(0.576 − 0.19 ln Re)", (0.576 - 0.19 * re.ln()).exp())
}

#[cfg(test)]
mod tests {
    use super::*;

    /// The pieces were fitted to one smooth curve, so a slip in any constant shows as a step.
    #[test]
    fn the_ideal_banks_pieces_meet() {
        for layout in [TubePattern::Triangular, TubePattern::RotatedSquare, TubePattern::Square] {
            for re in [10.0, 100.0, 1e3, 1e4] {
                let (below, above) =
                    (ideal_bank(layout, 1.25, re - 1e-6), ideal_bank(layout, 1.25, re));
                assert!(
                    (above.j / below.j - 1.0).abs() < 0.06
                        && (above.f / below.f - 1.0).abs() < 0.01,
                    "{layout:?} at {re}"
                );
            }
        }
    }
}
