//! The `[serial]` table, or the `[[serial]]` list.

mod register;

use std::time::Duration;

use serialport::{DataBits, FlowControl, Parity, StopBits};

use crate::base::error::Result;
use crate::base::keys::{Field, Table};
use crate::base::text::{counted, quoted};
use crate::base::units::{Dimension, duration};
use crate::channel::{Channel, ColumnRef};
pub use register::{Bank, ByteOrder, Encoding, Register};

/// One instrument on one port.
#[derive(Clone, Debug)]
pub struct Instrument {
    pub port: Option<String>,
    pub baud: u32,
    pub framing: Framing,
    pub dtr: bool,
    pub protocol: Protocol,
    /// Names for its values, in order; empty if it names them itself.
    pub fields: Vec<String>,
    /// Between polls.
    pub interval: Duration,
    /// How long a reply may take or, for `lines`, how long a silence may last.
    pub timeout: Option<Duration>,
}

#[derive(Clone, Copy, Debug)]
pub struct Framing {
    pub data_bits: DataBits,
    pub parity: Parity,
    pub stop_bits: StopBits,
    pub flow_control: FlowControl,
}

/// Commands carry their line ends.
#[derive(Clone, Debug, PartialEq)]
pub enum Protocol {
    Lines {
        poll: Option<String>,
    },
    Scpi {
        setup: Vec<String>,
        query: String,
    },
    /// A register for each field.
    Modbus {
        registers: Vec<Register>,
    },
    Dcon {
        addresses: Vec<u8>,
        checksum: bool,
    },
}

impl Protocol {
    pub fn name(&self) -> &'static str {
        match self {
            Self::Lines { .. } => "lines",
            Self::Scpi { .. } => "scpi",
            Self::Modbus { .. } => "modbus",
            Self::Dcon { .. } => "dcon",
        }
    }
}

