//! The forms that results take, and where they go.

use std::fs;
use std::io::{Read, Write};
use std::process::Stdio;

use calamine::{Data, Reader};
use unicode_width::UnicodeWidthStr;

use crate::bench_rig;
use crate::support::*;

const RUN: [&str; 3] = ["reduce", "rig-configs/coil-02.toml", "sample-data/coil-02-run.csv"];

fn with<'a>(more: &[&'a str]) -> Vec<&'a str> {
    [&RUN[..], more].concat()
}

fn sheet(path: &str) -> Vec<Vec<Data>> {
    let range = calamine::open_workbook_auto(path).unwrap().worksheet_range("points").unwrap();
    range.rows().map(<[Data]>::to_vec).collect()
}

#[test]
fn every_table_fits_100_columns() {
    let kantor =
        ["rig-configs/kantor-double-pipe.toml", "sample-data/kantor-double-pipe.csv", "--rows"];
    let runs =
        ["reduce", "compare", "diagnose", "explain"].map(|command| vec![command, RUN[1], RUN[2]]);
    let others = [
        vec!["size", "rig-configs/acetone-hairpin.toml"],
        vec!["rate", "rig-configs/water-kern.toml"],
        vec!["check", RUN[1]],
        [&["reduce"], &kantor[..]].concat(),
    ];
    for args in runs.into_iter().chain(others) {
        for line in hxrig(&args).success().lines() {
            assert!(line.width() <= 100, "{args:?}: {line}");
        }
    }
}

#[test]
fn csv_json_and_xlsx_hold_the_same_digits() {
    let folder = Scratch::new();
    for name in ["out.csv", "out.json", "out.XLSX"] {
        assert_eq!(hxrig(&with(&["-o", &folder.path(name)])).success(), "");
    }
    let json: serde_json::Value =
        serde_json::from_slice(&fs::read(folder.path("out.json")).unwrap()).unwrap();
    assert_eq!((&json["format"], &json["units"]["ua"]), (&1.into(), &"W/K".into()));
    let mut csv = csv::Reader::from_path(folder.path("out.csv")).unwrap();
    let column = csv.headers().unwrap().iter().position(|name| name == "ua [W/K]").unwrap();
    let (records, cells): (Vec<_>, _) = (csv.records().collect(), sheet(&folder.path("out.XLSX")));
    assert_eq!((records.len(), cells.len()), (12, 13));
    for (index, record) in records.into_iter().enumerate() {
        let ua = number(&json["points"][index]["ua"]);
        assert_eq!(
            (record.unwrap()[column].parse::<f64>().unwrap(), &cells[index + 1][column]),
            (ua, &Data::Float(ua))
        );
    }
}

#[test]
fn a_label_stays_text_and_never_drives_the_terminal() {
    let folder = Scratch::new();
    let rig = folder.write(
        "rig.toml",
        format!("name = \"a\\u001b[2J\"\n{}[log]\nlabel = 'run'", bench_rig::rig(0.1, 1.0)),
    );
    let log = folder.write(
        "log.csv",
        format!(
            "run,{}\n=1+2,60,50,20,30,0.1,0.1\n@b\u{1b}[31m\u{9b},60,50,20,30,0.1,0.1\n",
            bench_rig::HEADER
        ),
    );
    let reduce =
        |more: &[&str]| hxrig(&[&["reduce", &rig, &log, "--rows"], more].concat()).success();
    for format in ["table", "csv", "json"] {
        assert!(
            !reduce(&["--format", format]).contains(|c: char| c.is_control() && c != '\n'),
            "{format}"
        );
    }
    assert_says(&reduce(&["--format", "csv"]), &[",'=1+2,", ",'@b"]);
    reduce(&["-o", &folder.path("out.xlsx")]);
    assert_eq!(sheet(&folder.path("out.xlsx"))[1][2], Data::String("=1+2".into()));
}

#[test]
fn results_never_replace_an_input_and_a_failure_spares_the_old_file() {
    let folder = Scratch::new();
    let (log, old) = (
        folder.write("log.csv", fs::read(project(RUN[2])).unwrap()),
        folder.write("old.csv", "kept"),
    );
    hxrig(&["reduce", RUN[1], &log, "-o", &log]).fails(2, &["is an input"]);
    hxrig(&["reduce", RUN[1], &log, "absent.csv", "--each-sample", "-o", &old])
        .fails(2, &["absent.csv"]);
    hxrig(&with(&["-o", &folder.path("out.pdf")])).fails(2, &[".xlsx"]);
    assert_eq!(fs::read_to_string(&old).unwrap(), "kept");
    assert_eq!(fs::read_dir(folder.path("")).unwrap().count(), 2);
}

#[test]
fn several_logs_and_standard_input_are_numbered_in_order() {
    let mut child = command(&with(&["-", RUN[2], "--format", "json"]))
        .stdin(Stdio::piped())
        .stdout(Stdio::piped())
        .stderr(Stdio::piped())
        .spawn()
        .unwrap();
    child.stdin.take().unwrap().write_all(&fs::read(project(RUN[2])).unwrap()).unwrap();
    let results = Run::from(child.wait_with_output().unwrap()).json();
    let points = results["points"].as_array().unwrap();
    assert_eq!(points.len(), 36);
    for (index, point) in points.iter().enumerate() {
        assert_eq!(
            (&point["point"], &point["ua"]),
            (&(index + 1).into(), &points[index % 12]["ua"])
        );
        assert_eq!(point["source"] == "standard input", index / 12 == 1);
    }
}

#[test]
fn a_window_is_one_point_and_each_sample_is_one_row() {
    let window = points(&with(&["--from", "480", "--to", "11 min"]));
    assert_eq!(
        (window.len(), &window[0]["samples"], &window[0]["start_time"]),
        (1, &181.into(), &"2025-03-14T09:08:00".into())
    );
    let samples = points(&with(&["--each-sample", "--from", "480", "--to", "660"]));
    assert_eq!((samples.len(), samples[0].get("ua_u95")), (181, None));
    let mean = samples.iter().map(|sample| number(&sample["q_hot"])).sum::<f64>() / 181.0;
    assert_close(mean, number(&window[0]["q_hot"]), 1e-4, "the mean duty");
    assert_eq!(
        points(&with(&["--each-sample"])).len(),
        fs::read_to_string(project(RUN[2])).unwrap().lines().count() - 1
    );
    hxrig(&with(&["--from", "90000"])).fails(1, &["no sample"]);
}

#[test]
fn a_closed_pipe_is_no_failure() {
    let mut child = command(&with(&["--each-sample", "--format", "csv"]))
        .stdout(Stdio::piped())
        .stderr(Stdio::piped())
        .spawn()
        .unwrap();
    child.stdout.take().unwrap().read_exact(&mut [0; 10]).unwrap();
    let run = Run::from(child.wait_with_output().unwrap());
    assert_eq!((run.status, run.stderr.as_str()), (Some(0), ""));
}

#[test]
fn completions_know_the_commands() {
    for shell in ["bash", "zsh", "fish", "powershell"] {
        assert_says(&hxrig(&["completions", shell]).success(), &["diagnose", "each-sample"]);
    }
}
