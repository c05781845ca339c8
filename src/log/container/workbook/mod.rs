//! The sheets of a workbook, each as the text that a spreadsheet would show.

mod archive;
mod formats;
mod grid;
mod ods;
mod search;
mod xls;
mod xls_records;
mod xlsx;
mod xml;

pub use grid::SheetText;
pub use search::SheetSink;

use super::{Signature, Source};
use crate::base::error::{Error, Result};
use crate::channel::ColumnRef;
use crate::log::limits::MEGABYTE;
use archive::Archive;
use search::Search;

/// Gives `sink` the sheet that is `wanted`, or else each that the user can see. Returns the
/// name of the workbook's format.
pub fn read(
    source: Source,
    wanted: Option<&ColumnRef>,
    sink: &mut dyn SheetSink,
) -> Result<&'static str> {
    let mut search = Search::new(wanted, sink);
    let (format, outcome) = if source.signature() == Signature::Compound {
        ("xls", xls::read(source, &mut search))
    } else {
        let mut archive = Archive::open(source)?;
        match archive.has(ods::CONTENT) {
            true => ("ods", ods::read(&mut archive, &mut search)),
            false => ("xlsx", xlsx::read(&mut archive, &mut search)),
        }
    };
    let outcome = outcome.and_then(|()| search.finish());
    // A fault in a later sheet takes nothing from the table that was found.
    if sink.has_table() { Ok(format) } else { outcome.map(|()| format) }
}

fn too_large(what: &str, limit: usize) -> Error {
    Error::input(format!("{what} larger than the size limit of {} MB", limit / MEGABYTE))
        .help("save the sheet as CSV, which may be of any length")
}

fn too_many(what: &str, limit: usize) -> Error {
    Error::input(format!("the workbook has more than the maximum of {limit} {what}"))
        .help("save the sheet as CSV, which may be of any length")
}

fn damaged(cause: impl std::fmt::Display) -> Error {
    Error::input(format!("this is not a workbook that can be read: {cause}"))
        .help("save it again as .xlsx or CSV, with no password; if it is a zip archive, unpack it")
}
