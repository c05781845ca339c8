//! Errors that points share, from the rig file to the fit and the ranking.

use serde_json::{Value, json};

use crate::support::{Scratch, assert_close, assert_says, hxrig, json, number, read};

const COIL: [&str; 3] = ["rig-configs/coil-02.toml", "sample-data/coil-02-points.csv", "--rows"];
const J: [&str; 4] = ["--y", "j_mod", "--x", "re_dh"];

fn half_width(parameter: &Value, interval: &str) -> f64 {
    (number(&parameter[interval][1]) - number(&parameter[interval][0])) / 2.0
}

/// y = 2√x, where one meter moves x by 4 % and another moves y by 1.5 %.
fn exact_table(scratch: &Scratch, name: &str) -> String {
    let xs = [1.0, 4.0, 9.0, 16.0_f64].into_iter().zip(1..);
    let points = xs.clone().map(|(x, point)| json!({"point": point, "x": x, "y": 2.0 * x.sqrt()}));
    let effects = xs.flat_map(|(x, point)| [
        json!({"point": point, "source": "flow", "kind": "instrument", "limit": "4 %", "x": 0.04 * x, "y": 0}),
        json!({"point": point, "source": "power", "kind": "instrument", "limit": "1.5 %", "x": 0, "y": 0.03 * x.sqrt()}),
        json!({"point": point, "source": "power", "kind": "scatter", "limit": "", "x": 0, "y": 0.5}),
    ]);
    scratch.write(
        name,
        json!({"points": points.collect::<Value>(), "effects": effects.collect::<Value>()})
            .to_string(),
    )
}

#[test]
fn a_shared_error_moves_x_as_well_as_y() {
    let scratch = Scratch::new();
    let table = exact_table(&scratch, "a.json");
    for form in [&["--x", "x"][..], &["--formula", "a*x^b"], &["--x", "x", "--weighted"]] {
        let fit = json(&[&["fit", &table, "--y", "y"], form].concat())["fits"][0].take();
        let (a, b) = (&fit["parameters"]["a"], &fit["parameters"]["b"]);
        // Half of 4 %, and 1.5 %, in quadrature.
        assert_close(half_width(a, "ci95"), 2.0 * 0.025, 1e-3, "a");
        assert!(half_width(a, "ci95_scatter") < 1e-9 && half_width(b, "ci95") < 1e-6, "{fit}");
        assert_eq!((&fit["shared_errors"], &a["limited_by"]), (&json!(true), &json!("flow")));
        assert_close(number(&a["budget"][0]["share"]), 0.64, 1e-3, "the flow meter's share");
    }
}

#[test]
fn separate_rigs_average_their_errors() {
    let scratch = Scratch::new();
    let [a, b] = ["a.json", "b.json"].map(|name| exact_table(&scratch, name));
    for (flags, limit) in [(&[][..], 0.05), (&["--separate-rigs"], 0.05 / 2_f64.sqrt())] {
        let results = json(&[&["fit", &a, &b, "--y", "y", "--x", "x"], flags].concat());
        assert_close(half_width(&results["fits"][0]["parameters"]["a"], "ci95"), limit, 1e-3, "a");
    }
}

#[test]
fn a_rig_and_its_stored_effects_give_one_fit() {
    let direct = json(&[&["fit"], &COIL[..], &J].concat())["fits"][0]["parameters"]["b"].take();
    assert!(half_width(&direct, "ci95") > 2.0 * half_width(&direct, "ci95_scatter"), "{direct}");
    let scratch = Scratch::new();
    for table in ["points.json", "points.xlsx"].map(|name| scratch.path(name)) {
        hxrig(&[&["reduce", "--effects", "-o", &table], &COIL[..]].concat()).success();
        let stored =
            json(&[&["fit", &table], &J[..]].concat())["fits"][0]["parameters"]["b"].take();
        assert_close(half_width(&stored, "ci95"), half_width(&direct, "ci95"), 1e-9, &table);
        assert_eq!(stored["budget"][0]["limit"], direct["budget"][0]["limit"]);
    }
    hxrig(&[&["reduce", "--effects"], &COIL[..]].concat()).fails(2, &["JSON and xlsx"]);
}

#[test]
fn the_shift_of_an_exponent_is_that_of_a_log_read_with_an_offset() {
    let exponent = |set: &[&str]| {
        json(&[&["fit"], &COIL[..], &J, set].concat())["fits"][0]["parameters"]["b"].take()
    };
    let (plain, moved) = (exponent(&[]), exponent(&["--set", "channels.air_out.offset=0.0144 K"]));
    let line = plain["budget"]
        .as_array()
        .unwrap()
        .iter()
        .find(|line| line["source"] == "air_out")
        .unwrap();
    let shift = 10.0 * (number(&moved["value"]) - number(&plain["value"])).abs();
    assert_close(
        number(&line["share"]).sqrt() * half_width(&plain, "ci95"),
        shift,
        0.01,
        "air_out's effect",
    );
}

