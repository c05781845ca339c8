//! Gives the trips their readings and their clock.

use crate::channel::{Channel, Conversion, Hold};
use crate::instrument::live::Scan;
use crate::plan::{Breach, Trips};

/// With no plan, a channel that has never been read is an alarm after so many seconds.
const TO_FIRST_READINGS: f64 = 100.0;

#[derive(Debug)]
pub struct TripWatch {
    pub trips: Trips,
    /// Trips see readings that `valid` would drop.
    conversion: Conversion,
    hold: Hold,
    /// In seconds, by the computer's clock, or by a paced feed's own. It never goes back.
    pub now: f64,
    /// The latest time that a paced feed gave.
    paced: Option<f64>,
    alarms: Vec<String>,
}

impl TripWatch {
    pub fn new(channels: &[Channel], conversion: &Conversion) -> Self {
        Self {
            trips: Trips::new(channels, conversion),
            conversion: conversion.unbounded(),
            hold: Hold::new(channels),
            now: 0.0,
            paced: None,
            alarms: Vec::new(),
        }
    }

    /// A paced feed has come to this `time` of its own.
    pub fn reach(&mut self, time: f64) {
        self.now += self.paced.replace(time).map_or(0.0, |before| (time - before).max(0.0));
    }

    /// The computer's clock has come to this time. An instrument's own is never trusted with a trip.
    pub fn tick(&mut self, now: f64) {
        self.now = self.now.max(now);
    }

    /// `time` is the run's own.
    pub fn see(&mut self, time: f64, scan: &Scan) {
        match scan.arrived {
            Some(now) => self.tick(now),
            None => self.reach(time),
        }
        if !self.trips.is_empty() {
            self.hold.take(self.now, &scan.raw, &scan.held, |row| self.conversion.apply(row));
            self.trips.see(self.now, self.hold.readings(), self.hold.held());
        }
    }

    /// Each alarm that has been raised or has ended since this was last asked, and whether it stands.
    ///
    /// Readings that `are_typed` come when they come, and are never lost.
    pub fn changed_alarms(&mut self, are_typed: bool) -> Vec<(String, bool)> {
        let breaches = self.trips.breaches(self.now).filter(|(trip, breach)| {
            *breach != Breach::Unread || trip.was_alive() || self.now > TO_FIRST_READINGS
        });
        let standing = match are_typed {
            true => self.trips.alarms_at(self.hold.readings()),
            false => breaches.map(|(trip, breach)| trip.alarm(breach)).collect(),
        };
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
