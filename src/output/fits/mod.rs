//! The results of `fit`, `wilson` and `rank`.

mod chart;
mod fit;
mod rank;
mod wilson;

pub use chart::{add_curve, axis_label, parity_chart};
pub use fit::{Grouped, figures, quality};
pub use wilson::{nusselt_equations, wilson_chart};
