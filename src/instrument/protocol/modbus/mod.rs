//! Modbus: values in numbered registers.

mod codec;
mod frame;
mod read;
mod register;
mod scanner;
mod server;
mod write;

use super::keys::refuse_poll_command;
use crate::base::error::Result;
use crate::base::keys::{Key, Table, keys};
pub use frame::Envelope;
use read::MOST_REGISTERS;
pub use register::key as register_key;
pub use register::{Register, names};
pub use scanner::ModbusScanner;
pub use server::ModbusServer;
pub use write::OutputRegister;

keys! { mod key in "modbus":
    REGISTERS "registers": Named(&Either(&[Number, Table(|| register::key::ALL.into())])) =>
        "in place of `fields`, a register for each name: a number, or a table of the keys above";
    MAX_REGISTERS "max_registers": NUMBER.otherwise("125") =>
        "the most that one request may ask for. A read that the device refuses is also halved until it is answered";
    FRAMING "framing": Word(|| words(&FRAMINGS)).key().otherwise("`tcp`") =>
        "on a network: `tcp` for Modbus TCP, or `rtu` for a gateway that passes serial frames on unchanged";
}

const FRAMINGS: [(&str, Envelope); 2] = [("rtu", Envelope::Rtu), ("tcp", Envelope::Tcp)];

pub fn all_keys() -> Vec<Key> {
    [register::key::ALL, key::ALL].concat()
}

#[derive(Clone, Debug, PartialEq)]
pub struct Modbus {
    /// One for each field.
    pub registers: Vec<Register>,
    /// None to suit the port.
    framing: Option<Envelope>,
    /// The most registers that one request may ask for.
    most_registers: u16,
}

impl Modbus {
    pub fn read(table: &Table) -> Result<Self> {
        refuse_poll_command(table)?;
        let framing = table.optional(key::FRAMING, |field| field.choice(&FRAMINGS))?;
        let most =
            table.optional(key::MAX_REGISTERS, |field| field.whole(1..=MOST_REGISTERS.into()))?;
        let most_registers = most.map_or(MOST_REGISTERS, |most| most as u16);
        Ok(Self { registers: register::read(table)?, framing, most_registers })
    }

    pub fn envelope(&self, is_network: bool) -> Envelope {
        self.framing.filter(|_| is_network).unwrap_or(if is_network {
            Envelope::Tcp
        } else {
            Envelope::Rtu
        })
    }
}
