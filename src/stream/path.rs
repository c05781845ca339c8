//! The way that a condensing or boiling side's temperature goes, from one end state to the other.

use super::substance::{FluidState, Substance};
use crate::base::stats::bounds;
use crate::physics::fluid::refrigerant::{Dome, PhaseState};
use crate::physics::thermal::Side;

#[derive(Clone, Copy, Debug)]
pub struct Path {
    pub substance: Substance,
    pub inlet: FluidState,
    pub outlet: FluidState,
    /// NaN where the pressure has no saturation.
    pub t_sat: f64,
    /// Whether the whole side is taken to be at `t_sat`, since nothing says otherwise.
    pub is_flat: bool,
    /// Whether it stays in one phase, with a heat capacity that is nearly constant.
    pub is_straight: bool,
    /// Its fall in pressure, if the rig file settles that. Steam's moves only its zones, and not its ends.
    pub given_drop: Option<f64>,
    /// Whether its inlet is only taken to be saturated, as steam's is.
    pub is_inlet_assumed: bool,
}

/// A side's temperature, once it has exchanged a share of its duty.
#[derive(Clone, Copy, Debug)]
pub struct ProfileNode {
    pub share: f64,
    pub temperature: f64,
}

impl Path {
    pub fn has_both_ends(&self) -> bool {
        (self.inlet.enthalpy + self.outlet.enthalpy).is_finite()
    }

    /// At the mean pressure. An evaporator's blend enters with part of its glide behind it.
    pub fn saturation_temperature(&self, side: Side) -> f64 {
        let range =
            self.substance.boiling_range(self.inlet.pressure.midpoint(self.outlet.pressure));
        range.map_or(f64::NAN, |[bubble, dew]| {
            let has_glided =
                dew > bubble && side == Side::Cold && !self.is_flat && self.inlet.quality() >= 0.0;
            dew.midpoint(if has_glided { self.inlet.temperature } else { bubble })
        })
    }

    /// The same at `t_sat` throughout, from one saturated phase to the other.
    pub fn flattened(&self, side: Side) -> Self {
        let inlet = self.inlet.at_quality(side.pick(1.0, 0.0));
        Self {
            inlet,
            outlet: self.outlet.at_quality(side.pick(0.0, 1.0)),
            is_flat: true,
            is_straight: false,
            ..*self
        }
    }

    /// The pressure that it loses in speeding up, over G².
    pub fn acceleration(&self) -> Option<f64> {
        let of = |end| self.has_both_ends().then(|| self.substance.momentum_volume(end))?;
        Some(of(&self.outlet)? - of(&self.inlet)?)
    }

    /// The shares of the duty between which it is in two phases; none if it never is.
    pub fn two_phase_span(&self) -> Option<[f64; 2]> {
        let ends = [(0.0, &self.inlet), (1.0, &self.outlet)]
            .map(|(share, end)| (!end.quality().is_nan()).then_some(share));
        let edges = [self.crossing(|dome| dome.bubble), self.crossing(|dome| dome.dew)]
            .map(|edge| Some(edge?.0));
        Some(bounds(ends.into_iter().chain(edges).flatten())).filter(|[from, to]| from < to)
    }

    /// Whether an end is known to be a liquid or a vapour.
    pub fn leaves_saturation(&self) -> bool {
        [&self.inlet, &self.outlet]
            .iter()
            .any(|end| end.enthalpy.is_finite() && end.quality().is_nan())
    }

    /// Whether this end's temperature is read, and is too near saturation to fix its state.
    pub fn is_near_saturation(end: &FluidState) -> bool {
        end.enthalpy.is_nan() && end.temperature.is_finite()
    }

    pub fn end_temperatures(&self) -> [f64; 2] {
        [&self.inlet, &self.outlet].map(|end| {
            if self.is_flat && !Self::is_near_saturation(end) {
                self.t_sat
            } else {
                end.temperature
            }
        })
    }

    /// The state at this share of the duty, with the pressure linear in the enthalpy. What is unknown is NaN.
    pub fn at(&self, share: f64) -> FluidState {
        match share {
            ..=0.0 => self.inlet,
            1.0.. => self.outlet,
            _ => {
                let end = self.substance.end(self.pressure(share));
                self.substance.at_enthalpy(end, self.enthalpy(share), &self.inlet.phase())
            }
        }
    }

