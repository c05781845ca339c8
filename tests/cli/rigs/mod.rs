//! Each kind of rig that a rig file can describe, against values worked out by hand or with CoolProp.

mod balance;
mod drafts;
mod every_key;
mod examples;
mod formulas;
mod liquids_and_orifices;
mod meetings;
mod moisture;
mod names;
mod one_side;
mod parts;
mod phase_change;
mod standard_flow;
mod stations;
mod wet_fins;
mod zones;

use serde_json::Value;

use crate::support::*;

/// `hxrig COMMAND rig log --rows`, with these keys set.
fn run(command: &str, rig: &str, log: &str, overrides: &[&str]) -> Run {
    let folder = Scratch::new();
    let (rig, log) = (folder.write("rig.toml", rig), folder.write("log.csv", log));
    hxrig(&[vec![command, &rig, &log, "--rows", "--format", "json"], sets(overrides)].concat())
}

fn point(rig: &str, log: &str, overrides: &[&str]) -> Value {
    run("reduce", rig, log, overrides).json()["points"][0].clone()
}

fn has_flag(point: &Value, flag: &str) -> bool {
    point["flags"].as_array().unwrap().iter().any(|found| found == flag)
}

#[track_caller]
fn assert_flag(point: &Value, flag: &str, saying: &str) {
    assert!(has_flag(point, flag), "no {flag} in {} {}", point["flags"], point["notes"]);
    assert_says(point["notes"].as_str().unwrap(), &[saying]);
}

#[track_caller]
fn assert_values(point: &Value, tolerance: f64, expected: &[(&str, f64)]) {
    for &(name, value) in expected {
        assert!(point[name].is_number(), "no {name}: {}", point["notes"]);
        assert_close(number(&point[name]), value, tolerance, name);
    }
}

#[track_caller]
fn assert_empty(point: &Value, names: &[&str]) {
    for name in names {
        assert!(point[name].is_null(), "{name} is {}", point[name]);
    }
}

/// The rig file and the log of one of the stored inputs.
fn input(name: &str) -> (String, String) {
    let file = |file| read(format!("tests/fixtures/inputs/{name}/{file}"));
    (file("rig.toml"), file("data.csv"))
}

/// A folder with `rig.toml` and `log.csv`.
fn folder_of(rig: &str, log: &str) -> Scratch {
    let folder = Scratch::new();
    folder.write("rig.toml", rig);
    folder.write("log.csv", log);
    folder
}
