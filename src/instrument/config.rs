//! The `[serial]` table, or the `[[serial]]` list.

use std::time::Duration;

use super::protocol::keys::is_time;
use super::protocol::{Lines, Protocol};
use super::transport;
use super::transport::serial::LineSettings;
use super::transport::tcp;
use crate::base::error::Result;
use crate::base::keys::{Field, Key, Table, keys};
use crate::base::text::quoted;
use crate::base::units::Dimension;
use crate::channel::{Channel, ColumnRef};

/// One instrument on one port.
#[derive(Clone, Debug)]
pub struct Instrument {
    pub name: Option<String>,
    pub port: Option<String>,
    pub line: LineSettings,
    pub protocol: Protocol,
    /// Names for its values, in order; empty if it names them itself.
    pub fields: Vec<String>,
    /// Between polls.
    pub interval: Duration,
    /// The least time between commands.
    pub pause: Duration,
    /// How long a reply may take or, for `lines`, how long a silence may last.
    pub timeout: Option<Duration>,
    /// Whether it takes set-points, and nothing in the rig file says that it sends readings.
    pub may_only_listen: bool,
}

/// What a rig file with no `[serial]` table is taken to have.
impl Default for Instrument {
    fn default() -> Self {
        Self {
            name: None,
            port: None,
            pause: Duration::ZERO,
            line: LineSettings::default(),
            protocol: Protocol::Lines(Lines::default()),
            fields: Vec::new(),
            interval: Duration::from_secs(1),
            timeout: None,
            may_only_listen: false,
        }
    }
}

keys! { mod key in "serial":
    PORT "port": TEXT => "such as `/dev/ttyUSB0`, `COM3` or `tcp://192.168.1.20:5025`; `--port` overrides it";
    NAME "name": TEXT => "what messages and [outputs](plans.md) call the instrument";
    POLL "poll": List(&Text).key().otherwise("`READ?` for `scpi`") =>
        r#"the command that asks for a sample, or a list of them. LF is added to one that does not end in CR or LF. A time, such as `"2 s"`, is taken as `interval`"#;
    INTERVAL "interval": AMOUNT.otherwise("1 s") => "between polls";
    PAUSE "pause": AMOUNT.otherwise("0") => "the least time between two commands";
    TIMEOUT "timeout": AMOUNT.otherwise("5 s for `scpi`, else 1 s") =>
        "how long a reply may take. For `lines` with one `poll` or none, how long a silence may last";
}

/// Those of an instrument, whatever its protocol.
pub fn instrument_keys() -> Vec<Key> {
    [key::ALL, transport::key::ALL, &Protocol::keys()].concat()
}

/// The instruments under the `serial` key. The `outputs` may name some of them.
pub fn read(field: &Field, outputs: &Table, channels: &[Channel]) -> Result<Vec<Instrument>> {
    let items = field.items();
    let numbered = channels
        .iter()
        .find(|channel| !channel.is_computed() && matches!(channel.column, ColumnRef::Numbered(_)));
    if let Some(channel) = numbered.filter(|_| items.len() > 1) {
        return Err(field
            .error(format!(
                "with several instruments, channel {} cannot give its `column` as a number",
                quoted(&channel.name)
            ))
            .help("name each instrument's values with `fields`, and use those names"));
    }
    let written: Vec<_> =
        outputs.fields().filter_map(|own| own.table().ok()?.get("instrument")?.as_text()).collect();
    let mut instruments: Vec<Instrument> = Vec::new();
    for item in &items {
        let table = item.table()?;
        let mut instrument = Instrument::read(&table)?;
        instrument.may_only_listen = items.len() > 1
            && instrument.fields.is_empty()
            && table.get(key::POLL).is_none()
            && instrument.name.as_deref().is_some_and(|name| written.contains(&name));
        instrument.check_against(&instruments, &table)?;
        if instrument.protocol.stream().is_none()
            && instrument.fields.is_empty()
            && !instrument.may_only_listen
        {
            return Err(table
                .lacks(&["fields"])
                .help("list a name for each value, in the order that the instrument sends them"));
        }
        instruments.push(instrument);
    }
    Ok(instruments)
}

impl Instrument {
    /// How long a reply may take.
    pub fn reply_timeout(&self) -> Duration {
        // A scan of twenty thermocouples takes seconds.
        let usual = if matches!(self.protocol, Protocol::Scpi(_)) { 5 } else { 1 };
        self.timeout
            .filter(|_| self.protocol.stream().is_none())
            .unwrap_or(Duration::from_secs(usual))
    }

    fn read(table: &Table) -> Result<Self> {
        let default = Self::default();
        let (protocol, fields) = Protocol::read(table, &[key::ALL, transport::key::ALL].concat())?;
        let polls = table.get(key::POLL).map_or(0, |polls| polls.items().len());
        if polls > fields.len().max(1) && !fields.is_empty() {
            let message =
                format!("`poll` has {polls} queries, but `fields` has only {}", fields.len());
            return Err(table.error_at(key::POLL, message).help("list a name in `fields` for the value that each query gives, or \"\" to pass it over"));
        }
        let port = |field: &Field| {
            tcp::check(field.text()?).map_err(|error| error.at(field.place()))?;
            field.text().map(String::from)
        };
        let pause = |field: &Field| {
            if field.value(Dimension::TIME)? == 0.0 { Ok(Duration::ZERO) } else { time(field) }
        };
        let interval = table.get(key::INTERVAL).or(table.get(key::POLL).filter(is_time));
        Ok(Self {
            name: table.optional(key::NAME, Field::text)?.map(String::from),
            port: table.optional(key::PORT, port)?,
            pause: table.optional(key::PAUSE, pause)?.unwrap_or(default.pause),
            line: LineSettings::read(table, matches!(protocol, Protocol::Scpi(_)))?,
            interval: interval.as_ref().map_or(Ok(default.interval), time)?,
            timeout: table.optional(key::TIMEOUT, time)?,
            protocol,
            fields,
            may_only_listen: false,
        })
    }

