//! One stream alone, a side with no meter or no outlet, and a stream against a wall.

use std::f64::consts::PI;

use super::*;
use crate::bench_rig::{self, HEADER};

const LOG: &str = "t1,t2,t3,t4,mh,mc\n60,50,20,25,0.1,0.2\n";

#[test]
fn a_missing_flow_or_outlet_is_found_from_the_other_side() {
    let rig = bench_rig::rig(0.1, 1.0);
    let ua = 4180.0 * (35.0f64 / 30.0).ln() / 5.0;
    for key in ["flow = 'mc'", "t_out = 't4'"] {
        let found = point(&rig.replace(key, ""), LOG, &[]);
        assert_values(
            &found,
            1e-9,
            &[("q", 4180.0), ("m_cold", 0.2), ("t_cold_out", 25.0), ("ua", ua)],
        );
        assert_flag(&found, "no-balance", "found from the other side's duty");
        assert_empty(&found, &["q_cold", "imbalance"]);
    }
    let starved =
        point(&rig.replace("t_out = 't4'", ""), &format!("{HEADER}\n60,50,20,25,0.1,0.02\n"), &[]);
    assert!(has_flag(&starved, "beyond-max-effectiveness"));
}

#[test]
fn a_rig_that_leaves_too_much_unknown_says_what_to_measure() {
    let without =
        |keys: &[&str]| keys.iter().fold(bench_rig::rig(0.1, 1.0), |rig, key| rig.replace(key, ""));
    run("reduce", &without(&["flow = 'mc'", "flow = 'mh'"]), LOG, &[])
        .fails(2, &["`hot.flow`, or else `cold.flow`"]);
    run("reduce", &without(&["flow = 'mc'", "t_out = 't4'"]), LOG, &[])
        .fails(2, &["`cold.t_out` or `cold.flow`"]);
    run("reduce", &without(&["t_in = 't3'"]), LOG, &[]).fails(2, &["`cold.t_in`"]);
}

const TUBE: &str = "ambient_temperature = '20 degC'
[channels]
w = { unit = 'degC' }
[hot]
power = '1010 W'
wall = 'w'
loss = '0.25 W/K'
[cold]
fluid = { heat_capacity = '4000 J/(kg K)', density = '1000 kg/m3', viscosity = '1 cP', conductivity = '0.5 W/(m K)' }
t_in = '20 degC'
t_out = '30 degC'
flow = '0.025 kg/s'
dp = '200 Pa'
passage = { diameter = '10 mm', length = '2 m' }
[exchanger]
type = 'generic'
area = '0.05 m2'
";
const WALL: &str = "w\n60\n";

#[test]
fn a_heated_tube_gives_re_nu_and_f_on_the_difference_that_is_asked_for() {
    let velocity = 0.025 / (1000.0 * PI * 0.005 * 0.005);
    let found = point(TUBE, WALL, &[]);
    assert_values(
        &found,
        1e-9,
        &[
            ("q_hot", 1000.0),
            ("q", 1000.0),
            ("t_wall", 60.0),
            ("thermal_resistance", 0.035),
            ("v_cold", velocity),
            ("re_cold", 1e4 * velocity),
            ("pr_cold", 8.0),
            ("nu_cold", 1000.0 / 35.0 / 0.05 * 0.01 / 0.5),
            ("f_cold", 200.0 / (2.0 * 200.0 * 1000.0 * velocity * velocity)),
        ],
    );
    assert_empty(&found, &["effectiveness", "ntu"]);
    assert_values(&point(TUBE, WALL, &["exchanger.difference=inlet"]), 1e-9, &[("ua", 25.0)]);
    let ntu = (40.0f64 / 30.0).ln();
    let unheated = TUBE.replace("power = '1010 W'", "").replace("loss = '0.25 W/K'", "");
    assert_values(
        &point(&unheated, WALL, &[]),
        1e-9,
        &[("ua", 100.0 * ntu), ("ntu", ntu), ("effectiveness", 0.25)],
    );
    assert_flag(&point(TUBE, "w\n19\n", &[]), "wrong-direction", "not hotter");
}

#[test]
fn what_a_heater_rig_does_not_measure_is_found_or_left_out() {
    let no_outlet = TUBE.replace("t_out = '30 degC'", "");
    assert_values(
        &point(&no_outlet, WALL, &[]),
        1e-9,
        &[("t_cold_out", 30.0), ("ua", 1000.0 / 35.0)],
    );
    let speed = point(&no_outlet, WALL, &["cold.velocity=2 m/s"]);
    assert_values(&speed, 1e-9, &[("re_cold", 2e4), ("ua", 25.0)]);
    assert_empty(&speed, &["t_cold_out", "q_cold", "m_cold"]);
    let ducted = point(TUBE, WALL, &["cold.velocity=0.25 m/s", "cold.passage.flow_area=1 cm2"]);
    assert_values(&ducted, 1e-9, &[("q_cold", 1000.0), ("re_cold", 2500.0)]);
    run("reduce", &TUBE.replace("ambient_temperature = '20 degC'", ""), WALL, &[])
        .fails(2, &["`ambient_temperature`"]);
}

#[test]
fn a_heater_is_rated_for_its_wall_temperature_and_sized_for_its_area() {
    let folder = Scratch::new();
    let rig = folder
        .write("rig.toml", TUBE.replace("t_out = '30 degC'", "") + "u = '571.4285714 W/(m2 K)'");
    assert_values(
        &points(&["rate", &rig])[0],
        1e-6,
        &[("t_wall", 60.0), ("q", 1000.0), ("t_cold_out", 30.0)],
    );
    assert_values(
        &points(&["size", &rig, "--set", "hot.wall=60 degC"])[0],
        1e-6,
        &[("area_required", 0.05)],
    );
}
