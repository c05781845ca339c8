//! Whether a sensor that a trip relies on is still alive.

use crate::channel::ChannelId;
use crate::steady::{Noise, Texture};

/// A sensor is lost when it has had no reading for this many of its intervals…
const INTERVALS: f64 = 3.0;
/// …and for this many seconds. It must be still for as long to be frozen.
const SHORTEST_SILENCE: f64 = 5.0;
/// Its interval is the median of so many pauses.
const PAUSES: usize = 15;
/// The equal readings that show a sensor to be frozen, if its noise is as small as its resolution.
const STILL_READINGS: f64 = 60.0;

#[derive(Clone, Debug)]
pub(super) struct TripSensor {
    pub channel: ChannelId,
    pub name: String,
    /// A reading that is no larger may well be still, as a flow that is off is.
    floor: f64,
    /// When its latest reading came.
    heard: Option<f64>,
    pauses: Vec<f64>,
    /// Once the first pauses have shown it, it may shrink but never grow: dropouts must not be learnt.
    interval: Option<f64>,
    is_interval_known: bool,
    noise: Noise,
    latest: f64,
    latest_step: f64,
    smallest_step: f64,
    /// When it last moved, its noise then in steps of its resolution, and its readings since.
    moved: f64,
    noise_in_steps: f64,
    still_readings: f64,
}

impl TripSensor {
    pub fn new(channel: ChannelId, name: &str, floor: f64) -> Self {
        Self {
            channel,
            name: name.into(),
            floor,
            heard: None,
            pauses: Vec::new(),
            interval: None,
            is_interval_known: false,
            noise: Noise::new(f64::INFINITY),
            latest: f64::NAN,
            latest_step: 0.0,
            smallest_step: f64::INFINITY,
            moved: 0.0,
            noise_in_steps: 0.0,
            still_readings: 0.0,
        }
    }

    pub fn hear(&mut self, now: f64, reading: f64) {
        if let Some(before) = self.heard.replace(now) {
            self.learn_pause(now - before);
            self.learn_step(now, reading - self.latest);
        }
        self.latest = reading;
    }

    fn learn_pause(&mut self, pause: f64) {
        self.pauses.insert(self.pauses.partition_point(|other| *other < pause), pause);
        let median = self.pauses[(self.pauses.len() - 1) / 2];
        // One long pause may be a dropout.
        let is_shown = self.pauses.len() > 1 || INTERVALS * median <= SHORTEST_SILENCE;
        if !self.is_interval_known && is_shown {
            self.interval = Some(median);
        }
        if self.pauses.len() == PAUSES {
            self.interval = self.interval.map(|interval| interval.min(median));
            self.is_interval_known = true;
            self.pauses.clear();
        }
    }

    fn learn_step(&mut self, now: f64, step: f64) {
        let before = std::mem::replace(&mut self.latest_step, step);
        self.still_readings += 1.0;
        if step != 0.0 {
            self.smallest_step = self.smallest_step.min(step.abs());
            self.noise_in_steps = self.noise.sigma() / self.smallest_step;
            (self.moved, self.still_readings) = (now, 0.0);
        }
        let (roughness, reversals) = ((step - before).abs(), (step * before < 0.0).into());
        self.noise.learn(Texture { readings: 1, roughness, reversals }, self.smallest_step);
    }

    /// Whether its first readings have shown its interval.
    pub fn has_begun(&self) -> bool {
        self.interval.is_some()
    }

    pub fn is_lost(&self, now: f64) -> bool {
        self.heard.zip(self.interval).is_none_or(|(heard, interval)| {
            now - heard > (INTERVALS * interval).max(SHORTEST_SILENCE)
        })
    }

    /// Whether it was noisy, and has been still for far longer than chance would keep it.
    pub fn is_frozen(&self) -> bool {
        self.noise.is_frozen()
            && self.still_readings * self.noise_in_steps >= STILL_READINGS
            && self.heard.is_some_and(|heard| heard - self.moved >= SHORTEST_SILENCE)
            && self.latest.abs() > self.floor
    }
}
