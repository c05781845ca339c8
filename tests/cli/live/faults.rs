//! What real instruments do, played over TCP.

use std::io::Write;
use std::thread::sleep;
use std::time::{Duration, Instant};

use super::mock::{Mock, Watched, with_crc};
use super::run::wait_for;
use crate::support::assert_says;

const RIGHT: [[f64; 1]; 4] = [[60.0], [50.0], [20.0], [30.0]];
const FIELDS: &str = "fields = ['T1', 'T2', 'T3', 'T4']\ninterval = '40 ms'\n";
const SCPI: &str = "[serial]\nprotocol = 'scpi'\nsetup = ['*RST', 'CONF:TEMP (@101:104)']\n";
const SCAN: &str = "+6.0E+01,+5.0E+01,+2.0E+01,+3.0E+01\n";
const NO_ERROR: &str = "+0,\"No error\"\n";
/// Two reads that look alike on device 1, and one on device 2.
const MODBUS: &str = "[serial]\nprotocol = 'modbus'\nframing = 'rtu'\ntype = 'int16'\nno_reading = 0x8000\ninterval = '40 ms'\n\
    registers = { T1 = 40001, T2 = 40011, T3 = { address = 2, register = 40001 }, T4 = { address = 2, register = 40002 } }\n";

fn registers(request: &[u8]) -> Vec<u8> {
    with_crc(match request[..6] {
        [1, 3, 0, 0, 0, 1] => vec![1, 3, 2, 0, 60],
        [1, 3, 0, 10, 0, 1] => vec![1, 3, 2, 0, 50],
        [2, 3, 0, 0, 0, 2] => vec![2, 3, 4, 0, 20, 0, 30],
        _ => panic!("{request:02X?} is no request"),
    })
}

fn scpi(mut scan: impl FnMut() -> String + Send + 'static) -> Mock {
    Mock::text(move |command| match command {
        "READ?" => scan(),
        "SYST:ERR?" => NO_ERROR.into(),
        _ => String::new(),
    })
}

fn count(mock: &Mock, command: &str) -> usize {
    mock.heard().iter().filter(|line| *line == command).count()
}

#[test]
fn every_shape_of_line_is_read() {
    let shapes: [&[u8]; 14] = [
        b"T1 = 60\nT2 = 50\nT3 = 20\nT4 = 30",
        b"T1: 60 C  T2: 50 C  T3: 20 C  T4: 30 C",
        b"T1=60 | T2=50 | T3=20 | T4=30",
        b"60.0C 50.0C 20.0C 30.0C",
        br#"{"T4": 30, "T3": 20, "T2": 50, "T1": 60, "ok": true}"#,
        b"(60.0, 50.0, 20.0, 30.0)",
        b"1234,T1:60,T2:50,T3:20,T4:30",
        b"T1: 60\xb0C, T2: 50\xb0C, T3: 20\xb0C, T4: 30\xb0C",
        b"\x1b[32mT1\x1b[0m=60 T2=50 T3=20 T4=\x1b[1m30\x1b[0m",
        b"T1 60 T2 50 T3 20 T4 30",
b"T1,60,T2,50,T3,20,T4,30",
b"T1\t60\tT2\t50\tT3\t20\tT4\t30",
        b"A +060.00 +050.00 +020.00 +030.00 Air LCK",
        b"+6.0E+01_C,+0.000SECS,+00000RDNG#,+5.0E+01_C,+0.1SECS,+00001RDNG#,+2.0E+01_C,+0.2SECS,+00002RDNG#,+3.0E+01_C,+0.3SECS,+00003RDNG#",
    ];
    let mock =
        Mock::printing(10, move |count| [shapes[count as usize % shapes.len()], b"\r\n"].concat());
    let run = Watched::start(&format!("[serial]\n{FIELDS}"), &[&mock], &[]);
    assert_eq!(run.readings(3 * shapes.len()), RIGHT);
    assert!(!run.monitor.output().contains("rejected"), "{}", run.monitor.output());
}

#[test]
fn a_line_that_names_no_channel_is_spoken_of() {
    let mock = Mock::printing(10, |_| b"Temp1: 60, Temp2: 50\n".into());
    Watched::start("", &[&mock], &[])
        .monitor
        .says("sends `Temp1` and `Temp2`: give each channel the `column`", 1);
}

