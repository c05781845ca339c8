//! What the types with tubes share: a stream inside, a wall, and a stream outside.

pub mod geometry;
mod network;
mod sizing;

use std::sync::Arc;

use geometry::{Extent, Geometry};

use super::body::{
    Body, COMMON_KEYS, Conductance, FilmFactors, KnownFilm, Measurement, Surface, Walls,
};
use super::headlines::Headlines;
use super::model::Model;
use crate::base::error::{Error, Result};
use crate::base::keys::{Field, Table};
use crate::base::text::quoted;
use crate::base::units::Dimension;
use crate::physics::fluid::Fluid;
use crate::physics::thermal::{Arrangement, Side, Sides};
use crate::results::{Quantity as Q, Values, Worksheet};
use crate::stream::{Flows, Stream};

const KEYS: &[&str] = &[
    "tube_side",
    "tube_od",
    "tube_id",
    "tube_wall",
    "tube_length",
    "tube_conductivity",
    "tube_side_uncertainty",
    "h_tube",
    "h_shell",
    "pump_efficiency",
];

#[derive(Clone, Debug)]
struct Tubular {
    geometry: Arc<dyn Geometry>,
    tube_side: Side,
    /// The relative 95 % limit of the tube side's film coefficient.
    tube_side_uncertainty: f64,
    /// Film coefficients that the rig file gives in place of a correlation.
    h_tube: Option<f64>,
    h_shell: Option<f64>,
    pump_efficiency: f64,
    /// The error for a side that condenses or boils with no coefficient given for it.
    unknown_film: Option<Error>,
}

/// Reads a type whose `own_keys` give a geometry.
pub fn read(
    table: &Table,
    streams: &Sides<Stream>,
    own_keys: &[&str],
    geometry: fn(&Table) -> Result<Box<dyn Geometry>>,
) -> Result<Arc<dyn Body>> {
    table.only(&[COMMON_KEYS, KEYS, own_keys].concat())?;
    let geometry = geometry(table)?;
    let air = |side: Side| *streams[side].fluid() == Fluid::Air;
    let usual = Side::BOTH
        .into_iter()
        .find(|&side| geometry.has_air_outside() && air(side.other()) && !air(side));
    let stated = table
        .optional("tube_side", |field| field.choice(&Side::BOTH.map(|side| (side.name(), side))))?;
    let tube_side = stated.or(usual).ok_or_else(|| {
        table.lacks(&["tube_side"]).help("say which stream is in the tubes: \"hot\" or \"cold\"")
    })?;
    let coefficient = |key| table.optional(key, |field| field.positive(Dimension::COEFFICIENT));
    let (h_tube, h_shell) = (coefficient("h_tube")?, coefficient("h_shell")?);
    let efficiency = |field: &Field| field.fraction().and_then(|_| field.positive(Dimension::NONE));
    let unknown_film = [("h_tube", h_tube, tube_side), ("h_shell", h_shell, tube_side.other())]
        .into_iter()
        .find(|&(_, h, side)| h.is_none() && streams[side].is_isothermal())
        .map(|(key, _, side)| {
            let fluid = streams[side].fluid();
            Error::input(format!("no correlation here covers condensing or boiling {fluid}"))
                .help(format!("give that side's film coefficient, as in {key} = \"8000 W/(m2 K)\""))
        });
    Ok(Arc::new(Tubular {
        geometry: geometry.into(),
        tube_side,
        tube_side_uncertainty: table
            .optional("tube_side_uncertainty", Field::fraction)?
            .unwrap_or(0.1),
        h_tube,
        h_shell,
        pump_efficiency: table.optional("pump_efficiency", efficiency)?.unwrap_or(0.8),
        unknown_film,
    }))
}

impl Body for Tubular {
    fn arrangement(&self) -> Option<Arrangement> {
        self.geometry.arrangement(self.tube_side)
    }

    fn area(&self) -> Option<f64> {
        Some(self.geometry.surfaces().outside)
    }

    fn walls(&self) -> Option<Walls> {
        let all = self.geometry.surfaces();
        let inside = Surface {
            area: all.inside,
            diameter: all.tube_diameter,
            place: "inside",
            is_finned: false,
            reynolds: Q::ReTube,
            prandtl: Q::PrTube,
            usual: (Q::ReTube, 20e3),
        };
        let outside = self.geometry.outside();
        let surfaces = Sides::new(|side| if side == self.tube_side { inside } else { outside });
        Some(Walls { surfaces, resistance: all.wall })
    }

    fn studied_side(&self) -> Option<Side> {
        self.geometry.has_air_outside().then_some(self.tube_side.other())
    }

    fn known_film(&self, _values: &Values) -> Option<KnownFilm> {
        let limits = FilmFactors { tube: self.tube_side_uncertainty, shell: 0.0 };
        (limits.tube > 0.0).then_some(KnownFilm { quantity: Q::HTube, limits })
    }

    fn model(&self) -> Result<&'static Model> {
        self.unknown_film.clone().map_or_else(|| self.geometry.model(), Err)
    }

    fn models(&self) -> Vec<&'static Model> {
        self.geometry.models()
    }

    fn missing_size(&self) -> Option<Error> {
        let extent = Some(self.geometry.extent()).filter(|_| !self.geometry.is_sized())?;
        Some(Error::input(format!("[exchanger] needs {}", quoted(extent.key()))).help(match extent {
            Extent::Legs => "a straight exchanger has legs = 1, and each hairpin adds two; or let `hxrig size` find them",
            Extent::TubeLength => "give it, or let `hxrig size` find it",
        }))
    }

    fn results(&self) -> &'static [Q] {
        self.geometry.results()
    }

    fn headlines(&self) -> &'static Headlines {
        self.geometry.headlines()
    }

    fn describe(&self, sheet: &mut Worksheet) {
        let surfaces = self.geometry.surfaces();
        self.geometry.describe(sheet);
        sheet.step("d_tube", "m", "the tube side's hydraulic diameter", surfaces.tube_diameter);
        if self.geometry.is_sized() {
            sheet.step("area", "m2", "the outside area", surfaces.outside);
            sheet.step("area_inside", "m2", "the inside area", surfaces.inside);
            let equation = "ln(Do/Di)/(2π k), over the whole length of tube";
            sheet.step("r_wall", "K/W", equation, surfaces.wall);
        }
    }

    fn conductance(
        &self,
        flows: &Flows,
        duty: f64,
        factors: FilmFactors,
        sheet: &mut Worksheet,
    ) -> Conductance {
        self.in_series(flows, duty, factors, sheet)
    }

    fn reduce(&self, measured: &Measurement, factors: FilmFactors, sheet: &mut Worksheet) {
        self.by_difference(measured, factors, sheet);
    }

    fn sized(
        &self,
        flows: &Flows,
        duty: f64,
        needed: f64,
        sheet: &mut Worksheet,
    ) -> Option<Arc<dyn Body>> {
        Some(Arc::new(self.grown_to(flows, duty, needed, sheet)?))
    }
}
