//! An exchanger known only by what the rig file says of its conductance, or of its passages.

use std::sync::Arc;

use super::body::{Body, Construction, RequiredSize, TypeContext, TypeEntry};
use super::passage::{AT_STATIONS, PassageSurface};
use super::sources::{FilmKeys, side_key};
use super::surface::Surface;
use crate::base::error::{Error, Result};
use crate::base::keys::{Table, Task, keys};
use crate::base::units::Dimension;
use crate::physics::thermal::model::Model;
use crate::physics::thermal::{Side, Sides};
use crate::results::{Quantity, SurfaceScope, Worksheet};
use crate::stream::Passage;

keys! { pub mod key in "generic":
    AREA "area": AMOUNT => "the heat transfer area, to get U as well as UA";
    UA "ua" U "u": AMOUNT.gives("conductance") =>
        "the clean exchanger's UA, or its U with `area`, for `rate` and `compare`. Any `fouling` is added to it";
    WALL_RESISTANCE "wall_resistance": AMOUNT.or("0 m2 K/W") =>
        "for your own model: the wall's thickness divided by its conductivity";
}

pub(super) const TYPE: TypeEntry = TypeEntry {
    name: "generic",
    keys: key::ALL,
    arranged_by: &[],
    films: FilmKeys::Passages,
    read,
    models: || vec![&GIVEN, &AT_STATIONS],
};

static GIVEN: Model =
    Model { name: "given", source: "the rig file's `ua`, `u` or film", ranges: &[] };

/// Whatever the rig file does not give is NaN.
#[derive(Clone, Debug)]
struct Generic {
    area: f64,
    /// When clean.
    u: f64,
    ua: f64,
    /// Whether the films, by the user's own model, stand in place of those.
    by_films: bool,
    passages: Sides<Option<Passage>>,
    /// The distances of any stations along the cold one.
    stations: Option<Arc<[f64]>>,
    /// Between the two films, m² K/W.
    wall_resistance: f64,
}

fn read(table: &Table, context: &TypeContext) -> Result<Construction> {
    use key::*;
    let TypeContext { streams, films, .. } = *context;
    let positive = |key, dimension| table.optional(key, |field| field.positive(dimension));
    let (area, u, ua) = (
        positive(AREA, Dimension::AREA)?,
        positive(U, Dimension::COEFFICIENT)?,
        positive(UA, Dimension::CONDUCTANCE)?,
    );
    let stations = streams.hot.inputs.stations.as_ref();
    table.caution_if(|_| area.is_none() && stations.is_some() && streams.cold.passage().is_some_and(|passage| !passage.is_round()),
 || "The heated `area` is taken as π × `diameter` × the heated length, but the passage is not round: give it in [exchanger].".into());
    let area = area.or(stations.map(|stations| stations.area));
    let is_published = is_by_stations(context, u.or(ua).is_some())?;
    let is_fouled = streams.hot.inputs.fouling + streams.cold.inputs.fouling > 0.0;
    if ua.is_some() && area.is_none() && is_fouled {
        return Err(table
            .error_at(UA, "`fouling` is per unit of area, so it cannot be added to `ua` alone")
            .help("give the `area` too"));
    }
    let (u, ua) = (u.or_else(|| Some(ua? / area?)), ua.or_else(|| Some(u? * area?)));
    let passages = Sides::new(|side| streams[side].passage().copied());
    let has_diameter = |side: Side| passages[side].is_some_and(|passage| passage.has_diameter);
    let has_films = Side::BOTH.iter().all(|&side| {
        streams[side].has_fluid() && (has_diameter(side) || streams[side].may_change_phase())
    });
    let by_films =
        is_published || Side::BOTH.iter().any(|&side| films.has_own_film(SurfaceScope::of(side)));
    let has_geometry = has_films && area.is_some();

    // A comparison runs every model.
    let may_compare = |task| task == Task::Compare && Side::BOTH.into_iter().any(has_diameter);

    // A unit's own model takes nothing from these keys.
    let predicts = |task: Task| task.predicts() && task != Task::Verify;
    let has_own_ua = films.own.as_ref().is_some_and(|own| own.gives(Quantity::Ua));
    let uses_films = |task: Task| predicts(task) && by_films || may_compare(task);
    table.idle_if(|task| !predicts(task), &["model"]);
    table.idle_if(
        |task| !predicts(task) || (by_films || has_own_ua) && task != Task::Compare,
        &[U, UA],
    );
    table.idle_if(|task| task == Task::Size && u.is_none(), &[UA]);
    table.idle_if(|task| task == Task::Size && (table.has(U) || u.is_none() || by_films), &[AREA]);
    table.idle_if(|_| !streams.hot.is_present() || !streams.cold.is_present(), &[AREA, U, UA]);
    table.idle_if(|task| !uses_films(task), side_key::ALL);
    table.idle_if(
        |task| !uses_films(task) && (task.predicts() || !has_geometry),
        &[WALL_RESISTANCE],
    );
    table.caution_if(
        |task| predicts(task) && has_films && by_films && !table.has(WALL_RESISTANCE),
        || "The wall between the streams is taken to have no resistance: give `wall_resistance`, its thickness over its conductivity.".into(),
    );
    // A film that the rig file gives takes the place of the published one.
    let of_tube = if films.given.cold.is_some() { &GIVEN } else { &AT_STATIONS };
    let mut models: Vec<_> =
        ua.map(|_| &GIVEN).into_iter().chain(stations.map(|_| of_tube)).collect();
    models.dedup_by_key(|model| model.name);
    let model = is_published.then_some(of_tube).or(ua.map(|_| &GIVEN)).ok_or_else(|| {
 Error::input("a generic exchanger has no model of its own")
            .help("give it `ua`, or `u` and `area`; or name your own correlation from [models] with --model")
    });
    let wall_resistance =
        table.read(WALL_RESISTANCE, |field| field.not_negative(Dimension::FOULING))?;

    let [area, u, ua] = [area, u, ua].map(|value| value.unwrap_or(f64::NAN));
    let stations = stations.map(|stations| stations.all.iter().map(|station| station.at).collect());
    let body = Generic { area, u, ua, by_films, passages, stations, wall_resistance };
    Ok(Construction {
        has_geometry,
        size_key: AREA.name,
        models: Some(models),
        ..Construction::new(body, model)
    })
}

