//! What the types with tubes share: a stream inside, a wall, and a stream outside.

mod difference;
mod films;
pub mod geometry;
mod network;
mod sizing;
pub mod tube;

use std::sync::Arc;

use geometry::{Extent, Geometry, Reliance};

use super::body::{
    Body, COMMON_KEYS, Conductance, FilmFactors, KnownFilm, Measurement, ModelChoice, Surface,
    Walls, keys_if,
};
use super::film::{GivenFilm, USUAL_FILM_LIMIT};
use super::headlines::{Correlation, Headlines};
use super::model::Model;
use super::own_model::OwnModel;
use crate::base::error::{Error, Result};
use crate::base::keys::{Field, Table};
use crate::base::text::quoted;
use crate::base::units::Dimension;
use crate::physics::fluid::Fluid;
use crate::physics::thermal::tube::nusselt_uncertainty;
use crate::physics::thermal::{Arrangement, Side, Sides};
use crate::results::{Finding, Quantity as Q, Task, Values, Worksheet};
use crate::stream::{Flows, Stream, StreamKey};

const KEYS: &[&str] = &[
    "tube_side",
    "tube_od",
    "tube_id",
    "tube_wall",
    "tube_length",
    "tube_conductivity",
    "tube_side_uncertainty",
    "shell_side_uncertainty",
    "find",
    "h_tube",
    "h_shell",
    "pump_efficiency",
];

/// The relative 95 % limit of an outside film that has none stated.
const SHELL_FILM_LIMIT: f64 = 0.25;

const OF_THE_TUBE: Headlines = Headlines {
    table: &[Q::UInside, Q::ReTube, Q::HTube, Q::NuTube, Q::FTube],
    report: &[Q::UInside, Q::ReTube, Q::HTube, Q::NuTube],
    budget: &[Q::HTube],
    predictions: &[Q::EffectivenessModel, Q::UaModel, Q::DpTubeModel],
    correlations: &[
        Correlation { y: Q::NuTube, x: Q::ReTube },
        Correlation { y: Q::FTube, x: Q::ReTube },
    ],
    live: &[Q::Effectiveness, Q::Ntu, Q::Ua, Q::HTube, Q::NuTube, Q::ReTube],
    live_plot: &[Correlation { y: Q::NuTube, x: Q::ReTube }],
};

/// The film that a reduction finds by difference.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
enum SoughtFilm {
    Shell,
    Tube,
}

#[derive(Clone, Debug)]
struct Tubular {
    geometry: Arc<dyn Geometry>,
    own: Option<Arc<OwnModel>>,
    tube_side: Side,
    sought: SoughtFilm,
    /// The relative 95 % limits of the two films, as stated.
    tube_side_uncertainty: Option<f64>,
    shell_side_uncertainty: Option<f64>,
    h_tube: Option<GivenFilm>,
    h_shell: Option<GivenFilm>,
    pump_efficiency: f64,
    measures_shell_drop: bool,
    /// The error for a side that condenses or boils with no coefficient given for it.
    unknown_film: Option<Error>,
}

/// Reads the keys of a geometry, and the name of its model.
type GeometryReader = fn(&Table, Option<&Field>) -> Result<Box<dyn Geometry>>;

