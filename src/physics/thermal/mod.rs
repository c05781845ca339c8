//! Heat transfer and flow as pure functions: ε-NTU, LMTD, fins, nozzles and tube correlations.

mod arrangement;
pub mod fin;
pub mod nozzle;
mod relations;
mod side;
pub mod solve;
pub mod tube;

pub use arrangement::{Arrangement, Capacities};
pub use relations::log_mean;
pub use side::{Side, Sides};
