//! Joins steady windows into plateaus, and gives each plateau once.

use super::blunt::Bluntness;
use super::course::LevelCourse;
use std::ops::{Range, RangeInclusive};

use super::cutter::BlockCutter;
use super::cycles::{self, CycleOutcome, Cycles, Judgement};
use super::explain::{Closest, Judged};
use super::gaps::Gaps;
use super::trim::{self, Changes};
use super::watch::Watch;
use super::window::{Compared, Condition, Scatter, Test, judge};
use super::{HoldMark, Plateau, SteadyLimits, SteadyRule, WINDOW};
use crate::base::error::Error;
use crate::channel::{Channel, Conversion, Sample};

/// The fewest blocks that show a level which no window parts from the next.
const LEAST_LEVEL: usize = 3 * WINDOW;
/// The whole plateau is looked at once in so many blocks while a level may be on the move. Otherwise
/// the looks, which cost far more than a window's, are spaced out as the plateau grows.
const BETWEEN_LOOKS: RangeInclusive<usize> = WINDOW / 2..=40 * WINDOW;

#[derive(Clone, Debug)]
pub struct Detector {
    pub(super) watches: Vec<Watch>,
    /// While a plateau is open, its blocks are the plateau's; otherwise they are the last window.
    pub(super) cutter: BlockCutter,
    gaps: Gaps,
    /// Of the last window, by channel.
    pub(super) conditions: Vec<Condition>,
    /// By channel, over the open plateau.
    scatters: Vec<Scatter>,
    is_open: bool,
    /// Whether the open plateau is what was left when an earlier one's level was found to have changed.
    is_rest: bool,
    /// Whether it would give no point as yet.
    is_in_doubt: bool,
    /// The blocks that it has lasted, and that it had at the latest look.
    age: usize,
    looked_at: usize,
    bluntness: Bluntness,
    /// Of the plan, as the latest sample gave them.
    step: Option<u32>,
    is_waiting: bool,
    is_hold_done: Option<bool>,
    /// The blocks since the stream began afresh or a plateau ended.
    pub(super) fresh: usize,
    /// Whether this stretch has been seen to change.
    changed: bool,
    /// Until a plateau is found, what to tell the user if none ever is.
    pub(super) closest: Closest,
    /// If whole cycles are judged. The cutter's blocks are then shorter, and are the last window.
    pub(super) cycles: Option<Cycles>,
    /// In seconds.
    pub(super) window: f64,
}

impl Detector {
    pub fn new(channels: &[Channel], limits: &SteadyLimits, conversion: &Conversion) -> Self {
        Self::watching(Watch::all(channels, limits, conversion), limits.window, limits.cycles)
    }

    pub(super) fn watching(watches: Vec<Watch>, window: f64, by_cycles: bool) -> Self {
        let blocks = if by_cycles { cycles::BLOCKS } else { WINDOW };
        Self {
            cutter: BlockCutter::new(&watches, window / blocks as f64),
            gaps: Gaps::new(window / WINDOW as f64),
            cycles: by_cycles.then(|| Cycles::new(watches.len(), window)),
            window,
            conditions: vec![Condition::Unwatched; watches.len()],
            scatters: vec![Scatter::default(); watches.len()],
            is_open: false,
            is_rest: false,
            is_in_doubt: false,
            age: 0,
            looked_at: 0,
            bluntness: Bluntness::default(),
            step: None,
            is_waiting: false,
            is_hold_done: None,
            fresh: 0,
            changed: false,
            closest: Closest::new(watches.len()),
            watches,
        }
    }

    /// Takes the next sample, which must have a time, and gives the plateau that it shows to be over.
    #[inline(always)]
    pub fn push(&mut self, sample: &Sample) -> Option<Plateau> {
        let broken = self.gaps.breaks_at(sample);
        if broken || (sample.step, sample.is_waiting) != (self.step, self.is_waiting) {
            return self.begin_afresh(sample);
        }
        self.is_hold_done = sample.is_hold_done;
        self.cutter.enter(sample);
        if self.cutter.advance() { self.judge_new_blocks() } else { None }
    }

