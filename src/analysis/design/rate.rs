//! The outlets of an exchanger as it is.

use super::inlets::{check_inlets, solve};
use crate::base::error::{Error, Result};
use crate::channel::Readings;
use crate::physics::thermal::Side;
use crate::results::Worksheet;
use crate::rig::{Setup, require_constants};
use crate::stream::{Flows, StreamKey};

const HELP: &str =
    "give each in the rig file, or as in --set hot.t_in=\"60 degC\" --set hot.flow=\"0.2 kg/s\"";

pub fn rate<'a>(setup: &'a Setup, readings: Readings, sheet: &mut Worksheet) -> Result<Flows<'a>> {
    let streams = &setup.streams;
    setup.require_inlets("rating", HELP)?;
    solve(setup, readings, sheet, |inlets, sheet| {
        let is_needed = |side: Side, key| {
            inlets[side].phase.is_some()
                && key != StreamKey::Pressure
                && !streams[side].inputs.has(key)
        };
        require_constants("the refrigerant stays in one phase here, so rating", HELP, is_needed)?;
        check_inlets(setup, &inlets, sheet)?;
        let rating = setup.exchanger.rate(&inlets, sheet).ok_or_else(|| {
            let notes: String =
                sheet.findings().iter().map(|finding| format!("{finding} ")).collect();
            Error::nothing("the model gives no value at this operating point")
                .help(notes + "Try another `--model`, or other flows.")
        })?;
        Ok((rating.flows, rating.conductance))
    })
}
