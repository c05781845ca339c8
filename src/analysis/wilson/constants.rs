//! What the `±` on a rig file's constants does to a number that is not a point's result.

use std::sync::Arc;

use crate::analysis::shifts::{ErrorSource, RigSources, Shifts};
use crate::reduce::{Cause, Point};
use crate::rig::{Rig, Setup};

/// The share of its limit by which a constant is moved.
const NUDGE: f64 = 1e-3;

/// A point's setup, and the same with each constant that has a `±` moved in turn.
pub struct MovedSetups<'a> {
    pub rig: &'a Rig,
    setup: &'a Setup,
    moved: Vec<(Arc<ErrorSource>, Setup)>,
}

impl<'a> MovedSetups<'a> {
    pub fn new(rig: &'a Rig, point: &'a Point) -> Self {
        let mut sources = RigSources::new(rig);
        let case = &rig.cases[point.case];
        let moved = case.tolerances.iter().enumerate().filter_map(|(index, tolerance)| {
            let shifts = (0..=index).map(|other| if other == index { NUDGE } else { 0.0 });
            let source = sources.source(&Cause::Constant(tolerance.key.clone()));
            Some((source, case.setup_at(&rig.channels, &point.means(), shifts.collect()).ok()?))
        });
        Self { rig, setup: &point.setup, moved: moved.collect() }
    }

    /// A function of the setup, and its shifts.
    pub fn of(&self, function: impl Fn(&Setup) -> f64) -> (f64, Shifts) {
        let value = function(self.setup);
        let shifts = self
            .moved
            .iter()
            .map(|(source, setup)| (source.clone(), (function(setup) - value) / NUDGE));
        (value, shifts.collect())
    }
}
