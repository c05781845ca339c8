//! Units wherever they stand, and headers that are hard to tell from what is above them.

use super::*;
use crate::channel::test_channels;

#[test]
fn a_unit_is_found_anywhere_in_a_heading_if_it_is_unmistakable() {
    for (text, name, unit) in [
        ("Temp, °F (S/N: 12, LBL: hot_in)", "Temp (S/N: 12, LBL: hot_in)", Some("°F")),
        ("101 (°C)- hot_in", "101 - hot_in", Some("°C")),
        ("# Temperature (°F) #", "Temperature", Some("°F")),
        ("Temp. Deg C", "Temp.", Some("Deg C")),
        ("Vorlauf Grad C", "Vorlauf", Some("Grad C")),
        ("Pressure mBar", "Pressure", Some("mBar")),
        ("degF_hot_in", "hot_in", Some("degF")),
        ("T1°F avg", "T1 avg", Some("°F")),
        ("Flow gpm cold", "Flow cold", Some("gpm")),
        ("Flow [l/min] cold", "Flow cold", Some("l/min")),
        ("Meter smL/min", "Meter", Some("smL/min")),
        ("Вход, °С", "Вход", Some("°C")),
    ] {
        let heading = Heading::parse(text);
        assert_eq!((heading.name.as_str(), heading.unit.as_deref()), (name, unit), "{text}");
    }
    for text in [
        "p c",
        "Flow F",
        "T atm",
        "Rate of flow",
        "A/C power",
        "L/D ratio",
        "mw",
        "Bath at 60 °C set",
        "Gauge 0-10 bar raw",
        "°C to °F factor",
    ] {
        assert_eq!(Heading::parse(text).unit, None, "{text}");
    }
}

#[test]
fn a_group_gives_its_unit_to_the_columns_under_it() {
    let log = read_with(
        "Run,Flows (gpm),,Readings (oF),\n,,,hot in,hot out\n,cold,hot,(T1),(T2)\n1,4,4,118,108\n2,4,2,119,104\n",
        "interval = '1 s'",
    );
    assert_eq!(log.names, ["Run", "cold", "hot", "hot in", "hot out"]);
    assert_eq!(log.units, ["", "gpm", "gpm", "oF", "oF"]);
    assert_eq!(read("Bath test (°C),,\ntime,T,flow\n0,20.5,1.5\n1,20.6,1.5\n").units, ["", ""]);
}

#[test]
fn units_may_stand_over_the_numbers_alone_or_in_a_column_beside_them() {
    let log = read(
        "n,time,CH1,CH2,Alarm,Out,More\nNO.,Time,mV,V,A12,AO12,B12\n1,09:00:00,6.1,5.2,LL,LL,LL\n2,09:00:01,6.1,5.2,LL,LL,LL\n",
    );
    assert_eq!(
        (&log.names[1..], &log.units[..]),
        (&["CH1", "CH2"].map(String::from)[..], &["", "mV", "V"].map(String::from)[..])
    );
    assert_eq!(
        read("Reading,Unit,Time\n60.1,Celsius,09:00:00\n60.2,Celsius,09:00:01\n").units,
        ["Celsius"]
    );
}

#[test]
fn a_less_sure_unit_that_contradicts_the_rig_file_is_a_warning_and_a_sure_one_an_error() {
    let bound = |heading: &str| {
        let log = open(format!("time,{heading}\n0,140\n1,140\n"), "").unwrap();
        log.bind(&test_channels("T = { column = 2, unit = 'degC' }"), Timing::Required)
    };
    let summary = bound("T (°F) inlet").unwrap().for_each(
        |_| {},
        |sample| {
            assert_eq!(sample.readings, [140.0]);
            Ok(())
        },
    );
    assert!(summary.unwrap().warnings()[0].starts_with("CHECK THE UNIT of channel `T`"));
    assert!(bound("T inlet (°F)").is_err());
}

