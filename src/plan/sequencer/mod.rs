//! Takes a plan through its steps: set, wait, hold, take the point, go on.

mod operator;

use std::sync::Arc;

pub use operator::PlanCommand;

use super::aim::{Aim, Itinerary};
use super::following::{AwaitedResponse, Following};
use super::progress::{PlanEnding, PlanProgress, StepState, StepWait};
use super::trips::{Breach, Trips};
use crate::base::stats::mean;
use crate::base::text::{elapsed, join_and, quoted};

/// The rig at one moment. Times are in seconds, and never go back.
#[derive(Clone, Copy, Debug)]
pub struct Observation<'a> {
    pub now: f64,
    /// Each channel's latest, in SI; none until the first sample.
    pub readings: Option<&'a [f64]>,
    pub trips: &'a Trips,
    /// Whether every set-point that was asked for has been written.
    pub are_outputs_set: bool,
    /// The length of the point that would be taken now.
    pub steady_for: Option<f64>,
}

#[derive(Clone, Debug, PartialEq)]
pub enum PlanAction {
    /// Write the set-points of the step at this place, and ask the operator for the rest.
    Set(usize),
    /// Write the safe values. Nothing follows.
    MakeSafe,
    Say(String),
    Ring,
}

#[derive(Clone, Copy, Debug, PartialEq)]
enum Stage {
    /// The step is chosen, and nothing of it is set.
    Due,
    /// No point may be taken: the latest change was at this time.
    Waiting(f64),
    Measuring,
    /// The open point is being taken.
    Closing(Closure),
}

/// Why a try at a step is over.
#[derive(Clone, Copy, Debug, PartialEq)]
enum Closure {
    Held,
    OutOfTime,
    Skipped,
    Restarted,
}

/// The step in hand.
#[derive(Clone, Copy, Debug)]
struct StepRun {
    place: usize,
    stage: Stage,
    /// How long it has run, without the pauses.
    lasted: f64,
    has_point: bool,
    is_second_try: bool,
    /// Whether a sample has been recorded as waiting, which is what parts two points in `raw.csv`.
    has_waited: bool,
    /// When the operator was last told what to set.
    asked: f64,
    is_asking: bool,
}

impl StepRun {
    fn of(place: usize) -> Self {
        Self {
            place,
            stage: Stage::Due,
            lasted: 0.0,
            has_point: false,
            is_second_try: false,
            has_waited: false,
            asked: f64::NEG_INFINITY,
            is_asking: false,
        }
    }
}

#[derive(Debug)]
pub struct Sequencer {
    itinerary: Arc<Itinerary>,
    states: Vec<StepState>,
    step: StepRun,
    previous: Option<usize>,
    following: Following,
    wait: StepWait,
    now: f64,
    is_paused: bool,
    has_begun: bool,
    /// When the first step's settings were made, from which a low trip limit has `wait` to be reached.
    first_set: Option<f64>,
    /// How long each step took that gave a point.
    durations: Vec<f64>,
    ending: Option<PlanEnding>,
    actions: Vec<PlanAction>,
}

impl Sequencer {
    /// `is_done` says which steps an earlier run has taken, and `values` what each output starts at.
    pub fn new(
        itinerary: Arc<Itinerary>,
        is_done: impl Fn(usize) -> bool,
        values: Vec<f64>,
    ) -> Self {
        let state = |step| if is_done(step) { StepState::DoneEarlier } else { StepState::Pending };
        let mut sequencer = Self {
            states: (0..itinerary.steps.len()).map(state).collect(),
            step: StepRun::of(0),
            previous: None,
            following: Following::new(values, itinerary.window),
            wait: StepWait::Readings(Vec::new()),
            now: 0.0,
            is_paused: false,
            has_begun: false,
            first_set: None,
            durations: Vec::new(),
            ending: None,
            actions: Vec::new(),
            itinerary,
        };
        sequencer.choose_step();
        sequencer
    }

