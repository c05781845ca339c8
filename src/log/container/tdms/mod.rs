//! LabVIEW's and DAQmx's TDMS files, as one table of text for each set of channels that share
//! their times.

mod bytes;
mod chunk;
mod object;
mod scale;
mod segments;
mod series;
mod table;
mod value;

use std::collections::HashMap;
use std::sync::{Arc, Mutex};

use super::Source;
use crate::base::error::{Error, Result};
use crate::base::text::{counted, join_and, join_or, plain, quoted};
use crate::channel::ColumnRef;
use crate::log::limits;
use object::TdmsObject;
use scale::{ScaleChain, ScaleFault, ScaleProperties};
use segments::{LostData, Segments};
use series::RawSeries;
use table::{Spacing, TdmsChannel, TdmsTable};
use value::DataType;

/// The most sets of channels with times of their own.
const MOST_TABLES: usize = 64;
/// The most names in a message.
const MOST_NAMED: usize = 10;

pub struct TdmsTables {
    pub tables: Vec<TdmsTable>,
    pub notes: Vec<String>,
}

/// A channel's group and name, which its path has as `/'group'/'name'`, with each quote written twice.
struct ChannelPath {
    group: String,
    name: String,
}

/// The channels of the group that is `wanted`, or else of all that are not a repeat of another.
pub fn read(source: Source, wanted: Option<&ColumnRef>) -> Result<TdmsTables> {
    limits::check_rearranged(source.size)?;
    let Segments { objects, scratch, is_cut, lost, .. } = Segments::read(source.into_bytes())?;
    let mut notes = Vec::from_iter(is_cut.then(|| {
        "the file ends in the middle of its last segment, which is read as far as it goes".into()
    }));
    notes.extend(lost.map(loss));
    let channels = channels(objects, wanted, &mut notes)?;
    let spacings: Vec<_> =
        channels.iter().map(|channel| spacing(channel, &channels, is_cut)).collect();
    let (mut sets, mut repeats) = (Vec::<(Spacing, Vec<TdmsChannel>)>::new(), Vec::new());
    for (channel, spacing) in channels.into_iter().zip(spacings) {
        let is_elsewhere = |(other, set): &(Spacing, Vec<TdmsChannel>)| {
            *other != spacing && set.iter().any(|known| known.name == channel.name)
        };
        if repeats.contains(&channel.group) {
            continue;
        } else if sets.iter().any(is_elsewhere) {
            repeats.push(channel.group);
        } else if let Some((_, set)) = sets.iter_mut().find(|(other, _)| *other == spacing) {
            set.push(channel);
        } else {
            sets.push((spacing, vec![channel]));
        }
    }
    if sets.is_empty() {
        let advice = if notes.is_empty() {
            "check that the recording finished".into()
        } else {
            notes.join("\n")
        };
        return Err(Error::input("this TDMS file has no readings").help(advice));
    }
    if sets.len() > MOST_TABLES {
        return Err(Error::input(format!(
            "this TDMS file has more than the maximum of {MOST_TABLES} sets of times"
        ))
        .help_by_log_key("choose a group of channels with `[log] sheet`"));
    }
    notes.extend((!repeats.is_empty()).then(|| {
        format!(
            "the same channels come again at other times in {}, which is not read; choose a group \
             with `[log] sheet`",
            join_and(repeats.iter().take(MOST_NAMED).map(quoted))
        )
    }));
    let scratch = Arc::new(Mutex::new(scratch));
    let table = |(spacing, set)| TdmsTable::new(spacing, set, Arc::clone(&scratch));
    Ok(TdmsTables { tables: sets.into_iter().map(table).collect(), notes })
}

fn loss(LostData { first_segment, bytes, rows }: LostData) -> String {
    format!(
        "the file is damaged, first in segment {first_segment}: {} of its data cannot be placed, \
         and {} lost; copy the file again, if there is a sound one",
        counted(bytes, "byte"),
        match rows {
            0 => "may be readings that are".into(),
            1 => "the readings of 1 row are".into(),
            _ => format!("the readings of {rows} rows are"),
        }
    )
}

