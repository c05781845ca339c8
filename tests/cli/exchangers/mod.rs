//! Each type of exchanger: its models, its keys, and the user's own correlations.

mod air_sides;
mod keys;
mod own_models;
mod plates;

use serde_json::Value;

use crate::support::*;

const COIL: &str = "tests/fixtures/reference/coil.toml";
const PLATE: &str = "tests/fixtures/reference/plate.toml";
const KERN: &str = "rig-configs/water-kern.toml";
const HAIRPIN: &str = "rig-configs/acetone-hairpin.toml";

fn run(command: &[&str], keys: &[&str]) -> Run {
    hxrig(&[command, &sets(keys), &["--format", "json"]].concat())
}

fn first(command: &[&str], keys: &[&str]) -> Value {
    run(command, keys).json()["points"][0].clone()
}

/// The points of a folder of `tests/fixtures/inputs`.
fn reduced(input: &str, keys: &[&str]) -> Vec<Value> {
    let [rig, data] =
        ["rig.toml", "data.csv"].map(|file| format!("tests/fixtures/inputs/{input}/{file}"));
    points(&[&["reduce", &rig, &data, "--rows"], &sets(keys)[..]].concat())
}

fn has_flag(point: &Value, flag: &str) -> bool {
    point["flags"].as_array().unwrap().iter().any(|found| found == flag)
}

fn relative_limit(point: &Value, name: &str) -> f64 {
    number(&point[format!("{name}_u95")]) / number(&point[name])
}

/// Reduces or compares a rig of constants, whose outlets are those of its rating.
struct RatedRig<'a> {
    rig: &'a str,
    keys: Vec<String>,
    rated: Value,
    folder: Scratch,
}

impl<'a> RatedRig<'a> {
    fn new(rig: &'a str, keys: &[&str]) -> Self {
        let rated = first(&["rate", rig], keys);
        let outlets = ["hot", "cold"]
            .map(|side| format!("{side}.t_out={} degC", rated[format!("t_{side}_out")]));
        let keys =
            keys.iter().map(|key| key.to_string()).chain(outlets).chain(["channels.x={}".into()]);
        Self { rig, keys: keys.collect(), rated, folder: Scratch::new() }
    }

    fn run(&self, command: &str, more: &[&str]) -> Run {
        let keys: Vec<_> =
            self.keys.iter().map(String::as_str).chain(more.iter().copied()).collect();
        run(&[command, self.rig, &self.folder.write("log.csv", "x\n1\n"), "--rows"], &keys)
    }

    fn reduce(&self, more: &[&str]) -> Value {
        self.run("reduce", more).json()["points"][0].clone()
    }
}

#[test]
fn every_model_agrees_with_a_separate_calculation() {
    let cases: Vec<Value> =
        serde_json::from_str(&read("tests/fixtures/reference/models.json")).unwrap();
    assert!(cases.len() >= 30);
    for case in cases {
        let args: Vec<_> =
            case["args"].as_array().unwrap().iter().map(|arg| arg.as_str().unwrap()).collect();
        let point = first(&args, &[]);
        for (name, expected) in case["gives"].as_object().unwrap() {
            assert_close(
                number(&point[name]),
                number(expected),
                1e-3,
                &format!("{name} of {args:?}"),
            );
        }
    }
}

#[test]
fn slow_flow_in_a_tube_widens_the_limit_and_is_flagged() {
    for point in reduced("coil-glycol", &[]) {
        let re = number(&point["re_tube"]);
        let ramp = 0.5 - 0.4 * ((re - 4000.0) / 6000.0).clamp(0.0, 1.0);
        // The flow meter and the thermometers add a little.
        assert_close(relative_limit(&point, "h_tube"), ramp, 0.002, "the limit of h_tube");
        assert_close(relative_limit(&point, "nu_tube"), ramp, 0.002, "the limit of nu_tube");
        assert_eq!(has_flag(&point, "low-tube-reynolds"), re < 4000.0);
    }
    for (key, limit, is_flagged) in [
        ("exchanger.tube_side_uncertainty=20 %", 0.2, true),
        ("exchanger.h_tube=3000 W/(m2 K)", 0.1, false),
        ("exchanger.h_tube=3000 W/(m2 K) ± 1 %", 0.01, false),
    ] {
        let point = &reduced("coil-glycol", &[key])[0];
        assert_close(relative_limit(point, "h_tube"), limit, 0.002, key);
        assert_eq!(has_flag(point, "low-tube-reynolds"), is_flagged, "{key}");
    }
}

