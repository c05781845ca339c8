//! The `[exchanger]` table.

use super::geometry::Geometry;
use super::{
    Body, Exchanger, GIVEN, Generic, Tubular, double_pipe, fin_tube, helical_coil, shell_and_tube,
};
use crate::base::error::Result;
use crate::base::keys::{Field, Table};
use crate::base::units::Dimension;
use crate::physics::fluid::Fluid;
use crate::physics::thermal::{Arrangement, Side, Sides};

/// A type of exchanger with tubes.
pub(super) struct TypeEntry {
    pub name: &'static str,
    /// Beyond those that every type has.
    pub keys: &'static [&'static str],
    pub read: fn(&Table) -> Result<Box<dyn Geometry>>,
    #[cfg(test)]
    pub models: fn() -> Vec<&'static super::Model>,
}

pub(super) const KINDS: &[TypeEntry] =
    &[fin_tube::KIND, double_pipe::KIND, shell_and_tube::KIND, helical_coil::KIND];

const COMMON_KEYS: &[&str] = &["type", "arrangement", "shells", "model"];
const GENERIC_KEYS: &[&str] = &["area", "u", "ua"];
const TUBULAR_KEYS: &[&str] = &[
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

/// What the exchanger needs to know of the streams.
pub struct Streams<'a> {
    pub fluids: Sides<&'a Fluid>,
    pub fouled: bool,
}

impl Streams<'_> {
    fn is_steam(&self, side: Side) -> bool {
        matches!(self.fluids[side], Fluid::Steam)
    }
}

impl Exchanger {
    pub fn read(table: &Table, streams: &Streams) -> Result<Self> {
        let kinds: Vec<_> = [("generic", None)]
            .into_iter()
            .chain(KINDS.iter().map(|kind| (kind.name, Some(kind))))
            .collect();
        let named = table.require("type")?;
        let (kind, body) = match named.choice(&kinds)? {
            None => ("generic", Body::Generic(read_generic(table, streams)?)),
            Some(kind) => (kind.name, Body::Tubular(read_tubular(table, kind, streams)?)),
        };
        let implied = match &body {
            Body::Tubular(tubular) => tubular.geometry.arrangement(tubular.tube_side),
            Body::Generic(_) => None,
        };
        // Against a stream at one temperature, every arrangement is the same.
        let immaterial = Side::BOTH
            .iter()
            .any(|&side| streams.is_steam(side))
            .then_some(Arrangement::Counterflow);
        let arrangement = read_arrangement(table)?.or(implied).or(immaterial).ok_or_else(|| {
            table
                .lacks(&["arrangement"])
                .help("say how the streams meet, as in arrangement = \"counterflow\"")
        })?;
        Ok(Self { kind, arrangement, body, place: named.place().clone() })
    }
}

pub(super) fn shell_count(table: &Table) -> Result<u32> {
    Ok(table.optional("shells", |field| field.whole(1..=100))?.unwrap_or(1))
}

fn read_arrangement(table: &Table) -> Result<Option<Arrangement>> {
    let choices = [
        ("counterflow", Arrangement::Counterflow),
        ("parallel", Arrangement::Parallel),
        ("shell-and-tube", Arrangement::Shells(shell_count(table)?)),
        ("crossflow", Arrangement::Crossflow),
        ("crossflow-hot-mixed", Arrangement::CrossflowOneMixed(Side::Hot)),
        ("crossflow-cold-mixed", Arrangement::CrossflowOneMixed(Side::Cold)),
        ("crossflow-mixed", Arrangement::CrossflowBothMixed),
    ];
    table.optional("arrangement", |field| field.choice(&choices))
}

fn read_generic(table: &Table, streams: &Streams) -> Result<Generic> {
    table.only(&[COMMON_KEYS, GENERIC_KEYS].concat())?;
    table.optional("model", |field| field.choice(&[(GIVEN.name, ())]))?;
    table.one_of(&["ua", "u"])?;
    let positive = |key, dimension| table.optional(key, |field| field.positive(dimension));
    let (area, u, ua) = (
        positive("area", Dimension::AREA)?,
        positive("u", Dimension::COEFFICIENT)?,
        positive("ua", Dimension::CONDUCTANCE)?,
    );
    if ua.is_some() && area.is_none() && streams.fouled {
        return Err(table
            .error_at("ua", "`fouling` is per unit of area, so it cannot be added to `ua` alone")
            .help("give the `area` too"));
    }
    Ok(Generic { area, u: u.or_else(|| Some(ua? / area?)), ua: ua.or_else(|| Some(u? * area?)) })
}

fn read_tubular(table: &Table, kind: &TypeEntry, streams: &Streams) -> Result<Tubular> {
    table.only(&[COMMON_KEYS, TUBULAR_KEYS, kind.keys].concat())?;
    let geometry = (kind.read)(table)?;
    let air = |side| matches!(streams.fluids[side], Fluid::Air);
    let inside_a_coil = Side::BOTH
        .into_iter()
        .find(|&side| kind.name == fin_tube::KIND.name && air(side.other()) && !air(side));
    let stated = table
        .optional("tube_side", |field| field.choice(&Side::BOTH.map(|side| (side.name(), side))))?;
    let tube_side = stated.or(inside_a_coil).ok_or_else(|| {
        table.lacks(&["tube_side"]).help("say which stream is in the tubes: \"hot\" or \"cold\"")
    })?;
    let coefficient = |key| table.optional(key, |field| field.positive(Dimension::COEFFICIENT));
    let (h_tube, h_shell) = (coefficient("h_tube")?, coefficient("h_shell")?);
    let efficiency = |field: &Field| field.fraction().and_then(|_| field.positive(Dimension::NONE));
    let lacking = [("h_tube", h_tube, tube_side), ("h_shell", h_shell, tube_side.other())];
    Ok(Tubular {
        geometry: geometry.into(),
        tube_side,
        tube_side_uncertainty: table
            .optional("tube_side_uncertainty", Field::fraction)?
            .unwrap_or(0.1),
        h_tube,
        h_shell,
        pump_efficiency: table.optional("pump_efficiency", efficiency)?.unwrap_or(0.8),
        lacks: lacking
            .into_iter()
            .find(|&(_, h, side)| h.is_none() && streams.is_steam(side))
            .map(|(key, ..)| key),
    })
}
