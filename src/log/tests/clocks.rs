//! Times that are spread over several fields, lack a year, start again, or stand beside each sensor.

use jiff::civil::date;

use super::*;

fn rows(count: u32, row: impl Fn(u32) -> String) -> String {
    (0..count).map(|index| row(index) + "\n").collect()
}

#[track_caller]
fn assert_steps(log: &Outcome, count: u32, step: f64) {
    assert_eq!(log.times, (0..count).map(|index| f64::from(index) * step).collect::<Vec<_>>());
}

/// Ten minutes a row from 23:00 on 28 February 2024: the day of the year, the hour and the minute.
fn leap_night(index: u32) -> (u32, u32, u32) {
    let minutes = 23 * 60 + index * 10;
    (59 + minutes / 1440, minutes % 1440 / 60, minutes % 60)
}

#[test]
fn a_date_and_time_in_several_fields_is_one_time() {
    type Spelling = fn(u32, u32, u32) -> String;
    let forms: [(&str, Spelling); 8] = [
        ("Year,Day,Hour_Minute,T\n", |day, h, m| format!("2024,{day},{},", h * 100 + m)),
        ("Year,DOY,hhmm,T\n", |day, h, m| format!("2024,{day},{h:02}{m:02},")),
        ("year,month,day,hour,minute,T\n", |day, h, m| format!("2024,2,{},{h},{m},", day - 31)),
        ("", |day, h, m| format!("2024,{day},{},", h * 100 + m)),
        ("", |day, h, m| format!("2024 02 {} {h:02} {m:02} 00 ", day - 31)),
        ("Time T\n", |day, h, m| format!("{} Feb 2024 {h:02}:{m:02}:00 ", day - 31)),
        ("Time T\n", |day, h, m| format!("2024-02-{} {h:02}:{m:02}:00 ", day - 31)),
        ("Timestamp,T\n", |day, h, m| format!("{} feb 2024 {h:02}:{m:02}:00 CST,", day - 31)),
    ];
    for (header, spell) in forms {
        let row = |index| {
            let (day, hour, minute) = leap_night(index);
            format!("{}21.{}", spell(day, hour, minute), index % 7)
        };
        let text = header.to_owned() + &rows(40, row);
        let log = try_read(&text, "", Timing::Required)
            .unwrap_or_else(|error| panic!("{text}{}", error.render(false)));
        assert_eq!(log.origin, Some(date(2024, 2, 28).at(23, 0, 0, 0)), "{text}");
        assert_eq!(log.rows[3], [21.3], "{text}");
        assert_steps(&log, 40, 600.0);
    }
}

#[test]
fn a_date_with_no_year_runs_through_midnight_and_the_new_year() {
    for (first, second) in [("01/31", "02/01"), ("12/31", "01/01"), ("Jan 31", "Feb 1")] {
        let row = |index: u32| {
            format!(
                " {}  {:02}:00:00,21.{}",
                if index < 24 { first } else { second },
                index % 24 + 1,
                index % 7
            )
        };
        let log = read(format!("Date/Time,T [C]\n{}", rows(40, row)));
        assert_steps(&log, 40, 3600.0);
        assert_eq!(log.origin, None, "no year is made up");
    }
}

#[test]
fn hours_and_minutes_in_one_number_are_a_clock() {
    let row = |index: u32| {
        format!("{},21.{}", (9 + (40 + index) / 60) * 100 + (40 + index) % 60, index % 7)
    };
    let text = format!("time,T\n{}", rows(40, row));
    let log = read(&text);
    assert_steps(&log, 40, 60.0);
    assert!(log.summary.warnings()[0].contains("`[log] time_unit"), "{:?}", log.summary);
    assert_eq!(read_with(&text, "time_unit = 's'").times[20], 60.0);
}

#[test]
fn each_of_labviews_blocks_is_at_its_own_time() {
    for has_x in [true, false] {
        let block = |index: u32| {
            let x =
                |row: u32| if has_x { format!("{}", f64::from(row) / 4.0) } else { String::new() };
            format!(
                "Channels\t1\t\nSamples\t3\t\nDate\t2025/03/14\t\nTime\t09:0{index}:00.5\t\nX_Dimension\tTime\t\n\
                 X0\t0.0E+0\t\nDelta_X\t0.25\t\n***End_of_Header***\t\t\nX_Value\tInlet\tComment\n{}\t\n",
                rows(3, |row| format!("{}\t21.{row}", x(row)))
            )
        };
        let blocks: String = (0..3).map(block).collect();
        let log = read(format!(
            "LabVIEW Measurement\t\nSeparator\tTab\n***End_of_Header***\t\n\t\n{blocks}"
        ));
        assert_eq!(log.times, [0.0, 0.25, 0.5, 60.0, 60.25, 60.5, 120.0, 120.25, 120.5], "{has_x}");
        assert_eq!(log.origin, Some(date(2025, 3, 14).at(9, 0, 0, 500_000_000)));
    }
}

#[test]
fn a_time_beside_each_sensor_places_that_sensor() {
    let together = rows(40, |n| format!("{n}.01,60.{},{n}.02,41.{}", n % 7, n % 3));
    let log = read(format!("Time 1,T_in,Time 2,T_out\n{together}"));
    assert_steps(&log, 40, 1.0);
    let unnamed = rows(40, |n| format!("{n}.01,60.{},{n}.02,41.{},ok", n % 7, n % 3));
    assert_steps(&read(format!("a,T_in,b,T_out,state\n{unnamed}")), 40, 1.0);
    let slower = |n: u32| if n < 20 { format!("{},41.{}", n * 2, n % 3) } else { ",".into() };
    let apart = rows(40, |n| format!("{n},60.{},{}", n % 7, slower(n)));
    let log = read(format!("Time 1,T_in,Time 2,T_out\n{apart}"));
    assert_steps(&log, 40, 1.0);
    let outlet = log.names.iter().position(|name| name == "T_out").unwrap();
    assert_eq!([36, 37, 38].map(|row| log.rows[row][outlet]), [41.0, NOT_READ, 41.1]);
}
