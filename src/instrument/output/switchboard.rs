//! The writes that are due, in their order, between the plan and the links.
//!
//! It latches: once the outputs are being made safe, nothing else can be sent. The links finish that
//! work alone, so it is done even if whatever drives the plan has failed.

use std::collections::VecDeque;
use std::sync::{Mutex, MutexGuard, PoisonError};

use super::description::Output;
use crate::base::text::quoted;

/// In seconds: how long a set-point, or all the `safe` values together, may take to be written…
const LONGEST_TRY: f64 = 30.0;
/// …how long to wait before a write is tried again…
const BETWEEN_TRIES: f64 = 1.0;
/// …how long the outputs may be left with nothing watching the trips.
const LONGEST_UNATTENDED: f64 = 10.0;
/// …and how long a safe value that gets no answer is sent again to an instrument that is silent.
const LONGEST_UNHEARD: f64 = 10.0;
/// A set-point that fails so often ends the plan.
const MOST_TRIES: u32 = 3;

/// One value for a link to write.
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct WriteOrder {
    id: u64,
    pub output: usize,
    pub value: f64,
    pub is_safe: bool,
}

/// What came of an order.
#[derive(Clone, Debug, PartialEq)]
pub enum Attempt {
    Written,
    /// The link has more to do for it, and may take it again at once.
    Unfinished,
    Refused(String),
    Unanswered,
    /// It was sent and needs no answer, but the instrument shows no sign of life.
    Unheard,
}

impl Attempt {
    pub fn failure(&self) -> Option<&str> {
        match self {
            Self::Written | Self::Unfinished => None,
            Self::Refused(why) => Some(why),
            Self::Unanswered => Some("the instrument does not answer"),
            Self::Unheard => Some("the instrument is silent"),
        }
    }
}

#[derive(Clone, Copy, Debug, Default, PartialEq)]
enum BoardMode {
    /// Nothing may be written, so there is nothing to make safe.
    #[default]
    Unarmed,
    Armed,
    Closing,
    Closed,
}

#[derive(Debug)]
struct QueuedOrder {
    order: WriteOrder,
    tries: u32,
    is_begun: bool,
    not_before: f64,
    failure: Option<String>,
}

#[derive(Debug, Default)]
struct BoardState {
    mode: BoardMode,
    queue: VecDeque<QueuedOrder>,
    next_id: u64,
    /// By output, the latest value that was asked for.
    values: Vec<Option<f64>>,
    /// By link, why no other should wait for it.
    troubles: Vec<Option<String>>,
    /// In the feed's seconds: the latest tick, the start of the work in hand, and the latest `attend`.
    now: f64,
    since: f64,
    attended: f64,
    fault: Option<String>,
    was_armed: bool,
    /// The outputs whose safe values went to a silent instrument.
    unconfirmed: Vec<usize>,
}

#[derive(Debug)]
pub struct Switchboard {
    pub outputs: Vec<Output>,
    /// By output, the link that writes it.
    links: Vec<usize>,
    state: Mutex<BoardState>,
}

impl Switchboard {
    pub fn new(outputs: &[Output], link_of: fn(&Output) -> usize) -> Self {
        let links: Vec<_> = outputs.iter().map(link_of).collect();
        let state = BoardState {
            values: vec![None; outputs.len()],
            troubles: vec![None; links.iter().max().map_or(0, |last| last + 1)],
            ..BoardState::default()
        };
        Self { outputs: outputs.into(), links, state: Mutex::new(state) }
    }

