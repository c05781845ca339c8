//! Simulated campaigns whose truth is known in closed form, and whose every sensor has a bias.

use std::f64::consts::PI;
use std::fmt::Write;

use rand::{RngExt, SeedableRng};
use rand_chacha::ChaCha8Rng;
use rand_distr::{Distribution, StandardNormal};
use serde_json::Value;

use crate::support::{Scratch, hxrig, json, number};

const CAMPAIGNS: usize = 200;
const HEADER: &str = "campaign,hot_in,hot_out,cold_in,cold_out,hot_flow,cold_flow,dp\n";

const SENSORS: &str = r#"
[channels]
hot_in = { unit = "degC", uncertainty = "0.1 K" }
hot_out = { unit = "degC", uncertainty = "0.1 K" }
cold_in = { unit = "degC", uncertainty = "0.1 K" }
cold_out = { unit = "degC", uncertainty = "0.1 K" }
hot_flow = { unit = "kg/s", uncertainty = "1 %" }
cold_flow = { unit = "kg/s", uncertainty = "1 %" }
dp = { unit = "Pa", uncertainty = "0.3 Pa" }

[log]
label = "campaign"

[hot]
fluid = { density = "1000 kg/m3", heat_capacity = "4000 J/(kg K)", viscosity = "0.0006 Pa s", conductivity = "0.6 W/(m K)" }
t_in = "hot_in"
t_out = "hot_out"
flow = "hot_flow"

[cold]
t_in = "cold_in"
t_out = "cold_out"
flow = "cold_flow"
"#;

const DOUBLE_PIPE: &str = r#"
fluid = { density = "1000 kg/m3", heat_capacity = "4000 J/(kg K)", viscosity = "0.0006 Pa s", conductivity = "0.6 W/(m K)" }

[exchanger]
type = "double-pipe"
arrangement = "counterflow"
tube_side = "hot"
tube_id = "10 mm"
tube_od = "12 mm"
shell_id = "18 mm"
tube_length = "2 m"
legs = 1
tube_conductivity = "400 W/(m K)"
"#;

const COIL: &str = r#"
fluid = { density = "1.2 kg/m3", heat_capacity = "1000 J/(kg K)", viscosity = "1.8e-5 Pa s", conductivity = "0.025 W/(m K)" }
dp = "dp"

[exchanger]
type = "fin-tube"
arrangement = "counterflow"
tube_side = "hot"
tube_length = "600 mm"
height = "381 mm"
depth = "38.1 mm"
rows = 2
circuits = 2
tubes_per_row = 15
transverse_pitch = "25.4 mm"
longitudinal_pitch = "19.05 mm"
tube_od = "9.5 mm"
tube_wall = "0.4 mm"
tube_conductivity = "400 W/(m K)"
fin_type = "plain"
fin_density = "500 /m"
fin_thickness = "0.13 mm"
fin_conductivity = "230 W/(m K)"
"#;

/// The tube's film is given, and each campaign's true one is off by a draw from that uncertainty.
const GIVEN_FILM: &str = "h_tube = \"12000 W/(m2 K) ± 10 %\"\n";

/// One set of instruments: a bias for each, and noise of between a fifth of its size and all of it.
struct Instruments {
    random: ChaCha8Rng,
    /// In units of each 95 % uncertainty; the last is the tube film's.
    biases: [f64; 8],
    noise: f64,
}

impl Instruments {
    fn new(seed: usize) -> Self {
        let mut random = ChaCha8Rng::seed_from_u64(seed as u64);
        let noise = random.random_range(0.2..=1.0);
        Self { biases: std::array::from_fn(|_| Self::draw(&mut random)), noise, random }
    }

    fn draw(random: &mut ChaCha8Rng) -> f64 {
        Distribution::<f64>::sample(&StandardNormal, random) / 1.96
    }

    fn tube_film(&self) -> f64 {
        12_000.0 * (1.0 + 0.1 * self.biases[7])
    }

    /// A row of the log, for a counterflow exchanger between 60 and 20 °C.
    fn row(
        &mut self,
        label: usize,
        ua: f64,
        [hot, cold]: [f64; 2],
        cold_capacity: f64,
        dp: f64,
    ) -> String {
        let rates = [4000.0 * hot, cold_capacity * cold];
        let decay = (-ua * (1.0 / rates[0] - 1.0 / rates[1])).exp();
        let duty = 40.0 * (1.0 - decay) / (1.0 / rates[0] - decay / rates[1]);
        let truths = [60.0, 60.0 - duty / rates[0], 20.0, 20.0 + duty / rates[1], hot, cold, dp];
        let limits = [0.1, 0.1, 0.1, 0.1, 0.01 * hot, 0.01 * cold, 0.3];
        let mut row = label.to_string();
        for ((truth, limit), bias) in truths.into_iter().zip(limits).zip(self.biases) {
            write!(row, ",{}", truth + limit * (bias + self.noise * Self::draw(&mut self.random)))
                .unwrap();
        }
        row + "\n"
    }
}

