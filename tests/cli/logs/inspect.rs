//! `hxrig inspect`.

use serde_json::json;

use super::{piped, utf16};
use crate::support::assert_says;

const LOG: &str = "Rig 2\nZeit;T1 (°C);Notiz\n\
    14.03.2025 23:59:58;20,5;a\n14.03.2025 23:59:59;-9,9E+37;\n\
    Pumpe an\n15.03.2025 00:00:00;22,5;b\n";

#[test]
fn json_has_what_was_detected_and_each_columns_figures() {
    let found = piped(&["inspect", "-", "--format", "json"], &utf16(LOG)).json();
    assert_eq!((&found["rows"], &found["duration"]), (&json!(3), &json!(2.0)));
    assert_eq!(found["start_time"], "2025-03-14T23:59:58");
    assert_eq!(
        found["detected"],
        json!({
            "container": null, "encoding": "UTF-16LE", "delimiter": "semicolon", "decimal": "comma", "sheet": null,
            "header_row": 2, "units_row": null, "first_row": 3, "time": "Zeit", "time_form": "date and time, day first",
        })
    );
    assert_eq!(
        found["columns"][1],
        json!({
            "name": "T1", "unit": "°C", "count": 2, "missing": 1, "min": 20.5, "max": 22.5, "mean": 21.5,
            "number": 2, "header": "T1 (°C)", "holds": "numbers",
        })
    );
    assert_eq!(found["skipped"], json!([{"reason": "text", "count": 1, "first_line": 5}]));
}

#[test]
fn the_table_has_a_sparkline_and_nothing_that_a_terminal_acts_on() {
    let hostile = LOG.replace("Notiz", "\u{1b}[2JNotiz").replace(";a", ";\u{1b}]0;a\u{7}");
    let text = piped(&["inspect", "-"], hostile.as_bytes()).success();
    assert_says(
        &text,
        &["3 rows of 3 columns, over 2 s", "▁ █", "Skipped 1 line of text (line 5)"],
    );
    let draft = piped(&["init", "-"], hostile.replace("T1", "T\u{9b}1").as_bytes()).success();
    assert!(!(text + &draft).chars().any(|c| c.is_control() && c != '\n'));
}

#[test]
fn an_ambiguity_names_the_key_and_the_key_settles_it() {
    let log = b"time\tp\n0\t1,234\n1\t1,250\n";
    piped(&["inspect", "-"], log).fails(2, &["line 2", "[log] decimal", "--set log."]);
    let found = piped(&["inspect", "-", "--set", "log.decimal=,", "--format", "json"], log).json();
    assert_eq!(found["columns"][1]["max"], 1.25);
    assert_says(
        &piped(&["init", "-", "--set", "log.decimal=,"], log).success(),
        &["[log]\ndecimal = \",\""],
    );
}
