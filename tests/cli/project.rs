//! The project itself: its examples and its stored formats.

use crate::support::*;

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
