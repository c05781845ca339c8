//! A surface as it was measured: its points' results, in SI.

use std::collections::BTreeMap;

use crate::analysis::shifts::Shifts;
use crate::results::Quantity;

#[derive(Clone, Debug, Default, PartialEq)]
pub struct SurfacePoint {
    pub value: f64,
    /// At 95 %.
    pub limit: Option<f64>,
    /// None if the table does not give its errors by source.
    pub shifts: Option<Shifts>,
}

impl SurfacePoint {
    pub fn times(&self, factor: f64) -> Self {
        Self {
            value: self.value * factor,
            limit: self.limit.map(|limit| limit * factor),
            shifts: self.shifts.as_ref().map(|shifts| shifts.times(factor)),
        }
    }
}

/// One point's results, by name.
pub type RankRow = BTreeMap<Quantity, SurfacePoint>;

#[derive(Clone, Debug)]
pub struct RankedSurface {
    pub name: String,
    pub rows: Vec<RankRow>,
}

impl RankedSurface {
    pub fn lacks(&self, quantity: Quantity) -> bool {
        !self.rows.iter().any(|row| row.contains_key(&quantity))
    }
}
