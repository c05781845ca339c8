//! How far a plan has come.

use std::sync::Arc;

use super::aim::{Aim, Itinerary};
use crate::base::error::{Error, Result};
use crate::base::text::{counted, elapsed, join_and, rounded_up};

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum StepState {
    Pending,
    Running,
    /// It has an accepted point, of its whole hold.
    Done,
    /// It has one in the run that this one resumes.
    DoneEarlier,
    /// The operator discarded that point.
    Discarded,
    Rejected,
    GivenUp,
    Skipped,
    /// The plan ended in it.
    Unfinished,
}

impl StepState {
    pub fn is_done(self) -> bool {
        matches!(self, Self::Done | Self::DoneEarlier)
    }

    pub fn words(self) -> &'static str {
        match self {
            Self::Pending => "to come",
            Self::Running => "running",
            Self::Done => "done",
            Self::DoneEarlier => "done earlier",
            Self::Discarded => "discarded",
            Self::Rejected => "rejected twice",
            Self::GivenUp => "out of time",
            Self::Skipped => "skipped",
            Self::Unfinished => "not finished",
        }
    }
}

/// What the running step waits for. Times are in seconds.
#[derive(Clone, Debug, PartialEq)]
pub enum StepWait {
    /// Of these channels, which have trips; of any at all, if there are none.
    Readings(Vec<String>),
    /// The step is next, but the plan is paused.
    Unpausing,
    /// The places, among the step's settings, of those that the operator has yet to make.
    Operator(Vec<usize>),
    Writes,
    /// A channel has yet to follow the output that drives it.
    Response {
        output: String,
        channel: String,
    },
    Time {
        left: f64,
    },
    Steadiness,
    Hold {
        left: f64,
    },
}

#[derive(Clone, Debug, PartialEq)]
pub enum PlanEnding {
    /// Every step has been tried.
    Finished,
    /// By the operator, a signal or the end of the run.
    Stopped,
    Fault(String),
}

#[derive(Clone, Debug)]
pub struct PlanProgress {
    pub itinerary: Arc<Itinerary>,
    pub states: Vec<StepState>,
    /// The place of the running step, or of the last that ran.
    pub step: usize,
    /// The place of the step that ended last.
    pub previous: Option<usize>,
    pub wait: StepWait,
    pub is_second_try: bool,
    pub is_paused: bool,
    /// In seconds, going by the steps so far; the least possible until one has been timed.
    pub left: f64,
    pub has_timed_a_step: bool,
    pub ending: Option<PlanEnding>,
}

impl PlanProgress {
    pub fn done(&self) -> usize {
        self.states.iter().filter(|state| state.is_done()).count()
    }

    /// "3 of 12 steps have a point".
    pub fn tally(&self) -> String {
        let verb = if self.states.len() == 1 { "has" } else { "have" };
        format!("{} of {} {verb} a point", self.done(), counted(self.states.len(), "step"))
    }

    /// What the running step waits for, where the channels have these `readings`.
    pub fn awaited(&self, readings: &[f64]) -> String {
        match &self.wait {
            StepWait::Readings(names) if names.is_empty() => {
                "waiting for the first readings".into()
            }
            StepWait::Readings(names) => {
                format!("waiting for the first readings of {}", join_and(names))
            }
            StepWait::Unpausing => "it begins when the plan goes on".into(),
            StepWait::Operator(unmet) => {
                let aims = &self.itinerary.steps[self.step];
                Aim::request(unmet.iter().filter_map(|&place| aims.get(place)), readings)
            }
            StepWait::Writes => "sending the set-points".into(),
            StepWait::Response { output, channel } => {
                format!("{channel} has yet to follow {output}")
            }
            StepWait::Time { left } => {
                format!("the rig is set, and has {} to respond", elapsed(rounded_up(*left)))
            }
            StepWait::Steadiness => "waiting for the rig to be steady".into(),
            StepWait::Hold { left } => {
                format!("steady, with about {} to go", elapsed(rounded_up(*left)))
            }
        }
    }

    /// How the plan has ended, or would have if it were stopped now.
    pub fn account(&self) -> String {
        const MOST_NAMED: usize = 8;
        let (tally, step, steps) = (self.tally(), self.step + 1, self.states.len());
        let lacking = self.states.iter().zip(1..).filter(|(state, _)| !state.is_done());
        let named = lacking
            .take(MOST_NAMED)
            .map(|(state, step)| format!("step {step} ({})", state.words()));
        match &self.ending {
            Some(PlanEnding::Finished) if self.done() == steps => {
                format!("the plan ran to its end, and {tally}")
            }
            Some(PlanEnding::Finished) => format!("{tally}; there is none for {}", join_and(named)),
            Some(PlanEnding::Fault(fault)) => {
                format!("the plan ended at step {step} of {steps}: {fault}. {tally}")
            }
            Some(PlanEnding::Stopped) | None => {
                format!("the plan was stopped at step {step} of {steps}; {tally}")
            }
        }
    }

    /// An error unless the plan ran to its end, and every step gave a point.
    pub fn outcome(&self) -> Result<()> {
        let is_whole =
            self.ending == Some(PlanEnding::Finished) && self.done() == self.states.len();
        if is_whole { Ok(()) } else { Err(Error::nothing(self.account())) }
    }
}
