//! Plain fins: j alone, for four rows, with a factor for any other number.

use super::{AirCorrelation, CoilSymbols, ColburnFanning, FinFamily, Model, Range, V};

pub(super) static CORRELATION: AirCorrelation = AirCorrelation {
    model: Model {
        name: "mcquiston-1978",
        source: "McQuiston (1978)",
        ranges: &[Range(V::ReRowPitch, LEAST_REYNOLDS, f64::INFINITY)],
    },
    fins: FinFamily::Plain,
    factors,
};

/// The row factor has a pole not far below this, so nothing is given there.
const LEAST_REYNOLDS: f64 = 3000.0;

fn factors(surface: &CoilSymbols, re: f64) -> ColburnFanning {
    let &CoilSymbols { n, d_o, dc, pl, finning, .. } = surface;
    let (re_d, re_l) = (re * d_o / dc, re * pl / dc);
    let four_rows = 0.0014 + 0.2618 * re_d.powf(-0.4) * finning.powf(-0.15);
    let rows = |n: f64| 1.0 - 1280.0 * n * re_l.powf(-1.2);
    ColburnFanning {
        j: if re_l < LEAST_REYNOLDS { f64::NAN } else { four_rows * rows(n) / rows(4.0) },
        f: f64::NAN,
    }
}
