//! The outlets of an exchanger as it is.

use super::inlets::{check_inlets, finish, require_two_phase_film, solve};
use crate::base::error::{Error, Result};
use crate::channel::Readings;
use crate::physics::thermal::{Side, Sides};
use crate::results::Worksheet;
use crate::rig::{Setup, require_constants};
use crate::stream::{Flows, StreamKey, Supply};

const HELP: &str =
    "give each in the rig file, or as in --set hot.t_in=\"60 degC\" --set hot.flow=\"0.2 kg/s\"";

pub fn rate<'a>(setup: &'a Setup, readings: Readings, sheet: &mut Worksheet) -> Result<Flows<'a>> {
    let streams = &setup.streams;
    setup.require_inlets("rating", HELP)?;
    setup.inlets(readings, sheet);
    let now = &setup.conditions(readings);
    let work = |supplies: Sides<Supply<'a>>, sheet: &mut Worksheet| {
        let is_needed = |side: Side, key| {
            matches!(supplies[side], Supply::Plain(inlet) if inlet.phase.is_some())
                && key != StreamKey::Pressure
                && !streams[side].inputs.has(key)
        };
        require_constants("the refrigerant stays in one phase here, so rating", HELP, is_needed)?;
        check_inlets(setup, &supplies, sheet)?;
        match setup.exchanger.rate(&supplies, sheet) {
            Some(rating) => Ok((rating.flows, rating.conductance)),
            None => {
                let mut followed =
                    Side::BOTH.into_iter().filter(|&side| supplies[side].is_followed());
                followed.try_for_each(|side| require_two_phase_film(setup, side))?;
                let notes: String =
                    sheet.findings().iter().map(|finding| format!("{finding} ")).collect();
                Err(Error::nothing("the model gives no value at this operating point")
                    .help(notes + "Try another `--model`, or other flows."))
            }
        }
    };
    let solved = solve(setup, now, Sides::new(|side| streams[side].supply(now)), sheet, work)?;
    Ok(finish(setup, solved, sheet))
}
