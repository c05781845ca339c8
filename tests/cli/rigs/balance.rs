//! The duty that results rest on, and the checks of the balance and of grids.

use super::*;
use crate::bench_rig::{self, HEADER};

fn bench(row: &str, overrides: &[&str]) -> Value {
    point(&bench_rig::rig(0.1, 1.0), &format!("{HEADER}\n{row}\n"), overrides)
}

#[test]
fn a_weighted_duty_leans_on_the_better_side_and_is_offered_once() {
    let row = "60,57.5,20,45.5,1,0.1";
    let (hot, cold) = (4180.0 * 2.5, 418.0 * 25.5);
    let limit = |duty: f64, change: f64| duty * (0.1 * 2f64.sqrt() / change).hypot(0.01);
    let [of_hot, of_cold] = [limit(hot, 2.5), limit(cold, 25.5)].map(|limit| limit.powi(-2));
    let duty = (hot * of_hot + cold * of_cold) / (of_hot + of_cold);
    let expected = [
        ("q", duty),
        ("q_u95", (of_hot + of_cold).powf(-0.5)),
        ("imbalance", 2.0 * (hot - cold) / (hot + cold)),
    ];
    assert_values(&bench(row, &["accept.duty=weighted"]), 1e-5, &expected);

    let (rig, log) = (bench_rig::rig(0.1, 1.0), format!("{HEADER}\n{row}\n{row}\n"));
    assert_eq!(run("reduce", &rig, &log, &[]).stderr.matches("\"weighted\"").count(), 1);
    assert!(
        !run("reduce", &rig, &format!("{HEADER}\n60,50,20,30,0.1,0.1\n"), &[])
            .stderr
            .contains("weighted")
    );
    run("reduce", &rig, &log, &["accept.duty=weighted", "hot.flow=1 kg/s"])
        .fails(2, &["`hot.flow`", "±"]);
    let bare = rig.replacen(", uncertainty = '0.1 K'", "", 1);
    run("reduce", &bare, &log, &["accept.duty=weighted"]).fails(2, &["`t1`", "`uncertainty`"]);
}

#[test]
fn an_imbalance_that_passes_but_that_the_instruments_cannot_explain_is_flagged() {
    let found = bench("60,22,20,39,0.1,0.2096", &[]);
    assert_flag(&found, "balance-beyond-limits", "4.7 %");
    assert_eq!(found["verdict"], "accepted");
    assert!(!has_flag(&bench("60,22,20,39,0.1,0.203", &[]), "balance-beyond-limits"));
}

#[test]
fn an_outlet_beyond_the_other_inlet_is_rejected_whatever_the_mean_duty_says() {
    assert_flag(
        &bench("60,19.7,20,39.4,0.1,0.2", &[]),
        "beyond-max-effectiveness",
        "0.30 K colder",
    );
    assert_eq!(bench("60,19.9,20,39.4,0.1,0.2", &[])["verdict"], "accepted");
}

#[test]
fn swapped_sensors_give_the_cause_alone() {
    let found = bench("60,50,30,20.001,0.1,0.1", &[]);
    assert_eq!(found["flags"], serde_json::json!(["wrong-direction"]));
    assert_empty(&found, &["q", "imbalance"]);
}

#[test]
fn an_uneven_grid_is_flagged_and_can_be_counted_as_an_error() {
    let rig = bench_rig::rig(0.1, 1.0).replace("t_out = 't4'", "t_out = ['t4', 'a', 'b', 'c']");
    let rig = rig.replace(
        "[hot]",
        "a = { unit = 'degC' }\nb = { unit = 'degC' }\nc = { unit = 'degC' }\n[hot]",
    );
    let log = |grid: &str| format!("t1,t2,t3,mh,mc,t4,a,b,c\n60,52.1,20,0.1,0.1,{grid}\n");
    let uneven = log("24.9,26.9,28.9,30.9");
    assert_flag(&point(&rig, &uneven, &[]), "uneven-grid", "6.00 K");
    assert!(!has_flag(&point(&rig, &log("27.7,27.8,28,28.1"), &[]), "uneven-grid"));
    // Student's t for three degrees of freedom, and the four readings' standard deviation.
    let spread = 3.18245 * (20.0f64 / 3.0).sqrt() / 2.0;
    assert_values(
        &point(&rig, &uneven, &["accept.spatial=true"]),
        1e-4,
        &[("t_cold_out_u95", spread.hypot(0.025))],
    );
}

