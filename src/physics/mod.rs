//! Fluids, sensors and heat transfer, as pure functions.

pub mod fluid;
pub mod pipe_size;
pub mod sensor;
pub mod solve;
pub mod thermal;
