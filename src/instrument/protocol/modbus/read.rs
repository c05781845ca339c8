//! Which registers are read together.

use super::register::{Bank, Register};

/// The most registers that one request may ask for.
pub const MOST_REGISTERS: u16 = 125;

/// One request: `count` registers from `start`.
#[derive(Debug, Clone, Copy, PartialEq)]
pub struct RegisterRead {
    pub device: u8,
    pub bank: Bank,
    pub start: u16,
    pub count: u16,
}

/// The fewest reads that cover `registers` and nothing else, since a device may refuse a hole.
///
/// None asks for over `most` registers, unless one value alone takes more.
pub fn plan(registers: &[Register], most: u16) -> Vec<RegisterRead> {
    let mut wanted: Vec<RegisterRead> = registers.iter().map(RegisterRead::of).collect();
    wanted.sort_by_key(|read| (read.device, read.function(), read.start));
    let mut reads: Vec<RegisterRead> = Vec::new();
    for next in wanted {
        match reads.last_mut() {
            Some(read) if read.can_take(&next, most) => {
                read.count = read.count.max(next.start - read.start + next.count);
            }
            _ => reads.push(next),
        }
    }
    reads
}

impl RegisterRead {
    pub fn of(register: &Register) -> Self {
        let Register { device, bank, address, encoding, .. } = *register;
        Self { device, bank, start: address, count: encoding.words() }
    }

    fn function(&self) -> u8 {
        match self.bank {
            Bank::Coil => 1,
            Bank::Holding => 3,
            Bank::Input => 4,
        }
    }

    fn can_take(&self, next: &Self, most: u16) -> bool {
        (self.device, self.bank) == (next.device, next.bank)
            && next.start - self.start <= self.count.min(most.saturating_sub(next.count))
    }

    /// Two smaller reads or more that cover the same `registers`; none if it is of one value.
    pub fn halves(&self, registers: &[Register]) -> Option<Vec<Self>> {
        let own: Vec<_> =
            registers.iter().filter(|own| self.place_of(own).is_some()).copied().collect();
        Some(plan(&own, self.count.div_ceil(2))).filter(|halves| halves.len() > 1)
    }

    /// A reply's `data`, with a word for each register or coil.
    pub fn words(&self, data: &[u8]) -> Vec<u8> {
        let coil = |at: usize| [0, data[at / 8] >> (at % 8) & 1];
        match self.bank {
            Bank::Coil => (0..self.count.into()).flat_map(coil).collect(),
            _ => data.into(),
        }
    }

    /// Where `register` lies in this read's words, in bytes.
    pub fn place_of(&self, register: &Register) -> Option<std::ops::Range<usize>> {
        let offset = usize::from(register.address.checked_sub(self.start)?);
        let end = offset + usize::from(register.encoding.words());
        let inside = (self.device, self.bank) == (register.device, register.bank)
            && end <= usize::from(self.count);
        inside.then_some(2 * offset..2 * end)
    }

    /// The request, from its device's address to its count.
    pub fn body(&self) -> Vec<u8> {
        [[self.device, self.function()], self.start.to_be_bytes(), self.count.to_be_bytes()]
            .concat()
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::instrument::protocol::modbus::register::{
        ByteOrder, Encoding, test_register as register,
    };

    #[test]
    fn neighbours_share_a_read_up_to_its_limit() {
        let float = |address| register(address, Encoding::F32, ByteOrder::Abcd);
        let spans = |registers: &[Register]| {
            plan(registers, MOST_REGISTERS).iter().map(|r| (r.start, r.count)).collect::<Vec<_>>()
        };
        assert_eq!(spans(&[float(2), float(0), float(65534)]), [(0, 4), (65534, 2)]);
        assert_eq!(
            spans(&(0..70).map(|i| float(2 * i)).collect::<Vec<_>>()),
            [(0, 124), (124, 16)]
        );
    }
}