/// A rig file, and its derived geometry.
fn rig(scratch: &Scratch, parts: &[&str]) -> (String, impl Fn(&str) -> f64 + use<>) {
    let path = scratch.write("rig.toml", SENSORS.to_owned() + &parts.concat());
    let geometry = json(&["check", &path])["geometry"].take();
    (path, move |name: &str| number(&geometry[name]))
}

fn covers(interval: &Value, truth: f64) -> bool {
    (number(&interval[0])..=number(&interval[1])).contains(&truth)
}

#[track_caller]
fn assert_coverage(what: &str, estimates: &[&Value], truth: f64) {
    let count = |key: &str| estimates.iter().filter(|found| covers(&found[key], truth)).count();
    assert_eq!(estimates.len(), CAMPAIGNS);
    let [whole, scatter] =
        ["ci95", "ci95_scatter"].map(|key| 100.0 * count(key) as f64 / CAMPAIGNS as f64);
    println!("{what}: {whole} %; from scatter alone, {scatter} %");
    assert!((92.0..=99.0).contains(&whole), "{what}: {whole} %");
}

fn assert_power_law(rig: &str, log: &str, [y, x]: [&str; 2], [a, b]: [f64; 2]) {
    let results = json(&[
        "fit",
        rig,
        log,
        "--rows",
        "--include-rejected",
        "--by",
        "label",
        "--y",
        y,
        "--x",
        x,
    ]);
    for (name, truth) in [("a", a), ("b", b)] {
        let fits = results["fits"].as_array().unwrap().iter();
        assert_coverage(
            &format!("{y}, {name}"),
            &fits.map(|fit| &fit["parameters"][name]).collect::<Vec<_>>(),
            truth,
        );
    }
}

/// In the annulus, with Nu = 0.08 Re^0.7 on the hydraulic diameter of 6 mm.
fn annulus_film(flow: f64) -> f64 {
    0.08 * (4.0 * flow / (PI * 0.030 * 0.0006)).powf(0.7) * 0.6 / 0.006
}

fn double_pipe_ua(inside: f64, outside: f64) -> f64 {
    2.0 * PI / (1.0 / (inside * 0.010) + 1.2_f64.ln() / 800.0 + 1.0 / (outside * 0.012))
}

#[test]
fn a_double_pipes_intervals_cover_its_correlation() {
    let (scratch, mut log) = (Scratch::new(), HEADER.to_owned());
    for campaign in 0..CAMPAIGNS {
        let mut instruments = Instruments::new(campaign);
        for cold in [0.05, 0.06, 0.08, 0.1, 0.13, 0.16, 0.2, 0.25] {
            let ua = double_pipe_ua(instruments.tube_film(), annulus_film(cold));
            log += &instruments.row(campaign, ua, [0.18, cold], 4000.0, 0.0);
        }
    }
    let (rig, geometry) = rig(&scratch, &[DOUBLE_PIPE, GIVEN_FILM]);
    let coefficient = 0.08 * geometry("d_shell") / 0.006;
    assert_power_law(
        &rig,
        &scratch.write("log.csv", log),
        ["nu_shell", "re_shell"],
        [coefficient, 0.7],
    );
}

/// A coil with j′ = 0.25 `merit` Re^−0.5 and f = 1.5 Re^−0.5.
fn coil_rows(
    label: usize,
    instruments: &mut Instruments,
    geometry: &impl Fn(&str) -> f64,
    merit: f64,
) -> String {
    let [area, inside, wall, flow_area, diameter] =
        ["area", "area_inside", "r_wall", "flow_area_air", "d_hydraulic"].map(geometry);
    let row = |re: f64| {
        let flux = re * 1.8e-5 / diameter;
        let h = merit * 0.25 * re.powf(-0.5) * flux * 1000.0 / 0.72_f64.powf(2.0 / 3.0);
        let ua = 1.0 / (1.0 / (instruments.tube_film() * inside) + wall + 1.0 / (h * area));
        let dp = 1.5 * re.powf(-0.5) * area / flow_area * flux * flux / 2.4;
        instruments.row(label, ua, [0.12, flux * flow_area], 1000.0, dp)
    };
    [300.0, 380.0, 470.0, 580.0, 700.0, 850.0, 1000.0, 1200.0].map(row).concat()
}

