//! Keeping each port open and listened to, for as long as the monitor runs.

use std::cell::RefCell;
use std::fs;
use std::panic::{AssertUnwindSafe, catch_unwind};
use std::rc::Rc;
use std::sync::Arc;
use std::time::{Duration, Instant};

use tokio::time::sleep;

use super::config::Instrument;
use super::conversation::Conversation;
use super::layout::Wanted;
use super::live::{Controls, LinkState, Sink};
use super::merge::Merger;
use super::output::{Switchboard, Writer};
use super::report::Reporter;
use super::transport::{Connection, explain_loss, tcp};
use super::vetting::Vetting;
use crate::base::error::{Error, Result};
use crate::channel::{Calibration, Channel};
use crate::log::LogOptions;

/// Between tries at a port that will not open.
const RETRY: Duration = Duration::from_millis(500);
/// Between looks at the clock.
const TICK: Duration = Duration::from_millis(100);
/// No shorter silence is remarked on. An Arduino takes up to 3 s to start.
const SHORTEST_SILENCE: Duration = Duration::from_secs(5);
/// The silence allowed to an instrument whose pace is not yet known.
const FIRST_SILENCE: Duration = Duration::from_secs(30);
/// A port is reopened after this many times the silence allowed, and twice as many the next time.
const SILENCES_TO_REOPEN: u32 = 3;

/// An instrument, and the port that it is on.
#[derive(Clone, Debug)]
pub struct Link {
    pub port: String,
    pub instrument: Instrument,
}

/// The instruments of a run, and the channels that they feed.
#[derive(Clone, Debug)]
pub struct Acquisition {
    pub links: Vec<Link>,
    pub channels: Vec<Channel>,
    pub calibration: Calibration,
    /// By channel, the unit that its name in `fields` gives.
    pub header_units: Vec<Option<String>>,
    pub log: LogOptions,
    /// Only while a plan runs. Without it, no link has any way to write.
    pub board: Option<Arc<Switchboard>>,
}

impl Acquisition {
    /// Gives `sink` what the instruments send, until `controls` say stop or a plan has ended.
    ///
    /// However it ends, the outputs are first made safe: after a panic, over new connections.
    pub fn run(&self, controls: &Controls, sink: &Sink) -> Result<()> {
        let started = Instant::now();
        let attempt = |reads| {
            let acquire = AssertUnwindSafe(|| self.acquire(controls, sink, started, reads));
            catch_unwind(acquire).unwrap_or_else(|_| Err(broken()))
        };
        let outcome = attempt(true);
        if let Some(board) = self.board.as_ref().filter(|board| !board.is_closed()) {
            board.make_safe();
            attempt(false)?;
        }
        outcome
    }

    fn acquire(
        &self,
        controls: &Controls,
        sink: &Sink,
        started: Instant,
        reads: bool,
    ) -> Result<()> {
        let runtime = runtime()?;
        let vettings = Vetting::all(&self.channels, &self.calibration, &self.header_units);
        let merger = Merger::new(self.links.len(), vettings, self.log.time_unit, sink.clone());
        let merger = Rc::new(RefCell::new(merger));
        let (tasks, mut links) = (tokio::task::LocalSet::new(), Vec::new());
        for (index, link) in self.links.iter().enumerate() {
            let baud = (!link.is_network()).then_some(link.instrument.line.baud);
            let reporter = Reporter::new(index, baud, sink.clone(), merger.clone());
            let board = self.board.clone().filter(|board| board.has_link(index));
            let writer =
                board.map(|board| Writer::new(board, index, &link.instrument, link.is_network()));
            if reads || writer.is_some() {
                let wanted = Wanted::new(&self.channels, &self.log);
                links.push(
                    tasks.spawn_local(link.clone().maintain(wanted, reporter, writer, reads)),
                );
            }
        }
        let outcome = tasks.block_on(&runtime, async {
            while !self.is_over(controls, started) {
                sleep(TICK).await;
                merger.borrow_mut().flush_if_overdue(Instant::now());
                // A link's task ends only by a panic.
                if self.board.is_some() && reads && links.iter().any(|link| link.is_finished()) {
                    return Err(broken());
                }
            }
            // What has already reached a port is still taken.
            sleep(TICK).await;
            Ok(())
        });
        merger.borrow_mut().flush();
        drop(tasks);
        // A look-up of a host's name may still be waiting.
        runtime.shutdown_background();
        outcome
    }

