//! Impossible and awkward points: each is a row with its reason, and none stops the others.

use serde_json::Value;

use crate::bench_rig::{self, Chance};
use crate::support::*;

fn reduce(rig: &str, log: &str, overrides: &[&str]) -> Vec<Value> {
    let folder = Scratch::new();
    let (rig, log) = (
        if rig.ends_with(".toml") { rig.into() } else { folder.write("rig.toml", rig) },
        folder.write("log.csv", log),
    );
    points(&[vec!["reduce", &rig, &log, "--rows"], sets(overrides)].concat())
}

fn bench(row: &str, overrides: &[&str]) -> Value {
    reduce(
        &bench_rig::rig(0.1, 1.0),
        &format!("{}\n{row}\n60,50,20,30,0.1,0.1\n", bench_rig::HEADER),
        overrides,
    )
    .swap_remove(0)
}

const TUNNEL: &str = "air_in,air_out,air_nozzle,wet_bulb,water_in,water_out,water_flow,dp_nozzle,dp_coil,barometer,nozzles_open";

fn tunnel(row: &str, overrides: &[&str]) -> Value {
    reduce("rig-configs/coil-02.toml", &format!("{TUNNEL}\n{row}\n"), overrides).swap_remove(0)
}

#[track_caller]
fn assert_flagged(point: &Value, verdict: &str, flag: &str, saying: &[&str]) {
    assert_eq!(point["verdict"], verdict, "{point}");
    assert!(point["flags"].as_array().unwrap().contains(&flag.into()), "{point}");
    assert_says(point["notes"].as_str().unwrap(), saying);
}

#[test]
fn equal_end_differences_give_their_own_mean() {
    let point = bench("60.3,50.2,20.1,30.2,0.1,0.1", &["exchanger.arrangement=shell-and-tube"]);
    assert_close(number(&point["lmtd"]), 30.1, 1e-12, "lmtd");
    assert_close(number(&point["f_lmtd"]), 0.981, 5e-4, "F");
    for (shells, factor) in [("exchanger.shells=1", 0.5349), ("exchanger.shells=2", 0.9209)] {
        assert_close(
            number(
                &bench("100,60,30,70,1,1", &["exchanger.arrangement=shell-and-tube", shells])["f_lmtd"],
            ),
            factor,
            1e-4,
            shells,
        );
    }
}

#[test]
fn parallel_flow_has_its_own_lmtd() {
    let point = bench("60,50,20,30,0.1,0.1", &["exchanger.arrangement=parallel"]);
    assert_close(number(&point["lmtd"]), 20.0 / 2f64.ln(), 1e-12, "lmtd");
    assert_close(number(&point["ua"]), 4180.0 * 2f64.ln() / 20.0, 1e-12, "ua");
}

#[test]
fn an_inlet_at_zero_is_a_value() {
    let point = bench("40,30,0,10,0.1,0.1", &[]);
    assert_eq!(
        (&point["verdict"], number(&point["t_cold_in"]), number(&point["effectiveness"])),
        (&"accepted".into(), 0.0, 0.25)
    );
}

#[test]
fn an_impossible_point_is_rejected_with_its_reason() {
    for (row, flag, saying) in [
        ("20,30,60,50,0.1,0.1", "wrong-direction", "swapped"),
        ("60,65,20,30,0.1,0.1", "wrong-direction", "hot stream warms"),
        ("30,30,30,30,0.1,0.1", "wrong-direction", "no temperature difference"),
        ("60,60,20,20,0.1,0.1", "wrong-direction", "Neither stream"),
        ("60,50,20,30,0,0.1", "no-flow", "hot stream has no flow"),
        ("60,50,20,30,0.1,-0.1", "no-flow", "cold stream has no flow"),
        ("60,-9.9E+37,20,30,0.1,0.1", "missing-reading", "`t2`"),
        ("60,19.2,20,60.8,0.1,0.1", "beyond-max-effectiveness", "is 1.0000"),
        ("60,50,20,31,0.1,0.1", "balance", "9.5 %"),
    ] {
        let point = bench(row, &[]);
        assert_flagged(&point, "rejected", flag, &[saying]);
        assert_eq!(point["ntu"].is_null(), flag != "balance", "{point}");
        assert!(point["t_hot_in"].is_number());
    }
    assert_flagged(
        &bench("60,36,20,44,0.1,0.1", &["exchanger.arrangement=parallel"]),
        "rejected",
        "beyond-max-effectiveness",
        &["0.5000"],
    );
}

#[test]
fn a_flow_smaller_than_its_own_limit_is_no_flow() {
    assert_flagged(
        &bench("60,50,20,30,0.0004,0.1", &["channels.mh.uncertainty=0.001 kg/s"]),
        "rejected",
        "no-flow",
        &["is within its uncertainty of zero"],
    );
}

#[test]
fn the_chosen_duty_drives_the_results_but_not_the_imbalance() {
    for (duty, q) in
        [("accept.duty=hot", 4180.0), ("accept.duty=cold", 4347.2), ("accept.duty=mean", 4263.6)]
    {
        let point = bench("60,50,20,30.4,0.1,0.1", &[duty]);
        assert_close(number(&point["q"]), q, 1e-12, duty);
        assert_close(number(&point["imbalance"]), -0.4 / 10.2, 1e-12, duty);
    }
}

#[test]
fn a_small_change_and_a_large_drop_are_warned_of() {
    assert_flagged(
        &bench("60,59,20,21,0.1,0.1", &[]),
        "accepted",
        "small-temperature-change",
        &["1.00 K"],
    );
    assert_flagged(
        &bench("60,50,20,30,0.1,0.1", &["hot.dp=3 psig", "hot.max_dp=20 kPa"]),
        "accepted",
        "dp-limit",
        &["20.68 kPa"],
    );
}

