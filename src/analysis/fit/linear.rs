//! Linear least squares, by QR and the singular values of R.

use nalgebra::{DMatrix, DVector};

use super::FitError;
use crate::base::stats::student_t95;

/// Columns of unit length whose condition number passes this are dependent but for rounding.
const WORST_CONDITION: f64 = 1e11;

/// A least-squares solution, with what is needed to judge it.
#[derive(Clone, Debug, PartialEq)]
pub struct Solution {
    pub parameters: DVector<f64>,
    /// s² (JᵀJ)⁻¹, with s² = rss/(n − p).
    pub covariance: DMatrix<f64>,
    /// Observed minus fitted.
    pub residuals: DVector<f64>,
    /// How much each observation decides its own fitted value, from 0 to 1.
    pub leverages: DVector<f64>,
    pub rss: f64,
}

impl Solution {
    pub fn degrees_of_freedom(&self) -> usize {
        self.residuals.len() - self.parameters.len()
    }

    pub fn std_error(&self, parameter: usize) -> f64 {
        self.covariance[(parameter, parameter)].sqrt()
    }

    /// Half the width of a parameter's 95 % interval.
    pub fn limit(&self, parameter: usize) -> f64 {
        self.coverage() * self.std_error(parameter)
    }

    /// The 95 % limit of a function of the parameters that has this gradient.
    pub fn limit_of(&self, gradient: &[f64]) -> f64 {
        let gradient = DVector::from_column_slice(gradient);
        let variance = (&self.covariance * &gradient).dot(&gradient);
        self.coverage() * variance.max(0.0).sqrt()
    }

    fn coverage(&self) -> f64 {
        student_t95(self.degrees_of_freedom() as f64)
    }
}

/// The parameters b that bring `design` × b closest to `observed`; a row is one observation.
///
/// To weight an observation, divide its row and its value by its standard deviation.
pub fn least_squares(design: &DMatrix<f64>, observed: &DVector<f64>) -> Result<Solution, FitError> {
    let (points, parameters) = design.shape();
    if points <= parameters || parameters == 0 {
        return Err(FitError::TooFewPoints { points, parameters });
    }
    // Columns of unit length make the answer, and the test of rank, independent of their units.
    let lengths = design.column_iter().map(|column| column.norm());
    let lengths: Vec<f64> = lengths.map(|l| if l == 0.0 { 1.0 } else { l }).collect();
    if !lengths.iter().chain(observed).all(|x| x.is_finite()) {
        return Err(FitError::Overflow);
    }
    let (q, r) = design.map_with_location(|_, j, x| x / lengths[j]).qr().unpack();
    check_rank(&r)?;
    let mut inverse = DMatrix::identity(parameters, parameters);
    r.solve_upper_triangular_mut(&mut inverse);
    let inverse = inverse.map_with_location(|i, _, x| x / lengths[i]);

    let mut solution = &inverse * q.tr_mul(observed);
    // Solving once more for what is left wins back the digits that a poor condition costs.
    solution += &inverse * q.tr_mul(&(observed - design * &solution));
    let residuals = observed - design * &solution;
    let rss = residuals.norm_squared();
    let covariance = &inverse * inverse.transpose() * (rss / (points - parameters) as f64);
    if !covariance.iter().all(|x| x.is_finite()) {
        return Err(FitError::Overflow);
    }
    Ok(Solution {
        parameters: solution,
        covariance,
        residuals,
        leverages: DVector::from_fn(points, |i, _| q.row(i).norm_squared()),
        rss,
    })
}

/// Names the columns that make up any combination which the data cannot see.
fn check_rank(r: &DMatrix<f64>) -> Result<(), FitError> {
    const MOST_SWEEPS: usize = 10_000;
    let svd = r.clone().try_svd(false, true, f64::EPSILON, MOST_SWEEPS);
    let (values, directions) =
        svd.and_then(|svd| Some((svd.singular_values, svd.v_t?))).ok_or(FitError::Overflow)?;
    let unseen = |i: &usize| values[*i] * WORST_CONDITION <= values.max();
    let takes_part = |j: &usize| {
        let mut unseen = (0..values.len()).filter(unseen);
        unseen.any(|i| directions[(i, *j)].abs() > 1e-4)
    };
    let columns: Vec<usize> = (0..values.len()).filter(takes_part).collect();
    if columns.is_empty() { Ok(()) } else { Err(FitError::Dependent(columns)) }
}

#[cfg(test)]
mod tests {
    use super::*;

    fn solve(columns: &[[f64; 4]], observed: [f64; 4]) -> Result<Solution, FitError> {
        let design = DMatrix::from_column_slice(4, columns.len(), columns.as_flattened());
        least_squares(&design, &DVector::from_row_slice(&observed))
    }

    #[test]
    fn a_straight_line_has_the_textbook_errors() {
        // By hand: Sxx = 5, Sxy = 7, rss = 4.2.
        let line = solve(&[[1.0; 4], [1.0, 2.0, 3.0, 4.0]], [6.0, 5.0, 7.0, 10.0]).unwrap();
        for (found, expected) in [
            (line.parameters[0], 3.5),
            (line.parameters[1], 1.4),
            (line.rss, 4.2),
            (line.std_error(1), (2.1_f64 / 5.0).sqrt()),
            (line.leverages[0], 0.7),
            (line.limit_of(&[1.0, 2.5]), 4.302_652_73 * (2.1_f64 / 4.0).sqrt()),
        ] {
            assert!((found - expected).abs() < 1e-6, "{found}, not {expected}");
        }
    }

    #[test]
    fn dependent_columns_are_named_whatever_their_units() {
        let (x, y) = ([1.0, 2.0, 3.0, 5.0], [6.0, 5.0, 7.0, 10.0]);
        let twice = solve(&[x, [1.0; 4], x.map(|x| x * 1e-20)], y);
        assert_eq!(twice, Err(FitError::Dependent(vec![0, 2])));
        assert_eq!(solve(&[x, [0.0; 4]], y), Err(FitError::Dependent(vec![1])));
        assert!(solve(&[x.map(|x| x * 1e-20), [1e20; 4]], y).is_ok());
    }

    #[test]
    fn an_exact_or_unbounded_system_is_no_fit() {
        let too_few = FitError::TooFewPoints { points: 4, parameters: 4 };
        assert_eq!(solve(&[[1.0; 4]; 4], [1.0; 4]), Err(too_few));
        assert_eq!(solve(&[[1e200; 4]], [1.0; 4]), Err(FitError::Overflow));
        assert_eq!(solve(&[[1.0; 4]], [f64::NAN; 4]), Err(FitError::Overflow));
    }
}
