//! A shell with segmental baffles, and tubes in one or more passes.

mod bell_delaware;
mod bundle;
mod corrections;
mod ideal_bank;
mod kern;

use bundle::Bundle;

use super::body::{TypeEntry, keys_if};
use super::film::{DropLaw, momentum_flux};
use super::model::{Model, RangeVariable as V, choose};
use super::own_model::OwnModel;
use super::tubes;
use super::tubes::geometry::{
    Bore, Geometry, IN_THE_SHELL, Reliance, Surfaces, shell_film_from_nusselt,
};
use super::tubes::tube::mm;
use crate::base::error::Result;
use crate::base::keys::{Field, Table};
use crate::physics::thermal::tube::{Correlated, Duct};
use crate::physics::thermal::{Arrangement, Side};
use crate::results::{Flag, Quantity as Q, Task, Worksheet};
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
    "j_cut",
    "j_leakage",
    "j_bypass",
    "j_spacing",
    "j_laminar",
    "j_total",
    "r_leakage",
    "r_bypass",
    "r_spacing",
];

pub(super) const TYPE: TypeEntry = TypeEntry {
    name: "shell-and-tube",
    read: |table, streams, choice| tubes::read(table, streams, choice, KEYS, read),
    models,
};

/// A model of the shell side.
#[derive(Debug)]
struct ShellMethod {
    model: Model,
    /// The area and length on which its Reynolds and Nusselt numbers are taken.
    passage: fn(&Bundle) -> ShellPassage,
    /// Each of these takes the Reynolds number.
    nusselt: fn(&Bundle, &Flow, f64, &mut Worksheet) -> Correlated,
    friction: fn(&Bundle, f64) -> Correlated,
    /// Of all the shells.
    drop: fn(&Bundle, &Flow, f64, &mut Worksheet) -> DropLaw,
    /// Writes the parts of the drop at this friction factor.
    write_parts: fn(&Bundle, &Flow, f64, f64, &mut Worksheet),
    counts_clearances: bool,
}

#[derive(Clone, Copy, Debug)]
struct ShellPassage {
    area: f64,
    diameter: f64,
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

fn read(table: &Table, model: Option<&Field>) -> Result<Box<dyn Geometry>> {
    Ok(Box::new(ShellAndTube {
        method: choose(model, &METHODS, |method| &method.model)?,
        bundle: Bundle::read(table)?,
    }))
}

impl ShellAndTube {
    fn shells(&self) -> f64 {
        self.bundle.shells.into()
    }

    /// The Reynolds number on the sheet, checked against the model's range.
    fn checked_reynolds(&self, sheet: &mut Worksheet) -> f64 {
        let re = sheet.values.or_nan(Q::ReShell);
        self.method.model.check(&[(V::ReShell, re), (V::BaffleCut, self.bundle.cut)], sheet);
        self.check_bundle(sheet);
        re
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

    fn has_shells(&self) -> bool {
        true
    }

    fn bore(&self) -> Bore {
        Bore {
            flow_area: self.bundle.tube_flow_area(),
            length: self.bundle.length(),
            is_straight_and_smooth: true,
        }
    }

    fn tube_nusselt(&self, duct: Duct, sheet: &mut Worksheet) -> Correlated {
        self.method.model.check(&[(V::ReTube, duct.re), (V::PrTube, duct.pr)], sheet);
        duct.petukhov_bridged()
    }

    fn tube_friction(&self, duct: Duct, heated: bool) -> Correlated {
        duct.filonenko_friction(heated)
    }

    /// The tubes lose 4 f L/d dynamic pressures in each pass, and 4 more in turning.
    fn tube_drop(&self, flow: &Flow) -> DropLaw {
        let passes = f64::from(self.bundle.passes) * self.shells();
        let four_heads = 2.0 * passes * momentum_flux(flow, self.bundle.tube_flow_area());
        DropLaw {
            per_friction: four_heads * self.bundle.length() / self.bundle.tube.inner,
            other: four_heads,
            equation: "(4 f_tube tube_length/d_tube + 4) tube_passes shells ρ v_tube²/2",
        }
    }

    fn write_shell_flow(&self, flow: &Flow, sheet: &mut Worksheet) {
        let passage = (self.method.passage)(&self.bundle);
        IN_THE_SHELL.write(flow, passage.area, passage.diameter, sheet);
    }

    fn shell_film(&self, flow: &Flow, own: Option<&OwnModel>, sheet: &mut Worksheet) -> f64 {
        let diameter = (self.method.passage)(&self.bundle).diameter;
        shell_film_from_nusselt(flow, diameter, own, sheet, |sheet| {
            (self.method.nusselt)(&self.bundle, flow, self.checked_reynolds(sheet), sheet)
        })
    }

    fn shell_drop(&self, flow: &Flow, sheet: &mut Worksheet) -> DropLaw {
        (self.method.drop)(&self.bundle, flow, sheet.values.or_nan(Q::ReShell), sheet)
    }

    fn shell_friction(&self, _flow: &Flow, _law: DropLaw, sheet: &mut Worksheet) -> Correlated {
        (self.method.friction)(&self.bundle, self.checked_reynolds(sheet))
    }

    fn write_shell_drop(
        &self,
        flow: &Flow,
        friction: f64,
        _dp: f64,
        _room: Option<f64>,
        sheet: &mut Worksheet,
    ) {
        (self.method.write_parts)(
            &self.bundle,
            flow,
            sheet.values.or_nan(Q::ReShell),
            friction,
            sheet,
        );
    }

    fn unused_keys(&self, reliance: Reliance) -> Vec<&'static str> {
        // A comparison runs every model.
        let in_detail = self.method.counts_clearances || reliance.task == Task::Compare;
        let (for_film, for_drop) =
            (in_detail && reliance.on_shell_film, in_detail && reliance.on_shell_drop);
        keys_if(&[
            (!in_detail, &["bundle_clearance"]),
            (
                !for_film && !for_drop,
                &[
                    "baffle_cut",
                    "sealing_strips",
                    "pass_lane",
                    "baffle_clearance",
                    "hole_clearance",
                ],
            ),
            (!for_film, &["j_cut", "j_leakage", "j_bypass", "j_spacing", "j_laminar", "j_total"]),
            (!for_drop, &["r_leakage", "r_bypass", "r_spacing"]),
        ])
    }

    fn cautions(&self, reliance: Reliance) -> Vec<String> {
        let in_detail = self.method.counts_clearances || reliance.task == Task::Compare;
        let assumed = self
            .bundle
            .assumed_clearances()
            .filter(|_| in_detail && (reliance.on_shell_film || reliance.on_shell_drop));
        let caution = |assumed| {
            format!(
                "`bell-delaware` takes the usual clearances of a large shell: {assumed}. Give yours, since they move its results."
            )
        };
        assumed.map(caution).into_iter().collect()
    }

    fn results(&self) -> &'static [Q] {
        use crate::results::Quantity::*;
        &[
            ReTube, ReShell, PrTube, PrShell, HTube, HShell, NuShell, FTube, FShell, DpTube,
            DpShell, NuTube, VTube, VShell, UInside, PLmtd, RLmtd,
        ]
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
        let layout = if bundle.layout.is_triangular() { 0.87 } else { 1.0 };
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
