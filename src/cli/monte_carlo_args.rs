//! `--monte-carlo` and `--seed`.

use crate::reduce::{Point, Reducer};

#[derive(Debug, clap::Args)]
pub struct MonteCarloArgs {
    /// Check the uncertainties, by repeating the calculation N times with random errors
    #[arg(long = "monte-carlo", value_name = "N", value_parser = clap::value_parser!(u32).range(100..=1_000_000))]
    pub draws: Option<u32>,

    /// The seed of those random errors
    #[arg(long, default_value_t = 1, requires = "draws")]
    seed: u64,
}

impl MonteCarloArgs {
    /// Gives the point its spreads, if they were asked for.
    pub fn apply(&self, reducer: &Reducer, point: &mut Point) {
        if let Some(draws) = self.draws {
            point.spreads = reducer.monte_carlo(point, draws as usize, self.seed);
        }
    }
}
