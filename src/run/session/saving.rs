//! What a session hands to the disk as it goes, and when it is over.

use std::time::{Duration, Instant};

use super::{RunSummary, Session};
use crate::base::text::counted;
use crate::run::folder::RunFolder;
use crate::run::points::leading_cause;

const BETWEEN_POINT_FILES: Duration = Duration::from_millis(250);
const BETWEEN_STATUSES: Duration = Duration::from_millis(500);

impl Session {
    /// Hands all that is new to the system, and raises or clears the alarm on the disk.
    pub fn save(&mut self) {
        if self.points_saved.is_none_or(|saved| saved.elapsed() > BETWEEN_POINT_FILES) {
            self.save_points();
        }
        if self.status_saved.is_none_or(|saved| saved.elapsed() > BETWEEN_STATUSES) {
            self.save_status(false);
        }
        self.send_notices();
        let Some(folder) = &mut self.folder else {
            return;
        };
        folder.flush();
        let fault = folder.fault();
        if fault != self.disk_fault {
            match &fault {
                Some(fault) => self.raise(fault),
                None => self.tell("the disk takes the recording again"),
            }
            self.disk_fault = fault;
        }
    }

    fn save_points(&mut self) {
        let Some(folder) =
            self.folder.as_mut().filter(|_| std::mem::take(&mut self.points.is_unsaved))
        else {
            return;
        };
        for (log, entries) in self.points.unsaved_notes.drain(..) {
            folder.add_notes(log, entries);
        }
        let any_discarded = self.points.own().any(|entry| entry.point.is_excluded());
        folder.set_points(self.points.csv(false), self.points.csv(true), any_discarded);
        self.points_saved = Some(Instant::now());
    }

    /// Takes the open point, writes what is left, and gives a summary of the run.
    pub fn close(mut self) -> RunSummary {
        self.close_plateau();
        self.end_plan(None);
        let outputs = self.report_outputs();
        if self.points.own().next().is_none() && self.intake.samples > 0 {
            self.tell(&self.detector.nothing_steady("this run").to_string());
        }
        self.detector.window_doubt().iter().for_each(|doubt| self.tell(doubt));
        let cause = leading_cause(&self.points.entries, &self.points.reducer);
        if let Some(cause) = &cause {
            self.tell(cause);
        }
        let kept = || self.points.own().filter(|entry| !entry.point.is_excluded());
        let accepted = kept().filter(|entry| entry.point.accepted()).count();
        let mut summary = format!(
            "{} ({accepted} accepted) from {}",
            counted(kept().count(), "point"),
            counted(self.intake.samples, "sample")
        );
        if self.links.rejected() > 0 {
            summary += &format!(", with {} rejected", counted(self.links.rejected(), "line"));
        }
        summary
            .extend(self.folder.as_ref().map(|folder| format!(", in {}", folder.path().display())));
        self.tell(&format!("stopped: {summary}"));
        self.save_points();
        self.save_status(true);
        self.send_notices();
        RunSummary {
            plan: self.pilot.map(|pilot| pilot.sequencer.progress()),
            outcome: self.folder.map_or(Ok(()), RunFolder::close),
            text: summary,
            outputs,
        }
    }

    fn save_status(&mut self, is_over: bool) {
        let Some(folder) = &self.folder else { return };
        folder.set_status(self.status(is_over).to_file());
        self.status_saved = Some(Instant::now());
    }

    /// No news goes out ahead of the safe values.
    fn send_notices(&mut self) {
        let board = self.pilot.as_ref().map(|pilot| &pilot.steering.board);
        if !board.is_some_and(|board| board.is_latched() && !board.is_closed()) {
            for failure in self.events.send_notices() {
                self.tell(&format!("warning: {failure}"));
            }
        }
    }
}
