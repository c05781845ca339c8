//! What comes in: each frame is an echo, a reply, a line for the listener, or noise.

use std::io;
use std::time::Duration;

use tokio::time::Instant;

use super::Poller;
use super::pending::Claim;
use super::query::ReplyLook;
use crate::instrument::record::Rejection;
use crate::instrument::transport::Transport;

impl<T: Transport> Poller<'_, T> {
    /// The first reply before `deadline` that is `wanted`. Any but that of request `asked` is late.
    pub(super) async fn next_claim(
        &mut self,
        deadline: Instant,
        asked: Option<u64>,
        wanted: impl Fn(&Claim) -> bool,
    ) -> io::Result<Option<Claim>> {
        loop {
            while let Some(frame) =
                self.framer.next_frame(&self.unechoed, self.memory.pending.requests())
            {
                if let Some(claim) = self.take_frame(&frame, asked).filter(&wanted) {
                    return Ok(Some(claim));
                }
            }
            // At the wrong baud rate a line end may never come.
            if self.framer.is_garbled() {
                self.reporter.suspect(&Rejection::Garbled);
            }
            // A flood of bytes must not put off the deadline for ever.
            if self.now() > deadline + self.pacing.timeout.min(Duration::from_secs(1)) {
                return Ok(None);
            }
            let Some(bytes) = self.transport.receive(deadline).await? else {
                return Ok(None);
            };
            self.framer.feed(bytes);
            self.ready = self.ready.max(self.now() + self.pacing.silence);
        }
    }

    pub(super) fn take_frame(&mut self, frame: &[u8], asked: Option<u64>) -> Option<Claim> {
        if self.take_echo(frame) {
            return None;
        }
        let now = self.now();
        self.heard = self.heard.max((!frame.is_empty()).then_some(now));
        self.note_refusal(frame);
        let claim = match frame {
            [] => Err(Rejection::Mismatch),
            _ => self.memory.pending.claim(frame, now, self.pacing.timeout),
        };
        match (claim, &mut self.listener) {
            (Ok(claim), _) => {
                match claim.outcome {
                    Err(Rejection::Unreachable) => self.memory.bus.miss(claim.device, now),
                    _ => self.memory.bus.hear(claim.device),
                }
                if claim.look == ReplyLook::Answer {
                    self.answered = [Some(now), self.answered[0]];
                }
                let text = self.framer.shown(frame);
                self.latest_reply.clone_from(&text);
                match &claim.outcome {
                    Err(why) => self.reporter.rejected(text, why.clone()),
                    Ok(_)
                        if Some(claim.id) == asked
                            || claim.look == ReplyLook::Marker
                            || claim.is_in_time =>
                    {
                        self.reporter.received(text)
                    }
                    Ok(_) => self.reporter.rejected(text, Rejection::Late),
                }
                return Some(claim);
            }
            (Err(_), Some(listener)) => listener(frame),
            // A Fluke ends each answer with a prompt.
            (Err(_), None) if [&b""[..], b"=>"].contains(&frame) => {}
            (Err(why), None) => {
                self.memory.pending.wait_longer(now, Duration::ZERO, self.pacing.timeout);
                self.reporter.rejected(self.framer.shown(frame), why);
            }
        }
        None
    }

    /// Whether `frame` is something that was sent, heard again.
    fn take_echo(&mut self, frame: &[u8]) -> bool {
        let Some(at) = self.unechoed.iter().rposition(|sent| self.framer.is_echo(frame, sent))
        else {
            return false;
        };
        // Some replies repeat their request, and only an adapter that is known to echo sends two.
        let is_reply =
            self.memory.echoes != Some(true) && self.mirrored.contains(&self.unechoed[at]);
        self.unechoed.remove(at);
        if !is_reply {
            self.memory.echoes = Some(true);
            self.reporter.echoed(self.framer.shown(frame));
        }
        !is_reply
    }
}
