//! Condensers, evaporators and gas coolers, followed through their zones.

use super::*;

/// `scripts/two_phase_reference.py` steps along the area, and on wet fins solves each fin's equation.
#[test]
fn rating_agrees_with_an_integration_along_the_length() {
    let cases: Value =
        serde_json::from_str(&read("tests/fixtures/reference/two-phase-ratings.json")).unwrap();
    for (name, case) in cases.as_object().unwrap() {
        let point = &folder_of(case["rig"].as_str().unwrap(), "").points("rate rig.toml")[0];
        // The figures of docs/validation.md.
        let [duty, drop] = match name.split([' ', ',']).next() {
            Some("plate") => [0.003, f64::NAN],
            Some("condenser") => [0.002, 0.007],
            Some("gas") => [0.001, f64::NAN],
            _ => [0.011, 0.007],
        };
        for (result, within) in [("q", duty), ("dp_tube", drop), ("m_condensate", 0.065)] {
            if let Some(expected) = case[result].as_f64() {
                println!(
                    "{name}: {result} is {:+.2} % off",
                    100.0 * (number(&point[result]) / expected - 1.0)
                );
                assert_close(
                    number(&point[result]),
                    expected,
                    within,
                    &format!("{name}: {result}"),
                );
            }
        }
    }
}

fn reference(name: &str) -> String {
    let cases: Value =
        serde_json::from_str(&read("tests/fixtures/reference/two-phase-ratings.json")).unwrap();
    cases[name]["rig"].as_str().unwrap().into()
}

/// A water-cooled double pipe, with no pressure drop.
fn condenser() -> String {
    read("tests/fixtures/inputs/condenser-by-zones/rig.toml")
}

fn design(command: &str, rig: &str, overrides: &[&str]) -> Run {
    let folder = folder_of(rig, "");
    folder.hxrig(&[vec![command, "rig.toml", "--format", "json"], sets(overrides)].concat())
}

fn designed(command: &str, rig: &str, overrides: &[&str]) -> Value {
    design(command, rig, overrides).json()["points"][0].take()
}

#[test]
fn sizing_for_a_rated_outlet_returns_the_size() {
    for (name, other, length) in [
        ("condenser, partial, with a large drop", "cold", 0.6),
        ("gas cooler, with an inner pinch", "cold", f64::NAN),
        ("wet evaporator, flooded", "hot", 0.6),
    ] {
        let rig = reference(name);
        let rated = designed("rate", &rig, &[]);
        let sized = designed(
            "size",
            &rig,
            &[&format!("{other}.t_out={} degC", rated[format!("t_{other}_out")])],
        );
        assert_values(
            &sized,
            2e-3,
            &[("area_required", number(&rated["area"])), ("q", number(&rated["q"]))],
        );
        assert!(
            length.is_nan() || (number(&sized["length_required"]) / length - 1.0).abs() < 2e-3,
            "{name}"
        );
    }
}

#[test]
fn sizing_takes_the_refrigerants_own_outlet_and_refuses_one_beyond_a_pinch() {
    let pipe = condenser().replace("legs = 1", "");
    let ask = ["exchanger.two_phase_model=shah-1979", "hot.t_out=28.5515 degC"];
    // The stored input's outlet, and so its 7 m of tube.
    assert_values(
        &designed("size", &pipe, &ask),
        0.01,
        &[("area_required", std::f64::consts::PI * 0.00952 * 7.0)],
    );
    design("size", &pipe, &["hot.t_out=30 degC", "cold.flow=0.025 kg/s"])
        .fails(2, &["colder than the cold", "`flow`"]);
}

#[test]
fn a_pinch_and_a_vapour_that_never_condenses_each_give_a_result() {
    // With little water, it leaves the two-phase zone at 45 °C: 0.01 × 83.6 kJ/kg, and 0.015 × 27.9 kJ/kg of superheat.
    let pinched = designed("rate", &condenser(), &["cold.flow=0.01 kg/s", "exchanger.legs=40"]);
    assert_values(&pinched, 0.01, &[("q", 836.0 + 419.0)]);
    assert_flag(&pinched, "out-of-range", "reach one temperature");
    let short = designed("rate", &condenser(), &["exchanger.tube_length=0.3 m"]);
    assert!(number(&short["t_hot_out"]) > 46.0 && short["quality_out"].is_null(), "{short}");
}

