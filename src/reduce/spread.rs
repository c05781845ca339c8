//! What a Monte Carlo check found of one result.

use crate::results::Quantity;

/// The central 95 % of one result's draws.
#[derive(Clone, Copy, Debug)]
pub struct Spread {
    pub quantity: Quantity,
    pub low: f64,
    pub high: f64,
    /// The share of the draws that gave no such result.
    pub lost: f64,
    pub(super) draws: usize,
}

impl Spread {
    pub fn limit(&self) -> f64 {
        (self.high - self.low) / 2.0
    }

    /// Whether either end lies further from the first-order one than a tenth of the `limit`, and than chance.
    pub fn contradicts(&self, value: f64, limit: f64) -> bool {
        // The 2.5th percentile of n draws scatters by 1.36/√n of the limit.
        let allowed = (0.1 + 3.0 * 1.36 / (self.draws as f64).sqrt()) * limit + 1e-9 * value.abs();
        let off = (self.low - (value - limit)).abs().max((self.high - (value + limit)).abs());
        off > allowed || self.lost > 0.025
    }
}
