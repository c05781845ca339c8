//! Takes a plan through its steps: set, wait, hold, take the point, go on.

mod operator;
mod report;
mod step;

use std::collections::BTreeSet;
use std::sync::Arc;

pub use operator::PlanCommand;
use step::{Closure, HoldStage, Stage, StepRun};

use super::aim::{Aim, Itinerary};
use super::following::Following;
use super::progress::{PlanEnding, StepState, StepWait};
use super::trips::{Breach, Trips};
use crate::base::text::{join_and, quoted};
use crate::instrument::output::SetPointState;

/// The set-points are read back once in a window, but within these bounds in seconds.
const BETWEEN_CHECKS: [f64; 2] = [2.0, 30.0];

/// The rig at one moment. Times are in seconds, and never go back.
#[derive(Clone, Copy, Debug)]
pub struct Observation<'a> {
    pub now: f64,
    /// Each channel's latest, in SI; none until the first sample.
    pub readings: Option<&'a [f64]>,
    pub trips: &'a Trips,
    pub set_points: SetPointState,
    /// The length of the point that would be taken now.
    pub steady_for: Option<f64>,
}

#[derive(Clone, Debug, PartialEq)]
pub enum PlanAction {
    /// Write the set-points of the step at this place, and ask the operator for the rest.
    Set(usize),
    /// Read the set-points back.
    Check,
    /// Write the safe values. Nothing follows.
    MakeSafe,
    Say(String),
    /// As `Say`, of something that the operator must do.
    Ask(String),
    Ring,
}

/// How the rig stands when a plan begins.
#[derive(Clone, Debug, Default)]
pub struct PlanStart {
    /// The places of the steps that an earlier run has taken.
    pub done: BTreeSet<usize>,
    /// What each output starts at; NaN if it may be anything.
    pub values: Vec<f64>,
    /// If outputs may be on already, the seconds that the first readings may take.
    pub patience: Option<f64>,
}

/// What the plan says of a sample.
#[derive(Clone, Copy, Debug)]
pub struct StepStamp {
    /// From 1.
    pub step: u32,
    pub is_waiting: bool,
    pub is_hold_done: bool,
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
    patience: Option<f64>,
    /// As in [`SetPointState`], and when a check was last asked for.
    lapses: u64,
    checked: f64,
    /// When the first step's settings were made, from which a low trip limit has `wait` to be reached.
    first_set: Option<f64>,
    /// How long each step took that gave a point.
    durations: Vec<f64>,
    ending: Option<PlanEnding>,
    actions: Vec<PlanAction>,
}

