//! Each kind of rig that a rig file can describe, against values worked out by hand or with CoolProp.

mod balance;
mod drafts;
mod every_key;
mod examples;
mod formulas;
mod meetings;
mod names;
mod one_side;
mod phase_change;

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
