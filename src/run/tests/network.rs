//! The cables and connections between hxrig and the model rig.

use std::cell::{RefCell, RefMut};
use std::collections::{BTreeMap, VecDeque};
use std::io::{self, ErrorKind};
use std::rc::Rc;
use std::time::Duration;

use tokio::time::{Instant, sleep, sleep_until};

use super::instruments::{Arrival, Delivery, ModelRig};
use super::schedule::{Dialect, INTERVAL, LATEST_REPLY, Schedule, Spell, Trouble};
use crate::instrument::transport::serial::LineSettings;
use crate::instrument::transport::{Computer, Transport};

/// In seconds, each way.
const LATENCY: f64 = 0.004;

enum Happening {
    /// A command comes to the end of the connection at this place.
    Command(usize, Vec<u8>),
    /// An instrument prints a line.
    Line(usize),
    Begins(Spell),
}

struct Wire {
    instrument: usize,
    run: usize,
    /// Whether hxrig has let go of it, and whether that dropped what it still held.
    is_closed: bool,
    is_reset: bool,
    is_dead: bool,
    /// Until when what is sent on it waits to be sent again.
    stalled: f64,
    /// How it fails once it has given all that came before, and when.
    failure: Option<(f64, ErrorKind)>,
    inbox: VecDeque<(f64, Vec<u8>)>,
}

struct World {
    rig: ModelRig,
    start: Instant,
    /// By microsecond, and then in the order made.
    agenda: BTreeMap<(u64, usize), Happening>,
    count: usize,
    wires: Vec<Wire>,
    /// By instrument, until when it is busy with earlier answers.
    busy: [f64; 3],
    run: usize,
    is_told: bool,
}

impl World {
    fn plan(&mut self, time: f64, happening: Happening) {
        self.count += 1;
        self.agenda.insert(((1e6 * time).ceil() as u64, self.count), happening);
    }

    fn spell(&self, trouble: Trouble, instrument: usize, time: f64) -> Option<Spell> {
        self.rig.schedule.spell(trouble, instrument, time).copied()
    }

    fn is_network(&self, instrument: usize) -> bool {
        self.rig.schedule.stations[instrument].is_network
    }

    fn note(&self, time: f64, text: impl FnOnce() -> String) {
        if self.is_told {
            println!("{time:8.3}  {}", text());
        }
    }

    fn catch_up(&mut self, now: f64) {
        while let Some(next) =
            self.agenda.first_entry().filter(|next| next.key().0 as f64 <= 1e6 * now)
        {
            let ((micros, _), happening) = next.remove_entry();
            let time = micros as f64 / 1e6;
            match happening {
                Happening::Command(wire, bytes) => self.deliver(wire, bytes, time),
                Happening::Begins(spell) => self.begin(spell),
                Happening::Line(instrument) => {
                    let open = self
                        .wires
                        .iter()
                        .rposition(|own| own.instrument == instrument && !own.is_closed);
                    if let Some(wire) =
                        open.filter(|_| self.spell(Trouble::Reboot, instrument, time).is_none())
                    {
                        let line = self.rig.announce(instrument, time);
                        self.answer(wire, line, time);
                    }
                    self.plan(time + INTERVAL, Happening::Line(instrument));
                }
            }
        }
    }

    fn begin(&mut self, Spell { trouble, instrument, from, to }: Spell) {
        self.note(from, || format!("{trouble:?} begins at instrument {instrument}, until {to:.2}"));
        let is_network = self.is_network(instrument);
        if matches!(trouble, Trouble::Reboot | Trouble::Forgets) {
            self.rig.restart(instrument, from);
        }
        for wire in self.wires.iter_mut().filter(|own| own.instrument == instrument) {
            let (is_dead, failure) = match (trouble, is_network) {
                (Trouble::HalfOpen, true) => (true, None),
                (Trouble::HangUp, true) => (true, Some((from, ErrorKind::UnexpectedEof))),
                // A probe of the old connection is answered once the instrument is up.
                (Trouble::Reboot, true) => (true, Some((to + 1.0, ErrorKind::ConnectionReset))),
                (Trouble::CableOut, false) => (true, Some((from, ErrorKind::BrokenPipe))),
                _ => continue,
            };
            if !std::mem::replace(&mut wire.is_dead, is_dead) {
                wire.inbox.retain(|(due, _)| *due <= from);
                wire.failure = failure;
            }
        }
    }

