//! What a channel's raw number is, if it is not yet the reading.

use super::id::ChannelId;
use super::scale;
use super::scale::Scale;
use crate::base::error::Result;
use crate::base::formula::Formula;
use crate::base::keys::{Field, Table, keys};
use crate::base::units::Dimension;
use crate::physics::sensor::{Rtd, Thermocouple};

keys! { pub mod key in "conversion":
    SCALE "scale": Table(|| scale::key::ALL.into()).key().gives("reading") =>
        "`{ from = [4, 20], to = [0, 500] }`: straight lines through two or more points, as a calibration certificate gives them. Beyond the ends, the nearest line is extended; if you gave three or more points, the result is then flagged `out-of-range`";
    POLYNOMIAL "polynomial": List(&Number).key().gives("reading") => "`[c0, c1, c2]` gives c0 + c1 x + c2 x²";
    THERMOCOUPLE "thermocouple": TEXT.gives("reading") => "its type: B, E, J, K, N, R, S or T";
    SIGNAL "signal": TEXT => r#"the unit of the raw number, such as `"mV"` for a thermocouple"#;
    COLD_JUNCTION "cold_junction": AMOUNT.part_of("reading", "thermocouple") =>
        "a thermocouple's junction, as a channel or a constant. Thermocouples that give the same junction share its error";
    RTD "rtd": TEXT.gives("reading") =>
        r#"a [resistance thermometer](fluids.md#resistance-thermometers) such as `"pt100"`, read in ohms"#;
    FORMULA "formula": TEXT.gives("reading") =>
        "[computes the channel](formulas.md) from others, in place of a column";
}

#[derive(Clone, Debug, PartialEq)]
pub enum Signal {
    Direct,
    Scale(Scale),
    /// The constant term first.
    Polynomial(Vec<f64>),
    Thermocouple {
        kind: Thermocouple,
        junction: Junction,
    },
    Rtd(Rtd),
    /// It has no raw number.
    Computed(Computed),
}

/// A formula of other channels, each in its own unit.
#[derive(Clone, Debug)]
pub struct Computed {
    pub formula: Formula,
    /// One for each of the formula's names.
    pub sources: Vec<ChannelId>,
}

impl PartialEq for Computed {
    fn eq(&self, other: &Self) -> bool {
        self.formula.substitute(|_| None) == other.formula.substitute(|_| None)
    }
}

impl Computed {
    fn read(field: &Field, table: &Table, names: &[&str]) -> Result<Self> {
        if let Some(stray) =
            ["column", "signal", "missing"].into_iter().find_map(|key| table.get(key))
        {
            return Err(stray
                .error(format!(
                    "a channel with a `formula` is not read, so it has no `{}`",
                    stray.key()
                ))
                .help("give the column a channel of its own, and name that in the formula"));
        }
        let formula = field.formula()?;
        let sources =
            formula.names().iter().map(|name| ChannelId::named_in(field, &name.text, names));
        Ok(Self { sources: sources.collect::<Result<_>>()?, formula })
    }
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
        let conversion = table.one_of(&[
            key::SCALE,
            key::POLYNOMIAL,
            key::THERMOCOUPLE,
            key::RTD,
            key::FORMULA,
        ])?;
        let key = conversion.as_ref().map(Field::key);
        if let Some(junction) =
            table.get(key::COLD_JUNCTION).filter(|_| key != Some("thermocouple"))
        {
            return Err(junction
                .error("`cold_junction` is only for a thermocouple's voltage")
                .help("add its type, as in thermocouple = \"K\""));
        }
        let Some(field) = conversion else {
            return match table.get(key::SIGNAL) {
                Some(signal) => Err(signal
                    .error("`signal` needs a conversion")
                    .help("add `thermocouple`, `rtd`, `scale` or `polynomial`")),
                None => Ok(Self::Direct),
            };
        };
        match field.key() {
            "formula" => Computed::read(&field, table, names).map(Self::Computed),
            "scale" => {
                let signal = table.optional(key::SIGNAL, Field::unit)?;
                let is_current = signal.is_some_and(|unit| unit.dimension == Dimension::CURRENT);
                Scale::read(&field.table()?, is_current).map(Self::Scale)
            }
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
                let junction = table.require(key::COLD_JUNCTION).map_err(|error| {
                    error.help("name the channel that measures it, or give \"0 degC\" for an ice bath or a compensated voltage")
                })?;
                Ok(Self::Thermocouple { kind, junction: Junction::read(&junction, names)? })
            }
            _ => Rtd::named(field.text()?)
                .map(Self::Rtd)
                .ok_or_else(|| field.must_be("a platinum sensor such as `pt100` or `pt1000`")),
        }
    }

    /// The channels that its reading is worked out from.
    pub fn sources(&self) -> &[ChannelId] {
        match self {
            Self::Computed(computed) => &computed.sources,
            Self::Thermocouple { junction: Junction::Channel(block), .. } => {
                std::slice::from_ref(block)
            }
            _ => &[],
        }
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