    fn is_over(&self, controls: &Controls, started: Instant) -> bool {
        let Some(board) = &self.board else { return controls.is_stopped() };
        board.tick(started.elapsed().as_secs_f64());
        if controls.is_stopped() {
            board.make_safe();
        }
        board.is_closed()
    }
}

fn broken() -> Error {
    Error::input("reading the instruments failed, by a fault in hxrig")
        .help("the run folder holds all that came before")
}

/// A runtime on the calling thread.
pub fn runtime() -> Result<tokio::runtime::Runtime> {
    let built = tokio::runtime::Builder::new_current_thread().enable_all().build();
    built.map_err(|cause| Error::input(format!("cannot wait on ports or signals: {cause}")))
}

impl Link {
    /// What messages call it.
    pub fn name(&self) -> String {
        self.instrument
            .name
            .as_ref()
            .map_or(self.port.clone(), |name| format!("{name} ({})", self.port))
    }

    fn is_network(&self) -> bool {
        tcp::address(&self.port).is_some()
    }

    async fn maintain(
        self,
        wanted: Wanted,
        reporter: Reporter,
        writer: Option<Writer>,
        reads: bool,
    ) {
        let mut conversation =
            Conversation::new(&self.instrument, self.is_network(), wanted, &reporter);
        let board = writer.as_ref().map(|writer| writer.board.clone());
        (conversation.writer, conversation.reads) = (writer, reads);
        let go_down = |conversation: &mut Conversation, why: String| {
            conversation.writer.iter_mut().for_each(|own| own.set_trouble(Some(why.clone())));
            reporter.set_state(LinkState::Down(why));
        };
        let mut patience = SILENCES_TO_REOPEN;
        loop {
            let mut port = match Connection::open(&self.port, &self.instrument.line).await {
                Ok(port) => port,
                Err(why) => {
                    go_down(&mut conversation, why);
                    sleep(RETRY).await;
                    continue;
                }
            };
            reporter.open(self.instrument.may_only_listen);
            conversation.writer.iter_mut().for_each(|writer| writer.set_trouble(None));
            tokio::select! {
                Err(cause) = conversation.hold(&mut port) => {
                    go_down(&mut conversation, explain_loss(&self.port, &cause));
                    conversation.scanner.forget_setup();
                }
                () = self.watch(&reporter, &mut patience, board.as_deref()) => reporter.set_state(LinkState::Silent),
            }
            drop(port);
            sleep(RETRY).await;
        }
    }

    /// Says when the instrument falls silent, and returns when its port is worth reopening.
    async fn watch(&self, reporter: &Reporter, patience: &mut u32, board: Option<&Switchboard>) {
        // On Windows, looking a port up would open it.
        let device = || cfg!(unix).then(|| fs::canonicalize(&self.port).ok());
        let opened = device();
        loop {
            sleep(TICK).await;
            let (silence, pace) = reporter.silence();
            let allowed = self.silence_allowed(pace);
            // An instrument is not asked for readings while its outputs are made safe.
            let owes_readings = !reporter.is_mute() && !board.is_some_and(Switchboard::is_latched);
            if owes_readings && silence > allowed {
                reporter.set_state(LinkState::Silent);
            }
            // Reopening resets some instruments, so a slow one must be given ever longer to speak.
            if owes_readings && silence > *patience * allowed {
                *patience = (2 * *patience).min(8 * SILENCES_TO_REOPEN);
                return;
            }
            if silence > 4 * TICK && device() != opened {
                return;
            }
        }
    }

    fn silence_allowed(&self, pace: Option<Duration>) -> Duration {
        let Instrument { protocol, interval, timeout, .. } = &self.instrument;
        let usual = match (protocol.stream(), timeout) {
            (Some(_), Some(timeout)) => return *timeout,
            (Some(lines), None) if lines.polls.is_empty() => {
                pace.map_or(FIRST_SILENCE, |pace| 5 * pace)
            }
            _ => (3 * pace.unwrap_or(*interval).max(*interval))
                .max(*interval + 2 * self.instrument.reply_timeout()),
        };
        usual.max(SHORTEST_SILENCE)
    }
}
