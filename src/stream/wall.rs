//! A side with no fluid: a solid surface, perhaps with an electric heater in it.

use super::flow::{Flow, Inlet, NO_FLUID};
use super::inputs::{Conditions, Inputs};
use super::key::StreamKey;
use super::medium::Medium;
use crate::base::error::Result;
use crate::base::keys::Table;
use crate::base::units::Dimension;
use crate::physics::fluid::Fluid;
use crate::physics::thermal::Side;
use crate::results::{Quantity, Worksheet};

#[derive(Debug)]
pub struct Wall {
    /// The conductance to the room, W/K.
    loss: Option<f64>,
}

impl Wall {
    pub fn read(table: &Table, inputs: &Inputs) -> Result<Self> {
        if let Some(power) = inputs.get(StreamKey::Power).filter(|_| inputs.side == Side::Cold) {
            return Err(power
                .error("a heater gives heat, so it is the hot side")
                .help("move this table to [hot]"));
        }
        let loss = table.optional("loss", |field| field.not_negative(Dimension::CONDUCTANCE))?;
        if loss.is_some() && !(inputs.has(StreamKey::Wall) && inputs.has(StreamKey::Power)) {
            return Err(table
                .error_at("loss", "`loss` needs both `power` and `wall`")
                .help("loss × (wall − ambient_temperature) is taken off the heater's power"));
        }
        Ok(Self { loss })
    }
}

impl Medium for Wall {
    fn fluid(&self) -> &Fluid {
        &NO_FLUID
    }

    fn is_isothermal(&self) -> bool {
        true
    }

    fn takes(&self, key: StreamKey) -> bool {
        matches!(key, StreamKey::Wall | StreamKey::Power)
    }

    fn duty_keys(&self, _inputs: &Inputs) -> Vec<StreamKey> {
        vec![StreamKey::Power]
    }

    fn results(&self, _inputs: &Inputs) -> Vec<Quantity> {
        vec![Quantity::TWall]
    }

    fn unknowns(&self, inputs: &Inputs) -> Vec<StreamKey> {
        [StreamKey::Power].into_iter().filter(|&key| !inputs.has(key)).collect()
    }

    fn loss(&self) -> Option<f64> {
        self.loss
    }

    fn inlet<'a>(
        &'a self,
        inputs: &'a Inputs,
        now: Conditions,
        sheet: &mut Worksheet,
    ) -> Inlet<'a> {
        let temperature = inputs.get(StreamKey::Wall).map_or(f64::NAN, |wall| {
            sheet.result(Quantity::TWall, &wall.origin, wall.value(now.readings))
        });
        Inlet { fouling: inputs.fouling, ..Inlet::surface(inputs.side, temperature) }
    }

    fn flow<'a>(&'a self, inputs: &'a Inputs, now: Conditions, sheet: &mut Worksheet) -> Flow<'a> {
        Flow { is_wall: true, ..self.inlet(inputs, now, sheet).at_rest() }
    }

    fn completed<'a>(
        &'a self,
        _: &'a Inputs,
        flow: Flow<'a>,
        _: f64,
        _: Conditions,
        _: &mut Worksheet,
    ) -> Flow<'a> {
        flow
    }

    fn duty(
        &self,
        inputs: &Inputs,
        flow: &Flow,
        now: Conditions,
        sheet: &mut Worksheet,
    ) -> Option<f64> {
        let power = inputs.get(StreamKey::Power)?;
        let power = sheet.step("power", "W", &power.origin, power.value(now.readings));
        Some(match self.loss {
            None => sheet.result(Quantity::QHot, "power", power),
            Some(loss) => {
                let lost = loss * (flow.inlet.temperature - now.room);
                let lost = sheet.step("q_lost", "W", "loss (t_wall − ambient_temperature)", lost);
                sheet.result(Quantity::QHot, "power − q_lost", power - lost)
            }
        })
    }

    fn settled(&self, inputs: &Inputs) -> Vec<StreamKey> {
        inputs.has(StreamKey::Power).then_some(StreamKey::Wall).into_iter().collect()
    }

    fn readings(&self, _: &Inputs, flow: &Flow, _: f64, _: Conditions) -> Vec<(StreamKey, f64)> {
        vec![(StreamKey::Wall, flow.inlet.temperature)]
    }
}
