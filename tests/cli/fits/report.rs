use std::fmt::Write;
use std::fs;

use crate::support::{Scratch, assert_says, command, hxrig, project};

const COIL: [&str; 2] = ["rig-configs/coil-02.toml", "sample-data/coil-02-run.csv"];

fn report(args: &[&str]) -> String {
    hxrig(&[&["report", "-o", "-"], args].concat()).success()
}

#[test]
fn a_coils_report_has_every_part_and_needs_nothing_else() {
    let page = report(&COIL);
    assert_says(
        &page,
        &[
            "12 points: 11 accepted, 1 rejected",
            "0.975 mmH2O",
            "4680 samples",
            ">rejected point</text>",
            ">±5 %</text>",
            "Point 5, balance:",
            "Point 5 stands apart",
            ">Cr = 0.5</text>",
            "<pre>j_mod = ",
            "<pre>f = ",
            ">95 % confidence band</text>",
            ">model ±15 %</text>",
            ">kim-1997</text>",
            "Uncertainty budget",
            "<a href=\"#s1\">Correlations</a>",
            "download=\"figure-1.svg\" href=\"data:image/svg+xml",
            concat!("hxrig ", env!("CARGO_PKG_VERSION")),
        ],
    );
    for outside in ["http", "<script", "<link", "src=", "NaN"] {
        assert!(!page.contains(outside), "{outside}");
    }
    assert!(
        page.split("href=\"")
            .skip(1)
            .all(|link| link.starts_with('#') || link.starts_with("data:"))
    );
    let findings = page.split("<nav>").next().unwrap();
    assert_says(
        findings,
        &[
            "j_mod = 0.",
            "b from -0.5",
            "Best for j: <code>wang-1999-wavy",
            "Point 5: <code>balance",
            "largest cause is <code>",
        ],
    );
}

#[test]
fn the_same_inputs_give_the_same_bytes_from_any_folder() {
    let [rig, log] = COIL.map(|path| project(path).display().to_string());
    let mut elsewhere = command(&["report", &rig, &log, "-o", "-"]);
    elsewhere.current_dir(project("docs")).env("RAYON_NUM_THREADS", "1");
    assert!(elsewhere.output().unwrap().stdout == report(&COIL).as_bytes());
}

const RIG: &str = r#"
[channels]
hot_out = { unit = "degC", uncertainty = "0.05 K" }
cold_out = { unit = "degC", uncertainty = "0.05 K" }
flow = { unit = "kg/s" }

[hot]
fluid = { heat_capacity = "4000 J/(kg K)" }
t_in = "60 degC"
t_out = "hot_out"
flow = "flow"

[cold]
fluid = { heat_capacity = "4000 J/(kg K)" }
t_in = "20 degC"
t_out = "cold_out"
flow = "0.2 kg/s"

[exchanger]
type = "generic"
arrangement = "counterflow"
"#;

fn report_of(log: &str, args: &[&str]) -> String {
    let scratch = Scratch::new();
    report(&[&[&*scratch.write("rig.toml", RIG), &scratch.write("log.csv", log)], args].concat())
}

#[test]
fn users_text_stays_text() {
    let log = "note,hot_out,cold_out,flow\n<img src=x>,50,30,0.2\n";
    let page =
        report_of(log, &["--rows", "--set", "log.label=note", "--set", "name=</title><script>&"]);
    assert_says(
        &page,
        &["<td>&lt;img src=x&gt;</td>", "<h1>&lt;/title&gt;&lt;script&gt;&amp;</h1>"],
    );
    assert!(!page.contains("<img") && !page.contains("<script"));
    // From `sha256sum`.
    assert_says(&page, &["e5da071aed93915c78c0f34486e41002a218661394528a24f02d6d671ae55791"]);
}

#[test]
fn a_faulty_sensor_is_diagnosed_and_a_skipped_line_is_counted() {
    let mut log = "hot_out,cold_out,flow\n".to_owned();
    for (flow, duty) in
        [(0.05, 4000.0), (0.1, 5600.0), (0.15, 6400.0), (0.2, 7000.0), (0.3, 7600.0), (0.4, 8000.0)]
    {
        writeln!(log, "{},{},{flow}", 60.0 - duty / (4000.0 * flow), 21.5 + duty / 800.0).unwrap();
    }
    log.insert_str(log.find(",0.15\n").unwrap() + 6, "valve opened\n");
    let page = report_of(&log, &["--rows"]);
    assert_says(
        &page,
        &["The likeliest cause is", "1.5", "<td class=key>cold_out</td>", "log.csv: ", "line 5"],
    );
}

#[test]
fn points_with_no_values_still_make_a_page() {
    let page = report_of("hot_out,cold_out,flow\n50,30,0\n70,10,0.2\n,30,0.2\n", &["--rows"]);
    assert_says(
        &page,
        &["0 accepted, 3 rejected", "no-flow", "wrong-direction", "missing-reading"],
    );
    assert!(!page.contains("NaN"));
}

#[test]
fn thousands_of_points_make_a_small_page_that_keeps_a_spike() {
    let mut log = "time,hot_out,cold_out,flow\n".to_owned();
    for row in 0..2500 * 40 {
        let change = 8.0 + f64::from(row / 40 % 3) * 2.0;
        let hot = if row == 54_020 { 1356.84 } else { 60.0 - change };
        writeln!(log, "{},{hot},{},0.2", 5 * row, 20.0 + change).unwrap();
    }
    let page = report_of(&log, &[]);
    assert_says(
        &page,
        &["2500 points: 2500 accepted", "an even sample", "hot_out reaches 1356.84 °C at 75:01:40"],
    );
    assert!(page.len() < 1_000_000, "{} bytes", page.len());
}

#[test]
fn nothing_is_written_over_an_input_or_under_another_formats_name() {
    let scratch = Scratch::new();
    let log = scratch.write("log", "readings");
    hxrig(&["report", COIL[0], &log, "-o", &log]).fails(2, &["is an input"]);
    assert_eq!(fs::read_to_string(log).unwrap(), "readings");
    hxrig(&["report", COIL[0], COIL[1], "-o", &scratch.path("report.pdf")]).fails(2, &[".html"]);
}
