//! Local films along a heated tube. The expected values are by hand, with CoolProp's properties.

use super::*;

const WATER: &str = "
channels = { w1 = { unit = 'degC', uncertainty = '0.2 K' }, w2 = { unit = 'degC' }, power = { unit = 'W' } }
cold = { fluid = 'water', t_in = '20 degC', flow = '0.05 kg/s', passage = { diameter = '10 mm', length = '2 m' } }
[hot]
power = 'power'
stations = [{ at = '0.5 m', wall = 'w1' }, { at = '1.5 m', wall = ['w2', 'w2'] }]
tube = { od = '12 mm', conductivity = '16 W/(m K)', heating = 'outside' }
";
const LOG: &str = "power,w1,w2\n2000,35,41\n";
const FLUX: f64 = 2000.0 / (std::f64::consts::PI * 0.01 * 2.0);

#[test]
fn each_station_of_a_liquid_has_its_own_film_and_its_own_uncertainty() {
    let folder = folder_of(
        &format!("{WATER}[results]\nlocal = {{ formula = 'h_cold * 0.01 / k_cold' }}"),
        LOG,
    );
    let rows = folder.points("reduce rig.toml log.csv --rows --stations");
    let names = ["station", "t_wall", "t_bulk", "h_cold", "nu_cold", "local", "re_cold"];
    let expected = [
        [1.0, 33.1864, 22.3905, 2948.4, 48.964, 48.964, 6732.4],
        [2.0, 39.1864, 27.1735, 2649.7, 43.437, 43.437, 7510.5],
    ];
    assert_eq!(rows.len(), 2);
    for (row, values) in rows.iter().zip(expected) {
        assert_values(row, 2e-3, &names.into_iter().zip(values).collect::<Vec<_>>());
    }
    assert_values(&rows[0], 2e-3, &[("h_cold_u95", 2948.4 * 0.2 / (33.1864 - 22.3905))]);
    assert_eq!(number(&rows[1]["h_cold_u95"]), 0.0);
    assert_eq!(
        folder.points("reduce rig.toml log.csv --rows --stations --where z>1")[0]["station"],
        2
    );
}

#[test]
fn the_points_film_is_on_the_mean_difference_and_the_heaters_duty() {
    let h = FLUX / ((33.1864 - 22.3905 + 39.1864 - 27.1735) / 2.0);
    let found = point(WATER, LOG, &["cold.t_out=29.3 degC", "accept.duty=cold"]);
    assert!(number(&found["q"]) < 1950.0);
    assert_values(&found, 1e-3, &[("h_cold", h), ("heat_flux", FLUX), ("t_wall", 36.1864)]);
}

#[test]
fn a_tube_corrects_a_plain_wall_too() {
    let set = ["hot.wall=w1", "exchanger.area=0.06283185 m2"];
    assert_values(&point(WATER, LOG, &set), 1e-5, &[("t_wall", 33.1864)]);
    run("reduce", WATER, LOG, &set[..1]).fails(2, &["`tube` needs the heat flux", "`area`"]);
}

#[test]
fn stations_are_compared_with_the_local_film_of_a_published_model_or_of_the_users() {
    let own = "[models.mine]\nnu_cold = '40 + 10 * z'";
    let folder = folder_of(&format!("{WATER}{own}"), LOG);
    let rows = folder.points("compare rig.toml log.csv --rows --stations --model gnielinski-local");
    assert_values(&rows[0], 2e-3, &[("h_model", 3225.6), ("h_cold", 2948.4)]);
    assert_values(&rows[1], 2e-3, &[("h_model", 3499.2)]);
    let rows = folder.points("compare rig.toml log.csv --rows --stations --model mine");
    assert_values(&rows[1], 2e-3, &[("h_model", 2649.7 * 55.0 / 43.437)]);
    assert_says(
        &folder.run("compare rig.toml log.csv --rows --stations").success(),
        &["Best for h cold"],
    );
}

