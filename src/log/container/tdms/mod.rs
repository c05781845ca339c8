//! LabVIEW's TDMS files, as one table of text for each set of channels that share their times.

mod segments;
mod value;

use std::io::Write;
use std::sync::{Arc, Mutex, PoisonError};

use super::scratch::{Generated, Scratch, Stored, write_text};
use super::{ByteStream, Source};
use crate::base::error::{Error, Result};
use crate::base::text::{join_and, join_or, quoted};
use crate::channel::ColumnRef;
use crate::log::limits;
use segments::{Segments, TdmsObject};
use value::DataType;

/// The most sets of channels with times of their own.
const MOST_TABLES: usize = 64;

pub struct TdmsTables {
    pub tables: Vec<TdmsTable>,
    pub notes: Vec<String>,
}

/// Text with tabs between its fields, and its names on the first line.
pub struct TdmsTable {
    /// That of its first channel.
    pub name: String,
    pub text: ByteStream,
    /// Whether its first column is the time of a waveform.
    pub is_waveform: bool,
}

/// What the channels of one table have in common.
#[derive(Clone, Copy, Debug, PartialEq)]
enum Spacing {
    /// In seconds; the start is since 1970 if `is_dated`.
    Waveform { start: f64, increment: f64, is_dated: bool },
    /// Only the number of their values.
    Count(u64),
}

struct TdmsChannel {
    group: String,
    name: String,
    object: TdmsObject,
}

/// The channels of the group that is `wanted`, or else of all that are not a repeat of another.
pub fn read(source: Source, wanted: Option<&ColumnRef>) -> Result<TdmsTables> {
    limits::check_rearranged(source.size)?;
    let Segments { objects, scratch, is_cut, .. } = Segments::read(source.into_bytes())?;
    let mut channels: Vec<_> = objects.into_iter().filter_map(TdmsChannel::of).collect();
    if let Some(wanted) = wanted {
        let group = group(&channels, wanted)?;
        channels.retain(|channel| channel.group == group);
    }
    let spacings: Vec<_> =
        channels.iter().map(|channel| channel.spacing(&channels, is_cut)).collect();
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
    if !(1..=MOST_TABLES).contains(&sets.len()) {
        return Err(match sets.len() {
            0 => Error::input("this TDMS file has no readings")
                .help("check that the recording finished"),
            _ => Error::input(format!(
                "this TDMS file has more than the maximum of {MOST_TABLES} sets of times"
            ))
            .help_by_log_key("choose a group of channels with `[log] sheet`"),
        });
    }
    let notes = [
        is_cut.then(|| "the file ends in the middle of its last segment, which is read as far as it goes".into()),
        (!repeats.is_empty()).then(|| {
            let names = join_and(repeats.iter().take(10).map(quoted));
            format!("the same channels come again at other times in {names}, which is not read; choose a group with `[log] sheet`")
        }),
    ];
    let scratch = Arc::new(Mutex::new(scratch));
    let tables = sets.into_iter().map(|(spacing, set)| table(spacing, set, Arc::clone(&scratch)));
    Ok(TdmsTables { tables: tables.collect(), notes: notes.into_iter().flatten().collect() })
}

