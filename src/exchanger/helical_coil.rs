//! A helical coil in a shell, with or without a central core.

use std::f64::consts::PI;
use std::sync::Arc;

use super::body::{Body, Construction, TypeContext, TypeEntry};
use super::headlines::IN_A_SHELL;
use super::sources::FilmKeys;
use super::surface::{DropLaw, Face, Groups, Surface, TwoPhaseSurface, Wetted, check_range};
use super::tube::key::TUBE_LENGTH;
use super::tube::{GIVE_LENGTH, Tube, describe_tubes, inner_diameter};
use crate::base::error::Result;
use crate::base::keys::{Field, Table, Task, keys};
use crate::base::text::mm;
use crate::base::units::Dimension;
use crate::physics::thermal::helix::{curved_friction, salimpour_shell, salimpour_tube};
use crate::physics::thermal::model::{Model, Range, RangeVariable as V};
use crate::physics::thermal::tube::{Correlated, by};
use crate::physics::thermal::two_phase::WettedShape;
use crate::results::{Quantity as Q, SurfaceScope, Worksheet};
use crate::stream::LocalState;

keys! { mod key in "helical-coil":
    SHELL_ID "shell_id": AMOUNT => "the shell's inside diameter";
    COIL_DIAMETER "coil_diameter": AMOUNT => "the diameter of the helix, between the tube's centres";
    COIL_PITCH "coil_pitch": AMOUNT => "the distance from one turn to the next";
    CORE_DIAMETER "core_diameter": AMOUNT.or("0 mm") => "the diameter of a solid core in the middle";
}

pub(super) const TYPE: TypeEntry = TypeEntry {
    name: "helical-coil",
    keys: key::ALL,
    arranged_by: &[],
    films: FilmKeys::Tubes,
    read,
    models: || METHODS.iter().map(|method| &method.model).collect(),
};

const RESULTS: &[Q] = {
    use crate::results::Quantity::*;
    &[
        ReTube, ReShell, PrTube, PrShell, HTube, HShell, NuShell, FTube, FShell, DpTube, DpShell,
        NuTube, VTube, VShell, Dean, UInside,
    ]
};

#[derive(Debug)]
struct HelicalMethod {
    model: Model,
    counts_core: bool,
}

/// It was fitted to water alone; these are the Prandtl numbers of water from 100 to 0 °C.
const RANGES: &[Range] = &[Range(V::PrTube, 1.7, 14.0), Range(V::PrShell, 1.7, 14.0)];

static METHODS: [HelicalMethod; 2] = [
    HelicalMethod {
        model: Model { name: "salimpour", source: "Salimpour (2009)", ranges: RANGES },
        counts_core: false,
    },
    HelicalMethod {
        model: Model {
            name: "salimpour-core",
            source: "Salimpour (2009), with the core as Fogaça et al. (2020) propose",
            ranges: RANGES,
        },
        counts_core: true,
    },
];

#[derive(Clone, Copy, Debug)]
struct HelicalCoil {
    method: &'static HelicalMethod,
    tube: Tube,
    shell: f64,
    core: f64,
    coil: f64,
    pitch: f64,
    length: Option<f64>,
}

