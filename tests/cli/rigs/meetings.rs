//! Where two features meet. The properties in the expected values are CoolProp's.

use super::*;

/// `hxrig COMMAND rig`, for a rig of constants.
fn design(command: &str, rig: &str, overrides: &[&str]) -> Run {
    let folder = Scratch::new();
    let rig = folder.write("rig.toml", rig);
    hxrig(&[vec![command, &rig, "--format", "json"], sets(overrides)].concat())
}

/// The one point of a rig of constants.
fn constant(rig: &str, overrides: &[&str]) -> Value {
    point(&format!("channels.n = {{}}\n{rig}"), "n\n1\n", overrides)
}

const LIQUID: &str =
    "hot = { fluid = 'R134a', pressure = '1491514 Pa', t_in = '45 degC', flow = '0.02 kg/s' }
cold = { fluid = 'water', t_in = '20 degC', flow = '0.02128761 kg/s' }
exchanger = { type = 'generic', arrangement = 'counterflow' }
";

#[test]
fn a_refrigerant_that_stays_liquid_is_reduced_rated_and_sized_as_any_stream() {
    // From 45 to 33 °C it gives up 17.805 kJ/kg, and the water goes to 24 °C.
    let (q, ua) = (356.1, 356.1 / (8.0 / (21.0_f64 / 13.0).ln()));
    let expected = [("q", q), ("ua", ua), ("effectiveness", 0.48), ("t_hot_out", 33.0)];
    assert_values(&constant(LIQUID, &["hot.t_out=33 degC"]), 1e-3, &expected);
    let rated = design("rate", LIQUID, &[&format!("exchanger.ua={ua} W/K")]).json();
    assert_values(&rated["points"][0], 1e-3, &expected);
    let sized = design("size", LIQUID, &["hot.t_out=33 degC"]).json();
    assert_values(&sized["points"][0], 1e-3, &expected);
    let unmetered = LIQUID.replace(", flow = '0.02 kg/s'", "");
    design("rate", &unmetered, &["exchanger.ua=20 W/K"])
        .fails(2, &["stays in one phase", "`hot.flow`"]);
}

#[test]
fn a_vapour_is_rated_at_saturation_only_if_it_would_reach_that() {
    let rated = |ua| design("rate", LIQUID, &["hot.t_in=90 degC", ua]).json()["points"][0].clone();
    let (short, long) = (rated("exchanger.ua=5 W/K"), rated("exchanger.ua=50 W/K"));
    assert!(short["t_sat"].is_null() && number(&short["t_hot_out"]) > 70.0, "{short}");
    assert_values(&long, 1e-3, &[("t_sat", 55.0), ("t_hot_out", 55.0)]);
}

const HEATED: &str = "hot = { power = '600 W', wall = '20 degC' }
cold = { fluid = 'R134a', pressure = '414607.5 Pa', t_in = '-10 degC', flow = '0.006 kg/s' }
exchanger = { type = 'generic', area = '0.016 m2' }
";

#[test]
fn a_wall_is_set_against_the_mean_temperature_of_a_subcooled_stream_along_its_path() {
    // Of its 100 kJ/kg, 26.8 bring it to saturation at 10 °C, and over those its mean is 0.06 °C.
    let mean = 10.0 - 0.268 * (10.0 - 0.06);
    assert_values(&constant(HEATED, &[]), 1e-3, &[("h_cold", 600.0 / 0.016 / (20.0 - mean))]);
    assert_values(&constant(HEATED, &["exchanger.difference=inlet"]), 1e-9, &[("ua", 20.0)]);
    // Boiling from 10 °C down to 6.2 °C, where the pressure is 50 kPa lower.
    let falling = HEATED.replace("t_in = '-10 degC'", "quality_in = 0.1, dp = '50 kPa'");
    assert_values(
        &constant(&falling, &["hot.wall=9.5 degC"]),
        0.005,
        &[("ua", 600.0 / (9.5 - 8.136))],
    );
    let unmetered = constant(&HEATED.replace(", flow = '0.006 kg/s'", ""), &[]);
    assert_flag(&unmetered, "out-of-range", "only an estimate");
}

