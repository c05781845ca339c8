//! Plain fins: j alone, from coils of four rows.

use super::{AirCorrelation, CoilSymbols, ColburnFanning, FinFamily, Model, Range, V};

pub(super) static CORRELATION: AirCorrelation = AirCorrelation {
    model: Model {
        name: "rich-1973",
        source: "Rich (1973)",
        ranges: &[Range(V::FinPitch, 1.27, 8.47)],
    },
    fins: FinFamily::Plain,
    factors,
};

fn factors(surface: &CoilSymbols, re: f64) -> ColburnFanning {
    ColburnFanning { j: 0.195 * (re * surface.pl / surface.dc).powf(-0.35), f: f64::NAN }
}
