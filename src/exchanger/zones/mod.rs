//! A side that changes phase, followed along the exchanger in cells.
//!
//! A cell needs a share of the area. Rating finds the duty at which the shares add up to one, sizing the size, and a
//! reduction the film.

mod by_difference;
mod cells;
mod duty;
mod pressure;
mod rating;
mod results;
mod shares;
mod solution;

use cells::{Cutting, Ladders, Meeting};
use pressure::Routes;
pub use rating::ZonedRating;
use shares::Sharing;
use solution::Zones;

use super::conductance::{Load, Modelling, Resolved};
use super::network::Network;
use super::sources::FilmKeys;
use super::wet_surface::WetSurface;
use crate::physics::solve::film_that;
use crate::physics::thermal::{Arrangement, Side, Sides};
use crate::results::{Note, Worksheet};
use crate::stream::{Flow, Flows, Path, SideState};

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
}

/// What the cells are worked out for.
#[derive(Clone, Copy)]
struct CellTask {
    modelling: Modelling,
    may_be_wet: bool,
    /// The side whose film a test is to find.
    sought: Option<Side>,
}

#[cfg(test)]
mod tests;
