//! Sets aside the points that stand apart, so that a passing fault is not blamed on an instrument.

use rayon::prelude::*;

use super::evidence::{Evidence, Trial};
use super::{FEWEST_POINTS, Fault};
use crate::base::stats::student_t;
use crate::reduce::{Point, Reducer};

pub(super) struct Sifted<'a> {
    /// Of the other points.
    pub evidence: Evidence<'a>,
    /// The best first.
    pub trials: Vec<Trial>,
    /// The numbers of those set aside, in order; a quarter of the points at most.
    pub outliers: Vec<usize>,
}

impl<'a> Sifted<'a> {
    pub fn new(reducer: &'a Reducer, points: &[&'a Point], faults: &[Fault]) -> Self {
        const ROUNDS: usize = 8;
        let mut sifted = Self::of(Evidence::new(reducer, points.to_vec()), faults, Vec::new());
        let most = (points.len() / 4).min(points.len().saturating_sub(FEWEST_POINTS));
        for _ in 0..ROUNDS {
            match sifted.without_worst(reducer, faults, most - sifted.outliers.len()) {
                Some(next) => sifted = next,
                None => break,
            }
        }
        sifted.outliers.sort_unstable();
        sifted
    }

    fn of(evidence: Evidence<'a>, faults: &[Fault], outliers: Vec<usize>) -> Self {
        Self { trials: ranked(&evidence, faults), evidence, outliers }
    }

    /// Fits again without the worst points, and sets aside those that then both fail and lie beyond chance.
    fn without_worst(&self, reducer: &Reducer, faults: &[Fault], room: usize) -> Option<Self> {
        let evidence = &self.evidence;
        let worst =
            Some(evidence.worst(self.trials.first()?, room)).filter(|worst| !worst.is_empty())?;
        let rest = evidence.without(&worst);
        let best = ranked(&rest, faults).into_iter().next()?;
        let beyond = student_t(rest.freedom(), 0.005 / evidence.points.len() as f64)
            * rest.variance_factor(&best).sqrt();
        let stands_apart = |&index: &usize| {
            let left =
                best.fault.imbalance_without(best.size, reducer, evidence.points[index]).abs();
            left > evidence.points[index].setup.accept.balance
                && left > beyond * evidence.noise(index)
        };
        let apart: Vec<_> = worst.into_iter().filter(stands_apart).collect();
        let numbers = self
            .outliers
            .iter()
            .copied()
            .chain(apart.iter().map(|&index| evidence.points[index].number));
        (!apart.is_empty()).then(|| Self::of(evidence.without(&apart), faults, numbers.collect()))
    }
}

/// Every fault's fit, the best first.
fn ranked(evidence: &Evidence, faults: &[Fault]) -> Vec<Trial> {
    let mut trials: Vec<_> = faults.par_iter().filter_map(|fault| evidence.fit(fault)).collect();
    // A grid's members fit the balance alike, so those that the grid's own readings deny go after.
    let denied = |trial: &Trial| evidence.grid_mismatch(trial) > trial.size.abs() / 2.0;
    let least = trials.iter().map(|trial| trial.misfit).fold(f64::INFINITY, f64::min);
    let rank = |trial: &Trial| {
        trial.misfit + if denied(trial) { 1.0 + least / evidence.freedom() } else { 0.0 }
    };
    let is_far_fetched = |trial: &Trial| !trial.fault.is_credible(trial.size);
    trials.sort_by(|a, b| {
        is_far_fetched(a).cmp(&is_far_fetched(b)).then(rank(a).total_cmp(&rank(b)))
    });
    trials
}