#[test]
fn an_interval_without_shared_errors_says_so() {
    let args = [&["fit", "sample-data/published.csv", "--where", "coil == 2"], &J[..]].concat();
    assert_says(&hxrig(&args).success(), &["scatter alone", "reduce --effects"]);
    let fit = json(&args)["fits"][0].take();
    assert_eq!(fit["shared_errors"], false);
    assert_eq!(fit["parameters"]["b"]["ci95"], fit["parameters"]["b"]["ci95_scatter"]);
}

#[test]
fn a_worse_meter_widens_wilsons_films() {
    let film = |uncertainty: &str| {
        let set = format!("channels.hot_flow.uncertainty={uncertainty}");
        let args = [
            "wilson",
            "rig-configs/helical-rig.toml",
            "sample-data/helical-campaign.csv",
            "--vary",
            "hot",
            "--set",
            &set,
        ];
        let results = json(&args);
        number(&results["films"][0]["h_hot_u95"]) / number(&results["films"][0]["h_hot"])
    };
    assert!(film("30 %") > 1.5 * film("1 %"));
}

#[test]
fn a_fit_becomes_a_table_for_the_rig_file() {
    let args = [&["fit"], &COIL[..], &J, &["--y", "f", "--as-model", "my coil"]].concat();
    let table: toml::Table = hxrig(&args).success().parse().unwrap();
    let (model, fit) =
        (&table["models"]["my coil"], json(&[&["fit"], &COIL[..], &J].concat())["fits"][0].take());
    assert_eq!(format!("j_mod = {}", model["j_mod"].as_str().unwrap()), fit["equation"]);
    assert!(model["f"].as_str().unwrap().contains("re_dh^-0."));
    let end = |index: usize| {
        model["range"]["re_dh"][index].to_string().parse::<f64>().unwrap()
            / number(&fit["range"]["re_dh"][index])
    };
    assert!((0.999..=1.0).contains(&end(0)) && (1.0..1.001).contains(&end(1)));
    for (y, x, words) in [("ntu", "re_dh", "cannot give `ntu`"), ("f", "ntu", "`ntu`")] {
        hxrig(&[&["fit"], &COIL[..], &["--y", y, "--x", x, "--as-model", "m"]].concat())
            .fails(2, &[words]);
    }
}

#[test]
fn standard_air_removes_the_altitude() {
    let scratch = Scratch::new();
    // One surface, j′ = 0.01 and f = 0.05 at Re 500 on 2.5 mm, in dry air of CoolProp's properties.
    let table = |name: &str, [t, density, viscosity, capacity, prandtl]: [f64; 5]| {
        let flux = 500.0 * viscosity / 0.0025;
        let (h, pumping) = (
            0.01 * flux * capacity / prandtl.powf(2.0 / 3.0),
            0.05 * flux.powi(3) / (2.0 * density * density),
        );
        let header = "re_dh,j_mod,f,h_mod,pumping_flux,pr_shell,q_cold [W],m_cold [kg/s],t_cold_in [degC],t_cold_out [degC]";
        let row = format!(
            "500,0.01,0.05,{h},{pumping},{prandtl},{},1,{},{}",
            10.0 * capacity,
            t - 5.0,
            t + 5.0
        );
        (scratch.write(name, format!("{header}\n{row}\n")), pumping / h)
    };
    let (sea, expected) = table("sea.csv", [20.0, 1.204_58, 1.820_57e-5, 1006.14, 0.707_96]);
    let (hill, _) = table("hill.csv", [60.0, 0.836_6, 2.009_6e-5, 1007.8, 0.703_3]);
    assert_says(
        &hxrig(&["rank", &sea, &hill]).stderr,
        &["different air", "0.83", "1.20", "--standard-air"],
    );
    let results = json(&["rank", &sea, &hill, "--standard-air"]);
    let ranking = results["rankings"].as_array().unwrap().last().unwrap();
    for place in [0, 1] {
        assert_close(number(&ranking["order"][place]["value"]), expected, 0.005, "E/(A h′)");
    }
}

#[test]
fn coil_8_lies_from_coil_3_as_santos_found() {
    let scratch = Scratch::new();
    let plot = scratch.path("criteria.svg");
    let args = [
        "rank",
        "sample-data/published.csv",
        "--by",
        "coil",
        "--where",
        "coil == 3 or coil == 8",
        "--re",
        "288.5",
    ];
    let results = json(&[&args[..], &["--reference", "3", "-o", &plot]].concat());
    // Her table 5.2 pairs the points in order, at Reynolds numbers that differ by up to 2.4 %.
    for (row, hers) in [(0, 0.103), (1, 0.0531)] {
        assert!(
            (number(&results["ratios"][row]["mean_abs_deviation"]) - hers).abs() < 0.008,
            "{}",
            results["ratios"]
        );
    }
    // By hand: coil 8's j′/f between Re 285.8 and 342.8 is 0.22305, and coil 3's is 0.01255/0.0503.
    let eight = &results["rankings"][0]["order"][1];
    assert_close(number(&eight["ratio"]), 0.22305 / (0.01255 / 0.0503), 1e-3, "the ratio");
    assert_says(&read(plot), &["j′/f over that of 3", "E/(A h′) over that of 3"]);
    hxrig(&[&args[..], &["--reference", "9"]].concat()).fails(2, &["no surface called `9`"]);
}