    /// From the inlet to the outlet, with the pressure linear in the enthalpy; none if a state is unknown.
    ///
    /// Each zone of one or two phases has an even number of equal steps, so every other node is a coarser profile.
    pub fn profile(&self) -> Option<Vec<ProfileNode>> {
        if !self.has_both_ends() {
            return None;
        }
        let mut corners = vec![(0.0, self.inlet.phase()), (1.0, self.outlet.phase())];
        corners.extend(
            [self.crossing(|dome| dome.bubble), self.crossing(|dome| dome.dew)]
                .into_iter()
                .flatten(),
        );
        corners.sort_by(|a, b| a.0.total_cmp(&b.0));
        let mut nodes = vec![ProfileNode { share: 0.0, temperature: self.inlet.temperature }];
        for zone in corners.windows(2) {
            let [(start, first), (end, last)] = [zone[0], zone[1]];
            match self.two_phase_temperature(start.midpoint(end)) {
                Some(temperature) => {
                    nodes.push(ProfileNode { share: start.midpoint(end), temperature })
                }
                None => {
                    let (steps, mut near) = (self.steps_in_one_phase(), first);
                    for step in 1..steps {
                        let share = start + (end - start) * f64::from(step) / f64::from(steps);
                        near = self.substance.in_one_phase(
                            self.pressure(share),
                            self.enthalpy(share),
                            &near,
                        )?;
                        nodes.push(ProfileNode { share, temperature: near.temperature });
                    }
                }
            }
            nodes.push(ProfileNode { share: end, temperature: last.temperature });
        }
        nodes.iter().all(|node| node.temperature.is_finite()).then_some(nodes)
    }

    /// The heat capacity peaks near the critical point, and the profile bends most there.
    fn steps_in_one_phase(&self) -> u32 {
        match self.substance {
            Substance::Refrigerant(_) if self.inlet.dome.is_none() => 64,
            Substance::Refrigerant(fluid)
                if self.inlet.pressure > 0.7 * fluid.critical_pressure() =>
            {
                16
            }
            _ => 4,
        }
    }

    fn pressure(&self, share: f64) -> f64 {
        self.inlet.pressure + share * (self.outlet.pressure - self.inlet.pressure)
    }

    pub(super) fn enthalpy(&self, share: f64) -> f64 {
        self.inlet.enthalpy + share * (self.outlet.enthalpy - self.inlet.enthalpy)
    }

    /// The enthalpy of one edge of the dome, taken as linear between the two ends' pressures.
    fn edge(&self, edge: fn(Dome) -> PhaseState, share: f64) -> Option<f64> {
        let [first, last] = [self.inlet.dome?, self.outlet.dome?].map(|dome| edge(dome).enthalpy);
        Some(first + share * (last - first))
    }

    /// Where it crosses one edge of the dome, and the saturated state there.
    fn crossing(&self, edge: fn(Dome) -> PhaseState) -> Option<(f64, PhaseState)> {
        /// An end that is this near the edge lies on it.
        const AT_AN_END: f64 = 1e-9;
        let [before, after] = [
            self.inlet.enthalpy - self.edge(edge, 0.0)?,
            self.outlet.enthalpy - self.edge(edge, 1.0)?,
        ];
        let share = Some(before / (before - after))
            .filter(|share| (AT_AN_END..1.0 - AT_AN_END).contains(share))?;
        let dome = match self.inlet.pressure == self.outlet.pressure {
            true => self.inlet.dome,
            false => self.substance.dome(self.pressure(share)),
        };
        Some((share, edge(dome?)))
    }

    /// None outside the dome.
    fn two_phase_temperature(&self, share: f64) -> Option<f64> {
        let (liquid, vapour) =
            (self.edge(|dome| dome.bubble, share)?, self.edge(|dome| dome.dew, share)?);
        let quality = Some((self.enthalpy(share) - liquid) / (vapour - liquid))
            .filter(|quality| (0.0..=1.0).contains(quality))?;
        let [bubble, dew] = self.substance.boiling_range(self.pressure(share))?;
        Some(bubble + quality * (dew - bubble))
    }
}
