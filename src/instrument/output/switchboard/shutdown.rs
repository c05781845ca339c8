//! The safe values, each in its turn.
//!
//! Turns come in the reverse of the file's order, and an output holds up the next until it is done
//! or has been tried for a while. One that waits for its `safe_after` or `run_on` holds up none.

use super::{BETWEEN_TRIES, LONGEST_TRY, why_unwritten};
use crate::instrument::output::description::Output;
use crate::instrument::output::order::{Attempt, Fate, OrderKind, WriteOrder};

/// In seconds: how long an output may hold up the next…
const LONGEST_TURN: f64 = 5.0;
/// …and how long a value that needs no answer is sent again, while there is doubt that it was taken.
const LONGEST_DOUBT: f64 = 10.0;

#[derive(Debug)]
struct SafeWrite {
    order: WriteOrder,
    fate: Fate,
    /// When its turn begins, once that is known.
    turn: Option<f64>,
    not_before: f64,
    failure: Option<String>,
}

/// By output.
#[derive(Debug)]
pub(super) struct Shutdown(Vec<SafeWrite>);

impl Shutdown {
    pub fn new(outputs: &[Output], now: f64) -> Self {
        let write = |(output, own): (usize, &Output)| SafeWrite {
            // No set-point has this number.
            order: WriteOrder { id: 0, output, value: own.safe, kind: OrderKind::Safe },
            fate: Fate::Owed,
            turn: None,
            not_before: f64::NEG_INFINITY,
            failure: None,
        };
        let mut shutdown = Self(outputs.iter().enumerate().map(write).collect());
        shutdown.advance(outputs, &vec![None; outputs.len()], now);
        shutdown
    }

    fn owed(&self) -> impl Iterator<Item = &SafeWrite> {
        self.0.iter().rev().filter(|own| own.fate == Fate::Owed)
    }

    pub fn is_over(&self) -> bool {
        self.owed().next().is_none()
    }

    pub fn fates(&self) -> Vec<Fate> {
        self.0.iter().map(|own| own.fate.clone()).collect()
    }

    pub fn run_on_left(&self, now: f64) -> Option<f64> {
        let next = self.owed().filter_map(|own| own.turn).reduce(f64::min)?;
        Some(next - now).filter(|left| *left > 0.0)
    }

    pub fn postpone(&mut self, seconds: f64) {
        self.0.iter_mut().flat_map(|own| &mut own.turn).for_each(|turn| *turn += seconds);
    }

    /// The link of `output` has just opened, so its outputs are tried in their order again.
    pub fn hurry(&mut self, output: usize) {
        self.0[output].not_before = f64::NEG_INFINITY;
    }

    /// Begins the turns that have come, and ends those that have lasted too long.
    pub fn advance(&mut self, outputs: &[Output], troubles: &[Option<String>], now: f64) {
        let mut is_held_up = false;
        for (place, output) in outputs.iter().enumerate().rev() {
            let awaited = || output.safe_after.iter().map(|&other| (other, &self.0[other].fate));
            let failed = awaited().find(|(_, fate)| !fate.is_safe() && **fate != Fate::Owed);
            let (failed, is_free) =
                (failed.map(|(other, _)| other), awaited().all(|(_, fate)| fate.is_safe()));
            let own = &mut self.0[place];
            if own.fate != Fate::Owed {
                continue;
            }
            own.turn = own.turn.or((is_free && !is_held_up).then_some(now + output.run_on));
            match (failed, own.turn.map(|turn| now - turn)) {
                (Some(other), _) => own.fate = Fate::Left(other),
                (_, Some(LONGEST_TRY..)) => {
                    own.fate = Fate::Failed(why_unwritten(&own.failure, &troubles[place]))
                }
                (_, Some(0.0..LONGEST_TURN)) => is_held_up = true,
                _ => {}
            }
        }
    }

    /// Of those whose turns have begun, the one that has waited longest.
    pub fn next(&self, is_wanted: impl Fn(usize) -> bool, now: f64) -> Option<WriteOrder> {
        let due = self.owed().filter(|own| {
            is_wanted(own.order.output)
                && own.turn.is_some_and(|turn| turn.max(own.not_before) <= now)
        });
        due.min_by(|a, b| a.not_before.total_cmp(&b.not_before)).map(|own| own.order)
    }

    pub fn report(&mut self, order: WriteOrder, attempt: Attempt, now: f64) {
        let own = &mut self.0[order.output];
        if own.order != order || own.fate != Fate::Owed {
            return;
        }
        // A second try is over a new connection, if the link is a network.
        let is_tried_out =
            own.failure.is_some() && own.turn.is_some_and(|turn| now - turn >= LONGEST_DOUBT);
        match attempt {
            Attempt::Confirmed => own.fate = Fate::Confirmed,
            Attempt::Sent => own.fate = Fate::Sent,
            Attempt::Doubtful(why) if is_tried_out => own.fate = Fate::Doubtful(why),
            Attempt::Unfinished => own.not_before = now,
            Attempt::Refused(why) | Attempt::Deferred(why) | Attempt::Doubtful(why) => {
                (own.not_before, own.failure) = (now + BETWEEN_TRIES, Some(why))
            }
        }
    }
}
