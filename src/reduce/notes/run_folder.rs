//! The discards and notes of a run folder that has no notes file, from its tables and its events.

use std::collections::HashMap;
use std::fs::File;
use std::io::{BufRead, BufReader};
use std::path::Path;

use super::entry::{Decision, LogPlace, NoteEntry};
use crate::base::error::Result;
use crate::log::{DataTable, LogOptions};

pub const RAW: &str = "raw.csv";
pub const EVENTS: &str = "events.log";
pub const POINTS: &str = "points.csv";
pub const DISCARDED: &str = "discarded.csv";
/// In the notes of a point that no reduction of the samples finds again.
pub const BY_HAND: &str = "Captured by hand.";
/// The reason for an exclusion from the dashboard.
pub const DISCARDED_LIVE: &str = "discarded during the run";

/// None unless `log` is a run folder's samples.
pub fn entries(log: &Path) -> Result<Vec<NoteEntry>> {
    let mut entries = Vec::new();
    if !log.ends_with(RAW) {
        return Ok(entries);
    }
    let texts = texts(&log.with_file_name(EVENTS));
    for name in [DISCARDED].into_iter().chain((!texts.is_empty()).then_some(POINTS)) {
        let path = log.with_file_name(name);
        if lines(&path).nth(1).is_none() {
            continue;
        }
        let table = DataTable::read(&path, &LogOptions::default())?;
        let [number, start, end, notes] =
            ["point", "start", "end", "notes"].map(|name| table.column(name));
        let (Ok(number), Ok(start), Ok(end), Ok(notes)) = (number, start, end, notes) else {
            continue;
        };
        for row in (0..table.lines.len()).filter(|&row| start.numbers[row] <= end.numbers[row]) {
            let place = LogPlace::Times {
                start: start.numbers[row],
                end: end.numbers[row],
                start_time: None,
                lap: 0,
            };
            // To discard a captured point is not to discard the plateau that it lies in.
            let is_excluded = name == DISCARDED && !notes.text(row).contains(BY_HAND);
            let exclusion = is_excluded.then(|| Decision::Exclude(DISCARDED_LIVE.into()));
            let text = texts
                .get(number.text(row))
                .filter(|text| !text.is_empty())
                .cloned()
                .map(Decision::Text);
            entries.extend(
                exclusion
                    .into_iter()
                    .chain(text)
                    .map(|decision| NoteEntry { place: place.clone(), decision }),
            );
        }
    }
    Ok(entries)
}

fn lines(path: &Path) -> impl Iterator<Item = String> {
    let lines = File::open(path).into_iter().flat_map(|file| BufReader::new(file).split(b'\n'));
    lines.map_while(|line| Some(String::from_utf8_lossy(&line.ok()?).into_owned()))
}

/// By a point's number, its latest note. In the tables, that is run together with the findings.
fn texts(events: &Path) -> HashMap<String, String> {
    let note = |line: String| {
        let after_times =
            line.trim_start_matches(|c: char| c.is_ascii_digit() || "-: ".contains(c));
        let (number, text) = after_times.strip_prefix("note on point ")?.split_once(':')?;
        Some((number.to_owned(), text.trim().to_owned()))
    };
    lines(events).filter_map(note).collect()
}
