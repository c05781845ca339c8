//! The user's own command, which passes a run's news on. It runs apart, and so holds nothing up.

use std::fs::File;
use std::io::{self, Read, Seek};
use std::path::{Path, PathBuf};
use std::process::{Child, Command, Stdio};
use std::sync::mpsc::{self, Receiver, Sender};
use std::sync::{Arc, Mutex, PoisonError};
use std::thread::{self, JoinHandle};
use std::time::{Duration, Instant};

use crate::base::text::{clipped, printable};

/// A command that takes longer is left running, and is not waited for…
const LONGEST_COMMAND: Duration = Duration::from_secs(10);
/// …or that takes longer than this, if there is later news.
const LONGEST_TURN: Duration = Duration::from_secs(1);
const BETWEEN_LOOKS: Duration = Duration::from_millis(20);

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum NoticeKind {
    Ended,
    Tripped,
    Unsafe,
    Alarm,
    Operator,
}

impl NoticeKind {
    fn word(self) -> &'static str {
        match self {
            Self::Ended => "ended",
            Self::Tripped => "tripped",
            Self::Unsafe => "unsafe",
            Self::Alarm => "alarm",
            Self::Operator => "operator",
        }
    }
}

#[derive(Clone, Debug)]
pub struct Notice {
    pub kind: NoticeKind,
    pub message: String,
}

#[derive(Debug)]
pub struct Notifier {
    notices: Sender<Notice>,
    failures: Arc<Mutex<Vec<String>>>,
    thread: JoinHandle<()>,
}

impl Notifier {
    /// `folder` is the run's.
    pub fn start(command: String, folder: &Path) -> Self {
        let ((notices, inbox), failures) = (mpsc::channel(), Arc::default());
        let folder = std::path::absolute(folder).unwrap_or_else(|_| folder.into());
        let courier = Courier { command, folder, inbox, failures: Arc::clone(&failures) };
        Self { notices, failures, thread: thread::spawn(|| courier.run()) }
    }

    pub fn send(&self, notice: Notice) {
        // The thread outlives its sender.
        self.notices.send(notice).ok();
    }

    /// A sentence for each command that has failed since this was last asked.
    pub fn failures(&self) -> Vec<String> {
        take(&self.failures)
    }

    /// Waits a while for the commands, and gives their failures.
    pub fn finish(self) -> Vec<String> {
        drop(self.notices);
        self.thread.join().ok();
        take(&self.failures)
    }
}

fn take(failures: &Mutex<Vec<String>>) -> Vec<String> {
    std::mem::take(&mut failures.lock().unwrap_or_else(PoisonError::into_inner))
}

struct Courier {
    command: String,
    folder: PathBuf,
    inbox: Receiver<Notice>,
    failures: Arc<Mutex<Vec<String>>>,
}

/// A command, and the file that takes what it says on standard error.
struct Errand {
    child: Child,
    said: Option<File>,
}

impl Courier {
    fn run(self) {
        let (mut errands, mut next) = (Vec::new(), self.inbox.recv().ok());
        while let Some(notice) = next.take() {
            match self.start(&notice) {
                Ok(errand) => errands.push(errand),
                Err(cause) => self.complain(format!("could not be started: {cause}")),
            }
            let started = Instant::now();
            while !errands.is_empty()
                && started.elapsed() < next.as_ref().map_or(LONGEST_COMMAND, |_| LONGEST_TURN)
            {
                thread::sleep(BETWEEN_LOOKS);
                errands.retain_mut(|errand| self.is_running(errand));
                next = next.or_else(|| self.inbox.try_recv().ok());
            }
            next = next.or_else(|| self.inbox.recv().ok());
        }
    }

    fn start(&self, notice: &Notice) -> io::Result<Errand> {
        let said = tempfile::tempfile().ok();
        let stderr = said.as_ref().and_then(|file| file.try_clone().ok());
        let message = notice.message.replace('\n', " ");
        let child = shell(&self.command)
            .env("HXRIG_EVENT", notice.kind.word())
            .env("HXRIG_MESSAGE", inert(&printable(&message)))
            .env("HXRIG_RUN", &self.folder)
            .stdin(Stdio::null())
            .stdout(Stdio::null())
            .stderr(stderr.map_or_else(Stdio::null, Stdio::from))
            .spawn()?;
        Ok(Errand { child, said })
    }

    fn is_running(&self, errand: &mut Errand) -> bool {
        match errand.child.try_wait() {
            Ok(None) => return true,
            Ok(Some(status)) if !status.success() => {
                let mut said = Vec::new();
                if let Some(file) = &mut errand.said {
                    file.rewind().and_then(|()| file.take(4096).read_to_end(&mut said)).ok();
                }
                let said = String::from_utf8_lossy(&said);
                self.complain(format!("failed ({status}) {}", clipped(said.trim(), 200)));
            }
            _ => {}
        }
        false
    }

    fn complain(&self, what: String) {
        let mut failures = self.failures.lock().unwrap_or_else(PoisonError::into_inner);
        failures.push(format!("the command of --notify {}", what.trim_end()));
    }
}

/// In a group of its own, it is not ended by the Ctrl-C that stops the plan.
#[cfg(unix)]
fn shell(command: &str) -> Command {
    use std::os::unix::process::CommandExt;
    let mut shell = Command::new("/bin/sh");
    shell.args(["-c", command]).process_group(0);
    shell
}

#[cfg(windows)]
fn shell(command: &str) -> Command {
    use std::os::windows::process::CommandExt;
    const NEW_PROCESS_GROUP: u32 = 0x200;
    let mut shell = Command::new("cmd");
    shell.raw_arg(format!("/S /C \"{command}\"")).creation_flags(NEW_PROCESS_GROUP);
    shell
}

/// A message may quote an instrument, and `cmd` reads a variable's value as part of the command.
fn inert(message: &str) -> String {
    let special: &[char] = if cfg!(windows) { &['&', '|', '<', '>', '^', '"', '%'] } else { &[] };
    message.replace(special, " ")
}
