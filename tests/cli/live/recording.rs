//! The run folder, and replay.

use super::run::{Folder, RIG, column};
use crate::support::{Scratch, assert_close, assert_says, hxrig, json, project};

fn replay(rig: &str, log: &str, scratch: &Scratch, more: &[&str]) -> String {
    hxrig(
        &[
            &[
                "monitor",
                rig,
                "--replay",
                log,
                "--speed",
                "max",
                "--headless",
                "--runs",
                &scratch.path("runs"),
            ],
            more,
        ]
        .concat(),
    )
    .success()
}

#[test]
fn a_replay_gives_the_points_that_reduce_does() {
    let (scratch, rig, log) =
        (Scratch::new(), "rig-configs/coil-02.toml", "sample-data/coil-02-run.csv");
    let events = replay(rig, log, &scratch, &[]);
    assert_says(&events, &["point 5 rejected", "12 points (11 accepted) from 4680 samples"]);
    let folder = Folder::of(&scratch);
    assert_eq!(folder.read("events.log"), events);
    folder.assert_reduces_to_its_points(12);
    assert_eq!(
        folder.reduced().replace(&folder.path("raw.csv"), log),
        hxrig(&["reduce", rig, log, "--format", "csv"]).success()
    );
}

#[test]
fn the_folder_stands_alone_whatever_the_log_was_like() {
    let scratch = Scratch::new();
    let rows: String = (0..200)
        .map(|i| format!("{i};140;122;20;{};run {}\n", 30 + i / 100 * 9, 1 + i / 100))
        .collect();
    let log =
        scratch.write("log.csv", format!("Zeit [min];T1 [degF];T2 [degF];a, b;c;Versuch\n{rows}"));
    let channels = "T1 = {}\nT2 = {}\nT3 = { unit = 'degC', column = 'a, b' }\nT4 = { unit = 'degC', column = 5 }\n[hot]";
    let rig = format!(
        "[channels]\n{channels}{}[log]\ntime = 'Zeit'\nlabel = 'Versuch'\ndelimiter = ';'",
        RIG.split_once("[hot]").unwrap().1
    );
    replay(&scratch.write("rig.toml", rig), &log, &scratch, &["--duration", "150min"]);
    let folder = Folder::of(&scratch);
    assert_eq!(folder.raw("T1"), [140.0; 150]);
    assert_eq!(folder.column("points.csv", "label"), ["run 1", "run 2"]);
    assert_close(
        folder.column("points.csv", "t_hot_in [degC]")[0].parse().unwrap(),
        60.0,
        1e-12,
        "140 °F",
    );
    folder.assert_reduces_to_its_points(2);
}

#[test]
fn runs_of_the_same_second_get_folders_of_their_own() {
    let scratch = Scratch::new();
    let (rig, log) = (
        scratch.write("rig.toml", RIG),
        scratch.write("log.csv", "time,T1,T2,T3,T4\n0,60,50,20,30\n1,60,50,20,30\n"),
    );
    (0..4).for_each(|_| {
        assert_says(&replay(&rig, &log, &scratch, &[]), &["shorter than one window", "0 points"])
    });
    assert_eq!(std::fs::read_dir(scratch.path("runs")).unwrap().count(), 4);
}

#[test]
fn a_stored_run_still_reduces_to_its_points() {
    let folder = Folder(project("tests/fixtures/format-1/run"));
    let again = folder.reduced();
    for heading in ["start [s]", "end [s]", "start_time", "samples", "verdict", "flags"] {
        assert_eq!(column(&again, heading), folder.column("points.csv", heading));
    }
    assert_eq!(column(&again, "verdict"), ["accepted", "rejected"]);
    for heading in ["q_hot [W]", "q_cold [W]", "ua [W/K]", "ua_u95 [W/K]"] {
        for (now, then) in column(&again, heading).iter().zip(folder.column("points.csv", heading))
        {
            assert_close(now.parse().unwrap(), then.parse().unwrap(), 1e-4, heading);
        }
    }
}

#[test]
fn a_stored_run_with_held_readings_still_reduces_to_its_points() {
    let folder = Folder(project("tests/fixtures/format-2/run"));
    let again = folder.reduced();
    assert!(folder.raw("held").contains(&0.0) && folder.raw("held").iter().any(|&held| held > 0.0));
    for heading in ["start [s]", "end [s]", "samples", "verdict"] {
        assert_eq!(column(&again, heading), folder.column("points.csv", heading));
    }
    let flows: Vec<_> = folder.raw("F").into_iter().filter(|flow| !flow.is_nan()).collect();
    let by_hand = 4000.0 * 10.0 * flows.iter().sum::<f64>() / flows.len() as f64;
    assert_close(column(&again, "q_hot [W]")[0].parse().unwrap(), by_hand, 1e-9, "the duty");
}

#[cfg(target_os = "linux")]
#[test]
fn a_full_disk_is_an_alarm_and_what_it_refused_is_saved_elsewhere() {
    use std::process::Command;

    use crate::support::{BINARY, Run};
    let scratch = Scratch::new();
    let rig = scratch.write("rig.toml", RIG);
    // 32 KiB to a file, of the 50 that the run needs.
    let script = "ulimit -f 64; exec \"$0\" monitor \"$1\" --simulate --speed max --duration 900s --runs \"$2\"";
    let mut limited = Command::new("sh");
    limited
        .args(["-c", script, BINARY, &rig, &scratch.path("runs")])
        .env("TMPDIR", scratch.path(""));
    let run = Run::from(limited.output().unwrap());
    run.fails(2, &["cannot write", "raw.csv", "went to"]);
    assert_says(&run.stdout, &["ALARM: the disk takes no more"]);
    let rescued = Folder(
        std::fs::read_dir(scratch.path("hxrig-rescue")).unwrap().next().unwrap().unwrap().path(),
    );
    assert!(Folder::of(&scratch).read("raw.csv").ends_with('\n'));
    let seconds = [Folder::of(&scratch).raw("elapsed [s]"), rescued.raw("elapsed [s]")].concat();
    assert_eq!(seconds, (0..900).map(f64::from).collect::<Vec<_>>());
}

#[test]
fn bad_usage_is_refused_before_anything_is_written() {
    let scratch = Scratch::new();
    let (rig, runs) = (scratch.write("rig.toml", RIG), scratch.path("runs"));
    let cases: [(&[&str], &str); 7] = [
        (&[], "no serial port is given"),
        (
            &["--port", &scratch.path("a"), "--port", &scratch.path("b")],
            "2 ports were given for 1 instrument",
        ),
        (&["--simulate", "--replay", "log.csv"], "cannot be used with"),
        (&["--simulate", "--speed", "0"], "give a factor"),
        (&["--speed", "2"], "keeps its own pace"),
        (&["--replay", &scratch.path("none.csv")], "none.csv"),
        (&["--simulate", "--hand", "T9=1"], "`T9`, which is not a channel"),
    ];
    for (args, saying) in cases {
        hxrig(&[&["monitor", &rig, "--runs", &runs], args].concat()).fails(2, &[saying]);
    }
    assert!(!std::path::Path::new(&runs).exists());
    hxrig(&["monitor", &rig, "--simulate", "--runs", &rig])
        .fails(2, &["cannot record in", "--runs"]);
}

#[test]
fn ports_are_listed() {
    assert!(
        json(&["ports"])["ports"].as_array().unwrap().iter().all(|port| port["port"].is_string())
    );
}
