//! Starting a run.
//!
//! The feed runs on one thread, the session that records it on another, and the screen or the
//! printing on a third. So a terminal or a pipe that is blocked holds up neither a sample nor the end.

use std::io::{self, Write};
use std::path::PathBuf;
use std::sync::Arc;
use std::sync::mpsc::{self, Receiver, RecvTimeoutError};
use std::thread;

use super::campaign::{CampaignRecord, EarlierRuns};
use super::events::PrintedEvent;
use super::folder::RunFolder;
use super::notify::{Notice, NoticeKind, Notifier};
use super::outputs::OutputFates;
use super::recorder::{Recorder, RunEnding, RunHandle};
use super::session::{Outlets, RunSummary, Session};
use super::{Feed, RunCommand, signals};
use crate::base::error::Result;
use crate::base::text::sentence;
use crate::instrument::live::{Controls, Speed};
use crate::instrument::output::Switchboard;
use crate::output::console;
use crate::plan::PlanEnding;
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
    /// The shell command that passes the run's news on.
    pub notify: Option<String>,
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

/// What a screen needs of a run.
#[derive(Clone)]
pub struct RunView {
    pub handle: RunHandle,
    pub reducer: Arc<Reducer>,
    pub origin: Arc<Origin>,
    /// The feed's name.
    pub source: String,
    pub is_paced: bool,
}

/// A run that has started.
pub struct LiveRun {
    recorder: Recorder,
    view: RunView,
    board: Option<Arc<Switchboard>>,
    /// The folder of a plan, and what it says of itself.
    campaign: Option<(PathBuf, CampaignRecord)>,
    /// None if there is a screen.
    lines: Option<Receiver<PrintedEvent>>,
    notifier: Option<Arc<Notifier>>,
}

pub struct FinishedRun {
    pub summary: RunSummary,
    /// Those of a plan's campaign, this run's last.
    pub folders: Vec<PathBuf>,
    notifier: Option<Notifier>,
    /// How the plan ended, until that has been sent.
    notice: Option<Notice>,
}

impl LiveRun {
    pub fn start(rig: &Rig, feed: Feed, recording: Recording, options: RunOptions) -> Result<Self> {
        let RunOptions { speed, duration, headless, closes } = options;
        let Recording { runs, by_hand, earlier, notify } = recording;
        let reducer = Arc::new(Reducer::new(rig)?);
        let controls = Arc::new(Controls::new(speed));
        signals::stop_on_signal(controls.clone())?;
        if feed.steering.is_some() {
            signals::refuse_suspension()?;
        }
        let folder = runs.map(|runs| RunFolder::create(&runs, rig, &feed)).transpose()?;
        let path = folder.as_ref().map(|folder| folder.path().to_owned());
        let campaign = path.clone().zip(feed.steering.as_ref().map(|steering| CampaignRecord {
            is_simulated: steering.knobs.is_some(),
            has_ended: false,
            resumes: earlier.folders.clone(),
        }));
        campaign.iter().try_for_each(|(folder, record)| record.write(folder))?;
        let notifier =
            notify.zip(path).map(|(command, path)| Arc::new(Notifier::start(command, &path)));
        let (printer, lines) = headless.then(|| mpsc::sync_channel(MOST_UNPRINTED)).unzip();
        let outlets = Outlets { folder, printer, notifier: notifier.clone() };
        let mut session = Session::new(reducer.clone(), &feed, &earlier, outlets);
        for reading in by_hand {
            session.obey(reading);
        }
        // With no screen, nothing more can be typed.
        if feed.is_typed && headless {
            controls.stop();
        }
        let ending =
            RunEnding { after: duration, with_feed: headless || closes || duration.is_some() };
        let (origin, source, is_paced) = (session.origin(), feed.name.clone(), feed.is_paced);
        let board = feed.steering.as_ref().map(|steering| steering.board.clone());
        let recorder = Recorder::start(session, feed, controls, ending);
        let view = RunView { handle: recorder.handle.clone(), reducer, origin, source, is_paced };
        Ok(Self { recorder, view, board, campaign, lines, notifier })
    }

