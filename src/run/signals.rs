//! Signals that ask a long-running command to stop cleanly.

use std::io;
use std::sync::Arc;

use tokio::task::JoinSet;

use crate::base::error::{Error, Result};
use crate::instrument::live::Controls;
use crate::instrument::runtime;

/// From now on, any signal that would end the process, and can be caught, stops `controls` instead.
pub fn stop_on_signal(controls: Arc<Controls>) -> Result<()> {
    let runtime = runtime()?;
    let listeners = runtime.block_on(async { listen(&controls) }).map_err(deaf)?;
    std::thread::spawn(move || runtime.block_on(listeners.join_all()));
    Ok(())
}

/// From now on, Ctrl-Z does nothing: a process that is suspended watches no trips.
pub fn refuse_suspension() -> Result<()> {
    #[cfg(unix)]
    {
        use nix::libc::SIGTSTP;
        use nix::sys::signal::{SigSet, Signal};
        use tokio::signal::unix::{SignalKind, signal};
        // These suspend a process in the background that touches its terminal. Later threads inherit this.
        let background = SigSet::from_iter([Signal::SIGTTIN, Signal::SIGTTOU]);
        background.thread_block().map_err(|cause| deaf(cause.into()))?;
        runtime()?
            .block_on(async { signal(SignalKind::from_raw(SIGTSTP)) })
            .map(drop)
            .map_err(deaf)?;
    }
    Ok(())
}

fn deaf(cause: io::Error) -> Error {
    Error::input(format!("cannot listen for signals: {cause}"))
}

/// It goes on listening, since on Windows a second Ctrl-C that nothing hears would end the process.
macro_rules! stop_on {
    ($listener:expr, $controls:expr, $tasks:expr) => {{
        let (mut listener, controls) = ($listener, $controls.clone());
        $tasks.spawn(async move {
            while listener.recv().await.is_some() {
                controls.stop();
            }
        });
    }};
}

#[cfg(unix)]
fn listen(controls: &Arc<Controls>) -> io::Result<JoinSet<()>> {
    use nix::libc::{
        SIGABRT, SIGALRM, SIGHUP, SIGINT, SIGPROF, SIGQUIT, SIGSYS, SIGTERM, SIGTRAP, SIGUSR1,
        SIGUSR2, SIGVTALRM, SIGXCPU, SIGXFSZ,
    };
    use tokio::signal::unix::{SignalKind, signal};
    // Once it is caught, a limit on the size of files is a failed write like any other.
    drop(signal(SignalKind::from_raw(SIGXFSZ))?);
    let mut tasks = JoinSet::new();
    let usual = [SIGINT, SIGTERM, SIGQUIT, SIGALRM, SIGUSR1, SIGUSR2];
    for number in usual.into_iter().chain((!is_hangup_ignored()).then_some(SIGHUP)) {
        stop_on!(signal(SignalKind::from_raw(number))?, controls, tasks);
    }
    let rare = [SIGXCPU, SIGVTALRM, SIGPROF, SIGABRT, SIGTRAP, SIGSYS].into_iter();
    #[cfg(target_os = "linux")]
    let rare = {
        use nix::libc::{SIGIO, SIGPWR, SIGRTMAX, SIGRTMIN, SIGSTKFLT};
        rare.chain([SIGIO, SIGPWR, SIGSTKFLT]).chain(SIGRTMIN()..=SIGRTMAX())
    };
    // A debugger or an emulator may keep one of these for itself.
    for listener in rare.flat_map(|number| signal(SignalKind::from_raw(number))) {
        stop_on!(listener, controls, tasks);
    }
    Ok(tasks)
}

/// Whether the program was started by `nohup`. A child ignores what its parent does, so one is asked.
#[cfg(unix)]
fn is_hangup_ignored() -> bool {
    let child = std::process::Command::new("/bin/sh").args(["-c", "kill -HUP $$"]).output();
    child.is_ok_and(|child| child.status.success())
}

#[cfg(windows)]
fn listen(controls: &Arc<Controls>) -> io::Result<JoinSet<()>> {
    use tokio::signal::windows::{ctrl_break, ctrl_c, ctrl_close, ctrl_logoff, ctrl_shutdown};
    let mut tasks = JoinSet::new();
    stop_on!(ctrl_c()?, controls, tasks);
    stop_on!(ctrl_break()?, controls, tasks);
    stop_on!(ctrl_close()?, controls, tasks);
    stop_on!(ctrl_logoff()?, controls, tasks);
    stop_on!(ctrl_shutdown()?, controls, tasks);
    Ok(tasks)
}
