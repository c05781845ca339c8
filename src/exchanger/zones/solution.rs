//! The cells with their shares of the area, and all that follows from those.

use super::cells::{Meeting, ZoneCell};
use super::shares::{CellShare, Sharing};
use crate::base::stats::bounds;
use crate::physics::fluid::State;
use crate::physics::solve::film_that;
use crate::physics::thermal::Side;
use crate::physics::thermal::wet_fins::settled_air;
use crate::stream::Zone;

#[derive(Clone, Debug)]
pub struct Zones {
    pub cells: Vec<ZoneCell>,
    pub sharing: Sharing,
    pub shares: Vec<CellShare>,
    /// The share of the exchanger that the duty needs.
    pub load: f64,
    /// That of the shares as they were found, if the streams meet and the rest is idle.
    pub busy: f64,
    /// Where it passes through wet cells in turn.
    leaving: Option<State>,
}

impl Zones {
    pub fn new(cells: Vec<ZoneCell>, sharing: Sharing) -> Self {
        let (shares, leaving) = sharing.of(&cells);
        let load = shares.iter().map(|own| own.share).sum();
        Self { cells, sharing, shares, load, busy: load, leaving }
    }

    /// Each cell, with its share of all the area that there is.
    pub fn each(&self) -> impl Iterator<Item = (&ZoneCell, CellShare)> + Clone {
        self.cells
            .iter()
            .zip(self.shares.iter().map(|own| CellShare { share: own.share / self.load, ..*own }))
    }

    /// Over the area.
    pub fn mean(&self, of: impl Fn(&ZoneCell, &CellShare) -> f64) -> f64 {
        self.each().map(|(cell, own)| own.share * of(cell, &own)).sum()
    }

    pub fn in_zone(
        &self,
        side: Side,
        zone: Zone,
    ) -> impl Iterator<Item = (&ZoneCell, CellShare)> + Clone {
        self.each().filter(move |(cell, _)| cell.sides[side].zone == Some(zone))
    }

    pub fn has(&self, side: Side, zone: Zone) -> bool {
        self.in_zone(side, zone).next().is_some()
    }

    pub fn ua(&self) -> f64 {
        self.mean(|_, own| own.ua)
    }

    /// The one film whose resistance, in series with the rest, gives the mean UA.
    pub fn film(&self, side: Side) -> f64 {
        let face = &self.sharing.faces[side];
        let resistance =
            self.mean(|_, own| own.ua * face.resistance(own.films[side], 0.0)) / self.ua();
        face.film_of(resistance, 0.0).unwrap_or(f64::NAN)
    }

    /// The one film in the two-phase zone that would leave the load as it is.
    pub fn two_phase_film(&self, side: Side) -> f64 {
        let [least, most] =
            bounds(self.in_zone(side, Zone::TwoPhase).map(|(_, own)| own.films[side]));
        let load =
            |h| self.sharing.trying(side, Some(Zone::TwoPhase), h).total(&self.cells) / self.busy;
        if least == most {
            least
        } else {
            (least < most).then(|| film_that(load)).flatten().unwrap_or(f64::NAN)
        }
    }

    /// The least temperature difference.
    pub fn pinch(&self) -> f64 {
        self.cells.iter().flat_map(ZoneCell::differences).fold(f64::INFINITY, f64::min)
    }

    /// Whether the streams are as near as rounding lets them be.
    pub fn touches(&self) -> bool {
        /// K.
        const TOUCHING: f64 = 1e-6;
        self.pinch() < TOUCHING
            && (self.sharing.wet.is_none() || matches!(self.sharing.meeting, Meeting::Fresh(_)))
    }

    /// Gives the area that is left to the cell in which the streams are nearest.
    pub fn fill_at_pinch(&mut self) {
        let driving = |index: usize| {
            self.cells[index].duty / (self.shares[index].share * self.shares[index].ua)
        };
        if let Some(index) =
            (0..self.cells.len()).min_by(|&a, &b| driving(a).total_cmp(&driving(b)))
        {
            self.shares[index].share += 1.0 - self.load;
            self.load = 1.0;
        }
    }

    /// The pressure that a side loses to friction in each of so many `steps`, and in speeding up.
    pub fn drops(&self, side: Side, steps: usize) -> [Vec<f64>; 2] {
        let [mut friction, mut acceleration] = [vec![0.0; steps], vec![0.0; steps]];
        for (cell, own) in self.each() {
            friction[cell.sides[side].place] += own.share * cell.sides[side].friction;
            acceleration[cell.sides[side].place] += cell.sides[side].acceleration;
        }
        [friction, acceleration]
    }

    /// The same two over its whole way.
    pub fn whole_drops(&self, side: Side) -> [f64; 2] {
        [
            self.mean(|cell, _| cell.sides[side].friction),
            self.cells.iter().map(|cell| cell.sides[side].acceleration).sum(),
        ]
    }

    pub fn is_wet(&self) -> bool {
        self.shares.iter().any(|own| own.wet.is_some())
    }

    /// The whole heat that the fins carry, over the sensible heat.
    pub fn wetness(&self) -> f64 {
        self.mean(|_, own| own.wet.map_or(1.0, |wet| wet.wetness))
    }

    /// The fall in the air's humidity ratio, once the air from all the cells has mixed.
    pub fn condensed(&self) -> f64 {
        let Some((surface, leaving)) = self.sharing.wet.zip(self.leaving).filter(|_| self.is_wet())
        else {
            return 0.0;
        };
        let fall = |duty: f64| duty * surface.gross / surface.dry_flow;
        let humidity_ratio = match self.sharing.meeting {
            Meeting::Fresh(_) => self.mean(|cell, own| match own.wet {
                Some(_) => {
                    surface
                        .leaving(
                            surface.air,
                            fall(cell.duty) / (own.share * self.load),
                            own.films.hot,
                            1.0,
                        )
                        .humidity_ratio
                }
                None => surface.air.humidity_ratio,
            }),
            _ => leaving.humidity_ratio,
        };
        let enthalpy = surface.enthalpy - fall(self.cells.iter().map(|cell| cell.duty).sum());
        (surface.air.humidity_ratio
            - settled_air(surface.air, enthalpy, humidity_ratio).humidity_ratio)
            .max(0.0)
    }
}
