//! What an instrument printed, saved by a terminal or a script.

use super::*;
use crate::channel::test_channels;

const ROWS: [[f64; 2]; 3] = [[20.5, -0.435], [20.66, -0.44], [21.0, -0.45]];

/// Three scans in this form, where `@` is the second, and `$a` and `$b` are the readings.
fn capture(form: &str) -> String {
    let line = |(second, [a, b]): (usize, &[f64; 2])| {
        form.replace('@', &second.to_string())
            .replace("$a", &a.to_string())
            .replace("$b", &b.to_string())
            + "\r\n"
    };
    ROWS.iter().enumerate().map(line).collect()
}

#[test]
fn every_shape_of_line_is_read_after_every_shape_of_time() {
    let named = [
        "a:$a,b:$b",
        "a = $a  b = $b",
        "a: $a C | b: $b kg/s",
        "DATA,a=$a&b=$b",
        r#"{"a": $a, "ok": true, "b": $b}"#,
        "\x1b[32ma:$a\x1b[0m b:$b",
        "a $a C, b $b kg/s",
        "INFO a=$a b=$b",
        "[DEBUG] - a: $a, b: $b",
    ];
    let bare = ["($a, $b)", "[$a $b]", "<$a,$b>", "$aC, $bkg/s", "DATA: $a,$b", r"b'$a,$b\r\n'"];
    for time in [
        "12:00:0@.250 -> ",
        "[2025-03-14 12:00:0@] ",
        "[Fri Mar 14 12:00:0@.123 2025] ",
        "11/21/2024 3:04:1@ PM ",
        "2025-03-14T12:00:0@Z: ",
        "2025-03-14 12:00:0@,123 - ",
        "14 Mar 2025 12:00:0@ CET\t",
        "12:00:0@,",
    ] {
        for form in named.iter().chain(&bare) {
            let text = format!("Logger ready\r\n{}", capture(&format!("{time}{form}")));
            let log = try_read(&text, "", Timing::Required).unwrap_or_else(|_| panic!("{text}"));
            assert_eq!(
                (log.rows, log.times),
                (ROWS.map(Vec::from).into(), vec![0.0, 1.0, 2.0]),
                "{text}"
            );
            assert!(log.names == ["a", "b"] || bare.contains(form), "{:?}: {text}", log.names);
            assert_eq!((log.lines, log.summary.warnings()), (vec![2, 3, 4], vec![]), "{text}");
        }
    }
}

#[test]
fn a_time_with_only_a_space_after_it_hides_no_sensor() {
    for (header, names) in
        [("", ["", ""]), ("Date Time b, a\n", ["b", "a"]), ("Time, b, a\n", ["b", "a"])]
    {
        for (form, units) in [("$bC, $aF", ["C", "F"]), ("$b,$a", ["", ""])] {
            let text = header.to_owned() + &capture(&format!("11/21/2024 15:04:1@ {form}"));
            let log = read(&text);
            assert_eq!((&log.rows[2], &log.times[2]), (&vec![-0.45, 21.0], &2.0), "{text}");
            assert!(log.names == names && log.units == units, "{text}");
            let layout = open(&text, "").unwrap().layout;
            assert_eq!(layout.columns.last().unwrap().number, Some(2));
        }
    }
}

