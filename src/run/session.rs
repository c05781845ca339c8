//! One run: each scan is recorded, and then goes the way that `hxrig reduce` would take it.

use std::sync::Arc;
use std::sync::mpsc::SyncSender;
use std::time::{Duration, Instant};

use super::Feed;
use super::RunCommand;
use super::events::{self, Events, RunEvent};
use super::folder::RunFolder;
use super::history::History;
use super::links::{Links, Mention};
use super::points::{RecordedPoint, RunPoints, leading_cause, summary};
use crate::base::error::{Error, Result};
use crate::base::text::{counted, join_and, quoted};
use crate::channel::{ChannelId, Sample, Signal};
use crate::instrument::live::{FeedEvent, Scan};
use crate::reduce::{Origin, Reducer};
use crate::steady::{Detector, Phase, Plateau, Status};

/// A rig that is slow to settle says what it waits for once in so many windows.
const WINDOWS_TO_REMIND: f64 = 3.0;
/// A channel that has had no reading in so many samples is remarked on.
const SAMPLES_TO_MISS: u64 = 10;
const BETWEEN_POINT_FILES: Duration = Duration::from_millis(250);

/// Where a channel's readings come from.
#[derive(Clone, Copy, Debug, PartialEq)]
pub enum ReadingSource {
    /// None has come yet.
    Unknown,
    Instrument,
    Hand(f64),
}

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
    pub links: Links,
    pub events: Vec<RunEvent>,
    pub alarms: Vec<String>,
    pub recording: Option<String>,
    pub has_ended: bool,
}

#[derive(Debug)]
pub struct Session {
    detector: Detector,
    points: RunPoints,
    folder: Option<RunFolder>,
    links: Links,
    events: Events,
    history: History,
    supplies: Vec<ReadingSource>,
    /// Of the latest sample.
    readings: Vec<f64>,
    time: f64,
    samples: u64,
    /// The first scan's own time.
    zero: f64,
    was_steady: bool,
    /// When steadiness was last spoken of.
    reported: f64,
    warnings: Vec<String>,
    disk_fault: Option<String>,
    points_saved: Option<Instant>,
    has_ended: bool,
}

