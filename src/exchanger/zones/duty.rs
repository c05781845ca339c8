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
                if duty > 0.0 { bracket.add(duty, zones_at(duty)) } else { -1.0 }
            };
            let [low, high] =
                self.last.map_or([0.0, DEEPEST], |last| [0.97 * last, (1.03 * last).min(DEEPEST)]);
            let depth = match rising_root(&mut excess, low, high) {
                end if end == low && low > 0.0 => rising_root(&mut excess, 0.0, low),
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

impl Bracket {
    /// Returns a measure of the load that runs from −1 to 1, and is zero where that is one.
    fn add(&mut self, duty: f64, found: Result<Zones, Note>) -> f64 {
        const ROUNDING: f64 = 1e-11;
        let load = found.as_ref().map(|zones| zones.load).map_err(Note::clone);
        let excess = load
            .as_ref()
            .ok()
            .filter(|load| load.is_finite())
            .map_or(1.0, |load| (load - 1.0) / (load + 1.0));
        match found {
            Ok(zones) if excess <= ROUNDING => {
                if self.below.as_ref().is_none_or(|(own, _)| duty >= *own) || excess >= -ROUNDING {
                    self.below = Some((duty, zones));
                }
            }
            _ if self.above.as_ref().is_none_or(|(own, _)| duty <= *own) => {
                self.above = Some((duty, load))
            }
            _ => {}
        }
        if excess.abs() <= ROUNDING { 0.0 } else { excess }
    }

    fn answer(self) -> Result<FoundDuty, Option<Note>> {
        let above = self.above.map_or(Ok(f64::INFINITY), |(_, load)| load);
        let Some((duty, mut zones)) = self.below else {
            return Err(
                above.map_or_else(Some, |load| load.is_infinite().then_some(Note::ZonesCross {}))
            );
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
