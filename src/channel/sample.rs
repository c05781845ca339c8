//! One scan of every channel.

use jiff::civil::DateTime;

/// It borrows from its source, so that reading a row allocates nothing.
#[derive(Clone, Copy, Debug)]
pub struct Sample<'a> {
    /// Seconds from the first sample; NaN in a table of points that has no times.
    pub time: f64,
    /// What the clock read at `time` zero, if the source has a clock.
    pub origin: Option<DateTime>,
    /// Changes whenever the link was lost.
    pub segment: u32,
    /// The step of the plan, from 1, if there is a plan.
    pub step: Option<u32>,
    /// Whether the plan is still setting that step, so that no point may be taken.
    pub is_waiting: bool,
    /// Whether the step has been held for its whole time, at its set-points; none if that is not recorded.
    pub is_hold_done: Option<bool>,
    /// The line of the file, from 1.
    pub line: u64,
    pub label: Option<&'a str>,
    /// Each channel's latest value, in SI and in channel order; NaN where it is missing.
    pub readings: &'a [f64],
    /// By channel, whether that value is left from an earlier sample, and so is no new reading.
    /// It may be empty if none is.
    pub held: &'a [bool],
}

impl Sample<'_> {
    /// Whether this channel was read for this sample, even if the reading is missing.
    #[cfg(test)]
    pub fn is_fresh(&self, channel: usize) -> bool {
        self.held.get(channel) != Some(&true)
    }

    /// What the clock read at this sample.
    pub fn clock(&self) -> Option<DateTime> {
        let millis = Some((self.time * 1e3).round()).filter(|millis| millis.is_finite())?;
        self.origin?.checked_add(jiff::SignedDuration::from_millis(millis as i64)).ok()
    }
}
