//! One side of an exchanger: its table in the rig file, and its state at a point.
//!
//! Each kind of side is a [`medium::Medium`] in a file of its own, which `description` lists.

mod absent;
mod approach;
mod contact;
mod description;
mod end_states;
mod flow;
pub mod fluid_key;
mod inputs;
mod key;
mod medium;
mod metering;
mod moist_air;
mod passage;
mod path;
mod single_phase;
mod substance;
mod two_phase;
mod usage;
mod wall;

pub use approach::Profiles;
pub use contact::WallContact;
pub use description::Stream;
pub use flow::{Flow, Flows, Inlet};
pub use inputs::{Conditions, Margins};
pub use key::{StreamKey, stream_keys};
pub use metering::Metering;
pub use passage::Passage;
pub use substance::LocalState;