impl Session {
    pub fn new(
        reducer: Arc<Reducer>,
        feed: &Feed,
        folder: Option<RunFolder>,
        printer: Option<SyncSender<String>>,
    ) -> Self {
        let rig = reducer.rig();
        let name = folder
            .as_ref()
            .map_or(feed.name.clone(), |folder| folder.raw_path().display().to_string());
        let opening =
            folder.as_ref().map(|folder| format!("recording in {}", folder.path().display()));
        let mut session = Self {
            detector: Detector::new(&rig.channels, &rig.steady, &feed.calibration),
            links: Links::new(&feed.links),
            events: Events::new(printer),
            history: History::new(rig.channels.len(), rig.steady.window),
            supplies: vec![ReadingSource::Unknown; rig.channels.len()],
            readings: vec![f64::NAN; rig.channels.len()],
            time: 0.0,
            samples: 0,
            zero: 0.0,
            was_steady: false,
            reported: 0.0,
            warnings: Vec::new(),
            disk_fault: None,
            points_saved: None,
            has_ended: false,
            points: RunPoints::new(
                reducer.clone(),
                Origin { name, calibration: feed.calibration.clone() },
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
        self.events.tell(self.time, text, self.folder.as_mut());
    }

    pub fn take(&mut self, input: FeedEvent) {
        let event = match input {
            FeedEvent::Scan(scan) => return self.scan(scan),
            FeedEvent::Idle(time) => return self.time = time,
            FeedEvent::Break | FeedEvent::End(_) => return self.close_plateau(),
            FeedEvent::SpareFields(names) => {
                if let Some(folder) = &mut self.folder {
                    folder.add_spare_fields(&names);
                }
                return;
            }
            FeedEvent::Link(link, state) => self.links.set_state(link, state),
            FeedEvent::Advice(link, advice) => self.links.advise(link, advice),
            FeedEvent::Traffic(link, traffic) => {
                match (self.links.note(link, traffic), &mut self.folder) {
                    (Some(Mention::Aloud(text)), _) => text,
                    (Some(Mention::InTheLog(text)), Some(folder)) => {
                        return folder.log(&events::line(self.time, &text));
                    }
                    _ => return,
                }
            }
            FeedEvent::Warning(warning) => format!("warning: {warning}"),
            FeedEvent::Alarm(alarm) => format!("ALARM: {}", self.warnings.push_mut(alarm)),
        };
        self.tell(&event);
    }

    fn scan(&mut self, mut scan: Scan) {
        for (raw, supply) in scan.raw.iter_mut().zip(&mut self.supplies) {
            match *supply {
                _ if !raw.is_nan() => *supply = ReadingSource::Instrument,
                ReadingSource::Hand(number) => *raw = number,
                _ => {}
            }
        }
        if self.samples == 0 {
            self.zero = scan.time;
        }
        self.samples += 1;
        // To the millisecond, as `raw.csv` has it, so that reducing that file gives these same points.
        self.time = ((scan.time - self.zero) * 1e3).round() / 1e3;
        let channels = self.readings.len();
        self.readings.copy_from_slice(&scan.raw[..channels]);
        self.points.origin.calibration.apply(&mut self.readings);
        let sample = Sample {
            time: self.time,
            origin: scan.origin,
            segment: scan.segment,
            line: self.samples + 1,
            label: scan.label.as_deref(),
            readings: &self.readings,
            held: &[],
            step: None,
            is_waiting: false,
        };
        if let Some(folder) = &mut self.folder {
            folder.record(&sample, &scan.raw);
        }
        self.history.push(sample.time, sample.readings);
        let ended = self.detector.push(&sample);
        self.add_point(ended, false);
        self.report_steadiness();
        if self.samples == SAMPLES_TO_MISS {
            self.report_absent_channels();
        }
    }

    fn report_absent_channels(&mut self) {
        let channels = self.points.reducer.rig().channels.iter().zip(&self.supplies);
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
        self.reported = self.time;
        for text in &self.points.add(plateau, by_hand) {
            self.tell(text);
        }
    }

    fn close_plateau(&mut self) {
        let ended = self.detector.finish();
        self.add_point(ended, false);
    }

    fn report_steadiness(&mut self) {
        let (is_steady, rig) = (self.detector.is_steady(), self.points.reducer.rig());
        let is_overdue = (self.time - self.reported).abs() >= WINDOWS_TO_REMIND * rig.steady.window;
        let event = match (std::mem::replace(&mut self.was_steady, is_steady), is_steady) {
            (false, true) => self
                .detector
                .open_plateau()
                .map(|plateau| format!("steady: {}", summary(&self.points.reduce(plateau)))),
            (_, false) if is_overdue => {
                let status = self.detector.status(self.time);
                let Phase::Settling { channel, .. } = status.phase else {
                    return self.reported = self.time;
                };
                let fault = status.channels[channel].fault.as_ref();
                fault.map(|fault| {
                    format!("settling: {} {fault}", quoted(&rig.channels[channel].name))
                })
            }
            _ => return,
        };
        self.reported = self.time;
        if let Some(event) = &event {
            self.tell(event);
        }
    }

    /// Does what the operator asks of the points and channels.
    pub fn obey(&mut self, request: RunCommand) {
        let event = match request {
            RunCommand::Capture => {
                match self.detector.open_plateau().or_else(|| self.detector.last_window()) {
                    None => Some("there are no samples to capture".into()),
                    plateau => return self.add_point(plateau, true),
                }
            }
            RunCommand::ToggleDiscard(point) => self.points.toggle_discard(point),
            RunCommand::Annotate(point, note) => self.points.annotate(point, &note),
            RunCommand::SetChannel(channel, number) => Some(self.set_by_hand(channel, number)),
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
        let unit = self.points.origin.calibration.unit(ChannelId(index)).symbol();
        self.supplies[index] = ReadingSource::Hand(number);
        let unit = if channel.signal == Signal::Direct { unit } else { "as a raw signal" };
        format!("{} set by hand to {number} {unit}", quoted(&channel.name))
    }

    /// Hands all that is new to the system, and raises or clears the alarm on the disk.
    pub fn save(&mut self) {
        if self.points_saved.is_none_or(|saved| saved.elapsed() > BETWEEN_POINT_FILES) {
            self.save_points();
        }
        let Some(folder) = &mut self.folder else {
            return;
        };
        folder.flush();
        let fault = folder.fault();
        if fault != self.disk_fault {
            self.tell(
                &fault.as_ref().map_or("the disk takes the recording again".into(), |fault| {
                    format!("ALARM: {fault}")
                }),
            );
            self.disk_fault = fault;
        }
    }

    fn save_points(&mut self) {
        let Some(folder) =
            self.folder.as_mut().filter(|_| std::mem::take(&mut self.points.is_unsaved))
        else {
            return;
        };
        let any_discarded = self.points.entries.iter().any(|entry| entry.discarded);
        folder.set_points(self.points.csv(false), self.points.csv(true), any_discarded);
        self.points_saved = Some(Instant::now());
    }

    /// The feed has no more, because of `fault` if there is one.
    pub fn end(&mut self, fault: Option<&Error>) {
        self.close_plateau();
        self.has_ended = true;
        if let Some(fault) = fault {
            self.take(FeedEvent::Alarm(fault.to_string()));
        }
    }

    /// Takes the open point, writes what is left, and gives a summary of the run.
    pub fn close(mut self) -> Result<String> {
        self.close_plateau();
        if self.points.entries.is_empty() && self.samples > 0 {
            self.tell(&self.detector.nothing_steady("this run").to_string());
        }
        let cause = leading_cause(&self.points.entries, &self.points.reducer);
        if let Some(cause) = &cause {
            self.tell(cause);
        }
        let kept = || self.points.entries.iter().filter(|entry| !entry.discarded);
        let accepted = kept().filter(|entry| entry.point.accepted()).count();
        let mut summary = format!(
            "{} ({accepted} accepted) from {}",
            counted(kept().count(), "point"),
            counted(self.samples, "sample")
        );
        if self.links.rejected() > 0 {
            summary += &format!(", with {} rejected", counted(self.links.rejected(), "line"));
        }
        summary
            .extend(self.folder.as_ref().map(|folder| format!(", in {}", folder.path().display())));
        self.tell(&format!("stopped: {summary}"));
        self.save_points();
        self.folder.map_or(Ok(()), RunFolder::close).map(|()| summary)
    }

    pub fn state(&self) -> RunState {
        RunState {
            time: self.time,
            samples: self.samples,
            readings: self.readings.clone(),
            supplies: self.supplies.clone(),
            status: self.detector.status(self.time),
            plateau: self.detector.open_plateau().or_else(|| self.detector.present()),
            history: self.history.clone(),
            entries: self.points.entries.clone(),
            links: self.links.clone(),
            events: self.events.recent.iter().cloned().collect(),
            alarms: self.disk_fault.iter().chain(&self.warnings).cloned().collect(),
            recording: self.folder.as_ref().map(|folder| folder.path().display().to_string()),
            has_ended: self.has_ended,
        }
    }
}
