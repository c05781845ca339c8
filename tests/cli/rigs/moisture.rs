//! Heat-recovery cores, towers and pads. The expected values are CoolProp's, or by hand.

use super::*;

fn without(rig: &str, keys: &[&str]) -> String {
    rig.lines()
        .filter(|line| !keys.iter().any(|key| line.starts_with(key)))
        .collect::<Vec<_>>()
        .join("\n")
}

#[test]
fn air_that_gains_water_names_the_key_that_allows_for_it() {
    for name in ["heat-recovery-wheel", "cooling-tower"] {
        let (rig, log) = input(name);
        assert_flag(
            &point(&without(&rig, &["moisture"]), &log, &[]),
            "out-of-range",
            "give [exchanger] `moisture`",
        );
    }
}

#[test]
fn a_core_whose_latent_and_sensible_heat_cancel_is_judged_by_the_sensible() {
    // Hot, dry air against cool, humid air, of nearly the same enthalpy. Both effectivenesses are 0.5.
    let (rig, _) = input("heat-recovery-wheel");
    let log = "hot_in,hot_out,cold_in,cold_out,hot_flow,cold_flow,w1,w2,w3,w4\n35,30,25,30,1.006,1.01,0.010,0.008,0.006,0.008\n";
    let found = point(&rig, log, &[]);
    assert_eq!(found["verdict"], "accepted");
    assert!(number(&found["q"]).abs() < 100.0 && number(&found["imbalance"]).abs() < 0.01);
    assert_values(
        &found,
        5e-3,
        &[
            ("effectiveness", 0.5),
            ("effectiveness_latent", 0.5),
            ("m_water", 0.002),
            ("w_in", 0.006),
            ("w_out_cold", 0.008),
        ],
    );
    assert_empty(&found, &["effectiveness_total"]);
}

#[test]
fn an_effectiveness_is_empty_where_the_inlets_differ_by_less_than_their_uncertainty() {
    let (rig, log) = input("heat-recovery-wheel");
    assert!(
        point(&rig, &log, &["channels.w3.uncertainty=0.003"])["effectiveness_latent"].is_number()
    );
    let found = point(&rig, &log, &["channels.w3.uncertainty=0.004"]);
    assert_empty(&found, &["effectiveness_latent"]);
    assert_values(&found, 0.01, &[("effectiveness_total", 0.715838)]);
}

#[test]
fn water_that_does_not_balance_is_flagged_and_the_named_side_is_used() {
    let (rig, log) = input("heat-recovery-wheel");
    let log = log.replace("0.005661347", "0.005");
    assert_flag(
        &point(&rig, &log, &[]),
        "out-of-range",
        "loses 0.645 g/s of water and the cold air gains 0.446 g/s",
    );
    assert!(!has_flag(&point(&rig, &log, &["channels.w2.uncertainty=0.001"]), "out-of-range"));
    assert_values(
        &point(&rig, &log, &["accept.duty=hot"]),
        1e-3,
        &[("effectiveness_latent", 0.62)],
    );
    let one_side = point(&without(&rig, &["humidity_ratio_out = \"w2\""]), &log, &[]);
    assert_values(
        &one_side,
        5e-3,
        &[("q", 6086.68), ("effectiveness_latent", 0.62), ("effectiveness", 0.76)],
    );
    assert_empty(&one_side, &["q_cold", "w_out_cold"]);
}

#[test]
fn a_towers_air_that_is_not_measured_at_its_outlet_is_taken_as_saturated() {
    let (rig, log) = input("cooling-tower");
    let found =
        point(&without(&rig, &["relative_humidity_out", "t_out = \"cold_out\""]), &log, &[]);
    assert_flag(&found, "no-balance", "suits a cooling tower, and not an evaporative pad");
    assert_values(
        &found,
        3e-3,
        &[("q", 2508.03), ("t_cold_out", 27.7324), ("m_water", 9.5545e-4), ("merkel", 1.46874)],
    );
    assert_empty(&found, &["ua", "effectiveness", "ntu", "imbalance"]);
    assert_flag(
        &point(&without(&rig, &["relative_humidity_out"]), &log, &[]),
        "no-balance",
        "taken as saturated",
    );
}

