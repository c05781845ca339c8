//! The requests whose replies have not come.
//!
//! A reply goes to the oldest request that it could answer. A device answers in order, so the
//! replies to its earlier requests are then lost. Otherwise a reply counts as lost only after a
//! long silence, and even then the next ones are watched for a twin.

use std::time::Duration;

use tokio::time::Instant;

use super::query::{Query, Reply, ReplyLook};
use crate::instrument::record::Rejection;

/// In time-outs: the least silence after which a reply counts as lost…
const LEAST_SILENCE: u32 = 3;
/// …and the most, for a device that has just been very late.
const MOST_SILENCE: u32 = 6;
/// In time-outs: how long a reply that counts as lost is still watched for.
const DOUBT: u32 = 5;
/// In time-outs: the longest that a reply is waited for, however much else comes.
const LONGEST_WAIT: u32 = 60;
const MOST_PENDING: usize = 64;

#[derive(Clone, Copy)]
enum ReplyState {
    /// It counts as lost at this time, once the device has been heard again.
    Awaited(Option<Instant>),
    /// Other devices no longer wait for it, though its own still does.
    Overdue,
    /// It is watched for until this time.
    Lost(Instant),
}

struct PendingReply {
    id: u64,
    query: Query,
    sent: Instant,
    state: ReplyState,
}

impl PendingReply {
    fn is_awaited(&self) -> bool {
        matches!(self.state, ReplyState::Awaited(_))
    }

    fn is_lost(&self) -> bool {
        matches!(self.state, ReplyState::Lost(_))
    }
}

/// A reply, and the request that it is taken to answer.
pub struct Claim {
    pub id: u64,
    pub device: u8,
    pub look: ReplyLook,
    /// Whether it came within its time-out, or answers a write, which is as good late.
    pub is_in_time: bool,
    pub outcome: Result<Reply, Rejection>,
}

/// An earlier request, whose reply would pass for that of a new one.
pub struct RivalRequest {
    pub device: u8,
    /// Whether waiting is enough to be rid of it.
    pub is_timed: bool,
}

#[derive(Default)]
pub struct PendingReplies {
    /// The oldest first.
    replies: Vec<PendingReply>,
    next_id: u64,
    /// How many have been found to be lost.
    pub lost: usize,
    /// How late the latest late reply was.
    lateness: Duration,
}

impl PendingReplies {
    pub fn expect(&mut self, query: &Query, now: Instant) -> u64 {
        self.replies.retain(|reply| !matches!(reply.state, ReplyState::Lost(until) if until < now));
        if self.replies.len() >= MOST_PENDING {
            // The oldest tells how late a device is, and the newest may yet be answered.
            self.replies.remove(MOST_PENDING / 2);
        }
        self.next_id += 1;
        let (id, state) = (self.next_id, ReplyState::Awaited(None));
        self.replies.push(PendingReply { id, query: query.clone(), sent: now, state });
        id
    }

    pub fn forget(&mut self, id: u64) {
        self.replies.retain(|reply| reply.id != id);
    }

    /// The latest requests that look like `query`, as far back as they are all tries at it.
    ///
    /// A reply goes to the oldest request, but may be that of any later one. Only these are sure.
    pub fn twins_of(&self, query: &Query) -> Vec<u64> {
        let is_twin = |reply: &&PendingReply| {
            (&reply.query.bytes, reply.query.order) == (&query.bytes, query.order)
        };
        self.like(query).rev().take_while(is_twin).map(|reply| reply.id).collect()
    }

    /// False while waiting alone will rid `query` of a request that its reply would be given to.
    pub fn is_clear_for(
        &mut self,
        query: &Query,
        is_urgent: bool,
        now: Instant,
        timeout: Duration,
    ) -> bool {
        let Some(rival) = self.rival_of(query, now, timeout) else { return true };
        // A twin's reply is as good, but a request that is left over for readings holds them up.
        let takes_twins = is_urgent || query.look == ReplyLook::Answer;
        !rival.is_timed || takes_twins && self.like(query).count() == self.twins_of(query).len()
    }

    fn like(&self, query: &Query) -> impl DoubleEndedIterator<Item = &PendingReply> {
        self.replies.iter().filter(|reply| reply.query.look == query.look && !reply.is_lost())
    }

    /// No later reply will show whether that of request `id` is lost, so silence must.
    pub fn time_out(&mut self, id: u64, now: Instant, timeout: Duration) {
        let end = now + silence_after(self.lateness, timeout);
        let own = self.replies.iter_mut().filter(|reply| reply.id == id && reply.is_awaited());
        own.for_each(|reply| reply.state = ReplyState::Awaited(Some(end)));
    }

    pub fn requests(&self) -> impl Iterator<Item = &[u8]> {
        self.replies.iter().map(|reply| &reply.query.bytes[..])
    }

