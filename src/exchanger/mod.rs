//! The types of exchanger: each one's geometry, its reduction and its prediction.
//!
//! A type is a folder with a [`body::Body`], which `read` lists. Those with tubes share `tubes`.

mod body;
mod double_pipe;
mod film;
mod fin_tube;
mod generic;
mod headlines;
mod helical_coil;
mod model;
mod own_model;
mod performance;
mod plate;
mod rating;
mod read;
mod shell_and_tube;
mod sizing;
mod tubes;

use std::sync::Arc;

use body::Body;
pub use body::{Conductance, FilmFactors, KnownFilm, Measurement, Surface, Walls};
pub use headlines::{Correlation, Headlines};
pub use model::Model;

use crate::base::error::{Place, Result};
use crate::physics::thermal::{Arrangement, Side};
use crate::results::{Finding, Quantity as Q, Task, Values, Worksheet};
use crate::stream::Flows;

#[derive(Clone, Debug)]
pub struct Exchanger {
    /// Its `type` in the rig file.
    pub kind: &'static str,
    pub arrangement: Arrangement,
    body: Arc<dyn Body>,
    /// Those of `[models]` that apply to it.
    own_models: Vec<&'static Model>,
    /// Whether one of its numbers is yet to come from a channel, so that it cannot be used.
    pub is_provisional: bool,
    place: Place,
}

impl Exchanger {
    /// Each side's surface; none if the geometry is not known.
    pub fn walls(&self) -> Option<Walls> {
        self.body.walls()
    }

    /// The side whose flow alone a test varies, if that is how this type is tested.
    pub fn studied_side(&self) -> Option<Side> {
        self.body.studied_side()
    }

    pub fn headlines(&self) -> &'static Headlines {
        self.body.headlines()
    }

    /// The film that a reduction took as known, at a point with these `values`.
    pub fn known_film(&self, values: &Values) -> Option<KnownFilm> {
        self.body.known_film(values)
    }

    /// Raises the flags that only a point's `limits` can settle.
    pub fn check_against_limits(
        &self,
        values: &Values,
        limits: &Values,
        findings: &mut Vec<Finding>,
    ) {
        self.body.check_against_limits(values, limits, findings);
    }

    /// The keys of `[exchanger]` that make no difference to `task`, whether or not they are given.
    pub fn unused_keys(&self, task: Task) -> Vec<&'static str> {
        let has_shells =
            self.body.has_shells() || matches!(self.arrangement, Arrangement::Shells(_));
        self.body.unused_keys(task).into_iter().chain((!has_shells).then_some("shells")).collect()
    }

    /// What it assumes in `task` that the user may not expect, each as a sentence.
    pub fn cautions(&self, task: Task) -> Vec<String> {
        self.body.cautions(task)
    }

    /// Whether `task` works out films, and so takes each side's fouling into account.
    pub fn has_films(&self, task: Task) -> bool {
        self.body.has_films(task)
    }

    /// The model in use; none if nothing can be predicted.
    pub fn model(&self) -> Option<&'static Model> {
        self.body.model().ok()
    }

    /// Every model that applies, the default first.
    pub fn models(&self) -> Vec<&'static Model> {
        [self.body.models(), self.own_models.clone()].concat()
    }

    /// The model in use, or else what the rig file lacks for one.
    pub fn require_model(&self) -> Result<&'static Model> {
        self.body.model().map_err(|error| error.at(&self.place))
    }

    /// Every model that applies, or else what the rig file lacks for any.
    pub fn require_models(&self) -> Result<Vec<&'static Model>> {
        match self.own_models.is_empty() {
            true => self.require_model().map(|_| self.models()),
            false => Ok(self.models()),
        }
    }

    /// Refuses an exchanger whose size was left for `size` to find.
    pub fn require_size(&self) -> Result<()> {
        self.body.missing_size().map_or(Ok(()), |error| Err(error.at(&self.place)))
    }

    /// What its type adds to the results of a measured point.
    pub fn results(&self) -> &'static [Q] {
        self.body.results()
    }

    /// Writes the derived dimensions.
    pub fn describe(&self, sheet: &mut Worksheet) {
        if !self.is_provisional {
            self.body.describe(sheet);
        }
    }

    /// The model's UA and pressure drops while `duty` passes between these streams.
    pub fn conductance(
        &self,
        flows: &Flows,
        duty: f64,
        factors: FilmFactors,
        sheet: &mut Worksheet,
    ) -> Conductance {
        let conductance = self.body.conductance(flows, duty, factors, sheet);
        let area = sheet.result(Q::Area, "the outside area", self.body.area().unwrap_or(f64::NAN));
        sheet.result(Q::UClean, "ua_clean/area", conductance.clean / area);
        sheet.result(Q::UFouled, "ua_fouled/area", conductance.fouled / area);
        sheet.result(Q::Cleanliness, "u_fouled/u_clean", conductance.fouled / conductance.clean);
        conductance
    }

    /// Writes all that a measured UA gives beyond itself.
    pub fn reduce(&self, measured: &Measurement, factors: FilmFactors, sheet: &mut Worksheet) {
        sheet.result(Q::U, "ua/area", measured.ua / self.body.area().unwrap_or(f64::NAN));
        if self.body.results().contains(&Q::PLmtd) {
            rating::write_chart_position(&measured.flows, sheet);
        }
        self.body.reduce(measured, factors, sheet);
    }
}

/// Every model of every type, with the type's name.
#[cfg(test)]
pub fn catalogue() -> Vec<(&'static str, &'static Model)> {
    let models = |entry: &body::TypeEntry| {
        let name = entry.name;
        (entry.models)().into_iter().map(move |model| (name, model))
    };
    read::TYPES.iter().flat_map(models).collect()
}