#[test]
fn a_pressure_that_is_all_lost_and_a_film_that_fades_each_give_a_reason() {
    let followed = condenser().replace("dp = \"0 Pa\"", "");
    design("rate", &followed, &["hot.flow=0.2 kg/s", "exchanger.legs=4"])
        .fails(1, &["would lose about", "circuits"]);
    let level = "cold = { fluid = 'R134a', pressure = '400 kPa' }\nhot = { fluid = 'water', t_in = '12 degC', flow = '0.2 kg/s' }
        exchanger = { type = 'double-pipe', tube_side = 'cold', tube_od = '30 mm', tube_id = '28 mm', shell_id = '40 mm', tube_length = '0.5 m', legs = 1, tube_conductivity = '380 W/(m K)' }";
    design("rate", level, &[]).fails(1, &["fades", "`flow`"]);
}

/// Steam at 100 °C on one 19 mm tube, whose wall is held at 90 °C by a flood of water. The film is by hand, from CoolProp's properties.
#[test]
fn steam_with_only_a_pressure_condenses_in_a_shell_by_nusselts_film() {
    let rig = "hot = { fluid = 'steam', pressure = '1 atm' }\ncold = { fluid = 'water', t_in = '89.974 degC', flow = '1000 kg/s' }
        exchanger = { type = 'shell-and-tube', tube_side = 'cold', tubes = 1, tube_od = '19 mm', tube_id = '18 mm', tube_pitch = '25 mm', layout_angle = 30, shell_id = '60 mm', tube_length = '1 m', baffles = 2, tube_conductivity = '1e7 W/(m K)', h_tube = '1e9 W/(m2 K)' }";
    assert_values(
        &designed("rate", rig, &[]),
        0.005,
        &[("h_two_phase", 13434.0), ("t_hot_out", 99.974), ("share_two_phase", 1.0)],
    );
}

#[test]
fn both_sides_may_change_phase() {
    let cascade = [
        "cold.fluid=R290",
        "cold.pressure=900 kPa",
        "cold.t_in=10 degC",
        "cold.flow=0.02 kg/s",
        "cold.dp=0 Pa",
    ];
    let rated = designed("rate", &condenser(), &cascade);
    assert!(
        number(&rated["subcooling_hot"]) > 0.0
            && (0.1..0.9).contains(&number(&rated["quality_out_cold"])),
        "{rated}"
    );
}

#[test]
fn a_correlation_is_chosen_by_name_and_one_of_the_users_own_keeps_its_name() {
    let folder = folder_of(&condenser(), "");
    let both = folder.points("rate rig.toml --model shah-1979,cavallini-2006");
    assert_eq!([&both[0]["model"], &both[1]["model"]], ["shah-1979", "cavallini-2006"]);
    assert_eq!(both[1]["q"], designed("rate", &condenser(), &[])["q"]);
    folder
        .run("rate rig.toml --model cooper")
        .fails(2, &["boiling outside tubes", "`cavallini-2006` or `shah-1979`"]);
    let own = folder.points("rate rig.toml --model cooper --set models.cooper.ua=50*2");
    assert_values(&own[0], 1e-9, &[("ua", 100.0)]);
    let friedel = designed("rate", &condenser(), &["exchanger.two_phase_friction=friedel"]);
    assert!(number(&friedel["dp_friction"]) > 1.05 * number(&both[1]["dp_friction"]));
}

#[test]
fn what_the_zones_leave_out_is_said() {
    let said = |overrides: &[&str]| design("rate", &condenser(), overrides).stderr;
    assert_says(&said(&[]), &["cool as a dry gas"]);
    assert_says(
        &folder_of(&condenser(), "").run("rate rig.toml").success(),
        &["cavallini-2006 and muller-steinhagen-heck"],
    );
    let (rig, log) = input("condensing-film");
    assert_says(
        &run("reduce", &rig, &log, &["exchanger.find=shell"]).stderr,
        &["taken from `cavallini-2006`"],
    );
    assert_says(
        &run("reduce", &rig.replace("dp =", "# dp ="), &log, &[]).stderr,
        &["rest on its predicted drop"],
    );
    assert_says(
        &said(&["hot.fluid=R407C", "hot.pressure=1.9 MPa"]),
        &["resistance to mass transfer"],
    );
    let annulus = ["exchanger.tube_side=cold", "exchanger.h_tube=6000 W/(m2 K)"];
    let rig = condenser().replace("h_shell", "# h_shell");
    assert_flag(&designed("rate", &rig, &annulus), "out-of-range", "an annulus");
    assert_flag(
        &designed("rate", &condenser(), &["exchanger.arrangement=crossflow"]),
        "out-of-range",
        "along a counterflow",
    );
}

