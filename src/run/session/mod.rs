//! One run: each scan is recorded, and then goes the way that `hxrig reduce` would take it.

mod saving;
mod status;
mod steering;
mod typed;

use std::sync::Arc;
use std::sync::mpsc::SyncSender;
use std::time::Instant;

use super::Feed;
use super::RunCommand;
use super::alarms::Alarms;
use super::campaign::EarlierRuns;
use super::events::{self, Events, PrintedEvent, RunEvent};
use super::folder::RunFolder;
use super::history::History;
use super::intake::{Intake, ReadingSource};
use super::links::{Links, Mention};
use super::notify::{NoticeKind, Notifier};
use super::pilot::Pilot;
use super::points::{RecordedPoint, RunPoints, with_summary};
use super::trip_watch::TripWatch;
use crate::base::error::{Error, Result};
use crate::base::text::{elapsed, join_and, quoted};
use crate::channel::{ChannelId, Sample, Signal};
use crate::instrument::live::{FeedEvent, Scan};
use crate::plan::PlanProgress;
use crate::reduce::{Origin, Reducer};
use crate::steady::{Detector, Phase, Plateau, Status};
use typed::TypedSet;

/// A rig that is slow to settle says what it waits for once in so many windows.
const WINDOWS_TO_REMIND: f64 = 3.0;
/// A channel that has had no reading in so many samples and seconds is remarked on.
const SAMPLES_TO_MISS: u64 = 10;
const SECONDS_TO_MISS: f64 = 3.0;

/// A copy of all that the screen is made from.
#[derive(Clone, Debug)]
pub struct RunState {
    pub time: f64,
    pub samples: u64,
    pub readings: Vec<f64>,
    pub supplies: Vec<ReadingSource>,
    pub status: Status,
    /// The open plateau, or else the last moments.
    pub plateau: Option<Plateau>,
    pub history: History,
    pub entries: Arc<Vec<RecordedPoint>>,
    pub next_number: usize,
    pub links: Links,
    pub events: Vec<RunEvent>,
    pub alarms: Vec<String>,
    pub recording: Option<String>,
    pub has_ended: bool,
    pub plan: Option<PlanProgress>,
    /// In seconds, while an output runs on.
    pub run_on_left: Option<f64>,
    /// If there is no instrument, the channels that are yet to be typed for the next point.
    pub untyped: Option<Vec<usize>>,
    /// How often the bell has been rung.
    pub bells: u64,
}

/// A run that is over.
#[derive(Debug)]
pub struct RunSummary {
    pub text: String,
    /// A line on how each output was left.
    pub outputs: Vec<String>,
    pub plan: Option<PlanProgress>,
    /// Whether it was all read and recorded.
    pub outcome: Result<()>,
}

/// Where a run's samples and news go.
#[derive(Debug, Default)]
pub struct Outlets {
    pub folder: Option<RunFolder>,
    /// If there is no screen.
    pub printer: Option<SyncSender<PrintedEvent>>,
    pub notifier: Option<Arc<Notifier>>,
}

#[derive(Debug)]
pub struct Session {
    detector: Detector,
    points: RunPoints,
    folder: Option<RunFolder>,
    links: Links,
    events: Events,
    history: History,
    intake: Intake,
    has_told_absent: bool,
    was_steady: bool,
    /// When steadiness was last spoken of.
    reported: f64,
    alarms: Alarms,
    watch: TripWatch,
    pilot: Option<Pilot>,
    typed: Option<TypedSet>,
    /// The feed's name.
    source: String,
    status_saved: Option<Instant>,
    disk_fault: Option<String>,
    points_saved: Option<Instant>,
    has_ended: bool,
}

impl Session {
    pub fn new(
        reducer: Arc<Reducer>,
        feed: &Feed,
        earlier: &EarlierRuns,
        Outlets { folder, printer, notifier }: Outlets,
    ) -> Self {
        let rig = reducer.rig();
        let name = folder
            .as_ref()
            .map_or(feed.name.clone(), |folder| folder.raw_path().display().to_string());
        let opening =
            folder.as_ref().map(|folder| format!("recording in {}", folder.path().display()));
        let mut session = Self {
            detector: Detector::new(&rig.channels, &rig.steady, &feed.conversion),
            links: Links::new(&feed.links),
            events: Events::new(printer, notifier),
            history: History::new(rig.channels.len(), rig.steady.window),
            intake: Intake::new(&rig.channels),
            has_told_absent: false,
            was_steady: false,
            reported: 0.0,
            alarms: Alarms::default(),
            typed: feed.is_typed.then(|| TypedSet::new(&rig.channels)),
            source: feed.name.clone(),
            status_saved: None,
            watch: TripWatch::new(&rig.channels, &feed.conversion),
            pilot: feed.steering.clone().map(|steering| Pilot::new(steering, earlier)),
            disk_fault: None,
            points_saved: None,
            has_ended: false,
            points: RunPoints::new(
                reducer.clone(),
                Origin {
                    name,
                    log: folder.as_ref().map(RunFolder::raw_path),
                    conversion: feed.conversion.clone(),
                },
                earlier,
            ),
            folder,
        };
        session.tell(&format!("started: {} ({})", rig.name, feed.name));
        if let Some(opening) = &opening {
            session.tell(opening);
        }
        session
    }

