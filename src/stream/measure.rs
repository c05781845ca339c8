//! A stream's inputs and one set of readings → the state of that stream.

use super::{Flow, Inlet, Meter, Metering, Stream};
use crate::base::text::significant;
use crate::base::units::{ATMOSPHERE, Dimension};
use crate::channel::{Input, Readings};
use crate::physics::fluid::{Fluid, air, steam};
use crate::results::{Flag, Worksheet};

impl Stream {
    /// Whatever the rig or the readings lack is NaN. `atmosphere` is the room's pressure.
    pub fn inlet(&self, readings: Readings, atmosphere: f64, sheet: &mut Worksheet) -> Inlet<'_> {
        let pressure = self.absolute_pressure(readings, atmosphere, sheet);
        let mut temperature =
            written(&self.t_in, format_args!("t_{}_in", self.side), readings, sheet);
        if self.is_steam() {
            temperature = self.saturation(temperature, pressure, sheet);
        }
        Inlet {
            side: self.side,
            fluid: &self.fluid,
            temperature,
            pressure,
            humidity_ratio: self.humidity_ratio(readings, temperature, pressure, sheet),
            supply: self.supply(readings),
            fouling: self.fouling,
        }
    }

    /// The stream from its inlet to its measured outlet.
    pub fn flow(&self, readings: Readings, atmosphere: f64, sheet: &mut Worksheet) -> Flow<'_> {
        let inlet = self.inlet(readings, atmosphere, sheet);
        let t_out = match self.is_steam() {
            true => sheet.step(
                format_args!("t_{}_out", self.side),
                "degC",
                "still at saturation",
                inlet.temperature,
            ),
            false => written(&self.t_out, format_args!("t_{}_out", self.side), readings, sheet),
        };
        Flow {
            dp: self.dp.as_ref().map_or(f64::NAN, |dp| dp.value(readings)),
            ..inlet.leaving_at(t_out, sheet)
        }
    }

    /// Flags a pressure drop that is more than the stream may lose.
    pub fn check_drop(&self, dp: f64, sheet: &mut Worksheet) {
        if let Some(most) = self.max_dp.filter(|&most| dp > most) {
            let kilopascals = |pascals: f64| significant(pascals / 1e3, 4);
            sheet.flag(
                Flag::DpLimit,
                format_args!(
                    "The {} stream loses {} kPa, and its `max_dp` is {} kPa.",
                    self.side,
                    kilopascals(dp),
                    kilopascals(most)
                ),
            );
        }
    }

    fn absolute_pressure(&self, readings: Readings, atmosphere: f64, sheet: &mut Worksheet) -> f64 {
        /// Lower than on any mountain.
        const THIN_AIR: f64 = 30e3;
        let side = self.side;
        let Some(input) = &self.pressure else {
            return sheet.step(
                format_args!("p_{side}"),
                "Pa",
                "one standard atmosphere, by default",
                ATMOSPHERE,
            );
        };
        let pressure = sheet.step(
            format_args!("p_{side}"),
            "Pa",
            format_args!("{}, absolute", input.origin),
            input.absolute(readings, atmosphere),
        );
        let unusable = pressure <= 0.0;
        if unusable || (pressure < THIN_AIR && matches!(self.fluid, Fluid::Air)) {
            sheet.flag(if unusable { Flag::MissingReading } else { Flag::OutOfRange }, format_args!(
                "The {side} stream's absolute pressure is {} kPa: if the instrument is a gauge, give it a unit such as kPag.", significant(pressure / 1e3, 3)));
        }
        if unusable { f64::NAN } else { pressure }
    }

    /// Steam condenses at the temperature that its pressure sets, whatever superheat it arrives with.
    fn saturation(&self, measured: f64, pressure: f64, sheet: &mut Worksheet) -> f64 {
        /// More than the error of any sound pair of instruments.
        const DISAGREEMENT: f64 = 2.0;
        let side = self.side;
        if self.pressure.is_none() {
            return measured;
        }
        let Some(saturation) = steam::saturation_temperature(pressure) else {
            if pressure.is_finite() {
                sheet.flag(
                    Flag::MissingReading,
                    format_args!(
                        "Steam has no saturation temperature here at {} kPa.",
                        significant(pressure / 1e3, 3)
                    ),
                );
            }
            return f64::NAN;
        };
        if (measured - saturation).abs() > DISAGREEMENT {
            sheet.flag(Flag::OutOfRange, format_args!("The steam reads {measured:.1} °C, but its pressure gives {saturation:.1} °C, which is used."));
        }
        sheet.step(
            format_args!("t_{side}_in"),
            "degC",
            format_args!("saturation at p_{side}, by IAPWS-IF97"),
            saturation,
        )
    }

    fn humidity_ratio(
        &self,
        readings: Readings,
        dry_bulb: f64,
        pressure: f64,
        sheet: &mut Worksheet,
    ) -> f64 {
        let Some(hygrometer) = &self.humidity else {
            return 0.0;
        };
        match air::humidity_ratio(
            (hygrometer.kind)(hygrometer.input.value(readings)),
            dry_bulb,
            pressure,
        ) {
            Ok(ratio) => sheet.step(
                format_args!("w_{}", self.side),
                "kg/kg",
                format_args!(
                    "vapour per dry air, by ASHRAE's psychrometrics, from the {} ({})",
                    hygrometer.key, hygrometer.input.origin
                ),
                ratio,
            ),
            Err(impossible) => {
                sheet.flag(Flag::ImpossibleHumidity, impossible);
                f64::NAN
            }
        }
    }

    fn supply(&self, readings: Readings) -> Metering<'_> {
        match &self.meter {
            None => Metering::Unmetered,
            Some(Meter::Flow(flow, at)) => match flow.dimension(readings.calibration) {
                Dimension::MASS_FLOW => Metering::Mass(flow.value(readings)),
                _ => Metering::Volume(flow.value(readings), *at),
            },
            Some(Meter::Nozzles(nozzles)) => Metering::Nozzles {
                plate: &nozzles.plate,
                open: nozzles
                    .open
                    .as_ref()
                    .map_or(nozzles.plate.throats.len() as f64, |open| open.value(readings)),
                dp: nozzles.dp.value(readings),
                temperature: nozzles
                    .temperature
                    .as_ref()
                    .map(|temperature| temperature.value(readings)),
            },
        }
    }
}

/// A temperature, written on the sheet.
fn written(
    input: &Option<Input>,
    name: std::fmt::Arguments,
    readings: Readings,
    sheet: &mut Worksheet,
) -> f64 {
    input
        .as_ref()
        .map_or(f64::NAN, |input| sheet.step(name, "degC", &input.origin, input.value(readings)))
}
