//! How often a unit that is under its guarantee passes, in simulated campaigns whose truth is worked out here.
//!
//! `HXRIG_UNITS=2000 cargo test --release --test cli verify::coverage -- --nocapture` prints docs/validation.md's figures.

use std::f64::consts::PI;
use std::fmt::Write;

use rand::{RngExt, SeedableRng};
use rand_chacha::ChaCha8Rng;
use rand_distr::StandardNormal;

use crate::support::*;

/// A double pipe: the tube's bore and outside, the pipe's bore, and the length.
const TUBE_ID: f64 = 0.014;
const TUBE_OD: f64 = 0.016;
const SHELL_ID: f64 = 0.024;
const LENGTH: f64 = 6.0;
const RATED_FLOWS: [f64; 2] = [0.3, 0.5];
const RATED_INLETS: [f64; 2] = [80.0, 25.0];

#[derive(Clone, Copy)]
struct Liquid {
    cp: f64,
    mu: f64,
    k: f64,
}

const THIN: Liquid = Liquid { cp: 4180.0, mu: 6e-4, k: 0.63 };
const THICKER: Liquid = Liquid { cp: 3800.0, mu: 1e-3, k: 0.5 };
/// In the tube at the rated flow, its Reynolds number is 3,400.
const VISCOUS: Liquid = Liquid { cp: 3000.0, mu: 8e-3, k: 0.35 };

impl Liquid {
    fn written(self) -> String {
        let Self { cp, mu, k } = self;
        format!(
            "{{ density = '1000 kg/m3', heat_capacity = '{cp} J/(kg K)', viscosity = '{mu} Pa s', conductivity = '{k} W/(m K)' }}"
        )
    }
}

/// Nu = factor × Dittus and Boelter's at Re 10,000, with its own exponents; and laminar below `critical`.
struct Film {
    factor: f64,
    re_exponent: f64,
    pr_exponent: f64,
    critical: f64,
}

impl Film {
    fn any(random: &mut ChaCha8Rng, has_geometry: bool) -> Self {
        // Without a geometry, nothing says how the resistance is split.
        let (spread, least_exponent) = if has_geometry { (0.35f64, 0.65) } else { (1.0, 0.5) };
        Self {
            factor: random.random_range(-spread..spread).exp(),
            re_exponent: random.random_range(least_exponent..0.9),
            pr_exponent: random.random_range(0.3..0.42),
            critical: random.random_range(2000.0..3500.0),
        }
    }

    fn h(&self, liquid: Liquid, re: f64, diameter: f64) -> f64 {
        let pr = liquid.mu * liquid.cp / liquid.k;
        let turbulent = |re: f64| {
            self.factor
                * 0.023
                * 1e4f64.powf(0.8)
                * (re / 1e4).powf(self.re_exponent)
                * pr.powf(self.pr_exponent)
        };
        let laminar = |re: f64| (3.66f64.powi(3) + 4.2 * re * pr * diameter / 1.5).cbrt();
        let share = ((re / self.critical - 1.0) / 0.6).clamp(0.0, 1.0);
        (share * turbulent(re) + (1.0 - share) * laminar(re)) * liquid.k / diameter
    }
}

struct TrueUnit {
    films: [Film; 2],
    /// Which the rig file does not state, m² K/W.
    fouling: f64,
}

impl TrueUnit {
    fn duty(&self, liquids: [Liquid; 2], flows: [f64; 2], [hot, cold]: [f64; 2]) -> f64 {
        let inside =
            self.films[0].h(liquids[0], 4.0 * flows[0] / (PI * TUBE_ID * liquids[0].mu), TUBE_ID);
        let outside = self.films[1].h(
            liquids[1],
            4.0 * flows[1] / (PI * (SHELL_ID + TUBE_OD) * liquids[1].mu),
            SHELL_ID - TUBE_OD,
        );
        let wall = (TUBE_OD / TUBE_ID).ln() / (2.0 * 390.0);
        let ua = PI * LENGTH
            / (1.0 / (inside * TUBE_ID) + wall + (1.0 / outside + self.fouling) / TUBE_OD);
        let [a, b] = [0, 1].map(|side| flows[side] * liquids[side].cp);
        let decay = (-ua * (1.0 / a - 1.0 / b)).exp();
        (hot - cold) * (1.0 - decay) / (1.0 / a - decay / b)
    }
}

