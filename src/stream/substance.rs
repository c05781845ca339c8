//! A fluid that condenses or boils, and its states.

use crate::physics::fluid::refrigerant::{Dome, PhaseState, Refrigerant, SaturatedProperties};
use crate::physics::fluid::{Fluid, Properties, steam};
use crate::physics::solve::rising_root;
use crate::physics::thermal::two_phase::BothPhases;

#[derive(Clone, Copy, Debug)]
pub enum Substance {
    Steam,
    Refrigerant(&'static Refrigerant),
}

/// Where a fluid is on its chart. Whatever is not known is NaN.
#[derive(Clone, Copy, Debug)]
pub struct FluidState {
    pub pressure: f64,
    pub temperature: f64,
    pub enthalpy: f64,
    /// Known only for a liquid or a vapour.
    pub density: f64,
    /// None where the pressure has no saturation.
    pub dome: Option<Dome>,
}

impl FluidState {
    pub fn phase(&self) -> PhaseState {
        PhaseState { temperature: self.temperature, enthalpy: self.enthalpy, density: self.density }
    }

    pub fn with(self, PhaseState { temperature, enthalpy, density }: PhaseState) -> Self {
        Self { temperature, enthalpy, density, ..self }
    }

    /// The vapour's share of the mass; NaN outside the dome.
    pub fn quality(&self) -> f64 {
        /// Lets a saturated end through although its enthalpy has been rounded.
        const ROUNDING: f64 = 1e-12;
        let share = self.dome.map(|Dome { bubble, dew }| {
            (self.enthalpy - bubble.enthalpy) / (dew.enthalpy - bubble.enthalpy)
        });
        share.filter(|share| (-ROUNDING..=1.0 + ROUNDING).contains(share)).unwrap_or(f64::NAN)
    }

    /// At this quality. A blend's temperature glides in step with it.
    pub fn at_quality(self, quality: f64) -> Self {
        let Some(Dome { bubble, dew }) = self.dome else { return self };
        let between = |liquid: f64, vapour: f64| liquid + quality * (vapour - liquid);
        Self {
            temperature: between(bubble.temperature, dew.temperature),
            enthalpy: between(bubble.enthalpy, dew.enthalpy),
            ..self
        }
    }
}

impl Substance {
    /// None for a fluid that has no saturation here.
    pub fn of(fluid: &Fluid) -> Option<Self> {
        match fluid {
            Fluid::Steam | Fluid::Water => Some(Self::Steam),
            Fluid::Refrigerant(own) => Some(Self::Refrigerant(own)),
            _ => None,
        }
    }

    /// At the pressure of this `state`; none where that has no saturation.
    pub fn both_phases(self, state: &FluidState) -> Option<BothPhases> {
        let dome = state.dome?;
        let (SaturatedProperties { liquid, vapour, surface_tension }, critical, molar_mass) =
            match self {
                Self::Refrigerant(fluid) => {
                    (fluid.saturated_at(dome)?, fluid.critical_pressure(), fluid.molar_mass())
                }
                Self::Steam => (
                    steam::saturated_properties(dome.dew.temperature),
                    steam::CRITICAL_PRESSURE,
                    steam::MOLAR_MASS,
                ),
            };
        Some(BothPhases {
            liquid,
            vapour,
            surface_tension,
            latent_heat: dome.dew.enthalpy - dome.bubble.enthalpy,
            reduced_pressure: state.pressure / critical,
            molar_mass,
            is_hydrocarbon: matches!(self, Self::Refrigerant(fluid) if fluid.is_hydrocarbon()),
        })
    }

    /// Of a liquid or a vapour; none out of range.
    pub fn properties(self, pressure: f64, phase: &PhaseState) -> Option<Properties> {
        match self {
            Self::Refrigerant(fluid) => Some(fluid.properties(phase)),
            Self::Steam => {
                let is_liquid = phase.enthalpy < steam::enthalpy_of_vapour(pressure, 0.0)? - 1.0;
                steam::properties_in_one_phase(pressure, phase.temperature, is_liquid)
            }
        }
    }

