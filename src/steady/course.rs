//! One channel's level along a plateau, from the means of long runs of blocks.
//!
//! A window cannot see a change that is slow, or that is small beside the noise. A long run's mean can.

use std::ops::Range;

use super::blocks::Blocks;
use super::window::noise_to_enter;
use super::{SteadyRule, WINDOW};
use crate::base::stats::{bounds, mean};

/// Two levels differ by more than this many bands, and by more than noise explains.
const BANDS_APART: f64 = 1.5;
/// In standard errors: what noise explains at one place…
const LIKELY: f64 = 3.0;
/// …and at the worst of many places.
const SURE: f64 = 5.0;
/// The most by which the wander of a whole plateau raises the variance. A change that was missed
/// passes for wander, and must not hide all the later ones.
const MOST_WANDER: f64 = 20.0;

/// Running sums over the blocks, so that the mean of any run costs the same.
pub struct LevelCourse {
    sums: Vec<RunningSums>,
    /// Of one reading, raised if neighbouring readings err together.
    variance: f64,
    /// How far the level may move in a window.
    pub band: f64,
    /// The readings in a block that has not been merged with others.
    per_block: f64,
}

#[derive(Clone, Copy, Default)]
struct RunningSums {
    readings: f64,
    values: f64,
}

/// The mean of some blocks in a row; NaN if they have no reading.
#[derive(Clone, Copy)]
struct RunMean {
    value: f64,
    /// Its variance, as a share of one reading's.
    share: f64,
    /// How many readings came before their middle.
    centre: f64,
}

impl LevelCourse {
    /// Over the first `count` blocks. `variance` gives that of one reading, where a block has so many.
    pub fn new(
        blocks: &Blocks,
        count: usize,
        channel: usize,
        rule: SteadyRule,
        variance: impl FnOnce(f64) -> f64,
    ) -> Self {
        let (mut sums, mut sum) = (Vec::with_capacity(count + 1), RunningSums::default());
        sums.push(sum);
        for tally in blocks.tallies(0..count, channel) {
            sum.readings += tally.readings as f64;
            sum.values += tally.readings as f64 * tally.mean;
            sums.push(sum);
        }
        let last = blocks.tallies(blocks.window(), channel);
        let per_block = mean(last.map(|tally| tally.readings as f64));
        let band = rule.limit(sum.values / sum.readings);
        Self { sums, variance: variance(per_block), band, per_block }
    }

    fn count(&self) -> usize {
        self.sums.len() - 1
    }

    fn over(&self, blocks: Range<usize>) -> RunMean {
        let (before, after) = (self.sums[blocks.start], self.sums[blocks.end]);
        let share = (after.readings - before.readings).recip();
        let centre = before.readings.midpoint(after.readings);
        RunMean { value: (after.values - before.values) * share, share, centre }
    }

    /// The block that begins after this `share` of these blocks' readings.
    fn after(&self, share: f64, blocks: &Range<usize>) -> usize {
        let (first, last) = (self.sums[blocks.start].readings, self.sums[blocks.end].readings);
        let goal = first + share * (last - first);
        blocks.start + self.sums[blocks.clone()].partition_point(|sum| sum.readings < goal)
    }

    fn parts<const N: usize>(&self, blocks: &Range<usize>) -> [RunMean; N] {
        let edge = |part: usize| self.after(part as f64 / N as f64, blocks);
        std::array::from_fn(|part| self.over(edge(part)..edge(part + 1)))
    }

    /// What these blocks have beyond `level`, summed over their readings.
    fn excess(&self, blocks: Range<usize>, level: f64) -> f64 {
        let (before, after) = (self.sums[blocks.start], self.sums[blocks.end]);
        after.values - before.values - level * (after.readings - before.readings)
    }

    /// The standard error of one block's mean.
    pub fn error(&self) -> f64 {
        (self.variance / self.per_block).sqrt()
    }

    /// Whether its noise, and not its band, settles how far it may move in one window.
    pub fn is_noisy(&self) -> bool {
        noise_to_enter(self.error()) > self.band
    }

    /// The block at which it left a level that it had held for `least` blocks.
    pub fn departure(&self, least: usize) -> Option<usize> {
        let means = (0..self.count()).map(|block| self.over(block..block + 1).value);
        let [low, high] = bounds(means);
        if high - low <= BANDS_APART * self.band {
            return None;
        }
        let sureness = |cut: usize| {
            // The level may be only the later half, after a long settling.
            let later = || self.leaves(&(self.after(0.5, &(0..cut))..cut));
            Some((cut, self.leaves(&(0..cut)).or_else(later)?))
        };
        let cuts = (least..self.count().saturating_sub(2)).filter_map(sureness);
        let (cut, _) = cuts.max_by(|a, b| a.1.total_cmp(&b.1))?;
        Some(self.onset(cut).max(least))
    }

