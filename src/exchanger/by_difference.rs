//! A measured resistance, taken apart: one film is known, and the other is what is left.

use super::conductance::{FilmFactors, Measurement, Modelling, Performance, Resolved};
use super::film::{Crossing, SideFilm};
use super::network::Network;
use super::sources::FilmKeys;
use super::surface::Face;
use crate::physics::thermal::Side;
use crate::physics::thermal::tube::{TRANSITION_END, nusselt_uncertainty};
use crate::results::{Note, Quantity as Q, Values, Worksheet};
use crate::stream::{Flow, Flows, Path, SideState};

/// Relative 95 % uncertainties: of a film that has none stated, where flow is turbulent;
const USUAL_U95: f64 = 0.1;
/// of a two-phase correlation;
const TWO_PHASE_U95: f64 = 0.3;
/// of the film in a zone of one phase, beside a two-phase one that is sought;
const ZONE_U95: f64 = 0.25;
/// and of the method itself, on a coil that is partly wet.
const PARTLY_WET_U95: f64 = 0.15;

/// A film that a reduction takes on trust.
#[derive(Clone, Copy, Debug)]
pub struct KnownFilm {
    /// The result that it is, which names it in a budget.
    pub quantity: Q,
    side: Side,
    /// Relative.
    u95: f64,
}

impl KnownFilm {
    /// Makes it err, among these `factors`, by so many times its uncertainty.
    pub fn err_by(self, error: f64, factors: &mut FilmFactors) {
        factors[self.side] = 1.0 + error * self.u95;
    }
}

impl Network {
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
        let Resolved { films, wetness, .. } =
            self.resolve_test(measured, side.other(), factors, sheet);
        let mut known = self.film(side, flows, own, sheet);
        known.wetness = wetness.filter(|_| side != self.films.first).unwrap_or(1.0);
        let (given, factor) =
            films[side].map_or((self.films.given[side], factors[side]), |film| (Some(film), 1.0));
        known.predict(given, factor, Crossing::of(flows, side, duty), sheet);
        known.measure_drop(room, lmtd, sheet);
        if films[side].is_none() {
            self.check_known(&known, ua, sheet);
        }
        let mut sought = self.film(side.other(), flows, own, sheet);
        sought.wetness = wetness.filter(|_| side == self.films.first).unwrap_or(1.0);
        match films[side.other()] {
            Some(found) => sought.write(format_args!("{}", found.origin), found.h, sheet),
            None => self.write_rest(&known, &mut sought, ua, sheet),
        }
        let h = sought.h;
        if sought.flow.path().is_some_and(|path| path.is_flat) && !sought.flow.inlet.has_capacity()
        {
            let equation =
                format_args!("h_{}, since the side is at t_sat throughout", sought.face.scope.name);
            sheet.result(Q::HTwoPhase, equation, h);
        }
        // Only the friction factor can need the viscosity at the wall.
        if sought.face.feels_wall_viscosity && sought.flow.dp > 0.0 {
            sought.settle_wall(Crossing::of(flows, side.other(), duty), |_, _| h, sheet);
        }
        sought.measure_drop(room, lmtd, sheet);
    }

    /// Whatever the zones or the wet fins say of the two films.
    #[inline]
    fn resolve_test(
        &self,
        measured: &Measurement,
        sought: Side,
        factors: FilmFactors,
        sheet: &mut Worksheet,
    ) -> Resolved {
        let (Measurement { flows, duty, .. }, modelling) =
            (measured, Modelling { factors, has_own: true });
        match () {
            () if duty.is_nan() || *duty <= 0.0 => Resolved::default(),
            () if self.has_zones_in_test(flows, sought) => {
                self.zones_by_difference(measured, sought, modelling, sheet)
            }
            () if self.is_wet(flows) => {
                self.wet_by_difference(flows, *duty, sought, modelling, sheet)
            }
            () => Resolved::default(),
        }
    }

    /// Writes the `sought` film as what is left of 1/UA.
    fn write_rest(&self, known: &SideFilm, sought: &mut SideFilm, ua: f64, sheet: &mut Worksheet) {
        let (Face { scope, words, .. }, Face { scope: own, words: own_words, .. }) =
            (known.face, sought.face);
        let side = known.flow.side();
        let taken = known.face.resistance(known.h, known.fouling(sheet));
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
    }

    /// Writes how much of a two-phase side's drop only speeds it up.
    pub(super) fn split_drop(&self, flows: &Flows, sheet: &mut Worksheet) {
        let changes_phase = |flow: &&Flow| {
            matches!(flow.inlet.state, SideState::TwoPhase { .. }) && flow.bent_path().is_some()
        };
        let both = [
            self.films.known.map_or(Side::Hot, Side::other),
            self.films.known.unwrap_or(Side::Cold),
        ];
        let Some(flow) = both.iter().map(|&side| &flows[side]).find(changes_phase) else { return };
        let (side, surface) = (flow.side(), self.surfaces[flow.side()].two_phase());
        let flux = surface.map_or(flow.mass_flux, |surface| flow.mass_flow / surface.flow_area);
        if flux.is_nan() {
            return;
        }
        sheet.heading(format_args!("The {side} side's pressure drop"));
        // A heated tube has written its own.
        if self.films.stations.is_none() {
            sheet.result(Q::MassFlux, format_args!("m_{side} over its flow area"), flux);
        }
        let equation =
            "mass_flux² Δ(x²/(ρv α) + (1 − x)²/(ρl (1 − α))), with Zivi's void fraction α";
        let rise = flow.path().and_then(Path::acceleration).unwrap_or(f64::NAN);
        let acceleration = sheet.result(Q::DpAcceleration, equation, flux * flux * rise);
        sheet.result(
            Q::DpFriction,
            format_args!("dp_{side} − dp_acceleration"),
            flow.dp - acceleration,
        );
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

    /// Whether a test finds this `film` by difference.
    pub fn seeks(&self, film: Q) -> bool {
        self.films.known.is_some_and(|known| self.faces[known.other()].scope.film == film)
    }

    /// The films that a reduction took on trust, at a point with these `values`. One with its own `±` is not among them.
    pub fn known_films(
        &self,
        values: &Values,
        is_partly_wet: bool,
    ) -> impl Iterator<Item = KnownFilm> + use<> {
        let film = |side: Side, u95| KnownFilm { quantity: self.faces[side].scope.film, side, u95 };
        let known = self
            .films
            .known
            .filter(|&side| self.films.given[side].is_none_or(|film| !film.has_u95))
            .map(|side| {
                let re = values.get(self.faces[side].scope.reynolds);
                film(
                    side,
                    self.films.known_u95.unwrap_or(match re {
                        None if self.films.two_phase.films[side].is_some() => TWO_PHASE_U95,
                        Some(re) if self.is_smooth_tube(side) => nusselt_uncertainty(re),
                        _ => USUAL_U95,
                    }),
                )
            });
        let has_zones = values.get(Q::HTwoPhase).is_some() && values.or_nan(Q::ShareTwoPhase) < 1.0;
        let sought = self.films.known.map(Side::other).and_then(|side| match () {
            () if has_zones => Some(film(side, ZONE_U95)),
            () if is_partly_wet && side == Side::Hot => {
                Some(KnownFilm { quantity: Q::FinEfficiency, ..film(side, PARTLY_WET_U95) })
            }
            () => None,
        });
        known.filter(|film| film.u95 > 0.0).into_iter().chain(sought)
    }
}
