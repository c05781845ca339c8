//! Fluids, sensors and heat transfer, as pure functions.

pub mod fluid;
pub mod sensor;
pub mod thermal;
