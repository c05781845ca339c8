//! A side that may change phase, cut at its dew and bubble points, and each zone into steps.

use std::f64::consts::PI;
use std::iter::once;
use std::ops::RangeInclusive;

use super::path::Path;
use super::substance::{FluidState, Substance};
use crate::physics::fluid::Properties;
use crate::physics::fluid::refrigerant::PhaseState;
use crate::physics::thermal::Side;
use crate::physics::thermal::two_phase::BothPhases;

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Zone {
    Vapour,
    TwoPhase,
    Liquid,
    /// At a pressure that has no saturation, as in a gas cooler.
    Undivided,
}

/// The state at one end of a step.
#[derive(Clone, Copy, Debug)]
pub struct RouteNode {
    /// Of the side's duty, from its inlet.
    pub share: f64,
    pub pressure: f64,
    pub temperature: f64,
    /// NaN in one phase.
    pub quality: f64,
    /// In two phases, the liquid's.
    pub properties: Properties,
    /// The flux of momentum over G².
    pub momentum_volume: f64,
}

#[derive(Clone, Copy, Debug)]
pub struct RouteStep {
    pub zone: Zone,
    /// Its place among all that its ladder has.
    pub place: usize,
    pub ends: [RouteNode; 2],
}

impl RouteStep {
    /// A value `of` its two ends, so far `along` it.
    pub fn between(&self, along: f64, of: fn(&RouteNode) -> f64) -> f64 {
        of(&self.ends[0]) + along * (of(&self.ends[1]) - of(&self.ends[0]))
    }
}

/// The pressure at the end of every step that a side could have. A zone keeps its steps however much duty it gets.
#[derive(Clone, Debug)]
pub struct Ladder {
    side: Side,
    /// In each zone of one phase, and in that of two.
    counts: [usize; 2],
    pressures: Vec<f64>,
    /// Saturation at each pressure of the two-phase zone; none where there is none.
    rungs: Vec<(FluidState, BothPhases)>,
}

impl Ladder {
    /// With its whole drop spread over the middle zone, and `fineness` times the usual steps. None out of range.
    pub fn new(side: Side, path: &Path, fineness: usize) -> Option<Self> {
        // The heat capacity peaks near the critical point.
        let is_steep = matches!(path.substance, Substance::Refrigerant(fluid) if path.inlet.pressure > 0.7 * fluid.critical_pressure());
        let counts @ [outer, middle] =
            [if is_steep { 24 } else { 16 }, 20].map(|count| fineness * count);
        let mut drops = vec![0.0; 2 * outer + middle];
        drops[outer..outer + middle].fill(
            path.given_drop.unwrap_or(path.inlet.pressure - path.outlet.pressure) / middle as f64,
        );
        Self { side, counts, pressures: Vec::new(), rungs: Vec::new() }.falling(path, &drops)
    }

    /// The same with these `drops`, one for each step.
    pub fn falling(&self, path: &Path, drops: &[f64]) -> Option<Self> {
        let fall = |pressure: &mut f64, drop: &f64| {
            *pressure -= drop;
            Some(*pressure)
        };
        let pressures: Vec<_> =
            once(path.inlet.pressure).chain(drops.iter().scan(path.inlet.pressure, fall)).collect();
        let [outer, middle] = self.counts;
        let mut rungs: Vec<(FluidState, BothPhases)> = Vec::with_capacity(middle + 1);
        for &pressure in
            pressures[outer..=outer + middle].iter().filter(|_| path.inlet.dome.is_some())
        {
            rungs.push(match rungs.last() {
                Some(&last) if last.0.pressure == pressure => last,
                _ => {
                    let blank = path.substance.end(pressure);
                    (blank, path.substance.both_phases(&blank)?)
                }
            });
        }
        pressures.iter().all(|&pressure| pressure > 0.0).then_some(Self {
            pressures,
            rungs,
            ..*self
        })
    }

    pub fn steps(&self) -> usize {
        self.pressures.len() - 1
    }

    /// From the inlet to the outlet.
    pub fn fall(&self) -> f64 {
        self.pressures[0] - self.pressures[self.steps()]
    }

    pub fn drops(&self) -> impl Iterator<Item = f64> {
        self.pressures.windows(2).map(|pair| pair[0] - pair[1])
    }

    /// The most that these `drops` would move any pressure, as a share of the inlet's.
    pub fn distance_to(&self, drops: &[f64]) -> f64 {
        let apart = |sum: &mut f64, (own, other): (f64, &f64)| {
            *sum += own - other;
            Some(sum.abs())
        };
        self.drops().zip(drops).scan(0.0, apart).fold(0.0, f64::max) / self.pressures[0]
    }

    /// In a two-phase step at this `place`.
    pub fn phases(&self, place: usize) -> &BothPhases {
        &self.rungs[place - self.counts[0]].1
    }

    /// Halfway along the two-phase zone.
    pub fn typical(&self) -> Option<&BothPhases> {
        self.rungs.get(self.counts[1] / 2).map(|rung| &rung.1)
    }

