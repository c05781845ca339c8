//! An exchanger is two surfaces and a wall: its reduction, its rating and its sizing.
//!
//! A type is a [`body::Body`] that gives those, in a file or a folder that `read` lists.

mod air_passage;
mod body;
mod by_difference;
mod conductance;
mod contact;
mod double_pipe;
mod expression;
mod film;
mod fin_stock;
mod fin_tube;
mod flat_tube;
mod generic;
mod geometry;
mod headlines;
mod helical_coil;
mod lookup;
pub mod moisture;
mod network;
mod own_model;
mod passage;
mod performance;
mod plate;
mod profiles;
mod rating;
mod read;
mod shell_and_tube;
mod sizing;
mod sources;
mod stations;
mod surface;
mod tube;
mod two_phase;
mod wet_coil;
mod wet_surface;
mod zones;

pub use by_difference::KnownFilm;
pub use conductance::{AS_THEY_ARE, Conductance, FilmFactors, Measurement, Performance};
pub use contact::WallContact;
pub use expression::{DUTY_PER_SPAN, Expression, Operand, PublishedTerm};
use film::SideFilm;
pub use headlines::{Correlation, Headlines};
pub use network::Network;
pub use own_model::{OF_THE_UNIT, model_keys, modelled};
use passage::PassageSurface;
pub use rating::Rating;
#[cfg(test)]
pub use read::TYPES;
pub use read::{exchanger_keys, in_model_names, is_dimension, key, read_transfer};
pub use sizing::Unsized;
use sources::FilmKeys;
pub use stations::{AT_A_STATION, AlongTheTube};
pub use surface::Face;
pub use two_phase::key as two_phase_key;
pub use wet_coil::TRACE;

use crate::base::error::{Error, Result};
use crate::physics::thermal::model::Model;
use crate::physics::thermal::two_phase::{Confinement, TwoPhaseFilm};
use crate::physics::thermal::{Arrangement, Side};
use crate::results::{Note, Quantity as Q, StreamScope, Values, Worksheet};
use crate::stream::{Stream, WaterTransfer};

#[derive(Clone, Debug)]
pub struct Exchanger {
    /// Its `type` in the rig file.
    pub kind: &'static str,
    pub arrangement: Arrangement,
    /// None unless a wall faces another side.
    pub contact: Option<WallContact>,
    pub network: Network,
    pub transfer: WaterTransfer,
    /// The model in use, or else what the rig file lacks for one.
    pub model: Result<NamedModel>,
    /// Every one that applies, the default first.
    pub models: Vec<NamedModel>,
    missing_size: Option<Error>,
    has_geometry: bool,
    /// What its type adds to the results of a measured point.
    pub results: &'static [Q],
    pub headlines: &'static Headlines,
    /// Whether one of its numbers is yet to come from a channel, so that its geometry cannot be used.
    pub is_provisional: bool,
    /// Whether its arrangement rests on no such number.
    is_arranged: bool,
}

/// A published model, or one of the rig file's own.
#[derive(Clone, Debug)]
pub struct NamedModel {
    pub name: String,
    pub source: &'static str,
    /// None for the user's own.
    pub published: Option<&'static Model>,
}

impl NamedModel {
    fn own(own: &own_model::OwnModel) -> Self {
        Self { name: own.name.clone(), source: "the rig file's own correlation", published: None }
    }
}

impl From<&'static Model> for NamedModel {
    fn from(model: &'static Model) -> Self {
        Self { name: model.name.into(), source: model.source, published: Some(model) }
    }
}

impl Exchanger {
    /// None if the geometry is not known.
    pub fn walls(&self) -> Option<&Network> {
        self.has_geometry.then_some(&self.network)
    }

    /// Whether a published model can give its films.
    pub fn has_published_films(&self) -> bool {
        self.has_geometry && self.network.films.keys != FilmKeys::Passages
    }

    /// Whether this is a side's pressure drop that it also gives under its surface's name.
    pub fn repeats(&self, result: Q) -> bool {
        let is_renamed = |side| {
            StreamScope::of(side).drop == result && self.network.faces[side].scope.drop != result
        };
        Side::BOTH.into_iter().any(is_renamed)
    }

    /// The side whose flow alone a test varies, if that is how this type is tested.
    pub fn studied_side(&self) -> Option<Side> {
        let films = &self.network.films;
        (films.keys == FilmKeys::TubesInAir).then_some(films.first.other())
    }

