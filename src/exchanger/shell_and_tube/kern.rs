//! Kern's method for the shell side.

use std::f64::consts::PI;

use super::{Bundle, ShellMethod, ShellPassage, ShellSide};
use crate::exchanger::model::{Model, Range, RangeVariable as V};
use crate::exchanger::tubes::geometry::momentum_flux;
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
    shell_side,
};

fn passage(bundle: &Bundle) -> ShellPassage {
    let (d, p) = (bundle.tube.outer, bundle.pitch);
    ShellPassage {
        area: bundle.shell * (p - d) * bundle.baffles().spacing / p,
        diameter: 4.0 * (bundle.cell_area() - PI * d * d / 4.0) / (PI * d),
    }
}

fn shell_side(bundle: &Bundle, flow: &Flow, re: f64, _sheet: &mut Worksheet) -> ShellSide {
    let ShellPassage { area, diameter } = passage(bundle);
    let phi = flow.viscosity_ratio.powf(0.14);
    let nusselt = 0.36 * re.powf(0.55) * flow.properties.prandtl().cbrt() * phi;
    ShellSide {
        h: nusselt * flow.properties.conductivity / diameter,
        friction: (0.576 - 0.19 * re.ln()).exp(),
        drop_per_friction: momentum_flux(flow, area)
            * (bundle.baffles().count + 1.0)
            * bundle.shell
            / (2.0 * diameter * phi),
        other_drop: 0.0,
    }
}
