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
use crate::base::keys::Table;
pub use frame::Envelope;
use read::MOST_REGISTERS;
pub use register::{Register, names};
pub use scanner::ModbusScanner;
pub use server::ModbusServer;
pub use write::OutputRegister;

pub const KEYS: &[&str] = &[
    "address",
    "bank",
    "type",
    "order",
    "factor",
    "no_reading",
    "register",
    "registers",
    "framing",
    "max_registers",
];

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
        let framings = [("rtu", Envelope::Rtu), ("tcp", Envelope::Tcp)];
        let framing = table.optional("framing", |field| field.choice(&framings))?;
        let most =
            table.optional("max_registers", |field| field.whole(1..=MOST_REGISTERS.into()))?;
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
