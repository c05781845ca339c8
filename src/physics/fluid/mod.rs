//! Fluid properties. Temperatures are in °C, and everything else in SI.

pub mod air;
#[rustfmt::skip]
mod coefficients;
mod correlation;
mod glycol;
mod name;
mod nanofluid;
pub mod oil;
pub mod refrigerant;
pub mod steam;
mod table;
mod vapour;

use std::fmt;
use std::ops::RangeInclusive;

use coefficients::{ACETONE, DRY_AIR, WATER};
pub use glycol::Glycol;
pub use nanofluid::{Particles, Suspension};
use oil::Oil;
use refrigerant::Refrigerant;
pub use table::{PropertyTable, TableRow};

use crate::base::text::plain;
use crate::base::units::ICE_POINT;

/// A fluid's properties at one state. Those of moist air are per kilogram of the mixture.
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Properties {
    pub density: f64,
    pub viscosity: f64,
    pub conductivity: f64,
    pub heat_capacity: f64,
}

impl Properties {
    const MISSING: Self = Self {
        density: f64::NAN,
        viscosity: f64::NAN,
        conductivity: f64::NAN,
        heat_capacity: f64::NAN,
    };

    pub fn prandtl(&self) -> f64 {
        self.viscosity * self.heat_capacity / self.conductivity
    }
}

/// Where a fluid's properties are wanted.
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct State {
    pub temperature: f64,
    /// Absolute.
    pub pressure: f64,
    /// Kilograms of vapour per kilogram of dry air; 0 for any other fluid.
    pub humidity_ratio: f64,
}

/// Properties that the user states once for all temperatures.
///
/// One that is left out comes back as NaN, so a rig must demand those that it needs.
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct ConstantFluid {
    pub heat_capacity: f64,
    pub density: Option<f64>,
    pub viscosity: Option<f64>,
    pub conductivity: Option<f64>,
    pub wall_viscosity: Option<f64>,
}

/// What flows on one side of an exchanger.
#[derive(Clone, Debug, PartialEq)]
pub enum Fluid {
    /// Always liquid: a rig that runs above 100 °C is pressurised, whether or not its file says so.
    Water,
    Air,
    /// Condensing or boiling; its properties are the saturated vapour's.
    Steam,
    Acetone,
    Refrigerant(&'static Refrigerant),
    Glycol(Glycol),
    Oil(Oil),
    Constant(ConstantFluid),
    Table(PropertyTable),
    /// Particles in this base liquid.
    Nano(Box<Fluid>, Suspension),
}

impl Fluid {
    /// Outside [`range`](Self::range), the properties stay finite and near those at its edge.
    pub fn properties(&self, state: State) -> Properties {
        let t = state.temperature;
        match self {
            Self::Water => WATER.properties(t, water_megapascals(state)),
            Self::Air => air::properties(state),
            Self::Steam => steam::vapour_properties(t),
            Self::Refrigerant(fluid) => fluid
                .single_phase(state.pressure, t)
                .map_or(Properties::MISSING, |phase| fluid.properties(&phase)),
            Self::Acetone => ACETONE.properties(t, 0.0),
            Self::Glycol(glycol) => glycol.correlation().properties(t, glycol.mass_fraction()),
            Self::Oil(oil) => oil.properties(t),
            Self::Constant(constant) => Properties {
                density: constant.density.unwrap_or(f64::NAN),
                viscosity: constant.viscosity.unwrap_or(f64::NAN),
                conductivity: constant.conductivity.unwrap_or(f64::NAN),
                heat_capacity: constant.heat_capacity,
            },
            Self::Table(table) => table.properties(t),
            Self::Nano(base, suspension) => suspension.properties(base.properties(state)),
        }
    }

    /// The density alone, which is quicker to find than all the properties.
    pub fn density(&self, state: State) -> f64 {
        match self {
            Self::Water => WATER.density(state.temperature, water_megapascals(state)),
            Self::Air => air::density(state),
            Self::Refrigerant(fluid) => fluid
                .single_phase(state.pressure, state.temperature)
                .map_or(f64::NAN, |phase| phase.density),
            _ => self.properties(state).density,
        }
    }

    /// J/kg, from an arbitrary datum: only a difference at one pressure and humidity has a meaning.
    pub fn enthalpy(&self, state: State) -> f64 {
        let t = state.temperature;
        match self {
            Self::Water => WATER.enthalpy(t, water_megapascals(state)),
            Self::Air => air::enthalpy(state),
            Self::Steam => steam::vapour_enthalpy(t),
            Self::Refrigerant(fluid) => {
                fluid.single_phase(state.pressure, t).map_or(f64::NAN, |phase| phase.enthalpy)
            }
            Self::Acetone => ACETONE.enthalpy(t, 0.0),
            Self::Glycol(glycol) => glycol.correlation().enthalpy(t, glycol.mass_fraction()),
            Self::Oil(oil) => oil.enthalpy(t),
            Self::Constant(constant) => constant.heat_capacity * t,
            Self::Table(table) => table.enthalpy(t),
            Self::Nano(base, suspension) => {
                suspension.enthalpy(t, base.enthalpy(state), |temperature| {
                    base.properties(State { temperature, ..state })
                })
            }
        }
    }

