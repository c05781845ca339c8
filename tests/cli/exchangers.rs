//! Each type of exchanger: its models, its keys, and the user's own correlations.

use serde_json::Value;

use crate::support::*;

const COIL: &str = "tests/fixtures/reference/coil.toml";
const PLATE: &str = "tests/fixtures/reference/plate.toml";
const KERN: &str = "rig-configs/water-kern.toml";
const HAIRPIN: &str = "rig-configs/acetone-hairpin.toml";

fn run(command: &[&str], keys: &[&str]) -> Run {
    hxrig(&[command, &sets(keys), &["--format", "json"]].concat())
}

fn first(command: &[&str], keys: &[&str]) -> Value {
    run(command, keys).json()["points"][0].clone()
}

/// The points of a folder of `tests/fixtures/inputs`.
fn reduced(input: &str, keys: &[&str]) -> Vec<Value> {
    let [rig, data] =
        ["rig.toml", "data.csv"].map(|file| format!("tests/fixtures/inputs/{input}/{file}"));
    points(&[&["reduce", &rig, &data, "--rows"], &sets(keys)[..]].concat())
}

fn has_flag(point: &Value, flag: &str) -> bool {
    point["flags"].as_array().unwrap().iter().any(|found| found == flag)
}

fn relative_limit(point: &Value, name: &str) -> f64 {
    number(&point[format!("{name}_u95")]) / number(&point[name])
}

/// Reduces or compares a rig of constants, whose outlets are those of its rating.
struct RatedRig<'a> {
    rig: &'a str,
    keys: Vec<String>,
    rated: Value,
    folder: Scratch,
}

impl<'a> RatedRig<'a> {
    fn new(rig: &'a str, keys: &[&str]) -> Self {
        let rated = first(&["rate", rig], keys);
        let outlets = ["hot", "cold"]
            .map(|side| format!("{side}.t_out={} degC", rated[format!("t_{side}_out")]));
        let keys =
            keys.iter().map(|key| key.to_string()).chain(outlets).chain(["channels.x={}".into()]);
        Self { rig, keys: keys.collect(), rated, folder: Scratch::new() }
    }

    fn run(&self, command: &str, more: &[&str]) -> Run {
        let keys: Vec<_> =
            self.keys.iter().map(String::as_str).chain(more.iter().copied()).collect();
        run(&[command, self.rig, &self.folder.write("log.csv", "x\n1\n"), "--rows"], &keys)
    }

    fn reduce(&self, more: &[&str]) -> Value {
        self.run("reduce", more).json()["points"][0].clone()
    }
}

#[test]
fn every_model_agrees_with_a_separate_calculation() {
    let cases: Vec<Value> =
        serde_json::from_str(&read("tests/fixtures/reference/models.json")).unwrap();
    assert!(cases.len() >= 30);
    for case in cases {
        let args: Vec<_> =
            case["args"].as_array().unwrap().iter().map(|arg| arg.as_str().unwrap()).collect();
        let point = first(&args, &[]);
        for (name, expected) in case["gives"].as_object().unwrap() {
            assert_close(
                number(&point[name]),
                number(expected),
                1e-3,
                &format!("{name} of {args:?}"),
            );
        }
    }
}

#[test]
fn slow_flow_in_a_tube_widens_the_limit_and_is_flagged() {
    for point in reduced("coil-glycol", &[]) {
        let re = number(&point["re_tube"]);
        let ramp = 0.5 - 0.4 * ((re - 4000.0) / 6000.0).clamp(0.0, 1.0);
        // The flow meter and the thermometers add a little.
        assert_close(relative_limit(&point, "h_tube"), ramp, 0.002, "the limit of h_tube");
        assert_close(relative_limit(&point, "nu_tube"), ramp, 0.002, "the limit of nu_tube");
        assert_eq!(has_flag(&point, "low-tube-reynolds"), re < 4000.0);
    }
    for (key, limit, is_flagged) in [
        ("exchanger.tube_side_uncertainty=20 %", 0.2, true),
        ("exchanger.h_tube=3000 W/(m2 K)", 0.1, false),
        ("exchanger.h_tube=3000 W/(m2 K) ± 1 %", 0.01, false),
    ] {
        let point = &reduced("coil-glycol", &[key])[0];
        assert_close(relative_limit(point, "h_tube"), limit, 0.002, key);
        assert_eq!(has_flag(point, "low-tube-reynolds"), is_flagged, "{key}");
    }
}

