//! Which channels are set against the reference.

use crate::base::error::{Error, Result};
use crate::base::list::distinct;
use crate::base::text::quoted;
use crate::base::units::{Dimension, Unit};
use crate::channel::{Channel, ChannelId, Role, all_sources, channel_names, reading_unit};

/// The channels that are `named`; or with none, those that may be of the `reference`'s kind.
///
/// If the rig `has_calibration`, the reference's own sources must keep theirs.
pub fn candidates(
    channels: &[Channel],
    reference: ChannelId,
    named: &[String],
    has_calibration: bool,
) -> Result<Vec<ChannelId>> {
    let sources = |id: ChannelId| all_sources(channels, id);
    let is_fixed =
        |id: &ChannelId| *id == reference || has_calibration && sources(reference).contains(id);
    if named.is_empty() {
        let unit = |id: ChannelId| reading_unit(&channels[id.0], None).ok().flatten();
        let may_be_alike = |id: &ChannelId| {
            !is_fixed(id)
                && !channels[id.0].has_role(Role::ColdJunction)
                && unit(*id)
                    .zip(unit(reference))
                    .is_none_or(|(own, other)| own.dimension == other.dimension)
        };
        let alike: Vec<_> = (0..channels.len()).map(ChannelId).filter(may_be_alike).collect();
        let is_known = |source: &ChannelId| {
            *source == reference || alike.contains(source) && unit(*source).is_some()
        };
        return Ok(alike.iter().copied().filter(|&id| !sources(id).iter().any(is_known)).collect());
    }
    let find =
        |name: &String| ChannelId::named(name.trim(), &channel_names(channels), "--channels");
    let chosen = distinct(named.iter().map(find).collect::<Result<Vec<_>>>()?);
    for &id in &chosen {
        let name = quoted(&channels[id.0].name);
        if is_fixed(&id) {
            return Err(Error::input(format!("{name} is the reference, or a part of it"))
                .help("leave it out of --channels"));
        }
        if let Some(source) = sources(id).into_iter().find(|source| chosen.contains(source)) {
            return Err(Error::input(format!(
                "{name} is worked out from {}, so it would be corrected twice",
                quoted(&channels[source.0].name)
            ))
            .help("leave one of them out of --channels"));
        }
    }
    Ok(chosen)
}

/// Refuses a channel in `unit` that cannot be set against a reference in `other`.
pub fn check_kind(channel: &Channel, unit: &Unit, reference: &Channel, other: &Unit) -> Result<()> {
    let kind = |unit: &Unit| match unit.gauge {
        true => "a gauge pressure".to_owned(),
        false => unit.dimension.described().to_string(),
    };
    let help = match (unit.dimension, other.dimension) {
        _ if unit.dimension == other.dimension && unit.gauge == other.gauge => return Ok(()),
        (Dimension::NONE, _) | (_, Dimension::NONE) => "give both channels their `unit`",
        _ => {
            "choose another reference, or compute one of the right kind, as in ref = { formula = \"mass / seconds\", unit = \"kg/s\" }"
        }
    };
    Err(Error::input(format!(
        "{} is {}, but the reference {} is {}",
        quoted(&channel.name),
        kind(unit),
        quoted(&reference.name),
        kind(other)
    ))
    .help(help))
}
