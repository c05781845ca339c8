//! What the user learns from another room: `hxrig status` and `--notify`.

use std::fs;

use super::bench::{Bench, LONG_HOLD, POLLED, REPLIES};
use super::run::{Background, wait_for};
#[cfg(unix)]
use crate::support::assert_says;
use crate::support::{Scratch, command, hxrig, json, project};

#[test]
fn the_status_follows_a_run_until_it_dies_and_then_names_what_may_be_on() {
    let bench = Bench::new(&[POLLED, REPLIES, LONG_HOLD]);
    let (mut monitor, runs) = (bench.heating(&[]), bench.scratch.path("runs"));
    let status = wait_for(
        || "a hold".into(),
        || Some(bench.status()).filter(|own| own["message"].to_string().contains("steady, with")),
    );
    assert_eq!((&status["state"], &status["plan"]["step"]), (&"running".into(), &1.into()));
    assert_eq!(
        (&status["channels"][0]["value"], &status["may_be_on"]),
        (&60.0.into(), &serde_json::json!([]))
    );
    let mut watcher = Background::start(command(&["status", &runs, "--watch"]));
    watcher.says("RUNNING. Step 1 of 1", 1);
    monitor.kill();
    assert_eq!(watcher.status(), Some(0));
    watcher.says("CHECK THE RIG: `heater` and `pump` may still be on.", 1);
    assert_eq!(json(&["status", &bench.folder().path("")])["state"], "dead");
    let changed = [
        "monitor",
        &bench.rig,
        "--plan",
        "--port",
        &bench.mock.port,
        "--set",
        "plan.hold=1 h",
        "--resume",
        &bench.folder().path(""),
    ];
    hxrig(&changed).fails(2, &["may still be on", "the plan has changed"]);
}

#[test]
fn the_status_of_an_older_folder_comes_from_its_events_and_that_of_no_run_is_an_error() {
    for (format, state) in
        [("format-1", "ended"), ("format-2/plan", "tripped"), ("format-3", "tripped")]
    {
        let folder = project(&format!("tests/fixtures/{format}"));
        assert_eq!(json(&["status", folder.to_str().unwrap()])["state"], state, "{format}");
    }
    let scratch = Scratch::new();
    fs::create_dir(scratch.path("runs")).unwrap();
    hxrig(&["status", &scratch.path("runs")]).fails(2, &["there is no run in"]);
}

#[cfg(unix)]
#[test]
fn a_trip_is_told_after_the_safe_values_and_an_instruments_words_stay_words() {
    let bench = Bench::new(&[
        POLLED,
        REPLIES,
        "outputs.pump.safe_after = 'heater'\noutputs.pump.run_on = '1 s'",
    ]);
    let told = bench.scratch.path("told");
    bench.plant().refusal = Some(("HEAT 60", 3, "no; $(exit 1)\n"));
    let notify = format!(
        r#"echo "$HXRIG_EVENT: $HXRIG_MESSAGE $(grep -c 'safe.: answered' "$HXRIG_RUN/events.log")" >> {told}"#
    );
    assert_eq!(bench.start(&["--notify", &notify]).status(), Some(1));
    let told = fs::read_to_string(told).unwrap();
    assert!(
        told.starts_with("tripped: The plan ended at step 1 of 1")
            && told.ends_with(" 2\n")
            && told.lines().count() == 1,
        "{told}"
    );
    assert_says(&told, &["`no; $(exit 1)`", "`pump` is confirmed"]);
}

#[cfg(unix)]
#[test]
fn the_operator_is_called_and_a_command_that_hangs_or_fails_holds_nothing_up() {
    let bench = Bench::new(&[POLLED, REPLIES, "plan.steps = [{ pump = 5, heater = 60, T3 = 9 }]"]);
    let told = bench.scratch.path("told");
    let notify = format!(
        r#"echo "$HXRIG_EVENT: $HXRIG_MESSAGE" >> {told}; [ $HXRIG_EVENT = operator ] && exec sleep 20; echo no network >&2; exit 7"#
    );
    let mut monitor = bench.heating(&["--notify", &notify]);
    let told = || fs::read_to_string(&told).unwrap_or_default();
    wait_for(told, || told().contains("operator: Step 1 of 1: set T3 to 9 degC").then_some(()));
    bench.plant().probe = Some("90");
    assert!(monitor.status() == Some(1) && bench.is_safe());
    assert_says(&told(), &["\ntripped: "]);

    let notify = r#"echo "$HXRIG_EVENT $HXRIG_MESSAGE" >&2; exit 7"#;
    let watching = Background::monitor(
        &bench.rig,
        &bench.scratch,
        &["--port", &bench.mock.port, "--notify", notify],
    );
    watching.says("--notify failed (exit status: 7) alarm `T1` is above its trip limit", 1);
}

#[test]
fn a_rig_file_cannot_name_a_command_or_a_channel_with_an_escape_in_it() {
    let cases = [
        ("plan.notify = 'true'", "unknown key `notify`"),
        ("channels.\"a\\u001b[1m\" = {}", "control character"),
    ];
    for (keys, error) in cases {
        let bench = Bench::new(&[POLLED, keys]);
        hxrig(&["check", &bench.rig]).fails(2, &[error]);
    }
}