    /// The viscosity at a wall in this state, if it is known.
    pub fn wall_viscosity(&self, wall: State) -> Option<f64> {
        match self {
            Self::Constant(constant) => constant.wall_viscosity,
            Self::Nano(base, suspension) => Some(suspension.viscosity(base.wall_viscosity(wall)?)),
            _ => Some(self.properties(wall).viscosity).filter(|viscosity| viscosity.is_finite()),
        }
    }

    /// The temperatures over which the properties can be trusted.
    pub fn range(&self) -> RangeInclusive<f64> {
        match self {
            Self::Water => WATER.low..=WATER.high,
            Self::Air => DRY_AIR.low..=DRY_AIR.high,
            Self::Steam => steam::RANGE,
            // As a stream of one phase, it must stay clear of its dome.
            Self::Refrigerant(fluid) => fluid.critical_temperature()..=*fluid.temperatures().end(),
            Self::Acetone => ACETONE.low..=ACETONE.high,
            Self::Glycol(glycol) => glycol.range(),
            Self::Oil(oil) => oil.range(),
            Self::Constant(_) => f64::NEG_INFINITY..=f64::INFINITY,
            Self::Table(table) => table.range(),
            Self::Nano(base, _) => base.range(),
        }
    }

    /// Of a built-in liquid, at this absolute pressure.
    pub fn boiling_point(&self, pressure: f64) -> Option<f64> {
        match self {
            Self::Water => steam::saturation_temperature(pressure),
            // Raoult's law, with a glycol that does not evaporate.
            Self::Glycol(glycol) => {
                steam::saturation_temperature(pressure / glycol.water_by_moles())
            }
            // Antoine's equation, as NIST fits it to Ambrose et al. (1974), up to the critical point.
            Self::Acetone => (pressure < 4.7e6)
                .then(|| 1312.253 / (4.42448 - (pressure / 1e5).log10()) + 32.445 - ICE_POINT),
            Self::Nano(base, _) => base.boiling_point(pressure),
            _ => None,
        }
    }

    /// A user's own fluid is taken for a gas if it is far lighter than any liquid.
    pub fn is_gas(&self) -> bool {
        const DENSEST_GAS: f64 = 50.0;
        match self {
            Self::Air | Self::Steam | Self::Refrigerant(_) => true,
            Self::Water | Self::Acetone | Self::Glycol(_) | Self::Oil(_) | Self::Nano(..) => false,
            Self::Constant(constant) => constant.density.is_some_and(|rho| rho < DENSEST_GAS),
            Self::Table(table) => table.properties(*table.range().start()).density < DENSEST_GAS,
        }
    }

    /// Where the properties come from, for a report to cite.
    pub fn source(&self) -> &'static str {
        match self {
            Self::Water => "IAPWS-95",
            Self::Air => "Lemmon et al. (2000, 2004), with Wilke's mixing rule",
            Self::Steam => "IAPWS-IF97",
            Self::Refrigerant(fluid) => fluid.source,
            Self::Acetone => "Lemmon and Span (2006) and the VDI Heat Atlas",
            Self::Glycol(_) => "Melinder (2010)",
            Self::Oil(oil) => oil.source(),
            Self::Constant(_) => "the rig file",
            Self::Table(_) => "the user's table",
            Self::Nano(..) => "the mixing rules of Brinkman (1952) and Maxwell (1873)",
        }
    }
}

/// The pressure as water's correlation takes it, held within the range that was fitted.
fn water_megapascals(state: State) -> f64 {
    (state.pressure / 1e6).clamp(0.0, 20.0)
}

impl fmt::Display for Fluid {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match self {
            Self::Water => f.write_str("water"),
            Self::Air => f.write_str("air"),
            Self::Steam => f.write_str("steam"),
            Self::Refrigerant(fluid) => f.write_str(fluid.name),
            Self::Acetone => f.write_str("acetone"),
            Self::Glycol(glycol) => glycol.fmt(f),
            Self::Oil(oil) => oil.fmt(f),
            Self::Constant(_) => f.write_str("a fluid of constant properties"),
            Self::Table(_) => f.write_str("a tabulated fluid"),
            Self::Nano(base, Suspension { name, fraction, .. }) => {
                write!(
                    f,
                    "{base} with {} % of {}",
                    plain(100.0 * fraction, 4),
                    name.unwrap_or("particles")
                )
            }
        }
    }
}

#[cfg(test)]
mod tests;