    fn deliver(&mut self, wire: usize, bytes: Vec<u8>, time: f64) {
        let Wire { instrument, run, is_reset, is_dead, .. } = self.wires[wire];
        if let Some(out) =
            self.spell(Trouble::CableOut, instrument, time).filter(|_| !is_dead && !is_reset)
        {
            // TCP tries again less and less often, so a new connection can overtake an old one.
            let retry = out.to + self.rig.share() * (out.to - time).min(8.0);
            let own = &mut self.wires[wire].stalled;
            *own = if *own < out.to { retry } else { *own };
        }
        if time + 1e-6 < self.wires[wire].stalled {
            return self.plan(self.wires[wire].stalled, Happening::Command(wire, bytes));
        }
        let is_lost = is_reset
            || is_dead
            || self.spell(Trouble::Reboot, instrument, time).is_some()
            || self.rig.befalls(Trouble::LostCommands, instrument, time);
        self.note(time, || {
            format!(
                "  -> {instrument}: {}{}",
                bytes.escape_ascii(),
                if is_lost { " (lost)" } else { "" }
            )
        });
        let Some(answer) = self.rig.answer(&bytes, Delivery { instrument, time, run }, is_lost)
        else {
            return;
        };
        let is_late = self.rig.befalls(Trouble::LateReplies, instrument, time);
        let late = if is_late { LATEST_REPLY * self.rig.share() } else { 0.0 };
        self.answer(wire, answer.clone(), time + late);
        if self.rig.befalls(Trouble::RepeatedReplies, instrument, time) {
            let lag = if answer.starts_with(b"OK") { 0.1 * self.rig.share() } else { 0.0 };
            self.answer(wire, answer, self.busy[instrument] + lag);
        }
    }

    fn answer(&mut self, wire: usize, bytes: Vec<u8>, time: f64) {
        let instrument = self.wires[wire].instrument;
        self.busy[instrument] = self.busy[instrument].max(time);
        let mut due = self.busy[instrument] + LATENCY;
        if self.wires[wire].is_dead || self.rig.befalls(Trouble::LostReplies, instrument, time) {
            return;
        }
        while let Some(out) = self.spell(Trouble::CableOut, instrument, due) {
            due = out.to;
        }
        self.wires[wire].inbox.push_back((due, bytes));
    }
}

#[derive(Clone)]
pub struct ModelComputer(Rc<RefCell<World>>);

impl ModelComputer {
    /// If it `is_told`, it prints all that happens.
    pub fn new(schedule: Schedule, is_told: bool) -> Self {
        let (rig, start) = (ModelRig::new(schedule.clone()), Instant::now());
        let mut world = World {
            rig,
            start,
            agenda: BTreeMap::new(),
            count: 0,
            wires: Vec::new(),
            busy: [0.0; 3],
            run: 0,
            is_told,
        };
        schedule.spells.iter().for_each(|&spell| world.plan(spell.from, Happening::Begins(spell)));
        for (instrument, station) in schedule.stations.iter().enumerate() {
            if station.dialect == Dialect::Streaming {
                world.plan(0.03, Happening::Line(instrument));
            }
        }
        Self(Rc::new(RefCell::new(world)))
    }

    pub fn now(&self) -> f64 {
        self.0.borrow().start.elapsed().as_secs_f64()
    }

