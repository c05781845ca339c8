//! A side that changes phase, followed along the exchanger in cells.
//!
//! A cell needs a share of the area. Rating finds the duty at which the shares add up to one, sizing the size, and a
//! reduction the film.

mod cells;
mod duty;
mod pressure;
mod results;
mod shares;
mod solution;

use cells::{Cutting, Ladders, Meeting};
use duty::{DutySearch, FoundDuty};
use pressure::Routes;
use results::MEAN_FILM;
use shares::Sharing;
use solution::Zones;

use super::conductance::{Load, Measurement, Modelling, Resolved};
use super::network::Network;
use super::sources::{FilmKeys, GivenFilm};
use super::wet_coil::TRACE;
use super::wet_surface::WetSurface;
use crate::physics::solve::{ENDLESS_FILM, film_that};
use crate::physics::thermal::wet_fins::saturated_enthalpy;
use crate::physics::thermal::{Arrangement, Side, Sides};
use crate::results::{Note, Quantity as Q, Worksheet};
use crate::stream::{Flow, Flows, Ladder, Path, SideState, Supply, Zone};

/// An exchanger that is rated by its zones, before that is written down.
pub struct ZonedRating<'a> {
    supplies: Sides<Supply<'a>>,
    pub duty: f64,
    zones: Zones,
    ladders: Ladders,
    step: f64,
}

