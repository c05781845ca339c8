//! The four loads, and what each costs.

use std::fs::{self, File};
use std::io::{BufRead, BufReader, Write};
use std::net::TcpListener;
use std::path::PathBuf;
use std::thread::sleep;
use std::time::{Duration, Instant};

use portable_pty::CommandBuilder;
use tempfile::TempDir;

use crate::pty::{Cable, Terminal, size};

const CHANNELS: usize = 32;
const STREAM_SECONDS: u32 = 90;

pub fn measure() {
    for (rate, is_tcp) in [(1000, false), (1000, true), (10, false)] {
        stream(rate, is_tcp);
    }
    day();
}

/// Four grids of thermocouples, thirty in all, and two flows.
fn rig() -> String {
    let names = |range: std::ops::Range<usize>| {
        format!("{:?}", range.map(|i| format!("c{i}")).collect::<Vec<_>>())
    };
    let channel = |i| match i {
        ..30 => format!("c{i} = {{ unit = 'degC', uncertainty = '0.1 K' }}\n"),
        _ => format!("c{i} = {{ unit = 'kg/s', uncertainty = '1 %' }}\n"),
    };
    let channels: String = (0..CHANNELS).map(channel).collect();
    format!(
        "hot = {{ fluid = 'water', t_in = {}, t_out = {}, flow = 'c30' }}\n\
         cold = {{ fluid = 'water', t_in = {}, t_out = {}, flow = 'c31' }}\n\
         exchanger = {{ type = 'generic', arrangement = 'counterflow' }}\n\
         simulation.interval = '0.1 s'\n\
         serial.fields = {}\n\
         [channels]\n{channels}",
        names(0..8),
        names(8..15),
        names(15..23),
        names(23..30),
        names(0..CHANNELS + 1),
    )
}

struct Monitor {
    terminal: Terminal,
    folder: TempDir,
}

impl Monitor {
    fn start(folder: TempDir, args: &[&str]) -> Self {
        fs::write(folder.path().join("rig.toml"), rig()).unwrap();
        let mut command = CommandBuilder::new(env!("CARGO_BIN_EXE_hxrig"));
        command.args([&["monitor", "rig.toml"], args].concat());
        command.cwd(folder.path());
        Self { terminal: Terminal::start(command, size(160, 48)), folder }
    }

    fn proc(&self, file: &str) -> Option<String> {
        fs::read_to_string(format!("/proc/{}/{file}", self.terminal.child.process_id()?)).ok()
    }

    /// Resident, in MB.
    fn memory(&self) -> Option<f64> {
        Some(self.proc("statm")?.split(' ').nth(1)?.parse::<f64>().ok()? * 4096.0 / 1e6)
            .filter(|&size| size > 0.0)
    }

    /// Of all its threads, its own and the system's.
    fn cpu_seconds(&self) -> f64 {
        let stat = self.proc("stat").unwrap();
        stat.split(' ').skip(13).take(2).map(|ticks| ticks.parse::<f64>().unwrap() / 100.0).sum()
    }

    fn file(&self, name: &str) -> PathBuf {
        fs::read_dir(self.folder.path().join("runs"))
            .unwrap()
            .next()
            .unwrap()
            .unwrap()
            .path()
            .join(name)
    }

    fn rows(&self, name: &str) -> impl Iterator<Item = String> {
        BufReader::new(File::open(self.file(name)).unwrap()).lines().skip(1).map(Result::unwrap)
    }
}

/// Numbered lines over a pseudo-terminal or TCP, at `rate` a second.
fn stream(rate: u32, is_tcp: bool) {
    let folder = tempfile::tempdir().unwrap();
    let mut cable = Cable::plug(folder.path().join("port").to_str().unwrap());
    let listener = TcpListener::bind("127.0.0.1:0").unwrap();
    let port =
        if is_tcp { format!("tcp://{}", listener.local_addr().unwrap()) } else { "port".into() };
    let mut monitor = Monitor::start(folder, &["--port", &port]);
    let mut socket = is_tcp.then(|| listener.accept().unwrap().0);
    let mut send = |line: String| match &mut socket {
        Some(socket) => socket.write_all(line.as_bytes()).unwrap(),
        None => cable.send(line),
    };
    while !monitor.terminal.text().contains("WAITING FOR DATA") {
        sleep(Duration::from_millis(20));
    }
    send("\n".into());
    let (start, cpu_before, count) = (Instant::now(), monitor.cpu_seconds(), rate * STREAM_SECONDS);
    for number in 0..count {
        sleep(
            (start + Duration::from_secs(number.into()) / rate)
                .saturating_duration_since(Instant::now()),
        );
        let noise = |channel: usize| {
            f64::from((number + 1).wrapping_mul(2_654_435_761).rotate_left(channel as u32) % 10)
                / 100.0
        };
        let temperatures = (0..30).map(|channel| {
            format!("{:.2},", [60.0, 50.0, 20.0, 30.0][(2 * channel) / 15] + noise(channel))
        });
        send(format!("{}0.1,0.1,{number}\r\n", temperatures.collect::<String>()));
    }
    let (seconds, cpu, memory) = (
        start.elapsed().as_secs_f64(),
        monitor.cpu_seconds() - cpu_before,
        monitor.memory().unwrap(),
    );
    monitor.terminal.press("q");
    assert!(monitor.terminal.child.wait().unwrap().success());
    let in_place = monitor
        .rows("raw.csv")
        .zip(0..)
        .filter(|(row, number)| row.ends_with(&format!(",{number}.0")))
        .count();
    println!(
        "{rate} samples a second over {}: {count} sent in {seconds:.1} s, {} lost, {:.2} % of a core, {memory:.1} MB",
        if is_tcp { "TCP" } else { "a pseudo-terminal" },
        count as usize - in_place,
        100.0 * cpu / seconds,
    );
}

/// A simulated day at ten samples a second, as fast as it will go.
fn day() {
    let start = Instant::now();
    let mut monitor = Monitor::start(
        tempfile::tempdir().unwrap(),
        &["--simulate", "--speed", "max", "--duration", "24h"],
    );
    let mut sizes = Vec::new();
    while monitor.terminal.child.try_wait().unwrap().is_none() {
        sizes.extend(monitor.memory());
        sleep(Duration::from_millis(20));
    }
    let most = |part: &[f64]| format!("{:.1}", part.iter().copied().fold(0.0, f64::max));
    println!(
        "a simulated 24 h: {} samples and {} points in {:.1} s; the most memory in each quarter, {} MB",
        monitor.rows("raw.csv").count(),
        monitor.rows("points.csv").count(),
        start.elapsed().as_secs_f64(),
        sizes.chunks(sizes.len().div_ceil(4)).map(most).collect::<Vec<_>>().join(", "),
    );
}
