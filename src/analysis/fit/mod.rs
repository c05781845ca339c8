//! Least squares: power laws and users' formulas, with their errors and their agreement.

mod as_model;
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
mod shared;
mod solve;
mod term;

pub use as_model::as_model;
pub use data::{Data, Variable};
pub use error::FitError;
pub use guess::Guess;
pub use linear::{Solution, least_squares};
pub use model::FitModel;
use nalgebra::DVector;
pub use nonlinear::minimise;
pub use power::PowerLaw;
pub use request::{FitRequest, Fits};
pub use shared::SharedErrors;
use solve::{WeightedData, solve, weights};

use super::shifts::{ErrorSource, Shifts};
use crate::base::error::Result;
use crate::base::stats::Agreement;
use crate::base::text::plain;
use crate::reduce::Point;
use crate::results::Quantity;
use crate::rig::Rig;

/// A model fitted to data.
#[derive(Clone, Debug)]
pub struct Fit {
    pub data: Data,
    pub model: FitModel,
    /// In the model's order, fixed ones included.
    pub parameters: Vec<Parameter>,
    /// In the space of the fit: logarithms for a power law, and weighted if the data are.
    solution: Solution,
    pub shared_errors: SharedErrors,
    /// Of each free parameter, in that same space.
    shifts: Vec<Shifts>,
}

/// A fitted parameter. One that was held fixed has no error.
#[derive(Clone, Debug, PartialEq)]
pub struct Parameter {
    pub name: String,
    pub value: f64,
    pub std_error: f64,
    /// From the scatter, and from the errors that the points share where those are known.
    pub ci95: [f64; 2],
    pub ci95_scatter: [f64; 2],
    pub fixed: bool,
    /// Whether the interval is so wide, in logarithms, that a linear estimate of it is rough.
    pub is_approximate: bool,
    /// The shared sources, each with its part of the squared half-width of `ci95`; the largest first.
    pub budget: Vec<(ErrorSource, f64)>,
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
        let fitted = WeightedData { model, data: &data, weights: &weights(model, &data) };
        let (shared_errors, shifts) =
            shared::parameter_shifts(&fitted, &solution).map_err(explain)?;
        let parameters = model.estimates(&solution, &shifts);
        let mut bounds = parameters.iter().flat_map(|p| [p.std_error, p.ci95[0], p.ci95[1]]);
        if !bounds.all(f64::is_finite) {
            return Err(explain(FitError::Unbounded));
        }
        Ok(Self { model: model.clone(), data, parameters, solution, shared_errors, shifts })
    }

    pub fn parameter(&self, name: &str) -> Option<&Parameter> {
        self.parameters.iter().find(|parameter| parameter.name == name)
    }

    /// A parameter's value; NaN if the model has none of that name.
    pub fn value(&self, name: &str) -> f64 {
        self.parameter(name).map_or(f64::NAN, |parameter| parameter.value)
    }

    /// For a function that has these derivatives by a formula's parameters: its 95 % limit from
    /// scatter, and its shifts by the shared errors.
    pub fn errors_of(&self, slopes: &[(&str, f64)]) -> (f64, Shifts) {
        let slope = |guess: &Guess| {
            slopes.iter().find(|(name, _)| *name == guess.name).map_or(0.0, |(_, slope)| *slope)
        };
        self.errors_along(&self.model.free().map(|(_, guess)| slope(guess)).collect::<Vec<_>>())
    }

    fn errors_along(&self, gradient: &[f64]) -> (f64, Shifts) {
        (self.solution.limit_of(gradient), Shifts::sum(gradient.iter().copied().zip(&self.shifts)))
    }

    /// The observations in the space of the fit, each times its weight, and the weights.
    fn weighted(&self) -> (DVector<f64>, DVector<f64>) {
        let weights = weights(&self.model, &self.data);
        (
            WeightedData { model: &self.model, data: &self.data, weights: &weights }.observed(),
            weights,
        )
    }

    /// The power law of one result in another, through these points.
    pub fn of_points(rig: &Rig, points: &[&Point], y: Quantity, x: Quantity) -> Result<Self> {
        let [y, x] = [y, x].map(|quantity| Variable::of_points(rig, points, quantity));
        Self::new(&FitModel::power_law(1), Data::of_points(points, y, vec![x]))
    }

    /// The residual sum of squares, in the space of the fit.
    pub fn rss(&self) -> f64 {
        self.solution.rss
    }

    /// The share of the variance about the mean that is explained, in the space of the fit.
    pub fn r2(&self) -> Option<f64> {
        let (observed, weights) = self.weighted();
        let mean = observed.dot(&weights) / weights.norm_squared();
        let total = (&observed - weights * mean).norm_squared();
        (total > 1e-28 * observed.norm_squared()).then(|| 1.0 - self.rss() / total)
    }

    /// The curve at these values of the variables.
    pub fn at(&self, x: &[f64]) -> Prediction {
        let free = self.solution.parameters.as_slice();
        let mut gradient = vec![0.0; free.len()];
        let response = self.model.response(free, x, &mut gradient);
        let (scatter, shifts) = self.errors_along(&gradient);
        let limit = scatter.hypot(shifts.limit());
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
        format!("{} = {}", self.data.y.name, self.formula())
    }

    /// The equation with its parameters' names.
    pub fn form(&self) -> String {
        let names: Vec<_> =
            self.parameters.iter().map(|parameter| parameter.name.clone()).collect();
        format!("{} = {}", self.data.y.name, self.model.written(&self.data, &names))
    }

    /// The right side of that equation.
    pub fn formula(&self) -> String {
        const NEGLIGIBLE: f64 = 0.05;
        let rounded = |digits: usize| -> Vec<f64> {
            let round =
                |p: &Parameter| format!("{:.*e}", digits - 1, p.value).parse().unwrap_or(p.value);
            self.parameters.iter().map(round).collect()
        };
        let (observed, weights) = self.weighted();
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
        self.model
            .written(&self.data, &values.iter().map(|&value| plain(value, 15)).collect::<Vec<_>>())
    }
}

#[cfg(test)]
mod tests;
