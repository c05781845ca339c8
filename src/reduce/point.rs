//! One operating point, reduced.

use std::sync::Arc;

use super::effects::Effects;
use super::spread::Spread;
use crate::channel::{Calibration, Readings};
use crate::results::{Finding, Values};
use crate::steady::Plateau;

/// The log or live rig that points come from.
#[derive(Clone, Debug)]
pub struct Origin {
    pub name: String,
    pub calibration: Calibration,
}

#[derive(Clone, Debug)]
pub struct Point {
    /// From 1.
    pub number: usize,
    pub origin: Arc<Origin>,
    pub plateau: Plateau,
    pub values: Values,
    /// The 95 % limit of each value.
    pub limits: Values,
    /// What each source of error does to each value.
    pub effects: Effects,
    pub findings: Vec<Finding>,
    /// The operator's own note.
    pub remark: Option<String>,
    /// Empty unless a Monte Carlo check was asked for.
    pub spreads: Vec<Spread>,
}

impl Point {
    /// One that has no limits yet.
    pub fn new(
        number: usize,
        origin: Arc<Origin>,
        plateau: Plateau,
        values: Values,
        findings: Vec<Finding>,
    ) -> Self {
        Self {
            number,
            origin,
            plateau,
            values,
            limits: Values::default(),
            effects: Effects::default(),
            findings,
            remark: None,
            spreads: Vec::new(),
        }
    }

    pub fn accepted(&self) -> bool {
        !self.findings.iter().any(|finding| finding.flag.rejects())
    }

    pub fn verdict(&self) -> &'static str {
        if self.accepted() { "accepted" } else { "rejected" }
    }

    /// Every finding's sentences, and then the operator's.
    pub fn notes(&self) -> String {
        let notes = self.findings.iter().flat_map(|finding| &finding.sentences).map(String::as_str);
        notes.chain(self.remark.as_deref()).collect::<Vec<_>>().join(" ")
    }

    /// Of each channel, in order.
    pub fn means(&self) -> Vec<f64> {
        means(&self.plateau)
    }

    /// These values, as readings of this point's channels.
    pub fn readings<'a>(&'a self, values: &'a [f64]) -> Readings<'a> {
        Readings { values, calibration: &self.origin.calibration }
    }
}

/// How many of these are rejected.
pub fn rejections(points: &[Point]) -> usize {
    points.iter().filter(|point| !point.accepted()).count()
}

pub(super) fn means(plateau: &Plateau) -> Vec<f64> {
    plateau.levels.iter().map(|level| level.mean).collect()
}
