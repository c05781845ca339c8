//! Samples → plateaus, streaming.

mod plateau;

pub use plateau::{Level, Plateau};
