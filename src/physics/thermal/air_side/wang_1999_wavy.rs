//! Herringbone wavy fins.

use super::{AirCorrelation, CoilSymbols, ColburnFanning, FinFamily, Model, Range, V};

pub(super) static CORRELATION: AirCorrelation = AirCorrelation {
    model: Model {
        name: "wang-1999-wavy",
        source: "Wang et al. (1999)",
        ranges: &[
            Range(V::ReCollar, 300.0, 8000.0),
            Range(V::Collar, 8.58, 10.38),
            Range(V::FinPitch, 1.21, 3.66),
            Range(V::WaveHalfLength, 4.76, 6.35),
            Range(V::WaveDepth, 1.18, 1.68),
            Range(V::LongitudinalPitch, 19.05, 25.4),
            Range(V::Rows, 1.0, 6.0),
        ],
    },
    fins: FinFamily::Wavy,
    factors,
};

fn factors(surface: &CoilSymbols, re: f64) -> ColburnFanning {
    let &CoilSymbols { n, dc, dh, pt, pl, fp, pd, xf, .. } = surface;
    let (ln_re, a, slope, q) = (re.ln(), surface.finning.ln(), pd / xf, pl / pt);

    let j1 = -0.229
        + 0.115 * (fp / dc).powf(0.6) * (pl / dh).powf(0.54) * n.powf(-0.284) * (slope / 2.0).ln();
    let j2 = -0.251 + 0.232 * n.powf(1.37) / (ln_re - 2.303);
    let j3 = -0.439 * (fp / dh).powf(0.09) * q.powf(-1.75) * n.powf(-0.93);
    let j4 = 0.502 * (ln_re - 2.54);
    let j = 0.324 * re.powf(j1) * (fp / pl).powf(j2) * slope.powf(j3) * q.powf(j4) * n.powf(0.428);

    let f1 = 0.4604 - 0.01336 * (fp / pl).powf(0.58) * a * slope.powf(-1.5);
    let f2 = 3.247 * (fp / pt).powf(1.4) * a;
    let f = 0.01915
        * re.powf(f1)
        * slope.powf(f2)
        * (fp / pl).powf(-20.113 / ln_re)
        * a.powf(-5.35)
        * (dh / dc).powf(1.3796)
        * n.powf(-0.0916);
    ColburnFanning { j, f }
}
