//! The Bell-Delaware method for the shell side, in Taborek's form and with his symbols.

use std::f64::consts::{PI, TAU};

use super::bundle::{Baffles, Bundle};
use super::method::{ShellMethod, ShellPassage};
use crate::exchanger::surface::{DropLaw, Wetted};
use crate::exchanger::tube::DuctMethod;
use crate::physics::thermal::bank::ideal_bank;
use crate::physics::thermal::model::{Model, Range, RangeVariable as V};
use crate::physics::thermal::tube::{Correlated, Duct, by};
use crate::results::{Note, Quantity as Q, Worksheet};

pub const METHOD: ShellMethod = ShellMethod {
    tubes: DuctMethod {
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
        nusselt: Duct::petukhov_bridged,
        friction: Duct::filonenko_friction,
    },
    passage,
    nusselt,
    friction: |bundle, re| {
        let equation =
            "the ideal bank: b1 (1.33 tube_od/tube_pitch)^b Re^b2, with Taborek's constants";
        by(equation, ideal_bank(bundle.layout, bundle.pitch / bundle.tube.outer, re).f)
    },
    drop,
    write_parts,
    counts_clearances: true,
};

/// Below this Reynolds number the method has other constants.
const LAMINAR: f64 = 100.0;

fn passage(bundle: &Bundle) -> ShellPassage {
    let (d, p) = (bundle.tube.outer, bundle.pitch);
    let effective_pitch = bundle.layout.gap_pitch() * p;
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
    /// The bypass area over `sm`, minus what the sealing strips block.
    y: f64,
}

