//! What the rig measures or states of one side, whatever its kind.

use super::key::{StreamKey, nozzle_keys, of_side};
use super::metering::{MeteredAt, NozzlePlate, PLACES};
use super::passage::Passage;
use crate::base::error::{Error, Place, Result};
use crate::base::keys::Field;
use crate::base::units::Dimension;
use crate::channel::{Channel, Input};
use crate::physics::thermal::Side;

/// Anything may be absent here: each command says what it needs.
#[derive(Clone, Debug)]
pub struct Inputs {
    pub side: Side,
    given: [Option<Input>; StreamKey::ALL.len()],
    pub metered_at: MeteredAt,
    pub nozzles: Option<NozzlePlate>,
    pub passage: Option<Passage>,
    pub fouling: f64,
    /// Of the table's heading.
    place: Place,
}

impl Inputs {
    pub fn read(side: Side, field: &Field, channels: &mut [Channel]) -> Result<Self> {
        let table = field.table()?;
        if table.has("pressure") {
            table.one_of(&["pressure_out", "dp"]).map_err(|error| {
                error.help("give any two of `pressure`, `pressure_out` and `dp`")
            })?;
        }
        let velocity = table.get(StreamKey::Velocity.name());
        let passage = table.optional(of_side::PASSAGE, |field| {
            Passage::read(&field.table()?.varying(), velocity.is_some())
        })?;
        if let Some(velocity) = velocity.filter(|_| passage.is_none()) {
            return Err(velocity.error("a `velocity` needs a `passage`").help("add passage = { diameter = \"20 mm\" } for a Reynolds number, and its `flow_area` for a duty"));
        }
        let mut inputs = Self {
            side,
            given: std::array::from_fn(|_| None),
            metered_at: table.read(of_side::METERED_AT, |field| field.choice(&PLACES))?,
            nozzles: table.optional(of_side::NOZZLES, |field| {
                let table = field.table()?;
                table.only(&nozzle_keys()).and_then(|()| NozzlePlate::read(&table))
            })?,
            fouling: table
                .read(of_side::FOULING, |field| field.not_negative(Dimension::FOULING))?,
            passage,
            place: field.place().clone(),
        };
        for &key in StreamKey::ALL {
            if let Some(field) = table.nested(key.name()) {
                inputs.given[key as usize] = Some(Input::read(&field, key.role(), channels)?);
            }
        }
        Ok(inputs)
    }

    /// Those of a side that the rig file leaves out.
    pub fn none(side: Side, place: &Place) -> Self {
        let given = std::array::from_fn(|_| None);
        Self {
            side,
            given,
            metered_at: MeteredAt::Mean,
            nozzles: None,
            passage: None,
            fouling: 0.0,
            place: place.clone(),
        }
    }

    pub fn get(&self, key: StreamKey) -> Option<&Input> {
        self.given[key as usize].as_ref()
    }

    pub fn has(&self, key: StreamKey) -> bool {
        self.get(key).is_some()
    }

    /// Whichever of these alternatives is given.
    pub fn first_of(&self, keys: &[StreamKey]) -> Option<(StreamKey, &Input)> {
        keys.iter().find_map(|&key| Some((key, self.get(key)?)))
    }

    /// Whether its flow is measured or stated.
    pub fn is_metered(&self) -> bool {
        let has_area = self.passage.is_some_and(|passage| passage.has_flow_area);
        self.has(StreamKey::Flow)
            || self.nozzles.is_some()
            || self.has(StreamKey::Velocity) && has_area
    }

    /// An error that points at the table's heading.
    pub fn error(&self, message: impl Into<String>) -> Error {
        Error::input(message).at(&self.place)
    }

    /// Drops every input that needs a log, and returns those that fall back on a default.
    pub fn drop_channels(&mut self) -> Vec<StreamKey> {
        let is_measured = |input: &Input| !input.is_constant();
        let rate = [StreamKey::NozzleDp, StreamKey::NozzlesOpen];
        if rate.iter().filter_map(|&key| self.get(key)).any(is_measured) {
            self.nozzles = None;
            for key in StreamKey::OF_NOZZLES {
                self.given[key as usize] = None;
            }
        }
        let dropped = StreamKey::ALL
            .iter()
            .copied()
            .filter(|&key| self.given[key as usize].take_if(|input| is_measured(input)).is_some());
        dropped.filter(|key| key.has_default()).collect()
    }
}
