//! A register that takes a set-point.

use super::codec::{decode, encode};
use super::register::{Bank, Encoding, Register};
use crate::base::error::Result;
use crate::base::keys::{Field, Key, Table};

pub const WRITE_COIL: u8 = 5;
const WRITE_COILS: u8 = 15;
pub const WRITE_ONE: u8 = 6;
pub const WRITE_BLOCK: u8 = 16;

#[derive(Clone, Copy, Debug)]
pub struct OutputRegister {
    pub(super) register: Register,
    /// Whether it is read again after a write.
    pub reads_back: bool,
    /// Whether its number reads as a manual's 40001…, but its instrument's `bank` makes it an address.
    pub is_bank_in_doubt: bool,
    /// A key of its own that a coil has no use for.
    pub idle_key: Option<&'static str>,
}

impl OutputRegister {
    /// It takes the keys of its `instrument` unless it has its own, but for those that could
    /// make it write another number, or in another place.
    pub fn read(table: &Table, instrument: &Table) -> Result<Self> {
        table.require("register")?;
        let is_input = |bank: &Field| {
            bank.as_text().is_some_and(|bank| bank.trim().eq_ignore_ascii_case("input"))
        };
        let inherited = |key: Key| match key.name {
            "address" | "type" | "order" => instrument.get(key),
            "bank" => instrument.get(key).filter(|bank| !is_input(bank)),
            _ => None,
        };
        let register = Register::read(|key| table.get(key).or_else(|| inherited(key)), table)?;
        if register.bank == Bank::Input {
            return Err(table
                .error_at("register", "an input register cannot be written")
                .help("give the set-point's holding register, numbered from 40001"));
        }
        let factor = instrument.optional("factor", Field::number)?.unwrap_or(1.0);
        let is_coil = register.bank == Bank::Coil;
        if is_coil && table.optional("factor", Field::number)?.is_some_and(|own| own != 1.0) {
            return Err(table
                .error_at("factor", "a coil is 0 or 1, and has no `factor`")
                .help("leave it out"));
        }
        if !is_coil && table.get("factor").is_none() && factor != 1.0 {
            return Err(table.lacks(&["factor"]).help(
                "the instrument's `factor` is for its readings: say what one count of this set-point is worth, as in factor = 1",
            ));
        }
        let is_bank_inherited =
            table.get("bank").is_none() && inherited(super::register::key::BANK).is_some();
        Ok(Self {
            register,
            reads_back: table.optional("read_back", Field::boolean)?.unwrap_or(false),
            idle_key: ["type", "order"].into_iter().find(|key| is_coil && table.get(key).is_some()),
            is_bank_in_doubt: is_bank_inherited && (40_001..=49_999).contains(&register.address),
        })
    }

    /// Its address on the wire, and its device's.
    pub fn place(&self) -> (u16, u8) {
        (self.register.address, self.register.device)
    }

    pub fn is_float(&self) -> bool {
        self.register.encoding.counts().is_none()
    }

    /// The least and the greatest count that it holds.
    fn counts(&self) -> [f64; 2] {
        match (self.register.encoding.counts(), self.register.encoding) {
            (Some(counts), _) => counts.map(|count| count as f64),
            (None, Encoding::F32) => [f32::MIN.into(), f32::MAX.into()],
            (None, _) => [f64::MIN, f64::MAX],
        }
    }

    fn holds(&self, value: f64) -> bool {
        let [least, most] = self.counts();
        (least..=most).contains(&(value / self.register.factor).round())
    }

    /// The counts that it holds, if `range` needs others.
    pub fn too_narrow_for(&self, range: [f64; 2]) -> Option<[f64; 2]> {
        (!range.into_iter().all(|end| self.holds(end))).then(|| self.counts())
    }

    /// A value that it cannot hold is left as it is.
    pub fn rounded(&self, value: f64) -> f64 {
        if self.holds(value) {
            decode(&self.register, &encode(&self.register, value))
        } else {
            value
        }
    }

    /// The request, from its device's address to its data. Some devices write only `as_block`.
    pub(super) fn body(&self, value: f64, as_block: bool) -> Vec<u8> {
        let (Register { device, bank, address, .. }, data) =
            (self.register, encode(&self.register, value));
        let ([high, low], bytes) = (address.to_be_bytes(), data.len() as u8);
        match (bank, bytes) {
            (Bank::Coil, _) if as_block => vec![device, WRITE_COILS, high, low, 0, 1, 1, data[1]],
            (Bank::Coil, _) => vec![device, WRITE_COIL, high, low, 0xFF * data[1], 0],
            (_, 2) if !as_block => [&[device, WRITE_ONE, high, low], &data[..]].concat(),
            _ => [&[device, WRITE_BLOCK, high, low, 0, bytes / 2, bytes], &data[..]].concat(),
        }
    }
}
