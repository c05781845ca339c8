//! The live engine: a feed's scans → the run folder, points and events.

mod alarms;
pub mod campaign;
mod command;
pub mod events;
pub mod feed;
pub mod folder;
pub mod history;
mod intake;
pub mod launch;
pub mod links;
pub mod notify;
mod outputs;
mod pilot;
pub mod points;
pub mod recorder;
pub mod replay;
pub mod serve;
pub mod session;
pub mod signals;
pub mod status;
#[cfg(test)]
mod tests;
mod trip_watch;

pub use command::RunCommand;
pub use feed::{Feed, FeedPurpose};
pub use intake::ReadingSource;
