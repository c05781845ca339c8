//! A made-up rig, and what goes wrong with it, from one seed.

use std::fmt;

use rand::seq::IndexedRandom;
use rand::{RngExt, SeedableRng};
use rand_chacha::ChaCha8Rng;

/// The outputs, in the file's order.
pub const NAMES: [&str; 3] = ["pump", "valve", "heater"];
pub const PUMP: usize = 0;
pub const VALVE: usize = 1;
pub const HEATER: usize = 2;
pub const RANGES: [[f64; 2]; 3] = [[0.0, 15.0], [0.0, 100.0], [5.0, 80.0]];
pub const SAFE: [f64; 3] = [0.0, 100.0, 20.0];
/// What a controller falls back to when it restarts.
pub const DEFAULTS: [f64; 3] = [4.0, 10.0, 30.0];
pub const STEPS: [[f64; 3]; 3] = [[5.0, 40.0, 50.0], [8.0, 60.0, 50.0], [8.0, 80.0, 70.0]];
/// In seconds.
pub const WINDOW: f64 = 4.0;
pub const HOLD: f64 = 9.0;
pub const GIVE_UP: f64 = 60.0;
pub const INTERVAL: f64 = 0.25;
pub const LATEST_REPLY: f64 = 1.4;

#[derive(Clone, Copy, Debug, PartialEq)]
pub enum Dialect {
    /// It prints a line, with its own time, of its own accord.
    Streaming,
    Polled,
    /// One query for each value.
    Queried,
    ModbusRtu,
    ModbusTcp,
    /// It sends no readings.
    Mute,
}

#[derive(Clone, Copy, Debug)]
pub struct Station {
    pub dialect: Dialect,
    pub is_network: bool,
}

impl Station {
    pub fn is_modbus(self) -> bool {
        matches!(self.dialect, Dialect::ModbusRtu | Dialect::ModbusTcp)
    }
}

#[derive(Clone, Copy, Debug)]
pub struct Wiring {
    pub instrument: usize,
    pub replies: bool,
    pub reads_back: bool,
}

#[derive(Clone, Copy, Debug, PartialEq)]
pub enum Trouble {
    LostCommands,
    /// Each command may be lost or refused, or its answer be lost, late or repeated.
    Flaky,
    LostReplies,
    LateReplies,
    RepeatedReplies,
    Refusals,
    Busy,
    /// On a network, what was sent meanwhile is delivered once it is back.
    CableOut,
    /// The connections that are open carry nothing more, and give no sign of it.
    HalfOpen,
    HangUp,
    Reboot,
    /// As after a reboot, but with no sign of one.
    Forgets,
    StuckClock,
    LeapingClock,
    FastClock,
    /// These three are of the thermometer that has a trip.
    Frozen,
    Vanished,
    Overheated,
    Sleep,
    Signal,
    /// The plan is resumed 2 s later.
    Kill,
}

use Trouble::*;

pub const OF_LINKS: [Trouble; 14] = [
    Flaky,
    Flaky,
    Flaky,
    Forgets,
    LostCommands,
    LostReplies,
    LateReplies,
    RepeatedReplies,
    Refusals,
    Busy,
    CableOut,
    HalfOpen,
    HangUp,
    Reboot,
];
const OTHERS: [Trouble; 9] =
    [StuckClock, LeapingClock, FastClock, Frozen, Vanished, Overheated, Sleep, Signal, Kill];
const MILD: [Trouble; 8] =
    [LostCommands, LostReplies, LateReplies, RepeatedReplies, Refusals, Busy, HangUp, Vanished];

#[derive(Clone, Copy, Debug)]
pub struct Spell {
    pub trouble: Trouble,
    pub instrument: usize,
    pub from: f64,
    pub to: f64,
}

#[derive(Clone, Debug)]
pub struct Schedule {
    pub seed: u64,
    /// The first has the sensors that the trips need.
    pub stations: Vec<Station>,
    pub wirings: [Wiring; 3],
    /// If the pump has `safe_after`.
    pub run_on: Option<f64>,
    /// Whether its spells are so short and far apart that the plan must ride them out.
    pub is_mild: bool,
    pub spells: Vec<Spell>,
}

