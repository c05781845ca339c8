//! A liquid or a gas that stays one.

use std::sync::Arc;

use super::inlet::Inlet;
use super::inputs::Inputs;
use super::medium::{Medium, Outline};
use super::readings::SideReadings;
use crate::base::error::Result;
use crate::base::keys::Table;
use crate::base::text::{join_and, quoted};
use crate::base::units::ATMOSPHERE;
use crate::physics::fluid::{Fluid, State};
use crate::results::Worksheet;

#[derive(Debug)]
struct SinglePhase(Fluid);

/// A property that the user's own fluid may lack.
#[derive(Clone, Copy, Debug)]
pub enum NeededProperty {
    Density,
    Viscosity,
    Conductivity,
}

pub fn read(fluid: Option<&Fluid>, inputs: &Inputs, _: &Table) -> Result<Option<Arc<dyn Medium>>> {
    let Some(fluid) = fluid else { return Ok(None) };
    let purposes =
        [inputs.nozzles.as_ref().map(|_| "the nozzles"), inputs.passage.map(|_| "its passage")];
    for purpose in purposes.into_iter().flatten() {
        require(fluid, inputs, &[NeededProperty::Density, NeededProperty::Viscosity], purpose)?;
    }
    Ok(Some(Arc::new(SinglePhase(fluid.clone()))))
}

impl Medium for SinglePhase {
    fn fluid(&self) -> &Fluid {
        &self.0
    }

    fn outline(&self, inputs: &Inputs) -> Outline {
        Outline::in_one_phase(inputs)
    }

    fn check_volume_flow(&self, inputs: &Inputs) -> Result<()> {
        require(&self.0, inputs, &[NeededProperty::Density], "a volume flow")
    }

    fn inlet<'a>(&'a self, now: SideReadings<'a, '_>, sheet: &mut Worksheet) -> Inlet<'a> {
        now.inlet(&self.0, 0.0, sheet)
    }
}

/// Refuses a fluid that lacks any of the properties that `purpose` needs.
pub fn require(
    fluid: &Fluid,
    inputs: &Inputs,
    needed: &[NeededProperty],
    purpose: &str,
) -> Result<()> {
    let known =
        fluid.properties(State { temperature: 20.0, pressure: ATMOSPHERE, humidity_ratio: 0.0 });
    let needed = needed.iter().map(|property| match property {
        NeededProperty::Density => ("density", known.density),
        NeededProperty::Viscosity => ("viscosity", known.viscosity),
        NeededProperty::Conductivity => ("conductivity", known.conductivity),
    });
    let lacking: Vec<_> =
        needed.filter(|(_, value)| value.is_nan()).map(|(key, _)| quoted(key)).collect();
    if lacking.is_empty() {
        return Ok(());
    }
    let side = inputs.side;
    Err(inputs
        .error(format!("the {side} fluid needs its {} for {purpose}", join_and(lacking)))
        .help("add them to `fluid`"))
}
