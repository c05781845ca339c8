//! One channel's readings, one at a time: spikes are left out and the rest are summed.

use wide::{CmpEq, CmpGt, CmpLt, f64x2};

use super::SteadyRule;
use super::noise::{Noise, ROUGHNESS_PER_SIGMA, Texture};
use super::repeats::Repeats;
use super::tally::Tally;

/// The longest run of readings that can be a spike, and so how far the filter looks ahead.
pub const LONGEST_SPIKE: usize = 3;
/// How many readings the first estimate of a channel's noise is made from.
pub const FIRST_LOOK: usize = 12;
/// A spike leaves the level by more than this many limits…
const SPIKE_LIMITS: f64 = 6.0;
/// …and by more than this many standard deviations.
const SPIKE_SIGMAS: f64 = 9.0;

/// Sums over the block being filled, of readings less the first, which keeps their digits.
#[derive(Debug, Clone, Default)]
struct Sums {
    origin: f64,
    sum: f64,
    squares: f64,
    step_squares: f64,
    texture: Texture,
    spikes: u64,
}

#[derive(Debug, Clone)]
pub struct Filter {
    /// The latest reading kept; NaN before the first of a stretch.
    last: f64,
    /// The change that led to it.
    step: f64,
    /// A change beyond this may be a spike.
    gate: f64,
    smallest_step: f64,
    sums: Sums,
    /// Where the previous stretch ended.
    parted_at: f64,
    /// The count of readings kept when the latest spike came, and the spikes in a row by then.
    streak: (u64, usize),
    pub noise: Noise,
    pub repeats: Repeats,
    rule: SteadyRule,
}

/// What two filters would hold if they kept a run of readings. Two channels cost what one does.
pub struct ReadingRun {
    origin: f64x2,
    sum: f64x2,
    squares: f64x2,
    step_squares: f64x2,
    roughness: f64x2,
    last: f64x2,
    step: f64x2,
    smallest_step: f64x2,
    /// These three are of the run alone.
    largest_step: f64x2,
    reversals: f64x2,
    readings: u64,
}

impl ReadingRun {
    #[inline]
    pub fn over(filters: [&Filter; 2], readings: impl Iterator<Item = [f64; 2]> + Clone) -> Self {
        let both = |value: fn(&Filter) -> f64| f64x2::new([value(filters[0]), value(filters[1])]);
        let first = f64x2::new(readings.clone().next().unwrap_or_default());
        let begun = both(|filter| filter.sums.texture.readings as f64).cmp_gt(f64x2::ZERO);
        let mut run = Self {
            origin: begun.blend(both(|filter| filter.sums.origin), first),
            sum: both(|filter| filter.sums.sum),
            squares: both(|filter| filter.sums.squares),
            step_squares: both(|filter| filter.sums.step_squares),
            roughness: both(|filter| filter.sums.texture.roughness),
            last: both(|filter| filter.last),
            step: both(|filter| filter.step),
            smallest_step: both(|filter| filter.smallest_step),
            largest_step: f64x2::ZERO,
            reversals: f64x2::ZERO,
            readings: 0,
        };
        for x in readings {
            run.add(f64x2::new(x));
        }
        run
    }

    #[inline]
    fn add(&mut self, x: f64x2) {
        let (offset, step) = (x - self.origin, x - self.last);
        self.sum += offset;
        self.squares += offset * offset;
        self.step_squares += step * step;
        self.roughness += (step - self.step).abs();
        // A comparison gives all ones or all zeros, with which `&` picks a value or nothing.
        self.reversals += (step * self.step).cmp_lt(f64x2::ZERO) & f64x2::ONE;
        let unless_still = step.cmp_eq(f64x2::ZERO) & f64x2::splat(f64::INFINITY);
        self.smallest_step = self.smallest_step.fast_min(step.abs() + unless_still);
        self.largest_step = self.largest_step.fast_max(step.abs());
        (self.last, self.step) = (x, step);
        self.readings += 1;
    }
}

impl Filter {
    pub fn new(rule: SteadyRule, most_noise: f64) -> Self {
        Self {
            last: f64::NAN,
            step: 0.0,
            gate: 0.0,
            smallest_step: f64::INFINITY,
            sums: Sums::default(),
            parted_at: f64::NAN,
            streak: (0, 0),
            noise: Noise::new(most_noise),
            repeats: Repeats::default(),
            rule,
        }
    }

    /// Takes reading `x`. `ahead` gives those that follow it, and is seldom called.
    #[inline]
    pub fn take<I: Iterator<Item = f64>>(&mut self, x: f64, ahead: impl FnOnce() -> I) {
        if (x - self.last).abs() <= self.gate {
            self.keep(x);
        } else if x.is_finite() {
            self.examine(x, ahead());
        }
    }

    /// Whether every reading of `run`, which began from this filter, could be kept. If so, they are.
    #[inline]
    pub fn accept(&mut self, run: &ReadingRun, lane: usize) -> bool {
        let calm = run.largest_step.to_array()[lane] <= self.gate
            && run.step_squares.to_array()[lane].is_finite();
        if calm {
            self.adopt(run, lane);
        }
        calm
    }

