//! What is said on an open port.

use std::io;
use std::sync::Arc;
use std::time::Duration;

use tokio::time::{Instant, sleep};

use super::config::Instrument;
use super::layout::{FieldLayout, InstrumentRecord, Wanted};
use super::live::FeedEvent;
use super::output::{PortVerdict, Switchboard, Writer};
use super::protocol::fit::over_range_word;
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
    has_told_reopening: bool,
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
            has_told_reopening: false,
            writer: None,
            reads: true,
        }
    }

    /// Goes on until the connection fails, or a safe value needs a new one.
    pub async fn hold(&mut self, transport: &mut impl Transport) -> io::Result<()> {
        let Self { reporter, scanner, writer, reads, .. } = self;
        let mut poller =
            Poller::new(transport, reporter, &mut self.memory, scanner.framer(), self.pacing);
        let decoder = self.decoder.as_mut().filter(|_| *reads);
        poller.listener = decoder.map(|decoder| listener(decoder, reporter));
        let mut scans = Scans {
            interval: self.interval,
            due: poller.now() + SETTLE,
            layout: &self.layout,
            absent: &mut self.absent,
            has_told_reopening: &mut self.has_told_reopening,
        };
        let Some(writer) = writer else {
            loop {
                poller.idle_until(scans.due).await?;
                scans.prepare(&mut poller, scanner, None).await?;
                scans.take(&mut poller, scanner).await?;
            }
        };
        let board = writer.board.clone();
        poller.idle_until(scans.due).await?;
        let usual = async {
            while !board.is_latched() {
                scans.prepare(&mut poller, scanner, Some(writer)).await?;
                scans.take(&mut poller, scanner).await?;
                write_until(scans.due, writer, &mut poller, scanner).await?;
            }
            Ok(())
        };
        unless(|| board.is_latched(), &board, usual).await?;
        poller.heed_refusals();
        loop {
            if writer.serve_safe(&mut poller, scanner, *reads).await? == PortVerdict::Reopen {
                return Ok(());
            }
            // The readings go on while a pump runs on. Setting an instrument up could move its outputs.
            if *reads && board.run_on_left().is_some() && poller.now() >= scans.due {
                let take = scans.take(&mut poller, scanner);
                unless(|| board.run_on_left().is_none(), &board, take).await?;
            }
            let next_look = poller.now() + LAST_REPLY;
            idle_until(next_look, &mut poller, &board).await?;
        }
    }
}

/// The round of scans on one connection.
struct Scans<'a> {
    interval: Duration,
    due: Instant,
    layout: &'a Arc<FieldLayout>,
    absent: &'a mut Vec<u8>,
    has_told_reopening: &'a mut bool,
}

impl Scans<'_> {
    /// Gives the instrument whatever it may have forgotten.
    async fn prepare(
        &mut self,
        poller: &mut Poller<'_, impl Transport>,
        scanner: &mut Scanner,
        writer: Option<&Writer>,
    ) -> io::Result<()> {
        let has_reopened = poller.take_reopening();
        if poller.reporter.take_lapse() || has_reopened {
            writer.inspect(|writer| writer.refresh());
        }
        if has_reopened {
            scanner.forget_setup();
            if !std::mem::replace(self.has_told_reopening, true) {
                poller.reporter.tell(FeedEvent::Remark(
                    "an instrument disconnected, and is receiving again with no sample missed"
                        .into(),
                ));
            }
        }
        if scanner.prepare(poller).await? {
            poller.reporter.restarted();
        }
        Ok(())
    }

    async fn take(
        &mut self,
        poller: &mut Poller<'_, impl Transport>,
        scanner: &mut Scanner,
    ) -> io::Result<()> {
        let reply = scanner.scan(poller).await?;
        let is_failure = reply.is_none() && poller.listener.is_none();
        if let Some(reply) = reply {
            let values = reply.into_iter().map(|field| field.value).collect();
            poller.reporter.record(InstrumentRecord { layout: self.layout.clone(), values });
        }
        report_absent(self.absent, poller.memory.bus.absent(), poller.reporter);
        let least = if is_failure { AFTER_FAILURE } else { Duration::ZERO };
        self.due = (self.due + self.interval).max(poller.now() + least);
        Ok(())
    }
}

/// Does `work`, but cuts it short soon after the safe values become `urgent`.
///
/// A scan of a failing instrument can take many time-outs, which they cannot wait for.
async fn unless(
    urgent: impl Fn() -> bool,
    board: &Switchboard,
    work: impl Future<Output = io::Result<()>>,
) -> io::Result<()> {
    let overdue = async {
        while !urgent() {
            board.changed().await;
        }
        sleep(LAST_REPLY).await;
    };
    tokio::select! {
        biased;
        outcome = work => outcome,
        () = overdue => Ok(()),
    }
}

/// Listens until the `deadline`, or until the board may have something to write.
async fn idle_until(
    deadline: Instant,
    poller: &mut Poller<'_, impl Transport>,
    board: &Switchboard,
) -> io::Result<()> {
    tokio::select! {
        biased;
        outcome = poller.idle_until(deadline) => outcome,
        () = board.changed() => Ok(()),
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
        let has_written = writer.serve_set_point(poller, scanner).await?;
        let until = if has_written { poller.now() } else { due };
        idle_until(until, poller, &writer.board).await?;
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
                reporter.set_over_range(over_range_word(line));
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
