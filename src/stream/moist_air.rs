//! Air, with the water vapour that it carries.

use super::flow::Inlet;
use super::inputs::{Conditions, Inputs};
use super::key::StreamKey;
use super::medium::Medium;
use crate::physics::fluid::Fluid;
use crate::physics::fluid::air::{self, Humidity};
use crate::results::{Flag, Worksheet};

/// Lower than on any mountain, Pa.
const THIN_AIR: f64 = 30e3;

#[derive(Debug)]
pub struct MoistAir;

/// What a hygrometer's `reading` means.
pub fn humidity(hygrometer: StreamKey, reading: f64) -> Humidity {
    match hygrometer {
        StreamKey::WetBulb => Humidity::WetBulb(reading),
        StreamKey::DewPoint => Humidity::DewPoint(reading),
        _ => Humidity::Relative(reading),
    }
}

impl Medium for MoistAir {
    fn fluid(&self) -> &Fluid {
        &Fluid::Air
    }

    fn takes(&self, key: StreamKey) -> bool {
        !matches!(key, StreamKey::Wall | StreamKey::Power)
    }

    fn inlet<'a>(
        &'a self,
        inputs: &'a Inputs,
        now: Conditions,
        sheet: &mut Worksheet,
    ) -> Inlet<'a> {
        let dry = inputs.inlet(self.fluid(), THIN_AIR, now, sheet);
        let Some((key, input)) = inputs.first_of(&StreamKey::HYGROMETERS) else {
            return dry;
        };
        let reading = humidity(key, input.value(now.readings));
        let humidity_ratio = match air::humidity_ratio(reading, dry.temperature, dry.pressure) {
            Ok(ratio) => sheet.step(
                format_args!("w_{}", inputs.side),
                "kg/kg",
                format_args!(
                    "vapour per dry air, by ASHRAE's psychrometrics, from the {} ({})",
                    key.name(),
                    input.origin
                ),
                ratio,
            ),
            Err(impossible) => {
                sheet.flag(Flag::ImpossibleHumidity, impossible);
                f64::NAN
            }
        };
        Inlet { humidity_ratio, ..dry }
    }
}
