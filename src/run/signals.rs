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
    let mut hangup = signal(SignalKind::hangup())?;
    Ok(async move {
        tokio::select! {
            _ = interrupt.recv() => {}
            _ = terminate.recv() => {}
            _ = hangup.recv() => {}
        }
    })
}

#[cfg(windows)]
fn listen() -> io::Result<impl Future<Output = ()> + use<>> {
    use tokio::signal::windows::{ctrl_break, ctrl_c, ctrl_close};
    let (mut interrupt, mut broken, mut closed) = (ctrl_c()?, ctrl_break()?, ctrl_close()?);
    Ok(async move {
        tokio::select! {
            _ = interrupt.recv() => {}
            _ = broken.recv() => {}
            _ = closed.recv() => {}
        }
    })
}