    /// Whether a point may be taken. When this turns false, end the open point before going on.
    pub fn is_measuring(&self) -> bool {
        self.step.stage == Stage::Measuring && self.ending.is_none()
    }

    /// The number of the step that the next sample belongs to, and whether it is waiting.
    pub fn stamp(&mut self) -> (u32, bool) {
        let is_waiting = !self.is_measuring();
        self.step.has_waited |= is_waiting;
        (self.step.place as u32 + 1, is_waiting)
    }

    /// What there is to do, since this was last asked.
    pub fn actions(&mut self) -> Vec<PlanAction> {
        std::mem::take(&mut self.actions)
    }

    fn say(&mut self, text: &str) {
        self.actions
            .push(PlanAction::Say(format!("{}: {text}", self.itinerary.title(self.step.place))));
    }

    /// The running step has given an accepted point.
    pub fn take_point(&mut self) {
        self.step.has_point = true;
        if self.ending.is_some() {
            self.states[self.step.place] = StepState::Done;
        }
    }

    /// The first ending stands: after it, only the safe values are ever asked for.
    pub fn end(&mut self, ending: PlanEnding) {
        if self.ending.is_some() {
            return;
        }
        if let state @ StepState::Running = &mut self.states[self.step.place] {
            *state = if self.step.has_point { StepState::Done } else { StepState::Unfinished };
        }
        let said = match &ending {
            PlanEnding::Finished => "the plan is finished".into(),
            PlanEnding::Stopped => "the plan is stopped".into(),
            PlanEnding::Fault(fault) => format!("ALARM: {fault}. The plan ends"),
        };
        self.actions.retain(|action| !matches!(action, PlanAction::Set(_)));
        self.actions.extend([PlanAction::MakeSafe, PlanAction::Say(said), PlanAction::Ring]);
        self.ending = Some(ending);
    }

    /// Whether the safe values are owed: something has been set, or a reading is past its trip.
    pub fn has_begun(&self) -> bool {
        self.has_begun
    }

    pub fn advance(&mut self, seen: Observation) {
        let passed = seen.now - std::mem::replace(&mut self.now, seen.now);
        if self.ending.is_some() {
            return;
        }
        self.step.lasted += if self.is_paused { 0.0 } else { passed };
        let itinerary = self.itinerary.clone();
        let aims =
            if self.step.stage == Stage::Due { &[][..] } else { &itinerary.steps[self.step.place] };
        seen.readings.inspect(|readings| self.following.see(aims, seen.now, readings));
        if let Some(fault) = self.fault(seen.trips) {
            self.has_begun = true;
            return self.end(PlanEnding::Fault(fault));
        }
        match self.step.stage {
            Stage::Due => self.begin_step(seen),
            Stage::Closing(closure) => self.close_step(closure),
            // A channel that has not followed its output ends the plan instead.
            _ if self.step.lasted >= itinerary.times.give_up
                && self.following.responses.is_empty() =>
            {
                self.step.stage = Stage::Closing(Closure::OutOfTime)
            }
            Stage::Waiting(since) => self.await_settings(aims, since, seen),
            Stage::Measuring if !self.following.unmet.is_empty() => self.wait_afresh(),
            Stage::Measuring => {
                let left = seen.steady_for.map(|lasted| itinerary.times.hold - lasted);
                self.wait = left
                    .map_or(StepWait::Steadiness, |left| StepWait::Hold { left: left.max(0.0) });
                if left.is_some_and(|left| left <= 0.0) && !self.is_paused {
                    self.step.stage = Stage::Closing(Closure::Held);
                }
            }
        }
    }

