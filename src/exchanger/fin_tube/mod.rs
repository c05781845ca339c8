//! A fin-and-tube coil, with air or another gas outside.

mod circuiting;
mod coil;
mod fins;

use std::f64::consts::PI;
use std::sync::Arc;

use circuiting::Circuiting;
use coil::{Coil, FinType, key};
use fins::AirPassage;

use super::body::{Body, Construction, TypeContext, TypeEntry};
use super::headlines::{Correlation, Headlines};
use super::sources::FilmKeys;
use super::surface::{Face, NONE_PUBLISHED, Surface};
use super::tube::key::TUBE_LENGTH;
use super::tube::{Bore, DuctMethod, GIVE_LENGTH, describe_tubes};
use crate::base::error::{Error, Result};
use crate::base::keys::{Field, Table, Task};
use crate::base::text::{join_or, quoted};
use crate::physics::thermal::Side;
use crate::physics::thermal::air_side::{ALL, AirCorrelation, FinFamily};
use crate::physics::thermal::model::{Model, Range, RangeVariable as V};
use crate::physics::thermal::tube::{Duct, smooth_friction};
use crate::results::{Note, Quantity as Q, SurfaceScope, Values, Worksheet};

pub(super) const TYPE: TypeEntry = TypeEntry {
    name: "fin-tube",
    keys: key::ALL,
    arranged_by: &[key::ROWS, key::PASSES],
    films: FilmKeys::TubesInAir,
    read,
    models: || ALL.iter().map(|correlation| &correlation.model).collect(),
};

const RESULTS: &[Q] = {
    use crate::results::Quantity::*;
    &[
        VFace,
        ReDh,
        ReDc,
        ReTube,
        PrTube,
        PrShell,
        HTube,
        HMod,
        JMod,
        HAir,
        J,
        FinEfficiency,
        SurfaceEfficiency,
        F,
        FTube,
        PumpingFlux,
        KaysCrawford,
        Compactness,
        DpTube,
        DpShell,
        NuTube,
        VTube,
        VShell,
        UInside,
    ]
};

const J_AND_F: &[Correlation] =
    &[Correlation { y: Q::JMod, x: Q::ReDh }, Correlation { y: Q::F, x: Q::ReDh }];

const HEADLINES: Headlines = Headlines {
    table: &[Q::ReDh, Q::HMod, Q::JMod, Q::J, Q::F],
    report: &[Q::VFace, Q::ReDh, Q::HMod, Q::JMod, Q::F],
    budget: &[Q::JMod, Q::F],
    predictions: &[Q::EffectivenessModel, Q::JModel, Q::FModel],
    correlations: J_AND_F,
    live: &[Q::Effectiveness, Q::Ntu, Q::Ua, Q::HMod, Q::JMod, Q::F, Q::ReDh],
    live_plot: J_AND_F,
};

static SMOOTH_TUBE: DuctMethod = DuctMethod {
    model: Model {
        name: "the tube side's correlation",
        source: "Gnielinski (1976, 2013)",
        ranges: &[Range(V::ReTube, 0.0, 5e6), Range(V::PrTube, 0.5, 2000.0)],
    },
    nusselt: Duct::gnielinski,
    friction: |duct, _| smooth_friction(duct.re),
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
    correlation: Option<&'static AirCorrelation>,
    tube_side: Side,
}