impl Schedule {
    pub fn seeded(seed: u64) -> Self {
        use Dialect::*;
        let random = &mut ChaCha8Rng::seed_from_u64(seed);
        let (is_mild, dialects) =
            (random.random_bool(0.15), [Streaming, Polled, Queried, ModbusRtu, ModbusTcp, Mute]);
        let stations: Vec<_> = (0..random.random_range(1..=3))
            .map(|place| {
                let dialect = *dialects[..if place == 0 { 5 } else { 6 }].choose(random).unwrap();
                Station { dialect, is_network: dialect == ModbusTcp || random.random() }
            })
            .collect();
        let mut wirings = [0; 3].map(|_| {
            let instrument = random.random_range(0..stations.len());
            let replies = stations[instrument].is_modbus() || random.random();
            Wiring { instrument, replies, reads_back: random.random() || is_mild && !replies }
        });
        // An instrument that sends nothing and has no output would be waited for in vain.
        for (place, wiring) in wirings.iter_mut().enumerate() {
            if stations.get(place).is_some_and(|own| own.dialect == Mute) {
                wiring.instrument = place;
            }
        }
        let mut schedule = Self {
            seed,
            stations,
            wirings,
            is_mild,
            run_on: *[None, None, Some(0.0), Some(7.0)].choose(random).unwrap(),
            spells: Vec::new(),
        };
        if is_mild {
            schedule.add_mild_spells(random)
        } else {
            schedule.add_spells(random)
        };
        schedule
    }

    fn add_mild_spells(&mut self, random: &mut ChaCha8Rng) {
        // A step fits between two of them.
        let first = random.random_range(0.0..18.0);
        for place in 0..6 {
            let from = first + 18.0 * f64::from(place);
            let (trouble, instrument) =
                (*MILD.choose(random).unwrap(), random.random_range(0..self.stations.len()));
            self.spells.push(Spell { trouble, instrument, from, to: from + 0.2 });
        }
    }

    /// They come in clusters, most of them about a write, since faults that overlap are what is sought.
    fn add_spells(&mut self, random: &mut ChaCha8Rng) {
        /// When the set-points go out, and then the safe values, if nothing goes wrong.
        const WRITES: [f64; 4] = [0.4, 13.3, 26.7, 40.0];
        for _ in 0..random.random_range(1..=2) {
            let centre = match random.random_bool(0.6) {
                true => WRITES.choose(random).unwrap() - 0.4,
                false => random.random_range(0.0..50.0),
            };
            let (chosen, spread) = (
                self.wirings.choose(random).unwrap().instrument,
                1.0 + 2.0 * random.random::<f64>(),
            );
            let mut troubles: Vec<_> = (0..random.random_range(0..=4))
                .map(|_| *OF_LINKS.choose(random).unwrap())
                .collect();
            troubles
                .extend((0..random.random_range(0..=2)).map(|_| *OTHERS.choose(random).unwrap()));
            for trouble in troubles {
                let from = centre + random.random_range(0.0..spread).powi(2);
                let length = match trouble {
                    HalfOpen | HangUp | Forgets | LeapingClock | Sleep | Signal | Kill => 0.0,
                    Reboot => random.random_range(1.0..8.0),
                    Frozen => random.random_range(1.0..40.0),
                    _ => 0.2 * 400_f64.powf(random.random()),
                };
                let instrument = match random.random_bool(0.7) {
                    _ if OTHERS.contains(&trouble) => 0,
                    true => chosen,
                    false => random.random_range(0..self.stations.len()),
                };
                self.spells.push(Spell { trouble, instrument, from, to: from + length });
            }
        }
    }

    pub fn spell(&self, trouble: Trouble, instrument: usize, time: f64) -> Option<&Spell> {
        let is_on = |own: &&Spell| {
            (own.trouble, own.instrument) == (trouble, instrument)
                && (own.from..own.to).contains(&time)
        };
        self.spells.iter().find(is_on)
    }

    pub fn all(&self, trouble: Trouble) -> impl Iterator<Item = &Spell> {
        self.spells.iter().filter(move |own| own.trouble == trouble)
    }

    /// When `trouble` first comes after this `time`.
    pub fn first(&self, trouble: Trouble, time: f64) -> Option<f64> {
        self.all(trouble).map(|own| own.from).filter(|&from| from > time).reduce(f64::min)
    }

