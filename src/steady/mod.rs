//! Samples → plateaus, streaming.
//!
//! The `cutter` leaves out spikes and sums the samples into `blocks` of a sixth of the window. Each
//! new block ends a `window`, which is judged; the `detector` joins steady windows into a plateau,
//! ends it if its `course` leaves its level, and `trim`s its ends. Memory is bounded, and
//! a sample costs the same whatever the window.
//! With `cycles`, rounds of a whole `period` are judged in place of the blocks.

mod average;
mod blocks;
mod blunt;
mod course;
mod cutter;
mod cycles;
mod detector;
mod explain;
mod filter;
mod gaps;
mod hindsight;
mod limits;
mod noise;
mod period;
mod plateau;
mod remedy;
mod repeats;
mod scatter;
mod screen;
mod status;
mod stretches;
mod tails;
mod tally;
#[cfg(test)]
mod tests;
mod trim;
mod watch;
mod window;

pub use average::Average;
pub use detector::Detector;
pub use hindsight::Hindsight;
pub use limits::{SteadyLimits, SteadyRule};
pub use noise::{Noise, Texture};
pub use plateau::{HoldMark, Level, Plateau, Remarks};
pub use remedy::Remedies;
pub use screen::SpikeScreen;
pub use status::{Phase, Status};
pub use stretches::{Per, Stretches};
pub use tails::Tails;
pub use window::Condition;

/// The blocks in a window.
const WINDOW: usize = 6;

/// `f64::min` in one instruction, for values that are never NaN.
fn lesser(a: f64, b: f64) -> f64 {
    if a < b { a } else { b }
}

fn greater(a: f64, b: f64) -> f64 {
    if a > b { a } else { b }
}
pub use limits::key;
