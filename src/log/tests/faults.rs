//! Files that are damaged, ambiguous or no log at all.

use super::*;
use crate::channel::test_channels;

const HEAD: &str = "time,T1,T2\n0,20.50,30.50\n1,20.51,30.51\n2,20.52,30.52\n";

#[test]
fn whatever_stands_between_rows_is_counted() {
    for (line, skip) in [
        ("# pump changed", Skip::Comment),
        ("#3,20.53,30.53", Skip::Comment),
        ("time,T1,T2", Skip::Header),
        ("Valve opened to 3", Skip::Text),
        ("valve opened,,", Skip::Text),
        ("3,valve opened", Skip::Short),
        ("Total,61.53,91.53", Skip::Statistics),
        ("3,20.53", Skip::Short),
        ("3,20.53,304,20.54,30.54", Skip::Long),
    ] {
        for timing in [Timing::Required, Timing::Optional] {
            let log = try_read(format!("{HEAD}{line}\n\n,,\n5,20.55,30.55\n"), "", timing).unwrap();
            assert_eq!(log.skipped(), [(skip, 1, 5)], "{line}");
            assert_eq!(log.lines, [2, 3, 4, 8], "{line}");
        }
    }
}

#[test]
fn no_column_is_typed_by_its_first_row() {
    for (first, missing) in [("", 1), ("1e-3", 0), ("about 20", 1), ("#N/A", 1)] {
        let log = read(format!("time,T1,T2\n0,{first},30\n1,20.5,30.5\n2,20.6,30.6\n"));
        assert_eq!(log.names, ["T1", "T2"]);
        assert_eq!((log.rows.len(), log.summary.gaps[0].missing), (3, missing), "{first}");
    }
}

#[test]
fn a_row_of_failed_sensors_is_still_a_row() {
    let log = read(format!("{HEAD}3,BURNOUT,+++++++\n4,,\n5,fault,nan\n"));
    assert_eq!(log.times, [0.0, 1.0, 2.0, 3.0, 4.0, 5.0]);
    assert_eq!(
        log.summary.warnings(),
        ["readings missing from 6 rows: 3 of `T1` (1 not a number, line 7) and 3 of `T2`"]
    );
}

#[test]
fn a_torn_last_row_is_dropped_and_a_whole_one_kept() {
    for torn in ["3,20.53,30.5", "3,20.53,3", "3,20.53,", "3,20.5", "3", "3,20.53,30.\0\0\0"] {
        assert_eq!(read(format!("{HEAD}{torn}")).skipped(), [(Skip::Torn, 1, 5)], "{torn}");
    }
    assert_eq!(read(format!("{HEAD}3,20.53,30.53")).rows[3], [20.53, 30.53]);
    assert_eq!(read(format!("{HEAD}3,20.53,30.5\n")).rows[3], [20.53, 30.5]);
}

#[test]
fn a_comma_that_could_group_thousands_follows_the_rest_of_the_file() {
    assert_eq!(read("time\tp\tT\n0\t1,234\t20,5\n").rows, [[1.234, 20.5]]);
    assert_eq!(read("time\tp\tT\n0\t1,234\t20.5\n").rows, [[1234.0, 20.5]]);
    assert!(refusal("time\tT1\tT2\n0.5\t20,123\t30,456\n").contains("[log] decimal"));
    let unsettled = "time\tp\tT\n0\t1,234\t20\n";
    assert!(
        refusal(unsettled).contains("`1,234` on line 2")
            && refusal(unsettled).contains("[log] decimal")
    );
    assert_eq!(read_with(unsettled, "decimal = '.'").rows, [[1234.0, 20.0]]);
    let reader = open(unsettled, "")
        .unwrap()
        .bind(&test_channels("T = { unit = 'degC' }"), Timing::Required);
    assert_eq!(reader.unwrap().for_each(|_| {}, |_| Ok(())).unwrap().rows, 1);
}

#[test]
fn decimal_commas_between_commas_are_refused() {
    assert!(
        refusal("time,T1,T2\n0,20,5,30,5\n1,20,6,30,6\n")
            .contains("3 names, but the rows have 5 fields")
    );
}

#[test]
fn joined_logs_must_agree_on_their_columns() {
    assert!(
        refusal(format!("{HEAD}time,T2,T1\n0,30.5,20.5\n"))
            .contains("line 5 has `T2` in the place of column `T1`")
    );
    let with_unit = |unit| format!("time,T\ns,{unit}\n0,20.5\n1,20.6\n");
    assert_eq!(read(with_unit("degC").repeat(2)).times, [0.0, 1.0, 0.0, 1.0]);
    assert!(refusal(with_unit("degC") + &with_unit("degF")).contains("`degF`"));
}

#[test]
fn numbers_above_the_header_are_counted() {
    let log = read(format!("gain,offset (K),span\n1.0,0.5,100\n\n{HEAD}"));
    assert_eq!(log.skipped(), [(Skip::AboveHeader, 1, 2)]);
    assert_eq!(log.lines, [5, 6, 7]);
}

