//! Asking and answering, so that a reply is never taken for another request's.
//!
//! Most replies do not say which request they answer. So after a time-out, no reply of the same look
//! is believed until the late one has come, or is known to be lost. `pending` keeps that account.

mod bus;
mod incoming;
mod pending;
mod query;
mod set_points;
#[cfg(test)]
mod tests;

use std::collections::VecDeque;
use std::io;
use std::time::Duration;

use tokio::time::Instant;

use crate::instrument::record::Rejection;
use crate::instrument::report::Reporter;
use crate::instrument::transport::Transport;
use crate::log::line::SentField;
use bus::Bus;
use pending::{Claim, PendingReplies};
pub use query::{Framer, Query, Reply, ReplyLook};

/// How long to listen for a second reply, when the first may have been another request's…
const SECOND_REPLY: Duration = Duration::from_millis(150);
/// …or when it could not be used, and so may have been noise.
const AFTER_DAMAGE: Duration = Duration::from_millis(40);
const MOST_UNECHOED: usize = 32;

#[derive(Clone, Copy, Debug)]
pub struct Pacing {
    pub timeout: Duration,
    /// The least time between commands.
    pub pause: Duration,
    /// The least silence before a command, by which a device knows where it begins.
    pub silence: Duration,
    /// How long one byte takes to send.
    pub byte_time: Duration,
}

/// What is known of an instrument. Reopening its port does not make it forget a request.
#[derive(Default)]
pub struct PollMemory {
    pending: PendingReplies,
    pub bus: Bus,
    /// Whether the adapter hears itself; none until that has been seen.
    pub echoes: Option<bool>,
    /// Whether a [`Query::marker`] has ever been answered.
    pub answers_markers: bool,
}

impl PollMemory {
    /// How many replies have been found to be lost, since this was last asked.
    pub fn take_lost(&mut self) -> usize {
        std::mem::take(&mut self.pending.lost)
    }
}

/// Takes the lines of an instrument that sends without being asked.
pub type Listener<'a> = Box<dyn FnMut(&[u8]) + 'a>;

/// One conversation on an open port.
pub struct Poller<'a, T> {
    transport: &'a mut T,
    pub reporter: &'a Reporter,
    pub memory: &'a mut PollMemory,
    pub pacing: Pacing,
    pub listener: Option<Listener<'a>>,
    framer: Framer,
    /// What has been sent, and could yet come back as an echo.
    unechoed: VecDeque<Vec<u8>>,
    /// The latest writes whose answers repeat them, and so are no sign of an echo, however late.
    mirrored: VecDeque<Vec<u8>>,
    /// The earliest time for the next command.
    ready: Instant,
    /// Why the latest request's reply could not be used.
    pub refusal: Option<Rejection>,
    /// The latest frame that answered a request, made printable.
    pub latest_reply: String,
    /// When the latest frame came that was no echo.
    pub heard: Option<Instant>,
    /// The latest line that was plainly a refusal, and when it came, once those are heeded.
    pub complaint: Option<(Instant, String)>,
    heeds_refusals: bool,
    /// When the latest answer to a write came, and the one before it.
    answered: [Option<Instant>; 2],
    /// When a line was last prompted for the listener.
    prompted: Option<Instant>,
}

impl<'a, T: Transport> Poller<'a, T> {
    pub fn new(
        transport: &'a mut T,
        reporter: &'a Reporter,
        memory: &'a mut PollMemory,
        framer: Framer,
        pacing: Pacing,
    ) -> Self {
        let ready = transport.now();
        Self {
            transport,
            reporter,
            memory,
            pacing,
            listener: None,
            framer,
            unechoed: VecDeque::new(),
            mirrored: VecDeque::new(),
            ready,
            refusal: None,
            latest_reply: String::new(),
            heard: None,
            complaint: None,
            heeds_refusals: false,
            answered: [None; 2],
            prompted: None,
        }
    }

    pub fn now(&self) -> Instant {
        self.transport.now()
    }

    /// As [`Transport::take_reopening`].
    pub fn take_reopening(&mut self) -> bool {
        self.transport.take_reopening()
    }

