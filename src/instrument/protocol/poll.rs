//! Asking and answering, so that a late reply is never taken for the next request's.
//!
//! No reply here says which request it answers. So the poller counts the replies that it is owed,
//! and believes nothing until they have all come, or the instrument has answered a throwaway
//! request and then kept quiet for longer than it was late.

use std::collections::VecDeque;
use std::io;
use std::time::Duration;

use tokio::time::{Instant, timeout_at};

use super::split::{Splitter, shown};
use crate::instrument::report::Reporter;
use crate::instrument::transport::Transport;
use crate::instrument::{FieldValue, Rejection};
use crate::log::LogCell;

/// How replies are cut out of the bytes received.
#[derive(Debug)]
pub enum Framer {
    Lines(Splitter),
    /// The bytes so far, and what takes whole frames out of them.
    Binary(Vec<u8>, fn(&mut Vec<u8>) -> Vec<Vec<u8>>),
}

impl Framer {
    fn feed(&mut self, bytes: &[u8]) -> Vec<Vec<u8>> {
        match self {
            Self::Lines(splitter) => {
                splitter.feed(bytes).into_iter().map(|line| line.bytes).collect()
            }
            Self::Binary(buffer, cut) => {
                buffer.extend(bytes);
                cut(buffer)
            }
        }
    }

    fn shown(&self, frame: &[u8]) -> String {
        match self {
            Self::Lines(_) => shown(frame),
            Self::Binary(..) => frame
                .iter()
                .take(130)
                .map(|byte| format!("{byte:02X}"))
                .collect::<Vec<_>>()
                .join(" "),
        }
    }
}

/// Requests that have had no reply.
#[derive(Debug, Clone, Copy)]
pub struct PendingReplies {
    replies: usize,
    since: Instant,
}

/// One conversation on an open port.
pub struct Poller<'a> {
    port: &'a mut Transport,
    reporter: &'a Reporter,
    timeout: Duration,
    /// Kept by the link, since reopening a port does not make an instrument forget.
    debt: &'a mut Option<PendingReplies>,
    framer: Framer,
    frames: VecDeque<Vec<u8>>,
}

impl<'a> Poller<'a> {
    pub fn new(
        port: &'a mut Transport,
        reporter: &'a Reporter,
        framer: Framer,
        timeout: Duration,
        debt: &'a mut Option<PendingReplies>,
    ) -> Self {
        Self { port, reporter, timeout, debt, framer, frames: VecDeque::new() }
    }

    /// Sends `request`, and gives what `parse` makes of its reply, if a good one comes in time.
    pub async fn ask<T>(
        &mut self,
        request: &[u8],
        mut parse: impl FnMut(&[u8]) -> Result<T, Rejection>,
    ) -> io::Result<Option<T>> {
        self.idle_until(Instant::now()).await?;
        if matches!(&self.framer, Framer::Lines(splitter) if !splitter.waiting().is_empty()) {
            self.debt.get_or_insert(PendingReplies { replies: 1, since: Instant::now() });
        }
        if self.debt.is_some() && !self.get_in_step(request, &mut parse).await? {
            return Ok(None);
        }
        let sent = self.send(request).await?;
        while let Some(frame) = self.next_frame(sent + self.timeout).await? {
            let text = self.framer.shown(&frame);
            match parse(&frame) {
                Ok(value) => {
                    self.reporter.received(text);
                    return Ok(Some(value));
                }
                Err(why) => {
                    let answered = matches!(why, Rejection::Refused(_) | Rejection::Count { .. });
                    self.reporter.rejected(text, why);
                    if answered {
                        return Ok(None);
                    }
                }
            }
        }
        self.reporter.unanswered(self.timeout);
        *self.debt = Some(PendingReplies { replies: 1, since: sent });
        Ok(None)
    }

    /// Waits, throwing away whatever comes unasked.
    pub async fn idle_until(&mut self, deadline: Instant) -> io::Result<()> {
        // What comes while a reply is owed is left for `get_in_step` to count.
        if self.debt.is_some() {
            tokio::time::sleep_until(deadline).await;
            return Ok(());
        }
        while let Some(frame) = self.next_frame(deadline).await? {
            self.reporter.rejected(self.framer.shown(&frame), Rejection::Mismatch);
        }
        Ok(())
    }

    pub async fn send(&mut self, request: &[u8]) -> io::Result<Instant> {
        if let Framer::Binary(noise, _) = &mut self.framer
            && !noise.is_empty()
        {
            let noise = std::mem::take(noise);
            self.reporter.rejected(self.framer.shown(&noise), Rejection::Checksum);
        }
        self.reporter.sent(self.framer.shown(request));
        self.port.send(request).await?;
        Ok(Instant::now())
    }

    /// Clears the debt, unless the instrument still says nothing.
    async fn get_in_step<T>(
        &mut self,
        request: &[u8],
        parse: &mut impl FnMut(&[u8]) -> Result<T, Rejection>,
    ) -> io::Result<bool> {
        self.collect(parse).await?;
        if self.debt.is_none() {
            return Ok(true);
        }
        self.send(request).await?;
        if let Some(debt) = &mut self.debt {
            debt.replies += 1;
        }
        if self.collect(parse).await? {
            *self.debt = None;
        } else {
            self.reporter.unanswered(self.timeout);
        }
        Ok(self.debt.is_none())
    }

    /// Counts late replies against the debt until it is paid or they stop. True if any came.
    async fn collect<T>(
        &mut self,
        parse: &mut impl FnMut(&[u8]) -> Result<T, Rejection>,
    ) -> io::Result<bool> {
        let mut deadline = Instant::now() + self.timeout;
        let mut heard = false;
        while let Some(PendingReplies { replies, since }) = *self.debt {
            let Some(frame) = self.next_frame(deadline).await? else {
                break;
            };
            let why = parse(&frame).err().filter(Rejection::is_noise).unwrap_or(Rejection::Late);
            if why == Rejection::Late {
                *self.debt = (replies > 1).then(|| PendingReplies { replies: replies - 1, since });
                let quiet = since.elapsed().min(5 * self.timeout) + self.timeout;
                (heard, deadline) = (true, Instant::now() + quiet);
            }
            self.reporter.rejected(self.framer.shown(&frame), why);
        }
        Ok(heard)
    }

    async fn next_frame(&mut self, deadline: Instant) -> io::Result<Option<Vec<u8>>> {
        let mut buffer = [0; 1024];
        while self.frames.is_empty() {
            let Ok(bytes) = timeout_at(deadline, self.port.read(&mut buffer)).await else {
                break;
            };
            self.frames.extend(self.framer.feed(bytes?));
        }
        Ok(self.frames.pop_front())
    }
}

/// One value for each field, if the instrument answered.
pub type Scanned = io::Result<Option<Vec<FieldValue>>>;

pub fn counted<T>(values: Vec<T>, expected: usize) -> Result<Vec<T>, Rejection> {
    match values.len() {
        found if found == expected => Ok(values),
        found => Err(Rejection::Count { found, expected }),
    }
}

/// Numbers such as −9999 mean no reading, here as in a log.
pub fn readings(numbers: Vec<f64>) -> Vec<FieldValue> {
    numbers
        .into_iter()
        .map(|x| FieldValue::Number(LogCell::of(x).reading().unwrap_or(f64::NAN)))
        .collect()
}
