//! What a model of the shell side must provide, and Kern's, which is the plainest.

use std::f64::consts::PI;

use super::bundle::Bundle;
use crate::exchanger::surface::{DropLaw, Wetted};
use crate::exchanger::tube::DuctMethod;
use crate::physics::thermal::bank::{kern_friction, kern_nusselt};
use crate::physics::thermal::model::{Model, Range, RangeVariable as V};
use crate::physics::thermal::tube::{Correlated, Duct};
use crate::results::Worksheet;

#[derive(Debug)]
pub struct ShellMethod {
    /// The model as a whole, and what it takes in the tubes.
    pub tubes: DuctMethod,
    /// The area and length on which its Reynolds and Nusselt numbers are taken.
    pub passage: fn(&Bundle) -> ShellPassage,
    pub nusselt: fn(&Bundle, &Wetted, &mut Worksheet) -> Correlated,
    /// At this Reynolds number.
    pub friction: fn(&Bundle, f64) -> Correlated,
    /// Of all the shells.
    pub drop: fn(&Bundle, &Wetted, &mut Worksheet) -> DropLaw,
    /// Writes the parts of the drop at this friction factor.
    pub write_parts: fn(&Bundle, &Wetted, f64, &mut Worksheet),
    pub counts_clearances: bool,
}

#[derive(Clone, Copy, Debug)]
pub struct ShellPassage {
    pub area: f64,
    pub diameter: f64,
}

pub const KERN: ShellMethod = ShellMethod {
    tubes: DuctMethod {
        model: Model {
            name: "kern",
            source: "Kern (1950), with Petukhov (1970) in the tubes",
            ranges: &[
                Range(V::ReShell, 2000.0, 1e6),
                Range(V::ReTube, 0.0, 5e6),
                Range(V::PrTube, 0.5, 2000.0),
            ],
        },
        nusselt: Duct::petukhov_bridged,
        friction: Duct::filonenko_friction,
    },
    passage,
    nusselt: |_, wet, _| kern_nusselt(wet.groups.re, wet.groups.pr, wet.viscosity_ratio),
    friction: |_, re| kern_friction(re),
    drop,
    write_parts: |_, _, _, _| {},
    counts_clearances: false,
};

fn passage(bundle: &Bundle) -> ShellPassage {
    let (d, p) = (bundle.tube.outer, bundle.pitch);
    ShellPassage {
        area: bundle.shell * (p - d) * bundle.baffles().spacing / p,
        diameter: 4.0 * (bundle.cell_area() - PI * d * d / 4.0) / (PI * d),
    }
}

fn drop(bundle: &Bundle, wet: &Wetted, _sheet: &mut Worksheet) -> DropLaw {
    let ShellPassage { area, diameter } = passage(bundle);
    let crossings = (bundle.baffles().count + 1.0) * f64::from(bundle.shells);
    DropLaw {
        per_friction: wet.momentum_flux(area) * crossings * bundle.shell
            / (2.0 * diameter * wet.viscosity_ratio.powf(0.14)),
        other: 0.0,
        equation: "f_shell (baffles + 1) shells (shell_id/d_shell) ρ v_shell²/(2 (μ/μw)^0.14)",
    }
}
