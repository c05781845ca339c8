//! Whether a plan's points are what its steps asked for.

use std::io::Write;
use std::net::Shutdown;

use super::bench::{Bench, POLLED, REPLIES};
use super::mock::{Mock, Watched};
use super::run::{Folder, column};
use crate::support::{Scratch, assert_says, hxrig, project};

#[test]
fn a_set_point_that_is_forgotten_is_sent_again_and_no_point_hides_that() {
    let bench = Bench::new(&[REPLIES, "outputs.heater.read_back = 'HEAT?'\nplan.hold = '4 s'"]);
    let mut monitor = bench.start(&[]);
    monitor.says("steady:", 1);
    bench.plant().heater = 30.0;
    assert_eq!(monitor.status(), Some(0));
    let folder = bench.folder();
    assert_says(&folder.read("events.log"), &["`heater` is no longer at 60 degC"]);
    let (flags, inlets) =
        (folder.column("points.csv", "flags"), folder.column("points.csv", "t_hot_in [degC]"));
    let (last, earlier) = flags.split_last().unwrap();
    assert!(earlier.iter().all(|flags| flags.contains("short-hold")), "{flags:?}");
    assert_eq!((&last[..], &inlets[earlier.len()][..]), ("", "60.0"));
    folder.assert_reduces_to_its_points(flags.len());
}

#[test]
fn a_channel_that_is_not_at_its_set_point_is_off_target() {
    let bench = Bench::new(&[POLLED, REPLIES, "plan.wait = '1 s'"]);
    let mut monitor = bench.heating(&[]);
    bench.plant().heater = 57.0;
    assert_eq!(monitor.status(), Some(0));
    let (folder, note) =
        (bench.folder(), "`T1` is at 57 degC, but step 1 sets `heater` to 60 degC");
    let reduced = |tolerance: &str| {
        let set = format!("outputs.heater.target_tolerance={tolerance}");
        hxrig(&[
            "reduce",
            &folder.path("rig.toml"),
            &folder.path("raw.csv"),
            "--format",
            "csv",
            "--set",
            &set,
        ])
        .success()
    };
    assert_says(&folder.read("points.csv"), &["off-target", note]);
    // 3 K is 5.4 °F, and 5 % of 60.
    let is_flagged = ["2.9", "5.3 degF", "4.9 %", "3.1 K", "5.5 degF", "5.1 %"]
        .map(|own| reduced(own).contains(note));
    assert_eq!(is_flagged, [true, true, true, false, false, false]);
}

#[test]
fn a_hold_that_is_cut_short_is_flagged_and_taken_again() {
    let bench = Bench::new(&[POLLED, REPLIES, "plan.hold = '5 s'"]);
    let mut monitor = bench.start(&[]);
    monitor.says("steady:", 1);
    bench.plant().probe = Some("90");
    assert_eq!(monitor.status(), Some(1));
    let folder = bench.folder();
    assert_says(&folder.column("points.csv", "flags")[0], &["short-hold"]);
    let (report, ending) = (folder.read("report.html"), "The plan ended at step 1 of 1: tripped");
    assert!(report.find(ending).unwrap() < report.find("1 accepted").unwrap());
    assert_says(
        &hxrig(&["report", &folder.path("rig.toml"), &folder.path("raw.csv"), "-o", "-"]).success(),
        &[ending],
    );
    bench.plant().probe = None;
    let mut resumed = bench.heating(&["--resume", &folder.path("")]);
    assert_eq!(resumed.status(), Some(0));
}

#[test]
fn one_lost_command_puts_no_later_answer_out_of_step() {
    let steps = "plan.steps = [{ pump = 5, heater = 60 }, { heater = 65 }, { heater = 70 }]";
    let bench = Bench::new(&[REPLIES, steps]);
    bench.plant().refusal = Some(("HEAT 65", 1, ""));
    let mut monitor = bench.start(&[]);
    assert!(monitor.status() == Some(0) && bench.is_safe(), "{}", monitor.output());
    assert!(!monitor.output().contains("rejected ("), "{}", monitor.output());
}

#[test]
fn a_peer_that_closes_after_each_reply_or_when_idle_breaks_no_segment() {
    let each_reply = Mock::lines(|query, stream| {
        drop(stream.write_all(if query == "A" { b"60,50\n" } else { b"20,30\n" }));
        drop(stream.shutdown(Shutdown::Both));
    });
    let idle = Mock::text(|_| "60,50,20,30\n".into());
    for (mock, poll) in [(each_reply, "['A', 'B']"), (idle, "'A'")] {
        let keys = format!(
            "serial = {{ poll = {poll}, interval = '200 ms', fields = ['T1', 'T2', 'T3', 'T4'] }}"
        );
        let run = Watched::start(&keys, &[&mock], &[]);
        for rows in 1..=8 {
            run.folder.wait_for_rows(rows);
            if poll == "'A'" {
                mock.hang_up();
            }
        }
        assert_eq!(run.readings(10), [[60.0], [50.0], [20.0], [30.0]]);
        assert!(
            run.folder.raw("segment").iter().all(|&segment| segment == 0.0),
            "{}",
            run.monitor.output()
        );
    }
}

#[test]
fn a_stored_plan_of_each_format_knows_which_hold_was_cut_short_and_resumes_there() {
    for stored in ["format-2/plan", "format-3/plan"] {
        let (folder, scratch) =
            (Folder(project(&format!("tests/fixtures/{stored}"))), Scratch::new());
        let again = folder.reduced();
        for heading in ["start [s]", "end [s]", "step", "verdict", "ua [W/K]"] {
            assert_eq!(column(&again, heading), folder.column("points.csv", heading));
        }
        assert_eq!(column(&again, "flags"), ["", "short-hold"]);
        let (rig, runs) = (folder.path("rig.toml"), scratch.path("runs"));
        let args = ["--plan", "--simulate", "--speed", "max", "--set", "simulation.faults=[]"];
        hxrig(
            &[&["monitor", &rig, "--runs", &runs, "--resume", &folder.path("")], &args[..]]
                .concat(),
        )
        .success();
        assert_eq!(Folder::of(&scratch).column("points.csv", "step"), ["2"]);
    }
}
