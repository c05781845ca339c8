//! What the operator asks of a plan, and what it asks of the operator.

use super::{Closure, PlanAction, Sequencer, Stage, StepRun};
use crate::plan::aim::Aim;
use crate::plan::progress::StepState;

/// Steps are counted from 0.
#[derive(Clone, Copy, Debug, PartialEq)]
pub enum PlanCommand {
    Skip(usize),
    Repeat(usize),
    TogglePause,
}

impl Sequencer {
    /// The operator has discarded or restored a point, so that this step `has_point` or has none.
    pub fn revise(&mut self, step: usize, has_point: bool) {
        match self.states.get_mut(step) {
            Some(StepState::Running) => self.step.has_point &= has_point,
            Some(state @ StepState::Done) if !has_point => *state = StepState::Discarded,
            Some(state @ StepState::Discarded) if has_point => *state = StepState::Done,
            _ => {}
        }
    }

    pub fn obey(&mut self, command: PlanCommand) {
        let said = match command {
            _ if self.ending.is_some() => return,
            PlanCommand::TogglePause => {
                self.is_paused ^= true;
                format!("the plan {}", if self.is_paused { "is paused" } else { "goes on" })
            }
            PlanCommand::Skip(step) if step == self.step.place => {
                return self.step.stage = Stage::Closing(Closure::Skipped);
            }
            PlanCommand::Repeat(step) if step == self.step.place => {
                return self.step.stage = Stage::Closing(Closure::Restarted);
            }
            PlanCommand::Skip(step) if self.states.get(step) == Some(&StepState::Pending) => {
                self.states[step] = StepState::Skipped;
                format!("step {} will be skipped", step + 1)
            }
            PlanCommand::Repeat(step) if step < self.states.len() => {
                self.states[step] = StepState::Pending;
                format!("step {} will be run after this one", step + 1)
            }
            PlanCommand::Skip(_) | PlanCommand::Repeat(_) => return,
        };
        self.actions.push(PlanAction::Say(said));
    }

    /// A reading that hovers at the edge of its setting is spoken of only once in a window.
    pub(super) fn ask(&mut self, aims: &[Aim], unmet: &[usize], readings: &[f64]) {
        let StepRun { asked, is_asking, lasted, .. } = self.step;
        if unmet.is_empty() && is_asking {
            self.step.is_asking = false;
            self.say("the rig is set");
        } else if !unmet.is_empty() && !is_asking && self.now - asked >= self.itinerary.window {
            // The bell has only just rung for a step that is beginning.
            self.actions.extend((lasted > 0.0).then_some(PlanAction::Ring));
            (self.step.asked, self.step.is_asking) = (self.now, true);
            let request = Aim::request(unmet.iter().map(|&place| &aims[place]), readings);
            self.actions.push(PlanAction::Ask(self.titled(&request)));
        }
    }
}
