//! Simulated Modbus devices.

use super::codec::encode;
use super::frame::{EXCEPTION, Envelope, ILLEGAL_ADDRESS};
use super::read::{MOST_REGISTERS, RegisterRead};
use super::register::{Bank, Register};

/// No request that is served is longer.
const LONGEST_REQUEST: usize = 17;

#[derive(Debug)]
pub struct ModbusServer {
    registers: Vec<Register>,
    envelope: Envelope,
    /// The latest bytes, which may end in a request.
    received: Vec<u8>,
}

impl ModbusServer {
    pub fn new(registers: Vec<Register>, envelope: Envelope) -> Self {
        Self { registers, envelope, received: Vec::new() }
    }

    /// What the devices answer to `bytes`, when their registers hold `values`.
    pub fn answer(&mut self, bytes: &[u8], values: &[f64]) -> Vec<u8> {
        let mut replies = Vec::new();
        for &byte in bytes {
            self.received.push(byte);
            self.received.drain(..self.received.len().saturating_sub(LONGEST_REQUEST));
            let reply = (0..self.received.len()).find_map(|start| {
                let frame = &self.received[start..];
                let reply = self.reply(self.envelope.open(frame)?, values)?;
                Some(self.envelope.seal(&reply, u16::from_be_bytes([frame[0], frame[1]])))
            });
            if let Some(reply) = reply {
                replies.extend(reply);
                self.received.clear();
            }
        }
        replies
    }

    fn reply(&self, request: &[u8], values: &[f64]) -> Option<Vec<u8>> {
        let &[device, function @ (3 | 4), a, b, c, d] = request else {
            return None;
        };
        let bank = if function == 3 { Bank::Holding } else { Bank::Input };
        let read = RegisterRead {
            device,
            bank,
            start: u16::from_be_bytes([a, b]),
            count: u16::from_be_bytes([c, d]),
        };
        if read.count > MOST_REGISTERS
            || self.registers.iter().all(|register| register.device != device)
        {
            return None;
        }
        let (mut data, mut found) = (vec![0; 2 * usize::from(read.count)], false);
        for (register, &value) in self.registers.iter().zip(values) {
            if let Some(place) = read.place_of(register) {
                data[place].copy_from_slice(&encode(register, value));
                found = true;
            }
        }
        Some(match found {
            true => [&[device, function, data.len() as u8], &data[..]].concat(),
            false => vec![device, function | EXCEPTION, ILLEGAL_ADDRESS],
        })
    }
}
