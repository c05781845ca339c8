//! `hxrig verify`, on a counterflow unit whose UA and pressure drop are known in closed form.

mod coverage;
mod models;
mod pages;
mod real;
mod refusals;
mod units;

use serde_json::Value;

use crate::support::*;

const RIG: &str = "log.label = 'unit'
hot = { fluid = { heat_capacity = '4000 J/(kg K)' }, t_in = 'a', t_out = 'b', flow = 'm' }
cold = { fluid = { heat_capacity = '4000 J/(kg K)' }, t_in = 'c', t_out = 'd', flow = 'n', dp = 'p' }
exchanger = { type = 'generic', arrangement = 'counterflow', area = '2 m2' }
channels.a = { unit = 'degC', uncertainty = '0.05 K' }
channels.b = { unit = 'degC', uncertainty = '0.05 K' }
channels.c = { unit = 'degC', uncertainty = '0.05 K' }
channels.d = { unit = 'degC', uncertainty = '0.05 K' }
channels.m = { unit = 'kg/s', uncertainty = '0.5 %' }
channels.n = { unit = 'kg/s', uncertainty = '0.5 %' }
channels.p = { unit = 'kPa', uncertainty = '1 %' }
";
const DESIGN: &str = "rated.design.hot = { t_in = '80 degC', flow = '1.5 kg/s' }
rated.design.cold = { t_in = '30 degC', flow = '1.8 kg/s' }
";
const HEADER: &str = "unit,a,b,c,d,m,n,p\n";
const FLOWS: [f64; 3] = [0.5, 0.8, 1.2];

/// With so much `fouling`, in m² K/W.
fn true_ua([hot, cold]: [f64; 2], fouling: f64) -> f64 {
    1.0 / (1e-4 * hot.powf(-0.75) + 1.3e-4 * cold.powf(-0.65) + 3e-5 + fouling / 2.0)
}

/// For each kelvin between the inlets.
fn true_duty(flows: [f64; 2], fouling: f64) -> f64 {
    let ([a, b], ua) = (flows.map(|flow| 4000.0 * flow), true_ua(flows, fouling));
    let decay = (-ua * (1.0 / a - 1.0 / b)).exp();
    if a == b { 1.0 / (1.0 / ua + 1.0 / a) } else { (1.0 - decay) / (1.0 / a - decay / b) }
}

fn true_drop(cold: f64) -> f64 {
    2e4 * cold.powf(1.8)
}

fn row(unit: &str, [m, n]: [f64; 2], fouling: f64) -> String {
    let duty = 40.0 * true_duty([m, n], fouling);
    let (b, d) = (60.0 - duty / (4000.0 * m), 20.0 + duty / (4000.0 * n));
    format!("{unit},60,{b},20,{d},{m},{n},{}\n", true_drop(n) / 1e3)
}

/// Each hot flow with each cold one.
fn nine_rows(unit: &str, fouling: f64) -> String {
    FLOWS.iter().flat_map(|&m| FLOWS.map(|n| row(unit, [m, n], fouling))).collect()
}

/// The clean unit's test, with these further keys.
fn bench(keys: &[&str]) -> Scratch {
    let folder = Scratch::new();
    folder.write("rig.toml", [&[RIG], keys].concat().join("\n"));
    folder.write("log.csv", HEADER.to_owned() + &nine_rows("A", 0.0));
    folder
}

const VERIFY: &str = "verify rig.toml log.csv --rows";
const AS_JSON: &str = "verify rig.toml log.csv --rows --format json";

fn least_duty(watts: f64) -> String {
    format!("limits = [{{ at = 'design', result = 'q', min = '{watts} W' }}]")
}

fn design_duty() -> f64 {
    50.0 * true_duty([1.5, 1.8], 0.0)
}

fn texts<'a>(list: &'a Value, name: &str) -> Vec<&'a str> {
    list.as_array().unwrap().iter().map(|row| row[name].as_str().unwrap()).collect()
}

#[track_caller]
fn assert_covers(point: &Value, name: &str, truth: f64, widest: f64) {
    let (value, u95) = (number(&point[name]), number(&point[format!("{name}_u95")]));
    assert!(
        (value - truth).abs() <= u95 && u95 < widest * truth,
        "{name}: {value} ± {u95}, for {truth}"
    );
}

#[test]
fn a_rating_covers_the_truth_and_replaces_the_tested_fouling_with_the_rated_one() {
    let own = "results.per_pascal = { formula = 'q / dp_cold' }";
    let clean = bench(&[DESIGN, own]).run(AS_JSON).json();
    assert!(clean["verdict"].is_null());
    let rated = &clean["rated"][0];
    assert_covers(rated, "q", design_duty(), 0.03);
    assert_covers(rated, "q_per_itd", design_duty() / 50.0, 0.03);
    assert_covers(rated, "dp_cold", true_drop(1.8), 0.03);
    assert_covers(rated, "per_pascal", design_duty() / true_drop(1.8), 0.04);
    assert!(rated["dp_hot"].is_null());

    let folder = bench(&[DESIGN]);
    folder.write("log.csv", HEADER.to_owned() + &nine_rows("A", 2e-4));
    let fouled = "--set|hot.fouling=2e-4 m2 K/W|--set|rated.design.hot.fouling=5e-4 m2 K/W";
    let found = folder.run(&format!("{}|{fouled}", AS_JSON.replace(' ', "|"))).json();
    assert_covers(&found["rated"][0], "q", 50.0 * true_duty([1.5, 1.8], 5e-4), 0.03);
}

