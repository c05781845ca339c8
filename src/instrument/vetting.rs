//! Whether a number that an instrument sent can stand as its channel's reading.

use crate::base::text::quoted;
use crate::base::units::{Dimension, Unit};
use crate::channel::{Channel, ChannelId, Conversion, Role, Signal};

/// What the usual Arduino library gives for a DS18B20 that is unplugged, in °C and in °F.
const NO_DS18B20: [f64; 2] = [-127.0, -196.6];

pub struct Vetting {
    name: String,
    /// Of the raw number, if the rig file says.
    unit: Option<Unit>,
    /// Whether it matters if a pressure is a gauge's.
    is_pressure: bool,
    /// The latest unit that was sent, and what is wrong with it.
    latest: (String, Option<String>),
}

impl Vetting {
    pub fn all(
        channels: &[Channel],
        conversion: &Conversion,
        header_units: &[Option<String>],
    ) -> Vec<Self> {
        let vetting = |(index, (channel, header)): (usize, (&Channel, &Option<String>))| {
            let stated = channel.signal_unit.as_ref().map(|unit| unit.value.clone());
            let unit = match channel.signal {
                Signal::Direct => Some(conversion.unit(ChannelId(index)).clone()),
                _ => stated.or_else(|| Unit::parse(header.as_deref()?).ok()),
            };
            Self {
                name: channel.name.clone(),
                unit: unit.filter(|unit| !unit.symbol().is_empty()),
                is_pressure: channel.has_role(Role::Pressure),
                latest: (String::new(), None),
            }
        };
        channels.iter().zip(header_units).enumerate().map(vetting).collect()
    }

    pub fn name(&self) -> &str {
        &self.name
    }

    /// The reading, or the alarm to raise if `unit` contradicts the rig file.
    pub fn reading(&mut self, number: f64, unit: Option<&str>) -> Result<f64, &str> {
        let unit = unit.unwrap_or_default();
        if self.latest.0 != unit {
            self.latest = (unit.into(), self.contradiction(unit));
        }
        let is_temperature =
            self.unit.as_ref().is_some_and(|unit| unit.dimension == Dimension::TEMPERATURE);
        match &self.latest.1 {
            Some(alarm) => Err(alarm),
            None if is_temperature && NO_DS18B20.contains(&number) => Ok(f64::NAN),
            None => Ok(number),
        }
    }

    fn contradiction(&self, sent: &str) -> Option<String> {
        let (own, sent) =
            (self.unit.as_ref()?, Unit::parse(sent).ok().filter(|_| !sent.is_empty())?);
        // Sketches print `L/m` for litres a minute, and `mm` for millimetres of water.
        let is_loose = sent.dimension != own.dimension
            && [Dimension::AREA, Dimension::LENGTH].contains(&sent.dimension);
        let agrees = own.same_as(&sent) && !(self.is_pressure && sent.gauge && !own.gauge);
        (!agrees && !is_loose).then(|| format!(
            "{} arrives in {sent}, but the rig file says {own}. Its readings are not used until you correct the channel's unit or the instrument",
            quoted(&self.name)
        ))
    }
}