/// Reads a type whose `own_keys` give a geometry.
pub fn read(
    table: &Table,
    streams: &Sides<Stream>,
    choice: &ModelChoice,
    own_keys: &[&str],
    geometry: GeometryReader,
) -> Result<Arc<dyn Body>> {
    table.only(&[COMMON_KEYS, KEYS, own_keys].concat())?;
    let geometry = geometry(table, choice.published.as_ref())?;
    let air = |side: Side| *streams[side].fluid() == Fluid::Air;
    let usual = Side::BOTH
        .into_iter()
        .find(|&side| geometry.has_air_outside() && air(side.other()) && !air(side));
    let stated = table
        .optional("tube_side", |field| field.choice(&Side::BOTH.map(|side| (side.name(), side))))?;
    let tube_side = stated.or(usual).ok_or_else(|| {
        table.lacks(&["tube_side"]).help("say which stream is in the tubes: \"hot\" or \"cold\"")
    })?;
    let (h_tube, h_shell) = (GivenFilm::read(table, Q::HTube)?, GivenFilm::read(table, Q::HShell)?);
    let efficiency = |field: &Field| field.fraction().and_then(|_| field.positive(Dimension::NONE));
    let films = [("shell", SoughtFilm::Shell), ("tube", SoughtFilm::Tube)];
    let shell = &streams[tube_side.other()];
    Ok(Arc::new(Tubular {
        geometry: geometry.into(),
        own: choice.own.clone(),
        tube_side,
        sought: table.optional("find", |field| field.choice(&films))?.unwrap_or(SoughtFilm::Shell),
        tube_side_uncertainty: table.optional("tube_side_uncertainty", Field::fraction)?,
        shell_side_uncertainty: table.optional("shell_side_uncertainty", Field::fraction)?,
        h_tube,
        h_shell,
        pump_efficiency: table.optional("pump_efficiency", efficiency)?.unwrap_or(0.8),
        measures_shell_drop: shell.input(StreamKey::Dp).is_some(),
        unknown_film: GivenFilm::lacking(h_tube, Q::HTube, &streams[tube_side])
            .or(GivenFilm::lacking(h_shell, Q::HShell, shell)),
    }))
}

impl Tubular {
    fn own_gives(&self, result: Q) -> bool {
        self.own.as_ref().is_some_and(|own| own.gives(result))
    }

    /// Whether the tube's film is a straight smooth tube's, by a published correlation.
    fn follows_smooth_tube(&self) -> bool {
        self.h_tube.is_none()
            && !self.own_gives(Q::NuTube)
            && self.geometry.bore().is_straight_and_smooth
    }

    fn reliance(&self, task: Task) -> Reliance {
        let is_replaced = self.h_shell.is_some()
            || [Q::NuShell, Q::J, Q::JMod].into_iter().any(|result| self.own_gives(result));
        Reliance {
            task,
            on_shell_film: (task.predicts() || self.sought == SoughtFilm::Tube) && !is_replaced,
            on_shell_drop: task.predicts() || self.measures_shell_drop,
        }
    }
}

impl Body for Tubular {
    fn arrangement(&self) -> Option<Arrangement> {
        self.geometry.arrangement(self.tube_side)
    }

    fn has_shells(&self) -> bool {
        self.geometry.has_shells()
    }

    fn area(&self) -> Option<f64> {
        Some(self.geometry.surfaces().outside)
    }

    fn walls(&self) -> Option<Walls> {
        let all = self.geometry.surfaces();
        let inside = Surface {
            area: all.inside,
            diameter: all.tube_diameter,
            place: "inside",
            is_finned: false,
            reynolds: Q::ReTube,
            prandtl: Q::PrTube,
            usual: (Q::ReTube, 20e3),
        };
        let outside = self.geometry.outside();
        let surfaces = Sides::new(|side| if side == self.tube_side { inside } else { outside });
        Some(Walls { surfaces, resistance: all.wall })
    }

    fn studied_side(&self) -> Option<Side> {
        self.geometry.has_air_outside().then_some(self.tube_side.other())
    }

    fn known_film(&self, values: &Values) -> Option<KnownFilm> {
        let has_own_limit = |given: Option<GivenFilm>| given.is_some_and(|film| film.has_limit);
        let (quantity, tube, shell) = match self.sought {
            SoughtFilm::Shell if has_own_limit(self.h_tube) => return None,
            SoughtFilm::Tube if has_own_limit(self.h_shell) => return None,
            SoughtFilm::Shell => {
                let re = values.get(Q::ReTube).filter(|_| self.follows_smooth_tube());
                let default = re.map_or(USUAL_FILM_LIMIT, nusselt_uncertainty);
                (Q::HTube, self.tube_side_uncertainty.unwrap_or(default), 0.0)
            }
            SoughtFilm::Tube => {
                (Q::HShell, 0.0, self.shell_side_uncertainty.unwrap_or(SHELL_FILM_LIMIT))
            }
        };
        (tube + shell > 0.0).then_some(KnownFilm { quantity, limits: FilmFactors { tube, shell } })
    }

