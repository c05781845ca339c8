//! The outlets of an exchanger as it is.

use super::inlets::{check_inlets, solve};
use crate::base::error::{Error, Result};
use crate::base::text::{join_and, quoted};
use crate::channel::Readings;
use crate::physics::thermal::Side;
use crate::results::Worksheet;
use crate::rig::Setup;
use crate::stream::StreamKey;

pub fn rate(setup: &Setup, readings: Readings, sheet: &mut Worksheet) -> Result<()> {
    let (streams, contact) = (&setup.streams, setup.exchanger.contact);
    let is_needed = |side: Side, key| {
        let has_velocity = contact.is_some() && streams[side].inputs.has(StreamKey::Velocity);
        streams[side].outline.lacking.contains(&key) && !(key == StreamKey::Flow && has_velocity)
    };
    require("rating", is_needed)?;
    let wall = contact.map(|contact| &streams[contact.wall]);
    if let Some(wall) = wall.filter(|wall| !wall.has_duty() && !wall.inputs.has(StreamKey::Wall)) {
        return Err(wall
            .error("rating needs a constant for the wall's `power` or its `wall` temperature")
            .help("give one in the rig file, or as in --set hot.power=\"200 W\""));
    }
    solve(setup, readings, sheet, |inlets, sheet| {
        let is_needed = |side: Side, key| {
            inlets[side].phase.is_some()
                && key != StreamKey::Pressure
                && !streams[side].inputs.has(key)
        };
        require("the refrigerant stays in one phase here, so rating", is_needed)?;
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

/// Refuses to go on without any of the inlets' keys that `is_needed`.
fn require(what: &str, is_needed: impl Fn(Side, StreamKey) -> bool) -> Result<()> {
    const HELP: &str = "give each in the rig file, or as in --set hot.t_in=\"60 degC\" --set hot.flow=\"0.2 kg/s\"";
    let all = Side::BOTH.into_iter().flat_map(|side| {
        [StreamKey::TIn, StreamKey::Pressure, StreamKey::Flow].map(|key| (side, key))
    });
    match join_and(
        all.filter(|&(side, key)| is_needed(side, key)).map(|(side, key)| quoted(key.path(side))),
    ) {
        lacking if lacking.is_empty() => Ok(()),
        lacking => Err(Error::input(format!("{what} needs a constant for {lacking}")).help(HELP)),
    }
}