    fn state(&self) -> MutexGuard<'_, BoardState> {
        self.state.lock().unwrap_or_else(PoisonError::into_inner)
    }

    pub fn has_link(&self, link: usize) -> bool {
        self.links.contains(&link)
    }

    /// From now on values may be written, and every way out writes the safe ones.
    pub fn arm(&self) {
        let mut state = self.state();
        if state.mode == BoardMode::Unarmed {
            (state.mode, state.was_armed, state.attended) = (BoardMode::Armed, true, state.now);
        }
    }

    /// The trips are being watched.
    pub fn attend(&self) {
        let mut state = self.state();
        state.attended = state.now;
    }

    pub fn set(&self, output: usize, value: f64) {
        let (mut state, own) = (self.state(), &self.outputs[output]);
        if !own.allows(value) {
            let fault = format!("{} is outside the `range` of {}", value, quoted(&own.name));
            return self.fail(&mut state, fault);
        }
        if state.mode == BoardMode::Armed {
            state.values[output] = Some(value);
            state.enqueue(output, value);
        }
    }

    /// The instrument on `link` may have forgotten its set-points.
    pub fn set_again(&self, link: usize) {
        let mut state = self.state();
        for output in (0..self.links.len()).filter(|&output| self.links[output] == link) {
            let is_waiting =
                state.queue.iter().any(|own| own.order.output == output && !own.is_begun);
            if let Some(value) = state.values[output].filter(|_| state.mode == BoardMode::Armed)
                && !is_waiting
            {
                state.enqueue(output, value);
            }
        }
    }

    pub fn make_safe(&self) {
        self.close(&mut self.state());
    }

    fn close(&self, state: &mut BoardState) {
        match state.mode {
            BoardMode::Armed if !self.outputs.is_empty() => {
                state.mode = BoardMode::Closing;
                state.queue.clear();
                for (output, own) in self.outputs.iter().enumerate().rev() {
                    state.enqueue(output, own.safe);
                }
            }
            BoardMode::Closing => {}
            _ => state.mode = BoardMode::Closed,
        }
    }

    fn fail(&self, state: &mut BoardState, fault: String) {
        if state.mode == BoardMode::Armed {
            state.fault = Some(fault);
            self.close(state);
        }
    }

    /// Whether every set-point that was asked for has been written.
    pub fn is_set(&self) -> bool {
        let state = self.state();
        state.mode == BoardMode::Armed && state.queue.is_empty()
    }

    /// Whether only the safe values can still be sent.
    pub fn is_latched(&self) -> bool {
        matches!(self.state().mode, BoardMode::Closing | BoardMode::Closed)
    }

    /// Whether nothing more will be sent.
    pub fn is_closed(&self) -> bool {
        self.state().mode == BoardMode::Closed
    }

    pub fn was_armed(&self) -> bool {
        self.state().was_armed
    }

    /// Why it has made the outputs safe without being asked to.
    pub fn fault(&self) -> Option<String> {
        self.state().fault.clone()
    }

    /// Each output whose safe value is due and not written, and why it is not.
    pub fn not_safe(&self) -> Vec<(&Output, String)> {
        let state = self.state();
        let left = state.queue.iter().filter(|own| own.order.is_safe);
        left.map(|own| (&self.outputs[own.order.output], self.why_unwritten(&state, own))).collect()
    }

    /// Each output whose safe value was sent, but may not have been heard.
    pub fn unconfirmed(&self) -> Vec<&Output> {
        self.state().unconfirmed.iter().map(|&output| &self.outputs[output]).collect()
    }

    fn why_unwritten(&self, state: &BoardState, own: &QueuedOrder) -> String {
        let trouble = &state.troubles[self.links[own.order.output]];
        own.failure.clone().or(trouble.clone()).unwrap_or("the instrument is silent".into())
    }

    /// Gives up whatever has taken too long. `now` is in the feed's own seconds.
    pub fn tick(&self, now: f64) {
        let mut state = self.state();
        state.now = now;
        if now - state.attended > LONGEST_UNATTENDED && !self.outputs.is_empty() {
            let fault = format!("nothing has watched the trips for {LONGEST_UNATTENDED} s");
            self.fail(&mut state, fault);
        }
        let Some(first) = state.queue.front().filter(|_| now - state.since >= LONGEST_TRY) else {
            return;
        };
        if state.mode == BoardMode::Armed {
            let fault = self.failed_write(first.order, &self.why_unwritten(&state, first));
            self.fail(&mut state, fault);
        } else {
            state.mode = BoardMode::Closed;
        }
    }

    fn failed_write(&self, order: WriteOrder, why: &str) -> String {
        let output = &self.outputs[order.output];
        format!("{} could not be set to {}: {why}", quoted(&output.name), output.shown(order.value))
    }

    /// A line for the record: `what` has happened to `order`.
    pub fn record_of(&self, order: WriteOrder, what: &str) -> String {
        let (output, safe) =
            (&self.outputs[order.output], if order.is_safe { " (safe)" } else { "" });
        format!("write {} = {}{safe}: {what}", quoted(&output.name), output.shown(order.value))
    }

    /// `trouble` is why the link is down; none once it is open.
    pub fn set_trouble(&self, link: usize, trouble: Option<String>) {
        if let Some(own) = self.state().troubles.get_mut(link) {
            *own = trouble;
        }
    }

    /// What `link` should write now. It stays in the queue until it is reported.
    ///
    /// A set-point waits for all before it. A safe value waits only for those that are yet to be
    /// tried, on links that are in no trouble.
    pub fn next(&self, link: usize) -> Option<WriteOrder> {
        let state = self.state();
        for own in state.queue.iter().filter(|_| state.mode != BoardMode::Closed) {
            let its_link = self.links[own.order.output];
            if its_link == link && own.not_before <= state.now {
                return Some(own.order);
            }
            if !own.order.is_safe || !own.is_begun && state.troubles[its_link].is_none() {
                return None;
            }
        }
        None
    }

    pub fn report(&self, order: WriteOrder, attempt: Attempt) {
        let mut state = self.state();
        let place = state.queue.iter().position(|own| own.order == order);
        let Some(mut own) = place.and_then(|place| state.queue.remove(place)) else { return };
        own.is_begun = true;
        // A second try is over a new connection, if the link is a network.
        let is_all_that_can_be_done = attempt == Attempt::Unheard
            && own.tries > 0
            && state.now - state.since >= LONGEST_UNHEARD;
        state.unconfirmed.extend(is_all_that_can_be_done.then_some(order.output));
        if attempt == Attempt::Written || is_all_that_can_be_done {
            match order.is_safe {
                false => state.since = state.now,
                true if state.queue.is_empty() => state.mode = BoardMode::Closed,
                true => {}
            }
            return;
        }
        if let Some(why) = attempt.failure() {
            (own.tries, own.not_before) = (own.tries + 1, state.now + BETWEEN_TRIES);
            own.failure = Some(why.into());
            if order.is_safe {
                state.troubles[self.links[order.output]] = Some(why.into());
            } else if own.tries >= MOST_TRIES {
                return self.fail(&mut state, self.failed_write(order, why));
            }
        }
        if order.is_safe { state.queue.push_back(own) } else { state.queue.push_front(own) }
    }
}

