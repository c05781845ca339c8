//! Carries out what a plan decides.

use super::campaign::EarlierRuns;
use super::feed::Steering;
use crate::base::error::Error;
use crate::base::text::{join_and, quoted};
use crate::instrument::live::LinkState;
use crate::instrument::output::{Output, Switchboard};
use crate::plan::{PlanAction, PlanEnding, Sequencer};
use crate::steady::Detector;

/// Whatever ends it, even a panic, the outputs are made safe.
#[derive(Debug)]
pub struct Pilot {
    pub sequencer: Sequencer,
    pub steering: Steering,
    /// The links that have been up.
    known_links: Vec<usize>,
    /// The open point's length, and when that was measured.
    steady_for: Option<(f64, f64)>,
}

impl Pilot {
    pub fn new(steering: Steering, earlier: &EarlierRuns) -> Self {
        // A run that was killed left its set-points in force, so the first step may change nothing.
        let start = |safe: f64| if earlier.was_cut_off { f64::NAN } else { safe };
        let values = steering.board.outputs.iter().map(|output| start(output.safe)).collect();
        Self {
            sequencer: Sequencer::new(steering.itinerary.clone(), |step| earlier.has(step), values),
            // The simulator's link is up from the start.
            known_links: steering.knobs.iter().map(|_| 0).collect(),
            steady_for: None,
            steering,
        }
    }

    /// An instrument that comes back may have been switched off, and so gets its set-points again.
    pub fn note_link(&mut self, link: usize, state: &LinkState) {
        match state {
            LinkState::Receiving | LinkState::Mute if self.known_links.contains(&link) => {
                self.steering.board.set_again(link)
            }
            LinkState::Receiving | LinkState::Mute => self.known_links.push(link),
            _ => {}
        }
    }

    /// The length of the open point, which is measured afresh some ten times in a window.
    pub fn steady_for(&mut self, detector: &Detector, now: f64) -> Option<f64> {
        let between = self.steering.itinerary.window / 12.0;
        self.steady_for.take_if(|(_, when)| !detector.is_steady() || now >= *when + between);
        if detector.is_steady() && self.steady_for.is_none() {
            self.steady_for =
                detector.open_plateau().map(|plateau| (plateau.end - plateau.start, now));
        }
        self.steady_for.map(|(length, _)| length)
    }

    /// Ends the plan if the board has: because a write failed, or the run is being stopped.
    pub fn heed_board(&mut self) {
        let board = &self.steering.board;
        board.attend();
        if board.is_latched() {
            self.sequencer.end(board.fault().map_or(PlanEnding::Stopped, PlanEnding::Fault));
        }
    }

    /// Moves the rig as the plan asks, and gives what is left for the operator to hear.
    pub fn act(&mut self) -> Vec<PlanAction> {
        let (Steering { itinerary, board, knobs }, mut actions) =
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
                PlanAction::MakeSafe => board.make_safe(),
                PlanAction::Say(_) | PlanAction::Ring => return true,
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

/// What to say if a `safe` value is still unwritten.
pub fn not_safe(board: &Switchboard) -> Option<Error> {
    let named = |(output, why): (&Output, String)| {
        format!("{} to {} ({why})", quoted(&output.name), output.shown(output.safe))
    };
    let left: Vec<_> = board.not_safe().into_iter().map(named).collect();
    (!left.is_empty()).then(|| {
        Error::not_safe(format!("THE RIG MAY NOT BE SAFE: hxrig could not set {}", join_and(left)))
            .help("go to the rig now, and make it safe by hand")
    })
}

/// What to say if a `safe` value went to an instrument that had fallen silent.
pub fn unconfirmed(board: &Switchboard) -> Option<String> {
    let names: Vec<_> =
        board.unconfirmed().into_iter().map(|output| quoted(&output.name)).collect();
    (!names.is_empty()).then(|| format!(
        "CHECK THE RIG: the safe value of {} was sent, but the instrument is silent and may not have heard it",
        join_and(names)
    ))
}
