//! Steadiness over whole cycles, for a rig whose thermostat never lets it hold still.
//!
//! Short blocks are kept for a while, to find the period by. They are joined into *rounds*: the
//! fewest whole cycles that fill a window, or one window if there is no clear period. Rounds are
//! then judged as the blocks of a window otherwise are.

use std::ops::{Range, RangeInclusive};

use super::blocks::Blocks;
use super::course::LevelCourse;
use super::cutter::BlockCutter;
use super::noise::ROUGHNESS_PER_SIGMA;
use super::period::{CYCLES, SHORTEST, period};
use super::plateau::Cycle;
use super::scatter::Batching;
use super::tally::Tally;
use super::watch::Watch;
use super::window::{Compared, Condition, Scatter, Test, judge};
use super::{Plateau, WINDOW};

/// The blocks in a window. They are short, so that a round ends close to the end of its cycle.
pub const BLOCKS: usize = 4 * WINDOW;
/// The longest period, in blocks.
const LONGEST: usize = 20 * BLOCKS;
const KEPT: usize = (CYCLES + 1) * LONGEST;
/// A round is off the level if it differs by this share of the limit, and by more than the others do.
const SHARE_OF_LIMIT: f64 = 0.2;
/// The range of three rounds' means that their own scatter explains, in standard deviations.
const SCATTER_TO_ENTER: f64 = 3.3;
const SCATTER_TO_STAY: f64 = 7.0;
/// How many of the latest rounds that scatter is found from.
const ROUNDS_FOR_SCATTER: RangeInclusive<usize> = 7..=16;

#[derive(Clone, Debug)]
pub struct Cycles {
    window: f64,
    history: Blocks,
    /// The first block of the history that is in no round of a plateau.
    free: usize,
    /// The first that is in no plateau which has ended, unless that has left the history.
    floor: Option<usize>,
    /// The blocks to come before the next judgement.
    wait: usize,
    /// In blocks.
    pub period: Option<usize>,
    /// The blocks in a round of the last plateau, if that had a period. Just after a change, none is clear.
    last_round: Option<usize>,
    /// Those of the open plateau, or else the last that were judged.
    pub rounds: Blocks,
    /// By channel, how far it swung in the latest round that was steady.
    swings: Vec<f64>,
    /// By channel, the standard deviation of a round's mean about its level.
    scatters: Vec<f64>,
    pub is_open: bool,
}

/// What a new block led to.
pub enum CycleOutcome {
    Nothing,
    /// The last rounds were judged, and were not steady.
    Unsteady,
    Ended(Option<Plateau>),
}

/// What a judgement reads, and where it leaves each channel's condition.
pub struct Judgement<'a> {
    pub cutter: &'a BlockCutter,
    pub watches: &'a [Watch],
    pub conditions: &'a mut [Condition],
}

impl Cycles {
    pub fn new(channels: usize, window: f64) -> Self {
        Self {
            window,
            history: Blocks::new(channels),
            free: 0,
            floor: Some(0),
            wait: 0,
            period: None,
            last_round: None,
            rounds: Blocks::new(channels),
            swings: vec![0.0; channels],
            scatters: vec![0.0; channels],
            is_open: false,
        }
    }

    pub fn history(&self) -> &Blocks {
        &self.history
    }

    /// Takes in the cutter's newest block.
    pub fn push(&mut self, judgement: &mut Judgement) -> CycleOutcome {
        let (blocks, channels) = (&judgement.cutter.blocks, 0..judgement.watches.len());
        let last = blocks.len() - 1;
        self.history.append(blocks.span(last).clone(), channels.map(|c| *blocks.tally(last, c)));
        if self.history.len() > KEPT + LONGEST {
            let dropped = self.history.len() - KEPT;
            self.history.keep_last(KEPT);
            self.free = self.free.saturating_sub(dropped);
            self.floor = self.floor.and_then(|floor| floor.checked_sub(dropped));
        }
        self.wait = self.wait.saturating_sub(1);
        match self.wait {
            0 if self.is_open => self.go_on(judgement),
            0 => self.try_to_open(judgement),
            _ => CycleOutcome::Nothing,
        }
    }

    /// Judges once more, since no block will follow.
    pub fn end(&mut self, judgement: &mut Judgement) -> CycleOutcome {
        if self.is_open { CycleOutcome::Nothing } else { self.try_to_open(judgement) }
    }

    /// The seconds that one block takes, which on a slow log is more than it is meant to.
    fn pace(&self) -> f64 {
        let (Some(last), least) = (self.history.len().checked_sub(1), self.window / BLOCKS as f64)
        else {
            return self.window / BLOCKS as f64;
        };
        let start = |block| self.history.span(block).first.time;
        ((start(last) - start(0)) / last.max(1) as f64).max(least)
    }

    /// The blocks in a round.
    fn round(&self) -> usize {
        let window = ((self.window / self.pace()).round() as usize).max(2);
        self.period.map_or(window, |period| period * (window - window / 8).div_ceil(period))
    }