#[test]
fn a_rated_duty_has_no_step_where_the_tubes_turn_turbulent() {
    // Each flow is that of Re 2,300, and for the shell also of 10,000.
    for (rig, side, flow, re) in [
        (COIL, "hot", 0.018_902, 2300.0),
        (KERN, "cold", 3.1846, 2300.0),
        (KERN, "cold", 13.846, 1e4),
    ] {
        let [below, above] = [0.999, 1.001]
            .map(|share| first(&["rate", rig], &[&format!("{side}.flow={} kg/s", share * flow)]));
        assert!(number(&below["re_tube"]) < re && re < number(&above["re_tube"]));
        for name in ["h_tube", "q", "dp_tube"] {
            assert_close(number(&above[name]), number(&below[name]), 0.01, name);
        }
    }
}

#[test]
fn a_coil_whose_passes_would_matter_asks_for_them() {
    let folder = Scratch::new();
    let rig = folder.write(
        "rig.toml",
        read("tests/fixtures/inputs/coil-four-passes/rig.toml").replace("passes = 4", ""),
    );
    let reduce = ["reduce", &rig, "tests/fixtures/inputs/coil-four-passes/data.csv", "--rows"];
    let point = first(&reduce, &[]);
    assert!(has_flag(&point, "passes-unknown") && number(&point["h_mod"]) > 58.0, "{point}");
    for settled in ["exchanger.passes=1", "exchanger.arrangement=crossflow"] {
        assert!(!has_flag(&first(&reduce, &[settled]), "passes-unknown"));
    }
    let inlets =
        ["hot.t_in=60 degC", "cold.t_in=20 degC", "hot.flow=0.1 kg/s", "cold.flow=0.35 kg/s"];
    assert!(has_flag(&first(&["rate", &rig], &inlets), "passes-unknown"));
    assert!(!has_flag(&first(&["rate", COIL], &["hot.flow=2 kg/s"]), "passes-unknown"));
    run(&reduce, &["exchanger.passes=3"]).fails(2, &["`passes` must divide the 4 `rows`"]);
}

#[test]
fn the_tubes_film_by_difference_carries_the_outsides_limit() {
    let limit =
        |keys: &[&str]| relative_limit(&reduced("tube-film-by-difference", keys)[0], "h_tube");
    // The steam's film has 0.582 % of the resistance that the air's has: 64.03 × 20/(10000 × 22).
    assert_close(limit(&[]), 0.25 * 0.005_821, 0.01, "by default");
    assert_close(
        limit(&["exchanger.shell_side_uncertainty=50 %"]),
        0.5 * 0.005_821,
        0.01,
        "as stated",
    );
    assert_close(
        limit(&["exchanger.h_shell=10000 W/(m2 K) ± 5 %"]),
        0.05 * 0.005_821,
        0.01,
        "with its own",
    );
    let weak = &reduced("tube-film-by-difference", &["exchanger.h_shell=50 W/(m2 K)"])[0];
    assert!(has_flag(weak, "negative-resistance") && weak["h_tube"].is_null());

    for rig in [COIL, KERN, "rig-configs/helical-coil.toml"] {
        let rig = RatedRig::new(rig, &["exchanger.h_tube=4321 W/(m2 K)"]);
        let point = rig.reduce(&["exchanger.find=tube", "exchanger.h_tube=1 W/(m2 K)"]);
        assert_close(number(&point["h_tube"]), 4321.0, 1e-5, rig.rig);
    }
}