#[test]
fn a_rated_duty_has_no_step_where_the_tubes_turn_turbulent() {
    // Each flow is that of Re 2,300, and for the shell also of 10,000.
    for (rig, side, flow, re) in [
        (COIL, "hot", 0.018_902, 2300.0),
        (KERN, "cold", 3.1846, 2300.0),
        (KERN, "cold", 13.846, 1e4),
    ] {
        let [below, above] = [0.999, 1.001]
            .map(|share| first(&["rate", rig], &[&format!("{side}.flow={} kg/s", share * flow)]));
        assert!(number(&below["re_tube"]) < re && re < number(&above["re_tube"]));
        for name in ["h_tube", "q", "dp_tube"] {
            assert_close(number(&above[name]), number(&below[name]), 0.01, name);
        }
    }
}

#[test]
fn a_coil_whose_passes_would_matter_asks_for_them() {
    let folder = Scratch::new();
    let rig = folder.write(
        "rig.toml",
        read("tests/fixtures/inputs/coil-four-passes/rig.toml").replace("passes = 4", ""),
    );
    let reduce = ["reduce", &rig, "tests/fixtures/inputs/coil-four-passes/data.csv", "--rows"];
    let point = first(&reduce, &[]);
    assert!(has_flag(&point, "passes-unknown") && number(&point["h_mod"]) > 58.0, "{point}");
    for settled in ["exchanger.passes=1", "exchanger.arrangement=crossflow"] {
        assert!(!has_flag(&first(&reduce, &[settled]), "passes-unknown"));
    }
    let inlets =
        ["hot.t_in=60 degC", "cold.t_in=20 degC", "hot.flow=0.1 kg/s", "cold.flow=0.35 kg/s"];
    assert!(has_flag(&first(&["rate", &rig], &inlets), "passes-unknown"));
    assert!(!has_flag(&first(&["rate", COIL], &["hot.flow=2 kg/s"]), "passes-unknown"));
    run(&reduce, &["exchanger.passes=3"]).fails(2, &["`passes` must divide the 4 `rows`"]);
}

#[test]
fn the_tubes_film_by_difference_carries_the_outsides_limit() {
    let limit =
        |keys: &[&str]| relative_limit(&reduced("tube-film-by-difference", keys)[0], "h_tube");
    // The steam's film has 0.582 % of the resistance that the air's has: 64.03 × 20/(10000 × 22).
    assert_close(limit(&[]), 0.25 * 0.005_821, 0.01, "by default");
    assert_close(
        limit(&["exchanger.shell_side_uncertainty=50 %"]),
        0.5 * 0.005_821,
        0.01,
        "as stated",
    );
    assert_close(
        limit(&["exchanger.h_shell=10000 W/(m2 K) ± 5 %"]),
        0.05 * 0.005_821,
        0.01,
        "with its own",
    );
    let weak = &reduced("tube-film-by-difference", &["exchanger.h_shell=50 W/(m2 K)"])[0];
    assert!(has_flag(weak, "negative-resistance") && weak["h_tube"].is_null());

    for rig in [COIL, KERN, "rig-configs/helical-coil.toml"] {
        let rig = RatedRig::new(rig, &["exchanger.h_tube=4321 W/(m2 K)"]);
        let point = rig.reduce(&["exchanger.find=tube", "exchanger.h_tube=1 W/(m2 K)"]);
        assert_close(number(&point["h_tube"]), 4321.0, 1e-5, rig.rig);
    }
}

/// Equation 2.35 of Santos (2005), which is Kays and London's.
#[test]
fn entrance_and_exit_losses_and_contact_resistance_are_taken_out_of_a_test() {
    let reduce = |keys: &[&str]| {
        first(
            &["reduce", "rig-configs/coil-02.toml", "sample-data/coil-02-points.csv", "--rows"],
            keys,
        )
    };
    let (plain, refined) = (
        reduce(&[]),
        reduce(&[
            "exchanger.entrance_loss=0.4",
            "exchanger.exit_loss=-0.1",
            "exchanger.contact_resistance=1e-4 m2 K/W",
        ]),
    );
    let [v_in, v_out] = ["t_cold_in", "t_cold_out"].map(|name| number(&plain[name]) + 273.15);
    let (flow_area, area, tubes) = (0.123_393, 9.131, std::f64::consts::PI * 0.00952 * 28.0 * 0.61);
    let losses = flow_area / area * (0.4 * v_in - 0.1 * v_out) / v_in.midpoint(v_out);
    assert_close(number(&plain["f"]) - number(&refined["f"]), losses, 0.003, "f");
    assert_close(
        1.0 / number(&plain["h_mod"]) - 1.0 / number(&refined["h_mod"]),
        1e-4 * area / tubes,
        0.003,
        "1/h′",
    );
}

