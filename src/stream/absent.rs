//! A side that the rig file leaves out. Everything about it is unknown.

use super::flow::{Flow, Inlet, NO_FLUID};
use super::inputs::{Conditions, Inputs};
use super::key::StreamKey;
use super::medium::Medium;
use crate::physics::fluid::Fluid;
use crate::results::Worksheet;

#[derive(Debug)]
pub struct Absent;

impl Medium for Absent {
    fn fluid(&self) -> &Fluid {
        &NO_FLUID
    }

    /// So that no arrangement is asked for.
    fn is_isothermal(&self) -> bool {
        true
    }

    fn inlet<'a>(&'a self, inputs: &'a Inputs, _: Conditions, _: &mut Worksheet) -> Inlet<'a> {
        Inlet::surface(inputs.side, f64::NAN)
    }

    fn flow<'a>(&'a self, inputs: &'a Inputs, now: Conditions, sheet: &mut Worksheet) -> Flow<'a> {
        self.inlet(inputs, now, sheet).at_rest()
    }

    fn settled(&self, _inputs: &Inputs) -> Vec<StreamKey> {
        Vec::new()
    }
}