/// Equation 2.35 of Santos (2005), which is Kays and London's.
#[test]
fn entrance_and_exit_losses_and_contact_resistance_are_taken_out_of_a_test() {
    let reduce = |keys: &[&str]| {
        first(
            &["reduce", "rig-configs/coil-02.toml", "sample-data/coil-02-points.csv", "--rows"],
            keys,
        )
    };
    let (plain, refined) = (
        reduce(&[]),
        reduce(&[
            "exchanger.entrance_loss=0.4",
            "exchanger.exit_loss=-0.1",
            "exchanger.contact_resistance=1e-4 m2 K/W",
        ]),
    );
    let [v_in, v_out] = ["t_cold_in", "t_cold_out"].map(|name| number(&plain[name]) + 273.15);
    let (flow_area, area, tubes) = (0.123_393, 9.131, std::f64::consts::PI * 0.00952 * 28.0 * 0.61);
    let losses = flow_area / area * (0.4 * v_in - 0.1 * v_out) / v_in.midpoint(v_out);
    assert_close(number(&plain["f"]) - number(&refined["f"]), losses, 0.003, "f");
    assert_close(
        1.0 / number(&plain["h_mod"]) - 1.0 / number(&refined["h_mod"]),
        1e-4 * area / tubes,
        0.003,
        "1/h′",
    );
}

/// Santos (2024) assumes these factors for his cooler, crosses 6.1 rows, and prints a P of 0.4 and an R of 1.66.
#[test]
fn bell_delawares_factors_can_be_given() {
    let rate = ["rate", KERN, "--model", "bell-delaware"];
    let computed = first(&rate, &[]);
    let given = first(
        &rate,
        &[
            "exchanger.j_total=40 %",
            "exchanger.r_bypass=0.6",
            "exchanger.r_leakage=0.4",
            "exchanger.r_spacing=1",
        ],
    );
    assert_close(number(&given["h_shell"]), 0.4 * number(&computed["h_ideal"]), 1e-9, "h_shell");
    let crossing = 2.0
        * number(&given["f_shell"])
        * 6.1
        * 995.7
        * number(&given["v_shell"]).powi(2)
        * (815.0f64 / 797.0).powf(0.14);
    assert_close(
        number(&given["dp_crossflow"]),
        crossing * 28.0 * 0.4 * 0.6,
        1e-6,
        "his equation 4-34",
    );
    let one = first(&rate, &["exchanger.j_leakage=0.5"]);
    assert_close(
        number(&one["h_shell"]) / number(&computed["h_shell"]),
        0.5 / number(&computed["j_leakage"]),
        1e-9,
        "one factor",
    );
    run(&rate, &["exchanger.j_total=40"]).fails(2, &["0.6"]);
    run(&rate, &["exchanger.j_total=0.4", "exchanger.j_cut=1"]).fails(2, &["keep one"]);

    let his = RatedRig::new(KERN, &[]).reduce(&["hot.t_out=25 degC", "cold.t_out=26 degC"]);
    assert_close(number(&his["p_lmtd"]), 0.4, 1e-9, "P");
    assert_close(number(&his["r_lmtd"]), 10.0 / 6.0, 1e-9, "R");
}

#[test]
fn default_clearances_in_a_small_shell_are_flagged_by_name() {
    let small = [
        "exchanger.shell_id=64 mm",
        "exchanger.tubes=19",
        "exchanger.tube_od=6 mm",
        "exchanger.tube_id=5 mm",
        "exchanger.tube_pitch=9 mm",
        "hot.flow=0.3 kg/s",
        "cold.flow=0.3 kg/s",
    ];
    let rate = |more: &[&str]| {
        first(&["rate", KERN, "--model", "bell-delaware"], &[&small, more].concat())
    };
    assert_says(
        rate(&[])["notes"].as_str().unwrap(),
        &["`bundle_clearance` 12.32 mm", "`baffle_clearance`", "`hole_clearance`"],
    );
    let measured = rate(&[
        "exchanger.bundle_clearance=4 mm",
        "exchanger.baffle_clearance=0.3 mm",
        "exchanger.hole_clearance=0.1 mm",
    ]);
    assert!(!has_flag(&measured, "out-of-range"), "{measured}");
}

