//! The `[accept]` table.

use crate::base::error::Result;
use crate::base::keys::{Field, Table};
use crate::base::units::Dimension;

/// Which stream's duty the results are worked out from.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Duty {
    Mean,
    Hot,
    Cold,
    /// Both, each by the inverse square of its uncertainty.
    Weighted,
}

/// What a point must meet.
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Acceptance {
    /// The largest imbalance, as a fraction.
    pub balance: f64,
    /// The least change in a liquid's temperature that draws no warning.
    pub min_temperature_change: f64,
    pub duty: Duty,
    /// Whether the spread of a list of thermometers counts as an error.
    pub spatial: bool,
}

impl Acceptance {
    pub(super) fn read(table: &Table) -> Result<Self> {
        table.only(&["balance", "min_temperature_change", "duty", "spatial"])?;
        let duties = [
            ("mean", Duty::Mean),
            ("hot", Duty::Hot),
            ("cold", Duty::Cold),
            ("weighted", Duty::Weighted),
        ];
        let balance = |field: &Field| match field.as_text() {
            Some(_) => field.not_negative(Dimension::NONE),
            None => field.fraction(),
        };
        Ok(Self {
            balance: table.optional("balance", balance)?.unwrap_or(0.05),
            min_temperature_change: table
                .optional("min_temperature_change", |field| {
                    field.difference(Dimension::TEMPERATURE)
                })?
                .unwrap_or(2.0),
            duty: table.optional("duty", |field| field.choice(&duties))?.unwrap_or(Duty::Mean),
            spatial: table.optional("spatial", Field::boolean)?.unwrap_or(false),
        })
    }
}
