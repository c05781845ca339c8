//! A wall that is a round tube, and the stations along it at which its temperature is read.

use std::f64::consts::PI;

use super::key::{HEATINGS, of_wall, station_key, wall_tube_key as tube_key};
use super::passage::Passage;
use crate::base::error::Result;
use crate::base::keys::{Field, Table};
use crate::base::text::mm;
use crate::base::units::Dimension;
use crate::channel::{Channel, Input, Role};

/// The thermometers at one distance along a uniformly heated passage.
#[derive(Clone, Debug)]
pub struct WallStation {
    pub at: f64,
    pub wall: Input,
}

#[derive(Clone, Debug)]
pub struct Stations {
    /// At least one.
    pub all: Vec<WallStation>,
    pub heated_length: f64,
    /// That of the passage, if it is round and heated all round.
    pub area: f64,
}

impl Stations {
    /// `passage` is the other side's.
    pub fn read(
        table: &Table,
        passage: Option<&Passage>,
        channels: &mut [Channel],
    ) -> Result<Option<Self>> {
        const MOST: usize = 200;
        let Some(field) = table.get(of_wall::STATIONS) else {
            return table.get(of_wall::HEATED_LENGTH).map_or(Ok(None), |field| {
                Err(field
                    .error("`heated_length` needs `stations`")
                    .help("add them, or remove this key"))
            });
        };
        let passage = passage
            .filter(|passage| passage.has_diameter && passage.has_flow_area && table.has("power"));
        let passage = passage.ok_or_else(|| {
            field.error("`stations` need a heater's `power` in [hot], and a `passage` with a `diameter` in [cold]").help(
                "add both, as in passage = { diameter = \"8 mm\", length = \"1 m\" }; with a `velocity`, give its `flow_area` too",
            )
        })?;
        let table = table.clone().varying();
        let heated_length =
            table.optional(of_wall::HEATED_LENGTH, Field::length)?.unwrap_or(passage.length);
        if heated_length.is_nan() && !table.is_provisional() {
            return Err(table
                .lacks(&[of_wall::HEATED_LENGTH])
                .help("add it, or give the cold side's `passage` a `length`"));
        }
        let items = field.items();
        if !(1..=MOST).contains(&items.len()) {
            return Err(field.must_be(&format!("a list of 1 to {MOST} stations")));
        }
        let all =
            items.iter().map(|item| WallStation::read(&item.table()?, heated_length, channels));
        let area = PI * passage.diameter * heated_length;
        Ok(Some(Self { all: all.collect::<Result<_>>()?, heated_length, area }))
    }
}

impl WallStation {
    fn read(table: &Table, heated_length: f64, channels: &mut [Channel]) -> Result<Self> {
        /// Lets a station at the very end through, although a `±` moves either length.
        const SLACK: f64 = 1.01;
        table.only(station_key::ALL)?;
        let field = table.require(station_key::AT)?;
        let at = field.value(Dimension::LENGTH)?;
        if at > SLACK * heated_length || at < (1.0 - SLACK) * heated_length {
            return Err(field
                .error(format!("this station, at {}, is beyond the heated length of {}", mm(at), mm(heated_length)))
                .help("measure `at` from the start of the heating; or correct `heated_length`, which is the passage's `length` by default"));
        }
        Ok(Self {
            at,
            wall: Input::read(&table.require(station_key::WALL)?, Role::Temperature, channels)?,
        })
    }
}

/// The fall in temperature from a `tube`'s thermometers to its bore, for a heat flux of one there: m² K/W.
pub fn read_tube(field: &Field, passage: Option<&Passage>) -> Result<f64> {
    let table = field.table()?.varying();
    table.only(tube_key::ALL)?;
    let bore = passage.filter(|passage| passage.has_diameter).ok_or_else(|| {
        field
            .error("`tube` needs its bore")
            .help("give the other side a `passage` with that `diameter`, as in passage = { diameter = \"8 mm\" }")
    })?;
    let (inner, outer) = (bore.diameter / 2.0, table.require(tube_key::OD)?.length()? / 2.0);
    table.fits(tube_key::OD, outer > inner, || {
        format!(
            "`od`, {}, must be more than the passage's `diameter`, {}",
            mm(2.0 * outer),
            mm(2.0 * inner)
        )
    })?;
    let conductivity = table.require(tube_key::CONDUCTIVITY)?.positive(Dimension::CONDUCTIVITY)?;
    let logarithm = (outer / inner).ln();
    let shape = match table.require(tube_key::HEATING)?.choice(&HEATINGS)? {
        true => outer.powi(2) * logarithm / (outer.powi(2) - inner.powi(2)) - 0.5,
        false => logarithm,
    };
    Ok(inner * shape / conductivity)
}