#[test]
fn fahrenheit_for_celsius_is_an_alarm_and_no_reading() {
    let printer = Mock::printing(10, |_| b"T1: 140.00 F T2: 50 C T3: 20 C T4: 30 C\n".into());
    let scanner = scpi(|| "+1.4E+02 F,+5.0E+01 C,+2.0E+01 C,+3.0E+01 C\n".into());
    for (keys, mock) in [(String::new(), printer), (format!("{SCPI}{FIELDS}"), scanner)] {
        let run = Watched::start(&keys, &[&mock], &[]);
        run.monitor.says("ALARM: `T1` arrives in F, but the rig file says degC", 1);
        run.monitor.says("settling: `T1` has no readings", 1);
        assert_eq!(run.readings(5)[..2], [vec![], vec![50.0]]);
        assert_eq!(run.folder.raw("refused T1 F")[0], 140.0);
    }
}

#[test]
fn each_makers_code_for_no_reading_is_missing() {
    let ds18b20 = Mock::printing(10, |_| b"-127.00,50,20,30\n".into());
    let (open, overload) = (
        scpi(|| SCAN.replace("+6.0E+01", "+009.00E+9")),
        scpi(|| SCAN.replace("+6.0E+01", "+001.00E+9") + "=>\r\n"),
    );
    let modbus = Mock::rtu(|request, line| {
        let is_t1 = request[..4] == [1, 3, 0, 0];
        drop(line.write_all(&if is_t1 {
            with_crc(vec![1, 3, 2, 0x80, 0])
        } else {
            registers(request)
        }));
    });
    let dcon = Mock::text(|command| {
        if command == "#01" { ">       +50.000+20.000+30.000\r" } else { "!010F0600\r" }.into()
    });
    let (lines, scanner, module) = (
        format!("[serial]\n{FIELDS}"),
        format!("{SCPI}{FIELDS}"),
        format!("[serial]\nprotocol = 'dcon'\n{FIELDS}"),
    );
    for (keys, mock) in [
        (&*lines, ds18b20),
        (&scanner, open),
        (&scanner, overload),
        (MODBUS, modbus),
        (&module, dcon),
    ] {
        let run = Watched::start(keys, &[&mock], &[]);
        assert_eq!(run.readings(3), [vec![], vec![50.0], vec![20.0], vec![30.0]], "{keys}");
        assert!(!run.monitor.output().contains("rejected"), "{}", run.monitor.output());
    }
}

#[test]
fn a_slow_noisy_flow_is_judged_on_its_own_readings() {
    // The instrument that keeps time runs at 20 Hz by its own clock, and the flow at 2 Hz by that.
    let mut random = 1_u32;
    let mut scatter = move || {
        let draws = (0..12).map(|_| {
            random = random.wrapping_mul(1_664_525).wrapping_add(1_013_904_223);
            f64::from(random >> 8) / f64::from(1 << 24)
        });
        0.05 * (draws.sum::<f64>() - 6.0)
    };
    let mock = Mock::printing(1, move |count| {
        let lines = (10 * count..10 * count + 10)
            .map(|tick| format!("ms={} T1=60 T2=50 T3=20 T4=30\n", 50 * tick));
        let text = lines.collect::<String>() + &format!("F={:.5}\n", 0.1 * (1.0 + scatter()));
        if count < 400 { text.into() } else { Vec::new() }
    });
    let keys = "channels.F.unit = 'kg/s'\nhot.flow = 'F'\nsteady.window = '60 s'\nlog.time = 'ms'\nserial.timeout = '1 s'";
    let run = Watched::start(keys, &[&mock], &[]);
    run.monitor.says("silent", 1);
    run.monitor.says("point 1 accepted", 1);
    wait_for(|| "the point".into(), || run.folder.column("points.csv", "point").pop());
    assert_eq!(run.folder.raw("F").iter().filter(|flow| !flow.is_nan()).count(), 400);
    run.folder.assert_reduces_to_its_points(1);
}

