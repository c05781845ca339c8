//! The writes that are due, in their order, between the plan and the links.
//!
//! Once the outputs are being made safe, nothing else can be sent. The links finish that work
//! alone, so it is done even if whatever drives the plan has failed.

mod set_points;
mod shutdown;
#[cfg(test)]
mod tests;

use std::sync::{Mutex, MutexGuard, PoisonError};

use tokio::sync::Notify;

use super::description::Output;
use super::order::{Attempt, Fate, OrderKind, WriteOrder};
use crate::base::text::quoted;
pub use set_points::SetPointState;
use set_points::SetPoints;
use shutdown::Shutdown;

/// In seconds: how long one value may take to be written…
const LONGEST_TRY: f64 = 30.0;
/// …how long to wait before a write is tried again…
const BETWEEN_TRIES: f64 = 1.0;
/// …and how long the outputs may be left with nothing watching the trips.
const LONGEST_UNATTENDED: f64 = 10.0;

#[derive(Debug)]
enum BoardMode {
    /// Nothing may be written, so there is nothing to make safe.
    Unarmed,
    Armed(SetPoints),
    /// None if it was never armed.
    Latched(Option<Shutdown>),
}

#[derive(Debug)]
struct BoardState {
    mode: BoardMode,
    /// By output, why its link is down.
    troubles: Vec<Option<String>>,
    /// In the feed's seconds: the latest tick, and the latest time for which the trips were watched.
    now: f64,
    attended: f64,
    fault: Option<String>,
}

#[derive(Debug)]
pub struct Switchboard {
    pub outputs: Vec<Output>,
    /// By output, the link that writes it.
    links: Vec<usize>,
    state: Mutex<BoardState>,
    changes: Notify,
}

impl Switchboard {
    pub fn new(outputs: &[Output], link_of: fn(&Output) -> usize) -> Self {
        let state = BoardState {
            mode: BoardMode::Unarmed,
            troubles: vec![None; outputs.len()],
            now: 0.0,
            attended: 0.0,
            fault: None,
        };
        Self {
            outputs: outputs.into(),
            links: outputs.iter().map(link_of).collect(),
            state: Mutex::new(state),
            changes: Notify::new(),
        }
    }

