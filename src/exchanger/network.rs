//! Two films and a wall, in series: added up for a prediction.

use std::sync::Arc;

use super::body::Body;
use super::conductance::{
    AS_THEY_ARE, Conductance, FilmFactors, ModelledSide, Modelling, Resolved,
};
use super::expression::{Lookup, PublishedTerm};
use super::film::{Crossing, SideFilm};
use super::geometry::Geometry;
use super::own_model::{ModelInUse, OwnModel};
use super::sources::FilmSources;
use super::surface::{Face, Surface};
use crate::physics::thermal::{Arrangement, Side, Sides};
use crate::results::{Note, Quantity as Q, Worksheet};
use crate::stream::Flows;

#[derive(Clone, Debug)]
pub struct Network {
    pub body: Arc<dyn Body>,
    pub films: FilmSources,
    pub geometry: Geometry,
    pub(super) surfaces: Sides<Arc<dyn Surface>>,
    pub faces: Sides<Face>,
    /// K/W.
    pub wall: f64,
    /// How two streams meet; none against a wall.
    pub arrangement: Option<Arrangement>,
    /// So many times the usual number of cells. Only a test of their number changes it.
    pub(super) fineness: usize,
}

impl Network {
    pub fn new(body: Arc<dyn Body>, films: FilmSources, geometry: Geometry) -> Self {
        let both = body.surfaces();
        let surfaces = Sides::new(|side| both[usize::from(side != films.first)].clone());
        let faces = Sides::new(|side| surfaces[side].face());
        Self {
            faces,
            surfaces,
            wall: body.wall(),
            body,
            films,
            geometry,
            arrangement: None,
            fineness: 1,
        }
    }

    /// The same around another `body`.
    pub(super) fn around(&self, body: &Arc<dyn Body>) -> Self {
        let resized =
            Self::new(body.clone(), self.films.clone(), self.geometry.resized(body.clone()));
        Self { arrangement: self.arrangement, fineness: self.fineness, ..resized }
    }

    /// The area that U is taken on; NaN if it is not known.
    pub fn area(&self) -> f64 {
        self.faces[self.films.first.other()].area
    }

