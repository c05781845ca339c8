//! The duty at which the cells' shares add up to the whole exchanger.

use super::solution::Zones;
use crate::physics::solve::rising_root;
use crate::results::Note;

/// The search is in −ln(1 − duty/most), in which a load is nearly straight. Here, the rest is lost in rounding.
const DEEPEST: f64 = 25.0;

/// It keeps what it has learnt from one round of the pressures to the next.
pub struct DutySearch {
    /// That at which one stream would reach the other's inlet, or failing that a guess.
    most: f64,
    last: Option<f64>,
}

/// The nearest trials on either side of the answer.
#[derive(Default)]
struct Bracket {
    below: Option<(f64, Zones)>,
    /// Its load, or why it has none.
    above: Option<(f64, Result<f64, Note>)>,
}

pub struct FoundDuty {
    pub duty: f64,
    pub zones: Zones,
    /// How far the load jumps there, if a correlation has a step.
    pub step: f64,
}

impl DutySearch {
    pub fn new(most: f64) -> Self {
        Self { most: if most.is_finite() { most } else { 1e3 }, last: None }
    }

    /// None if no duty has a load. A duty at which the temperatures cross, or that has no zones, is too large.
    pub fn find(
        &mut self,
        mut zones_at: impl FnMut(f64) -> Result<Zones, Note>,
    ) -> Result<FoundDuty, Option<Note>> {
        let mut bracket = Bracket::default();
        // A fall in pressure may let a stream go beyond the other's inlet.
        for growth in 0..8 {
            let most = self.most;
            let mut excess = |depth: f64| {
                let duty = -most * (-depth).exp_m1();
                bracket.known(duty).unwrap_or_else(|| bracket.add(duty, zones_at(duty)))
            };
            let [low, high] = match self.last {
                Some(last) => [0.97 * last, (1.03 * last).min(DEEPEST)],
                None => from_above(&mut excess),
            };
            let depth = match rising_root(&mut excess, low, high) {
                end if end == low && self.last.is_some() => {
                    let [low, high] = from_above(&mut excess);
                    rising_root(&mut excess, low, high)
                }
                end if end == high && high < DEEPEST => rising_root(&mut excess, high, DEEPEST),
                within => within,
            };
            self.last = Some(depth);
            if depth < DEEPEST || bracket.below.as_ref().is_some_and(|(_, zones)| zones.touches()) {
                break;
            }
            (self.most, self.last) = (most * 1.1_f64.powi(1 << growth), None);
        }
        bracket.answer()
    }
}

/// Two depths about the greatest answer. Where a flow follows the duty, its film does too, and a small duty may be too large.
fn from_above(mut excess: impl FnMut(f64) -> f64) -> [f64; 2] {
    let (mut low, mut high) = (3.0, DEEPEST);
    while low > 1e-12 && excess(low) > 0.0 {
        (low, high) = (low / if low > 0.05 { 2.0 } else { 8.0 }, low);
    }
    [low, high]
}

/// A measure of a load that runs from −1 to 1, and is zero where that is one.
fn excess_of(load: f64) -> f64 {
    const ROUNDING: f64 = 1e-11;
    match (load - 1.0) / (load + 1.0) {
        excess if excess.is_nan() => 1.0,
        excess if excess.abs() <= ROUNDING => 0.0,
        excess => excess,
    }
}

impl Bracket {
    /// The excess at a duty that has just been tried.
    fn known(&self, duty: f64) -> Option<f64> {
        let below = self.below.as_ref().map(|(own, zones)| (*own, zones.load));
        let above =
            self.above.as_ref().map(|(own, load)| (*own, *load.as_ref().unwrap_or(&f64::NAN)));
        [below, above]
            .into_iter()
            .flatten()
            .find(|(own, _)| *own == duty)
            .map(|(_, load)| excess_of(load))
    }

    /// Returns its excess.
    fn add(&mut self, duty: f64, found: Result<Zones, Note>) -> f64 {
        let load = found.as_ref().map(|zones| zones.load).map_err(Note::clone);
        let excess = excess_of(*load.as_ref().unwrap_or(&f64::NAN));
        match found.ok().filter(|_| excess <= 0.0) {
            Some(zones)
                if excess == 0.0 || self.below.as_ref().is_none_or(|(own, _)| duty >= *own) =>
            {
                self.below = Some((duty, zones))
            }
            None if self.above.as_ref().is_none_or(|(own, _)| duty <= *own) => {
                self.above = Some((duty, load))
            }
            _ => {}
        }
        excess
    }

    fn answer(self) -> Result<FoundDuty, Option<Note>> {
        let above = self.above.map_or(Ok(f64::INFINITY), |(_, load)| load);
        let Some((duty, mut zones)) = self.below else {
            return Err(match above {
                Ok(load) if load.is_nan() => None,
                Ok(load) if load.is_finite() => Some(Note::FilmFades {}),
                Ok(_) => Some(Note::ZonesCross {}),
                Err(note) => Some(note),
            });
        };
        let step = match above {
            _ if zones.load > 1.0 - 1e-6 => 0.0,
            // Near a pinch, the load is too steep for the last digits of the duty.
            _ if zones.touches() || above == Ok(f64::INFINITY) => {
                zones.fill_at_pinch();
                0.0
            }
            Ok(load) if load.is_finite() => load - zones.load,
            other => return Err(other.err()),
        };
        Ok(FoundDuty { duty, zones, step })
    }
}
