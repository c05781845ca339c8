//! The threads of a run, and when they end.

use std::panic::{AssertUnwindSafe, catch_unwind};
use std::sync::Arc;
use std::sync::mpsc::{self, Receiver, SyncSender};
use std::thread::{self, JoinHandle};
use std::time::{Duration, Instant};

use super::Feed;
use super::RunCommand;
use super::outputs::OutputFates;
use super::session::{RunState, RunSummary, Session};
use crate::base::error::{Error, ErrorKind, Result};
use crate::instrument::live::{Controls, FeedEvent, Sink, Speed};
use crate::instrument::output::Switchboard;

/// How many inputs may wait: some seconds of the fastest serial stream.
const QUEUE: usize = 8192;
/// How many are taken between two writes to the disk, if they come that quickly.
const BURST: usize = 256;
const TICK: Duration = Duration::from_millis(200);
/// How long a feed has to end once it is told to. One that waits on a pipe may never.
const GRACE: Duration = Duration::from_secs(2);

enum Message {
    Input(FeedEvent),
    Command(RunCommand),
    Look(SyncSender<RunState>),
}

/// When a run ends of itself.
#[derive(Clone, Copy, Debug)]
pub struct RunEnding {
    /// Seconds of a paced feed's own time, or else of the clock.
    pub after: Option<f64>,
    /// False to go on showing a feed that has ended.
    pub with_feed: bool,
}

/// What a screen has of a run.
#[derive(Clone)]
pub struct RunHandle {
    messages: SyncSender<Message>,
    pub controls: Arc<Controls>,
}

pub struct Recorder {
    pub handle: RunHandle,
    thread: JoinHandle<RunSummary>,
    board: Option<Arc<Switchboard>>,
}

impl Recorder {
    pub fn start(session: Session, feed: Feed, controls: Arc<Controls>, ending: RunEnding) -> Self {
        let (messages, inbox) = mpsc::sync_channel(QUEUE);
        let (inputs, for_feed) = (messages.clone(), controls.clone());
        let sink: Sink = Arc::new(move |input| drop(inputs.send(Message::Input(input))));
        let board = feed.steering.as_ref().map(|steering| steering.board.clone());
        let run = RunLoop {
            board: board.clone(),
            session,
            controls: controls.clone(),
            ending,
            is_paced: feed.is_paced,
            started: Instant::now(),
            overtime: false,
            outcome: None,
        };
        thread::spawn(move || {
            let outcome = catch_unwind(AssertUnwindSafe(|| (feed.play)(&for_feed, &sink)));
            sink(FeedEvent::End(outcome.unwrap_or_else(|_| Err(failed("source")))));
        });
        Self {
            handle: RunHandle { messages, controls },
            board,
            thread: thread::spawn(move || run.until_over(inbox)),
        }
    }

    /// Waits for the run to be over and written, and for the outputs to be safe.
    pub fn finish(self) -> RunSummary {
        let mut summary = self.thread.join().unwrap_or_else(|_| RunSummary {
            text: String::new(),
            outputs: Vec::new(),
            plan: None,
            outcome: Err(failed("recorder")),
        });
        // The links write the safe values even if the recorder has failed, so the process must outlast them.
        if let Some(board) = &self.board {
            let deadline = Instant::now() + longest_closing(board);
            while !board.is_closed() && Instant::now() < deadline {
                thread::sleep(Duration::from_millis(20));
            }
            summary.outcome = match OutputFates::of(board).outcome() {
                Err(error) if error.kind() == ErrorKind::NotSafe => Err(error),
                outputs => summary.outcome.and(outputs),
            };
        }
        summary
    }
}

impl RunHandle {
    /// None once the run is over.
    pub fn look(&self) -> Option<RunState> {
        let (reply, state) = mpsc::sync_channel(1);
        self.messages.send(Message::Look(reply)).ok()?;
        state.recv().ok()
    }

    pub fn obey(&self, command: RunCommand) {
        match command {
            RunCommand::Quit => self.controls.stop(),
            RunCommand::TogglePause => self.controls.toggle_pause(),
            RunCommand::Faster => self.controls.change_speed(Speed::faster),
            RunCommand::Slower => self.controls.change_speed(Speed::slower),
            _ => drop(self.messages.send(Message::Command(command))),
        }
    }
}

/// How long a feed may take that has outputs to make safe. They give up sooner than this.
fn longest_closing(board: &Switchboard) -> Duration {
    Duration::from_secs_f64(board.longest_shutdown()) + 2 * GRACE
}

fn failed(part: &str) -> Error {
    Error::input(format!("the {part} failed, by a fault in hxrig"))
        .help("the run folder holds all that came before")
}

struct RunLoop {
    board: Option<Arc<Switchboard>>,
    session: Session,
    controls: Arc<Controls>,
    ending: RunEnding,
    is_paced: bool,
    started: Instant,
    /// Whether a paced feed has gone past the end.
    overtime: bool,
    /// Of the feed, once it has ended.
    outcome: Option<Result<()>>,
}