impl Network {
    /// Its path, if that is cut into zones: it is bent, or level with a film that a correlation gives.
    fn route<'a>(&self, flow: &'a Flow) -> Option<&'a Path> {
        flow.path().filter(|path| match path.is_flat {
            true => {
                matches!(flow.inlet.state, SideState::TwoPhase { .. })
                    && self.correlates(flow.side())
            }
            false => !path.is_straight && path.has_both_ends() && flow.mass_flow > 0.0,
        })
    }

    /// Whether a correlation gives this side's film in two phases.
    pub(super) fn correlates(&self, side: Side) -> bool {
        self.films.two_phase.films[side].is_some()
    }

    #[inline]
    pub(super) fn has_zones(&self, flows: &Flows) -> bool {
        self.arrangement.is_some()
            && Side::BOTH.iter().any(|&side| self.route(&flows[side]).is_some())
    }

    /// A level side whose film is sought needs none.
    #[inline]
    pub(super) fn has_zones_in_test(&self, flows: &Flows, sought: Side) -> bool {
        let is_cut = |side: Side| {
            self.route(&flows[side]).is_some_and(|path| !path.is_flat || side != sought)
        };
        self.arrangement.is_some() && Side::BOTH.into_iter().any(is_cut)
    }

    /// A whole UA is that of counterflow, as a test gives it.
    fn meeting(&self, is_routed: Sides<bool>, has_films: bool) -> Meeting {
        let outside = self.films.first.other();
        match self.arrangement {
            Some(Arrangement::Parallel) => Meeting::Parallel,
            Some(Arrangement::Counterflow) => Meeting::Counter,
            _ if self.films.keys == FilmKeys::TubesInAir && has_films && !is_routed[outside] => {
                Meeting::Fresh(outside)
            }
            _ => Meeting::Counter,
        }
    }

    /// The cells of two streams, and their shares by the model. A cell may be wet only if the coil `may_be_wet`.
    fn zones(
        &self,
        flows: &Flows,
        duty: f64,
        task: CellTask,
        ladders: &Ladders,
        sheet: &mut Worksheet,
    ) -> Result<Zones, Note> {
        let CellTask { modelling, may_be_wet, sought } = task;
        let whole_ua = (sought.is_none() && self.has_whole_ua(modelling))
            .then(|| self.lumped(flows, duty, modelling).fouled);
        let has_films = whole_ua.is_none() || may_be_wet;
        let meeting = self.meeting(Sides::new(|side| ladders[side].is_some()), has_films);
        let cells = Cutting { network: self, flows, duty, modelling, meeting, has_films, sought }
            .cells(ladders, sheet)?;
        let sharing = Sharing {
            faces: self.faces,
            wall: self.wall,
            fouling: Sides::new(|side| flows[side].inlet.fouling),
            meeting,
            capacity: flows[self.films.first.other()].capacity(),
            whole_ua: whole_ua.filter(|_| !has_films),
            wet: may_be_wet.then(|| WetSurface::new(self.faces.hot, &flows.hot)),
            tried: None,
        };
        // A wet coil needs its two films apart, so the air's is the one that gives the whole UA.
        let with_air = |h| sharing.trying(Side::Hot, None, h);
        let air = whole_ua
            .filter(|_| has_films)
            .map(|ua| film_that(|h| ua / Zones::new(cells.clone(), with_air(h)).ua()));
        Ok(Zones::new(cells, air.map_or(sharing, |h| with_air(h.unwrap_or(f64::NAN)))))
    }

    /// These streams with a flow for each level side, and the sides that are cut.
    fn routed<'a>(&self, flows: &Flows<'a>, duty: f64) -> (Flows<'a>, Sides<Option<Path>>) {
        let flows = Sides::new(|side| match self.route(&flows[side]) {
            Some(path) if path.is_flat => {
                flows[side].supply().after(duty, 0.0, &mut Worksheet::scratch())
            }
            _ => flows[side],
        });
        (flows, Sides::new(|side| self.route(&flows[side]).copied()))
    }

    fn routes<'a>(&'a self, paths: &'a Sides<Option<Path>>) -> Routes<'a> {
        Routes {
            network: self,
            paths: Sides::new(|side| paths[side].as_ref()),
            fineness: self.fineness,
        }
    }

    /// The load of a duty that is given.
    pub(super) fn resolve_zones(
        &self,
        flows: &Flows,
        duty: f64,
        modelling: Modelling,
        sheet: &mut Worksheet,
    ) -> Resolved {
        let ((flows, paths), task) = (
            self.routed(flows, duty),
            CellTask { modelling, may_be_wet: self.is_wet(flows), sought: None },
        );
        let round = |ladders: &Ladders| {
            let zones = self.zones(&flows, duty, task, ladders, &mut Worksheet::scratch())?;
            (zones.load != f64::INFINITY).then_some((zones, false)).ok_or(Note::ZonesCross {})
        };
        match self.routes(&paths).follow(round) {
            Ok((zones, ladders)) => {
                self.flag_films(&flows, duty, task, &ladders, sheet);
                self.resolved(&zones, &ladders, &flows, modelling, sheet)
            }
            Err(note) => {
                sheet.flag(note);
                Resolved {
                    ua: Some([f64::NAN; 2]),
                    load: Some(Load::UNKNOWN),
                    ..Resolved::default()
                }
            }
        }
    }

    fn flag_films(
        &self,
        flows: &Flows,
        duty: f64,
        task: CellTask,
        ladders: &Ladders,
        sheet: &mut Worksheet,
    ) {
        if sheet.keeps_findings() {
            self.zones(flows, duty, task, ladders, sheet)
                .err()
                .into_iter()
                .for_each(|note| sheet.flag(note));
        }
    }

    /// None, with any reason flagged, if no duty fits.
    pub(super) fn rate_zones<'a>(
        &self,
        supplies: &Sides<Supply<'a>>,
        may_be_wet: bool,
        modelling: Modelling,
        sheet: &mut Worksheet,
    ) -> Option<ZonedRating<'a>> {
        let (task, scratch) =
            (CellTask { modelling, may_be_wet, sought: None }, &mut Worksheet::scratch());
        let paths = Sides::new(|side| supplies[side].path().copied());
        let mut most =
            Sides::new(|side| supplies[side].duty_to(supplies[side.other()].temperature()));
        if may_be_wet {
            let air = WetSurface::new(self.faces.hot, &supplies.hot.after(0.0, 0.0, scratch));
            most.hot = most.hot.max(
                air.dry_flow
                    * (air.enthalpy
                        - saturated_enthalpy(supplies.cold.temperature(), air.air.pressure)),
            );
        }
        let mut search = DutySearch::new(Some(most.min()).filter(|&most| most > 0.0)?);
        let (mut supplied, mut condensed, mut found, mut is_void) =
            (*supplies, 0.0, [f64::NAN; 2], false);
        let round = |ladders: &Ladders| {
            supplied.hot = supplies.hot.condensing(condensed);
            let zones_at = |duty| {
                self.zones(
                    &after(&supplied, duty, ladders, scratch),
                    duty,
                    task,
                    ladders,
                    &mut Worksheet::scratch(),
                )
            };
            let FoundDuty { duty, zones, step } = search.find(zones_at).map_err(|note| {
                is_void = note.is_none();
                note.unwrap_or(Note::ZonesCross {})
            })?;
            found = [duty, step];
            let before = std::mem::replace(
                &mut condensed,
                if zones.is_wet() { zones.condensed().max(TRACE) } else { 0.0 },
            );
            Ok((zones, (condensed - before).abs() > 1e-5 * condensed))
        };
        match self.routes(&paths).follow(round) {
            Ok((zones, ladders)) => {
                let [duty, step] = found;
                self.flag_films(
                    &after(&supplied, duty, &ladders, scratch),
                    duty,
                    task,
                    &ladders,
                    sheet,
                );
                Some(ZonedRating { supplies: supplied, duty, zones, ladders, step })
            }
            // The films' own flags say why they have no value.
            Err(_) if is_void => {
                let duty = 1e-3 * most.min().min(1e6);
                let flows = Sides::new(|side| supplies[side].after(duty, 0.0, scratch));
                sheet.aside(|sheet| self.conductance(&flows, duty, modelling.factors, sheet));
                None
            }
            Err(note) => {
                sheet.flag(note);
                None
            }
        }
    }

    /// Finds the `sought` side's film, and in two phases that zone's.
    pub(super) fn zones_by_difference(
        &self,
        measured: &Measurement,
        sought: Side,
        modelling: Modelling,
        sheet: &mut Worksheet,
    ) -> Resolved {
        let (duty, known, may_be_wet) =
            (measured.duty, sought.other(), self.is_wet(&measured.flows));
        let ((flows, paths), task) = (
            self.routed(&measured.flows, duty),
            CellTask { modelling, may_be_wet, sought: Some(sought) },
        );
        let (mut resolved, mut shortfall) = (Resolved::default(), None);
        let round = |ladders: &Ladders| {
            let Zones { cells, sharing, .. } =
                self.zones(&flows, duty, task, ladders, &mut Worksheet::scratch())?;
            let zone = Some(Zone::TwoPhase).filter(|&zone| {
                !flows[sought].supply().is_level()
                    && cells.iter().any(|cell| cell.sides[sought].zone == Some(zone))
            });
            let h = film_that(|h| sharing.trying(sought, zone, h).total(&cells));
            let zones = Zones::new(cells, sharing.trying(sought, zone, h.unwrap_or(ENDLESS_FILM)));
            shortfall = h.is_none().then_some(zones.load);
            (zones.load != f64::INFINITY).then_some((zones, false)).ok_or(Note::ZonesCross {})
        };
        let (zones, ladders) = match self.routes(&paths).follow(round) {
            Ok(found) => found,
            // With no UA, the point has already said what is wrong with it.
            Err(_) if measured.performance.ua.is_nan() && !may_be_wet => return resolved,
            Err(note) => {
                sheet.flag(note);
                return resolved;
            }
        };
        self.flag_films(&flows, duty, task, &ladders, sheet);
        let (name, tried) =
            (self.faces[sought].scope.name, zones.sharing.tried.filter(|_| shortfall.is_none()));
        let is_in_zone = zones.sharing.tried.is_some_and(|tried| tried.zone.is_some());
        match shortfall.filter(|_| is_in_zone) {
            Some(share) if share.is_nan() => sheet.flag(Note::NoZoneFilm {}),
            Some(share) => sheet.flag(Note::NoTwoPhaseFilm { share }),
            None if shortfall.is_none() => self.write_zones(&zones, &flows, sheet),
            None => {}
        }
        let film = tried.map_or(f64::NAN, |tried| tried.h);
        if is_in_zone {
            sheet.result(
                Q::HTwoPhase,
                "the one two-phase film with which the shares add up to 1",
                film,
            );
        }
        let is_correlated = ladders[known].is_some() && self.films.given[known].is_none();
        resolved.films[known] =
            is_correlated.then(|| GivenFilm::found(MEAN_FILM, zones.film(known)));
        // Otherwise the sought film is simply what is left of 1/UA.
        if is_correlated || may_be_wet || matches!(zones.sharing.meeting, Meeting::Fresh(_)) {
            let whole = |h| zones.sharing.trying(sought, None, h).total(&zones.cells);
            let h = if is_in_zone { film_that(whole) } else { tried.map(|tried| tried.h) };
            if h.is_none() && zones.load.is_finite() {
                sheet.flag(Note::NoFilmPasses { sought: name });
            }
            let factor =
                if may_be_wet && sought == Side::Hot { modelling.factors.hot } else { 1.0 };
            resolved.films[sought] = Some(GivenFilm::found(
                "the one film with which the cells' shares add up to 1",
                factor * h.unwrap_or(f64::NAN),
            ));
        }
        if may_be_wet {
            resolved.wetness = Some(zones.wetness());
            let ua = if sought == Side::Hot && shortfall.is_none() { zones.ua() } else { f64::NAN };
            sheet.result(Q::UaDry, "the mean of the cells' UA, were they dry", ua);
        }
        resolved
    }
}