#[test]
fn time_goes_on_when_the_instrument_that_keeps_it_falls_silent() {
    let keeper = Mock::printing(20, |count| {
        if count < 10 { format!("ms={} T1=60 T2=50\n", 20 * count).into() } else { Vec::new() }
    });
    let other = Mock::printing(20, |_| b"T3=20 T4=30\n".into());
    let run = Watched::start("log.time = 'ms'\n[[serial]]\n[[serial]]", &[&keeper, &other], &[]);
    wait_for(
        || run.folder.read("raw.csv"),
        || run.folder.raw("elapsed [s]").pop().filter(|&time| time > 1.5),
    );
}

#[test]
fn the_spare_fields_of_an_instrument_that_starts_late_are_recorded() {
    let first = Mock::printing(20, |_| b"T1=60 T2=50\n".into());
    let late = Mock::printing(20, |count| {
        if count < 40 { Vec::new() } else { b"T3=20 T4=30 humidity=41\n".into() }
    });
    let run = Watched::start("[[serial]]\n[[serial]]", &[&first, &late], &[]);
    wait_for(
        || run.folder.read("raw.csv"),
        || run.folder.raw("humidity").contains(&41.0).then_some(()),
    );
    assert!(run.folder.raw("humidity")[0].is_nan() && run.folder.raw("T1")[0] == 60.0);
}

#[test]
fn a_refused_setup_command_is_an_alarm_in_the_instruments_words() {
    let mut errors = vec!["-410,\"Query INTERRUPTED\"\n"];
    let mock = Mock::text(move |command| {
        errors.extend(command.starts_with("CONF").then_some("-113,\"Undefined header\"\n"));
        match command {
            "READ?" => SCAN.into(),
            "SYST:ERR?" => errors.pop().unwrap_or(NO_ERROR).into(),
            _ => String::new(),
        }
    });
    let run = Watched::start(&format!("{SCPI}{FIELDS}"), &[&mock], &[]);
    run.monitor.says("ALARM: the instrument refused `CONF:TEMP (@101:104)` in `setup`: -113,\"Undefined header\"", 1);
    assert_eq!(run.monitor.output().matches("ALARM").count(), 1);
}

#[test]
fn a_slow_scan_or_a_wrong_count_names_its_key_and_is_not_reset_again() {
    let slow = scpi(|| {
        sleep(Duration::from_millis(900));
        SCAN.into()
    });
    let short = scpi(|| "+6.0E+01,+5.0E+01\n".into());
    for (mock, advice) in [(slow, "longer `timeout`"), (short, "in `fields`")] {
        let run = Watched::start(&format!("{SCPI}{FIELDS}timeout = '0.6 s'"), &[&mock], &[]);
        run.monitor.says(advice, 1);
        wait_for(|| "more scans".into(), || (count(&mock, "READ?") > 3).then_some(()));
        assert_eq!((count(&mock, "*RST"), run.folder.raw("T1").len()), (1, 0));
        assert!(!run.monitor.output().contains("wiring"), "{}", run.monitor.output());
    }
}

#[test]
fn after_a_lost_scpi_reply_nothing_but_its_time_out_is_waited_for() {
    let mut scans = 0;
    let mock = scpi(move || {
        scans += 1;
        if scans == 3 { String::new() } else { SCAN.into() }
    });
    let run = Watched::start(&format!("{SCPI}{FIELDS}timeout = '3 s'"), &[&mock], &[]);
    assert_eq!(run.readings(4), RIGHT);
    let times = run.folder.raw("elapsed [s]");
    assert!((3.0..6.0).contains(&(times[2] - times[1])), "{times:?}");
}

#[test]
fn a_module_set_to_per_cent_is_an_alarm() {
    let mock = Mock::text(|command| {
        if command == "$012" { "!010F0601\r" } else { ">+004.46+003.64+001.45+002.18\r" }.into()
    });
    let run = Watched::start(&format!("[serial]\nprotocol = 'dcon'\n{FIELDS}"), &[&mock], &[]);
    run.monitor.says("ALARM: module 01 is set to send per cent", 1);
    assert!(run.readings(3).iter().all(Vec::is_empty));
}

#[test]
fn echoes_are_not_rejected_and_a_late_reply_lands_in_no_channel() {
    let mut requests = 0;
    let mock = Mock::rtu(move |request, line| {
        requests += 1;
        drop(line.write_all(request));
        sleep(Duration::from_millis(if requests == 7 { 1400 } else { 2 }));
        drop(line.write_all(&registers(request)));
    });
    let run = Watched::start(MODBUS, &[&mock], &[]);
    assert_eq!(run.readings(12), RIGHT);
    let events = run.folder.read("events.log");
    assert!((1..=4).contains(&events.matches("rejected").count()), "{events}");
}

