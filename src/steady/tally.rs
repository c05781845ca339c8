//! One channel over a run of samples, in a form that can be merged with the next run.

use super::{greater, lesser};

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
}
