//! The protocols. Each reads its own keys, asks an instrument for a scan, and can play that instrument.

pub mod dcon;
pub mod keys;
pub mod lines;
pub mod modbus;
pub mod poll;
pub mod scpi;
pub mod split;
mod tokens;

use crate::base::error::Result;
use crate::base::keys::Table;
pub use {dcon::Dcon, lines::Lines, modbus::Modbus, scpi::Scpi};

/// Commands carry their line ends.
#[derive(Clone, Debug, PartialEq)]
pub enum Protocol {
    Lines(Lines),
    Scpi(Scpi),
    Modbus(Modbus),
    Dcon(Dcon),
}

/// A protocol's own keys, and the reader of them.
type ProtocolReader = (&'static [&'static str], fn(&Table) -> Result<Protocol>);

const PROTOCOLS: [(&str, ProtocolReader); 4] = [
    ("lines", (&[], |table| Lines::read(table).map(Protocol::Lines))),
    ("scpi", (scpi::KEYS, |table| Scpi::read(table).map(Protocol::Scpi))),
    ("modbus", (modbus::KEYS, |table| Modbus::read(table).map(Protocol::Modbus))),
    ("dcon", (dcon::KEYS, |table| Dcon::read(table).map(Protocol::Dcon))),
];

impl Protocol {
    /// `shared` are the keys that the table may have in any protocol.
    pub fn read(table: &Table, shared: &[&str]) -> Result<Self> {
        let (keys, read) =
            table.optional("protocol", |field| field.choice(&PROTOCOLS))?.unwrap_or(PROTOCOLS[0].1);
        table.only(&[shared, keys].concat())?;
        read(table)
    }

    /// The names that the table gives to the instrument's values.
    pub fn fields(&self, table: &Table) -> Result<Vec<String>> {
        match self {
            Self::Modbus(_) => modbus::names(table),
            _ => Ok(table.optional("fields", keys::texts)?.unwrap_or_default()),
        }
    }

    pub fn name(&self) -> &'static str {
        match self {
            Self::Lines(_) => "lines",
            Self::Scpi(_) => "scpi",
            Self::Modbus(_) => "modbus",
            Self::Dcon(_) => "dcon",
        }
    }
}
