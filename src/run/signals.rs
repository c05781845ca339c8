//! Signals that ask a long-running command to stop cleanly.

use std::io;
use std::sync::Arc;

use crate::base::error::{Error, Result};
use crate::instrument::live::Controls;
use crate::instrument::runtime;

/// From now on, an interrupt, a termination or a hang-up stops `controls` and not the process.
pub fn stop_on_signal(controls: Arc<Controls>) -> Result<()> {
    let runtime = runtime()?;
    let listening = runtime.block_on(async { listen() });
    let signal =
        listening.map_err(|cause| Error::input(format!("cannot listen for signals: {cause}")))?;
    std::thread::spawn(move || {
        runtime.block_on(signal);
        controls.stop();
    });
    Ok(())
}

#[cfg(unix)]
fn listen() -> io::Result<impl Future<Output = ()> + use<>> {
    use tokio::signal::unix::{SignalKind, signal};
    /// Once it is caught, a limit on the size of files is a failed write like any other.
    const SIGXFSZ: i32 = 25;
    drop(signal(SignalKind::from_raw(SIGXFSZ))?);
    let mut interrupt = signal(SignalKind::interrupt())?;
    let mut terminate = signal(SignalKind::terminate())?;
    let mut quit = signal(SignalKind::quit())?;
    let hangup = (!is_hangup_ignored()).then(|| signal(SignalKind::hangup())).transpose()?;
    Ok(async move {
        tokio::select! {
                    _ = interrupt.recv() => {}
                    _ = terminate.recv() => {}
                    _ = quit.recv() => {}
        Some(()) = async { hangup?.recv().await } => {}
                }
    })
}

/// Whether the program was started by `nohup`. A child ignores what its parent does, so one is asked.
#[cfg(unix)]
fn is_hangup_ignored() -> bool {
    let child = std::process::Command::new("/bin/sh").args(["-c", "kill -HUP $$"]).output();
    child.is_ok_and(|child| child.status.success())
}

#[cfg(windows)]
fn listen() -> io::Result<impl Future<Output = ()> + use<>> {
    use tokio::signal::windows::{ctrl_break, ctrl_c, ctrl_close, ctrl_logoff, ctrl_shutdown};
    let (mut interrupt, mut broken, mut closed) = (ctrl_c()?, ctrl_break()?, ctrl_close()?);
    let (mut logoff, mut shutdown) = (ctrl_logoff()?, ctrl_shutdown()?);
    Ok(async move {
        tokio::select! {
            _ = interrupt.recv() => {}
            _ = broken.recv() => {}
            _ = closed.recv() => {}
            _ = logoff.recv() => {}
            _ = shutdown.recv() => {}
        }
    })
}