    /// The names of the values that an instrument sends.
    pub fn fields(&self, instrument: usize) -> Vec<String> {
        match instrument {
            0 => ["t_in", "t_out", "flow"].map(String::from).into(),
            _ => [format!("a{instrument}"), format!("b{instrument}")].into(),
        }
    }

    fn instrument_keys(&self, place: usize) -> String {
        let (Station { dialect, is_network }, fields) = (self.stations[place], self.fields(place));
        let queries: Vec<_> = (0..fields.len()).map(|field| format!("R{field}?")).collect();
        let polled = format!("fields = {fields:?}\ninterval = '{INTERVAL} s'");
        let modbus = format!(
            "{polled}\nprotocol = 'modbus'\nregister = 40001\ntype = 'int16'\nfactor = 0.01\nno_reading = 32767\ntimeout = '0.5 s'"
        );
        let keys = match dialect {
            Dialect::Streaming if place == 0 => {
                format!("fields = {:?}", [&["millis".into()], &fields[..]].concat())
            }
            Dialect::Streaming => format!("fields = {fields:?}"),
            Dialect::Polled => format!("{polled}\npoll = 'READ?'"),
            Dialect::Queried => format!("{polled}\npoll = {queries:?}\ntimeout = '0.5 s'"),
            Dialect::ModbusRtu => format!("{modbus}\nframing = 'rtu'"),
            Dialect::ModbusTcp => modbus,
            Dialect::Mute => String::new(),
        };
        let port =
            if is_network { format!("tcp://model:1{place}") } else { format!("model-{place}") };
        format!("[[serial]]\nname = 'i{place}'\nport = '{port}'\n{keys}\n")
    }

    fn output_keys(&self, place: usize) -> String {
        let (name, wiring) = (NAMES[place], self.wirings[place]);
        let mut keys = vec![format!(
            "[outputs.{name}]\ninstrument = 'i{}'\nrange = {:?}\nsafe = {}",
            wiring.instrument, RANGES[place], SAFE[place]
        )];
        if self.stations[wiring.instrument].is_modbus() {
            keys.push(format!(
                "address = {}\nregister = 40101\nfactor = 1\nread_back = {}",
                place + 1,
                wiring.reads_back
            ));
        } else {
            keys.push(format!("write = '{name} {{}}'"));
            keys.extend(wiring.replies.then(|| "reply = 'OK'".into()));
            keys.extend(wiring.reads_back.then(|| format!("read_back = '{name}?'")));
        }
        if place == PUMP {
            keys.push("unit = 'L/min'\ndrives = 'flow'".into());
            keys.extend(
                self.run_on.map(|time| format!("safe_after = 'heater'\nrun_on = '{time} s'")),
            );
        }
        keys.extend((place == HEATER).then(|| "unit = 'degC'\ndrives = 't_in'".into()));
        keys.join("\n") + "\n"
    }

    pub fn rig_file(&self) -> String {
        let steps = STEPS.map(|[pump, valve, heater]| {
            format!("{{ pump = {pump}, valve = {valve}, heater = {heater} }}")
        });
        let head = format!(
            "channels.t_in = {{ unit = 'degC', trip = [0, 85] }}
channels.t_out = {{ unit = 'degC' }}
channels.flow = {{ unit = 'L/min', trip = [-1, 20] }}
hot = {{ fluid = {{ heat_capacity = '4000 J/(kg K)', density = '1000 kg/m3' }}, t_in = 't_in', t_out = 't_out', flow = 'flow' }}
steady.window = '{WINDOW} s'
log.time = 'millis'
plan = {{ steps = [{}], wait = '2 s', hold = '{HOLD} s', give_up = '{GIVE_UP} s' }}\n",
            steps.join(", ")
        );
        let instruments = (0..self.stations.len()).map(|place| self.instrument_keys(place));
        [head]
            .into_iter()
            .chain(instruments)
            .chain((0..3).map(|place| self.output_keys(place)))
            .collect()
    }
}

impl fmt::Display for Schedule {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        writeln!(f, "{:?}\n{:?}\nrun_on {:?}", self.stations, self.wirings, self.run_on)?;
        self.spells.iter().try_for_each(|Spell { trouble, instrument, from, to }| {
            writeln!(f, "{from:6.2} to {to:6.2} s  instrument {instrument}: {trouble:?}")
        })
    }
}
