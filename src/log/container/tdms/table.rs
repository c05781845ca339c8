//! Channels that share their times, as one table of text.

use std::io::Write;
use std::sync::{Arc, Mutex, PoisonError};

use super::scale::ScaleChain;
use super::series::SeriesQueue;
use super::value::DataType;
use crate::base::error::Result;
use crate::log::container::ByteStream;
use crate::log::container::scratch::{Generated, Scratch, write_text};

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
pub enum Spacing {
    /// In seconds; the start is since 1970 if `is_dated`.
    Waveform { start: f64, increment: f64, is_dated: bool },
    /// Only the number of their values.
    Count(u64),
}

pub struct TdmsChannel {
    pub group: String,
    pub name: String,
    pub unit: Option<String>,
    /// Its own, before the rest of its group is considered.
    pub waveform: Option<Spacing>,
    pub count: u64,
    /// Of its readings.
    pub kind: DataType,
    pub queues: Vec<SeriesQueue>,
    pub scales: ScaleChain,
}

impl TdmsChannel {
    /// Appends its next cell, which is empty after its last. `raw` is only room to work in.
    #[inline]
    fn write(&mut self, raw: &mut Vec<f64>, from: &mut Scratch, out: &mut Vec<u8>) -> Result<()> {
        if self.kind == DataType::Text {
            out.extend_from_slice(self.queues[0].text(from)?);
            return Ok(());
        }
        raw.clear();
        for queue in &mut self.queues {
            raw.extend(queue.number(from)?);
        }
        if raw.len() == self.queues.len() {
            self.kind.write(self.scales.reading(raw), out);
        }
        Ok(())
    }
}

impl TdmsTable {
    pub fn new(
        spacing: Spacing,
        mut channels: Vec<TdmsChannel>,
        scratch: Arc<Mutex<Scratch>>,
    ) -> Self {
        let (mut header, mut raw) = (header(spacing, &channels), Vec::new());
        let name = channels.first().map(|first| first.name.clone()).unwrap_or_default();
        let mut rows = 0..channels.iter().map(|channel| channel.count).max().unwrap_or(0);
        let next = move |out: &mut Vec<u8>| {
            if !header.is_empty() {
                out.append(&mut header);
            } else if let Some(row) = rows.next() {
                spacing.write_time(row, out);
                let mut scratch = scratch.lock().unwrap_or_else(PoisonError::into_inner);
                for channel in &mut channels {
                    channel.write(&mut raw, &mut scratch, out)?;
                    out.push(b'\t');
                }
            } else {
                return Ok(false);
            }
            out.pop();
            out.push(b'\n');
            Ok(true)
        };
        let is_waveform = matches!(spacing, Spacing::Waveform { .. });
        Self { name, text: Box::new(Generated::new(next)), is_waveform }
    }
}

fn header(spacing: Spacing, channels: &[TdmsChannel]) -> Vec<u8> {
    let mut header = match spacing {
        Spacing::Waveform { is_dated: true, .. } => b"time [us]\t".to_vec(),
        Spacing::Waveform { .. } => b"time [s]\t".to_vec(),
        Spacing::Count(_) => Vec::new(),
    };
    for TdmsChannel { group, name, unit, .. } in channels {
        let is_shared = channels.iter().filter(|other| other.name == *name).count() > 1;
        let name = if is_shared { format!("{group} {name}") } else { name.clone() };
        write_text(&mut header, &unit.iter().fold(name, |name, unit| format!("{name} [{unit}]")));
        header.push(b'\t');
    }
    header
}

impl Spacing {
    fn write_time(self, row: u64, out: &mut Vec<u8>) {
        let Self::Waveform { start, increment, is_dated } = self else { return };
        let since = row as f64 * increment;
        // Writing to memory cannot fail.
        match is_dated {
            true => write!(out, "{}\t", ((start * 1e6).round() + (since * 1e6).round()) as i64),
            false => write!(out, "{}\t", ((start + since) * 1e9).round() / 1e9),
        }
        .ok();
    }
}