    /// `own` is laid over the published model.
    pub(super) fn film<'a>(
        &'a self,
        side: Side,
        flows: &'a Flows,
        own: Option<ModelInUse<'a>>,
        sheet: &mut Worksheet,
    ) -> SideFilm<'a> {
        let film = SideFilm::new(&*self.surfaces[side], own, &flows[side], sheet);
        if sheet.keeps_findings() && film.wet.is_some_and(|wet| wet.groups.re.is_finite()) {
            flows[side].unchecked_transport().into_iter().for_each(|note| sheet.flag(note));
        }
        film
    }

    pub(super) fn own<'a>(
        &'a self,
        flows: &'a Flows,
        lookup: Lookup<'a>,
    ) -> Option<ModelInUse<'a>> {
        self.films.own.as_deref().map(|model| ModelInUse { model, flows, lookup })
    }

    /// The user's model, if it gives the UA of the whole unit.
    pub fn unit_model(&self) -> Option<&OwnModel> {
        self.films.own.as_deref().filter(|own| own.gives(Q::Ua))
    }

    /// Whether one UA is given for the whole, by the rig file or by the user's model.
    pub(super) fn has_whole_ua(&self, modelling: Modelling) -> bool {
        self.body.given_ua().is_some() || modelling.has_own && self.unit_model().is_some()
    }

    /// `factor` on the film outside the tubes. With no tubes, it is on all that the model gives.
    pub fn outside_times(&self, factor: f64) -> FilmFactors {
        let is_scaled = |side| match self.films.keys.has_tubes() {
            true => side != self.films.first,
            false => self.films.given[side].is_none() || self.body.given_ua().is_some(),
        };
        Sides::new(|side| if is_scaled(side) { factor } else { 1.0 })
    }

    /// The model's UA and pressure drops while `duty` passes between these streams.
    pub fn conductance(
        &self,
        flows: &Flows,
        duty: f64,
        factors: FilmFactors,
        sheet: &mut Worksheet,
    ) -> Conductance {
        let resolved = self.resolve(flows, duty, Modelling { factors, has_own: true }, sheet);
        self.in_series(flows, duty, Modelling { factors, has_own: true }, &resolved, sheet)
    }

    /// The same by the published model alone.
    pub(super) fn published(&self, flows: &Flows, duty: f64) -> Conductance {
        let (modelling, sheet) =
            (Modelling { factors: AS_THEY_ARE, has_own: false }, &mut Worksheet::scratch());
        self.in_series(flows, duty, modelling, &self.resolve(flows, duty, modelling, sheet), sheet)
    }

    /// Looks closer where the mean states do not serve: along a heated tube, in zones, or on wet fins.
    #[inline]
    fn resolve(
        &self,
        flows: &Flows,
        duty: f64,
        modelling: Modelling,
        sheet: &mut Worksheet,
    ) -> Resolved {
        match () {
            () if self.films.stations.is_some() => {
                self.resolve_heated_tube(flows, duty, modelling, sheet)
            }
            () if self.has_zones(flows) => self.resolve_zones(flows, duty, modelling, sheet),
            () if self.is_wet(flows) => self.resolve_wet(flows, duty, modelling, sheet),
            () => Resolved::default(),
        }
    }

    /// As one dry zone, at the streams' mean states.
    pub(super) fn lumped(&self, flows: &Flows, duty: f64, modelling: Modelling) -> Conductance {
        self.in_series(flows, duty, modelling, &Resolved::default(), &mut Worksheet::scratch())
    }

    /// Writes both films and the UA: at the streams' mean states, but for what is `resolved`.
    pub(super) fn in_series(
        &self,
        flows: &Flows,
        duty: f64,
        Modelling { factors, has_own }: Modelling,
        resolved: &Resolved,
        sheet: &mut Worksheet,
    ) -> Conductance {
        let lookup = self.lookup(flows, duty);
        let own = self.own(flows, &lookup).filter(|_| has_own);
        let (first, given_ua, area) = (self.films.first, self.body.given_ua(), self.area());
        let whole = own.filter(|own| own.model.gives(Q::Ua));
        let by_films = given_ua.is_none() && whole.is_none();
        let both = [first, first.other()].map(|side| {
            let (mut film, given) = (self.film(side, flows, own, sheet), self.films.given[side]);
            film.wetness = resolved.wetness.filter(|_| side != first).unwrap_or(1.0);
            let (given, factor) =
                resolved.films[side].map_or((given, factors[side]), |film| (Some(film), 1.0));
            match whole {
                _ if given_ua.is_some() || !flows[side].inlet.has_fluid() => {}
                None => film.predict(given, factor, Crossing::of(flows, side, duty), sheet),
                Some(own) => {
                    let matters = own.model.names_published(PublishedTerm::Film(side));
                    film.predict_unseen(given, Crossing::of(flows, side, duty), matters, sheet);
                }
            }
            let modelled = self.with_drop(&film, resolved.drops[side], by_films, sheet);
            (film, modelled)
        });
        sheet.heading("The resistances in series");
        let (mut films, mut fouling) = (0.0, 0.0);
        for (film, modelled) in &both {
            let Face { scope, words, area, .. } = film.face;
            if by_films && film.flow.inlet.has_fluid() {
                let equation = format_args!(
                    "1/(h_{} {}), with any fins at their efficiency",
                    scope.name, words.area
                );
                films += sheet.step(
                    format_args!("r_{}", scope.name),
                    "K/W",
                    equation,
                    modelled.resistance,
                );
            }
            let effective = if film.h.is_nan() { area } else { film.face.effective_area(film.h) };
            fouling += Some(film.fouling(sheet))
                .filter(|&fouling| fouling != 0.0)
                .map_or(0.0, |fouling| fouling / effective);
        }
        sheet.step("r_fouling", "K/W", "each fouling over its own side's area, likewise", fouling);
        let clean = match (whole.and_then(|own| own.value(Q::Ua, None, sheet)), given_ua) {
            (Some(ua), _) => ua,
            (None, Some(ua)) => sheet.step("ua_clean", "W/K", "ua_given", ua * factors.hot),
            (None, None) if resolved.ua.is_some() => sheet.step(
                "ua_clean",
                "W/K",
                "as ua_fouled, with no fouling",
                resolved.ua.unwrap_or_default()[0],
            ),
            (None, None) => {
                let equation = "1 over the sum of both films' resistances and the wall's";
                sheet.step("ua_clean", "W/K", equation, 1.0 / (films + self.wall))
            }
        };
        if by_films && area.is_nan() {
            sheet.flag(Note::FilmsWithoutArea {});
        }
        own.and_then(|own| own.model.misfit(area)).into_iter().for_each(|note| sheet.flag(note));
        let fouled = match resolved.ua.filter(|_| by_films) {
            Some([_, fouled]) => sheet.step(
                "ua_fouled",
                "W/K",
                "the mean of the cells' UA, by their shares of the area",
                fouled,
            ),
            None => sheet.step(
                "ua_fouled",
                "W/K",
                "1/(1/ua_clean + r_fouling)",
                1.0 / (1.0 / clean + fouling),
            ),
        };
        sheet.result(Q::Area, "the outside area", area);
        if resolved.wetness.is_some() {
            sheet.result(Q::UaDry, "ua_fouled", fouled);
        } else {
            self.write_inside("ua_fouled/area_inside", fouled, sheet);
            sheet.result(Q::UClean, "ua_clean/area", clean / area);
            sheet.result(Q::UFouled, "ua_fouled/area", fouled / area);
            sheet.result(Q::Cleanliness, "u_fouled/u_clean", fouled / clean);
        }
        let sides = Sides::new(|side| both[usize::from(side != first)].1);
        Conductance { clean, fouled, fouling, area, sides, load: resolved.load }
    }

    /// Writes a side's pressure drop and pumping power. Its film counts only if the UA is found `by_films`.
    fn with_drop(
        &self,
        film: &SideFilm,
        summed: Option<f64>,
        by_films: bool,
        sheet: &mut Worksheet,
    ) -> ModelledSide {
        let ([friction, dp], flow, side) =
            (film.predict_drop(summed, sheet), film.flow, film.flow.side());
        if let Some(pump) = film.face.scope.pump {
            let power =
                flow.mass_flow * dp / (flow.properties.density * self.films.pump_efficiency);
            sheet.result(pump, format_args!("m_{side} Δp/(rho_{side} pump_efficiency)"), power);
        }
        let (groups, h) =
            (film.wet.map(|wet| wet.groups), if by_films { film.h } else { f64::NAN });
        let factor = groups.map_or(f64::NAN, |groups| groups.factor(h));
        // A Reynolds number that a surface is usually run at is on its collar or its louvers, if it has any.
        let reynolds = groups.map_or(f64::NAN, |groups| {
            if film.face.scope.finned_factor.is_some() { groups.third } else { groups.re }
        });
        ModelledSide {
            reynolds,
            factor,
            h,
            resistance: 1.0 / (h * film.face.effective_area(h)),
            friction,
            dp,
        }
    }

    pub(super) fn write_inside(&self, equation: &str, ua: f64, sheet: &mut Worksheet) {
        if self.films.keys.has_tubes() {
            sheet.result(Q::UInside, equation, ua / self.faces[self.films.first].area);
        }
    }
}