fn read(table: &Table, context: &TypeContext) -> Result<Construction> {
    let coil = HelicalCoil {
        method: context.choose(&METHODS, |method| &method.model)?,
        tube: Tube::read(table)?,
        shell: inner_diameter(&table.require(key::SHELL_ID)?)?,
        core: table.read(key::CORE_DIAMETER, |field| field.not_negative(Dimension::LENGTH))?,
        coil: table.require(key::COIL_DIAMETER)?.length()?,
        pitch: table.require(key::COIL_PITCH)?.length()?,
        length: table.optional(TUBE_LENGTH, Field::length)?,
    };
    // A coil may be wound tight, or touch its shell or core.
    let within = |inner: f64, outer: f64| inner <= outer * (1.0 + 1e-9);
    let tube = coil.tube.outer;
    table.fits(key::COIL_PITCH, within(tube, coil.pitch), || {
        format!("`coil_pitch`, {}, is less than `tube_od`, {}", mm(coil.pitch), mm(tube))
    })?;
    let [outer, shell, inner, helix] =
        [coil.coil + tube, coil.shell, coil.core + tube, coil.coil].map(mm);
    table.fits(key::COIL_DIAMETER, within(coil.coil + tube, coil.shell), || {
        format!("`coil_diameter` and `tube_od` come to {outer}, which does not fit in `shell_id`, {shell}")
    })?;
    table.fits(key::CORE_DIAMETER, within(coil.core + tube, coil.coil), || {
        format!("`core_diameter` and `tube_od` come to {inner}, which is more than `coil_diameter`, {helix}")
    })?;
    table.fits(key::COIL_PITCH, coil.hydraulic_diameter() > 0.0, || {
        "Salimpour's hydraulic diameter is not positive for this `shell_id`, `coil_diameter` and `coil_pitch`".into()
    })?;

    table.idle_if(|task| task == Task::Size, &[TUBE_LENGTH]);
    let (model, ignores_core) = (&coil.method.model, coil.core > 0.0 && !coil.method.counts_core);
    let matters =
        |task| task != Task::Compare && context.films.models_outside(&SurfaceScope::SHELL, task);
    let caution = || {
        format!(
            "`{}` ignores `core_diameter`, as published; the model `salimpour-core` counts it.",
            model.name
        )
    };
    table.caution_if(|task| ignores_core && matters(task), caution);
    let construction = Construction::new(coil, Ok(model)).sized_by(TUBE_LENGTH, table, GIVE_LENGTH);
    Ok(Construction { results: RESULTS, headlines: &IN_A_SHELL, ..construction })
}

impl HelicalCoil {
    fn length(&self) -> f64 {
        self.length.unwrap_or(1.0)
    }

    fn gamma(&self) -> f64 {
        self.pitch / (PI * self.coil)
    }

    /// As published, it adds terms of different dimensions, and so holds only in metres.
    fn hydraulic_diameter(&self) -> f64 {
        let core = if self.method.counts_core { self.core } else { 0.0 };
        let coil = PI * self.coil * self.tube.outer / self.gamma();
        (self.shell.powi(2) - core.powi(2) - coil * self.tube.outer) / (self.shell + core + coil)
    }

    fn height(&self) -> f64 {
        self.length() * self.pitch / self.pitch.hypot(PI * self.coil)
    }

    fn curvature(&self) -> f64 {
        self.tube.inner / self.coil
    }
}

/// Inside the tube.
#[derive(Debug)]
struct CoiledBore(HelicalCoil);

impl Surface for CoiledBore {
    fn face(&self) -> Face {
        let straight = self.0.tube.inside(self.0.length());
        Face {
            feels_wall_viscosity: false,
            is_smooth_tube: false,
            has_transition: false,
            ..straight
        }
    }

    fn groups(&self, at: &LocalState, sheet: &mut Worksheet) -> Groups {
        let (tube, equation) = (self.0.tube, "re_tube √(d_tube/coil_diameter)");
        let groups = self.face().duct_groups(
            at,
            ("flow_area_tube", tube.bore_area()),
            ("d_tube", tube.inner),
            sheet,
        );
        Groups {
            third: sheet.result(Q::Dean, equation, groups.re * self.0.curvature().sqrt()),
            ..groups
        }
    }

    fn film(&self, wet: &Wetted, sheet: &mut Worksheet) -> Correlated {
        check_range(&self.0.method.model, &[(V::PrTube, wet.groups.pr)], sheet);
        salimpour_tube(wet.groups.third, wet.groups.pr, self.0.gamma())
    }

