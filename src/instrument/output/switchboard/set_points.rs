//! The set-points of a plan that is running: those that are yet to be written, and their checks.

use super::{BETWEEN_TRIES, LONGEST_TRY};
use crate::instrument::output::order::{Attempt, OrderKind, WriteOrder};

/// A set-point that is refused so often ends the plan.
const MOST_REFUSALS: u32 = 3;

/// How sure it is that the instruments have their set-points.
#[derive(Clone, Copy, Debug, Default, PartialEq)]
pub struct SetPointState {
    /// Whether every one that was asked for has been written.
    pub are_set: bool,
    /// Whether every check that was asked for has been passed.
    pub are_checked: bool,
    /// How often an instrument may have been without them.
    pub lapses: u64,
}

#[derive(Clone, Debug)]
struct QueuedOrder {
    order: WriteOrder,
    refusals: u32,
    not_before: f64,
    failure: Option<String>,
}

#[derive(Debug)]
pub(super) struct SetPoints {
    /// By output, the latest value that was asked for, and the order that is due for it.
    values: Vec<Option<f64>>,
    queue: Vec<Option<QueuedOrder>>,
    next_id: u64,
    /// When the first of the set-points that are due came to be first.
    since: f64,
    lapses: u64,
}

impl SetPoints {
    pub fn new(outputs: usize) -> Self {
        let (values, queue) = (vec![None; outputs], vec![None; outputs]);
        Self { values, queue, next_id: 0, since: 0.0, lapses: 0 }
    }

    /// The set-point that all others wait for.
    fn first(&self) -> Option<&QueuedOrder> {
        self.queue.iter().flatten().find(|own| own.order.kind == OrderKind::SetPoint)
    }

    fn enqueue(&mut self, output: usize, kind: OrderKind) {
        self.next_id += 1;
        self.queue[output] = self.values[output].map(|value| QueuedOrder {
            order: WriteOrder { id: self.next_id, output, value, kind },
            refusals: 0,
            not_before: 0.0,
            failure: None,
        });
    }

    pub fn set(&mut self, output: usize, value: f64, now: f64) {
        if self.first().is_none() {
            self.since = now;
        }
        self.values[output] = Some(value);
        self.enqueue(output, OrderKind::SetPoint);
    }

    pub fn set_again(&mut self, outputs: impl Iterator<Item = usize>, now: f64) {
        for output in outputs {
            let Some(value) = self.values[output] else { continue };
            self.lapses += 1;
            self.set(output, value, now);
        }
    }

    pub fn check(&mut self, outputs: impl Iterator<Item = usize>) {
        for output in outputs {
            if self.queue[output].as_ref().is_none_or(|own| own.order.kind == OrderKind::Check) {
                self.enqueue(output, OrderKind::Check);
            }
        }
    }

    pub fn is_idle(&self) -> bool {
        self.queue.iter().all(Option::is_none)
    }

    pub fn state(&self) -> SetPointState {
        SetPointState {
            are_set: self.first().is_none(),
            are_checked: self.is_idle(),
            lapses: self.lapses,
        }
    }

    /// The set-point that has taken too long, and why it last failed. A check may take any time.
    pub fn overdue(&self, now: f64) -> Option<(WriteOrder, &Option<String>)> {
        let first = self.first().filter(|_| now - self.since >= LONGEST_TRY)?;
        Some((first.order, &first.failure))
    }

    /// A set-point waits for all before it, and a check for every set-point.
    pub fn next(&self, is_wanted: impl Fn(usize) -> bool, now: f64) -> Option<WriteOrder> {
        let is_due = |own: &&QueuedOrder| is_wanted(own.order.output) && own.not_before <= now;
        let due = match self.first() {
            Some(first) => Some(first).filter(is_due),
            None => self.queue.iter().flatten().find(is_due),
        };
        due.map(|own| own.order)
    }

    /// An error, with the last refusal, if the plan must end. The outputs `beside` it share its link.
    pub fn report(
        &mut self,
        order: WriteOrder,
        attempt: Attempt,
        beside: impl Iterator<Item = usize>,
        now: f64,
    ) -> Result<(), String> {
        let Some(own) = self.queue[order.output].as_mut().filter(|own| own.order == order) else {
            return Ok(());
        };
        match attempt {
            Attempt::Unfinished => {}
            Attempt::Confirmed | Attempt::Sent | Attempt::Doubtful(_) => {
                self.queue[order.output] = None;
                self.since = if order.kind == OrderKind::SetPoint { now } else { self.since };
            }
            // An instrument that has forgotten one set-point may have forgotten all.
            Attempt::Refused(_) if order.kind == OrderKind::Check => self.set_again(beside, now),
            Attempt::Refused(why) if own.refusals + 1 >= MOST_REFUSALS => return Err(why),
            Attempt::Refused(ref why) | Attempt::Deferred(ref why) => {
                own.refusals += u32::from(matches!(attempt, Attempt::Refused(_)));
                (own.not_before, own.failure) = (now + BETWEEN_TRIES, Some(why.clone()));
            }
        }
        Ok(())
    }
}