#[test]
fn any_two_of_the_three_pressures_give_the_same_point() {
    let rig = "hot = { fluid = 'water', t_in = '15 degC', t_out = '9 degC' }
        cold = { fluid = 'R290', quality_in = 0.25, t_out = '6 degC', flow = '0.02 kg/s' }
        exchanger = { type = 'generic', arrangement = 'counterflow' }";
    let [inlet, outlet, dp] =
        ["cold.pressure=500 kPa", "cold.pressure_out=475 kPa", "cold.dp=25 kPa"];
    let first = constant(rig, &[inlet, outlet]);
    let expected = ["q", "ua", "t_sat", "superheat"].map(|name| (name, number(&first[name])));
    for two in [[inlet, dp], [outlet, dp]] {
        assert_values(&constant(rig, &two), 1e-12, &expected);
    }
    design("check", rig, &[inlet, outlet, dp]).fails(2, &["any two of"]);
}

const PLATES: &str = "channels.n = {}
hot = { fluid = 'water', t_in = '60 degC', t_out = '45 degC', flow = '0.2 kg/s', dp = '9 kPa' }
cold = { fluid = 'water', t_in = '20 degC', t_out = '35 degC', flow = '0.2 kg/s' }
[exchanger]
type = 'plate'
plates = 11
plate_length = '0.4 m'
plate_width = '0.1 m'
plate_gap = '2 mm'
plate_thickness = '0.5 mm'
plate_conductivity = '15 W/(m K)'
enlargement = 1.2
h_cold = '8000 W/(m2 K)'
";

#[test]
fn a_passage_changes_nothing_on_a_plate_and_is_named_as_unused() {
    let with = run("reduce", PLATES, "n\n1\n", &["hot.passage.diameter=20 mm"]);
    assert_says(&with.stderr, &["does not use `hot.passage`"]);
    let (with, without) = (with.json()["points"][0].clone(), point(PLATES, "n\n1\n", &[]));
    let names = ["re_hot", "v_hot", "nu_hot", "f_hot"];
    assert_values(&with, 0.0, &names.map(|name| (name, number(&without[name]))));
}

#[test]
fn between_two_streams_of_air_the_humidity_is_the_hot_sides() {
    let rig = "hot = { fluid = 'air', t_in = '35 degC', t_out = '28 degC', flow = '1 kg/s', humidity_ratio = 0.01 }
        cold = { fluid = 'air', t_in = '20 degC', t_out = '27 degC', flow = '1 kg/s', humidity_ratio = 0.005 }
        exchanger = { type = 'generic', arrangement = 'counterflow' }";
    let (hot, cold) = ("hot.humidity_ratio_out=0.01", "cold.humidity_ratio_out=0.005");
    for outlets in [&[][..], &[hot], &[cold], &[hot, cold]] {
        assert_values(&constant(rig, outlets), 0.0, &[("w_in", 0.01), ("w_out", 0.01)]);
    }
}

const CASES: &str = "channels = { out = { unit = 'degC' }, flow = { unit = 'kg/s' } }
hot = { fluid = 'water', t_in = '60 degC', t_out = '50 degC', flow = 'flow' }
cold = { fluid = 'water', t_in = '20 degC', t_out = 'out', flow = 'flow' }
exchanger = { type = 'generic', arrangement = 'counterflow' }
log.label = 'mode'
cases.loose.accept.balance = '12 %'
";
/// Each cold stream takes up 8 % less than the hot one gives.
const LOOSE: &str = "mode,out,flow\nloose,29.2,1\nloose,29.2,2\nloose,29.2,3\nloose,29.2,4\n";

#[test]
fn every_command_judges_a_point_by_the_balance_limit_of_its_case() {
    let folder = Scratch::new();
    let (rig, log) = (folder.write("rig.toml", CASES), folder.write("log.csv", LOOSE));
    let text = |more: &[&str]| {
        hxrig(&[&more[..1], &[&rig, &log, "--rows"], &more[1..]].concat()).success()
    };
    assert_says(&text(&["explain", "--point", "1"]), &["accepted", "limit is 12"]);
    assert_says(&text(&["diagnose"]), &["4 do now"]);
    text(&["report", "-o", &folder.path("report.html")]);
    assert_says(&read(folder.path("report.html")), &["±12 %", "less than 12 %"]);
}

