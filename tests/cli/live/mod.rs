//! The monitor, the demo and the simulator.

mod faults;
#[cfg(unix)]
mod init;
#[cfg(unix)]
mod lines;
mod mock;
#[cfg(unix)]
mod polled;
#[cfg(unix)]
mod pty;
mod recording;
mod run;
#[cfg(unix)]
mod screen;
mod simulated;
