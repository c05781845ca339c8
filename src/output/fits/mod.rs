//! The results of `fit`, `wilson` and `rank`.

mod chart;
mod fit;
mod rank;

pub use chart::{axis_label, fits_chart, parity_chart};
pub use fit::{Grouped, quality};
