//! `rate`, `size` and `compare`.

use serde_json::Value;

use crate::bench_rig::Chance;
use crate::support::*;

fn design(command: &str, rig: &str, overrides: &[&str]) -> Value {
    points(&[vec![command, &format!("rig-configs/{rig}.toml")], sets(overrides)].concat())
        .swap_remove(0)
}

#[track_caller]
fn assert_values(point: &Value, expected: &[(&str, f64)]) {
    for &(name, value) in expected {
        assert_close(number(&point[name]), value, 0.003, name);
    }
}

/// Pérez Sánchez et al. (2025) print three hairpins, by dividing the fouled area by the clean one.
#[test]
fn the_acetone_cooler_takes_six_hairpins_and_passes_both_pressure_limits() {
    let sized = design("size", "acetone-hairpin", &[]);
    assert_values(
        &sized,
        &[
            ("q", 276_030.0),
            ("m_cold", 3.2951),
            ("re_tube", 175_840.0),
            ("re_shell", 36_823.0),
            ("h_tube", 28_737.0),
            ("h_shell", 4180.4),
            ("surface_efficiency", 0.24986),
            ("u_clean", 511.89),
            ("u_fouled", 183.14),
            ("lmtd", 41.862),
            ("area_required", 36.003),
            ("hairpins_required", 5.4685),
            ("hairpins", 6.0),
            ("dp_tube", 1777.9e3),
            ("dp_shell", 341.22e3),
        ],
    );
    assert_eq!(sized["flags"], Value::from(vec!["dp-limit"]));
    let rated = design("rate", "acetone-hairpin", &["exchanger.legs=6", "cold.flow=3.2951 kg/s"]);
    assert_values(
        &rated,
        &[("dp_tube", 889e3), ("dp_shell", 171e3), ("pump_tube", 3665.0), ("pump_shell", 572.0)],
    );
}

#[test]
fn the_shell_and_tube_cases_are_met() {
    assert_values(
        &design("rate", "hydrocarbon-bell-delaware", &[]),
        &[
            ("re_shell", 20_672.0),
            ("j_cut", 1.0228),
            ("j_leakage", 0.6631),
            ("j_bypass", 0.8645),
            ("h_shell", 1249.5),
            ("dp_shell", 13_791.0),
            ("effectiveness", 0.7065),
        ],
    );
    assert_values(
        &design("rate", "water-kern", &[]),
        &[
            ("re_shell", 29_673.0),
            ("h_shell", 4488.3),
            ("h_tube", 5202.7),
            ("dp_shell", 51_856.0),
            ("dp_tube", 9336.0),
            ("u_clean", 2184.6),
            ("u_fouled", 1349.8),
            ("q", 722.3e3),
        ],
    );
    assert_values(
        &points(&["rate", "rig-configs/water-kern.toml", "--model", "bell-delaware"])[0],
        &[("h_shell", 5016.6), ("dp_shell", 35_455.0)],
    );
}

#[test]
fn the_first_estimate_of_a_shell_holds_the_area_that_is_needed() {
    let sized = design("size", "water-kern", &["hot.t_out=28 degC"]);
    let area = number(&sized["tubes_estimate"]) * std::f64::consts::PI * 0.0254 * 9.28;
    assert_close(area, number(&sized["area_required"]), 0.003, "the estimate's area");
    assert_close(
        number(&sized["shell_id_estimate"]),
        0.637 * (area * 1.25 * 1.25 * 0.0254 / (0.93 * 9.28)).sqrt(),
        0.003,
        "shell",
    );
}

#[test]
fn the_helical_coil_is_met_with_and_without_its_core() {
    assert_values(
        &design("rate", "helical-coil", &[]),
        &[("h_tube", 5904.0), ("h_shell", 236.4), ("ua", 10.945), ("effectiveness", 0.1925)],
    );
    assert_values(
        &design("rate", "helical-coil", &["exchanger.model=salimpour-core"]),
        &[("h_tube", 5742.0), ("h_shell", 602.0), ("ua", 24.99), ("effectiveness", 0.3525)],
    );
}