#[test]
fn the_rule_settles_the_exit_status_and_an_open_verdict_says_what_would_close_it() {
    for (share, first_words, statuses) in [
        (0.9, "PASS: ", [0, 0]),
        (0.995, "CONDITIONAL PASS: ", [1, 0]),
        (1.005, "CONDITIONAL FAIL: ", [1, 1]),
        (1.1, "FAIL: ", [1, 1]),
    ] {
        for (rule, status) in ["guarded", "simple"].into_iter().zip(statuses) {
            let rule = format!("accept.rule = '{rule}'");
            let run = bench(&[DESIGN, &least_duty(share * design_duty()), &rule]).run(VERIFY);
            assert_eq!(run.status, Some(status), "{run:?}");
            assert!(run.stdout.starts_with(first_words), "{}", run.stdout);
            assert_eq!(run.stdout.contains("To settle"), first_words.starts_with("CONDITIONAL"));
        }
    }
}

#[test]
fn advice_names_the_flow_to_raise_or_the_instrument_to_calibrate() {
    let folder = bench(&[DESIGN, &least_duty(0.99 * design_duty())]);
    let coarse = folder.run(&format!("{VERIFY} --set channels.n.uncertainty=8%"));
    assert_says(&coarse.stdout, &["Calibrate `n`"]);
    folder.write("log.csv", HEADER.to_owned() + &row("A", [1.5, 1.0], 0.0));
    assert_says(&folder.run(VERIFY).stdout, &["Test at a cold flow 1.8 times the greatest so far"]);
}

#[test]
fn a_wide_margin_is_only_conditional_where_the_test_does_not_reach() {
    let limit = least_duty(100.0);
    for (flow, flag, words) in [
        ("2.5", Some("extrapolated"), "2.1 times the greatest that was tested"),
        ("0.2", Some("extrapolated"), "0.40 times the least that was tested"),
        ("0.35", None, "may turn laminar"),
    ] {
        let line = format!("{AS_JSON} --set rated.design.hot.flow={flow}kg/s");
        let found = bench(&[DESIGN, &limit]).run(&line).json_with(1);
        assert_eq!(found["verdict"], "conditional-pass");
        assert_eq!(found["rated"][0]["flags"][0].as_str(), flag);
        assert_says(found["checks"][0]["advice"].as_str().unwrap(), &[words]);
    }
    let folder = bench(&[DESIGN, &limit]);
    folder.write("log.csv", HEADER.to_owned() + &nine_rows("A", 0.0) + &nine_rows("A", 2e-4));
    let found = folder.run(AS_JSON).json_with(1);
    assert_says(found["checks"][0]["advice"].as_str().unwrap(), &["The points scatter by"]);
}

#[test]
fn just_below_the_tested_flows_a_pass_needs_the_margin_for_laminar_flow() {
    let duty = 50.0 * true_duty([0.42, 1.0], 0.0);
    let rated = DESIGN.replace("1.5 kg/s", "0.42 kg/s").replace("1.8 kg/s", "1 kg/s");
    for (share, verdict, status) in
        [(0.7, "pass", 0), (0.96, "conditional-pass", 1), (1.04, "fail", 1)]
    {
        let found = bench(&[&rated, &least_duty(share * duty)]).run(AS_JSON).json_with(status);
        assert_eq!(found["verdict"], verdict);
        assert_covers(&found["rated"][0], "q", duty, 0.02);
    }
}

#[test]
fn measured_limits_are_listed_in_the_files_order_and_the_whole_is_the_worst() {
    let limits = "limits = [
        { where = 'm > 1 and n < 1', result = 'dp_cold', max = '10 kPa' },
        { where = \"label == 'B'\", result = 'q', min = '1 W' },
        { where = 'point == 1', result = 'a', min = '59 degC', max = '60.025 degC' },
    ]";
    let found = bench(&[limits]).run(AS_JSON).json_with(1);
    assert_eq!(
        texts(&found["checks"], "verdict"),
        ["pass", "fail", "untested", "conditional-pass"]
    );
    assert_eq!((&found["verdict"], &found["checks"][1]["point"]), (&"fail".into(), &8.into()));
    // One standard deviation inside the upper limit.
    assert_close(number(&found["checks"][3]["probability"]), 0.841_345, 1e-5, "probability");
    assert_eq!(found["rated"], Value::Array(Vec::new()));
}

#[test]
fn a_channel_with_no_uncertainty_is_named_beside_the_verdict() {
    let folder = bench(&[]);
    let rig = RIG.replace("'kPa', uncertainty = '1 %'", "'kPa'");
    folder.write("rig.toml", rig + "limits = [{ result = 'dp_cold', max = '1 bar' }]");
    let said = folder.run(VERIFY).success();
    assert_says(said.split("\n\n").next().unwrap(), &["PASS", "`p`", "uncertainty"]);
}

#[test]
fn a_map_has_each_combination_of_its_grid() {
    let map = "rated.map = { hot.t_in = '80 degC', cold.t_in = '20 degC', grid = { 'hot.flow' = ['0.6 kg/s', '1 kg/s'], 'cold.flow' = ['0.5 kg/s', '0.7 kg/s', '1.1 kg/s'] } }";
    let folder = bench(&[map]);
    let found = folder.run(AS_JSON).json();
    let flows = [0.6, 1.0].into_iter().flat_map(|hot| [0.5, 0.7, 1.1].map(|cold| [hot, cold]));
    assert_eq!(found["rated"].as_array().unwrap().len(), 6);
    for (point, flows) in found["rated"].as_array().unwrap().iter().zip(flows) {
        assert_covers(point, "q_per_itd", true_duty(flows, 0.0), 0.02);
        assert_covers(point, "dp_cold", true_drop(flows[1]), 0.03);
    }
    assert_says(
        &folder.run(&format!("{VERIFY} -o map.svg")).success(),
        &["NO VERDICT", "grid of `map`"],
    );
    assert_says(&folder.read("map.svg"), &["<svg", "W/K", "kPa"]);
}
