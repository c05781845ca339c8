//! What the rig measures or states of one side, whatever its kind.

use super::flow::{Course, Flow};
use super::inlet::{Inlet, SideState};
use super::key::{StreamKey, nozzle_keys, of_side};
use super::metering::{MeteredAt, Metering, NozzlePlate, PLACES};
use super::passage::Passage;
use crate::base::error::{Error, Place, Result};
use crate::base::keys::Field;
use crate::base::units::{ATMOSPHERE, Dimension};
use crate::channel::{Channel, Input, Readings};
use crate::physics::fluid::Fluid;
use crate::physics::thermal::{Side, Sides};
use crate::results::{Note, Worksheet};

/// How far a side is from each threshold at which its reduction changes its method.
pub type Margins = [f64; 3];

/// One set of readings, and the room in which they were taken.
#[derive(Clone, Copy, Debug)]
pub struct Conditions<'a> {
    pub readings: Readings<'a>,
    /// The room's pressure.
    pub atmosphere: f64,
    /// Its temperature.
    pub room: f64,
    /// The temperature at which the other side enters; NaN unless this side needs it.
    pub facing: f64,
    /// The 95 % uncertainty of each side's margins; zero until they are known.
    pub margins_u95: Sides<Margins>,
}

/// Anything may be absent here: each command says what it needs.
#[derive(Clone, Debug)]
pub struct Inputs {
    pub side: Side,
    given: [Option<Input>; StreamKey::ALL.len()],
    pub metered_at: MeteredAt,
    pub nozzles: Option<NozzlePlate>,
    pub passage: Option<Passage>,
    pub fouling: f64,
    /// Of the table's heading.
    place: Place,
}

impl Inputs {
    pub fn read(side: Side, field: &Field, channels: &mut [Channel]) -> Result<Self> {
        let table = field.table()?;
        if table.has("pressure") {
            table.one_of(&["pressure_out", "dp"]).map_err(|error| {
                error.help("give any two of `pressure`, `pressure_out` and `dp`")
            })?;
        }
        let velocity = table.get(StreamKey::Velocity.name());
        let passage = table.optional(of_side::PASSAGE, |field| {
            Passage::read(&field.table()?, velocity.is_some())
        })?;
        if let Some(velocity) = velocity.filter(|_| passage.is_none()) {
            return Err(velocity.error("a `velocity` needs a `passage`").help("add passage = { diameter = \"20 mm\" } for a Reynolds number, and its `flow_area` for a duty"));
        }
        let mut inputs = Self {
            side,
            given: std::array::from_fn(|_| None),
            metered_at: table.read(of_side::METERED_AT, |field| field.choice(&PLACES))?,
            nozzles: table.optional(of_side::NOZZLES, |field| {
                let table = field.table()?;
                table.only(&nozzle_keys()).and_then(|()| NozzlePlate::read(&table))
            })?,
            fouling: table
                .read(of_side::FOULING, |field| field.not_negative(Dimension::FOULING))?,
            passage,
            place: field.place().clone(),
        };
        for &key in StreamKey::ALL {
            if let Some(field) = table.nested(key.name()) {
                inputs.given[key as usize] = Some(Input::read(&field, key.role(), channels)?);
            }
        }
        Ok(inputs)
    }

    /// Those of a side that the rig file leaves out.
    pub fn none(side: Side, place: &Place) -> Self {
        let given = std::array::from_fn(|_| None);
        Self {
            side,
            given,
            metered_at: MeteredAt::Mean,
            nozzles: None,
            passage: None,
            fouling: 0.0,
            place: place.clone(),
        }
    }

    pub fn get(&self, key: StreamKey) -> Option<&Input> {
        self.given[key as usize].as_ref()
    }

    pub fn has(&self, key: StreamKey) -> bool {
        self.get(key).is_some()
    }

    /// Whichever of these alternatives is given.
    pub fn first_of(&self, keys: &[StreamKey]) -> Option<(StreamKey, &Input)> {
        keys.iter().find_map(|&key| Some((key, self.get(key)?)))
    }

    /// Whether its flow is measured or stated.
    pub fn is_metered(&self) -> bool {
        let has_area = self.passage.is_some_and(|passage| passage.flow_area > 0.0);
        self.has(StreamKey::Flow)
            || self.nozzles.is_some()
            || self.has(StreamKey::Velocity) && has_area
    }

    /// An error that points at the table's heading.
    pub fn error(&self, message: impl Into<String>) -> Error {
        Error::input(message).at(&self.place)
    }

