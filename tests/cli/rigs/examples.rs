//! Each kind of rig in the simulator, and in `init`. A round trip proves only the wiring.

use super::*;

/// The points of a simulated run, reduced again from its folder.
fn simulated(rig: &str) -> Vec<Value> {
    let folder = Scratch::new();
    let (rig, runs) = (folder.write("rig.toml", rig), folder.path("runs"));
    let set = ["simulation.repeat=false", "simulation.interval=4 s"];
    hxrig(
        &[
            vec![
                "monitor",
                &rig,
                "--simulate",
                "--headless",
                "--speed",
                "max",
                "--duration",
                "18min",
                "--runs",
                &runs,
            ],
            sets(&set),
        ]
        .concat(),
    )
    .success();
    let run = std::fs::read_dir(runs).unwrap().next().unwrap().unwrap().path();
    points(&[
        "reduce",
        run.join("rig.toml").to_str().unwrap(),
        run.join("raw.csv").to_str().unwrap(),
    ])
}

#[track_caller]
fn assert_sound(name: &str, points: &[Value]) {
    assert!(points.len() >= 2, "{name}: {} points", points.len());
    for point in points {
        let imbalance = point["imbalance"].as_f64().unwrap_or(0.0);
        assert!(
            point["verdict"] == "accepted" && imbalance.abs() < 0.015,
            "{name}: {imbalance} {}",
            point["notes"]
        );
    }
}

#[test]
fn each_example_runs_in_the_simulator_with_its_own_campaign_and_without() {
    for name in [
        "heated-tube",
        "heat-sink",
        "condenser",
        "wet-coil",
        "heat-pump",
        "boiling-tube",
        "heat-recovery",
        "cooling-tower",
    ] {
        let template = hxrig(&["init", "--template", name]).success();
        assert_sound(name, &simulated(&template));
        assert_sound(name, &simulated(template.split("[simulation]").next().unwrap()));
    }
}

#[test]
fn other_kinds_of_rig_run_in_the_simulator() {
    for name in [
        "one-stream",
        "refrigerant-enthalpy",
        "saturated-refrigerant",
        "outlet-humidity",
        "condensing-gas",
        "calibration-table",
        "boiling-stations",
        "heat-recovery-wheel",
        "cooling-tower",
        "standard-flow",
    ] {
        assert_sound(name, &simulated(&read(format!("tests/fixtures/inputs/{name}/rig.toml"))));
    }
    let evaporator = "[channels]\np = { unit = 'barg' }\npv = { unit = 'barg' }\ntv = { unit = 'degC' }\nout = { unit = 'degC' }
        m = { unit = 'g/s' }\na = { unit = 'degC' }\nb = { unit = 'degC' }\nw = { unit = 'L/min' }
        [hot]\nfluid = 'water'\nt_in = 'a'\nt_out = 'b'\nflow = 'w'
        [cold]\nfluid = 'R407C'\npressure = 'p'\nt_valve = 'tv'\npressure_valve = 'pv'\nt_out = 'out'\nflow = 'm'
        [exchanger]\ntype = 'generic'\narrangement = 'counterflow'";
    assert_sound("an evaporator", &simulated(evaporator));
}

#[test]
fn the_report_of_a_condenser_has_its_profile_and_that_of_a_wet_coil_its_air() {
    let page = |name: &str| {
        let (rig, log) = (format!("rig-configs/{name}.toml"), format!("sample-data/{name}.csv"));
        hxrig(&["report", &rig, &log, "-o", "-"]).success()
    };
    assert_says(&page("condenser"), &["share of the duty", "the pinch, is", "subcooling is"]);
    let wet = page("wet-coil");
    assert_says(&wet, &["humidity ratio", "The hot air enters at 27.0 °C", "SHR is"]);
    // Only its dry point has the curves of a dry surface.
    assert_eq!(
        wet.matches("take U as constant").count(),
        wet.matches("The hot air enters at 35.0 °C").count()
    );
}

#[test]
fn a_boiling_tube_is_simulated_with_the_film_that_is_given() {
    let rig = read("rig-configs/boiling-tube.toml").replace("\nua = ", "\n# ua = ");
    for point in simulated(&(rig + "[exchanger]\nh_cold = '5000 W/(m2 K)'")) {
        assert_close(number(&point["h_cold"]), 5000.0, 0.01, "the film");
    }
}

#[test]
fn an_evaporator_with_wet_fins_is_simulated_by_its_zones() {
    let coil = read("rig-configs/wet-coil.toml");
    let (air, rest) = coil.split_once("[cold]").unwrap();
    let exchanger = &rest[rest.find("[exchanger]").unwrap()..rest.find("[simulation]").unwrap()];
    let channels =
        "[channels]\np.unit = 'kPa'\ndp.unit = 'kPa'\nsuction.unit = 'degC'\nm.unit = 'g/s'";
    let cold = "[cold]\nfluid = 'R32'\npressure_out = 'p'\ndp = 'dp'\nquality_in = 0.2\nt_out = 'suction'\nflow = 'm'\n";
    let air: Vec<_> = air.lines().filter(|line| !line.starts_with("water_")).collect();
    let points = simulated(&format!(
        "{}\n{cold}{exchanger}",
        air.join("\n").replace("[channels]", channels)
    ));
    assert_sound("evaporator", &points);
    for point in &points {
        assert!(point["h_air"].is_number() && point["surface"] == "wet", "{point}");
        assert_close(number(&point["superheat"]), 6.0, 0.1, "superheat");
        // With no model, the simulator's drop would be 1 % of the pressure.
        assert!(number(&point["dp_cold"]) < 5e3, "{}", point["dp_cold"]);
    }
}
