//! What a channel was when it was calibrated. Its correction holds only while that stays so.

use crate::base::error::{Error, Result};
use crate::base::keys::{Field, Key, Table};
use crate::base::text::{join_and, quoted};
use crate::base::units::{Measure, Unit};
use crate::channel::description::{self, Channel, all_sources, channel_names};
use crate::channel::id::ChannelId;
use crate::channel::signal::{self, Junction, Signal};
use crate::channel::stated::Stated;

/// Those of a channel's keys that its readings rest on.
pub fn made_with_keys() -> Vec<Key> {
    [&[description::key::UNIT, description::key::OFFSET], signal::key::ALL].concat()
}

fn changed(channel: &Channel, how: &str) -> Error {
    Error::input(format!("channel {} has changed since it was calibrated: {how}", quoted(&channel.name))).help(
        "put it back as it was, or make a new calibration with `hxrig calibrate`. To do without one, remove the channel from this calibration",
    )
}

/// Refuses a calibrated channel whose `unit`, which a log's header may give, is no longer the same.
pub fn check_calibrated_unit(channel: &Channel, unit: &Unit) -> Result<()> {
    let is_other =
        |then: &&Stated<Unit>| !then.value.same_as(unit) || then.value.gauge != unit.gauge;
    let Some(stated) = channel.calibration.as_ref().map(|own| &own.unit).filter(is_other) else {
        return Ok(());
    };
    let [then, now] = [&stated.value, unit]
        .map(|unit| Some(unit.symbol()).filter(|text| !text.is_empty()).unwrap_or("none"));
    Err(changed(channel, &format!("its unit was {then}, and is now {now}")).at(&stated.place))
}

/// Refuses a `channel` whose conversion or offset differs from those in `table`, where it had this `unit`.
pub fn check(table: &Table, unit: &Unit, channel: &Channel, channels: &[Channel]) -> Result<()> {
    table.only(&made_with_keys())?;
    let refuse = |how: &str| {
        let error = changed(channel, how);
        Err(table.error(error.to_string()).help(error.advice().unwrap_or_default()))
    };
    // A name in it that is no longer a channel's is a change too.
    let signal = Signal::read(table, &channel_names(channels));
    if !signal.is_ok_and(|signal| converts_alike(&signal, &channel.signal)) {
        return refuse("its raw number is converted in another way");
    }
    let size = |offset: &Measure| {
        offset.number * if offset.unit.symbol().is_empty() { unit } else { &offset.unit }.factor()
    };
    let then = table.optional(description::key::OFFSET, Field::measure)?.as_ref().map_or(0.0, size);
    let now = channel.offset.as_ref().map_or(0.0, |offset| size(&offset.value));
    if (now - then).abs() > 1e-9 * then.abs() {
        refuse("its `offset` is not the same")
    } else {
        Ok(())
    }
}

/// A junction's uncertainty changes no reading.
fn converts_alike(a: &Signal, b: &Signal) -> bool {
    let exact = |signal: &Signal| match signal.clone() {
        Signal::Thermocouple { kind, junction: Junction::Constant { temperature, .. } } => {
            Signal::Thermocouple { kind, junction: Junction::Constant { temperature, limit: 0.0 } }
        }
        other => other,
    };
    exact(a) == exact(b)
}

/// Refuses a channel that would be corrected twice, or not at all, for a channel that it is worked
/// out from. `then` are those that had a calibration when its own was made.
pub fn check_sources(id: ChannelId, then: &[&str], channels: &[Channel]) -> Result<()> {
    let sources = all_sources(channels, id).into_iter().map(|source| &channels[source.0]);
    let differs =
        |source: &&Channel| source.calibration.is_some() != then.contains(&source.name.as_str());
    match &sources.filter(differs).map(|source| quoted(&source.name)).collect::<Vec<_>>()[..] {
        [] => Ok(()),
        names => Err(changed(
            &channels[id.0],
            &format!(
                "it is worked out from {}, which has since gained or lost a calibration",
                join_and(names)
            ),
        )
        .at(&channels[id.0].place)),
    }
}