/// Bowman's chart gives F = 0.535 for one shell at P = 4/7 and R = 1, and 0.921 for two.
#[test]
fn a_design_on_the_steep_part_of_the_f_chart_is_flagged() {
    let folder = Scratch::new();
    let rig = folder.write("rig.toml", "hot = { fluid = { heat_capacity = '4 kJ/(kg K)' }, t_in = '90 degC', t_out = '50 degC', flow = '1 kg/s' }
        cold = { fluid = { heat_capacity = '4 kJ/(kg K)' }, t_in = '20 degC', flow = '1 kg/s' }
        exchanger = { type = 'generic', arrangement = 'shell-and-tube', u = '500 W/(m2 K)' }");
    assert_says(
        first(&["size", &rig], &[])["notes"].as_str().unwrap(),
        &["F is 0.535", "`shells`"],
    );
    assert!(!has_flag(&first(&["size", &rig], &["exchanger.shells=2"]), "out-of-range"));
}

#[test]
fn a_pipe_may_be_given_by_its_nominal_size_alone() {
    let folder = Scratch::new();
    let rig = folder.write(
        "rig.toml",
        read(HAIRPIN).replace("tube_id = \"20.93 mm\"", "").replace("26.67 mm", "3/4 in sch 40"),
    );
    assert_close(number(&json(&["check", &rig])["geometry"]["d_tube"]), 0.02093, 1e-4, "the bore");
    run(&["size", &rig], &["exchanger.shell_id=2.2 in sch 40"])
        .fails(2, &["standard pipe size", "2 in sch 40"]);
    assert_says(&run(&["size", &rig], &[]).stderr, &["heated perimeter"]);
}

#[test]
fn a_rated_plate_exchanger_reduces_to_its_ua_films_and_friction() {
    for model in ["exchanger.model=martin", "exchanger.model=muley-manglik"] {
        let rig = RatedRig::new(PLATE, &[model, "hot.fluid=water", "cold.fluid=water"]);
        let (rated, alone) = (&rig.rated, rig.reduce(&[]));
        assert!(alone["h_hot"].is_null() && alone["h_cold"].is_null());
        let point = rig.reduce(&[
            &format!("exchanger.h_cold={} W/(m2 K)", rated["h_cold"]),
            &format!("hot.dp={} Pa", rated["dp_hot"]),
        ]);
        for name in ["ua", "u", "re_hot", "re_cold", "h_hot", "nu_hot", "f_hot"] {
            assert_close(number(&point[name]), number(&rated[name]), 1e-6, name);
        }
        let share = number(&rated["h_hot"]) / number(&rated["h_cold"]);
        assert_close(relative_limit(&point, "h_hot"), 0.1 * share, 1e-3, "the given film's limit");
    }
    let folder = Scratch::new();
    let unknown = folder.write("rig.toml", read(PLATE).replace("chevron_angle = 60", ""));
    run(&["rate", &unknown], &[]).fails(2, &["`chevron_angle`"]);
    run(&["rate", PLATE], &["exchanger.chevron_angle=95"]).fails(2, &["between 0 and 90"]);
    run(&["rate", PLATE], &["hot.fluid=steam", "hot.t_in=110 degC"]).fails(2, &["h_hot"]);
    assert!(has_flag(&first(&["rate", PLATE], &["exchanger.chevron_angle=85°"]), "out-of-range"));
}

#[test]
fn size_finds_the_fewest_plates_that_meet_the_duty() {
    for t_out in [60, 45, 38, 33, 27] {
        let sized = first(&["size", PLATE], &[&format!("hot.t_out={t_out} degC")]);
        let plates = number(&sized["plates"]);
        let duty = |plates: f64| {
            number(&first(&["rate", PLATE], &[&format!("exchanger.plates={plates}")])["q"])
        };
        assert!(
            duty(plates) >= number(&sized["q"])
                && (plates == 3.0 || duty(plates - 1.0) < number(&sized["q"]))
        );
        assert!((0.0..2.0).contains(&(plates - number(&sized["plates_required"]))), "{sized}");
    }
}

#[test]
fn the_plate_campaign_lies_under_its_model_by_the_factor_it_was_simulated_with() {
    let campaign = ["rig-configs/plate.toml", "sample-data/plate-campaign.csv"];
    let points = points(&[&["compare"], &campaign[..], &["--model", "martin"]].concat());
    assert_eq!(points.len(), 9);
    for point in points {
        assert_close(number(&point["ua"]) / number(&point["ua_model"]), 0.93, 0.015, "the factor");
        assert_close(number(&point["dp_hot"]), number(&point["dp_hot_model"]), 0.02, "Δp");
    }
    assert_eq!(
        json(&[&["wilson"], &campaign[..]].concat())["films"].as_array().map(Vec::is_empty),
        Some(false)
    );
}

#[test]
fn the_users_own_correlation_replaces_only_what_it_gives() {
    for (rig, result, variable, film, kept) in [
        (COIL, "j_mod", "re_dh", "h_mod", "dp_shell"),
        (COIL, "j", "re_dc", "h_shell", "h_tube"),
        (COIL, "f", "re_dh", "dp_shell", "h_shell"),
        (COIL, "nu_tube", "re_tube", "h_tube", "h_shell"),
        (KERN, "nu_shell", "re_shell", "h_shell", "dp_shell"),
        (KERN, "f_shell", "re_shell", "dp_shell", "h_shell"),
        (PLATE, "nu_cold", "re_cold", "h_cold", "h_hot"),
        (PLATE, "f_hot", "re_hot", "dp_hot", "dp_cold"),
    ] {
        let published = first(&["rate", rig], &[]);
        let (y, x) = (number(&published[result]), number(&published[variable]));
        let formula = format!("models.mine.{result}={} * {variable}^0.5", 1.2 * y / x.sqrt());
        let own = |most: f64| {
            let range = format!("models.mine.range.{variable}=[1, {most}]");
            first(&["rate", rig, "--model", "mine"], &[&formula, &range])
        };
        let point = own(2.0 * x);
        assert_eq!(point["model"], "mine");
        assert_close(number(&point[result]), 1.2 * y, 1e-8, result);
        assert_close(number(&point[kept]), number(&published[kept]), 1e-9, kept);
        assert_close(number(&point[film]), 1.2 * number(&published[film]), 1e-8, film);
        assert!(!has_flag(&point, "out-of-range"));
        assert_says(own(0.5 * x)["notes"].as_str().unwrap(), &["Outside mine", variable]);
    }
}

#[test]
fn a_fitted_correlation_predicts_the_points_that_it_came_from() {
    let (folder, log) = (Scratch::new(), "sample-data/coil-05-points.csv");
    let fitted = hxrig(&[
        "fit",
        "rig-configs/coil-05.toml",
        log,
        "--rows",
        "--y",
        "j_mod",
        "--x",
        "re_dh",
        "--as-model",
        "mine",
    ])
    .success();
    folder.write("wind-tunnel.toml", read("rig-configs/wind-tunnel.toml"));
    let rig = folder.write("coil.toml", read("rig-configs/coil-05.toml") + &fitted);
    let compared = points(&["compare", &rig, log, "--rows"]);
    let own: Vec<_> = compared.iter().filter(|point| point["model"] == "mine").collect();
    assert_eq!(2 * own.len(), compared.len());
    for point in own {
        assert_close(number(&point["ua_model"]), number(&point["ua"]), 0.04, "UA");
        assert!(!point["notes"].to_string().contains("Outside mine"));
    }
}

#[test]
fn a_fitted_model_remembers_the_published_one_whose_lengths_it_is_on() {
    let fit = [
        "fit",
        "rig-configs/helical-rig.toml",
        "sample-data/helical-campaign.csv",
        "--y",
        "nu_shell",
        "--x",
        "re_shell",
        "--as-model",
        "mine",
    ];
    assert_says(
        &hxrig(&[&fit[..], &sets(&["exchanger.model=salimpour-core"])].concat()).success(),
        &["base = \"salimpour-core\""],
    );
    let by_another = run(&["rate", KERN, "--model", "bell-delaware"], &[]);
    assert!(
        by_another.stderr.contains("usual clearances") && !by_another.stderr.contains("baffle_cut"),
        "{by_another:?}"
    );
}

#[test]
fn a_generic_exchangers_passages_follow_the_users_own_correlation() {
    let folder = Scratch::new();
    let rig = folder.write("rig.toml", "
        hot = { fluid = 'steam', t_in = '100 degC' }
        [cold]
        fluid = { density = '1000 kg/m3', viscosity = '1e-3 Pa s', conductivity = '0.6 W/(m K)', heat_capacity = '4200 J/(kg K)' }
        t_in = '20 degC'
        flow = '0.2 kg/s'
        passage = { diameter = '10 mm', flow_area = '1 cm2', length = '2 m' }
        [exchanger]
        type = 'generic'
        area = '0.1 m2'
        wall_resistance = '1e-5 m2 K/W'
        [models.mine]
        nu_cold = '0.023 * re_cold^0.8 * pr_cold^0.4'
        f_cold = '0.079 * re_cold^-0.25'");
    let steam = "exchanger.h_hot=10000 W/(m2 K)";
    run(&["rate", &rig, "--model", "mine"], &[]).fails(2, &["`h_hot`"]);
    // By hand: Re is 20,000 and Pr is 7, so Nu is 138.226 and f is 0.0066431.
    let rated = first(&["rate", &rig, "--model", "mine"], &[steam]);
    for (name, expected) in
        [("h_cold", 8293.6), ("ua", 433.70), ("dp_cold", 10_629.0), ("q", 27_100.5)]
    {
        assert_close(number(&rated[name]), expected, 1e-4, name);
    }
    let sized = first(&["size", &rig, "--model", "mine"], &[steam, "cold.t_out=60 degC"]);
    assert_close(number(&sized["area_required"]), 840.0 * 2f64.ln() / 4337.0, 1e-4, "the area");
}

#[test]
fn a_faulty_own_model_says_what_is_wrong() {
    for (key, saying) in [
        ("models.mine.j=0.1 * re_tube^-0.4", &["`re_tube` cannot be used", "`re_dh`"][..]),
        ("models.mine.nu_hot=0.1 * re_hot", &["`nu_hot`", "fin-tube", "`j_mod`"]),
        ("models.mine.colburn=0.1 * re_dh", &["unknown key `colburn`"]),
        ("models.mine.range.re_dh=[1, 2]", &["needs `j`"]),
        ("models.mine={ j = 're_dh', range.re_tube = [1, 2] }", &["unknown key `re_tube`"]),
        ("models.mine={ j = 're_dh', range.re_dh = [2, 1] }", &["the least value"]),
        ("models.mine={ j = 're_dh', j_mod = 're_dh' }", &["keep one"]),
        ("models.mine={ j = 're_dh', base = 'kern' }", &["`wang-2000-plain`"]),
        ("models.kim-1997.j=re_dh", &["already a model"]),
        ("models.other.j=re_dh", &["cannot be `mine`", "`other`"]),
    ] {
        run(&["rate", COIL, "--model", "mine"], &[key]).fails(2, saying);
    }
    run(&["rate", COIL, "--model", "mine"], &["models.mine.j=1 - re_dh"])
        .fails(1, &["no positive j"]);
}

#[test]
fn a_nanofluid_is_read_from_its_base_and_its_particles() {
    let folder = Scratch::new();
    let rig = folder.write("rig.toml", read(PLATE).replace("fluid = { density = \"998", "# "));
    let rate = |fluid: &str| run(&["rate", &rig], &[&format!("cold.fluid={fluid}")]);
    let base = "base = { density = '1000 kg/m3', viscosity = '1e-3 Pa s', conductivity = '0.6 W/(m K)', heat_capacity = '4200 J/(kg K)' }";
    // By hand: μ is 1.05180e-3, cp is 3942.6 and k is 0.63495.
    for particles in [
        "'al2o3'",
        "{ density = '3970 kg/m3', heat_capacity = '765 J/(kg K)', conductivity = '36 W/(m K)' }",
    ] {
        let point = &rate(&format!("{{ {base}, particles = {particles}, fraction = '2 %' }}"))
            .json()["points"][0];
        assert_close(number(&point["pr_cold"]), 6.5310, 1e-4, "Pr");
    }
    rate("{ base = 'air', particles = 'CuO', fraction = '1 %' }").fails(2, &["a liquid"]);
    rate("{ base = 'water', particles = 'gold', fraction = '1 %' }").fails(2, &["`Al2O3`"]);
    rate("{ base = 'water', particles = 'CuO', fraction = 1 }").fails(2, &["by volume"]);
}

/// Each key is given one value and then another. It must move a result, or else be named as unused.
#[test]
fn a_key_of_the_exchanger_either_moves_a_result_or_is_named() {
    let of_tubes = [
        ["tube_side_uncertainty=5 %", "tube_side_uncertainty=7 %"],
        ["shell_side_uncertainty=5 %", "shell_side_uncertainty=7 %"],
        ["h_tube=5000 W/(m2 K)", "h_tube=6000 W/(m2 K)"],
        ["h_shell=5000 W/(m2 K)", "h_shell=6000 W/(m2 K)"],
        ["pump_efficiency=50 %", "pump_efficiency=60 %"],
        ["find=shell", "find=tube"],
        ["shells=1", "shells=2"],
    ];
    let of_a_coil = [
        ["model=rich-1973", "model=wang-2000-plain"],
        ["tube_length=0.6 m", "tube_length=0.7 m"],
        ["passes=1", "passes=2"],
        ["wave_depth=1 mm", "wave_depth=2 mm"],
        ["louver_pitch=1 mm", "louver_pitch=2 mm"],
        ["entrance_loss=0.1", "entrance_loss=0.2"],
        ["contact_resistance=1e-5 m2 K/W", "contact_resistance=2e-5 m2 K/W"],
    ];
    let of_a_shell = [
        ["baffle_cut=20 %", "baffle_cut=30 %"],
        ["sealing_strips=0", "sealing_strips=1"],
        ["bundle_clearance=10 mm", "bundle_clearance=12 mm"],
        ["hole_clearance=0.2 mm", "hole_clearance=0.3 mm"],
        ["j_cut=0.9", "j_cut=1"],
        ["r_bypass=0.5", "r_bypass=0.6"],
    ];
    let of_plates = [
        ["chevron_angle=45", "chevron_angle=50"],
        ["plates=21", "plates=22"],
        ["h_hot=20000 W/(m2 K)", "h_hot=30000 W/(m2 K)"],
        ["enlargement=1.1", "enlargement=1.2"],
    ];
    let cases: [(&str, &[&str], &[[&str; 2]]); 6] = [
        (COIL, &[], &of_tubes),
        (COIL, &["exchanger.find=tube"], &of_tubes),
        (COIL, &[], &of_a_coil),
        (KERN, &[], &of_a_shell),
        (KERN, &["exchanger.model=bell-delaware"], &of_a_shell),
        (PLATE, &[], &of_plates),
    ];
    for (path, setting, pairs) in cases {
        let rig = RatedRig::new(path, setting);
        let outlet = format!("hot.t_out={} degC", rig.rated["t_hot_out"]);
        for (pair, command) in
            pairs.iter().flat_map(|pair| ["reduce", "rate", "size"].map(|command| (pair, command)))
        {
            let [one, other] = pair.map(|key| {
                let key = format!("exchanger.{key}");
                match command {
                    "reduce" => rig.run(command, &[&key]),
                    "rate" => run(&[command, path], &[setting, &[&key]].concat()),
                    _ => run(&[command, path], &[setting, &[&key, &outlet]].concat()),
                }
            });
            let name = format!("`exchanger.{}`", pair[0].split('=').next().unwrap());
            let is_named = one.stderr.contains(&name);
            let results = |run: Run| run.json()["points"].clone();
            assert_eq!(
                results(one) == results(other),
                is_named,
                "{name} in {command} {path} {setting:?}"
            );
        }
    }
}

/// The points are worked out here from Nu = 0.03 Re^0.8 Pr^(1/3) on both sides, in counterflow.
#[test]
fn two_passages_give_their_correlation_to_wilson_and_take_it_back_in_compare() {
    let side = |name: &str| {
        format!("[{name}]
        fluid = {{ density = '1000 kg/m3', viscosity = '1e-3 Pa s', conductivity = '0.6 W/(m K)', heat_capacity = '4200 J/(kg K)' }}
        t_in = '{} degC'\nt_out = 't_{name}'\nflow = '{name}'\npassage = {{ diameter = '10 mm', flow_area = '1 cm2' }}\n", if name == "hot" { 60 } else { 20 })
    };
    let rest = "[channels]\nhot.unit = 'kg/s'\ncold.unit = 'kg/s'\nt_hot.unit = 'degC'\nt_cold.unit = 'degC'
        [exchanger]\ntype = 'generic'\narrangement = 'counterflow'\narea = '0.2 m2'\nwall_resistance = '2e-5 m2 K/W'
        [models.mine]\nnu_hot = '0.03 * re_hot^0.8 * pr_hot^(1/3)'\nnu_cold = '0.03 * re_cold^0.8 * pr_cold^(1/3)'";
    let mut log = "hot,cold,t_hot,t_cold\n".to_owned();
    for (hot, cold) in
        [0.1, 0.14, 0.19].into_iter().flat_map(|hot| [0.2, 0.3, 0.4].map(|cold| (hot, cold)))
    {
        let h = |flow: f64| 0.03 * (1e5 * flow).powf(0.8) * 7f64.cbrt() * 60.0;
        let ua = 0.2 / (1.0 / h(hot) + 2e-5 + 1.0 / h(cold));
        let x = (-ua / 4200.0 * (1.0 / hot - 1.0 / cold)).exp();
        let fall = 40.0 * (1.0 - x) / (1.0 - x * hot / cold);
        log += &format!("{hot},{cold},{},{}\n", 60.0 - fall, 20.0 + fall * hot / cold);
    }
    let folder = Scratch::new();
    let (rig, log) = (
        folder.write("rig.toml", side("hot") + &side("cold") + rest),
        folder.write("log.csv", log),
    );
    assert_says(
        &hxrig(&["wilson", &rig, &log, "--rows"]).success(),
        &["nu_hot = 0.03", "nu_cold = 0.03"],
    );
    let compared = points(&["compare", &rig, &log, "--rows"]);
    assert_eq!(compared.len(), 9);
    for point in compared {
        assert_close(number(&point["ua_model"]), number(&point["ua"]), 1e-8, "UA");
    }
}
