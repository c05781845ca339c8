//! Look-alikes of what loggers and spreadsheets save. Most hold the same three rows.

use super::*;

const ROWS: [[f64; 2]; 3] = [[20.5, 0.435], [20.66, 0.44], [21.0, 0.45]];

#[track_caller]
fn assert_usual(bytes: impl AsRef<[u8]>, names: [&str; 2], units: [&str; 2]) {
    let log = read(bytes);
    assert_eq!(log.rows, ROWS);
    assert_eq!(log.times, [0.0, 1.0, 2.0]);
    assert_eq!(log.names, names);
    assert_eq!(log.units, units);
    assert_eq!(log.summary.warnings(), [""; 0]);
}

#[test]
fn every_separator_line_end_decimal_mark_and_encoding() {
    let plain = "time|T (°C)|flow (kg/s)\n0|20.5|0.435\n1|20.66|0.44\n2|21|0.45\n";
    for (separator, mark) in [
        (",", "."),
        (", ", "."),
        (";", "."),
        (";", ","),
        ("\t", ","),
        ("|", "."),
        ("   ", ","),
        (" ", "."),
    ] {
        for end in ["\n", "\r\n", "\r", "\r\r\n"] {
            let text = plain.replace('.', mark).replace('|', separator).replace('\n', end);
            let marked = format!("\u{feff}{text}");
            let utf16 = |text: &str, order: fn(u16) -> [u8; 2]| {
                text.encode_utf16().flat_map(order).collect()
            };
            for bytes in [
                text.clone().into_bytes(),
                marked.clone().into_bytes(),
                encoding_rs::WINDOWS_1252.encode(&text).0.into_owned(),
                utf16(&marked, u16::to_le_bytes),
                utf16(&text, u16::to_le_bytes),
                utf16(&text, u16::to_be_bytes),
            ] {
                assert_usual(bytes, ["T", "flow"], ["°C", "kg/s"]);
            }
        }
    }
}

#[test]
fn a_number_needs_no_zero_before_its_mark() {
    let text = "time|a|b\n0|.251|-.036\n1|.250|-.035\n2|.251|-.036\n3|.250|-.035\n4|.251|-.036\n";
    for (separator, mark) in [(",", "."), (";", ","), ("\t", ",")] {
        let log = read(text.replace('.', mark).replace('|', separator));
        assert_eq!(log.rows, [[0.251, -0.036], [0.25, -0.035]].repeat(3)[..5], "{separator}");
    }
}

#[test]
fn headers_as_people_arrange_them() {
    let rows = "0,20.5,0.435\n1,20.66,0.44\n2,21,0.45\n";
    for header in [
        "time,T,flow\ns,degC,kg/s\n",
        "time,T,flow\n,[degC],[kg/s]\n\n",
        "Rig 2, run 7\n\nOperator: lab\ntime,T [degC],flow [kg/s]\n",
        "sep=,\ntime,T [degC],flow [kg/s]\n",
        "# time,T [degC],flow [kg/s]\n",
        "Details,Values,\ntime,T [degC],flow [kg/s]\n",
        "time,\"T\n[degC]\",\"flow\n[kg/s]\"\n",
        "time T [degC] flow [kg/s]\n",
        "time,T [degC],flow [kg/s]\nSensors ready, logging, press q\n",
    ] {
        assert_usual(format!("{header}{rows}"), ["T", "flow"], ["degC", "kg/s"]);
    }
    assert_usual(format!("time,101,102\n{rows}"), ["101", "102"], ["", ""]);
}

#[test]
fn group_names_tell_equal_names_apart() {
    let log = read("time,Hot,,Cold,\n,In,Out,In,Out\n0,60,50,20,30\n1,61,51,21,31\n");
    assert_eq!(log.names, ["Hot In", "Hot Out", "Cold In", "Cold Out"]);
    assert_eq!(log.times, [0.0, 1.0]);
}

#[test]
fn quoted_decimal_commas_and_units_in_the_cells() {
    assert_usual(
        "time,T,flow\n0,\"20,5\",\"0,435\"\n1,\"20,66\",\"0,44\"\n2,21,\"0,45\"\n",
        ["T", "flow"],
        ["", ""],
    );
    assert_usual(
        "time,T,flow\n0 s,20.5 °C,0.435kg/s\n1 s,20.66 °C,0.44kg/s\n2 s,21 °C,0.45kg/s\n",
        ["T", "flow"],
        ["°C", "kg/s"],
    );
}

