//! What a formula may name: properties, dimensions, a point's columns and channels.

use super::*;

const PIPE: &str = "
channels = { out = { unit = 'degC', uncertainty = '0.1 K' }, bore = { unit = 'mm' } }
hot = { fluid = 'water', t_in = '70 degC', t_out = 'out', flow = '0.2 kg/s', dp = '3 kPa' }
cold = { fluid = 'water', t_in = '10 degC', t_out = '30 degC', flow = '0.2 kg/s' }
exchanger = { type = 'double-pipe', arrangement = 'counterflow', tube_side = 'hot', tube_od = '16 mm', tube_id = '14 mm', shell_id = '20 mm', tube_length = '1.5 m', legs = 4, tube_conductivity = '390 W/(m K)' }
";
const LOG: &str = "time,out,bore\n2025-03-13 23:00:00,50,14\n2025-03-14 11:00:00,50.2,28\n";

fn folder(rig: &str) -> Scratch {
    let folder = Scratch::new();
    folder.write("rig.toml", rig);
    folder.write("log.csv", LOG);
    folder
}

/// Water's properties are those of IAPWS, at 20, 60 and 80 °C.
#[test]
fn a_name_means_the_same_in_a_result_a_condition_and_a_column() {
    for (name, value) in [
        ("rho_hot", 983.2),
        ("cp_cold", 4184.0),
        ("mu_hot", 4.660e-4),
        ("k_cold", 0.5980),
        ("pr_cold", 7.008),
        ("mu_cold(t_hot_in + 10)", 3.541e-4),
        ("legs", 4.0),
        ("tube_od", 0.016),
        ("area", std::f64::consts::PI * 0.016 * 6.0),
        ("q_per_itd", 0.2 * 4184.5 * 20.0 / 60.0),
        ("dp_hot", 3000.0),
        ("max(min(out, 60), 2 * point)", 50.0),
        ("channel.bore", 14.0),
    ] {
        let own = point(&format!("{PIPE}results.own.formula = '{name}'"), LOG, &[]);
        assert_values(&own, 2e-3, &[("own", value)]);
        let chosen = format!(
            "reduce|rig.toml|log.csv|--rows|--where|point == 1 and abs({name}/{value} - 1) < 0.002"
        );
        assert_eq!(folder(PIPE).points(&chosen).len(), 1, "{name}");
        if !name.contains(['(', '.']) {
            let shown =
                folder(PIPE).points(&format!("reduce rig.toml log.csv --rows --columns {name}"));
            assert_values(&shown[0], 2e-3, &[(name, value)]);
        }
    }
}

/// Water's viscosity falls by 1.78 % for each kelvin at 50 °C.
#[test]
fn a_property_carries_the_uncertainty_of_its_temperature() {
    let found = point(&format!("{PIPE}results.own.formula = 'mu_hot(out)'"), LOG, &[]);
    assert_values(&found, 0.06, &[("own_u95", 5.465e-4 * 0.0017)]);
}

#[test]
fn a_new_name_yields_to_the_users_own() {
    let rig = PIPE.replace("bore = { unit", "legs = { column = 'bore', unit");
    let own =
        "results = { k_hot.formula = '7', sum.formula = 'legs + k_hot', q_per_itd.formula = '3' }";
    let found = point(&format!("{rig}{own}"), LOG, &[]);
    assert_values(&found, 1e-12, &[("sum", 21.0), ("q_per_itd", 3.0)]);
}

#[test]
fn a_condition_may_hold_a_date() {
    for (condition, expected) in
        [("start_time >= '2025-03-14'", 2), ("'2025-03-14 10:59' > start_time", 1)]
    {
        let found =
            folder(PIPE).points(&format!("reduce|rig.toml|log.csv|--rows|--where|{condition}"));
        assert_eq!((found.len(), &found[0]["point"]), (1, &expected.into()));
    }
    folder(PIPE)
        .run("reduce|rig.toml|log.csv|--rows|--where|start_time > '2025-13-01'")
        .fails(2, &["date"]);
}

#[test]
fn channels_join_the_results_in_their_own_units_and_displace_none() {
    let rig = PIPE.replace("bore = { unit", "ua = { column = 'bore', unit");
    let found =
        folder(&rig).run("reduce rig.toml log.csv --rows --with-channels --format json").json();
    assert_values(&found["points"][0], 1e-3, &[("out", 50.0), ("channel.ua", 14.0), ("ua", 418.5)]);
    assert_eq!(found["units"]["channel.ua"], "mm");
}

#[test]
fn a_passages_diameter_may_be_a_channel() {
    let rig = PIPE
        .split("exchanger =")
        .next()
        .unwrap()
        .replace("dp = '3 kPa'", "passage.diameter = 'bore'");
    let found =
        folder(&format!("{rig}exchanger.type = 'generic'\nexchanger.arrangement = 'counterflow'"))
            .points("reduce rig.toml log.csv --rows");
    for (point, bore) in found.iter().zip([0.014, 0.028]) {
        assert_values(point, 3e-3, &[("re_hot", 0.8 / (std::f64::consts::PI * bore * 4.660e-4))]);
    }
}

#[test]
fn a_model_may_name_every_dimension_that_check_derives() {
    let mut tried = 0;
    for path in files(&project("rig-configs"), "toml") {
        let run = hxrig(&["check", path.to_str().unwrap(), "--format", "json"]);
        let Ok(found) = serde_json::from_str::<Value>(&run.stdout) else { continue };
        let names: Vec<_> = found["geometry"]
            .as_object()
            .into_iter()
            .flatten()
            .map(|(name, _)| name.as_str())
            .collect();
        if !names.is_empty() {
            let model = format!("models.all.ua=\"{}\"", names.join(" + "));
            hxrig(&["check", path.to_str().unwrap(), "--set", &model]).success();
            tried += 1;
        }
    }
    assert!(tried > 12, "{tried}");
}