    pub fn rival_of(
        &mut self,
        query: &Query,
        now: Instant,
        timeout: Duration,
    ) -> Option<RivalRequest> {
        let mut rival = None;
        for reply in self
            .replies
            .iter_mut()
            .filter(|reply| reply.query.look == query.look && !reply.is_lost())
        {
            let device = reply.query.device;
            let end = if let ReplyState::Awaited(end) = reply.state { end } else { None };
            if end.is_some_and(|end| end <= now) {
                reply.state = ReplyState::Lost(now + DOUBT * timeout);
                self.lost += 1;
            } else if device != query.device && query.look == ReplyLook::Marker {
                // A marker's reply names its device.
            } else if device != query.device
                && end.is_none()
                && reply.sent + silence_after(self.lateness, timeout) <= now
            {
                // A device that is off must not keep the others waiting for ever.
                reply.state = ReplyState::Overdue;
            } else {
                reply.state = ReplyState::Awaited(end);
                rival = Some(RivalRequest { device, is_timed: end.is_some() });
            }
        }
        rival
    }

    /// The devices whose replies are not waited for, but would pass for that of `query` if they came.
    /// One that is overdue is watched for until `overdue_for` after its request.
    pub fn in_doubt(&self, query: &Query, now: Instant, overdue_for: Duration) -> Vec<u8> {
        let is_watched = |reply: &&PendingReply| match reply.state {
            _ if reply.query.look != query.look || query.look == ReplyLook::Marker => false,
            ReplyState::Awaited(_) => false,
            ReplyState::Overdue => now <= reply.sent + overdue_for,
            ReplyState::Lost(until) => now <= until,
        };
        self.replies.iter().filter(is_watched).map(|reply| reply.query.device).collect()
    }

    /// Something has come late, or in pieces, so the replies behind it may take as long again.
    pub fn wait_longer(&mut self, now: Instant, lateness: Duration, timeout: Duration) {
        for reply in &mut self.replies {
            if let ReplyState::Awaited(Some(end)) = &mut reply.state {
                // Endless noise must not keep the instrument from being asked.
                *end = (now + silence_after(lateness, timeout))
                    .min(reply.sent + LONGEST_WAIT * timeout)
                    .max(*end);
            }
        }
    }

    /// Gives `frame` to the request that it answers, or says why it answers none.
    pub fn claim(
        &mut self,
        frame: &[u8],
        now: Instant,
        timeout: Duration,
    ) -> Result<Claim, Rejection> {
        let mut why = Rejection::Mismatch;
        let mut takers = Vec::new();
        for (at, reply) in self.replies.iter().enumerate() {
            match (reply.query.read)(frame) {
                Err(own) if !own.is_reply() => why = own,
                outcome => takers.push((at, outcome)),
            }
        }
        // A good reading of the frame counts for more than a complaint about it.
        if takers.iter().any(|(at, outcome)| outcome.is_ok() && self.replies[*at].is_awaited()) {
            let is_same_look = |at: usize, good: usize| {
                self.replies[at].query.look == self.replies[good].query.look
            };
            let good: Vec<_> =
                takers.iter().filter(|(_, outcome)| outcome.is_ok()).map(|(at, _)| *at).collect();
            takers.retain(|(at, _)| good.iter().any(|&good| is_same_look(*at, good)));
        }
        takers.sort_by_key(|(at, _)| !self.replies[*at].is_awaited());
        let (at, outcome) = takers.into_iter().next().ok_or(why)?;
        let device = self.replies[at].query.device;
        // A damaged frame could be anything, unless only one reply is due.
        let is_due_too = |(other, reply): (usize, &PendingReply)| {
            other != at
                && reply.is_awaited()
                && (reply.query.device == device || now - reply.sent < MOST_SILENCE * timeout)
        };
        if outcome == Err(Rejection::Damaged) && self.replies.iter().enumerate().any(is_due_too) {
            return Err(Rejection::Checksum);
        }
        let PendingReply { id, query, sent, .. } = self.replies.remove(at);
        let lateness = now - sent;
        if lateness > timeout {
            self.lateness = lateness;
            self.wait_longer(now, lateness, timeout);
        }
        for reply in
            self.replies.iter_mut().filter(|reply| reply.query.device == device && !reply.is_lost())
        {
            if reply.id < id {
                reply.state = ReplyState::Lost(now + DOUBT * timeout);
                self.lost += 1;
            } else if reply.query.look == query.look {
                reply.state = ReplyState::Awaited(Some(now + silence_after(lateness, timeout)));
            }
        }
        let is_in_time = lateness <= timeout || query.order.is_some();
        Ok(Claim { id, device, look: query.look, is_in_time, outcome })
    }
}

/// The silence that shows a reply to be lost, when the one before it was so late.
fn silence_after(lateness: Duration, timeout: Duration) -> Duration {
    (lateness + timeout).clamp(LEAST_SILENCE * timeout, MOST_SILENCE * timeout)
}
