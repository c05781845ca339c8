//! A campaign's imbalances, with all that could move them in a sound rig.

use nalgebra::{DMatrix, DVector};

use super::Fault;
use crate::base::stats::{NORMAL_95, mean, quadrature, student_t, student_t95};
use crate::reduce::{Cause, Point, Reducer};
use crate::results::Quantity as Q;
use crate::stream::StreamKey;

/// Properties and nozzle coefficients are no better than this, so no imbalance is.
const FLOOR: f64 = 0.002;

pub(super) struct Evidence<'a> {
    reducer: &'a Reducer,
    pub points: Vec<&'a Point>,
    /// Each imbalance's standard deviation from scatter, up to one factor that the fit finds.
    noise: DVector<f64>,
    /// Whether that is measured, so that the factor cannot be under one.
    measured: bool,
    /// The instruments, and for each a column of what one standard error of it does to every point.
    instruments: Vec<&'a Cause>,
    biases: DMatrix<f64>,
}

/// One fault, at the size that best closes the balances.
#[derive(Clone, Debug)]
pub(super) struct Trial {
    pub fault: Fault,
    pub size: f64,
    /// The imbalances that remain.
    pub left: DVector<f64>,
    /// What a unit more of the fault does to each.
    slope: DVector<f64>,
    /// The weighted sum of the squares of those that remain.
    pub misfit: f64,
}

