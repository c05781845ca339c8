//! Instruments on serial ports and networks: four protocols, and a link that outlives a pulled cable.

mod acquisition;
mod clock;
pub mod config;
mod conversation;
pub mod device;
mod layout;
mod link;
pub mod listen;
pub mod live;
mod merge;
pub mod output;
mod protocol;
mod record;
mod report;
pub mod transport;
mod vetting;
mod wakefulness;

pub use acquisition::{Acquisition, runtime};
pub use layout::Wanted;
pub use link::Link;
