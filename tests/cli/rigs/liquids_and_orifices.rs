//! Oils from their data sheets, kinematic viscosities, glycols by volume, and orifice plates.

use super::*;

const OIL: &str =
    "[channels]\nm = { unit = 'kg/s' }\n[hot]\nt_in = '70 degC'\nt_out = '60 degC'\nflow = 'm'
fluid = { viscosity_40 = '46 cSt', viscosity_100 = '6.8 mm2/s', density_15 = '875 kg/m3' }\n";
const FLOW: &str = "n,m\n1,0.5\n";
const ORIFICE: &str = "[channels]\ndp = { unit = 'kPa' }\n[cold]\nfluid = 'water'\nt_in = '20 degC'\nt_out = '25 degC'
pressure = '3 bar'\n[cold.nozzles]\nthroats = ['50 mm']\nupstream_area = '0.007854 m2'\ndp = 'dp'
temperature = '20 degC'\ndischarge = 'orifice-flange'\n";
const DROP: &str = "n,dp\n1,20\n";

fn folder(rig: &str, log: &str) -> Scratch {
    let folder = Scratch::new();
    folder.write("rig.toml", rig);
    folder.write("log.csv", log);
    folder
}

fn with_fluid(fluid: &str) -> String {
    format!("{}fluid = {fluid}\n", OIL.split("fluid =").next().unwrap())
}

/// The duty's share of uncertainty, the conductivity's, and the warnings.
fn estimates(overrides: &[&str]) -> ([f64; 2], String) {
    let words =
        ["reduce", "rig.toml", "log.csv", "--rows", "--columns", "q,k_hot", "--format", "json"];
    let run = folder(OIL, FLOW).hxrig(&[&words[..], &sets(overrides)].concat());
    let warnings = run.stderr.clone();
    let point = &run.json()["points"][0];
    let share = |name| point[format!("{name}_u95")].as_f64().unwrap_or(0.0) / number(&point[name]);
    (["q", "k_hot"].map(share), warnings)
}

#[test]
fn cragoes_errors_are_carried_and_said_once_unless_the_properties_are_given() {
    let ([duty, conductivity], warnings) = estimates(&[]);
    assert_close(duty, 0.05, 1e-4, "the duty's share");
    assert_close(conductivity, 0.10, 1e-4, "the conductivity's share");
    assert_eq!(warnings.matches("25 % out").count(), 1, "{warnings}");

    let heat_capacity = "hot.fluid.heat_capacity=2 kJ/(kg K) ± 2 %";
    let ([duty, conductivity], warnings) = estimates(&[heat_capacity]);
    assert_close(duty, 0.02, 1e-4, "the duty's share");
    assert_close(conductivity, 0.10, 1e-4, "the conductivity's share");
    assert!(warnings.contains("`conductivity`") && !warnings.contains("`heat_capacity`"));

    let ([_, conductivity], warnings) =
        estimates(&[heat_capacity, "hot.fluid.conductivity=0.15 W/(m K)"]);
    assert!(conductivity == 0.0 && !warnings.contains("Cragoe"), "{warnings}");
    assert_values(&point(OIL, FLOW, &[heat_capacity]), 1e-9, &[("q", 10_000.0)]);
}

#[test]
fn an_oil_beyond_its_range_is_flagged() {
    assert!(!has_flag(&point(OIL, FLOW, &[]), "out-of-range"));
    for beyond in ["hot.t_in=230 degC", "hot.t_out=-10 degC"] {
        assert_flag(&point(OIL, FLOW, &[beyond]), "out-of-range", "oil of 46 cSt");
    }
}

#[test]
fn a_data_sheet_that_cannot_be_right_is_refused() {
    for (set, saying) in [
        ("viscosity_100=68 cSt", "must be less than `viscosity_40`"),
        ("viscosity_100=1.2 cSt", "no oil thins so much"),
        ("viscosity_100=0.2 cSt", "from 1 to 100000 cSt"),
        ("viscosity_40=46 m2/s", "from 1 to 100000 cSt"),
        ("viscosity_40=40 cP", "needs a kinematic viscosity"),
        ("density_15=0.875 kg/m3", "from 600 to 1500"),
        ("density=860 kg/m3", "cannot go with an oil's data sheet"),
    ] {
        run("reduce", OIL, FLOW, &[&format!("hot.fluid.{set}")]).fails(2, &[saying]);
    }
    let half = with_fluid("{ viscosity_40 = '46 cSt', density_15 = '875 kg/m3' }");
    run("reduce", &half, FLOW, &[]).fails(2, &["needs `viscosity_100`"]);
}

