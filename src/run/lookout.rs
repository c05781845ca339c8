//! Gives the trips their readings and their clock.

use std::time::Instant;

use crate::channel::{Calibration, Channel, Hold};
use crate::instrument::live::Scan;
use crate::plan::{Breach, Trips};

/// With no plan, a channel that has never been read is an alarm after so many seconds.
const TO_FIRST_READINGS: f64 = 100.0;

#[derive(Debug)]
pub struct Lookout {
    pub trips: Trips,
    /// Trips see readings that `valid` would drop.
    calibration: Calibration,
    hold: Hold,
    /// In seconds. It keeps the feed's time, goes on by the clock while a real rig is silent, and never goes back.
    pub now: f64,
    /// At the feed's latest word: its own time, `now`, and the clock.
    heard: (Option<f64>, f64, Instant),
    alarms: Vec<String>,
}

impl Lookout {
    pub fn new(channels: &[Channel], calibration: &Calibration) -> Self {
        Self {
            trips: Trips::new(channels, calibration),
            calibration: calibration.unbounded(),
            hold: Hold::new(channels),
            now: 0.0,
            heard: (None, 0.0, Instant::now()),
            alarms: Vec::new(),
        }
    }

    /// The feed has come to this `time` of its own.
    pub fn reach(&mut self, time: f64) {
        let (before, then, _) = self.heard;
        self.now = self.now.max(then + before.map_or(0.0, |before| time - before));
        self.heard = (Some(time), self.now, Instant::now());
    }

    /// For a real rig, whose time passes whether or not it says so.
    pub fn follow_the_clock(&mut self) {
        /// Samples come a little early and a little late. Only a longer gap is time that the feed has not counted.
        const JITTER: f64 = 0.1;
        let (_, then, when) = self.heard;
        self.now = self.now.max(then + when.elapsed().as_secs_f64() - JITTER);
    }

    pub fn see(&mut self, time: f64, scan: &Scan) {
        self.reach(time);
        if !self.trips.is_empty() {
            self.hold.take(time, &scan.raw, &scan.held, |row| self.calibration.apply(row));
            self.trips.see(self.now, self.hold.readings(), self.hold.held());
        }
    }

    /// Each alarm that has been raised or has ended since this was last asked, and whether it stands.
    pub fn changed_alarms(&mut self) -> Vec<(String, bool)> {
        let breaches = self.trips.breaches(self.now).filter(|(trip, breach)| {
            *breach != Breach::Unread || trip.was_alive() || self.now > TO_FIRST_READINGS
        });
        let standing: Vec<_> = breaches.map(|(trip, breach)| trip.alarm(breach)).collect();
        let before = std::mem::replace(&mut self.alarms, standing);
        let raised = self
            .alarms
            .iter()
            .filter(|alarm| !before.contains(alarm))
            .map(|alarm| (alarm.clone(), true));
        let over = before
            .iter()
            .filter(|alarm| !self.alarms.contains(alarm))
            .map(|alarm| (alarm.clone(), false));
        raised.chain(over).collect()
    }
}