    /// No port and no field may come twice, or one reading would silently hide another.
    fn check_against(&self, others: &[Self], table: &Table) -> Result<()> {
        if self.name.is_some() && others.iter().any(|other| other.name == self.name) {
            return Err(table
                .error_at(key::NAME, "two instruments have this name")
                .help("give each its own"));
        }
        // An instrument on a network may take several connections.
        if self.port.as_ref().is_some_and(|port| tcp::address(port).is_none())
            && others.iter().any(|other| other.port == self.port)
        {
            return Err(table
                .error_at(key::PORT, "two instruments have this port")
                .help("describe devices that share a bus in one table, each with its `address`"));
        }
        let earlier =
            |index| others.iter().flat_map(|other| &other.fields).chain(&self.fields[..index]);
        let repeated =
            self.fields.iter().enumerate().find(|&(index, name)| {
                !name.is_empty() && earlier(index).any(|other| other == name)
            });
        match repeated {
            Some((_, name)) => Err(table
                .error_at("fields", format!("the field {} comes twice", quoted(name)))
                .help("give each value its own name, or \"\" to pass it over")),
            None => Ok(()),
        }
    }
}

fn time(field: &Field) -> Result<Duration> {
    let seconds =
        Some(field.value(Dimension::TIME)?).filter(|seconds| (1e-3..=86_400.0).contains(seconds));
    seconds.map(Duration::from_secs_f64).ok_or_else(|| field.must_be("from 1 ms to 24 h"))
}

#[cfg(test)]
pub fn test_instruments(text: &str) -> Result<Vec<Instrument>> {
    let document = crate::base::keys::Document::parse("rig.toml", text)?;
    let tolerances = crate::base::keys::KeyContext::default();
    let root = document.root(&tolerances);
    read(&root.require("serial")?, &root.table("outputs")?, &[])
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::instrument::protocol::Dcon;

    fn one(keys: &str) -> Instrument {
        test_instruments(&format!("[serial]\n{keys}")).unwrap().remove(0)
    }

    #[test]
    fn each_protocol_has_its_usual_settings() {
        assert!(one("").protocol.stream().unwrap().polls.is_empty());
        assert_eq!(one("poll = \"R\\r\"").protocol.stream().unwrap().polls, ["R\r"]);
        let scpi = one("protocol = 'scpi'\nfields = ['a']\nsetup = ['*RST']\npoll = '250 ms'");
        assert!(
            matches!(&scpi.protocol, Protocol::Scpi(keys) if keys.setup == ["*RST\n"] && keys.queries == ["READ?\n"])
        );
        assert_eq!(
            (scpi.line.flow_control, scpi.interval),
            (serialport::FlowControl::Software, Duration::from_millis(250))
        );
        let dcon = one("protocol = 'dcon'\nfields = ['a', '', '', '']\naddress = [1, 0x1A]");
        assert!(
            matches!(dcon.protocol, Protocol::Dcon(Dcon { addresses, checksum: false }) if addresses == [1, 26])
        );
    }

    #[test]
    fn a_mistake_is_named() {
        let cases = [
            ("[serial]\nprotocol = 'modbsu'", "`serial.protocol` cannot be `modbsu`"),
            ("[serial]\nport = 'tcp://bath'", "not a network address"),
            ("[serial]\nport = '192.168.1.20:502'", "not a network address"),
            ("[serial]\npoll = ['A', 'B']", "needs `fields`"),
            ("[serial]\npoll = ['A', 'B']\nfields = ['a']", "`fields` has only 1"),
            ("[serial]\npattern = '(?<a>'", "not a regular expression"),
            ("[serial]\npattern = 'T=.*'", "no named group"),
            ("[serial]\nhex = true", "needs a `pattern`"),
            ("[[serial]]\nname = 'a'\n[[serial]]\nname = 'a'", "two instruments have this name"),
            ("[serial]\nchecksum = true", "unknown key `checksum`"),
            ("[serial]\nprotocol = 'scpi'", "needs `fields`"),
            ("[serial]\ninterval = '0 s'", "from 1 ms to 24 h"),
            ("[serial]\nprotocol = 'dcon'\npoll = '#01'", "makes its own requests"),
            ("[[serial]]\nfields = ['a']\n[[serial]]\nfields = ['b', 'a']", "`a` comes twice"),
            (
                "[[serial]]\nport = 'COM3'\n[[serial]]\nport = 'COM3'",
                "two instruments have this port",
            ),
        ];
        for (text, expected) in cases {
            let said = test_instruments(text).unwrap_err().to_string();
            assert!(said.contains(expected), "{said}");
        }
    }
}
