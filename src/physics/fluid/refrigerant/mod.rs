//! Refrigerants, by their reference equations of state. Temperatures are in °C, and the rest in SI.
//!
//! Every search ends at rounding error, since uncertainties come from small differences.

mod curves;
#[rustfmt::skip]
mod equations;
mod helmholtz;
mod transport;
#[rustfmt::skip]
mod transport_fits;

use std::ops::{Range, RangeInclusive};

use curves::SaturationCurves;
use helmholtz::{EquationState, Helmholtz};
use transport::TransportFit;

use super::{Properties, State};
use crate::base::units::ICE_POINT;
use crate::physics::solve::rising_root;

/// Newton's method doubles its digits, so after a step this small it is at rounding error.
const LAST_STEP: f64 = 1e-8;
/// Lets a saturated state through although its pressure or temperature has been rounded.
const ROUNDING: f64 = 1e-9;

#[derive(Debug, PartialEq)]
pub struct Refrigerant {
    pub name: &'static str,
    other_names: &'static [&'static str],
    /// Where its equation of state was published.
    pub source: &'static str,
    permanent_gas: bool,
    coldest: f64,
    hottest: f64,
    highest_pressure: f64,
    curves: SaturationCurves,
    equation: Helmholtz,
    transport: &'static TransportFit,
}

/// A liquid, a vapour or a supercritical fluid. Only differences of enthalpy have a meaning.
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct PhaseState {
    pub temperature: f64,
    pub enthalpy: f64,
    pub density: f64,
}

/// The saturated liquid and vapour at one pressure. A blend's differ in temperature, by its glide.
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Dome {
    pub bubble: PhaseState,
    pub dew: PhaseState,
}

/// What a two-phase correlation needs at one pressure. A blend's liquid and surface tension are at
/// its bubble point, and its vapour is at its dew point.
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct SaturatedProperties {
    pub liquid: Properties,
    pub vapour: Properties,
    /// N/m.
    pub surface_tension: f64,
}

/// Which of an isotherm's densities is wanted.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
enum IsothermBranch {
    Liquid,
    Vapour,
    /// The only one.
    Supercritical,
}

impl Refrigerant {
    pub const ALL: &[Self] = equations::REFRIGERANTS;

