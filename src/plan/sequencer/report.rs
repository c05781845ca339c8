//! What a plan can tell of itself: how far it has come, and why it must end.

use super::Sequencer;
use crate::base::stats::mean;
use crate::base::text::{elapsed, quoted};
use crate::plan::aim::Itinerary;
use crate::plan::following::AwaitedResponse;
use crate::plan::progress::{PlanProgress, StepState, StepWait};
use crate::plan::trips::{Breach, Trips};

impl Sequencer {
    pub(super) fn fault(&self, trips: &Trips) -> Option<String> {
        let times = self.itinerary.times;
        let is_late = self.first_set.is_some_and(|first| self.now > first + times.wait);
        let tripped = trips.breaches(self.now).find(|(_, breach)| match breach {
            Breach::High | Breach::Low | Breach::Frozen(_) => true,
            Breach::Unread => self.has_begun,
            Breach::Unreached => is_late,
        });
        let deaf =
            || self.following.responses.iter().find(|own| self.now - own.since >= times.give_up);
        let unfollowed = |own: &AwaitedResponse| {
            format!(
                "{} has not followed {} in {}: its sensor may have come loose, or the controller may be off",
                quoted(&own.channel.name),
                quoted(&own.output),
                elapsed(times.give_up)
            )
        };
        tripped.map(|(trip, breach)| trip.fault(breach)).or_else(|| deaf().map(unfollowed))
    }

    pub fn progress(&self) -> PlanProgress {
        let Itinerary { times, window, .. } = *self.itinerary;
        let hold = times.hold.max(window);
        let usual = Some(mean(self.durations.iter().copied())).filter(|mean| mean.is_finite());
        let this = match self.wait {
            StepWait::Hold { left } => left,
            StepWait::Steadiness => hold.max(usual.unwrap_or(0.0) - self.step.lasted),
            StepWait::Time { left } => (left + hold).max(usual.unwrap_or(0.0) - self.step.lasted),
            _ => (times.wait + hold).max(usual.unwrap_or(0.0) - self.step.lasted),
        };
        let pending = self.states.iter().filter(|state| **state == StepState::Pending).count();
        PlanProgress {
            itinerary: self.itinerary.clone(),
            states: self.states.clone(),
            step: self.step.place,
            previous: self.previous,
            wait: self.wait.clone(),
            is_second_try: self.step.is_second_try,
            is_paused: self.is_paused,
            left: this + pending as f64 * usual.unwrap_or(times.wait + hold),
            has_timed_a_step: usual.is_some(),
            ending: self.ending.clone(),
        }
    }
}
