//! First-order propagation of every 95 % limit, as the GUM gives it.
//!
//! Each source of error is followed through the whole reduction, so a sensor that is used twice is
//! counted once, and an error that channels share cancels where it should.

use std::borrow::Cow;

use super::causes::{Movement, causes};
use super::effects::{Cause, Effects};
use super::{Basis, Point, Reducer};
use crate::channel::{Channel, ChannelId, Readings};
use crate::results::{Quantity, Slots, Values};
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

/// The results that a calculation gives as it stands, from which their slopes are found.
pub struct Baseline {
    quantities: Vec<Quantity>,
    slots: Slots,
    values: Vec<f64>,
}

impl Baseline {
    /// The rig file's `own` results may be among the `values`.
    pub fn new(values: &Values, own: &[Quantity]) -> Self {
        let mut quantities = Vec::with_capacity(64);
        values.built_in().for_each(|quantity| quantities.push(quantity));
        quantities.extend(own.iter().filter(|&&quantity| values.get(quantity).is_some()));
        let slots = Slots::of(&quantities);
        Self { values: values.at(&slots), quantities, slots }
    }

    /// The change in each result for one whole limit, given the results at a small share of it.
    ///
    /// Where a step up loses a result, as it does at 100 % humidity, the step is taken down instead.
    fn slopes(&self, moved: impl Fn(f64) -> Option<Values>) -> Vec<f64> {
        let by = |step: f64| {
            let mut slopes = moved(step)
                .map_or_else(|| vec![f64::NAN; self.values.len()], |moved| moved.at(&self.slots));
            slopes
                .iter_mut()
                .zip(&self.values)
                .for_each(|(slope, base)| *slope = (*slope - base) / step);
            slopes
        };
        let up = by(STEP);
        if up.iter().fold(true, |all, slope| all & slope.is_finite()) {
            return up;
        }
        up.into_iter()
            .zip(by(-STEP))
            .map(|(up, down)| if up.is_finite() { up } else { down })
            .collect()
    }

    /// The limit of each result of a rig of constants, whose results with one of them moved `work` gives.
    pub fn limits(
        &self,
        case: &Case,
        channels: &[Channel],
        work: impl Fn(&Setup) -> Option<Values>,
    ) -> Values {
        let mut effects = Effects::on_these(self.quantities.clone(), case.tolerances.len());
        for (tolerance, nudged) in case.tolerances.iter().zip(Nudged::all(case, channels, &[])) {
            let slopes = self.slopes(|step| work(nudged.by(step)?));
            effects.add(Cause::Constant(tolerance.key.clone()), Vec::new(), &slopes);
        }
        effects.u95()
    }
}

impl Reducer {
    /// What one limit of each cause does to the point.
    pub(super) fn effects(&self, point: &Point) -> Effects {
        self.effects_on(point, &point.values, |basis, readings| self.trial(basis, readings))
    }

    /// What one limit of each cause does to whatever `trial` works out, which is `base` for the point as it is.
    pub(super) fn effects_on(
        &self,
        point: &Point,
        base: &Values,
        trial: impl Fn(Basis, Readings) -> Values,
    ) -> Effects {
        let (basis, means) = (Basis::of(point), point.means());
        let (case, channels) = (&self.rig.cases[point.case], &self.rig.channels);
        let nudged = match case.settings.is_empty() {
            true => Cow::Borrowed(&self.nudged[point.case]),
            false => Cow::Owned(Nudged::all(case, channels, &means)),
        };
        let with_setup = |setup: &Setup, readings: Readings| {
            // Only the numbers may differ: the point may be tried with another choice of duty.
            if setup.accept.duty == basis.setup.accept.duty {
                return trial(Basis { setup, ..basis }, readings);
            }
            let setup = &Setup { accept: basis.setup.accept, ..setup.clone() };
            trial(Basis { setup, ..basis }, readings)
        };
        let readings = point.readings(&means);
        let base = Baseline::new(base, &self.rig.own_results.all());
        // For one SI unit of the channel. `amount` is how far the first cause moves it.
        let channel_slopes = |index: usize, amount: f64| {
            // A step that is lost in the reading's last digits would give only rounding error.
            let scale = amount.abs().max(1e-4 * means[index].abs()).max(1e-30);
            let mut slopes = base.slopes(|step| {
                let mut moved = means.clone();
                moved[index] += step * scale;
                let readings = point.readings(&moved);
                Some(match case.settings.contains(&ChannelId(index)) {
                    true => {
                        with_setup(&case.setup_at(channels, &moved, Vec::new()).ok()?, readings)
                    }
                    false => trial(basis, readings),
                })
            });
            slopes.iter_mut().for_each(|slope| *slope /= scale);
            slopes
        };
        let (causes, mut known) =
            (causes(&self.rig, point, &means), vec![None::<Vec<f64>>; means.len()]);
        let mut effects = Effects::on_these(base.quantities.clone(), causes.len());
        let mut sums = vec![0.0; base.quantities.len()];
        for (cause, movement) in causes {
            match movement {
                Movement::Channels(mut moves) => {
                    point.origin.conversion.pass_on(&means, &mut moves);
                    sums.fill(0.0);
                    for &(ChannelId(index), amount) in
                        moves.iter().filter(|(id, _)| !channels[id.0].uses.is_empty())
                    {
                        let slopes =
                            known[index].get_or_insert_with(|| channel_slopes(index, amount));
                        for (sum, slope) in sums.iter_mut().zip(slopes.as_slice()) {
                            *sum = cancelling(*sum, slope * amount);
                        }
                    }
                    effects.add(cause, moves, &sums);
                }
                Movement::Constant(index) => {
                    let moved = |step| Some(with_setup(nudged[index].by(step)?, readings));
                    effects.add(cause, Vec::new(), &base.slopes(moved));
                }
                Movement::Film(member, film) => {
                    let moved = |step| {
                        let mut held = point.held.clone();
                        film.err_by(step, &mut held.of_mut(member).factors);
                        Some(trial(Basis { held: &held, ..basis }, readings))
                    };
                    effects.add(cause, Vec::new(), &base.slopes(moved));
                }
            }
        }
        effects
    }
}

/// The sum of two effects of one cause. What is left when they cancel is the error of their slopes.
fn cancelling(a: f64, b: f64) -> f64 {
    if (a + b).abs() < 0.1 * STEP * a.abs() { 0.0 } else { a + b }
}