#[test]
fn labels_with_no_case_are_listed_once_and_the_case_is_a_column() {
    let log = "mode,out,flow\nLoose,30,1\nlose,30,1\nlose,30,1\n,30,1\n";
    let found = run("reduce", CASES, log, &[]);
    assert_says(&found.stderr, &["no case for `lose` or an empty label", "cases are `loose`"]);
    let points = &found.json()["points"];
    assert_eq!((&points[0]["case"], &points[1]["case"]), (&"loose".into(), &Value::Null));
    assert_eq!(points[0]["arrangement"], "counterflow");
    let folder = Scratch::new();
    let files = [folder.write("rig.toml", CASES), folder.write("log.csv", log)];
    let text = |more: &[&str]| {
        hxrig(&[&more[..1], &[&files[0], &files[1], "--rows"], &more[1..]].concat()).success()
    };
    assert_says(&text(&["reduce", "--columns", "case,arrangement"]), &["Loose loose counterflow"]);
    assert_says(&text(&["report", "-o", "-"]), &["There is no case for"]);
    let own = point(CASES, log, &["results.case.formula=2 * flow"]);
    assert_eq!(own["case"], 2.0);
}

#[test]
fn a_bad_cell_of_geometry_loses_only_what_rests_on_it() {
    let folder = "tests/fixtures/inputs/tubes-by-pass-cell";
    let (rig, log) = (read(format!("{folder}/rig.toml")), read(format!("{folder}/data.csv")));
    let second = |overrides| run("reduce", &rig, &log, overrides).json()["points"][1].clone();
    let (bad, sound) = (second(&[]), second(&["exchanger.tubes=12"]));
    assert_values(
        &bad,
        0.0,
        &["effectiveness", "ntu", "ua"].map(|name| (name, number(&sound[name]))),
    );
    assert_empty(&bad, &["u", "h_shell", "re_tube"]);
    let unarranged = second(&["exchanger.tubes=12", "exchanger.tube_passes=tubes"]);
    assert_values(&unarranged, 1e-3, &[("effectiveness", 0.2)]);
    assert_empty(&unarranged, &["ntu", "ua"]);
}

#[test]
fn a_hygrometer_beyond_saturation_by_less_than_its_uncertainty_reads_saturated_air() {
    let rig = "cold = { fluid = 'air', t_in = '14 degC', t_out = '30 degC', flow = '1 kg/s' }";
    for (reading, is_saturated) in [
        ("cold.dew_point=14.09 degC", true),
        ("cold.dew_point=14.2 degC", false),
        ("cold.wet_bulb=14.2 degC ± 0.3 K", true),
        ("cold.wet_bulb=14.4 degC ± 0.3 K", false),
        ("cold.relative_humidity=100.5 %", true),
        ("cold.relative_humidity=102 %", false),
    ] {
        let found = constant(rig, &[reading]);
        assert_eq!(has_flag(&found, "impossible-humidity"), !is_saturated, "{reading}");
        if is_saturated {
            assert_flag(&found, "saturated-state", "taken as saturated");
            assert_values(&found, 1e-3, &[("w_in", 0.010_013)]);
        }
    }
}

#[test]
fn any_liquid_that_would_boil_at_its_stated_pressure_is_flagged_in_every_command() {
    let rig = "hot = { fluid = 'air', t_in = '200 degC', flow = '1 kg/s' }
        cold = { t_in = '20 degC', flow = '0.01 kg/s', pressure = '1 atm' }
        exchanger = { type = 'generic', arrangement = 'counterflow', ua = '100 W/K' }";
    // Dow's tables have 50 % ethylene glycol boil at 107 °C.
    for (fluid, boils) in [("water", "100.0"), ("acetone", "56."), ("ethylene-glycol 50 %", "107.")]
    {
        let (fluid, boils) = (format!("cold.fluid={fluid}"), format!("boils at {boils}"));
        assert_flag(&design("rate", rig, &[&fluid]).json()["points"][0], "out-of-range", &boils);
        let asked = [&fluid, "cold.t_out=120 degC"];
        assert_flag(&design("size", rig, &asked).json()["points"][0], "out-of-range", &boils);
        assert_flag(&constant(rig, &asked), "out-of-range", &boils);
        assert_flag(&constant(rig, &[&fluid, "hot.t_out=195 degC"]), "out-of-range", &boils);
    }
}

