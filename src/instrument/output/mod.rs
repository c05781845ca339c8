//! Set-points for the rig's own controllers: what they are, and the order in which they go out.

mod description;
mod switchboard;
mod text;
mod writer;

pub use description::{Output, OutputCommand, read};
pub use switchboard::{Attempt, Switchboard};
pub use writer::Writer;