#[test]
fn each_air_side_correlation_answers_to_its_own_name() {
    let louvers = ["exchanger.louver_height=0.9 mm", "exchanger.louver_pitch=3.75 mm"];
    let (plain, none) = (["exchanger.fin_type=plain"], [f64::NAN; 3]);
    for (model, rig, geometry, j, f) in [
        (
            "wang-1999-wavy",
            "coil-02",
            &[][..],
            [0.02448, 0.01498, 0.009017],
            [0.08924, 0.05463, 0.04018],
        ),
        (
            "wang-1997-wavy",
            "coil-02",
            &[],
            [0.03061, 0.02104, 0.01509],
            [0.08975, 0.06393, 0.04734],
        ),
        ("kim-1997", "coil-02", &[], [0.02514, 0.01693, 0.01220], [0.09471, 0.06629, 0.04733]),
        (
            "wang-1999-louver",
            "coil-05",
            &louvers,
            [0.03716, 0.02436, 0.01419],
            [0.1021, 0.06043, 0.04015],
        ),
        (
            "wang-2000-plain",
            "coil-05",
            &plain,
            [0.02594, 0.01600, 0.009812],
            [0.07360, 0.04122, 0.02747],
        ),
        ("mcquiston-1978", "coil-05", &plain, [f64::NAN, 0.01129, 0.007451], none),
        ("rich-1973", "coil-05", &plain, [0.01489, 0.01080, 0.007838], none),
    ] {
        // A gas of fixed viscosity, through 0.123393 m² past collars of 9.79 mm, has a known Reynolds number.
        let gas = "{ density = '1 kg/m3', viscosity = '2e-5 Pa s', conductivity = '0.028 W/(m K)', heat_capacity = '1000 J/(kg K)' }";
        let folder = Scratch::new();
        let tunnel = std::fs::read_to_string(project("rig-configs/wind-tunnel.toml")).unwrap();
        folder.write(
            "wind-tunnel.toml",
            tunnel
                .replace("fluid = \"air\"", &format!("fluid = {gas}"))
                .replace("wet_bulb = \"wet_bulb\"", ""),
        );
        let rig = folder.write(
            "coil.toml",
            std::fs::read(project(&format!("rig-configs/{rig}.toml"))).unwrap(),
        );
        for ((re, j), f) in [800.0, 2000.0, 5000.0].into_iter().zip(j).zip(f) {
            let flow = format!("cold.flow={} kg/s", re * 2e-5 * 0.123_393 / 0.00979);
            let inlets =
                sets(&["hot.t_in=45 degC", "hot.flow=0.16 kg/s", "cold.t_in=32 degC", &flow]);
            let run = hxrig(
                &[vec!["rate", &rig, "--model", model, "--format", "json"], inlets, sets(geometry)]
                    .concat(),
            );
            if j.is_nan() {
                run.fails(1, &["no value", "3000"]);
                continue;
            }
            let point = &run.json()["points"][0];
            assert_values(point, &[("re_dc", re), ("j", j)]);
            if f.is_nan() {
                assert!(point["f"].is_null())
            } else {
                assert_values(point, &[("f", f)])
            }
        }
    }
}

/// An exchanger to rate, and the range of flows to rate it over.
struct Case {
    rig: String,
    keys: Vec<String>,
    flows: [f64; 2],
}

