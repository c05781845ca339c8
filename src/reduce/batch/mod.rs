//! The batch engine: logs → points.

pub mod cutting;
