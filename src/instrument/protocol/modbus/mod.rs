//! Modbus: values in numbered registers.

pub mod frame;
mod register;

use std::time::Duration;

use tokio::time::Instant;

use super::keys::refuse_poll_command;
use super::poll::{Framer, Poller, Scanned, readings};
use crate::base::error::Result;
use crate::base::keys::Table;
use register::Register;
pub use register::{KEYS, names};

#[derive(Clone, Debug, PartialEq)]
pub struct Modbus {
    /// One for each field.
    pub registers: Vec<Register>,
}

impl Modbus {
    pub fn read(table: &Table) -> Result<Self> {
        refuse_poll_command(table)?;
        Ok(Self { registers: register::read(table)? })
    }

    pub fn framer() -> Framer {
        Framer::Binary(Vec::new(), frame::cut)
    }

    /// A read that fails leaves its own values missing.
    pub async fn scan(&self, poller: &mut Poller<'_>, baud: u32) -> Scanned {
        let registers = &self.registers;
        // Frames are told apart by three and a half characters of silence.
        let pause = Duration::from_secs_f64((38.5 / f64::from(baud)).max(0.00175));
        let (mut numbers, mut answered) = (vec![f64::NAN; registers.len()], false);
        for read in frame::plan(registers) {
            poller.idle_until(Instant::now() + pause).await?;
            let Some(data) =
                poller.ask(&read.request(), |frame| read.data(frame).map(<[u8]>::to_vec)).await?
            else {
                continue;
            };
            answered = true;
            for (number, register) in numbers.iter_mut().zip(registers) {
                if let Some(place) = read.place_of(register) {
                    *number = frame::decode(register, &data[place]);
                }
            }
        }
        Ok(answered.then(|| readings(numbers)))
    }

    /// What a simulated device answers to `bytes`. `request` holds the bytes that came before.
    pub fn answer(&self, request: &mut Vec<u8>, bytes: &[u8], values: &[f64]) -> Vec<u8> {
        let registers = &self.registers;
        const REQUEST_LENGTH: usize = 8;
        let mut replies = Vec::new();
        for &byte in bytes {
            request.push(byte);
            request.drain(..request.len().saturating_sub(REQUEST_LENGTH));
            let read = frame::RegisterRead::requested(request);
            let Some(read) =
                read.filter(|read| registers.iter().any(|register| register.device == read.device))
            else {
                continue;
            };
            let (mut data, mut found) = (vec![0; 2 * usize::from(read.count)], false);
            for (register, &value) in registers.iter().zip(values) {
                if let Some(place) = read.place_of(register) {
                    data[place].copy_from_slice(&frame::encode(register, value));
                    found = true;
                }
            }
            replies.extend(if found {
                read.reply(&data)
            } else {
                read.refusal(frame::ILLEGAL_ADDRESS)
            });
        }
        replies
    }
}
