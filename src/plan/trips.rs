//! The channels that have a `trip`, and whether each is within it.

use crate::base::text::{plain, quoted};
use crate::base::units::Unit;
use crate::channel::{Calibration, Channel, ChannelId, Rhythm};

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Breach {
    High,
    Low,
    /// It is below its low limit, and always has been.
    Unreached,
    /// Its readings have stopped, or have yet to begin.
    Unread,
}

#[derive(Clone, Debug)]
pub struct Trip {
    channel: ChannelId,
    pub name: String,
    unit: Unit,
    /// In SI, as the latest reading is.
    limits: [f64; 2],
    latest: f64,
    rhythm: Rhythm,
    has_reached: bool,
}

impl Trip {
    fn breach(&self, now: f64) -> Option<Breach> {
        match self.latest {
            high if high > self.limits[1] => Some(Breach::High),
            _ if !self.rhythm.is_alive(now) => Some(Breach::Unread),
            low if low < self.limits[0] => {
                Some(if self.has_reached { Breach::Low } else { Breach::Unreached })
            }
            _ => None,
        }
    }

    /// Whether its readings have ever begun.
    pub fn was_alive(&self) -> bool {
        self.rhythm.is_alive(0.0)
    }

    fn shown(&self, si: f64) -> String {
        format!("{} {}", plain(self.unit.express(si), 5), self.unit).trim_end().into()
    }

    /// What is wrong, in words that stay the same while it lasts.
    pub fn alarm(&self, breach: Breach) -> String {
        let (name, [low, high]) = (quoted(&self.name), self.limits.map(|limit| self.shown(limit)));
        match breach {
            Breach::High => format!("{name} is above its trip limit of {high}"),
            Breach::Low | Breach::Unreached => format!("{name} is below its trip limit of {low}"),
            Breach::Unread => format!("{name}, which has a trip limit, has no reading"),
        }
    }

    /// Why a plan must end.
    pub(super) fn fault(&self, breach: Breach) -> String {
        let (alarm, reading) = (self.alarm(breach), self.shown(self.latest));
        match breach {
            Breach::High | Breach::Low => format!("tripped: {alarm}, at {reading}"),
            Breach::Unreached => {
                format!("tripped: {alarm}, at {reading}, and did not reach it within `wait`")
            }
            Breach::Unread => format!("tripped: {alarm}; the sensor or its link is lost"),
        }
    }
}

#[derive(Clone, Debug)]
pub struct Trips(Vec<Trip>);

impl Trips {
    pub fn new(channels: &[Channel], calibration: &Calibration) -> Self {
        let trip = |(index, own): (usize, &Channel)| {
            let channel = ChannelId(index);
            Some(Trip {
                limits: calibration.trip(channel)?,
                channel,
                name: own.name.clone(),
                unit: calibration.unit(channel).clone(),
                latest: f64::NAN,
                rhythm: Rhythm::default(),
                has_reached: false,
            })
        };
        Self(channels.iter().enumerate().filter_map(trip).collect())
    }

    pub fn is_empty(&self) -> bool {
        self.0.is_empty()
    }

    /// Takes each channel's reading, in SI, unless it is `held` from an earlier sample.
    pub fn see(&mut self, now: f64, readings: &[f64], held: &[bool]) {
        for trip in &mut self.0 {
            let reading = readings[trip.channel.0];
            if !reading.is_nan() && held.get(trip.channel.0) != Some(&true) {
                trip.latest = reading;
                trip.has_reached |= reading >= trip.limits[0];
                trip.rhythm.hear(now, true);
            }
        }
    }

    pub fn breaches(&self, now: f64) -> impl Iterator<Item = (&Trip, Breach)> {
        self.0.iter().filter_map(move |trip| Some((trip, trip.breach(now)?)))
    }

    /// The alarms that would stand if the channels had these readings.
    pub fn alarms_at(&self, readings: &[f64]) -> Vec<String> {
        let mut trips = self.clone();
        [0.0, 1.0].into_iter().for_each(|now| trips.see(now, readings, &[]));
        trips.breaches(1.0).map(|(trip, breach)| trip.alarm(breach)).collect()
    }
}
