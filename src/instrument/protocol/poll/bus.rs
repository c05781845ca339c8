//! Which devices of a bus are answering.

use std::collections::BTreeMap;
use std::time::Duration;

use tokio::time::Instant;

/// A device that is off is tried once in so many time-outs, and at least once a minute.
const REST: u32 = 15;
const LONGEST_REST: Duration = Duration::from_secs(60);

#[derive(Clone, Copy, Default)]
struct Presence {
    has_answered: bool,
    /// Requests in a row that had no reply.
    misses: u32,
    /// When the latest of them timed out.
    missed: Option<Instant>,
}

impl Presence {
    /// One lost reply does not show that a device is off.
    fn is_off(&self) -> bool {
        self.misses > u32::from(self.has_answered)
    }
}

#[derive(Default)]
pub struct Bus {
    devices: BTreeMap<u8, Presence>,
}

impl Bus {
    pub fn add(&mut self, device: u8) {
        self.devices.entry(device).or_default();
    }

    pub fn hear(&mut self, device: u8) {
        if self.devices.values().all(Presence::is_off) {
            // The whole bus may have come back.
            self.devices.values_mut().for_each(|other| other.missed = None);
        }
        self.devices.insert(device, Presence { has_answered: true, ..Presence::default() });
    }

    pub fn miss(&mut self, device: u8, now: Instant) {
        let presence = self.devices.entry(device).or_default();
        (presence.misses, presence.missed) = (presence.misses.saturating_add(1), Some(now));
    }

    pub fn is_answering(&self, device: u8) -> bool {
        self.devices
            .get(&device)
            .is_some_and(|presence| presence.has_answered && presence.misses == 0)
    }

    pub fn is_off(&self, device: u8) -> bool {
        self.devices.get(&device).is_some_and(Presence::is_off)
    }

    /// The devices that are off, while another is answering.
    pub fn absent(&self) -> Vec<u8> {
        let is_alive = self.devices.keys().any(|&device| self.is_answering(device));
        let off = self.devices.iter().filter(|(_, presence)| is_alive && presence.is_off());
        off.map(|(&device, _)| device).collect()
    }

    pub fn is_resting(&self, device: u8, now: Instant, timeout: Duration) -> bool {
        let missed =
            self.devices.get(&device).filter(|own| own.is_off()).and_then(|own| own.missed);
        missed.is_some_and(|missed| match self.devices.values().all(Presence::is_off) {
            // They take turns.
            true => self.devices.values().any(|other| other.missed < Some(missed)),
            false => now < missed + (REST * timeout).min(LONGEST_REST),
        })
    }
}
