//! A standard flow: the mass of a gas, given as the volume that it would have in a fixed state.

use super::key::standard_key as key;
use crate::base::error::Result;
use crate::base::keys::{Field, Table};
use crate::base::units::{ATMOSPHERE, Dimension};
use crate::channel::Input;
use crate::physics::fluid::{Fluid, State};
use crate::physics::thermal::Side;

/// The state in which a side's standard flow is reckoned.
#[derive(Clone, Copy, Debug)]
pub struct StandardState {
    temperature: f64,
    pressure: f64,
    /// Whether the rig file gives it. If not, it is that of a normal flow.
    is_given: bool,
}

impl StandardState {
    pub const NORMAL: Self = Self { temperature: 0.0, pressure: ATMOSPHERE, is_given: false };

    pub fn read(field: &Field) -> Result<Self> {
        let temperature = |field: &Field| {
            let found =
                Some(field.value(Dimension::TEMPERATURE)?).filter(|t| (-10.0..=50.0).contains(t));
            found.ok_or_else(|| {
                field
                    .must_be("from −10 to 50 °C")
                    .help("it is in the meter's manual, and is often 0, 15, 20 or 25 °C, or 70 °F")
            })
        };
        let Ok(table) = field.table() else {
            return Ok(Self { temperature: temperature(field)?, is_given: true, ..Self::NORMAL });
        };
        table.only(key::ALL)?;
        let temperature = temperature(&table.require(key::TEMPERATURE)?)?;
        Ok(Self { temperature, pressure: absolute(&table)?, is_given: true })
    }

    /// Refuses a standard flow of this `dimension` whose mass cannot be found.
    pub fn check(
        self,
        side: Side,
        flow: &Input,
        fluid: &Fluid,
        dimension: Dimension,
    ) -> Result<()> {
        if self.density(fluid).is_nan() {
            return Err(flow
            .error(format!(
                "a standard flow is of a built-in gas, and {fluid} is none in the standard state"
            ))
            .help("give a mass flow, such as kg/h; a channel's `scale` can convert to one"));
        }
        match dimension == Dimension::STANDARD_FLOW && !self.is_given {
        true => Err(flow
            .error("this is a standard flow, and makers differ on its state")
            .help(format!("add the one in the meter's manual to [{side}], as in standard = \"70 degF\", or standard = {{ temperature = \"15 degC\", pressure = \"100 kPa\" }}"))),
        false => Ok(()),
    }
    }

    /// Of the dry gas; NaN for a fluid that is no gas in this state.
    pub fn density(self, fluid: &Fluid) -> f64 {
        let Self { temperature, pressure, .. } = self;
        let is_gas = match fluid {
            Fluid::Refrigerant(own) => {
                own.saturation_temperatures(pressure).is_none_or(|[_, dew]| dew < temperature)
            }
            _ => *fluid == Fluid::Air,
        };
        let state = State { temperature, pressure, humidity_ratio: 0.0 };
        if is_gas { fluid.density(state) } else { f64::NAN }
    }
}

fn absolute(table: &Table) -> Result<f64> {
    table.read(key::PRESSURE, |field| match field.measure()?.unit.gauge {
        true => Err(field.must_be("an absolute pressure").help("for example, \"14.696 psia\"")),
        false => field.positive(Dimension::PRESSURE),
    })
}
