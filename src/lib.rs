//! hxrig: monitor a heat exchanger test rig, and reduce its readings with uncertainties.
//!
//! This library is for the binary and the fuzz targets alone. It is no public API, and any release may change it.
//! `docs/architecture.md` gives the layers, and the order in which they may import each other.

#![doc(hidden)]

mod analysis;
mod base;
mod channel;
mod cli;
mod draft;
mod exchanger;
mod instrument;
mod log;
#[cfg(test)]
mod manual;
mod output;
mod physics;
mod plan;
mod reduce;
mod results;
mod rig;
mod run;
mod simulator;
mod steady;
mod stream;
mod tui;

pub use cli::run;

/// What the fuzz targets call.
#[cfg(fuzzing)]
pub mod fuzzed {
    pub use crate::base::error::{Error, Result};
    pub use crate::base::text::decode;
    pub use crate::log::differential;
    pub use crate::log::{ColumnContent, ColumnSelection, Log, LogOptions, Timing};
    pub use crate::rig::Rig;
}
