//! The examples, against what their makers' instruments send.

use super::mock::Mock;
use super::run::{Background, Folder, wait_for};
use crate::support::{Scratch, hxrig, read};

/// A monitor of this example, whose own instrument answers with each of `replies` in turn.
fn cold_flows(example: &str, replies: &'static [&str]) -> (Vec<f64>, String) {
    let (scratch, mut replies) = (Scratch::new(), replies.iter().cycle());
    let mock = Mock::text(move |_| format!("{}\r\n", replies.next().unwrap()));
    let rig = scratch.path("rig.toml");
    hxrig(&["init", "--template", example, "-o", &rig]).success();
    let monitor = Background::monitor(
        &rig,
        &scratch,
        &["--port", &mock.port, "--port", &scratch.path("none")],
    );
    let folder = Folder::of(&scratch);
    let flows = wait_for(
        || monitor.output(),
        || Some(folder.raw("cold_flow")).filter(|all| all.len() >= 3),
    );
    (flows, monitor.output())
}

#[test]
fn a_bronkhorsts_highest_counts_are_below_zero() {
    let (flows, _) = cold_flows(
        "bronkhorst",
        &[":06800201210000", ":0680020121FFF0", ":0680020121A3D6", ":0680020121A3D7"],
    );
    assert_eq!(flows[..3], [-16.0, 41_942.0, -23_593.0]);
}

#[test]
fn an_alicat_that_is_over_its_range_gives_no_reading_and_an_alarm() {
    const LINES: [&str; 3] = [
        "A +014.70 +025.00 +025.60 006.00 Air MOV",
        "A +014.70 +025.00 +006.00 006.00 Air LCK",
        "A +014.70 +025.00 +025.60 006.00 Air VOV LCK",
    ];
    let (flows, events) = cold_flows("alicat", &LINES);
    assert!(flows[0] == 6.0 && flows[1].is_nan() && flows[2].is_nan(), "{flows:?}");
    assert!(events.contains("ALARM: an instrument sends `VOV`"), "{events}");
}

#[test]
fn the_outputs_that_the_examples_show_in_comments_are_valid() {
    for example in ["alicat", "bronkhorst", "huber"] {
        let scratch = Scratch::new();
        scratch.write("bench.toml", read("rig-configs/serial/bench.toml"));
        let text = read(format!("rig-configs/serial/{example}.toml"));
        let (rig, output) = text.split_once("(see docs/plans.md):").unwrap();
        assert!(output.contains("# reply = "));
        hxrig(&[
            "check",
            &scratch.write("rig.toml", format!("{rig}{}", output.replace("\n# ", "\n"))),
        ])
        .success();
    }
}
