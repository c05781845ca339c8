//! The model rig, and what its instruments make of each command.

use rand::{RngExt, SeedableRng};
use rand_chacha::ChaCha8Rng;

use super::schedule::{DEFAULTS, Dialect, HEATER, NAMES, PUMP, SAFE, Schedule, Trouble};

/// A value that came for an output.
#[derive(Clone, Copy, Debug)]
pub struct Arrival {
    pub time: f64,
    /// None if it was for no output of that instrument.
    pub output: Option<usize>,
    pub value: f64,
    /// Which process sent it; none for a restart's own change.
    pub run: Option<usize>,
    pub is_taken: bool,
}

pub struct ModelRig {
    pub schedule: Schedule,
    random: ChaCha8Rng,
    values: [f64; 3],
    thermometer: f64,
    pub history: Vec<Arrival>,
}

/// One command, as it reaches an instrument.
#[derive(Clone, Copy)]
pub struct Delivery {
    pub instrument: usize,
    pub time: f64,
    pub run: usize,
}

impl ModelRig {
    pub fn new(schedule: Schedule) -> Self {
        let random = ChaCha8Rng::seed_from_u64(schedule.seed);
        Self { schedule, random, values: SAFE, thermometer: 20.0, history: Vec::new() }
    }

    pub fn share(&mut self) -> f64 {
        self.random.random()
    }

    /// Whether `trouble` befalls one command or answer.
    pub fn befalls(&mut self, trouble: Trouble, instrument: usize, time: f64) -> bool {
        let has = |trouble| self.schedule.spell(trouble, instrument, time).is_some();
        let chance = if trouble == Trouble::LostReplies { 0.1 } else { 0.3 };
        has(trouble) || has(Trouble::Flaky) && self.random.random_bool(chance)
    }

    pub fn restart(&mut self, instrument: usize, time: f64) {
        for output in
            (0..3).filter(|&output| self.schedule.wirings[output].instrument == instrument)
        {
            let value = DEFAULTS[output];
            self.values[output] = value;
            self.history.push(Arrival {
                time,
                output: Some(output),
                value,
                run: None,
                is_taken: true,
            });
        }
    }

    /// NaN for a sensor that has vanished.
    fn reading(&mut self, instrument: usize, field: usize, time: f64) -> f64 {
        let noise = 0.08 * (self.share() - 0.5);
        let has = |trouble| self.schedule.spell(trouble, 0, time).is_some();
        match (instrument, field) {
            (0, 0) if has(Trouble::Vanished) => f64::NAN,
            (0, 0) => {
                let truth = if has(Trouble::Overheated) { 95.0 } else { self.values[HEATER] };
                self.thermometer =
                    if has(Trouble::Frozen) { self.thermometer } else { truth + 2.0 * noise };
                self.thermometer
            }
            (0, 1) => 0.5 * self.values[HEATER] + noise,
            (0, _) => self.values[PUMP] * (1.0 + 0.1 * noise),
            // It could pass for the heater's safe value, read back.
            _ => 20.0,
        }
    }

    fn line(&mut self, instrument: usize, time: f64) -> String {
        let fields = 0..self.schedule.fields(instrument).len();
        fields
            .map(|field| format!("{:.2}", self.reading(instrument, field, time)))
            .collect::<Vec<_>>()
            .join(",")
    }

    /// What an instrument prints of its own accord.
    pub fn announce(&mut self, instrument: usize, time: f64) -> Vec<u8> {
        let during = |trouble| -> f64 {
            self.schedule.all(trouble).map(|own| (time.min(own.to) - own.from).max(0.0)).sum()
        };
        let leaps =
            |trouble| self.schedule.all(trouble).filter(|own| own.from <= time).count() as f64;
        let own = time - during(Trouble::StuckClock)
            + 3.0 * during(Trouble::FastClock)
            + 1000.0 * leaps(Trouble::LeapingClock)
            + 7200.0 * leaps(Trouble::Sleep);
        let clock =
            if instrument == 0 { format!("{:.0},", 1e3 * own + 1e6) } else { String::new() };
        format!("{clock}{}\r\n", self.line(instrument, time)).into()
    }

