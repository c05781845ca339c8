//! Spikes that agree with each other. Those of interference do not, so these may be the true readings.

use super::watch::Watch;
use crate::base::text::{plain, quoted, some_of};

/// One filter's spikes, over a whole log.
#[derive(Clone, Copy, Debug, Default)]
pub struct Repeats {
    readings: u64,
    spikes: u64,
    /// Spikes in a row are one event.
    events: u64,
    /// The events that were near the one before, and the value of the latest of those.
    agreeing: u64,
    agreed: f64,
    latest: Option<f64>,
}

impl Repeats {
    /// Counts an event that began with the reading `x`, which left this `level`.
    pub fn begin(&mut self, x: f64, level: f64) {
        let jump = (x - level).abs();
        // A signal that is otherwise still flickers by its last digit, and that always agrees.
        let is_a_digit = (jump.log10() - jump.log10().round().min(0.0)).abs() < 1e-6;
        let is_flicker = is_a_digit || jump <= 0.02 * level.abs();
        let agrees = self.latest.replace(x).is_some_and(|own| (x - own).abs() <= jump / 10.0);
        self.events += 1;
        if agrees && !is_flicker {
            (self.agreeing, self.agreed) = (self.agreeing + 1, x);
        }
    }

    pub fn count(&mut self, kept: u64, spikes: u64) {
        self.readings += kept + spikes;
        self.spikes += spikes;
    }

    /// Whether three events or more agree, most do, and 1 % of the readings were lost.
    fn is_doubtful(&self) -> bool {
        self.agreeing >= 2
            && (self.agreeing + 1) * 2 > self.events
            && self.spikes * 100 >= self.readings
    }

    /// One sentence on all the channels whose spikes agree.
    pub fn doubt<'a>(channels: impl Iterator<Item = (&'a Self, &'a Watch)>) -> Option<String> {
        let mut doubted = channels.filter(|(own, watch)| own.is_doubtful() && !watch.is_computed);
        let (first, watch) = doubted.next()?;
        let others: Vec<_> = doubted.map(|(_, watch)| quoted(&watch.name)).collect();
        let also = match others.is_empty() {
            true => String::new(),
            false => format!(", and so do those of {}", some_of(others, 8)),
        };
        let value =
            format!("{} {}", plain(watch.unit.express(first.agreed), 4), watch.unit.symbol());
        Some(format!(
            "{} of the {} readings of {} are left out of points as spikes, but they agree with \
             each other, as at {}{also}; look in the log to see that these are the wrong ones, \
             and if so, leave them out with the channel's `valid`",
            first.spikes,
            first.readings,
            quoted(&watch.name),
            value.trim_end()
        ))
    }
}