/// What a rig file with no `[serial]` table is taken to have.
impl Default for Instrument {
    fn default() -> Self {
        Self {
            port: None,
            baud: 9600,
            framing: Framing {
                data_bits: DataBits::Eight,
                parity: Parity::None,
                stop_bits: StopBits::One,
                flow_control: FlowControl::None,
            },
            dtr: true,
            protocol: Protocol::Lines { poll: None },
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

/// A protocol's own keys, and the reader of them.
type ProtocolReader = (&'static [&'static str], fn(&Table) -> Result<Protocol>);

const DIALECTS: [(&str, ProtocolReader); 4] = [
    ("lines", (&[], read_lines)),
    ("scpi", (&["setup"], read_scpi)),
    ("modbus", (register::KEYS, read_modbus)),
    ("dcon", (&["address", "checksum"], read_dcon)),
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
        let polled = !matches!(instrument.protocol, Protocol::Lines { .. });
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
        let (keys, read_protocol) =
            table.optional("protocol", |field| field.choice(&DIALECTS))?.unwrap_or(DIALECTS[0].1);
        table.only(&[KEYS, keys].concat())?;
        let protocol = read_protocol(table)?;
        let fields = match protocol {
            Protocol::Modbus { .. } => register::names(table)?,
            _ => table.optional("fields", texts)?.unwrap_or_default(),
        };
        let interval = table.get("interval").or(table.get("poll").filter(is_time));
        Ok(Self {
            port: table.optional("port", Field::text)?.map(String::from),
            baud: table
                .optional("baud", |field| field.whole(50..=12_000_000))?
                .unwrap_or(default.baud),
            framing: Framing::read(table, &protocol)?,
            dtr: table.optional("dtr", Field::boolean)?.unwrap_or(default.dtr),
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

impl Framing {
    fn read(table: &Table, protocol: &Protocol) -> Result<Self> {
        let parities = [("none", Parity::None), ("even", Parity::Even), ("odd", Parity::Odd)];
        let controls = [
            ("none", FlowControl::None),
            ("xon-xoff", FlowControl::Software),
            ("rts-cts", FlowControl::Hardware),
        ];
        let usual_control = match protocol {
            Protocol::Scpi { .. } => FlowControl::Software,
            _ => FlowControl::None,
        };
        Ok(Self {
            data_bits: match table.optional("data_bits", |field| field.whole(7..=8))? {
                Some(7) => DataBits::Seven,
                _ => DataBits::Eight,
            },
            parity: table
                .optional("parity", |field| field.choice(&parities))?
                .unwrap_or(Parity::None),
            stop_bits: match table.optional("stop_bits", |field| field.whole(1..=2))? {
                Some(2) => StopBits::Two,
                _ => StopBits::One,
            },
            flow_control: table
                .optional("flow_control", |field| field.choice(&controls))?
                .unwrap_or(usual_control),
        })
    }
}

fn read_lines(table: &Table) -> Result<Protocol> {
    Ok(Protocol::Lines { poll: poll_command(table)? })
}

fn read_scpi(table: &Table) -> Result<Protocol> {
    let setup = table.optional("setup", texts)?.unwrap_or_default();
    Ok(Protocol::Scpi {
        setup: setup.iter().map(|command| with_line_end(command)).collect(),
        query: poll_command(table)?.unwrap_or_else(|| with_line_end("READ?")),
    })
}

fn read_modbus(table: &Table) -> Result<Protocol> {
    refuse_poll_command(table)?;
    Ok(Protocol::Modbus { registers: register::read(table)? })
}

fn read_dcon(table: &Table) -> Result<Protocol> {
    refuse_poll_command(table)?;
    let addresses =
        |field: &Field| field.items().iter().map(|item| Ok(item.whole(0..=255)? as u8)).collect();
    let addresses: Vec<u8> = table.optional("address", addresses)?.unwrap_or(vec![1]);
    let fields = table.get("fields").map_or(0, |fields| fields.items().len());
    if fields.checked_rem(addresses.len()) != Some(0) {
        return Err(table
            .error_at(
                "address",
                format!(
                    "{} cannot share {} equally",
                    counted(addresses.len(), "module"),
                    counted(fields, "field")
                ),
            )
            .help(
                "list every input of each module in `fields`, with \"\" for one that is not used",
            ));
    }
    Ok(Protocol::Dcon {
        addresses,
        checksum: table.optional("checksum", Field::boolean)?.unwrap_or(false),
    })
}

/// `poll` is a command, unless it is a time, which can only mean how often.
fn poll_command(table: &Table) -> Result<Option<String>> {
    let command = table.get("poll").filter(|field| !is_time(field));
    command.map(|field| field.text().map(with_line_end)).transpose()
}

fn refuse_poll_command(table: &Table) -> Result<()> {
    match poll_command(table)? {
        Some(_) => Err(table
            .error_at("poll", "this protocol makes its own requests")
            .help("leave `poll` out; `interval` says how often to ask")),
        None => Ok(()),
    }
}

fn is_time(field: &Field) -> bool {
    field.as_text().is_some_and(|text| text.trim().contains(' ') && duration(text).is_ok())
}

fn with_line_end(command: &str) -> String {
    let end = if command.ends_with(['\r', '\n']) { "" } else { "\n" };
    format!("{command}{end}")
}

fn texts(field: &Field) -> Result<Vec<String>> {
    field.items().iter().map(|item| item.text().map(String::from)).collect()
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

    fn one(keys: &str) -> Instrument {
        test_instruments(&format!("[serial]\n{keys}")).unwrap().remove(0)
    }

    #[test]
    fn each_protocol_has_its_usual_settings() {
        assert_eq!(one("").protocol, Protocol::Lines { poll: None });
        assert_eq!(one("poll = \"R\\r\"").protocol, Protocol::Lines { poll: Some("R\r".into()) });
        let scpi = one("protocol = 'scpi'\nfields = ['a']\nsetup = ['*RST']\npoll = '250 ms'");
        assert_eq!(
            scpi.protocol,
            Protocol::Scpi { setup: vec!["*RST\n".into()], query: "READ?\n".into() }
        );
        assert_eq!(
            (scpi.framing.flow_control, scpi.interval),
            (FlowControl::Software, Duration::from_millis(250))
        );
        let dcon = one("protocol = 'dcon'\nfields = ['a', '', '', '']\naddress = [1, 0x1A]");
        assert_eq!(dcon.protocol, Protocol::Dcon { addresses: vec![1, 26], checksum: false });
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