#[test]
fn a_kinematic_viscosity_is_multiplied_by_the_density() {
    let row = "heat_capacity = '2 kJ/(kg K)', density = '800 kg/m3', viscosity = '50 cSt'";
    let rows = format!(
        "{{ table = [{{ temperature = '0 degC', {row} }}, {{ temperature = '90 degC', {row} }}] }}"
    );
    for fluid in [format!("{{ {row} }}"), rows, "{ table = 'oil.csv' }".into()] {
        let folder = folder(&with_fluid(&fluid), FLOW);
        folder.write(
            "oil.csv",
            "T [degC],cp [J/(kg K)],rho [kg/m3],viscosity [cSt]\n0,2000,800,50\n90,2000,800,50\n",
        );
        let found = folder.points("reduce rig.toml log.csv --rows --columns mu_hot");
        assert_values(&found[0], 1e-9, &[("mu_hot", 0.04)]);
    }
    let bare = with_fluid("{ heat_capacity = '2 kJ/(kg K)', viscosity = '50 cSt' }");
    run("reduce", &bare, FLOW, &[]).fails(2, &["needs a `density`"]);
}

#[test]
fn a_glycol_by_volume_is_explained_with_its_share_of_the_mass() {
    let folder = folder(&with_fluid("'ethylene-glycol 50 % v/v'"), FLOW);
    let said = folder.run("explain rig.toml log.csv --rows").success();
    assert_says(&said, &["52.7 % by mass"]);
}

/// The flows are those of the Python library `fluids`, with CoolProp's water and air.
#[test]
fn an_orifice_meters_a_liquid_and_a_gas() {
    let water = point(ORIFICE, DROP, &[]);
    assert_values(&water, 1e-4, &[("m_cold", 7.76858)]);
    assert!(!has_flag(&water, "out-of-range"));
    let air = point(ORIFICE, DROP, &["cold.fluid=air", "cold.nozzles.discharge=orifice-d-d2"]);
    assert_values(&air, 2e-4, &[("m_cold", 0.454718)]);
    let said = folder(ORIFICE, DROP).run("explain rig.toml log.csv --rows").success();
    assert_says(&said, &["ISO 5167-2: 0.5961", "flange taps", "4 m_1/(π D mu_nozzle)"]);
}

#[test]
fn the_simulator_runs_an_oil_against_water_through_an_orifice() {
    let rig = "[channels]\ndp = { unit = 'kPa' }\nv = { unit = 'L/min' }\nthi = { unit = 'degC' }
tho = { unit = 'degC' }\ntci = { unit = 'degC' }\ntco = { unit = 'degC' }
[hot]\nt_in = 'thi'\nt_out = 'tho'\nflow = 'v'
fluid = { viscosity_40 = '46 cSt', viscosity_100 = '6.8 cSt', density_15 = '875 kg/m3' }
[cold]\nfluid = 'water'\nt_in = 'tci'\nt_out = 'tco'
nozzles = { throats = ['20 mm'], upstream_area = '1963.5 mm2', dp = 'dp', discharge = 'orifice-flange' }
[exchanger]\ntype = 'generic'\narrangement = 'counterflow'\n";
    let folder = folder(rig, "");
    folder.run("monitor rig.toml --simulate --headless --speed max --duration 40min").success();
    let run = std::fs::read_dir(folder.path("runs")).unwrap().next().unwrap().unwrap().path();
    let found =
        points(&["reduce", &folder.path("rig.toml"), run.join("raw.csv").to_str().unwrap()]);
    assert!(!found.is_empty());
    for point in found {
        assert_close(number(&point["q_cold"]), number(&point["q_hot"]), 0.03, "the cold duty");
    }
}

#[test]
fn an_orifice_beyond_the_standard_is_flagged_and_two_are_refused() {
    assert_flag(&point(ORIFICE, "n,dp\n1,0.01\n", &[]), "out-of-range", "Reynolds number");
    let small = ["cold.nozzles.throats=32 mm", "cold.nozzles.upstream_area=1256.6 mm2"];
    for saying in ["β is 0.800", "pipe diameter in mm is 40.0"] {
        assert_flag(&point(ORIFICE, DROP, &small), "out-of-range", saying);
    }
    let two = ORIFICE.replace("['50 mm']", "['50 mm', '30 mm']");
    run("reduce", &two, DROP, &[]).fails(2, &["has one bore"]);
}
