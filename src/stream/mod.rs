//! One side of an exchanger: its table in the rig file, and its state at a point.
//!
//! Each kind of side is a [`medium::Medium`] in a file of its own, which `description` lists.

mod absent;
mod contact;
mod description;
mod flow;
mod flow_meter;
pub mod fluid_key;
mod inputs;
mod key;
mod medium;
mod moist_air;
mod passage;
mod single_phase;
mod steam;
mod usage;
mod wall;

pub use contact::WallContact;
pub use description::Stream;
pub use flow::{Flow, Flows, Inlet};
pub use flow_meter::Metering;
pub use inputs::Conditions;
pub use key::StreamKey;
