//! The values in a line.

use crate::log::cell::LogCell;

/// One field of what an instrument sent.
#[derive(Debug, Clone, PartialEq)]
pub enum FieldValue {
    /// NaN where the instrument says that it has no reading.
    Number(f64),
    /// With the unit that was sent after it.
    WithUnit(f64, String),
    Text(String),
}

impl FieldValue {
    pub const MISSING: Self = Self::Number(f64::NAN);

    pub fn number(&self) -> Option<f64> {
        match self {
            Self::Number(number) | Self::WithUnit(number, _) => Some(*number),
            Self::Text(_) => None,
        }
    }

    pub fn unit(&self) -> Option<&str> {
        match self {
            Self::WithUnit(_, unit) => Some(unit),
            _ => None,
        }
    }
}

/// A value, and the name that came with it.
#[derive(Debug, Clone, PartialEq)]
pub struct SentField {
    pub name: Option<String>,
    pub value: FieldValue,
}

impl From<FieldValue> for SentField {
    fn from(value: FieldValue) -> Self {
        Self { name: None, value }
    }
}

impl From<f64> for SentField {
    /// Numbers such as −9999 mean no reading, here as in a log.
    fn from(number: f64) -> Self {
        FieldValue::Number(LogCell::of(number).reading().unwrap_or(f64::NAN)).into()
    }
}

/// What a value with no name is called, by its place in the line from 0.
pub fn place_name(at: usize) -> String {
    format!("field{}", at + 1)
}
