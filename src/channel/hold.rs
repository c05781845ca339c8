//! Each channel's latest value, for a source whose channels are read at different times.
//!
//! A cold junction or a formula needs a value between readings, so one is held. It is not held for
//! ever: a channel that falls silent has missing readings from then on, at its usual rate.

use super::description::{Channel, in_order};
use super::id::ChannelId;

/// A channel is silent when it has had no reading for this many of its intervals…
const INTERVALS: f64 = 3.0;
/// …and for this many seconds…
const SHORTEST_SILENCE: f64 = 5.0;
/// …or for this many, until two readings have shown its interval.
const FIRST_SILENCE: f64 = 100.0;

#[derive(Clone, Debug)]
pub struct Hold {
    raw: Vec<f64>,
    readings: Vec<f64>,
    held: Vec<bool>,
    rhythms: Vec<Rhythm>,
    /// Each computed channel and its sources, after any that it depends on.
    computed: Vec<(usize, Vec<ChannelId>)>,
    time: f64,
}

/// When one channel's readings come, in seconds.
#[derive(Clone, Copy, Debug, Default)]
struct Rhythm {
    last: Option<f64>,
    /// It rises quickly and falls slowly, so that readings in bursts show the pause between them.
    interval: Option<f64>,
    /// After this, the next reading counts as missing.
    due: f64,
}

impl Hold {
    pub fn new(channels: &[Channel]) -> Self {
        let order = in_order(channels).unwrap_or_default().into_iter();
        let computed = order
            .filter(|&index| channels[index].is_computed())
            .map(|index| (index, channels[index].signal.sources().to_vec()))
            .collect();
        let channels = channels.len();
        Self {
            raw: vec![f64::NAN; channels],
            readings: vec![f64::NAN; channels],
            held: vec![false; channels],
            rhythms: vec![Rhythm::default(); channels],
            computed,
            time: f64::INFINITY,
        }
    }

    /// Takes the `raw` numbers of a scan, but for those that are `held`, and converts the latest.
    pub fn take(&mut self, time: f64, raw: &[f64], held: &[bool], convert: impl Fn(&mut [f64])) {
        if time < std::mem::replace(&mut self.time, time) {
            self.raw.fill(f64::NAN);
            self.rhythms.iter_mut().for_each(|rhythm| rhythm.restart(time));
        }
        for (channel, rhythm) in self.rhythms.iter_mut().enumerate() {
            let is_read = held.get(channel) != Some(&true);
            let is_silent = !is_read && time > rhythm.due;
            if is_read {
                self.raw[channel] = raw[channel];
                rhythm.hear(time, !raw[channel].is_nan());
            } else if is_silent {
                self.raw[channel] = f64::NAN;
                rhythm.due = (rhythm.due + rhythm.interval.unwrap_or(0.0)).max(time);
            }
            self.held[channel] = !(is_read || is_silent);
        }
        for (channel, sources) in &self.computed {
            self.held[*channel] =
                !sources.is_empty() && sources.iter().all(|source| self.held[source.0]);
        }
        self.readings.copy_from_slice(&self.raw);
        convert(&mut self.readings);
    }

    /// Forgets every value, so that the next scan stands alone.
    pub fn clear(&mut self) {
        self.raw.fill(f64::NAN);
    }

    /// For [`Sample::readings`](super::Sample::readings).
    pub fn readings(&self) -> &[f64] {
        &self.readings
    }

    /// For [`Sample::held`](super::Sample::held).
    pub fn held(&self) -> &[bool] {
        &self.held
    }
}

impl Rhythm {
    fn restart(&mut self, time: f64) {
        self.last = None;
        self.hear(time, false);
    }

    fn hear(&mut self, time: f64, is_reading: bool) {
        if is_reading
            && let Some(pause) = self.last.replace(time).map(|last| time - last)
            && pause > 0.0
        {
            self.interval = Some(match self.interval {
                Some(usual) if pause < usual => usual + (pause - usual) / 16.0,
                Some(usual) => pause.min(INTERVALS * usual),
                None => pause,
            });
        }
        let silence = |interval: f64| (INTERVALS * interval).max(SHORTEST_SILENCE);
        self.due = time + self.interval.map_or(FIRST_SILENCE, silence);
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::channel::test_channels;

    #[test]
    fn a_computed_channel_is_fresh_when_one_of_its_sources_is() {
        let mut hold =
            Hold::new(&test_channels("p = { formula = 'v * i' }\nv = {}\ni = {}\nt = {}"));
        hold.take(0.0, &[0.0; 4], &[true, false, true, true], |_| {});
        assert!(!hold.held()[0]);
        hold.take(1.0, &[0.0; 4], &[false, true, true, false], |_| {});
        assert!(hold.held()[0]);
    }

    #[test]
    fn a_value_is_held_until_its_channel_is_silent_and_is_then_missing_at_its_own_rate() {
        let mut hold = Hold::new(&test_channels("a = {}\nb = {}"));
        let mut missing = Vec::new();
        for second in 0..70 {
            let is_read = second % 10 == 0 && second <= 20;
            hold.take(second.into(), &[1.0, second.into()], &[false, !is_read], |_| {});
            match second {
                ..=50 => {
                    assert_eq!(hold.readings()[1], f64::from((second / 10 * 10).min(20)));
                    assert_eq!(hold.held(), [false, !is_read]);
                }
                _ => {
                    assert!(hold.readings()[1].is_nan());
                    missing.extend((!hold.held()[1]).then_some(second));
                }
            }
        }
        assert_eq!(missing, [51, 61]);
    }
}
