//! The `[outputs]` table.

use super::text::{self, TextCommand};
use crate::base::error::Result;
use crate::base::keys::{Field, Table};
use crate::base::text::{plain, quoted, suggestion};
use crate::base::units::Unit;
use crate::channel::{Channel, ChannelId, channel_names};
use crate::instrument::config::Instrument;
use crate::instrument::protocol::Protocol;
use crate::instrument::protocol::modbus::OutputRegister;

const KEYS: &[&str] = &["instrument", "unit", "range", "safe", "drives", "factor", "read_back"];
const MODBUS_KEYS: &[&str] = &["register", "type", "address", "bank", "order"];

#[derive(Clone, Debug)]
pub enum OutputCommand {
    Text(TextCommand),
    Modbus(OutputRegister),
}

/// One set-point. Its values are in its own `unit`, and rounded as they are sent.
#[derive(Clone, Debug)]
pub struct Output {
    pub name: String,
    /// Its place among the rig's instruments.
    pub instrument: usize,
    pub unit: Unit,
    pub range: [f64; 2],
    pub safe: f64,
    pub drives: Option<ChannelId>,
    pub command: OutputCommand,
}

/// The outputs, in the order written. `root` is the whole rig file.
pub fn read(root: &Table, instruments: &[Instrument], channels: &[Channel]) -> Result<Vec<Output>> {
    let output = |field: Field| Output::read(&field, root, instruments, channels);
    root.table("outputs")?.fields().map(output).collect()
}

impl Output {
    fn read(
        field: &Field,
        root: &Table,
        instruments: &[Instrument],
        channels: &[Channel],
    ) -> Result<Self> {
        let table = field.table()?;
        table.only(&[KEYS, text::KEYS, MODBUS_KEYS].concat())?;
        let instrument = instrument_of(&table, instruments)?;
        let serial = root.get("serial").and_then(|all| all.items().into_iter().nth(instrument));
        let protocol = instruments.get(instrument).map(|instrument| &instrument.protocol);
        let driven =
            |field: &Field| ChannelId::named_in(field, field.text()?, &channel_names(channels));
        let mut output = Self {
            name: field.key().into(),
            instrument,
            unit: table.optional("unit", Field::unit)?.unwrap_or_else(Unit::none),
            range: [f64::NAN; 2],
            safe: f64::NAN,
            drives: table.optional("drives", driven)?,
            command: OutputCommand::read(&table, serial.zip(protocol))?,
        };
        output.range = output.read_range(&table.require("range")?)?;
        output.safe = output.setting(&table.get("safe").ok_or_else(|| {
            table.lacks(&["safe"]).help("give the value that leaves the rig safe, as in safe = 0")
        })?)?;
        Ok(output)
    }

    fn read_range(&self, field: &Field) -> Result<[f64; 2]> {
        let [low, high] = field.pair()?;
        let range = [self.number(&low)?, self.number(&high)?];
        if range[0] > range[1] {
            return Err(field.error("`range` runs from high to low").help("put the lower first"));
        }
        let (key, counts) = match &self.command {
            OutputCommand::Text(command) => ("hex", command.too_narrow_for(range)),
            OutputCommand::Modbus(register) => ("type", register.too_narrow_for(range)),
        };
        match counts.map(|counts| counts.map(|count| plain(count, 10))) {
            None => Ok(range),
            Some([least, most]) => Err(field
                .error(format!(
                    "this `range` does not fit `{key}`, which holds counts from {least} to {most}"
                ))
                .help(format!("the count is the value over `factor`: check that, and `{key}`"))),
        }
    }

