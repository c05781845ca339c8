//! A shell with segmental baffles, and tubes in one or more passes.

mod bell_delaware;
mod bundle;
mod corrections;
mod method;

use std::f64::consts::PI;
use std::sync::Arc;

use bundle::{Bundle, key};
use method::{KERN, ShellMethod, ShellPassage};

use super::body::{Body, Construction, RequiredSize, TypeContext, TypeEntry, write_length};
use super::headlines::IN_A_SHELL;
use super::sources::FilmKeys;
use super::surface::{
    DropLaw, Face, FoundDrop, Groups, Surface, TwoPhaseSurface, Wetted, check_range,
};
use super::tube::key::TUBE_LENGTH;
use super::tube::{Bore, GIVE_LENGTH, describe_tubes};
use crate::base::error::Result;
use crate::base::keys::{Table, Task};
use crate::physics::thermal::Arrangement;
use crate::physics::thermal::model::RangeVariable as V;
use crate::physics::thermal::tube::Correlated;
use crate::results::{Note, Quantity as Q, SurfaceScope, Worksheet};
use crate::stream::LocalState;

pub(super) const TYPE: TypeEntry = TypeEntry {
    name: "shell-and-tube",
    keys: key::ALL,
    arranged_by: &[key::TUBE_PASSES],
    films: FilmKeys::Tubes,
    read,
    models: || METHODS.iter().map(|method| &method.tubes.model).collect(),
};

const RESULTS: &[Q] = {
    use crate::results::Quantity::*;
    &[
        ReTube, ReShell, PrTube, PrShell, HTube, HShell, NuShell, FTube, FShell, DpTube, DpShell,
        NuTube, VTube, VShell, UInside, PLmtd, RLmtd,
    ]
};

static METHODS: [ShellMethod; 2] = [bell_delaware::METHOD, KERN];

#[derive(Clone, Copy, Debug)]
struct ShellAndTube {
    method: &'static ShellMethod,
    bundle: Bundle,
}

fn read(table: &Table, context: &TypeContext) -> Result<Construction> {
    use key::*;
    let method = context.choose(&METHODS, |method| &method.tubes.model)?;
    let bundle = Bundle::read(table, context.shells)?;
    // A comparison runs every model.
    let in_detail = |task| method.counts_clearances || task == Task::Compare;
    let for_film =
        |task| in_detail(task) && context.films.models_outside(&SurfaceScope::SHELL, task);
    let for_drop = |task| in_detail(task) && context.films.has_outside_drop(task);
    let for_either = |task| for_film(task) || for_drop(task);
    table.idle_if(|task| !in_detail(task), &[BUNDLE_CLEARANCE]);
    table.idle_if(
        |task| !for_either(task),
        &[BAFFLE_CUT, SEALING_STRIPS, PASS_LANE, BAFFLE_CLEARANCE, HOLE_CLEARANCE],
    );
    table.idle_if(
        |task| !for_film(task),
        &[J_CUT, J_LEAKAGE, J_BYPASS, J_SPACING, J_LAMINAR, J_TOTAL],
    );
    table.idle_if(|task| !for_drop(task), &[R_LEAKAGE, R_BYPASS, R_SPACING]);
    if let Some(assumed) = bundle.assumed_clearances() {
        table.caution_if(for_either, || format!(
            "`bell-delaware` takes the usual clearances of a large shell: {assumed}. Give yours, since they move its results."));
    }
    let arrangement = match bundle.passes {
        1 => Some(Arrangement::Counterflow),
        passes => passes.is_multiple_of(2).then_some(Arrangement::Shells(bundle.shells)),
    };
    let construction = Construction::new(ShellAndTube { method, bundle }, Ok(&method.tubes.model));
    let construction = construction.sized_by(TUBE_LENGTH, table, GIVE_LENGTH);
    Ok(Construction {
        arrangement,
        has_shells: true,
        results: RESULTS,
        headlines: &IN_A_SHELL,
        ..construction
    })
}

impl ShellAndTube {
    fn shells(&self) -> f64 {
        self.bundle.shells.into()
    }

    /// Of all the tubes together.
    fn total_length(&self) -> f64 {
        self.shells() * self.bundle.tubes * self.bundle.length()
    }

    fn passage(&self) -> ShellPassage {
        (self.method.passage)(&self.bundle)
    }

