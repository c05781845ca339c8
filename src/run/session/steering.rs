//! A session's part in a plan: it tells the plan what the rig does, and takes its points.

use super::Session;
use crate::base::error::Error;
use crate::plan::{Observation, PlanAction, PlanCommand, PlanEnding, Sequencer};
use crate::run::notify::NoticeKind;
use crate::run::outputs::OutputFates;

impl Session {
    /// Nothing has watched the rig meanwhile, so a plan ends.
    pub(super) fn note_sleep(&mut self, what: &str) {
        match self.pilot {
            Some(_) => self.change_plan(|sequencer| sequencer.end(PlanEnding::Fault(what.into()))),
            None => self.events.notice(NoticeKind::Alarm, what),
        }
        self.tell(&format!("warning: {what}, so no sample was taken"));
    }

    /// Lets the plan go on or, without one, raises the trips' alarms.
    pub(super) fn steer(&mut self) {
        let Some(pilot) = &mut self.pilot else {
            let changed = if self.has_ended {
                Vec::new()
            } else {
                self.watch.changed_alarms(self.typed.is_some())
            };
            for (alarm, stands) in changed {
                self.events.ring_if(stands);
                self.set_alarm(alarm, stands);
            }
            return;
        };
        let (was_measuring, now) = (pilot.sequencer.is_measuring(), self.watch.now);
        pilot.steering.board.attend(now);
        pilot.heed_board();
        let steady_for = pilot.steady_for(&self.detector, self.intake.time, now);
        let set_points = pilot.set_points();
        pilot.sequencer.advance(Observation {
            now,
            readings: (self.intake.samples > 0).then(|| self.intake.hold.readings()),
            trips: &self.watch.trips,
            set_points,
            steady_for,
        });
        self.carry_out(was_measuring);
    }

    /// The outputs come first, since reducing a point takes time.
    fn carry_out(&mut self, was_measuring: bool) {
        let Some(pilot) = &mut self.pilot else { return };
        let (actions, is_measuring) = (pilot.act(), pilot.sequencer.is_measuring());
        if was_measuring && !is_measuring {
            self.close_plateau();
        }
        for action in actions {
            self.events.ring_if(action == PlanAction::Ring);
            if let PlanAction::Ask(request) = &action {
                self.events.notice(NoticeKind::Operator, request);
            }
            if let PlanAction::Say(text) | PlanAction::Ask(text) = &action {
                self.tell(text);
            }
        }
    }

    fn change_plan(&mut self, change: impl FnOnce(&mut Sequencer)) {
        let Some(pilot) = &mut self.pilot else { return };
        let was_measuring = pilot.sequencer.is_measuring();
        pilot.heed_board();
        change(&mut pilot.sequencer);
        self.carry_out(was_measuring);
    }

    pub(super) fn obey_plan(&mut self, command: PlanCommand) {
        self.change_plan(|sequencer| sequencer.obey(command));
    }

    pub(super) fn end_plan(&mut self, fault: Option<&Error>) {
        let ending =
            fault.map_or(PlanEnding::Stopped, |fault| PlanEnding::Fault(fault.to_string()));
        self.change_plan(|sequencer| sequencer.end(ending));
    }

    pub(super) fn toggle_discard(&mut self, index: usize) -> Option<String> {
        let event = self.points.toggle_discard(index)?;
        let entries = &self.points.entries;
        if let (Some(pilot), Some(step)) = (&mut self.pilot, entries[index].point.plateau.step) {
            let has_point =
                entries.iter().any(|own| own.counts() && own.point.plateau.step == Some(step));
            pilot.sequencer.revise(step as usize - 1, has_point);
        }
        Some(event)
    }

    /// Says how a plan has left the outputs, and gives the line on each.
    pub(super) fn report_outputs(&mut self) -> Vec<String> {
        let Some(board) = self.pilot.as_ref().map(|pilot| pilot.steering.board.clone()) else {
            return Vec::new();
        };
        let fates = OutputFates::of(&board);
        let lines = fates.lines();
        lines.iter().chain(&fates.verdict()).for_each(|line| self.tell(line));
        lines
    }
}
