//! The sample run gives the same points however it is saved.

use std::fs;

use serde_json::Value;

use super::{piped, utf16};
use crate::support::{Scratch, assert_says, hxrig, json, project};

const RIG: &str = "rig-configs/coil-02.toml";
const RUN: &str = "sample-data/coil-02-run.csv";

fn run_text() -> String {
    fs::read_to_string(project(RUN)).unwrap()
}

/// The points, without the name of the file that they came from.
fn nameless(mut results: Value) -> Value {
    for point in results["points"].as_array_mut().unwrap() {
        point["source"].take();
    }
    results["points"].take()
}

fn workbook(text: &str) -> Vec<u8> {
    let mut book = rust_xlsxwriter::Workbook::new();
    let sheet = book.add_worksheet();
    let dates = rust_xlsxwriter::Format::new().set_num_format("m/d/yy h:mm");
    for (row, line) in (0..).zip(text.lines()) {
        for (column, cell) in (0..).zip(line.split(',')) {
            match (cell.parse::<f64>(), rust_xlsxwriter::ExcelDateTime::parse_from_str(cell)) {
                (Ok(number), _) => sheet.write(row, column, number),
                (_, Ok(time)) => sheet.write_with_format(row, column, &time, &dates),
                _ => sheet.write(row, column, cell),
            }
            .unwrap();
        }
    }
    book.save_to_buffer().unwrap()
}

#[test]
fn the_points_are_the_same_to_the_last_digit() {
    let (text, expected) = (run_text(), nameless(json(&["reduce", RIG, RUN])));
    assert_eq!(expected.as_array().unwrap().len(), 12);
    let german = text.replace(',', ";").replace('.', ",").replace("2025-03-14", "14.03.2025");
    let quoted: String =
        text.lines().map(|line| format!("\"{}\"\r\n", line.replace(',', "\",\""))).collect();
    let bare = text.replace(",0.", ",.").replace(",-0.", ",-.");
    assert!(bare.len() + 1000 < text.len(), "many numbers lose their zero");
    for bytes in [
        bare.replace(',', ";").replace('.', ",").into_bytes(),
        bare.into_bytes(),
        utf16(&german.replace(';', "\t")),
        german.into_bytes(),
        quoted.into_bytes(),
        text.replace(',', "  ").replace("2025-03-14", "3/14/25").into_bytes(),
        workbook(&text),
    ] {
        let run = piped(&["reduce", RIG, "-", "--format", "json"], &bytes);
        assert!(!run.stderr.contains("skipped"), "{}", run.stderr);
        assert!(nameless(run.json()) == expected);
    }
}

#[test]
fn skipped_lines_and_missing_readings_are_reported() {
    let mut lines: Vec<_> = run_text().lines().map(String::from).collect();
    lines.insert(1999, "Nozzle 3 opened".into());
    lines[2999] = lines[2999].replacen(",87.", ",OVLD 87.", 1);
    let scratch = Scratch::new();
    let run = hxrig(&[
        "reduce",
        RIG,
        &scratch.write("run.csv", lines.join("\n") + "\n2025-03-14 10:18:00,31.9"),
    ]);
    assert_says(
        &run.stderr,
        &[
            "1 line of text (line 2000)",
            "1 torn last row",
            "1 of `barometer` (1 not a number, line 3000)",
        ],
    );
    assert_eq!(run.status, Some(0));
}
