//! The `[hot]` and `[cold]` tables.

use std::sync::Arc;

use super::flow::{Flow, Inlet};
use super::fluid_key;
use super::inputs::{Conditions, Inputs};
use super::key::StreamKey;
use super::medium::{Medium, Saturation};
use super::moist_air::{self, MoistAir};
use super::single_phase::{self, NeededProperty, SinglePhase};
use super::steam::Steam;
use crate::base::error::{Error, Result};
use crate::base::keys::Field;
use crate::base::text::{quoted, significant};
use crate::base::units::Dimension;
use crate::channel::{Calibration, Channel, ChannelId, Input};
use crate::physics::fluid::Fluid;
use crate::physics::fluid::air::Humidity;
use crate::physics::thermal::Side;
use crate::results::{Flag, Worksheet};

/// Beyond the [`StreamKey`]s.
const OTHER_KEYS: &[&str] = &["fluid", "metered_at", "nozzles", "fouling", "max_dp"];

/// One side: what is measured of it, and the kind of thing that it is.
#[derive(Clone, Debug)]
pub struct Stream {
    pub inputs: Inputs,
    medium: Arc<dyn Medium>,
    max_dp: Option<f64>,
}

impl Stream {
    pub fn read(side: Side, field: &Field, channels: &mut [Channel]) -> Result<Self> {
        let table = field.table()?;
        let own = StreamKey::ALL.iter().filter(|key| !StreamKey::OF_NOZZLES.contains(key));
        table.only(
            &own.map(|key| key.name()).chain(OTHER_KEYS.iter().copied()).collect::<Vec<_>>(),
        )?;
        table.one_of(&StreamKey::HYGROMETERS.map(StreamKey::name))?;
        let fluid = fluid_key::read(&table.require("fluid")?)?;
        let inputs = Inputs::read(side, field, channels)?;
        if let Some((key, input)) =
            inputs.first_of(&StreamKey::HYGROMETERS).filter(|_| fluid != Fluid::Air)
        {
            return Err(input
                .error(format!("{} is only for air", quoted(key.name())))
                .help("remove it, or set fluid = \"air\""));
        }
        let medium: Arc<dyn Medium> = match fluid {
            Fluid::Air => Arc::new(MoistAir),
            Fluid::Steam => Arc::new(Steam::new(&inputs)?),
            fluid => Arc::new(SinglePhase::new(fluid, &inputs)?),
        };
        let max_dp = table.optional("max_dp", |field| field.positive(Dimension::PRESSURE))?;
        Ok(Self { inputs, medium, max_dp })
    }

    pub fn side(&self) -> Side {
        self.inputs.side
    }

    pub fn fluid(&self) -> &Fluid {
        self.medium.fluid()
    }

    /// Whether it stays at one temperature, so that its capacity rate is endless.
    pub fn is_isothermal(&self) -> bool {
        self.medium.is_isothermal()
    }

    pub fn input(&self, key: StreamKey) -> Option<&Input> {
        self.inputs.get(key)
    }

    /// The channels that any of these keys name.
    pub fn channels(&self, keys: &[StreamKey]) -> impl Iterator<Item = ChannelId> {
        keys.iter().filter_map(|&key| self.input(key)).flat_map(Input::channels)
    }

    /// The inlet's hygrometer, and what its reading means.
    pub fn hygrometer(&self) -> Option<(&Input, impl Fn(f64) -> Humidity)> {
        let (key, input) = self.inputs.first_of(&StreamKey::HYGROMETERS)?;
        Some((input, move |reading| moist_air::humidity(key, reading)))
    }

    /// An error that points at the table's heading.
    pub fn error(&self, message: impl Into<String>) -> Error {
        self.inputs.error(message)
    }

    /// The keys that are absent, of those that fix its duty.
    pub fn unknowns(&self) -> Vec<StreamKey> {
        self.medium.unknowns(&self.inputs)
    }

    /// Those of the [`unknowns`](Self::unknowns) that its ends and its capacity rate need.
    pub fn lacking(&self) -> Vec<StreamKey> {
        let mut keys = self.unknowns();
        keys.retain(|&key| !(self.is_isothermal() && key == StreamKey::Flow));
        keys
    }

    /// What to do about the keys that are [`lacking`](Self::lacking).
    pub fn advice(&self) -> &'static str {
        self.medium.advice()
    }

    /// Refuses a user's own fluid that lacks what a film's correlation needs.
    pub fn require_transport(&self, purpose: &str) -> Result<()> {
        let needed =
            [NeededProperty::Density, NeededProperty::Viscosity, NeededProperty::Conductivity];
        single_phase::require(self.fluid(), &self.inputs, &needed, purpose)
    }

    /// Checks what depends on whether the flow is of mass or of volume.
    pub fn check_flow(&self, calibration: &Calibration) -> Result<()> {
        let Some(flow) = self.input(StreamKey::Flow) else {
            return Ok(());
        };
        let dimension = flow.dimension(calibration);
        if flow.terms.iter().any(|term| term.dimension(calibration) != dimension) {
            return Err(flow
                .error("a mass flow and a volume flow cannot be averaged")
                .help("list meters of one kind"));
        }
        match dimension {
            Dimension::MASS_FLOW => Ok(()),
            _ => self.medium.check_volume_flow(&self.inputs),
        }
    }

    /// The side as it enters. Whatever the rig or the readings lack is NaN.
    pub fn inlet(&self, now: Conditions, sheet: &mut Worksheet) -> Inlet<'_> {
        self.medium.inlet(&self.inputs, now, sheet)
    }

    /// The side from its inlet to its measured outlet.
    pub fn flow(&self, now: Conditions, sheet: &mut Worksheet) -> Flow<'_> {
        self.medium.flow(&self.inputs, now, sheet)
    }

    /// The heat that it gives up if hot, or takes up if cold; none if the rig does not measure it.
    pub fn duty(&self, flow: &Flow, sheet: &mut Worksheet) -> Option<f64> {
        self.medium.duty(flow, sheet)
    }

    /// Flags a pressure drop that is more than the stream may lose.
    pub fn check_drop(&self, dp: f64, sheet: &mut Worksheet) {
        if let Some(most) = self.max_dp.filter(|&most| dp > most) {
            let [dp, most] = [dp, most].map(|pascals| significant(pascals / 1e3, 4));
            let side = self.side();
            let note =
                format_args!("The {side} stream loses {dp} kPa, and its `max_dp` is {most} kPa.");
            sheet.flag(Flag::DpLimit, note);
        }
    }

    /// The keys whose values the exchanger settles, and which a simulation cannot set.
    pub fn settled(&self) -> Vec<StreamKey> {
        self.medium.settled(&self.inputs)
    }

    /// What its instruments would read, but for the pressure drop, once `flow` has exchanged `duty`.
    pub fn readings(&self, flow: &Flow, duty: f64) -> Vec<(StreamKey, f64)> {
        self.medium.readings(flow, duty)
    }

    /// A usual state for a side whose pressure sets its temperature.
    pub fn usual_saturation(&self) -> Option<Saturation> {
        self.medium.usual_saturation(self.side())
    }
}