    /// The seconds until there are enough rounds to judge.
    pub fn time_to_fill(&self) -> f64 {
        let blocks = (CYCLES * self.round()).saturating_sub(self.history.len() - self.free);
        blocks.max(self.wait) as f64 * self.pace()
    }

    fn try_to_open(&mut self, judgement: &mut Judgement) -> CycleOutcome {
        self.period = period(&self.history, self.free, SHORTEST..=LONGEST, judgement.watches);
        let (round, end) = (self.round(), self.history.len());
        self.wait = (round / 4).clamp(1, BLOCKS);
        let possible = (end - self.free) / round;
        if possible < CYCLES {
            self.wait = self.wait.min(CYCLES * round - (end - self.free));
            return CycleOutcome::Nothing;
        }
        self.learn_scatter(
            self.last_round.filter(|_| self.period.is_none()).unwrap_or(round),
            judgement.watches,
        );
        // It reaches back as far as the rounds agree, since the period is found only late.
        let agrees = |from: usize| {
            let rounds = self.rounds_of(end - from * round, CYCLES, round, judgement.watches);
            let mut conditions = judgement.conditions.to_vec();
            let judgement = &mut Judgement { conditions: &mut conditions, ..*judgement };
            judgement.test(&rounds, Test::Enter, &self.scatters)
        };
        let count = CYCLES - 1 + (CYCLES..=possible).take_while(|from| agrees(*from)).count();
        let count = count.max(CYCLES);
        self.rounds = self.rounds_of(end - count * round, count, round, judgement.watches);
        if !judgement.test(&self.rounds, Test::Enter, &self.scatters)
            || !self.halves_agree(round, judgement)
        {
            return CycleOutcome::Unsteady;
        }
        self.is_open = true;
        self.accept(end - round..end);
        CycleOutcome::Nothing
    }

    /// An irregular cycle's means differ by chance. Their second differences show by how much, and
    /// a climb or a few changes of level add nothing to the median of those.
    fn learn_scatter(&mut self, round: usize, watches: &[Watch]) {
        let count = (self.history.len() / round).min(*ROUNDS_FOR_SCATTER.end());
        if count < *ROUNDS_FOR_SCATTER.start() {
            return self.scatters.fill(0.0);
        }
        let rounds = self.rounds_of(self.history.len() - count * round, count, round, watches);
        for (channel, scatter) in self.scatters.iter_mut().enumerate() {
            let tallies = rounds.tallies(0..count, channel).filter(|tally| tally.readings > 0);
            let means: Vec<_> = tallies.map(|tally| tally.mean).collect();
            let mut bends: Vec<_> =
                means.array_windows().map(|[a, b, c]| (a - 2.0 * b + c).abs()).collect();
            bends.sort_by(f64::total_cmp);
            *scatter = bends
                .get(bends.len() / 2)
                .map_or(0.0, |median| median / (0.845 * ROUGHNESS_PER_SIGMA));
        }
    }

    /// Windows can agree by falling on the right parts of a cycle whose period is yet to be found.
    /// Those that start halfway through each would then not.
    fn halves_agree(&self, round: usize, judgement: &mut Judgement) -> bool {
        if self.period.is_some() {
            return true;
        }
        let mut rounds = Blocks::new(judgement.watches.len());
        let first = self.history.len() - CYCLES * round;
        for start in [round / 2, round, round + round / 2].map(|offset| first + offset) {
            self.add_round(&mut rounds, start..start + round, judgement.watches);
        }
        judgement.test(&rounds, Test::Enter, &self.scatters)
    }

    fn go_on(&mut self, judgement: &mut Judgement) -> CycleOutcome {
        let (first, end, known) = (self.floor.unwrap_or(0), self.history.len(), self.period);
        let near = self.period.map(|period| (period * 3 / 4).max(SHORTEST)..=period * 4 / 3 + 1);
        let lags = near.unwrap_or(SHORTEST..=LONGEST);
        if let Some(found) = period(&self.history, first, lags, judgement.watches)
            && self.period.replace(found.min(LONGEST)).is_none()
            && let Some(floor) = self.floor
        {
            // What was cut into windows is cut again, into whole cycles.
            let mut again = Self { free: floor, is_open: false, ..self.clone() };
            again.try_to_open(judgement);
            if again.is_open {
                *self = again;
                return CycleOutcome::Nothing;
            }
        }
        let blocks = self.free..self.free + self.round();
        if blocks.end > end {
            self.wait = blocks.end - end;
            return CycleOutcome::Nothing;
        }
        let mut rounds = self.rounds.clone();
        self.add_round(&mut rounds, blocks.clone(), judgement.watches);
        if judgement.test(&rounds, Test::Stay(Scatter::default()), &self.scatters) {
            let left = self.departure(&rounds, judgement.watches);
            self.learn_scatter(blocks.len(), judgement.watches);
            self.rounds = rounds;
            self.accept(blocks);
            let Some(end) = left else { return CycleOutcome::Nothing };
            self.rounds.keep_first(end);
        }
        self.period = known;
        self.last_round = known.map(|_| self.round());
        let ended = self.plateau(true, judgement.watches);
        (self.is_open, self.floor, self.wait) = (false, Some(self.free), 1);
        CycleOutcome::Ended(ended)
    }