    #[cold]
    fn begin_afresh(&mut self, sample: &Sample) -> Option<Plateau> {
        // The plan speaks of the plateau that was open before this sample.
        self.is_hold_done = self.is_hold_done.max(sample.is_hold_done);
        let ended = self.finish();
        (self.step, self.is_waiting) = (sample.step, sample.is_waiting);
        self.is_hold_done = sample.is_hold_done;
        self.cutter.enter(sample);
        ended
    }

    #[inline(never)]
    fn judge_new_blocks(&mut self) -> Option<Plateau> {
        let mut ended = self.judge_window();
        while self.cutter.advance() {
            ended = self.judge_window().or(ended);
        }
        self.marked(ended)
    }

    fn marked(&self, ended: Option<Plateau>) -> Option<Plateau> {
        let hold =
            if self.is_hold_done == Some(false) { HoldMark::CutShort } else { HoldMark::Ended };
        ended.map(|plateau| Plateau { hold: plateau.step.map(|_| hold), ..plateau })
    }

    /// Ends the stream, and gives the plateau that was open. Samples that follow start afresh.
    pub fn finish(&mut self) -> Option<Plateau> {
        let mut ended = None;
        while self.cutter.drain() {
            ended = self.judge_window().or(ended);
        }
        ended =
            if self.cycles.is_some() { self.end_cycles() } else { self.end_windows() }.or(ended);
        self.cutter.blocks.keep_last(0);
        self.cutter.part();
        (self.is_open, self.fresh, self.changed) = (false, 0, false);
        self.marked(ended)
    }

    fn end_cycles(&mut self) -> Option<Plateau> {
        let ended = self.cutter.close().then(|| self.judge_window());
        self.judge_cycles(Cycles::end);
        let cycles = self.cycles.replace(Cycles::new(self.watches.len(), self.window))?;
        self.closest.end_stretch(cycles.history());
        cycles.plateau(false, &self.watches).or(ended.flatten())
    }

    fn judge_cycles(
        &mut self,
        step: fn(&mut Cycles, &mut Judgement) -> CycleOutcome,
    ) -> Option<Plateau> {
        let cycles = self.cycles.as_mut()?;
        let (cutter, watches) = (&self.cutter, &self.watches[..]);
        let outcome =
            step(cycles, &mut Judgement { cutter, watches, conditions: &mut self.conditions });
        self.is_open = cycles.is_open;
        self.cutter.blocks.keep_last(cycles::BLOCKS);
        match outcome {
            CycleOutcome::Ended(plateau) => return plateau,
            CycleOutcome::Unsteady => {
                self.closest.consider(&cycles.rounds, &self.conditions);
                self.closest.periodic += u64::from(cycles.period.is_some());
            }
            CycleOutcome::Nothing => {}
        }
        None
    }

    fn end_windows(&mut self) -> Option<Plateau> {
        let (mut ended, mut stub) = (None, 0);
        if self.cutter.close() {
            if self.last_block_is_whole() {
                ended = self.judge_window();
            } else if self.is_open && !trim::continues(&self.cutter.blocks, &self.watches) {
                stub = 1;
            }
        }
        let count = self.cutter.blocks.len() - stub;
        let left = self.departure(count);
        ended = self.end_plateau(left.unwrap_or(count), left.is_some() || stub == 1).or(ended);
        self.closest.end_stretch(&self.cutter.blocks);
        ended
    }

    fn last_block_is_whole(&self) -> bool {
        let blocks = &self.cutter.blocks;
        let before = blocks.len().saturating_sub(WINDOW)..blocks.len() - 1;
        // Four fifths of the usual number will do.
        5 * blocks.span(before.end).samples * before.len() as u64 >= 4 * blocks.samples(before)
    }

