//! Log files, serial protocols and the simulator → one stream of samples.

pub mod live;
pub mod log;
mod sample;
pub mod serial;
pub mod simulator;

pub use sample::Sample;
