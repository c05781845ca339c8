//! The monitor, the demo and the simulator.

#[cfg(unix)]
mod lines;
#[cfg(unix)]
mod polled;
#[cfg(unix)]
mod pty;
mod recording;
mod run;
#[cfg(unix)]
mod screen;
mod simulated;