    /// As it is now.
    fn world(&self) -> RefMut<'_, World> {
        let (now, mut world) = (self.now(), self.0.borrow_mut());
        world.catch_up(now);
        world
    }

    pub fn schedule(&self) -> Schedule {
        self.world().rig.schedule.clone()
    }

    pub fn history(&self) -> Vec<Arrival> {
        self.world().rig.history.clone()
    }

    pub fn note(&self, text: impl FnOnce() -> String) {
        let now = self.now();
        self.world().note(now, text);
    }

    /// The system resets the connections of a process that `is_killed`, as hxrig asks it to.
    pub fn end_process(&self, is_killed: bool) {
        let mut world = self.world();
        world.run += 1;
        for wire in world.wires.iter_mut().filter(|wire| !wire.is_closed) {
            (wire.is_closed, wire.is_reset) = (true, is_killed);
        }
    }
}

impl Computer for ModelComputer {
    type Port = ModelPort;

    async fn open(&self, port: &str, _: &LineSettings) -> Result<ModelPort, String> {
        let (instrument, now) = (port[port.len() - 1..].parse().unwrap(), self.now());
        let is_network = self.world().is_network(instrument);
        let has = |trouble| self.world().spell(trouble, instrument, now).is_some();
        if has(Trouble::CableOut) || is_network && has(Trouble::Reboot) {
            sleep(Duration::from_secs(if is_network { 3 } else { 0 })).await;
            return Err("it cannot be opened".into());
        }
        let mut world = self.world();
        let (run, inbox) = (world.run, VecDeque::new());
        world.wires.push(Wire {
            instrument,
            run,
            is_closed: false,
            is_reset: false,
            is_dead: false,
            stalled: 0.0,
            failure: None,
            inbox,
        });
        Ok(ModelPort { computer: self.clone(), wire: world.wires.len() - 1, latest: Vec::new() })
    }

    fn time_asleep(&self) -> Duration {
        let now = self.now();
        let sleeps =
            self.0.borrow().rig.schedule.all(Trouble::Sleep).filter(|own| own.from <= now).count();
        Duration::from_secs(7200 * sleeps as u64)
    }
}

pub struct ModelPort {
    computer: ModelComputer,
    wire: usize,
    latest: Vec<u8>,
}

impl Transport for ModelPort {
    fn now(&self) -> Instant {
        Instant::now()
    }

    async fn receive(&mut self, deadline: Instant) -> io::Result<Option<&[u8]>> {
        loop {
            let next = {
                let (now, mut world) = (self.computer.now(), self.computer.world());
                let (start, planned) = (
                    world.start,
                    world.agenda.keys().next().map(|(micros, _)| *micros as f64 / 1e6),
                );
                let wire = &mut world.wires[self.wire];
                if let Some((_, bytes)) = wire.inbox.pop_front_if(|(due, _)| *due <= now) {
                    let instrument = wire.instrument;
                    world.note(now, || format!("  <- {instrument}: {}", bytes.escape_ascii()));
                    self.latest = bytes;
                    return Ok(Some(&self.latest));
                }
                if let Some((_, kind)) = wire.failure.filter(|(when, _)| *when <= now) {
                    return Err(kind.into());
                }
                let times = [
                    planned,
                    wire.inbox.front().map(|(due, _)| *due),
                    wire.failure.map(|(when, _)| when),
                ];
                times
                    .into_iter()
                    .flatten()
                    .map(|time| start + Duration::from_secs_f64(time + 1e-5))
                    .min()
            };
            if Instant::now() >= deadline {
                return Ok(None);
            }
            sleep_until(next.map_or(deadline, |next| next.min(deadline))).await;
        }
    }

    async fn send(&mut self, bytes: &[u8]) -> io::Result<()> {
        let (due, mut world) = (self.computer.now() + LATENCY, self.computer.world());
        // Commands that crossed a closing are sent again together.
        let is_text = !world.rig.schedule.stations[world.wires[self.wire].instrument].is_modbus();
        for command in bytes.split_inclusive(|&byte| is_text && byte == b'\n') {
            world.plan(due, Happening::Command(self.wire, command.into()));
        }
        Ok(())
    }

    fn abandon(self) {
        self.computer.world().wires[self.wire].is_reset = true;
    }
}

impl Drop for ModelPort {
    fn drop(&mut self) {
        self.computer.world().wires[self.wire].is_closed = true;
    }
}
