//! A side as it enters an exchanger.

use super::metering::{Metered, Metering};
use super::passage::Passage;
use crate::base::units::ICE_POINT;
use crate::physics::fluid::{ConstantFluid, Fluid, State};
use crate::physics::solve::{rising_root, rising_root_above};
use crate::physics::thermal::Side;
use crate::results::Worksheet;

/// What a side is at one point. For a refrigerant, the readings settle that.
#[derive(Clone, Copy, Debug, PartialEq)]
pub enum SideState {
    Absent,
    Wall(Option<Heater>),
    /// A liquid or a gas, whose capacity rate is its flow times its heat capacity.
    OnePhase,
    /// It condenses or boils, and its temperature is that of saturation.
    TwoPhase {
        latent_heat: f64,
    },
    /// In one phase, but with no one heat capacity, as in a gas cooler. Its temperature is the mean of its ends.
    Curved,
}

/// The electric heating of a wall.
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Heater {
    pub power: f64,
    /// The conductance to the room, and the room's temperature.
    pub loss: f64,
    pub room: f64,
}

impl Heater {
    /// What is lost to the room from a wall at this temperature.
    pub fn lost(self, t_wall: f64) -> f64 {
        self.loss * (t_wall - self.room)
    }
}

/// The most that a heat capacity may vary along a side, as a ratio, for one value to stand for it.
pub const NEARLY_CONSTANT: f64 = 1.15;

/// The phase that a refrigerant keeps to.
#[derive(Clone, Copy, Debug)]
pub struct OwnPhase {
    /// The temperatures between which it is in that phase, at the inlet's pressure.
    pub range: [f64; 2],
    /// The one of those at which it would begin to condense if hot, or to boil if cold.
    pub saturation: Option<f64>,
    pub is_liquid: bool,
}

/// All that is known of a side before its outlet is.
#[derive(Clone, Copy, Debug)]
pub struct Inlet<'a> {
    pub side: Side,
    pub state: SideState,
    pub fluid: &'a Fluid,
    pub temperature: f64,
    /// Absolute.
    pub pressure: f64,
    pub humidity_ratio: f64,
    /// The fall in that ratio which a prediction takes for air on a wet surface.
    pub condensing: f64,
    pub metering: Metering<'a>,
    pub fouling: f64,
    pub passage: Option<&'a Passage>,
    /// For a refrigerant that is taken as an ordinary stream.
    pub phase: Option<OwnPhase>,
}

/// What a side has in place of a fluid, if it has none.
pub static NO_FLUID: Fluid = Fluid::Constant(ConstantFluid {
    heat_capacity: f64::NAN,
    density: None,
    viscosity: None,
    conductivity: None,
    wall_viscosity: None,
});

impl Inlet<'_> {
    /// A side with no fluid, at this temperature.
    pub fn solid(side: Side, state: SideState, temperature: f64) -> Self {
        let metering = Metering::Unmetered;
        Self {
            side,
            state,
            fluid: &NO_FLUID,
            temperature,
            pressure: f64::NAN,
            humidity_ratio: 0.0,
            condensing: 0.0,
            metering,
            fouling: 0.0,
            passage: None,
            phase: None,
        }
    }

    pub fn has_fluid(&self) -> bool {
        !matches!(self.state, SideState::Absent | SideState::Wall(_))
    }

    pub fn is_wall(&self) -> bool {
        matches!(self.state, SideState::Wall(_))
    }

    /// Whether its temperature follows its duty. Any other side's capacity rate is endless.
    pub fn has_capacity(&self) -> bool {
        self.state == SideState::OnePhase
    }

    /// The outlet temperature after `duty`, however far that is; NaN if there is none.
    pub fn outlet_after(&self, duty: f64) -> f64 {
        let after = |change: f64| self.temperature + self.side.sign() * change;
        if !self.has_capacity() || duty == 0.0 {
            return self.temperature;
        }
        let change = (duty > 0.0).then(|| {
            rising_root_above(
                |change| self.duty(after(change)) - duty,
                0.1 * duty / self.duty(after(1.0)),
            )
        });
        change.flatten().map(after).filter(|&t_out| t_out > -ICE_POINT).unwrap_or(f64::NAN)
    }

    pub fn is_gas(&self) -> bool {
        self.phase.map_or_else(|| self.fluid.is_gas(), |phase| !phase.is_liquid)
    }

    /// Beyond its own phase, a refrigerant has the properties at the edge of that.
    pub fn state(&self, temperature: f64) -> State {
        let temperature =
            self.phase.map_or(temperature, |OwnPhase { range: [low, high], .. }| {
                temperature.clamp(low, high)
            });
        State { temperature, pressure: self.pressure, humidity_ratio: self.humidity_ratio }
    }

    /// The mass flow when the stream leaves at `t_out`; NaN if it is not known.
    pub fn mass_flow(&self, t_out: f64, sheet: &mut Worksheet) -> f64 {
        if self.condensing > 0.0 {
            return self.mass_flow_when_wet(t_out, sheet);
        }
        let stream =
            Metered { side: self.side, fluid: self.fluid, inlet: self.state(self.temperature) };
        stream.mass_flow(self.metering, t_out, sheet)
    }

    /// The heat that a kilogram gives up if hot, or takes up if cold, in reaching `t_out`.
    pub fn heat_per_mass(&self, t_out: f64) -> f64 {
        if let SideState::TwoPhase { latent_heat } = self.state {
            return latent_heat;
        }
        if self.condensing > 0.0 {
            return self.wet_moisture(t_out, 1.0).duty / (1.0 + self.humidity_ratio);
        }
        let enthalpy = |t| match self.state(t) {
            edge if self.phase.is_some() && edge.temperature != t => {
                self.fluid.enthalpy(edge)
                    + self.fluid.properties(edge).heat_capacity * (t - edge.temperature)
            }
            state => self.fluid.enthalpy(state),
        };
        match self.side {
            Side::Hot => enthalpy(self.temperature) - enthalpy(t_out),
            Side::Cold => enthalpy(t_out) - enthalpy(self.temperature),
        }
    }

    /// The heat, W, that the stream exchanges in reaching `t_out`.
    pub fn duty(&self, t_out: f64) -> f64 {
        self.mass_flow(t_out, &mut Worksheet::scratch()) * self.heat_per_mass(t_out)
    }

    /// The outlet temperature after `duty`, going no further than `limit`.
    pub fn outlet(&self, duty: f64, limit: f64) -> f64 {
        if !self.has_capacity() {
            return self.temperature;
        }
        let after = |change: f64| self.temperature + self.side.sign() * change;
        after(rising_root(
            |change| self.duty(after(change)) - duty,
            0.0,
            (limit - self.temperature).abs(),
        ))
    }
}
