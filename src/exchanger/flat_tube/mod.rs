//! A radiator: flat tubes, with folded and louvered fins between them.

mod radiator;
mod surfaces;

use std::sync::Arc;

use radiator::{Radiator, key};
use surfaces::FlatPorts;

use super::air_passage::{AirPassage, IN_AIR, results_with};
use super::body::{Body, Construction, TypeContext, TypeEntry};
use super::headlines::{Correlation, Headlines};
use super::sources::FilmKeys;
use super::surface::Surface;
use super::tube::key::TUBE_LENGTH;
use super::tube::{GIVE_LENGTH, describe_with_wall};
use crate::base::error::{Error, Result};
use crate::base::keys::{Table, Task};
use crate::base::text::{join_and, quoted};
use crate::physics::thermal::Arrangement;
use crate::physics::thermal::air_side::chang_wang::MODEL;
use crate::results::{Quantity as Q, SurfaceScope, Worksheet};

pub(super) const TYPE: TypeEntry = TypeEntry {
    name: "flat-tube",
    keys: key::ALL,
    arranged_by: &[key::PASSES],
    films: FilmKeys::TubesInAir,
    read,
    models: || vec![&MODEL],
};

const J_AND_F: &[Correlation] =
    &[Correlation { y: Q::J, x: Q::ReLp }, Correlation { y: Q::F, x: Q::ReLp }];

/// Louvered fins are published in Re on their pitch.
const OF_LOUVERS: Headlines = Headlines {
    table: &[Q::ReLp, Q::HMod, Q::JMod, Q::J, Q::F],
    report: &[Q::VFace, Q::ReLp, Q::HAir, Q::J, Q::F],
    budget: &[Q::J, Q::F],
    correlations: J_AND_F,
    live: &[Q::Effectiveness, Q::Ntu, Q::Ua, Q::HAir, Q::J, Q::F, Q::ReLp],
    live_plot: J_AND_F,
    ..IN_AIR
};

fn read(table: &Table, context: &TypeContext) -> Result<Construction> {
    let (radiator, films) = (Radiator::read(table)?, context.films);
    context.published.iter().try_for_each(|field| field.choice(&[(MODEL.name, ())]))?;
    let lacks_model =
        |task: Task| !task.predicts() && !films.models_outside(&SurfaceScope::LOUVERS, task);
    table.idle_if(|task| lacks_model(task) && films.own.is_none(), &["model"]);
    table.idle_if(lacks_model, &[key::LOUVER_LENGTH, key::LOUVER_ANGLE]);
    table.idle_if(|task| task == Task::Size, &[TUBE_LENGTH]);
    caution(table, &radiator);
    let model = radiator.symbols().map(|_| &MODEL).ok_or_else(|| {
        let louvers = [key::LOUVER_PITCH, key::LOUVER_LENGTH, key::LOUVER_ANGLE];
        let lacking = louvers.iter().filter(|key| !table.has(key)).map(quoted);
        Error::input(format!("{} needs {}", quoted(MODEL.name), join_and(lacking)))
            .help("give the louvers' size, or your own `j` in [models] for fins that have none")
    });
    let (results, headlines): (&[Q], _) = match radiator.louver_pitch {
        Some(_) => (results_with!(ReLp), &OF_LOUVERS),
        None => (results_with!(), &IN_AIR),
    };
    let arrangement = match radiator.passes {
        1 => Arrangement::Crossflow,
        passes => Arrangement::SideBySide { passes, tube_side: films.first },
    };
    Ok(Construction {
        arrangement: Some(arrangement),
        results,
        headlines,
        ..Construction::new(radiator, model).sized_by(TUBE_LENGTH, table, GIVE_LENGTH)
    })
}

/// Says what is assumed of the inside, which cannot be seen from without.
fn caution(table: &Table, &Radiator { tubes, passes, .. }: &Radiator) {
    let defaults = [(key::PORTS, "to have one channel each"), (key::PASSES, "to make one pass")];
    let assumed = || defaults.iter().filter(|(key, _)| !table.has(key));
    table.caution_if(
        |_| assumed().next().is_some(),
        || {
            format!(
                "The flat tubes are taken {}: give {}, since the film inside them follows from that.",
                join_and(assumed().map(|(_, words)| words)),
                join_and(assumed().map(|(key, _)| quoted(key)))
            )
        },
    );
    table.caution_if(
        |_| !table.is_provisional() && !tubes.is_multiple_of(passes),
        || format!("The {tubes} `tubes` do not divide into {passes} `passes`, and each pass is taken to have an equal share. If yours are far from equal, give `h_tube`."),
    );
}

impl Body for Radiator {
    fn surfaces(&self) -> [Arc<dyn Surface>; 2] {
        [Arc::new(FlatPorts::new(self)), Arc::new(AirPassage::new(self.air_core(), self.symbols()))]
    }

    fn wall(&self) -> f64 {
        self.wall / (self.conductivity * self.flat_area())
    }

    fn describe(&self, sheet: &mut Worksheet) {
        let air = self.air_core();
        sheet.step("fin_pitch", "m", "1/fin_density", self.fins.pitch);
        sheet.step("depth", "m", "tube_depth", air.depth);
        if self.length.is_some() {
            sheet.step("face_area", "m2", "tubes × tube_pitch × tube_length", air.face_area);
            let equation = "the least area between tubes and fins";
            sheet.step("flow_area_air", "m2", equation, air.flow_area);
            sheet.step("fin_area", "m2", "both faces of every fin", self.fin_area());
        }
        sheet.step("fin_share", "", "fin_area/area", self.fin_area() / air.area);
        let equation = "(tube_pitch − tube_height)/2, since a fin has a tube at each end";
        sheet.step("fin_height", "m", equation, self.gap() / 2.0);
        air.describe(sheet);
        sheet.step("port_aspect", "", "a port's short side over its long one", self.port_aspect());
        sheet.step("flow_area_tube", "m2", "the ports of one pass", self.tube_flow_area());
        let wall = "tube_wall/tube_conductivity, over both flat faces of every tube";
        describe_with_wall(self, self.length.is_some(), wall, sheet);
    }

    fn resized(&self, length: f64) -> Arc<dyn Body> {
        Arc::new(Self { length: Some(length), ..*self })
    }
}
