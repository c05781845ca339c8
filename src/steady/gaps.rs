//! Where a stream of samples breaks.

use crate::channel::Sample;

/// A pause must outlast this many usual intervals to be a gap.
const INTERVALS: f64 = 5.0;

/// Tells a gap, a backward step or a reconnect from repeated and uneven times.
#[derive(Clone, Debug)]
pub struct Gaps {
    /// No shorter pause is a gap.
    shortest: f64,
    previous: Option<(f64, u32)>,
    /// The usual interval between different times, and how many it rests on.
    usual: f64,
    intervals: u64,
    /// When each channel was last read, where they are read at different times.
    read_at: Vec<f64>,
}

impl Gaps {
    pub fn new(shortest: f64) -> Self {
        Self { shortest, previous: None, usual: 0.0, intervals: 0, read_at: Vec::new() }
    }

    /// Whether `sample` fails to continue the one before it.
    #[inline]
    pub fn breaks_at(&mut self, sample: &Sample) -> bool {
        let &Sample { time, segment, .. } = sample;
        let own_interval = (!sample.held.is_empty()).then(|| self.own_interval(sample));
        let Some((before, was)) = self.previous.replace((time, segment)) else {
            return false;
        };
        let pause = time - before;
        if segment != was || pause <= 0.0 {
            return segment != was || pause < 0.0;
        }
        // Sensors that are read in a burst are far closer to each other than to their next readings.
        let interval = own_interval.map_or(pause, |own| own.max(pause));
        if interval.is_infinite() {
            return self.intervals > 1 && pause > self.longest(self.usual);
        }
        self.intervals += 1;
        // Only the second interval can show that the first was a gap.
        let after_gap = self.intervals == 2
            && self.usual > self.longest(interval)
            && sample.held.iter().all(|held| !held);
        if self.intervals == 1 || after_gap {
            self.usual = interval;
            return after_gap;
        }
        let longest = self.longest(self.usual);
        self.usual += (interval.min(1.5 * longest) - self.usual) / 8.0;
        pause > longest
    }

    /// The shortest time since a channel that is read now was last read.
    fn own_interval(&mut self, sample: &Sample) -> f64 {
        self.read_at.resize(sample.held.len(), f64::NEG_INFINITY);
        let fresh = self.read_at.iter_mut().zip(sample.held).filter(|(_, held)| !**held);
        fresh
            .map(|(at, _)| sample.time - std::mem::replace(at, sample.time))
            .fold(f64::INFINITY, f64::min)
    }

    fn longest(&self, usual: f64) -> f64 {
        self.shortest.max(INTERVALS * usual)
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    fn breaks(times: &[f64]) -> Vec<f64> {
        let mut gaps = Gaps::new(10.0);
        times
            .iter()
            .copied()
            .filter(|&time| gaps.breaks_at(&crate::steady::tests::sample(time, &[])))
            .collect()
    }

    #[test]
    fn repeats_and_jitter_continue_a_stream() {
        assert!(breaks(&[0.0, 0.0, 1.0, 1.1, 4.0, 4.0, 13.0]).is_empty());
        assert!(breaks(&[0.0, 0.0, 60.0, 60.0, 120.0, 240.0]).is_empty());
    }

    #[test]
    fn a_gap_or_a_backward_step_breaks_it() {
        assert_eq!(breaks(&[0.0, 1.0, 2.0, 30.0, 31.0, 5.0, 6.0]), [30.0, 5.0]);
        assert_eq!(breaks(&[0.0, 3600.0, 3601.0, 3602.0]), [3601.0]);
    }

    #[test]
    fn a_logger_that_slows_down_is_followed() {
        let times: Vec<f64> = (0..10).chain((1..40).map(|i| 60 * i)).map(f64::from).collect();
        assert!(breaks(&times).iter().all(|&time| time < 300.0));
    }
}
