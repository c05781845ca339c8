//! A point's errors, kept by source: what one limit of each does to every result.

use crate::results::{Quantity, Values};

/// One independent source of error.
#[derive(Clone, Debug, PartialEq)]
pub enum Cause {
    /// A channel's stated uncertainty.
    Instrument(String),
    /// A channel's noise on the plateau.
    Scatter(String),
    Shared(String),
    /// A key that was given with a `±`.
    Constant(String),
    TubeSide,
}

impl Cause {
    pub fn name(&self) -> &str {
        match self {
            Self::Instrument(name)
            | Self::Scatter(name)
            | Self::Shared(name)
            | Self::Constant(name) => name,
            Self::TubeSide => "h_tube",
        }
    }

    pub fn kind(&self) -> &'static str {
        match self {
            Self::Instrument(_) => "instrument",
            Self::Scatter(_) => "scatter",
            Self::Shared(_) => "shared",
            Self::Constant(_) => "constant",
            Self::TubeSide => "correlation",
        }
    }
}

/// One line of an uncertainty budget.
#[derive(Clone, Copy, Debug)]
pub struct Share<'a> {
    pub cause: &'a Cause,
    /// The change in the result for one limit of the cause, with its sign.
    pub effect: f64,
    /// Of the squared limit.
    pub share: f64,
}

#[derive(Clone, Debug, Default)]
pub struct Effects {
    causes: Vec<Cause>,
    /// The results that the point has.
    quantities: Vec<Quantity>,
    /// For each cause in turn, the shift of each of those.
    shifts: Vec<f64>,
}

impl Effects {
    /// Keeps the shifts of those results that exist in `values`.
    pub fn new(values: &Values, effects: Vec<(Cause, Values)>) -> Self {
        let quantities: Vec<_> = values.existing().collect();
        let mut shifts = Vec::with_capacity(effects.len() * quantities.len());
        for (_, effect) in &effects {
            shifts.extend(quantities.iter().map(|&quantity| effect.or_nan(quantity)));
        }
        Self { causes: effects.into_iter().map(|(cause, _)| cause).collect(), quantities, shifts }
    }

    /// Each cause, and how far one limit of it moves this result, with its sign.
    pub fn on(&self, quantity: Quantity) -> impl Iterator<Item = (&Cause, f64)> {
        let column = self.quantities.iter().position(|&known| known == quantity);
        let rows = self.shifts.chunks(self.quantities.len().max(1));
        let shifts = self
            .causes
            .iter()
            .zip(rows)
            .filter_map(move |(cause, row)| Some((cause, row[column?])));
        shifts.filter(|(_, shift)| shift.is_finite())
    }

    /// Every cause's share in the limit of one result, the largest first.
    pub fn budget(&self, of: Quantity) -> Vec<Share<'_>> {
        let total: f64 = self.on(of).map(|(_, effect)| effect * effect).sum();
        let shares = self.on(of).map(|(cause, effect)| Share {
            cause,
            effect,
            share: effect * effect / total,
        });
        let mut shares: Vec<_> = shares.filter(|line| line.share > 1e-12).collect();
        shares.sort_by(|a, b| b.share.total_cmp(&a.share));
        shares
    }
}