    /// As [`ask`](Self::ask), but a device that has stopped answering is seldom tried, so that the
    /// others of its bus keep their rate.
    pub async fn ask_on_bus(&mut self, query: &Query) -> io::Result<Option<Reply>> {
        if self.memory.bus.is_resting(query.device, self.transport.now(), self.pacing.timeout) {
            return Ok(None);
        }
        // A marker that goes unanswered, unlike a request for readings, holds up no other device.
        let marker = query
            .marker
            .as_deref()
            .filter(|_| self.memory.answers_markers && self.memory.bus.is_off(query.device));
        if let Some(marker) = marker
            && self.ask(marker).await?.is_none()
            && self.memory.bus.is_off(query.device)
        {
            return Ok(None);
        }
        self.ask(query).await
    }

    /// Sends `query`, and gives its reply if a good one comes in time and can be no other's.
    pub async fn ask(&mut self, query: &Query) -> io::Result<Option<Reply>> {
        self.refusal = None;
        self.wait_until_ready().await?;
        self.drop_noise();
        if self.framer.holds_part_of_a_number() {
            // The rest of it may be on its way, and would pass for a whole reply.
            self.memory.pending.expect(query, self.transport.now());
        }
        if query.look != ReplyLook::Marker
            && !(self.get_in_step(query).await? && self.clear_the_bus(query).await?)
        {
            return Ok(None);
        }
        let id = self.send_query(query).await?;
        let Some(mut outcome) = self.await_reply(query, id).await? else {
            return Ok(None);
        };
        if outcome.is_err() {
            let id = self.memory.pending.expect(query, self.transport.now());
            let second = self
                .next_claim(self.now() + AFTER_DAMAGE, Some(id), |claim| claim.id == id)
                .await?;
            self.memory.pending.forget(id);
            outcome = second.map_or(outcome, |claim| claim.outcome);
        }
        if outcome.is_ok() && !self.is_only_reply(query).await? {
            return Ok(None);
        }
        Ok(outcome.map_err(|why| self.refusal = Some(why)).ok())
    }

    fn in_doubt(&self, query: &Query) -> Vec<u8> {
        // With markers, watching costs little.
        let timeouts = if self.memory.answers_markers { 60 } else { 6 };
        self.memory.pending.in_doubt(query, self.now(), timeouts * self.pacing.timeout)
    }