    fn check_against_limits(&self, values: &Values, limits: &Values, findings: &mut Vec<Finding>) {
        self.geometry.check_against_limits(self.tube_side, values, limits, findings);
    }

    fn unused_keys(&self, task: Task) -> Vec<&'static str> {
        let finds_tube = self.sought == SoughtFilm::Tube;
        let has_own_limit = |given: Option<GivenFilm>| given.is_some_and(|film| film.has_limit);
        let common = keys_if(&[
            (task.measures(), &["pump_efficiency"]),
            (!task.measures(), &["find"]),
            (
                !task.measures() || finds_tube || has_own_limit(self.h_tube),
                &["tube_side_uncertainty"],
            ),
            (
                !task.measures() || !finds_tube || has_own_limit(self.h_shell),
                &["shell_side_uncertainty"],
            ),
            (!task.predicts() && finds_tube, &["h_tube"]),
            (!task.predicts() && !finds_tube, &["h_shell"]),
        ]);
        let mut keys = [common, self.geometry.unused_keys(self.reliance(task))].concat();
        if self.own.is_some() {
            keys.retain(|key| !COMMON_KEYS.contains(key));
        }
        keys
    }

    fn cautions(&self, task: Task) -> Vec<String> {
        self.geometry.cautions(self.reliance(task))
    }

    fn model(&self) -> Result<&'static Model> {
        match (&self.unknown_film, &self.own) {
            (Some(error), _) => Err(error.clone()),
            (None, Some(own)) => Ok(own.model),
            (None, None) => self.geometry.model(),
        }
    }

    fn models(&self) -> Vec<&'static Model> {
        self.geometry.models()
    }

    fn missing_size(&self) -> Option<Error> {
        let extent = Some(self.geometry.extent()).filter(|_| !self.geometry.is_sized())?;
        Some(Error::input(format!("[exchanger] needs {}", quoted(extent.key()))).help(match extent {
            Extent::Legs => "a straight exchanger has legs = 1, and each hairpin adds two; or let `hxrig size` find them",
            Extent::TubeLength => "give it, or let `hxrig size` find it",
        }))
    }

    fn results(&self) -> &'static [Q] {
        self.geometry.results()
    }

    fn headlines(&self) -> &'static Headlines {
        match self.sought {
            SoughtFilm::Shell => self.geometry.headlines(),
            SoughtFilm::Tube => &OF_THE_TUBE,
        }
    }

    fn describe(&self, sheet: &mut Worksheet) {
        let surfaces = self.geometry.surfaces();
        self.geometry.describe(sheet);
        sheet.step("d_tube", "m", "the tube side's hydraulic diameter", surfaces.tube_diameter);
        if self.geometry.is_sized() {
            sheet.step("area", "m2", "the outside area", surfaces.outside);
            sheet.step("area_inside", "m2", "the inside area", surfaces.inside);
            let equation =
                "ln(Do/Di)/(2π k), over the whole length of tube, and any contact resistance";
            sheet.step("r_wall", "K/W", equation, surfaces.wall);
        }
    }

    fn conductance(
        &self,
        flows: &Flows,
        duty: f64,
        factors: FilmFactors,
        sheet: &mut Worksheet,
    ) -> Conductance {
        self.in_series(flows, duty, factors, sheet)
    }

    fn reduce(&self, measured: &Measurement, factors: FilmFactors, sheet: &mut Worksheet) {
        self.by_difference(measured, factors, sheet);
    }

    fn sized(
        &self,
        flows: &Flows,
        duty: f64,
        needed: f64,
        sheet: &mut Worksheet,
    ) -> Option<Arc<dyn Body>> {
        Some(Arc::new(self.grown_to(flows, duty, needed, sheet)?))
    }
}
