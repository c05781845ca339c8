//! First-order propagation of every 95 % limit, as the GUM gives it.
//!
//! Each source of error is followed through the whole reduction, so a sensor that is used twice is
//! counted once, and an error that channels share cancels where it should.

use super::effects::Cause;
use super::{Point, Reducer};
use crate::channel::{Channel, ChannelId, Junction, Role, Signal};
use crate::exchanger::FilmFactors;
use crate::results::Values;
use crate::rig::{Rig, Setup};

/// The share of a limit by which an input is moved to find its slope.
const STEP: f64 = 1e-4;

/// What one whole limit of a cause moves.
pub(super) enum Movement {
    /// Each of these channels, by so much in SI.
    Channels(Vec<(ChannelId, f64)>),
    /// This one of the rig's tolerances.
    Constant(usize),
    /// The tube side's film coefficient, by this fraction.
    TubeSide(f64),
}

/// The setup with one of its toleranced constants moved a step either way.
#[derive(Clone, Debug)]
pub struct Nudged {
    up: Option<Setup>,
    down: Option<Setup>,
}

impl Nudged {
    pub fn all(rig: &Rig) -> Vec<Self> {
        let moved = |index: usize, step| {
            rig.shifted((0..=index).map(|other| if other == index { step } else { 0.0 }).collect())
        };
        (0..rig.tolerances.len())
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
    let zero = values.combined(values, |value, _| 0.0 * value);
    let squares =
        effects.fold(zero, |sum, effect| sum.combined(effect, |sum, effect| sum + effect * effect));
    squares.combined(values, |square, _| square.sqrt())
}

impl Reducer {
    /// Each cause, with the change in every result for one limit of it.
    pub(super) fn effects(&self, point: &Point) -> Vec<(Cause, Values)> {
        let (setup, means, base) = (&self.rig.setup, point.means(), &point.values);
        let readings = point.readings(&means);
        let mut slopes: Vec<Option<Values>> = vec![None; means.len()];
        let mut channel_effect = |ChannelId(index), amount: f64| {
            let slope = slopes[index].get_or_insert_with(|| {
                // A step that is lost in the reading's last digits would give only rounding error.
                let scale = amount.abs().max(1e-4 * means[index].abs());
                let moved = |step: f64| {
                    let mut moved = means.clone();
                    moved[index] += step * scale;
                    Some(self.values(point.readings(&moved)))
                };
                effect(base, moved).combined(base, |effect, _| effect / scale)
            });
            slope.combined(base, |slope, _| slope * amount)
        };
        let effects = self.causes(point, &means).into_iter().map(|(cause, movement)| {
            let effect = match movement {
                Movement::Channels(moves) => {
                    let each =
                        moves.into_iter().map(|(channel, amount)| channel_effect(channel, amount));
                    each.reduce(|sum, effect| sum.combined(&effect, |a, b| a + b))
                        .unwrap_or_default()
                }
                Movement::Constant(index) => effect(base, |step| {
                    Some(self.trial(self.nudged[index].by(step)?, readings, FilmFactors::default()))
                }),
                Movement::TubeSide(limit) => effect(base, |step| {
                    Some(self.trial(
                        setup,
                        readings,
                        FilmFactors { tube: 1.0 + step * limit, shell: 1.0 },
                    ))
                }),
            };
            (cause, effect)
        });
        effects.collect()
    }

    /// Every source of error in this point, whose channels have these `means`.
    pub(super) fn causes(&self, point: &Point, means: &[f64]) -> Vec<(Cause, Movement)> {
        let mut moves = Moves::default();
        let channels = &self.rig.channels;
        for (index, (channel, level)) in channels.iter().zip(&point.plateau.levels).enumerate() {
            if channel.uses.is_empty() || channel.has_role(Role::Count) || level.mean.is_nan() {
                continue;
            }
            let id = ChannelId(index);
            moves.add_stated(channel, level.mean, id, 1.0);
            moves.add(Cause::Scatter(channel.name.clone()), id, level.scatter);
            // A cold junction's noise is already in the thermocouple's own scatter; its bias is not.
            if let Signal::Thermocouple { junction, .. } = channel.signal {
                let gain = channel.signal.junction_sensitivity(level.mean, means);
                match junction {
                    Junction::Constant { limit, .. } => {
                        moves.add(Cause::Shared("cold_junction".into()), id, gain * limit)
                    }
                    Junction::Channel(ChannelId(block)) => {
                        moves.add_stated(&channels[block], means[block], id, gain)
                    }
                }
            }
        }
        let constants = self.rig.tolerances.iter().enumerate().map(|(index, tolerance)| {
            (Cause::Constant(tolerance.key.clone()), Movement::Constant(index))
        });
        let tube_side =
            Some(self.rig.setup.exchanger.film_uncertainty()).filter(|&limit| limit > 0.0);
        let moves = moves.0.into_iter().map(|(cause, moves)| (cause, Movement::Channels(moves)));
        moves
            .chain(constants)
            .chain(tube_side.map(|limit| (Cause::TubeSide, Movement::TubeSide(limit))))
            .collect()
    }
}

/// The channels that each cause moves.
#[derive(Default)]
struct Moves(Vec<(Cause, Vec<(ChannelId, f64)>)>);

impl Moves {
    fn add(&mut self, cause: Cause, channel: ChannelId, amount: f64) {
        if amount == 0.0 || !amount.is_finite() {
            return;
        }
        match self.0.iter_mut().find(|(known, _)| *known == cause) {
            Some((_, moves)) => moves.push((channel, amount)),
            None => self.0.push((cause, vec![(channel, amount)])),
        }
    }

    /// The stated errors of `source` at this `reading`, which reach `channel` times `gain`.
    fn add_stated(&mut self, source: &Channel, reading: f64, channel: ChannelId, gain: f64) {
        self.add(
            Cause::Instrument(source.name.clone()),
            channel,
            gain * source.systematic_limit(reading),
        );
        for shared in &source.shared {
            self.add(
                Cause::Shared(shared.name.clone()),
                channel,
                gain * shared.limit.value.of(reading),
            );
        }
    }
}
