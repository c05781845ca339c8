//! What is said on an open port, in each protocol.

use std::convert::Infallible;
use std::io;
use std::sync::Arc;
use std::time::Duration;

use tokio::time::{Instant, MissedTickBehavior};

use super::config::Instrument;
use super::protocol::lines::Decoder;
use super::protocol::poll::{Framer, PendingReplies, Poller};
use super::protocol::split::{Splitter, shown};
use super::protocol::{Modbus, Protocol};
use super::report::Reporter;
use super::transport::Transport;
use super::{FieldLayout, InstrumentRecord, Rejection, Wanted};

/// How long to listen to a port that has just opened, for the end of something said before.
const SETTLE: Duration = Duration::from_millis(100);

/// One instrument's side of things, kept from one connection to the next.
pub struct Conversation<'a> {
    instrument: &'a Instrument,
    reporter: &'a Reporter,
    decoder: Decoder,
    /// Of a polled instrument's values.
    layout: Arc<FieldLayout>,
    debt: Option<PendingReplies>,
}

impl<'a> Conversation<'a> {
    pub fn new(instrument: &'a Instrument, wanted: Wanted, reporter: &'a Reporter) -> Self {
        Self {
            layout: wanted.layout(&instrument.fields),
            decoder: Decoder::new(wanted, &instrument.fields),
            debt: None,
            instrument,
            reporter,
        }
    }

    /// Goes on until the port fails.
    pub async fn hold(&mut self, port: &mut Transport) -> io::Result<Infallible> {
        match &self.instrument.protocol {
            Protocol::Lines(lines) => self.listen(port, lines.poll.as_deref()).await,
            _ => self.poll(port).await,
        }
    }

    /// No reply will come through a port that has gone.
    pub fn forget_requests(&mut self) {
        self.debt = None;
    }

    async fn listen(&mut self, port: &mut Transport, poll: Option<&str>) -> io::Result<Infallible> {
        let mut polls = tokio::time::interval(self.instrument.interval);
        polls.set_missed_tick_behavior(MissedTickBehavior::Delay);
        let (mut splitter, mut buffer) = (Splitter::default(), [0; 4096]);
        // The port may have opened in the middle of a line, so that 23.5 would be read as 3.5.
        let mut in_step = false;
        loop {
            tokio::select! {
                bytes = port.read(&mut buffer) => self.hear(bytes?, &mut splitter, &mut in_step),
                _ = polls.tick(), if poll.is_some() => {
                    let command = poll.unwrap_or_default().as_bytes();
                    self.reporter.sent(shown(command));
                    port.send(command).await?;
                }
            }
        }
    }

    fn hear(&mut self, bytes: &[u8], splitter: &mut Splitter, in_step: &mut bool) {
        let first_end = bytes.iter().position(|byte| b"\r\n".contains(byte)).filter(|_| !*in_step);
        let (first, rest) = bytes.split_at(first_end.map_or(0, |end| end + 1));
        for line in splitter.feed(first) {
            self.reporter
                .received(format!("{} (the first line is never used)", shown(&line.bytes)));
            if let Ok(text) = line.text() {
                self.decoder.overhear(text);
            }
        }
        *in_step |= first_end.is_some();
        for line in splitter.feed(rest) {
            match line.text().and_then(|text| self.decoder.decode(text)) {
                Ok(record) => {
                    self.reporter.received(shown(&line.bytes));
                    if let Some(record) = record {
                        self.reporter.record(record);
                    }
                }
                Err(why) => self.reporter.rejected(shown(&line.bytes), why),
            }
        }
        // At the wrong baud rate a line end may never come.
        if splitter.is_garbled() {
            self.reporter.suspect(&Rejection::Garbled);
        }
    }

    async fn poll(&mut self, port: &mut Transport) -> io::Result<Infallible> {
        let Instrument { protocol, interval, timeout, fields, .. } = self.instrument;
        let (framer, usual_timeout) = match protocol {
            Protocol::Modbus(_) => (Modbus::framer(), 1),
            // A scan of twenty thermocouples takes seconds.
            Protocol::Scpi(_) => (Framer::Lines(Splitter::default()), 5),
            _ => (Framer::Lines(Splitter::default()), 1),
        };
        let timeout = timeout.unwrap_or(Duration::from_secs(usual_timeout));
        let mut poller = Poller::new(port, self.reporter, framer, timeout, &mut self.debt);
        let (mut due, mut is_set_up) = (Instant::now() + SETTLE, false);
        loop {
            poller.idle_until(due).await?;
            let values = match protocol {
                Protocol::Scpi(scpi) => scpi.scan(&mut poller, is_set_up, fields.len()).await?,
                Protocol::Modbus(modbus) => {
                    modbus.scan(&mut poller, self.instrument.line.baud).await?
                }
                Protocol::Dcon(dcon) => dcon.scan(&mut poller, fields.len()).await?,
                Protocol::Lines(_) => None,
            };
            // An instrument that fails to answer may have been switched off and on.
            is_set_up = values.is_some();
            if let Some(values) = values {
                self.reporter.record(InstrumentRecord { layout: self.layout.clone(), values });
            }
            due = (due + *interval).max(Instant::now());
        }
    }
}
