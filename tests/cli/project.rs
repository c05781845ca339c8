//! The project itself: its manual, its examples and its stored formats.

use std::fs;
use std::path::PathBuf;

use crate::support::*;

/// A line's words, as a shell splits them.
fn words(line: &str) -> Vec<&str> {
    let parts = line.split('"').enumerate();
    parts
        .flat_map(
            |(index, part)| {
                if index % 2 == 1 { vec![part] } else { part.split_whitespace().collect() }
            },
        )
        .collect()
}

#[test]
fn the_readmes_commands_work_in_the_order_given() {
    let folder = Scratch::new();
    for (name, extension) in [("rig-configs", "toml"), ("sample-data", "csv")] {
        for path in files(&project(name), extension) {
            let copy = PathBuf::from(folder.path("")).join(path.strip_prefix(project("")).unwrap());
            fs::create_dir_all(copy.parent().unwrap()).unwrap();
            fs::copy(&path, copy).unwrap();
        }
    }
    let readme = read("README.md");
    let lines = readme
        .split("```sh\n")
        .skip(1)
        .flat_map(|block| block.split("```").next().unwrap().lines());
    let commands: Vec<_> = lines
        .filter_map(|line| {
            line.split(" #")
                .next()?
                .strip_prefix("hxrig ")
                .or(line.split(" #").next()?.strip_prefix("cargo run --release -- "))
        })
        .collect();
    assert!(commands.len() >= 8 && commands[0].trim() == "demo", "{commands:?}");
    for line in commands {
        let (line, file) =
            line.split_once(" > ").map_or((line, None), |(line, file)| (line, Some(file.trim())));
        let mut args = words(line);
        if ["demo", "monitor"].contains(&args[0]) {
            args.extend(["--headless", "--speed", "max", "--duration", "10min"]);
        }
        let printed =
            Run::from(command(&args).current_dir(folder.path("")).output().unwrap()).success();
        assert!(!printed.is_empty() || args.contains(&"-o"), "{line}");
        file.map(|file| folder.write(file, printed));
    }
}

#[test]
fn every_link_in_the_manual_leads_somewhere() {
    let anchor = |heading: &str| -> String {
        heading
            .to_lowercase()
            .replace(' ', "-")
            .chars()
            .filter(|c| c.is_alphanumeric() || "-_".contains(*c))
            .collect()
    };
    for page in files(&project("docs"), "md").into_iter().chain([project("README.md")]) {
        for link in read(&page)
            .split("](")
            .skip(1)
            .filter_map(|after| after.split(')').next())
            .filter(|link| !link.contains("://"))
        {
            let (file, section) = link.split_once('#').unwrap_or((link, ""));
            let target =
                if file.is_empty() { page.clone() } else { page.parent().unwrap().join(file) };
            let has_section = || {
                read(&target)
                    .lines()
                    .filter(|line| line.starts_with('#'))
                    .any(|line| anchor(line.trim_start_matches(['#', ' '])) == section)
            };
            assert!(
                target.exists() && (section.is_empty() || has_section()),
                "{}: {link}",
                page.display()
            );
        }
    }
}

#[test]
fn every_example_rig_file_is_valid() {
    let examples = files(&project("rig-configs"), "toml");
    assert!(examples.len() > 15);
    for path in examples.iter().filter(|path| !path.ends_with("wind-tunnel.toml")) {
        assert_says(&hxrig(&["check", path.to_str().unwrap()]).success(), &["is valid"]);
    }
}

#[test]
fn the_helical_campaign_lies_under_its_model_by_the_factor_it_was_simulated_with() {
    let points = points(&[
        "compare",
        "rig-configs/helical-rig.toml",
        "sample-data/helical-campaign.csv",
        "--model",
        "salimpour",
    ]);
    assert_eq!(points.len(), 9);
    for point in points {
        assert_close(number(&point["ua"]) / number(&point["ua_model"]), 0.85, 0.015, "the factor");
    }
}

const STORED: &str = "tests/fixtures/format-1";

/// Every name that the stored results have must still be given, with the same value.
#[test]
fn a_rig_file_of_format_1_still_gives_its_stored_results() {
    let stored: serde_json::Value =
        serde_json::from_str(&read(format!("{STORED}/results.json"))).unwrap();
    let now = json(&[
        "reduce",
        &format!("{STORED}/rig.toml"),
        &format!("{STORED}/readings.csv"),
        "--rows",
    ]);
    assert_eq!(stored["points"].as_array().unwrap().len(), now["points"].as_array().unwrap().len());
    for (stored, now) in
        stored["points"].as_array().unwrap().iter().zip(now["points"].as_array().unwrap())
    {
        for (name, value) in stored.as_object().unwrap().iter().filter(|(name, _)| *name != "notes")
        {
            match value.as_f64() {
                Some(value) => assert!(
                    (number(&now[name]) - value).abs() <= 1e-4 * value.abs() + 1e-7,
                    "{name}"
                ),
                None => assert_eq!(now.get(name), Some(value), "{name}"),
            }
        }
    }
}

#[test]
fn result_tables_of_format_1_are_read_whole() {
    let fits = ["csv", "json", "xlsx"].map(|extension| {
        json(&["fit", &format!("{STORED}/results.{extension}"), "--y", "j_mod", "--x", "re_dh"])
                ["fits"][0]
                .clone()
    });
    for fit in &fits {
        assert_eq!((&fit["n"], &fit["parameters"]), (&4.into(), &fits[0]["parameters"]));
    }
}