    /// Drops every input that needs a log, and returns those that fall back on a default.
    pub fn drop_channels(&mut self) -> Vec<StreamKey> {
        let is_measured = |input: &Input| !input.is_constant();
        let rate = [StreamKey::NozzleDp, StreamKey::NozzlesOpen];
        if rate.iter().filter_map(|&key| self.get(key)).any(is_measured) {
            self.nozzles = None;
            for key in StreamKey::OF_NOZZLES {
                self.given[key as usize] = None;
            }
        }
        let dropped = StreamKey::ALL
            .iter()
            .copied()
            .filter(|&key| self.given[key as usize].take_if(|input| is_measured(input)).is_some());
        dropped.filter(|key| key.has_default()).collect()
    }

    /// NaN if the key is not given, or a reading is missing.
    pub fn value(&self, key: StreamKey, now: Conditions) -> f64 {
        self.get(key).map_or(f64::NAN, |input| input.value(now.readings))
    }

    /// The temperature at `t_in` or `t_out`, written on the sheet.
    pub fn temperature(&self, key: StreamKey, now: Conditions, sheet: &mut Worksheet) -> f64 {
        let end = if key == StreamKey::TIn { "in" } else { "out" };
        self.get(key).map_or(f64::NAN, |input| {
            let name = format_args!("t_{}_{end}", self.side);
            sheet.step(name, "degC", &input.origin, input.value(now.readings))
        })
    }

    /// NaN if the key is not given, or a reading is missing.
    pub fn absolute(&self, key: StreamKey, now: Conditions) -> f64 {
        self.get(key).map_or(f64::NAN, |input| input.absolute(now.readings, now.atmosphere))
    }

    /// The absolute pressure at the inlet, written on the sheet; flagged if it is under `least`.
    pub fn pressure(&self, least: f64, now: Conditions, sheet: &mut Worksheet) -> f64 {
        let side = self.side;
        let Some(input) = self.get(StreamKey::Pressure) else {
            let default = "one standard atmosphere, by default";
            return sheet.step(format_args!("p_{side}"), "Pa", default, ATMOSPHERE);
        };
        let pressure = sheet.step(
            format_args!("p_{side}"),
            "Pa",
            format_args!("{}, absolute", input.origin),
            input.absolute(now.readings, now.atmosphere),
        );
        if pressure <= 0.0 {
            sheet.flag(Note::NoPressure { side, pressure });
            return f64::NAN;
        }
        if pressure < least {
            sheet.flag(Note::LowPressure { side, pressure });
        }
        pressure
    }

    /// `fluid` as it enters, dry and in one phase, at no less than a `least` plausible pressure.
    pub fn inlet<'a>(
        &'a self,
        fluid: &'a Fluid,
        least: f64,
        now: Conditions,
        sheet: &mut Worksheet,
    ) -> Inlet<'a> {
        let pressure = self.pressure(least, now, sheet);
        Inlet {
            side: self.side,
            fluid,
            temperature: self.temperature(StreamKey::TIn, now, sheet),
            pressure,
            humidity_ratio: 0.0,
            metering: self.metering(now),
            state: SideState::OnePhase,
            fouling: self.fouling,
            passage: self.passage.as_ref(),
            phase: None,
        }
    }

    /// A side from `inlet` to its outlet, as far as the rig measures that.
    pub fn measured_flow<'a>(
        &self,
        inlet: Inlet<'a>,
        now: Conditions,
        sheet: &mut Worksheet,
    ) -> Flow<'a> {
        let flow = match self.has(StreamKey::TOut) {
            _ if !inlet.has_fluid() => inlet.at_rest(),
            true => inlet.leaving_at(self.temperature(StreamKey::TOut, now, sheet), sheet),
            false => {
                // A metered stream's outlet will be found, and its properties written then.
                let scratch = &mut Worksheet::scratch();
                let sheet = if self.is_metered() { scratch } else { sheet };
                Flow { course: Course::Open, ..inlet.leaving_at(inlet.temperature, sheet) }
            }
        };
        Flow { dp: self.value(StreamKey::Dp, now), ..flow }
    }

    pub fn metering(&self, now: Conditions) -> Metering<'_> {
        let given = |key| self.get(key).map(|input| input.value(now.readings));
        match (self.get(StreamKey::Flow), &self.nozzles) {
            (Some(flow), _) => match flow.dimension(now.readings.calibration) {
                Dimension::MASS_FLOW => Metering::Mass(flow.value(now.readings)),
                _ => Metering::Volume(flow.value(now.readings), self.metered_at),
            },
            (None, Some(plate)) => Metering::Nozzles {
                plate,
                open: given(StreamKey::NozzlesOpen).unwrap_or(plate.throats.len() as f64),
                dp: self.value(StreamKey::NozzleDp, now),
                temperature: given(StreamKey::NozzleTemperature),
            },
            (None, None) => match given(StreamKey::Velocity).zip(self.passage) {
                Some((speed, passage)) if passage.flow_area > 0.0 => {
                    Metering::Volume(speed * passage.flow_area, self.metered_at)
                }
                Some((speed, _)) => Metering::Velocity(speed, self.metered_at),
                None => Metering::Unmetered,
            },
        }
    }
}
