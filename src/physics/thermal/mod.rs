//! Heat transfer and flow as pure functions: ε-NTU, LMTD, fins, nozzles and correlations.

pub mod air_side;
mod arrangement;
pub mod bank;
pub mod chevron;
pub mod fin;
pub mod heated_tube;
pub mod helix;
pub mod model;
pub mod nozzle;
pub mod orifice;
mod passes;
mod relations;
mod side;
pub mod tube;
pub mod two_phase;
pub mod wet_fins;

pub use arrangement::{Arrangement, Capacities};
pub use relations::log_mean;
pub use side::{Side, Sides};
