//! The duty, cut wherever either side has a step, and the film that each side has in each piece.

use crate::base::list::distinct;
use crate::exchanger::conductance::Modelling;
use crate::exchanger::film::{Crossing, SideFilm};
use crate::exchanger::network::Network;
use crate::exchanger::sources::GivenFilm;
use crate::exchanger::surface::Wetted;
use crate::physics::fluid::Properties;
use crate::physics::thermal::two_phase::FilmLaw;
use crate::physics::thermal::{Side, Sides};
use crate::results::{Note, Worksheet};
use crate::stream::{Flow, Flows, Ladder, RouteNode, RouteStep, Zone};

/// How the two streams pass through the cells.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Meeting {
    Counter,
    Parallel,
    /// Each cell gets its share of this side's stream, fresh.
    Fresh(Side),
}

pub type Ladders = Sides<Option<Ladder>>;

#[derive(Clone, Copy, Debug)]
pub struct ZoneCell {
    pub duty: f64,
    /// At its two ends, the one nearer the hot inlet first.
    pub temperatures: [Sides<f64>; 2],
    pub sides: Sides<CellSide>,
}

#[derive(Clone, Copy, Debug)]
pub struct CellSide {
    /// None for an ordinary stream.
    pub zone: Option<Zone>,
    /// That of its step, on its ladder.
    pub place: usize,
    /// At the two ends of its step; NaN in one phase.
    pub qualities: [f64; 2],
    pub film: FilmLaw,
    /// The loss to friction if all of the exchanger were like this; NaN if no correlation gives it.
    pub friction: f64,
    /// The pressure that it loses here in speeding up.
    pub acceleration: f64,
}

impl ZoneCell {
    pub fn differences(&self) -> [f64; 2] {
        self.temperatures.map(|end| end.hot - end.cold)
    }
}

/// Two streams that are to be cut into cells.
#[derive(Clone, Copy)]
pub struct Cutting<'a> {
    pub network: &'a Network,
    pub flows: &'a Flows<'a>,
    pub duty: f64,
    pub modelling: Modelling,
    pub meeting: Meeting,
    pub has_films: bool,
    /// The side whose film a test is to find, so that the rig file's is not used.
    pub sought: Option<Side>,
}

/// One side within one cell.
struct Piece<'a> {
    flow: Flow<'a>,
    /// None for an ordinary stream.
    step: Option<&'a RouteStep>,
    /// How far along that step it begins and ends.
    along: [f64; 2],
    temperatures: [f64; 2],
}

impl<'a> Cutting<'a> {
    /// From the hot inlet. Each doubt of a film is flagged once.
    pub fn cells(&self, ladders: &Ladders, sheet: &mut Worksheet) -> Result<Vec<ZoneCell>, Note> {
        let routes = Sides::try_new(|side| {
            let both = ladders[side].as_ref().zip(self.flows[side].path());
            both.map_or(Some(Vec::new()), |(ladder, path)| ladder.route(path))
                .ok_or(Note::LeavesProperties { side })
        })?;
        let ends =
            |side: Side| routes[side].iter().map(move |step| self.along(side, step.ends[1].share));
        let mut cuts: Vec<_> = Side::BOTH.into_iter().flat_map(ends).chain([0.0, 1.0]).collect();
        cuts.sort_by(f64::total_cmp);
        cuts.dedup_by(|a, b| *a - *b < 1e-13);
        let (lookup, mut own) = (self.network.lookup(self.flows, self.duty), sheet.for_flags());
        let means = Sides::new(|side| {
            let scratch = &mut Worksheet::scratch();
            let model = self.network.own(self.flows, &lookup).filter(|_| self.modelling.has_own);
            (self.has_films && ladders[side].is_none()).then(|| {
                let mut film = self.network.film(side, self.flows, model, scratch);
                film.predict(
                    self.given(side),
                    self.modelling.factors[side],
                    Crossing::of(self.flows, side, self.duty),
                    scratch,
                );
                film
            })
        });
        let cell = |pair: &[f64]| {
            let pieces = Sides::new(|side| self.piece(side, &routes[side], [pair[0], pair[1]]));
            let local = Sides::new(|side| pieces[side].flow);
            let sides = Sides::new(|side| {
                match (&means[side], ladders[side].as_ref().zip(pieces[side].step)) {
                    (_, Some((ladder, step))) => {
                        self.on_route(side, &local, ladder, step, pieces[side].along, &mut own)
                    }
                    (mean, None) => self.ordinary(side, &local, mean.as_ref()),
                }
            });
            let temperatures = [0, 1].map(|end| Sides::new(|side| pieces[side].temperatures[end]));
            ZoneCell { duty: self.duty * (pair[1] - pair[0]), temperatures, sides }
        };
        let cells = cuts.windows(2).map(cell).collect();
        let notes: Vec<_> =
            own.finish().findings.into_iter().flat_map(|finding| finding.notes).collect();
        for gist in distinct(notes.iter().map(Note::gist)) {
            notes
                .iter()
                .find(|note| note.gist() == gist)
                .into_iter()
                .for_each(|note| sheet.flag(note.clone()));
        }
        Ok(cells)
    }

    /// Between a share of the duty from the hot inlet, and the same from this side's own.
    fn along(&self, side: Side, share: f64) -> f64 {
        if side == Side::Cold && self.meeting != Meeting::Parallel { 1.0 - share } else { share }
    }

    fn given(&self, side: Side) -> Option<GivenFilm> {
        self.network.films.given[side].filter(|_| self.sought != Some(side))
    }

