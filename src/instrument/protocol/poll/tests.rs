//! Every polled protocol against a bad line, in simulated time.

use std::cell::RefCell;
use std::collections::BTreeMap;
use std::io;
use std::rc::Rc;
use std::sync::{Arc, Mutex};
use std::task::{Context, Waker};
use std::time::Duration;

use rand::{RngExt, SeedableRng};
use rand_chacha::ChaCha8Rng;
use rayon::prelude::*;
use tokio::time::Instant;

use crate::channel::{Conversion, test_channels};
use crate::instrument::Wanted;
use crate::instrument::config::test_instruments;
use crate::instrument::conversation::Conversation;
use crate::instrument::device::Device;
use crate::instrument::live::{FeedEvent, Scan, Sink};
use crate::instrument::merge::Merger;
use crate::instrument::report::Reporter;
use crate::instrument::transport::Transport;
use crate::instrument::vetting::Vetting;
use crate::instrument::wakefulness::Wakefulness;
use crate::log::LogOptions;

const TRUTH: [f64; 4] = [11.0, 22.0, 33.0, 44.0];
const LATENCY: Duration = Duration::from_millis(5);

/// The time-out is 1 s in each.
const PROTOCOLS: [&str; 8] = [
    "protocol = 'modbus'\ntype = 'int16'\nregisters = { a = 40001, b = 40011, c = 40021, d = 40022 }",
    "protocol = 'modbus'\ntype = 'int16'\nregisters = { a = 40001, b = 40011, c = { address = 2, register = 40001 }, d = { address = 2, register = 40011 } }",
    "protocol = 'modbus'\nport = 'tcp://127.0.0.1:1'\ntype = 'int16'\nregisters = { a = 40001, b = 40011, c = 40021, d = 40031 }",
    "protocol = 'dcon'\naddress = [1, 2]\nfields = ['a', 'b', 'c', 'd']",
    "protocol = 'dcon'\nchecksum = true\naddress = [1, 2, 3, 4]\nfields = ['a', 'b', 'c', 'd']",
    "protocol = 'scpi'\nsetup = ['*RST']\npoll = ['A?', 'B?']\nfields = ['a', 'b', 'c', 'd']",
    "protocol = 'scpi'\nfields = ['a', 'b', 'c', 'd']",
    "poll = ['A', 'B', 'C', 'D']\nfields = ['a', 'b', 'c', 'd']",
];

#[derive(Clone, Copy, PartialEq)]
enum Mishap {
    None,
    Late(Duration),
    Split(Duration),
    Damaged,
    Noise,
    Lost,
}

/// Chooses what happens to the reply to a request, at so many seconds from the start.
type Fate = Box<dyn FnMut(f64, &[u8]) -> Mishap>;

struct BadLine {
    device: Device,
    fate: Fate,
    random: ChaCha8Rng,
    echoes: bool,
    start: Instant,
    end: Instant,
    now: Arc<Mutex<Instant>>,
    /// By when they arrive, and then in the order sent.
    coming: BTreeMap<(Instant, usize), Vec<u8>>,
    count: usize,
    busy_until: Instant,
    latest: Vec<u8>,
}

impl BadLine {
    fn deliver(&mut self, when: Instant, bytes: &[u8]) {
        self.count += 1;
        self.coming.insert((when, self.count), bytes.into());
    }
}

impl Transport for BadLine {
    fn now(&self) -> Instant {
        *self.now.lock().unwrap()
    }

    async fn receive(&mut self, deadline: Instant) -> io::Result<Option<&[u8]>> {
        let now = self.now();
        if now > self.end {
            return Err(io::ErrorKind::UnexpectedEof.into());
        }
        let next = self.coming.first_entry().filter(|next| next.key().0 <= deadline.max(now));
        *self.now.lock().unwrap() = now.max(next.as_ref().map_or(deadline, |next| next.key().0));
        Ok(next.map(|next| {
            self.latest = next.remove();
            &self.latest[..]
        }))
    }

