//! Readings beside a reference's → a correction, and its errors.
//!
//! The polynomials of the fit are made orthonormal over the readings. Their coefficients are then
//! independent, so each is one source of error, and a higher degree leaves the lower terms as they are.

use statrs::distribution::{ChiSquared, ContinuousCDF, FisherSnedecor};

use crate::base::polynomial::polynomial;
use crate::base::stats::{NORMAL_95, bounds, mean, student_t95};
use crate::channel::calibration::{CorrectionCurve, CurveError};

/// The errors of the terms, from the constant up.
pub const TERMS: [&str; 5] = ["offset", "slope", "curvature", "cubic term", "quartic term"];
pub const MISFIT: &str = "misfit";
pub const USUAL_DEGREE: usize = 2;
const FALSE_ALARM: f64 = 0.01;

/// One channel on one plateau, in its own unit.
#[derive(Clone, Copy, Debug)]
pub struct ReadingPair {
    pub point: usize,
    pub reading: f64,
    /// The reference less the reading.
    pub correction: f64,
    /// The 95 % uncertainty that the plateau's scatter gives to that; none for a row.
    pub scatter: Option<f64>,
}

/// A polynomial in the reading less the centre, and its values at the readings.
struct BasisTerm {
    terms: Vec<f64>,
    values: Vec<f64>,
}

fn dot(a: &[f64], b: &[f64]) -> f64 {
    a.iter().zip(b).map(|(a, b)| a * b).sum()
}

/// Up to `degree`, or as far as the readings can tell the powers apart.
fn basis(offsets: &[f64], degree: usize) -> Vec<BasisTerm> {
    let mut basis: Vec<BasisTerm> = Vec::new();
    for power in 0..=degree {
        let mut terms = vec![0.0; power + 1];
        terms[power] = 1.0;
        let at_readings =
            |terms: &[f64]| offsets.iter().map(|&x| polynomial(terms, x)).collect::<Vec<_>>();
        let whole = at_readings(&terms);
        for lower in &basis {
            let along = dot(&at_readings(&terms), &lower.values);
            terms.iter_mut().zip(&lower.terms).for_each(|(term, own)| *term -= along * own);
        }
        let rest = at_readings(&terms);
        let length = dot(&rest, &rest).sqrt();
        if length <= 1e-7 * dot(&whole, &whole).sqrt() {
            break;
        }
        // About the centre, a slope has no constant but for rounding.
        if power == 1 {
            terms[0] = 0.0;
        }
        terms.iter_mut().for_each(|term| *term /= length);
        basis.push(BasisTerm { values: at_readings(&terms), terms });
    }
    basis
}

/// The highest degree that so many plateaus, at so many different levels, can give with an uncertainty.
pub fn highest_degree(plateaus: usize, levels: usize) -> usize {
    plateaus.saturating_sub(2).min(levels.saturating_sub(1))
}

/// There must be a pair. With no `degree`, it is the lowest up to `highest` that no higher one betters.
pub fn fit(pairs: &[ReadingPair], degree: Option<usize>, highest: usize) -> CorrectionCurve {
    let readings = || pairs.iter().map(|own| own.reading);
    let range = bounds(readings());
    let (centre, count) = (mean(readings()), pairs.len());
    let basis = basis(
        &readings().map(|x| x - centre).collect::<Vec<_>>(),
        degree.unwrap_or(highest.min(USUAL_DEGREE)),
    );
    let mut residuals: Vec<_> = pairs.iter().map(|own| own.correction).collect();
    // What is left below this is the rounding of the readings' last bits.
    let least = count as f64 * (1e-12 * range[0].abs().max(range[1].abs())).powi(2);
    let (mut weights, mut squares) = (Vec::new(), Vec::new());
    for term in &basis {
        let weight = dot(&residuals, &term.values);
        residuals.iter_mut().zip(&term.values).for_each(|(left, value)| *left -= weight * value);
        weights.push(weight);
        squares.push(dot(&residuals, &residuals).max(least));
    }
    let freedom = |degree: usize| (count - degree - 1) as f64;
    let betters = |lower: usize, higher: usize| {
        let added = (higher - lower) as f64;
        let ratio =
            (squares[lower] - squares[higher]) / added / (squares[higher] / freedom(higher));
        ratio > 0.0
            && FisherSnedecor::new(added, freedom(higher))
                .is_ok_and(|f| f.sf(ratio.min(1e100)) < FALSE_ALARM)
    };
    let top = basis.len() - 1;
    let is_enough = |&lower: &usize| {
        degree.is_none() && !(lower + 1..=top).any(|higher| betters(lower, higher))
    };
    let degree = (0..top).find(is_enough).unwrap_or(top);

    let mut terms = vec![0.0; degree + 1];
    for (term, weight) in basis[..=degree].iter().zip(weights) {
        terms.iter_mut().zip(&term.terms).for_each(|(sum, own)| *sum += weight * own);
    }
    let variance = squares[degree] / freedom(degree);
    let u95 = match pairs {
        [only] => only.scatter.unwrap_or(0.0),
        _ => student_t95(freedom(degree)) * variance.sqrt(),
    };
    let error = |(term, name): (&BasisTerm, &str)| CurveError {
        name: name.into(),
        terms: term.terms.iter().map(|own| u95 * own).collect(),
    };
    let mut errors: Vec<_> = basis[..=degree].iter().zip(TERMS).map(error).collect();
    if squares[degree] > least && is_misfit(pairs, variance, freedom(degree)) {
        errors.push(CurveError { name: MISFIT.into(), terms: vec![u95] });
    }
    CorrectionCurve { range, centre, terms, errors }
}

