//! A rig file → one validated rig.

mod calibration;
mod channel;
mod limits;
pub mod log_options;
pub mod serial;
mod signal;
pub mod simulation;

pub use calibration::Calibration;
#[cfg(test)]
pub use channel::test_channels;
pub use channel::{Channel, ChannelId, Column, Role};
pub use limits::{Acceptance, Duty, SteadyLimits, SteadyRule};
pub use log_options::LogOptions;
pub use signal::{Junction, Signal};
