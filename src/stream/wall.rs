//! A side with no fluid: a solid surface, perhaps with an electric heater in it; or none at all.

use std::sync::Arc;

use super::flow::Flow;
use super::inlet::{Heater, Inlet, SideState};
use super::inputs::Inputs;
use super::key::{OF_A_WALL, StreamKey, of_side, of_wall};
use super::medium::{Medium, Outline, SideKind};
use super::readings::SideReadings;
use crate::base::error::Result;
use crate::base::keys::Table;
use crate::base::stats::mean;
use crate::base::units::Dimension;
use crate::physics::fluid::Fluid;
use crate::physics::thermal::Side;
use crate::results::{Quantity, Worksheet};

#[derive(Debug)]
struct Wall {
    /// The conductance to the room, W/K.
    loss: Option<f64>,
}

pub fn read(
    fluid: Option<&Fluid>,
    inputs: &Inputs,
    table: &Table,
) -> Result<Option<Arc<dyn Medium>>> {
    if fluid.is_some() || inputs.first_of(&[StreamKey::Wall, StreamKey::Power]).is_none() {
        return Ok(None);
    }
    if let Some(power) = inputs.get(StreamKey::Power).filter(|_| inputs.side == Side::Cold) {
        return Err(power
            .error("a heater gives heat, so it is the hot side")
            .help("move this table to [hot]"));
    }
    let loss = table.optional(of_wall::LOSS, |field| field.not_negative(Dimension::CONDUCTANCE))?;
    if table.has(of_wall::TUBE) && !inputs.has(StreamKey::Wall) {
        return Err(table
            .error_at(of_wall::TUBE, "`tube` needs `wall` or `stations`")
            .help("add the thermometers that are outside it"));
    }
    if loss.is_some() && !(inputs.has(StreamKey::Wall) && inputs.has(StreamKey::Power)) {
        return Err(table
            .error_at(of_wall::LOSS, "`loss` needs both `power` and `wall`")
            .help("loss × (wall − ambient_temperature) is taken off the heater's power"));
    }
    Ok(Some(Arc::new(Wall { loss })))
}

impl Medium for Wall {
    fn outline(&self, inputs: &Inputs) -> Outline {
        let is_heated = inputs.has(StreamKey::Power);
        Outline {
            keys: [OF_A_WALL, of_wall::ALL, &[of_side::FOULING]].concat(),
            duty_keys: vec![StreamKey::Power],
            unknowns: (!is_heated).then_some(StreamKey::Power).into_iter().collect(),
            settled: is_heated.then_some(StreamKey::Wall).into_iter().collect(),
            results: vec![Quantity::TWall],
            ..Outline::empty(SideKind::Wall)
        }
    }

    fn inlet<'a>(&'a self, now: SideReadings<'a, '_>, sheet: &mut Worksheet) -> Inlet<'a> {
        let temperature = now.get(StreamKey::Wall).map_or(f64::NAN, |wall| {
            let value = match &now.stations {
                Some(stations) => mean(
                    stations.all.iter().map(|station| station.wall.value(now.conditions.readings)),
                ),
                None => wall.value(now.conditions.readings),
            };
            let name = if now.tube_resistance.is_some() { "t_outer" } else { "t_wall" };
            sheet.step(name, "degC", &wall.origin, value)
        });
        let heater = now.get(StreamKey::Power).map(|power| Heater {
            power: power.value(now.conditions.readings),
            loss: self.loss.unwrap_or(0.0),
            room: now.conditions.room,
        });
        Inlet {
            fouling: now.fouling,
            ..Inlet::solid(now.side, SideState::Wall(heater), temperature)
        }
    }

    fn duty(&self, now: SideReadings, flow: &Flow, sheet: &mut Worksheet) -> Option<f64> {
        let SideState::Wall(Some(heater)) = flow.inlet.state else { return None };
        let power = sheet.step("power", "W", &now.get(StreamKey::Power)?.origin, heater.power);
        if self.loss.is_none() {
            return Some(sheet.result(Quantity::QHot, "power", power));
        }
        let equation = "loss (t_wall − ambient_temperature)";
        let lost = sheet.step("q_lost", "W", equation, heater.lost(flow.inlet.temperature));
        Some(sheet.result(Quantity::QHot, "power − q_lost", power - lost))
    }

    fn readings(&self, _: SideReadings, flow: &Flow, _: f64) -> Vec<(StreamKey, f64)> {
        vec![(StreamKey::Wall, flow.inlet.temperature)]
    }
}

/// A side that the rig file leaves out. Everything about it is unknown.
#[derive(Debug)]
pub struct Absent;

impl Medium for Absent {
    fn outline(&self, inputs: &Inputs) -> Outline {
        Outline {
            unknowns: Outline::in_one_phase(inputs).unknowns,
            ..Outline::empty(SideKind::Absent)
        }
    }

    fn inlet<'a>(&'a self, now: SideReadings<'a, '_>, _: &mut Worksheet) -> Inlet<'a> {
        Inlet::solid(now.side, SideState::Absent, f64::NAN)
    }
}