    pub fn origin(&self) -> Arc<Origin> {
        self.points.origin.clone()
    }

    fn tell(&mut self, text: &str) {
        self.events.tell(self.intake.time, text, self.folder.as_mut());
    }

    pub fn take(&mut self, input: FeedEvent) {
        let event = match input {
            FeedEvent::Scan(scan) => return self.scan(scan),
            FeedEvent::Idle(time) => {
                self.intake.time = time;
                self.watch.reach(time);
                return self.steer();
            }
            FeedEvent::Tick(now) => {
                self.watch.tick(now);
                return self.steer();
            }
            FeedEvent::Slept(seconds) => {
                return self.note_sleep(&format!(
                    "the computer slept, or held hxrig still, for {}",
                    elapsed(seconds)
                ));
            }
            FeedEvent::InStep(_taken) => return self.steer(),
            FeedEvent::Write(text) | FeedEvent::Remark(text) => text,
            FeedEvent::Restarted(link) => {
                return self.pilot.iter().for_each(|pilot| pilot.steering.board.set_again(link));
            }
            FeedEvent::Break | FeedEvent::End(_) => {
                self.close_plateau();
                // The plan must know that its point is over, before the next sample.
                return if self.pilot.is_some() {
                    self.steer()
                };
            }
            FeedEvent::SpareField(name) => {
                match self.folder.as_mut().map(|folder| folder.add_spare_field(&name)) {
                    Some(Err(cause)) => format!(
                        "warning: {} is not recorded, since raw.csv cannot be given a column for it: {cause}",
                        quoted(&name)
                    ),
                    _ => return,
                }
            }
            FeedEvent::Link(link, state) => {
                self.pilot.iter_mut().for_each(|pilot| pilot.note_link(link, &state));
                self.links.set_state(link, state)
            }
            FeedEvent::Advice(link, advice) => self.links.advise(link, advice),
            FeedEvent::Traffic(link, traffic) => {
                match (self.links.note(link, traffic), &mut self.folder) {
                    (Some(Mention::Aloud(text)), _) => text,
                    (Some(Mention::InTheLog(text)), Some(folder)) => {
                        return folder.log(&events::line(self.intake.time, &text));
                    }
                    _ => return,
                }
            }
            FeedEvent::Warning(warning) => format!("warning: {warning}"),
            FeedEvent::Alarm(alarm) => return self.set_alarm(alarm, true),
            FeedEvent::AlarmOver(alarm) => return self.set_alarm(alarm, false),
        };
        self.tell(&event);
    }

    fn set_alarm(&mut self, alarm: String, stands: bool) {
        if self.alarms.set(&alarm, stands, self.watch.now) {
            self.raise(&alarm);
        }
    }

    fn raise(&mut self, alarm: &str) {
        self.tell(&format!("ALARM: {alarm}"));
        self.events.notice(NoticeKind::Alarm, alarm);
    }

    fn scan(&mut self, mut scan: Scan) {
        self.intake.take(&mut scan, &self.points.origin.conversion);
        self.watch.see(self.intake.time, &scan);
        if let Some(stamp) = self.pilot.as_mut().map(|pilot| pilot.sequencer.stamp()) {
            (scan.step, scan.is_waiting) = (Some(stamp.step), stamp.is_waiting);
            scan.is_hold_done = Some(stamp.is_hold_done);
        }
        let sample = Sample {
            time: self.intake.time,
            origin: scan.origin,
            segment: scan.segment,
            line: self.intake.samples + 1,
            label: scan.label.as_deref(),
            readings: self.intake.hold.readings(),
            held: self.intake.hold.held(),
            step: scan.step,
            is_waiting: scan.is_waiting,
            is_hold_done: scan.is_hold_done,
        };
        if let Some(folder) = &mut self.folder {
            folder.record(&sample, &scan);
        }
        self.history.push(sample.time, sample.readings);
        self.points.hindsight.see(&sample);
        let ended = match self.typed {
            Some(_) => Some(Plateau::of_sample(&sample)),
            None => self.detector.push(&sample),
        };
        self.add_point(ended, false);
        if self.typed.is_none() {
            self.report_steadiness();
        }
        self.steer();
        if self.intake.samples >= SAMPLES_TO_MISS
            && self.intake.time >= SECONDS_TO_MISS
            && !std::mem::replace(&mut self.has_told_absent, true)
        {
            self.report_absent_channels();
        }
    }

