//! Channels: what the rig file says of each, and how a raw number becomes a reading.

mod calibration;
mod description;
mod input;
mod sample;
mod signal;

pub use calibration::{Calibration, unit_of};
#[cfg(test)]
pub use description::test_channels;
pub use description::{Channel, ChannelId, ColumnRef, Role, Stated, read_channels};
pub use input::{Input, Readings};
pub use sample::Sample;
pub use signal::{Junction, Signal};