    fn state(&self) -> MutexGuard<'_, BoardState> {
        self.state.lock().unwrap_or_else(PoisonError::into_inner)
    }

    pub fn has_link(&self, link: usize) -> bool {
        self.links.contains(&link)
    }

    fn outputs_on(&self, link: usize) -> impl Iterator<Item = usize> {
        (0..self.links.len()).filter(move |&output| self.links[output] == link)
    }

    /// Waits until there may be something new to write. While there is, each tick says so again.
    pub async fn changed(&self) {
        self.changes.notified().await;
    }

    /// From now on values may be written, and every way out writes the safe ones.
    pub fn arm(&self) {
        let mut state = self.state();
        if let BoardMode::Unarmed = state.mode {
            let set_points = SetPoints::new(self.outputs.len());
            (state.mode, state.attended) = (BoardMode::Armed(set_points), state.now);
        }
    }

    /// The trips have been watched up to this `time`.
    pub fn attend(&self, time: f64) {
        let mut state = self.state();
        state.attended = time.min(state.now);
    }

    /// Changes the set-points, unless only safe values may be sent. It is given the time.
    fn if_armed(&self, change: impl FnOnce(&mut SetPoints, f64)) {
        if let BoardState { mode: BoardMode::Armed(set_points), now, .. } = &mut *self.state() {
            change(set_points, *now);
            self.changes.notify_waiters();
        }
    }

    pub fn set(&self, output: usize, value: f64) {
        let own = &self.outputs[output];
        if own.allows(value) {
            self.if_armed(|set_points, now| set_points.set(output, value, now));
        } else {
            let fault = format!("{value} is outside the `range` of {}", quoted(&own.name));
            self.latch(&mut self.state(), Some(fault));
        }
    }

    /// The instrument on `link` may have been without its set-points.
    pub fn set_again(&self, link: usize) {
        self.if_armed(|set_points, now| set_points.set_again(self.outputs_on(link), now));
    }

    /// The instrument on `link` should still have its set-points, but is to be made sure of them.
    pub fn refresh(&self, link: usize) {
        self.if_armed(|set_points, _| set_points.check(self.outputs_on(link)));
    }

    /// Reads back, from now, each set-point that can be.
    pub fn check(&self) {
        let readable = (0..self.outputs.len()).filter(|&output| self.outputs[output].reads_back());
        self.if_armed(|set_points, _| set_points.check(readable));
    }

    pub fn set_point_state(&self) -> SetPointState {
        match &self.state().mode {
            BoardMode::Armed(set_points) => set_points.state(),
            _ => SetPointState::default(),
        }
    }

    pub fn make_safe(&self) {
        self.latch(&mut self.state(), None);
    }

    fn latch(&self, state: &mut BoardState, fault: Option<String>) {
        let shutdown = match state.mode {
            BoardMode::Latched(_) => return,
            BoardMode::Unarmed => None,
            BoardMode::Armed(_) => Some(Shutdown::new(&self.outputs, state.now)),
        };
        (state.mode, state.fault) = (BoardMode::Latched(shutdown), fault);
        self.changes.notify_waiters();
    }

    /// Whether only the safe values can still be sent.
    pub fn is_latched(&self) -> bool {
        matches!(self.state().mode, BoardMode::Latched(_))
    }

    /// Whether nothing more will be sent.
    pub fn is_closed(&self) -> bool {
        matches!(&self.state().mode, BoardMode::Latched(own) if own.iter().all(Shutdown::is_over))
    }

    /// The seconds until the next safe value is due, if all that are owed wait out their `run_on`.
    pub fn run_on_left(&self) -> Option<f64> {
        let state = self.state();
        let BoardMode::Latched(Some(shutdown)) = &state.mode else { return None };
        shutdown.run_on_left(state.now)
    }

    /// In seconds, the longest that making the outputs safe can take.
    pub fn longest_shutdown(&self) -> f64 {
        self.outputs.iter().map(|output| output.run_on + LONGEST_TRY).sum()
    }

    /// Why it has made the outputs safe without being asked to.
    pub fn fault(&self) -> Option<String> {
        self.state().fault.clone()
    }

    /// By output; none if the plan has ended without anything having been written.
    pub fn fates(&self) -> Option<Vec<Fate>> {
        match &self.state().mode {
            BoardMode::Latched(shutdown) => shutdown.as_ref().map(Shutdown::fates),
            _ => Some(vec![Fate::Owed; self.outputs.len()]),
        }
    }

    /// Gives up whatever has taken too long. `now` is in the feed's own seconds.
    pub fn tick(&self, now: f64) {
        let state = &mut *self.state();
        let passed = now - std::mem::replace(&mut state.now, now);
        let fault = match &mut state.mode {
            BoardMode::Armed(_)
                if now - state.attended > LONGEST_UNATTENDED && !self.outputs.is_empty() =>
            {
                Some(format!("nothing has watched the trips for {LONGEST_UNATTENDED} s"))
            }
            BoardMode::Armed(set_points) if set_points.is_idle() => return,
            BoardMode::Armed(set_points) => set_points.overdue(now).map(|(order, failure)| {
                self.failed_write(order, &why_unwritten(failure, &state.troubles[order.output]))
            }),
            BoardMode::Latched(Some(shutdown)) => {
                // The time in which the computer slept was no try.
                shutdown.postpone(if passed > LONGEST_UNATTENDED { passed } else { 0.0 });
                shutdown.advance(&self.outputs, &state.troubles, now);
                None
            }
            BoardMode::Unarmed | BoardMode::Latched(None) => return,
        };
        if fault.is_some() {
            self.latch(state, fault);
        }
        self.changes.notify_waiters();
    }

    fn failed_write(&self, order: WriteOrder, why: &str) -> String {
        let output = &self.outputs[order.output];
        format!("{} could not be set to {}: {why}", quoted(&output.name), output.shown(order.value))
    }

    /// A line for the record: `what` has happened to `order`.
    pub fn record_of(&self, order: WriteOrder, what: &str) -> String {
        let output = &self.outputs[order.output];
        let kind = match order.kind {
            OrderKind::SetPoint => "",
            OrderKind::Check => " (again)",
            OrderKind::Safe => " (safe)",
        };
        format!("write {} = {}{kind}: {what}", quoted(&output.name), output.shown(order.value))
    }

    /// `trouble` is why the link is down; none once it is open.
    pub fn set_trouble(&self, link: usize, trouble: Option<String>) {
        let state = &mut *self.state();
        for output in self.outputs_on(link) {
            state.troubles[output].clone_from(&trouble);
            if let (BoardMode::Latched(Some(shutdown)), None) = (&mut state.mode, &trouble) {
                shutdown.hurry(output);
            }
        }
    }

    /// What `link` should write now. It stays due until it is reported.
    pub fn next(&self, link: usize) -> Option<WriteOrder> {
        let (state, is_its) = (self.state(), |output: usize| self.links[output] == link);
        match &state.mode {
            BoardMode::Armed(set_points) => set_points.next(is_its, state.now),
            BoardMode::Latched(Some(shutdown)) => shutdown.next(is_its, state.now),
            BoardMode::Unarmed | BoardMode::Latched(None) => None,
        }
    }

    pub fn report(&self, order: WriteOrder, attempt: Attempt) {
        let state = &mut *self.state();
        let is_unfinished = attempt == Attempt::Unfinished;
        match &mut state.mode {
            BoardMode::Armed(set_points) => {
                let beside = self.outputs_on(self.links[order.output]);
                if let Err(why) = set_points.report(order, attempt, beside, state.now) {
                    self.latch(state, Some(self.failed_write(order, &why)));
                }
            }
            BoardMode::Latched(Some(shutdown)) => {
                shutdown.report(order, attempt, state.now);
                shutdown.advance(&self.outputs, &state.troubles, state.now);
            }
            BoardMode::Unarmed | BoardMode::Latched(None) => {}
        }
        if !is_unfinished {
            self.changes.notify_waiters();
        }
    }
}

fn why_unwritten(failure: &Option<String>, trouble: &Option<String>) -> String {
    trouble.clone().or(failure.clone()).unwrap_or("the instrument is silent".into())
}
