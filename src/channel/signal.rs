//! What a channel's raw number is, if it is not yet the reading.

use super::id::ChannelId;
use crate::base::error::Result;
use crate::base::keys::{Field, Table};
use crate::base::units::Dimension;
use crate::physics::sensor::{Rtd, Thermocouple};

/// The keys that choose a conversion, of which a channel has one at most.
const CONVERSIONS: &[&str] = &["scale", "polynomial", "thermocouple", "rtd"];

#[derive(Clone, Debug, PartialEq)]
pub enum Signal {
    Direct,
    Scale {
        from: [f64; 2],
        to: [f64; 2],
    },
    /// The constant term first.
    Polynomial(Vec<f64>),
    Thermocouple {
        kind: Thermocouple,
        junction: Junction,
    },
    Rtd(Rtd),
}

/// The temperature of a thermocouple's cold junction.
#[derive(Clone, Copy, Debug, PartialEq)]
pub enum Junction {
    Constant { temperature: f64, limit: f64 },
    Channel(ChannelId),
}

impl Junction {
    pub fn temperature(self, readings: &[f64]) -> f64 {
        match self {
            Self::Constant { temperature, .. } => temperature,
            Self::Channel(ChannelId(index)) => readings[index],
        }
    }

    fn read(field: &Field, names: &[&str]) -> Result<Self> {
        if let Some(channel) = ChannelId::or_constant(field, names)? {
            return Ok(Self::Channel(channel));
        }
        let measure = field.measure_of(&[Dimension::TEMPERATURE])?;
        let temperature = measure.si();
        Ok(Self::Constant {
            temperature,
            limit: measure.limit.map_or(0.0, |limit| limit.of(temperature)),
        })
    }
}

impl Signal {
    pub(super) fn read(table: &Table, names: &[&str]) -> Result<Self> {
        let conversion = table.one_of(CONVERSIONS)?;
        let key = conversion.as_ref().map(Field::key);
        if let Some(junction) = table.get("cold_junction").filter(|_| key != Some("thermocouple")) {
            return Err(junction
                .error("`cold_junction` is only for a thermocouple's voltage")
                .help("add its type, as in thermocouple = \"K\""));
        }
        let Some(field) = conversion else {
            return match table.get("signal") {
                Some(signal) => Err(signal
                    .error("`signal` needs a conversion")
                    .help("add `thermocouple`, `rtd`, `scale` or `polynomial`")),
                None => Ok(Self::Direct),
            };
        };
        match field.key() {
            "scale" => Self::read_scale(&field.table()?),
            "polynomial" => {
                let terms = field.items().iter().map(Field::number).collect::<Result<Vec<_>>>()?;
                let varies = terms.iter().skip(1).any(|&term| term != 0.0);
                varies
                    .then_some(Self::Polynomial(terms))
                    .ok_or_else(|| field.must_be("a list [c0, c1, …] that depends on the signal"))
            }
            "thermocouple" => {
                let kind = Thermocouple::named(field.text()?)
                    .ok_or_else(|| field.must_be("B, E, J, K, N, R, S or T"))?;
                let junction = table.require("cold_junction").map_err(|error| {
                    error.help("name the channel that measures it, or give \"0 degC\" for an ice bath or a compensated voltage")
                })?;
                Ok(Self::Thermocouple { kind, junction: Junction::read(&junction, names)? })
            }
            _ => Rtd::named(field.text()?)
                .map(Self::Rtd)
                .ok_or_else(|| field.must_be("a platinum sensor such as `pt100` or `pt1000`")),
        }
    }

    fn read_scale(table: &Table) -> Result<Self> {
        table.only(&["from", "to"])?;
        let ends = |key| {
            let field = table.require(key)?;
            let [low, high] = field.pair()?;
            let ends = [low.number()?, high.number()?];
            (ends[0] != ends[1])
                .then_some(ends)
                .ok_or_else(|| field.must_be("two different numbers"))
        };
        Ok(Self::Scale { from: ends("from")?, to: ends("to")? })
    }

    /// How far the reading moves for each kelvin of error in the cold junction.
    pub fn junction_sensitivity(&self, reading: f64, readings: &[f64]) -> f64 {
        let Self::Thermocouple { kind, junction } = self else {
            return 0.0;
        };
        let seebeck = |t: f64| kind.voltage(t + 0.5, t).or_else(|| kind.voltage(t, t - 0.5));
        seebeck(junction.temperature(readings))
            .zip(seebeck(reading))
            .map_or(1.0, |(cold, hot)| cold / hot)
    }
}
