//! Whether a channel's level held still over the last six blocks.

use std::ops::Range;

use super::blocks::Blocks;
use super::cutter::BlockCutter;
use super::noise::{Noise, ROUGHNESS_PER_SIGMA};
use super::watch::Watch;
use super::{SteadyRule, WINDOW, greater, lesser};

/// Six block means span five sixths of the window, so their range is scaled up to the whole.
pub const TO_WHOLE_WINDOW: f64 = WINDOW as f64 / (WINDOW - 1) as f64;
/// The range of six means that noise explains, in standard errors: to begin a plateau…
const NOISE_TO_ENTER: f64 = 4.0;
/// …and to stay on it, or noise alone would soon split it.
const NOISE_TO_STAY: f64 = 7.0;

/// What a channel did over a window. Sizes are in SI.
#[derive(Clone, Copy, Debug, PartialEq)]
pub enum Condition {
    Unwatched,
    /// `movement` is within what is `allowed`, which is its limit or what its noise explains.
    Steady {
        movement: f64,
        allowed: f64,
    },
    Moving {
        movement: f64,
        allowed: f64,
    },
    /// This share of its readings is missing.
    Missing(f64),
}

impl Condition {
    pub fn blocks_a_point(self) -> bool {
        matches!(self, Self::Moving { .. } | Self::Missing(_))
    }

    /// The same, where this much movement is allowed in any case.
    pub(super) fn allowing(self, most: f64) -> Self {
        match self {
            Self::Moving { movement, .. } if movement <= most => {
                Self::Steady { movement, allowed: most }
            }
            _ => self,
        }
    }

    /// How many times its allowance the channel moved. Having no readings is worse than any movement.
    pub fn excess(self) -> f64 {
        match self {
            Self::Unwatched => 0.0,
            Self::Steady { movement, allowed } | Self::Moving { movement, allowed } => {
                (movement / allowed.max(f64::MIN_POSITIVE)).min(1e6)
            }
            Self::Missing(share) => 1e6 * (1.0 + share),
        }
    }

    /// What is wrong, to follow the channel's name.
    pub(super) fn fault(self, watch: &Watch, level: f64) -> Option<String> {
        match (self, watch.rule?) {
            (Self::Missing(1.0), _) => Some("has no readings".into()),
            (Self::Missing(share), _) => {
                Some(format!("lacks {:.0} % of its readings", 100.0 * share))
            }
            (Self::Moving { .. }, SteadyRule::Unchanged) => Some("changed".into()),
            (Self::Moving { movement, .. }, rule) => Some(format!(
                "moved {} (limit {})",
                watch.difference(movement),
                watch.difference(rule.limit(level))
            )),
            _ => None,
        }
    }
}

/// Which test a window must pass.
#[derive(Clone, Copy, Debug)]
pub enum Test {
    Enter,
    /// On a plateau, with the channel's usual scatter there.
    Stay(Scatter),
}

/// Two measures of a channel's noise, averaged over a plateau, and its level.
#[derive(Clone, Copy, Debug, Default)]
pub struct Scatter {
    /// Of one reading.
    sigma: f64,
    /// Of one block's mean, as the means themselves show it: a damped meter's is more than `sigma` suggests.
    error: f64,
    blocks: f64,
    /// The level over the last few blocks, and over the last few dozen.
    recent: f64,
    usual: f64,
}

impl Scatter {
    /// Of one reading, as the means of blocks of so many `readings` show it.
    pub fn variance(self, readings: f64) -> f64 {
        self.sigma.powi(2).max(self.error.powi(2) * readings)
    }

    /// Whether the level may be on the move, so that the whole plateau is worth a look.
    pub fn is_astir(self, rule: SteadyRule) -> bool {
        (self.recent - self.usual).abs() > rule.limit(self.usual) + self.error
    }

    /// Takes in `block`, which must have two before it.
    #[inline]
    pub fn learn(&mut self, cutter: &BlockCutter, channel: usize, block: usize) {
        let [a, b, c] = [2, 1, 0].map(|back| cutter.blocks.tally(block - back, channel));
        if a.readings.min(b.readings).min(c.readings) > 0 {
            let bend = (a.mean - 2.0 * b.mean + c.mean).abs();
            self.blocks += 1.0;
            let share = self.blocks.recip();
            self.recent += (c.mean - self.recent) * greater(share, 0.25);
            self.usual += (c.mean - self.usual) * greater(share, 0.02);
            self.sigma += (cutter.filters[channel].noise.sigma() - self.sigma) / self.blocks;
            self.error += (bend / ROUGHNESS_PER_SIGMA - self.error) / self.blocks;
        }
    }
}

/// The means that a test compares.
pub struct Compared<'a> {
    pub blocks: &'a Blocks,
    pub range: Range<usize>,
    /// From the range of the means to the movement that is judged.
    pub scale: f64,
}

impl<'a> Compared<'a> {
    pub fn last_window(blocks: &'a Blocks) -> Self {
        Self { blocks, range: blocks.window(), scale: TO_WHOLE_WINDOW }
    }
}

#[inline(always)]
pub fn judge(
    compared: &Compared,
    channel: usize,
    noise: &Noise,
    watch: &Watch,
    test: Test,
) -> Condition {
    let &Compared { blocks, range: ref window, scale } = compared;
    let Some(rule) = watch.rule else {
        return Condition::Unwatched;
    };
    let (mut low, mut high) = (f64::INFINITY, f64::NEG_INFINITY);
    let (mut readings, mut absent, mut patchy) = (0, 0, false);
    for tally in blocks.tallies(window.clone(), channel) {
        let lost = tally.missing + tally.spikes;
        (readings, absent) = (readings + tally.readings, absent + lost);
        // It has lost more than a fifth of its rows, rounded up.
        patchy |= 4 * lost >= tally.readings + 5;
        if tally.readings > 0 {
            (low, high) = (lesser(low, tally.mean), greater(high, tally.mean));
        }
    }
    let rows = readings + absent;
    let complete = match test {
        Test::Enter => absent * if patchy { 10 } else { 5 } <= rows,
        Test::Stay(_) => absent * 3 <= rows,
    };
    if readings == 0 || !complete {
        let share = absent as f64 / rows.max(1) as f64;
        return if watch.needed { Condition::Missing(share) } else { Condition::Unwatched };
    }
    let per_mean = (window.len() as f64 / readings as f64).sqrt();
    let limit = rule.limit(0.5 * (low + high));
    let allowed = match (rule, test) {
        (SteadyRule::Unchanged, _) => 0.0,
        (_, Test::Enter) => limit.max(scale * NOISE_TO_ENTER * noise.sigma() * per_mean),
        (_, Test::Stay(usual)) => {
            let error = noise.sigma_to_stay().max(usual.sigma) * per_mean;
            // A level on the edge of its limit, or of a sensor's step, must not come and go.
            let explained = (NOISE_TO_STAY * error.max(usual.error)).max(1.01 * noise.resolution());
            (1.1 * limit + 6.0 * error).max(scale * explained)
        }
    };
    let movement = scale * (high - low);
    if movement <= allowed {
        Condition::Steady { movement, allowed }
    } else {
        Condition::Moving { movement, allowed }
    }
}

/// The movement that noise explains when a plateau begins, where a block's mean has this standard `error`.
pub fn noise_to_enter(error: f64) -> f64 {
    TO_WHOLE_WINDOW * NOISE_TO_ENTER * error
}
