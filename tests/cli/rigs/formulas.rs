//! Computed channels, the user's own results, cases, and numbers that change from row to row.

use super::*;
use crate::bench_rig::{self, HEADER};

const HEATER: &str = "[channels]
volts = { unit = 'V', uncertainty = '1 %' }
amps = { unit = 'mA', uncertainty = '2 %' }
power = { formula = 'volts * amps / 1000', unit = 'W' }
fan = { unit = 'kW', uncertainty = '5 %' }
[hot]
power = 'power'
[results]
per_fan = { formula = 'twice / 2 / (1000 * fan)' }
twice = { formula = '2 * q', unit = 'W' }
same = { formula = 'q / (volts * amps)' }
";
const READINGS: &str = "volts,amps,fan\n50,600,0.002\n";

#[test]
fn errors_pass_through_formulas_and_cancel_where_they_should() {
    let found = point(HEATER, READINGS, &[]);
    let both = 0.01f64.hypot(0.02);
    assert_values(
        &found,
        1e-4,
        &[
            ("q", 30.0),
            ("q_u95", 30.0 * both),
            ("per_fan", 15.0),
            ("per_fan_u95", 15.0 * both.hypot(0.05)),
        ],
    );
    assert_eq!((number(&found["same"]), number(&found["same_u95"])), (1e-3, 0.0));
}

#[test]
fn a_division_by_zero_is_a_missing_value_with_a_flag() {
    let found = point(HEATER, "volts,amps,fan\n50,600,0\n", &[]);
    assert_flag(&found, "no-value", "`per_fan` has no value");
    assert_empty(&found, &["per_fan"]);
    assert_eq!(found["verdict"], "accepted");
    let channel =
        point(HEATER, "volts,amps,fan\n50,0,1\n", &["channels.power.formula=volts / amps"]);
    assert_flag(&channel, "missing-reading", "formula of `power`");
}

#[test]
fn a_mistake_in_a_formula_points_at_its_line() {
    for (from, to, saying) in [
        (
            "volts * amps / 1000",
            "volts * amp",
            &["rig.toml:4:", "`amp`", "did you mean `amps`"][..],
        ),
        ("volts * amps / 1000", "volts * power", &["rig.toml:4:", "circle"]),
        ("volts * amps / 1000", "volts * (amps", &["rig.toml:4:"]),
        ("2 * q", "2 * per_fan", &["rig.toml:9:", "circle", "`twice`"]),
        ("2 * q", "2 * Q", &["rig.toml:10:", "`Q` is neither"]),
        ("same =", "ua =", &["rig.toml:11:", "built-in"]),
        ("same =", "fan =", &["rig.toml:9:", "both a channel and a result"]),
    ] {
        run("reduce", &HEATER.replace(from, to), READINGS, &[]).fails(2, saying);
    }
}

#[test]
fn a_case_changes_only_the_points_with_its_label() {
    let rig = bench_rig::rig(0.1, 1.0)
        + "[log]\nlabel = 'mode'\n[cases.parallel]\nexchanger.arrangement = 'parallel'\n[cases.idle]\nhot.flow = '1 kg/s'";
    let log = format!("mode,{HEADER}\nParallel,60,50,20,30,0.1,0.1\nother,60,50,20,30,0.1,0.1\n");
    let run = run("reduce", &rig, &log, &[]);
    assert_says(&run.stderr, &["No point has the label `idle`"]);
    let points = run.json()["points"].clone();
    assert_values(&points[0], 1e-9, &[("ua", 4180.0 * 2f64.ln() / 20.0)]);
    assert_values(&points[1], 1e-9, &[("ua", 4180.0 / 30.0)]);
}

#[test]
fn a_number_of_the_exchanger_can_come_from_a_channel_with_its_error() {
    let rig = bench_rig::rig(0.0, 0.0)
        .replace("[hot]", "A = { unit = 'cm2', uncertainty = '3 %' }\n[hot]")
        + "area = 'A'";
    let points = run(
        "reduce",
        &rig,
        &format!("{HEADER},A\n60,50,20,30,0.1,0.1,5000\n60,50,20,30,0.1,0.1,-1\n"),
        &[],
    )
    .json()["points"]
        .clone();
    let u = 4180.0 / 30.0 / 0.5;
    assert_values(&points[0], 1e-4, &[("u", u), ("u_u95", 0.03 * u)]);
    assert_flag(&points[1], "missing-reading", "`exchanger.area` must be more than zero");
    assert_empty(&points[1], &["u"]);
    run("reduce", &rig.replace("'cm2'", "'cm'"), "", &[])
        .fails(2, &["`exchanger.area` needs an area"]);
}
