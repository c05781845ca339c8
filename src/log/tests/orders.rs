//! Logs whose rows are not one for each time, from the oldest to the newest.

use super::*;
use crate::channel::test_channels;

const N: f64 = NOT_READ;

#[test]
fn a_log_whose_newest_row_is_first_is_read_in_order_of_time_and_through_midnight() {
    let log = read("time,T\n00:00:05,4.5\n00:00:00,3.5\n00:00:00,2.5\n23:59:55,1.5\n");
    assert_eq!((log.times, log.lines), (vec![0.0, 5.0, 5.0, 10.0], vec![5, 4, 3, 2]));
    assert_eq!(log.rows, [[1.5], [2.5], [3.5], [4.5]]);
    let rows: String = (0..5000).rev().map(|n| format!("{n},{n}.5\n")).collect();
    let log = read(format!("time,T\n{rows}"));
    assert!((0..5000).all(|n| log.times[n] == n as f64 && log.rows[n] == [n as f64 + 0.5]));
}

#[test]
fn a_long_table_gives_each_sensor_a_column_and_its_own_times() {
    let rows = [
        "a;09:00:00;1.5",
        "a;09:00:02;2.5",
        "a;09:00:04;3.5",
        "b;09:00:01;7.5",
        "b;09:00:02;8.5",
        "b;09:00:05;9.5",
    ];
    for (header, order, keys) in [
        ("Series;Time;Value", [0, 1, 2, 3, 4, 5], ""),
        ("Series;Time;Value", [0, 3, 1, 4, 2, 5], ""),
        ("Tag;Time;Reading", [2, 1, 0, 5, 4, 3], ""),
        ("wer;Zeit;wieviel", [0, 1, 2, 3, 4, 5], ""),
        ("wer;Zeit;wieviel", [0, 1, 5, 3, 4, 2], "name = 'wer'\nvalue = 3"),
    ] {
        let log = read_with(format!("{header}\n{}\n", order.map(|row| rows[row]).join("\n")), keys);
        assert_eq!(
            (log.names, log.times),
            (vec!["a".into(), "b".into()], vec![0.0, 1.0, 2.0, 4.0, 5.0]),
            "{header}"
        );
        assert_eq!(log.rows, [[1.5, N], [N, 7.5], [2.5, 8.5], [3.5, N], [N, 9.5]]);
    }
    assert_eq!(
        read_with(format!("Series;Time;Value\n{}\n", rows.join("\n")), "name = false").names,
        ["Value"]
    );
}

#[test]
fn sensors_are_named_by_whatever_tells_them_apart_and_keep_their_units() {
    let rows = |line: fn(u32, &str) -> String| {
        (0..3).flat_map(|t| ["in", "out"].map(|s| line(t, s))).collect::<String>()
    };
    let tagged = rows(|t, s| format!("0,2025-03-14T09:00:0{t}Z,6{t}.5,temperature,rig,{s}\n"));
    assert_eq!(
        read(format!("table,_time,_value,_field,_measurement,place\n{tagged}")).names,
        ["in", "out"]
    );
    let scada = rows(|t, s| {
        format!("09:00:0{t},{s},6{t}.5,{},192\n", if s == "in" { "degF" } else { "gpm" })
    });
    let log = read(format!("Time,TagName,Value,Unit,Quality\n{scada}"));
    assert_eq!((log.units, log.rows.len()), (vec!["degF".into(), "gpm".into()], 3));
}

#[test]
fn a_column_of_states_does_not_make_a_table_long() {
    let rows: String = (0..40)
        .map(|n| format!("{n},20.5,{}\n", if n < 20 { "heating" } else { "cooling" }))
        .collect();
    assert_eq!(read(format!("time,T,mode\n{rows}")).names, ["T"]);
}

#[test]
fn runs_may_be_columns() {
    let text = "Rig 2\nrun;unit;a;b;c\nT;°C;20,5;21,5;22,5\nflow;kg/s;0,4;0,5;0,6\n";
    let log = try_read(text, "transpose = true", Timing::Optional).unwrap();
    assert_eq!(
        (log.names, log.units),
        (vec!["T".into(), "flow".into()], vec!["°C".into(), "kg/s".into()])
    );
    assert_eq!(log.rows, [[20.5, 0.4], [21.5, 0.5], [22.5, 0.6]]);
    let unturned = open(text, "").unwrap().bind(&test_channels("flow = {}"), Timing::Optional);
    assert!(unturned.err().unwrap().render(false).contains("transpose = true"));
}

/// A time, and the readings of channels `a` and `b`.
type TimedPair = (f64, [f64; 2]);

/// The samples, and the warnings.
fn joined(first: &str, second: &str) -> Result<(Vec<TimedPair>, Vec<String>)> {
    let log = Log::joined(vec![open(first, "utc_offset = '+02:00'")?, open(second, "")?])?;
    let mut samples = Vec::new();
    let summary = log.bind(&test_channels("a = {}\nb = {}"), Timing::Required)?.for_each(
        |_| {},
        |sample| {
            samples.push((
                sample.time,
                [0, 1].map(|c| if sample.is_fresh(c) { sample.readings[c] } else { N }),
            ));
            Ok(())
        },
    )?;
    Ok((samples, summary.warnings()))
}

#[test]
fn logs_are_joined_by_their_clocks_and_what_that_assumes_is_said() {
    let expected = [(0.0, [N, 7.5]), (1.0, [1.5, N]), (3.0, [2.5, 8.5])];
    for (first, second, said) in [
        (
            ["2025-03-14T09:00:01+01:00", "2025-03-14T09:00:03+01:00"],
            ["1741939200", "1741939203"],
            "",
        ),
        (
            ["2025-03-14 09:00:01", "2025-03-14 09:00:03"],
            ["2025-03-14T07:00:00Z", "2025-03-14T07:00:03Z"],
            "",
        ),
        (["1741935601", "1741935603"], ["45730,375", "45730,37503472"], ""),
        (
            ["00:00:02", "00:00:04"],
            ["2025-03-15 00:00:01", "2025-03-15 00:00:04"],
            "starts from 00:00",
        ),
        (["2025-03-15 00:00:00", "2025-03-15 00:00:02"], ["23:59:59", "00:00:02"], "time of day"),
        (["11", "13"], ["10", "13"], "same moment"),
    ] {
        let a = format!("time,a\n{},1.5\n{},2.5\n", first[0], first[1]);
        let (samples, warnings) =
            joined(&a, &format!("time;b\n{};7,5\n{};8,5\n", second[0], second[1])).unwrap();
        assert_eq!(samples, expected, "{first:?}");
        assert!(
            warnings.concat().contains(said) && warnings.is_empty() == said.is_empty(),
            "{warnings:?}"
        );
    }
    let apart =
        joined("time,a\n09:00:00,1.5\n09:00:09,1.5\n", "time,b\n10:00:00,1.5\n10:00:09,1.5\n");
    assert!(apart.unwrap_err().to_string().contains("share no time"));
}
