//! The period with which the latest blocks repeat themselves, if they do.

use std::ops::RangeInclusive;

use super::blocks::Blocks;
use super::watch::Watch;

/// How many cycles must be seen.
pub const CYCLES: usize = 3;
/// No shorter period is looked for, in blocks. A shorter one is found as a multiple of itself.
pub const SHORTEST: usize = 4;
/// Each cycle is compared with the next at about this many places.
const PLACES: usize = 16;
/// A period is clear if a cycle differs from the next by less than this, where 1 is no likeness…
const ALIKE: f64 = 0.35;
/// …and if half a cycle differs from the next half by more than this.
const UNLIKE: f64 = 1.0;
/// A channel takes part if it moves by this share of its limit, and by this many standard errors.
const SHARE_OF_LIMIT: f64 = 0.1;
const STANDARD_ERRORS: f64 = 1.5;

/// The shortest clear period among `lags`, in blocks, of the last cycles of `blocks` from `first` on.
pub fn period(
    blocks: &Blocks,
    first: usize,
    lags: RangeInclusive<usize>,
    watches: &[Watch],
) -> Option<usize> {
    let longest = (*lags.end()).min((blocks.len() - first) / CYCLES);
    let lags = std::iter::successors(Some(*lags.start()), |lag| Some(lag + 1 + lag / 64));
    let mut best: Option<(usize, f64)> = None;
    for lag in lags.take_while(|lag| *lag <= longest) {
        let difference = difference(blocks, lag, watches);
        match best {
            Some((found, _)) if lag > found + 1 + found / 8 => return Some(found),
            Some((_, least)) if difference >= least => {}
            _ if difference < ALIKE => best = Some((lag, difference)),
            _ => {}
        }
    }
    // At the longest lag that could be tried, a better one may still be to come.
    best.map(|(lag, _)| lag).filter(|lag| lag + 1 + lag / 32 <= longest)
}

/// How much the last cycles of length `lag` differ from each other, as a share of their variance.
fn difference(blocks: &Blocks, lag: usize, watches: &[Watch]) -> f64 {
    let start = blocks.len() - CYCLES * lag;
    let (mut whole, mut half, mut total) = (0.0, 0.0, 0.0);
    for (channel, watch) in watches.iter().enumerate().filter(|(_, watch)| watch.is_awaited()) {
        let last = blocks.tally(blocks.len() - 1, channel);
        let at = |block: usize| {
            let tally = blocks.tally(block, channel);
            if tally.readings > 0 { tally.mean - last.mean } else { 0.0 }
        };
        let (mut count, mut sum, mut squares, mut by_whole, mut by_half) =
            (0.0, 0.0, 0.0, 0.0, 0.0);
        for block in (start..start + lag).step_by(lag.div_ceil(PLACES)) {
            let [a, b, c] = [0, lag, 2 * lag].map(|ahead| at(block + ahead));
            count += 3.0;
            sum += a + b + c;
            squares += a * a + b * b + c * c;
            by_whole += 0.75 * ((a - b).powi(2) + (b - c).powi(2));
            let between = at(block + lag + lag / 2);
            by_half += 0.75 * ((b - between).powi(2) + (c - between).powi(2));
        }
        let spread = squares - sum * sum / count;
        let limit = watch.scale().limit(last.mean);
        let least = (SHARE_OF_LIMIT * limit).max(STANDARD_ERRORS * last.standard_error());
        if spread > count * least * least {
            let weight = limit.max(least).max(1e-6).powi(-2);
            whole += weight * by_whole;
            half += weight * by_half;
            total += weight * spread;
        }
    }
    if half > UNLIKE * total { whole / total } else { f64::INFINITY }
}