impl RunLoop {
    fn until_over(mut self, inbox: Receiver<Message>) -> RunSummary {
        let mut last_input = Instant::now();
        loop {
            let first = inbox.recv_timeout(TICK).ok();
            for message in first.into_iter().chain(inbox.try_iter().take(BURST)) {
                if matches!(message, Message::Input(_)) {
                    last_input = Instant::now();
                }
                self.handle(message);
            }
            self.session.save();
            if !self.is_paced && self.is_past_end(self.started.elapsed().as_secs_f64()) {
                self.controls.stop();
            }
            let (stopped, ended) = (self.controls.is_stopped(), self.outcome.is_some());
            if !stopped {
                last_input = Instant::now();
            }
            let open = self.board.as_deref().filter(|board| !board.is_closed());
            let grace = open.map_or(GRACE, longest_closing);
            if ended && (stopped || self.ending.with_feed) || last_input.elapsed() > grace {
                drop(inbox);
                let summary = self.session.close();
                return RunSummary {
                    outcome: self.outcome.unwrap_or(Ok(())).and(summary.outcome),
                    ..summary
                };
            }
        }
    }

    fn is_past_end(&self, time: f64) -> bool {
        self.ending.after.is_some_and(|end| time >= end)
    }

    fn handle(&mut self, message: Message) {
        match message {
            Message::Look(reply) => drop(reply.send(self.session.state())),
            Message::Command(request) => self.session.obey(request),
            Message::Input(FeedEvent::End(outcome)) => {
                self.session.end(outcome.as_ref().err());
                self.outcome = Some(outcome);
            }
            Message::Input(input) => {
                if self.is_paced && input.time().is_some_and(|time| self.is_past_end(time)) {
                    self.overtime = true;
                    self.controls.stop();
                }
                if !self.overtime || matches!(input, FeedEvent::Write(_)) {
                    self.session.take(input);
                }
            }
        }
    }
}

#[cfg(test)]
mod tests {
    use std::io::{BufRead, BufReader, Write};
    use std::net::TcpListener;
    use std::sync::Mutex;
    use std::sync::atomic::{AtomicBool, Ordering};

    use super::*;
    use crate::reduce::Reducer;
    use crate::rig::Rig;
    use crate::run::FeedPurpose;
    use crate::run::campaign::EarlierRuns;
    use crate::run::session::Outlets;

    const RIG: &str = "
        channels.t = { unit = 'degC' }
        hot = { fluid = 'water', t_in = 't', t_out = '20 degC', flow = '1 kg/s' }
        serial = { poll = 'READ', interval = '20 ms', fields = ['t'] }
        outputs.heater = { write = 'HEAT {}', decimals = 0, reply = 'OK', range = [0, 9], safe = 0 }
        plan.steps = [{ heater = 7 }]";

    /// What a heater is told, when a thread panics at what `sabotage` makes of the first answer to a write.
    fn writes_after(sabotage: fn() -> FeedEvent) -> Vec<String> {
        let (server, writes) =
            (TcpListener::bind("127.0.0.1:0").unwrap(), Arc::new(Mutex::new(Vec::new())));
        let (port, heard) = (format!("tcp://{}", server.local_addr().unwrap()), writes.clone());
        thread::spawn(move || {
            for stream in server.incoming().flatten() {
                for line in BufReader::new(&stream).lines().map_while(std::io::Result::ok) {
                    let answer = if line == "READ" { "50\n" } else { "OK\n" };
                    heard.lock().unwrap().extend(line.starts_with("HEAT").then_some(line));
                    (&stream).write_all(answer.as_bytes()).ok();
                }
            }
        });
        let rig = Rig::parse(&[RIG]).unwrap();
        let mut feed = Feed::serial(&rig, &[port], FeedPurpose::Plan).unwrap();
        let play = feed.play;
        feed.play = Box::new(move |controls, sink| {
            let (sink, is_done) = (sink.clone(), AtomicBool::new(false));
            let sabotaged: Sink = Arc::new(move |event| {
                let is_answer = matches!(&event, FeedEvent::Write(text) if text.ends_with("OK"));
                sink(if is_answer && !is_done.swap(true, Ordering::SeqCst) {
                    sabotage()
                } else {
                    event
                });
            });
            play(controls, &sabotaged)
        });
        let session = Session::new(
            Arc::new(Reducer::new(&rig).unwrap()),
            &feed,
            &EarlierRuns::default(),
            Outlets::default(),
        );
        let ending = RunEnding { after: None, with_feed: true };
        let summary =
            Recorder::start(session, feed, Arc::new(Controls::new(Speed::REAL)), ending).finish();
        assert!(summary.outcome.unwrap_err().to_string().contains("a fault in hxrig"));
        writes.lock().unwrap().clone()
    }

    #[test]
    fn a_panic_in_a_link_or_in_the_recorder_still_writes_the_safe_values() {
        assert_eq!(writes_after(|| panic!("in the link")), ["HEAT 7", "HEAT 0"]);
        assert_eq!(
            writes_after(|| FeedEvent::Advice(99, "for no such link".into())),
            ["HEAT 7", "HEAT 0"]
        );
    }
}