impl<'a> Evidence<'a> {
    pub fn new(reducer: &'a Reducer, points: Vec<&'a Point>) -> Self {
        let on_imbalance = |&point: &&'a Point| -> Vec<_> {
            point
                .effects
                .on(Q::Imbalance)
                .map(|(cause, effect)| (cause, effect / NORMAL_95))
                .collect()
        };
        let effects: Vec<_> = points.iter().map(on_imbalance).collect();
        let is_scatter = |cause: &Cause| matches!(cause, Cause::Scatter(_));
        let mut instruments = Vec::new();
        for (cause, _) in effects.iter().flatten() {
            if !is_scatter(cause) && !instruments.contains(cause) {
                instruments.push(*cause);
            }
        }
        let bias = |point: usize, instrument: usize| {
            effects[point]
                .iter()
                .find(|(cause, _)| *cause == instruments[instrument])
                .map_or(0.0, |(_, effect)| *effect)
        };
        let scatter = |index: usize| {
            quadrature(
                effects[index]
                    .iter()
                    .filter(|(cause, _)| is_scatter(cause))
                    .map(|(_, effect)| *effect),
            )
        };
        let measured = (0..points.len()).all(|index| scatter(index) > 0.0);
        let noise = |index: usize, _| {
            if measured { scatter(index).hypot(FLOOR) } else { typical_noise(points[index]) }
        };
        Self {
            reducer,
            noise: DVector::from_fn(points.len(), noise),
            measured,
            biases: DMatrix::from_fn(points.len(), instruments.len(), bias),
            instruments,
            points,
        }
    }

    fn imbalances(&self, fault: &Fault, size: f64) -> DVector<f64> {
        DVector::from_fn(self.points.len(), |index, _| {
            fault.imbalance_without(size, self.reducer, self.points[index])
        })
    }

    /// The weighted inner product.
    fn dot(&self, a: &DVector<f64>, b: &DVector<f64>) -> f64 {
        a.component_div(&self.noise).dot(&b.component_div(&self.noise))
    }

    /// Gauss and Newton's method; none if the fault does nothing to the balance.
    pub fn fit(&self, fault: &Fault) -> Option<Trial> {
        const STEP: f64 = 1e-5;
        let at = |size: f64| {
            let left = self.imbalances(fault, size);
            let slope = (&left - self.imbalances(fault, size + STEP)) / STEP;
            Trial { fault: fault.clone(), size, misfit: self.dot(&left, &left), left, slope }
        };
        let mut trial = at(0.0);
        for _ in 0..20 {
            let step = self.dot(&trial.slope, &trial.left) / self.dot(&trial.slope, &trial.slope);
            if !step.is_finite() || trial.slope.amax() < 1e-9 {
                return None;
            }
            if (fault.clamped(trial.size + step) - trial.size).abs() <= 1e-5 * trial.size.abs() {
                break;
            }
            let shorter = [1.0, 0.5, 0.1]
                .into_iter()
                .map(|share| at(fault.clamped(trial.size + share * step)));
            match shorter.into_iter().find(|next| next.misfit < trial.misfit * (1.0 - 1e-10)) {
                Some(next) => trial = next,
                None => break,
            }
        }
        Some(trial)
    }

    pub fn freedom(&self) -> f64 {
        self.points.len() as f64 - 1.0
    }

    /// The square of the factor on the noise, from what the `best` fault leaves.
    pub fn variance_factor(&self, best: &Trial) -> f64 {
        let least = if self.measured { 1.0 } else { (FLOOR / self.noise.mean()).powi(2) };
        (best.misfit / self.freedom() * self.repetition(best)).max(least)
    }

    /// How many points count as one, where neighbours share their error as repeats of one condition do.
    fn repetition(&self, best: &Trial) -> f64 {
        let (left, n) = (best.left.component_div(&self.noise), self.points.len() as f64);
        let correlation =
            left.as_slice().windows(2).map(|pair| pair[0] * pair[1]).sum::<f64>() / best.misfit;
        match correlation > NORMAL_95 / n.sqrt() {
            true => ((1.0 + correlation) / (1.0 - correlation)).min(n / 4.0),
            false => 1.0,
        }
    }

    /// The 95 % limit of a size: from scatter, and from the stated errors of every other instrument.
    pub fn limit(&self, trial: &Trial) -> f64 {
        let information = self.dot(&trial.slope, &trial.slope);
        let scatter =
            student_t95(self.freedom()) * (self.variance_factor(trial) / information).sqrt();
        let others = self
            .instruments
            .iter()
            .zip(self.biases.column_iter())
            .filter(|(cause, _)| Some(cause.name()) != trial.fault.channel());
        quadrature(
            others
                .map(|(_, bias)| NORMAL_95 * self.dot(&trial.slope, &bias.into()) / information)
                .chain([scatter]),
        )
    }

    /// Whether the imbalances hold more of this fault's pattern than scatter and the stated limits could give.
    ///
    /// This is generalised least squares: an instrument's error is the same at every point, so more
    /// points do not average it away.
    pub fn demands(&self, trial: &Trial, variance_factor: f64) -> bool {
        /// Small, because every fault is tried, and a sound rig should pass all of them.
        const CHANCE: f64 = 0.008;
        let sigma = &self.noise * variance_factor.sqrt();
        let biases = DMatrix::from_fn(self.biases.nrows(), self.biases.ncols(), |row, column| {
            self.biases[(row, column)] / sigma[row]
        });
        let (pattern, observed) = (
            trial.slope.component_div(&sigma),
            self.imbalances(&trial.fault, 0.0).component_div(&sigma),
        );
        // Woodbury's identity, so that the work grows with the instruments and not the points.
        let inner = DMatrix::identity(biases.ncols(), biases.ncols()) + biases.tr_mul(&biases);
        let explained =
            inner.cholesky().map(|inner| &biases * inner.solve(&biases.tr_mul(&pattern)));
        let weights = explained.map_or_else(|| pattern.clone(), |explained| &pattern - explained);
        let variance = weights.dot(&pattern);
        // Welch and Satterthwaite: only the scatter's part of the variance was estimated.
        let freedom = self.freedom() * (variance / weights.norm_squared()).powi(2);
        weights.dot(&observed).abs() > student_t(freedom, CHANCE) * variance.sqrt()
    }

    /// The point that the trial explains least and any nearly as bad, `most` at most.
    pub fn worst(&self, trial: &Trial, most: usize) -> Vec<usize> {
        let left = trial.left.component_div(&self.noise).abs();
        let nearly = 0.7 * left.max();
        let mut worst: Vec<_> = (0..left.len()).filter(|&index| left[index] >= nearly).collect();
        worst.sort_by(|&a, &b| left[b].total_cmp(&left[a]));
        worst.truncate(most);
        worst.sort_unstable();
        worst
    }

    /// One point's standard deviation, before the variance factor.
    pub fn noise(&self, index: usize) -> f64 {
        self.noise[index]
    }

    /// The same without the points at these sorted `indices`.
    pub fn without(&self, indices: &[usize]) -> Self {
        let kept: Vec<_> =
            (0..self.points.len()).filter(|index| indices.binary_search(index).is_err()).collect();
        Self {
            points: kept.iter().map(|&index| self.points[index]).collect(),
            noise: self.noise.select_rows(&kept),
            biases: self.biases.select_rows(&kept),
            instruments: self.instruments.clone(),
            ..*self
        }
    }

    /// How far, on average, a member of a grid reads from where the `size` of its offset would put it.
    ///
    /// The balance sees only a grid's mean, so this alone tells its members apart. It is zero for a lone sensor.
    pub fn grid_mismatch(&self, trial: &Trial) -> f64 {
        let Fault::Offset { side, channel, .. } = trial.fault else {
            return 0.0;
        };
        let streams = self.reducer.rig().setups().map(|setup| &setup.streams[side]);
        let grid = streams
            .flat_map(|stream| [StreamKey::TIn, StreamKey::TOut].map(|key| stream.input(key)))
            .flatten()
            .find(|input| input.channels().any(|member| member == channel));
        let rest: Vec<_> = grid
            .iter()
            .flat_map(|grid| grid.channels())
            .filter(|&member| member != channel)
            .collect();
        let apart = |point: &&Point| {
            point.plateau.levels[channel.0].mean
                - mean(rest.iter().map(|member| point.plateau.levels[member.0].mean))
        };
        if rest.is_empty() { 0.0 } else { (mean(self.points.iter().map(apart)) - trial.size).abs() }
    }
}

/// A single row shows no scatter, so its weight is that of sensors with 0.05 K and 0.5 % of noise.
fn typical_noise(point: &Point) -> f64 {
    let change = |a, b| point.values.or_nan(a) - point.values.or_nan(b);
    let changes = [change(Q::THotIn, Q::THotOut), change(Q::TColdOut, Q::TColdIn)];
    let thermometers = changes
        .into_iter()
        .filter(|&change| change != 0.0 && change.is_finite())
        .map(|change| 0.05 / change);
    std::f64::consts::SQRT_2 * quadrature(thermometers.chain([0.005]))
}
