//! Raw electrical signals to temperatures, in °C, and back.

mod rtd;
mod thermocouple;

pub use rtd::Rtd;
pub use thermocouple::Thermocouple;
