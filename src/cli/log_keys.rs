//! `--set log.KEY=VALUE`.

use std::path::PathBuf;

use crate::analysis::survey::Survey;
use crate::base::error::{Error, Result};
use crate::base::keys::{Document, Form, KeyContext};
use crate::log::{Log, LogOptions, Timing};
use crate::output::console::Progress;

/// The `[log]` keys, for a command that has no rig file.
#[derive(Debug, clap::Args)]
pub struct LogKeys {
    /// Say how to read the file, with a [log] key, as in --set log.delimiter=tab
    #[arg(long, value_name = "log.KEY=VALUE")]
    pub set: Vec<String>,
}

impl LogKeys {
    /// A rig file that has these keys and no others.
    pub fn document(&self) -> Result<Document> {
        let mut document = Document::parse("--set", "")?;
        for text in &self.set {
            document.merge(Document::assignment("--set", text)?, Form::Text);
        }
        Ok(document)
    }

    pub fn options(&self) -> Result<LogOptions> {
        let (document, tolerances) = (self.document()?, KeyContext::default());
        let root = document.root(&tolerances);
        root.only(&[crate::rig::top_level::table::LOG])?;
        LogOptions::read(&root.table("log")?)
    }

    /// Adds to advice that names a key how to give it here.
    pub fn advise(error: Error) -> Error {
        match error.advice().filter(|_| error.advises_log_key()).map(String::from) {
            Some(advice) => {
                error.help(advice + "\nthis command takes such a key as --set log.KEY=VALUE")
            }
            None => error,
        }
    }

    /// Several `paths` are joined.
    pub fn survey(&self, paths: &[PathBuf], timing: Timing) -> Result<Survey> {
        let log = Log::open_joined(paths, &self.options()?).map_err(Self::advise)?;
        let progress = Progress::new("Reading", log.size());
        Survey::of(log, timing, |bytes| progress.advance(bytes)).map_err(Self::advise)
    }
}