    async fn send(&mut self, request: &[u8]) -> io::Result<()> {
        let now = self.now();
        // An adapter cannot hear itself in the middle of another's frame.
        if self.echoes {
            let is_mid_frame = self.coming.len() == 1 && self.busy_until > now;
            self.deliver(if is_mid_frame { self.busy_until } else { now }, request);
        }
        let mut reply = self.device.answer(request, &Scan { raw: TRUTH.into(), ..Scan::default() });
        if reply.is_empty() {
            return Ok(());
        }
        let mut when = self.busy_until.max(now) + LATENCY;
        let at = self.random.random_range(0..reply.len());
        match (self.fate)((now - self.start).as_secs_f64(), request) {
            Mishap::None => {}
            Mishap::Late(by) => when += by,
            Mishap::Split(by) => {
                self.deliver(when, &reply.drain(..at).collect::<Vec<_>>());
                when += by;
            }
            // TCP has no checksum of its own, and needs none: only a gateway could spoil a frame.
            Mishap::Damaged if self.device.address.is_some() => reply[2] ^= 1,
            // A text with no checksum cannot show that one digit has become another.
            Mishap::Damaged => {
                reply[at] ^=
                    if reply.is_ascii() { 0x80 } else { 1 << self.random.random_range(0..8) }
            }
            Mishap::Noise => self.deliver(when, b"\xff\x00\xfe\r\n"),
            Mishap::Lost => return Ok(()),
        }
        self.busy_until = when;
        self.deliver(when, &reply);
        Ok(())
    }
}

/// The scans of `seconds` on such a line, each with its time.
fn scans(keys: &str, seed: u64, seconds: u64, fate: Fate) -> Vec<(f64, Vec<f64>)> {
    let instruments =
        test_instruments(&format!("[serial]\ninterval = '0.2 s'\ntimeout = '1 s'\n{keys}"))
            .unwrap();
    let (channels, log) = (test_channels("a = {}\nb = {}\nc = {}\nd = {}"), LogOptions::default());
    let (start, seen) = (Instant::now(), Arc::new(Mutex::new(Vec::new())));
    let (now, into) = (Arc::new(Mutex::new(start)), seen.clone());
    let clock = now.clone();
    let sink: Sink = Arc::new(move |event| {
        if let FeedEvent::Scan(scan) = event {
            into.lock().unwrap().push(((*clock.lock().unwrap() - start).as_secs_f64(), scan.raw));
        }
    });
    let vettings =
        Vetting::all(&channels, &Conversion::new(&channels, &[]).unwrap(), &[const { None }; 4]);
    let merger = Rc::new(RefCell::new(Merger::new(
        1,
        vettings,
        None,
        start,
        Wakefulness::new(Duration::default),
        sink.clone(),
    )));
    let reporter = Reporter::new(0, None, false, sink, merger);
    let device = Device::all(&instruments, &channels, &log, &[]).remove(0);
    let mut conversation = Conversation::new(
        &instruments[0],
        device.address.is_some(),
        Wanted::new(&channels, &log),
        &reporter,
    );
    let mut line = BadLine {
        echoes: seed % 2 == 1 && instruments[0].port.is_none(),
        device,
        fate,
        random: ChaCha8Rng::seed_from_u64(seed),
        start,
        end: start + Duration::from_secs(seconds),
        now,
        coming: BTreeMap::new(),
        count: 0,
        busy_until: start,
        latest: Vec::new(),
    };
    let held =
        std::pin::pin!(conversation.hold(&mut line)).poll(&mut Context::from_waker(Waker::noop()));
    assert!(held.is_ready());
    seen.lock().unwrap().clone()
}

