//! Plain fins: j alone, from coils of four rows.

use super::{Correlation, Factors, Fins, Model, Range, Surface, V};

pub(super) static CORRELATION: Correlation = Correlation {
    model: Model {
        name: "rich-1973",
        source: "Rich (1973)",
        ranges: &[Range(V::FinPitch, 1.27, 8.47)],
    },
    fins: Fins::Plain,
    factors,
};

fn factors(surface: &Surface, re: f64) -> Factors {
    Factors { j: 0.195 * (re * surface.pl / surface.dc).powf(-0.35), f: f64::NAN }
}
