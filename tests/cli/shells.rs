//! What lets hxrig work from the shells of Windows. All of it works on any system.

use std::fs;

use crate::support::*;

const KANTOR: [&str; 2] =
    ["rig-configs/kantor-double-pipe.toml", "sample-data/kantor-double-pipe.csv"];

#[test]
fn a_pattern_stands_for_its_logs_in_order_but_not_in_a_formula() {
    let folder = Scratch::new();
    folder.write("rig.toml", read(KANTOR[0]));
    for name in ["day [2].csv", "day [1].csv", "-other.csv"] {
        folder.write(name, read(KANTOR[1]));
    }
    let points = folder.hxrig(&["reduce", "rig.toml", "day [?].csv", "--rows", "--format", "json"]);
    let points = points.json()["points"].as_array().unwrap().clone();
    assert_eq!(points.len(), 48);
    assert_eq!([&points[0]["source"], &points[24]["source"]], ["day [1].csv", "day [2].csv"]);
    assert_says(
        &folder.hxrig(&["reduce", "rig.toml", "*.csv", "--rows"]).success(),
        &["72 points"],
    );
    folder.hxrig(&["reduce", "rig.toml", "*.txt"]).fails(2, &["cannot read *.txt"]);

    // The formula is also a pattern that this file's name fits.
    folder.write("a.x", "x,y\n1,2\n2,4\n3,6.1\n4,7.9\n");
    let fit = folder.hxrig(&["fit", "?.x", "--y", "y", "--formula", "a*x", "--format", "json"]);
    assert_eq!(fit.json()["fits"][0]["n"], 4);
}

#[test]
fn init_and_schema_write_files_but_never_over_a_rig_file_or_a_log() {
    let folder = Scratch::new();
    let init = ["init", "--template", "heated-tube", "-o", "rig.toml"];
    folder.hxrig(&init).success();
    assert_eq!(read(folder.path("rig.toml")), hxrig(&init[..3]).success());
    folder.write("rig.toml", "edited");
    folder.hxrig(&init).fails(2, &["rig.toml already exists"]);
    folder.hxrig(&["schema", "-o", "rig.toml"]).fails(2, &["does not end in .json"]);
    assert_eq!(read(folder.path("rig.toml")), "edited");

    folder.hxrig(&["init", "--sample"]).success();
    folder.hxrig(&["init", "--sample"]).success();
    folder.write("practice-run.csv", "mine");
    folder.hxrig(&["init", "--sample"]).fails(2, &["practice-run.csv already exists"]);
    assert_eq!(fs::read(folder.path("practice-run.csv")).unwrap(), b"mine");
}

#[test]
fn a_table_that_powershell_appended_in_utf16_is_read() {
    let added = "\r\n[accept]\r\nbalance = \"6 %\"\r\n".encode_utf16().flat_map(u16::to_le_bytes);
    let folder = Scratch::new();
    let rig = folder.write("rig.toml", read(KANTOR[0]).bytes().chain(added).collect::<Vec<_>>());
    assert_says(&hxrig(&["reduce", &rig, KANTOR[1], "--rows"]).success(), &["24 accepted"]);
}
