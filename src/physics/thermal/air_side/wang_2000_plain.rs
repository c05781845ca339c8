//! Plain fins.

use super::{AirCorrelation, CoilSymbols, ColburnFanning, FinFamily, Model, Range, V};

pub(super) static CORRELATION: AirCorrelation = AirCorrelation {
    model: Model {
        name: "wang-2000-plain",
        source: "Wang et al. (2000)",
        ranges: &[
            Range(V::ReCollar, 300.0, 20_000.0),
            Range(V::Collar, 6.9, 13.6),
            Range(V::TransversePitch, 20.4, 31.8),
            Range(V::LongitudinalPitch, 12.7, 32.0),
            Range(V::FinPitch, 1.0, 8.7),
            Range(V::Rows, 1.0, 6.0),
        ],
    },
    fins: FinFamily::Plain,
    factors,
};

fn factors(surface: &CoilSymbols, re: f64) -> ColburnFanning {
    let &CoilSymbols { n, dc, dh, pt, pl, fp, .. } = surface;
    let (ln_re, q) = (re.ln(), pl / pt);
    let j = if n == 1.0 {
        0.108
            * re.powf(-0.29)
            * q.powf(0.23 * ln_re - 1.9)
            * (fp / dc).powf(-1.084)
            * (fp / dh).powf(-0.786)
            * (fp / pt).powf(0.126 * ln_re - 0.236)
    } else {
        let p3 = -0.361 - 0.042 * n / ln_re + 0.158 * (n * (fp / dc).powf(0.41)).ln();
        let p4 = -1.224 - 0.076 * (pl / dh).powf(1.42) / ln_re;
        let p5 = 0.058 * n / ln_re - 0.083;
        let p6 = 1.21 * (re / n).ln() - 5.735;
        0.086
            * re.powf(p3)
            * n.powf(p4)
            * (fp / dc).powf(p5)
            * (fp / dh).powf(p6)
            * (fp / pt).powf(-0.93)
    };
    let f1 = -0.764 + 0.739 / q + 0.177 * fp / dc - 0.00758 / n;
    let f = 0.0267
        * re.powf(f1)
        * q.powf(15.689 - 64.021 / ln_re)
        * (fp / dc).powf(1.696 - 15.695 / ln_re);
    ColburnFanning { j, f }
}
