//! Louvered fins.

use super::{AirCorrelation, CoilSymbols, ColburnFanning, FinFamily, Model, Range, V};

pub(super) static CORRELATION: AirCorrelation = AirCorrelation {
    model: Model {
        name: "wang-1999-louver",
        source: "Wang et al. (1999)",
        ranges: &[
            Range(V::ReCollar, 300.0, 7000.0),
            Range(V::Collar, 6.93, 10.42),
            Range(V::FinPitch, 1.21, 2.49),
            Range(V::LouverHeight, 0.79, 1.4),
            Range(V::LouverPitch, 1.7, 3.75),
            Range(V::Rows, 1.0, 6.0),
        ],
    },
    fins: FinFamily::Louvered,
    factors,
};

fn factors(surface: &CoilSymbols, re: f64) -> ColburnFanning {
    ColburnFanning { j: colburn(surface, re), f: friction(surface, re) }
}

fn colburn(surface: &CoilSymbols, re: f64) -> f64 {
    let &CoilSymbols { n, dc, dh, pt, pl, fp, lh, lp, .. } = surface;
    let (ln_re, r, q) = (re.ln(), lh / lp, pl / pt);
    if re < 1000.0 {
        let j1 = -0.991 - 0.1055 * q.powf(3.1) * r.ln();
        let j2 = -0.7344 + 2.1059 * n.powf(0.55) / (ln_re - 3.2);
        let j3 = 0.08485 * q.powf(-4.4) * n.powf(-0.68);
        14.3117
            * re.powf(j1)
            * (fp / dc).powf(j2)
            * r.powf(j3)
            * (fp / pl).powf(-0.1741 * n.ln())
            * q.powf(-1.724)
    } else {
        let j5 = -0.6027 + 0.02593 * (pl / dh).powf(0.52) * n.powf(-0.5) * r.ln();
        let j6 = -0.4776 + 0.40774 * n.powf(0.7) / (ln_re - 4.4);
        let j7 = -0.58655 * (fp / dh).powf(2.3) * q.powf(-1.6) * n.powf(-0.65);
        1.1373
            * re.powf(j5)
            * (fp / pl).powf(j6)
            * r.powf(j7)
            * q.powf(0.0814 * (ln_re - 3.0))
            * n.powf(0.3545)
    }
}

fn friction(surface: &CoilSymbols, re: f64) -> f64 {
    let &CoilSymbols { n, dc, dh, pt, pl, fp, lh, lp, .. } = surface;
    let (ln_re, a, r, q) = (re.ln(), surface.finning.ln(), lh / lp, pl / pt);
    if n == 1.0 {
        let f1 = 0.1691 + 4.4118 * (fp / pl).powf(-0.3) * r.powi(-2) * (fp / pt).powi(3) * q.ln();
        let f2 = -2.6642 - 14.3809 / ln_re;
        let f3 = -0.6816 * (fp / pl).ln();
        let f4 = 6.4668 * (fp / pt).powf(1.7) * a;
        0.00317
            * re.powf(f1)
            * (fp / pl).powf(f2)
            * (dh / dc).powf(f3)
            * r.powf(f4)
            * a.powf(-6.0483)
    } else {
        let f5 = 0.1395 - 0.0101 * (fp / pl).powf(0.58) * r.powi(-2) * a * q.powf(1.9);
        let f6 = -6.4367 / ln_re;
        let f7 = 0.07191 * ln_re;
        let f8 = -2.0585 * (fp / pt).powf(1.67) * ln_re;
        0.06393
            * re.powf(f5)
            * (fp / dc).powf(f6)
            * (dh / dc).powf(f7)
            * r.powf(f8)
            * n.powf(0.1036 * q.ln())
            * (ln_re - 4.0).powf(-1.093)
    }
}
