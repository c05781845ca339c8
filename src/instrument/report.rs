//! What one link tells the monitor, and what it remembers in order to tell it only once.

use std::cell::{Cell, RefCell};
use std::rc::Rc;
use std::time::Duration;

use tokio::time::Instant;

use super::layout::InstrumentRecord;
use super::live::{FeedEvent, LinkState, Sink, Traffic};
use super::merge::Merger;
use super::record::Rejection;
use crate::base::text::plain;

/// An instrument may have restarted if it misses some records, and is silent for so long.
const SHORTEST_RESTART: Duration = Duration::from_millis(1500);
/// After this many failures in a row, the usual cure is given.
const FAILURES_TO_ADVISE: u32 = 3;

pub struct Reporter {
    instrument: usize,
    /// None on a network.
    baud: Option<u32>,
    is_binary: bool,
    sink: Sink,
    merger: Rc<RefCell<Merger>>,
    state: RefCell<Option<LinkState>>,
    /// When the last record came, or the port opened if that was later.
    heard: Cell<Instant>,
    /// The longest of the recent intervals between records; none until there has been one.
    pace: Cell<Option<Duration>>,
    failures: Cell<u32>,
    /// The advice that has been given since the last record.
    advised: RefCell<Vec<String>>,
    /// Whether anything has ever come that was a reply, or a record.
    has_answered: Cell<bool>,
    has_recorded: Cell<bool>,
    has_lapsed: Cell<bool>,
    /// The alarm on a reading that is over its range.
    over_range: RefCell<Option<String>>,
}

impl Reporter {
    pub fn new(
        instrument: usize,
        baud: Option<u32>,
        is_binary: bool,
        sink: Sink,
        merger: Rc<RefCell<Merger>>,
    ) -> Self {
        Self {
            instrument,
            baud,
            is_binary,
            sink,
            merger,
            state: RefCell::new(None),
            heard: Cell::new(Instant::now()),
            pace: Cell::new(None),
            failures: Cell::new(0),
            advised: RefCell::default(),
            has_answered: Cell::new(false),
            has_recorded: Cell::new(false),
            has_lapsed: Cell::new(false),
            over_range: RefCell::new(None),
        }
    }

    pub fn set_state(&self, state: LinkState) {
        if state == LinkState::Listening {
            self.heard.set(Instant::now());
        }
        if self.state.replace(Some(state.clone())).as_ref() == Some(&state) {
            return;
        }
        if matches!(state, LinkState::Silent | LinkState::Down(_)) {
            self.merger.borrow_mut().lose(self.instrument);
        }
        (self.sink)(FeedEvent::Link(self.instrument, state));
    }

    pub fn record(&self, record: InstrumentRecord) {
        let now = Instant::now();
        let interval = now - self.heard.replace(now);
        if self.is_receiving()
            && self.pace.get().is_some_and(|pace| interval > SHORTEST_RESTART.max(3 * pace))
        {
            self.has_lapsed.set(true);
        }
        if *self.state.borrow() != Some(LinkState::Listening) {
            self.pace.set(Some(interval.max(self.pace.get().unwrap_or_default().mul_f64(0.7))));
        }
        self.failures.set(0);
        self.has_recorded.set(true);
        self.advised.borrow_mut().clear();
        self.set_state(LinkState::Receiving);
        self.merger.borrow_mut().take(self.instrument, &record, now);
    }

    /// Whether, since this was last asked, it has been silent for long enough to have restarted.
    pub fn take_lapse(&self) -> bool {
        self.has_lapsed.take()
    }

    /// `word` is that by which the latest line said that it is over its range, if it did.
    pub fn set_over_range(&self, word: Option<&str>) {
        let alarm = word.map(|word| {
            format!(
                "an instrument sends `{word}`: it is over its range, so its readings are missing"
            )
        });
        FeedEvent::replace_alarm(&mut self.over_range.borrow_mut(), alarm, &self.sink);
    }

    /// Whether a set-point would reach the instrument, as far as can be told.
    pub fn is_ready(&self) -> bool {
        matches!(*self.state.borrow(), Some(LinkState::Receiving | LinkState::Mute))
    }

    pub fn is_receiving(&self) -> bool {
        *self.state.borrow() == Some(LinkState::Receiving)
    }

    pub fn is_mute(&self) -> bool {
        *self.state.borrow() == Some(LinkState::Mute)
    }

    /// The state of a port that has just opened, to an instrument that perhaps `only_listens`.
    pub fn open(&self, only_listens: bool) {
        let is_mute = only_listens && !self.has_recorded.get();
        self.heard.set(Instant::now());
        self.set_state(if is_mute { LinkState::Mute } else { LinkState::Listening });
    }

    pub fn restarted(&self) {
        self.tell(FeedEvent::Restarted(self.instrument));
    }

    /// How long it has been since a record, and the recent interval between them.
    pub fn silence(&self) -> (Duration, Option<Duration>) {
        (self.heard.get().elapsed(), self.pace.get())
    }

    pub fn sent(&self, text: String) {
        self.traffic(Traffic::Sent(text));
    }

    pub fn received(&self, text: String) {
        self.has_answered.set(true);
        self.traffic(Traffic::Received(text));
    }

    pub fn rejected(&self, text: String, why: Rejection) {
        self.traffic(Traffic::Rejected { text, why: why.to_string(), is_binary: self.is_binary });
        self.has_answered.set(self.has_answered.get() || why == Rejection::Late || why.is_reply());
        // One such reply shows the cause, if it keeps the instrument from giving any record.
        if matches!(why, Rejection::Late) && !self.is_receiving() {
            self.advise(why.cure(self.baud));
        }
        self.fail(why.cure(self.baud));
    }

    /// `request` has had no reply.
    pub fn unanswered(&self, request: String, timeout: Duration) {
        let why = format!("no reply within {} s", plain(timeout.as_secs_f64(), 3));
        let cure = match (self.has_answered.get(), self.baud) {
            (true, _) => format!(
                "{why}: raise `timeout` if the instrument is slow, or else check the request and the power"
            ),
            (false, Some(baud)) => {
                format!("no reply: check the wiring, the `address` and the baud rate ({baud})")
            }
            (false, None) => {
                "no reply: check the port number, `protocol`, `framing` and `address`".into()
            }
        };
        self.traffic(Traffic::Rejected {
            text: format!("to {request}"),
            why,
            is_binary: self.is_binary,
        });
        self.fail(Some(cure));
    }

    pub fn tell(&self, event: FeedEvent) {
        (self.sink)(event);
    }

    pub fn echoed(&self, text: String) {
        self.traffic(Traffic::Echo(text));
    }

    fn traffic(&self, traffic: Traffic) {
        (self.sink)(FeedEvent::Traffic(self.instrument, traffic));
    }

    fn fail(&self, cure: Option<String>) {
        self.failures.set(self.failures.get().saturating_add(1));
        if self.failures.get() >= FAILURES_TO_ADVISE {
            self.advise(cure);
        }
    }

    /// Gives the cure, unless it or several others have been given since the last record.
    fn advise(&self, cure: Option<String>) {
        let mut advised = self.advised.borrow_mut();
        if let Some(cure) = cure.filter(|cure| advised.len() < 4 && !advised.contains(cure)) {
            advised.push(cure.clone());
            (self.sink)(FeedEvent::Advice(self.instrument, cure));
        }
    }

    /// Gives the cure for a fault that is plain before any line is whole.
    pub fn suspect(&self, why: &Rejection) {
        self.advise(why.cure(self.baud));
    }
}
