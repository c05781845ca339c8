//! Whole files, read as a command reads them.

mod captures;
mod clocks;
mod containers;
mod faults;
mod formats;
mod headers;
mod orders;
mod properties;
mod tables;
mod tdms;
mod times;
mod units;

use std::io::Cursor;

use jiff::civil::DateTime;

use super::container::Source;
use super::summary::Skip;
use super::*;
use crate::base::keys::{Document, KeyContext};

/// Everything that a read of every column of numbers gives.
#[derive(Debug)]
struct Outcome {
    names: Vec<String>,
    units: Vec<String>,
    lines: Vec<u64>,
    times: Vec<f64>,
    origin: Option<DateTime>,
    rows: Vec<Vec<f64>>,
    summary: LogSummary,
}

impl Outcome {
    fn skipped(&self) -> Vec<(Skip, u64, u64)> {
        self.summary
            .skipped
            .iter()
            .map(|(skip, tally)| (skip, tally.count, tally.first_line))
            .collect()
    }
}

/// `keys` is the body of a `[log]` table.
fn open(bytes: impl AsRef<[u8]>, keys: &str) -> Result<Log> {
    let options = LogOptions::read(&Document::parse("rig", keys)?.root(&KeyContext::default()))?;
    let bytes = bytes.as_ref().to_vec();
    let size = bytes.len() as u64;
    Log::from_source("log", Source::new(Cursor::new(bytes), Some(size)).unwrap(), &options)
}

fn try_read(bytes: impl AsRef<[u8]>, keys: &str, timing: Timing) -> Result<Outcome> {
    let log = open(bytes, keys)?;
    let time = log.times()?.column().cloned();
    let columns = &log.layout.columns;
    let numbers: Vec<_> = (0..columns.len())
        .filter(|index| columns[*index].content == ColumnContent::Numbers)
        .filter(|index| !time.as_ref().is_some_and(|time| time.uses(*index)))
        .collect();
    let headings = || numbers.iter().map(|index| &columns[*index].heading);
    let names = headings().map(|heading| heading.name.clone()).collect();
    let units = headings().map(|heading| heading.unit.clone().unwrap_or_default()).collect();
    let (mut lines, mut times, mut rows, mut origin) = (vec![], vec![], vec![], None);
    let summary = log.read(
        &ColumnSelection::new(numbers, vec![], timing),
        |_| {},
        |_| {},
        |row| {
            lines.push(row.line);
            times.push(row.time);
            rows.push(row.numbers.to_vec());
            origin = row.origin;
            Ok(())
        },
    )?;
    Ok(Outcome { names, units, lines, times, origin, rows, summary })
}

#[track_caller]
fn read(bytes: impl AsRef<[u8]>) -> Outcome {
    read_with(bytes, "")
}

#[track_caller]
fn read_with(bytes: impl AsRef<[u8]>, keys: &str) -> Outcome {
    try_read(bytes, keys, Timing::Required).unwrap()
}

/// The message and the help of a read that must fail.
#[track_caller]
fn refusal(bytes: impl AsRef<[u8]>) -> String {
    try_read(bytes, "", Timing::Required).unwrap_err().render(false)
}
