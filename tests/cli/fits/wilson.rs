use std::f64::consts::PI;
use std::fs;

use rand::SeedableRng;
use rand_chacha::ChaCha8Rng;
use rand_distr::{Distribution, Normal};
use serde_json::Value;

use crate::support::{Run, Scratch, assert_close, assert_says, hxrig, json, number};

const KANTOR: [&str; 4] = [
    "wilson",
    "rig-configs/kantor-double-pipe.toml",
    "sample-data/kantor-double-pipe.csv",
    "--rows",
];

#[test]
fn kantors_rows_give_his_flow_coefficients() {
    let results = json(&[&KANTOR[..], &["--include-rejected"]].concat());
    let fit = &results["fits"][0];
    assert_eq!(fit["n"], 24);
    // His are in K/kW and L/h.
    for (name, his) in [("a", 115.292_199), ("b", 186.346_764)] {
        assert_close(
            number(&fit["parameters"][name]["value"]),
            his / 1e3 / 3600_f64.powf(0.8),
            0.04,
            name,
        );
    }
    let run = hxrig(&KANTOR);
    assert_says(&run.stderr, &["Left out 3 points", "point 7: rejected"]);
    assert_says(&run.success(), &["21 points"]);
}

/// A simulated double pipe, with a fluid of Pr = 4 on both sides.
const RIG: &str = r#"
[channels]
m_hot = { unit = "kg/s" }
m_cold = { unit = "kg/s" }
hot_out = { unit = "degC" }
cold_out = { unit = "degC" }

[hot]
fluid = { density = "1000 kg/m3", heat_capacity = "4000 J/(kg K)", viscosity = "0.0006 Pa s", conductivity = "0.6 W/(m K)" }
t_in = "60 degC"
t_out = "hot_out"
flow = "m_hot"

[cold]
fluid = { density = "1000 kg/m3", heat_capacity = "4000 J/(kg K)", viscosity = "0.0006 Pa s", conductivity = "0.6 W/(m K)" }
t_in = "20 degC"
t_out = "cold_out"
flow = "m_cold"

[exchanger]
type = "double-pipe"
arrangement = "parallel"
tube_side = "hot"
tube_id = "10 mm"
tube_od = "12 mm"
shell_id = "18 mm"
tube_length = "2 m"
legs = 1
tube_conductivity = "50 W/(m K)"
"#;
const FLOWS: [f64; 5] = [0.05, 0.08, 0.12, 0.2, 0.3];

/// Nu = 0.025 Re^0.8 Pr^(1/3).
fn h_hot(flow: f64) -> f64 {
    let re = 4.0 * flow / (PI * 0.010 * 0.0006);
    0.025 * re.powf(0.8) * 4_f64.cbrt() * 0.6 / 0.010
}

/// Nu = 0.02 Re^0.7 Pr^(1/3), with Re and Nu on the annulus's hydraulic diameter.
fn h_cold(flow: f64) -> f64 {
    let re = 4.0 * flow / (PI * (0.018 + 0.012) * 0.0006);
    0.02 * re.powf(0.7) * 4_f64.cbrt() * 0.6 / 0.006
}

/// The wall, the hot film and the cold, K/W.
fn resistances(hot: f64, cold: f64) -> [f64; 3] {
    let length = 2.0 * PI;
    [
        1.2_f64.ln() / (2.0 * 50.0 * length),
        1.0 / (h_hot(hot) * 0.010 * length),
        1.0 / (h_cold(cold) * 0.012 * length),
    ]
}

/// `noise` is the standard deviation of 1/UA, K/W.
fn wilson(flows: impl IntoIterator<Item = (f64, f64)>, noise: f64, args: &[&str]) -> Run {
    let (mut rng, noise) = (ChaCha8Rng::seed_from_u64(1), Normal::new(0.0, noise).unwrap());
    let mut log = "m_hot,m_cold,hot_out,cold_out\n".to_owned();
    for (hot, cold) in flows {
        let ua = 1.0 / (resistances(hot, cold).iter().sum::<f64>() + noise.sample(&mut rng));
        let inverse = (1.0 / hot + 1.0 / cold) / 4000.0;
        let duty = 40.0 * (1.0 - (-ua * inverse).exp()) / inverse;
        log += &format!(
            "{hot},{cold},{},{}\n",
            60.0 - duty / (4000.0 * hot),
            20.0 + duty / (4000.0 * cold)
        );
    }
    let scratch = Scratch::new();
    let files = [scratch.write("rig.toml", RIG), scratch.write("log.csv", log)];
    hxrig(&[&["wilson", &files[0], &files[1], "--rows", "--format", "json"], args].concat())
}