    /// Whether a reduction takes this Nu or j from a model or from the rig file.
    pub fn assumes(&self, factor: Q) -> bool {
        let known = self.network.films.known.map(|side| self.network.faces[side].scope);
        known.is_some_and(|scope| scope.factor == factor || scope.finned_factor == Some(factor))
    }

    /// What only a finished point's `values`, with their uncertainties, can show.
    pub fn review(&self, values: &Values, u95: &Values) -> Option<Note> {
        self.network.body.review(values, u95)
    }

    /// The name of the model in use; none if nothing can be predicted.
    pub fn model_name(&self) -> Option<&str> {
        self.model.as_ref().ok().map(|model| model.name.as_str())
    }

    /// The correlations that could give a film in two phases, but for any whose name is one of the user's own.
    pub fn two_phase_models(&self) -> impl Iterator<Item = &'static TwoPhaseFilm> {
        let is_taken =
            |name: &str| self.models.iter().any(|own| own.name.eq_ignore_ascii_case(name));
        self.network.films.two_phase.all().filter(move |film| !is_taken(film.model.name))
    }

    /// What a side that may change phase adds to the results of a measured point.
    pub fn two_phase_results(&self, stream: &Stream) -> Vec<Q> {
        let (side, known) = (stream.side(), self.network.films.known);
        let surface = self.network.surfaces[side].two_phase();
        let has_flux = stream.passage().is_some()
            || surface.is_some_and(|own| own.shape.confinement != Confinement::OutsideTubes);
        let is_cut = stream.has_ends() || known == Some(side) && self.network.correlates(side);
        let lists: [(bool, &[Q]); 3] = [
            (known == Some(side.other()), &[Q::HTwoPhase]),
            (
                known.is_some() && is_cut,
                &[Q::ShareVapour, Q::ShareTwoPhase, Q::ShareLiquid, Q::QualityMean, Q::HeatFlux],
            ),
            (stream.has_ends() && has_flux, &[Q::MassFlux, Q::DpAcceleration, Q::DpFriction]),
        ];
        lists
            .into_iter()
            .filter(|(has, _)| *has && stream.may_change_phase())
            .flat_map(|(_, list)| list)
            .copied()
            .collect()
    }

    /// Refuses an exchanger whose size was left for `size` to find.
    pub fn require_size(&self) -> Result<()> {
        self.missing_size.clone().map_or(Ok(()), Err)
    }

    /// Refuses to predict a side that condenses or boils, if nothing gives its film.
    pub fn require_two_phase_film(&self, stream: &Stream) -> Result<()> {
        let Network { body, films, faces, .. } = &self.network;
        match body.given_ua().is_some() || self.network.unit_model().is_some() {
            true => Ok(()),
            false => films.require_given(stream, faces[stream.side()].scope),
        }
    }

    /// Refuses to predict an exchanger whose water evaporates.
    pub fn require_dry_relations(&self) -> Result<()> {
        match self.transfer {
            WaterTransfer::Evaporates => Err(Error::input("no model here predicts an exchanger in which water evaporates")
                .help("`hxrig reduce` gives its results, and `hxrig fit --y merkel` a tower's characteristic")),
            _ => Ok(()),
        }
    }

    /// Writes the derived dimensions.
    pub fn describe(&self, sheet: &mut Worksheet) {
        if !self.is_provisional {
            self.network.body.describe(sheet);
        }
    }

    /// Writes all that a measured UA gives beyond itself.
    pub fn reduce(&self, measured: &Measurement, factors: FilmFactors, sheet: &mut Worksheet) {
        let keys = self.network.films.keys;
        for side in Side::BOTH {
            sheet.result(StreamScope::of(side).drop, "as measured", measured.flows[side].dp);
        }
        if !self.is_provisional || keys == FilmKeys::Passages {
            sheet.result(Q::U, "ua/area", measured.performance.ua / self.network.area());
            if self.results.contains(&Q::PLmtd) {
                rating::write_chart_position(&measured.flows, sheet);
            }
            self.network.reduce(measured, factors, sheet);
            self.network.split_drop(&measured.flows, sheet);
        }
        // A passage gives a stream's own groups, beside those of the tubes.
        for flow in [&measured.flows.hot, &measured.flows.cold] {
            if let passage @ Some(_) = flow.inlet.passage.copied().filter(|_| keys.has_tubes()) {
                let surface =
                    PassageSurface { side: flow.side(), passage, area: f64::NAN, stations: None };
                SideFilm::new(&surface, None, flow, sheet).measure_drop(f64::NAN, f64::NAN, sheet);
            }
        }
    }
}

#[cfg(test)]
mod tests;