    /// Judges the window that the newest block ends.
    fn judge_window(&mut self) -> Option<Plateau> {
        if self.is_waiting {
            self.cutter.blocks.keep_last(WINDOW);
            return None;
        }
        self.fresh = self.fresh.saturating_add(1);
        if self.cycles.is_some() {
            return self.judge_cycles(Cycles::push);
        }
        let steady = self.test_channels();
        let count = self.cutter.blocks.len();
        match self.is_open {
            true if steady => {
                self.learn_scatter(count - 1);
                self.age += 1;
                self.is_look_due().then(|| self.look_back()).flatten()
            }
            true => {
                let ended = self.end_plateau(self.departure(count - 1).unwrap_or(count - 1), true);
                self.cutter.blocks.keep_last(WINDOW);
                (self.is_open, self.fresh, self.changed) = (false, 1, true);
                ended
            }
            false => {
                self.cutter.blocks.keep_last(WINDOW);
                if self.fresh >= WINDOW {
                    self.try_to_open(steady);
                }
                None
            }
        }
    }

    fn is_look_due(&self) -> bool {
        let (since, (least, most)) = (self.age - self.looked_at, BETWEEN_LOOKS.into_inner());
        let is_astir = |(scatter, watch): (&Scatter, &Watch)| {
            watch.rule.is_some_and(|rule| scatter.is_astir(rule))
        };
        since >= least
            && (since >= (self.age / 6).min(most)
                || self.is_in_doubt
                || self.scatters.iter().zip(&self.watches).any(is_astir))
    }

    /// Ends the open plateau if its level has left it, though every window has passed. The rest stays open.
    fn look_back(&mut self) -> Option<Plateau> {
        let count = self.cutter.blocks.len();
        self.looked_at = self.age;
        let Some(end) = self.departure(count) else {
            if self.is_in_doubt || count <= LEAST_LEVEL {
                self.is_in_doubt = self.kept(count, false).is_none();
            }
            return None;
        };
        let ended = self.end_plateau(end, true);
        self.cutter.blocks.keep_last(WINDOW);
        (self.changed, self.is_rest, self.is_in_doubt) = (true, true, true);
        (self.age, self.looked_at) = (WINDOW, WINDOW);
        ended
    }

    /// Of each watched channel, over the first `count` blocks of the open plateau.
    fn courses(&self, count: usize) -> impl Iterator<Item = (usize, LevelCourse)> {
        self.watches.iter().enumerate().filter_map(move |(channel, watch)| {
            let rule = watch.rule.filter(|rule| *rule != SteadyRule::Unchanged)?;
            let variance = |readings| self.scatters[channel].variance(readings);
            Some((channel, LevelCourse::new(&self.cutter.blocks, count, channel, rule, variance)))
        })
    }

    /// The block at which the level of the first `count` was left, if it was.
    fn departure(&self, count: usize) -> Option<usize> {
        if !self.is_open || count <= LEAST_LEVEL {
            return None;
        }
        self.courses(count).filter_map(|(_, course)| course.departure(LEAST_LEVEL)).min()
    }

    fn test_channels(&mut self) -> bool {
        let (mut steady, window) = (true, Compared::last_window(&self.cutter.blocks));
        for (channel, watch) in self.watches.iter().enumerate() {
            let test = if self.is_open { Test::Stay(self.scatters[channel]) } else { Test::Enter };
            let noise = &self.cutter.filters[channel].noise;
            self.conditions[channel] = judge(&window, channel, noise, watch, test);
            steady &= !self.conditions[channel].blocks_a_point();
        }
        steady
    }

    fn try_to_open(&mut self, steady: bool) {
        if !steady {
            self.changed = true;
            self.closest.consider(&self.cutter.blocks, &self.conditions);
            return;
        }
        (self.is_open, self.is_rest, self.is_in_doubt) = (true, false, false);
        (self.age, self.looked_at) = (WINDOW, WINDOW);
        self.scatters.fill(Scatter::default());
        (2..WINDOW).for_each(|block| self.learn_scatter(block));
    }

    fn learn_scatter(&mut self, block: usize) {
        for (channel, scatter) in self.scatters.iter_mut().enumerate() {
            scatter.learn(&self.cutter, channel, block);
        }
    }

