use serde_json::Value;

use crate::support::{Scratch, assert_close, assert_says, hxrig, json, number};

fn order(results: &Value, criterion: &str) -> Vec<String> {
    let rankings = results["rankings"].as_array().unwrap();
    let ranking = rankings.iter().find(|ranking| ranking["criterion"] == criterion).unwrap();
    let places = ranking["order"].as_array().unwrap().iter();
    places.map(|place| place["group"].as_str().unwrap().to_owned()).collect()
}

#[test]
fn each_table_is_a_surface_in_its_own_units() {
    let scratch = Scratch::new();
    let plain =
        scratch.write("plain.csv", "pumping_flux [W/m2],h_mod [W/(m2 K)]\n1,30\n16,120\n2,\n");
    let wavy = scratch
        .write("wavy.csv", "pumping_flux [kW/m2],h_mod [kW/(m2 K)]\n0.001,0.04\n0.009,0.12\n");
    let results = json(&["rank", &plain, &wavy, "--pumping-flux", "4 W/m2"]);
    assert_eq!(order(&results, "h_mod"), ["wavy", "plain"]);
    let best = &results["rankings"][0]["order"][0];
    assert_close(number(&best["value"]), 80.0, 1e-12, "h′");
    assert!(best["value_u95"].is_null());

    let run = hxrig(&["rank", &plain, &wavy, "--pumping-flux", "12"]);
    assert_says(&run.stderr, &["line 4 of", "no positive value of `h_mod`"]);
    assert_says(
        &run.success(),
        &["wavy, measured only from 1.000 to 9.000", "No uncertainties are given"],
    );
    hxrig(&["rank", &plain, &wavy, "--pumping-flux", "50"]).fails(1, &["without extrapolating"]);
    hxrig(&["rank", &plain]).fails(2, &["two surfaces", "--by"]);
    hxrig(&["rank", &plain, &wavy, "--re", "5 kg"]).fails(2, &["positive re_dh"]);
}

#[test]
fn a_table_of_something_else_is_refused() {
    let scratch = Scratch::new();
    let table = scratch.write("ua.csv", "coil,ua\n1,30\n2,40\n");
    hxrig(&["rank", &table, "--by", "coil"]).fails(2, &["no criterion", "`pumping_flux`"]);
}

#[test]
fn the_published_coils_rank_as_santos_found() {
    let results = json(&[
        "rank",
        "sample-data/published.csv",
        "--by",
        "coil",
        "--re",
        "300",
        "--pumping-flux",
        "5",
    ]);
    assert_eq!(order(&results, "pumping_over_h_mod"), ["7", "6", "5", "2", "9", "3", "8"]);
    assert_eq!(order(&results, "h_mod")[..4], ["7", "9", "6", "5"]);
    assert_eq!(results["left_out"][0]["reason"], "no values of `compactness`");
}

#[test]
fn reduced_coils_are_ranked_by_all_four_criteria() {
    let scratch = Scratch::new();
    let [open, dense] = ["coil-04", "coil-09"].map(|coil| {
        let [rig, log] =
            [format!("rig-configs/{coil}.toml"), format!("sample-data/{coil}-points.csv")];
        let table = scratch.path(&format!("{coil}.csv"));
        hxrig(&["reduce", &rig, &log, "--rows", "-o", &table]).success();
        table
    });
    let results = json(&["rank", &open, &dense]);
    let symbols = results["rankings"].as_array().unwrap().iter().map(|ranking| &ranking["symbol"]);
    let mut symbols: Vec<_> = symbols.collect();
    symbols.dedup();
    assert_eq!(symbols, ["j/f", "h′", "h′β", "E/(A h′)"]);
    // Coil 9 has over twice the area in the same volume.
    assert_eq!(order(&results, "h_mod_per_volume"), ["coil-09", "coil-04"]);
}

#[test]
fn by_default_the_table_shows_the_order_changing_along_the_range() {
    let text = hxrig(&["rank", "sample-data/published.csv", "--by", "coil"]).success();
    assert_says(
        &text,
        &["at 300 at 600 at 600 at 1000", "6 2 (1–3) 0.0398 ± 0.0029 4 (4–5) 4 (4–5)"],
    );
    let full = hxrig(&["rank", "sample-data/published.csv", "--by", "coil", "--full"]).success();
    assert_says(&full, &["6 0.00987 ± 0.00085 2 (1–3) 0.0398 ± 0.0029 4 (4–5)"]);
}