    fn report_absent_channels(&mut self) {
        let channels = self.points.reducer.rig().channels.iter().zip(&self.intake.sources);
        let absent: Vec<_> = channels
            .filter(|(_, supply)| **supply == ReadingSource::Unknown)
            .map(|(channel, _)| quoted(&channel.name))
            .collect();
        if !absent.is_empty() {
            self.tell(&format!("no reading has come for {}", join_and(absent)));
        }
    }

    fn add_point(&mut self, plateau: Option<Plateau>, by_hand: bool) {
        let Some(plateau) = plateau else { return };
        self.was_steady &= by_hand;
        self.reported = self.intake.time;
        for text in &self.points.add(plateau, by_hand) {
            self.tell(text);
        }
        let counts = self.points.entries.last().is_some_and(RecordedPoint::counts);
        self.pilot.iter_mut().filter(|_| counts).for_each(|pilot| pilot.sequencer.take_point());
    }

    fn close_plateau(&mut self) {
        let ended = self.detector.finish();
        self.add_point(ended, false);
    }

    fn report_steadiness(&mut self) {
        let (is_steady, rig) = (self.detector.is_steady(), self.points.reducer.rig());
        let is_overdue =
            (self.intake.time - self.reported).abs() >= WINDOWS_TO_REMIND * rig.steady.window;
        let event = match (std::mem::replace(&mut self.was_steady, is_steady), is_steady) {
            (false, true) => self
                .detector
                .open_plateau()
                .map(|plateau| with_summary("steady", &self.points.reduce(plateau))),
            (_, false) if is_overdue => {
                let status = self.detector.status(self.intake.time);
                let Phase::Settling { channel, .. } = status.phase else {
                    return self.reported = self.intake.time;
                };
                let fault = status.channels[channel].fault.as_ref();
                fault.map(|fault| {
                    format!("settling: {} {fault}", quoted(&rig.channels[channel].name))
                })
            }
            _ => return,
        };
        self.reported = self.intake.time;
        if let Some(event) = &event {
            self.tell(event);
        }
    }

    /// Does what the operator asks of the points and channels.
    pub fn obey(&mut self, request: RunCommand) {
        let event = match request {
            RunCommand::Capture if self.typed.is_some() => return self.take_typed_set(),
            RunCommand::Capture => {
                match self.detector.open_plateau().or_else(|| self.detector.last_window()) {
                    None => Some("there are no samples to capture".into()),
                    plateau => return self.add_point(plateau, true),
                }
            }
            RunCommand::ToggleDiscard(point) => self.toggle_discard(point),
            RunCommand::Plan(command) => return self.obey_plan(command),
            RunCommand::Annotate(point, note) => self.points.annotate(point, &note),
            RunCommand::SetChannel(channel, number) => {
                let event = self.set_by_hand(channel, number);
                self.tell(&event);
                return self.note_typed(channel);
            }
            RunCommand::TogglePause
            | RunCommand::Faster
            | RunCommand::Slower
            | RunCommand::Quit => None,
        };
        if let Some(event) = &event {
            self.tell(event);
        }
    }

    fn set_by_hand(&mut self, index: usize, number: f64) -> String {
        let channel = &self.points.reducer.rig().channels[index];
        let unit = self.points.origin.conversion.unit(ChannelId(index)).symbol();
        self.intake.sources[index] = ReadingSource::Hand(number);
        let unit = if channel.signal == Signal::Direct { unit } else { "as a raw signal" };
        format!("{} set by hand to {number} {unit}", quoted(&channel.name))
    }

    /// The feed has no more, because of `fault` if there is one.
    pub fn end(&mut self, fault: Option<&Error>) {
        self.close_plateau();
        self.end_plan(fault);
        self.has_ended = true;
        if let Some(fault) = fault {
            self.take(FeedEvent::Alarm(fault.to_string()));
        }
    }

    pub fn state(&self) -> RunState {
        RunState {
            time: self.intake.time,
            samples: self.intake.samples,
            readings: self.intake.hold.readings().into(),
            supplies: self.intake.sources.clone(),
            status: self.detector.status(self.intake.time),
            plateau: match self.typed {
                Some(_) => self.points.entries.last().map(|entry| entry.point.plateau.clone()),
                None => self.detector.open_plateau().or_else(|| self.detector.present()),
            },
            history: self.history.clone(),
            entries: self.points.entries.clone(),
            next_number: self.points.next_number,
            links: self.links.clone(),
            events: self.events.recent.iter().cloned().collect(),
            alarms: self.disk_fault.iter().chain(self.alarms.standing()).cloned().collect(),
            recording: self.folder.as_ref().map(|folder| folder.path().display().to_string()),
            has_ended: self.has_ended,
            plan: self.pilot.as_ref().map(|pilot| pilot.sequencer.progress()),
            run_on_left: self.pilot.as_ref().and_then(|pilot| pilot.steering.board.run_on_left()),
            untyped: self.typed.as_ref().map(|set| set.untyped.clone()),
            bells: self.events.bells,
        }
    }
}
