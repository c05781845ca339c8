//! The `[serial]` table, or the `[[serial]]` list.

use std::time::Duration;

use super::protocol::keys::is_time;
use super::protocol::{Lines, Protocol};
use super::transport::serial::LineSettings;
use crate::base::error::Result;
use crate::base::keys::{Field, Table};
use crate::base::text::quoted;
use crate::base::units::Dimension;
use crate::channel::{Channel, ColumnRef};

/// One instrument on one port.
#[derive(Clone, Debug)]
pub struct Instrument {
    pub port: Option<String>,
    pub line: LineSettings,
    pub protocol: Protocol,
    /// Names for its values, in order; empty if it names them itself.
    pub fields: Vec<String>,
    /// Between polls.
    pub interval: Duration,
    /// How long a reply may take or, for `lines`, how long a silence may last.
    pub timeout: Option<Duration>,
}

/// What a rig file with no `[serial]` table is taken to have.
impl Default for Instrument {
    fn default() -> Self {
        Self {
            port: None,
            line: LineSettings::default(),
            protocol: Protocol::Lines(Lines::default()),
            fields: Vec::new(),
            interval: Duration::from_secs(1),
            timeout: None,
        }
    }
}

const KEYS: &[&str] = &[
    "port",
    "baud",
    "protocol",
    "fields",
    "poll",
    "interval",
    "timeout",
    "dtr",
    "data_bits",
    "parity",
    "stop_bits",
    "flow_control",
];

/// The instruments under the `serial` key.
pub fn read(field: &Field, channels: &[Channel]) -> Result<Vec<Instrument>> {
    let items = field.items();
    let numbered = channels.iter().find(|channel| matches!(channel.column, ColumnRef::Numbered(_)));
    if let Some(channel) = numbered.filter(|_| items.len() > 1) {
        return Err(field
            .error(format!(
                "with several instruments, channel {} cannot give its `column` as a number",
                quoted(&channel.name)
            ))
            .help("name each instrument's values with `fields`, and use those names"));
    }
    let mut instruments: Vec<Instrument> = Vec::new();
    for item in &items {
        let table = item.table()?;
        let instrument = Instrument::read(&table)?;
        instrument.check_against(&instruments, &table)?;
        let polled = !matches!(instrument.protocol, Protocol::Lines(_));
        if polled && instrument.fields.is_empty() {
            return Err(table
                .lacks(&["fields"])
                .help("list a name for each value, in the order that the instrument sends them"));
        }
        instruments.push(instrument);
    }
    Ok(instruments)
}

impl Instrument {
    fn read(table: &Table) -> Result<Self> {
        let default = Self::default();
        let protocol = Protocol::read(table, KEYS)?;
        let fields = protocol.fields(table)?;
        let interval = table.get("interval").or(table.get("poll").filter(is_time));
        Ok(Self {
            port: table.optional("port", Field::text)?.map(String::from),
            line: LineSettings::read(table, matches!(protocol, Protocol::Scpi(_)))?,
            interval: interval.as_ref().map_or(Ok(default.interval), time)?,
            timeout: table.optional("timeout", time)?,
            protocol,
            fields,
        })
    }

    /// No port and no field may come twice, or one reading would silently hide another.
    fn check_against(&self, others: &[Self], table: &Table) -> Result<()> {
        if self.port.is_some() && others.iter().any(|other| other.port == self.port) {
            return Err(table
                .error_at("port", "two instruments have this port")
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
    let tolerances = crate::base::keys::Tolerances::default();
    read(&document.root(&tolerances).require("serial")?, &[])
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::instrument::protocol::{Dcon, Scpi};

    fn one(keys: &str) -> Instrument {
        test_instruments(&format!("[serial]\n{keys}")).unwrap().remove(0)
    }

    #[test]
    fn each_protocol_has_its_usual_settings() {
        assert_eq!(one("").protocol, Protocol::Lines(Lines { poll: None }));
        assert_eq!(
            one("poll = \"R\\r\"").protocol,
            Protocol::Lines(Lines { poll: Some("R\r".into()) })
        );
        let scpi = one("protocol = 'scpi'\nfields = ['a']\nsetup = ['*RST']\npoll = '250 ms'");
        assert_eq!(
            scpi.protocol,
            Protocol::Scpi(Scpi { setup: vec!["*RST\n".into()], query: "READ?\n".into() })
        );
        assert_eq!(
            (scpi.line.flow_control, scpi.interval),
            (serialport::FlowControl::Software, Duration::from_millis(250))
        );
        let dcon = one("protocol = 'dcon'\nfields = ['a', '', '', '']\naddress = [1, 0x1A]");
        assert_eq!(dcon.protocol, Protocol::Dcon(Dcon { addresses: vec![1, 26], checksum: false }));
    }

    #[test]
    fn a_mistake_is_named() {
        let cases = [
            ("[serial]\nprotocol = 'modbsu'", "`serial.protocol` cannot be `modbsu`"),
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
