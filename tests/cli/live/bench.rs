//! A made-up heater and pump on one instrument, which a test can make misbehave.

use std::io::Write;
use std::net::SocketAddr;
use std::sync::{Arc, Mutex, MutexGuard};

use super::mock::Mock;
use super::run::{Background, Folder, RIG, wait_for};
use crate::support::Scratch;

const KEYS: &str = "
channels.T1.trip = [0, 85]
steady.window = '1 s'
serial = { interval = '50 ms', fields = ['T1', 'T2', 'T3', 'T4'] }
outputs.pump = { write = 'PUMP {}', decimals = 0, range = [0, 9], safe = 0 }
outputs.heater = { write = 'HEAT {}', decimals = 0, unit = 'degC', range = [5, 80], safe = 20, drives = 'T1' }
plan = { steps = [{ pump = 5, heater = 60 }], wait = '0.2 s' }
";
pub const POLLED: &str = "serial.poll = 'READ'";
pub const REPLIES: &str = "outputs.pump.reply = 'OK'\noutputs.heater.reply = 'OK'";
pub const LONG_HOLD: &str = "plan.hold = '30 min'";

#[derive(Default)]
pub struct Plant {
    pub heater: f64,
    pub pump: f64,
    /// What the thermometer sends in place of the heater's temperature.
    pub probe: Option<&'static str>,
    /// The next so many commands that begin so are not obeyed, and get this answer.
    pub refusal: Option<(&'static str, usize, &'static str)>,
    /// The connection in use, and one on which it hears nothing.
    pub peer: Option<SocketAddr>,
    pub dead_peer: Option<SocketAddr>,
    /// The commands that it has obeyed.
    pub taken: Vec<String>,
}

impl Plant {
    fn readings(&self) -> String {
        let inlet = self.probe.map_or(self.heater.to_string(), String::from);
        format!("{inlet},{},5,15\n", self.heater - 10.0)
    }

    fn answer(&mut self, line: &str, replies: bool) -> String {
        if let Some((start, count @ 1.., answer)) = &mut self.refusal
            && line.starts_with(*start)
        {
            *count -= 1;
            return answer.to_string();
        }
        match line.split_once(' ') {
            None if line == "HEAT?" => format!("{}\n", self.heater),
            None => self.readings(),
            Some((name, value)) => {
                *if name == "HEAT" { &mut self.heater } else { &mut self.pump } =
                    value.parse().unwrap();
                self.taken.push(line.into());
                if replies { "OK\n" } else { "" }.into()
            }
        }
    }
}

pub struct Bench {
    plant: Arc<Mutex<Plant>>,
    pub mock: Mock,
    pub scratch: Scratch,
    pub rig: String,
}

impl Bench {
    /// `keys` are laid over its rig file. It answers as they expect.
    pub fn new(keys: &[&str]) -> Self {
        let plant = Arc::new(Mutex::new(Plant { heater: 20.0, ..Plant::default() }));
        let (own, printed, replies) = (plant.clone(), plant.clone(), keys.contains(&REPLIES));
        let mut mock = Mock::lines(move |line, stream| {
            let mut plant = own.lock().unwrap();
            plant.peer = stream.peer_addr().ok();
            if plant.dead_peer.is_none_or(|dead| plant.peer.is_some_and(|peer| peer != dead)) {
                drop(stream.write_all(plant.answer(line, replies).as_bytes()));
            }
        });
        if !keys.contains(&POLLED) {
            mock = mock.also_printing(50, move |_| printed.lock().unwrap().readings().into());
        }
        let scratch = Scratch::new();
        scratch.write("base.toml", RIG);
        scratch.write("bench.toml", format!("extends = 'base.toml'{KEYS}"));
        let rig = scratch.write("rig.toml", format!("extends = 'bench.toml'\n{}", keys.join("\n")));
        Self { plant, mock, scratch, rig }
    }

    pub fn plant(&self) -> MutexGuard<'_, Plant> {
        self.plant.lock().unwrap()
    }

    pub fn start(&self, more: &[&str]) -> Background {
        Background::monitor(
            &self.rig,
            &self.scratch,
            &[&["--plan", "--port", &self.mock.port], more].concat(),
        )
    }

    /// A plan that has switched the heater on.
    pub fn heating(&self, more: &[&str]) -> Background {
        let monitor = self.start(more);
        self.wait_for_heat();
        monitor
    }

    pub fn wait_for_heat(&self) {
        wait_for(|| "the heater".into(), || (self.plant().heater > 20.0).then_some(()));
    }

    pub fn is_safe(&self) -> bool {
        let plant = self.plant();
        (plant.heater, plant.pump) == (20.0, 0.0)
    }

    /// The first run's.
    pub fn folder(&self) -> Folder {
        Folder::of(&self.scratch)
    }

    /// What `hxrig status` says of the latest run.
    pub fn status(&self) -> serde_json::Value {
        crate::support::json(&["status", &self.scratch.path("runs")])
    }
}
