//! Each folder of `tests/fixtures/inputs`: a made-up rig or log, a command, and its right answer.
//!
//! The answers were worked out with CoolProp, numpy and a cell-by-cell solution of a coil.
//! `calibration-gum` is example H.3 of JCGM 100:2008.

use std::fs;

use serde_json::Value;

use crate::support::*;

/// What is wrong with `found`, if it is not the `expected` text, number or range.
fn mismatch(name: &str, found: &Value, expected: &Value, within: f64) -> Option<String> {
    let agrees = match (expected, found.as_f64()) {
        (Value::String(part), _) => match part.strip_prefix('=') {
            Some(whole) => found == whole,
            None => found.to_string().contains(part.as_str()),
        },
        (Value::Array(ends), Some(found)) => (number(&ends[0])..=number(&ends[1])).contains(&found),
        (_, Some(found)) => (found / number(expected) - 1.0).abs() <= within,
        (_, None) => false,
    };
    (!agrees).then(|| format!("{name} is {found}, and should be {expected}"))
}

fn faults_of_points(found: &Value, expected: &Value) -> Vec<String> {
    let within = expected["within"].as_f64().unwrap_or(0.005);
    if let Some(parameters) = expected["parameters"].as_object() {
        let fitted = |name: &String| &found["fits"][0]["parameters"][name]["value"];
        return parameters
            .iter()
            .filter_map(|(name, value)| mismatch(name, fitted(name), value, within))
            .collect();
    }
    let list = expected["list"].as_str().unwrap_or("points");
    let (found, expected) =
        (found[list].as_array().unwrap(), expected["points"].as_array().unwrap());
    if found.len() != expected.len() {
        return vec![format!("{} points, and should be {}", found.len(), expected.len())];
    }
    let pairs = found.iter().zip(expected);
    let faults = pairs.flat_map(|(found, expected)| {
        let values = expected.as_object().unwrap().iter();
        values.filter_map(move |(name, value)| mismatch(name, &found[name], value, within))
    });
    faults.collect()
}

/// The words of a command line, in which quotes hold a text together.
fn words(line: &str) -> Vec<&str> {
    let parts = line.split(if line.contains('"') { '"' } else { '\'' }).enumerate();
    parts
        .flat_map(
            |(index, part)| {
                if index % 2 == 1 { vec![part] } else { part.split_whitespace().collect() }
            },
        )
        .collect()
}

#[test]
fn each_rig_gives_its_expected_points() {
    let (mut count, mut faults) = (0, Vec::new());
    for folder in
        fs::read_dir(project("tests/fixtures/inputs")).unwrap().map(|entry| entry.unwrap().path())
    {
        let Ok(text) = fs::read_to_string(folder.join("expected.json")) else { continue };
        let expected: Value = serde_json::from_str(&text).unwrap();
        if expected.get("points").or(expected.get("parameters")).is_some() {
            count += 1;
            let copy = Scratch::copy_of(&folder);
            for line in expected["before"].as_array().into_iter().flatten() {
                let (line, file) = line
                    .as_str()
                    .map(|line| line.split_once(" >> ").unwrap_or((line, "")))
                    .unwrap();
                let printed = copy.hxrig(&words(line)).success();
                if !file.is_empty() {
                    copy.write(file, copy.read(file) + &printed);
                }
            }
            let command = words(expected["command"].as_str().unwrap());
            let run = copy.hxrig(&[&command[..], &["--format", "json"]].concat());
            let found = run.json_with(expected["status"].as_i64().unwrap_or(0) as i32);
            let name = folder.file_name().unwrap().display();
            faults.extend(
                faults_of_points(&found, &expected).iter().map(|fault| format!("{name}: {fault}")),
            );
        }
    }
    assert!(count >= 5 && faults.is_empty(), "{count} folders: {faults:#?}");
}
