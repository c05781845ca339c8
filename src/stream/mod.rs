//! One side of an exchanger: its table in the rig file, and its state at a point.
//!
//! Each kind of side is a [`medium::Medium`] in a file of its own, which `description` lists.

mod approach;
mod context;
mod description;
mod feed;
mod flow;
pub mod fluid_key;
mod heated_tube;
mod inlet;
mod inputs;
mod key;
mod local;
mod medium;
mod metering;
mod moist_air;
mod passage;
mod path;
mod readings;
mod record;
mod route;
mod single_phase;
mod standard;
mod substance;
mod supply;
mod two_phase;
mod usage;
mod wall;

pub use approach::Profiles;
pub use context::{SideContext, WaterTransfer};
pub use description::Stream;
pub use feed::StreamFeed;
pub use flow::{Course, Flow, Flows, LocalState};
pub use inlet::{Inlet, SideState};
pub use key::{StreamKey, of_side, of_wall, stream_keys};
pub use medium::SideKind;
pub use metering::Metering;
pub use moist_air::LEAST_CHANGE;
pub use passage::Passage;
pub use path::Path;
pub use readings::{Conditions, Margins};
pub use record::{record, shared_results};
pub use route::{Ladder, RouteNode, RouteStep, Zone};
#[cfg(test)]
pub use substance::Substance;
pub use supply::Supply;

#[cfg(test)]
mod tests;
