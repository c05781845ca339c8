//! What is fitted: complete rows of finite numbers.

use crate::reduce::Point;
use crate::results::Quantity;

/// One column of the data.
#[derive(Clone, Debug, PartialEq)]
pub struct Variable {
    /// As a formula would spell it.
    pub name: String,
    pub unit: Option<String>,
    pub values: Vec<f64>,
    /// The 95 % limit of each value; NaN where it is not known.
    pub limits: Vec<f64>,
}

impl Variable {
    pub fn new(name: &str, values: impl IntoIterator<Item = f64>) -> Self {
        let values: Vec<f64> = values.into_iter().collect();
        Self { name: name.to_owned(), unit: None, limits: vec![f64::NAN; values.len()], values }
    }

    /// NaN for a point that lacks the quantity.
    pub fn of_points(points: &[&Point], quantity: Quantity) -> Self {
        let values = points.iter().map(|point| point.values.or_nan(quantity));
        let limits = points.iter().map(|point| point.limits.or_nan(quantity)).collect();
        Self { limits, ..Self::new(quantity.name(), values).in_unit(quantity.unit()) }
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

    pub fn x_at(&self, row: usize) -> Vec<f64> {
        self.x.iter().map(|variable| variable.values[row]).collect()
    }
}