#[test]
fn benchlink() {
    let channel = "101,,Temp (Type K),None,C,Temp (Type K)#1#0.016,False,1,0,C,Off,0,1,Alarm 1\n";
    let log = read(format!(
        "Name:,Data 1\nAcquisition Date:,6/03/2023 12:03:09\nTotal Channels:,2\n\
         Channel,Name,Function,Range,Resolution,AdvSettings,Scale,Gain,Offset,Label,Test,Low,High,HWAlarm\n\
         {channel}{channel}Scan  Control:,Start Action:,Immediately,Stop Action:,User Terminated\n\
         Scan,Time,101 <In> (C),Alarm 101,102 (C),Alarm 102\n\
         1,6/03/2023 12:03:09:378,19.592,0,-9.9E+37,0\n\
         2,6/03/2023 12:03:12:361,19.648,0,31.736,0\n"
    ));
    assert_eq!(log.names, ["Scan", "101 <In>", "Alarm 101", "102", "Alarm 102"]);
    assert_eq!(log.times, [0.0, 2.983]);
    assert_eq!(log.rows[1], [2.0, 19.648, 0.0, 31.736, 0.0]);
    assert_eq!(log.summary.warnings(), ["readings missing from 2 rows: 1 of `102`"]);
}

fn labview(x: [&str; 3]) -> String {
    format!(
        "LabVIEW Measurement\t\nWriter_Version\t2\nDate\t2024/02/19\nTime\t09:51:39,197\n\
         ***End_of_Header***\t\n\t\nChannels\t2\t\t\nSamples\t3\t3\t\n\
         Y_Unit_Label\tDeg C\tkg/s\t\nX_Dimension\tTime\tTime\t\nX0\t0,0E+0\t0,0E+0\t\n\
         Delta_X\t1,000000\t1,000000\t\n***End_of_Header***\t\t\t\nX_Value\tT\tflow\tComment\n\
         {}\t20,5\t0,435\n{}\t20,66\t0,44\tvalve opened\n{}\t21,0\t0,45\n",
        x[0], x[1], x[2]
    )
}

#[test]
fn labview_measurement_files_with_and_without_an_x_column() {
    assert_usual(labview(["0,0", "1,0", "2,0"]), ["T", "flow"], ["Deg C", "kg/s"]);
    assert_usual(labview(["", "", ""]), ["T", "flow"], ["Deg C", "kg/s"]);
}

#[test]
fn the_settings_of_a_second_labview_segment_are_not_readings() {
    for x in [["0,0", "1,0", "2,0"], ["", "", ""]] {
        let first = labview(x);
        let log = read(format!("{first}\n{}", &first[first.find("Channels").unwrap()..]));
        assert_eq!(log.rows, [ROWS, ROWS].concat());
    }
}

#[test]
fn a_labview_chart_has_a_time_for_each_plot() {
    let log = read(
        "Time - Plot 0\tDegrees Celsius - Plot 0\tTime - Plot 1\tDegrees Celsius - Plot 1\t\n\
         0\t59,4035\t0\t26,530\t\n1\t59,6848\t1\t26,516\t\n",
    );
    assert_eq!(log.rows, [[59.4035, 0.0, 26.53], [59.6848, 1.0, 26.516]]);
    assert_eq!(log.units, ["°C", "", "°C"]);
}

#[test]
fn campbell_toa5() {
    let text = "\"TOA5\",\"Rig\",\"CR1000\"\n\"TIMESTAMP\",\"T\",\"flow\"\n\"TS\",\"Deg C\",\"kg/s\"\n\"\",\"Avg\",\"Smp\"\n\
        \"2023-08-01 15:00:00\",20.5,0.435\n\"2023-08-01 15:00:01\",20.66,0.44\n\"2023-08-01 15:00:02\",21,0.45\n";
    assert_usual(text, ["T", "flow"], ["Deg C", "kg/s"]);
}

#[test]
fn picolog_and_daqami() {
    let quoted = |lines: &str| {
        lines
            .lines()
            .map(|line| format!("\"{}\"\n", line.replace(',', "\",\"")))
            .collect::<String>()
    };
    let picolog =
        ",T Last (C),flow Last (V)\n00:00:00,20.5,0.435\n00:00:01,20.66,0.44\n00:00:02,21,0.45";
    assert_usual(quoted(picolog), ["T Last", "flow Last"], ["C", "V"]);
    let daqami = "Device: USB-2408\nScan Rate: 1\nTime (s),AI0 (°C),AI1 (V)\n0:59.0,20.5,0.435\n1:00.0,20.66,0.44\n1:01.0,21,0.45";
    assert_usual(quoted(daqami), ["AI0", "AI1"], ["°C", "V"]);
}

