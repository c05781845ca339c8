//! The ends of a plateau that do not belong to it.

use std::ops::Range;

use super::WINDOW;
use super::blocks::Blocks;
use super::watch::Watch;

/// A block is off a level if it differs by this share of the limit, and by more than noise explains.
const SHARE_OF_LIMIT: f64 = 0.2;
const STANDARD_ERRORS: f64 = 3.0;

/// Which ends of a plateau meet a change, rather than an end of the stream.
#[derive(Clone, Copy, Debug)]
pub struct Changes {
    pub before: bool,
    pub after: bool,
}

/// The first `count` blocks, less the settling start and the beginnings of the next change.
/// A whole window always remains.
pub fn trimmed(blocks: &Blocks, count: usize, changes: Changes, watches: &[Watch]) -> Range<usize> {
    let middle = blocks.middle(count);
    let settled = middle..count - usize::from(changes.after);
    let levels: Vec<f64> =
        (0..watches.len()).map(|channel| blocks.total(settled.clone(), channel).mean).collect();
    let is_off = |block| is_off(blocks, block, |channel| levels[channel], SHARE_OF_LIMIT, watches);

    // The block beside a change may hold a little of it, too little to see.
    let mut end = count;
    while changes.after
        && end > WINDOW
        && count - end < WINDOW / 2
        && (end == count || is_off(end - 1))
    {
        end -= 1;
    }
    // A level that never arrives is creeping: it keeps nearly all its blocks, and will be flagged.
    let arrival = (usize::from(changes.before)..=middle).find(|&block| !is_off(block));
    arrival.unwrap_or(middle.min(WINDOW)).min(end - WINDOW)..end
}

/// Whether the last block, which is too short to judge a window by, continues the one before it.
pub fn continues(blocks: &Blocks, watches: &[Watch]) -> bool {
    let last = blocks.len() - 1;
    let level = |channel| blocks.total(last.saturating_sub(WINDOW / 2)..last, channel).mean;
    !is_off(blocks, last, level, 0.5, watches)
}

fn is_off(
    blocks: &Blocks,
    block: usize,
    level: impl Fn(usize) -> f64,
    share: f64,
    watches: &[Watch],
) -> bool {
    watches.iter().enumerate().any(|(channel, watch)| {
        let tally = blocks.tally(block, channel);
        let Some(rule) = watch.rule.filter(|_| tally.readings > 0) else {
            return false;
        };
        let level = level(channel);
        let allowed = (share * rule.limit(level)).max(STANDARD_ERRORS * tally.standard_error());
        (tally.mean - level).abs() > allowed
    })
}