    /// A bare number is in the output's own unit.
    fn number(&self, field: &Field) -> Result<f64> {
        let measure = field.measure()?;
        let number = match &measure.unit {
            own if own.symbol().is_empty() || own.same_as(&self.unit) => measure.number,
            own if own.dimension == self.unit.dimension => self.unit.express(measure.si()),
            _ => f64::NAN,
        };
        let is_same_datum =
            measure.unit.symbol().is_empty() || measure.unit.gauge == self.unit.gauge;
        Some(number).filter(|number| number.is_finite() && is_same_datum).ok_or_else(|| {
            field.must_be(&format!("a number in the `unit` of output {}", quoted(&self.name)))
        })
    }

    /// A value that the rig file gives this output, as it will be sent.
    pub fn setting(&self, field: &Field) -> Result<f64> {
        let wanted = self.number(field)?;
        let value = match &self.command {
            OutputCommand::Text(command) => command.rounded(wanted),
            OutputCommand::Modbus(register) => register.rounded(wanted),
        };
        if self.allows(value) {
            return Ok(value);
        }
        let [low, high] = self.range.map(|end| plain(end, 7));
        let rounded = if self.allows(wanted) { ", once it is rounded to be sent," } else { "" };
        Err(field
            .error(format!(
                "{}{rounded} is outside the `range` of output {}, {low} to {high}",
                self.shown(value),
                quoted(&self.name)
            ))
            .help("correct the value, or widen `range` if the rig can take it"))
    }

    pub fn allows(&self, value: f64) -> bool {
        let [low, high] = self.range;
        // Only the arithmetic's own error is forgiven.
        (low - 1e-12 * low.abs()..=high + 1e-12 * high.abs()).contains(&value)
    }

    /// "45 degC".
    pub fn shown(&self, value: f64) -> String {
        format!("{} {}", plain(value, 7), self.unit).trim_end().into()
    }

    /// `value` as a reading in SI of a channel in `unit`, if that is the same kind of unit.
    pub fn as_reading(&self, value: f64, unit: &Unit) -> Option<f64> {
        (self.unit.dimension == unit.dimension && self.unit.gauge == unit.gauge)
            .then(|| self.unit.to_si(value))
    }
}

impl OutputCommand {
    /// `instrument` is its entry under `serial`, and its protocol.
    fn read(table: &Table, instrument: Option<(Field, &Protocol)>) -> Result<Self> {
        let refuse = |keys: &[&str], kind: &str, help: &str| {
            keys.iter().find_map(|key| table.get(key)).map_or(Ok(()), |field| {
                Err(field.error(format!("{} is for {kind}", quoted(field.key()))).help(help))
            })
        };
        match instrument {
            Some((serial, Protocol::Modbus(_))) => {
                let help = "this instrument speaks Modbus: give `register` and `type`";
                refuse(text::KEYS, "an instrument that takes text", help)?;
                OutputRegister::read(table, &serial.table()?).map(Self::Modbus)
            }
            Some((_, Protocol::Dcon(dcon))) if dcon.checksum => Err(table
                .error("hxrig cannot write to DCON modules that use a checksum")
                .help("turn the modules' checksum off, or set this value by hand")),
            _ => {
                let help = "give `write`, or name an `instrument` with protocol = \"modbus\"";
                refuse(MODBUS_KEYS, "a Modbus instrument", help)?;
                TextCommand::read(table).map(Self::Text)
            }
        }
    }
}

fn instrument_of(table: &Table, instruments: &[Instrument]) -> Result<usize> {
    let names: Vec<_> = instruments.iter().filter_map(|own| own.name.as_deref()).collect();
    let Some(field) = table.get("instrument") else {
        return match instruments.len() {
            0 | 1 => Ok(0),
            _ => Err(table
                .lacks(&["instrument"])
                .help("there are several instruments: give the `name` of one in [[serial]]")),
        };
    };
    let name = field.text()?;
    instruments.iter().position(|own| own.name.as_deref() == Some(name)).ok_or_else(|| {
        let help = match names[..] {
            [] => "give the instrument a `name` in [[serial]]".into(),
            _ => suggestion(name, "instruments", &names),
        };
        field.error(format!("there is no instrument named {}", quoted(name))).help(help)
    })
}
