//! Simulated Modbus devices.

use super::codec::{decode, encode};
use super::frame::{EXCEPTION, Envelope, ILLEGAL_ADDRESS};
use super::read::{MOST_REGISTERS, RegisterRead};
use super::register::{Bank, Register};
use super::write::{OutputRegister, WRITE_BLOCK, WRITE_COIL, WRITE_ONE};

/// No request that is served is longer.
const LONGEST_REQUEST: usize = 21;

#[derive(Debug)]
pub struct ModbusServer {
    registers: Vec<Register>,
    /// Those that take set-points.
    outputs: Vec<Register>,
    envelope: Envelope,
    /// The latest bytes, which may end in a request.
    received: Vec<u8>,
}

impl ModbusServer {
    pub fn new(registers: Vec<Register>, outputs: &[OutputRegister], envelope: Envelope) -> Self {
        let outputs = outputs.iter().map(|output| output.register).collect();
        Self { registers, outputs, envelope, received: Vec::new() }
    }

    /// What the devices answer to `bytes`, when their registers hold `values` and their outputs `settings`.
    pub fn answer(
        &mut self,
        bytes: &[u8],
        values: &[f64],
        settings: &mut [Option<f64>],
    ) -> Vec<u8> {
        let mut replies = Vec::new();
        for &byte in bytes {
            self.received.push(byte);
            self.received.drain(..self.received.len().saturating_sub(LONGEST_REQUEST));
            let reply = (0..self.received.len()).find_map(|start| {
                let frame = &self.received[start..];
                let request = self.envelope.open(frame)?;
                let reply = self
                    .write(request, settings)
                    .or_else(|| self.reply(request, values, settings))?;
                Some(self.envelope.seal(&reply, u16::from_be_bytes([frame[0], frame[1]])))
            });
            if let Some(reply) = reply {
                replies.extend(reply);
                self.received.clear();
            }
        }
        replies
    }

    fn has_device(&self, device: u8) -> bool {
        self.registers.iter().chain(&self.outputs).any(|register| register.device == device)
    }

    fn write(&self, request: &[u8], settings: &mut [Option<f64>]) -> Option<Vec<u8>> {
        let (&[device, function, high, low], rest) = request.split_first_chunk()?;
        let data = match (function, rest) {
            (WRITE_COIL, [0xFF, 0]) => &[0, 1],
            (WRITE_COIL | WRITE_ONE, data @ [_, _]) => data,
            (WRITE_BLOCK, [_, _, bytes, data @ ..]) if usize::from(*bytes) == data.len() => data,
            _ => return None,
        };
        let bank = if function == WRITE_COIL { Bank::Coil } else { Bank::Holding };
        let place = (device, bank, u16::from_be_bytes([high, low]), data.len());
        let is_its = |own: &Register| {
            (own.device, own.bank, own.address, 2 * usize::from(own.encoding.words())) == place
        };
        let Some(output) = self.outputs.iter().position(is_its) else {
            return self
                .has_device(device)
                .then(|| vec![device, function | EXCEPTION, ILLEGAL_ADDRESS]);
        };
        settings[output] = Some(decode(&self.outputs[output], data));
        Some(request[..6].into())
    }

    fn reply(&self, request: &[u8], values: &[f64], settings: &[Option<f64>]) -> Option<Vec<u8>> {
        let &[device, function @ (1 | 3 | 4), a, b, c, d] = request else {
            return None;
        };
        let bank = match function {
            1 => Bank::Coil,
            3 => Bank::Holding,
            _ => Bank::Input,
        };
        let read = RegisterRead {
            device,
            bank,
            start: u16::from_be_bytes([a, b]),
            count: u16::from_be_bytes([c, d]),
        };
        if read.count > MOST_REGISTERS || !self.has_device(device) {
            return None;
        }
        let (mut data, mut found) = (vec![0; 2 * usize::from(read.count)], false);
        let outputs = self.outputs.iter().zip(settings.iter().map(|value| value.unwrap_or(0.0)));
        for (register, value) in outputs.chain(self.registers.iter().zip(values.iter().copied())) {
            if let Some(place) = read.place_of(register) {
                data[place].copy_from_slice(&encode(register, value));
                found = true;
            }
        }
        if bank == Bank::Coil {
            let byte = |words: &[u8]| words.rchunks(2).fold(0, |byte, word| byte << 1 | word[1]);
            data = data.chunks(16).map(byte).collect();
        }
        Some(match found {
            true => [&[device, function, data.len() as u8], &data[..]].concat(),
            false => vec![device, function | EXCEPTION, ILLEGAL_ADDRESS],
        })
    }
}
