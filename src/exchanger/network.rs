//! Two films and a wall, in series: added up for a prediction, or taken apart after a test.

use std::sync::Arc;

use super::body::Body;
use super::expression::{Lookup, PublishedTerm};
use super::film::{Crossing, SideFilm};
use super::geometry::Geometry;
use super::own_model::{ModelInUse, OwnModel};
use super::sources::{FilmKeys, FilmSources};
use super::surface::{Face, Surface};
use crate::physics::thermal::tube::{TRANSITION_END, nusselt_uncertainty};
use crate::physics::thermal::{Side, Sides};
use crate::results::{Note, Quantity as Q, Values, Worksheet};
use crate::stream::Flows;

/// The relative 95 % uncertainty of a film that has none stated, where flow is turbulent.
const USUAL_U95: f64 = 0.1;

/// Factors on the two film coefficients, by which their effect on a result is found.
pub type FilmFactors = Sides<f64>;

pub const AS_THEY_ARE: FilmFactors = Sides { hot: 1.0, cold: 1.0 };

#[derive(Clone, Debug)]
pub struct Network {
    pub body: Arc<dyn Body>,
    pub films: FilmSources,
    pub geometry: Geometry,
    pub(super) surfaces: Sides<Arc<dyn Surface>>,
    pub faces: Sides<Face>,
    /// K/W.
    pub wall: f64,
}

/// What the model predicts for given streams. Whatever it cannot is NaN.
#[derive(Clone, Copy, Debug)]
pub struct Conductance {
    /// W/K.
    pub clean: f64,
    pub fouled: f64,
    /// Both sides' stated fouling, K/W.
    pub fouling: f64,
    pub area: f64,
    pub sides: Sides<ModelledSide>,
}

#[derive(Clone, Copy, Debug)]
pub struct ModelledSide {
    pub reynolds: f64,
    /// Nu or j.
    pub factor: f64,
    /// Of its film, K/W.
    pub resistance: f64,
    pub friction: f64,
    pub dp: f64,
}

/// What the streams and their duty give. Whatever they do not is NaN.
#[derive(Clone, Copy, Debug)]
pub struct Performance {
    pub ua: f64,
    pub effectiveness: f64,
    pub lmtd: f64,
    /// The LMTD's F.
    pub factor: f64,
    /// UA, if all of a side that has zones were at its saturation temperature.
    pub ua_sat: f64,
}

impl Performance {
    pub const UNKNOWN: Self = Self {
        ua: f64::NAN,
        effectiveness: f64::NAN,
        lmtd: f64::NAN,
        factor: f64::NAN,
        ua_sat: f64::NAN,
    };
}

/// What a test has found before any geometry is used.
#[derive(Clone, Copy, Debug)]
pub struct Measurement<'a> {
    pub flows: Flows<'a>,
    pub duty: f64,
    pub performance: Performance,
    /// The room's temperature, which is the dead state.
    pub room: f64,
}

/// The film that is taken off the measured resistance, to leave the other.
#[derive(Clone, Copy, Debug)]
pub struct KnownFilm {
    /// The result that it is, which names it in a budget.
    pub quantity: Q,
    side: Side,
    /// Relative.
    u95: f64,
}

impl KnownFilm {
    /// The factors when it errs by so many times its uncertainty.
    pub fn erring_by(self, error: f64) -> FilmFactors {
        Sides::new(|side| if side == self.side { 1.0 + error * self.u95 } else { 1.0 })
    }
}

impl Network {
    pub fn new(body: Arc<dyn Body>, films: FilmSources, geometry: Geometry) -> Self {
        let both = body.surfaces();
        let surfaces = Sides::new(|side| both[usize::from(side != films.first)].clone());
        let faces = Sides::new(|side| surfaces[side].face());
        Self { faces, surfaces, wall: body.wall(), body, films, geometry }
    }

    /// The area that U is taken on; NaN if it is not known.
    pub fn area(&self) -> f64 {
        self.faces[self.films.first.other()].area
    }

    /// `own` is laid over the published model.
    fn film<'a>(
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