fn cases(folder: &Scratch) -> Vec<Case> {
    let case = |rig: &str, flows, keys: &[&str]| Case {
        rig: if rig.ends_with(".toml") { rig.into() } else { format!("rig-configs/{rig}.toml") },
        keys: keys.iter().map(|key| key.to_string()).collect(),
        flows,
    };
    let generic = folder.write("generic.toml", "[hot]\nfluid = 'water'\n[cold]\nfluid = 'propylene-glycol 30 %'\nfouling = '2e-4 m2 K/W'\n[exchanger]\ntype = 'generic'\nu = '900 W/(m2 K)'\narea = '0.6 m2'");
    let real = ["hot.fluid=acetone", "cold.fluid=water", "exchanger.legs=4"];
    let tunnel = ["cold.pressure=90 kPa", "cold.dew_point=10 degC", "cold.dp=1 Pa"];
    let mut cases = vec![
        case("coil-02", [0.2, 1.0], &tunnel),
        case("coil-08", [0.2, 1.0], &tunnel),
        case("acetone-hairpin", [0.01, 0.5], &real),
        case(
            "acetone-hairpin",
            [0.01, 2.0],
            &[&real[..], &["exchanger.model=gnielinski", "exchanger.fin_count=0"]].concat(),
        ),
        case("water-kern", [5.0, 40.0], &["cold.fluid=water", "hot.fluid=water"]),
        case("hydrocarbon-bell-delaware", [10.0, 60.0], &["exchanger.shells=2"]),
        case("helical-coil", [0.005, 0.03], &[]),
        case(&generic, [0.1, 0.5], &["exchanger.arrangement=counterflow", "hot.fluid=steam"]),
    ];
    let arrangements = [
        "counterflow",
        "parallel",
        "shell-and-tube",
        "crossflow",
        "crossflow-hot-mixed",
        "crossflow-cold-mixed",
        "crossflow-mixed",
    ];
    cases.extend(
        arrangements
            .map(|name| case(&generic, [0.1, 0.5], &[&format!("exchanger.arrangement={name}")])),
    );
    cases
}

impl Case {
    /// The same case at random inlets.
    fn at_random(&self, chance: &mut Chance) -> Self {
        let mut flow = || chance.between(self.flows[0].ln(), self.flows[1].ln()).exp();
        let flows = [format!("hot.flow={} kg/s", flow()), format!("cold.flow={} kg/s", flow())];
        let inlets = [
            format!("hot.t_in={} degC", chance.between(45.0, 55.0)),
            format!("cold.t_in={} degC", chance.between(15.0, 25.0)),
        ];
        Self {
            rig: self.rig.clone(),
            keys: [&self.keys[..], &flows, &inlets].concat(),
            flows: self.flows,
        }
    }

    fn run(&self, command: &[&str], more: &[String]) -> Value {
        let keys: Vec<_> = self.keys.iter().chain(more).map(String::as_str).collect();
        points(&[&command[..1], &[&self.rig], &command[1..], &sets(&keys)].concat()).swap_remove(0)
    }
}

#[test]
fn a_rated_exchanger_reduces_to_its_own_ua_with_no_deviation() {
    let (folder, mut chance) = (Scratch::new(), Chance::new(5));
    let header = "x,air_in,air_out,air_nozzle,wet_bulb,water_in,water_out,water_flow,dp_nozzle,dp_coil,barometer,nozzles_open";
    let log = folder.write("log.csv", format!("{header}\n{}\n", ["1"; 12].join(",")));
    for case in cases(&folder) {
        for _ in 0..4 {
            let case = case.at_random(&mut chance);
            let rated = case.run(&["rate"], &[]);
            let mut outlets = vec![
                format!("hot.t_out={} degC", rated["t_hot_out"]),
                format!("cold.t_out={} degC", rated["t_cold_out"]),
            ];
            outlets.extend([format!("hot.flow={} kg/s", rated["m_hot"]), "channels.x={}".into()]);
            let model = rated["model"].as_str().unwrap();
            let measured = case.run(&["compare", &log, "--rows", "--model", model], &outlets);
            let what = format!("{} {:?}", case.rig, case.keys);
            assert_close(number(&measured["ua"]), number(&rated["ua"]), 1e-7, &what);
            for name in ["imbalance", "ua_deviation", "effectiveness_deviation", "q_deviation"] {
                assert!(number(&measured[name]).abs() < 1e-7, "{name} of {what}: {measured}");
            }
            for name in ["h_shell", "h_air"].into_iter().filter(|name| measured[name].is_number()) {
                assert_close(number(&measured[name]), number(&rated[name]), 1e-5, &what);
            }
        }
    }
}

