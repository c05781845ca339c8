//! Every way of writing the time.

use jiff::civil::date;

use super::*;

fn with_times(header: &str, times: [&str; 3]) -> String {
    format!("{header};T\n{};20.5\n{};20.6\n{};20.7\n", times[0], times[1], times[2])
}

#[test]
fn clocks_give_the_same_seconds_and_the_same_start() {
    for (header, times) in [
        ("time", ["2025-03-14T23:59:59", "2025-03-15T00:00:00", "2025-03-15T00:00:02"]),
        ("time", ["2025-03-14T23:59:59+05:30", "2025-03-14T18:30:00Z", "2025-03-15T00:00:02+0530"]),
        ("when", ["14/03/2025 23:59:59", "15/03/2025 00:00:00", "15/03/2025 00:00:02"]),
        ("time", ["3/14/2025 11:59:59 PM", "3/15/2025 12:00:00 AM", "3/15/2025 12:00:02 AM"]),
        ("Datum;Zeit", ["14.03.25;23:59:59,0", "15.03.25;00:00:00,0", "15.03.25;00:00:02,0"]),
        ("Time;Date", ["23:59:59;14 Mar 2025", "0:00:00;15 Mar 2025", "0:00:02;15 Mar 2025"]),
        ("时间", ["2025/3/14 下午 11:59:59", "2025/3/15 上午 12:00:00", "2025/3/15 上午12:00:02"]),
        ("Zeit", ["14. März 2025 23:59:59", "15. März 2025 00:00:00", "15. März 2025 00:00:02"]),
        ("Year;Month;Day;Time", ["2025;3;14;23:59:59", "2025;3;15;0:00:00", "2025;3;15;0:00:02"]),
        (
            "Year;Month;Day;Hour;Minute;Second",
            ["2025;3;14;23;59;59", "2025;3;15;0;0;0", "2025;3;15;0;0;2"],
        ),
        ("timestamp", ["1741996799", "1741996800", "1741996802"]),
        ("timestamp", ["1741996799000", "1741996800000", "1741996802000"]),
        ("time", ["3824841599", "3824841600", "3824841602"]),
        ("time", ["45730.9999884259", "45731", "45731.0000231481"]),
        ("Date", ["45730,999988", "45731", "45731,000023"]),
    ] {
        let log = read(with_times(header, times));
        assert_eq!(log.times, [0.0, 1.0, 3.0], "{times:?}");
        assert_eq!(log.origin, Some(date(2025, 3, 14).at(23, 59, 59, 0)), "{times:?}");
        assert_eq!(log.summary.warnings(), [""; 0]);
    }
}

#[test]
fn times_without_a_date_give_the_same_seconds() {
    for (header, times) in [
        ("time", ["23:59:59", "00:00:00", "00:00:02"]),
        ("time", ["23:59:59", "24:00:00", "24:00:02"]),
        ("time", ["59:59.5", "00:00.5", "00:02.5"]),
        ("Time (s)", ["0:59", "1:00", "1:02"]),
        ("Time (sec)", ["45000.505", "45001.505", "45003.505"]),
        ("Tempo", ["0,011", "1,011", "3,011"]),
        ("millis", ["20", "1020", "3020"]),
        ("t [ms]", ["0", "1000", "3000"]),
        ("time", ["0.375", "0.37501157407", "0.37503472222"]),
        ("time", ["03/06/2023 10:00:00", "03/06/2023 10:00:01", "03/06/2023 10:00:03"]),
    ] {
        let log = read(with_times(header, times));
        assert_eq!((log.times, log.origin), (vec![0.0, 1.0, 3.0], None), "{times:?}");
        assert_eq!(log.summary.warnings(), [""; 0]);
    }
}

#[test]
fn spaces_may_split_a_date_from_its_time() {
    for header in ["time T", "date time T"] {
        let log = read(format!("{header}\n3/14/2025 1:00:00 PM 20.5\n3/14/2025 1:00:02 PM 20.6\n"));
        assert_eq!((log.names, log.times), (vec!["T".into()], vec![0.0, 2.0]));
        assert_eq!(log.origin, Some(date(2025, 3, 14).at(13, 0, 0, 0)));
    }
}

#[test]
fn a_guess_names_the_key_that_overrules_it() {
    for (times, guessed, key, overruled) in [
        (["1002", "2002", "3002"], 1.0, "time_unit = \"s\"", 1000.0),
        (["10:05", "10:10", "10:15"], 300.0, "time_format = \"%M:%S\"", 5.0),
    ] {
        let text = with_times("time", times);
        let (log, told) = (read(&text), read_with(&text, key));
        assert_eq!((log.times[1], told.times[1]), (guessed, overruled));
        assert!(log.summary.warnings()[0].contains(key));
        assert_eq!(told.summary.warnings(), [""; 0]);
    }
}

#[test]
fn a_date_that_matters_and_cannot_be_settled_is_refused() {
    let text =
        with_times("time", ["03/06/2023 10:00:00", "03/06/2023 10:00:01", "04/06/2023 10:00:00"]);
    assert!(refusal(&text).contains("time_format"));
    assert_eq!(read_with(&text, "time_format = '%d/%m/%Y %H:%M:%S'").times[2], 86_400.0);
    assert_eq!(read_with(&text, "time_format = '%m/%d/%Y %H:%M:%S'").times[2], 31.0 * 86_400.0);
    assert_eq!(try_read(&text, "", Timing::Optional).unwrap().rows.len(), 3);
}

#[test]
fn a_pattern_reads_any_other_spelling() {
    let text = with_times("id", ["20250314_235959", "20250315_000000", "20250315_000002"]);
    let log = read_with(text, "time = 'id'\ntime_format = '%Y%m%d_%H%M%S'");
    assert_eq!(log.times, [0.0, 1.0, 3.0]);
}

