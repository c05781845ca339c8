//! The `[accept]` table.

use crate::base::error::Result;
use crate::base::keys::{Field, Table, keys};
use crate::base::units::Dimension;
use crate::physics::thermal::Sides;

keys! { pub mod key in "accept":
    BALANCE "balance": AMOUNT.or("5 %") =>
        "the balance limit: a point is rejected if its imbalance is this large or larger";
    MIN_TEMPERATURE_CHANGE "min_temperature_change": AMOUNT.or("2 K") =>
        "a point is flagged if a liquid's temperature changes by less than this";
    DUTY "duty": Word(|| words(&DUTIES)).key().or("mean") =>
        "which duty the results are calculated from: `mean`, `hot`, `cold` or `weighted`. `weighted` trusts the more precise side more; to use it, every temperature and flow in both duties needs an `uncertainty` or a `±`";
    SPATIAL "spatial": TRUTH.or("false") =>
        "`true` counts the spread of a list of three or more thermometers as an error of their mean";
    RULE "rule": Word(|| words(&RULES)).key().or("guarded") =>
        "when [limits](verify.md#verdicts) are met: `guarded` needs a `pass` of each, and `simple` takes a `conditional-pass` too";
}

/// Which stream's duty the results are worked out from.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Duty {
    Mean,
    Hot,
    Cold,
    /// Both, each by the inverse square of its uncertainty.
    Weighted,
}

/// Which verdicts count as meeting a limit.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum DecisionRule {
    Guarded,
    Simple,
}

const RULES: [(&str, DecisionRule); 2] =
    [("guarded", DecisionRule::Guarded), ("simple", DecisionRule::Simple)];

impl DecisionRule {
    pub fn name(self) -> &'static str {
        RULES[self as usize].0
    }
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
    pub rule: DecisionRule,
}

const DUTIES: [(&str, Duty); 4] =
    [("mean", Duty::Mean), ("hot", Duty::Hot), ("cold", Duty::Cold), ("weighted", Duty::Weighted)];

impl Acceptance {
    /// One figure of both sides', as `duty` asks; or the only one that is known.
    pub fn blend(&self, Sides { hot, cold }: Sides<f64>, hot_weight: f64) -> f64 {
        match self.duty {
            _ if hot.is_nan() => cold,
            _ if cold.is_nan() => hot,
            Duty::Mean => hot.midpoint(cold),
            Duty::Hot => hot,
            Duty::Cold => cold,
            Duty::Weighted => hot_weight * hot + (1.0 - hot_weight) * cold,
        }
    }

    pub(super) fn read(table: &Table) -> Result<Self> {
        table.only(key::ALL)?;
        let balance = |field: &Field| match field.as_text() {
            Some(_) => field.not_negative(Dimension::NONE),
            None => field.fraction(),
        };
        let change = |field: &Field| field.difference(Dimension::TEMPERATURE);
        Ok(Self {
            balance: table.read(key::BALANCE, balance)?,
            min_temperature_change: table.read(key::MIN_TEMPERATURE_CHANGE, change)?,
            duty: table.read(key::DUTY, |field| field.choice(&DUTIES))?,
            spatial: table.read(key::SPATIAL, |field| field.boolean())?,
            rule: table.read(key::RULE, |field| field.choice(&RULES))?,
        })
    }
}
