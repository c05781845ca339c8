//! The statistics that several layers share.

use statrs::distribution::{ContinuousCDF, StudentsT};

/// The half-width of the normal distribution's central 95 %, in standard deviations.
pub const NORMAL_95: f64 = 1.959_963_984_540_054;

/// Student's two-sided 95 % factor; infinite with no degree of freedom.
pub fn student_t95(freedom: f64) -> f64 {
    if freedom >= 10.0 {
        // Abramowitz and Stegun 26.7.5: within 4e-6 from here on, and far quicker than inverting.
        let series = [NORMAL_95, 2.372_271_230, 2.822_498_616, 2.555_849_680, 1.589_534_053];
        return series.iter().rev().fold(0.0, |sum, term| sum / freedom + term);
    }
    student_t(freedom, 0.05)
}

/// The size of Student's t that is exceeded, either way, with this `chance`.
pub fn student_t(freedom: f64, chance: f64) -> f64 {
    // The library goes wrong, and then hangs, far above this; by then t is the normal anyway.
    let freedom = if freedom < 1e5 { freedom } else { 1e5 };
    StudentsT::new(0.0, 1.0, freedom).map_or(f64::INFINITY, |t| t.inverse_cdf(1.0 - chance / 2.0))
}

/// NaN if there are no values.
pub fn mean(values: impl IntoIterator<Item = f64>) -> f64 {
    let (sum, count) =
        values.into_iter().fold((0.0, 0.0), |(sum, count), x| (sum + x, count + 1.0));
    sum / count
}

/// The least and the greatest, passing over any NaN. With no value, the first is above the second.
pub fn bounds(values: impl IntoIterator<Item = f64>) -> [f64; 2] {
    values.into_iter().fold([f64::MAX, f64::MIN], |[low, high], x| [low.min(x), high.max(x)])
}

/// The root of the sum of squares, by which independent limits add.
pub fn quadrature(limits: impl IntoIterator<Item = f64>) -> f64 {
    limits.into_iter().fold(0.0, |sum, x| sum + x * x).sqrt()
}

/// How a model's values stand against measured ones.
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Agreement {
    pub mean_abs_deviation: f64,
    pub bias: f64,
    /// The share of the points within 10 %.
    pub within_10: f64,
    pub within_15: f64,
}

impl Agreement {
    /// From each point's (model − measured)/measured; none if there is no point.
    pub fn of(deviations: &[f64]) -> Option<Self> {
        let share = |limit: f64| mean(deviations.iter().map(|d| f64::from(d.abs() <= limit)));
        (!deviations.is_empty()).then(|| Self {
            mean_abs_deviation: mean(deviations.iter().map(|d| d.abs())),
            bias: mean(deviations.iter().copied()),
            within_10: share(0.10),
            within_15: share(0.15),
        })
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn students_factor_agrees_with_the_tables() {
        for (freedom, t) in [
            (1.0, 12.706_205),
            (5.0, 2.570_582),
            (10.0, 2.228_139),
            (30.0, 2.042_272),
            (1e9, 1.959_964),
        ] {
            assert!((student_t95(freedom) / t - 1.0).abs() < 5e-6, "{freedom}");
        }
        assert_eq!(student_t95(0.0), f64::INFINITY);
    }

    #[test]
    fn agreement_counts_both_signs() {
        let agreement = Agreement::of(&[0.125, -0.25, 0.0625, 0.0625]).unwrap();
        let expected =
            Agreement { mean_abs_deviation: 0.125, bias: 0.0, within_10: 0.5, within_15: 0.75 };
        assert_eq!(agreement, expected);
        assert_eq!(Agreement::of(&[]), None);
    }
}
