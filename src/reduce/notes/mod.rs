//! What the user has decided about a log's points, as the notes file beside it keeps that.
//!
//! The file is only ever added to, and a later entry wins.

mod entry;
pub mod run_folder;

use std::fs;
use std::io::ErrorKind;
use std::path::{Path, PathBuf};

pub use entry::{ColumnReading, Decision, LogPlace, NoteEntry};

use crate::base::error::{Error, Result};
use crate::base::keys::{Document, KeyContext, keys};
use crate::base::list::distinct;
use crate::base::text::{clipped, decode_edited, quoted, some_of};
use crate::channel::{Channel, ChannelId, ColumnRef, Conversion, Signal};
use crate::steady::{Plateau, Remarks};

const EXTENSION: &str = "notes";
const HEAD: &str = "# Notes on the points of the log beside this file. `hxrig note` adds to them, and a later one wins.\nformat = 1\n";

keys! { mod key in "":
    FORMAT "format": NUMBER => "the file format's version";
    NOTE "note": List(&Text) => "the entries";
}

/// `day1.csv.notes`.
pub fn notes_path(log: &Path) -> PathBuf {
    log.with_added_extension(EXTENSION)
}

pub fn is_notes_file(path: &Path) -> bool {
    path.extension().is_some_and(|end| end.eq_ignore_ascii_case(EXTENSION))
}

/// An error if `path` holds the notes of a log, and is no log itself.
pub fn refuse_as_log(path: &Path) -> Result<()> {
    let begins_as_notes = || fs::read(path).is_ok_and(|bytes| bytes.starts_with(HEAD.as_bytes()));
    if !(is_notes_file(path) && begins_as_notes()) {
        return Ok(());
    }
    Err(Error::input(format!("{} holds the notes on a log, and no readings", path.display()))
        .help(format!("give {}: its notes are read with it", path.with_extension("").display())))
}

/// The text of a log's notes file. If it has none, a first text, with what its run folder holds.
fn text_for(log: &Path) -> Result<String> {
    let path = notes_path(log);
    match fs::read(&path) {
        Ok(bytes) => Ok(decode_edited(&bytes)),
        // A name that is as long as can be leaves no room for a notes file's.
        Err(cause)
            if matches!(
                cause.kind(),
                ErrorKind::NotFound | ErrorKind::NotADirectory | ErrorKind::InvalidFilename
            ) =>
        {
            Ok(appended(HEAD.into(), &run_folder::entries(log)?))
        }
        Err(cause) => Err(Error::io("read", &path, &cause)),
    }
}

/// What a log's notes file must hold, once these `entries` are added.
pub fn with_entries(log: &Path, entries: &[NoteEntry]) -> Result<String> {
    Ok(appended(text_for(log)?, entries))
}

fn appended(text: String, entries: &[NoteEntry]) -> String {
    entries.iter().fold(text, |text, entry| text + &entry.written())
}

/// What a plateau's one row has in the columns that are read as they are; nothing if it has more rows.
pub fn row_readings(
    plateau: &Plateau,
    channels: &[Channel],
    conversion: &Conversion,
) -> Vec<ColumnReading> {
    let reading = |(index, channel): (usize, &Channel)| {
        let id = ChannelId(index);
        let number =
            conversion.unit(id).express(conversion.uncorrected(id, plateau.levels[index].mean));
        let column = match &channel.column {
            ColumnRef::Named(name) => name.clone(),
            ColumnRef::Numbered(number) => format!("column {number}"),
        };
        (plateau.samples == 1 && channel.signal == Signal::Direct && number.is_finite())
            .then_some((column, number))
    };
    channels.iter().enumerate().filter_map(reading).collect()
}

/// The notes on one run's logs.
pub struct LogNotes {
    /// Each with whether it has met a point.
    entries: Vec<(NoteEntry, bool)>,
}

impl LogNotes {
    pub fn read(logs: &[PathBuf]) -> Result<Self> {
        let mut entries = Vec::new();
        for log in logs.iter().filter(|log| log.as_os_str() != "-") {
            let (name, context) = (notes_path(log).display().to_string(), KeyContext::default());
            let document = Document::parse(&name, &text_for(log)?).map_err(|error| {
                error.help("mend that line, so that no excluded point comes back. docs/points.md shows the form of a notes file")
            })?;
            let root = document.root(&context);
            root.optional(key::FORMAT, |field| field.check_format(1, "these notes are"))?;
            root.only(key::ALL)?;
            for field in root.get(key::NOTE).iter().flat_map(|notes| notes.items()) {
                entries.push((NoteEntry::read(&field)?, false));
            }
        }
        Ok(Self { entries })
    }

    /// Gives `plateau` what has been said of it.
    pub fn apply(&mut self, plateau: &mut Plateau, channels: &[Channel], conversion: &Conversion) {
        // The parts of the plateau that are excluded, and its notes, each with its entry.
        let (mut excluded, mut texts) = (Vec::<([f64; 2], usize)>::new(), Vec::new());
        for (index, (NoteEntry { place, decision }, _)) in self.entries.iter().enumerate() {
            let Some([from, to]) =
                place.across(plateau, || row_readings(plateau, channels, conversion))
            else {
                continue;
            };
            let is_mostly_shared = to.min(1.0) - from.max(0.0) > 0.5 * (to - from).min(1.0);
            match decision {
                Decision::Text(_) if is_mostly_shared => texts.push(index),
                Decision::ClearTexts if is_mostly_shared => texts.clear(),
                Decision::Text(_) | Decision::ClearTexts => {}
                Decision::Exclude(_) | Decision::Restore => {
                    let rest = |([a, b], own): ([f64; 2], usize)| {
                        [([a, b.min(from)], own), ([a.max(to), b], own)]
                    };
                    excluded =
                        excluded.into_iter().flat_map(rest).filter(|([a, b], _)| a < b).collect();
                    excluded.extend(
                        (*decision != Decision::Restore)
                            .then_some(([from.max(0.0), to.min(1.0)], index)),
                    );
                }
            }
        }
        if excluded.iter().map(|([from, to], _)| to - from).sum::<f64>() <= 0.5 {
            excluded.clear();
        }
        if excluded.is_empty() && texts.is_empty() {
            return;
        }
        let mut used = |index: usize| {
            self.entries[index].1 = true;
            self.entries[index].0.decision.words().to_owned()
        };
        let reasons = distinct(excluded.iter().map(|(_, index)| used(*index)));
        let exclusion = (!reasons.is_empty()).then(|| reasons.join("; "));
        plateau.remarks =
            Some(Box::new(Remarks { exclusion, texts: distinct(texts.into_iter().map(used)) }));
    }

    /// A sentence on the notes that still stand, and have met no point.
    pub fn unmatched(&self) -> Option<String> {
        let stands = |index: usize, own: &NoteEntry| {
            let mut later =
                self.entries[index + 1..].iter().filter(|(later, _)| later.place == own.place);
            !later.any(|(later, _)| later.decision.undoes(&own.decision))
        };
        let all = self.entries.iter().enumerate();
        let idle = all.filter(|(index, (own, is_used))| {
            !is_used && !own.decision.words().is_empty() && stands(*index, own)
        });
        let idle: Vec<_> = idle
            .map(|(_, (own, _))| {
                format!("{} at {}", quoted(clipped(own.decision.words(), 40)), own.place)
            })
            .collect();
        (!idle.is_empty()).then(|| format!(
            "its notes file has {}, which matches no point, and so excludes nothing. The log may have changed, or it is now cut into other points: if the note still holds, give it again with `hxrig note`",
            some_of(idle, 3)
        ))
    }
}
