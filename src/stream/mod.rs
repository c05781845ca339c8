//! One side of an exchanger: its table in the rig file, and its state at a point.

mod description;
mod flow;
mod flow_meter;
pub mod fluid_key;
mod measure;

pub use description::{Meter, Stream};
pub use flow::{Flow, Flows, Inlet};
pub use flow_meter::{MeteredAt, Metering, NozzlePlate};