#[test]
fn a_towers_air_flow_or_water_outlet_is_found_from_the_other_duty() {
    let (rig, log) = input("cooling-tower");
    assert_values(
        &point(&without(&rig, &["flow = \"cold_flow\""]), &log, &[]),
        3e-3,
        &[("m_cold", 0.06047492), ("merkel", 1.46874)],
    );
    assert_values(
        &point(&without(&rig, &["t_out = \"hot_out\""]), &log, &[]),
        1e-3,
        &[("t_hot_out", 24.0)],
    );
}

#[test]
fn a_tower_flags_what_cannot_be_and_predicts_nothing() {
    let (rig, log) = input("cooling-tower");
    assert_flag(
        &point(&rig, &log, &["hot.t_out=15 degC"]),
        "beyond-max-effectiveness",
        "1.20 K colder than the wet bulb",
    );
    let starved = point(&rig, &log, &["cold.flow=0.01 kg/s"]);
    assert_flag(&starved, "out-of-range", "there is no `merkel`");
    assert_empty(&starved, &["merkel"]);
    assert_flag(
        &point(&rig, &log, &["exchanger.arrangement=crossflow"]),
        "out-of-range",
        "that of a counterflow tower",
    );
    let folder = folder_of(&rig, &log);
    for line in ["compare rig.toml log.csv --rows", "rate rig.toml", "size rig.toml"] {
        folder
            .run(line)
            .fails(2, &["no model here predicts an exchanger in which water evaporates"]);
    }
    run("reduce", &without(&rig, &["relative_humidity ="]), &log, &[])
        .fails(2, &["the humidity at the cold inlet"]);
    run("reduce", &rig, &log, &["exchanger.moisture=crosses"])
        .fails(2, &["needs air on the hot side"]);
}

#[test]
fn a_pad_on_its_own_may_be_either_side() {
    for side in ["hot", "cold"] {
        let keys = "fluid = 'air', t_in = '35 degC', t_out = 't', relative_humidity = '20 %', relative_humidity_out = '70 %', flow = '0.5 kg/s'";
        let found = point(
            &format!(
                "channels.t.unit = 'degC'\n{side} = {{ {keys} }}\nexchanger.moisture = 'evaporates'"
            ),
            "n,t\n1,22\n",
            &[],
        );
        assert_eq!(found["verdict"], "accepted", "{}", found["notes"]);
        assert_values(&found, 3e-3, &[("m_water", 2.28735e-3)]);
    }
}

#[test]
fn a_new_name_never_displaces_a_channel_or_a_result_of_the_users() {
    let (rig, log) = input("cooling-tower");
    let own = [
        "results.approach.formula=t_hot_out - t_cold_in",
        "results.twice.formula=2 * approach + m_water",
        "channels.m_water={ column = 'rh_in' }",
    ];
    assert_values(&point(&rig, &log, &own), 1e-9, &[("approach", -1.0), ("twice", 38.0)]);
    let (rig, log) = input("heat-recovery-wheel");
    let folder = folder_of(
        &rig.replace("w1", "w_in_cold").replace("\"kg/kg\" }\nw2", "\"g/kg\" }\nw2"),
        &log.replace("w1", "w_in_cold").replace("0.003511862", "3.5"),
    );
    assert_values(
        &folder.points("reduce rig.toml log.csv --rows --with-channels")[0],
        1e-9,
        &[("w_in_cold", 3.5)],
    );
}

#[test]
fn where_both_sides_are_saturated_each_has_its_own_results() {
    let rig = "channels.m.unit = 'kg/s'\nexchanger.arrangement = 'counterflow'
hot = { fluid = 'R134a', pressure = '1.3 MPa', t_in = '70 degC', t_out = '45 degC', flow = 'm' }
cold = { fluid = 'R134a', pressure = '414.6075 kPa', quality_in = 0.2, t_out = '16 degC' }";
    let found = point(rig, "n,m\n1,0.01\n", &[]);
    let expected = [
        ("t_sat", 49.457),
        ("t_sat_hot", 49.457),
        ("t_sat_cold", 10.0),
        ("superheat_cold", 6.0),
        ("quality_in_cold", 0.2),
    ];
    assert_values(&found, 1e-3, &expected);
}
