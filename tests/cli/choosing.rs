//! `--per`, `--last`, times that count from a log's end, and a plant that is shut down.

use std::io::Write;
use std::process::Stdio;

use serde_json::Value;

use crate::support::*;

/// Its duty in kW is the reading `x`.
const RIG: &str = "[channels]
x = { unit = 'degC' }
[hot]
fluid = { heat_capacity = '1000 J/(kg K)' }
t_in = 'x'
t_out = '0 degC'
flow = '1 kg/s'
";

fn folder(header: &str, rows: impl IntoIterator<Item = String>) -> Scratch {
    let folder = Scratch::new();
    folder.write("rig.toml", RIG);
    folder.write(
        "log.csv",
        rows.into_iter().fold(format!("{header}\n"), |log, row| log + &row + "\n"),
    );
    folder
}

/// Each point's samples and its mean.
fn means(points: &[Value]) -> Vec<(u64, f64)> {
    points
        .iter()
        .map(|point| {
            (point["samples"].as_u64().unwrap(), (number(&point["t_hot_in"]) * 1e6).round() / 1e6)
        })
        .collect()
}

fn cut(folder: &Scratch, flags: &str) -> Vec<(u64, f64)> {
    means(&folder.points(&format!("reduce rig.toml log.csv {flags}")))
}

/// The reading is 100 more than the time, so that a mean shows which samples are in it.
fn ramp(label: fn(u32) -> &'static str) -> Scratch {
    folder("time,mode,x", (0..300).map(|time| format!("{time},{},{}", label(time), 100 + time)))
}

#[test]
fn each_unbroken_stretch_of_a_label_is_a_point_and_rows_with_none_are_counted() {
    let folder = ramp(|time| ["A", "B", "", "A", "A", "C"][time as usize / 50]);
    let per = "--set log.label=mode --per label";
    assert_eq!(cut(&folder, per), [(50, 124.5), (50, 174.5), (100, 299.5), (50, 374.5)]);
    assert_eq!(
        cut(&folder, &format!("{per} --last 10 --to -60")),
        [(11, 144.0), (11, 194.0), (11, 334.0)]
    );
    let run = folder.run(&format!("reduce rig.toml log.csv {per} --last 1min"));
    assert_says(
        &run.stderr,
        &["left out 50 rows with no label", "3 points are shorter than --last"],
    );
    assert_says(&run.success(), &["drift"]);
    folder.run("reduce rig.toml log.csv --per label").fails(2, &["[log] label"]);
    folder
        .run("reduce rig.toml log.csv --per week")
        .fails(2, &["`label`, `log` or a length of time"]);
    folder
        .run("reduce rig.toml log.csv --set log.label=mode")
        .fails(1, &["no steady point", "--per label"]);
}

#[test]
fn a_label_that_is_written_once_lasts_until_the_next() {
    let folder = ramp(|time| match time {
        20 => "A",
        200 => "B",
        _ => "",
    });
    assert_eq!(cut(&folder, "--set log.label=mode --per label"), [(180, 209.5), (100, 349.5)]);
}

#[test]
fn the_rows_of_a_table_with_no_times_are_averaged_by_label() {
    let folder = folder("trial,x", ["1,10", "1,11", "1,15", "2,20", "2,22"].map(String::from));
    assert_eq!(cut(&folder, "--set log.label=trial --per label"), [(3, 12.0), (2, 21.0)]);
    assert_eq!(cut(&folder, "--per log"), [(5, 15.6)]);
    folder.run("reduce rig.toml log.csv --per log --last 10").fails(2, &["no column of times"]);
}

#[test]
fn a_period_keeps_to_the_clock_if_the_log_has_one() {
    let hours =
        (18..60).map(|hour| format!("2026-03-{} {:02}:00:00,{hour}", 10 + hour / 24, hour % 24));
    assert_eq!(cut(&folder("time,x", hours), "--per 1d"), [(6, 20.5), (24, 35.5), (12, 53.5)]);
    assert_eq!(cut(&ramp(|_| ""), "--per 2min"), [(120, 159.5), (120, 279.5), (60, 369.5)]);
}

#[test]
fn a_stretch_is_flagged_if_it_moves_by_more_than_its_band_in_a_window() {
    for (step, flags) in [(0.1, "[]"), (0.4, "[\"drift\"]")] {
        let folder = folder(
            "time,x",
            (0..600).map(|time| format!("{time},{}", 50.0 + step * f64::from(time / 300))),
        );
        assert_eq!(
            folder.points("reduce rig.toml log.csv --per log")[0]["flags"].to_string(),
            flags
        );
    }
}

#[test]
fn the_end_of_a_plateau_is_what_from_and_to_give_for_the_same_times() {
    let level = |time: u32| f64::from(50 + 10 * (time / 400)) + 0.02 * f64::from(time * time).sin();
    let folder = folder("time,x", (0..1200).map(|time| format!("{time},{}", level(time))));
    let (wholes, tails) = (
        folder.points("reduce rig.toml log.csv"),
        folder.points("reduce rig.toml log.csv --last 90s"),
    );
    assert_eq!((wholes.len(), tails.len()), (3, 3));
    for (whole, tail) in wholes.iter().zip(&tails) {
        let end = number(&whole["end"]);
        let chosen =
            folder.points(&format!("reduce rig.toml log.csv --from {} --to {end}", end - 90.0));
        assert_eq!(
            (means(&chosen), &chosen[0]["end"]),
            (means(std::slice::from_ref(tail)), &tail["end"])
        );
    }
}

#[test]
fn a_negative_time_counts_from_the_end_of_a_file_of_a_pipe_and_of_a_log_that_starts_again() {
    let ramp = ramp(|_| "");
    for (flags, expected) in [
        ("--from=-30", (31, 384.0)),
        ("--from -1min --to -0:30", (31, 354.0)),
        ("--to -290", (10, 104.5)),
    ] {
        assert_eq!(cut(&ramp, flags), [expected], "{flags}");
    }
    let mut piped = command(&[
        "reduce",
        &ramp.path("rig.toml"),
        "-",
        "--from=-30",
        "--last=10",
        "--format=json",
    ]);
    let mut child =
        piped.stdin(Stdio::piped()).stdout(Stdio::piped()).stderr(Stdio::piped()).spawn().unwrap();
    child.stdin.take().unwrap().write_all(ramp.read("log.csv").as_bytes()).unwrap();
    let found = Run::from(child.wait_with_output().unwrap()).json();
    assert_eq!(means(found["points"].as_array().unwrap()), [(11, 394.0)]);

    let twice = folder("time,x", (0..400).map(|row| format!("{},{}", row % 200, 50 + row / 200)));
    for flags in ["--from=-30", "--per log --last 30"] {
        assert_eq!(cut(&twice, flags), [(31, 51.0)], "{flags}");
    }
}

#[test]
fn a_plant_that_is_shut_down_has_no_flow_and_no_sensor_is_blamed() {
    let folder =
        folder("x,m", ["5,2", "-3,0", "-3,4e-45", "-3,0.01", "-3,2", "5,0.01"].map(String::from));
    let points = folder
        .points("reduce|rig.toml|log.csv|--rows|--set|channels.m={unit='kg/s'}|--set|hot.flow=m");
    let flags: Vec<_> =
        points.iter().map(|point| point["flags"][0].as_str().unwrap_or_default()).collect();
    assert_eq!(flags, ["", "no-flow", "no-flow", "no-flow", "wrong-direction", ""]);
    assert_eq!(points.iter().filter(|point| point.to_string().contains("swapped")).count(), 1);
}
