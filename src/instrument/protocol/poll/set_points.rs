//! Sending a set-point, which cannot wait until every earlier reply is accounted for.

use std::io;
use std::time::Duration;

use super::Poller;
use super::pending::Claim;
use super::query::{Query, Reply, ReplyLook};
use crate::instrument::record::Rejection;
use crate::instrument::transport::Transport;

const BETWEEN_LOOKS: Duration = Duration::from_millis(10);

impl<T: Transport> Poller<'_, T> {
    /// Sends `query` whatever else is awaited, and waits at most `longest` for its answer.
    ///
    /// A late answer to the same request is as good. Any other goes to its own request.
    pub async fn insist(
        &mut self,
        query: &Query,
        longest: Duration,
    ) -> io::Result<Option<Result<Reply, Rejection>>> {
        let earlier = self.memory.pending.twins_of(query);
        let id = self.send_query(query).await?;
        let deadline = self.now() + self.pacing.timeout.min(longest);
        let is_its = |claim: &Claim| claim.id == id || earlier.contains(&claim.id);
        Ok(self.next_claim(deadline, Some(id), is_its).await?.map(|claim| claim.outcome))
    }

    /// Sends a command that should get no answer, and listens for `time`.
    ///
    /// If it `takes_a_line`, one that comes all the same is given, and is not left to pass for a reading.
    pub async fn command(
        &mut self,
        bytes: &[u8],
        takes_a_line: bool,
        time: Duration,
    ) -> io::Result<Option<String>> {
        let is_echo = bytes.trim_ascii().to_vec();
        let query = Query::new(bytes, 0, ReplyLook::Answer, move |line| {
            (takes_a_line && line.trim_ascii() != is_echo).then(Vec::new).ok_or(Rejection::Mismatch)
        });
        let id = self.send_query(&query).await?;
        let deadline =
            self.ready.max(self.now() + self.pacing.byte_time * bytes.len() as u32 + time);
        let claim = self.next_claim(deadline, Some(id), |claim| claim.id == id).await;
        self.memory.pending.forget(id);
        Ok(claim?.map(|_| self.latest_reply.clone()))
    }

    /// Asks for a line, which goes to the listener.
    pub async fn prompt(&mut self, command: &[u8]) -> io::Result<()> {
        self.send(command).await?;
        self.prompted = Some(self.now());
        Ok(())
    }

    /// Waits until the line that was last asked for has come, or for at most `longest`.
    pub async fn await_prompted_line(&mut self, longest: Duration) -> io::Result<()> {
        let Some(prompted) = self.prompted.take() else { return Ok(()) };
        let deadline = prompted + self.pacing.timeout.min(longest);
        while self.heard < Some(prompted) && self.now() < deadline {
            self.idle_until(self.now() + BETWEEN_LOOKS).await?;
        }
        Ok(())
    }

    /// `bytes`, made printable.
    pub fn shown(&self, bytes: &[u8]) -> String {
        self.framer.shown(bytes)
    }
}
