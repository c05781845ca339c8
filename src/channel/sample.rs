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
    /// The line of the file, from 1.
    pub line: u64,
    pub label: Option<&'a str>,
    /// In SI and in channel order; NaN where a reading is missing.
    pub readings: &'a [f64],
}

impl Sample<'_> {
    /// What the clock read at this sample.
    pub fn clock(&self) -> Option<DateTime> {
        let millis = Some((self.time * 1e3).round()).filter(|millis| millis.is_finite())?;
        self.origin?.checked_add(jiff::SignedDuration::from_millis(millis as i64)).ok()
    }
}