/// The channels that have readings. One whose scales cannot be applied is left out, with a note.
fn channels(
    objects: Vec<TdmsObject>,
    wanted: Option<&ColumnRef>,
    notes: &mut Vec<String>,
) -> Result<Vec<TdmsChannel>> {
    let (mut found, mut shared) = (Vec::new(), HashMap::new());
    for object in objects {
        match ChannelPath::of(&object.path) {
            Some(path) => found.extend((object.count() > 0).then_some((path, object))),
            None => drop(shared.insert(object.path, object.scales)),
        }
    }
    if let Some(wanted) = wanted {
        let group = group(found.iter().map(|(path, _)| &path.group), wanted)?;
        found.retain(|(path, _)| path.group == group);
    }
    notes.extend(found.iter().find(|(_, object)| object.was_respaced).map(|(path, object)| {
        format!(
            "the time between the readings of {} is changed in the middle of the file; the last, \
             {} s, is used for all. If the rate really changed, export the file with its times",
            quoted(&path.name),
            plain(object.increment.unwrap_or(0.0), 6)
        )
    }));
    let (mut channels, mut faults) = (Vec::new(), Vec::<(ScaleFault, Vec<String>)>::new());
    for (path, object) in found {
        let above = [format!("/'{}'", path.group.replace('\'', "''")), "/".into()];
        let name = quoted(&path.name);
        match channel(path, object, above.iter().filter_map(|path| shared.get(path))) {
            Ok(channel) => channels.push(channel),
            Err(fault) => match faults.iter_mut().find(|(own, _)| *own == fault) {
                Some((_, names)) => names.push(name),
                None => faults.push((fault, vec![name])),
            },
        }
    }
    notes.extend(faults.iter().map(|(fault, names)| {
        format!(
            "{} left out ({}), because {fault}; to read it, export the file as CSV with NI's software",
            counted(names.len(), "channel") + if names.len() == 1 { " is" } else { " are" },
            join_and(names.iter().take(MOST_NAMED))
        )
    }));
    Ok(channels)
}

/// A channel with no scales of its own has those of its group or its file, which are `above` it.
fn channel<'a>(
    ChannelPath { group, name }: ChannelPath,
    object: TdmsObject,
    above: impl Iterator<Item = &'a ScaleProperties>,
) -> Result<TdmsChannel, ScaleFault> {
    let count = object.count();
    let TdmsObject { unit, start, offset, increment, scales, series, .. } = object;
    let is_settled = |own: &&ScaleProperties| own.are_applied() || own.last().is_some();
    let nearest = Some(&scales).filter(is_settled).or_else(|| above.into_iter().find(is_settled));
    let (kind, sources) = (series[0].kind, Vec::from_iter(series.iter().map(|own| own.source)));
    let pending = nearest.filter(|own| !own.are_applied() && kind.goes_with(DataType::Double));
    let scales = ScaleChain::new(pending, &sources)?;
    Ok(TdmsChannel {
        group,
        name,
        unit,
        waveform: increment.map(|increment| Spacing::Waveform {
            start: start.unwrap_or(0.0) + offset.unwrap_or(0.0),
            increment,
            is_dated: start.is_some(),
        }),
        count,
        kind: if scales.changes_nothing() { kind } else { DataType::Double },
        queues: series.into_iter().map(RawSeries::into_queue).collect(),
        scales,
    })
}

fn group<'a>(of_channels: impl Iterator<Item = &'a String>, wanted: &ColumnRef) -> Result<String> {
    let mut groups: Vec<&String> = Vec::new();
    for group in of_channels {
        groups.extend((!groups.contains(&group)).then_some(group));
    }
    let found = match wanted {
        ColumnRef::Named(name) => {
            groups.iter().find(|group| group.to_lowercase() == name.to_lowercase())
        }
        ColumnRef::Numbered(number) => groups.get(number.saturating_sub(1)),
    };
    found.map(|group| group.to_string()).ok_or_else(|| {
        Error::input(format!("there is no group {wanted}"))
            .help_by_log_key(format!("`[log] sheet` can be {}", join_or(groups.iter().map(quoted))))
    })
}

impl ChannelPath {
    fn of(path: &str) -> Option<Self> {
        let (group, name) = path.strip_prefix("/'")?.strip_suffix('\'')?.split_once("'/'")?;
        Some(Self { group: group.replace("''", "'"), name: name.replace("''", "'") })
    }
}

/// A group's own channel of times is trusted before the properties of a waveform.
fn spacing(channel: &TdmsChannel, all: &[TdmsChannel], is_cut: bool) -> Spacing {
    let (count, group) = (channel.count, || all.iter().filter(|own| own.group == channel.group));
    let has_clock = group().any(|other| other.kind == DataType::Time && other.count * 2 > count);
    // A recording that was cut off leaves some channels a little shorter than the rest.
    let is_near = |other: &u64| *other <= count + if is_cut { count } else { 1 };
    let longest = group().map(|other| other.count).filter(is_near).max();
    channel.waveform.filter(|_| !has_clock).unwrap_or(Spacing::Count(longest.unwrap_or(count)))
}
