//! Channels: what the rig file says of each, and how a raw number becomes a reading.

mod accuracy;
pub mod calibration;
pub mod calibration_file;
mod conversion;
mod description;
mod hold;
mod id;
mod input;
mod nameplate;
mod sample;
mod scale;
mod signal;
mod stated;
mod unit_checks;

pub use accuracy::Accuracy;
pub use conversion::Conversion;
pub use description::channel_keys;
#[cfg(test)]
pub use description::test_channels;
pub use description::{
    Channel, ColumnRef, Role, Steadiness, Use, all_sources, channel_names, has_stated_limit,
    read_channels, use_sources,
};
pub use hold::Hold;
pub use id::ChannelId;
pub use input::{Input, Readings};
pub use sample::Sample;
pub use scale::ScaleDoubt;
pub use signal::{Junction, Signal};
pub use stated::Stated;
pub use unit_checks::{reading_of, reading_unit, unit_of};
