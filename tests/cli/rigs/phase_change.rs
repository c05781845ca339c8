//! Condensers, evaporators and wet coils.

use super::*;

const CONDENSER: &str = "[channels]
p = { unit = 'kPa' }
out = { unit = 'degC' }
[hot]
fluid = 'R134a'
pressure = 'p'
t_in = '70 degC'
t_out = 'out'
flow = '0.012 kg/s'
[cold]
fluid = 'water'
t_in = '25 degC'
t_out = '40 degC'
[exchanger]
type = 'generic'
arrangement = 'counterflow'
";

fn condenser(pressure: f64, t_out: f64, overrides: &[&str]) -> Value {
    point(CONDENSER, &format!("p,out\n{pressure},{t_out}\n"), overrides)
}

const COIL: &str = "[channels]
wet = { unit = 'degC' }
[hot]
fluid = 'air'
t_in = '27 degC'
wet_bulb = '19 degC'
t_out = '13 degC'
wet_bulb_out = 'wet'
flow = '0.5 kg/s'
[cold]
fluid = 'water'
t_in = '7 degC'
t_out = '12 degC'
[exchanger]
type = 'generic'
arrangement = 'counterflow'
";

/// The figures are CoolProp's.
#[test]
fn a_condenser_and_a_wet_coil_agree_with_their_worked_cases() {
    let expected =
        [("q", 2376.9), ("t_sat", 49.457), ("ua", 143.69), ("ua_sat", 150.57), ("pinch", 10.0)];
    assert_values(&condenser(1300.0, 35.0, &[]), 5e-4, &expected);
    let wet = point(COIL, "wet\n12.4\n", &[]);
    assert_values(
        &wet,
        2e-3,
        &[
            ("w_in", 0.010506),
            ("w_out", 0.008757),
            ("q", 9246.0),
            ("shr", 0.766),
            ("effectiveness_wet", 0.601),
        ],
    );
    assert_eq!(
        (&wet["flags"], &wet["verdict"]),
        (&serde_json::json!(["no-balance", "wet-surface"]), &"accepted".into())
    );
    assert_empty(&wet, &["effectiveness", "ntu", "ua", "u", "ua_lmtd", "f_lmtd"]);
}

#[test]
fn each_kind_of_side_agrees_with_coolprop() {
    let cases: Value =
        serde_json::from_str(&read("tests/fixtures/reference/phase-change.json")).unwrap();
    let mut faults = Vec::new();
    for case in cases.as_array().unwrap() {
        let found =
            point(&format!("channels.n = {{}}\n{}", case["rig"].as_str().unwrap()), "n\n1\n", &[]);
        assert_eq!(found["verdict"], "accepted", "{}: {}", case["name"], found["notes"]);
        for (name, expected) in case["expected"].as_object().unwrap() {
            let (value, expected) = (found[name].as_f64().unwrap_or(f64::NAN), number(expected));
            let is_temperature =
                ["t_sat", "t_cold_in", "superheat", "subcooling", "pinch"].contains(&name.as_str());
            let allowed = if is_temperature { 0.05 } else { 0.003 * expected };
            if !(expected - allowed..=expected + allowed).contains(&value) {
                faults.push(format!("{}: {name} is {value}, and not {expected}", case["name"]));
            }
        }
    }
    assert!(faults.is_empty() && cases.as_array().unwrap().len() > 10, "{faults:#?}");
}

#[test]
fn a_temperature_near_saturation_fixes_no_enthalpy() {
    let metered = ["cold.flow=0.03 kg/s"];
    let found = condenser(1300.0, 47.0, &metered);
    assert_flag(&found, "saturated-state", "within 3.0 K");
    assert_empty(&found, &["q_hot"]);
    // CoolProp: 447.042 kJ/kg at the inlet, and 270.781 and 423.238 at saturation.
    assert_values(
        &found,
        1e-3,
        &[
            ("q", 1880.88),
            ("quality_out", (447.042 - 1880.88 / 12.0 - 270.781) / (423.238 - 270.781)),
        ],
    );
    assert!(!has_flag(&condenser(1300.0, 47.0, &["hot.dp=0 Pa"]), "saturated-state"));
    // By the slope that CoolProp gives, 10 % of the pressure is 3.96 K of saturation temperature.
    assert_flag(
        &condenser(1300.0, 47.0, &["hot.dp=0 Pa", "channels.p.uncertainty=10 %"]),
        "saturated-state",
        "within 4.0 K",
    );
    let alone = condenser(1300.0, 47.0, &[]);
    assert_empty(&alone, &["q", "ua"]);
    assert_flag(&alone, "missing-reading", "Neither side gives a duty");
}

#[test]
fn an_impossible_state_names_its_likely_cause() {
    assert_flag(
        &condenser(250.0, 1.0, &["cold.t_in=-12 degC", "cold.t_out=-9 degC"]),
        "out-of-range",
        "gauge pressure",
    );
    assert_flag(&condenser(1.3e6, 35.0, &[]), "missing-reading", "check the pressure's unit");
    assert_flag(
        &condenser(1300.0, 35.0, &["cold.t_out=60 degC"]),
        "wrong-direction",
        "Inside the exchanger",
    );
    assert_flag(
        &point(COIL, "wet\n15.8\n", &["hot.t_out=16 degC"]),
        "impossible-humidity",
        "wetter",
    );
    run("reduce", &CONDENSER.replace("pressure = 'p'", ""), "", &[])
        .fails(2, &["`t_out`", "`pressure`"]);
}

#[test]
fn once_the_water_passes_saturation_only_the_integral_gives_a_ua() {
    let found = condenser(1300.0, 35.0, &["cold.t_out=50 degC"]);
    assert!(number(&found["ua"]) > 143.69 && found["verdict"] == "accepted");
    assert_empty(&found, &["ua_sat", "ntu", "effectiveness"]);
}

