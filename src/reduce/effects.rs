//! A point's errors, kept by source: what one limit of each does to every result.

use crate::channel::ChannelId;
use crate::results::{Quantity, Values};

/// One independent source of error.
#[derive(Clone, Debug, PartialEq)]
pub enum Cause {
    /// A channel's stated uncertainty.
    Instrument(String),
    /// A channel's noise on the plateau.
    Scatter(String),
    Shared(String),
    /// A channel's `drift`.
    Drift(String),
    /// One error of a calibration.
    Calibration {
        name: String,
        title: String,
    },
    /// A key that was given with a `±`.
    Constant(String),
    /// The film that is taken as known, to find the other by difference.
    Correlation(Quantity),
}

impl Cause {
    /// Whether it errs the same way at every point, so that no scatter among the points shows it.
    pub fn is_shared(&self) -> bool {
        !matches!(self, Self::Scatter(_))
    }

    pub fn name(&self) -> &str {
        match self {
            Self::Instrument(name)
            | Self::Scatter(name)
            | Self::Shared(name)
            | Self::Drift(name)
            | Self::Calibration { name, .. }
            | Self::Constant(name) => name,
            Self::Correlation(film) => film.name(),
        }
    }

    pub fn kind(&self) -> &'static str {
        match self {
            Self::Instrument(_) => "instrument",
            Self::Scatter(_) => "scatter",
            Self::Shared(_) => "shared",
            Self::Drift(_) => "drift",
            Self::Calibration { .. } => "calibration",
            Self::Constant(_) => "constant",
            Self::Correlation(_) => "correlation",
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
    /// The channels that each cause moves, and how far.
    moves: Vec<Vec<(ChannelId, f64)>>,
}

impl Effects {
    /// With room for so many `causes`, each of which will shift these `quantities`.
    pub(super) fn on_these(quantities: Vec<Quantity>, causes: usize) -> Self {
        Self {
            shifts: Vec::with_capacity(causes * quantities.len()),
            quantities,
            causes: Vec::with_capacity(causes),
            moves: Vec::with_capacity(causes),
        }
    }

    /// One limit of `cause` `moves` these channels, in SI, and `shifts` each quantity in turn.
    pub(super) fn add(&mut self, cause: Cause, moves: Vec<(ChannelId, f64)>, shifts: &[f64]) {
        self.causes.push(cause);
        self.moves.push(moves);
        self.shifts.extend(shifts);
    }

    /// The results that it has any on.
    pub fn quantities(&self) -> impl Iterator<Item = Quantity> {
        self.quantities.iter().copied()
    }

    /// Those on the quantities to which `name` gives another name, under that.
    pub(super) fn renamed(&self, name: impl Fn(Quantity) -> Option<Quantity>) -> Self {
        let names: Vec<_> = self.quantities.iter().copied().map(name).collect();
        let shifts = self
            .shifts
            .iter()
            .zip(names.iter().cycle())
            .filter_map(|(shift, name)| name.map(|_| *shift));
        Self {
            shifts: shifts.collect(),
            quantities: names.iter().flatten().copied().collect(),
            ..self.clone()
        }
    }

    /// The 95 % limit of each quantity, since the causes are independent.
    pub(super) fn u95(&self) -> Values {
        let mut squares = vec![0.0; self.quantities.len()];
        for row in self.shifts.chunks(squares.len().max(1)) {
            squares.iter_mut().zip(row).for_each(|(sum, shift)| *sum += shift * shift);
        }
        let mut limits = Values::default();
        self.quantities
            .iter()
            .zip(squares)
            .for_each(|(&quantity, sum)| limits.set(quantity, f64::sqrt(sum)));
        limits
    }

    /// Each cause that moves this channel's mean, and how far one limit of it does, in SI.
    pub fn on_channel(&self, channel: ChannelId) -> impl Iterator<Item = (&Cause, f64)> {
        self.causes.iter().zip(&self.moves).filter_map(move |(cause, moves)| {
            let own = moves.iter().filter(|(moved, _)| *moved == channel);
            Some((cause, own.map(|(_, shift)| *shift).reduce(|sum, shift| sum + shift)?))
        })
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
