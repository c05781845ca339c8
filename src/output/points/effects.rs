//! The list that `reduce --effects` adds: what each source of error does to each result.

use crate::output::{Cell, Column};
use crate::reduce::{Cause, Point, stated_limit};
use crate::results::Quantity;
use crate::rig::Rig;

/// One source of error at one point.
pub struct EffectRow {
    point: usize,
    cause: Cause,
    stated: String,
    /// Of each result; NaN for one that the point lacks.
    shifts: Vec<f64>,
}

impl EffectRow {
    pub fn all(rig: &Rig, point: &Point, quantities: &[Quantity]) -> Vec<Self> {
        let mut rows: Vec<Self> = Vec::new();
        for (column, &quantity) in quantities.iter().enumerate() {
            for (cause, shift) in point.effects.on(quantity) {
                let index = rows.iter().position(|row| row.cause == *cause).unwrap_or_else(|| {
                    let (stated, shifts) =
                        (stated_limit(rig, cause), vec![f64::NAN; quantities.len()]);
                    rows.push(Self { point: point.number, cause: cause.clone(), stated, shifts });
                    rows.len() - 1
                });
                rows[index].shifts[column] = shift;
            }
        }
        rows
    }

    pub fn columns(quantities: &[Quantity]) -> Vec<Column> {
        let shifts =
            quantities.iter().map(|quantity| Column::new(quantity.name(), quantity.u95_unit()));
        ["point", "source", "kind", "limit"].map(Column::from).into_iter().chain(shifts).collect()
    }

    pub fn cells(&self) -> impl Iterator<Item = Cell<'_>> {
        let head = [
            self.point.into(),
            self.cause.name().into(),
            self.cause.kind().into(),
            self.stated.as_str().into(),
        ];
        head.into_iter().chain(self.shifts.iter().map(|&shift| shift.into()))
    }
}
