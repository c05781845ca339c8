//! The results of `fit`, `wilson` and `rank`.

mod chart;
mod fit;
mod model;
mod rank;
mod wilson;

pub use chart::{add_curve, axis_label, parity_chart};
pub use fit::{Grouped, figures, quality};
pub use model::model_table;
pub use rank::criteria_svg;
pub use wilson::{nusselt_equations, wilson_chart};
