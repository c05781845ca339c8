//! The threads of a run, and when they end.

use std::sync::Arc;
use std::sync::mpsc::{self, Receiver, SyncSender};
use std::thread::{self, JoinHandle};
use std::time::{Duration, Instant};

use super::Feed;
use super::RunCommand;
use super::session::{RunState, Session};
use crate::base::error::{Error, Result};
use crate::instrument::live::{Controls, FeedEvent, Sink, Speed};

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

pub struct Recorder {
    messages: SyncSender<Message>,
    controls: Arc<Controls>,
    thread: JoinHandle<Result<String>>,
}

impl Recorder {
    pub fn start(session: Session, feed: Feed, controls: Arc<Controls>, ending: RunEnding) -> Self {
        let (messages, inbox) = mpsc::sync_channel(QUEUE);
        let (inputs, for_feed) = (messages.clone(), controls.clone());
        let sink: Sink = Arc::new(move |input| drop(inputs.send(Message::Input(input))));
        let run = RunLoop {
            session,
            controls: controls.clone(),
            ending,
            is_paced: feed.is_paced,
            started: Instant::now(),
            overtime: false,
            outcome: None,
        };
        thread::spawn(move || sink(FeedEvent::End((feed.play)(&for_feed, &sink))));
        Self { messages, controls, thread: thread::spawn(move || run.until_over(inbox)) }
    }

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

    pub fn controls(&self) -> &Controls {
        &self.controls
    }

    /// Waits for the run to be over and written, and gives its summary.
    pub fn finish(self) -> Result<String> {
        self.thread.join().unwrap_or_else(|_| {
            Err(Error::input("the recorder failed")
                .help("the run folder holds all that came before"))
        })
    }
}

struct RunLoop {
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
    fn until_over(mut self, inbox: Receiver<Message>) -> Result<String> {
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
            if ended && (stopped || self.ending.with_feed) || last_input.elapsed() > GRACE {
                drop(inbox);
                let summary = self.session.close();
                return self.outcome.unwrap_or(Ok(())).and(summary);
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
                if !self.overtime {
                    self.session.take(input);
                }
            }
        }
    }
}
