//! The `[steady]` table.

use crate::base::error::Result;
use crate::base::keys::{Table, keys};
use crate::base::units::{ATMOSPHERE, Dimension, Limit, Unit};
use crate::channel::{Channel, Role, Steadiness};

keys! { pub mod key in "steady":
    WINDOW "window": AMOUNT.otherwise("60 s") => "how long the rig must be steady to give a point";
    TEMPERATURE "temperature": AMOUNT.otherwise("0.2 K") => "the steadiness band of every temperature";
    FLOW "flow": AMOUNT.otherwise("2 %") => "the steadiness band of every flow";
    PRESSURE "pressure": AMOUNT.otherwise("2 %") => "the steadiness band of every pressure and pressure drop";
    CYCLES "cycles": TRUTH.otherwise("`false`") =>
        "`true` for a [rig that cycles](#rigs-that-cycle) about a steady level";
}

/// How far a channel's level may move within a window.
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct SteadyLimits {
    /// Seconds.
    pub window: f64,
    pub temperature: Limit,
    pub flow: Limit,
    pub pressure: Limit,
    /// Whether the means of whole cycles are judged, and not the level within a window.
    pub cycles: bool,
}

impl Default for SteadyLimits {
    fn default() -> Self {
        Self {
            window: 60.0,
            temperature: Limit::Absolute(0.2, Dimension::TEMPERATURE),
            flow: Limit::Relative(0.02),
            pressure: Limit::Relative(0.02),
            cycles: false,
        }
    }
}

impl SteadyLimits {
    /// How far this channel may move in a window; none if it is not watched.
    pub fn rule(&self, channel: &Channel, unit: &Unit) -> Option<SteadyRule> {
        let has = |role| channel.has_role(role);
        let limit = match (&channel.steady, unit.dimension) {
            (Steadiness::Ignored, _) => return None,
            (Steadiness::Own(own), _) => own.value,
            _ if has(Role::Count) => return Some(SteadyRule::Unchanged),
            _ if has(Role::HumidityRatio) => Limit::Relative(0.04),
            _ if has(Role::RelativeHumidity) || has(Role::Quality) => {
                Limit::Absolute(0.02, Dimension::NONE)
            }
            // A cold junction's drift is compensated, so it moves no reading.
            _ if has(Role::ColdJunction) && !has(Role::Temperature) => return None,
            (_, Dimension::TEMPERATURE) => self.temperature,
            _ if has(Role::Power) || has(Role::Velocity) => self.flow,
            (_, dimension) if dimension.is_flow() => self.flow,
            (_, Dimension::PRESSURE) => self.pressure,
            _ if has(Role::Compared) => self.flow,
            _ => return None,
        };
        let gauge = unit.gauge && !has(Role::PressureDifference);
        Some(match limit {
            Limit::Absolute(size, _) => SteadyRule::Absolute(size),
            Limit::Relative(fraction) => {
                SteadyRule::Relative { fraction, datum: if gauge { ATMOSPHERE } else { 0.0 } }
            }
        })
    }

    pub fn read(table: &Table) -> Result<Self> {
        table.only(key::ALL)?;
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
                .optional(key::WINDOW, |field| field.positive(Dimension::TIME))?
                .unwrap_or(default.window),
            temperature: limit(key::TEMPERATURE, "a difference such as \"0.2 K\"", |limit| {
                matches!(limit, Limit::Absolute(_, Dimension::TEMPERATURE))
            })?
            .unwrap_or(default.temperature),
            flow: limit(
                key::FLOW,
                "a percentage such as \"2 %\"; a channel's own `steady` can be a flow",
                |limit| matches!(limit, Limit::Relative(_)),
            )?
            .unwrap_or(default.flow),
            pressure: limit(
                key::PRESSURE,
                "a percentage or a pressure, such as \"2 %\"",
                |limit| limit.suits(Dimension::PRESSURE),
            )?
            .unwrap_or(default.pressure),
            cycles: table.optional(key::CYCLES, |field| field.boolean())?.unwrap_or(default.cycles),
        })
    }
}

/// The key of `[steady]` that limits a kind of channel.
pub(super) fn key_for(dimension: Dimension) -> Option<&'static str> {
    match dimension {
        Dimension::TEMPERATURE => Some("temperature"),
        dimension if dimension.is_flow() => Some("flow"),
        Dimension::PRESSURE => Some("pressure"),
        _ => None,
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
