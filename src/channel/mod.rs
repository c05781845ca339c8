//! Channels: what the rig file says of each, and how a raw number becomes a reading.

mod calibration;
mod description;
mod id;
mod input;
mod sample;
mod signal;

pub use calibration::{Calibration, unit_of};
#[cfg(test)]
pub use description::test_channels;
pub use description::{Channel, ColumnRef, Role, Stated, Steadiness, channel_names, read_channels};
pub use id::ChannelId;
pub use input::{Input, Readings};
pub use sample::Sample;
pub use signal::{Junction, Signal};
