//! Kern's method for the shell side.

use std::f64::consts::PI;

use super::{Bundle, ShellMethod, ShellPassage};
use crate::exchanger::film::{DropLaw, momentum_flux};
use crate::exchanger::model::{Model, Range, RangeVariable as V};
use crate::physics::thermal::tube::{Correlated, by};
use crate::results::Worksheet;
use crate::stream::Flow;

pub(super) static METHOD: ShellMethod = ShellMethod {
    model: Model {
        name: "kern",
        source: "Kern (1950), with Petukhov (1970) in the tubes",
        ranges: &[
            Range(V::ReShell, 2000.0, 1e6),
            Range(V::ReTube, 0.0, 5e6),
            Range(V::PrTube, 0.5, 2000.0),
        ],
    },
    passage,
    nusselt,
    friction: |_, re| by("Kern: exp(0.576 − 0.19 ln Re)", (0.576 - 0.19 * re.ln()).exp()),
    drop,
    write_parts: |_, _, _, _, _| {},
    counts_clearances: false,
};

fn passage(bundle: &Bundle) -> ShellPassage {
    let (d, p) = (bundle.tube.outer, bundle.pitch);
    ShellPassage {
        area: bundle.shell * (p - d) * bundle.baffles().spacing / p,
        diameter: 4.0 * (bundle.cell_area() - PI * d * d / 4.0) / (PI * d),
    }
}

fn nusselt(_bundle: &Bundle, flow: &Flow, re: f64, _sheet: &mut Worksheet) -> Correlated {
    by(
        "Kern: 0.36 Re^0.55 Pr^(1/3) (μ/μw)^0.14",
        0.36 * re.powf(0.55) * flow.properties.prandtl().cbrt() * flow.viscosity_ratio.powf(0.14),
    )
}

fn drop(bundle: &Bundle, flow: &Flow, _re: f64, _sheet: &mut Worksheet) -> DropLaw {
    let ShellPassage { area, diameter } = passage(bundle);
    let crossings = (bundle.baffles().count + 1.0) * f64::from(bundle.shells);
    DropLaw {
        per_friction: momentum_flux(flow, area) * crossings * bundle.shell
            / (2.0 * diameter * flow.viscosity_ratio.powf(0.14)),
        other: 0.0,
        equation: "f_shell (baffles + 1) shells (shell_id/d_shell) ρ v_shell²/(2 (μ/μw)^0.14)",
    }
}
