//! Set-points for the rig's own controllers: what they are, and the order in which they go out.

mod description;
mod order;
mod switchboard;
mod text;
mod write_try;
mod writer;

pub use description::output_keys;
pub use description::{Output, OutputCommand, read};
pub use order::{Attempt, Fate, OrderKind};
pub use switchboard::{SetPointState, Switchboard};
pub use writer::{PortVerdict, Writer};
