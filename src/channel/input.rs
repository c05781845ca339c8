//! A quantity that a rig measures or states: a channel, a constant, or the mean of several.

use super::description::channel_names;
use super::{Channel, ChannelId, Conversion, Role};
use crate::base::error::{Error, Place, Result};
use crate::base::keys::Field;
use crate::base::text::join_and;
use crate::base::units::{Dimension, Measure};

/// One value of every channel, in SI.
#[derive(Clone, Copy, Debug)]
pub struct Readings<'a> {
    pub values: &'a [f64],
    pub conversion: &'a Conversion,
}

#[derive(Clone, Copy, Debug, PartialEq)]
pub enum InputTerm {
    Channel(ChannelId),
    Constant { value: f64, dimension: Dimension, gauge: bool, has_limit: bool },
}

#[derive(Clone, Debug)]
pub struct Input {
    /// At least one.
    pub terms: Vec<InputTerm>,
    /// Where the value comes from, in words.
    pub origin: String,
    place: Place,
}

impl Input {
    /// Reads `field`, and notes in each channel that it names that it serves this `role`.
    pub fn read(field: &Field, role: Role, channels: &mut [Channel]) -> Result<Self> {
        let (mut terms, mut names) = (Vec::new(), Vec::new());
        for item in field.items() {
            if let Some(id) = ChannelId::or_constant(&item, &channel_names(channels))? {
                channels[id.0].used_by(&item, role);
                terms.push(InputTerm::Channel(id));
                names.push(channels[id.0].name.clone());
            } else {
                terms.push(constant(&item, role)?);
                names.push("a constant of the rig file".into());
            }
        }
        let origin = match names.len() {
            0 => return Err(field.must_be("a channel, a constant, or a list of at least one")),
            1 => names.concat(),
            _ => format!("the mean of {}", join_and(names)),
        };
        Ok(Self { terms, origin, place: field.place().clone() })
    }

    /// One that no reading gives, since `field` says that something else supplies it.
    pub fn supplied(field: &Field, dimension: Dimension, origin: String) -> Self {
        let term =
            InputTerm::Constant { value: f64::NAN, dimension, gauge: false, has_limit: true };
        Self { terms: vec![term], origin, place: field.place().clone() }
    }

    #[inline]
    pub fn is_supplied(&self) -> bool {
        matches!(self.terms[..], [InputTerm::Constant { value, .. }] if value.is_nan())
    }

    /// All the terms of these `parts`, which `field` lists.
    pub fn joined<'a>(field: &Field, parts: impl Iterator<Item = &'a Self>, origin: &str) -> Self {
        let terms = parts.flat_map(|part| &part.terms).copied().collect();
        Self { terms, origin: origin.into(), place: field.place().clone() }
    }

    pub fn channels(&self) -> impl Iterator<Item = ChannelId> {
        self.terms.iter().filter_map(|term| match term {
            InputTerm::Channel(id) => Some(*id),
            InputTerm::Constant { .. } => None,
        })
    }

    /// Whether any of its constants lacks a `±`.
    pub fn has_bare_constant(&self) -> bool {
        self.terms.iter().any(|term| matches!(term, InputTerm::Constant { has_limit: false, .. }))
    }

    pub fn is_constant(&self) -> bool {
        self.channels().next().is_none()
    }

    /// NaN if any reading is missing: the rest of a grid would give a biased mean.
    pub fn value(&self, readings: Readings) -> f64 {
        self.mean(|term| term.value(readings))
    }

    /// A pressure, with `atmosphere` added to whatever is in a gauge unit.
    pub fn absolute(&self, readings: Readings, atmosphere: f64) -> f64 {
        self.mean(|term| {
            term.value(readings) + if term.is_gauge(readings.conversion) { atmosphere } else { 0.0 }
        })
    }

    /// That of its first term.
    pub fn dimension(&self, conversion: &Conversion) -> Dimension {
        self.terms.first().map_or(Dimension::NONE, |term| term.dimension(conversion))
    }

    /// Its dimension, if the rig file gives it and does not leave it to a log.
    pub fn stated_dimension(&self, channels: &[Channel]) -> Option<Dimension> {
        match *self.terms.first()? {
            InputTerm::Channel(id) => Some(channels[id.0].unit.as_ref()?.value.dimension),
            InputTerm::Constant { dimension, .. } => Some(dimension),
        }
    }

    /// Whether it is in a gauge unit, or in a unit that a log is yet to give.
    pub fn may_be_gauge(&self, channels: &[Channel]) -> bool {
        self.terms.iter().any(|term| match *term {
            InputTerm::Channel(id) => {
                channels[id.0].unit.as_ref().is_none_or(|unit| unit.value.gauge)
            }
            InputTerm::Constant { gauge, .. } => gauge,
        })
    }

    /// An error that points at the key's value.
    pub fn error(&self, message: impl Into<String>) -> Error {
        Error::input(message).at(&self.place)
    }

    fn mean(&self, value: impl Fn(&InputTerm) -> f64) -> f64 {
        self.terms.iter().map(value).sum::<f64>() / self.terms.len() as f64
    }
}

impl InputTerm {
    fn value(&self, readings: Readings) -> f64 {
        match *self {
            Self::Channel(ChannelId(index)) => {
                readings.values.get(index).copied().unwrap_or(f64::NAN)
            }
            Self::Constant { value, .. } => value,
        }
    }

    pub fn dimension(&self, conversion: &Conversion) -> Dimension {
        match *self {
            Self::Channel(id) => conversion.unit(id).dimension,
            Self::Constant { dimension, .. } => dimension,
        }
    }

    pub fn is_gauge(&self, conversion: &Conversion) -> bool {
        match *self {
            Self::Channel(id) => conversion.unit(id).gauge,
            Self::Constant { gauge, .. } => gauge,
        }
    }
}

fn constant(field: &Field, role: Role) -> Result<InputTerm> {
    let Measure { unit, limit, .. } = field.measure_of(role.dimensions())?;
    let value = match role {
        Role::Pressure if !unit.gauge => field.positive(unit.dimension)?,
        Role::Count => field.whole(0..=1000)?.into(),
        Role::RelativeHumidity if field.as_text().is_none() => field.fraction()?,
        Role::Quality => field.fraction()?,
        _ => field.value(unit.dimension)?,
    };
    Ok(InputTerm::Constant {
        value,
        dimension: unit.dimension,
        gauge: unit.gauge,
        has_limit: limit.is_some(),
    })
}