    fn keep(&mut self, x: f64) {
        self.adopt(&ReadingRun::over([self; 2], [[x; 2]].into_iter()), 0);
    }

    #[inline]
    fn adopt(&mut self, run: &ReadingRun, lane: usize) {
        let own = |lanes: f64x2| lanes.to_array()[lane];
        let sums = &mut self.sums;
        (sums.origin, sums.sum, sums.squares) = (own(run.origin), own(run.sum), own(run.squares));
        (sums.step_squares, sums.texture.roughness) = (own(run.step_squares), own(run.roughness));
        sums.texture.readings += run.readings;
        sums.texture.reversals += own(run.reversals) as u64;
        (self.last, self.step, self.smallest_step) =
            (own(run.last), own(run.step), own(run.smallest_step));
    }

    #[cold]
    fn examine(&mut self, x: f64, ahead: impl Iterator<Item = f64>) {
        let mut readings = [x; FIRST_LOOK];
        let ahead = ahead.filter(|x| x.is_finite());
        let count = 1 + readings[1..].iter_mut().zip(ahead).map(|(slot, x)| *slot = x).count();
        if self.last.is_nan() {
            self.begin(&readings[..count]);
        }
        let kept = self.sums.texture.readings;
        let streak = if self.streak.0 == kept { self.streak.1 } else { 0 };
        if streak < LONGEST_SPIKE && self.is_spike(x, &readings[1..count.min(1 + LONGEST_SPIKE)]) {
            if streak == 0 {
                self.repeats.begin(x, self.last);
            }
            self.sums.spikes += 1;
            self.streak = (kept, streak + 1);
        } else {
            self.keep(x);
        }
    }

    /// A spike is a jump from which the readings come back, or after which there are none.
    fn is_spike(&self, x: f64, ahead: &[f64]) -> bool {
        let jump = (x - self.last).abs();
        let returns = ahead.iter().any(|next| (next - self.last).abs() <= jump / 4.0);
        jump > self.gate && (returns || ahead.is_empty() && self.step.abs() <= self.gate)
    }

    /// Finds the level and the noise by medians, since the very first reading may be a spike.
    fn begin(&mut self, readings: &[f64]) {
        let first = readings[0];
        let level = median(readings.iter().copied().take(5));
        // For normal noise the median size is 0.845 of the mean size.
        let bends = readings.array_windows().map(|[a, b, c]| (a - 2.0 * b + c).abs());
        let sigma = median(bends) / (0.845 * ROUGHNESS_PER_SIGMA);
        self.noise.restart(sigma, level == self.parted_at);
        (self.last, self.step) = (level, 0.0);
        // So few readings may understate the noise, or show none of it.
        self.set_gate(if readings.len() < 5 { f64::INFINITY } else { self.noise.gate_sigma() });
        // On a steep climb, the first reading is far from the median but in line with the next ones.
        let is_in_line = matches!(readings, [a, b, c, ..] if (a - 2.0 * b + c).abs() <= self.gate && (b - level).abs() < (a - level).abs());
        if (first - level).abs() <= self.gate || is_in_line {
            self.last = first;
        }
    }

    fn set_gate(&mut self, sigma: f64) {
        self.gate =
            (SPIKE_LIMITS * self.rule.limit(self.last)).max(SPIKE_SIGMAS * sigma).min(f64::MAX);
    }

    /// Ends a block in which the channel was read this many times.
    #[inline]
    pub fn close(&mut self, times_read: u64) -> Tally {
        let Sums { origin, sum, squares, step_squares, texture, spikes } =
            std::mem::take(&mut self.sums);
        self.streak = (0, if self.streak.0 == texture.readings { self.streak.1 } else { 0 });
        self.repeats.count(texture.readings, spikes);
        self.noise.learn(texture, self.smallest_step);
        self.set_gate(self.noise.gate_sigma());
        let offset = sum / texture.readings.max(1) as f64;
        Tally {
            readings: texture.readings,
            missing: times_read - texture.readings - spikes,
            spikes,
            mean: origin + offset,
            squares: (squares - sum * offset).max(0.0),
            step_squares,
            sigma: self.noise.sigma(),
            // A meter that reads exactly nothing has been shut off.
            frozen: self.noise.is_frozen() && self.last != 0.0,
            ..Tally::EMPTY
        }
        .banded()
    }

    /// Forgets the level: what follows does not continue what came before.
    pub fn part(&mut self) {
        if !self.last.is_nan() {
            self.parted_at = std::mem::replace(&mut self.last, f64::NAN);
        }
        self.streak = (0, 0);
    }
}

/// The lower median of at most `FIRST_LOOK` values, or zero of none.
fn median(values: impl Iterator<Item = f64>) -> f64 {
    let mut sorted = [0.0; FIRST_LOOK];
    let count = sorted.iter_mut().zip(values).map(|(slot, x)| *slot = x).count();
    sorted[..count].sort_unstable_by(f64::total_cmp);
    sorted[count.saturating_sub(1) / 2]
}
