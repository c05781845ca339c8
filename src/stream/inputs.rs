//! What the rig measures or states of one side, whatever its kind.

use super::context::{SideContext, Upstream, WaterTransfer};
use super::heated_tube::{Stations, read_tube};
use super::key::{StreamKey, nozzle_keys, of_side, of_wall};
use super::metering::{MeteredAt, NozzlePlate, PLACES};
use super::passage::Passage;
use super::standard::StandardState;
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
    pub standard: StandardState,
    /// The side that it comes from.
    pub upstream: Option<Upstream>,
    pub transfer: WaterTransfer,
    pub is_faced: bool,
    pub finds_outlet: bool,
    pub stations: Option<Stations>,
    /// Between a wall's thermometers and the surface that the stream wets, m² K/W.
    pub tube_resistance: Option<f64>,
    /// Of the table's heading.
    place: Place,
}

impl Inputs {
    pub fn read(
        side: Side,
        field: &Field,
        context: SideContext,
        channels: &mut [Channel],
    ) -> Result<Self> {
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
            standard: table
                .optional(of_side::STANDARD, StandardState::read)?
                .unwrap_or(StandardState::NORMAL),
            upstream: None,
            transfer: context.transfer,
            is_faced: context.is_faced,
            finds_outlet: context.finds_outlet,
            stations: Stations::read(&table, context.passage.as_ref(), channels)?,
            tube_resistance: table
                .optional(of_wall::TUBE, |field| read_tube(field, context.passage.as_ref()))?,
            place: field.place().clone(),
        };
        for &key in StreamKey::ALL {
            if let Some(field) = table.nested(key.name()) {
                inputs.given[key as usize] = Some(Input::read(&field, key.role(), channels)?);
            }
        }
        if let Some((stations, field)) = inputs.stations.as_ref().zip(table.get(of_wall::STATIONS))
        {
            let all = stations.all.iter().map(|station| &station.wall);
            let wall = Input::joined(&field, all, "the mean of the stations");
            inputs.set(StreamKey::Wall, wall);
        }
        context.upstream.iter().try_for_each(|upstream| upstream.supply(&table, &mut inputs))?;
        Ok(Self { upstream: context.upstream, ..inputs })
    }

    pub(super) fn set(&mut self, key: StreamKey, input: Input) {
        self.given[key as usize] = Some(input);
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
            standard: StandardState::NORMAL,
            upstream: None,
            transfer: WaterTransfer::Condenses,
            is_faced: false,
            finds_outlet: false,
            stations: None,
            tube_resistance: None,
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
        self.locate(Error::input(message))
    }

    pub fn locate(&self, error: Error) -> Error {
        error.at(&self.place)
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
