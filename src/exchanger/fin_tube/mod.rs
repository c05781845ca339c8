//! A fin-and-tube coil, or a bank of tubes, with air or another fluid outside.

mod circuiting;
mod coil;
mod published;

use std::f64::consts::PI;
use std::sync::Arc;

use circuiting::Circuiting;
use coil::{Coil, FinType, key};
use published::CoilCorrelation;

use super::air_passage::{IN_AIR, results_with};
use super::body::{Body, Construction, TypeContext, TypeEntry};
use super::headlines::{Correlation, Headlines};
use super::sources::FilmKeys;
use super::surface::{Face, NONE_PUBLISHED, Surface};
use super::tube::key::TUBE_LENGTH;
use super::tube::{Bore, DuctMethod, GIVE_LENGTH, SMOOTH_TUBE, describe_tubes};
use crate::base::error::{Error, Result};
use crate::base::keys::{Table, Task};
use crate::physics::thermal::Side;
use crate::physics::thermal::model::{Model, Range, RangeVariable as V};
use crate::physics::thermal::tube::Duct;
use crate::results::{Note, Quantity as Q, SurfaceScope, Values, Worksheet};

pub(super) const TYPE: TypeEntry = TypeEntry {
    name: "fin-tube",
    keys: key::ALL,
    arranged_by: &[key::ROWS, key::PASSES],
    films: FilmKeys::TubesInAir,
    read,
    models: || CoilCorrelation::all().map(CoilCorrelation::model).collect(),
};

/// Banks are published in Re on the tube.
const OF_A_BANK: Headlines = {
    const J_AND_F: &[Correlation] =
        &[Correlation { y: Q::J, x: Q::ReDc }, Correlation { y: Q::F, x: Q::ReDc }];
    Headlines {
        table: &[Q::ReDc, Q::HAir, Q::J, Q::F],
        report: &[Q::VFace, Q::ReDc, Q::HAir, Q::J, Q::F],
        budget: &[Q::J, Q::F],
        correlations: J_AND_F,
        live: &[Q::Effectiveness, Q::Ntu, Q::Ua, Q::HAir, Q::J, Q::F, Q::ReDc],
        live_plot: J_AND_F,
        ..IN_AIR
    }
};

/// Its range is that of the tests in which Santos used it, all with water.
static MICROFIN_TUBE: DuctMethod = DuctMethod {
    model: Model {
        name: "the microfin tube's correlation",
        source: "Santos (2005)",
        ranges: &[Range(V::ReTube, 4600.0, 9700.0), Range(V::PrTube, 1.7, 14.0)],
    },
    nusselt: Duct::microfin,
    friction: |_, _| NONE_PUBLISHED,
};

#[derive(Clone, Copy, Debug)]
struct FinTube {
    coil: Coil,
    circuiting: Circuiting,
    correlation: Option<CoilCorrelation>,
    tube_side: Side,
}

fn read(table: &Table, context: &TypeContext) -> Result<Construction> {
    let (coil, films) = (Coil::read(table)?, context.films);
    let circuiting = Circuiting::read(table, coil.rows, context.is_arranged)?;
    let correlation = CoilCorrelation::choose(context.published.as_ref(), coil.fin_type)?;
    let lacks_model =
        |task: Task| !task.predicts() && !films.models_outside(&SurfaceScope::FINS, task);
    table.idle_if(|task| lacks_model(task) && films.own.is_none(), &["model"]);
    table.idle_if(lacks_model, &[key::LOUVER_HEIGHT, key::LOUVER_PITCH]);
    table.idle_if(|task| !films.has_outside_drop(task), &[key::ENTRANCE_LOSS, key::EXIT_LOSS]);
    // A bank's models tell the two layouts apart, even for one row. So does Wilson's exponent, on bare tubes.
    let needs_layout = |task| {
        coil.is_shaped_by_layout()
            || coil.is_bank() && !lacks_model(task)
            || coil.fins.is_none() && task == Task::Wilson
    };
    table.idle_if(|task| !needs_layout(task), &[key::LAYOUT]);
    table.caution_if(
        |task| coil.is_bank() && needs_layout(task) && !table.has(key::LAYOUT),
        || {
            "The rows of tubes are taken as staggered: give `layout`, as `staggered` or `inline`."
                .into()
        },
    );
    table.idle_if(|task| task == Task::Size, &[TUBE_LENGTH]);
    let model = correlation.map(CoilCorrelation::model).ok_or_else(|| {
        Error::input("no model applies to these fins")
            .help("give `louver_height` and `louver_pitch`")
    });
    let models = CoilCorrelation::applying_to(coil.fin_type).map(CoilCorrelation::model).collect();
    let body = FinTube { coil, circuiting, correlation, tube_side: films.first };
    Ok(Construction {
        arrangement: Some(circuiting.arrangement(films.first)),
        results: results_with!(ReDc),
        models: Some(models),
        headlines: if coil.is_bank() { &OF_A_BANK } else { &IN_AIR },
        ..Construction::new(body, model).sized_by(TUBE_LENGTH, table, GIVE_LENGTH)
    })
}