fn grid() -> impl Iterator<Item = (f64, f64)> {
    FLOWS.into_iter().flat_map(|hot| FLOWS.map(|cold| (hot, cold)))
}

/// Each constant of the simulated rig, beside its estimate.
fn constants(results: &Value) -> [(f64, &Value); 7] {
    let [r, a, b] = resistances(1.0, 1.0);
    let (flows, groups) = (&results["fits"][0]["parameters"], &results["nusselt"]["parameters"]);
    [
        (r, &flows["r"]),
        (a, &flows["a"]),
        (b, &flows["b"]),
        (0.8, &flows["n_hot"]),
        (0.7, &flows["n_cold"]),
        (0.025, &groups["c_hot"]),
        (0.02, &groups["c_cold"]),
    ]
}

#[test]
fn exact_readings_give_the_rigs_constants_back() {
    for args in [["--fix", "n_cold=0.7"], ["--free", "cold"], ["--free", "both"]] {
        let results = wilson(grid(), 0.0, &args).json();
        for (truth, found) in constants(&results) {
            assert_close(number(&found["value"]), truth, 1e-6, &args.join(" "));
        }
        assert_close(number(&results["films"][1]["h_hot"]), h_hot(FLOWS[0]), 1e-6, "h_hot");
        assert_close(number(&results["films"][1]["h_cold"]), h_cold(FLOWS[1]), 1e-6, "h_cold");
    }
}

#[test]
fn noisy_readings_give_them_within_their_intervals() {
    let results = wilson(grid(), 2e-5, &["--free", "both"]).json();
    for (truth, found) in constants(&results) {
        let [low, high] = [0, 1].map(|end| number(&found["ci95"][end]));
        assert!(low < truth && truth < high, "{truth} is outside {found}");
    }
    assert_eq!(results["fits"][0]["shared_errors"], false, "the rig file states no uncertainty");
    let [h, limit] = ["h_cold", "h_cold_u95"].map(|name| number(&results["films"][0][name]));
    assert!((h - h_cold(FLOWS[0])).abs() < limit && limit < 0.05 * h, "{h} ± {limit}");
}

#[test]
fn with_one_flow_varied_the_other_film_is_found_by_difference() {
    let scratch = Scratch::new();
    let plot = scratch.path("wilson.svg");
    let results = wilson(FLOWS.map(|hot| (hot, 0.1)), 0.0, &["-o", &plot]).json();
    let [wall, _, cold] = resistances(1.0, 0.1);
    let parameters = &results["fits"][0]["parameters"];
    assert_close(number(&parameters["r"]["value"]), wall + cold, 1e-6, "r");
    assert!(parameters.get("b").is_none());
    assert_close(number(&results["films"][0]["h_cold"]), h_cold(0.1), 1e-6, "h_cold");
    assert_says(&fs::read_to_string(plot).unwrap(), &["hot flow, n = 0.8"]);
}

#[test]
fn flows_that_cannot_separate_the_films_are_refused() {
    wilson([(0.1, 0.1); 5], 0.0, &[]).fails(2, &["neither flow varies"]);
    wilson(FLOWS.map(|flow| (flow, 2.0 * flow)), 0.0, &[]).fails(2, &["varied together"]);
    wilson([(0.1, 0.1), (0.2, 0.1)], 0.0, &[]).fails(2, &["too few points"]);
    wilson(FLOWS.map(|hot| (hot, 0.1)), 0.0, &["--free", "cold"])
        .fails(2, &["the cold side has no term"]);
    wilson(grid(), 0.0, &["--fix", "n_hat=1"]).fails(2, &["did you mean `n_hot`"]);
}
