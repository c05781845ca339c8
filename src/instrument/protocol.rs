//! What is said on an open port, in each protocol.

use std::convert::Infallible;
use std::io;
use std::sync::Arc;
use std::time::Duration;

use tokio::time::{Instant, MissedTickBehavior};

use super::config::{Instrument, Protocol, Register};
use super::lines::Decoder;
use super::poll::{Framer, PendingReplies, Poller};
use super::port::Port;
use super::report::Reporter;
use super::split::{Splitter, shown, text_of};
use super::{FieldLayout, FieldValue, InstrumentRecord, Rejection, Wanted, dcon, modbus, tokens};
use crate::log::LogCell;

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
    pub async fn hold(&mut self, port: &mut Port) -> io::Result<Infallible> {
        match &self.instrument.protocol {
            Protocol::Lines { poll } => self.listen(port, poll.as_deref()).await,
            _ => self.poll(port).await,
        }
    }

    /// No reply will come through a port that has gone.
    pub fn forget_requests(&mut self) {
        self.debt = None;
    }

    async fn listen(&mut self, port: &mut Port, poll: Option<&str>) -> io::Result<Infallible> {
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

    async fn poll(&mut self, port: &mut Port) -> io::Result<Infallible> {
        let Instrument { protocol, interval, timeout, fields, .. } = self.instrument;
        let (framer, usual_timeout) = match protocol {
            Protocol::Modbus { .. } => (Framer::Rtu(Vec::new()), 1),
            // A scan of twenty thermocouples takes seconds.
            Protocol::Scpi { .. } => (Framer::Lines(Splitter::default()), 5),
            _ => (Framer::Lines(Splitter::default()), 1),
        };
        let timeout = timeout.unwrap_or(Duration::from_secs(usual_timeout));
        let mut poller = Poller::new(port, self.reporter, framer, timeout, &mut self.debt);
        let (mut due, mut is_set_up) = (Instant::now() + SETTLE, false);
        loop {
            poller.idle_until(due).await?;
            let values = match protocol {
                Protocol::Scpi { setup, query } => {
                    let setup = if is_set_up { &[][..] } else { setup };
                    scan_scpi(&mut poller, setup, query, fields.len()).await?
                }
                Protocol::Modbus { registers } => {
                    scan_modbus(&mut poller, registers, self.instrument.baud).await?
                }
                Protocol::Dcon { addresses, checksum } => {
                    scan_dcon(&mut poller, addresses, *checksum, fields.len()).await?
                }
                Protocol::Lines { .. } => None,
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

type Scanned = io::Result<Option<Vec<FieldValue>>>;

async fn scan_scpi(
    poller: &mut Poller<'_>,
    setup: &[String],
    query: &str,
    count: usize,
) -> Scanned {
    for command in setup {
        if command.contains('?') {
            poller.ask(command.as_bytes(), |_| Ok(())).await?;
        } else {
            poller.send(command.as_bytes()).await?;
        }
    }
    poller.ask(query.as_bytes(), |reply| scpi_values(text_of(reply)?, count)).await
}

fn scpi_values(reply: &str, count: usize) -> Result<Vec<FieldValue>, Rejection> {
    // With `FORM:READ:UNIT ON`, each number is followed by its unit.
    let values: Vec<_> = reply
        .split([',', ';'])
        .map(|field| tokens::value(field.split_whitespace().next().unwrap_or("")))
        .collect();
    if values.iter().any(|value| matches!(value, FieldValue::Text(_))) {
        return Err(Rejection::Unreadable);
    }
    counted(values, count)
}

fn counted<T>(values: Vec<T>, expected: usize) -> Result<Vec<T>, Rejection> {
    match values.len() {
        found if found == expected => Ok(values),
        found => Err(Rejection::Count { found, expected }),
    }
}

/// A read that fails leaves its own values missing.
async fn scan_modbus(poller: &mut Poller<'_>, registers: &[Register], baud: u32) -> Scanned {
    // Frames are told apart by three and a half characters of silence.
    let pause = Duration::from_secs_f64((38.5 / f64::from(baud)).max(0.00175));
    let (mut numbers, mut answered) = (vec![f64::NAN; registers.len()], false);
    for read in modbus::plan(registers) {
        poller.idle_until(Instant::now() + pause).await?;
        let Some(data) =
            poller.ask(&read.request(), |frame| read.data(frame).map(<[u8]>::to_vec)).await?
        else {
            continue;
        };
        answered = true;
        for (number, register) in numbers.iter_mut().zip(registers) {
            if let Some(place) = read.place_of(register) {
                *number = modbus::decode(register, &data[place]);
            }
        }
    }
    Ok(answered.then(|| readings(numbers)))
}

/// The modules share the fields equally, in order. One that fails leaves its own missing.
async fn scan_dcon(
    poller: &mut Poller<'_>,
    addresses: &[u8],
    checksum: bool,
    count: usize,
) -> Scanned {
    let each = count / addresses.len();
    let (mut numbers, mut answered) = (Vec::new(), false);
    for &address in addresses {
        let parse = |reply: &[u8]| counted(dcon::values(text_of(reply)?, checksum)?, each);
        let inputs = poller.ask(dcon::request(address, checksum).as_bytes(), parse).await?;
        answered |= inputs.is_some();
        numbers.extend(inputs.unwrap_or_else(|| vec![f64::NAN; each]));
    }
    Ok(answered.then(|| readings(numbers)))
}

/// Numbers such as −9999 mean no reading, here as in a log.
fn readings(numbers: Vec<f64>) -> Vec<FieldValue> {
    numbers
        .into_iter()
        .map(|x| FieldValue::Number(LogCell::of(x).reading().unwrap_or(f64::NAN)))
        .collect()
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_scpi_overload_is_missing_and_an_error_message_is_no_reading() {
        let values = scpi_values("+3.65640000E+01 C,+9.90000000E+37,-9.90000000E+37", 3).unwrap();
        assert_eq!(format!("{values:?}"), "[Number(36.564), Number(NaN), Number(NaN)]");
        assert_eq!(scpi_values("-113,\"Undefined header\"", 2), Err(Rejection::Unreadable));
        assert_eq!(scpi_values("+1.0E+00", 2), Err(Rejection::Count { found: 1, expected: 2 }));
    }
}
