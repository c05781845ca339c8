//! A session's part in a plan: it tells the plan what the rig does, and takes its points.

use super::Session;
use crate::base::error::Error;
use crate::plan::{Observation, PlanAction, PlanCommand, PlanEnding, Sequencer};
use crate::run::pilot::{not_safe, unconfirmed};

impl Session {
    /// For a real rig, whose trips and steps must be watched even when it sends nothing.
    pub fn follow_the_clock(&mut self) {
        self.lookout.follow_the_clock();
        self.steer();
    }

    /// Lets the plan go on or, without one, raises the trips' alarms.
    pub(super) fn steer(&mut self) {
        let Some(pilot) = &mut self.pilot else {
            let changed = if self.has_ended { Vec::new() } else { self.lookout.changed_alarms() };
            for (alarm, stands) in changed {
                self.events.ring_if(stands);
                self.set_alarm(alarm, stands);
            }
            return;
        };
        let (was_measuring, now) = (pilot.sequencer.is_measuring(), self.lookout.now);
        pilot.heed_board();
        let steady_for = pilot.steady_for(&self.detector, now);
        pilot.sequencer.advance(Observation {
            now,
            readings: (self.intake.samples > 0).then(|| self.intake.hold.readings()),
            trips: &self.lookout.trips,
            are_outputs_set: pilot.steering.board.is_set(),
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
            if let PlanAction::Say(text) = &action {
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

    /// Says how a plan has left the outputs.
    pub(super) fn report_outputs(&mut self) {
        let board = self.pilot.as_ref().map(|pilot| pilot.steering.board.clone());
        if let Some(board) = board.filter(|board| !board.outputs.is_empty()) {
            self.tell(
                &match not_safe(&board).map(|error| error.to_string()).or(unconfirmed(&board)) {
                    Some(doubt) => format!("ALARM: {doubt}"),
                    None if board.was_armed() => {
                        "every output has been given its safe value".into()
                    }
                    None => "no output was written".into(),
                },
            );
        }
    }
}
