//! The results of `fit`, `wilson` and `rank`.

mod chart;
mod fit;
mod model;
mod rank;
mod wilson;

pub use chart::{add_curve, parity_chart, result_axis};
pub use fit::{Grouped, interval, parameters, quality};
pub use model::model_table;
pub use rank::criteria_svg;
pub use wilson::{film_notes, nusselt_equations, wilson_chart};
