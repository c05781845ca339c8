//! What is special to power laws.

use nalgebra::{DMatrix, DVector};

use super::{Data, FitError, FitModel, least_squares};
use crate::base::stats::student_t95;

/// Variables that follow one another this closely differ only by the rounding of a table.
const COLLINEAR: f64 = 1e-7;

/// y = coefficient · x^exponent.
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct PowerLaw {
    pub coefficient: f64,
    pub exponent: f64,
    /// Student's t times the standard deviation of ln y about the law.
    pub scatter: f64,
}

impl PowerLaw {
    /// The fit, in logarithms, to those (x, y) pairs that have them; it takes three.
    pub fn fit(pairs: impl IntoIterator<Item = (f64, f64)>) -> Option<Self> {
        let logarithms = pairs.into_iter().map(|(x, y)| (x.ln(), y.ln()));
        let (x, y): (Vec<f64>, Vec<f64>) =
            logarithms.filter(|(x, y)| x.is_finite() && y.is_finite()).unzip();
        let design = DMatrix::from_fn(x.len(), 2, |row, column| [1.0, x[row]][column]);
        let line = least_squares(&design, &DVector::from_vec(y)).ok()?;
        let freedom = line.degrees_of_freedom() as f64;
        let coefficient = line.parameters[0].exp();
        coefficient.is_normal().then(|| Self {
            coefficient,
            exponent: line.parameters[1],
            scatter: student_t95(freedom) * (line.rss / freedom).sqrt(),
        })
    }

    pub fn at(&self, x: f64) -> f64 {
        self.coefficient * x.powf(self.exponent)
    }
}

/// Refuses data that have no logarithms, or whose exponents cannot be told apart.
pub(super) fn check(model: &FitModel, data: &Data) -> Result<(), FitError> {
    for variable in data.variables() {
        if let Some(point) = variable.values.iter().position(|&value| value <= 0.0) {
            let (name, value) = (variable.name.clone(), variable.values[point]);
            return Err(FitError::NoLogarithm { name, value, point });
        }
    }
    let columns = entangled(model, data, COLLINEAR);
    if columns.is_empty() { Ok(()) } else { Err(FitError::Dependent(columns)) }
}

/// The free exponents, by their place among the free parameters, whose variable's logarithm
/// keeps less than `share` of its variance once the other variables have explained what they can.
pub(super) fn entangled(model: &FitModel, data: &Data, share: f64) -> Vec<usize> {
    let free: Vec<usize> = model.free().map(|(index, _)| index).collect();
    let design = DMatrix::from_fn(data.len(), free.len(), |row, column| match free[column] {
        0 => 1.0,
        index => data.x[index - 1].values[row].ln(),
    });
    let follows_the_others = |&column: &usize| {
        let own = design.column(column).into_owned();
        let total = own.variance() * own.len() as f64;
        let others = design.clone().remove_column(column);
        least_squares(&others, &own).is_ok_and(|fit| fit.rss < share * total)
    };
    (0..free.len()).filter(follows_the_others).collect()
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn the_running_fit_takes_what_has_a_logarithm() {
        let pairs = [(1.0, 3.0), (4.0, 1.5), (0.0, 1.0), (9.0, f64::NAN), (16.0, 0.75)];
        let law = PowerLaw::fit(pairs).unwrap();
        assert!((law.exponent + 0.5).abs() < 1e-12 && law.scatter < 1e-12);
        assert!((law.at(9.0) - 1.0).abs() < 1e-12);
        assert_eq!(PowerLaw::fit([(1.0, 3.0), (4.0, 1.5)]), None);
        assert_eq!(PowerLaw::fit([(4.0, 3.0), (4.0, 1.5), (4.0, 2.0)]), None);
    }
}