#[test]
fn a_condition_may_name_the_counts_of_readings_unless_a_channel_has_that_name() {
    let folder = Scratch::new();
    let (rig, log) = (folder.write("rig.toml", CASES), folder.write("log.csv", LOOSE));
    let kept = |more: &[&str]| {
        points(&[&["reduce", &rig, &log, "--rows", "--where"], more].concat()).len()
    };
    assert_eq!(kept(&["spikes >= 0 and missing == 0 and case == 'loose'"]), 4);
    assert_eq!(kept(&["spikes > 2", "--set", "channels.spikes.column=flow"]), 2);
}

#[test]
fn a_zero_check_takes_in_the_thermometers_of_a_wall() {
    let folder = Scratch::new();
    let rig = folder.write(
        "rig.toml",
        "channels = { a = { unit = 'degC' }, b = { unit = 'degC' }, w = { unit = 'degC' } }
        hot = { power = '1 W', wall = 'w' }
        cold = { fluid = 'water', t_in = 'a', t_out = 'b' }",
    );
    let rows: String = (0..20).map(|time| format!("{time},20,20,20.6\n")).collect();
    let log = folder.write("log.csv", format!("time,a,b,w\n{rows}"));
    assert_says(&hxrig(&["zero", &rig, &log, "--from", "0"]).success(), &["-0.4", "0.2"]);
}

#[test]
fn a_model_of_ones_own_is_not_held_to_the_range_of_a_formula_that_it_replaces() {
    let compared = |formulas: &[&str]| {
        let own = [
            "exchanger.chevron_angle=85",
            "exchanger.model=own",
            "models.own.nu_hot=0.3 * re_hot^0.7",
            "models.own.nu_cold=0.3 * re_cold^0.7",
        ];
        let found = run("compare", PLATES, "n\n1\n", &[&own, formulas].concat()).json();
        found["points"].as_array().unwrap().iter().find(|point| point["model"] == "own").unwrap()["flags"].clone()
    };
    assert_eq!(compared(&[]), serde_json::json!(["base-model"]));
    assert_eq!(
        compared(&["models.own.f_hot=re_hot^-0.1", "models.own.f_cold=re_cold^-0.1"]),
        serde_json::json!([])
    );
}

#[test]
fn a_wet_coil_is_scored_wet_and_its_assumed_film_is_not_plotted() {
    let folder = Scratch::new();
    let of = |name: &str| {
        let rig: toml::Table = read(format!("rig-configs/{name}.toml")).parse().unwrap();
        rig["exchanger"].as_table().unwrap().to_string()
    };
    let coil = format!("[exchanger]\n{}{}", of("wind-tunnel"), of("coil-02"));
    let rig = folder.write("rig.toml", format!("channels.m = {{ unit = 'kg/s' }}
        hot = {{ fluid = 'air', t_in = '27 degC', wet_bulb = '19 degC', t_out = '16 degC', wet_bulb_out = '14 degC', flow = '0.1 kg/s' }}
        cold = {{ fluid = 'water', t_in = '5 degC', flow = 'm' }}\n{coil}").replace("tube_side = \"hot\"", ""));
    let log = folder.write("log.csv", "m\n0.1\n0.15\n0.2\n0.3\n");
    let said = ["Water condenses at 4 points", "the duty is worked out wet"];
    assert_says(&hxrig(&["compare", &rig, &log, "--rows"]).success(), &said);
    let compared = &json(&["compare", &rig, &log, "--rows"])["points"][0];
    assert!(compared["q_model"].is_number() && compared["ua_model"].is_null());
    assert_flag(compared, "out-of-range", "for dry fins");
    hxrig(&["report", &rig, &log, "--rows", "-o", &folder.path("report.html")]).success();
    let report = read(folder.path("report.html"));
    assert_says(&report, &said);
    assert!(!report.contains("nu_tube = "));
}

#[test]
fn water_that_may_condense_unseen_is_flagged_whatever_cools_the_air() {
    let air = "hot = { fluid = 'air', t_in = '27 degC', t_out = '20 degC', dew_point = '18 degC', flow = '0.1 kg/s' }
        exchanger = { type = 'generic', arrangement = 'counterflow' }\n";
    for cold in [
        "wall = '5 degC'",
        "fluid = 'R134a', pressure = '350 kPa', quality_in = 0.2, t_out = '12 degC'",
    ] {
        assert_flag(
            &constant(&format!("{air}cold = {{ {cold} }}"), &[]),
            "condensation",
            "dew point",
        );
    }
}

