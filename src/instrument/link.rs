//! Keeping each port open and listened to, for as long as the monitor runs.

use std::cell::RefCell;
use std::fs;
use std::rc::Rc;
use std::time::Duration;

use tokio::time::sleep;

use super::Wanted;
use super::config::Instrument;
use super::conversation::Conversation;
use super::live::{Controls, LinkState, Sink};
use super::merge::Merger;
use super::protocol::{Lines, Protocol};
use super::report::Reporter;
use super::transport::Transport;
use crate::base::error::{Error, Result};
use crate::channel::Channel;
use crate::log::LogOptions;

/// Between tries at a port that will not open.
const RETRY: Duration = Duration::from_millis(500);
/// Between looks at the clock.
const TICK: Duration = Duration::from_millis(200);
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

/// Gives `sink` what the instruments send, until `controls` say stop.
pub fn acquire(
    links: &[Link],
    channels: &[Channel],
    log: &LogOptions,
    controls: &Controls,
    sink: &Sink,
) -> Result<()> {
    let runtime = runtime()?;
    let merger =
        Rc::new(RefCell::new(Merger::new(links.len(), channels, log.time_unit, sink.clone())));
    let tasks = tokio::task::LocalSet::new();
    for (index, link) in links.iter().enumerate() {
        let reporter =
            Reporter::new(index, link.instrument.line.baud, sink.clone(), merger.clone());
        tasks.spawn_local(link.clone().maintain(Wanted::new(channels, log), reporter));
    }
    tasks.block_on(&runtime, async {
        while !controls.is_stopped() {
            sleep(TICK).await;
            merger.borrow_mut().flush_if_overdue();
        }
        // What has already reached a port is still taken.
        sleep(TICK / 2).await;
    });
    merger.borrow_mut().flush();
    Ok(())
}

/// A runtime on the calling thread.
pub fn runtime() -> Result<tokio::runtime::Runtime> {
    let built = tokio::runtime::Builder::new_current_thread().enable_all().build();
    built.map_err(|cause| Error::input(format!("cannot wait on ports or signals: {cause}")))
}

impl Link {
    async fn maintain(self, wanted: Wanted, reporter: Reporter) {
        let mut conversation = Conversation::new(&self.instrument, wanted, &reporter);
        let mut patience = SILENCES_TO_REOPEN;
        loop {
            let mut port = match Transport::open(&self.port, &self.instrument.line) {
                Ok(port) => port,
                Err(why) => {
                    reporter.set_state(LinkState::Down(why));
                    sleep(RETRY).await;
                    continue;
                }
            };
            reporter.set_state(LinkState::Listening);
            tokio::select! {
                Err(_) = conversation.hold(&mut port) => {
                    reporter.set_state(LinkState::Down("the port has gone: is the cable in?".into()));
                    conversation.forget_requests();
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
            if silence > 2 * TICK && fs::canonicalize(&self.port).ok() != device {
                return;
            }
        }
    }

    fn silence_allowed(&self, pace: Option<Duration>) -> Duration {
        let Instrument { protocol, interval, timeout, .. } = &self.instrument;
        let usual = match (protocol, timeout) {
            (Protocol::Lines(_), Some(timeout)) => return *timeout,
            (Protocol::Lines(Lines { poll: None }), None) => {
                pace.map_or(FIRST_SILENCE, |pace| 5 * pace)
            }
            _ => (3 * pace.unwrap_or(*interval).max(*interval))
                .max(*interval + timeout.unwrap_or_default()),
        };
        usual.max(SHORTEST_SILENCE)
    }
}
