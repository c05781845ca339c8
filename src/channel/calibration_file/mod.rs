//! The contents of calibration files → the calibrations of a rig's channels.

mod made_with;

use std::sync::Arc;

use sha2::{Digest, Sha256};

pub use made_with::{check_calibrated_unit, made_with_keys};

use super::calibration::{
    Calibration, CalibrationRun, CorrectionCurve, CurveError, ReferenceError,
};
use super::description::{self, Channel};
use super::id::ChannelId;
use super::nameplate;
use super::stated::Stated;
use crate::base::error::Result;
use crate::base::keys::{Field, Table, keys};
use crate::base::text::{join_and, quoted, some_of};

/// The version of the file that this release writes, and the latest that it reads.
pub const CALIBRATION_FORMAT: u32 = 1;
const MOST_TERMS: usize = 6;

keys! { pub mod key in "":
    FORMAT "format": NUMBER => "the file format's version";
    NAME "name": TEXT => "what it is called in results";
    LOGS "logs": List(&Text) => "the logs that it was made from";
    DATE "date": TEXT => "when they were taken";
    REFERENCE "reference": Table(|| reference::ALL.into()) => "what the channels were compared with";
    CHANNELS "channels": Named(&Table(|| curve::ALL.into())) => "each channel's correction, under its name";
}

keys! { mod reference in "":
    CHANNEL "channel": TEXT => "its name";
    UNCERTAINTY "uncertainty": TEXT => "as its rig file gave it";
    INSTRUMENT "instrument": Table(|| nameplate::key::ALL.into()) => "which instrument it was";
    UNIT "unit": TEXT => "of the next two keys";
    AT "at" U95 "u95": List(&Number) => "some of its readings, and its 95 % uncertainty at each";
}

keys! { mod curve in "":
    MADE_WITH "made_with": Table(made_with::made_with_keys) => "the channel's unit, conversion and offset";
    AFTER "after": List(&Text) => "the calibrated channels that it was worked out from";
    RANGE "range": List(&Number) => "its lowest and its highest reading";
    CENTRE "centre": NUMBER => "each polynomial is in the reading less this";
    CORRECTION "correction": List(&Number) => "what is added to a reading, with the constant first";
    ERRORS "errors": Named(&List(&Number)) => "the correction's independent 95 % errors";
}

/// Gives the `channels` the calibrations in `field`, and returns what the user must be told.
///
/// `written` gives a channel's `uncertainty` as the rig file has it.
pub fn attach_calibrations(
    field: &Field,
    channels: &mut [Channel],
    written: impl Fn(&str) -> Option<String>,
) -> Result<Vec<String>> {
    let files = field.items().iter().map(Field::table).collect::<Result<Vec<_>>>()?;
    let tables = files.iter().map(read_head).collect::<Result<Vec<_>>>()?;
    let (mut said, mut attached) = (Vec::new(), Vec::new());
    // A later one wins, and what it displaces need no longer suit its channel.
    for (file, curves) in files.iter().zip(&tables).rev() {
        let is_calibrated = |name: &str| tables.iter().any(|table| table.has(name));
        let run = Arc::new(read_run(file, |name| written(name).filter(|_| !is_calibrated(name)))?);
        let mut strays = Vec::new();
        for field in curves.fields() {
            match channels.iter().position(|channel| channel.name == field.key()) {
                None => strays.push(quoted(field.key())),
                Some(index) if channels[index].calibration.is_some() => {}
                Some(index) => {
                    let (table, run) = (field.table()?, run.clone());
                    channels[index].calibration =
                        Some(Arc::new(read_one(&table, run, &channels[index], channels)?));
                    attached.push((ChannelId(index), table));
                }
            }
        }
        said.extend((!strays.is_empty()).then(|| format!(
            "The calibration {} has {}, but this rig has no channel of that name. A correction goes by its channel's name.",
            quoted(file.get(key::NAME).and_then(|name| name.as_text()).unwrap_or_default()), some_of(strays, 6)
        )));
    }
    for (id, table) in attached {
        let after = table.optional(curve::AFTER, |field| {
            field.items().iter().map(Field::text).collect::<Result<Vec<_>>>()
        })?;
        made_with::check_sources(id, &after.unwrap_or_default(), channels)?;
    }
    let mut replaced = Vec::new();
    for channel in channels.iter_mut().filter(|channel| channel.calibration.is_some()) {
        replaced.extend(
            (!std::mem::take(&mut channel.uncertainty).is_empty()).then(|| quoted(&channel.name)),
        );
    }
    said.extend((!replaced.is_empty()).then(|| format!(
        "The calibration's errors replace the `uncertainty` of {}. Remove that key, or give what the calibration does not cover as `drift`.",
        join_and(replaced)
    )));
    Ok(said)
}