fn read(table: &Table, context: &TypeContext) -> Result<Construction> {
    let (coil, films) = (Coil::read(table)?, context.films);
    let circuiting = Circuiting::read(table, coil.rows, context.is_arranged)?;
    let correlation = choose(context.published.as_ref(), coil.fin_type)?;
    let lacks_model =
        |task: Task| !task.predicts() && !films.models_outside(&SurfaceScope::FINS, task);
    table.idle_if(|task| lacks_model(task) && films.own.is_none(), &["model"]);
    table.idle_if(lacks_model, &[key::LOUVER_HEIGHT, key::LOUVER_PITCH]);
    table.idle_if(|task| !films.has_outside_drop(task), &[key::ENTRANCE_LOSS, key::EXIT_LOSS]);
    table.idle_if(|_| coil.rows == 1, &[key::LAYOUT]);
    table.idle_if(|task| task == Task::Size, &[TUBE_LENGTH]);
    let model = correlation.map(|correlation| &correlation.model).ok_or_else(|| {
        Error::input("no model applies to these fins")
            .help("give `louver_height` and `louver_pitch`")
    });
    let models = applying_to(coil.fin_type).map(|correlation| &correlation.model).collect();
    let body = FinTube { coil, circuiting, correlation, tube_side: films.first };
    Ok(Construction {
        arrangement: Some(circuiting.arrangement(films.first)),
        results: RESULTS,
        models: Some(models),
        headlines: &HEADLINES,
        ..Construction::new(body, model).sized_by(TUBE_LENGTH, table, GIVE_LENGTH)
    })
}

fn applying_to(fin_type: FinType) -> impl Iterator<Item = &'static AirCorrelation> {
    let fins = match fin_type {
        FinType::Plain => Some(FinFamily::Plain),
        FinType::Wavy(_) => Some(FinFamily::Wavy),
        FinType::Louvered(size) => size.map(|_| FinFamily::Louvered),
    };
    ALL.into_iter().filter(move |correlation| Some(correlation.fins) == fins)
}

/// The correlation that the `model` key names, or else the default for these fins.
fn choose(model: Option<&Field>, fin_type: FinType) -> Result<Option<&'static AirCorrelation>> {
    let Some(field) = model else {
        return Ok(applying_to(fin_type).next());
    };
    let chosen = field.choice(&ALL.map(|correlation| (correlation.model.name, correlation)))?;
    let fitting: Vec<_> = applying_to(fin_type).map(|correlation| correlation.model.name).collect();
    if fitting.contains(&chosen.model.name) {
        return Ok(Some(chosen));
    }
    let needs = match chosen.fins {
        FinFamily::Plain => "plain fins",
        FinFamily::Wavy => "wavy fins",
        FinFamily::Louvered => "louvered fins with a `louver_height` and a `louver_pitch`",
    };
    let help = match fitting.is_empty() {
        true => "give the louvers' size".into(),
        false => format!("use {}, or change `fin_type`", join_or(fitting.iter().map(quoted))),
    };
    Err(field.error(format!("{} is for {needs}", quoted(chosen.model.name))).help(help))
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
        [Arc::new(bore), Arc::new(AirPassage::new(coil, self.correlation))]
    }

    fn wall(&self) -> f64 {
        let (coil, length) = (&self.coil, self.coil.total_length());
        coil.tube.wall(length) + coil.contact_resistance / (PI * coil.tube.outer * length)
    }

    fn describe(&self, sheet: &mut Worksheet) {
        let (coil, air) = (&self.coil, AirPassage::new(&self.coil, None));
        sheet.step("fin_pitch", "m", "1/fin_density", coil.fin_pitch);
        sheet.step("d_collar", "m", "tube_od + 2 fin_thickness", coil.collar());
        if coil.length.is_some() {
            sheet.step("face_area", "m2", "tube_length × height", coil.face_area());
            let equation = "the least area between tubes and fins";
            sheet.step("flow_area_air", "m2", equation, coil.flow_area());
            sheet.step("fin_area", "m2", "both faces of every fin", coil.fin_area());
        }
        sheet.step("fin_share", "", "fin_area/area", air.symbols.fin_share);
        sheet.step("fin_height", "m", "Schmidt's equivalent straight fin", coil.fin_height());
        sheet.step("sigma", "", "flow_area_air/face_area", air.symbols.sigma);
        sheet.step("d_hydraulic", "m", "4 flow_area_air depth/area", air.face.diameter);
        sheet.step("compactness", "m2/m3", "4 sigma/d_hydraulic", air.compactness());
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