#[test]
fn constant_cold_junctions_that_differ_are_two_errors() {
    let rig = |second: &str| {
        format!(
        "[channels]\na = {{ thermocouple = 'K', signal = 'mV', cold_junction = '0 degC ± 1 K' }}
        b = {{ thermocouple = 'K', signal = 'mV', cold_junction = '{second} degC ± 1 K' }}
        [hot]\nfluid = {{ heat_capacity = '1000 J/(kg K)' }}\nt_in = 'a'\nt_out = 'b'\nflow = '1 kg/s'")
    };
    // NIST: type K gives 39.45 µV/K at 0 °C, 40.5 at 25 °C, 41.2 at 50 °C and 41.5 at 60 °C.
    let apart = point(&rig("25"), "a,b\n2.436,1.023\n", &[]);
    assert_values(&apart, 0.01, &[("q_u95", 1000.0 * (39.45f64 / 41.5).hypot(40.5 / 41.2))]);
    assert!(number(&point(&rig("0"), "a,b\n2.436,2.023\n", &[])["q_u95"]) < 20.0);
}

#[test]
fn states_that_cannot_be_meant_are_flagged_or_warned_of() {
    let water = ["hot.fluid=water", "hot.pressure=1 atm"];
    assert_flag(&bench("183,173,20,30,0.1,0.1", &water), "out-of-range", "boils at 100.0");
    assert_flag(
        &bench("60,50,20,30,0.1,0.1", &["hot.dp=-40 Pa"]),
        "out-of-range",
        "taps may be swapped",
    );
    let looped = ["channels.mh.scale={ from = [4, 20], to = [0, 0.097] }"];
    assert_flag(&bench("60,50,20,30,20.5,0.1", &looped), "out-of-range", "20.50 mA");
    let table = ["channels.mh.scale={ from = [1, 2, 3], to = [0.02, 0.04, 0.07] }"];
    assert_flag(&bench("60,50,20,30,4,0.1", &table), "out-of-range", "beyond the ends");
    let cooled = run(
        "reduce",
        &bench_rig::rig(0.1, 1.0),
        &format!("{HEADER}\n25,15,2,4.4,0.1,0.1\n"),
        &["hot.fluid=air"],
    );
    assert_says(&cooled.stderr, &["taken as dry", "2.0 °C"]);
}

#[test]
fn diagnose_says_what_it_assumed_and_when_no_one_sensor_explains_the_points() {
    let rig = bench_rig::rig(0.1, 1.0).replace(", uncertainty = '0.1 K'", "");
    let rows =
        [(60.0, 0.1, 0.1), (70.0, 0.2, 0.1), (50.0, 0.1, 0.3), (80.0, 0.3, 0.2), (65.0, 0.15, 0.4)];
    let missing_heat =
        rows.into_iter().zip([8.0, 3.0, 12.0, 5.0, 20.0]).map(|((t_hot, m_hot, m_cold), times)| {
            let mut values = bench_rig::truth(300.0, t_hot, m_hot, m_cold);
            values[1] = values[0] - (values[0] - values[1]) / times;
            bench_rig::row(values)
        });
    let found =
        run("diagnose", &rig, &format!("{HEADER}\n{}", missing_heat.collect::<String>()), &[])
            .json();
    let findings = found["findings"].to_string();
    assert_says(&findings, &["No one sensor explains", "taken as exact"]);
    assert!(
        !findings.contains("stated uncertainties") && !findings.contains("likeliest"),
        "{findings}"
    );
}