    fn fault(&self, trips: &Trips) -> Option<String> {
        let times = self.itinerary.times;
        let is_late = self.first_set.is_some_and(|first| self.now > first + times.wait);
        let tripped = trips.breaches(self.now).find(|(_, breach)| match breach {
            Breach::High | Breach::Low => true,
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

    fn begin_step(&mut self, seen: Observation) {
        let unread = seen.trips.breaches(self.now).filter(|(_, breach)| *breach == Breach::Unread);
        let unread: Vec<_> = unread.map(|(trip, _)| trip.name.clone()).collect();
        let Some(readings) = seen.readings.filter(|_| unread.is_empty()) else {
            if self.step.lasted >= self.itinerary.times.give_up {
                let what = if unread.is_empty() {
                    "any channel".into()
                } else {
                    join_and(unread.iter().map(quoted))
                };
                self.end(PlanEnding::Fault(format!(
                    "no reading has come for {what}, so nothing was set"
                )));
            }
            return self.wait = StepWait::Readings(unread);
        };
        if self.is_paused {
            return self.wait = StepWait::Unpausing;
        }
        let (itinerary, place) = (self.itinerary.clone(), self.step.place);
        let aims = &itinerary.steps[place];
        self.following.begin(aims, self.now, readings);
        let settings: Vec<_> =
            aims.iter().map(|aim| format!("{} = {}", aim.name, aim.shown())).collect();
        self.say(&if settings.is_empty() {
            "as the rig stands".into()
        } else {
            settings.join(", ")
        });
        self.actions.push(PlanAction::Set(place));
        (self.has_begun, self.step.lasted) = (true, 0.0);
        self.wait_afresh();
        self.await_settings(
            aims,
            self.now,
            Observation { are_outputs_set: aims.iter().all(|aim| aim.output.is_none()), ..seen },
        );
    }

    fn wait_afresh(&mut self) {
        (self.step.stage, self.step.has_waited) = (Stage::Waiting(self.now), false);
    }

    fn await_settings(&mut self, aims: &[Aim], since: f64, seen: Observation) {
        let unmet = self.following.unmet.clone();
        self.ask(aims, &unmet, seen.readings.unwrap_or_default());
        // A heater that hxrig has switched on cannot wait for the operator to open a valve.
        if seen.are_outputs_set && (unmet.is_empty() || aims.iter().any(|aim| aim.output.is_some()))
        {
            self.first_set.get_or_insert(self.now);
        }
        let is_changing = !unmet.is_empty() || !seen.are_outputs_set;
        let since = if is_changing { self.now } else { since };
        self.step.stage = Stage::Waiting(since);
        let left = since + self.itinerary.times.wait - self.now;
        self.wait = match self.following.responses.first() {
            _ if !unmet.is_empty() => StepWait::Operator(unmet),
            _ if is_changing => StepWait::Writes,
            Some(own) if left <= 0.0 => {
                StepWait::Response { output: own.output.clone(), channel: own.channel.name.clone() }
            }
            _ if left > 0.0 || !self.step.has_waited => StepWait::Time { left: left.max(0.0) },
            _ => {
                self.step.stage = Stage::Measuring;
                StepWait::Steadiness
            }
        };
    }

    fn close_step(&mut self, closure: Closure) {
        let StepRun { place, has_point, is_second_try, lasted, .. } = self.step;
        let state = match closure {
            Closure::Restarted => StepState::Pending,
            _ if has_point => StepState::Done,
            Closure::Held if is_second_try => StepState::Rejected,
            Closure::Held => {
                self.step.is_second_try = true;
                self.say("its point is rejected, so it is tried once more");
                return self.wait_afresh();
            }
            Closure::OutOfTime => StepState::GivenUp,
            Closure::Skipped => StepState::Skipped,
        };
        self.say(match state {
            StepState::Pending => "starting again",
            StepState::Done if closure != Closure::Held => {
                "done, with the point that it has so far"
            }
            _ => state.words(),
        });
        self.durations.extend((closure == Closure::Held).then_some(lasted));
        self.actions.extend(
            matches!(closure, Closure::Held | Closure::OutOfTime).then_some(PlanAction::Ring),
        );
        (self.states[place], self.previous) = (state, Some(place));
        self.choose_step();
    }

    fn choose_step(&mut self) {
        match self.states.iter().position(|state| *state == StepState::Pending) {
            Some(place) => {
                (self.step, self.states[place]) = (StepRun::of(place), StepState::Running)
            }
            None => self.end(PlanEnding::Finished),
        }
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
