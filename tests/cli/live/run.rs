//! A monitor in the background, and the folder that it leaves.

use std::io::{BufRead, BufReader};
use std::path::PathBuf;
use std::process::{Child, Command, Stdio};
use std::sync::{Arc, Mutex};
use std::time::{Duration, Instant};
use std::{fs, thread};

use crate::support::{Scratch, command, hxrig};

/// Water to water, with constant properties so that duties can be worked by hand.
pub const RIG: &str = "
[channels]
T1 = { unit = 'degC' }
T2 = { unit = 'degC' }
T3 = { unit = 'degC' }
T4 = { unit = 'degC' }
[hot]
fluid = { heat_capacity = '4000 J/(kg K)' }
t_in = 'T1'
t_out = 'T2'
flow = '0.1 kg/s'
[cold]
fluid = { heat_capacity = '4000 J/(kg K)' }
t_in = 'T3'
t_out = 'T4'
flow = '0.1 kg/s'
[exchanger]
type = 'generic'
arrangement = 'counterflow'
";

/// Waits until `found` gives something, for as long as a busy machine may need.
#[track_caller]
pub fn wait_for<T>(what: impl Fn() -> String, mut found: impl FnMut() -> Option<T>) -> T {
    let deadline = Instant::now() + Duration::from_secs(90);
    loop {
        if let Some(found) = found() {
            return found;
        }
        assert!(Instant::now() < deadline, "waited in vain for {}", what());
        thread::sleep(Duration::from_millis(20));
    }
}

#[cfg(target_os = "linux")]
pub fn send_signal(name: &str, process: u32) {
    let sent = Command::new("sh").args(["-c", &format!("kill -{name} {process}")]).status();
    assert!(sent.unwrap().success());
}

/// A process whose standard output is gathered. It is killed if the test fails.
pub struct Background {
    pub child: Child,
    output: Arc<Mutex<String>>,
}

impl Background {
    pub fn start(mut command: Command) -> Self {
        let mut child = command
            .stdin(Stdio::null())
            .stdout(Stdio::piped())
            .stderr(Stdio::null())
            .spawn()
            .unwrap();
        let (stdout, output) =
            (BufReader::new(child.stdout.take().unwrap()), Arc::new(Mutex::new(String::new())));
        let gathered = output.clone();
        thread::spawn(move || {
            stdout
                .lines()
                .map_while(Result::ok)
                .for_each(|line| *gathered.lock().unwrap() += &(line + "\n"))
        });
        Self { child, output }
    }

    pub fn monitor(rig: &str, scratch: &Scratch, args: &[&str]) -> Self {
        Self::start(command(
            &[&["monitor", rig, "--headless", "--runs", &scratch.path("runs")], args].concat(),
        ))
    }

    pub fn output(&self) -> String {
        self.output.lock().unwrap().clone()
    }

    /// Waits until it has said `text` so many `times`.
    #[track_caller]
    pub fn says(&self, text: &str, times: usize) {
        wait_for(
            || format!("{text:?} in:\n{}", self.output()),
            || (self.output().matches(text).count() >= times).then_some(()),
        );
    }

    /// It must end cleanly on this signal.
    #[cfg(target_os = "linux")]
    #[track_caller]
    pub fn stop(&mut self, signal: &str) {
        send_signal(signal, self.child.id());
        assert_eq!(self.status(), Some(0), "{}", self.output());
    }

    /// Waits for its end.
    #[track_caller]
    pub fn status(&mut self) -> Option<i32> {
        let output = self.output.clone();
        wait_for(
            || format!("its end:\n{}", output.lock().unwrap()),
            || self.child.try_wait().unwrap(),
        )
        .code()
    }

    pub fn kill(&mut self) {
        let _ = self.child.kill();
        let _ = self.child.wait();
    }
}

impl Drop for Background {
    fn drop(&mut self) {
        self.kill();
    }
}

pub struct Folder(pub PathBuf);

impl Folder {
    /// The first folder under the scratch folder's `runs`.
    pub fn of(scratch: &Scratch) -> Self {
        let first =
            || fs::read_dir(scratch.path("runs")).ok()?.map(|entry| entry.unwrap().path()).min();
        Self(wait_for(|| "a run folder".into(), first))
    }

    pub fn path(&self, name: &str) -> String {
        self.0.join(name).to_str().unwrap().into()
    }

    pub fn read(&self, name: &str) -> String {
        fs::read_to_string(self.0.join(name)).unwrap_or_default()
    }

    /// One column of a table, as it is written.
    pub fn column(&self, name: &str, heading: &str) -> Vec<String> {
        let text = self.read(name);
        column(&text[..text.rfind('\n').unwrap_or(0)], heading)
    }

    pub fn raw(&self, heading: &str) -> Vec<f64> {
        self.column("raw.csv", heading)
            .iter()
            .map(|cell| cell.parse().unwrap_or(f64::NAN))
            .collect()
    }

    #[track_caller]
    pub fn wait_for_rows(&self, rows: usize) {
        let what = || format!("{rows} rows:\n{}{}", self.read("events.log"), self.read("raw.csv"));
        wait_for(what, || (self.raw("segment").len() >= rows).then_some(()));
    }

    pub fn reduced(&self) -> String {
        hxrig(&["reduce", &self.path("rig.toml"), &self.path("raw.csv"), "--format", "csv"])
            .success()
    }

    /// Reducing the folder must give its `count` live points, to the last digit.
    #[track_caller]
    pub fn assert_reduces_to_its_points(&self, count: usize) {
        assert_eq!(self.column("points.csv", "point").len(), count, "{}", self.read("events.log"));
        // A Windows build joins the folder's path with its own slash.
        assert_eq!(self.reduced().replace('\\', "/"), self.read("points.csv").replace('\\', "/"));
    }
}

pub fn column(table: &str, heading: &str) -> Vec<String> {
    let mut reader = csv::Reader::from_reader(table.as_bytes());
    let Some(index) = reader.headers().unwrap().iter().position(|other| other == heading) else {
        return Vec::new();
    };
    reader.records().map(|record| record.unwrap()[index].into()).collect()
}
