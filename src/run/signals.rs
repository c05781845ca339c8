//! Signals that ask a long-running command to stop cleanly.

use std::io;
use std::sync::Arc;

use tokio::task::JoinSet;

use crate::base::error::{Error, Result};
use crate::instrument::live::Controls;
use crate::instrument::runtime;

/// From now on, an interrupt, a termination or a hang-up stops `controls` and not the process.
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
        use tokio::signal::unix::{SignalKind, signal};
        const SIGTSTP: i32 = if cfg!(target_os = "linux") { 20 } else { 18 };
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
    use tokio::signal::unix::{SignalKind as Kind, signal};
    /// Once it is caught, a limit on the size of files is a failed write like any other.
    const SIGXFSZ: i32 = 25;
    drop(signal(Kind::from_raw(SIGXFSZ))?);
    let fatal = [
        Kind::interrupt(),
        Kind::terminate(),
        Kind::quit(),
        Kind::alarm(),
        Kind::user_defined1(),
        Kind::user_defined2(),
    ];
    let mut tasks = JoinSet::new();
    for kind in fatal.into_iter().chain((!is_hangup_ignored()).then(Kind::hangup)) {
        stop_on!(signal(kind)?, controls, tasks);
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