#[test]
fn one_flipped_bit_is_one_missing_reading() {
    let mut requests = 0;
    let mock = Mock::rtu(move |request, line| {
        let mut reply = registers(request);
        requests += 1;
        reply[4] ^= u8::from(requests == 7);
        drop(line.write_all(&reply));
    });
    let run = Watched::start(&format!("{MODBUS}timeout = '1 min'"), &[&mock], &[]);
    assert_eq!(run.readings(8), RIGHT);
    let missing = ["T1", "T2", "T3", "T4"]
        .map(|name| run.folder.raw(name).iter().filter(|x| x.is_nan()).count());
    assert_eq!(missing, [1, 0, 0, 0]);
    assert!(run.folder.raw("elapsed [s]")[7] < 30.0);
}

#[test]
fn a_device_that_is_off_is_seldom_tried() {
    let mock = Mock::rtu(|request, line| {
        drop((request[0] == 1).then(|| line.write_all(&registers(request))))
    });
    let run = Watched::start(MODBUS, &[&mock], &[]);
    run.monitor.says("the device at address 2 does not answer", 1);
    assert_eq!(run.readings(40)[..2], RIGHT[..2]);
    assert!(mock.heard().iter().filter(|request| request.starts_with('\u{2}')).count() <= 2);
}

#[test]
fn a_reply_that_comes_byte_by_byte_is_cut_by_its_length() {
    let mock = Mock::rtu(|_, line| {
        for byte in with_crc(
            [&[1, 3, 8], &[6052_u16, 4667, 2359, 3399].map(u16::to_be_bytes).concat()[..]].concat(),
        ) {
            drop(line.write_all(&[byte]));
            sleep(Duration::from_millis(3));
        }
    });
    let keys = format!(
        "[serial]\nprotocol = 'modbus'\nframing = 'rtu'\ntype = 'int16'\nfactor = 0.01\nregister = 40001\n{FIELDS}"
    );
    assert_eq!(
        Watched::start(&keys, &[&mock], &[]).readings(3),
        [[60.52], [46.67], [23.59], [33.99]]
    );
}

#[test]
fn several_queries_fill_the_fields_a_pause_apart_and_an_error_is_no_reading() {
    let mut asked = 0;
    let mock = Mock::text(move |query| {
        asked += 1;
        let replies = ["60.00", "50.00", "20.00", "30.00"];
        format!(
            "{}\r\n",
            if asked == 6 {
                "-08 INVALID COMMAND"
            } else {
                replies[usize::from(query.as_bytes()[7] - b'0')]
            }
        )
    });
    let keys = format!(
        "[serial]\nname = 'bath'\n{FIELDS}pause = '100 ms'\npoll = ['IN_PV_00', 'IN_PV_01', 'IN_PV_02', 'IN_PV_03']"
    );
    let started = Instant::now();
    let run = Watched::start(&keys, &[&mock], &[]);
    assert_eq!(run.readings(4), RIGHT);
    let heard = mock.heard_when();
    assert!(heard[9].0 - started > Duration::from_millis(900));
    assert_says(&run.monitor.output(), &["bath (tcp://", "-08 INVALID COMMAND"]);
}

#[test]
fn a_pattern_reads_hexadecimal_below_zero_and_a_closed_connection_is_opened_again() {
    let mock = Mock::text(|query| {
        format!("{{S{}{}\r\n", &query[2..4], if query == "{M01****" { "FE0C" } else { "1388" })
    });
    let keys = "[serial]\ninterval = '40 ms'\npoll = ['{M07****', '{M01****']\nhex = true\npattern = '\\{S01(?<T3>....)|\\{S07(?<T2>....)'";
    let run = Watched::start(keys, &[&mock], &[]);
    run.folder.wait_for_rows(2);
    mock.hang_up();
    run.monitor.says("disconnected", 1);
    run.monitor.says("receiving", 2);
    assert_eq!(run.readings(4), [vec![], vec![5000.0], vec![-500.0], vec![]]);
}
