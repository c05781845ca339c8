//! Wavy fins, with the tubes' drag from Zukauskas's data on bare banks.

use super::{AirCorrelation, CoilSymbols, ColburnFanning, FinFamily, Model, Range, V};

pub(super) static CORRELATION: AirCorrelation = AirCorrelation {
    model: Model {
        name: "kim-1997",
        source: "Kim et al. (1997)",
        ranges: &[
            Range(V::ReCollar, 500.0, 6000.0),
            Range(V::TubeOd, 9.53, 12.7),
            Range(V::TransversePitch, 25.4, 31.8),
            Range(V::LongitudinalPitch, 19.05, 27.5),
        ],
    },
    fins: FinFamily::Wavy,
    factors,
};

fn factors(surface: &CoilSymbols, re: f64) -> ColburnFanning {
    let &CoilSymbols { n, dc, pt, pl, fp, gap, pd, xf, fin_share, .. } = surface;
    let (slope, q) = (pd / xf, pl / pt);
    let few_rows = match (n, re) {
        (3.0.., _) => 1.0,
        (_, 1000.0..) => 0.978 - 0.010 * n,
        _ => 1.350 - 0.162 * n,
    };
    let j = 0.394
        * re.powf(-0.357)
        * q.powf(0.272)
        * (gap / dc).powf(-0.205)
        * slope.powf(0.558)
        * (pd / gap).powf(-0.133)
        * few_rows;

    let fins =
        4.467 * re.powf(-0.423) * q.powf(1.08) * (gap / dc).powf(-0.0339) * slope.powf(0.672);
    let tubes = euler(re, pt / dc, pt / pl) * (pt - dc) / (std::f64::consts::PI * dc);
    ColburnFanning { j, f: fins * fin_share + tubes * (1.0 - fin_share) * gap / fp }
}

/// The coefficients of a series in 1/Re, and the Re up to which it holds.
struct InverseSeries(f64, [f64; 5]);

/// By the transverse pitch over the diameter.
const BANKS: [(f64, &[InverseSeries]); 4] = [
    (
        1.25,
        &[
            InverseSeries(1e3, [0.795, 247.0, 335.0, -1550.0, 2410.0]),
            InverseSeries(f64::INFINITY, [0.245, 3390.0, -9.84e6, 1.32e10, -5.99e12]),
        ],
    ),
    (
        1.5,
        &[
            InverseSeries(1e3, [0.683, 111.0, -97.3, 426.0, -574.0]),
            InverseSeries(f64::INFINITY, [0.203, 2480.0, -7.58e6, 1.04e10, -4.82e12]),
        ],
    ),
    (
        2.0,
        &[
            InverseSeries(1e2, [0.713, 44.8, -126.0, -582.0, 0.0]),
            InverseSeries(1e4, [0.343, 303.0, -7.17e4, 8.8e6, -3.8e8]),
            InverseSeries(f64::INFINITY, [0.162, 1810.0, 7.92e7, -1.65e12, 8.72e15]),
        ],
    ),
    (
        2.5,
        &[
            InverseSeries(5e3, [0.330, 98.9, -1.48e4, 1.92e6, -8.62e7]),
            InverseSeries(f64::INFINITY, [0.119, 4980.0, -5.07e7, 2.51e11, -4.63e14]),
        ],
    ),
];

/// Zukauskas's Euler number for one row of a staggered bank; `z` is the ratio of its two pitches.
fn euler(re: f64, spacing: f64, z: f64) -> f64 {
    let equilateral = BANKS.map(|(spacing, pieces)| {
        let piece = pieces.iter().find(|InverseSeries(up_to, _)| re <= *up_to);
        (
            spacing,
            piece.map_or(f64::NAN, |InverseSeries(_, terms)| {
                terms.iter().rev().fold(0.0, |sum, term| sum / re + term)
            }),
        )
    });
    let by_decade = [
        (2.0, 0.93 * z.powf(0.48)),
        (3.0, 0.951 * z.powf(0.284)),
        (4.0, 1.28 - 0.708 / z + 0.55 / z.powi(2) - 0.113 / z.powi(3)),
    ];
    interpolate(&by_decade, re.log10()) * interpolate(&equilateral, spacing)
}

/// Linear between the points, and held at the ends.
fn interpolate(points: &[(f64, f64)], x: f64) -> f64 {
    let after = points.partition_point(|&(at, _)| at < x).clamp(1, points.len() - 1);
    let ((x0, y0), (x1, y1)) = (points[after - 1], points[after]);
    y0 + (y1 - y0) * ((x - x0) / (x1 - x0)).clamp(0.0, 1.0)
}
