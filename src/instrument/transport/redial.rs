//! A connection that outlives a peer which closes it when idle, or after each reply.

use std::io;
use std::time::Duration;

use tokio::time::Instant;

use super::serial::LineSettings;
use super::{Computer, Transport};

/// What was sent so shortly before the peer closed may have crossed the closing, and is sent again.
const CROSSING: Duration = Duration::from_millis(250);
/// A peer that closes an unused connection sooner than this is turning it away.
const SHORTEST_IDLE: Duration = Duration::from_millis(300);

pub struct Redial<'a, C: Computer> {
    computer: &'a C,
    port: &'a str,
    line: &'a LineSettings,
    /// Whether the link can go on unbroken after this fault, given the last byte that came.
    is_harmless: &'a dyn Fn(&io::Error, Option<u8>) -> bool,
    /// Closings that are no further apart are the peer's habit, and no sign of a restart.
    habit: Duration,
    /// None between two connections.
    connection: Option<C::Port>,
    opened: Instant,
    is_used: bool,
    received: Vec<u8>,
    /// What has been sent since then, and when the last of it was.
    unanswered: Option<(Instant, Vec<u8>)>,
    closed: Option<Instant>,
    may_have_restarted: bool,
}

impl<'a, C: Computer> Redial<'a, C> {
    pub async fn open(
        computer: &'a C,
        port: &'a str,
        line: &'a LineSettings,
        is_harmless: &'a dyn Fn(&io::Error, Option<u8>) -> bool,
        habit: Duration,
    ) -> Result<Self, String> {
        Ok(Self {
            connection: Some(computer.open(port, line).await?),
            opened: Instant::now(),
            is_used: false,
            received: Vec::new(),
            unanswered: None,
            closed: None,
            may_have_restarted: false,
            computer,
            port,
            line,
            is_harmless,
            habit,
        })
    }

    async fn connection(&mut self) -> io::Result<&mut C::Port> {
        let connection = match self.connection.take() {
            Some(connection) => connection,
            None => {
                let opened = self.computer.open(self.port, self.line).await;
                (self.opened, self.is_used) = (Instant::now(), false);
                opened.map_err(io::Error::other)?
            }
        };
        Ok(self.connection.insert(connection))
    }

    /// Goes on over a new connection, or gives the `fault` back.
    async fn recover(&mut self, fault: io::Error) -> io::Result<()> {
        let now = Instant::now();
        let is_turned_away = !self.is_used && now - self.opened < SHORTEST_IDLE;
        if is_turned_away || !(self.is_harmless)(&fault, self.received.last().copied()) {
            return Err(fault);
        }
        self.connection.take().into_iter().for_each(Transport::abandon);
        self.may_have_restarted |=
            self.closed.replace(now).is_none_or(|before| now - before > self.habit);
        match self.unanswered.take().filter(|(sent, _)| now - *sent < CROSSING) {
            Some((_, bytes)) => self.connection().await?.send(&bytes).await,
            None => Ok(()),
        }
    }
}

impl<C: Computer> Transport for Redial<'_, C> {
    fn now(&self) -> Instant {
        Instant::now()
    }

    async fn receive(&mut self, deadline: Instant) -> io::Result<Option<&[u8]>> {
        loop {
            match self.connection().await?.receive(deadline).await {
                Ok(None) => return Ok(None),
                Ok(Some(bytes)) => {
                    (self.received, self.unanswered, self.is_used) = (bytes.into(), None, true);
                    return Ok(Some(&self.received));
                }
                Err(fault) => self.recover(fault).await?,
            }
        }
    }

    async fn send(&mut self, bytes: &[u8]) -> io::Result<()> {
        let outcome = self.connection().await?.send(bytes).await;
        let recent = self.unanswered.take().filter(|(sent, _)| sent.elapsed() < CROSSING);
        let earlier =
            recent.filter(|(_, earlier)| earlier.len() < 1024).map(|(_, earlier)| earlier);
        self.unanswered = Some((Instant::now(), [&earlier.unwrap_or_default(), bytes].concat()));
        self.is_used = true;
        match outcome {
            Err(fault) => self.recover(fault).await,
            sent => sent,
        }
    }

    fn abandon(self) {
        self.connection.into_iter().for_each(Transport::abandon);
    }

    fn take_reopening(&mut self) -> bool {
        std::mem::take(&mut self.may_have_restarted)
    }
}
