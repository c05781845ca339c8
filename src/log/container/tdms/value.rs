//! The types of value in a TDMS file, and how each is written as text.

use std::io::Write;

use jiff::Timestamp;

use crate::log::container::scratch::write_digits;

/// The seconds from 1904, where LabVIEW counts from, to 1970.
const EPOCH: i64 = 2_082_844_800;

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Endianness {
    Little,
    Big,
}

impl Endianness {
    /// Up to 16 bytes as a whole number.
    #[inline]
    pub fn number(self, bytes: &[u8]) -> u128 {
        let add = |sum: u128, byte: &u8| sum << 8 | u128::from(*byte);
        match self {
            Self::Little => bytes.iter().rev().fold(0, add),
            Self::Big => bytes.iter().fold(0, add),
        }
    }
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum DataType {
    /// Each of these three has so many bytes.
    Signed(usize),
    Unsigned(usize),
    /// Complex or extended numbers, which no thermometer gives.
    Unread(usize),
    Single,
    Double,
    Time,
    Text,
}

impl DataType {
    pub fn of(code: u64) -> Option<Self> {
        Some(match code {
            1..=4 => Self::Signed(1 << (code - 1)),
            5..=8 => Self::Unsigned(1 << (code - 5)),
            0x21 => Self::Unsigned(1),
            9 | 0x19 => Self::Single,
            10 | 0x1A => Self::Double,
            0x20 => Self::Text,
            0x44 => Self::Time,
            0x08_000C => Self::Unread(8),
            11 | 0x1B | 0x10_000D => Self::Unread(16),
            _ => return None,
        })
    }

    /// DAQmx has codes of its own.
    pub fn of_daqmx(code: u64) -> Option<Self> {
        Some(match code {
            0 | 2 | 4 | 6 => Self::Unsigned(1 << (code / 2)),
            1 | 3 | 5 | 7 => Self::Signed(1 << (code / 2)),
            8 => Self::Single,
            9 => Self::Double,
            0xFFFF_FFFF => Self::Time,
            _ => return None,
        })
    }

    /// Whether one channel can hold both: it has numbers, times or texts.
    pub fn goes_with(self, other: Self) -> bool {
        let is_number = |kind| !matches!(kind, Self::Time | Self::Text);
        self == other || (is_number(self) && is_number(other))
    }

    /// In bytes; for text, that of the number which gives its length.
    pub fn size(self) -> usize {
        match self {
            Self::Signed(size) | Self::Unsigned(size) | Self::Unread(size) => size,
            Self::Single | Self::Text => 4,
            Self::Double => 8,
            Self::Time => 16,
        }
    }

    /// A value as a number; a time in seconds since 1970.
    #[inline]
    pub fn number(self, bits: u128) -> f64 {
        match self {
            Self::Signed(size) => ((bits << (128 - 8 * size)) as i128 >> (128 - 8 * size)) as f64,
            Self::Unsigned(_) => bits as f64,
            Self::Single => f32::from_bits(bits as u32).into(),
            Self::Double => f64::from_bits(bits as u64),
            Self::Time => {
                ((bits as i128 >> 64) - i128::from(EPOCH)) as f64
                    + bits as u64 as f64 / 2_f64.powi(64)
            }
            Self::Unread(_) | Self::Text => f64::NAN,
        }
    }

    #[inline]
    pub fn write(self, number: f64, out: &mut Vec<u8>) {
        match self {
            _ if !number.is_finite() => out.extend(b"NaN"),
            Self::Single if f64::from(number as f32) == number => write_digits(out, number as f32),
            Self::Time => {
                if let Ok(time) = Timestamp::from_microsecond((number * 1e6).round() as i64) {
                    // Writing to memory cannot fail.
                    write!(out, "{time:.6}").ok();
                }
            }
            _ => write_digits(out, number),
        }
    }
}