    fn own<'a>(&'a self, flows: &'a Flows, lookup: Lookup<'a>) -> Option<ModelInUse<'a>> {
        self.films.own.as_deref().map(|model| ModelInUse { model, flows, lookup })
    }

    /// The user's model, if it gives the UA of the whole unit.
    pub fn unit_model(&self) -> Option<&OwnModel> {
        self.films.own.as_deref().filter(|own| own.gives(Q::Ua))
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
        self.in_series(flows, duty, factors, self.own(flows, &self.lookup(flows, duty)), sheet)
    }

    /// The same by the published model alone.
    pub(super) fn published(&self, flows: &Flows, duty: f64) -> Conductance {
        self.in_series(flows, duty, AS_THEY_ARE, None, &mut Worksheet::scratch())
    }

    fn in_series(
        &self,
        flows: &Flows,
        duty: f64,
        factors: FilmFactors,
        own: Option<ModelInUse>,
        sheet: &mut Worksheet,
    ) -> Conductance {
        let (first, given_ua, area) = (self.films.first, self.body.given_ua(), self.area());
        let whole = own.filter(|own| own.model.gives(Q::Ua));
        let by_films = given_ua.is_none() && whole.is_none();
        let both = [first, first.other()].map(|side| {
            let (mut film, given) = (self.film(side, flows, own, sheet), self.films.given[side]);
            match whole {
                _ if given_ua.is_some() || !flows[side].inlet.has_fluid() => {}
                None => film.predict(given, factors[side], crossing(flows, side, duty), sheet),
                Some(own) => {
                    let matters = own.model.names_published(PublishedTerm::Film(side));
                    film.predict_unseen(given, crossing(flows, side, duty), matters, sheet);
                }
            }
            let modelled = self.with_drop(&film, by_films, sheet);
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
            (None, None) => {
                let equation = "1 over the sum of both films' resistances and the wall's";
                sheet.step("ua_clean", "W/K", equation, 1.0 / (films + self.wall))
            }
        };
        if by_films && area.is_nan() {
            sheet.flag(Note::FilmsWithoutArea {});
        }
        own.and_then(|own| own.model.misfit(area)).into_iter().for_each(|note| sheet.flag(note));
        let equation = "1/(1/ua_clean + r_fouling)";
        let fouled = sheet.step("ua_fouled", "W/K", equation, 1.0 / (1.0 / clean + fouling));
        self.write_inside("ua_fouled/area_inside", fouled, sheet);
        sheet.result(Q::Area, "the outside area", area);
        sheet.result(Q::UClean, "ua_clean/area", clean / area);
        sheet.result(Q::UFouled, "ua_fouled/area", fouled / area);
        sheet.result(Q::Cleanliness, "u_fouled/u_clean", fouled / clean);
        let sides = Sides::new(|side| both[usize::from(side != first)].1);
        Conductance { clean, fouled, fouling, area, sides }
    }

    /// Writes a side's pressure drop and pumping power. Its film counts only if the UA is found `by_films`.
    fn with_drop(&self, film: &SideFilm, by_films: bool, sheet: &mut Worksheet) -> ModelledSide {
        let ([friction, dp], flow, side) = (film.predict_drop(sheet), film.flow, film.flow.side());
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
            resistance: 1.0 / (h * film.face.effective_area(h)),
            friction,
            dp,
        }
    }

    fn write_inside(&self, equation: &str, ua: f64, sheet: &mut Worksheet) {
        if self.films.keys.has_tubes() {
            sheet.result(Q::UInside, equation, ua / self.faces[self.films.first].area);
        }
    }

    /// Writes the films, the groups and the friction factors that a measurement gives.
    pub fn reduce(&self, measured: &Measurement, factors: FilmFactors, sheet: &mut Worksheet) {
        let &Measurement { ref flows, duty, performance: Performance { ua, lmtd, .. }, room } =
            measured;
        let lookup = self.lookup(flows, duty);
        let own = self.own(flows, &lookup);
        self.write_inside("ua/area_inside", ua, sheet);
        let Some(side) = self.films.known else {
            for side in Side::BOTH.into_iter().filter(|&side| flows[side].inlet.has_fluid()) {
                let mut film = self.film(side, flows, own, sheet);
                // Against a wall of known temperature, the film is the whole resistance.
                if flows[side.other()].inlet.is_wall() {
                    film.write(format_args!("ua/area"), ua / self.area(), sheet);
                }
                if self.films.keys != FilmKeys::Passages || flows[side].inlet.passage.is_some() {
                    film.measure_drop(room, lmtd, sheet);
                }
            }
            return;
        };
        let mut known = self.film(side, flows, own, sheet);
        known.predict(self.films.given[side], factors[side], crossing(flows, side, duty), sheet);
        known.measure_drop(room, lmtd, sheet);
        self.check_known(&known, ua, sheet);
        let mut sought = self.film(side.other(), flows, own, sheet);
        let (Face { scope, words, .. }, Face { scope: own, words: own_words, .. }) =
            (known.face, sought.face);
        let taken = (1.0 / known.h + known.fouling(sheet)) / known.face.effective_area(known.h);
        let equation = format_args!(
            "1/ua − (1/h_{} + fouling_{side})/{} − r_wall, with any fins at their efficiency",
            scope.name, words.area
        );
        let fouling = sought.fouling(sheet);
        let rest = sheet.step(own_words.rest, "K/W", equation, 1.0 / ua - taken - self.wall);
        let h = sought.face.film_of(rest, fouling).unwrap_or(f64::NAN);
        if h.is_nan() && rest.is_finite() {
            let share = 1.0 - rest * ua;
            sheet.flag(Note::NothingLeft { known: scope.name, sought: own.name, ua, share });
        }
        let equation = format_args!(
            "by difference: solves {} = (1/h_{} + fouling_{})/{}, likewise",
            own_words.rest,
            own.name,
            side.other(),
            own_words.area
        );
        sought.write(equation, h, sheet);
        // Only the friction factor can need the viscosity at the wall.
        if sought.face.feels_wall_viscosity && sought.flow.dp > 0.0 {
            sought.settle_wall(crossing(flows, side.other(), duty), |_, _| h, sheet);
        }
        sought.measure_drop(room, lmtd, sheet);
    }

    fn check_known(&self, known: &SideFilm, ua: f64, sheet: &mut Worksheet) {
        let Face { scope, words, .. } = known.face;
        if !sheet.keeps_findings() {
            return;
        }
        if known.h.is_nan() && (known.wet.is_none() || ua.is_finite()) {
            let fluid = known.flow.inlet.fluid.to_string();
            sheet.flag(Note::NoKnownFilm { fluid, place: words.place, film: scope.film });
        }
        let side = known.flow.side();
        if let Some(wet) =
            known.wet.filter(|wet| wet.groups.re < TRANSITION_END && self.is_smooth_tube(side))
        {
            sheet.flag(Note::SlowTube {
                u95: self.films.known_u95.unwrap_or(nusselt_uncertainty(wet.groups.re)),
            });
        }
    }

    /// Whether the film is a straight, smooth tube's, by a published correlation.
    fn is_smooth_tube(&self, side: Side) -> bool {
        let face = &self.faces[side];
        face.is_smooth_tube
            && self.films.given[side].is_none()
            && !self.films.has_own_film(face.scope)
    }

    /// The film that a reduction took as known, at a point with these `values`, unless it has a `±` of its own.
    pub fn known_film(&self, values: &Values) -> Option<KnownFilm> {
        let side = self
            .films
            .known
            .filter(|&side| self.films.given[side].is_none_or(|film| !film.has_u95))?;
        let scope = self.faces[side].scope;
        let re = values.get(scope.reynolds).filter(|_| self.is_smooth_tube(side));
        let u95 = self.films.known_u95.unwrap_or(re.map_or(USUAL_U95, nusselt_uncertainty));
        (u95 > 0.0).then_some(KnownFilm { quantity: scope.film, side, u95 })
    }
}

fn crossing(flows: &Flows, side: Side, duty: f64) -> Crossing {
    Crossing { duty, far: flows[side.other()].mean_temperature() }
}
