//! The `[outputs]` table.

use super::text::{self, TextCommand};
use crate::base::error::{Error, Result};
use crate::base::keys::{Field, Key, Table, keys};
use crate::base::order::sources_first;
use crate::base::text::{plain, quoted, suggestion};
use crate::base::units::{Dimension, Limit, Unit};
use crate::channel::{Channel, ChannelId, channel_names};
use crate::instrument::config::Instrument;
use crate::instrument::protocol::modbus::{Envelope, OutputRegister};
use crate::instrument::protocol::{Protocol, modbus};

keys! { mod key in "output":
    INSTRUMENT "instrument": TEXT.otherwise("the only one") => "the `name` of one in `[[serial]]`";
    UNIT "unit": TEXT.otherwise("none") => "of the output's values";
    RANGE "range": AMOUNTS.otherwise("required") => "`[low, high]`: nothing outside this is ever sent";
    SAFE "safe": AMOUNT.otherwise("required") => "the value that is written when the plan ends, however it ends";
    SAFE_AFTER "safe_after": List(&Text) =>
        "another output, or a list of them, that must be safe first. If that fails, this one is left as it is";
    RUN_ON "run_on": AMOUNT.otherwise("0") => r#"how long it is then left on, as in `"2 min"`"#;
    DRIVES "drives": TEXT => "the channel that the output moves";
    TARGET_TOLERANCE "target_tolerance": AMOUNT.otherwise("5 %, or 1 K") =>
        "how far that channel may be from the set-point: a size, or a share of the set-point";
    FACTOR "factor": NUMBER.otherwise("1") =>
        "what one count is worth: the number that is sent is the value over this";
    READ_BACK "read_back": Either(&[Text, Truth]) =>
        "a query whose answer must be the value; for Modbus, `true` reads the register again";
    READ_BACK_TOLERANCE "read_back_tolerance": AMOUNT.otherwise("half of the last decimal; 0.1 % for a Modbus float; else exact") =>
        "how far that answer may be from the value: a size, or a share of `range`";
}

fn modbus_keys() -> [Key; 5] {
    use modbus::register_key::*;
    let help = "for Modbus, a holding register or a coil, as in [`[serial]`](serial.md)";
    [REGISTER, TYPE, ADDRESS, ORDER, BANK].map(|own| {
        let own = own.part_of("command", "register");
        Key { help, section: "output", ..own.otherwise("the instrument's, except `register`") }
    })
}

/// Those of one output's table.
pub fn output_keys() -> Vec<Key> {
    [key::ALL, text::key::ALL, &modbus_keys()].concat()
}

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
    /// The places of the outputs that must be safe before it is made so.
    pub safe_after: Vec<usize>,
    /// In seconds, how long it is then left as it is.
    pub run_on: f64,
    pub drives: Option<ChannelId>,
    /// How far the channel that it drives may be from its value, if the rig file says.
    pub target_tolerance: Option<Limit>,
    /// How far the value that is read back may be from the one that was sent.
    read_back_tolerance: f64,
    pub command: OutputCommand,
}

/// The outputs, in the order written. `root` is the whole rig file.
pub fn read(root: &Table, instruments: &[Instrument], channels: &[Channel]) -> Result<Vec<Output>> {
    let all = root.table("outputs")?;
    let names: Vec<_> = all.fields().map(|field| field.key()).collect();
    let output = |field: Field| Output::read(&field, &names, root, instruments, channels);
    let outputs = all.fields().map(output).collect::<Result<Vec<_>>>()?;
    sources_first(outputs.len(), |place| outputs[place].safe_after.clone()).map_err(|circle| {
        let circle: Vec<_> =
            circle.iter().chain(&circle[..1]).map(|&at| quoted(names[at])).collect();
        all.error(format!("`safe_after` goes round in a circle: {}", circle.join(" after ")))
            .help("one of these must be made safe first: take its `safe_after` out")
    })?;
    Ok(outputs)
}

impl Output {
    fn read(
        field: &Field,
        names: &[&str],
        root: &Table,
        instruments: &[Instrument],
        channels: &[Channel],
    ) -> Result<Self> {
        let table = field.table()?;
        table.only(&output_keys())?;
        let instrument = instrument_of(&table, instruments)?;
        let serial = root.get("serial").and_then(|all| all.items().into_iter().nth(instrument));
        let protocol = instruments.get(instrument).map(|instrument| &instrument.protocol);
        let driven =
            |field: &Field| ChannelId::named_in(field, field.text()?, &channel_names(channels));
        let earlier = |field: &Field| {
            let name = field.text()?;
            names.iter().position(|other| *other == name).ok_or_else(|| {
                let error = field.error(format!("there is no output named {}", quoted(name)));
                error.help(suggestion(name, "outputs", names))
            })
        };
        let safe_after =
            table.optional(key::SAFE_AFTER, |field| field.items().iter().map(earlier).collect())?;
        let mut output = Self {
            name: field.key().into(),
            instrument,
            unit: table.optional(key::UNIT, Field::unit)?.unwrap_or_else(Unit::none),
            range: [f64::NAN; 2],
            safe: f64::NAN,
            safe_after: safe_after.unwrap_or_default(),
            run_on: table.optional(key::RUN_ON, run_on)?.unwrap_or(0.0),
            drives: table.optional(key::DRIVES, driven)?,
            target_tolerance: None,
            read_back_tolerance: f64::NAN,
            command: OutputCommand::read(&table, serial.zip(protocol))?,
        };
        output.range = output.read_range(&table.require(key::RANGE)?)?;
        output.safe = output.setting(&table.get(key::SAFE).ok_or_else(|| {
            table.lacks(&["safe"]).help("give the value that leaves the rig safe, as in safe = 0")
        })?)?;
        output.target_tolerance =
            output.tolerance(&table, "target_tolerance", output.drives.is_some(), "drives")?;
        let stated =
            output.tolerance(&table, "read_back_tolerance", output.reads_back(), "read_back")?;
        let span = output.range[1] - output.range[0];
        output.read_back_tolerance = match (stated, &output.command) {
            (Some(Limit::Relative(share)), _) => share * span,
            (Some(Limit::Absolute(size, _)), _) => size / output.unit.factor(),
            (None, OutputCommand::Text(command)) => command.half_step(),
            (None, OutputCommand::Modbus(register)) if register.is_float() => 1e-3 * span,
            (None, OutputCommand::Modbus(_)) => 0.0,
        };
        Ok(output)
    }

