//! The share of the area that each cell needs.

use super::cells::{Meeting, ZoneCell};
use crate::exchanger::surface::Face;
use crate::exchanger::wet_surface::WetSurface;
use crate::physics::fluid::State;
use crate::physics::fluid::air::enthalpy_per_dry_air;
use crate::physics::solve::settle_in_proportion;
use crate::physics::thermal::two_phase::FilmLaw;
use crate::physics::thermal::wet_fins::saturated_enthalpy;
use crate::physics::thermal::{Side, Sides, log_mean};
use crate::stream::Zone;

/// What a cell comes to.
#[derive(Clone, Copy, Debug)]
pub struct CellShare {
    /// Endless if its temperatures meet, and NaN if it has no film.
    pub share: f64,
    /// That of the whole exchanger, dry, if it had this cell's films.
    pub ua: f64,
    pub films: Sides<f64>,
    /// None if it is dry.
    pub wet: Option<WetCell>,
}

#[derive(Clone, Copy, Debug)]
pub struct WetCell {
    pub wetness: f64,
    pub t_base: f64,
}

/// One film in place of a side's own: in one zone, or in all.
#[derive(Clone, Copy, Debug)]
pub struct TriedFilm {
    pub side: Side,
    pub zone: Option<Zone>,
    pub h: f64,
}

/// All that the shares rest on, beside the cells.
#[derive(Clone, Copy, Debug)]
pub struct Sharing {
    pub faces: Sides<Face>,
    pub wall: f64,
    pub fouling: Sides<f64>,
    pub meeting: Meeting,
    /// That of the stream which each cell gets fresh, W/K.
    pub capacity: f64,
    /// In place of the films.
    pub whole_ua: Option<f64>,
    /// None if no cell may be wet.
    pub wet: Option<WetSurface>,
    pub tried: Option<TriedFilm>,
}

impl Sharing {
    /// Each cell's, and the air that leaves the last if it passes through them in turn.
    pub fn of(&self, cells: &[ZoneCell]) -> (Vec<CellShare>, Option<State>) {
        let (mut air, mut before) = (self.wet.map(|wet| wet.air), 0.03);
        let share = |cell: &ZoneCell| {
            let found = match self.wet.as_ref().zip(air.as_mut()) {
                Some((surface, air)) => self.wet_or_dry(cell, surface, air, before),
                None => self.dry(cell, cell.duty, cell.differences(), before),
            };
            before = Some(found.share).filter(|share| share.is_normal()).unwrap_or(before);
            found
        };
        let shares = cells.iter().map(share).collect();
        (shares, air)
    }

    pub fn total(&self, cells: &[ZoneCell]) -> f64 {
        self.of(cells).0.iter().map(|own| own.share).sum()
    }

    pub fn trying(&self, side: Side, zone: Option<Zone>, h: f64) -> Self {
        Self { tried: Some(TriedFilm { side, zone, h }), ..*self }
    }

    /// The tube's film, its fouling and the wall, K/W.
    pub fn inside(&self, h: f64) -> f64 {
        self.faces.cold.resistance(h, self.fouling.cold) + self.wall
    }

    fn laws(&self, cell: &ZoneCell) -> Sides<FilmLaw> {
        Sides::new(|side| {
            let own = &cell.sides[side];
            let tried = self.tried.filter(|tried| {
                tried.side == side && tried.zone.is_none_or(|zone| own.zone == Some(zone))
            });
            tried.map_or(own.film, |tried| FilmLaw::Constant(tried.h))
        })
    }

    /// The films and the UA of a cell that takes this `share` of the area.
    fn at(&self, cell: &ZoneCell, laws: &Sides<FilmLaw>, share: f64) -> CellShare {
        let films = Sides::new(|side| laws[side].at(cell.duty / (share * self.faces[side].area)));
        let resistance = |side: Side| self.faces[side].resistance(films[side], self.fouling[side]);
        let ua = self.whole_ua.unwrap_or_else(|| {
            (resistance(Side::Hot) + self.wall + resistance(Side::Cold)).recip()
        });
        CellShare { share, ua, films, wet: None }
    }

    /// What a `conductance` passes for each unit of difference, where a stream of this `capacity` may come fresh.
    fn passing(&self, conductance: f64, capacity: f64) -> f64 {
        match self.meeting {
            Meeting::Fresh(_) => -capacity * (-conductance / capacity).exp_m1(),
            _ => conductance,
        }
    }

    /// A film that depends on the heat flux is iterated, from a share that is `near`.
    fn dry(&self, cell: &ZoneCell, duty: f64, [first, last]: [f64; 2], near: f64) -> CellShare {
        let laws = self.laws(cell);
        let Some(driving) = log_mean(first, last) else {
            return CellShare { share: f64::INFINITY, ..self.at(cell, &laws, near) };
        };
        let mut found = self.at(cell, &laws, near);
        let needed = |found: &CellShare| duty / (self.passing(found.ua, self.capacity) * driving);
        let share = match laws.hot.is_constant() && laws.cold.is_constant() {
            true => needed(&found),
            false => settle_in_proportion(needed(&found), |share| {
                found = self.at(cell, &laws, share);
                needed(&found)
            }),
        };
        CellShare { share, ..found }
    }

    /// Whichever takes less area. Where the `air` passes through the cells in turn, it moves on to the next.
    fn wet_or_dry(
        &self,
        cell: &ZoneCell,
        surface: &WetSurface,
        air: &mut State,
        near: f64,
    ) -> CellShare {
        let (duty, is_fresh) =
            (cell.duty * surface.gross, self.meeting == Meeting::Fresh(Side::Hot));
        let fall = if is_fresh { 0.0 } else { duty / surface.dry_flow };
        let ([first, last], cooled) =
            (cell.temperatures.map(|end| end.cold), air.temperature - fall / surface.heat_capacity);
        let dry = self.dry(cell, duty, [air.temperature - first, cooled - last], near);
        let (laws, t, enthalpy) =
            (self.laws(cell), first.midpoint(last), enthalpy_per_dry_air(*air));
        let above = |enthalpy: f64, t: f64| enthalpy - saturated_enthalpy(t, air.pressure);
        let driving = (t < surface.dew_point)
            .then(|| log_mean(above(enthalpy, first), above(enthalpy - fall, last)))
            .flatten();
        let mut wet = CellShare { share: f64::INFINITY, ..dry };
        if let Some(driving) = driving {
            let share = settle_in_proportion(near, |share| {
                wet = self.at(cell, &laws, share);
                let found = surface.conductance(
                    wet.films.hot,
                    self.inside(wet.films.cold),
                    t,
                    duty / share,
                );
                wet.wet = Some(WetCell { wetness: found.wetness, t_base: found.t_base });
                duty / (self.passing(found.value, surface.dry_flow) * driving)
            });
            wet.share = share;
        }
        if wet.share < dry.share {
            *air =
                if is_fresh { *air } else { surface.leaving(*air, fall, wet.films.hot, wet.share) };
            return wet;
        }
        air.temperature = cooled;
        dry
    }
}