#[test]
fn a_sized_exchanger_meets_its_duty_when_rated() {
    let (folder, mut chance) = (Scratch::new(), Chance::new(6));
    let hairpin = std::fs::read_to_string(project("rig-configs/acetone-hairpin.toml")).unwrap();
    let open_ended = folder.write("hairpin.toml", hairpin.replace("t_out", "# t_out"));
    for mut case in cases(&folder)
        .into_iter()
        .filter(|case| !case.keys.iter().any(|key| key.ends_with("steam")))
    {
        if case.rig.contains("hairpin") {
            case.rig = open_ended.clone();
        }
        for _ in 0..3 {
            let case = case.at_random(&mut chance);
            let rated = case.run(&["rate"], &[]);
            let (t_in, t_out) = (number(&rated["t_cold_in"]), number(&rated["t_cold_out"]));
            let sized = case.run(
                &["size"],
                &[format!("cold.t_out={} degC", t_in + chance.between(0.7, 1.0) * (t_out - t_in))],
            );
            let built = [
                sized["hairpins"]
                    .as_f64()
                    .map(|hairpins| format!("exchanger.legs={}", 2.0 * hairpins)),
                sized["length_required"]
                    .as_f64()
                    .map(|length| format!("exchanger.tube_length={length} m")),
                sized["baffles"].as_f64().map(|baffles| format!("exchanger.baffles={baffles}")),
                sized["model"]
                    .eq("given")
                    .then(|| format!("exchanger.area={} m2", sized["area_required"])),
            ];
            let met =
                number(&case.run(&["rate"], &built.into_iter().flatten().collect::<Vec<_>>())["q"])
                    / number(&sized["q"]);
            let most = if sized["hairpins"].is_number() { f64::INFINITY } else { 1.005 };
            assert!(
                (1.0 - 1e-3..most).contains(&met),
                "{} {:?} meets {met} of its duty",
                case.rig,
                case.keys
            );
        }
    }
}

#[test]
fn size_finds_whichever_one_is_unknown() {
    let folder = Scratch::new();
    let rig = folder.write("rig.toml", "[hot]\nfluid = { heat_capacity = '2 kJ/(kg K)' }\n[cold]\nfluid = { heat_capacity = '4 kJ/(kg K)' }\n[exchanger]\ntype = 'generic'\narrangement = 'counterflow'\nu = '500 W/(m2 K)'");
    let all = [
        "hot.t_in=90 degC",
        "hot.t_out=50 degC",
        "hot.flow=1 kg/s",
        "cold.t_in=10 degC",
        "cold.t_out=50 degC",
        "cold.flow=0.5 kg/s",
    ];
    let size =
        |keys: &[&str]| hxrig(&[vec!["size", &rig, "--format", "json"], sets(keys)].concat());
    for unknown in all {
        let known: Vec<_> = all.into_iter().filter(|key| *key != unknown).collect();
        assert_close(
            number(&size(&known).json()["points"][0]["area_required"]),
            80e3 / (500.0 * 40.0),
            1e-9,
            unknown,
        );
    }
    size(&all).fails(2, &["all given", "`t_out`"]);
    size(&all[2..]).fails(2, &["`hot.t_in` and `hot.t_out`"]);
    size(&[&all[..5], &["exchanger.arrangement=parallel"]].concat())
        .fails(2, &["`arrangement`", "`t_out`", "0.5000"]);
    size(&[&all[..4], &["cold.flow=0.1 kg/s"]].concat()).fails(2, &["`cold.t_out`", "`cold.flow`"]);
}

