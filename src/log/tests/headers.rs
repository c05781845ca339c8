//! Headers of several rows, lines that only look like headers, and tables side by side.

use super::*;

/// Forty rows, from their number.
fn rows(row: impl Fn(u32) -> String) -> String {
    (0..40).map(|index| row(index) + "\n").collect()
}

/// Two temperatures that waver, with `between` before each.
fn readings(index: u32, between: &str) -> String {
    format!("{between}60.{}{between}41.{}", index * 7 % 10, index * 3 % 10)
}

#[test]
fn a_recorders_labelled_rows_are_read_in_any_order() {
    let labelled = [",Ch,,0001,0002", ",Tag,,Inlet,Outlet", ",Unit,,degC,degF"];
    for order in [[0, 1, 2], [0, 2, 1], [1, 0, 2], [1, 2, 0], [2, 0, 1], [2, 1, 0]] {
        for separator in [",", "\t"] {
            let header = order
                .map(|row| labelled[row].replacen(",,", ",", 1).replacen(",", ",,", 1))
                .join("\n");
            let data = rows(|n| {
                format!("2025/03/14,09:00:{:02},0.{}00{}", n / 2, n % 2 * 5, readings(n, ","))
            });
            let text = format!("Model,DX\nSampling,0.5\n\n{header}\nDate,Time,sec,,\n{data}");
            let log = read(text.replace(',', separator));
            assert_eq!(log.names, ["Inlet", "Outlet"], "{text}");
            assert_eq!(log.units, ["degC", "degF"], "{text}");
            assert_eq!((log.times[3], log.rows[1][0]), (1.5, 60.7));
            assert_eq!(log.summary.warnings(), [""; 0]);
        }
    }
}

#[test]
fn a_channel_with_no_tag_has_its_number_and_either_finds_it() {
    let data = rows(|n| format!("2025/03/14 09:00:{n:02}{}", readings(n, ",")));
    let text = format!("Ch,CH001,CH002\nTag,Inlet,\nUnit,degC,degC\n{data}");
    assert_eq!(read(&text).names, ["Inlet", "CH002"]);
    let log = open(&text, "").unwrap();
    let find = |name: &str| log.layout.find(&ColumnRef::Named(name.into()), "").unwrap();
    assert_eq!([find("Inlet"), find("CH001"), find("CH002")], [1, 1, 2]);
}

#[test]
fn pandas_levels_give_names_that_tell_the_columns_apart() {
    let data = rows(|n| format!("2025-03-14 09:00:{n:02}{}", readings(n, ",")));
    for (header, names) in [
        (",supply,return\n,mean,mean\ntime,,", ["supply", "return"]),
        (",supply,supply\n,min,max\ntime,,", ["supply min", "supply max"]),
        ("sensor,supply,return\nunit,degC,degC\ntimestamp,,", ["supply", "return"]),
    ] {
        let log = read(format!("{header}\n{data}"));
        assert_eq!((log.names, log.rows.len()), (names.map(String::from).to_vec(), 40), "{header}");
        assert_eq!(log.summary.warnings(), [""; 0]);
    }
}

#[test]
fn settings_in_sections_are_not_names() {
    for separator in [" ", "\t", ",", ";"] {
        let preamble = format!(
            "[Logger]\nName=Tank room\n[Sensor 1]\nType=Pt100{separator}class{separator}A\n[Data]\n"
        );
        let data = rows(|n| format!("{n}{}", readings(n, separator)));
        let log = read(format!("{preamble}{data}"));
        assert_eq!((log.names, log.rows.len()), (vec![String::new(); 2], 40), "{separator:?}");
        let named = read(format!("{preamble}{}\n{data}", ["time", "in", "out"].join(separator)));
        assert_eq!(named.names, ["in", "out"], "{separator:?}");
    }
}

#[test]
fn a_row_that_numbers_the_columns_is_counted_and_not_averaged() {
    let data = rows(|n| format!("{}{},0.25", n * 10, readings(n, ",")));
    for header in [
        "t [s],a,b,c\n1,2,3,4",
        "1,2,3,4\nt [s],a,b,c",
        "t [s],a,b,c\n(1),(2),(3),(4)",
        "t [s],a,b,c\n0,1,2,3",
    ] {
        let log = read(format!("{header}\n{data}"));
        assert_eq!((log.rows.len(), log.names.concat()), (40, "abc".into()), "{header}");
        assert_eq!(
            log.skipped().iter().map(|skip| skip.0).collect::<Vec<_>>(),
            [Skip::ColumnNumbers],
            "{header}"
        );
    }
    let counting = rows(|n| format!("{},{},{},{}", n + 1, n + 2, n + 3, n + 4));
    assert_eq!(read(format!("t [s],a,b,c\n{counting}")).rows.len(), 40);
}

#[test]
fn the_same_table_twice_side_by_side_is_refused() {
    let data = rows(|n| format!("{n}{},,{n}{}", readings(n, ","), readings(n + 1, ",")));
    let twice = format!("time,in,out,,time,in,out\n{data}");
    assert!(refusal(&twice).contains("side by side"));
    assert_eq!(read_with(&twice, "header_row = 1").rows.len(), 40);
    let other = read(format!("time,in,out,,time,wall,room\n{data}"));
    assert!(
        other.summary.warnings()[0]
            .contains("columns 1 to 3 and 5 to 7 seem to be tables side by side")
    );
}

#[test]
fn text_that_ends_in_readings_is_doubted_and_labels_are_not() {
    let warnings = |cell: &dyn Fn(u32) -> String| {
        read(format!("time,in,out,x\n{}", rows(|n| format!("{n}{},{}", readings(n, ","), cell(n)))))
            .summary
            .warnings()
    };
    let doubted = warnings(&|n| format!("ok flow 0.2{}", n % 7));
    assert!(
        doubted[0].starts_with("column `x` is taken for text, but its cells end in a number"),
        "{doubted:?}"
    );
    assert_eq!(warnings(&|n| format!("run {n}")), [""; 0]);
    assert_eq!(warnings(&|n| format!("Re 1.{}", n / 20)), [""; 0]);
}

#[test]
fn names_from_a_line_that_is_unlike_a_header_are_doubted() {
    for (line, between) in [
        ("Logged by the", " "),
        ("Operator:,A,B", ","),
        ("Date,Meas,Meas", ","),
        ("Range,0.5 V,10.5", ","),
    ] {
        let data = rows(|n| format!("09:00:{n:02}{}", readings(n, between)));
        let log = read(format!("{line}\n{data}"));
        let is_doubted =
            log.summary.warnings().concat().contains("line 1, which may not be a header");
        assert!(is_doubted || log.names.concat().is_empty(), "{line}: {:?}", log.names);
        assert_eq!(
            read_with(format!("{line}\n{data}"), "header_row = 1")
                .summary
                .warnings()
                .concat()
                .matches("may not be")
                .count(),
            0
        );
    }
}

#[test]
fn two_groups_are_doubted_however_the_rows_are_ordered() {
    let row =
        |n: u32| format!("2025-03-14 09:00:{n:02},{}.{}", if n < 10 { 25 } else { 250 }, n % 3);
    for (data, line) in [(rows(row), 2), (rows(|n| row(39 - n)), 32)] {
        let warnings = read(format!("time,p\n{data}")).summary.warnings();
        let expected =
            format!("`p` has 10 readings of about 25 (first on line {line}) and 30 of about 250");
        assert!(warnings.len() == 1 && warnings[0].starts_with(&expected), "{warnings:?}");
    }
}
