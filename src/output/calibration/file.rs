//! A calibration, as the file that a rig file's `calibration` names.

use toml::{Table, Value};

use crate::analysis::calibrate::{CalibratedChannel, Calibrations};
use crate::base::list::distinct;
use crate::channel::calibration::CurveError;
use crate::channel::calibration_file::{CALIBRATION_FORMAT, made_with_keys};
use crate::channel::{ChannelId, all_sources};

const HEAD: &str = "\
# A calibration by `hxrig calibrate`. To use it, name this file as `calibration` at the top of a rig file.
#
# Each channel's numbers are in its own unit. With d = reading - centre, `correction` = [c0, c1, ...] adds
# c0 + c1 d + ... to the reading. Each of `errors` is such a polynomial too: an independent error, at 95 %.
# The reference's error, `u95`, is shared by all the channels.
";

/// `name` is what its errors will be called by.
pub fn file_text(found: &Calibrations, name: &str) -> String {
    let rig = found.rig.resolved();
    let keys = |id: ChannelId| rig.get("channels")?.get(&found.rig.channels[id.0].name)?.as_table();
    let logs = distinct(found.points.iter().map(|point| point.origin.name.as_str()));
    let mut head =
        vec![("format", CALIBRATION_FORMAT.into()), ("name", name.into()), ("logs", logs.into())];
    head.extend(
        found.points[0].plateau.start_time.map(|time| ("date", time.date().to_string().into())),
    );

    let (unit, nodes) = (found.unit(found.reference), || found.reference_error.0.iter());
    let channel = found.rig.channels[found.reference.0].name.as_str();
    let mut reference = vec![("channel", channel.into())];
    reference.extend(
        found
            .rig
            .written(&["channels", channel, "uncertainty"])
            .map(|text| ("uncertainty", text.into())),
    );
    reference.extend(
        keys(found.reference)
            .and_then(|keys| Some(("instrument", keys.get("instrument")?.clone()))),
    );
    reference.extend([
        ("unit", unit.symbol().into()),
        ("at", numbers(nodes().map(|[level, _]| unit.express(*level)))),
        ("u95", numbers(nodes().map(|[_, size]| size / unit.factor()))),
    ]);
    let curves: String =
        found.channels.iter().map(|own| curve_text(found, own, keys(own.id))).collect();
    format!("{HEAD}{}\n[reference]\n{}{curves}", lines(head), lines(reference))
}

/// `keys` are the channel's in the rig file.
fn curve_text(found: &Calibrations, own: &CalibratedChannel, keys: Option<&Table>) -> String {
    let (channels, curve) = (&found.rig.channels, &own.curve);
    let kept = made_with_keys()
        .into_iter()
        .filter_map(|key| Some((key.name.to_owned(), keys?.get(key.name)?.clone())));
    let mut made_with: Table = kept.collect();
    made_with.insert("unit".into(), own.unit.symbol().into());
    let sources = all_sources(channels, own.id).into_iter().map(|id| &channels[id.0]);
    let after: Vec<_> = sources
        .filter(|source| source.calibration.is_some())
        .map(|source| source.name.as_str())
        .collect();
    let mut pairs = vec![("made_with", made_with.into())];
    pairs.extend((!after.is_empty()).then(|| ("after", after.into())));
    pairs.extend([
        ("range", numbers(curve.range)),
        ("centre", number(curve.centre)),
        ("correction", numbers(curve.terms.iter().copied())),
    ]);
    let error = |error: &CurveError| {
        format!("errors.{} = {}\n", toml_key(&error.name), numbers(error.terms.iter().copied()))
    };
    format!(
        "\n[channels.{}]\n{}{}",
        toml_key(&channels[own.id.0].name),
        lines(pairs),
        curve.errors.iter().map(error).collect::<String>()
    )
}

/// A name as a key of a TOML file.
pub fn toml_key(name: &str) -> String {
    let line = Table::from_iter([(name.to_owned(), 0.into())]).to_string();
    line.trim_end().trim_end_matches(" = 0").into()
}

fn lines(pairs: Vec<(&str, Value)>) -> String {
    pairs.iter().map(|(key, value)| format!("{key} = {value}\n")).collect()
}

/// Ten digits are more than any instrument has.
fn number(value: f64) -> Value {
    format!("{value:.9e}").parse().unwrap_or(value).into()
}

fn numbers(values: impl IntoIterator<Item = f64>) -> Value {
    Value::Array(values.into_iter().map(number).collect())
}