#[test]
fn terminal_captures() {
    let stamped = |lines: [&str; 4]| {
        let stamps = ["11:59:58.000", "12:00:01.250", "12:00:02.250", "12:00:03.250"];
        stamps
            .iter()
            .zip(lines)
            .map(|(stamp, line)| format!("{stamp} -> {line}\n"))
            .collect::<String>()
    };
    for lines in [
        ["T,flow", "20.5,0.435", "20.66,0.44", "21,0.45"],
        ["T flow", "20.5 0.435", "20.66 0.44", "21 0.45"],
        ["Ready", "T:20.5,flow:0.435", "T:20.66,flow:0.44", "T:21,flow:0.45"],
        ["Ready", "T = 20.5 flow = 0.435", "T = 20.66 flow = 0.44", "T = 21 flow = 0.45"],
    ] {
        assert_usual(stamped(lines), ["T", "flow"], ["", ""]);
    }
}

#[test]
fn a_rising_first_field_is_the_one_without_a_name() {
    let log = read(
        "=~= PuTTY log 2023.02.14 11:03:16 =~=\nT(C),flow(kg/s)\n0.5,20.5,0.435\n1.5,20.66,0.44\n2.5,21,0.45\n",
    );
    assert_eq!((log.rows, log.times), (ROWS.map(Vec::from).into(), vec![0.0, 1.0, 2.0]));
    assert_eq!(log.names, ["T", "flow"]);
    assert!(
        log.summary.warnings()[0].starts_with("line 2 has 2 names, but the rows have 3 fields")
    );
}

#[test]
fn names_that_cannot_be_placed_are_not_used() {
    let log =
        read_with("T,flow\n7.5,20.5,0.435\n1.5,20.66,0.44\n2.5,21,0.45\n", "interval = '1 s'");
    assert_eq!(log.names, ["", "", ""]);
}

#[test]
fn a_file_with_no_header() {
    assert_usual(
        "09:00:00 20.5 0.435\n09:00:01 20.66 0.44\n09:00:02 21 0.45\n",
        ["", ""],
        ["", ""],
    );
}

#[test]
fn the_users_keys_overrule_detection() {
    let text = encoding_rs::WINDOWS_1251.encode("a:b\nвход:выход\nx:y\n1,234:2\n").0;
    let log = read_with(
        text,
        "delimiter = ':'\ndecimal = ','\nencoding = 'windows-1251'\nheader_row = 2\ninterval = '2 s'",
    );
    assert_eq!(
        (log.names, log.rows),
        (vec!["вход".into(), "выход".into()], vec![vec![1.234, 2.0]])
    );
}

#[test]
fn a_workbook_is_read_from_its_first_sheet_with_a_table() {
    use rust_xlsxwriter::{Format, Workbook};
    let mut book = Workbook::new();
    book.add_worksheet().write(0, 0, "Notes on run 7").unwrap();
    let sheet = book.add_worksheet().set_name("Run 7").unwrap();
    sheet.write_row(2, 1, ["time", "T\n[°C]", "flow", "remark"]).unwrap();
    let format = Format::new().set_num_format("dd/mm/yyyy hh:mm:ss");
    for (row, values) in (3..).zip(ROWS) {
        // 45731 is 15 March 2025.
        sheet
            .write_with_format(row, 1, 45_731.0 + (f64::from(row) - 4.0) / 86_400.0, &format)
            .unwrap();
        sheet.write_row(row, 2, values).unwrap();
    }
    let bytes = book.save_to_buffer().unwrap();
    assert_usual(&bytes, ["T", "flow"], ["°C", ""]);
    let log = read_with(&bytes, "sheet = 'run 7'");
    assert_eq!(
        (log.lines, log.origin),
        (vec![4, 5, 6], Some(jiff::civil::date(2025, 3, 14).at(23, 59, 59, 0)))
    );
    assert!(
        open(&bytes, "sheet = 'Run 8'")
            .err()
            .unwrap()
            .render(false)
            .contains("`Sheet1` or `Run 7`")
    );
}

#[test]
fn tabs_and_rules_that_are_only_for_the_eye() {
    for text in [
        "time\tT\t\tflow\n0\t20.5\t0.435\n1\t20.66\t0.44\n2\t21\t0.45\n",
        "time\tT\tflow\n0\t\t20.5\t0.435\n1\t\t20.66\t0.44\n2\t\t21\t0.45\n",
        "|time|T|flow|\n|---|---|---|\n|0|20.5|0.435|\n|1|20.66|0.44|\n|2|21|0.45|\n",
    ] {
        assert_usual(text, ["T", "flow"], ["", ""]);
    }
}

#[test]
fn row_numbers_with_no_name_are_not_taken_for_the_time() {
    let log = read("time,T\n1,0,20.5\n2,10,20.6\n3,20,20.7\n");
    assert_eq!(log.names, ["", ""]);
    assert!(log.summary.warnings()[0].ends_with("only by number"));
}
