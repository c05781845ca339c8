//! The physical rig: two streams, an exchanger and the room around them.

use super::Acceptance;
use crate::base::error::Result;
use crate::base::keys::Table;
use crate::base::units::ATMOSPHERE;
use crate::channel::{Calibration, Channel, Input, Readings, Role};
use crate::exchanger::Exchanger;
use crate::physics::fluid::Fluid;
use crate::physics::thermal::{Side, Sides};
use crate::results::Worksheet;
use crate::stream::{Conditions, Flows, Inlet, Stream, StreamKey};

#[derive(Clone, Debug)]
pub struct Setup {
    pub streams: Sides<Stream>,
    pub exchanger: Exchanger,
    pub ambient_pressure: Option<Input>,
    pub ambient_temperature: Option<Input>,
    pub accept: Acceptance,
}

impl Setup {
    pub(super) fn read(root: &Table, channels: &mut [Channel]) -> Result<Self> {
        let table = |name: &str| {
            root.require(name).map_err(|error| {
                error
                    .help(format!("add a [{name}] table; `hxrig init LOG` drafts a whole rig file"))
            })
        };
        let streams = Sides::try_new(|side| Stream::read(side, &table(side.name())?, channels))?;
        if streams.hot.is_isothermal() && streams.cold.is_isothermal() {
            return Err(streams
                .cold
                .error(format!(
                    "both streams are {}, so neither has a capacity rate",
                    streams.cold.fluid()
                ))
                .help("give one side a fluid that changes temperature"));
        }
        let exchanger = Exchanger::read(&table("exchanger")?.table()?, &streams)?;
        if let Some(field) = root
            .get("ambient_pressure")
            .filter(|field| field.measure().is_ok_and(|measure| measure.unit.gauge))
        {
            return Err(field
                .must_be("an absolute pressure")
                .help("it is what gauge pressures are measured from"));
        }
        Ok(Self {
            streams,
            exchanger,
            ambient_pressure: root.optional("ambient_pressure", |field| {
                Input::read(field, Role::Pressure, channels)
            })?,
            ambient_temperature: root.optional("ambient_temperature", |field| {
                Input::read(field, Role::Temperature, channels)
            })?,
            accept: Acceptance::read(&root.table("accept")?)?,
        })
    }

    /// Checks what can be checked only once a source has settled the channels' units.
    pub fn check_units(&self, calibration: &Calibration) -> Result<()> {
        Side::BOTH.into_iter().try_for_each(|side| self.streams[side].check_flow(calibration))
    }

    /// A default that the user may well have meant otherwise.
    pub fn caution(&self) -> Option<String> {
        let at_default = |&side: &Side| {
            *self.streams[side].fluid() == Fluid::Air
                && !self.streams[side].inputs.has(StreamKey::Pressure)
        };
        let side =
            Side::BOTH.into_iter().find(at_default).filter(|_| self.ambient_pressure.is_some())?;
        Some(format!(
            "`{side}.pressure` is not given, so the air is taken at 1 atm and not at `ambient_pressure`; pressure = \"0 kPag\" puts it at the room's."
        ))
    }

    pub fn conditions<'a>(&self, readings: Readings<'a>) -> Conditions<'a> {
        let atmosphere =
            self.ambient_pressure.as_ref().map_or(ATMOSPHERE, |pressure| pressure.value(readings));
        Conditions { readings, atmosphere }
    }

    /// The room's temperature, which is also the dead state.
    pub fn room(&self, readings: Readings) -> f64 {
        self.ambient_temperature.as_ref().map_or(25.0, |temperature| temperature.value(readings))
    }

    /// Both streams as they enter. No outlet reading is used, but for a nozzle's temperature.
    pub fn inlets(&self, readings: Readings, sheet: &mut Worksheet) -> Sides<Inlet<'_>> {
        Sides::new(|side| self.streams[side].inlet(self.conditions(readings), sheet))
    }

    /// Both streams as measured.
    pub fn flows(&self, readings: Readings, sheet: &mut Worksheet) -> Flows<'_> {
        Sides::new(|side| {
            sheet.heading(format_args!("The {side} stream"));
            self.streams[side].flow(self.conditions(readings), sheet)
        })
    }

    /// Drops every input that needs a log, and returns the keys of those that fall back on a default.
    pub fn drop_channels(&mut self) -> Vec<String> {
        let measured = |input: &mut Input| !input.is_constant();
        self.ambient_temperature.take_if(measured);
        let barometer = self.ambient_pressure.take_if(measured).map(|_| "ambient_pressure".into());
        let of_streams = Side::BOTH.into_iter().flat_map(|side| {
            self.streams[side].inputs.drop_channels().into_iter().map(move |key| key.path(side))
        });
        barometer.into_iter().chain(of_streams).collect()
    }
}