    /// By how many standard errors the rest differs from the blocks `held`, if those are one level
    /// and the rest is not on it. A steady creep does not bend, and a settling bends the other way.
    fn leaves(&self, held: &Range<usize>) -> Option<f64> {
        let ([early, late], rest) = (self.parts(held), self.over(held.end..self.count()));
        let (change, (bent, share)) = (rest.value - late.value, bend([early, late, rest]));
        let (size, bent) = (change.abs(), bent * change.signum());
        let error = |variance: f64| (variance * (late.share + rest.share)).sqrt();
        let is_clear = |variance: f64| {
            size > (BANDS_APART * self.band + LIKELY * error(variance)).max(SURE * error(variance))
                && bent > LIKELY * (variance * share).sqrt()
        };
        let wander = || self.wander(&(0..held.end)).min(MOST_WANDER * self.variance);
        let is_shaped = (late.value - early.value).abs() < size / 2.0 && bent > size * 2.0 / 3.0;
        (is_shaped && is_clear(self.variance) && is_clear(wander().max(self.wander(held))))
            .then(|| size / error(self.variance))
    }

    /// The variance of one reading that would explain how the level bends to and fro in the last
    /// three quarters of these blocks.
    fn wander(&self, blocks: &Range<usize>) -> f64 {
        let parts = self.parts::<6>(&(self.after(0.25, blocks)..blocks.end));
        let bends = parts.array_windows().map(|&three| bend(three));
        let squares = bends.map(|(size, share)| size * size / share);
        mean(squares.filter(|square| square.is_finite())).max(self.variance)
    }

    /// Where a change began that is plain by the block `cut`. By Page's cumulative sum, that is the
    /// block from which the rest gains most on the old level.
    fn onset(&self, cut: usize) -> usize {
        let [first, middle, last] = [0.25, 0.5, 0.75].map(|share| self.after(share, &(0..cut)));
        let (count, level) = (self.count(), self.over(first..last).value);
        let change = self.over(cut..count).value - level;
        let near = (0.1 * change.abs()).max(0.4 * self.error()).min(0.5 * change.abs());
        let gain = |start: usize| change * self.excess(start..count, level + near.copysign(change));
        (middle..count).max_by(|&a, &b| gain(a).total_cmp(&gain(b))).unwrap_or(cut)
    }

    /// Where among these blocks it came to the level of their later half, by the same sum from their start.
    pub fn arrival(&self, blocks: &Range<usize>) -> usize {
        let middle = self.after(0.5, blocks);
        let (level, near) = (self.over(middle..blocks.end).value, 0.7 * self.error());
        let gain = |end: usize| {
            let towards = |way: f64| way * self.excess(blocks.start..end, level + way * near);
            (end, towards(1.0).max(towards(-1.0)))
        };
        let best = (blocks.start..middle).map(gain).max_by(|a, b| a.1.total_cmp(&b.1));
        let is_clear = |(_, gain): &(usize, f64)| *gain > LIKELY * self.error() * self.per_block;
        best.filter(is_clear).map_or(blocks.start, |(end, _)| end)
    }

    /// Whether these blocks, taken together, show that it moves by more than its band in each window.
    /// A brief lull between two changes is more often part of them than a level, so it takes less.
    pub fn is_passing(&self, blocks: &Range<usize>, is_between_changes: bool) -> bool {
        let [first, _, last] = self.parts(blocks);
        let windows = (last.centre - first.centre) / (WINDOW as f64 * self.per_block);
        let error = (self.variance * (first.share + last.share)).sqrt();
        let is_lull = is_between_changes && self.windows(blocks) < 1.7;
        let errors = if is_lull { 1.5 } else { 2.5 };
        (last.value - first.value).abs() > windows * self.band + errors * error
    }

    /// How many windows these blocks would fill.
    pub fn windows(&self, blocks: &Range<usize>) -> f64 {
        (self.over(blocks.clone()).share * self.per_block * WINDOW as f64).recip()
    }
}

/// How far the last of these lies above the line through the others, and the variance of that as a
/// share of one reading's.
fn bend([a, b, c]: [RunMean; 3]) -> (f64, f64) {
    let lever = (c.centre - b.centre) / (b.centre - a.centre);
    let share = c.share + (1.0 + lever).powi(2) * b.share + lever.powi(2) * a.share;
    (c.value - b.value - lever * (b.value - a.value), share)
}