/// Whether residuals of this `variance` are well above the plateaus' own scatter: twice it, and beyond chance.
fn is_misfit(pairs: &[ReadingPair], variance: f64, freedom: f64) -> bool {
    let own = mean(pairs.iter().filter_map(|own| Some((own.scatter? / NORMAL_95).powi(2))));
    let is_beyond_chance =
        |chi: ChiSquared| chi.sf((freedom * variance / own).min(1e6)) < FALSE_ALARM;
    variance > 4.0 * own && ChiSquared::new(freedom).is_ok_and(is_beyond_chance)
}

#[cfg(test)]
mod tests {
    use super::*;

    fn pairs(
        readings: &[f64],
        scatter: Option<f64>,
        correction: impl Fn(usize, f64) -> f64,
    ) -> Vec<ReadingPair> {
        let pair = |(point, &reading)| ReadingPair {
            point,
            reading,
            correction: correction(point, reading),
            scatter,
        };
        readings.iter().enumerate().map(pair).collect()
    }

    /// JCGM 100:2008, example H.3.
    #[test]
    fn the_gum_s_thermometer() {
        let readings = [
            21.521, 22.012, 22.512, 23.003, 23.507, 23.999, 24.513, 25.002, 25.503, 26.010, 26.511,
        ];
        let corrections = [
            -0.171, -0.169, -0.166, -0.159, -0.164, -0.165, -0.156, -0.157, -0.159, -0.161, -0.160,
        ];
        let curve = fit(&pairs(&readings, None, |index, _| corrections[index]), Some(1), 9);
        for (reading, correction, standard) in
            [(20.0, -0.1712, 0.0029), (30.0, -0.1494, 0.0041), (24.0085, -0.1625, 0.0011)]
        {
            assert!((curve.at(reading) - correction).abs() < 5e-5, "{curve:?}");
            assert!((curve.u95(reading) / 2.262_157 - standard).abs() < 5e-5, "{curve:?}");
        }
    }

    #[test]
    fn the_degree_is_the_lowest_that_will_do_and_leaves_a_degree_of_freedom() {
        let readings = [10.0, 20.0, 30.0, 40.0, 50.0, 60.0, 70.0];
        let noise = |index: usize| [2e-3, -1e-3, -2e-3, 3e-3, -1e-3, -3e-3, 2e-3][index];
        // The last has no slope, so only the parabola betters the constant.
        type Shape = fn(f64) -> f64;
        let shapes: [(Shape, usize); 3] =
            [(|_| 0.3, 0), (|x| 0.002 * x, 1), (|x| 1e-4 * (x - 40.0).powi(2), 2)];
        for (shape, degree) in shapes {
            for size in [0.0, 1.0] {
                let curve = fit(
                    &pairs(&readings, Some(0.004), |index, x| shape(x) + size * noise(index)),
                    None,
                    5,
                );
                assert_eq!(
                    (curve.terms.len(), curve.errors.len()),
                    (degree + 1, degree + 1),
                    "{curve:?}"
                );
            }
        }
        assert_eq!(
            [(1, 1), (2, 2), (3, 3), (9, 2)]
                .map(|(plateaus, levels)| highest_degree(plateaus, levels)),
            [0, 0, 1, 1]
        );
    }

    #[test]
    fn residuals_well_above_the_scatter_are_added_but_not_for_rows() {
        let zigzag = |index: usize, _| if index.is_multiple_of(2) { 0.1 } else { -0.1 };
        let u95 =
            |scatter| fit(&pairs(&[10.0, 20.0, 30.0, 40.0], scatter, zigzag), Some(0), 2).u95(25.0);
        // s = 0.11547 and t = 3.18245, so the mean has 0.18374 and one more reading 0.41085.
        for (scatter, expected) in [(None, 0.18374), (Some(0.2), 0.18374), (Some(0.002), 0.41085)] {
            assert!((u95(scatter) - expected).abs() < 1e-5, "{scatter:?}");
        }
        assert_eq!(fit(&pairs(&[20.0], Some(0.007), zigzag), None, 0).u95(20.0), 0.007);
    }
}
