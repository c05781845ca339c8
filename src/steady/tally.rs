//! One channel over a run of samples, in a form that can be merged with the next run.

use std::sync::LazyLock;

use super::{greater, lesser};
use crate::base::stats::student_t95;

/// A mean lies this many standard errors from its level too seldom to matter.
const SURE: f64 = 4.0;

#[derive(Debug, Clone, Copy)]
pub struct Tally {
    pub readings: u64,
    pub missing: u64,
    pub spikes: u64,
    /// Meaningless without readings.
    pub mean: f64,
    /// The sum of squared deviations from the mean.
    pub squares: f64,
    /// The sum of squared changes from one reading to the next.
    pub step_squares: f64,
    /// The noise of one reading.
    pub sigma: f64,
    /// The level has surely been this high at some time…
    pub reached_up: f64,
    /// …and this low.
    pub reached_down: f64,
    pub frozen: bool,
}

impl Tally {
    pub const EMPTY: Self = Self {
        readings: 0,
        missing: 0,
        spikes: 0,
        mean: 0.0,
        squares: 0.0,
        step_squares: 0.0,
        sigma: 0.0,
        reached_up: f64::NEG_INFINITY,
        reached_down: f64::INFINITY,
        frozen: false,
    };

    /// How far noise alone moves the mean, as a standard deviation.
    pub fn standard_error(&self) -> f64 {
        self.sigma / (self.readings as f64).sqrt()
    }

    /// Notes where the mean shows the level to have been. A longer run shows it more sharply.
    pub fn banded(mut self) -> Self {
        if self.readings > 0 {
            let band = SURE * self.standard_error();
            self.reached_up = greater(self.mean - band, self.reached_up);
            self.reached_down = lesser(self.mean + band, self.reached_down);
        }
        self
    }

    /// How far the level has moved, beyond what noise explains.
    pub fn wander(&self) -> f64 {
        (self.reached_up - self.reached_down).max(0.0)
    }

    /// Both runs as one, by the update of Chan, Golub and LeVeque.
    #[inline]
    pub fn merged(self, next: &Self) -> Self {
        let readings = self.readings + next.readings;
        let share = next.readings as f64 / readings.max(1) as f64;
        let shift = next.mean - self.mean;
        Self {
            readings,
            missing: self.missing + next.missing,
            spikes: self.spikes + next.spikes,
            mean: if self.readings == 0 { next.mean } else { self.mean + share * shift },
            squares: self.squares + next.squares + shift * shift * share * self.readings as f64,
            step_squares: self.step_squares + next.step_squares,
            sigma: self.sigma + share * (next.sigma - self.sigma),
            reached_up: greater(self.reached_up, next.reached_up),
            reached_down: lesser(self.reached_down, next.reached_down),
            frozen: self.frozen || next.frozen,
        }
    }

    /// The 95 % limit of the mean from scatter, where `batches` cut this run into a few long parts.
    ///
    /// The readings' lag-one correlation gives their effective number. That misses a slow wander
    /// under white noise, so the batches' own scatter is used when it is clearly larger.
    pub fn limit_of_mean(&self, batches: &[Tally]) -> f64 {
        if self.readings < 2 || self.squares == 0.0 {
            return 0.0;
        }
        let quick = self.error_by_correlation();
        let slow =
            self.error_by_batches(batches).filter(|slow| slow.variance > 1.5 * quick.variance);
        // However the readings hang together, their mean is known as well as any one of them.
        let freedom = self.readings as f64 - 1.0;
        let single = MeanError { variance: self.squares / freedom, freedom };
        slow.map_or(0.0, MeanError::limit).max(quick.limit()).min(single.limit())
    }

    fn error_by_correlation(&self) -> MeanError {
        let n = self.readings as f64;
        let variance = self.squares / (n - 1.0);
        // Von Neumann's ratio, raised by its bias in a short run.
        let r = (1.0 - self.step_squares / (2.0 * n * variance)).max(0.0);
        let r = (r + 5.0 * r / n).min(1.0);
        let effective = (n * (1.0 - r) / (1.0 + r)).max(2.0);
        MeanError { variance: self.squares / n / (effective - 1.0), freedom: effective - 1.0 + r }
    }

    fn error_by_batches(&self, batches: &[Tally]) -> Option<MeanError> {
        let filled = || batches.iter().filter(|batch| batch.readings > 0);
        let freedom = filled().count() as f64 - 1.0;
        let between: f64 = filled().map(|b| b.readings as f64 * (b.mean - self.mean).powi(2)).sum();
        (freedom >= 3.0)
            .then(|| MeanError { variance: between / (freedom * self.readings as f64), freedom })
    }
}

#[derive(Clone, Copy)]
struct MeanError {
    variance: f64,
    freedom: f64,
}

impl MeanError {
    fn limit(self) -> f64 {
        // With few degrees of freedom the factor is slow to find, and a long log asks for it often.
        static FEW: LazyLock<[f64; 10]> =
            LazyLock::new(|| std::array::from_fn(|i| student_t95(i as f64)));
        let freedom = self.freedom.round();
        let t = FEW.get(freedom as usize).copied().unwrap_or_else(|| student_t95(freedom));
        t * self.variance.sqrt()
    }
}
