//! The `[hot]` and `[cold]` tables.

use super::{MeteredAt, NozzlePlate};
use crate::base::error::{Error, Place, Result};
use crate::base::keys::{Field, Table};
use crate::base::text::{join_and, quoted};
use crate::base::units::{ATMOSPHERE, Dimension};
use crate::channel::{Calibration, Channel, Input, Role};
use crate::physics::fluid::air::Humidity;
use crate::physics::fluid::{Fluid, Properties, State};
use crate::physics::thermal::Side;
use crate::physics::thermal::nozzle::Discharge;

const METER_KEYS: &[&str] = &["flow", "nozzles"];
const HUMIDITY_KEYS: &[&str] = &["wet_bulb", "relative_humidity", "dew_point"];
const OTHER_KEYS: &[&str] =
    &["fluid", "t_in", "t_out", "metered_at", "pressure", "dp", "fouling", "max_dp"];

/// Anything may be absent here: each command says what it needs.
#[derive(Clone, Debug)]
pub struct Stream {
    pub side: Side,
    pub fluid: Fluid,
    pub t_in: Option<Input>,
    pub t_out: Option<Input>,
    pub meter: Option<Meter>,
    pub pressure: Option<Input>,
    pub dp: Option<Input>,
    pub humidity: Option<Hygrometer>,
    pub fouling: f64,
    pub max_dp: Option<f64>,
    /// Of the table's heading.
    pub place: Place,
}

#[derive(Clone, Debug)]
pub enum Meter {
    /// Of mass or of volume.
    Flow(Input, MeteredAt),
    Nozzles(Box<Nozzles>),
}

#[derive(Clone, Debug)]
pub struct Nozzles {
    pub plate: NozzlePlate,
    pub dp: Input,
    /// None for all.
    pub open: Option<Input>,
    /// None for the outlet's.
    pub temperature: Option<Input>,
}

#[derive(Clone, Debug)]
pub struct Hygrometer {
    pub key: &'static str,
    pub input: Input,
    /// What its reading is.
    pub kind: fn(f64) -> Humidity,
}

impl Stream {
    pub fn read(side: Side, field: &Field, channels: &mut [Channel]) -> Result<Self> {
        let table = field.table()?;
        table.only(&[OTHER_KEYS, METER_KEYS, HUMIDITY_KEYS].concat())?;
        let mut input = |key, role| table.optional(key, |field| Input::read(field, role, channels));
        let stream = Self {
            side,
            fluid: super::fluid_key::read(&table.require("fluid")?)?,
            t_in: input("t_in", Role::Temperature)?,
            t_out: input("t_out", Role::Temperature)?,
            pressure: input("pressure", Role::Pressure)?,
            dp: input("dp", Role::PressureDifference)?,
            meter: read_meter(&table, channels)?,
            humidity: read_humidity(&table, channels)?,
            fouling: table
                .optional("fouling", |field| field.not_negative(Dimension::FOULING))?
                .unwrap_or(0.0),
            max_dp: table.optional("max_dp", |field| field.positive(Dimension::PRESSURE))?,
            place: field.place().clone(),
        };
        if let Some(humidity) = stream.humidity.as_ref().filter(|_| stream.fluid != Fluid::Air) {
            return Err(humidity
                .input
                .error(format!("{} is only for air", quoted(humidity.key)))
                .help("remove it, or set fluid = \"air\""));
        }
        if let Some(Meter::Nozzles(nozzles)) = &stream.meter {
            if stream.is_steam() {
                return Err(nozzles
                    .dp
                    .error("nozzles cannot meter steam here")
                    .help("give its mass `flow`, or leave the flow out"));
            }
            stream.require_properties(&["density", "viscosity"], "the nozzles")?;
        }
        Ok(stream)
    }

    pub fn is_steam(&self) -> bool {
        matches!(self.fluid, Fluid::Steam)
    }

    /// An error that points at the table's heading.
    pub fn error(&self, message: impl Into<String>) -> Error {
        Error::input(message).at(&self.place)
    }

    /// The dotted keys that are absent, of those that fix the stream's duty.
    pub fn unknowns(&self) -> Vec<String> {
        let keys: &[_] = match self.is_steam() {
            true => &[
                ("t_in", self.t_in.is_some() || self.pressure.is_some()),
                ("flow", self.meter.is_some()),
            ],
            false => &[
                ("t_in", self.t_in.is_some()),
                ("t_out", self.t_out.is_some()),
                ("flow", self.meter.is_some()),
            ],
        };
        keys.iter()
            .filter(|(_, given)| !given)
            .map(|(key, _)| format!("{}.{key}", self.side))
            .collect()
    }

    /// Those of the [`unknowns`](Self::unknowns) that are not optional, as steam's flow is.
    pub fn lacking(&self) -> Vec<String> {
        let mut keys = self.unknowns();
        keys.retain(|key| !(self.is_steam() && key.ends_with("flow")));
        keys
    }

