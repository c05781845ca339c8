//! What every other module uses, and what knows nothing of heat exchangers.

pub mod error;
pub mod formula;
pub mod keys;
pub mod list;
pub mod order;
pub mod polynomial;
pub mod stats;
pub mod text;
pub mod units;
