//! The `[steady]` and `[accept]` tables.

use crate::error::Result;
use crate::keys::{Field, Table};
use crate::units::{Dimension, Limit};

/// How far a channel's level may move within a window.
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct SteadyLimits {
    /// Seconds.
    pub window: f64,
    pub temperature: Limit,
    pub flow: Limit,
    pub pressure: Limit,
}

impl Default for SteadyLimits {
    fn default() -> Self {
        Self {
            window: 60.0,
            temperature: Limit::Absolute(0.2, Dimension::TEMPERATURE),
            flow: Limit::Relative(0.02),
            pressure: Limit::Relative(0.02),
        }
    }
}

impl SteadyLimits {
    pub(super) fn read(table: &Table) -> Result<Self> {
        table.only(&["window", "temperature", "flow", "pressure"])?;
        let default = Self::default();
        let limit = |key, wanted, allowed: fn(Limit) -> bool| {
            table.optional(key, |field| {
                let limit = field.limit()?;
                (allowed(limit) && limit.of(1.0) > 0.0)
                    .then_some(limit)
                    .ok_or_else(|| field.must_be(wanted))
            })
        };
        Ok(Self {
            window: table
                .optional("window", |field| field.positive(Dimension::TIME))?
                .unwrap_or(default.window),
            temperature: limit("temperature", "a difference such as \"0.2 K\"", |limit| {
                matches!(limit, Limit::Absolute(_, Dimension::TEMPERATURE))
            })?
            .unwrap_or(default.temperature),
            flow: limit(
                "flow",
                "a percentage such as \"2 %\"; a channel's own `steady` can be a flow",
                |limit| matches!(limit, Limit::Relative(_)),
            )?
            .unwrap_or(default.flow),
            pressure: limit("pressure", "a percentage or a pressure, such as \"2 %\"", |limit| {
                limit.suits(Dimension::PRESSURE)
            })?
            .unwrap_or(default.pressure),
        })
    }
}

/// One channel's limit on its movement.
#[derive(Clone, Copy, Debug, PartialEq)]
pub enum SteadyRule {
    /// In SI.
    Absolute(f64),
    /// A fraction of the level plus `datum`, which makes a gauge pressure absolute.
    Relative { fraction: f64, datum: f64 },
    /// A setting, such as the count of open nozzles: any change is a new operating point.
    Unchanged,
}

impl SteadyRule {
    /// The movement allowed at this level, in SI.
    pub fn limit(self, level: f64) -> f64 {
        match self {
            Self::Absolute(size) => size,
            Self::Relative { fraction, datum } => fraction * (level + datum).abs(),
            Self::Unchanged => 0.0,
        }
    }
}

/// Which stream's duty the results are worked out from.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Duty {
    Mean,
    Hot,
    Cold,
}

/// What a point must meet.
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Acceptance {
    /// The largest imbalance, as a fraction.
    pub balance: f64,
    /// The least change in a liquid's temperature that draws no warning.
    pub min_temperature_change: f64,
    pub duty: Duty,
}

impl Acceptance {
    pub(super) fn read(table: &Table) -> Result<Self> {
        table.only(&["balance", "min_temperature_change", "duty"])?;
        let duties = [("mean", Duty::Mean), ("hot", Duty::Hot), ("cold", Duty::Cold)];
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
        })
    }
}
