//! First-order propagation of every 95 % limit, as the GUM gives it.
//!
//! Each source of error is followed through the whole reduction, so a sensor that is used twice is
//! counted once, and an error that channels share cancels where it should.

use std::borrow::Cow;

use super::causes::{Movement, causes};
use super::effects::Effect;
use super::{Point, Premises, Reducer};
use crate::channel::{Channel, ChannelId, Readings};
use crate::results::Values;
use crate::rig::{Case, Setup};

/// The share of a limit by which an input is moved to find its slope.
const STEP: f64 = 1e-4;

/// The setup with one of its toleranced constants moved a step either way.
#[derive(Clone, Debug)]
pub struct Nudged {
    up: Option<Setup>,
    down: Option<Setup>,
}

impl Nudged {
    /// One for each of the case's tolerances, when the channels have these `values`.
    pub fn all(case: &Case, channels: &[Channel], values: &[f64]) -> Vec<Self> {
        let moved = |index: usize, step| {
            let shifts = (0..=index).map(|other| if other == index { step } else { 0.0 });
            case.setup_at(channels, values, shifts.collect()).ok()
        };
        (0..case.tolerances.len())
            .map(|index| Self { up: moved(index, STEP), down: moved(index, -STEP) })
            .collect()
    }

    pub fn by(&self, step: f64) -> Option<&Setup> {
        if step > 0.0 { &self.up } else { &self.down }.as_ref()
    }
}

/// The change in each result for one whole limit, given the results at a small share of it.
///
/// Where a step up loses a result, as it does at 100 % humidity, the step is taken down instead.
pub fn effect(base: &Values, moved: impl Fn(f64) -> Option<Values>) -> Values {
    let slope =
        |step| moved(step).unwrap_or_default().combined(base, |moved, base| (moved - base) / step);
    let up = slope(STEP);
    match up.count() < base.count() {
        true => up.combined(&slope(-STEP), |up, down| if up.is_finite() { up } else { down }),
        false => up,
    }
}

/// The limit of each of `values`, from the effect of each independent cause.
pub fn limits_from<'a>(values: &Values, effects: impl Iterator<Item = &'a Values>) -> Values {
    let squares = effects.fold(zeros(values), |sum, effect| {
        sum.combined(effect, |sum, effect| sum + effect * effect)
    });
    squares.combined(values, |square, _| square.sqrt())
}

impl Reducer {
    /// What one limit of each cause does to the point.
    pub(super) fn effects(&self, point: &Point) -> Vec<Effect> {
        self.effects_on(point, &point.values, |premises, readings| self.trial(premises, readings))
    }

    /// What one limit of each cause does to whatever `trial` works out, which is `base` for the point as it is.
    pub(super) fn effects_on(
        &self,
        point: &Point,
        base: &Values,
        trial: impl Fn(Premises, Readings) -> Values,
    ) -> Vec<Effect> {
        let (premises, means) = (Premises::of(point), point.means());
        let (case, channels) = (&self.rig.cases[point.case], &self.rig.channels);
        let nudged = match case.settings.is_empty() {
            true => Cow::Borrowed(&self.nudged[point.case]),
            false => Cow::Owned(Nudged::all(case, channels, &means)),
        };
        let with_setup = |setup: &Setup, readings: Readings| {
            // Only the numbers may differ: the point may be tried with another choice of duty.
            match setup.accept.duty == premises.setup.accept.duty {
                true => trial(Premises { setup, ..premises }, readings),
                false => trial(
                    Premises {
                        setup: &Setup { accept: premises.setup.accept, ..setup.clone() },
                        ..premises
                    },
                    readings,
                ),
            }
        };
        let readings = point.readings(&means);
        let mut slopes: Vec<Option<Values>> = vec![None; means.len()];
        let mut channel_effect = |&(ChannelId(index), amount): &(ChannelId, f64)| {
            let slope = slopes[index].get_or_insert_with(|| {
                // A step that is lost in the reading's last digits would give only rounding error.
                let scale = amount.abs().max(1e-4 * means[index].abs()).max(1e-30);
                let moved = |step: f64| {
                    let mut moved = means.clone();
                    moved[index] += step * scale;
                    let readings = point.readings(&moved);
                    match case.settings.contains(&ChannelId(index)) {
                        true => Some(with_setup(
                            &case.setup_at(channels, &moved, Vec::new()).ok()?,
                            readings,
                        )),
                        false => Some(trial(premises, readings)),
                    }
                };
                effect(base, moved).combined(base, |effect, _| effect / scale)
            });
            slope.combined(base, |slope, _| slope * amount)
        };
        let effects = causes(&self.rig, point, &means).into_iter().map(|(cause, movement)| {
            let (results, channels) = match movement {
                Movement::Channels(mut moves) => {
                    point.origin.calibration.pass_on(&means, &mut moves);
                    let used =
                        moves.iter().filter(|(id, _)| !self.rig.channels[id.0].uses.is_empty());
                    let sum = used
                        .map(&mut channel_effect)
                        .reduce(|sum, next| sum.combined(&next, cancelling));
                    (sum.unwrap_or_else(|| zeros(base)), moves)
                }
                Movement::Constant(index) => {
                    let moved = |step| Some(with_setup(nudged[index].by(step)?, readings));
                    (effect(base, moved), Vec::new())
                }
                Movement::Film(film) => (
                    effect(base, |step| {
                        Some(trial(
                            Premises { factors: film.erring_by(step), ..premises },
                            readings,
                        ))
                    }),
                    Vec::new(),
                ),
            };
            Effect { cause, results, channels }
        });
        effects.collect()
    }
}

/// The sum of two effects of one cause. What is left when they cancel is the error of their slopes.
fn cancelling(a: f64, b: f64) -> f64 {
    if (a + b).abs() < 0.1 * STEP * a.abs() { 0.0 } else { a + b }
}

/// Zero for each value that exists.
fn zeros(values: &Values) -> Values {
    values.combined(values, |value, _| 0.0 * value)
}
