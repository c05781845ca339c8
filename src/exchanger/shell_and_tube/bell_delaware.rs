//! The Bell-Delaware method for the shell side, in Taborek's form and with his symbols.

use std::f64::consts::{PI, TAU};

use super::bundle::Baffles;
use super::{Bundle, ShellMethod, ShellPassage, ShellSide, TubePattern};
use crate::exchanger::model::{Model, Range, RangeVariable as V};
use crate::results::{Quantity as Q, Worksheet};
use crate::stream::Flow;

pub(super) static METHOD: ShellMethod = ShellMethod {
    model: Model {
        name: "bell-delaware",
        source: "Bell (1963) as Taborek (1983) gives it, with Petukhov (1970) in the tubes",
        ranges: &[
            Range(V::ReShell, 1.0, 1e5),
            Range(V::BaffleCut, 15.0, 45.0),
            Range(V::ReTube, 0.0, 5e6),
            Range(V::PrTube, 0.5, 2000.0),
        ],
    },
    passage,
    shell_side,
};

/// The constants of an ideal bank of tubes.
struct TubeBank {
    /// a1, a2, b1 and b2, from each of [`REYNOLDS_STEPS`].
    by_reynolds: [[f64; 4]; 5],
    /// a3, a4, b3 and b4.
    pitch_terms: [f64; 4],
}

const REYNOLDS_STEPS: [f64; 5] = [1e4, 1e3, 100.0, 10.0, 0.0];

const TRIANGULAR: TubeBank = TubeBank {
    by_reynolds: [
        [0.321, -0.388, 0.372, -0.123],
        [0.321, -0.388, 0.486, -0.152],
        [0.593, -0.477, 4.570, -0.476],
        [1.360, -0.657, 45.10, -0.973],
        [1.400, -0.667, 48.00, -1.0],
    ],
    pitch_terms: [1.450, 0.519, 7.00, 0.500],
};
/// The 1.498 is often misprinted as 0.498, which would put a threefold step in j.
const ROTATED_SQUARE: TubeBank = TubeBank {
    by_reynolds: [
        [0.370, -0.396, 0.303, -0.126],
        [0.370, -0.396, 0.333, -0.136],
        [0.730, -0.500, 3.500, -0.476],
        [1.498, -0.656, 26.20, -0.913],
        [1.550, -0.667, 32.00, -1.0],
    ],
    pitch_terms: [1.930, 0.500, 6.59, 0.520],
};
const SQUARE: TubeBank = TubeBank {
    by_reynolds: [
        [0.370, -0.395, 0.391, -0.148],
        [0.107, -0.266, 0.0815, 0.022],
        [0.408, -0.460, 6.090, -0.602],
        [0.900, -0.631, 32.10, -0.963],
        [0.970, -0.667, 35.00, -1.0],
    ],
    pitch_terms: [1.187, 0.370, 6.30, 0.378],
};

struct Ideal {
    j: f64,
    f: f64,
}

/// `spacing` is the pitch over the tube's diameter.
fn ideal_bank(layout: TubePattern, spacing: f64, re: f64) -> Ideal {
    let bank = match layout {
        TubePattern::Triangular => &TRIANGULAR,
        TubePattern::RotatedSquare => &ROTATED_SQUARE,
        TubePattern::Square => &SQUARE,
    };
    let [a1, a2, b1, b2] =
        bank.by_reynolds[REYNOLDS_STEPS.iter().position(|&from| re >= from).unwrap_or(0)];
    let [a3, a4, b3, b4] = bank.pitch_terms;
    let factor = |c1: f64, c2: f64, c3: f64, c4: f64| {
        c1 * (1.33 / spacing).powf(c3 / (1.0 + 0.14 * re.powf(c4))) * re.powf(c2)
    };
    Ideal { j: factor(a1, a2, a3, a4), f: factor(b1, b2, b3, b4) }
}

fn passage(bundle: &Bundle) -> ShellPassage {
    let (d, p) = (bundle.tube.outer, bundle.pitch);
    let effective_pitch = if bundle.layout == TubePattern::RotatedSquare { 0.707 * p } else { p };
    ShellPassage {
        area: bundle.baffles().spacing
            * (bundle.bundle_clearance + bundle.centres() * (p - d) / effective_pitch),
        diameter: d,
    }
}

/// The paths that the shell's stream divides among.
struct Paths {
    /// The share of the tubes in one window.
    fw: f64,
    /// The flow areas across the bundle and through a window.
    sm: f64,
    sw: f64,
    /// A window's hydraulic diameter.
    dw: f64,
    /// The rows crossed between the baffles' tips, and in a window.
    nc: f64,
    nw: f64,
    /// The shell's share of the leakage area, and that area over `sm`.
    rs: f64,
    rl: f64,
    /// The bypass area over `sm`, less what the sealing strips block.
    y: f64,
}

