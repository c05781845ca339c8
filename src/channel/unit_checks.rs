//! A channel's unit, as the rig file and a log's header settle it, and all that must suit that unit.

use std::ops::RangeInclusive;

use super::description::{Channel, Role, Steadiness, Use};
use super::signal::Signal;
use super::stated::Stated;
use crate::base::error::{Error, Result};
use crate::base::text::quoted;
use crate::base::units::{Dimension, ICE_POINT, Measure, Unit};

/// The unit after conversion, if anything gives one.
pub fn reading_unit(channel: &Channel, header: Option<&Unit>) -> Result<Option<Unit>> {
    let stated = channel.unit.as_ref();
    match (&channel.signal, stated) {
        (Signal::Computed(_), unit) => Ok(unit.map(|unit| unit.value.clone())),
        (Signal::Direct, _) => agreed(channel, "unit", stated, header),
        (Signal::Thermocouple { .. } | Signal::Rtd(_), None) => Ok(Some(Unit::celsius())),
        (Signal::Thermocouple { .. } | Signal::Rtd(_), Some(unit))
            if unit.value.dimension != Dimension::TEMPERATURE =>
        {
            Err(Error::input(format!(
                "channel {} gives a temperature, not {}",
                quoted(&channel.name),
                unit.value
            ))
            .at(&unit.place)
            .help("`unit` is the unit after conversion; that of the raw number is `signal`"))
        }
        (_, Some(unit)) => Ok(Some(unit.value.clone())),
        (_, None) => Ok(header.filter(|unit| !unit.dimension.is_electrical()).cloned()),
    }
}

/// The header's unit as one to take, or else as one to set aside.
///
/// That of a standard flow is set aside where the rig file makes something else of the column.
pub fn split_heading(channel: &Channel, header: Option<Unit>) -> (Option<Unit>, Option<Unit>) {
    let is_wanted = match &channel.unit {
        Some(unit) => unit.value.dimension.is_standard_flow() && channel.signal == Signal::Direct,
        None => channel.has_role(Role::Flow),
    };
    match header {
        Some(unit) if unit.dimension.is_standard_flow() && !is_wanted => (None, Some(unit)),
        header => (header, None),
    }
}

/// The unit that the rig file's `key` and the header give the column, which must be the same.
fn agreed(
    channel: &Channel,
    key: &str,
    stated: Option<&Stated<Unit>>,
    header: Option<&Unit>,
) -> Result<Option<Unit>> {
    let (Some(stated), Some(header)) = (stated, header) else {
        return Ok(stated.map(|unit| &unit.value).or(header).cloned());
    };
    // A plain `psi` may be either, but `psig` and `psia` contradict each other.
    let absolute = |unit: &Unit| {
        !unit.gauge
            && ["psia", "bara", "paa", "(a)", "abs", "abs)"]
                .iter()
                .any(|end| unit.symbol().to_lowercase().ends_with(end))
    };
    let unit = &stated.value;
    if unit.same_as(header) && !(unit.gauge && absolute(header) || header.gauge && absolute(unit)) {
        return Ok(Some(if header.gauge { header } else { unit }.clone()));
    }
    let name = quoted(&channel.name);
    Err(Error::input(format!(
        "the rig file says channel {name} is in {unit}, but the log's header says {header}"
    ))
    .at(&stated.place)
    .help(format!("correct `{key}`, or leave it out to take the header's")))
}

pub fn signal_factor(channel: &Channel, header: Option<&Unit>) -> Result<f64> {
    let wanted = match channel.signal {
        Signal::Direct | Signal::Computed(_) => return Ok(1.0),
        Signal::Thermocouple { .. } => Some(Dimension::VOLTAGE),
        Signal::Rtd(_) => Some(Dimension::RESISTANCE),
        Signal::Scale(_) | Signal::Polynomial(_) => None,
    };
    let place = channel.signal_unit.as_ref().map_or(&channel.place, |unit| &unit.place);
    match (wanted, agreed(channel, "signal", channel.signal_unit.as_ref(), header)?) {
        (None, _) | (Some(Dimension::RESISTANCE), None) => Ok(1.0),
        (Some(wanted), Some(unit)) if unit.dimension == wanted => Ok(unit.factor()),
        (Some(wanted), unit) => {
            let found = unit.map_or("has no unit".into(), |unit| format!("is in {unit}"));
            Err(Error::input(format!("channel {} converts {}, but its signal {found}", quoted(&channel.name), wanted.described()))
                .at(place)
                .help(format!("give signal = \"{}\", or drop the conversion if the column is already a temperature", wanted.example())))
        }
    }
}

