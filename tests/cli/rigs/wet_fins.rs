//! Coils on which water condenses. `tests/fixtures/inputs` has those that were integrated along their depth.

use super::*;

fn coil() -> String {
    read("tests/fixtures/inputs/wet-coil-rated/rig.toml")
}

fn designed(command: &str, overrides: &[&str]) -> Value {
    folder_of(&coil(), "")
        .hxrig(&[vec![command, "rig.toml", "--format", "json"], sets(overrides)].concat())
        .json()["points"][0]
        .take()
}

/// A test that measured just what is `rated`.
fn reduced(rated: &Value, overrides: &[&str]) -> Value {
    let rig = coil()
        .replace("[cold]", "t_out = 'air'\nhumidity_ratio_out = 'w'\n[cold]\nt_out = 'water'")
        + "[channels]\nair.unit = 'degC'\nwater.unit = 'degC'\nw.unit = 'kg/kg'\n";
    point(
        &rig,
        &format!(
            "air,water,w\n{},{},{}\n",
            rated["t_hot_out"], rated["t_cold_out"], rated["w_out"]
        ),
        overrides,
    )
}

#[test]
fn rating_and_then_reducing_returns_the_film_and_balances() {
    for overrides in [
        &[][..],
        &["exchanger.arrangement=parallel"],
        &["hot.fouling=0.001 m2 K/W", "cold.fouling=0.0001 m2 K/W"],
        &["hot.humidity_ratio=0.0095"],
    ] {
        let rated = designed("rate", overrides);
        let found = reduced(&rated, overrides);
        assert!(number(&found["imbalance"]).abs() < 1e-9 && found["surface"] == "wet", "{found}");
        assert_values(
            &found,
            1e-6,
            &[("h_air", 55.0), ("fin_efficiency", number(&rated["fin_efficiency"]))],
        );
        assert_empty(&rated, &["ua", "effectiveness", "u_fouled"]);
    }
    let found = reduced(&designed("rate", &[]), &["exchanger.find=tube"]);
    assert_values(&found, 1e-6, &[("h_tube", 4500.0)]);
}

#[test]
fn the_duty_grows_without_a_jump_as_the_coil_turns_wet() {
    let duty = |grams: u32| {
        number(
            &designed("rate", &[&format!("hot.humidity_ratio={} g/kg", f64::from(grams) / 4.0)])["q"],
        )
    };
    let duties: Vec<_> = (26..44).map(duty).collect();
    // By the dry relations, this coil passes 3,790 W.
    assert_close(duties[0], 3790.0, 0.01, "the dry duty");
    assert!(
        duties.windows(2).all(|pair| (0.998..1.03).contains(&(pair[1] / pair[0]))),
        "{duties:?}"
    );
    assert!(duties[17] > 1.15 * duties[0]);
}

#[test]
fn a_partly_wet_coil_is_flagged_and_less_certain() {
    let exact = ["exchanger.tube_side_uncertainty=0 %"];
    let whole = reduced(&designed("rate", &[]), &exact);
    assert!(!has_flag(&whole, "partly-wet") && whole["h_air_u95"] == 0.0, "{whole}");
    let drier = ["hot.humidity_ratio=0.0085", exact[0]];
    let partly = reduced(&designed("rate", &drier), &drier);
    assert_flag(&partly, "partly-wet", "above its dew point");
    assert_values(&partly, 1e-3, &[("h_air_u95", 0.15 * 55.0)]);
}

#[test]
fn sizing_for_either_outlet_or_for_the_waters_flow_returns_the_length() {
    let rated = designed("rate", &[]);
    let outlet = |side: &str| format!("{side}.t_out={} degC", rated[format!("t_{side}_out")]);
    for side in ["hot", "cold"] {
        assert_values(
            &designed("size", &[&outlet(side)]),
            1e-5,
            &[("length_required", 0.5), ("w_out", number(&rated["w_out"]))],
        );
    }
    let folder = folder_of(&coil().replace("flow = \"0.4 kg/s\"", ""), "");
    let both = folder.hxrig(
        &[vec!["size", "rig.toml", "--format", "json"], sets(&[&outlet("hot"), &outlet("cold")])]
            .concat(),
    );
    assert_values(&both.json()["points"][0], 1e-5, &[("length_required", 0.5), ("m_cold", 0.4)]);
    folder_of(&coil(), "")
        .run("size rig.toml --set hot.t_out=6.9degC")
        .fails(1, &["ask less of `t_out`"]);
}

#[test]
fn frost_is_flagged() {
    let rated = designed("rate", &["cold.fluid=ethylene-glycol 30 vol%", "cold.t_in=-10 degC"]);
    assert_flag(&rated, "out-of-range", "frost");
}

#[test]
fn a_campaigns_wet_and_dry_points_have_a_correlation_each() {
    let (rig, log) = ("rig-configs/wet-coil.toml", "sample-data/wet-coil.csv");
    let fit = ["fit", rig, log, "--y", "j", "--x", "re_dh"];
    assert_says(&hxrig(&fit).stderr, &["add --by surface"]);
    assert_eq!(
        json(&[&fit[..], &["--by", "surface"]].concat())["fits"].as_array().unwrap().len(),
        2
    );
    assert_says(&hxrig(&["report", rig, log, "-o", "-"]).success(), &["Dry: j =", "Wet: j ="]);
}

#[test]
fn verify_rates_a_wet_coil_from_a_wet_test() {
    let (test, other) = (designed("rate", &[]), ["hot.t_in=30 degC", "hot.humidity_ratio=0.017"]);
    let rig = coil()
        .replace("[cold]", "t_out = 'air'\nhumidity_ratio_out = 'w'\n[cold]\nt_out = 'water'")
        + "[channels]\nair.unit = 'degC'\nwater.unit = 'degC'\nw.unit = 'kg/kg'\n\
           [rated.humid]\nhot = { t_in = '30 degC', humidity_ratio = 0.017 }\n[rated.dry]\nhot.humidity_ratio = 0.004";
    let log =
        format!("air,water,w\n{},{},{}\n", test["t_hot_out"], test["t_cold_out"], test["w_out"]);
    let rated = run("verify", &rig, &log, &[]).json()["rated"].take();
    let of =
        |name: &str| rated.as_array().unwrap().iter().find(|point| point["name"] == name).unwrap();
    assert_values(of("humid"), 0.005, &[("q", number(&designed("rate", &other)["q"]))]);
    assert_says(of("dry")["notes"].as_str().unwrap(), &["only tested wet"]);
}
