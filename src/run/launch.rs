//! Starting a run.
//!
//! The feed runs on one thread, and the session that records it on another. The caller's thread is
//! left to the screen or to printing, so that neither can hold up a sample.

use std::io::{self, Write};
use std::path::PathBuf;
use std::sync::Arc;
use std::sync::mpsc::{self, Receiver};

use super::campaign::{CampaignRecord, EarlierRuns};
use super::events::PrintedEvent;
use super::folder::RunFolder;
use super::recorder::{Recorder, RunEnding};
use super::session::{RunSummary, Session};
use super::{Feed, RunCommand, signals};
use crate::base::error::Result;
use crate::instrument::live::{Controls, Speed};
use crate::output::console;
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
    pub earlier: EarlierRuns,
}

#[derive(Clone, Copy, Debug)]
pub struct RunOptions {
    pub speed: Speed,
    /// In seconds.
    pub duration: Option<f64>,
    /// Whether events are printed, because there is no screen.
    pub headless: bool,
    /// Whether the screen closes when the feed ends.
    pub closes: bool,
}

/// A run that has started.
pub struct LiveRun {
    pub recorder: Recorder,
    pub reducer: Arc<Reducer>,
    pub origin: Arc<Origin>,
    /// The feed's name.
    pub source: String,
    pub is_paced: bool,
    /// The folder of a plan, and what it says of itself.
    campaign: Option<(PathBuf, CampaignRecord)>,
    lines: Receiver<PrintedEvent>,
}

impl LiveRun {
    pub fn start(rig: &Rig, feed: Feed, recording: Recording, options: RunOptions) -> Result<Self> {
        let RunOptions { speed, duration, headless, closes } = options;
        let reducer = Arc::new(Reducer::new(rig)?);
        let controls = Arc::new(Controls::new(speed));
        signals::stop_on_signal(controls.clone())?;
        if feed.steering.is_some() {
            signals::refuse_suspension()?;
        }
        let create =
            |runs: PathBuf| RunFolder::create(&runs, rig, &feed.calibration, &feed.header_units);
        let folder = recording.runs.map(create).transpose()?;
        let campaign = folder.as_ref().zip(feed.steering.as_ref()).map(|(folder, steering)| {
            let is_simulated = steering.knobs.is_some();
            (
                folder.path().to_owned(),
                CampaignRecord {
                    is_simulated,
                    has_ended: false,
                    resumes: recording.earlier.folders.clone(),
                },
            )
        });
        campaign.iter().try_for_each(|(folder, record)| record.write(folder))?;
        let (printer, lines) = mpsc::sync_channel(MOST_UNPRINTED);
        let mut session = Session::new(
            reducer.clone(),
            &feed,
            &recording.earlier,
            folder,
            headless.then_some(printer),
        );
        for reading in recording.by_hand {
            session.obey(reading);
        }
        let ending =
            RunEnding { after: duration, with_feed: headless || closes || duration.is_some() };
        Ok(Self {
            reducer,
            origin: session.origin(),
            source: feed.name.clone(),
            is_paced: feed.is_paced,
            campaign,
            lines,
            recorder: Recorder::start(session, feed, controls, ending),
        })
    }

    /// Prints each event until the run is over.
    pub fn print_events(&self) {
        // A reader that has gone is no reason to stop recording.
        for printed in self.lines.iter() {
            match printed {
                PrintedEvent::Line(line) => drop(writeln!(io::stdout(), "{line}")),
                PrintedEvent::Bell => console::ring(),
            }
        }
    }

    /// Waits for the run to be over. With its summary come the folders of a plan's campaign, this run's last.
    pub fn finish(self) -> (RunSummary, Vec<PathBuf>) {
        let summary = self.recorder.finish();
        let Some((folder, record)) = self.campaign else { return (summary, Vec::new()) };
        let record = CampaignRecord { has_ended: summary.outcome.is_ok(), ..record };
        let outcome = summary.outcome.and(record.write(&folder));
        (RunSummary { outcome, ..summary }, [record.resumes, vec![folder]].concat())
    }
}