pub fn check_use(
    channel: &Channel,
    usage: &Use,
    unit: Option<&Unit>,
    header: Option<&str>,
) -> Result<()> {
    let wanted = usage.role.dimensions();
    if wanted.is_empty() || wanted.contains(&unit.map_or(Dimension::NONE, |unit| unit.dimension)) {
        return Ok(());
    }
    let name = quoted(&channel.name);
    let needs = format!("{} needs {}", quoted(&usage.key), Dimension::any_of(wanted));
    let give_unit = format!("give the channel its unit, as in unit = \"{}\"", wanted[0].example());
    let Some(unit) = unit else {
        let header = header.map_or("the log gives none".into(), |text| {
            format!("the log's {} will not do", quoted(text))
        });
        return Err(Error::input(format!("{needs}, but channel {name} has no unit, and {header}"))
            .at(&channel.place)
            .help(give_unit));
    };
    let help = match (usage.role, unit.dimension) {
        (Role::Flow, Dimension::PRESSURE) => {
            let side = usage.key.split('.').next().unwrap_or_default();
            format!("to measure flow by a pressure difference, use a [{side}.nozzles] table")
        }
        (_, dimension) if dimension.is_electrical() => {
            "convert the raw signal with `scale`, `polynomial`, `thermocouple` or `rtd`".into()
        }
        _ => format!("name another channel, or {give_unit}"),
    };
    Err(Error::input(format!("{needs}, but channel {name} is in {unit}"))
        .at(&usage.place)
        .help(help))
}

pub fn check_limits(channel: &Channel, unit: &Unit) -> Result<()> {
    let own = match &channel.steady {
        Steadiness::Own(limit) => Some(limit),
        _ => None,
    };
    let mut limits = channel.accuracies().flat_map(|accuracy| &accuracy.parts).chain(own);
    match limits.find(|limit| !limit.value.suits(unit.dimension)) {
        Some(limit) => Err(mismatch(channel, unit).at(&limit.place)),
        None => Ok(()),
    }
}

/// The unit of a value given for a channel in `unit`; a bare number is in the channel's own.
pub fn unit_of<'a>(
    stated: &'a Stated<Measure>,
    channel: &Channel,
    unit: &'a Unit,
) -> Result<&'a Unit> {
    match &stated.value.unit {
        own if own.symbol().is_empty() => Ok(unit),
        own if own.dimension == unit.dimension => Ok(own),
        _ => Err(mismatch(channel, unit).at(&stated.place)),
    }
}

fn mismatch(channel: &Channel, unit: &Unit) -> Error {
    Error::input(format!(
        "this does not suit channel {}, which is {}",
        quoted(&channel.name),
        unit.dimension.described()
    ))
    .help(format!("give it with a unit of that kind, as in \"0.1 {unit}\""))
}

/// A reading that the rig file gives for this channel, in SI.
pub fn reading_of(stated: &Stated<Measure>, channel: &Channel, unit: &Unit) -> Result<f64> {
    match unit_of(stated, channel, unit)? {
        own if own.gauge == unit.gauge => Ok(own.to_si(stated.value.number)),
        _ => Err(mismatch(channel, unit).at(&stated.place)),
    }
}

/// The channel's `trip`, in SI.
pub fn trip_range(channel: &Channel, unit: &Unit) -> Result<Option<[f64; 2]>> {
    let Some([low, high]) = &channel.trip else { return Ok(None) };
    let bound = |stated| reading_of(stated, channel, unit);
    match [bound(low)?, bound(high)?] {
        [low, high] if low < high => Ok(Some([low, high])),
        _ => Err(Error::input("`trip` must run from low to high")
            .at(&low.place)
            .help("put the lower limit first, as in trip = [0, 85]")),
    }
}

pub fn valid_range(channel: &Channel, unit: &Unit) -> Result<RangeInclusive<f64>> {
    /// Beyond any real reading, and small enough to square and sum.
    const LARGEST: f64 = 1e30;
    let lowest =
        if unit.dimension == Dimension::TEMPERATURE { (-ICE_POINT).next_up() } else { -LARGEST };
    let Some([low, high]) = &channel.valid else {
        return Ok(lowest..=LARGEST);
    };
    let bound = |stated: &Stated<Measure>| {
        unit_of(stated, channel, unit).map(|unit| unit.to_si(stated.value.number))
    };
    let range = bound(low)?.max(lowest)..=bound(high)?;
    match range.is_empty() {
        true => Err(Error::input("`valid` runs from high to low")
            .at(&low.place)
            .help("put the lower bound first")),
        false => Ok(range),
    }
}