    /// Prints the run's events, or shows it on the `screen`, until it is over.
    pub fn finish(self, screen: fn(&RunView) -> Result<()>) -> FinishedRun {
        let Self { recorder, view, board, campaign, lines, notifier } = self;
        let (controls, is_paced) = (view.handle.controls.clone(), view.is_paced);
        let (done, shown) = mpsc::channel();
        thread::spawn(move || done.send(lines.map_or_else(|| screen(&view), print)));
        let mut summary = recorder.finish();
        let mut folders = Vec::new();
        if let Some((folder, record)) = campaign {
            let record = CampaignRecord { has_ended: summary.outcome.is_ok(), ..record };
            summary.outcome = summary.outcome.and(record.write(&folder));
            folders = [record.resumes, vec![folder]].concat();
        }
        let notice = board.map(|board| last_notice(&summary, &board));
        let mut run =
            FinishedRun { summary, folders, notifier: notifier.and_then(Arc::into_inner), notice };
        if run.notice.as_ref().is_some_and(|notice| notice.kind == NoticeKind::Unsafe) {
            run.send_notice();
        }
        // A simulation or a replay can wait for a slow reader, unless it is told to stop.
        let is_hurried = || !is_paced || controls.is_stopped();
        let shown = loop {
            match shown.recv_timeout(console::PATIENCE) {
                Err(RecvTimeoutError::Timeout) if !is_hurried() => {}
                shown => break shown.unwrap_or(Ok(())),
            }
        };
        if is_hurried() {
            console::stop_waiting();
        }
        run.summary.outcome = run.summary.outcome.and(shown);
        run
    }
}

/// A reader that has gone is no reason to stop recording.
fn print(lines: Receiver<PrintedEvent>) -> Result<()> {
    for printed in lines {
        match printed {
            PrintedEvent::Line(line) => drop(writeln!(io::stdout(), "{line}")),
            PrintedEvent::Bell => console::ring(),
        }
    }
    Ok(())
}

fn last_notice(summary: &RunSummary, board: &Switchboard) -> Notice {
    let outputs = OutputFates::of(board);
    let (doubt, plan) = (outputs.outcome().err(), summary.plan.as_ref());
    let kind = match plan.and_then(|plan| plan.ending.as_ref()) {
        _ if doubt.is_some() => NoticeKind::Unsafe,
        Some(PlanEnding::Finished | PlanEnding::Stopped) => NoticeKind::Ended,
        Some(PlanEnding::Fault(_)) | None => NoticeKind::Tripped,
    };
    let fault = summary.outcome.as_ref().err().map(ToString::to_string);
    let fates = if doubt.is_some() { Vec::new() } else { outputs.lines() };
    let mut parts: Vec<_> = doubt.map(|doubt| doubt.to_string()).into_iter().chain(fault).collect();
    parts.dedup();
    parts.extend(plan.map(|plan| plan.account()).into_iter().chain(fates));
    Notice { kind, message: parts.iter().map(|part| sentence(part)).collect::<Vec<_>>().join(" ") }
}

impl FinishedRun {
    /// Adds to the word of how the plan ended, if that has yet to be sent.
    pub fn add_to_notice(&mut self, text: &str) {
        self.notice.iter_mut().for_each(|notice| notice.message += &format!(" {}", sentence(text)));
    }

    fn send_notice(&mut self) {
        if let (Some(notifier), Some(notice)) = (&self.notifier, self.notice.take()) {
            notifier.send(notice);
        }
    }

    /// Sends word of how the plan ended, now that its report is written, and gives the summary.
    pub fn conclude(mut self) -> RunSummary {
        self.send_notice();
        for failure in self.notifier.into_iter().flat_map(Notifier::finish) {
            console::warn(&failure);
        }
        self.summary
    }
}
