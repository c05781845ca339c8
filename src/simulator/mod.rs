//! A simulated rig, driven by the rig file: the `plant` gives the truth, the `schedule` moves its
//! inputs, and each `sensor` reads one channel as an instrument would.

mod plant;
mod schedule;
mod sensor;
mod serve;
#[cfg(test)]
mod tests;

use jiff::civil::DateTime;
use rand::SeedableRng;
use rand_chacha::ChaCha8Rng;

pub use serve::serve;

use crate::base::error::{Error, Result};
use crate::channel::{Calibration, Channel, Role, Signal};
use crate::instrument::live::{self, Controls, FeedEvent, LinkState, Pacer, Scan, Sink};
use crate::rig::Rig;
use crate::rig::simulation::{FaultKind, SimulatedFault};
use plant::Plant;
use sensor::Sensor;

/// One tick of the simulation.
#[derive(Debug)]
pub struct Tick {
    pub scan: Scan,
    /// False while the link is dropped.
    pub linked: bool,
}

#[derive(Debug)]
pub struct Simulator {
    plant: Plant,
    sensors: Vec<Sensor>,
    faults: Vec<SimulatedFault>,
    /// Each point's inputs, by channel.
    points: Vec<Vec<f64>>,
    interval: f64,
    lag: f64,
    hold: f64,
    repeat: bool,
    /// What each channel truly is, what it is heading for, and the share of the way that it goes in a tick.
    truth: Vec<f64>,
    goals: Vec<f64>,
    rates: Vec<f64>,
    /// When the goals are next worked out.
    next_goals: f64,
    ticks: u64,
    segment: u32,
    linked: bool,
    origin: DateTime,
    random: ChaCha8Rng,
}

/// The units that a simulated instrument would head its columns with, where the rig file gives none.
pub fn header_units(channels: &[Channel]) -> Vec<Option<String>> {
    let unit = |channel: &Channel| match (&channel.signal, channel.uses.first()?.role) {
        (Signal::Thermocouple { .. }, _) => channel.signal_unit.is_none().then_some("mV"),
        _ if channel.unit.is_some() || channel.signal_unit.is_some() => None,
        (Signal::Rtd(_) | Signal::Computed(_), _) => None,
        (_, role) => role.usual_unit(),
    };
    channels.iter().map(|channel| unit(channel).map(String::from)).collect()
}

impl Simulator {
    pub fn new(rig: &Rig, calibration: &Calibration) -> Result<Self> {
        if rig.channels.is_empty() {
            return Err(Error::input("this rig has no channels to simulate").help(
                "list its instruments in [channels]; `hxrig rate` predicts a rig of constants",
            ));
        }
        let keys = &rig.simulation;
        let mut plant = Plant::new(rig, calibration);
        let points = schedule::points(rig, &mut plant)?;
        let interval = keys.interval.unwrap_or((rig.steady.window / 30.0).clamp(1e-3, 1.0));
        let lag = keys.lag.unwrap_or(rig.steady.window / 4.0);
        let mut settled = points[0].clone();
        plant.settle(&mut settled, 0.0);
        let rate = |(index, channel): (usize, &Channel)| match channel {
            _ if channel.has_role(Role::Count) => 1.0,
            _ if !channel.has_role(Role::Temperature) => -(-10.0 * interval / lag).exp_m1(),
            _ if plant.is_output(index) => -(-interval / lag).exp_m1(),
            _ => -(-2.0 * interval / lag).exp_m1(),
        };
        Ok(Self {
            sensors: Sensor::all(rig, calibration, &settled)?,
            faults: keys.faults.clone(),
            hold: keys.hold.unwrap_or(10.0 * lag + 3.0 * rig.steady.window.max(12.0 * interval)),
            repeat: keys.repeat,
            truth: plant.cold_start(&settled),
            goals: settled,
            rates: rig.channels.iter().enumerate().map(rate).collect(),
            next_goals: 0.0,
            ticks: 0,
            segment: 0,
            linked: true,
            origin: live::now(),
            random: ChaCha8Rng::seed_from_u64(keys.seed.into()),
            plant,
            points,
            interval,
            lag,
        })
    }

    /// Gives `sink` each scan in its own time, until the schedule ends or `controls` say stop.
    pub fn play(self, controls: &Controls, sink: &Sink) {
        let (mut pacer, mut was_linked) = (Pacer::new(controls), true);
        for Tick { scan, linked } in self.take_while(|step| pacer.wait_for(step.scan.time)) {
            match (std::mem::replace(&mut was_linked, linked), linked) {
                (true, false) => {
                    sink(FeedEvent::Break);
                    sink(FeedEvent::Link(
                        0,
                        LinkState::Down("the link has dropped, as [simulation] asks".into()),
                    ));
                }
                (false, true) => sink(FeedEvent::Link(0, LinkState::Receiving)),
                _ => {}
            }
            sink(if linked { FeedEvent::Scan(scan) } else { FeedEvent::Idle(scan.time) });
        }
    }

    fn faults_at(&self, time: f64) -> impl Iterator<Item = &FaultKind> {
        self.faults
            .iter()
            .filter(move |fault| fault.during.contains(&time))
            .map(|fault| &fault.kind)
    }

    /// The inputs head for the point's settings, and the outputs for what the inputs now give.
    fn aim(&mut self, point: usize, time: f64) {
        let leaks = self
            .faults_at(time)
            .map(|fault| if let FaultKind::HeatLeak(size) = fault { *size } else { 0.0 });
        let leak = leaks.sum();
        self.goals.clone_from(&self.truth);
        self.plant.respond(&mut self.goals, leak);
        for (index, goal) in self.goals.iter_mut().enumerate() {
            if !self.plant.is_output(index) {
                *goal = self.points[point][index];
            }
        }
        let next_point = ((time / self.hold).floor() + 1.0) * self.hold;
        self.next_goals = (time + self.lag / 20.0).min(next_point);
    }
}

impl Iterator for Simulator {
    type Item = Tick;

    fn next(&mut self) -> Option<Tick> {
        let time = self.ticks as f64 * self.interval;
        let point = (time / self.hold) as usize;
        if point >= self.points.len() && !self.repeat {
            return None;
        }
        self.ticks += 1;
        if time >= self.next_goals {
            self.aim(point % self.points.len(), time);
        }
        for ((truth, goal), rate) in self.truth.iter_mut().zip(&self.goals).zip(&self.rates) {
            *truth += rate * (goal - *truth);
        }
        let linked = !self.faults_at(time).any(|fault| matches!(fault, FaultKind::DroppedLink));
        self.segment += u32::from(linked && !self.linked);
        self.linked = linked;
        let raw = self
            .sensors
            .iter()
            .map(|sensor| sensor.read(&self.truth, time, &mut self.random))
            .collect();
        let scan =
            Scan { time, origin: Some(self.origin), segment: self.segment, raw, ..Scan::default() };
        Some(Tick { scan, linked })
    }
}
