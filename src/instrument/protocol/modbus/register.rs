//! Where a Modbus device keeps each value, and in what form.

use crate::base::error::Result;
use crate::base::keys::{Field, Key, Table, keys};
use crate::instrument::protocol::keys::texts;

#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Register {
    /// The device's address on the bus.
    pub device: u8,
    pub bank: Bank,
    /// On the wire, from 0.
    pub address: u16,
    pub encoding: Encoding,
    pub order: ByteOrder,
    /// What one count is worth.
    pub factor: f64,
    /// The count that means an open or overloaded input.
    pub no_reading: Option<f64>,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Bank {
    Holding,
    Input,
    Coil,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Encoding {
    U16,
    I16,
    U32,
    I32,
    F32,
    U64,
    I64,
    F64,
    /// A coil's, which is 0 or 1.
    Bit,
}

impl Encoding {
    pub fn words(self) -> u16 {
        match self {
            Self::U16 | Self::I16 | Self::Bit => 1,
            Self::U32 | Self::I32 | Self::F32 => 2,
            Self::U64 | Self::I64 | Self::F64 => 4,
        }
    }

    /// The least and the greatest count that it holds; none for a float.
    pub fn counts(self) -> Option<[i128; 2]> {
        let all = 1_i128 << (16 * self.words());
        match self {
            Self::Bit => Some([0, 1]),
            Self::U16 | Self::U32 | Self::U64 => Some([0, all - 1]),
            Self::I16 | Self::I32 | Self::I64 => Some([-all / 2, all / 2 - 1]),
            Self::F32 | Self::F64 => None,
        }
    }
}

/// The order of the bytes on the wire, where A is the most significant.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum ByteOrder {
    Abcd,
    Cdab,
    Badc,
    Dcba,
}

keys! { pub mod key in "modbus":
    ADDRESS "address": NUMBER.otherwise("1") => "the device's address, or unit number";
    REGISTER "register": NUMBER =>
        "as manuals number it: 40001 is holding register 0, and 30001 is input register 0";
    BANK "bank": Word(|| words(&BANKS)) =>
        "`holding`, `input` or `coil`; with it, `register` is the address on the wire, from 0. A coil is 0 or 1, and needs no `type`";
    TYPE "type": Word(|| words(&ENCODINGS)) =>
        "`int16`, `uint16`, `int32`, `uint32`, `int64`, `uint64`, `float32` or `float64`";
    ORDER "order": Word(|| words(&ORDERS)).key().otherwise("`ABCD`") =>
        "of the bytes on the wire: `ABCD`, `CDAB`, `BADC` or `DCBA`. With 64 bits, `CDAB` has the lowest word first";
    FACTOR "factor": NUMBER.otherwise("1") => "what one count is worth";
    NO_READING "no_reading": NUMBER => "the count that means an open input, such as `32767` or `0x8000`";
}

const BANKS: [(&str, Bank); 3] =
    [("holding", Bank::Holding), ("input", Bank::Input), ("coil", Bank::Coil)];
const ORDERS: [(&str, ByteOrder); 4] = [
    ("ABCD", ByteOrder::Abcd),
    ("CDAB", ByteOrder::Cdab),
    ("BADC", ByteOrder::Badc),
    ("DCBA", ByteOrder::Dcba),
];
const ENCODINGS: [(&str, Encoding); 8] = [
    ("uint16", Encoding::U16),
    ("int16", Encoding::I16),
    ("uint32", Encoding::U32),
    ("int32", Encoding::I32),
    ("float32", Encoding::F32),
    ("uint64", Encoding::U64),
    ("int64", Encoding::I64),
    ("float64", Encoding::F64),
];

/// The names of the values that `read` gives.
pub fn names(table: &Table) -> Result<Vec<String>> {
    let mut names = table.optional("fields", texts)?.unwrap_or_default();
    names.extend(table.table("registers")?.fields().map(|field| field.key().to_owned()));
    Ok(names)
}

/// `fields` lie one after another from `register`; those in `registers` each have their own place.
pub(super) fn read(table: &Table) -> Result<Vec<Register>> {
    let mut registers = Vec::new();
    if let Some(fields) = table.get("fields") {
        let first = Register::read(|key| table.get(key), table)?;
        for index in 0..fields.items().len() {
            let address = usize::from(first.address) + index * usize::from(first.encoding.words());
            let address = u16::try_from(address)
                .map_err(|_| fields.error("these run past the last register"))?;
            registers.push(Register { address, ..first });
        }
    }
    for field in table.table("registers")?.fields() {
        registers.push(match field.table() {
            Ok(own) => {
                own.only(key::ALL)?;
                own.require(key::REGISTER)?;
                Register::read(|key| own.get(key).or(table.get(key)), &own)?
            }
            Err(_) => Register::read(
                |key| {
                    if key.name == key::REGISTER.name {
                        Some(field.clone())
                    } else {
                        table.get(key)
                    }
                },
                table,
            )?,
        });
    }
    Ok(registers)
}