#[test]
fn in_the_dome_the_groups_are_the_liquids_and_the_models_are_those_of_boiling() {
    let (rig, log) = input("boiling-stations");
    let folder = folder_of(&rig, &log);
    let first = folder.points("compare rig.toml log.csv --rows --stations").remove(0);
    assert_values(&first, 0.01, &[("nu_cold", 273.83), ("re_cold", 10157.2)]);
    assert_eq!(first["model"], "gungor-winterton-1987");
    assert_values(&first, 2e-3, &[("h_model", 3170.43)]);
    let given = folder
        .points("compare rig.toml log.csv --rows --stations --set exchanger.h_cold=3300W/m2K");
    assert_values(&given[0], 1e-4, &[("h_model", 3300.0)]);
    assert_eq!(given[0]["model"], "given");
    let fit = folder
        .run("fit rig.toml log.csv --rows --stations --y h_cold --x quality --format json")
        .success();
    // Least squares in the logarithms, by hand.
    let fit: Value = serde_json::from_str(&fit).unwrap();
    assert_close(number(&fit["fits"][0]["parameters"]["b"]["value"]), 1.2699, 2e-3, "the exponent");
    assert_says(
        &folder.run("report rig.toml log.csv --rows -o -").success(),
        &["Along the tube", "against the equilibrium quality"],
    );
}

#[test]
fn water_that_begins_to_boil_has_a_quality_below_zero_at_first() {
    let rig = "channels.w.unit = 'degC'
hot = { power = '5 kW', stations = [{ at = '0.1 m', wall = 'w' }, { at = '0.9 m', wall = 'w' }] }
cold = { fluid = 'steam', pressure = '2 bar', t_in = '90 degC', flow = '0.01 kg/s', passage = { diameter = '8 mm', length = '1 m' } }";
    let rows = folder_of(rig, "n,w\n1,135\n").points("reduce rig.toml log.csv --rows --stations");
    assert_values(
        &rows[0],
        3e-3,
        &[("quality", -0.035232), ("t_bulk", 101.873), ("h_cold", 6005.6)],
    );
    assert_values(&rows[1], 3e-3, &[("quality", 0.14646), ("t_bulk", 120.21), ("h_cold", 13451.0)]);
    assert_eq!(rows[1]["verdict"], "accepted");
    // With a drop of 20 kPa, the last station is at 182 kPa.
    let lower = folder_of(rig, "n,w\n1,135\n")
        .points("reduce rig.toml log.csv --rows --stations --set cold.dp=20kPa");
    assert_values(&lower[1], 2e-4, &[("t_bulk", 117.254)]);
}

#[test]
fn stations_that_cannot_be_reduced_say_what_to_write() {
    for (set, saying) in [
        ("hot.stations.2.at=2.5 m", "beyond the heated length of 2000 mm"),
        ("hot.heated_length=1 m", "measure `at` from the start of the heating"),
        ("hot.tube.od=9 mm", "must be more than the passage's `diameter`"),
        ("hot.stations=[]", "a list of 1 to 200 stations"),
        ("exchanger.difference=inlet", "each station has its own difference"),
    ] {
        run("reduce", WATER, LOG, &[set]).fails(2, &[saying]);
    }
    run("reduce", &WATER.replace(", length = '2 m'", ""), LOG, &[])
        .fails(2, &["needs `heated_length`"]);
    run("reduce", &WATER.replace("diameter = '10 mm'", "flow_area = '1 cm2'"), LOG, &[])
        .fails(2, &["a `passage` with a `diameter`"]);
    assert_flag(
        &point(WATER, "power,w1,w2\n2000,23,41\n", &[]),
        "wrong-direction",
        "At station 1, the wall is 1.20 K colder",
    );
    let (rig, log) = input("heat-pump");
    folder_of(&rig, &log)
        .run("reduce rig.toml log.csv --rows --stations")
        .fails(2, &["--stations needs a wall with `stations`"]);
}