impl Paths {
    fn of(bundle: &Bundle) -> Self {
        let (ds, dt, d, nt, bc) =
            (bundle.shell, bundle.centres(), bundle.tube.outer, bundle.tubes, bundle.cut);
        let row_pitch = bundle.pitch
            * match bundle.layout {
                TubePattern::Triangular => 0.866,
                TubePattern::RotatedSquare => 0.707,
                TubePattern::Square => 1.0,
            };
        let theta = 2.0 * (1.0 - 2.0 * bc).acos();
        // A shallow cut may pass outside the bundle, and leave no tube in the window.
        let theta_t = 2.0 * (ds * (1.0 - 2.0 * bc) / dt).min(1.0).acos();
        let fw = (theta_t - theta_t.sin()) / TAU;
        let sm = passage(bundle).area;
        let sw = ds * ds * (theta - theta.sin()) / 8.0 - nt * fw * PI * d * d / 4.0;
        let nc = ds * (1.0 - 2.0 * bc) / row_pitch;
        let ssb = ds * bundle.baffle_clearance * (TAU - theta) / 4.0;
        let stb = PI * ((d + bundle.hole_clearance).powi(2) - d * d) * nt * (1.0 - fw) / 4.0;
        let bypass =
            bundle.baffles().spacing * (bundle.bundle_clearance + bundle.pass_lane / 2.0) / sm;
        Self {
            fw,
            sm,
            sw,
            dw: 4.0 * sw / (PI * d * nt * fw + ds * theta / 2.0),
            nc,
            nw: (0.8 * (ds * bc - (ds - dt) / 2.0) / row_pitch).max(0.0),
            rs: if ssb > 0.0 { ssb / (ssb + stb) } else { 0.0 },
            rl: (ssb + stb) / sm,
            y: bypass * (1.0 - (2.0 * bundle.sealing_strips / nc).cbrt()).max(0.0),
        }
    }
}

fn shell_side(bundle: &Bundle, flow: &Flow, re: f64, sheet: &mut Worksheet) -> ShellSide {
    let Paths { fw, sm, sw, dw, nc, nw, rs, rl, y } = Paths::of(bundle);
    let Baffles { count: nb, spacing: b, inlet, outlet } = bundle.baffles();
    let (bi, bo) = (inlet / b, outlet / b);
    let (fluid, laminar) = (flow.properties, re < 100.0);
    let (cj, cb, n, n_friction) =
        if laminar { (1.35, 4.5, 1.0 / 3.0, 1.0) } else { (1.25, 3.7, 0.6, 0.2) };
    let ideal = ideal_bank(bundle.layout, bundle.pitch / bundle.tube.outer, re);
    let (g, phi) = (flow.mass_flow / sm, flow.viscosity_ratio.powf(0.14));

    let creeping = (10.0 / ((nc + nw) * (nb + 1.0))).powf(0.18);
    let corrections = [
        (Q::JCut, 0.55 + 0.72 * (1.0 - 2.0 * fw)),
        (Q::JLeakage, 0.44 * (1.0 - rs) + (1.0 - 0.44 * (1.0 - rs)) * (-2.2 * rl).exp()),
        (Q::JBypass, (-cj * y).exp()),
        (Q::JSpacing, (nb - 1.0 + bi.powf(1.0 - n) + bo.powf(1.0 - n)) / (nb - 1.0 + bi + bo)),
        (
            Q::JLaminar,
            (creeping + (1.0 - creeping) * ((re - 20.0) / 80.0).clamp(0.0, 1.0)).max(0.4),
        ),
    ];
    let correction: f64 = corrections
        .into_iter()
        .map(|(quantity, value)| sheet.result(quantity, "by Taborek's equations", value))
        .product();

    let r_leakage = (-1.33 * (1.0 + rs) * rl.powf(0.8 - 0.15 * (1.0 + rs))).exp();
    let r_bypass = (-cb * y).exp();
    let r_spacing = bi.powf(n_friction - 2.0) + bo.powf(n_friction - 2.0);
    let gw = flow.mass_flow / (sm * sw).sqrt();
    let window = match laminar {
        true => {
            (26.0
                * fluid.viscosity
                * gw
                * (nw / (bundle.pitch - bundle.tube.outer) + b / (dw * dw))
                + gw * gw)
                / fluid.density
        }
        false => (2.0 + 0.6 * nw) * gw * gw / (2.0 * fluid.density),
    };
    let crossings = (nb - 1.0) * r_bypass * r_leakage + (1.0 + nw / nc) * r_bypass * r_spacing;
    ShellSide {
        h: ideal.j * fluid.heat_capacity * g * fluid.prandtl().powf(-2.0 / 3.0) * phi * correction,
        friction: ideal.f,
        drop_per_friction: 2.0 * nc * g * g / (fluid.density * phi) * crossings,
        other_drop: window * nb * r_leakage,
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    /// The pieces were fitted to one smooth curve, so a slip in any constant shows as a step.
    #[test]
    fn the_ideal_banks_pieces_meet() {
        for layout in [TubePattern::Triangular, TubePattern::RotatedSquare, TubePattern::Square] {
            for re in [10.0, 100.0, 1e3, 1e4] {
                let (below, above) =
                    (ideal_bank(layout, 1.25, re - 1e-6), ideal_bank(layout, 1.25, re));
                assert!(
                    (above.j / below.j - 1.0).abs() < 0.06
                        && (above.f / below.f - 1.0).abs() < 0.01,
                    "{layout:?} at {re}"
                );
            }
        }
    }
}
