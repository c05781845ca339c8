//! Keeping each port open and listened to, for as long as the monitor runs.

use std::cell::RefCell;
use std::fs;
use std::rc::Rc;
use std::time::Duration;

use tokio::time::sleep;

use super::config::Instrument;
use super::conversation::Conversation;
use super::layout::Wanted;
use super::live::{Controls, LinkState, Sink};
use super::merge::Merger;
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
}

impl Acquisition {
    /// Gives `sink` what the instruments send, until `controls` say stop.
    pub fn run(&self, controls: &Controls, sink: &Sink) -> Result<()> {
        let runtime = runtime()?;
        let vettings = Vetting::all(&self.channels, &self.calibration, &self.header_units);
        let merger = Merger::new(self.links.len(), vettings, self.log.time_unit, sink.clone());
        let merger = Rc::new(RefCell::new(merger));
        let tasks = tokio::task::LocalSet::new();
        for (index, link) in self.links.iter().enumerate() {
            let baud = (!link.is_network()).then_some(link.instrument.line.baud);
            let reporter = Reporter::new(index, baud, sink.clone(), merger.clone());
            tasks.spawn_local(
                link.clone().maintain(Wanted::new(&self.channels, &self.log), reporter),
            );
        }
        tasks.block_on(&runtime, async {
            while !controls.is_stopped() {
                sleep(TICK).await;
                merger.borrow_mut().flush_if_overdue(std::time::Instant::now());
            }
            // What has already reached a port is still taken.
            sleep(TICK).await;
        });
        merger.borrow_mut().flush();
        drop(tasks);
        // A look-up of a host's name may still be waiting.
        runtime.shutdown_background();
        Ok(())
    }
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

    async fn maintain(self, wanted: Wanted, reporter: Reporter) {
        let mut conversation =
            Conversation::new(&self.instrument, self.is_network(), wanted, &reporter);
        let mut patience = SILENCES_TO_REOPEN;
        loop {
            let mut port = match Connection::open(&self.port, &self.instrument.line).await {
                Ok(port) => port,
                Err(why) => {
                    reporter.set_state(LinkState::Down(why));
                    sleep(RETRY).await;
                    continue;
                }
            };
            reporter.set_state(LinkState::Listening);
            tokio::select! {
                Err(cause) = conversation.hold(&mut port) => {
                    reporter.set_state(LinkState::Down(explain_loss(&self.port, &cause)));
                    conversation.scanner.forget_setup();
                }
                () = self.watch(&reporter, &mut patience) => reporter.set_state(LinkState::Silent),
            }
            drop(port);
            sleep(RETRY).await;
        }
    }

    /// Says when the instrument falls silent, and returns when its port is worth reopening.
    async fn watch(&self, reporter: &Reporter, patience: &mut u32) {
        let device = fs::canonicalize(&self.port).ok();
        loop {
            sleep(TICK).await;
            let (silence, pace) = reporter.silence();
            let allowed = self.silence_allowed(pace);
            if silence > allowed {
                reporter.set_state(LinkState::Silent);
            }
            // Reopening resets some instruments, so a slow one must be given ever longer to speak.
            if silence > *patience * allowed {
                *patience = (2 * *patience).min(8 * SILENCES_TO_REOPEN);
                return;
            }
            if silence > 4 * TICK && fs::canonicalize(&self.port).ok() != device {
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
