//! What one side's instruments read at one moment.

use std::ops::Deref;

use super::feed::StreamFeed;
use super::flow::{Course, Flow};
use super::inlet::{Inlet, SideState};
use super::inputs::Inputs;
use super::key::StreamKey;
use super::metering::Metering;
use crate::base::units::{ATMOSPHERE, Dimension};
use crate::channel::{Input, Readings};
use crate::physics::fluid::Fluid;
use crate::physics::thermal::Sides;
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
    /// The temperature of the other side where it sets that of this side's water; NaN unless this side needs it.
    pub facing: f64,
    /// The 95 % uncertainty of each side's margins; zero until they are known.
    pub margins_u95: Sides<Margins>,
    /// What enters each side that comes `from` another.
    pub feeds: Sides<StreamFeed>,
    /// What a design has found for the drop of a side that changes phase, where the rig file gives none.
    pub predicted_drops: Sides<f64>,
}

#[derive(Clone, Copy)]
pub struct SideReadings<'a, 'r> {
    pub inputs: &'a Inputs,
    pub conditions: &'r Conditions<'r>,
}

impl Deref for SideReadings<'_, '_> {
    type Target = Inputs;

    fn deref(&self) -> &Inputs {
        self.inputs
    }
}

impl<'a> SideReadings<'a, '_> {
    /// NaN if the key is not given, or a reading is missing.
    #[inline]
    pub fn value(&self, key: StreamKey) -> f64 {
        self.get(key).map_or(f64::NAN, |input| self.value_of(key, input))
    }

    #[inline]
    fn value_of(&self, key: StreamKey, input: &Input) -> f64 {
        match input.value(self.conditions.readings) {
            none if none.is_nan() && input.is_supplied() => self.supplied(key),
            value => value,
        }
    }

    /// What the side takes from the one that it comes from.
    pub fn feed(&self) -> Option<&StreamFeed> {
        self.upstream.as_ref().map(|_| &self.conditions.feeds[self.side])
    }

    #[cold]
    fn supplied(&self, key: StreamKey) -> f64 {
        let (Some(feed), Some(upstream)) = (self.feed(), &self.upstream) else { return f64::NAN };
        match key {
            StreamKey::TIn if upstream.may_change_phase || !upstream.has_pressure => {
                feed.temperature
            }
            StreamKey::TIn => {
                feed.temperature_at(&upstream.fluid, self.absolute(StreamKey::Pressure))
            }
            StreamKey::Flow => feed.mass_flow,
            StreamKey::HumidityRatio => feed.humidity_ratio,
            _ => feed.pressure,
        }
    }

    /// The temperature at `t_in` or `t_out`, written on the sheet.
    pub fn temperature(&self, key: StreamKey, sheet: &mut Worksheet) -> f64 {
        let end = if key == StreamKey::TIn { "in" } else { "out" };
        self.get(key).map_or(f64::NAN, |input| {
            let name = format_args!("t_{}_{end}", self.side);
            sheet.step(name, "degC", &input.origin, self.value_of(key, input))
        })
    }

    /// NaN if the key is not given, or a reading is missing.
    pub fn absolute(&self, key: StreamKey) -> f64 {
        self.get(key).map_or(f64::NAN, |input| match input.is_supplied() {
            true => self.supplied(key),
            false => input.absolute(self.conditions.readings, self.conditions.atmosphere),
        })
    }

    /// The absolute pressure at the inlet, written on the sheet; flagged if it is under `least`.
    pub fn pressure(&self, least: f64, sheet: &mut Worksheet) -> f64 {
        let side = self.side;
        let Some(input) = self.get(StreamKey::Pressure) else {
            let default = "one standard atmosphere, by default";
            return sheet.step(format_args!("p_{side}"), "Pa", default, ATMOSPHERE);
        };
        let (pressure, origin) = (self.absolute(StreamKey::Pressure), &input.origin);
        sheet.step(format_args!("p_{side}"), "Pa", format_args!("{origin}, absolute"), pressure);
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
    pub fn inlet(&self, fluid: &'a Fluid, least: f64, sheet: &mut Worksheet) -> Inlet<'a> {
        let pressure = self.pressure(least, sheet);
        let bare =
            Inlet::solid(self.side, SideState::OnePhase, self.temperature(StreamKey::TIn, sheet));
        let (metering, passage) = (self.metering(fluid, sheet), self.inputs.passage.as_ref());
        Inlet { fluid, pressure, metering, passage, fouling: self.fouling, ..bare }
    }

    /// A side from `inlet` to its outlet, as far as the rig measures that.
    pub fn measured_flow(&self, inlet: Inlet<'a>, sheet: &mut Worksheet) -> Flow<'a> {
        let flow = match self.has(StreamKey::TOut) {
            _ if !inlet.has_fluid() => inlet.at_rest(),
            true => inlet.leaving_at(self.temperature(StreamKey::TOut, sheet), sheet),
            false => {
                // A metered stream's outlet will be found, and its properties written then.
                let scratch = &mut Worksheet::scratch();
                let sheet = if self.is_metered() { scratch } else { sheet };
                Flow { course: Course::Open, ..inlet.leaving_at(inlet.temperature, sheet) }
            }
        };
        Flow { dp: self.value(StreamKey::Dp), ..flow }
    }

    pub fn metering(&self, fluid: &Fluid, sheet: &mut Worksheet) -> Metering<'a> {
        let given = |key| self.get(key).map(|input| input.value(self.conditions.readings));
        match (self.get(StreamKey::Flow), &self.inputs.nozzles) {
            (Some(flow), _) => match flow.dimension(self.conditions.readings.conversion) {
                Dimension::MASS_FLOW => Metering::Mass(self.value(StreamKey::Flow)),
                dimension if dimension.is_standard_flow() => {
                    let (side, volume) = (self.side, flow.value(self.conditions.readings));
                    sheet.step(
                        format_args!("standard_volume_{side}"),
                        "m3/s",
                        "as metered",
                        volume,
                    );
                    let (equation, density) = (
                        "of the dry gas in the standard state, by which that is weighed",
                        self.standard.density(fluid),
                    );
                    Metering::Mass(
                        volume
                            * sheet.step(
                                format_args!("rho_standard_{side}"),
                                "kg/m3",
                                equation,
                                density,
                            ),
                    )
                }
                _ => Metering::Volume(flow.value(self.conditions.readings), self.metered_at),
            },
            (None, Some(plate)) => Metering::Nozzles {
                plate,
                open: given(StreamKey::NozzlesOpen).unwrap_or(plate.throats.len() as f64),
                dp: self.value(StreamKey::NozzleDp),
                temperature: given(StreamKey::NozzleTemperature),
            },
            (None, None) => match given(StreamKey::Velocity).zip(self.passage) {
                Some((speed, passage)) if passage.has_flow_area => {
                    Metering::Volume(speed * passage.flow_area, self.metered_at)
                }
                Some((speed, _)) => Metering::Velocity(speed, self.metered_at),
                None => Metering::Unmetered,
            },
        }
    }
}