/// `hxrig COMMAND` on points whose 1/UA is two films and `rest`, K/W, which is told each point's place.
fn wilson_campaign(more: &[&str], rest: impl Fn(usize) -> f64) -> String {
    let fluid = "fluid = { heat_capacity = '4000 J/(kg K)', density = '1000 kg/m3', viscosity = '1 mPa s', conductivity = '0.6 W/(m K)' }";
    let rig = format!("channels = {{ a = {{ unit = 'kg/s' }}, b = {{ unit = 'kg/s' }}, out = {{ unit = 'degC' }} }}
        hot = {{ {fluid}, t_in = '60 degC', t_out = 'out', flow = 'a' }}
        cold = {{ {fluid}, t_in = '20 degC', flow = 'b' }}\n{}",
        &PLATES[PLATES.find("[exchanger]").unwrap()..PLATES.find("h_cold").unwrap()]);
    let flows = [0.1, 0.2, 0.4].into_iter().flat_map(|a| [0.5, 0.7, 1.0].map(|b| (a, b)));
    let rows = flows.enumerate().map(|(place, (a, b)): (usize, (f64, f64))| {
        let ua = 1.0 / (1e-4 * (a.powf(-0.8) + b.powf(-0.8)) + rest(place));
        let decay = (-ua / 4000.0 * (1.0 / a - 1.0 / b)).exp();
        format!("{a},{b},{}\n", 60.0 - 40.0 * (1.0 - decay) / (1.0 - decay * a / b))
    });
    let folder = Scratch::new();
    folder.write("rig.toml", rig);
    folder.write("log.csv", format!("a,b,out\n{}", rows.collect::<String>()));
    let said = folder
        .hxrig(&[&more[..1], &["rig.toml", "log.csv", "--rows"], &more[1..]].concat())
        .success();
    std::fs::read_to_string(folder.path("report.html")).unwrap_or(said)
}

#[test]
fn a_wilson_plot_says_when_r_is_not_the_wall_and_a_poor_one_is_no_finding() {
    let wall = 0.5e-3 / (15.0 * 9.0 * 1.2 * 0.4 * 0.1);
    assert!(!wilson_campaign(&["wilson"], |_| wall).contains("but the wall"));
    // The least 1/UA has films of 1e-4 (0.4^−0.8 + 1) = 3.08e-4 K/W, and a wall of 0.77e-4.
    assert_says(
        &wilson_campaign(&["wilson"], |_| wall + 1e-4),
        &["but the wall", "26.0 % too high"],
    );
    let (report, finding) = (["report", "-o", "report.html"], "in K/W and kg/s:");
    assert_says(&wilson_campaign(&report, |_| wall), &[finding]);
    let fouled = wilson_campaign(&report, |place| wall + 4e-4 * (place % 2) as f64);
    assert!(fouled.contains("Do not use these films") && !fouled.contains(finding));
}

#[test]
fn a_metered_volume_has_both_its_names_unless_a_velocity_has_one() {
    let rig = "channels.n = {}\nhot = { fluid = 'water', t_in = '60 degC', t_out = '50 degC', flow = '6 L/min' }";
    let units = |overrides, name: &str| {
        let steps = run("explain", rig, "n\n1\n", overrides).json()["steps"].take();
        let named = steps.as_array().unwrap().iter().filter(|step| step["name"] == name);
        named.map(|step| step["unit"].as_str().unwrap().to_owned()).collect::<Vec<_>>()
    };
    assert_eq!([units(&[], "v_hot"), units(&[], "volume_hot")], [["m3/s"]; 2]);
    assert_eq!(units(&["hot.passage.diameter=10 mm"], "v_hot"), ["m/s"]);
    let rated = json(&["rate", "rig-configs/helical-coil.toml", "--explain"])["steps"].take();
    let names: Vec<_> =
        rated.as_array().unwrap().iter().map(|step| step["name"].as_str().unwrap()).collect();
    assert!(names.contains(&"v_hot") && names.last() == Some(&"u"), "{names:?}");
}
