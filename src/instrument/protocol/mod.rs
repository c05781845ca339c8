//! The protocols. Each reads its own keys, asks an instrument for a scan, and can play that instrument.

pub mod answer;
pub mod dcon;
mod example_line;
pub mod fit;
pub mod keys;
pub mod lines;
pub mod modbus;
pub mod poll;
mod replies;
pub mod scpi;
pub mod split;

use std::io;

use super::layout::FieldLayout;
use super::transport::Transport;
use crate::base::error::Result;
use crate::base::keys::{Key, Table};
use poll::{Framer, Poller, Reply};

crate::base::keys::keys! { mod key in "serial":
    PROTOCOL "protocol": Word(|| words(&PROTOCOLS)).key().or("lines") => "`lines`, `scpi`, `modbus` or `dcon`";
    FIELDS "fields": List(&Text) => r#"names for the values, in order; `""` skips one"#;
}

pub use {dcon::Dcon, lines::Lines, modbus::Modbus, scpi::Scpi};

/// Commands carry their line ends.
#[derive(Clone, Debug)]
pub enum Protocol {
    Lines(Lines),
    Scpi(Scpi),
    Modbus(Modbus),
    Dcon(Dcon),
}

/// A protocol's own keys, and the reader of them, which is given `fields` too.
type ProtocolReader = (fn() -> Vec<Key>, fn(&Table, &[String]) -> Result<Protocol>);

const PROTOCOLS: [(&str, ProtocolReader); 4] = [
    (
        "lines",
        (
            || lines::key::ALL.into(),
            |table, fields| Lines::read(table, fields).map(Protocol::Lines),
        ),
    ),
    (
        "scpi",
        (
            || [scpi::key::ALL, lines::key::ALL].concat(),
            |table, fields| Scpi::read(table, fields).map(Protocol::Scpi),
        ),
    ),
    ("modbus", (modbus::all_keys, |table, _| Modbus::read(table).map(Protocol::Modbus))),
    ("dcon", (|| dcon::key::ALL.into(), |table, _| Dcon::read(table).map(Protocol::Dcon))),
];

impl Protocol {
    /// Those of every protocol.
    pub fn keys() -> Vec<Key> {
        key::ALL.iter().copied().chain(PROTOCOLS.iter().flat_map(|(_, (keys, _))| keys())).collect()
    }

    /// The protocol, and the names of its values. `shared` are the keys that any protocol may have.
    pub fn read(table: &Table, shared: &[Key]) -> Result<(Self, Vec<String>)> {
        let (keys, read) = table.read(key::PROTOCOL, |field| field.choice(&PROTOCOLS))?;
        table.only(&[shared, key::ALL, &keys()].concat())?;
        let fields = table.optional(key::FIELDS, keys::texts)?.unwrap_or_default();
        let protocol = read(table, &fields)?;
        let fields = match &protocol {
            Self::Modbus(_) => modbus::names(table)?,
            Self::Lines(Lines { pattern: Some(pattern), .. })
            | Self::Scpi(Scpi { pattern: Some(pattern), .. })
                if fields.is_empty() =>
            {
                pattern.names()
            }
            _ => fields,
        };
        Ok((protocol, fields))
    }

    pub fn name(&self) -> &'static str {
        match self {
            Self::Lines(_) => "lines",
            Self::Scpi(_) => "scpi",
            Self::Modbus(_) => "modbus",
            Self::Dcon(_) => "dcon",
        }
    }

    /// The keys of an instrument whose every line is read, as it comes.
    pub fn stream(&self) -> Option<&Lines> {
        match self {
            Self::Lines(lines) if lines.is_stream() => Some(lines),
            _ => None,
        }
    }

    /// Whether the instrument sends its lines without being asked.
    pub fn is_unprompted(&self) -> bool {
        self.stream().is_some_and(|lines| lines.polls.is_empty())
    }

    pub fn scanner(&self, layout: &FieldLayout, is_network: bool) -> Scanner {
        match self {
            Self::Lines(lines) if lines.is_stream() => {
                Scanner::Stream(lines.polls.first().cloned())
            }
            Self::Lines(lines) => Scanner::Text(replies::TextQueries::new(
                &lines.polls,
                lines.pattern.as_ref(),
                layout,
                None,
            )),
            Self::Scpi(scpi) => Scanner::Scpi(Box::new(scpi::ScpiScanner::new(scpi, layout))),
            Self::Modbus(modbus) => Scanner::Modbus(modbus::ModbusScanner::new(modbus, is_network)),
            Self::Dcon(dcon) => Scanner::Dcon(dcon::DconScanner::new(dcon, layout.names.len())),
        }
    }
}

/// What asks an instrument for its readings, and remembers what it has learnt of it.
pub enum Scanner {
    /// With the command that prompts a line, if one is needed. The lines go to the poller's listener.
    Stream(Option<String>),
    Text(replies::TextQueries),
    Scpi(Box<scpi::ScpiScanner>),
    Modbus(modbus::ModbusScanner),
    Dcon(dcon::DconScanner),
}

impl Scanner {
    pub fn framer(&self) -> Framer {
        match self {
            Self::Modbus(modbus) => modbus.envelope.framer(),
            _ => Framer::lines(),
        }
    }

    /// The instrument may have been switched off and on.
    pub fn forget_setup(&mut self) {
        if let Self::Scpi(scpi) = self {
            scpi.forget_setup();
        }
    }

    /// Sets the instrument up if it needs that, and says whether it did.
    pub async fn prepare(&mut self, poller: &mut Poller<'_, impl Transport>) -> io::Result<bool> {
        match self {
            Self::Scpi(scpi) => scpi.prepare(poller).await,
            _ => Ok(false),
        }
    }

    /// One value for each field, if the instrument answered.
    pub async fn scan(
        &mut self,
        poller: &mut Poller<'_, impl Transport>,
    ) -> io::Result<Option<Reply>> {
        match self {
            Self::Stream(None) => Ok(None),
            Self::Stream(Some(poll)) => poller.prompt(poll.as_bytes()).await.map(|()| None),
            Self::Text(queries) => queries.scan(poller).await,
            Self::Scpi(scpi) => scpi.scan(poller).await,
            Self::Modbus(modbus) => modbus.scan(poller).await,
            Self::Dcon(dcon) => dcon.scan(poller).await,
        }
    }
}