fn group(channels: &[TdmsChannel], wanted: &ColumnRef) -> Result<String> {
    let mut groups: Vec<&String> = Vec::new();
    for channel in channels {
        groups.extend((!groups.contains(&&channel.group)).then_some(&channel.group));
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

impl TdmsChannel {
    /// A channel's path is `/'group'/'name'`, in which a quote is written twice.
    fn of(object: TdmsObject) -> Option<Self> {
        let (group, name) =
            object.path.strip_prefix("/'")?.strip_suffix('\'')?.split_once("'/'")?;
        let (group, name) = (group.replace("''", "'"), name.replace("''", "'"));
        (object.count > 0).then_some(Self { group, name, object })
    }

    /// A group's own channel of times is trusted before the properties of a waveform.
    fn spacing(&self, all: &[Self], is_cut: bool) -> Spacing {
        /// An earlier start, in seconds since 1970, means that no clock was read.
        const EARLIEST: f64 = 1e9;
        let TdmsObject { start, offset, increment, count, .. } = self.object;
        let mut group =
            all.iter().filter(|other| other.group == self.group).map(|other| &other.object);
        let is_clock = |other: &&TdmsObject| {
            other.share.is_some_and(|share| share.kind == DataType::Time) && other.count * 2 > count
        };
        // A recording that was cut off leaves some channels a little shorter than the rest.
        let longest = group
            .clone()
            .map(|other| other.count)
            .filter(|other| *other <= count + if is_cut { count } else { 1 })
            .max();
        let start = start.filter(|start| *start >= EARLIEST);
        match increment.filter(|increment| *increment > 0.0 && group.find(is_clock).is_none()) {
            Some(increment) => Spacing::Waveform {
                start: start.unwrap_or(0.0) + offset.unwrap_or(0.0),
                increment,
                is_dated: start.is_some(),
            },
            None => Spacing::Count(longest.unwrap_or(count)),
        }
    }
}

/// One channel's cells, as they are read back.
struct CellQueue {
    pieces: std::vec::IntoIter<Stored>,
    piece: Vec<u8>,
    taken: usize,
}

impl CellQueue {
    fn next(&mut self, scratch: &Mutex<Scratch>) -> Result<&[u8]> {
        if self.taken == self.piece.len()
            && let Some(stored) = self.pieces.next()
        {
            scratch
                .lock()
                .unwrap_or_else(PoisonError::into_inner)
                .fetch(stored, &mut self.piece)?;
            self.taken = 0;
        }
        let rest = &self.piece[self.taken..];
        let length = rest.iter().position(|byte| *byte == b'\n');
        self.taken += length.map_or(0, |length| length + 1);
        Ok(&rest[..length.unwrap_or(0)])
    }
}

fn table(spacing: Spacing, channels: Vec<TdmsChannel>, scratch: Arc<Mutex<Scratch>>) -> TdmsTable {
    let mut header = match spacing {
        Spacing::Waveform { is_dated: true, .. } => b"time [us]\t".to_vec(),
        Spacing::Waveform { .. } => b"time [s]\t".to_vec(),
        Spacing::Count(_) => Vec::new(),
    };
    let is_waveform = !header.is_empty();
    for TdmsChannel { group, name, object } in &channels {
        let is_shared = channels.iter().filter(|other| other.name == *name).count() > 1;
        let name = if is_shared { format!("{group} {name}") } else { name.clone() };
        write_text(
            &mut header,
            &object.unit.iter().fold(name, |name, unit| format!("{name} [{unit}]")),
        );
        header.push(b'\t');
    }
    let name = channels.first().map(|first| first.name.clone()).unwrap_or_default();
    let mut rows = 0..channels.iter().map(|channel| channel.object.count).max().unwrap_or(0);
    let queue = |channel: TdmsChannel| CellQueue {
        pieces: channel.object.stored.into_iter(),
        piece: Vec::new(),
        taken: 0,
    };
    let mut queues: Vec<_> = channels.into_iter().map(queue).collect();
    let next = move |out: &mut Vec<u8>| {
        if !header.is_empty() {
            out.append(&mut header);
        } else if let Some(row) = rows.next() {
            if let Spacing::Waveform { start, increment, is_dated } = spacing {
                let since = row as f64 * increment;
                // Writing to memory cannot fail.
                match is_dated {
                    true => {
                        write!(out, "{}\t", ((start * 1e6).round() + (since * 1e6).round()) as i64)
                    }
                    false => write!(out, "{}\t", ((start + since) * 1e9).round() / 1e9),
                }
                .ok();
            }
            for queue in &mut queues {
                out.extend_from_slice(queue.next(&scratch)?);
                out.push(b'\t');
            }
        } else {
            return Ok(false);
        }
        out.pop();
        out.push(b'\n');
        Ok(true)
    };
    TdmsTable { name, text: Box::new(Generated::new(next)), is_waveform }
}