#[test]
fn rating_says_what_it_lacks() {
    hxrig(&["rate", "rig-configs/coil-02.toml"]).fails(2, &["`hot.t_in`", "`cold.flow`", "--set"]);
    hxrig(&["rate", "rig-configs/acetone-hairpin.toml", "--set", "cold.flow=3 kg/s"])
        .fails(2, &["`legs`"]);
    hxrig(&["rate", "rig-configs/kantor-double-pipe.toml"]).fails(2, &["`ua`", "`area`"]);
    hxrig(&["rate", "rig-configs/water-kern.toml", "--model", "bell"])
        .fails(2, &["`bell-delaware`"]);
    hxrig(&["rate", "rig-configs/water-kern.toml", "--set", "hot.t_in=10 degC"])
        .fails(2, &["`hot.t_in`", "`cold.t_in`"]);
    hxrig(&["rate", "rig-configs/water-kern.toml", "--model", "nusselt"])
        .fails(2, &["condensing outside tubes", "steam or a refrigerant"]);
}

fn compared(coil: &str) -> Value {
    json(&[
        "compare",
        &format!("rig-configs/coil-{coil}.toml"),
        &format!("sample-data/coil-{coil}-points.csv"),
        "--rows",
    ])
}

/// Santos (2005) gives 14.9 and 24.4 %; her published f, recomputed, gives 15.4 and 27.2 %.
#[test]
fn a_wavy_coil_is_compared_with_its_three_models() {
    for (coil, deviation) in [("02", 0.154), ("03", 0.272)] {
        let results = compared(coil);
        let friction: Vec<_> = results["summary"]
            .as_array()
            .unwrap()
            .iter()
            .filter(|line| line["quantity"] == "f")
            .collect();
        assert_eq!(
            friction.iter().map(|line| line["model"].as_str().unwrap()).collect::<Vec<_>>(),
            ["wang-1999-wavy", "wang-1997-wavy", "kim-1997"]
        );
        assert!(
            (number(&friction[1]["mean_abs_deviation"]) - deviation).abs() < 0.003,
            "{}",
            friction[1]
        );
    }
}

#[test]
fn shallow_louvers_are_flagged_as_out_of_range() {
    for point in compared("05")["points"].as_array().unwrap() {
        assert_eq!(point["flags"][0], "out-of-range");
        assert_says(
            point["notes"].as_str().unwrap(),
            &["louver_height is 0.400 mm", "0.79 to 1.4 mm"],
        );
        assert!(point["f_model"].is_number());
    }
}

#[test]
fn compare_recovers_a_planted_film_factor_and_fouling() {
    let folder = Scratch::new();
    let compare = |planted: &str| {
        let rated = design(
            "rate",
            "water-kern",
            &["hot.fouling=0 m2 K/W", "cold.fouling=0 m2 K/W", planted],
        );
        let log = folder
            .write("log.csv", format!("a,b\n{},{}\n", rated["t_hot_out"], rated["t_cold_out"]));
        let keys = [
            "hot.fouling=0 m2 K/W",
            "cold.fouling=0 m2 K/W",
            "channels.a.unit=degC",
            "channels.b.unit=degC",
            "hot.t_out=a",
            "cold.t_out=b",
        ];
        json(
            &[
                vec!["compare", "rig-configs/water-kern.toml", &log, "--rows", "--model", "kern"],
                sets(&keys),
            ]
            .concat(),
        )["models"][0]
            .clone()
    };
    assert_close(
        number(&compare("exchanger.h_shell=3590.64 W/(m2 K)")["outside_factor"]),
        0.8,
        1e-4,
        "the factor",
    );
    let fouled = compare("hot.fouling=3e-4 m2 K/W");
    assert_close(number(&fouled["fouling_implied"]), 3e-4, 1e-6, "the fouling");
    assert_close(
        number(&fouled["fouling_implied_u95"]),
        0.1 * 25.4 / 22.91 / 5202.7,
        1e-3,
        "a tenth of the tube side's resistance",
    );
}
