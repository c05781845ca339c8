//! The whole reduction repeated on randomly disturbed inputs, as a check on first-order uncertainties.

use rand::SeedableRng;
use rand_chacha::ChaCha8Rng;
use rand_distr::{Distribution, StandardNormal};
use rayon::prelude::*;

use super::causes::{Movement, causes};
use super::spread::Spread;
use super::{Basis, Point, Reducer};
use crate::base::stats::NORMAL_95;
use crate::base::text::{join_and, percent};
use crate::results::{Quantity, Values};
use crate::rig::Setup;

impl Point {
    pub fn spread(&self, quantity: Quantity) -> Option<&Spread> {
        self.spreads.iter().find(|spread| spread.quantity == quantity)
    }

    /// Whether `spread` is at odds with the first-order limit of its result.
    pub fn is_contradicted_by(&self, spread: &Spread) -> bool {
        spread.contradicts(self.values.or_nan(spread.quantity), self.u95.or_nan(spread.quantity))
    }

    /// Where its spreads contradict its first-order uncertainties, in words.
    pub fn disagreement(&self) -> Option<String> {
        let doubtful: Vec<_> =
            self.spreads.iter().filter(|spread| self.is_contradicted_by(spread)).collect();
        let lost = doubtful.iter().map(|spread| spread.lost).reduce(f64::max)?;
        let beyond = if lost > 0.025 {
            format!(" Up to {} of the draws gave no value.", percent(lost))
        } else {
            String::new()
        };
        Some(format!(
            "Monte Carlo and the first-order uncertainties disagree on {}: the result is not linear in its errors here, as happens near the maximum effectiveness, so trust the Monte Carlo range.{beyond}",
            join_and(doubtful.iter().map(|spread| spread.quantity.name()))
        ))
    }
}

impl Reducer {
    /// The spread of each of the point's results. The same seed gives the same draws.
    pub fn monte_carlo(&self, point: &Point, draws: usize, seed: u64) -> Vec<Spread> {
        let means = point.means();
        let causes = causes(&self.rig, point, &means);
        let quantities: Vec<_> = self
            .rig
            .results
            .iter()
            .copied()
            .filter(|&quantity| point.values.get(quantity).is_some())
            .collect();
        let draw = |index: usize| {
            let mut random = ChaCha8Rng::seed_from_u64(seed);
            random.set_stream(index as u64);
            let errors = causes.iter().map(|(_, movement)| {
                (movement, Distribution::<f64>::sample(&StandardNormal, &mut random) / NORMAL_95)
            });
            let values = self.disturbed(point, &means, errors);
            quantities.iter().map(|&quantity| values.or_nan(quantity)).collect::<Vec<_>>()
        };
        let results: Vec<_> = (0..draws).into_par_iter().map(draw).collect();
        let spread = |(column, &quantity): (usize, &Quantity)| {
            let mut found: Vec<_> =
                results.iter().map(|row| row[column]).filter(|value| value.is_finite()).collect();
            found.sort_unstable_by(f64::total_cmp);
            let at = |share: f64| {
                found.get((share * found.len() as f64) as usize).copied().unwrap_or(f64::NAN)
            };
            Spread {
                quantity,
                low: at(0.025),
                high: at(0.975),
                lost: 1.0 - found.len() as f64 / draws as f64,
                draws,
            }
        };
        quantities.iter().enumerate().map(spread).collect()
    }

    /// The results with each movement made by so many of its limits.
    fn disturbed<'a>(
        &self,
        point: &Point,
        means: &[f64],
        errors: impl Iterator<Item = (&'a Movement, f64)>,
    ) -> Values {
        let mut readings = means.to_vec();
        let case = &self.rig.cases[point.case];
        let (mut shifts, mut held) = (vec![0.0; case.tolerances.len()], point.held.clone());
        for (movement, error) in errors {
            match movement {
                Movement::Channels(moves) => {
                    moves.iter().for_each(|(channel, amount)| readings[channel.0] += error * amount)
                }
                Movement::Constant(index) => shifts[*index] = error,
                Movement::Film(member, film) => {
                    film.err_by(error, &mut held.of_mut(*member).factors)
                }
            }
        }
        point.origin.conversion.propagate(means, &mut readings);
        let trial = |setup: &Setup| {
            self.trial(Basis { point, setup, held: &held }, point.readings(&readings))
        };
        match shifts.is_empty() && case.settings.is_empty() {
            true => trial(&point.setup),
            false => case
                .setup_at(&self.rig.channels, &readings, shifts)
                .as_ref()
                .map(trial)
                .unwrap_or_default(),
        }
    }
}