#[test]
fn a_list_of_settings_does_not_name_the_columns() {
    let rows = "1\t09:00:00\t60.5\t1.2\n2\t09:00:05\t60.6\t1.2\n";
    let settings = "##\tSeries\t0\tTemp\n##\tSeries\t1\tPress\n#D\tData:\t120\n";
    assert_eq!(read(format!("{settings}{rows}")).names, ["", "", ""]);
    let channels = "Ch,Mode,Range,Name,Scale\nCH-1,Tc,2000 C,in,Off\nCH-2,Tc,2000 C,out,Off\n";
    let log = read(format!(
        "{channels}Time,CH-1[C],CH-2[C],Event,\n09:00:00,60.5,50.5,0,\n09:00:05,60.5,50.5,0,\n"
    ));
    assert_eq!(log.names, ["CH-1", "CH-2", "Event"]);
    let table = "Channel\tName\tKind\tRange\tGain\n101\tin\tK\tAuto\t1\n102\tout\tK\tAuto\t1\n\n";
    assert_eq!(read(format!("{table}Scan\tTime\tT\tp\n{rows}")).names, ["Scan", "T", "p"]);
}

#[test]
fn a_comma_is_a_decimal_mark_a_separator_or_part_of_a_list() {
    let rows = |text: &str, keys: &str| try_read(text, keys, Timing::Optional).unwrap().rows;
    assert_eq!(rows("Hot inlet\n20,00\n20,37\n21,5\n", ""), [[20.0], [20.37], [21.5]]);
    assert_eq!(rows("n T\n1,20\n2,21\n3,21\n", ""), [[1.0, 20.0], [2.0, 21.0], [3.0, 21.0]]);
    let lists = "tubes,duty\n12,9.6\n\"14,6\",12.4\n18,13.5\n";
    assert!(rows(lists, "")[1][0].is_nan());
    assert_eq!(rows(lists, "decimal = ','")[1], [14.6, 12.4]);
    assert!(rows("a,b\n1.5,-6999\n1.5,-6998\n", "")[0][1].is_nan());
}

#[test]
fn older_encodings_are_told_apart_where_there_is_enough_text() {
    for (encoding, names) in [
        (encoding_rs::WINDOWS_1251, ["Горячая вход", "Холодная выход"]),
        (encoding_rs::SHIFT_JIS, ["温水入口の温度", "冷水出口の温度"]),
        (encoding_rs::GBK, ["热水进口温度", "冷水出口温度"]),
        (encoding_rs::WINDOWS_1252, ["Vazão de água", "Pressão"]),
        (encoding_rs::WINDOWS_1252, ["Kühlwasser", "Größe"]),
    ] {
        let text = format!("time;{}\n0;20,5;1,5\n1;20,6;1,5\n", names.join(";"));
        let log = read(encoding.encode(&text).0);
        assert_eq!(log.names, names);
        let is_said = log.summary.warnings().concat().contains("`[log] encoding`");
        assert_eq!(is_said, encoding != encoding_rs::WINDOWS_1252);
    }
}

#[test]
fn a_row_with_none_of_the_channels_is_no_point() {
    let log = open("run,T,other\na,20.5,1\nb,,2\nc,#DIV/0!,3\nd,21.5,4\n", "").unwrap();
    let reader = log.bind(&test_channels("T = { unit = 'degC' }"), Timing::Optional).unwrap();
    let summary = reader.for_each(|_| {}, |_| Ok(())).unwrap();
    assert_eq!(summary.rows, 2);
    assert_eq!(
        summary.warnings(),
        ["skipped 2 rows with no reading of any channel (first on line 3)"]
    );
}

#[test]
fn in_and_out_under_a_group_are_names_and_not_units() {
    let log = read(
        ",Temperatures (°F),,Flow\nTime,In,Out,F\ns,,,gal/min\n0,60.1,40.2,6.1\n5,60.2,40.1,6.2\n",
    );
    assert_eq!(log.names, ["In", "Out", "F"]);
    assert_eq!(log.units, ["°F", "°F", "gal/min"]);
}
