//! Wavy fins, from coils of a single tube size.

use super::{AirCorrelation, CoilSymbols, ColburnFanning, FinFamily, Model, Range, V};

pub(super) static CORRELATION: AirCorrelation = AirCorrelation {
    model: Model {
        name: "wang-1997-wavy",
        source: "Wang et al. (1997)",
        ranges: &[
            Range(V::ReCollar, 400.0, 8000.0),
            Range(V::Collar, 10.3, 10.3),
            Range(V::FinPitch, 1.69, 3.53),
            Range(V::Rows, 1.0, 4.0),
        ],
    },
    fins: FinFamily::Wavy,
    factors,
};

fn factors(surface: &CoilSymbols, re: f64) -> ColburnFanning {
    ColburnFanning {
        j: 1.201 / (surface.sigma * re.ln()).powf(2.921),
        f: 16.67 * re.ln().powf(-2.64) * surface.finning.powf(-0.096) * surface.n.powf(0.098),
    }
}