impl BoardState {
    /// A set-point takes the place of any earlier one of its output, and keeps to the file's order.
    fn enqueue(&mut self, output: usize, value: f64) {
        if self.queue.is_empty() {
            self.since = self.now;
        }
        self.next_id += 1;
        let is_safe = self.mode == BoardMode::Closing;
        let order = WriteOrder { id: self.next_id, output, value, is_safe };
        self.queue.retain(|own| own.order.output != output);
        let place = self.queue.partition_point(|own| is_safe || own.order.output < output);
        let own = QueuedOrder { order, tries: 0, is_begun: false, not_before: 0.0, failure: None };
        self.queue.insert(place, own);
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::base::keys::{Document, Tolerances};
    use crate::instrument::config::test_instruments;

    /// A pump and a fan on link 0, and between them a heater on link 1.
    fn board() -> Switchboard {
        let output = |(name, on)| {
            format!(
                "outputs.{name} = {{ instrument = '{on}', write = '{{}}', range = [0, 9], safe = 1 }}\n"
            )
        };
        let text = [("pump", "a"), ("heater", "b"), ("fan", "a")].map(output).concat();
        let instruments = test_instruments("serial = [{ name = 'a' }, { name = 'b' }]").unwrap();
        let (document, tolerances) = (Document::parse("", &text).unwrap(), Tolerances::default());
        let outputs = super::super::read(&document.root(&tolerances), &instruments, &[]).unwrap();
        Switchboard::new(&outputs, |output| output.instrument)
    }

    /// What the `links` write in `seconds`, when every write to the output that `fails` does.
    fn written(
        board: &Switchboard,
        links: &[usize],
        fails: usize,
        seconds: u32,
    ) -> Vec<(usize, f64)> {
        let (mut written, start) = (Vec::new(), board.state().now);
        for second in 0..=seconds {
            board.tick(start + f64::from(second));
            board.attend();
            while let Some(order) = links.iter().find_map(|&link| board.next(link)) {
                written.push((order.output, order.value));
                let refusal = Attempt::Refused("no".into());
                board.report(order, if order.output == fails { refusal } else { Attempt::Written });
            }
        }
        written
    }

    const NONE: usize = usize::MAX;
    const ALL_SAFE: [(usize, f64); 3] = [(2, 1.0), (1, 1.0), (0, 1.0)];

    #[test]
    fn outputs_are_set_in_order_made_safe_in_reverse_and_then_latched() {
        let board = board();
        board.arm();
        [(2, 5.0), (0, 3.0), (1, 4.0)].into_iter().for_each(|(at, value)| board.set(at, value));
        assert_eq!(written(&board, &[1, 0], NONE, 0), [(0, 3.0), (1, 4.0), (2, 5.0)]);
        board.set_again(0);
        assert_eq!(written(&board, &[0, 1], NONE, 0), [(0, 3.0), (2, 5.0)]);
        board.set(1, 9.0);
        board.make_safe();
        board.set(1, 8.0);
        board.set_again(1);
        board.arm();
        assert_eq!(written(&board, &[0, 1], NONE, 5), ALL_SAFE);
        assert!(board.is_closed() && board.not_safe().is_empty());
    }

    #[test]
    fn nothing_is_written_before_it_is_armed_or_outside_a_range() {
        let unarmed = board();
        unarmed.set(0, 3.0);
        unarmed.make_safe();
        assert!(written(&unarmed, &[0, 1], NONE, 5).is_empty() && unarmed.is_closed());
        let board = board();
        board.arm();
        board.set(0, 9.01);
        assert_eq!(written(&board, &[0, 1], NONE, 0), ALL_SAFE);
    }

    #[test]
    fn a_write_that_fails_three_times_makes_the_rest_safe_and_is_given_up_after_30_s() {
        let board = board();
        board.arm();
        (0..3).for_each(|output| board.set(output, 5.0));
        let first = written(&board, &[0, 1], 1, 2);
        assert_eq!(first, [&[(0, 5.0), (1, 5.0), (1, 5.0), (1, 5.0)][..], &ALL_SAFE].concat());
        assert_eq!(board.fault().unwrap(), "`heater` could not be set to 5: no");
        assert_eq!(written(&board, &[0, 1], 1, 60), [(1, 1.0); 29]);
        assert!(board.is_closed() && board.not_safe()[0].0.name == "heater");
    }

    #[test]
    fn a_link_that_is_down_holds_up_no_other_safe_value_and_gets_its_own_when_it_is_back() {
        let board = board();
        board.arm();
        board.set_trouble(1, Some("unplugged".into()));
        board.set(1, 5.0);
        assert!(written(&board, &[0], NONE, 29).is_empty());
        assert_eq!(written(&board, &[0], NONE, 20), [(2, 1.0), (0, 1.0)]);
        assert!(board.fault().unwrap().ends_with("unplugged") && !board.is_closed());
        assert_eq!(written(&board, &[0, 1], NONE, 0), [(1, 1.0)]);
        assert!(board.is_closed() && board.not_safe().is_empty());
    }

    #[test]
    fn a_safe_value_for_a_silent_instrument_is_sent_for_10_s_and_is_then_unconfirmed() {
        let board = board();
        board.arm();
        board.make_safe();
        for second in 0..=10 {
            assert!(!board.is_closed());
            board.tick(second.into());
            while let Some(order) = board.next(0).or(board.next(1)) {
                board.report(
                    order,
                    if order.output == 1 { Attempt::Unheard } else { Attempt::Written },
                );
            }
        }
        assert!(board.is_closed() && board.not_safe().is_empty());
        assert_eq!(board.unconfirmed()[0].name, "heater");
    }

    #[test]
    fn outputs_that_nothing_watches_are_made_safe() {
        let board = board();
        board.arm();
        board.tick(10.0);
        assert!(!board.is_latched());
        board.tick(10.1);
        assert_eq!(written(&board, &[0, 1], NONE, 0), ALL_SAFE);
    }
}
