//! The recent past of every channel, thinned to what a chart can show.

use std::collections::VecDeque;

const WINDOWS_KEPT: f64 = 10.0;
const BINS: usize = 400;

#[derive(Clone, Debug)]
pub struct History {
    /// Of a bin, in seconds.
    width: f64,
    /// When each bin began.
    starts: VecDeque<f64>,
    /// Each channel's mean in each bin, bin after bin; NaN if it had no reading.
    means: VecDeque<f64>,
    /// By channel, the readings in the latest bin.
    counts: Vec<f64>,
}

impl History {
    pub fn new(channels: usize, window: f64) -> Self {
        Self {
            width: WINDOWS_KEPT * window / BINS as f64,
            starts: VecDeque::new(),
            means: VecDeque::new(),
            counts: vec![0.0; channels],
        }
    }

    pub fn push(&mut self, time: f64, readings: &[f64]) {
        if self.starts.back().is_some_and(|&start| time < start) {
            self.starts.clear();
            self.means.clear();
        }
        if self.starts.back().is_none_or(|&start| time >= start + self.width) {
            if self.starts.len() == BINS {
                self.starts.pop_front();
                self.means.drain(..readings.len());
            }
            self.starts.push_back(time);
            self.means.extend(readings.iter().map(|_| f64::NAN));
            self.counts.fill(0.0);
        }
        let latest = self.means.range_mut(self.means.len() - readings.len()..);
        for ((mean, count), &reading) in
            latest.zip(&mut self.counts).zip(readings).filter(|(_, reading)| !reading.is_nan())
        {
            *count += 1.0;
            *mean = if *count == 1.0 { reading } else { *mean + (reading - *mean) / *count };
        }
    }

    /// The times and means that exist.
    pub fn of(&self, channel: usize) -> impl Iterator<Item = (f64, f64)> {
        let means = self.means.iter().skip(channel).step_by(self.counts.len());
        self.starts.iter().copied().zip(means.copied()).filter(|(_, mean)| !mean.is_nan())
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn it_keeps_the_means_of_the_last_ten_windows() {
        let mut history = History::new(2, 80.0);
        (0..10_000).map(f64::from).for_each(|time| history.push(time, &[f64::NAN, time]));
        let kept: Vec<_> = history.of(1).collect();
        assert_eq!((kept.len(), kept[0], history.of(0).count()), (BINS, (9200.0, 9200.5), 0));
        history.push(5.0, &[1.0, 2.0]);
        assert_eq!(history.of(1).collect::<Vec<_>>(), [(5.0, 2.0)]);
    }
}