#[test]
fn a_count_is_preferred_to_a_clock_that_lost_its_seconds() {
    let log = read(with_times(
        "Date;Elapsed (s)",
        ["3/14/2025 9:00;0", "3/14/2025 9:00;1", "3/14/2025 9:00;3"],
    ));
    assert_eq!(log.times, [0.0, 1.0, 3.0]);
}

#[test]
fn an_unreadable_time_costs_its_row_only_if_times_are_required() {
    let text = with_times("time", ["09:00:00", "09:0#:01", "09:00:02"]);
    assert_eq!(read(&text).skipped(), [(Skip::Time, 1, 3)]);
    let log = try_read(&text, "", Timing::Optional).unwrap();
    assert!(log.times[1].is_nan() && log.rows[1] == [20.6]);
}

#[test]
fn times_that_lost_their_seconds_are_pointed_out() {
    let rows = "3/14/2025 9:00,20.5\n".repeat(6) + &"3/14/2025 9:01,20.5\n".repeat(6);
    let text = format!("time,T\n{rows}");
    assert!(read(&text).summary.warnings()[0].contains("lost their seconds"));
    assert_eq!(read_with(&text, "interval = '10 s'").times[11], 110.0);
}

#[test]
fn the_parts_of_a_time_may_come_in_any_order_and_in_columns_of_their_own() {
    for (header, times) in [
        ("time", ["23:59:59 14/Mar/2025", "00:00:00 15/Mar/2025", "00:00:02 15/Mar/2025"]),
        ("time", ["14.03.25,23:59:59", "15.03.25,00:00:00", "15.03.25,00:00:02"]),
        ("time", ["2025-03-14-23-59-59", "2025-03-15-00-00-00", "2025-03-15-00-00-02"]),
        ("time", ["2025-Mar-14 23.59.59", "2025-Mar-15 00.00.00", "2025-Mar-15 00.00.02"]),
        ("time", ["20250314T235959", "20250315T000000", "20250315T000002"]),
        ("time", ["20250314235959", "20250315000000", "20250315000002"]),
        (
            "time",
            ["Fri Mar 14 23:59:59 2025", "Sat Mar 15 00:00:00 2025", "Sat Mar 15 00:00:02 2025"],
        ),
        ("time", ["2025年3月14日 23:59:59", "2025年3月15日 00:00:00", "2025年3月15日 00:00:02"]),
        ("time", ["'25-03-14 23:59:59", "'25-03-15 00:00:00", "'25-03-15 00:00:02"]),
        ("time", ["03.14.25 23:59:59", "03.15.25 00:00:00", "03.15.25 00:00:02"]),
    ] {
        let log = read(with_times(header, times));
        assert_eq!(log.times, [0.0, 1.0, 3.0], "{times:?}");
        assert_eq!(log.origin, Some(date(2025, 3, 14).at(23, 59, 59, 0)), "{times:?}");
        assert_eq!(log.summary.warnings(), [""; 0]);
    }
    for (header, times) in [
        ("Time;ms", ["09:00:00;500", "09:00:00;750", "09:00:01;0"]),
        (
            "Date;Time;Fractional Seconds",
            ["3/14/2025;09:00:00;.5", "3/14/2025;09:00:00;.75", "3/14/2025;09:00:01;.0"],
        ),
        ("Hour;Minute;Second", ["23;59;59.5", "23;59;59.75", "0;0;0"]),
    ] {
        let log = read(with_times(header, times));
        assert_eq!((log.times, log.names), (vec![0.0, 0.25, 0.5], vec!["T".into()]), "{header}");
    }
}

#[test]
fn a_date_that_the_run_does_not_settle_is_named_as_a_doubt() {
    let on = |day: &str| {
        read(with_times(
            "time",
            ["0", "1", "3"].map(|s| format!("{day} 09:00:0{s}")).each_ref().map(|s| &s[..]),
        ))
    };
    for (day, start) in [
        ("04.08.2025", Some(date(2025, 8, 4).at(9, 0, 0, 0))),
        ("25-03-14", None),
        ("25/03/14", None),
    ] {
        assert_eq!(on(day).origin, start);
        assert!(on(day).summary.warnings()[0].contains("`[log] time_format`"), "{day}");
    }
    assert_eq!(on("14/03/25").origin, Some(date(2025, 3, 14).at(9, 0, 0, 0)));
    let settled =
        read(with_times("time", ["04.08.25 23:59:59", "04.09.25 00:00:00", "04.09.25 00:00:02"]));
    assert_eq!((settled.times[2], settled.summary.warnings().len()), (3.0, 0));
}

#[test]
fn days_are_counted_without_a_year_and_never_dropped() {
    let text = with_times("time", ["Dec 25 09:00:00", "Jan 01 09:01:00", "Mar 01 09:01:00"]);
    for keys in ["", "time_format = '%b %d %H:%M:%S'"] {
        let log = read_with(&text, keys);
        assert_eq!((log.times, log.origin), (vec![0.0, 604_860.0, 66.0 * 86_400.0 + 60.0], None));
    }
    let days = with_times("time", ["d1 09:00", "d8 09:01", "d15 09:02"]);
    assert!(try_read(&days, "time = 'time'\ntime_format = 'd%d %H:%M'", Timing::Required).is_err());
    let reader =
        open(&days, "").unwrap().bind(&crate::channel::test_channels("T = {}"), Timing::Required);
    let help = reader.err().unwrap().render(false);
    assert!(help.contains("`d1 09:00` in column `time`") && help.contains("time_format"), "{help}");
}
