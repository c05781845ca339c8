//! `hxrig init`.

use std::io::{self, Write};
use std::path::{Path, PathBuf};

use super::inspect::LogKeys;
use crate::analysis::draft::Draft;
use crate::error::{Error, Result};
use crate::source::log::Timing;

#[derive(Debug, clap::Args)]
pub struct Args {
    /// A log to draft the rig file for; - for standard input
    log: PathBuf,

    #[command(flatten)]
    keys: LogKeys,
}

pub fn run(args: Args) -> Result<()> {
    let survey = args.keys.survey(&args.log, Timing::Optional)?;
    let keys = args.keys.document()?.to_toml();
    let keys = keys.get("log").and_then(toml::Value::as_table).cloned();
    let text = Draft::new(&survey).text(&keys.unwrap_or_default());
    io::stdout()
        .write_all(text.as_bytes())
        .map_err(|cause| Error::io("write", Path::new("standard output"), &cause))
}