#[test]
fn the_two_phase_film_is_uncertain_by_its_neighbours_and_empty_if_none_would_do() {
    let (rig, log) = input("condensing-film");
    let folder = folder_of(&rig, &log);
    let explained =
        folder.run("explain rig.toml log.csv --rows --point 1 --of h_two_phase").success();
    assert_says(&explained, &["h_tube", "h_shell", "less superheat and subcooling"]);
    let short = point(&rig, &log, &["exchanger.tube_length=3.5 m"]);
    assert_empty(&short, &["h_two_phase"]);
    assert_flag(&short, "no-value", "even with no resistance");
}

#[test]
fn a_correlation_that_is_too_low_rejects_no_point() {
    let (rig, log) = input("condensing-film");
    let found = point(&rig, &log, &["exchanger.find=shell", "exchanger.tube_length=3.5 m"]);
    assert_eq!((&found["verdict"], &found["h_shell"]), (&"accepted".into(), &Value::Null));
    assert_flag(&found, "no-value", "No film on the shell side");
}

#[test]
fn a_dimension_may_come_from_each_row() {
    let (rig, log) = input("condensing-film");
    let by_row = rig
        .replace("tube_id = \"8 mm\"", "tube_id = 'bore'")
        .replace("[hot]", "bore = { unit = 'mm' }\n[hot]");
    let found = point(&by_row, &format!("bore,{}", log.trim().replace('\n', "\n8,")), &[]);
    assert_values(&found, 0.01, &[("h_two_phase", 2800.0), ("mass_flux", 298.4)]);
}

#[test]
fn compare_names_the_best_correlation_and_promises_no_more_than_is_usual() {
    let (rig, log) = ("rig-configs/condenser.toml", "sample-data/condenser.csv");
    // The log is simulated by the default, so this proves only the wiring.
    assert_says(
        &hxrig(&["compare", rig, log]).success(),
        &["Best for h 2-phase: `cavallini-2006`", "20 or 30 %"],
    );
    let (rig, log) = ("rig-configs/boiling-tube.toml", "sample-data/boiling-tube.csv");
    assert_says(
        &hxrig(&["compare", rig, log, "--stations"]).success(),
        &["against x", "G 298", "G 398", "G 497"],
    );
}

#[test]
fn a_station_near_dry_out_is_flagged() {
    let (rig, log) = input("boiling-against-a-model");
    let rows = folder_of(&rig, &log.replace(",900,", ",2500,"))
        .points("compare rig.toml log.csv --rows --stations");
    assert_flag(&rows[0], "out-of-range", "the wall may be dry");
}

/// A unit that is just what the model says, tested at one point and rated at another.
#[test]
fn verify_follows_the_zones_and_says_when_it_cannot() {
    let (test, other) =
        (designed("rate", &condenser(), &[]), ["hot.flow=0.022 kg/s", "hot.t_in=85 degC"]);
    let truth = number(&designed("rate", &condenser(), &other)["q"]);
    let rig = condenser()
        .replace("[cold]", "[cold]\nt_out = 'out'")
        .replace("flow = \"0.015 kg/s\"", "flow = 'm'")
        + "[channels]\nout.unit = 'degC'\nm.unit = 'kg/s'\n[rated.other]\nhot.t_in = '85 degC'\n";
    let log = format!("out,m\n{},0.015\n", test["t_cold_out"]);
    let rated =
        run("verify", &rig, &log, &["rated.other.hot.flow=0.022 kg/s"]).json()["rated"][0].take();
    assert_values(&rated, 0.005, &[("q", truth)]);
    assert_eq!(rated["notes"], "");
    assert_says(
        run("verify", &rig, &log, &[]).json()["rated"][0]["notes"].as_str().unwrap(),
        &["saturation temperature alone"],
    );
    let model =
        folder_of(&rig, &log).run("verify rig.toml log.csv --rows --as-model mine").success();
    assert_says(&model, &["at_saturation = true"]);
}

#[test]
fn a_designs_plot_shows_its_zones() {
    let folder = folder_of(&condenser(), "");
    folder.run("rate rig.toml -o zones.svg").success();
    assert_says(&folder.read("zones.svg"), &["condensing", "share of the duty"]);
}
