//! The film with which the zones pass a measured duty.

use super::CellTask;
use super::cells::{Ladders, Meeting};
use super::results::MEAN_FILM;
use super::solution::Zones;
use crate::exchanger::conductance::{Measurement, Modelling, Resolved};
use crate::exchanger::network::Network;
use crate::exchanger::sources::GivenFilm;
use crate::physics::solve::{ENDLESS_FILM, film_that};
use crate::physics::thermal::Side;
use crate::results::{Note, Quantity as Q, Worksheet};
use crate::stream::Zone;

impl Network {
    /// Finds the `sought` side's film, and in two phases that zone's.
    pub(in crate::exchanger) fn zones_by_difference(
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
