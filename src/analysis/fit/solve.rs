//! From a model and its data to a least-squares solution.

use nalgebra::{DMatrix, DVector};

use super::{Data, FitError, FitModel, Solution, least_squares, nonlinear, power};
use crate::base::stats::NORMAL_95;

pub fn solve(model: &FitModel, data: &Data) -> Result<Solution, FitError> {
    let start = model.start();
    if data.len() <= start.len() {
        return Err(FitError::TooFewPoints { points: data.len(), parameters: start.len() });
    }
    if model.is_power_law() {
        power::check(model, data)?;
    }
    let weights = weights(model, data);
    let problem = WeightedData { model, data, weights: &weights };
    match model.is_power_law() {
        // In logarithms the model is linear, so one step from anywhere reaches the minimum.
        true => problem.step_from(&DVector::zeros(start.len())),
        false => problem.minimum_from(&start),
    }
}

/// 1/σ of each observation in the space of the fit. An error that all share says nothing of which
/// point to trust, so it is left out where it is known apart.
pub fn weights(model: &FitModel, data: &Data) -> DVector<f64> {
    let y = &data.y.values;
    if !data.weighted {
        return DVector::repeat(y.len(), 1.0);
    }
    let limits = data.y.unshared_limits().unwrap_or_else(|| data.y.limits.clone());
    DVector::from_fn(y.len(), |row, _| match model.is_power_law() {
        true => NORMAL_95 * y[row] / limits[row],
        false => NORMAL_95 / limits[row],
    })
}

pub struct WeightedData<'a> {
    pub model: &'a FitModel,
    pub data: &'a Data,
    pub weights: &'a DVector<f64>,
}

impl WeightedData<'_> {
    /// In the space of the fit, each times its weight.
    pub fn observed(&self) -> DVector<f64> {
        DVector::from_fn(self.data.len(), |row, _| {
            self.model.scale(self.data.y.values[row]) * self.weights[row]
        })
    }

    pub fn minimum_from(&self, start: &[f64]) -> Result<Solution, FitError> {
        nonlinear::minimise(
            |free, row, gradient| self.response(free, row, gradient),
            &self.observed(),
            start,
        )
    }

    /// The minimum of the model as it is linearised at `start`.
    pub fn step_from(&self, start: &DVector<f64>) -> Result<Solution, FitError> {
        let (mut left, mut gradient) = (self.observed(), vec![0.0; start.len()]);
        let mut design = DMatrix::zeros(left.len(), start.len());
        for row in 0..left.len() {
            left[row] -= self.response(start.as_slice(), row, &mut gradient);
            design.row_mut(row).copy_from_slice(&gradient);
        }
        let step = least_squares(&design, &left)?;
        Ok(Solution { parameters: start + &step.parameters, ..step })
    }

    fn response(&self, free: &[f64], row: usize, gradient: &mut [f64]) -> f64 {
        let value = self.model.response(free, &self.data.x_at(row), gradient);
        gradient.iter_mut().for_each(|slope| *slope *= self.weights[row]);
        value * self.weights[row]
    }
}