impl Paths {
    fn of(bundle: &Bundle) -> Self {
        let (ds, dt, d, nt, bc) =
            (bundle.shell, bundle.centres(), bundle.tube.outer, bundle.tubes, bundle.cut);
        let row_pitch = bundle.pitch * bundle.layout.row_pitch();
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

/// Writes the paths, in the names that the equations below use.
fn write_paths(paths: &Paths, sheet: &mut Worksheet) {
    for (name, unit, meaning, value) in [
        ("fw", "", "the share of the tubes in one window", paths.fw),
        ("sw", "m2", "the flow area of a window", paths.sw),
        ("nc", "", "the rows crossed between the baffles' tips", paths.nc),
        ("nw", "", "the rows crossed in a window", paths.nw),
        ("rs", "", "the shell's share of the leakage area", paths.rs),
        ("rl", "", "the leakage area over flow_area_shell", paths.rl),
        (
            "y",
            "",
            "the bypass area over flow_area_shell, minus what the sealing strips block",
            paths.y,
        ),
    ] {
        sheet.step(name, unit, meaning, value);
    }
}

fn nusselt(bundle: &Bundle, wet: &Wetted, sheet: &mut Worksheet) -> Correlated {
    let (paths, fluid, side, re) =
        (Paths::of(bundle), wet.at.properties, wet.at.side, wet.groups.re);
    write_paths(&paths, sheet);
    let j = sheet.step(
        "j_ideal",
        "",
        "a1 (1.33 tube_od/tube_pitch)^a Re^a2, with Taborek's constants",
        ideal_bank(bundle.layout, bundle.pitch / bundle.tube.outer, re).j,
    );
    let ideal = sheet.result(
        Q::HIdeal,
        format_args!("j_ideal cp_{side} (m_{side}/flow_area_shell) Pr^(−2/3) (μ/μw)^0.14"),
        j * fluid.heat_capacity * wet.at.mass_flow / paths.sm
            * fluid.prandtl().powf(-2.0 / 3.0)
            * wet.viscosity_ratio.powf(0.14),
    );
    let correction = match bundle.corrections.get(Q::JTotal) {
        Some(given) => sheet.result(Q::JTotal, "from the rig file", given),
        None => film_correction(bundle, &paths, re, sheet),
    };
    by("h_ideal j_total d_shell/k", ideal * correction * bundle.tube.outer / fluid.conductivity)
}

fn film_correction(bundle: &Bundle, paths: &Paths, re: f64, sheet: &mut Worksheet) -> f64 {
    let &Paths { fw, nc, nw, rs, rl, y, .. } = paths;
    let Baffles { count: nb, spacing: b, inlet, outlet } = bundle.baffles();
    let (bi, bo) = (inlet / b, outlet / b);
    let (cj, n) = if re < LAMINAR { (1.35, 1.0 / 3.0) } else { (1.25, 0.6) };
    let creeping = (10.0 / ((nc + nw) * (nb + 1.0))).powf(0.18);
    let [cut, leakage, bypass, spacing, laminar] = [
        (Q::JCut, "0.55 + 0.72 (1 − 2 fw)", 0.55 + 0.72 * (1.0 - 2.0 * fw)),
        (Q::JLeakage, "0.44 (1 − rs) + (1 − 0.44 (1 − rs)) exp(−2.2 rl)", 0.44 * (1.0 - rs) + (1.0 - 0.44 * (1.0 - rs)) * (-2.2 * rl).exp()),
        (Q::JBypass, "exp(−1.25 y), or 1.35 below Re 100", (-cj * y).exp()),
        (Q::JSpacing, "(baffles − 1 + bi^0.4 + bo^0.4)/(baffles − 1 + bi + bo), or ^(2/3) below Re 100; bi and bo are the end spacings over the middle one",
            (nb - 1.0 + bi.powf(1.0 - n) + bo.powf(1.0 - n)) / (nb - 1.0 + bi + bo)),
        (Q::JLaminar, "1 from Re 100; (10/((nc + nw)(baffles + 1)))^0.18 up to Re 20; linear between",
            (creeping + (1.0 - creeping) * ((re - 20.0) / 80.0).clamp(0.0, 1.0)).max(0.4)),
    ]
    .map(|(result, equation, value)| bundle.corrections.write(result, equation, value, sheet));
    check_clearances(bundle, leakage * bypass, sheet);
    let equation = "j_cut j_leakage j_bypass j_spacing j_laminar";
    sheet.result(Q::JTotal, equation, cut * leakage * bypass * spacing * laminar)
}

/// The default clearances are a process plant's. In a small shell they would leak most of the flow.
fn check_clearances(bundle: &Bundle, kept: f64, sheet: &mut Worksheet) {
    const SMALLEST_SHELL: f64 = 0.2;
    const LEAST_KEPT: f64 = 0.45;
    let is_computed =
        [Q::JLeakage, Q::JBypass].iter().any(|&result| bundle.corrections.get(result).is_none());
    let is_doubtful = is_computed && (bundle.shell < SMALLEST_SHELL || kept < LEAST_KEPT);
    if is_doubtful
        && sheet.keeps_findings()
        && let Some(assumed) = bundle.assumed_clearances()
    {
        sheet.flag(Note::LargeClearances { assumed, shell: bundle.shell, kept });
    }
}

/// The three parts of the pressure drop of all the shells. Two are for a friction factor of one.
struct DropParts {
    crossflow: f64,
    ends: f64,
    windows: f64,
}

impl DropParts {
    fn of(bundle: &Bundle, wet: &Wetted, sheet: &mut Worksheet) -> Self {
        let Paths { sm, sw, dw, nc, nw, rs, rl, y, .. } = Paths::of(bundle);
        let Baffles { count: nb, spacing: b, inlet, outlet } = bundle.baffles();
        let re = wet.groups.re;
        let (cb, n) = if re < LAMINAR { (4.5, 1.0) } else { (3.7, 0.2) };
        let [leakage, bypass, spacing] = [
            (
                Q::RLeakage,
                "exp(−1.33 (1 + rs) rl^(0.8 − 0.15 (1 + rs)))",
                (-1.33 * (1.0 + rs) * rl.powf(0.8 - 0.15 * (1.0 + rs))).exp(),
            ),
            (Q::RBypass, "exp(−3.7 y), or 4.5 below Re 100", (-cb * y).exp()),
            (
                Q::RSpacing,
                "the mean over both ends of (middle spacing/end spacing)^1.8, or ^1 below Re 100",
                (b / inlet).powf(2.0 - n).midpoint((b / outlet).powf(2.0 - n)),
            ),
        ]
        .map(|(result, equation, value)| bundle.corrections.write(result, equation, value, sheet));
        let (fluid, g, gw) =
            (wet.at.properties, wet.at.mass_flow / sm, wet.at.mass_flow / (sm * sw).sqrt());
        let (equation, window) = match re < LAMINAR {
            true => (
                "(26 μ G (nw/(tube_pitch − tube_od) + baffle_spacing/Dw²) + G²)/ρ, G = m/√(flow_area_shell sw)",
                26.0 * fluid.viscosity
                    * gw
                    * (nw / (bundle.pitch - bundle.tube.outer) + b / (dw * dw))
                    + gw * gw,
            ),
            false => (
                "(2 + 0.6 nw) G²/(2ρ), G = m/√(flow_area_shell sw)",
                (2.0 + 0.6 * nw) * gw * gw / 2.0,
            ),
        };
        let window = sheet.step("dp_ideal_window", "Pa", equation, window / fluid.density);
        let crossing = sheet.step(
            "dp_per_f",
            "Pa",
            "an ideal crossing at f_shell = 1: 2 nc ρ v_shell²/(μ/μw)^0.14",
            2.0 * nc * g * g / (fluid.density * wet.viscosity_ratio.powf(0.14)),
        );
        let shells = f64::from(bundle.shells);
        Self {
            crossflow: shells * crossing * (nb - 1.0) * bypass * leakage,
            ends: shells * crossing * 2.0 * (1.0 + nw / nc) * bypass * spacing,
            windows: shells * window * nb * leakage,
        }
    }
}

fn drop(bundle: &Bundle, wet: &Wetted, sheet: &mut Worksheet) -> DropLaw {
    if !wet.has_published_film {
        write_paths(&Paths::of(bundle), sheet);
    }
    let DropParts { crossflow, ends, windows } = DropParts::of(bundle, wet, sheet);
    DropLaw {
        per_friction: crossflow + ends,
        other: windows,
        equation: "dp_crossflow + dp_window + dp_ends, as below",
    }
}

fn write_parts(bundle: &Bundle, wet: &Wetted, friction: f64, sheet: &mut Worksheet) {
    let parts = DropParts::of(bundle, wet, &mut Worksheet::scratch());
    let equation = "f_shell dp_per_f (baffles − 1) r_bypass r_leakage shells";
    sheet.result(Q::DpCrossflow, equation, friction * parts.crossflow);
    sheet.result(Q::DpWindow, "dp_ideal_window baffles r_leakage shells", parts.windows);
    let equation = "2 f_shell dp_per_f (1 + nw/nc) r_bypass r_spacing shells";
    sheet.result(Q::DpEnds, equation, friction * parts.ends);
}
