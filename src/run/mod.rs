//! The live engine: a feed's scans → the run folder, points and events.

pub mod events;
pub mod feed;
pub mod folder;
pub mod history;
pub mod links;
pub mod points;
pub mod recorder;
pub mod replay;
pub mod session;
pub mod signals;

pub use feed::Feed;
