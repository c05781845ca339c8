//! What the detector is waiting for, and for how long.

use super::WINDOW;
use super::detector::Detector;
use super::window::{Condition, TO_WHOLE_WINDOW};

/// No forecast looks further ahead than this many blocks.
const HORIZON: usize = 120;

#[derive(Clone, Debug, PartialEq)]
pub struct Status {
    pub phase: Phase,
    /// In channel order.
    pub channels: Vec<ChannelStatus>,
}

/// Times are in seconds.
#[derive(Clone, Copy, Debug, PartialEq)]
pub enum Phase {
    /// Nothing is seen to move, but a whole window has yet to pass.
    Filling {
        left: f64,
    },
    /// `channel` is the one that will take longest; `left` is none if it shows no sign of settling.
    Settling {
        channel: usize,
        left: Option<f64>,
    },
    Steady {
        since: f64,
    },
}

#[derive(Clone, Debug, PartialEq)]
pub struct ChannelStatus {
    pub condition: Condition,
    /// What is wrong, to follow the channel's name: "moved 0.5 K (limit 0.2 K)".
    pub fault: Option<String>,
    /// Whether the level ended the window above where it began.
    pub rising: bool,
    pub frozen: bool,
}

impl Detector {
    /// The state of things when the last block ended, with times counted from `now`.
    pub fn status(&self, now: f64) -> Status {
        let channels =
            (0..self.watches.len()).map(|channel| self.channel_status(channel)).collect();
        Status { phase: self.phase(now), channels }
    }

    fn condition(&self, channel: usize) -> Condition {
        if self.fresh == 0 { Condition::Unwatched } else { self.conditions[channel] }
    }

    fn channel_status(&self, channel: usize) -> ChannelStatus {
        let blocks = &self.cutter.blocks;
        let (means, window) = (self.means(channel), blocks.total(blocks.window(), channel));
        let condition = self.condition(channel);
        ChannelStatus {
            condition,
            fault: condition.fault(&self.watches[channel], window.mean),
            rising: means.last() > means.first(),
            frozen: blocks.window().last().is_some_and(|block| blocks.tally(block, channel).frozen),
        }
    }

    fn means(&self, channel: usize) -> Vec<f64> {
        let blocks = &self.cutter.blocks;
        let tallies = blocks.window().map(|block| blocks.tally(block, channel));
        tallies.filter(|tally| tally.readings > 0).map(|tally| tally.mean).collect()
    }

    fn phase(&self, now: f64) -> Phase {
        let blocks = &self.cutter.blocks;
        if let Some(cycles) = &self.cycles {
            let excess = |channel: &usize| self.condition(*channel).excess();
            let waits = (0..self.watches.len()).filter(|&c| self.condition(c).blocks_a_point());
            return match waits.max_by(|a, b| excess(a).total_cmp(&excess(b))) {
                _ if cycles.is_open => Phase::Steady { since: cycles.rounds.span(0).first.time },
                Some(channel) => Phase::Settling { channel, left: None },
                None => Phase::Filling { left: cycles.time_to_fill() },
            };
        }
        let Some(last) = blocks.window().last() else {
            return Phase::Filling { left: WINDOW as f64 * self.cutter.length };
        };
        if self.is_steady() {
            return Phase::Steady { since: blocks.span(0).first.time };
        }
        // A slow logger's blocks are as long as its interval.
        let pace = (blocks.span(last).first.time - blocks.span(0).first.time) / last.max(1) as f64;
        let pace = pace.max(self.cutter.length);
        let to_fill = WINDOW.saturating_sub(self.fresh).max(self.blocks_in_doubt());
        let seconds = |count: usize| {
            let count = count.max(to_fill).max(1) as f64;
            count * pace - (now - blocks.span(last).end).clamp(0.0, pace - 1.0_f64.min(pace))
        };
        let waits =
            (0..self.watches.len()).filter(|&channel| self.condition(channel).blocks_a_point());
        let slowest = waits.map(|channel| (channel, self.blocks_left(channel))).max_by(|a, b| {
            let rank = |&(channel, left): &(usize, Option<usize>)| {
                (left.unwrap_or(usize::MAX), self.condition(channel).excess())
            };
            let (a, b) = (rank(a), rank(b));
            a.0.cmp(&b.0).then(a.1.total_cmp(&b.1))
        });
        match slowest {
            Some((channel, left)) => Phase::Settling { channel, left: left.map(seconds) },
            None => Phase::Filling { left: seconds(0) },
        }
    }

    fn blocks_left(&self, channel: usize) -> Option<usize> {
        let Condition::Moving { allowed, .. } = self.condition(channel) else {
            return None;
        };
        forecast(self.means(channel), allowed / TO_WHOLE_WINDOW)
    }
}

/// How many more blocks it will take for the range of a window of `means` to come within `allowed`,
/// if the level goes on as a first-order lag.
fn forecast(mut means: Vec<f64>, allowed: f64) -> Option<usize> {
    let &[.., a, b, c, d] = means.as_slice() else {
        return None;
    };
    let (mut step, ratio) = if (d - c).abs() <= allowed / WINDOW as f64 {
        (0.0, 0.0)
    } else if let &[.., first, _, _, _, _] = means.as_slice()
        && (b - a).abs() < (a - first).abs()
    {
        // Steps of two blocks stand further above the noise.
        let ratio = ((d - b) / (b - first)).sqrt();
        ((d - b) * ratio / (1.0 + ratio), ratio)
    } else {
        (d - c, (d - c) / (c - b))
    };
    if !(0.0..1.0).contains(&ratio) {
        return None;
    }
    (1..=HORIZON).find(|_| {
        step *= ratio;
        means.push(means[means.len() - 1] + step);
        let window = means.iter().rev().take(WINDOW);
        let (low, high) =
            window.fold((f64::MAX, f64::MIN), |(low, high), &x| (low.min(x), high.max(x)));
        high - low <= allowed
    })
}
