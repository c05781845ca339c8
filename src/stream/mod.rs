//! One side of an exchanger: its table in the rig file, and its state at a point.
//!
//! Each kind of side is a [`medium::Medium`] in a file of its own, which `description` lists.

mod approach;
mod description;
mod flow;
pub mod fluid_key;
mod inlet;
mod inputs;
mod key;
mod medium;
mod metering;
mod moist_air;
mod passage;
mod path;
mod readings;
mod record;
mod single_phase;
mod substance;
mod two_phase;
mod usage;
mod wall;

pub use approach::Profiles;
pub use description::Stream;
pub use flow::{Course, Flow, Flows, LocalState};
pub use inlet::{Inlet, SideState};
pub use key::{StreamKey, of_side, of_wall, stream_keys};
pub use medium::SideKind;
pub use metering::Metering;
pub use passage::Passage;
pub use readings::{Conditions, Margins};
pub use record::record;

#[cfg(test)]
mod tests;