    /// From the enthalpy at the inlet of `path` to that at its outlet; none if a state is out of range.
    pub fn route(&self, path: &Path) -> Option<Vec<RouteStep>> {
        let ([outer, middle], side) = (self.counts, self.side);
        let mut steps = Vec::with_capacity(self.steps());
        let (Some((first, _)), Some((last, _))) = (self.rungs.first(), self.rungs.last()) else {
            let all = 0..=self.steps();
            return self
                .add_one_phase(path, Zone::Undivided, all, [0.0, 1.0], &mut steps)
                .map(|()| steps);
        };
        let edges =
            side.pick([first.dome?.dew, last.dome?.bubble], [first.dome?.bubble, last.dome?.dew]);
        let [begins, ends] = edges.map(|edge| {
            match (edge.enthalpy - path.inlet.enthalpy)
                / (path.outlet.enthalpy - path.inlet.enthalpy)
            {
                ..1e-9 => 0.0,
                share if share > 1.0 - 1e-9 => 1.0,
                share => share,
            }
        });
        let [begins, ends] = if path.is_flat { [0.0, 1.0] } else { [begins, ends.max(begins)] };
        self.add_one_phase(
            path,
            side.pick(Zone::Vapour, Zone::Liquid),
            0..=outer,
            [0.0, begins],
            &mut steps,
        )?;
        self.add_two_phases(path, [begins, ends], &mut steps)?;
        let rest = outer + middle..=self.steps();
        self.add_one_phase(
            path,
            side.pick(Zone::Liquid, Zone::Vapour),
            rest,
            [ends, 1.0],
            &mut steps,
        )?;
        (!steps.is_empty()).then_some(steps)
    }

    fn add_one_phase(
        &self,
        path: &Path,
        zone: Zone,
        places: RangeInclusive<usize>,
        [from, to]: [f64; 2],
        steps: &mut Vec<RouteStep>,
    ) -> Option<()> {
        let (first, count, substance) =
            (*places.start(), places.end() - places.start(), path.substance);
        // The places at which it is saturated, and those states.
        let edge = |place: usize| {
            let dome = self.rungs.get(place.checked_sub(self.counts[0])?)?.0.dome?;
            Some(if zone == Zone::Liquid { dome.bubble } else { dome.dew })
        };
        let mut near = edge(first).filter(|_| from > 0.0).unwrap_or(path.inlet.phase());
        let node = |place: usize| {
            let along = (place - first) as f64 / count as f64;
            // On the way to saturation, the heat capacity changes most at the end.
            let along = if first == 0 && zone != Zone::Undivided {
                along.midpoint((PI * along / 2.0).sin())
            } else {
                along
            };
            let share = from + (to - from) * along;
            let (pressure, enthalpy) = (self.pressures[place], path.enthalpy(share));
            let known = edge(place).filter(|_| 0.0 < share && share < 1.0 - 1e-12);
            let found = known.or_else(|| substance.in_one_phase(pressure, enthalpy, &near));
            let (phase, temperature) = match found {
                Some(phase) => (phase, phase.temperature),
                None => flashed(substance, pressure, enthalpy, zone)?,
            };
            near = phase;
            let properties = substance.properties(pressure, &phase)?;
            let momentum_volume = properties.density.recip();
            Some(RouteNode {
                share,
                pressure,
                temperature,
                quality: f64::NAN,
                properties,
                momentum_volume,
            })
        };
        add(zone, places.filter(|_| from < to), node, steps)
    }

    /// The steps close up towards both ends, where a film changes most.
    fn add_two_phases(
        &self,
        path: &Path,
        [from, to]: [f64; 2],
        steps: &mut Vec<RouteStep>,
    ) -> Option<()> {
        let [outer, middle] = self.counts;
        let node = |place: usize| {
            let along = (place - outer) as f64 / middle as f64;
            let share = from + (to - from) * along.midpoint((PI * along / 2.0).sin().powi(2));
            let (blank, phases) = &self.rungs[place - outer];
            // An edge is kept clear of rounding, which would show as an uncertainty.
            let quality =
                match (path.enthalpy(share) - blank.dome?.bubble.enthalpy) / phases.latent_heat {
                    ..1e-9 => 0.0,
                    quality if quality > 1.0 - 1e-9 => 1.0,
                    quality => quality,
                };
            Some(RouteNode {
                share,
                pressure: blank.pressure,
                temperature: if path.is_flat {
                    path.t_sat
                } else {
                    blank.at_quality(quality).temperature
                },
                quality,
                properties: phases.liquid,
                momentum_volume: phases.momentum_volume(quality),
            })
        };
        add(Zone::TwoPhase, (outer..=outer + middle).filter(|_| from < to), node, steps)
    }
}

/// A state of this `zone` that the fall in pressure has taken just inside the dome: its edge, and its temperature.
fn flashed(
    substance: Substance,
    pressure: f64,
    enthalpy: f64,
    zone: Zone,
) -> Option<(PhaseState, f64)> {
    let state = FluidState { enthalpy, ..substance.end(pressure) };
    let (dome, quality) = (state.dome?, Some(state.quality()).filter(|quality| !quality.is_nan())?);
    Some((
        if zone == Zone::Liquid { dome.bubble } else { dome.dew },
        state.at_quality(quality).temperature,
    ))
}

/// Adds a step between each two of these `places`.
fn add(
    zone: Zone,
    places: impl Iterator<Item = usize>,
    mut node: impl FnMut(usize) -> Option<RouteNode>,
    steps: &mut Vec<RouteStep>,
) -> Option<()> {
    let mut before = None;
    for place in places {
        let here = node(place)?;
        steps.extend(before.replace(here).map(|before| RouteStep {
            zone,
            place: place - 1,
            ends: [before, here],
        }));
    }
    Some(())
}
