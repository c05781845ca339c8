//! What is fitted: complete rows of finite numbers.

use crate::analysis::shifts::{RigSources, Shifts};
use crate::reduce::Point;
use crate::results::Quantity;
use crate::rig::Rig;

/// One column of the data.
#[derive(Clone, Debug, PartialEq)]
pub struct Variable {
    /// As a formula would spell it.
    pub name: String,
    pub unit: Option<String>,
    pub values: Vec<f64>,
    /// The 95 % limit of each value; NaN where it is not known.
    pub limits: Vec<f64>,
    /// What each source of error does to each value, where that is known.
    pub shifts: Vec<Option<Shifts>>,
}

impl Variable {
    pub fn new(name: &str, values: impl IntoIterator<Item = f64>) -> Self {
        let values: Vec<f64> = values.into_iter().collect();
        let (limits, shifts) = (vec![f64::NAN; values.len()], vec![None; values.len()]);
        Self { name: name.to_owned(), unit: None, values, limits, shifts }
    }

    /// NaN for a point that lacks the quantity.
    pub fn of_points(rig: &Rig, points: &[&Point], quantity: Quantity) -> Self {
        let mut sources = RigSources::new(rig);
        let values = points.iter().map(|point| point.values.or_nan(quantity));
        let limits = points.iter().map(|point| point.u95.or_nan(quantity)).collect();
        let shifts = points.iter().map(|point| Some(sources.on_result(point, quantity))).collect();
        Self { limits, shifts, ..Self::new(quantity.name(), values).in_unit(quantity.unit()) }
    }

    /// One over each value.
    pub fn reciprocal(&self, name: &str) -> Self {
        let slopes = || self.values.iter().map(|value| -value.powi(-2));
        let shifts = self
            .shifts
            .iter()
            .zip(slopes())
            .map(|(shifts, slope)| Some(shifts.as_ref()?.times(slope)));
        Self {
            limits: self.limits.iter().zip(slopes()).map(|(limit, slope)| -slope * limit).collect(),
            shifts: shifts.collect(),
            ..Self::new(name, self.values.iter().map(|value| value.recip()))
        }
    }

    /// The part of each value's limit that is its own; none unless every value has such a part.
    pub fn unshared_limits(&self) -> Option<Vec<f64>> {
        let own = |shifts: &Option<Shifts>| {
            Some(shifts.as_ref()?.unshared_limit()).filter(|limit| limit.is_normal())
        };
        self.shifts.iter().map(own).collect()
    }

    pub fn in_unit(self, unit: &str) -> Self {
        Self { unit: Some(unit.to_owned()).filter(|unit| !unit.is_empty()), ..self }
    }

    /// The least and the greatest value.
    pub fn range(&self) -> [f64; 2] {
        let widen = |[low, high]: [f64; 2], &x: &f64| [low.min(x), high.max(x)];
        self.values.iter().fold([f64::INFINITY, f64::NEG_INFINITY], widen)
    }
}

/// The observations of one fit.
#[derive(Clone, Debug, PartialEq)]
pub struct Data {
    pub y: Variable,
    pub x: Vec<Variable>,
    /// Whether to weight each row by the limit of its y, which must then be positive.
    pub weighted: bool,
    /// What to call each row in a message: "point 4", or "line 12 of coils.csv".
    pub rows: Vec<String>,
}

impl Data {
    /// Unweighted, with a row for each point.
    pub fn of_points(points: &[&Point], y: Variable, x: Vec<Variable>) -> Self {
        let rows = points.iter().map(|point| format!("point {}", point.number)).collect();
        Self { y, x, weighted: false, rows }
    }

    pub fn len(&self) -> usize {
        self.y.values.len()
    }

    /// y, and then each x.
    pub fn variables(&self) -> impl Iterator<Item = &Variable> {
        [&self.y].into_iter().chain(&self.x)
    }

    pub fn x_at(&self, row: usize) -> Vec<f64> {
        self.x.iter().map(|variable| variable.values[row]).collect()
    }
}