    /// Those of the first `count` blocks that belong to the open plateau; none if they are no level.
    fn kept(&self, count: usize, ends_in_change: bool) -> Option<Range<usize>> {
        if !self.is_open || self.is_rest && count < LEAST_LEVEL {
            return None;
        }
        let changes = Changes { before: self.changed, after: ends_in_change };
        let mut kept = trim::trimmed(&self.cutter.blocks, count, changes, &self.watches);
        // Each window gave these the benefit of the doubt.
        let noisy: Vec<_> =
            self.courses(count).map(|(_, own)| own).filter(LevelCourse::is_noisy).collect();
        let arrival = noisy.iter().map(|course| course.arrival(&kept)).max();
        kept.start = arrival.unwrap_or(kept.start).min(kept.end - WINDOW);
        let is_no_level = |course: &LevelCourse| {
            course.is_passing(&kept, self.changed && ends_in_change)
                || self.is_rest && course.windows(&kept) < (LEAST_LEVEL / WINDOW) as f64
        };
        (!noisy.iter().any(is_no_level)).then_some(kept)
    }

    /// The plateau of the first `count` blocks, which is over.
    fn end_plateau(&mut self, count: usize, ends_in_change: bool) -> Option<Plateau> {
        let (blocks, kept) = (&self.cutter.blocks, self.kept(count, ends_in_change)?);
        let plateau = blocks.plateau(kept, &self.watches)?;
        let windows = plateau.samples as f64 / blocks.samples(blocks.window()) as f64;
        let mut bluntness = std::mem::take(&mut self.bluntness);
        bluntness.see(&plateau, windows, self.courses(count));
        self.bluntness = bluntness;
        Some(plateau)
    }

    /// Whether most of the cycles that were not steady had a clear period.
    pub(super) fn has_cycled(&self) -> bool {
        self.closest.periodic * 2 > self.closest.windows
    }

    pub fn is_steady(&self) -> bool {
        self.is_open && !self.is_in_doubt
    }

    /// The plateau that the stream is on, as far as it has come.
    pub fn open_plateau(&self) -> Option<Plateau> {
        match &self.cycles {
            Some(cycles) => cycles.plateau(false, &self.watches),
            None => {
                let blocks = &self.cutter.blocks;
                blocks.plateau(self.kept(blocks.len(), false)?, &self.watches)
            }
        }
    }

    /// The last window, or as much of one as there is, steady or not.
    pub fn last_window(&self) -> Option<Plateau> {
        self.last_blocks(if self.cycles.is_some() { cycles::BLOCKS } else { WINDOW })
    }

    /// The last sixth to third of a window: the rig as it is now, with less noise than one sample.
    pub fn present(&self) -> Option<Plateau> {
        self.last_blocks(if self.cycles.is_some() { cycles::BLOCKS / WINDOW } else { 1 })
    }

    /// So many whole blocks, and the samples since.
    fn last_blocks(&self, count: usize) -> Option<Plateau> {
        let mut cutter = self.cutter.clone();
        while cutter.drain() {}
        let count = count + usize::from(cutter.close());
        let blocks = &cutter.blocks;
        blocks.plateau(blocks.len().saturating_sub(count)..blocks.len(), &self.watches)
    }

    /// A sentence on the channels whose spikes agree with each other. For use after `finish`.
    pub fn spike_doubt(&self) -> Option<String> {
        self.cutter.spike_doubt(&self.watches)
    }

    /// A sentence on a window that is too short for the noise. For use after `finish`.
    pub fn window_doubt(&self) -> Option<String> {
        self.bluntness.advice(&self.watches)
    }

    /// How many more blocks the open plateau needs before it can give a point.
    pub(super) fn blocks_in_doubt(&self) -> usize {
        if self.is_open && self.is_in_doubt {
            LEAST_LEVEL.saturating_sub(self.cutter.blocks.len())
        } else {
            0
        }
    }

    /// Why the stream, which `source` names, had no plateau. For use after `finish`.
    pub fn nothing_steady(&self, source: &str) -> Error {
        let test = Judged {
            window: self.window,
            by_cycles: self.cycles.is_some(),
            slowest: self.cutter.slowest,
        };
        self.closest.explain(source, test, &self.watches)
    }
}
