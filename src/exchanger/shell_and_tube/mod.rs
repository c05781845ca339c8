//! A shell with segmental baffles, and tubes in one or more passes.

mod bell_delaware;
mod bundle;
mod kern;

use bundle::{Bundle, TubePattern};

use super::body::TypeEntry;
use super::model::{Model, RangeVariable as V, choose};
use super::tubes;
use super::tubes::geometry::{
    Film, Geometry, Surfaces, mm, momentum_flux, shell_nusselt, tube_coefficient, tube_reynolds,
};
use crate::base::error::Result;
use crate::base::keys::Table;
use crate::physics::thermal::tube::{Duct, LAMINAR, filonenko};
use crate::physics::thermal::{Arrangement, Side};
use crate::results::{Flag, Quantity as Q, Worksheet};
use crate::stream::Flow;

const KEYS: &[&str] = &[
    "shell_id",
    "tubes",
    "tube_passes",
    "tube_pitch",
    "layout_angle",
    "baffles",
    "baffle_spacing",
    "inlet_spacing",
    "outlet_spacing",
    "baffle_cut",
    "sealing_strips",
    "pass_lane",
    "bundle_clearance",
    "baffle_clearance",
    "hole_clearance",
];

pub(super) const TYPE: TypeEntry = TypeEntry {
    name: "shell-and-tube",
    read: |table, streams| tubes::read(table, streams, KEYS, read),
    #[cfg(test)]
    models,
};

/// A model of the shell side.
#[derive(Debug)]
struct ShellMethod {
    model: Model,
    /// The area and length on which its Reynolds and Nusselt numbers are taken.
    passage: fn(&Bundle) -> ShellPassage,
    shell_side: fn(&Bundle, &Flow, f64, &mut Worksheet) -> ShellSide,
}

#[derive(Clone, Copy, Debug)]
struct ShellPassage {
    area: f64,
    diameter: f64,
}

/// One shell's pressure drop is `friction` × `drop_per_friction` + `other_drop`.
#[derive(Clone, Copy, Debug)]
struct ShellSide {
    h: f64,
    friction: f64,
    drop_per_friction: f64,
    other_drop: f64,
}

static METHODS: [&ShellMethod; 2] = [&bell_delaware::METHOD, &kern::METHOD];

fn models() -> Vec<&'static Model> {
    METHODS.iter().map(|method| &method.model).collect()
}

#[derive(Clone, Copy, Debug)]
struct ShellAndTube {
    method: &'static ShellMethod,
    bundle: Bundle,
}

fn read(table: &Table) -> Result<Box<dyn Geometry>> {
    Ok(Box::new(ShellAndTube {
        method: choose(table, &METHODS, |method| &method.model)?,
        bundle: Bundle::read(table)?,
    }))
}

impl ShellAndTube {
    fn shells(&self) -> f64 {
        self.bundle.shells.into()
    }

    fn shell_reynolds(&self, flow: &Flow, sheet: &mut Worksheet) -> f64 {
        let (side, passage) = (flow.side(), (self.method.passage)(&self.bundle));
        sheet.values.set(Q::PrShell, flow.properties.prandtl());
        let re = flow.mass_flow * passage.diameter / (passage.area * flow.properties.viscosity);
        sheet.result(Q::ReShell, format_args!("m_{side} d_shell/(flow_area_shell mu_{side})"), re)
    }

    /// The tubes lose 4 f L/d dynamic pressures in each pass, and 4 more in turning.
    fn four_heads(&self, flow: &Flow) -> f64 {
        2.0 * f64::from(self.bundle.passes)
            * self.shells()
            * momentum_flux(flow, self.bundle.tube_flow_area())
    }

    fn check_bundle(&self, sheet: &mut Worksheet) {
        if self.bundle.crowding() > 1.0 {
            sheet.flag(
                Flag::OutOfRange,
                format_args!(
                    "At this pitch and layout, the shell holds {:.0} `tubes` at most.",
                    (self.bundle.tubes / self.bundle.crowding()).floor()
                ),
            );
        }
        let (baffles, length) = (self.bundle.baffles(), self.bundle.length());
        let unbaffled = length - (baffles.count - 1.0) * baffles.spacing;
        if unbaffled > 6.0 * baffles.spacing {
            sheet.flag(Flag::OutOfRange, format_args!(
                "The baffles leave {} of the tubes to the two ends: leave `baffles` out to have them counted from `baffle_spacing`.", mm(unbaffled)));
        }
    }
}

impl Geometry for ShellAndTube {
    fn surfaces(&self) -> Surfaces {
        let bundle = &self.bundle;
        bundle.tube.surfaces(
            self.shells() * bundle.tubes * bundle.length(),
            (self.method.passage)(bundle).diameter,
        )
    }

