//! The `lines` protocol, over a cable.

use std::ops::Range;
use std::thread::sleep;
use std::time::Duration;

use super::pty::Cable;
use super::run::{Background, Folder, RIG, column};
use crate::support::{Scratch, assert_says};

const SERIAL: &str =
    "[log]\ntime = 'ms'\ntime_unit = 'ms'\n[serial]\nfields = ['ms', 'T1', 'T2', 'T3', 'T4']\n";

struct Bench {
    monitor: Background,
    folder: Folder,
    scratch: Scratch,
}

/// A monitor that listens on a cable, and has had the end of a line from it.
fn connected(serial: &str) -> (Bench, Cable) {
    let scratch = Scratch::new();
    let mut cable = Cable::plug(&scratch.path("port"));
    let rig = scratch.write("rig.toml", format!("{RIG}{serial}"));
    let monitor = Background::monitor(&rig, &scratch, &["--port", &scratch.path("port")]);
    monitor.says("waiting for data", 1);
    cable.send("999,3.5,41.0,20,30\r\n");
    (Bench { monitor, folder: Folder::of(&scratch), scratch }, cable)
}

/// A line for each second, of a balanced point whose streams change by `change`.
fn lines(seconds: Range<u32>, change: f64) -> String {
    let line = |second| {
        format!(
            "{},{},{},20,{}\r\n",
            1000 * second,
            60.0 + f64::from(second % 2) / 64.0,
            60.0 - change,
            20.0 + change
        )
    };
    seconds.map(line).collect()
}

fn millis(seconds: Range<u32>) -> Vec<f64> {
    seconds.map(|second| f64::from(1000 * second)).collect()
}

#[test]
fn garbage_and_split_lines_lose_no_whole_line() {
    let (mut bench, mut cable) = connected(SERIAL);
    cable.send("Rig logger v2 ready\r\n");
    cable.send(lines(0..50, 10.0));
    cable.send(b"\x00\x00\xff\xfe\x80\n49500,60,5\n49600,60,5x.0,20,30\n");
    cable.send([&[b'7'; 20_000][..], b",60,50,20,30\n"].concat());
    for piece in lines(50..53, 10.0).as_bytes().chunks(7) {
        cable.send(piece);
        sleep(Duration::from_millis(30));
    }
    cable.send(
        lines(53..100, 10.0) + "100000,60,ovf,20,30\n" + &lines(101..200, 15.0) + "200000,60,4",
    );
    bench.folder.wait_for_rows(200);
    bench.monitor.stop("TERM");

    assert_eq!(bench.folder.raw("ms"), millis(0..200));
    assert!(bench.folder.raw("T2")[100].is_nan());
    bench.folder.assert_reduces_to_its_points(2);
    assert_eq!(bench.folder.column("points.csv", "q_cold [W]"), ["4000.0", "6000.0"]);
    assert_says(
        &bench.folder.read("events.log"),
        &[
            "Rig logger v2 ready",
            r"\x00\x00\xff",
            "3 values where 5",
            "no line end",
            "6 lines rejected",
        ],
    );
}

#[test]
fn a_pulled_cable_ends_the_point_and_the_run_goes_on() {
    let (mut bench, mut cable) = connected(SERIAL);
    cable.send(lines(0..80, 10.0) + "80000,6");
    bench.folder.wait_for_rows(80);
    drop(cable);
    bench.monitor.says("disconnected: no such port", 1);
    bench.monitor.says("point 1 accepted", 1);

    let mut cable = Cable::plug(&bench.scratch.path("port"));
    bench.monitor.says("waiting for data", 2);
    cable.send("0,60,50,20,30\n".to_owned() + &lines(80..160, 10.0));
    bench.folder.wait_for_rows(160);
    bench.monitor.stop("INT");

    assert_eq!(bench.folder.raw("ms"), millis(0..160));
    assert_eq!(bench.folder.raw("segment"), [[0.0; 80], [1.0; 80]].concat());
    bench.folder.assert_reduces_to_its_points(2);
}

#[test]
fn silence_is_told_and_marked_and_a_line_across_it_is_joined() {
    let (mut bench, mut cable) = connected(&format!("{SERIAL}timeout = '3 s'"));
    cable.send(lines(0..70, 10.0) + "70000,60,5");
    bench.monitor.says("silent", 1);
    cable.send("0,20,30\n");
    bench.folder.wait_for_rows(71);
    // The monitor outlives a hang-up if these tests were themselves started by `nohup`.
    let probe = std::process::Command::new("sh").args(["-c", "kill -HUP $$"]).output().unwrap();
    bench.monitor.stop(if probe.status.success() { "TERM" } else { "HUP" });
    assert_eq!(
        (bench.folder.raw("T2")[70], &bench.folder.raw("segment")[69..]),
        (50.0, &[0.0, 1.0][..])
    );
    bench.folder.assert_reduces_to_its_points(1);
}

