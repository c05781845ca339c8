//! What is said on an open port.

use std::convert::Infallible;
use std::io;
use std::sync::Arc;
use std::time::Duration;

use tokio::time::{Instant, sleep};

use super::config::Instrument;
use super::layout::{FieldLayout, InstrumentRecord, Wanted};
use super::live::FeedEvent;
use super::output::Writer;
use super::protocol::lines::Decoder;
use super::protocol::poll::{Listener, Pacing, PollMemory, Poller};
use super::protocol::split::{shown, text_of};
use super::protocol::{Protocol, Scanner};
use super::report::Reporter;
use super::transport::Transport;

/// How long to listen to a port that has just opened, for the end of something said before.
const SETTLE: Duration = Duration::from_millis(100);
/// The least wait after a scan that gave nothing.
const AFTER_FAILURE: Duration = Duration::from_millis(20);

/// Between looks for a set-point to write.
const BETWEEN_LOOKS: Duration = Duration::from_millis(20);
/// How long a request may still wait for its reply, once the outputs are to be made safe.
const LAST_REPLY: Duration = Duration::from_millis(300);

/// One instrument's side of things, kept from one connection to the next.
pub struct Conversation<'a> {
    reporter: &'a Reporter,
    interval: Duration,
    pacing: Pacing,
    /// For an instrument whose every line is read.
    decoder: Option<Decoder>,
    /// Of any other's values.
    layout: Arc<FieldLayout>,
    pub scanner: Scanner,
    memory: PollMemory,
    /// The devices of the bus that were last said to be off.
    absent: Vec<u8>,
    /// Only while a plan runs, and for an instrument that has outputs.
    pub writer: Option<Writer>,
    /// False to do nothing but write the safe values.
    pub reads: bool,
}

impl<'a> Conversation<'a> {
    pub fn new(
        instrument: &Instrument,
        is_network: bool,
        wanted: Wanted,
        reporter: &'a Reporter,
    ) -> Self {
        let Instrument { protocol, fields, .. } = instrument;
        let layout = wanted.layout(fields);
        Self {
            reporter,
            interval: instrument.interval,
            pacing: pacing(instrument, is_network),
            decoder: protocol
                .stream()
                .map(|lines| Decoder::new(wanted, fields, lines.pattern.clone())),
            scanner: protocol.scanner(&layout, is_network),
            layout,
            memory: PollMemory::default(),
            absent: Vec::new(),
            writer: None,
            reads: true,
        }
    }

    /// Goes on until the connection fails.
    pub async fn hold(&mut self, transport: &mut impl Transport) -> io::Result<Infallible> {
        let reporter = self.reporter;
        let mut poller =
            Poller::new(transport, reporter, &mut self.memory, self.scanner.framer(), self.pacing);
        let decoder = self.decoder.as_mut().filter(|_| self.reads);
        poller.listener = decoder.map(|decoder| listener(decoder, reporter));
        let board = self.writer.as_ref().map(|writer| writer.board.clone());
        let is_latched = || board.as_ref().is_some_and(|board| board.is_latched());
        let (scanner, writer) = (&mut self.scanner, &mut self.writer);
        let settled = poller.now() + SETTLE;
        let usual = async {
            let mut due = settled;
            poller.idle_until(due).await?;
            while !is_latched() {
                if scanner.prepare(&mut poller).await? {
                    reporter.restarted();
                }
                let reply = scanner.scan(&mut poller).await?;
                let is_failure = reply.is_none() && poller.listener.is_none();
                if let Some(reply) = reply {
                    let values = reply.into_iter().map(|field| field.value).collect();
                    reporter.record(InstrumentRecord { layout: self.layout.clone(), values });
                }
                report_absent(&mut self.absent, poller.memory.bus.absent(), reporter);
                let least = if is_failure { AFTER_FAILURE } else { Duration::ZERO };
                due = (due + self.interval).max(poller.now() + least);
                match writer {
                    Some(writer) => write_until(due, writer, &mut poller, scanner).await?,
                    None => poller.idle_until(due).await?,
                }
            }
            io::Result::Ok(())
        };
        // A scan of a failing instrument can take many time-outs, which the safe values cannot wait for.
        let overdue = async {
            while !is_latched() {
                sleep(BETWEEN_LOOKS).await;
            }
            sleep(LAST_REPLY).await;
        };
        tokio::select! {
            outcome = usual => outcome?,
            () = overdue, if board.is_some() => {}
        }
        loop {
            if let Some(writer) = writer {
                writer.serve_safe(&mut poller, scanner, self.reads).await?;
            }
            poller.idle_until(poller.now() + BETWEEN_LOOKS).await?;
        }
    }
}

/// Writes each set-point as it is asked for, until a scan is `due` or the outputs are to be made safe.
async fn write_until(
    due: Instant,
    writer: &mut Writer,
    poller: &mut Poller<'_, impl Transport>,
    scanner: &mut Scanner,
) -> io::Result<()> {
    loop {
        writer.serve_set_point(poller, scanner).await?;
        poller.idle_until(due.min(poller.now() + BETWEEN_LOOKS)).await?;
        if poller.now() >= due || writer.board.is_latched() {
            return Ok(());
        }
    }
}

fn pacing(instrument: &Instrument, is_network: bool) -> Pacing {
    let byte_time = Duration::from_secs_f64(if is_network {
        0.0
    } else {
        11.0 / f64::from(instrument.line.baud)
    });
    // Modbus frames are told apart by three and a half characters of silence.
    let silence = match instrument.protocol {
        Protocol::Modbus(_) => byte_time.mul_f64(3.5).max(Duration::from_micros(1750)),
        _ => Duration::ZERO,
    };
    Pacing { timeout: instrument.reply_timeout(), pause: instrument.pause, silence, byte_time }
}

fn listener<'a>(decoder: &'a mut Decoder, reporter: &'a Reporter) -> Listener<'a> {
    // The port may have opened in the middle of a line, so that 23.5 would be read as 3.5.
    let mut is_first = true;
    Box::new(move |line| match (std::mem::take(&mut is_first), text_of(line)) {
        (_, Ok(text)) if text.trim().is_empty() => {}
        (true, text) => {
            reporter.received(format!("{} (the first line is never used)", shown(line)));
            text.iter().for_each(|text| decoder.overhear(text));
        }
        (false, text) => match text.and_then(|text| decoder.decode(&text)) {
            Ok(record) => {
                reporter.received(shown(line));
                record.into_iter().for_each(|record| reporter.record(record));
            }
            Err(why) => reporter.rejected(shown(line), why),
        },
    })
}

fn report_absent(known: &mut Vec<u8>, absent: Vec<u8>, reporter: &Reporter) {
    let alarm = |device: &u8| {
        format!(
            "the device at address {device} does not answer, so its channels are missing: check its power, wiring and `address`"
        )
    };
    let back =
        known.iter().filter(|device| !absent.contains(device)).map(alarm).map(FeedEvent::AlarmOver);
    let gone =
        absent.iter().filter(|device| !known.contains(device)).map(alarm).map(FeedEvent::Alarm);
    back.chain(gone).for_each(|event| reporter.tell(event));
    if known.iter().any(|device| !absent.contains(device)) {
        reporter.restarted();
    }
    *known = absent;
}