    /// The flux of momentum over G², in whatever phase this `state` is.
    pub fn momentum_volume(self, state: &FluidState) -> Option<f64> {
        match state.quality() {
            quality if quality.is_nan() => {
                Some(self.properties(state.pressure, &state.phase())?.density.recip())
            }
            quality => Some(self.both_phases(state)?.momentum_volume(quality)),
        }
    }

    /// An end at this pressure, of which nothing else is known yet.
    pub fn end(self, pressure: f64) -> FluidState {
        FluidState {
            pressure,
            temperature: f64::NAN,
            enthalpy: f64::NAN,
            density: f64::NAN,
            dome: self.dome(pressure),
        }
    }

    pub fn dome(self, pressure: f64) -> Option<Dome> {
        match self {
            Self::Refrigerant(fluid) => fluid.saturation(pressure),
            Self::Steam => {
                let temperature = steam::saturation_temperature(pressure)?;
                let vapour = steam::enthalpy_of_vapour(pressure, temperature)?;
                let phase = |enthalpy| PhaseState { temperature, enthalpy, density: f64::NAN };
                Some(Dome {
                    bubble: phase(vapour - steam::latent_heat(temperature)?),
                    dew: phase(vapour),
                })
            }
        }
    }

    /// The bubble and dew points.
    pub fn boiling_range(self, pressure: f64) -> Option<[f64; 2]> {
        match self {
            Self::Refrigerant(fluid) => fluid.saturation_temperatures(pressure),
            Self::Steam => {
                steam::saturation_temperature(pressure).map(|temperature| [temperature; 2])
            }
        }
    }

    pub fn dew_pressure(self, temperature: f64) -> Option<f64> {
        match self {
            Self::Refrigerant(fluid) => fluid.dew_pressure(temperature),
            Self::Steam => steam::saturation_pressure(temperature),
        }
    }

    /// The liquid or the vapour at this temperature; none out of range.
    pub fn single_phase(self, pressure: f64, temperature: f64) -> Option<PhaseState> {
        match self {
            Self::Refrigerant(fluid) => fluid.single_phase(pressure, temperature),
            Self::Steam => {
                let enthalpy = match temperature < steam::saturation_temperature(pressure)? {
                    true => steam::enthalpy_of_liquid(pressure, temperature),
                    false => steam::enthalpy_of_vapour(pressure, temperature),
                };
                Some(PhaseState { temperature, enthalpy: enthalpy?, density: f64::NAN })
            }
        }
    }

    /// The state of one phase with this enthalpy, found from a state of that phase that is `near`.
    pub fn in_one_phase(
        self,
        pressure: f64,
        enthalpy: f64,
        near: &PhaseState,
    ) -> Option<PhaseState> {
        match self {
            Self::Refrigerant(fluid) => fluid.at_enthalpy(pressure, enthalpy, near),
            Self::Steam => {
                let boils = steam::saturation_temperature(pressure)?;
                let (of, [low, high]): (fn(_, _) -> _, _) =
                    match enthalpy < steam::enthalpy_of_vapour(pressure, boils)? {
                        true => (steam::enthalpy_of_liquid, [0.0, boils]),
                        false => (steam::enthalpy_of_vapour, [boils, steam::HOTTEST]),
                    };
                let temperature = rising_root(
                    |t| of(pressure, t).map_or(f64::NAN, |found| found - enthalpy),
                    low,
                    high,
                );
                (low < temperature && temperature < high).then_some(PhaseState {
                    temperature,
                    enthalpy,
                    density: f64::NAN,
                })
            }
        }
    }

    /// `end` with this enthalpy, in whatever phase that is; its temperature is NaN out of range.
    pub fn at_enthalpy(self, end: FluidState, enthalpy: f64, near: &PhaseState) -> FluidState {
        let end = FluidState { enthalpy, temperature: f64::NAN, ..end };
        let near = match end.dome {
            Some(_) if !end.quality().is_nan() => return end.at_quality(end.quality()),
            Some(Dome { bubble, dew }) => {
                if enthalpy < bubble.enthalpy {
                    bubble
                } else {
                    dew
                }
            }
            None => *near,
        };
        self.in_one_phase(end.pressure, enthalpy, &near).map_or(end, |phase| end.with(phase))
    }
}