#[test]
fn json_lines_may_nest_change_their_order_and_bring_new_names() {
    let text = capture(r#"{"time": "2025-05-27T11:00:0@", "hot": {"in": $a, "out": [$b, null]}}"#)
        + &r#"{"late": 7, "hot": {"out": [1, 2], "in": 3}, "time": "2025-05-27T11:00:05"}
"#
        .repeat(2);
    let log = read(&text);
    assert_eq!(log.names, ["hot_in", "hot_out_1", "hot_out_2", "late"]);
    assert_eq!(
        (&log.rows[0][..2], &log.rows[3][..], log.times[3]),
        (&ROWS[0][..], &[3.0, 1.0, 2.0, 7.0][..], 5.0)
    );
    let listed = format!("[\n{}]\n", capture(r#"{"t": @, "a": $a, "b": $b},"#));
    assert_eq!(read(listed).rows, ROWS);
}

#[test]
fn values_on_lines_of_their_own_make_one_row_if_they_come_together() {
    let together = read(capture("12:00:0@.00 -> a: $a\r\n12:00:0@.03 -> b: $b"));
    assert_eq!((together.rows, together.lines), (ROWS.map(Vec::from).into(), vec![1, 3, 5]));
    assert_eq!(read_with(capture("a $a\nb $b"), "interval = '1 s'").rows, ROWS);
    let apart = read(capture("12:00:0@.0 -> a: $a\r\n12:00:0@.5 -> b: $b").repeat(2));
    assert_eq!((&apart.rows[1], apart.times[1]), (&vec![NOT_READ, -0.435], 0.5));
}

#[test]
fn whatever_is_not_read_in_a_capture_is_counted() {
    let sound = capture("t=@ a=$aC b=$b0");
    for (line, said) in [
        ("Pump started\n", "1 line of text (line 4)"),
        ("t=3 a=20C b=0.5 t=4 a=21C\n", "too many fields (line 4)"),
        ("t=3 a=20,5C b=0.5\n", "too many fields (line 4)"),
        ("t=3 a=68F b=0.5\n", "1 of `a` (1 not a number, line 4)"),
        ("t=3 a!=20C b=0.5\n", "only once is not read: `a!` (first on line 4)"),
        ("t=3 a=20C b=-0.4", "torn last row"),
        ("t=3 a=20C", "torn last row"),
        ("{\"t\": 3, \"a\": 2\n", "too few fields (line 4)"),
    ] {
        let warnings = read(sound.clone() + line).summary.warnings();
        assert!(warnings.concat().contains(said), "{line}: {warnings:?}");
    }
    assert_eq!(read(format!("Version: 1.2\n{sound}t=3 a=20C b=-0.410")).rows[3], [20.0, -0.41]);
}

#[test]
fn a_damaged_unit_in_the_first_line_loses_only_that_reading() {
    let log = read(capture("t=@ a=$aC b=$b").replacen('C', "K", 1));
    assert_eq!((&log.units[0][..], &log.rows[1..]), ("C", &ROWS.map(Vec::from)[1..]));
    assert!(log.summary.warnings()[0].contains("1 of `a` (1 not a number, line 1)"));
}

#[test]
fn a_minus_sign_that_stands_apart_from_its_number_is_not_dropped() {
    let log = read(capture("12:00:0@.0 -> - $a, ($b)"));
    assert_eq!(log.rows[1][0], -20.66);
}

#[test]
fn commas_that_can_only_be_decimal_marks_are_read_so() {
    for form in ["t: @ a: $a b: $b", "t=@;a=$a;b=$b"] {
        assert_eq!(read(capture(form).replace('.', ",")).rows, ROWS, "{form}");
    }
}

#[test]
fn a_table_with_some_named_cells_keeps_its_header() {
    let log = read(format!("time,T,set point\n{}", capture("@,$a,sp=$b")));
    assert_eq!(
        (log.names, log.rows),
        (vec!["T".into(), "set point".into()], ROWS.map(Vec::from).into())
    );
    assert_eq!(read(format!("time;T;run\n{}", capture("@;1.234,5;coil 2"))).rows, [[1234.5]; 3]);
}

#[test]
fn a_pattern_reads_any_other_line_and_counts_those_that_it_does_not_match() {
    let text = capture("12:00:0@.1 -> Reading @/50 is $a, or $b*7F") + "12:00:04.0 -> Done\n";
    let log = read_with(&text, r"pattern = 'is (?<a>[^,]+), or (?<b>[^*]+)\*'");
    assert_eq!((&log.names[1][..], &log.rows[1][..], log.times[2]), ("b", &ROWS[1][..], 2.0));
    assert_eq!(log.skipped(), [(Skip::NoMatch, 1, 4)]);
    let own_time = read_with(
        capture("at 9:0@:00 #FE0C"),
        r"pattern = 'at (?<time>\S+) #(?<a>\w+)'
hex = true",
    );
    assert_eq!((own_time.rows[0][0], own_time.times[1]), (-500.0, 60.0));
    let none = open(&text, "pattern = 'T=(?<a>.*)'").err().unwrap();
    assert!(none.to_string().contains("no line matches"));
}

#[test]
fn a_value_with_no_name_is_called_what_the_monitor_calls_it() {
    let log = open(capture("@,a=$a,b=$b"), "time = 'field1'").unwrap();
    let reader = log.bind(&test_channels("b = {}"), Timing::Required).unwrap();
    assert_eq!(reader.for_each(|_| {}, |_| Ok(())).unwrap().rows, 3);
}