#[test]
fn above_the_dew_point_an_outlet_hygrometer_is_only_a_check() {
    let dry = ["hot.t_out=21 degC", "cold.t_in=16 degC", "cold.t_out=19 degC"];
    let found = point(COIL, "wet\n16.8\n", &dry);
    assert_eq!((&found["w_out"], number(&found["q_latent"])), (&found["w_in"], 0.0));
    assert!(found["ua"].is_number() && !has_flag(&found, "out-of-range"));
    assert_flag(&point(COIL, "wet\n14\n", &dry), "out-of-range", "check both hygrometers");
}

#[test]
fn with_a_geometry_the_other_film_is_found_from_the_integral() {
    let pipe = [
        "exchanger.type=double-pipe",
        "exchanger.tube_side=hot",
        "exchanger.tube_od=12 mm",
        "exchanger.tube_id=10 mm",
        "exchanger.shell_id=16 mm",
        "exchanger.tube_length=4 m",
        "exchanger.legs=1",
        "exchanger.tube_conductivity=390 W/(m K)",
    ];
    let found = condenser(1300.0, 35.0, &[&pipe[..], &["exchanger.h_tube=2500 W/(m2 K)"]].concat());
    let per_diameter = std::f64::consts::PI * 4.0;
    let outside = 1.0 / 143.69
        - 1.0 / (2500.0 * per_diameter * 0.01)
        - 1.2f64.ln() / (2.0 * 390.0 * per_diameter);
    assert_values(&found, 1e-3, &[("h_shell", 1.0 / (outside * per_diameter * 0.012))]);
    let compared = run("compare", CONDENSER, "p,out\n1300,35\n", &pipe).json();
    assert_eq!(
        [0, 1].map(|index| &compared["points"][index]["model"]),
        ["cavallini-2006", "shah-1979"]
    );
}

#[test]
fn diagnose_suspects_a_hygrometer() {
    let suspects = |rig: &str, set: &str| {
        let rig = format!("rig-configs/{rig}.toml");
        let log = rig.replace("rig-configs", "sample-data").replace(".toml", ".csv");
        json(&["diagnose", &rig, &log, "--set", set])["causes"].as_array().unwrap().clone()
    };
    let causes = suspects("wet-coil", "channels.wet_out.offset=-1 K");
    let bulb = causes.iter().find(|cause| cause["channel"] == "wet_out").unwrap();
    assert!(bulb["plausible"] == true && (number(&bulb["size"]) + 1.0).abs() < 0.1, "{bulb}");
    assert!(suspects("condenser", "name=x").iter().any(|cause| cause["channel"] == "p_in"));
}

#[test]
fn with_no_flow_a_refrigerant_is_rated_at_saturation_and_not_above_its_critical_pressure() {
    let folder = Scratch::new();
    let rig = folder.write(
        "rig.toml",
        "[hot]\nfluid = 'R134a'\npressure = '1.3 MPa'\nt_in = '70 degC'
        [cold]\nfluid = { heat_capacity = '4000 J/(kg K)' }\nt_in = '25 degC'\nflow = '0.03 kg/s'
        [exchanger]\ntype = 'generic'\nua = '120 W/K'",
    );
    let run = hxrig(&["rate", &rig, "--format", "json"]);
    assert_says(&run.stderr, &["only an estimate", "give its `flow`"]);
    let rated = &run.json()["points"][0];
    assert_values(rated, 1e-3, &[("q", 120.0 * (49.457 - 25.0) * (1.0 - (-1.0_f64).exp()))]);
    assert!(!has_flag(rated, "out-of-range"), "{}", rated["notes"]);
    hxrig(&[vec!["rate", &rig], sets(&["hot.fluid=CO2", "hot.pressure=100 bar"])].concat())
        .fails(2, &["no saturation temperature", "`flow`"]);
}

#[test]
fn a_hygrometers_per_cent_is_said_to_be_of_its_reading() {
    let rig = "[channels]\nrh = { unit = '%', uncertainty = '2 %' }
        [cold]\nfluid = 'air'\nt_in = '20 degC'\nt_out = '30 degC'\nflow = '1 kg/s'\nrelative_humidity = 'rh'";
    let said = |overrides| run("reduce", rig, "rh\n50\n51\n", overrides).stderr;
    assert_says(&said(&[]), &["`rh` is taken as a share of the reading"]);
    assert!(!said(&["channels.rh.uncertainty=2 %RH"]).contains("share of the reading"));
}

/// CoolProp's properties at 42 °C and 2 MPa, and at saturation at 1.3 MPa.
#[test]
fn a_refrigerant_in_one_phase_has_its_own_groups_and_a_saturated_one_its_surface_tension() {
    let rig = "channels.m.unit = 'kg/s'\nresults.tension.formula = 'sigma_hot'
hot = { fluid = 'R134a', pressure = '2 MPa', t_in = '50 degC', t_out = '34 degC', flow = 'm', passage.diameter = '10 mm' }";
    assert_values(
        &point(rig, "n,m\n1,0.1\n", &[]),
        0.01,
        &[("re_hot", 79082.0), ("pr_hot", 3.2096)],
    );
    assert_values(
        &point(rig, "n,m\n1,0.1\n", &["hot.pressure=1.3 MPa", "hot.t_in=70 degC"]),
        0.005,
        &[("tension", 4.9625e-03)],
    );
    let critical =
        ["hot.fluid=R410A", "hot.pressure=5.5 MPa", "hot.t_in=77 degC", "hot.t_out=76.9 degC"];
    assert_flag(&point(rig, "n,m\n1,0.1\n", &critical), "out-of-range", "have not been checked");
}