    /// Flags what lies outside the model's range, or is an odd bundle.
    fn check(&self, re: f64, sheet: &mut Worksheet) {
        let (bundle, baffles) = (&self.bundle, self.bundle.baffles());
        check_range(
            &self.method.tubes.model,
            &[(V::ReShell, re), (V::BaffleCut, bundle.cut)],
            sheet,
        );
        if bundle.crowding() > 1.0 {
            sheet.flag(Note::Crowded { most: (bundle.tubes / bundle.crowding()).floor() });
        }
        let length = bundle.length() - (baffles.count - 1.0) * baffles.spacing;
        if length > 6.0 * baffles.spacing {
            sheet.flag(Note::Unbaffled { length });
        }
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
        let equation = "0.785 (CTP/CL)(Ds/p)²";
        sheet.result(Q::TubesEstimate, equation, 0.785 * coverage / layout * (shell / p).powi(2));
        bundle.length = Some(needed_length);
        sheet.result(Q::Baffles, "as many as stated, if they fit", bundle.baffles().count);
    }
}

/// In the shell.
impl Surface for ShellAndTube {
    fn face(&self) -> Face {
        self.bundle.tube.outside(self.total_length(), self.passage().diameter)
    }

    fn groups(&self, at: &LocalState, sheet: &mut Worksheet) -> Groups {
        let ShellPassage { area, diameter } = self.passage();
        self.face().duct_groups(at, ("flow_area_shell", area), ("d_shell", diameter), sheet)
    }

    fn film(&self, wet: &Wetted, sheet: &mut Worksheet) -> Correlated {
        self.check(wet.groups.re, sheet);
        (self.method.nusselt)(&self.bundle, wet, sheet)
    }

    /// The mean stack is two thirds of the centre column of a round bundle.
    fn two_phase(&self) -> Option<TwoPhaseSurface> {
        let bundle = &self.bundle;
        let column = (4.0 * bundle.tubes * bundle.cell_area() / PI).sqrt() / bundle.pitch;
        Some(TwoPhaseSurface::outside(bundle.tube.outer, 2.0 / 3.0 * column))
    }

    fn drop_law(&self, wet: &Wetted, sheet: &mut Worksheet) -> DropLaw {
        (self.method.drop)(&self.bundle, wet, sheet)
    }

    fn friction(&self, wet: &Wetted, _: DropLaw, sheet: &mut Worksheet) -> Correlated {
        self.check(wet.groups.re, sheet);
        (self.method.friction)(&self.bundle, wet.groups.re)
    }

    fn write_drop(&self, wet: &Wetted, found: &FoundDrop, sheet: &mut Worksheet) {
        (self.method.write_parts)(&self.bundle, wet, found.friction, sheet);
    }
}

impl Body for ShellAndTube {
    /// The tubes lose 4 f L/d dynamic pressures in each pass, and 4 more in turning.
    fn surfaces(&self) -> [Arc<dyn Surface>; 2] {
        let (bundle, passes) = (&self.bundle, f64::from(self.bundle.passes) * self.shells());
        let bore = Bore {
            face: bundle.tube.inside(self.total_length()),
            method: &self.method.tubes,
            flow_area: bundle.tube_flow_area(),
            straight: bundle.length(),
            length: passes * bundle.length(),
            turning: 4.0 * passes,
            drop_equation: "(4 f_tube tube_length/d_tube + 4) tube_passes shells ρ v_tube²/2",
        };
        [Arc::new(bore), Arc::new(*self)]
    }

    fn wall(&self) -> f64 {
        self.bundle.tube.wall(self.total_length())
    }

    fn describe(&self, sheet: &mut Worksheet) {
        let (baffles, passage, name) =
            (self.bundle.baffles(), self.passage(), self.method.tubes.model.name);
        if self.bundle.length.is_some() {
            sheet.step("baffles", "", "in each shell", baffles.count);
            sheet.step("baffle_spacing", "m", "between the middle baffles", baffles.spacing);
            sheet.step("inlet_spacing", "m", "ahead of the first", baffles.inlet);
            sheet.step("outlet_spacing", "m", "after the last", baffles.outlet);
            let equation = format_args!("across the bundle, by {name}");
            sheet.step("flow_area_shell", "m2", equation, passage.area);
        }
        let equation = format_args!("the length in the shell side's Re and Nu, by {name}");
        sheet.step("d_shell", "m", equation, passage.diameter);
        sheet.step("flow_area_tube", "m2", "the bore of one pass", self.bundle.tube_flow_area());
        describe_tubes(self, self.bundle.length.is_some(), sheet);
    }

    fn resized(&self, length: f64) -> Arc<dyn Body> {
        let mut resized = *self;
        resized.bundle.length = Some(length);
        Arc::new(resized)
    }

    fn built(
        &self,
        required: RequiredSize,
        _: &dyn Fn(&Arc<dyn Body>) -> bool,
        sheet: &mut Worksheet,
    ) -> Option<Arc<dyn Body>> {
        self.estimate(required.area, required.size, sheet);
        Some(self.resized(write_length(required, sheet)))
    }
}
