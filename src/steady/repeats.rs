//! Spikes that agree with each other. Those of interference do not, so these may be the true readings.

use super::watch::Watch;
use crate::base::text::{plain, quoted};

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
    /// Counts an event that began with the reading `x`, which was `jump` from the level.
    pub fn begin(&mut self, x: f64, jump: f64) {
        self.events += 1;
        if self.latest.replace(x).is_some_and(|latest| (x - latest).abs() <= jump / 10.0) {
            (self.agreeing, self.agreed) = (self.agreeing + 1, x);
        }
    }

    pub fn count(&mut self, kept: u64, spikes: u64) {
        self.readings += kept + spikes;
        self.spikes += spikes;
    }

    /// A sentence, if three events or more agree, most do, and 1 % of the readings were lost.
    pub fn doubt(&self, watch: &Watch) -> Option<String> {
        let agree = self.agreeing >= 2 && (self.agreeing + 1) * 2 > self.events;
        (agree && self.spikes * 100 >= self.readings && !watch.is_computed).then(|| {
            let value =
                format!("{} {}", plain(watch.unit.express(self.agreed), 4), watch.unit.symbol());
            format!(
                "{} of the {} readings of {} are left out of points as spikes, but they agree with \
                 each other, as at {}; look in the log to see that these are the wrong ones, and \
                 if so, leave them out with the channel's `valid`",
                self.spikes,
                self.readings,
                quoted(&watch.name),
                value.trim_end()
            )
        })
    }
}