    fn two_phase(&self) -> Option<TwoPhaseSurface> {
        let straight = TwoPhaseSurface::duct(
            WettedShape::tube(self.0.tube.inner),
            self.0.tube.bore_area(),
            self.0.length(),
        );
        Some(TwoPhaseSurface { unlike: Some("a coiled tube"), ..straight })
    }

    fn drop_law(&self, wet: &Wetted, _: &mut Worksheet) -> DropLaw {
        let (tube, equation) = (self.0.tube, "2 f_tube (tube_length/d_tube) ρ v_tube²");
        DropLaw::along(wet, tube.bore_area(), self.0.length() / tube.inner, equation)
    }

    fn friction(&self, wet: &Wetted, _: DropLaw, _: &mut Worksheet) -> Correlated {
        let equation =
            "Schmidt: a straight tube's factor, raised for the curvature d_tube/coil_diameter";
        by(equation, curved_friction(wet.groups.re, self.0.curvature()))
    }
}

/// In the shell.
impl Surface for HelicalCoil {
    fn face(&self) -> Face {
        Face {
            feels_wall_viscosity: false,
            ..self.tube.outside(self.length(), self.hydraulic_diameter())
        }
    }

    fn groups(&self, at: &LocalState, sheet: &mut Worksheet) -> Groups {
        let (side, fluid, flow) = (at.side, at.properties, at.mass_flow);
        let equation = format_args!(
            "4 m_{side}/(rho_{side} π (shell_id² − core_diameter²)), as if there were no coil"
        );
        let section = PI * (self.shell.powi(2) - self.core.powi(2)) / 4.0;
        sheet.result(Q::VShell, equation, flow / (fluid.density * section));
        let re = 4.0 * flow / (PI * self.hydraulic_diameter() * fluid.viscosity);
        sheet.result(Q::ReShell, format_args!("4 m_{side}/(π d_shell mu_{side})"), re);
        self.face().groups_at(re, at)
    }

    fn film(&self, wet: &Wetted, sheet: &mut Worksheet) -> Correlated {
        check_range(&self.method.model, &[(V::PrShell, wet.groups.pr)], sheet);
        salimpour_shell(wet.groups.re, wet.groups.pr, self.gamma())
    }

    /// Its axis is taken as upright, so that each turn drains onto the next.
    fn two_phase(&self) -> Option<TwoPhaseSurface> {
        Some(TwoPhaseSurface::outside(self.tube.outer, self.height() / self.pitch))
    }

    fn drop_law(&self, wet: &Wetted, _: &mut Worksheet) -> DropLaw {
        let equation = "2 f_shell (coil_height/d_shell) G²/ρ, G = 4 m/(π d_shell²)";
        let diameter = self.hydraulic_diameter();
        DropLaw::along(wet, PI * diameter * diameter / 4.0, self.height() / diameter, equation)
    }
}

impl Body for HelicalCoil {
    fn surfaces(&self) -> [Arc<dyn Surface>; 2] {
        [Arc::new(CoiledBore(*self)), Arc::new(*self)]
    }

    fn wall(&self) -> f64 {
        self.tube.wall(self.length())
    }

    fn describe(&self, sheet: &mut Worksheet) {
        sheet.step("gamma", "", "coil_pitch/(π coil_diameter)", self.gamma());
        let equation = "the turns times coil_pitch";
        sheet.step("coil_height", "m", equation, self.length.map_or(f64::NAN, |_| self.height()));
        let equation =
            format_args!("the shell's hydraulic diameter, by {}", self.method.model.name);
        sheet.step("d_shell", "m", equation, self.hydraulic_diameter());
        sheet.step("flow_area_tube", "m2", "the tube's bore", self.tube.bore_area());
        describe_tubes(self, self.length.is_some(), sheet);
    }

    fn resized(&self, length: f64) -> Arc<dyn Body> {
        Arc::new(Self { length: Some(length), ..*self })
    }
}
