//! The pressure along each side, which the zones set and which moves them in turn.

use super::cells::Ladders;
use super::solution::Zones;
use crate::exchanger::network::Network;
use crate::exchanger::surface::TwoPhaseSurface;
use crate::physics::thermal::{Side, Sides};
use crate::results::Note;
use crate::stream::{Ladder, Path};

/// As a share of the inlet's pressure: it moves a saturation temperature by under a thousandth of a kelvin.
const SETTLED: f64 = 1e-5;
/// The same where the pressures never settle, as when a pinch moves from cell to cell.
const NEARLY_SETTLED: f64 = 3e-3;
const MOST_ROUNDS: u32 = 60;

/// The sides that are cut into zones.
#[derive(Clone, Copy)]
pub struct Routes<'a> {
    pub network: &'a Network,
    pub paths: Sides<Option<&'a Path>>,
    /// So many times the usual steps.
    pub fineness: usize,
}

impl Routes<'_> {
    /// Repeats a `round` until the pressures settle. It says too whether anything of its own has yet to.
    pub fn follow(
        &self,
        mut round: impl FnMut(&Ladders) -> Result<(Zones, bool), Note>,
    ) -> Result<(Zones, Ladders), Note> {
        let mut ladders = Sides::try_new(|side| {
            let ladder = self.paths[side].map(|path| Ladder::new(side, path, self.fineness));
            ladder.map(|ladder| ladder.ok_or(Note::LeavesProperties { side })).transpose()
        })?;
        let mut worst = None;
        for count in 1..=MOST_ROUNDS {
            // Once the pressure has begun to fall, that is what a failure comes from.
            let (zones, is_moving) =
                round(&ladders).map_err(|note| worst.clone().unwrap_or(note))?;
            let wanted =
                Sides::new(|side| Some(self.wanted(side, ladders[side].as_ref()?, &zones)));
            let distance = |side: Side| {
                ladders[side]
                    .as_ref()
                    .zip(wanted[side].as_ref())
                    .map_or(0.0, |(own, wanted)| own.distance_to(wanted))
            };
            let side =
                if distance(Side::Hot) >= distance(Side::Cold) { Side::Hot } else { Side::Cold };
            if distance(side) < SETTLED && !is_moving
                || count == MOST_ROUNDS && distance(side) < NEARLY_SETTLED
            {
                return Ok((zones, ladders));
            }
            let loses = |side: Side| {
                let (drop, pressure) = (
                    wanted[side].iter().flatten().sum(),
                    self.paths[side].map_or(f64::NAN, |path| path.inlet.pressure),
                );
                Note::LosesPressure { side, drop, pressure }
            };
            worst = self.paths[side]
                .filter(|path| path.given_drop.is_none() && !path.is_flat)
                .map(|_| loses(side));
            // Shorter steps end any swinging from one round to the next.
            let pace = (8.0 / f64::from(count)).clamp(0.25, 1.0);
            ladders = Sides::try_new(|side| {
                let all = ladders[side].as_ref().zip(wanted[side].as_ref()).zip(self.paths[side]);
                let moved = all.map(|((own, wanted), path)| {
                    let drops: Vec<_> = own
                        .drops()
                        .zip(wanted)
                        .map(|(own, wanted)| own + pace * (wanted - own))
                        .collect();
                    own.falling(path, &drops).ok_or_else(|| loses(side))
                });
                moved.transpose()
            })?;
        }
        Err(worst.unwrap_or(Note::ZonesCross {}))
    }

    /// The drop in each step. One that is given is spread as the friction is, or failing that as the duty is.
    fn wanted(&self, side: Side, ladder: &Ladder, zones: &Zones) -> Vec<f64> {
        let Some(path) = self.paths[side].filter(|path| !path.is_flat) else {
            return ladder.drops().collect();
        };
        let [mut weights, acceleration] = zones.drops(side, ladder.steps());
        let has_friction =
            self.network.surfaces[side].two_phase().is_some_and(TwoPhaseSurface::has_friction)
                && weights.iter().all(|drop| drop.is_finite());
        if has_friction && path.given_drop.is_none() {
            return weights
                .iter()
                .zip(acceleration)
                .map(|(friction, acceleration)| friction + acceleration)
                .collect();
        }
        if !has_friction {
            weights.fill(0.0);
            zones.cells.iter().for_each(|cell| weights[cell.sides[side].place] += cell.duty);
        }
        let scale = ladder.fall() / weights.iter().sum::<f64>();
        weights.iter().map(|weight| scale * weight).collect()
    }
}