    fn piece<'r>(&self, side: Side, route: &'r [RouteStep], cuts: [f64; 2]) -> Piece<'r>
    where
        'a: 'r,
    {
        let (flow, shares) = (&self.flows[side], cuts.map(|cut| self.along(side, cut)));
        let middle = shares[0].midpoint(shares[1]);
        let Some(step) =
            route.get(route.partition_point(|step| step.ends[1].share < middle)).or(route.last())
        else {
            let (inlet, is_fresh) = (&flow.inlet, self.meeting == Meeting::Fresh(side));
            let at = |share: f64| {
                inlet.temperature
                    + if is_fresh { 0.0 } else { share * (flow.t_out - inlet.temperature) }
            };
            let local = match self.has_films && self.is_local(side) {
                true => flow.locally(at(middle), inlet.pressure, flow.at(middle).properties),
                false => *flow,
            };
            return Piece { flow: local, step: None, along: shares, temperatures: shares.map(at) };
        };
        let [first, last] = &step.ends;
        let along = shares.map(|share| (share - first.share) / (last.share - first.share));
        let mean = |of: fn(&RouteNode) -> f64| step.between(along[0].midpoint(along[1]), of);
        let properties = Properties {
            density: mean(|node| node.properties.density),
            viscosity: mean(|node| node.properties.viscosity),
            conductivity: mean(|node| node.properties.conductivity),
            heat_capacity: mean(|node| node.properties.heat_capacity),
        };
        Piece {
            flow: flow.locally(
                mean(|node| node.temperature),
                mean(|node| node.pressure),
                properties,
            ),
            step: Some(step),
            along,
            temperatures: along.map(|share| step.between(share, |node| node.temperature)),
        }
    }

    /// Whether an ordinary stream's film follows its temperature from cell to cell.
    fn is_local(&self, side: Side) -> bool {
        let flow = &self.flows[side];
        flow.inlet.has_capacity()
            && self.given(side).is_none()
            && self.meeting != Meeting::Fresh(side)
            && !flow.is_wet()
    }

    fn ordinary(&self, side: Side, local: &Flows, mean: Option<&SideFilm>) -> CellSide {
        let h = mean.map_or(f64::NAN, |mean| match self.is_local(side) {
            true => self.in_one_phase(side, local, mean.wet.as_ref(), &mut Worksheet::scratch())[0],
            false => mean.h,
        });
        CellSide {
            zone: None,
            place: 0,
            qualities: [f64::NAN; 2],
            film: FilmLaw::Constant(h),
            friction: f64::NAN,
            acceleration: 0.0,
        }
    }

    /// The surface's ordinary film, and its friction unless it has a `mean` state to take that at.
    fn in_one_phase(
        &self,
        side: Side,
        local: &Flows,
        mean: Option<&Wetted>,
        sheet: &mut Worksheet,
    ) -> [f64; 2] {
        let lookup = self.network.lookup(local, self.duty);
        let own = self
            .network
            .own(local, &lookup)
            .filter(|own| self.modelling.has_own && own.model.has_base);
        let film = self.network.film(side, local, own, sheet);
        let h = self.given(side).map_or_else(|| film.local_film(mean, sheet), |given| given.h);
        let friction = if mean.is_none() {
            film.drop_by_friction(&mut Worksheet::scratch())[1]
        } else {
            f64::NAN
        };
        [h * self.modelling.factors[side], friction]
    }

    fn on_route(
        &self,
        side: Side,
        local: &Flows,
        ladder: &Ladder,
        step: &RouteStep,
        along: [f64; 2],
        sheet: &mut Worksheet,
    ) -> CellSide {
        let (surface, mass_flow) = (self.network.surfaces[side].two_phase(), local[side].mass_flow);
        let quality = step.between(along[0].midpoint(along[1]), |node| node.quality);
        let (film, friction) = match (step.zone, surface.zip(ladder.typical())) {
            _ if !self.has_films => (FilmLaw::Constant(f64::NAN), f64::NAN),
            (Zone::TwoPhase, both) => {
                let (models, factor) =
                    (&self.network.films.two_phase, self.modelling.factors[side]);
                let flow = both.map(|(surface, typical)| {
                    (
                        surface,
                        surface.flow(mass_flow, quality, [ladder.phases(step.place), typical]),
                    )
                });
                let law = match (self.given(side), models.films[side].zip(flow)) {
                    (None, Some((film, (surface, flow)))) if self.sought != Some(side) => {
                        surface.film(film, &flow, sheet)
                    }
                    (given, _) => FilmLaw::Constant(given.map_or(f64::NAN, |given| given.h)),
                };
                (
                    law.times(factor),
                    flow.map_or(f64::NAN, |(surface, flow)| surface.drop(models.friction, &flow)),
                )
            }
            _ => {
                let [h, friction] =
                    sheet.aside(|sheet| self.in_one_phase(side, local, None, sheet));
                (FilmLaw::Constant(h), friction)
            }
        };
        let flux = surface.map_or(f64::NAN, |surface| mass_flow / surface.flow_area);
        let rise = (step.ends[1].momentum_volume - step.ends[0].momentum_volume)
            * (along[1] - along[0]).abs();
        // Outside tubes there is no one mass flux, and it hardly matters.
        let acceleration = if flux.is_nan() { 0.0 } else { flux * flux * rise };
        CellSide {
            zone: Some(step.zone),
            place: step.place,
            qualities: step.ends.map(|node| node.quality),
            film,
            friction,
            acceleration,
        }
    }
}