#[test]
fn a_coils_intervals_cover_its_j_and_f() {
    let scratch = Scratch::new();
    let (rig, geometry) = rig(&scratch, &[COIL, GIVEN_FILM]);
    let rows = (0..CAMPAIGNS)
        .map(|campaign| coil_rows(campaign, &mut Instruments::new(campaign), &geometry, 1.0));
    let log = scratch.write("log.csv", HEADER.to_owned() + &rows.collect::<String>());
    assert_power_law(&rig, &log, ["j_mod", "re_dh"], [0.25, -0.5]);
    assert_power_law(&rig, &log, ["f", "re_dh"], [1.5, -0.5]);
}

#[test]
fn wilsons_intervals_cover_its_constants_and_films() {
    let scratch = Scratch::new();
    let (rig, geometry) = rig(&scratch, &[DOUBLE_PIPE]);
    let tube_film = |flow: f64| 0.04 * (4.0 * flow / (PI * 0.010 * 0.0006)).powf(0.8) * 0.6 / 0.010;
    let campaign = |campaign| {
        let (mut instruments, mut log) = (Instruments::new(campaign), HEADER.to_owned());
        for (hot, cold) in
            [0.06, 0.11, 0.2].into_iter().flat_map(|hot| [0.05, 0.1, 0.22].map(|cold| (hot, cold)))
        {
            log += &instruments.row(
                campaign,
                double_pipe_ua(tube_film(hot), annulus_film(cold)),
                [hot, cold],
                4000.0,
                0.0,
            );
        }
        json(&[
            "wilson",
            &rig,
            &scratch.write("log.csv", log),
            "--rows",
            "--include-rejected",
            "--fix",
            "n_cold=0.7",
        ])
    };
    let all: Vec<_> = (0..CAMPAIGNS).map(campaign).collect();
    for (path, truth) in [
        ("/fits/0/parameters/a", 1.0 / (tube_film(1.0) * 0.020 * PI)),
        ("/fits/0/parameters/b", 1.0 / (annulus_film(1.0) * 0.024 * PI)),
        ("/fits/0/parameters/r", 1.2_f64.ln() / (1600.0 * PI)),
        ("/nusselt/parameters/c_hot", 0.04 / 4_f64.cbrt()),
        ("/nusselt/parameters/c_cold", 0.08 * geometry("d_shell") / 0.006 / 4_f64.cbrt()),
    ] {
        assert_coverage(
            path,
            &all.iter().map(|results| results.pointer(path).unwrap()).collect::<Vec<_>>(),
            truth,
        );
    }
    for (name, truth) in [("h_hot", tube_film(0.11)), ("h_cold", annulus_film(0.1))] {
        let films = all.iter().map(|results| &results["films"][4]);
        let covered = films.filter(|film| {
            (number(&film[name]) - truth).abs() <= number(&film[format!("{name}_u95")])
        });
        let share = 100.0 * covered.count() as f64 / CAMPAIGNS as f64;
        println!("{name}: {share} %");
        assert!((92.0..=99.0).contains(&share), "{name}: {share} %");
    }
}

#[test]
fn two_coils_on_one_rig_are_told_apart_and_a_coil_is_not_told_from_itself() {
    const RUNS: usize = 20;
    let scratch = Scratch::new();
    let (rig, geometry) = rig(&scratch, &[COIL, GIVEN_FILM]);
    let table = scratch.path("points.json");
    // How often the first coil ties with one that is 4 % better, and with itself.
    let (mut on_one_rig, mut on_separate_rigs) = ([0; 2], [0; 2]);
    for run in 0..RUNS {
        let mut instruments = Instruments { noise: 0.2, ..Instruments::new(run) };
        let rows = [(0, 1.0), (1, 1.04), (2, 1.0)]
            .map(|(coil, merit)| coil_rows(coil, &mut instruments, &geometry, merit));
        let log = scratch.write("log.csv", HEADER.to_owned() + &rows.concat());
        hxrig(&["reduce", &rig, &log, "--rows", "--effects", "-o", &table]).success();
        for (ties, flags) in
            [(&mut on_one_rig, &[][..]), (&mut on_separate_rigs, &["--separate-rigs"])]
        {
            let results = json(
                &[&["rank", &table, "--by", "label", "--include-rejected", "--re", "600"], flags]
                    .concat(),
            );
            let mut order = results["rankings"][0]["order"].as_array().unwrap().iter();
            let first =
                order.find(|place| place["group"] == "0").unwrap()["ties"].as_array().unwrap();
            for (count, other) in ties.iter_mut().zip(["1", "2"]) {
                *count += usize::from(first.contains(&other.into()));
            }
        }
    }
    println!(
        "ties in {RUNS} runs: {on_one_rig:?} on one rig, {on_separate_rigs:?} on separate rigs"
    );
    assert_eq!(on_one_rig, [0, RUNS]);
    assert!(on_separate_rigs[0] > 0);
}