    /// The marker to ask before and after `query`, if another device's reply could pass for its own.
    fn marker_for_doubt<'q>(&self, query: &'q Query) -> Option<&'q Query> {
        query
            .marker
            .as_deref()
            .filter(|_| self.in_doubt(query).iter().any(|&device| device != query.device))
    }

    /// Whether nothing is queued ahead of `query`, as it may be in a gateway that serves the whole bus in order.
    async fn clear_the_bus(&mut self, query: &Query) -> io::Result<bool> {
        let Some(marker) = self.marker_for_doubt(query) else {
            return Ok(true);
        };
        let rival = |poller: &mut Self| {
            poller.memory.pending.rival_of(marker, poller.transport.now(), poller.pacing.timeout)
        };
        if rival(self).is_some_and(|rival| rival.is_timed) {
            return Ok(false);
        }
        let id = self.send_query(marker).await?;
        let is_answered =
            self.await_reply(marker, id).await?.is_some_and(|outcome| outcome.is_ok());
        Ok(is_answered && rival(self).is_none())
    }

    /// Whether the reply that has just come is surely that of `query`, and not one that was thought lost.
    async fn is_only_reply(&mut self, query: &Query) -> io::Result<bool> {
        let (id, patience) = match self.marker_for_doubt(query) {
            _ if self.in_doubt(query).is_empty() => return Ok(true),
            Some(marker) => (Some(self.send_query(marker).await?), self.pacing.timeout),
            None => (None, SECOND_REPLY.min(self.pacing.timeout)),
        };
        let next = self
            .next_claim(self.now() + patience, id, |claim| {
                claim.look == query.look || Some(claim.id) == id
            })
            .await?;
        if next.as_ref().is_some_and(|claim| claim.look == query.look) {
            self.reporter.rejected(self.framer.shown(&query.bytes), Rejection::Doubled);
        }
        Ok(next.map(|claim| claim.id) == id)
    }

    /// Whether no earlier request's reply can pass for that of `query`, after trying to make it so.
    async fn get_in_step(&mut self, query: &Query) -> io::Result<bool> {
        let mut has_asked = false;
        while let Some(rival) =
            self.memory.pending.rival_of(query, self.transport.now(), self.pacing.timeout)
        {
            let marker =
                query.marker.as_deref().filter(|_| self.memory.answers_markers || has_asked);
            let probe = match marker {
                _ if rival.device != query.device => return Ok(false),
                Some(marker) => marker,
                None if rival.is_timed || has_asked => return Ok(false),
                None => query,
            };
            // Whatever answers is thrown away. A device answers in order, so it shows how far it has come.
            let deadline =
                self.send_query(probe).await.map(|_| self.now() + self.pacing.timeout)?;
            match self.next_claim(deadline, None, |claim| claim.look == probe.look).await? {
                Some(claim) => {
                    self.memory.answers_markers |= marker.is_some() && claim.outcome.is_ok()
                }
                None => {
                    self.miss(probe);
                    return Ok(false);
                }
            }
            if marker.is_some() && !self.memory.answers_markers {
                return Ok(false);
            }
            has_asked = true;
        }
        Ok(true)
    }

    async fn send_query(&mut self, query: &Query) -> io::Result<u64> {
        self.wait_until_ready().await?;
        self.drop_noise();
        // First, so that the request is remembered even if this is interrupted.
        let id = self.memory.pending.expect(query, self.transport.now());
        if query.order.is_some() && query.is_mirrored() {
            self.mirrored.truncate(MOST_UNECHOED);
            self.mirrored.push_front(query.bytes.clone());
        }
        self.transmit(&query.bytes).await?;
        Ok(id)
    }

    async fn await_reply(
        &mut self,
        query: &Query,
        id: u64,
    ) -> io::Result<Option<Result<Reply, Rejection>>> {
        let deadline = self.now() + self.pacing.timeout;
        let is_same_marker = |claim: &Claim| {
            (claim.look, query.look, claim.device)
                == (ReplyLook::Marker, ReplyLook::Marker, query.device)
        };
        let mut claim = self
            .next_claim(deadline, Some(id), |claim| claim.id == id || is_same_marker(claim))
            .await?;
        if claim.is_none()
            && let Some(noise) = self.framer.take_binary_noise()
        {
            claim = self.take_frame(&noise, Some(id)).filter(|claim| claim.id == id);
        }
        match &claim {
            None => self.miss(query),
            Some(Claim { outcome: Ok(_), .. })
                if self.memory.echoes.is_none() && !query.is_mirrored() =>
            {
                self.memory.echoes = Some(false)
            }
            Some(_) => {}
        }
        Ok(claim.map(|claim| claim.outcome))
    }

    fn drop_noise(&mut self) {
        if let Some(noise) = self.framer.take_noise() {
            self.take_frame(&noise, None);
        }
    }

    fn miss(&mut self, query: &Query) {
        self.reporter.unanswered(self.framer.shown(&query.bytes), self.pacing.timeout);
        self.memory.bus.miss(query.device, self.transport.now());
    }

    /// Sends a command that has no reply.
    pub async fn send(&mut self, command: &[u8]) -> io::Result<()> {
        self.wait_until_ready().await?;
        self.transmit(command).await
    }

    async fn transmit(&mut self, command: &[u8]) -> io::Result<()> {
        self.reporter.sent(self.framer.shown(command));
        self.unechoed.truncate(MOST_UNECHOED);
        self.unechoed.push_front(command.into());
        self.transport.send(command).await?;
        self.ready = self.now() + self.pacing.byte_time * command.len() as u32 + self.pacing.pause;
        Ok(())
    }

    pub async fn wait_until_ready(&mut self) -> io::Result<()> {
        self.idle_until(self.ready).await
    }

    /// Waits, and deals with whatever comes meanwhile.
    pub async fn idle_until(&mut self, deadline: Instant) -> io::Result<()> {
        self.next_claim(deadline, None, |_| false).await.map(drop)
    }
}

/// The numbers of a reply, or `count` missing ones if there was none.
pub fn or_missing(reply: Option<Reply>, count: usize) -> Reply {
    reply.unwrap_or_else(|| vec![SentField::from(f64::NAN); count])
}
