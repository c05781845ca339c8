//! The signs that a log may have been misread, which `inspect` and `reduce` each give.

use crate::support::*;

const RIG: &str = "tests/fixtures/inputs/split-files/rig.toml";

/// Five steady minutes, in which `flow` gives the hot flow's cell from the second.
fn log(header: &str, flow: impl Fn(u32) -> String) -> String {
    let row = |second| format!("{second},60.0{},50,20,30,0.25,{}\n", second % 3, flow(second));
    header.to_owned() + "\n" + &(0..300).map(row).collect::<String>()
}

/// What `inspect` notes, and what `reduce` warns of.
fn said(log: String, settings: &[&str]) -> [String; 2] {
    let folder = Scratch::new();
    let path = folder.write("log.csv", log);
    let reduced = hxrig(&[&["reduce", RIG, &path][..], &sets(settings)].concat());
    let words = |text: &str| text.split_whitespace().collect::<Vec<_>>().join(" ");
    [json(&["inspect", &path])["notes"].to_string(), words(&reduced.stderr)]
}

const HEADER: &str = "time [s],Thi,Tho,Tci,Tco,mc,mh";

#[test]
fn each_doubt_is_said_by_both_commands() {
    let seldom = |odd: &'static str| {
        move |second| if second % 40 == 20 { odd.into() } else { format!("0.25{}", second % 3) }
    };
    let cases = [
        (log(HEADER, seldom("250")), "`mh` has 7 readings of 250 (first on line 22)"),
        (
            log(HEADER, seldom("0.12")),
            "7 of the 300 readings of `mh` are left out of points as spikes",
        ),
        (log(HEADER, seldom("-999")), "`missing = [-999]`"),
        (
            log(&format!("{HEADER},x"), |second| format!("0.25,ok flow 1.{}", second % 7)),
            "its cells end in a number",
        ),
        (
            log(&HEADER.replace("time [s]", "Time:"), |_| "0.25".into()),
            "line 1, which may not be a header",
        ),
    ];
    for (log, doubt) in cases {
        said(log, &[]).iter().for_each(|text| assert_says(text, &[doubt]));
    }
}

#[test]
fn the_key_that_a_doubt_names_settles_it() {
    let log = log(HEADER, |second| if second % 40 == 20 { "250".into() } else { "0.25".into() });
    let [_, reduced] = said(log, &["channels.mh.valid=[0, 1]"]);
    assert_says(&reduced, &["7 of `mh`"]);
    assert!(!reduced.contains("apart") && !reduced.contains("spikes, but"), "{reduced}");
}

#[test]
fn the_sample_run_is_not_doubted() {
    assert_eq!(json(&["inspect", "sample-data/coil-02-run.csv"])["notes"].to_string(), "[]");
}
