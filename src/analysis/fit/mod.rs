//! Least squares: power laws and users' formulas, with their errors and their agreement.

mod data;
mod error;
mod failure;
mod guess;
mod linear;
mod model;
mod nonlinear;
mod power;
mod remarks;
mod request;
mod term;

use nalgebra::{DMatrix, DVector};

pub use data::{Data, Variable};
pub use error::FitError;
pub use guess::Guess;
pub use linear::{Solution, least_squares};
pub use model::FitModel;
pub use power::PowerLaw;
pub use request::{FitRequest, Fits};

use crate::base::error::Result;
use crate::base::stats::{Agreement, NORMAL_95};

/// A model fitted to data.
#[derive(Clone, Debug)]
pub struct Fit {
    pub data: Data,
    pub model: FitModel,
    /// In the model's order, fixed ones included.
    pub parameters: Vec<Parameter>,
    /// In the space of the fit: logarithms for a power law, and weighted if the data are.
    solution: Solution,
}

/// A fitted parameter. One that was held fixed has no error.
#[derive(Clone, Debug, PartialEq)]
pub struct Parameter {
    pub name: String,
    pub value: f64,
    pub std_error: f64,
    pub ci95: [f64; 2],
    pub fixed: bool,
}

/// The fitted curve at one place, and its 95 % confidence band there.
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Prediction {
    pub value: f64,
    pub low: f64,
    pub high: f64,
}

impl Fit {
    pub fn new(model: &FitModel, data: Data) -> Result<Self> {
        let explain = |error: FitError| error.explain(model, &data);
        let solution = solve(model, &data).map_err(explain)?;
        let parameters = model.estimates(&solution);
        let mut bounds = parameters.iter().flat_map(|p| [p.std_error, p.ci95[0], p.ci95[1]]);
        if !bounds.all(f64::is_finite) {
            return Err(explain(FitError::Unbounded));
        }
        Ok(Self { model: model.clone(), data, parameters, solution })
    }

    pub fn parameter(&self, name: &str) -> Option<&Parameter> {
        self.parameters.iter().find(|parameter| parameter.name == name)
    }

    /// A parameter's value; NaN if the model has none of that name.
    pub fn value(&self, name: &str) -> f64 {
        self.parameter(name).map_or(f64::NAN, |parameter| parameter.value)
    }

    /// The 95 % limit of a function that has these derivatives by a formula's parameters.
    pub fn limit_of(&self, slopes: &[(&str, f64)]) -> f64 {
        let slope = |guess: &Guess| {
            slopes.iter().find(|(name, _)| *name == guess.name).map_or(0.0, |(_, slope)| *slope)
        };
        self.solution
            .limit_of(&self.model.free().map(|(_, guess)| slope(guess)).collect::<Vec<_>>())
    }

    /// The residual sum of squares, in the space of the fit.
    pub fn rss(&self) -> f64 {
        self.solution.rss
    }

    /// The share of the variance about the mean that is explained, in the space of the fit.
    pub fn r2(&self) -> Option<f64> {
        let (observed, weights) = weighted(&self.model, &self.data);
        let mean = observed.dot(&weights) / weights.norm_squared();
        let total = (&observed - weights * mean).norm_squared();
        (total > 1e-28 * observed.norm_squared()).then(|| 1.0 - self.rss() / total)
    }

    /// The curve at these values of the variables.
    pub fn at(&self, x: &[f64]) -> Prediction {
        let free = self.solution.parameters.as_slice();
        let mut gradient = vec![0.0; free.len()];
        let response = self.model.response(free, x, &mut gradient);
        let limit = self.solution.limit_of(&gradient);
        let [value, low, high] =
            [response, response - limit, response + limit].map(|y| self.model.unscale(y));
        Prediction { value, low, high }
    }

    /// The curve's value for each row of the data.
    pub fn fitted(&self) -> impl Iterator<Item = f64> {
        (0..self.data.len()).map(|row| self.at(&self.data.x_at(row)).value)
    }

    /// A measurement of zero has no relative deviation, and does not count.
    pub fn agreement(&self) -> Option<Agreement> {
        let deviations = self.fitted().zip(&self.data.y.values).map(|(fitted, y)| (fitted - y) / y);
        Agreement::of(&deviations.filter(|share| share.is_finite()).collect::<Vec<_>>())
    }

    /// The equation, with the fewest digits that leave it as good as the fit.
    pub fn equation(&self) -> String {
        const NEGLIGIBLE: f64 = 0.05;
        let rounded = |digits: usize| -> Vec<f64> {
            let round =
                |p: &Parameter| format!("{:.*e}", digits - 1, p.value).parse().unwrap_or(p.value);
            self.parameters.iter().map(round).collect()
        };
        let (observed, weights) = weighted(&self.model, &self.data);
        let allowed = NEGLIGIBLE * self.rss().sqrt() + 1e-9 * observed.norm();
        let faithful = |values: &Vec<f64>| {
            let model = self.model.frozen(values);
            let shift = DVector::from_fn(observed.len(), |row, _| {
                let response = weights[row] * model.response(&[], &self.data.x_at(row), &mut []);
                observed[row] - response - self.solution.residuals[row]
            });
            shift.norm() <= allowed
        };
        let values = (4..15).map(rounded).find(faithful).unwrap_or_else(|| rounded(15));
        self.model.equation(&self.data, &values)
    }
}

fn solve(model: &FitModel, data: &Data) -> Result<Solution, FitError> {
    let start = model.start();
    if data.len() <= start.len() {
        return Err(FitError::TooFewPoints { points: data.len(), parameters: start.len() });
    }
    if model.is_power_law() {
        power::check(model, data)?;
    }
    let (observed, weights) = weighted(model, data);
    let response = |free: &[f64], row: usize, gradient: &mut [f64]| {
        let value = model.response(free, &data.x_at(row), gradient);
        for slope in gradient.iter_mut() {
            *slope *= weights[row];
        }
        value * weights[row]
    };
    if !model.is_power_law() {
        return nonlinear::minimise(response, &observed, &start);
    }
    // In logarithms the model is linear: its gradient is a row of the design, and its value with
    // every free parameter at zero is the part that the fixed ones explain.
    let (zero, mut gradient) = (vec![0.0; start.len()], vec![0.0; start.len()]);
    let (mut design, mut left) = (DMatrix::zeros(data.len(), start.len()), observed);
    for row in 0..data.len() {
        left[row] -= response(&zero, row, &mut gradient);
        design.row_mut(row).copy_from_slice(&gradient);
    }
    least_squares(&design, &left)
}

/// The observations in the space of the fit, each times its weight, and the weights, 1/σ.
fn weighted(model: &FitModel, data: &Data) -> (DVector<f64>, DVector<f64>) {
    let (y, limits) = (&data.y.values, &data.y.limits);
    let weights = DVector::from_fn(y.len(), |row, _| match data.weighted {
        true if model.is_power_law() => NORMAL_95 * y[row] / limits[row],
        true => NORMAL_95 / limits[row],
        false => 1.0,
    });
    (DVector::from_fn(y.len(), |row, _| model.scale(y[row]) * weights[row]), weights)
}

#[cfg(test)]
mod tests;