    fn describe(&self, sheet: &mut Worksheet) {
        let (baffles, passage, name) =
            (self.bundle.baffles(), (self.method.passage)(&self.bundle), self.method.model.name);
        if self.is_sized() {
            sheet.step("baffles", "", "in each shell", baffles.count);
            sheet.step("baffle_spacing", "m", "between the middle baffles", baffles.spacing);
            sheet.step("inlet_spacing", "m", "ahead of the first", baffles.inlet);
            sheet.step("outlet_spacing", "m", "after the last", baffles.outlet);
            sheet.step(
                "flow_area_shell",
                "m2",
                format_args!("across the bundle, by {name}"),
                passage.area,
            );
        }
        sheet.step(
            "d_shell",
            "m",
            format_args!("the length in the shell side's Re and Nu, by {name}"),
            passage.diameter,
        );
        sheet.step("flow_area_tube", "m2", "the bore of one pass", self.bundle.tube_flow_area());
    }

    fn arrangement(&self, _tube_side: Side) -> Option<Arrangement> {
        match self.bundle.passes {
            1 => Some(Arrangement::Counterflow),
            passes => passes.is_multiple_of(2).then_some(Arrangement::Shells(self.bundle.shells)),
        }
    }

    fn model(&self) -> Result<&'static Model> {
        Ok(&self.method.model)
    }

    fn models(&self) -> Vec<&'static Model> {
        models()
    }

    fn tube_film(&self, flow: &Flow, sheet: &mut Worksheet) -> Film {
        let diameter = self.bundle.tube.inner;
        let duct = Duct {
            re: tube_reynolds(flow, self.bundle.tube_flow_area(), diameter, sheet),
            pr: flow.properties.prandtl(),
            slenderness: diameter / self.bundle.length(),
            viscosity_ratio: flow.viscosity_ratio,
        };
        self.method.model.check(&[(V::ReTube, duct.re), (V::PrTube, duct.pr)], sheet);
        let friction = if duct.re < LAMINAR {
            duct.friction(flow.side() == Side::Cold)
        } else {
            filonenko(duct.re)
        }
        .value;
        sheet.values.set(Q::FTube, friction);
        Film {
            h: tube_coefficient(flow, duct.petukhov(), diameter, sheet),
            dp: (friction / duct.slenderness + 1.0) * self.four_heads(flow),
        }
    }

    fn shell_film(&self, flow: &Flow, sheet: &mut Worksheet) -> Film {
        let re = self.shell_reynolds(flow, sheet);
        self.method.model.check(&[(V::ReShell, re), (V::BaffleCut, self.bundle.cut)], sheet);
        self.check_bundle(sheet);
        let side = (self.method.shell_side)(&self.bundle, flow, re, sheet);
        shell_nusselt(flow, side.h, (self.method.passage)(&self.bundle).diameter, sheet);
        sheet.values.set(Q::FShell, side.friction);
        Film {
            h: side.h,
            dp: self.shells() * (side.friction * side.drop_per_friction + side.other_drop),
        }
    }

    fn tube_friction(&self, flow: &Flow, sheet: &mut Worksheet) {
        let friction =
            (flow.dp / self.four_heads(flow) - 1.0) * self.bundle.tube.inner / self.bundle.length();
        sheet.result(
            Q::FTube,
            "solves dp_tube = (4 f tube_length/d_tube + 4) passes G²/(2ρ)",
            friction,
        );
    }

    fn reduce_shell(&self, flow: &Flow, h: f64, _room: f64, sheet: &mut Worksheet) {
        let re = self.shell_reynolds(flow, sheet);
        shell_nusselt(flow, h, (self.method.passage)(&self.bundle).diameter, sheet);
        if flow.dp > 0.0 {
            let side = (self.method.shell_side)(&self.bundle, flow, re, &mut Worksheet::scratch());
            let friction = (flow.dp / self.shells() - side.other_drop) / side.drop_per_friction;
            sheet.result(
                Q::FShell,
                format_args!("the factor with which {} gives dp_shell", self.method.model.name),
                friction,
            );
        }
    }

    fn is_sized(&self) -> bool {
        self.bundle.length.is_some()
    }

    fn resized(&self, length: f64) -> Box<dyn Geometry> {
        let mut resized = *self;
        resized.bundle.length = Some(length);
        Box::new(resized)
    }

    /// Kakaç's first estimate of the shell that holds `area` in tubes of the length given.
    fn estimate(&self, area: f64, needed_length: f64, sheet: &mut Worksheet) {
        let mut bundle = self.bundle;
        let layout = if bundle.layout == TubePattern::Triangular { 0.87 } else { 1.0 };
        let coverage = match bundle.passes {
            1 => 0.93,
            2 => 0.90,
            _ => 0.85,
        };
        let (d, p, length) =
            (bundle.tube.outer, bundle.pitch, bundle.length.unwrap_or(needed_length));
        let shell = 0.637
            * (layout / coverage * area / self.shells() * (p / d).powi(2) * d / length).sqrt();
        sheet.result(Q::ShellIdEstimate, "0.637 √((CL/CTP) A (p/d)² d/L)", shell);
        sheet.result(
            Q::TubesEstimate,
            "0.785 (CTP/CL)(Ds/p)²",
            0.785 * coverage / layout * (shell / p).powi(2),
        );
        bundle.length = Some(needed_length);
        sheet.result(Q::Baffles, "as many as stated, if they fit", bundle.baffles().count);
    }
}
