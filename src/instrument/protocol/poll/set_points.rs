//! Sending a set-point, which cannot wait until every earlier reply is accounted for.

use std::io;
use std::time::Duration;

use super::pending::Claim;
use super::query::{Framer, Query, Reply, ReplyLook};
use super::{AFTER_DAMAGE, Poller, SECOND_REPLY};
use crate::instrument::protocol::answer::is_refusal;
use crate::instrument::protocol::split::text_of;
use crate::instrument::record::Rejection;
use crate::instrument::transport::Transport;

const BETWEEN_LOOKS: Duration = Duration::from_millis(10);

impl<T: Transport> Poller<'_, T> {
    /// Whether a reply to `query` would be known for one, and not be given to an earlier request.
    pub fn is_clear_for(&mut self, query: &Query, is_urgent: bool) -> bool {
        self.memory.pending.is_clear_for(
            query,
            is_urgent,
            self.transport.now(),
            self.pacing.timeout,
        )
    }

    /// Sends `query` whatever else is awaited, and waits at most `longest` for its answer.
    ///
    /// A late answer to an earlier try is as good. Any other goes to its own request.
    pub async fn insist(
        &mut self,
        query: &Query,
        longest: Duration,
    ) -> io::Result<Option<Result<Reply, Rejection>>> {
        let timeout = self.pacing.timeout;
        self.memory.pending.rival_of(query, self.transport.now(), timeout);
        let earlier = self.memory.pending.twins_of(query);
        let id = self.send_query(query).await?;
        let deadline = self.now() + timeout.min(longest);
        if query.look == ReplyLook::Answer || self.listener.is_some() {
            self.memory.pending.time_out(id, deadline, timeout);
        }
        let is_its = |claim: &Claim| claim.id == id || earlier.contains(&claim.id);
        let claim = self.next_claim(deadline, Some(id), is_its).await?;
        // An answer on the heels of another write's may be that one, repeated.
        let may_be_repeated = query.look == ReplyLook::Answer
            && matches!(self.answered, [Some(own), Some(other)] if own - other < SECOND_REPLY);
        Ok(claim.filter(|_| !may_be_repeated).map(|claim| claim.outcome))
    }

    /// The last of any further answers to `query` that come on the heels of its first.
    ///
    /// An instrument answers in order, so the first was then an earlier command's, or is repeated.
    pub async fn last_word(
        &mut self,
        query: &Query,
    ) -> io::Result<Option<Result<Reply, Rejection>>> {
        const MOST: usize = 8;
        // A read-back may be made in the middle of a point, which a longer pause would break.
        let time = if query.look == ReplyLook::Answer { SECOND_REPLY } else { AFTER_DAMAGE };
        let mut last = None;
        for _ in 0..MOST {
            let id = self.memory.pending.expect(query, self.transport.now());
            let is_its = |claim: &Claim| claim.look == query.look;
            let claim = self.next_claim(self.now() + time, Some(id), is_its).await;
            self.memory.pending.forget(id);
            let Some(claim) = claim? else { break };
            last = Some(claim.outcome);
        }
        Ok(last)
    }

    /// Sends a command that should get no answer, and listens for a moment.
    ///
    /// A line that `may_answer` it is given, and is not left to pass for a reading.
    pub async fn command(
        &mut self,
        bytes: &[u8],
        may_answer: fn(&str) -> bool,
    ) -> io::Result<Option<String>> {
        let echo = bytes.trim_ascii().to_vec();
        let query = Query::new(bytes, 0, ReplyLook::Answer, move |line| {
            let is_answer =
                line.trim_ascii() != echo && text_of(line).is_ok_and(|line| may_answer(&line));
            is_answer.then(Vec::new).ok_or(Rejection::Mismatch)
        });
        let id = self.send_query(&query).await?;
        let sending = self.pacing.byte_time * bytes.len() as u32;
        let deadline = self.ready.max(self.now() + sending + SECOND_REPLY);
        let claim = self.next_claim(deadline, Some(id), |claim| claim.look == query.look).await;
        self.memory.pending.forget(id);
        if claim?.is_none() {
            return Ok(None);
        }
        self.last_word(&query).await?;
        Ok(Some(self.latest_reply.clone()))
    }

    /// From now on, a line that is plainly a refusal is kept as the `complaint`, whenever it comes.
    pub fn heed_refusals(&mut self) {
        self.heeds_refusals = matches!(self.framer, Framer::Lines(..));
    }

    pub(super) fn note_refusal(&mut self, frame: &[u8]) {
        if self.heeds_refusals && text_of(frame).is_ok_and(|line| is_refusal(&line)) {
            self.complaint = Some((self.now(), self.framer.shown(frame)));
        }
    }

    /// Asks for a line, which goes to the listener.
    pub async fn prompt(&mut self, command: &[u8]) -> io::Result<()> {
        self.send(command).await?;
        self.prompted = Some(self.now());
        Ok(())
    }

    /// Waits until the line that was last asked for has come, or for at most `longest`.
    pub async fn await_prompted_line(&mut self, longest: Duration) -> io::Result<()> {
        let Some(prompted) = self.prompted else { return Ok(()) };
        let deadline = prompted + self.pacing.timeout.min(longest);
        while self.heard < Some(prompted) && self.now() < deadline {
            self.idle_until(self.now() + BETWEEN_LOOKS).await?;
        }
        Ok(())
    }

    /// Whether a line was asked for, and could yet come.
    pub fn is_owed_a_line(&self) -> bool {
        self.heard < self.prompted
    }

    /// `bytes`, made printable.
    pub fn shown(&self, bytes: &[u8]) -> String {
        self.framer.shown(bytes)
    }
}