    /// The one of this name or number, whatever its case and punctuation: `r-134a`, `HFC-134a`, `CO₂`.
    pub fn named(name: &str) -> Option<&'static Self> {
        let folded = |name: &str| -> String {
            let plain = name.to_lowercase().replace('₂', "2").replace('₃', "3");
            plain.chars().filter(|c| c.is_alphanumeric()).collect()
        };
        let typed = folded(name);
        let families = ["hcfc", "hcfo", "hfc", "hfo", "hc"];
        let number = families.iter().find_map(|family| typed.strip_prefix(family));
        let typed = number.map_or_else(|| typed.clone(), |number| format!("r{number}"));
        Self::ALL.iter().find(|fluid| {
            folded(fluid.name) == typed
                || fluid.other_names.iter().any(|name| folded(name) == typed)
        })
    }

    pub fn critical_pressure(&self) -> f64 {
        self.curves.critical_pressure
    }

    pub fn critical_temperature(&self) -> f64 {
        self.curves.critical_kelvin - ICE_POINT
    }

    /// Where it has properties. At the lowest of these it is a gas that has no [`Dome`].
    pub fn pressures(&self) -> RangeInclusive<f64> {
        1.0..=self.highest_pressure
    }

    /// Where it has a [`Dome`]: from its coldest liquid, up to but without the critical point.
    pub fn saturation_pressures(&self) -> Range<f64> {
        self.curves.bubble_pressure(self.coldest + ICE_POINT)..self.critical_pressure()
    }

    pub fn temperatures(&self) -> RangeInclusive<f64> {
        self.coldest..=self.hottest
    }

    pub fn is_blend(&self) -> bool {
        self.curves.dew.is_some()
    }

    /// Whether it is far above its critical temperature in any rig but a cryogenic one.
    pub fn is_permanent_gas(&self) -> bool {
        self.permanent_gas
    }

    pub fn is_hydrocarbon(&self) -> bool {
        ["R290", "R600a"].contains(&self.name)
    }

    /// g/mol.
    pub fn molar_mass(&self) -> f64 {
        8_314.462_618 / self.equation.gas_constant
    }

    /// None outside the [`saturation_pressures`](Self::saturation_pressures).
    pub fn saturation(&self, pressure: f64) -> Option<Dome> {
        if !self.saturation_pressures().contains(&pressure) {
            return None;
        }
        let [bubble, dew] = self.curves.kelvins(pressure, self.coldest + ICE_POINT);
        Some(Dome {
            bubble: self.on_branch(IsothermBranch::Liquid, pressure, bubble - ICE_POINT)?,
            dew: self.on_branch(IsothermBranch::Vapour, pressure, dew - ICE_POINT)?,
        })
    }

    /// The bubble and dew points alone, which are quicker to find than the whole [`Dome`].
    pub fn saturation_temperatures(&self, pressure: f64) -> Option<[f64; 2]> {
        let kelvins = || self.curves.kelvins(pressure, self.coldest + ICE_POINT);
        self.saturation_pressures()
            .contains(&pressure)
            .then(|| kelvins().map(|kelvin| kelvin - ICE_POINT))
    }

    /// The pressure at which its vapour begins to condense at this temperature.
    pub fn dew_pressure(&self, temperature: f64) -> Option<f64> {
        let condenses = (self.coldest..self.critical_temperature()).contains(&temperature);
        condenses.then(|| self.curves.dew_pressure(temperature + ICE_POINT))
    }

    /// None out of range, and between a blend's bubble and dew points.
    pub fn single_phase(&self, pressure: f64, temperature: f64) -> Option<PhaseState> {
        let branch =
            [IsothermBranch::Supercritical, IsothermBranch::Vapour, IsothermBranch::Liquid]
                .into_iter()
                .find(|&branch| self.is_stable(branch, pressure, temperature))?;
        self.on_branch(branch, pressure, temperature)
    }

    /// At constant pressure, J/(kg K).
    pub fn heat_capacity(&self, phase: &PhaseState) -> f64 {
        self.equation.at(phase.temperature + ICE_POINT, phase.density).heat_capacity()
    }

    pub fn properties(&self, phase: &PhaseState) -> Properties {
        let (kelvin, density) = (phase.temperature + ICE_POINT, phase.density);
        let equation = self.equation.at(kelvin, density);
        let [viscosity, conductivity] = self.transport.at(kelvin, density, &equation);
        Properties { density, viscosity, conductivity, heat_capacity: equation.heat_capacity() }
    }

    /// None where it has no [`Dome`], and in the last 0.2 K of one if the surface tension has vanished.
    pub fn saturated(&self, pressure: f64) -> Option<SaturatedProperties> {
        self.saturated_at(self.saturation(pressure)?)
    }

    /// The same where the dome is already known.
    pub fn saturated_at(&self, Dome { bubble, dew }: Dome) -> Option<SaturatedProperties> {
        Some(SaturatedProperties {
            liquid: self.properties(&bubble),
            vapour: self.properties(&dew),
            surface_tension: self.transport.surface_tension(bubble.temperature + ICE_POINT)?,
        })
    }

    /// Whether its viscosity and conductivity have been checked here: not near the critical point, out
    /// of range, or in some very cold vapours. At saturation, or within a glide, both phases must have been.
    pub fn has_checked_transport(&self, state: State) -> bool {
        /// In kelvin: lets a saturation temperature through that has been rounded.
        const BESIDE: f64 = 1e-6;
        let State { pressure, temperature, .. } = state;
        let is_checked = |phase: PhaseState| {
            self.transport.is_checked(phase.temperature + ICE_POINT, phase.density)
        };
        let is_saturated = self
            .saturation_temperatures(pressure)
            .is_some_and(|[bubble, dew]| (bubble - BESIDE..=dew + BESIDE).contains(&temperature));
        match is_saturated {
            true => self
                .saturation(pressure)
                .is_some_and(|Dome { bubble, dew }| is_checked(bubble) && is_checked(dew)),
            false => self.single_phase(pressure, temperature).is_some_and(is_checked),
        }
    }

    /// The state of one phase with this enthalpy; none out of range, or inside the [`Dome`].
    ///
    /// It is found soonest from a state of the same phase that is `near`, and does not depend on it.
    pub fn at_enthalpy(
        &self,
        pressure: f64,
        enthalpy: f64,
        near: &PhaseState,
    ) -> Option<PhaseState> {
        if !(self.pressures().contains(&pressure) && enthalpy.is_finite()) {
            return None;
        }
        self.follow(pressure, enthalpy, near).or_else(|| self.search(pressure, enthalpy))
    }

    /// Whether the fluid is in range, and really takes this branch.
    fn is_stable(&self, branch: IsothermBranch, pressure: f64, temperature: f64) -> bool {
        let (curves, kelvin) = (&self.curves, temperature + ICE_POINT);
        let covered =
            self.pressures().contains(&pressure) && self.temperatures().contains(&temperature);
        covered
            && match branch {
                IsothermBranch::Supercritical => kelvin >= curves.critical_kelvin,
                IsothermBranch::Vapour => {
                    pressure <= curves.dew_pressure(kelvin) * (1.0 + ROUNDING)
                }
                IsothermBranch::Liquid => {
                    let boiling = curves.bubble_pressure(kelvin).min(curves.critical_pressure);
                    pressure >= boiling * (1.0 - ROUNDING)
                }
            }
    }

    /// Beside the critical point a branch may end before it reaches the pressure: the other has it.
    fn on_branch(
        &self,
        branch: IsothermBranch,
        pressure: f64,
        temperature: f64,
    ) -> Option<PhaseState> {
        self.along_isotherm(branch, pressure, temperature)
            .or_else(|| self.along_isotherm(IsothermBranch::Supercritical, pressure, temperature))
    }

    /// Newton's method in the density, kept within a bracket.
    ///
    /// Inside the dome these equations swing wildly. So a vapour is approached from the ideal gas,
    /// and a liquid from a density above that of any saturated one, and neither overshoots.
    fn along_isotherm(
        &self,
        branch: IsothermBranch,
        pressure: f64,
        temperature: f64,
    ) -> Option<PhaseState> {
        let (kelvin, critical) = (temperature + ICE_POINT, self.equation.reducing_density);
        let ideal = pressure / (self.equation.gas_constant * kelvin);
        let theta = (1.0 - kelvin / self.curves.critical_kelvin).max(1e-3);
        let (mut low, mut density, mut high) = match branch {
            IsothermBranch::Liquid => {
                (critical, critical * (1.0 + theta + 2.2 * theta.cbrt()), 4.0 * critical)
            }
            IsothermBranch::Vapour => (0.0, ideal, critical),
            IsothermBranch::Supercritical => (0.0, ideal.min(2.0 * critical), 4.0 * critical),
        };
        for _ in 0..100 {
            let EquationState { pressure: p, enthalpy: h } = self.equation.at(kelvin, density);
            let step = (pressure - p.value) / p.by_density;
            if p.by_density > 0.0 && step.abs() <= LAST_STEP * density {
                let (enthalpy, density) = (h.value + step * h.by_density, density + step);
                return Some(PhaseState { temperature, enthalpy, density });
            }
            let is_too_thin = match branch {
                IsothermBranch::Liquid if p.by_density <= 0.0 => true,
                IsothermBranch::Vapour if p.by_density <= 0.0 => false,
                _ => p.value < pressure,
            };
            *(if is_too_thin { &mut low } else { &mut high }) = density;
            density += step;
            if !(low < density && density < high) {
                density = low.midpoint(high);
            }
        }
        None
    }

    /// Newton's method in temperature and density together; none if it strays from a stable phase.
    fn follow(&self, pressure: f64, enthalpy: f64, near: &PhaseState) -> Option<PhaseState> {
        /// The share by which either may change at once.
        const LONGEST_STEP: f64 = 0.2;
        let (mut kelvin, mut density) = (near.temperature + ICE_POINT, near.density);
        for _ in 0..20 {
            let EquationState { pressure: p, enthalpy: h } = self.equation.at(kelvin, density);
            if p.by_density.is_nan() || p.by_density <= 0.0 {
                return None;
            }
            let (dp, dh) = (pressure - p.value, enthalpy - h.value);
            let determinant = p.by_density * h.by_temperature - p.by_temperature * h.by_density;
            let warmer = (p.by_density * dh - h.by_density * dp) / determinant;
            let denser = (h.by_temperature * dp - p.by_temperature * dh) / determinant;
            let size = (warmer / kelvin).abs().max((denser / density).abs());
            let share = (LONGEST_STEP / size).min(1.0);
            (kelvin, density) = (kelvin + share * warmer, density + share * denser);
            if size <= LAST_STEP {
                let branch = match density > self.equation.reducing_density {
                    _ if kelvin >= self.curves.critical_kelvin => IsothermBranch::Supercritical,
                    true => IsothermBranch::Liquid,
                    false => IsothermBranch::Vapour,
                };
                let temperature = kelvin - ICE_POINT;
                let phase = PhaseState { temperature, enthalpy, density };
                return self.is_stable(branch, pressure, temperature).then_some(phase);
            }
        }
        None
    }

    /// The slow, sure way: between the dome and the end of the range.
    fn search(&self, pressure: f64, enthalpy: f64) -> Option<PhaseState> {
        let at = |temperature: f64| self.single_phase(pressure, temperature);
        let (low, high) = match self.saturation(pressure) {
            Some(Dome { bubble, .. }) if enthalpy <= bubble.enthalpy => (at(self.coldest)?, bubble),
            Some(Dome { dew, .. }) if enthalpy >= dew.enthalpy => (dew, at(self.hottest)?),
            Some(_) => return None,
            None => {
                (at(self.coldest).or_else(|| self.coldest_vapour(pressure))?, at(self.hottest)?)
            }
        };
        if !(low.enthalpy..=high.enthalpy).contains(&enthalpy) {
            return None;
        }
        // At the dome a temperature would not tell the phases apart.
        let between = |kelvin: f64| match kelvin - ICE_POINT {
            t if t <= low.temperature + 1e-6 => Some(low),
            t if t >= high.temperature - 1e-6 => Some(high),
            t => at(t),
        };
        let excess = |kelvin| between(kelvin).map_or(f64::NAN, |phase| phase.enthalpy - enthalpy);
        between(rising_root(excess, low.temperature + ICE_POINT, high.temperature + ICE_POINT))
    }

    /// For a blend whose bubble point at this pressure is colder than its range.
    fn coldest_vapour(&self, pressure: f64) -> Option<PhaseState> {
        let [_, dew] = self.curves.kelvins(pressure, self.coldest + ICE_POINT);
        self.on_branch(IsothermBranch::Vapour, pressure, dew - ICE_POINT)
    }
}

#[cfg(test)]
mod tests;
#[cfg(test)]
mod transport_tests;