/// Whether the film is the published one of a heated tube. That is the default, unless a conductance `is_given`.
fn is_by_stations(context: &TypeContext, is_given: bool) -> Result<bool> {
    let has_stations = context.streams.hot.inputs.stations.is_some();
    let Some(field) = &context.published else { return Ok(has_stations && !is_given) };
    match field.as_text().is_some_and(|name| name.trim().eq_ignore_ascii_case(AT_STATIONS.name)) {
        true if !has_stations => Err(field
            .error("this model is for a heated tube with `stations`")
            .help("add them to [hot], or choose another model")),
        is_named => Ok(is_named || has_stations && !is_given && context.films.given.cold.is_some()),
    }
}

impl Body for Generic {
    fn surfaces(&self) -> [Arc<dyn Surface>; 2] {
        Side::BOTH.map(|side| {
            let stations = self.stations.clone().filter(|_| side == Side::Cold);
            Arc::new(PassageSurface {
                side,
                passage: self.passages[side],
                area: self.area,
                stations,
            }) as _
        })
    }

    fn wall(&self) -> f64 {
        self.wall_resistance / self.area
    }

    fn describe(&self, sheet: &mut Worksheet) {
        let origin = if self.stations.is_some() {
            "as given, or else π diameter heated_length"
        } else {
            "from the rig file"
        };
        sheet.step("area", "m2", origin, self.area);
        sheet.step("ua_given", "W/K", "from the rig file", self.ua);
    }

    fn resized(&self, area: f64) -> Arc<dyn Body> {
        Arc::new(Self { area, ua: self.u * area, ..self.clone() })
    }

    fn built(
        &self,
        required: RequiredSize,
        _: &dyn Fn(&Arc<dyn Body>) -> bool,
        _: &mut Worksheet,
    ) -> Option<Arc<dyn Body>> {
        Some(self.resized(required.size))
    }

    fn given_ua(&self) -> Option<f64> {
        (!self.by_films).then_some(self.ua)
    }

    fn without_size(&self, ua: f64) -> Option<Arc<dyn Body>> {
        (!self.by_films && self.u.is_nan())
            .then(|| Arc::new(Self { area: f64::NAN, ua, ..self.clone() }) as _)
    }
}