/// IAPWS-95 gives 4243.5 J/(kg K) for the saturated liquid at 120 °C.
#[test]
fn water_above_100_degrees_stays_liquid() {
    assert_close(
        number(&bench("121,119,20,22,1,1", &["hot.fluid=water"])["q_hot"]),
        2.0 * 4243.5,
        1e-3,
        "q_hot",
    );
}

/// Steam tables: at 2 bar, saturation is at 120.21 °C and the latent heat is 2201.6 kJ/kg.
#[test]
fn condensing_steam_has_no_capacity_ratio_and_needs_no_flow() {
    let rig = "ambient_pressure = '90 kPa'\n[channels]\np = { unit = 'barg' }\nt3 = { unit = 'degC' }\nt4 = { unit = 'degC' }
        [hot]\nfluid = 'steam'\npressure = 'p'\n[cold]\nfluid = { heat_capacity = '4 kJ/(kg K)' }\nt_in = 't3'\nt_out = 't4'\nflow = '0.11 kg/s'
        [exchanger]\ntype = 'generic'";
    let log = "p,t3,t4\n1.1,20.21,70.21\n";
    let point = &reduce(rig, log, &[])[0];
    assert_flagged(point, "accepted", "no-balance", &[]);
    assert_eq!((number(&point["c_ratio"]), &point["imbalance"]), (0.0, &Value::Null));
    assert_close(number(&point["ua"]), 440.0 * 2f64.ln(), 1e-4, "ua");
    assert_close(
        number(&reduce(rig, log, &["hot.flow=36 kg/h"])[0]["q_hot"]),
        22_016.0,
        3e-4,
        "q_hot",
    );
}

#[test]
fn the_nozzles_never_give_a_negative_or_unbounded_flow() {
    let with_drop = |dp: &str| {
        tunnel(
            &format!("32,40,40,22,45,41.8,0.16,{dp},1.4,87.2,2"),
            &["cold.nozzles.discharge=ashrae"],
        )
    };
    for dp in ["0", "-0.3"] {
        assert_flagged(&with_drop(dp), "rejected", "no-flow", &["nozzles"]);
        assert_eq!(number(&with_drop(dp)["m_cold"]), 0.0);
    }
    let trickle = with_drop("1e-7");
    assert_flagged(&trickle, "rejected", "out-of-range", &["Reynolds"]);
    assert!((1e-5..2e-5).contains(&number(&trickle["m_cold"])), "{trickle}");
    assert_flagged(
        &tunnel("32,40,40,22,45,41.8,0.16,31,1.4,87.2,6", &[]),
        "rejected",
        "missing-reading",
        &["up to 5"],
    );
}

#[test]
fn impossible_humidity_is_refused_but_saturation_is_not() {
    let row = "32,40.254,40.254,33,45,41.791,0.16,31.13,1.357,87.2,2";
    assert_flagged(&tunnel(row, &[]), "rejected", "impossible-humidity", &["wet bulb"]);
    assert_flagged(
        &tunnel(row, &["cold.relative_humidity=101 %"]),
        "rejected",
        "impossible-humidity",
        &[],
    );
    assert_flagged(
        &tunnel(row, &["cold.dew_point=33 degC"]),
        "rejected",
        "impossible-humidity",
        &["dew point"],
    );
    let saturated = tunnel(row, &["cold.relative_humidity=100 % ± 2 %"]);
    assert_eq!(saturated["verdict"], "accepted");
    assert!(number(&saturated["ua_u95"]) > 0.0);
}

#[test]
fn air_cooled_below_its_dew_point_is_warned_of() {
    let humid = ["hot.fluid=air", "hot.relative_humidity=60 %", "accept.balance=100 %"];
    assert_flagged(&bench("30,20,7,12,0.2,0.1", &humid), "accepted", "condensation", &["21.4 °C"]);
    assert_eq!(bench("30,26,22,25,0.3,0.1", &humid)["flags"], Value::Array(Vec::new()));
}

#[test]
fn a_tube_side_that_takes_all_the_resistance_leaves_no_film() {
    let point = tunnel(
        "32,40.254,40.254,22,45,41.791,0.16,31.13,1.357,87.2,2",
        &["exchanger.h_tube=500 W/(m2 K)"],
    );
    assert_flagged(&point, "rejected", "negative-resistance", &[]);
    assert!(point["h_mod"].is_null() && point["ua"].is_number() && point["f"].is_number());
}

#[test]
fn no_readings_however_wild_give_a_panic_or_an_accepted_point_without_a_ua() {
    let mut chance = Chance::new(4);
    let sound = [32.0, 40.254, 40.254, 22.0, 45.0, 41.791, 0.16, 31.13, 1.357, 87.2, 2.0];
    let wild = [0.0, -1.0, 1e-30, 1e-6, 1e3, 1e9, 1e25, -273.0, 100.0, 32.0, 45.0];
    let mut cell = |value: f64| {
        if chance.between(0.0, 1.0) < 0.15 {
            wild[chance.between(0.0, 11.0) as usize]
        } else {
            value
        }
        .to_string()
    };
    let rows: String = (0..600).map(|_| sound.map(&mut cell).join(",") + "\n").collect();
    let points = reduce("rig-configs/coil-02.toml", &format!("{TUNNEL}\n{rows}"), &[]);
    assert_eq!(points.len(), 600);
    for point in points {
        assert!(point["verdict"] == "rejected" || number(&point["ua"]) > 0.0, "{point}");
        assert!(!point["notes"].as_str().unwrap().contains("NaN"), "{point}");
    }
}
