//! The 95 % limit that scatter gives to a mean, for channels alone and for those that move together.

use std::sync::LazyLock;

use super::tally::Tally;
use super::{Level, WINDOW};
use crate::base::stats::{mean, quadrature, student_t95};

/// A level wanders if its mean is this many times less sure, as a variance, than white noise leaves it.
const WANDERING: f64 = 3.0;
/// A wander that batches average away this many times better than a random one is an oscillation.
const OSCILLATING: f64 = 25.0;

/// How a plateau is cut into batches.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Batching {
    ByLength,
    WholeCycles,
}

impl Tally {
    /// The limit of the mean, where `batches` cut this run into a few long parts. If the level
    /// wanders, also what each batch adds to the limit that the batches alone would give.
    ///
    /// The readings' lag-one correlation gives their effective number. That misses a slow wander
    /// under white noise, so the batches' own scatter is used when it is clearly larger. It also
    /// misses that the highs and lows of an oscillation cancel, which the batches show too.
    pub fn limit_of_mean(
        &self,
        batches: &[Tally; WINDOW],
        batching: Batching,
    ) -> (f64, Option<[f64; WINDOW]>) {
        if self.readings < 2 || self.squares == 0.0 {
            return (0.0, None);
        }
        let n = self.readings as f64;
        let quick = self.error_by_correlation();
        // However the readings hang together, their mean is known as well as any one of them.
        let single = MeanError { variance: self.squares / (n - 1.0), freedom: n - 1.0 };
        let Some((slow, parts)) = self.error_by_batches(batches, batching) else {
            return (quick.limit().min(single.limit()), None);
        };
        let wanders = quick.variance.max(slow.variance) > WANDERING * single.variance / n;
        let cancels =
            batching == Batching::WholeCycles || quick.variance > OSCILLATING * slow.variance;
        let limit = if wanders && cancels {
            slow.limit().max(MeanError { variance: self.sigma.powi(2) / n, ..single }.limit())
        } else if slow.variance > 1.5 * quick.variance {
            slow.limit().max(quick.limit())
        } else {
            quick.limit()
        };
        (limit.min(single.limit()), (wanders && slow.variance > 0.0).then_some(parts))
    }

    fn error_by_correlation(&self) -> MeanError {
        let n = self.readings as f64;
        let variance = self.squares / (n - 1.0);
        // Von Neumann's ratio, raised by its bias in a short run.
        let r = (1.0 - self.step_squares / (2.0 * n * variance)).max(0.0);
        let r = (r + 5.0 * r / n).min(1.0);
        let effective = (n * (1.0 - r) / (1.0 + r)).max(2.0);
        MeanError { variance: self.squares / n / (effective - 1.0), freedom: effective - 1.0 + r }
    }

    fn error_by_batches(
        &self,
        batches: &[Tally; WINDOW],
        batching: Batching,
    ) -> Option<(MeanError, [f64; WINDOW])> {
        let freedom = batches.iter().filter(|batch| batch.readings > 0).count() as f64 - 1.0;
        if freedom < if batching == Batching::WholeCycles { 2.0 } else { 3.0 } {
            return None;
        }
        let parts = batches.map(|batch| {
            (batch.mean - self.mean)
                * (batch.readings as f64 / (freedom * self.readings as f64)).sqrt()
        });
        let error = MeanError { variance: parts.iter().map(|part| part * part).sum(), freedom };
        Some((error, parts.map(|part| part * error.factor())))
    }
}

/// Gives the levels that wander the covariance of their batch means, if there are several.
///
/// Short batches understate a slow wander. So all are widened by one factor, which brings them to
/// their own limits on average and lets what they share still cancel.
pub fn join(levels: &mut [Level]) {
    let shortfalls = || {
        levels.iter().filter_map(|level| Some((level.scatter / quadrature(level.batches?)).ln()))
    };
    let (count, factor) = (shortfalls().count(), mean(shortfalls()).exp().max(1.0));
    for level in levels {
        level.batches =
            level.batches.filter(|_| count > 1).map(|parts| parts.map(|part| part * factor));
        level.scatter = level.batches.map_or(level.scatter, quadrature);
    }
}

#[derive(Clone, Copy)]
struct MeanError {
    variance: f64,
    freedom: f64,
}

impl MeanError {
    fn limit(self) -> f64 {
        self.factor() * self.variance.sqrt()
    }

    fn factor(self) -> f64 {
        // With few degrees of freedom the factor is slow to find, and a long log asks for it often.
        static FEW: LazyLock<[f64; 10]> =
            LazyLock::new(|| std::array::from_fn(|i| student_t95(i as f64)));
        let freedom = self.freedom.round();
        FEW.get(freedom as usize).copied().unwrap_or_else(|| student_t95(freedom))
    }
}