/// What the cells are worked out for.
#[derive(Clone, Copy)]
struct CellTask {
    modelling: Modelling,
    may_be_wet: bool,
    /// The side whose film a test is to find.
    sought: Option<Side>,
}

fn after<'a>(
    supplies: &Sides<Supply<'a>>,
    duty: f64,
    ladders: &Ladders,
    sheet: &mut Worksheet,
) -> Flows<'a> {
    Sides::new(|side| {
        sheet.heading(format_args!("The {side} stream"));
        supplies[side].after(duty, ladders[side].as_ref().map_or(0.0, Ladder::fall), sheet)
    })
}

impl<'a> ZonedRating<'a> {
    pub fn is_wet(&self) -> bool {
        self.zones.is_wet()
    }

    /// Writes both streams and the zones.
    pub fn write(
        &self,
        network: &Network,
        modelling: Modelling,
        sheet: &mut Worksheet,
    ) -> (Flows<'a>, Resolved) {
        let flows = after(&self.supplies, self.duty, &self.ladders, sheet);
        if self.step > 2e-3 {
            sheet.flag(Note::OnAStep { share: self.step });
        }
        (flows, network.resolved(&self.zones, &self.ladders, &flows, modelling, sheet))
    }
}

#[cfg(test)]
mod tests;
