//! The time and the memory that a command takes.

use std::fs;
use std::process::{Command, Stdio};
use std::thread::sleep;
use std::time::{Duration, Instant};

use serde_json::Value;

use crate::Result;

/// The least of `runs` figures. Whatever else the machine does can only add to a time.
pub fn best_of(runs: u32, mut seconds: impl FnMut() -> Result<f64>) -> Result<f64> {
    (0..runs).try_fold(f64::INFINITY, |best, _| Ok(best.min(seconds()?)))
}

pub fn timed<T>(work: impl FnOnce() -> Result<T>) -> Result<f64> {
    let start = Instant::now();
    work()?;
    Ok(start.elapsed().as_secs_f64())
}

/// Runs a command to its end, with its results thrown away.
pub fn run(command: &mut Command) -> Result<()> {
    output(command.stdout(Stdio::null())).map(drop)
}

/// The JSON that a command prints.
pub fn json(command: &mut Command) -> Result<Value> {
    Ok(serde_json::from_slice(&output(command)?)?)
}

fn output(command: &mut Command) -> Result<Vec<u8>> {
    let output = command.output().map_err(|cause| format!("{command:?} did not start: {cause}"))?;
    if !output.status.success() {
        return Err(
            format!("{command:?} failed: {}", String::from_utf8_lossy(&output.stderr)).into()
        );
    }
    Ok(output.stdout)
}

/// The most memory that a command held, in MB. Only Linux tells; it is asked every millisecond.
pub fn peak_memory(command: &mut Command) -> Result<Option<f64>> {
    let mut child = command.stdout(Stdio::null()).stderr(Stdio::null()).spawn()?;
    let path = format!("/proc/{}/status", child.id());
    let high_water_mark = || {
        let status = fs::read_to_string(&path).ok()?;
        let line = status.lines().find_map(|line| line.strip_prefix("VmHWM:"))?;
        Some(line.trim_end_matches("kB").trim().parse::<f64>().ok()? * 1024.0 / 1e6)
    };
    let mut peak = None;
    loop {
        match child.try_wait()? {
            None => peak = high_water_mark().or(peak),
            Some(status) if status.success() => return Ok(peak),
            Some(status) => return Err(format!("{command:?} failed: {status}").into()),
        }
        sleep(Duration::from_millis(1));
    }
}