#[derive(Clone, Copy, Debug, PartialEq)]
enum Hazard {
    /// Rated at up to twice the tested flows, with another liquid.
    None,
    /// The same, with fouling that the rig file does not state.
    Fouling,
    /// Rated on either side of the tested flows, with the tube's flow near its change of regime.
    Regime,
}

fn rig(has_geometry: bool, tested: Liquid, rated: Liquid) -> String {
    let channels = ["a", "b", "c", "d"]
        .map(|name| format!("{name} = {{ unit = 'degC', uncertainty = '0.1 K' }}\n"))
        .concat();
    let exchanger = match has_geometry {
        true => {
            "type = 'double-pipe'\ntube_side = 'hot'\ntube_od = '16 mm'\ntube_id = '14 mm'\nshell_id = '24 mm'\ntube_length = '1.5 m'\nlegs = 4\ntube_conductivity = '390 W/(m K)'"
        }
        false => "type = 'generic'",
    };
    let [tested, rated, thin] = [tested, rated, THIN].map(Liquid::written);
    let ([m_hot, m_cold], [t_hot, t_cold]) = (RATED_FLOWS, RATED_INLETS);
    format!(
        "log.label = 'unit'
        hot = {{ fluid = {tested}, t_in = 'a', t_out = 'b', flow = 'm' }}
        cold = {{ fluid = {thin}, t_in = 'c', t_out = 'd', flow = 'n' }}
        rated.design.hot = {{ fluid = {rated}, t_in = '{t_hot} degC', flow = '{m_hot} kg/s' }}
        rated.design.cold = {{ t_in = '{t_cold} degC', flow = '{m_cold} kg/s' }}
        limits = [{{ at = 'design', result = 'q', min = '1 W' }}]
        [channels]\n{channels}m = {{ unit = 'kg/s', uncertainty = '1 %' }}\nn = {{ unit = 'kg/s', uncertainty = '1 %' }}
        [exchanger]\narrangement = 'counterflow'\n{exchanger}"
    )
}

/// One unit's rated duty, its uncertainty and the truth; and whether anything but those stands against a pass.
struct Outcome {
    duty: f64,
    u95: f64,
    truth: f64,
    is_reserved: bool,
    /// Whether it passes a guarantee a hair above the truth, which is where a false pass is likeliest.
    passes: bool,
}