impl Register {
    pub(super) fn read<'a>(get: impl Fn(Key) -> Option<Field<'a>>, table: &Table) -> Result<Self> {
        let needed = |key| get(key).ok_or_else(|| table.lacks(&[key]));
        let bank = get(key::BANK).map(|field| field.choice(&BANKS)).transpose()?;
        let (bank, address) = place(&needed(key::REGISTER)?, bank)?;
        let factor = |field: Field| {
            Some(field.number()?)
                .filter(|x| x.is_normal())
                .ok_or_else(|| field.must_be("a number other than zero"))
        };
        let device = get(key::ADDRESS).map_or(Ok(1), |field| field.whole(0..=255))? as u8;
        if bank == Bank::Coil {
            let (encoding, order) = (Encoding::Bit, ByteOrder::Abcd);
            return Ok(Self {
                device,
                bank,
                address,
                encoding,
                order,
                factor: 1.0,
                no_reading: None,
            });
        }
        Ok(Self {
            device,
            bank,
            address,
            encoding: needed(key::TYPE)?.choice(&ENCODINGS)?,
            order: get(key::ORDER).map_or(Ok(ByteOrder::Abcd), |field| field.choice(&ORDERS))?,
            factor: get(key::FACTOR).map_or(Ok(1.0), factor)?,
            no_reading: get(key::NO_READING).map(|field| field.number()).transpose()?,
        })
    }
}

/// A number as manuals print it names its bank. With `bank` given, it is the address on the wire.
fn place(field: &Field, bank: Option<Bank>) -> Result<(Bank, u16)> {
    let number = field.whole(0..=465_536)?;
    let (bank, address) = match (bank, number) {
        (Some(bank), 0..=65_535) => (bank, number),
        (None, 30_001..=39_999) => (Bank::Input, number - 30_001),
        (None, 40_001..=49_999) => (Bank::Holding, number - 40_001),
        (None, 300_001..=365_536) => (Bank::Input, number - 300_001),
        (None, 400_001..) => (Bank::Holding, number - 400_001),
        _ => {
            return Err(field.error(format!("register {number} does not say which bank it is in")).help(
                "number it as 40001… (holding) or 30001… (input), or give its address from 0 with bank = \"holding\", \"input\" or \"coil\"",
            ));
        }
    };
    Ok((bank, address as u16))
}

#[cfg(test)]
pub fn test_register(address: u16, encoding: Encoding, order: ByteOrder) -> Register {
    Register {
        device: 1,
        bank: Bank::Holding,
        address,
        encoding,
        order,
        factor: 1.0,
        no_reading: None,
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::instrument::config::test_instruments;
    use crate::instrument::protocol::{Modbus, Protocol};

    #[test]
    fn registers_take_the_instruments_defaults_unless_they_have_their_own() {
        let text = "[serial]\nprotocol = 'modbus'\ntype = 'float32'\nregister = 40001\nfields = ['a', 'b']\n\
                    [serial.registers]\nc = 30011\nd = { register = 40001, bank = 'input', type = 'int16', address = 7 }";
        let instrument = test_instruments(text).unwrap().remove(0);
        let Protocol::Modbus(Modbus { registers, .. }) = instrument.protocol else { panic!() };
        let places: Vec<_> =
            registers.iter().map(|r| (r.device, r.bank, r.address, r.encoding)).collect();
        assert_eq!(instrument.fields, ["a", "b", "c", "d"]);
        assert_eq!(
            places,
            [
                (1, Bank::Holding, 0, Encoding::F32),
                (1, Bank::Holding, 2, Encoding::F32),
                (1, Bank::Input, 10, Encoding::F32),
                (7, Bank::Input, 40001, Encoding::I16),
            ]
        );
    }

    #[test]
    fn neither_a_bank_nor_a_type_is_guessed() {
        let said = |keys| {
            test_instruments(&format!("[serial]\nprotocol = 'modbus'\nfields = ['a']\n{keys}"))
                .unwrap_err()
                .to_string()
        };
        assert!(said("register = 7\ntype = 'int16'").contains("which bank"));
        assert!(said("register = 40001").contains("needs `type`"));
    }
}
