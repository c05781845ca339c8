//! The channels that have a `trip`, and whether each is within it.

use super::sensor::TripSensor;
use crate::base::text::{plain, quoted};
use crate::base::units::Unit;
use crate::channel::{Channel, ChannelId, Conversion};

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Breach {
    High,
    Low,
    /// It is below its low limit, and always has been.
    Unreached,
    /// Its readings have stopped, or have yet to begin.
    Unread,
    /// The sensor at this place among its own was noisy, and has stopped changing.
    Frozen(usize),
}

#[derive(Clone, Debug)]
pub struct Trip {
    channel: ChannelId,
    pub name: String,
    unit: Unit,
    /// In SI, as the latest reading is.
    limits: [f64; 2],
    latest: f64,
    /// Its own channel, and then any that its formula is worked out from.
    sensors: Vec<TripSensor>,
    has_reached: bool,
}

impl Trip {
    fn breach(&self, now: f64) -> Option<Breach> {
        match self.latest {
            high if high > self.limits[1] => Some(Breach::High),
            _ if self.sensors.iter().any(|sensor| sensor.is_lost(now)) => Some(Breach::Unread),
            low if low < self.limits[0] => {
                Some(if self.has_reached { Breach::Low } else { Breach::Unreached })
            }
            _ => self.sensors.iter().position(TripSensor::is_frozen).map(Breach::Frozen),
        }
    }

    /// Whether its readings have ever begun.
    pub fn was_alive(&self) -> bool {
        self.sensors.iter().all(TripSensor::has_begun)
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
            Breach::Frozen(0) => format!("{name}, which has a trip limit, is frozen"),
            Breach::Frozen(sensor) => format!(
                "{}, on which the trip of {name} rests, is frozen",
                quoted(&self.sensors[sensor].name)
            ),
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
            Breach::Frozen(_) => {
                format!("tripped: {alarm}; it was noisy, and has stopped changing")
            }
        }
    }
}

/// A formula goes on giving values from one source while another is silent, so each is watched.
fn sensors(channels: &[Channel], own: TripSensor) -> Vec<TripSensor> {
    let (mut sensors, mut next) = (vec![own], 0);
    while let Some(channel) = sensors.get(next).map(|sensor| &channels[sensor.channel.0]) {
        for &source in channel.signal.sources().iter().filter(|_| channel.is_computed()) {
            if sensors.iter().all(|sensor| sensor.channel != source) {
                sensors.push(TripSensor::new(source, &channels[source.0].name, 0.0));
            }
        }
        next += 1;
    }
    sensors
}

#[derive(Clone, Debug)]
pub struct Trips(Vec<Trip>);

impl Trips {
    pub fn new(channels: &[Channel], conversion: &Conversion) -> Self {
        let trip = |(index, own): (usize, &Channel)| {
            let channel = ChannelId(index);
            let limits = conversion.trip(channel)?;
            let floor = 0.02 * limits[0].abs().max(limits[1].abs());
            Some(Trip {
                limits,
                channel,
                name: own.name.clone(),
                unit: conversion.unit(channel).clone(),
                latest: f64::NAN,
                sensors: sensors(channels, TripSensor::new(channel, &own.name, floor)),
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
        let fresh = |ChannelId(channel)| {
            Some(readings[channel]).filter(|x| !x.is_nan() && held.get(channel) != Some(&true))
        };
        for trip in &mut self.0 {
            for sensor in &mut trip.sensors {
                fresh(sensor.channel).into_iter().for_each(|reading| sensor.hear(now, reading));
            }
            if let Some(reading) = fresh(trip.channel) {
                trip.latest = reading;
                trip.has_reached |= reading >= trip.limits[0];
            }
        }
    }

    pub fn breaches(&self, now: f64) -> impl Iterator<Item = (&Trip, Breach)> {
        self.0.iter().filter_map(move |trip| Some((trip, trip.breach(now)?)))
    }

    /// The alarms that would stand if the channels had these readings.
    pub fn alarms_at(&self, readings: &[f64]) -> Vec<String> {
        let alarm = |trip: &Trip| match readings[trip.channel.0] {
            high if high > trip.limits[1] => Some(trip.alarm(Breach::High)),
            low if low < trip.limits[0] => Some(trip.alarm(Breach::Low)),
            absent => absent.is_nan().then(|| trip.alarm(Breach::Unread)),
        };
        self.0.iter().filter_map(alarm).collect()
    }
}