/// Checks that this is a calibration that can be read, and gives its `[channels]`.
fn read_head<'a>(file: &Table<'a>) -> Result<Table<'a>> {
    file.optional(key::FORMAT, |field| {
        field.check_format(CALIBRATION_FORMAT, "this calibration is")
    })?;
    if !file.has(key::REFERENCE) {
        return Err(file
            .error("this is not a calibration: it has no [reference]")
            .help("name a file that `hxrig calibrate` has written"));
    }
    file.only(key::ALL)?;
    file.table(key::CHANNELS)
}

fn numbers(field: &Field) -> Result<Vec<f64>> {
    field.items().iter().map(Field::number).collect()
}

fn read_run(file: &Table, written: impl Fn(&str) -> Option<String>) -> Result<CalibrationRun> {
    let table = file.table(key::REFERENCE)?;
    table.only(reference::ALL)?;
    let (name, unit) =
        (table.require(reference::CHANNEL)?.text()?, table.require(reference::UNIT)?.unit()?);
    let (at, u95) = (table.require(reference::AT)?, table.require(reference::U95)?);
    let (levels, sizes) = (numbers(&at)?, numbers(&u95)?);
    if levels.is_empty() || !levels.is_sorted_by(|a, b| a < b) {
        return Err(at.must_be("a list of rising numbers"));
    }
    if sizes.len() != levels.len() || sizes.iter().any(|size| *size < 0.0) {
        return Err(u95.must_be("a list with a size for each of `at`"));
    }
    let mut hash = Sha256::new();
    for field in file.table(key::CHANNELS)?.fields() {
        let terms = field.table()?.require(curve::CORRECTION).and_then(|field| numbers(&field))?;
        terms.iter().for_each(|term| hash.update(term.to_le_bytes()));
    }
    let checksum: String = hash.finalize()[..4].iter().map(|byte| format!("{byte:02x}")).collect();
    let stated = table.optional(reference::UNCERTAINTY, Field::text)?;
    let in_si = |(level, size): (f64, f64)| [unit.to_si(level), size * unit.factor()];
    Ok(CalibrationRun {
        title: format!("{} {checksum}", file.require(key::NAME)?.text()?),
        reference: name.into(),
        is_reference_here: stated.is_some() && stated == written(name).as_deref(),
        reference_error: ReferenceError(levels.into_iter().zip(sizes).map(in_si).collect()),
    })
}

fn read_one(
    table: &Table,
    run: Arc<CalibrationRun>,
    channel: &Channel,
    channels: &[Channel],
) -> Result<Calibration> {
    table.only(curve::ALL)?;
    let keys = table.require(curve::MADE_WITH)?.table()?;
    let unit = Stated::read(&keys.require(description::key::UNIT)?, Field::unit)?;
    made_with::check(&keys, &unit.value, channel, channels)?;
    let terms = |field: &Field| {
        let terms = Some(numbers(field)?).filter(|terms| (1..=MOST_TERMS).contains(&terms.len()));
        terms.ok_or_else(|| field.must_be(&format!("a list of 1 to {MOST_TERMS} numbers")))
    };
    let error = |field: Field| Ok(CurveError { name: field.key().into(), terms: terms(&field)? });
    let [low, high] = table.require(curve::RANGE)?.pair()?;
    let curve = CorrectionCurve {
        range: [low.number()?, high.number()?],
        centre: table.require(curve::CENTRE)?.number()?,
        terms: terms(&table.require(curve::CORRECTION)?)?,
        errors: table
            .require(curve::ERRORS)?
            .table()?
            .fields()
            .map(error)
            .collect::<Result<_>>()?,
    };
    if curve.range[0] > curve.range[1] || !curve.rises() {
        return Err(table
            .error("the `range`, and the corrected reading within it, must rise")
            .help("make the calibration again with `hxrig calibrate`"));
    }
    Ok(Calibration { run, unit, curve })
}