    /// The refusal, if there is one.
    fn set(
        &mut self,
        output: Option<usize>,
        value: f64,
        at: Delivery,
        is_lost: bool,
    ) -> Option<Trouble> {
        let Delivery { instrument, time, run } = at;
        let output =
            output.filter(|&output| self.schedule.wirings[output].instrument == instrument);
        let refusal = [Trouble::Refusals, Trouble::Busy]
            .into_iter()
            .find(|&own| self.befalls(own, instrument, time));
        let is_taken = refusal.is_none() && !is_lost;
        self.history.push(Arrival { time, output, value, run: Some(run), is_taken });
        if let Some(output) = output.filter(|_| is_taken) {
            self.values[output] = value;
        }
        refusal
    }

    /// The answer to `command`. One that `is_lost` is recorded, and does nothing.
    pub fn answer(&mut self, command: &[u8], at: Delivery, is_lost: bool) -> Option<Vec<u8>> {
        let answer = match self.schedule.stations[at.instrument].dialect {
            Dialect::ModbusRtu => {
                let body = self.answer_modbus(&command[..command.len() - 2], at, is_lost);
                let step = |sum: u16, _| if sum % 2 == 1 { (sum / 2) ^ 0xA001 } else { sum / 2 };
                let sum =
                    body.iter().fold(0xFFFF, |sum, &byte| (0..8).fold(sum ^ u16::from(byte), step));
                Some([&body[..], &sum.to_le_bytes()].concat())
            }
            Dialect::ModbusTcp => {
                let body = self.answer_modbus(&command[6..], at, is_lost);
                Some([&command[..5], &[body.len() as u8], &body].concat())
            }
            _ => self
                .answer_text(str::from_utf8(command).unwrap().trim_end(), at, is_lost)
                .map(|line| (line + "\r\n").into()),
        };
        answer.filter(|_| !is_lost)
    }

    fn answer_text(&mut self, line: &str, at: Delivery, is_lost: bool) -> Option<String> {
        let output = |name| NAMES.iter().position(|other| *other == name);
        match (line.split_once(' '), line.strip_suffix('?')) {
            (Some((name, value)), _) => {
                match self.set(output(name), value.parse().unwrap(), at, is_lost) {
                    Some(Trouble::Busy) => Some("BUSY".into()),
                    Some(_) => Some("-09 COMMAND NOT ALLOWED".into()),
                    None => self.schedule.wirings[output(name)?].replies.then(|| "OK".into()),
                }
            }
            (_, Some("READ")) => Some(self.line(at.instrument, at.time)),
            (_, Some(name)) => Some(format!(
                "{:.2}",
                match output(name) {
                    Some(output) => self.values[output],
                    None => self.reading(at.instrument, name[1..].parse().unwrap(), at.time),
                }
            )),
            _ => panic!("{line:?} is no command"),
        }
    }

    /// Each output is register 100 of a device of its own. The valve's takes only function 16, and the others only 6.
    fn answer_modbus(&mut self, request: &[u8], at: Delivery, is_lost: bool) -> Vec<u8> {
        let word = |at: usize| u16::from_be_bytes([request[at], request[at + 1]]);
        let (device, function, address) = (request[0], request[1], word(2));
        let output = ((1..=3).contains(&device) && address == 100).then(|| usize::from(device) - 1);
        let exception = |code| vec![device, function | 0x80, code];
        if function == 3 {
            let words: Vec<_> = match output {
                Some(output) => vec![self.values[output]],
                None => (0..word(4).into())
                    .map(|field| 100.0 * self.reading(at.instrument, field, at.time))
                    .collect(),
            };
            let data = words
                .iter()
                .flat_map(|x| if x.is_nan() { i16::MAX } else { x.round() as i16 }.to_be_bytes());
            return [device, 3, 2 * words.len() as u8].into_iter().chain(data).collect();
        }
        if (function == 16) != (device == 2) {
            return exception(1);
        }
        match self.set(output, word(request.len() - 2).into(), at, is_lost) {
            Some(Trouble::Busy) => exception(6),
            Some(_) => exception(4),
            None => request[..6].into(),
        }
    }
}