#[test]
fn columns_are_matched_exactly_first_and_never_by_chance() {
    let text = "time,AR,AR,t1,T1,Cold Outlet (°F)\n0,1,2,3,4,212\n";
    let first = |channel: &str| {
        let mut reading = 0.0;
        let reader = open(text, "")?.bind(&test_channels(channel), Timing::Required)?;
        let take = |sample: crate::channel::Sample| {
            reading = sample.readings[0];
            Ok(())
        };
        reader.for_each(|_| {}, take).map(|_| reading)
    };
    assert_eq!(first("T1 = {}").unwrap(), 4.0);
    assert_eq!(first("x = { column = 3 }").unwrap(), 2.0);
    assert_eq!(first("cold_outlet = {}").unwrap(), 100.0);
    for (channel, message) in [
        ("AR = {}", "columns 2 and 3"),
        ("x = { column = 'Cold Outlte' }", "did you mean `Cold Outlet`"),
        ("x = { column = 7 }", "the table has 6 columns"),
        ("cold_outlet = { unit = 'degC' }", "in degC, but the log's header says °F"),
    ] {
        assert!(first(channel).unwrap_err().render(false).contains(message), "{channel}");
    }
}

#[test]
fn what_is_not_a_table_is_refused() {
    let prose: String =
        (1..=30).map(|n| format!("21:57:{n:02}.795 -> Reading {n}/30: 52.{n} kΩ\n")).collect();
    for (bytes, message) in [
        (format!("21:57:00.000 -> Taking readings in clean air\n{prose}").as_bytes(), "no table"),
        (b"time,T1,T2\n", "no table"),
        (b"[hot]\nfluid = \"water\"\nrows = 2\n", "no table"),
        (b"\n", "empty"),
        (b"{\"format\": 1}", "JSON"),
        (b"\x1f\x8b\x08", "gzip"),
        (b"PK\x03\x04 and no more", "not a workbook"),
        (&[1, 2, 3, 200].repeat(100), "not a text file"),
    ] {
        assert!(refusal(bytes).contains(message), "{message}");
    }
}

#[test]
fn limits_are_refused_by_name() {
    let long = "9".repeat(2 * limits::LINE);
    let rows = "1,20.5,30.5\n".repeat(20_000);
    assert!(refusal(format!("{HEAD}{long}")).contains("line 5 is longer than the size limit"));
    assert!(
        refusal(format!("{HEAD}{rows}{long}")).contains("line 20005 is longer than the size limit")
    );
    assert!(refusal("1,".repeat(limits::COLUMNS) + "1\n").contains("maximum of 4096 columns"));
}

#[test]
fn a_sensor_that_is_read_at_intervals_is_held_between_them_and_is_not_missing() {
    let row = |n: u32| {
        format!("{n},50.{n},{}\n", if n.is_multiple_of(5) { format!("{n}") } else { String::new() })
    };
    let text = format!("time,T,F\n{}", (0..40).map(row).collect::<String>());
    let channels = test_channels("T = { unit = 'degC' }\nF = { unit = 'kg/s' }");
    let flows = |keys| {
        let (reader, mut flows) =
            (open(&text, keys).unwrap().bind(&channels, Timing::Required), vec![]);
        let summary = reader.unwrap().for_each(
            |_| {},
            |sample| {
                flows.push((sample.readings[1], sample.is_fresh(1)));
                Ok(())
            },
        );
        (flows, summary.unwrap().gaps[1].missing)
    };
    let (sparse, missing) = flows("");
    assert_eq!((&sparse[4..7], missing), (&[(0.0, false), (5.0, true), (5.0, false)][..], 0));
    let (dense, missing) = flows("sparse = false");
    assert!(dense[4].0.is_nan() && dense[4].1 && missing == 32);
}

#[test]
fn a_computed_channel_leaves_labels_and_counts_alone_in_either_order_of_time() {
    let channels = test_channels(
        "P = { formula = 'V * I', unit = 'W' }\nV = { unit = 'V', valid = [0, 50] }\nI = { unit = 'A' }",
    );
    let mut rows = ["09:00:00,10,2,a", "09:00:01,99,2,b", "09:00:02,30,3,c", "09:00:03,40,0.5,d"];
    for _ in 0..2 {
        let text = format!("time,V,I,run\n{}\n", rows.join("\n"));
        let reader = open(&text, "label = 'run'").unwrap().bind(&channels, Timing::Required);
        let mut seen = Vec::new();
        let summary = reader.unwrap().for_each(
            |_| {},
            |sample| {
                seen.push(format!("{} {}", sample.label.unwrap(), sample.readings[0]));
                Ok(())
            },
        );
        assert_eq!(seen, ["a 20", "b NaN", "c 90", "d 20"]);
        let missing: Vec<_> = summary.unwrap().gaps.iter().map(|gaps| gaps.missing).collect();
        assert_eq!(missing, [1, 0]);
        rows.reverse();
    }
}