    /// A number in the output's own unit, a difference in another, or a share in per cent.
    ///
    /// It is an error unless the key that it `needs` is there, as `is_used` says.
    fn tolerance(
        &self,
        table: &Table,
        key: &str,
        is_used: bool,
        needs: &str,
    ) -> Result<Option<Limit>> {
        let Some(field) = table.get(key) else { return Ok(None) };
        if !is_used {
            return Err(field
                .error(format!("{} does nothing without {}", quoted(key), quoted(needs)))
                .help(format!("give this output {}, or leave this out", quoted(needs))));
        }
        let (measure, own) = (field.measure()?, &self.unit);
        let in_unit = |size| Limit::Absolute(size, own.dimension);
        let limit = match measure.unit.symbol() {
            _ if measure.number < 0.0 => None,
            symbol if symbol.is_empty() || symbol == own.symbol() => {
                Some(in_unit(measure.number * own.factor()))
            }
            _ => Some(field.limit()?).filter(|limit| limit.suits(own.dimension)),
        };
        let wanted =
            format!("a size in the `unit` of output {}, or in per cent", quoted(&self.name));
        limit.ok_or_else(|| field.must_be(&wanted)).map(Some)
    }

    pub fn reads_back(&self) -> bool {
        match &self.command {
            OutputCommand::Text(command) => command.read_back.is_some(),
            OutputCommand::Modbus(register) => register.reads_back,
        }
    }

    /// Whether an instrument that reads back this value has the one that was `sent`.
    pub fn agrees(&self, read: f64, sent: f64) -> bool {
        (read - sent).abs() <= self.read_back_tolerance * (1.0 + 1e-9)
    }

    /// Sentences on what the user may not have meant.
    pub fn cautions(&self, channels: &[Channel]) -> Vec<String> {
        let (name, mut said) = (quoted(&self.name), Vec::new());
        let driven = self.drives.and_then(|id| channels[id.0].unit.as_ref());
        if self.target_tolerance.is_some()
            && driven.is_some_and(|unit| self.as_reading(0.0, &unit.value).is_none())
        {
            said.push(format!(
                "The `target_tolerance` of output {name} is not used, since its `unit` is not of the same kind as that of the channel that it drives."
            ));
        }
        if let OutputCommand::Modbus(register) = &self.command {
            let (address, _) = register.place();
            said.extend(
                register
                    .idle_key
                    .map(|key| format!("Output {name} is a coil, so its `{key}` is not used.")),
            );
            said.extend(register.is_bank_in_doubt.then(|| format!(
                "Output {name} takes its instrument's `bank`, so it writes to address {address} on the wire, and not to address {}, \
                 which manuals number {address}. Give the output its own `bank`, with the address that you mean.",
                address - 40_001
            )));
        }
        said
    }

    /// Refuses an output that every device on the bus of its `instrument` would obey.
    pub fn refuse_broadcast(&self, instrument: &Instrument, is_network: bool) -> Result<()> {
        match (&self.command, &instrument.protocol) {
            (OutputCommand::Modbus(register), Protocol::Modbus(modbus))
                if register.place().1 == 0 && modbus.envelope(is_network) == Envelope::Rtu =>
            {
                Err(Error::input(format!(
                    "output {} has `address` 0, which on Modbus RTU is a broadcast: every device on the bus would obey it",
                    quoted(&self.name)
                ))
                .help("give it the `address` of its own device, from 1"))
            }
            _ => Ok(()),
        }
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
        let refuse = |keys: &[Key], kind: &str, help: &str| {
            keys.iter().find_map(|key| table.get(key)).map_or(Ok(()), |field| {
                Err(field.error(format!("{} is for {kind}", quoted(field.key()))).help(help))
            })
        };
        match instrument {
            Some((serial, Protocol::Modbus(_))) => {
                let help = "this instrument speaks Modbus: give `register` and `type`";
                refuse(text::key::ALL, "an instrument that takes text", help)?;
                OutputRegister::read(table, &serial.table()?).map(Self::Modbus)
            }
            Some((_, Protocol::Dcon(dcon))) if dcon.checksum => Err(table
                .error("hxrig cannot write to DCON modules that use a checksum")
                .help("turn the modules' checksum off, or set this value by hand")),
            _ => {
                let help = "give `write`, or name an `instrument` with protocol = \"modbus\"";
                refuse(&modbus_keys(), "a Modbus instrument", help)?;
                TextCommand::read(table).map(Self::Text)
            }
        }
    }
}

fn run_on(field: &Field) -> Result<f64> {
    let seconds = Some(field.not_negative(Dimension::TIME)?).filter(|&seconds| seconds <= 86_400.0);
    seconds.ok_or_else(|| field.must_be("at most 24 h"))
}

fn instrument_of(table: &Table, instruments: &[Instrument]) -> Result<usize> {
    let names: Vec<_> = instruments.iter().filter_map(|own| own.name.as_deref()).collect();
    let Some(field) = table.get(key::INSTRUMENT) else {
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