impl Sequencer {
    pub fn new(itinerary: Arc<Itinerary>, PlanStart { done, values, patience }: PlanStart) -> Self {
        let state =
            |step| if done.contains(&step) { StepState::DoneEarlier } else { StepState::Pending };
        let mut sequencer = Self {
            states: (0..itinerary.steps.len()).map(state).collect(),
            step: StepRun::of(0),
            previous: None,
            following: Following::new(values, itinerary.window),
            wait: StepWait::Readings(Vec::new()),
            now: 0.0,
            is_paused: false,
            has_begun: false,
            patience,
            lapses: 0,
            checked: 0.0,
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
        matches!(self.step.stage, Stage::Measuring(_)) && self.ending.is_none()
    }

    /// For the next sample.
    pub fn stamp(&mut self) -> StepStamp {
        let is_waiting = !self.is_measuring();
        self.step.has_waited |= is_waiting;
        let is_hold_done = !is_waiting
            && matches!(self.step.stage, Stage::Measuring(HoldStage::Passed | HoldStage::Recorded));
        if is_hold_done {
            self.step.stage = Stage::Measuring(HoldStage::Recorded);
        }
        StepStamp { step: self.step.place as u32 + 1, is_waiting, is_hold_done }
    }

    /// What there is to do, since this was last asked.
    pub fn actions(&mut self) -> Vec<PlanAction> {
        std::mem::take(&mut self.actions)
    }

    fn say(&mut self, text: &str) {
        self.actions.push(PlanAction::Say(self.titled(text)));
    }

    fn titled(&self, text: &str) -> String {
        format!("{}: {text}", self.itinerary.title(self.step.place))
    }

    /// The running step has given an accepted point, of its whole hold.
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
        self.actions.retain(|action| !matches!(action, PlanAction::Set(_) | PlanAction::Check));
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
        let has_lapsed = std::mem::replace(&mut self.lapses, seen.set_points.lapses) != self.lapses;
        let are_set = seen.set_points.are_set && !has_lapsed;
        match self.step.stage {
            Stage::Due => self.begin_step(seen),
            Stage::Closing(closure) => self.close_step(closure),
            Stage::Measuring(HoldStage::Recorded) if !self.is_paused => {
                self.step.stage = Stage::Closing(Closure::Held)
            }
            // A channel that has not followed its output ends the plan instead.
            _ if self.step.lasted >= itinerary.times.give_up
                && self.following.responses.is_empty() =>
            {
                self.step.stage = Stage::Closing(Closure::OutOfTime)
            }
            Stage::Waiting(since) => self.await_settings(aims, since, are_set, seen),
            Stage::Measuring(_) if !self.following.unmet.is_empty() || !are_set => {
                self.wait_afresh()
            }
            Stage::Measuring(hold) => self.hold(hold, seen),
        }
        let between = itinerary.window.clamp(BETWEEN_CHECKS[0], BETWEEN_CHECKS[1]);
        if self.ending.is_none()
            && seen.set_points.are_checked
            && self.now - self.checked >= between
        {
            self.check();
        }
    }

    fn check(&mut self) {
        self.checked = self.now;
        self.actions.push(PlanAction::Check);
    }

    /// A hold is done once it has lasted its time, and the instruments then still have their set-points.
    fn hold(&mut self, stage: HoldStage, seen: Observation) {
        let left = seen.steady_for.map(|lasted| (self.itinerary.times.hold - lasted).max(0.0));
        self.wait = left.map_or(StepWait::Steadiness, |left| StepWait::Hold { left });
        self.step.stage = Stage::Measuring(match (stage, left) {
            (_, None) => HoldStage::Running,
            (HoldStage::Running, Some(0.0)) => {
                self.check();
                HoldStage::Checking
            }
            // The start of a plateau is trimmed afresh as it grows.
            (HoldStage::Checking, Some(left)) if left > 0.0 => HoldStage::Running,
            (HoldStage::Checking, _) if seen.set_points.are_checked => HoldStage::Passed,
            _ => stage,
        });
    }

    fn begin_step(&mut self, seen: Observation) {
        let unread = seen.trips.breaches(self.now).filter(|(_, breach)| *breach == Breach::Unread);
        let unread: Vec<_> = unread.map(|(trip, _)| trip.name.clone()).collect();
        let Some(readings) = seen.readings.filter(|_| unread.is_empty()) else {
            let patience = self.patience.unwrap_or(f64::INFINITY);
            if self.step.lasted >= self.itinerary.times.give_up || self.now >= patience {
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
        (self.has_begun, self.step.lasted, self.checked) = (true, 0.0, self.now);
        self.wait_afresh();
        self.await_settings(aims, self.now, aims.iter().all(|aim| aim.output.is_none()), seen);
    }

    fn wait_afresh(&mut self) {
        (self.step.stage, self.step.has_waited) = (Stage::Waiting(self.now), false);
    }

    fn await_settings(&mut self, aims: &[Aim], since: f64, are_set: bool, seen: Observation) {
        let unmet = self.following.unmet.clone();
        self.ask(aims, &unmet, seen.readings.unwrap_or_default());
        // A heater that hxrig has switched on cannot wait for the operator to open a valve.
        if are_set && (unmet.is_empty() || aims.iter().any(|aim| aim.output.is_some())) {
            self.first_set.get_or_insert(self.now);
        }
        let is_changing = !unmet.is_empty() || !are_set;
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
                self.step.stage = Stage::Measuring(HoldStage::Running);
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
        self.say(if state == StepState::Pending { "starting again" } else { state.words() });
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
}
