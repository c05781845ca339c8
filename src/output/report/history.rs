//! A log's outline, in constant memory: each channel's extremes over a few hundred stretches.
//!
//! Means would be smoother, but would lose the one-scan spike that a reader most needs to see.

/// When there are this many stretches, neighbours merge.
const MOST_STRETCHES: usize = 1024;
/// A pause shows as a break if it is this share of the log, and many times the usual step.
const VISIBLE_PAUSE: f64 = 0.01;
const STEPS_IN_A_PAUSE: f64 = 10.0;

/// Seconds, and a value in SI.
pub type TimedReading = (f64, f64);

#[derive(Clone, Debug, Default)]
pub struct ExtremeTrack {
    pub samples: u64,
    /// The least time and the greatest. A log that was joined from several may go back.
    span: Option<[f64; 2]>,
    latest: f64,
    /// How often the stretches have merged: each holds two to this power of samples.
    merges: u32,
    /// For each stretch, each channel's extremes.
    stretches: Vec<Vec<BinExtremes>>,
    /// Each is a share of all the time before it.
    pauses: Vec<[f64; 2]>,
}

#[derive(Clone, Copy, Debug)]
struct BinExtremes {
    low: TimedReading,
    high: TimedReading,
}

impl BinExtremes {
    const NONE: Self = Self { low: (f64::NAN, f64::INFINITY), high: (f64::NAN, f64::NEG_INFINITY) };

    /// A missing reading, being NaN, is neither lower nor higher.
    fn widen(&mut self, later: Self) {
        if later.low.1 < self.low.1 {
            self.low = later.low;
        }
        if later.high.1 >= self.high.1 {
            self.high = later.high;
        }
    }
}

impl ExtremeTrack {
    pub fn record(&mut self, time: f64, readings: &[f64]) {
        if !time.is_finite() {
            return;
        }
        let share = VISIBLE_PAUSE.max(STEPS_IN_A_PAUSE / self.samples as f64);
        if self.samples > 1
            && self.pauses.len() < MOST_STRETCHES
            && time - self.latest > share * self.duration()
        {
            self.pauses.push([self.latest, time]);
        }
        let [least, greatest] = self.span.unwrap_or([time; 2]);
        (self.span, self.latest) = (Some([least.min(time), greatest.max(time)]), time);
        if self.samples.trailing_zeros() >= self.merges {
            self.begin_stretch(readings.len());
        }
        for (extremes, &value) in self.stretches.last_mut().into_iter().flatten().zip(readings) {
            extremes.widen(BinExtremes { low: (time, value), high: (time, value) });
        }
        self.samples += 1;
    }

    fn begin_stretch(&mut self, channels: usize) {
        if self.stretches.len() == MOST_STRETCHES {
            let merge = |pair: &[Vec<BinExtremes>]| {
                (0..channels).map(|channel| merged(pair, channel)).collect()
            };
            self.stretches = self.stretches.chunks(2).map(merge).collect();
            self.merges += 1;
            let visible = VISIBLE_PAUSE * self.duration();
            self.pauses.retain(|[from, to]| to - from > visible);
        }
        self.stretches.push(vec![BinExtremes::NONE; channels]);
    }

    pub fn span(&self) -> [f64; 2] {
        self.span.unwrap_or_default()
    }

    pub fn duration(&self) -> f64 {
        self.span()[1] - self.span()[0]
    }

    /// A line through the channel's extremes in at most `stretches` stretches. NaN marks a break.
    pub fn trace(&self, channel: usize, stretches: usize) -> Vec<TimedReading> {
        const BREAK: TimedReading = (f64::NAN, f64::NAN);
        let size = self.stretches.len().div_ceil(stretches).max(1);
        let readings = self.stretches.chunks(size).flat_map(|group| match merged(group, channel) {
            BinExtremes { low, .. } if low.0.is_nan() => [BREAK; 2],
            BinExtremes { low, high } if low.0 <= high.0 => [low, high],
            BinExtremes { low, high } => [high, low],
        });
        let mut trace: Vec<TimedReading> = Vec::new();
        for reading in readings {
            let before = trace.last().copied().unwrap_or(BREAK);
            let paused = self.pauses.iter().any(|&[from, to]| before.0 <= from && to <= reading.0);
            if paused || reading.0 < before.0 {
                trace.push(BREAK);
            }
            if reading != before {
                trace.push(reading);
            }
        }
        trace
    }
}

fn merged(stretches: &[Vec<BinExtremes>], channel: usize) -> BinExtremes {
    let mut all = BinExtremes::NONE;
    for stretch in stretches {
        all.widen(stretch[channel]);
    }
    all
}

#[cfg(test)]
mod tests {
    use super::*;

    fn trace(readings: impl IntoIterator<Item = TimedReading>) -> Vec<TimedReading> {
        let mut history = ExtremeTrack::default();
        for (time, value) in readings {
            history.record(time, &[value]);
            assert!(history.stretches.len() <= MOST_STRETCHES);
        }
        history.trace(0, 500)
    }

    #[test]
    fn one_scan_in_a_long_log_is_kept_at_its_own_time() {
        let level = |second| match second {
            123_457 => 1356.84,
            250_001 => -40.0,
            _ => 20.0,
        };
        let trace = trace((0..300_000).map(|second| (f64::from(second), level(second))));
        assert!(trace.len() <= 1000 && trace.iter().all(|(time, _)| time.is_finite()));
        assert!(trace.contains(&(123_457.0, 1356.84)) && trace.contains(&(250_001.0, -40.0)));
    }

    #[test]
    fn the_line_breaks_at_a_pause_and_at_missing_readings() {
        let level = |second| {
            if (20..25).contains(&second) { f64::NAN } else { 1.0 }
        };
        let trace = trace((0..50).chain(500..550).map(|second| (f64::from(second), level(second))));
        let runs = trace.split(|(time, _)| time.is_nan()).filter(|run| !run.is_empty());
        let ends: Vec<_> = runs.map(|run| (run[0].0, run[run.len() - 1].0)).collect();
        assert_eq!(ends, [(0.0, 19.0), (25.0, 49.0), (500.0, 549.0)]);
    }
}
