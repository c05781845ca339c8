//! Carries out what a plan decides.

use std::collections::{BTreeMap, VecDeque};

use super::campaign::EarlierRuns;
use super::feed::Steering;
use crate::instrument::live::LinkState;
use crate::instrument::output::SetPointState;
use crate::plan::{PlanAction, PlanEnding, PlanStart, Sequencer};
use crate::steady::Detector;

/// So many marks reach back over twenty windows.
const MOST_MARKS: usize = 256;

/// Whatever ends it, even a panic, the outputs are made safe.
#[derive(Debug)]
pub struct Pilot {
    pub sequencer: Sequencer,
    pub steering: Steering,
    /// The links that have been up, and whether each is now.
    links: BTreeMap<usize, bool>,
    /// The open point's length, and when that was measured.
    steady_for: Option<(f64, f64)>,
    /// At some recent times of the run's own, how far that was ahead of the computer's clock.
    leads: VecDeque<(f64, f64)>,
}

impl Pilot {
    pub fn new(steering: Steering, earlier: &EarlierRuns) -> Self {
        // A run that was killed left its set-points in force, so the first step may change nothing.
        let value = |safe: f64| if earlier.was_cut_off { f64::NAN } else { safe };
        let outputs = &steering.board.outputs;
        let start = PlanStart {
            done: earlier.steps.clone(),
            values: outputs.iter().map(|output| value(output.safe)).collect(),
            patience: (earlier.was_cut_off && !outputs.is_empty())
                .then_some(steering.time_to_start),
        };
        if !earlier.folders.is_empty() {
            steering.board.arm();
        }
        Self {
            sequencer: Sequencer::new(steering.itinerary.clone(), start),
            // The simulator's link is up from the start.
            links: steering.knobs.iter().map(|_| (0, true)).collect(),
            steady_for: None,
            leads: VecDeque::new(),
            steering,
        }
    }

    /// An instrument that comes back may have been switched off, and so gets its set-points again.
    pub fn note_link(&mut self, link: usize, state: &LinkState) {
        if !matches!(state, LinkState::Receiving | LinkState::Mute) {
            self.links.entry(link).and_modify(|is_up| *is_up = false);
        } else if self.links.insert(link, true).is_some() {
            self.steering.board.set_again(link);
        }
    }

    /// While an instrument is out of reach, nothing is known of its set-points.
    pub fn set_points(&self) -> SetPointState {
        let (board, mut links) = (&self.steering.board, self.links.iter());
        let state = board.set_point_state();
        let are_up = links.all(|(&link, &is_up)| is_up || !board.has_link(link));
        SetPointState { are_set: state.are_set && are_up, ..state }
    }

    /// The length of the open point, which is measured afresh some ten times in a window.
    ///
    /// The run has come to `time`, and the computer's clock to `now`. Where an instrument's clock has
    /// run ahead, what it has gained does not count.
    pub fn steady_for(&mut self, detector: &Detector, time: f64, now: f64) -> Option<f64> {
        let between = self.steering.itinerary.window / 12.0;
        if self.leads.back().is_none_or(|(latest, _)| time >= latest + between) {
            // While a point is open, the marks of its start must stay.
            match (self.leads.len() >= MOST_MARKS, detector.is_steady()) {
                (true, true) => drop(self.leads.pop_back()),
                (true, false) => drop(self.leads.pop_front()),
                (false, _) => {}
            }
            self.leads.push_back((time, time - now));
        }
        self.steady_for.take_if(|(_, when)| !detector.is_steady() || now >= *when + between);
        if detector.is_steady() && self.steady_for.is_none() {
            self.steady_for = detector.open_plateau().map(|plateau| {
                let lead = |at: f64| {
                    let after = self.leads.iter().find(|(own, _)| *own >= at);
                    after.or(self.leads.back()).map_or(0.0, |(_, lead)| *lead)
                };
                let gained = lead(plateau.end) - lead(plateau.start);
                (plateau.end - plateau.start - if gained > between { gained } else { 0.0 }, now)
            });
        }
        self.steady_for.map(|(length, _)| length)
    }

    /// Ends the plan if the board has: because a write failed, or the run is being stopped.
    pub fn heed_board(&mut self) {
        let board = &self.steering.board;
        if board.is_latched() {
            self.sequencer.end(board.fault().map_or(PlanEnding::Stopped, PlanEnding::Fault));
        }
    }

    /// Moves the rig as the plan asks, and gives what is left for the operator to hear.
    pub fn act(&mut self) -> Vec<PlanAction> {
        let (Steering { itinerary, board, knobs, .. }, mut actions) =
            (&self.steering, self.sequencer.actions());
        if self.sequencer.has_begun() && !actions.is_empty() {
            board.arm();
        }
        actions.retain(|action| {
            match *action {
                PlanAction::Set(step) => {
                    let aims = &itinerary.steps[step];
                    aims.iter()
                        .filter_map(|aim| Some((aim.output?, aim.value)))
                        .for_each(|(output, value)| board.set(output, value));
                    knobs.iter().for_each(|knobs| knobs.ask(aims));
                }
                PlanAction::Check => board.check(),
                PlanAction::MakeSafe => board.make_safe(),
                PlanAction::Say(_) | PlanAction::Ask(_) | PlanAction::Ring => return true,
            }
            false
        });
        actions
    }
}

impl Drop for Pilot {
    fn drop(&mut self) {
        self.steering.board.make_safe();
    }
}