    /// Refuses a user's own fluid that lacks any of these properties.
    pub fn require_properties(&self, names: &[&str], purpose: &str) -> Result<()> {
        let Properties { density, viscosity, conductivity, .. } = self.fluid.properties(State {
            temperature: 20.0,
            pressure: ATMOSPHERE,
            humidity_ratio: 0.0,
        });
        let known =
            [("density", density), ("viscosity", viscosity), ("conductivity", conductivity)];
        let lacking: Vec<_> = known
            .iter()
            .filter(|(name, value)| value.is_nan() && names.contains(name))
            .map(|(name, _)| quoted(name))
            .collect();
        match lacking.is_empty() {
            true => Ok(()),
            false => Err(self
                .error(format!(
                    "the {} fluid needs its {} for {purpose}",
                    self.side,
                    join_and(lacking)
                ))
                .help("add them to `fluid`")),
        }
    }

    /// Checks what depends on whether the flow is of mass or of volume.
    pub fn check_flow(&self, calibration: &Calibration) -> Result<()> {
        let Some(Meter::Flow(flow, _)) = &self.meter else {
            return Ok(());
        };
        let dimension = flow.dimension(calibration);
        if flow.terms.iter().any(|term| term.dimension(calibration) != dimension) {
            return Err(flow
                .error("a mass flow and a volume flow cannot be averaged")
                .help("list meters of one kind"));
        }
        match dimension {
            Dimension::MASS_FLOW => Ok(()),
            _ if self.is_steam() => Err(flow
                .error("the flow of steam must be a mass flow")
                .help("a volume could be of vapour or of condensate: give it in kg/h")),
            _ => self.require_properties(&["density"], "a volume flow"),
        }
    }
}

fn read_meter(table: &Table, channels: &mut [Channel]) -> Result<Option<Meter>> {
    let places =
        [("inlet", MeteredAt::Inlet), ("outlet", MeteredAt::Outlet), ("mean", MeteredAt::Mean)];
    let at =
        table.optional("metered_at", |field| field.choice(&places))?.unwrap_or(MeteredAt::Mean);
    Ok(match table.one_of(METER_KEYS)? {
        None => None,
        Some(field) if field.key() == "flow" => {
            Some(Meter::Flow(Input::read(&field, Role::Flow, channels)?, at))
        }
        Some(field) => Some(Meter::Nozzles(Box::new(read_nozzles(&field.table()?, channels)?))),
    })
}

fn read_nozzles(table: &Table, channels: &mut [Channel]) -> Result<Nozzles> {
    table.only(&["throats", "open", "upstream_area", "dp", "temperature", "discharge"])?;
    let throats = table.require("throats")?;
    let plate = NozzlePlate {
        throats: throats.items().iter().map(Field::length).collect::<Result<_>>()?,
        upstream_area: table.require("upstream_area")?.positive(Dimension::AREA)?,
        discharge: table.optional("discharge", read_discharge)?.unwrap_or(Discharge::Ashrae),
    };
    if plate.throats.is_empty() {
        return Err(throats.must_be("a list of at least one diameter"));
    }
    if plate.throats.iter().map(|throat| throat * throat).sum::<f64>() >= plate.duct().powi(2) {
        return Err(throats
            .error("the `throats` together are as large as `upstream_area`")
            .help("check both, and their units"));
    }
    if let Some(open) = table.get("open").filter(|open| open.as_text().is_none()) {
        open.whole(0..=plate.throats.len() as u32)?;
    }
    Ok(Nozzles {
        plate,
        dp: Input::read(&table.require("dp")?, Role::PressureDifference, channels)?,
        open: table.optional("open", |field| Input::read(field, Role::Count, channels))?,
        temperature: table
            .optional("temperature", |field| Input::read(field, Role::Temperature, channels))?,
    })
}

fn read_discharge(field: &Field) -> Result<Discharge> {
    if field.measure().is_err() {
        return field.choice(&[
            ("ashrae", Discharge::Ashrae),
            ("iso-5167", Discharge::Iso5167),
            ("asme-1971", Discharge::Asme1971),
        ]);
    }
    let coefficient = field.positive(Dimension::NONE)?;
    (coefficient <= 1.2)
        .then_some(Discharge::Fixed(coefficient))
        .ok_or_else(|| field.must_be("a coefficient such as 0.61, or a model's name"))
}

fn read_humidity(table: &Table, channels: &mut [Channel]) -> Result<Option<Hygrometer>> {
    let Some(field) = table.one_of(HUMIDITY_KEYS)? else {
        return Ok(None);
    };
    let (key, role, kind): (_, _, fn(f64) -> Humidity) = match field.key() {
        "wet_bulb" => ("wet_bulb", Role::Temperature, Humidity::WetBulb),
        "dew_point" => ("dew_point", Role::Temperature, Humidity::DewPoint),
        _ => ("relative_humidity", Role::RelativeHumidity, Humidity::Relative),
    };
    Ok(Some(Hygrometer { key, kind, input: Input::read(&field, role, channels)? }))
}
