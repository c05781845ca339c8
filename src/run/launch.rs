//! Starting a run.
//!
//! The feed runs on one thread, and the session that records it on another. The caller's thread is
//! left to the screen or to printing, so that neither can hold up a sample.

use std::io::{self, Write};
use std::path::PathBuf;
use std::sync::Arc;
use std::sync::mpsc::{self, Receiver};

use super::folder::RunFolder;
use super::recorder::{Recorder, RunEnding};
use super::session::Session;
use super::{Feed, RunCommand, signals};
use crate::base::error::Result;
use crate::instrument::live::{Controls, Speed};
use crate::reduce::{Origin, Reducer};
use crate::rig::Rig;

/// How many events may wait to be printed. Any more are still in the run folder.
const MOST_UNPRINTED: usize = 10_000;

/// What is kept of a run.
#[derive(Debug, Default)]
pub struct Recording {
    /// None to write nothing.
    pub runs: Option<PathBuf>,
    /// The first readings of the hand-read channels.
    pub by_hand: Vec<RunCommand>,
}

#[derive(Clone, Copy, Debug)]
pub struct RunOptions {
    pub speed: Speed,
    /// In seconds.
    pub duration: Option<f64>,
    /// Whether events are printed, because there is no screen.
    pub headless: bool,
}

/// A run that has started.
pub struct LiveRun {
    pub recorder: Recorder,
    pub reducer: Arc<Reducer>,
    pub origin: Arc<Origin>,
    /// The feed's name.
    pub source: String,
    pub is_paced: bool,
    lines: Receiver<String>,
}

impl LiveRun {
    pub fn start(rig: &Rig, feed: Feed, recording: Recording, options: RunOptions) -> Result<Self> {
        let RunOptions { speed, duration, headless } = options;
        let reducer = Arc::new(Reducer::new(rig)?);
        let controls = Arc::new(Controls::new(speed));
        signals::stop_on_signal(controls.clone())?;
        let create =
            |runs: PathBuf| RunFolder::create(&runs, rig, &feed.calibration, &feed.header_units);
        let folder = recording.runs.map(create).transpose()?;
        let (printer, lines) = mpsc::sync_channel(MOST_UNPRINTED);
        let mut session = Session::new(reducer.clone(), &feed, folder, headless.then_some(printer));
        for reading in recording.by_hand {
            session.obey(reading);
        }
        let ending = RunEnding { after: duration, with_feed: headless || duration.is_some() };
        Ok(Self {
            reducer,
            origin: session.origin(),
            source: feed.name.clone(),
            is_paced: feed.is_paced,
            lines,
            recorder: Recorder::start(session, feed, controls, ending),
        })
    }

    /// Prints each event until the run is over.
    pub fn print_events(self) -> Result<()> {
        // A reader that has gone is no reason to stop recording.
        for line in self.lines.iter() {
            drop(writeln!(io::stdout(), "{line}"));
        }
        self.recorder.finish().map(drop)
    }
}