/// Santos (2024) assumes these factors for his cooler, crosses 6.1 rows, and prints a P of 0.4 and an R of 1.66.
#[test]
fn bell_delawares_factors_can_be_given() {
    let rate = ["rate", KERN, "--model", "bell-delaware"];
    let computed = first(&rate, &[]);
    let given = first(
        &rate,
        &[
            "exchanger.j_total=40 %",
            "exchanger.r_bypass=0.6",
            "exchanger.r_leakage=0.4",
            "exchanger.r_spacing=1",
        ],
    );
    assert_close(number(&given["h_shell"]), 0.4 * number(&computed["h_ideal"]), 1e-9, "h_shell");
    let crossing = 2.0
        * number(&given["f_shell"])
        * 6.1
        * 995.7
        * number(&given["v_shell"]).powi(2)
        * (815.0f64 / 797.0).powf(0.14);
    assert_close(
        number(&given["dp_crossflow"]),
        crossing * 28.0 * 0.4 * 0.6,
        1e-6,
        "his equation 4-34",
    );
    let one = first(&rate, &["exchanger.j_leakage=0.5"]);
    assert_close(
        number(&one["h_shell"]) / number(&computed["h_shell"]),
        0.5 / number(&computed["j_leakage"]),
        1e-9,
        "one factor",
    );
    run(&rate, &["exchanger.j_total=40"]).fails(2, &["0.6"]);
    run(&rate, &["exchanger.j_total=0.4", "exchanger.j_cut=1"]).fails(2, &["keep one"]);

    let his = RatedRig::new(KERN, &[]).reduce(&["hot.t_out=25 degC", "cold.t_out=26 degC"]);
    assert_close(number(&his["p_lmtd"]), 0.4, 1e-9, "P");
    assert_close(number(&his["r_lmtd"]), 10.0 / 6.0, 1e-9, "R");
}

#[test]
fn default_clearances_in_a_small_shell_are_flagged_by_name() {
    let small = [
        "exchanger.shell_id=64 mm",
        "exchanger.tubes=19",
        "exchanger.tube_od=6 mm",
        "exchanger.tube_id=5 mm",
        "exchanger.tube_pitch=9 mm",
        "hot.flow=0.3 kg/s",
        "cold.flow=0.3 kg/s",
    ];
    let rate = |more: &[&str]| {
        first(&["rate", KERN, "--model", "bell-delaware"], &[&small, more].concat())
    };
    assert_says(
        rate(&[])["notes"].as_str().unwrap(),
        &["`bundle_clearance` 12.32 mm", "`baffle_clearance`", "`hole_clearance`"],
    );
    let measured = rate(&[
        "exchanger.bundle_clearance=4 mm",
        "exchanger.baffle_clearance=0.3 mm",
        "exchanger.hole_clearance=0.1 mm",
    ]);
    assert!(!has_flag(&measured, "out-of-range"), "{measured}");
}

/// Bowman's chart gives F = 0.535 for one shell at P = 4/7 and R = 1, and 0.921 for two.
#[test]
fn a_design_on_the_steep_part_of_the_f_chart_is_flagged() {
    let folder = Scratch::new();
    let rig = folder.write("rig.toml", "hot = { fluid = { heat_capacity = '4 kJ/(kg K)' }, t_in = '90 degC', t_out = '50 degC', flow = '1 kg/s' }
        cold = { fluid = { heat_capacity = '4 kJ/(kg K)' }, t_in = '20 degC', flow = '1 kg/s' }
        exchanger = { type = 'generic', arrangement = 'shell-and-tube', u = '500 W/(m2 K)' }");
    assert_says(
        first(&["size", &rig], &[])["notes"].as_str().unwrap(),
        &["F is 0.535", "`shells`"],
    );
    assert!(!has_flag(&first(&["size", &rig], &["exchanger.shells=2"]), "out-of-range"));
}