fn campaigns(has_geometry: bool, points: usize, hazard: Hazard, units: usize) -> Vec<Outcome> {
    let mut random = ChaCha8Rng::seed_from_u64(
        (100 * points + 10 * hazard as usize + usize::from(has_geometry)) as u64,
    );
    let [tested, rated] = if hazard == Hazard::Regime { [VISCOUS; 2] } else { [THIN, THICKER] };
    let (mut log, mut truths) = ("unit,a,b,c,d,m,n\n".to_owned(), Vec::new());
    for name in 0..units {
        let fouling = if hazard == Hazard::Fouling { random.random_range(0.0..2e-4) } else { 0.0 };
        let unit =
            TrueUnit { films: [(); 2].map(|()| Film::any(&mut random, has_geometry)), fouling };
        let greatest = RATED_FLOWS.map(|flow| {
            flow * random.random_range(if hazard == Hazard::Regime { 0.6..3.0 } else { 0.5..1.0 })
        });
        let mut error = |size: f64| size * random.sample::<f64, _>(StandardNormal);
        let biases = [0.05, 0.05, 0.05, 0.05, 0.005, 0.005].map(&mut error);
        for point in 0..points {
            let levels =
                if points == 9 { [point / 3, point % 3] } else { [[0, 0], [2, 0], [0, 2]][point] };
            let flows = [0, 1].map(|side| greatest[side] * [1.0, 0.75, 0.5][levels[side]]);
            let duty = unit.duty([tested, THIN], flows, [60.0, 15.0]);
            let temperatures = [
                60.0,
                60.0 - duty / (flows[0] * tested.cp),
                15.0,
                15.0 + duty / (flows[1] * THIN.cp),
            ];
            let [a, b, c, d] = [0, 1, 2, 3].map(|at| temperatures[at] + biases[at] + error(0.02));
            let [m, n] = [0, 1].map(|side| flows[side] * (1.0 + biases[4 + side] + error(0.002)));
            writeln!(log, "u{name},{a},{b},{c},{d},{m},{n}").unwrap();
        }
        truths.push(unit.duty([rated, THIN], RATED_FLOWS, RATED_INLETS));
    }
    let folder = Scratch::new();
    folder.write("rig.toml", rig(has_geometry, tested, rated));
    folder.write("log.csv", &log);
    let run = folder.run("verify rig.toml log.csv --rows --by label --format json");
    let found: serde_json::Value =
        serde_json::from_str(&run.stdout).unwrap_or_else(|_| panic!("{}", run.stderr));
    let outcome = |(check, truth): (&serde_json::Value, f64)| {
        let (duty, u95) = (check["value"].as_f64()?, number(&check["u95"]));
        let is_reserved = check["verdict"] != "pass";
        let passes = !is_reserved && duty - u95 > truth && {
            let name = format!("{},", check["item"].as_str()?);
            let own = log.lines().filter(|row| row.starts_with("unit") || row.starts_with(&name));
            folder.write("one.csv", own.collect::<Vec<_>>().join("\n") + "\n");
            let line =
                format!("verify rig.toml one.csv --rows --set limits.1.min={}W", truth + 0.01);
            let run = folder.run(&line);
            assert!(run.stdout.contains("PASS"), "{run:?}");
            run.status == Some(0)
        };
        Some(Outcome { duty, u95, truth, is_reserved, passes })
    };
    let outcomes: Vec<_> =
        found["checks"].as_array().unwrap().iter().zip(truths).filter_map(outcome).collect();
    // The rest have no accepted point: it is out of balance, or its film by difference is below zero.
    assert!(outcomes.len() * 2 > units, "{} of {units} were rated", outcomes.len());
    outcomes
}

fn check(has_geometry: bool) {
    let units = std::env::var("HXRIG_UNITS").map_or(40, |units| units.parse().unwrap());
    for points in [1, 3, 9] {
        let (mut passes, mut count) = (0, 0);
        for hazard in [Hazard::None, Hazard::Fouling, Hazard::Regime] {
            let all = campaigns(has_geometry, points, hazard, units);
            let false_passes = all.iter().filter(|own| own.passes).count();
            let mut widths: Vec<_> = all.iter().map(|own| own.u95 / own.duty).collect();
            widths.sort_by(f64::total_cmp);
            let (median, share) =
                (widths[widths.len() / 2], |count: usize| 100.0 * count as f64 / all.len() as f64);
            println!(
                "geometry {has_geometry}, {points} points, {hazard:?}: {:.1} % pass falsely, {:.1} % are covered, {:.0} % are reserved; median ±{:.1} %",
                share(false_passes),
                share(all.iter().filter(|own| (own.duty - own.truth).abs() <= own.u95).count()),
                share(all.iter().filter(|own| own.is_reserved).count()),
                100.0 * median
            );
            assert!(points < 9 || hazard != Hazard::None || median < 0.045, "{median}");
            (passes, count) = (passes + false_passes, count + all.len());
        }
        assert!(passes as f64 <= 0.025 * count as f64, "{points} points: {passes} of {count}");
    }
}

#[test]
fn a_unit_of_known_geometry_seldom_passes_falsely() {
    check(true);
}

#[test]
fn a_unit_of_unknown_geometry_seldom_passes_falsely() {
    check(false);
}
