//! Reading and writing a bus's registers.

use std::io;

use super::Modbus;
use super::codec::decode;
use super::frame::Envelope;
use super::read::{RegisterRead, plan};
use super::register::{Bank, Register};
use super::write::OutputRegister;
use crate::instrument::protocol::poll::{Poller, Query, Reply, or_missing};
use crate::instrument::record::Rejection;
use crate::instrument::transport::Transport;

pub struct ModbusScanner {
    registers: Vec<Register>,
    reads: Vec<RegisterRead>,
    pub envelope: Envelope,
    transaction: u16,
    /// The devices that write a single register or coil only as a block.
    block_writers: Vec<(u8, Bank)>,
}

impl ModbusScanner {
    pub fn new(modbus: &Modbus, is_network: bool) -> Self {
        Self {
            registers: modbus.registers.clone(),
            reads: plan(&modbus.registers, modbus.most_registers),
            envelope: modbus.envelope(is_network),
            transaction: 0,
            block_writers: Vec::new(),
        }
    }

    /// The request with this `body`, whose reply's data `decode` reads.
    fn query(&mut self, body: &[u8], decode: impl Fn(&[u8]) -> Reply + 'static) -> Query {
        self.transaction = self.transaction.wrapping_add(1);
        let (envelope, request) = (self.envelope, self.envelope.seal(body, self.transaction));
        Query::new(request.clone(), body[0], envelope.look(&request), move |frame| {
            envelope.data(frame, &request).map(&decode)
        })
    }

    /// Its reply has a value for each of `registers` that lies in `read`.
    fn read_query(&mut self, read: RegisterRead, registers: Vec<Register>) -> Query {
        self.query(&read.body(), move |data| {
            let data = read.words(data);
            let value = |register| Some(decode(register, &data[read.place_of(register)?]).into());
            registers.iter().filter_map(value).collect()
        })
    }

    pub fn write_query(&mut self, output: &OutputRegister, value: f64) -> Query {
        let as_block = self.block_writers.contains(&(output.register.device, output.register.bank));
        self.query(&output.body(value, as_block), |_| Vec::new())
    }

    /// The device of `output` lacks the function that was tried, so its next write uses the other.
    pub fn change_function(&mut self, output: &OutputRegister) {
        let own = (output.register.device, output.register.bank);
        match self.block_writers.iter().position(|other| *other == own) {
            Some(place) => drop(self.block_writers.remove(place)),
            None => self.block_writers.push(own),
        }
    }

    pub fn read_back_query(&mut self, output: &OutputRegister) -> Query {
        self.read_query(RegisterRead::of(&output.register), vec![output.register])
    }

    /// Whether it has yet to be seen if the adapter `echoes`, on a line where one could.
    pub fn may_echo(&self, echoes: Option<bool>) -> bool {
        self.envelope == Envelope::Rtu && echoes.is_none()
    }

    /// A read that fails leaves its own values missing. One that may be too long is halved from then on.
    pub async fn scan(
        &mut self,
        poller: &mut Poller<'_, impl Transport>,
    ) -> io::Result<Option<Reply>> {
        self.reads.iter().for_each(|read| poller.memory.bus.add(read.device));
        let (mut fields, mut answered) = (or_missing(None, self.registers.len()), false);
        let mut place = 0;
        while let Some(&read) = self.reads.get(place) {
            let query = self.read_query(read, self.registers.clone());
            poller.refusal = None;
            let reply = poller.ask_on_bus(&query).await?;
            if let Some(Rejection::NoSuchRegister(_) | Rejection::NotAllowed) = poller.refusal
                && let Some(halves) = read.halves(&self.registers)
            {
                self.reads.splice(place..=place, halves);
                continue;
            }
            place += 1;
            let Some(reply) = reply else { continue };
            answered = true;
            let own = fields
                .iter_mut()
                .zip(&self.registers)
                .filter(|(_, register)| read.place_of(register).is_some());
            own.zip(reply).for_each(|((field, _), value)| *field = value);
        }
        Ok(answered.then_some(fields))
    }
}