    /// The first of these rounds that has left the level of those before it, if one has.
    fn departure(&self, rounds: &Blocks, watches: &[Watch]) -> Option<usize> {
        let ends = watches.iter().enumerate().filter_map(|(channel, watch)| {
            let sigma = rounds.tally(rounds.len() - 1, channel).sigma;
            let variance =
                |readings: f64| (self.scatters[channel].powi(2) * readings).max(sigma * sigma);
            LevelCourse::new(rounds, rounds.len(), channel, watch.rule?, variance)
                .departure(2 * CYCLES)
        });
        ends.min()
    }

    /// Notes that the round of these blocks is the plateau's latest.
    fn accept(&mut self, round: Range<usize>) {
        for (channel, swing) in self.swings.iter_mut().enumerate() {
            *swing = self.history.total(round.clone(), channel).wander();
        }
        self.free = round.end;
        self.wait = (self.free + self.round()).saturating_sub(self.history.len());
    }

    fn rounds_of(&self, first: usize, count: usize, length: usize, watches: &[Watch]) -> Blocks {
        let mut rounds = Blocks::new(watches.len());
        for start in (first..).step_by(length).take(count) {
            self.add_round(&mut rounds, start..start + length, watches);
        }
        rounds
    }

    fn add_round(&self, rounds: &mut Blocks, blocks: Range<usize>, watches: &[Watch]) {
        // Only the means of rounds can drift: what happens within one is the cycle.
        let Tally { reached_up, reached_down, .. } = Tally::EMPTY;
        let tally = |channel| {
            Tally { reached_up, reached_down, ..self.history.total(blocks.clone(), channel) }
                .banded()
        };
        if let Some(span) = self.history.joined(blocks.clone()) {
            rounds.push(span, (0..watches.len()).map(tally));
        }
    }

    /// The open plateau, without its settling start and the beginnings of a change.
    pub fn plateau(&self, ends_in_change: bool, watches: &[Watch]) -> Option<Plateau> {
        if !self.is_open {
            return None;
        }
        let mut kept = 0..self.rounds.len();
        let settled = self.rounds.middle(kept.end).min(kept.end - CYCLES)
            ..kept.end - usize::from(ends_in_change);
        if ends_in_change && kept.len() > CYCLES && self.is_off(kept.end - 1, &settled, watches) {
            kept.end -= 1;
        }
        while kept.len() > CYCLES && self.is_off(kept.start, &settled, watches) {
            kept.start += 1;
        }
        let mut plateau = self.rounds.batched(kept, watches, Batching::WholeCycles)?;
        let period = self.period.map(|blocks| blocks as f64 * self.pace());
        for ((level, watch), &swing) in plateau.levels.iter_mut().zip(watches).zip(&self.swings) {
            let swings = watch.rule.is_some_and(|rule| swing > rule.limit(level.mean));
            level.cycle = swings.then_some(Cycle { swing, period });
        }
        Some(plateau)
    }

    fn is_off(&self, round: usize, settled: &Range<usize>, watches: &[Watch]) -> bool {
        watches.iter().enumerate().any(|(channel, watch)| {
            let level = self.rounds.total(settled.clone(), channel).mean;
            let off = |round| {
                let tally = self.rounds.tally(round, channel);
                if tally.readings > 0 { (tally.mean - level).abs() } else { 0.0 }
            };
            let usual = settled.clone().map(off).fold(0.0, f64::max);
            let noise = 3.0 * self.rounds.tally(round, channel).standard_error();
            watch.rule.is_some_and(|rule| {
                off(round) > (SHARE_OF_LIMIT * rule.limit(level)).max(2.0 * usual).max(noise)
            })
        })
    }
}

impl Judgement<'_> {
    /// Whether the last of these rounds agree.
    fn test(&mut self, rounds: &Blocks, test: Test, scatters: &[f64]) -> bool {
        let compared =
            Compared { blocks: rounds, range: rounds.len() - CYCLES..rounds.len(), scale: 1.0 };
        for (channel, watch) in self.watches.iter().enumerate() {
            let noise = &self.cutter.filters[channel].noise;
            let deviations =
                if matches!(test, Test::Enter) { SCATTER_TO_ENTER } else { SCATTER_TO_STAY };
            self.conditions[channel] = judge(&compared, channel, noise, watch, test)
                .allowing(deviations * scatters[channel]);
        }
        !self.conditions.iter().any(|condition| condition.blocks_a_point())
    }
}