#[test]
fn no_order_of_mishaps_puts_a_value_in_anothers_channel() {
    /// The mishaps end at this time, after which the readings must come again.
    const CALM: f64 = 8.0;
    const SEEDS: u64 = 400;
    PROTOCOLS.par_iter().for_each(|keys| {
        let mut readings = 0;
        for seed in 0..SEEDS {
            let mut random = ChaCha8Rng::seed_from_u64(seed);
            let share = random.random_range(0.1..0.7);
            let fate = move |time, _: &[u8]| {
                let by = Duration::from_secs_f64(random.random_range(0.0..2.9));
                let mishaps = [
                    Mishap::Late(by),
                    Mishap::Late(by),
                    Mishap::Split(by / 20),
                    Mishap::Split(by),
                    Mishap::Damaged,
                    Mishap::Noise,
                    Mishap::Lost,
                ];
                if time < CALM && random.random_bool(share) {
                    mishaps[random.random_range(0..mishaps.len())]
                } else {
                    Mishap::None
                }
            };
            let recovers = seed % 25 == 0;
            let scans = scans(keys, seed, if recovers { 40 } else { 12 }, Box::new(fate));
            for (time, raw) in &scans {
                let is_right =
                    raw.iter().zip(TRUTH).all(|(&value, truth)| value == truth || value.is_nan());
                assert!(is_right, "{keys}\nseed {seed} gave {raw:?} at {time} s");
                readings += raw.iter().filter(|value| *time < CALM && !value.is_nan()).count();
            }
            assert!(
                !recovers || scans.last().is_some_and(|(time, raw)| *time > 39.0 && *raw == TRUTH),
                "{keys}\nseed {seed}"
            );
        }
        assert!(readings > 2000, "{keys}\nonly {readings} readings");
    });
}

/// The longest time for which channel `a` has no reading, when requests have this `fate`.
fn longest_gap(keys: &str, fate: impl FnMut(f64, &[u8]) -> Mishap + 'static) -> f64 {
    let scans = scans(keys, 0, 60, Box::new(fate));
    let times: Vec<_> = scans
        .iter()
        .filter(|(_, raw)| raw[0] == TRUTH[0])
        .map(|(time, _)| *time)
        .chain([60.0])
        .collect();
    times.array_windows().map(|[before, after]| after - before).fold(0.0, f64::max)
}

fn once(mishap: Mishap) -> impl FnMut(f64, &[u8]) -> Mishap {
    let mut due = Some(mishap);
    move |time, _| due.take_if(|_| time > 10.0).unwrap_or(Mishap::None)
}

#[test]
fn a_scpi_instrument_is_read_again_one_time_out_after_a_lost_reply_or_a_power_cut() {
    for keys in &PROTOCOLS[5..7] {
        assert!(longest_gap(keys, once(Mishap::Lost)) < 1.8);
        assert!(
            longest_gap(keys, |time, _| if (10.0..30.0).contains(&time) {
                Mishap::Lost
            } else {
                Mishap::None
            }) < 21.8
        );
    }
}

#[test]
fn a_damaged_modbus_reply_costs_one_sample() {
    assert!(longest_gap(PROTOCOLS[0], once(Mishap::Damaged)) < 0.45);
}

#[test]
fn a_device_that_is_off_leaves_the_others_their_rate_and_is_read_when_it_returns() {
    let modbus: fn(&[u8]) -> bool = |request| request[0] == 2;
    for (keys, is_off) in [(PROTOCOLS[1], modbus), (PROTOCOLS[3], |request| request[2] == b'2')] {
        let scans = scans(
            keys,
            0,
            120,
            Box::new(
                move |time, request| {
                    if time < 100.0 && is_off(request) { Mishap::Lost } else { Mishap::None }
                },
            ),
        );
        let read = scans.iter().filter(|(time, raw)| *time < 100.0 && raw[0] == TRUTH[0]).count();
        assert!(read > 440, "{keys}\n{read} of 500");
        assert_eq!(scans.last().unwrap().1, TRUTH);
    }
}

#[test]
fn an_instrument_that_is_always_late_is_never_believed() {
    for keys in PROTOCOLS {
        for late in [1.2, 2.5, 3.5, 4.8] {
            let is_marker =
                |request: &[u8]| request.starts_with(b"$") || request.starts_with(b"SYST");
            let fate = move |_, request: &[u8]| {
                if is_marker(request) {
                    Mishap::None
                } else {
                    Mishap::Late(Duration::from_secs_f64(late))
                }
            };
            let scans = scans(keys, 0, 90, Box::new(fate));
            assert!(scans.is_empty(), "{keys}\n{late} s late: {scans:?}");
        }
    }
}
