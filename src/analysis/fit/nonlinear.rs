//! Nonlinear least squares, by Levenberg and Marquardt's method.

use levenberg_marquardt::{LeastSquaresProblem, LevenbergMarquardt, TerminationReason};
use nalgebra::storage::Owned;
use nalgebra::{DMatrix, DVector, Dyn};

use super::error::{FitError, Stop};
use super::linear::{Solution, least_squares};

/// The search may evaluate the model this many times for each parameter.
const PATIENCE: usize = 1000;
/// Stands for a residual that does not exist, so that the search steps back instead of stopping.
const FORBIDDEN: f64 = 1e120;

/// The parameters, found from `start`, that bring a model closest to `observed`.
///
/// `model(parameters, i, gradient)` returns its value for observation `i`, and fills in the
/// derivative by each parameter.
pub fn minimise(
    model: impl Fn(&[f64], usize, &mut [f64]) -> f64,
    observed: &DVector<f64>,
    start: &[f64],
) -> Result<Solution, FitError> {
    let (points, parameters) = (observed.len(), start.len());
    if points <= parameters {
        return Err(FitError::TooFewPoints { points, parameters });
    }
    let problem = Problem { model, observed, state: FitState::default() };
    let state = problem.at(DVector::from_column_slice(start));
    if let Some(point) = state.undefined {
        return Err(FitError::BadStart { point });
    }
    // From an exact fit there is no way down, and the search would not know that it had finished.
    if state.residuals.norm() <= 1e-13 * observed.norm() {
        return Problem { state, ..problem }.polish();
    }
    let search = LevenbergMarquardt::new().with_patience(PATIENCE);
    let (problem, report) = search.minimize(Problem { state, ..problem });
    match report.termination {
        TerminationReason::LostPatience => {
            Err(Stop::Exhausted(report.number_of_evaluations).into())
        }
        TerminationReason::Numerical(_) => Err(Stop::Undefined.into()),
        _ => problem.polish(),
    }
}

struct Problem<'a, M> {
    model: M,
    observed: &'a DVector<f64>,
    state: FitState,
}

/// The model at one set of parameters.
#[derive(Clone, Default)]
struct FitState {
    parameters: DVector<f64>,
    /// Observed minus fitted.
    residuals: DVector<f64>,
    jacobian: DMatrix<f64>,
    /// The first observation for which the model has no finite value or slope.
    undefined: Option<usize>,
}

impl<M: Fn(&[f64], usize, &mut [f64]) -> f64> Problem<'_, M> {
    fn at(&self, parameters: DVector<f64>) -> FitState {
        let mut gradient = vec![0.0; parameters.len()];
        let mut state = FitState {
            residuals: self.observed.clone(),
            jacobian: DMatrix::zeros(self.observed.len(), parameters.len()),
            undefined: None,
            parameters,
        };
        for i in 0..self.observed.len() {
            let value = (self.model)(state.parameters.as_slice(), i, &mut gradient);
            if gradient.iter().chain([&value]).all(|x| x.abs() < FORBIDDEN) {
                state.residuals[i] -= value;
                state.jacobian.row_mut(i).copy_from_slice(&gradient);
            } else {
                state.residuals[i] = FORBIDDEN;
                state.undefined.get_or_insert(i);
            }
        }
        state
    }

    /// Gauss–Newton steps, for as long as they shrink.
    ///
    /// The search watches the sum of squares, which is flat to rounding while the parameters
    /// still lack half their digits. These steps find the rest, and prove the minimum.
    fn polish(&self) -> Result<Solution, FitError> {
        const MOST_STEPS: usize = 30;
        let mut state = self.at(self.state.parameters.clone());
        let mut step = state.step()?;
        for _ in 0..MOST_STEPS {
            let next = self.at(&state.parameters + &step.parameters);
            let no_worse = next.residuals.norm() <= state.residuals.norm() * (1.0 + 1e-6);
            match next.step() {
                Ok(shorter) if no_worse && next.reach(&shorter) < state.reach(&step) => {
                    (state, step) = (next, shorter);
                }
                _ => break,
            }
        }
        let rounding = 1e-10 * self.observed.norm();
        if state.reach(&step) > 1e-4 * state.residuals.norm() + rounding {
            return Err(Stop::Stalled.into());
        }
        Ok(Solution { parameters: state.parameters, ..step })
    }
}

impl FitState {
    /// The step that would reach the minimum if the model were linear.
    fn step(&self) -> Result<Solution, FitError> {
        match self.undefined {
            Some(_) => Err(Stop::Undefined.into()),
            None => least_squares(&self.jacobian, &self.residuals),
        }
    }

    /// How far a step would move the fitted values.
    fn reach(&self, step: &Solution) -> f64 {
        (&self.jacobian * &step.parameters).norm()
    }
}

impl<M> LeastSquaresProblem<f64, Dyn, Dyn> for Problem<'_, M>
where
    M: Fn(&[f64], usize, &mut [f64]) -> f64,
{
    type ResidualStorage = Owned<f64, Dyn>;
    type JacobianStorage = Owned<f64, Dyn, Dyn>;
    type ParameterStorage = Owned<f64, Dyn>;

    fn set_params(&mut self, parameters: &DVector<f64>) {
        self.state = self.at(parameters.clone());
    }

    fn params(&self) -> DVector<f64> {
        self.state.parameters.clone()
    }

    fn residuals(&self) -> Option<DVector<f64>> {
        Some(-&self.state.residuals)
    }

    fn jacobian(&self) -> Option<DMatrix<f64>> {
        Some(self.state.jacobian.clone())
    }
}
