//! The made-up logger files of `tests/fixtures/inputs`, and what `inspect` must find in each.

use std::fs;

use serde_json::Value;

use crate::support::*;

/// Units are compared without the way that a degree is spelt.
fn spelt(unit: &Value) -> Option<String> {
    let unit = unit.as_str()?.to_lowercase().replace(' ', "");
    Some(
        ["deg", "°", "o"]
            .iter()
            .fold(&unit[..], |unit, degree| unit.trim_start_matches(degree))
            .into(),
    )
}

fn is_right(found: &Value, key: &str, expected: &Value) -> bool {
    let holds =
        |text: &Value, part: &Value| text.as_str().unwrap_or("").contains(part.as_str().unwrap());
    let mut columns = found["columns"].as_array().unwrap().iter();
    match key {
        "command" => true,
        "rows" | "duration" => {
            found[key].as_f64().is_some_and(|own| (own - number(expected)).abs() < 1e-6)
        }
        // A time to the minute stands for that minute's start.
        "start_time" => {
            let clock = |text: &Value| text.as_str()?.parse::<jiff::civil::DateTime>().ok();
            clock(expected).is_some() && clock(&found[key]) == clock(expected)
        }
        "start_time_is_not" => !holds(&found["start_time"], expected),
        "no_name_holds" => !columns.any(|column| holds(&column["name"], expected)),
        "column" => columns.any(|column| {
            column["mean"]
                .as_f64()
                .is_some_and(|mean| (mean / number(&expected["mean"]) - 1.0).abs() < 1e-5)
                && expected.get("name_holds").is_none_or(|part| holds(&column["name"], part))
                && expected.get("unit").is_none_or(|unit| spelt(unit) == spelt(&column["unit"]))
        }),
        _ => panic!("nothing checks {key}"),
    }
}

#[test]
fn each_loggers_file_is_read_as_expected() {
    let (mut count, mut faults) = (0, Vec::new());
    for folder in
        fs::read_dir(project("tests/fixtures/inputs")).unwrap().map(|entry| entry.unwrap().path())
    {
        let Ok(text) = fs::read_to_string(folder.join("expected.json")) else { continue };
        let expected: Value = serde_json::from_str(&text).unwrap();
        if let Some(log) = expected["command"].as_str().unwrap().strip_prefix("inspect ") {
            count += 1;
            let args = ["inspect", &folder.join(log).display().to_string()];
            if let Some(format) = expected["or_refused_with"].as_str() {
                hxrig(&args).fails(2, &[format, "CSV"]);
                continue;
            }
            let found = json(&args);
            let wrong = expected
                .as_object()
                .unwrap()
                .iter()
                .filter(|(key, value)| !is_right(&found, key, value));
            faults.extend(wrong.map(|(key, _)| format!("{}: {key}", folder.display())));
        }
    }
    assert!(count >= 47 && faults.is_empty(), "{count} folders: {faults:#?}");
}

#[test]
fn logs_that_have_the_channels_only_together_are_to_be_joined() {
    let [rig, temps, flows] = ["rig.toml", "temps.txt", "flows.txt"]
        .map(|name| format!("tests/fixtures/inputs/split-files/{name}"));
    hxrig(&["reduce", &rig, &temps, &flows]).fails(2, &["there is no column", "add --join"]);
    assert_eq!(json(&["inspect", &temps, &flows, "--join"])["columns"][6]["name"], "mh");
}

#[test]
fn a_report_of_joined_logs_names_them_all() {
    let [rig, temps, flows] = ["rig.toml", "temps.txt", "flows.txt"]
        .map(|name| format!("tests/fixtures/inputs/split-files/{name}"));
    let page = hxrig(&["report", &rig, &temps, &flows, "--join", "-o", "-"]).success();
    assert_says(&page, &["temps.txt + flows.txt: 120 samples", "--join"]);
}

#[test]
fn more_rows_than_a_spreadsheet_holds_are_refused_before_any_is_reduced() {
    let folder = Scratch::new();
    let log = folder
        .write("log.csv", format!("Thi,Tho,Tci,Tco,mh,mc\n{}", "9,8,1,2,1,1\n".repeat(1 << 20)));
    let rig = "tests/fixtures/inputs/split-files/rig.toml";
    hxrig(&["reduce", rig, &log, "--rows", "-o", &folder.path("big.xlsx")])
        .fails(2, &["1,048,576 rows"]);
}

#[test]
fn a_cycling_rig_is_told_to_use_cycles_and_is_then_flagged() {
    let [rig, log] =
        ["rig.toml", "data.csv"].map(|name| format!("tests/fixtures/inputs/cycling-inlet/{name}"));
    let flags = points(&["reduce", &rig, &log])[0]["flags"].to_string();
    assert!(flags.contains("cycling"), "{flags}");
    let averaged =
        &points(&["reduce", &rig, &log, "--from", "0", "--set", "steady.cycles=false"])[0];
    assert!((100.0..1500.0).contains(&number(&averaged["q_hot_u95"])), "{}", averaged["q_hot_u95"]);
    let narrow =
        ["reduce", &rig, &log, "--set", "steady.cycles=false", "--set", "steady.temperature=0.7 K"];
    hxrig(&narrow).fails(1, &["--set steady.cycles=true would find 1 point"]);
}

#[cfg(unix)]
#[test]
fn a_clock_with_no_zone_is_joined_to_utc_in_this_computers_and_that_is_said() {
    let args = ["reduce", "rig.toml", "temps.csv", "flows.tdms", "--join", "--format", "json"];
    let mut command = command(&args);
    command.current_dir(project("tests/fixtures/inputs/tdms-utc-join")).env("TZ", "CET-1");
    let run = Run::from(command.output().unwrap());
    assert_says(&run.stderr, &["this computer's", "utc_offset = \"+01:00\""]);
    let found = run.json();
    assert_eq!(found["points"].as_array().unwrap().len(), 3);
    for (point, flow) in found["points"].as_array().unwrap().iter().zip([0.1, 0.2, 0.3]) {
        assert_close(number(&point["m_hot"]), flow, 0.005, "m_hot");
    }
}