#[test]
fn a_killed_monitor_leaves_every_line_and_its_open_point() {
    let (mut bench, mut cable) = connected(SERIAL);
    cable.send(lines(0..3000, 10.0));
    bench.folder.wait_for_rows(3000);
    bench.monitor.kill();
    assert_eq!(bench.folder.raw("ms"), millis(0..3000));
    assert_eq!(column(&bench.folder.reduced(), "samples"), ["3000"]);
}

#[test]
fn named_values_or_a_header_need_no_serial_table() {
    let (mut bench, mut cable) = connected("");
    cable.send(
        "T4:30 T3:20 T2:50 T1:61\nT2\tT1\tT3\tT4\n50,5\t62\t20\t30\nT1=63;T2=50;T3=20;T4=30\n",
    );
    bench.folder.wait_for_rows(3);
    bench.monitor.stop("TERM");
    assert_eq!(
        (bench.folder.raw("T1"), bench.folder.raw("T2")),
        (vec![61.0, 62.0, 63.0], vec![50.0, 50.5, 50.0])
    );
}

#[test]
fn a_wrong_baud_rate_or_nameless_values_get_their_cure() {
    let (bench, mut cable) = connected("");
    cable.send([0xF8, 0x80, 0x00, 0xE6].repeat(30));
    bench.monitor.says("is the baud rate really 9600?", 1);
    let (bench, mut cable) = connected("");
    cable.send("60,50,20,30\n".repeat(3));
    bench.monitor.says("with `fields` in [serial]", 1);
}

#[test]
fn a_busy_port_is_named_and_taken_once_it_is_free() {
    let (mut first, _cable) = connected(SERIAL);
    let scratch = Scratch::new();
    let second = Background::monitor(
        &first.scratch.path("rig.toml"),
        &scratch,
        &["--port", &first.scratch.path("port")],
    );
    second.says("the port is busy: close the program", 1);
    first.monitor.stop("TERM");
    second.says("waiting for data", 1);
}

#[test]
fn one_reading_of_an_instrument_that_then_dies_gives_no_point() {
    let scratch = Scratch::new();
    let ports = ["a", "b"].map(|name| scratch.path(name));
    let (mut hot, mut cold) = (Cable::plug(&ports[0]), Cable::plug(&ports[1]));
    let rig = scratch.write("rig.toml", format!("{RIG}[log]\ntime = 't'\n[[serial]]\nfields = ['t', 'T1', 'T2']\ntimeout = '1 h'\n[[serial]]\nfields = ['T3', 'T4']\ntimeout = '1 h'"));
    let mut monitor =
        Background::monitor(&rig, &scratch, &["--port", &ports[0], "--port", &ports[1]]);
    let folder = Folder::of(&scratch);
    let hot_lines =
        |seconds: Range<u32>| seconds.map(|second| format!("{second},60,50\n")).collect::<String>();
    monitor.says("waiting for data", 2);
    cold.send("\n20,30\n");
    folder.wait_for_rows(1);
    hot.send("\n".to_owned() + &hot_lines(0..100));
    folder.wait_for_rows(101);
    drop(cold);
    monitor.says("b: disconnected", 1);
    hot.send(hot_lines(100..300));
    folder.wait_for_rows(301);
    monitor.stop("TERM");
    assert!(folder.raw("T3")[0] == 20.0 && folder.raw("T3")[1..].iter().all(|x| x.is_nan()));
    assert!(folder.column("points.csv", "point").is_empty(), "{}", folder.read("events.log"));
}

#[test]
fn a_garbled_time_after_a_reset_does_not_move_the_clock() {
    let (bench, mut cable) = connected(SERIAL);
    cable.send(lines(590..601, 10.0) + "6001500,60,50,20,30\n" + &lines(2..12, 10.0));
    bench.folder.wait_for_rows(22);
    let times = bench.folder.raw("elapsed [s]");
    assert!(times.is_sorted() && times[21] < 100.0, "{times:?}");
}

#[test]
fn a_run_started_by_nohup_outlives_its_terminal() {
    let scratch = Scratch::new();
    let mut nohup = std::process::Command::new("nohup");
    let rig = scratch.write("rig.toml", RIG);
    nohup.args([
        crate::support::BINARY,
        "monitor",
        &rig,
        "--simulate",
        "--speed",
        "50",
        "--runs",
        &scratch.path("runs"),
    ]);
    let (mut monitor, folder) = (Background::start(nohup), Folder::of(&scratch));
    folder.wait_for_rows(5);
    super::run::send_signal("HUP", monitor.child.id());
    folder.wait_for_rows(folder.raw("T1").len() + 100);
    monitor.stop("TERM");
}
