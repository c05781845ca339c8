//! What the errors that all points share do to a fit.
//!
//! Such an error leaves no scatter. So each source is moved in every point at once, in x as well as
//! y, and the same points are fitted again with the same weights.

use std::collections::BTreeSet;

use nalgebra::DVector;
use rayon::prelude::*;

use super::solve::WeightedData;
use super::{Data, FitError, Solution, Variable};
use crate::analysis::shifts::{ErrorSource, Shifts};

/// The share of its limit by which a source is moved.
const NUDGE: f64 = 0.01;

/// Whether a fit's intervals hold the errors that its points share.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum SharedErrors {
    Held,
    /// The table does not give its errors by source.
    NotGiven,
    /// The rig file states no uncertainty that would move these points.
    NotStated,
}

/// The shifts of each free parameter in the space of the fit, which are empty unless they are held.
pub fn parameter_shifts(
    fitted: &WeightedData,
    solution: &Solution,
) -> Result<(SharedErrors, Vec<Shifts>), FitError> {
    let (data, found) = (fitted.data, &solution.parameters);
    let none = |why| Ok((why, vec![Shifts::default(); found.len()]));
    let is_given = |x: &Variable| {
        x.shifts.iter().zip(&x.limits).all(|(shifts, limit)| shifts.is_some() || limit.is_nan())
    };
    if data.y.shifts.iter().any(Option::is_none) || !data.x.iter().all(is_given) {
        return none(SharedErrors::NotGiven);
    }
    let values = data.variables().flat_map(|variable| variable.shifts.iter().flatten());
    let sources: BTreeSet<_> = values.flat_map(Shifts::shared).map(|(source, _)| source).collect();
    if sources.is_empty() {
        return none(SharedErrors::NotStated);
    }
    let refit = |source: &ErrorSource| -> Result<_, FitError> {
        let x = data.x.iter().map(|x| moved(x, source)).collect();
        let data = Data { y: moved(&data.y, source), x, weighted: data.weighted, rows: Vec::new() };
        Ok((settled(&WeightedData { data: &data, ..*fitted }, found)? - found) / NUDGE)
    };
    let moves = sources.par_iter().map(|&source| Ok((source, refit(source)?)));
    let moves = moves.collect::<Result<Vec<_>, FitError>>()?;
    let of = |parameter: usize| {
        moves.iter().map(|&(source, ref shifts)| (source.clone(), shifts[parameter])).collect()
    };
    Ok((SharedErrors::Held, (0..found.len()).map(of).collect()))
}

fn moved(variable: &Variable, source: &ErrorSource) -> Variable {
    let shift = |shifts: &Option<Shifts>| shifts.as_ref().map_or(0.0, |shifts| shifts.by(source));
    let values = variable.values.iter().zip(&variable.shifts);
    Variable::new("", values.map(|(value, shifts)| value + NUDGE * shift(shifts)))
}

/// The minimum, from a `start` so near it that one or two linear steps almost always reach it.
fn settled(problem: &WeightedData, start: &DVector<f64>) -> Result<DVector<f64>, FitError> {
    const SETTLED: f64 = 0.01;
    let first = problem.step_from(start)?.parameters;
    if problem.model.is_power_law() {
        return Ok(first);
    }
    let second = problem.step_from(&first)?;
    let has_settled = |i: usize| {
        let (now, noise) = (second.parameters[i], 1e-3 * NUDGE * second.std_error(i));
        (now - first[i]).abs() <= SETTLED * (now - start[i]).abs() + noise + 1e-12 * now.abs()
    };
    if (0..start.len()).all(has_settled) {
        return Ok(second.parameters);
    }
    Ok(problem.minimum_from(start.as_slice()).map_or(first, |minimum| minimum.parameters))
}
