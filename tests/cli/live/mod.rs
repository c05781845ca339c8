//! The monitor, the demo and the simulator.

mod afar;
mod bench;
mod endings;
mod faults;
#[cfg(target_os = "linux")]
mod init;
#[cfg(target_os = "linux")]
mod lines;
mod makers;
mod mock;
mod modbus;
mod outputs;
mod plans;
#[cfg(target_os = "linux")]
mod polled;
#[cfg(target_os = "linux")]
mod pty;
mod recording;
mod run;
#[cfg(target_os = "linux")]
mod screen;
mod simulated;
mod steps;
