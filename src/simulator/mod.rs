//! A simulated rig, driven by the rig file: the `response` of its `plant` is the truth, the `schedule` moves its
//! inputs, and each `sensor` reads one channel as an instrument would.

mod expected;
mod knobs;
mod moisture;
mod plant;
mod play;
mod response;
mod schedule;
mod sensor;
mod serve;
#[cfg(test)]
mod tests;

use std::sync::mpsc::Receiver;

pub use expected::ExpectedReadings;
use jiff::civil::DateTime;
pub use knobs::Knobs;
use knobs::Turn;
use plant::Plant;
use rand::SeedableRng;
use rand_chacha::ChaCha8Rng;
use sensor::Sensor;
pub use serve::serve;

use crate::base::error::{Error, Result};
use crate::channel::{Channel, Conversion, Role, Signal};
use crate::instrument::live::{self, Scan};
use crate::plan::Itinerary;
use crate::rig::Rig;
use crate::rig::simulation::{FaultKind, SimulatedFault};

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
    pub knobs: Knobs,
    turned: Receiver<(Turn, f64)>,
    /// The turns that are yet to be made, each with its time; and those that stand, over any point's.
    due: Vec<(Turn, f64)>,
    turns: Vec<Turn>,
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
    let calibrated = |channel: &Channel| {
        let calibration = channel
            .calibration
            .as_ref()
            .filter(|_| channel.unit.is_none() && channel.signal == Signal::Direct)?;
        Some(calibration.unit.value.to_string())
    };
    channels.iter().map(|channel| calibrated(channel).or(unit(channel).map(String::from))).collect()
}

impl Simulator {
    /// With a plan, it starts at the first step and stays there until its [`Knobs`] are turned. Without, it goes through its own points.
    pub fn new(rig: &Rig, conversion: &Conversion, plan: Option<&Itinerary>) -> Result<Self> {
        if rig.channels.is_empty() {
            return Err(Error::input("this rig has no channels to simulate").help(
                "list its instruments in [channels]; `hxrig rate` predicts a rig of constants",
            ));
        }
        let keys = &rig.simulation;
        let mut plant = Plant::new(rig, conversion);
        plan.map(|itinerary| knobs::check(itinerary, &plant)).transpose()?;
        let points =
            schedule::points(rig, &mut plant, plan.map_or(&[], |itinerary| &itinerary.steps[0]))?;
        let (knobs, turned) = Knobs::new(rig, &plant);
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
            sensors: Sensor::all(rig, conversion, &settled)?,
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
            knobs,
            turned,
            due: Vec::new(),
            turns: Vec::new(),
            plant,
            points,
            interval,
            lag,
        })
    }

    /// Makes the turns that are due, and says whether there were any.
    fn turn(&mut self, time: f64) -> bool {
        self.due.extend(self.turned.try_iter().map(|(turn, delay)| (turn, time + delay)));
        let waiting = self.due.len();
        for (turn, _) in self.due.extract_if(.., |(_, due)| *due <= time) {
            self.turns.retain(|(id, _)| *id != turn.0);
            self.turns.push(turn);
        }
        self.due.len() < waiting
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
        let mut inputs = self.points[point].clone();
        self.turns.iter().for_each(|&(id, level)| self.plant.assign(&mut inputs, id, level));
        for (index, goal) in self.goals.iter_mut().enumerate() {
            if !self.plant.is_output(index) {
                *goal = inputs[index];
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
        if self.turn(time) || time >= self.next_goals {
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
            .map(|sensor| sensor.read(&self.plant.conversion, &self.truth, time, &mut self.random))
            .collect();
        let scan =
            Scan { time, origin: Some(self.origin), segment: self.segment, raw, ..Scan::default() };
        Some(Tick { scan, linked })
    }
}
