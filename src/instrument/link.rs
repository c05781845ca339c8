//! Keeping a port open and listened to, for as long as the monitor runs.

use std::fs;
use std::io::{self, ErrorKind};
use std::time::Duration;

use tokio::time::sleep;

use super::config::Instrument;
use super::conversation::Conversation;
use super::layout::Wanted;
use super::live::LinkState;
use super::output::{Switchboard, Writer};
use super::protocol::Protocol;
use super::report::Reporter;
use super::transport::{Computer, Redial, Transport, explain_loss, tcp};

/// Between tries at a port that will not open.
const RETRY: Duration = Duration::from_millis(500);
/// Between looks at the clock.
pub(super) const TICK: Duration = Duration::from_millis(100);
/// No shorter silence is remarked on. An Arduino takes up to 3 s to start.
const SHORTEST_SILENCE: Duration = Duration::from_secs(5);
/// The silence allowed to an instrument whose pace is not yet known.
const FIRST_SILENCE: Duration = Duration::from_secs(30);
/// A port is reopened after this many times the silence allowed, and twice as many if it stays silent.
const SILENCES_TO_REOPEN: u32 = 3;

/// An instrument, and the port that it is on.
#[derive(Clone, Debug)]
pub struct Link {
    pub port: String,
    pub instrument: Instrument,
}

impl Link {
    /// What messages call it.
    pub fn name(&self) -> String {
        self.instrument
            .name
            .as_ref()
            .map_or(self.port.clone(), |name| format!("{name} ({})", self.port))
    }

    pub fn is_network(&self) -> bool {
        tcp::address(&self.port).is_some()
    }

    /// The longest that an instrument which is polled should take over its first two readings.
    pub fn time_to_start(&self) -> Duration {
        2 * SHORTEST_SILENCE + 3 * self.instrument.interval
    }

    pub(super) async fn maintain(
        self,
        computer: impl Computer,
        wanted: Wanted,
        reporter: Reporter,
        writer: Option<Writer>,
        reads: bool,
    ) {
        let Instrument { line, interval, may_only_listen, .. } = &self.instrument;
        let mut conversation =
            Conversation::new(&self.instrument, self.is_network(), wanted, &reporter);
        let board = writer.as_ref().map(|writer| writer.board.clone());
        (conversation.writer, conversation.reads) = (writer, reads);
        let go_down = |conversation: &Conversation, why: String| {
            conversation.writer.iter().for_each(|writer| writer.lose_port(why.clone()));
            reporter.set_state(LinkState::Down(why));
        };
        let is_harmless = |fault: &io::Error, last| self.is_harmless(fault, last, &reporter);
        let mut patience = SILENCES_TO_REOPEN;
        loop {
            let habit = 3 * Duration::from_secs(1).max(*interval);
            let mut port =
                match Redial::open(&computer, &self.port, line, &is_harmless, habit).await {
                    Ok(port) => port,
                    Err(why) => {
                        go_down(&conversation, why);
                        sleep(RETRY).await;
                        continue;
                    }
                };
            reporter.open(*may_only_listen);
            conversation.writer.iter_mut().for_each(Writer::open_port);
            tokio::select! {
                biased;
                outcome = conversation.hold(&mut port) => if let Err(cause) = outcome {
                    go_down(&conversation, explain_loss(&self.port, &cause));
                    conversation.scanner.forget_setup();
                },
                () = self.watch(&reporter, &mut patience, board.as_deref()) => reporter.set_state(LinkState::Silent),
            }
            port.abandon();
            sleep(RETRY).await;
        }
    }

    /// Whether a peer that closed its connection after sending the `last` byte has cost no sample.
    fn is_harmless(&self, fault: &io::Error, last: Option<u8>, reporter: &Reporter) -> bool {
        let Instrument { protocol, interval, .. } = &self.instrument;
        let (silence, pace) = reporter.silence();
        let is_asked = !protocol.is_unprompted();
        let is_between_replies = matches!(protocol, Protocol::Modbus(_))
            || last.is_none_or(|byte| b"\r\n".contains(&byte));
        let is_in_time =
            silence <= pace.unwrap_or(*interval).max(*interval) + self.instrument.reply_timeout();
        self.is_network()
            && match fault.kind() {
                // A reset, unlike a closing, is how an instrument answers once it has restarted.
                kind if reporter.is_mute() => kind == ErrorKind::UnexpectedEof,
                kind => kind != ErrorKind::TimedOut && is_asked && is_between_replies && is_in_time,
            }
    }

    /// Says when the instrument falls silent, and returns when its port is worth reopening.
    async fn watch(&self, reporter: &Reporter, patience: &mut u32, board: Option<&Switchboard>) {
        // On Windows, looking a port up would open it.
        let device =
            || (cfg!(unix) && !self.is_network()).then(|| fs::canonicalize(&self.port).ok());
        let opened = device();
        loop {
            sleep(TICK).await;
            let (silence, pace) = reporter.silence();
            let allowed = self.silence_allowed(pace);
            if reporter.is_receiving() {
                *patience = SILENCES_TO_REOPEN;
            }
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