impl Body for FinTube {
    fn surfaces(&self) -> [Arc<dyn Surface>; 2] {
        let (coil, length) = (&self.coil, self.coil.total_length());
        let smooth = coil.tube.inside(length);
        let face = Face {
            area: coil.microfin.map_or(smooth.area, |perimeter| perimeter * length),
            diameter: coil.tube_hydraulic_diameter(),
            feels_wall_viscosity: false,
            is_smooth_tube: coil.microfin.is_none(),
            ..smooth
        };
        let bore = Bore {
            face,
            method: if face.is_smooth_tube { &SMOOTH_TUBE } else { &MICROFIN_TUBE },
            flow_area: coil.tube_flow_area(),
            straight: coil.length(),
            length: length / coil.circuits,
            turning: 0.0,
            drop_equation: "2 f_tube (L/d_tube) ρ v_tube², for a circuit's straight length L",
        };
        [Arc::new(bore), published::air_passage(coil, self.correlation)]
    }

    fn wall(&self) -> f64 {
        let (coil, length) = (&self.coil, self.coil.total_length());
        coil.tube.wall(length) + coil.contact_resistance / (PI * coil.tube.outer * length)
    }

    fn describe(&self, sheet: &mut Worksheet) {
        let (coil, air) = (&self.coil, self.coil.air_core());
        let [face, fin_area, fin_height] = match coil.is_bank() {
            true => [
                "tube_length × tubes_per_row × transverse_pitch",
                "both faces and the rim of every fin",
                "(fin_diameter − tube_od)/2",
            ],
            false => [
                "tube_length × height",
                "both faces of every fin",
                "Schmidt's equivalent straight fin",
            ],
        };
        if let Some(fins) = coil.fins {
            sheet.step("fin_pitch", "m", "1/fin_density", fins.pitch);
        }
        match coil.is_bank() {
            true => sheet.step("depth", "m", "rows × longitudinal_pitch", coil.depth),
            false => sheet.step("d_collar", "m", "tube_od + 2 fin_thickness", coil.collar()),
        };
        if coil.length.is_some() {
            sheet.step("face_area", "m2", face, air.face_area);
            let equation = match coil.fin_type {
                FinType::Bare => "the least area between tubes",
                _ => "the least area between tubes and fins",
            };
            sheet.step("flow_area_air", "m2", equation, air.flow_area);
            if coil.fins.is_some() {
                sheet.step("fin_area", "m2", fin_area, coil.fin_area());
            }
        }
        if let Some(fins) = air.fins {
            sheet.step("fin_share", "", "fin_area/area", fins.area_share);
            sheet.step("fin_height", "m", fin_height, coil.fin_height());
        }
        air.describe(sheet);
        sheet.step("flow_area_tube", "m2", "the bore of all the circuits", coil.tube_flow_area());
        describe_tubes(self, coil.length.is_some(), sheet);
    }

    fn resized(&self, length: f64) -> Arc<dyn Body> {
        Arc::new(Self { coil: Coil { length: Some(length), ..self.coil }, ..*self })
    }

    fn review(&self, values: &Values, u95: &Values) -> Option<Note> {
        self.circuiting.check(self.tube_side, values, u95)
    }
}
