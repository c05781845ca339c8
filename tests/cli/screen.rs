//! What people read: summaries first, chosen columns, and US units.

use std::f64::consts::PI;

use serde_json::Value;

use crate::support::*;

const COIL: [&str; 3] = ["rig-configs/coil-02.toml", "sample-data/coil-02-points.csv", "--rows"];
const HELICAL: [&str; 2] = ["rig-configs/helical-rig.toml", "sample-data/helical-campaign.csv"];
const KANTOR: [&str; 3] =
    ["rig-configs/kantor-double-pipe.toml", "sample-data/kantor-double-pipe.csv", "--rows"];
const SHELL: &str = "rig-configs/hydrocarbon-bell-delaware.toml";
const HAIRPIN: &str = "rig-configs/acetone-hairpin.toml";

fn text(parts: &[&[&str]]) -> String {
    hxrig(&parts.concat()).success()
}

/// The words after `label` on the first line that begins with it.
#[track_caller]
fn row<'a>(text: &'a str, label: &str) -> Vec<&'a str> {
    let rest = text.lines().find_map(|line| line.trim_start().strip_prefix(label));
    rest.unwrap_or_else(|| panic!("no {label} in {text}")).split_whitespace().collect()
}

#[test]
fn each_summary_fits_a_terminal_and_opens_with_its_answer() {
    for (parts, answer) in [
        ([&["reduce"][..], &COIL], "12 points: 12 accepted"),
        ([&["compare"], &COIL], "Best for j: `wang-1999-wavy`"),
        ([&["compare"], &HELICAL], "Best for UA: `salimpour`"),
        ([&["wilson"], &KANTOR], "1/ua = "),
        ([&["fit", "--y", "f", "--x=re_dh"], &COIL], "f = "),
        ([&["size"], &[HAIRPIN]], "needs 36.0 m², and so 6 hairpins"),
        ([&["rate"], &[SHELL]], "The duty is"),
        (
            [&["rank", "--by", "coil", "--where", "coil < 4"], &["sample-data/published.csv"]],
            "Best for least flow area",
        ),
    ] {
        let text = text(&parts);
        assert_says(&text.lines().take(5).collect::<Vec<_>>().join("\n"), &[answer]);
        assert!(
            text.lines().count() <= 60 && text.lines().all(|line| line.chars().count() <= 80),
            "{text}"
        );
        let has_plot = text.contains('┤') && text.contains('●');
        assert_eq!(has_plot, ["compare", "wilson", "fit"].contains(&parts[0][0]), "{text}");
    }
    assert_says(&text(&[&["reduce"], &COIL]), &["Re Dh j′ f"]);
    assert_says(&text(&[&["reduce", "--full"], &COIL]), &["T hot in", "NTU", "accepted"]);
    assert!(text(&[&["compare", "--full"], &COIL]).lines().count() > 150);
}

#[test]
fn chosen_columns_stand_alone_in_any_format() {
    let chosen = ["--columns", "lmtd,q,label"];
    let csv = text(&[&["reduce", "--format", "csv"], &KANTOR, &chosen]);
    assert_eq!(
        csv.lines().next().unwrap(),
        "point,label,verdict,lmtd [K],lmtd_u95 [K],q [W],q_u95 [W]"
    );
    assert!(csv.lines().all(|line| line.split(',').count() == 7));
    let table = text(&[&["reduce"], &KANTOR, &chosen]);
    assert_eq!(row(&table, "#"), ["ok", "label", "LMTD", "q"]);
    let rated = &points(&["rate", SHELL, "--columns", "dp_shell"])[0];
    assert_eq!(
        rated.as_object().unwrap().keys().collect::<Vec<_>>(),
        ["point", "verdict", "dp_shell", "dp_shell_u95", "model"]
    );
    let compared = &points(&[&["compare", "--columns", "j_model"], &COIL[..]].concat())[0];
    assert!(
        compared["j_model"].is_number()
            && compared["j_deviation"].is_number()
            && compared.get("ua").is_none()
    );
    hxrig(&[&["reduce", "--columns", "lmdt"], &KANTOR[..]].concat())
        .fails(2, &["did you mean `lmtd`"]);
}

#[test]
fn us_units_reach_people_and_not_programs() {
    let si = &points(&[&["reduce"], &KANTOR[..]].concat())[0];
    let table =
        text(&[&["reduce", "--units", "us", "--columns", "t_hot_in,lmtd,q,m_hot"], &KANTOR]);
    assert_says(&table, &["°F Δ°F Btu/h lb/h"]);
    let shown: Vec<f64> =
        row(&table, "1  yes").iter().skip(1).filter_map(|word| word.parse().ok()).collect();
    let [t, t_limit, lmtd, q, m] =
        ["t_hot_in", "t_hot_in_u95", "lmtd", "q", "m_hot"].map(|name| number(&si[name]));
    for (index, expected) in [
        (0, 1.8 * t + 32.0),
        (1, 1.8 * t_limit),
        (2, 1.8 * lmtd),
        (4, 3.412_142 * q),
        (6, 7_936.64 * m),
    ] {
        assert_close(shown[index], expected, 1e-3, &table);
    }
    assert_eq!(&points(&[&["reduce", "--units", "us"], &KANTOR[..]].concat())[0], si);

    let sheet = text(&[&["size", HAIRPIN, "--units", "us"]]);
    assert_eq!(
        (row(&sheet, "inlet"), row(&sheet, "LMTD")),
        (vec!["194.0", "°F"], vec!["75.35", "Δ°F"])
    );
    assert_eq!(row(&sheet, "pressure drop")[1], "psi");
    let page = text(&[&["report", "-o", "-", "--units", "us"], &HELICAL]);
    assert_says(
        &page,
        &[">temperature [°F]</text>", ">UA [Btu/(h °F)]", "<small>lb/h</small>", ">°F</text>"]
            .map(|part| part.trim_start_matches('>')),
    );
    assert!(!page.contains("<small>W") && !page.contains("[W") && !page.contains("°C]"));
}

#[test]
fn two_models_stand_side_by_side() {
    let both = ["rate", SHELL, "--model", "kern", "--model", "bell-delaware"];
    let (sheet, side_by_side) = (text(&[&both]), points(&both));
    assert_says(&sheet, &["kern bell-delaware"]);
    for (index, model) in ["kern", "bell-delaware"].into_iter().enumerate() {
        let alone = &points(&["rate", SHELL, "--model", model])[0];
        assert_eq!(
            (&side_by_side[index]["model"], &side_by_side[index]["h_shell"]),
            (&model.into(), &alone["h_shell"])
        );
        assert_close(
            1e3 * row(&sheet, "duty")[index].parse::<f64>().unwrap(),
            number(&alone["q"]),
            5e-4,
            model,
        );
    }
}

/// Pérez's acetone cooler, worked again here from the rig file's constants.
#[test]
fn a_design_shows_every_step() {
    let results = json(&["size", HAIRPIN, "--explain"]);
    let step = |name: &str| {
        number(
            &results["steps"]
                .as_array()
                .unwrap()
                .iter()
                .find(|step| step["name"] == name)
                .unwrap_or_else(|| panic!("no {name}"))["value"],
        )
    };
    let duty = 2.0 * 2300.25 * 60.0;
    let water = duty / (4188.47 * 20.0);
    let lmtd = 40.0 / (65.0_f64 / 25.0).ln();
    let re = 4.0 * water / (PI * 0.02093 * 0.00114);
    for (name, value) in [
        ("q", duty),
        ("m_cold", water),
        ("lmtd", lmtd),
        ("ua_required", duty / lmtd),
        ("re_tube", re),
        ("hairpins", 6.0),
    ] {
        assert_close(step(name), value, 1e-5, name);
    }
    assert_close(step("area_required") * step("u_fouled"), duty / lmtd, 1e-3, "U A");
    assert_says(
        &text(&[&["size", HAIRPIN, "--explain"]]),
        &["fin_efficiency", "nu_shell", "hairpins_required"],
    );
}

#[test]
fn each_flow_has_its_measured_and_calculated_effectiveness() {
    let results = json(&[&["compare", "--model", "salimpour"], &HELICAL[..]].concat());
    let points = results["points"].as_array().unwrap();
    // The campaign runs through its three flows at each of three temperatures.
    for (index, flow) in results["flows"].as_array().unwrap().iter().enumerate() {
        let mean = |of: &dyn Fn(&Value) -> f64| {
            points.iter().skip(index).step_by(3).map(of).sum::<f64>() / 3.0
        };
        // Fogaça's equations 25 and 8, with both duties as measured.
        let calculated = |point: &Value| {
            number(&point["ua_model"]) * number(&point["lmtd"]) * number(&point["effectiveness"])
                / number(&point["q"])
        };
        assert_close(
            number(&flow["effectiveness_model_lmtd"]),
            mean(&calculated),
            1e-6,
            "calculated ε",
        );
        assert_close(
            number(&flow["effectiveness"]),
            mean(&|point| number(&point["effectiveness"])),
            1e-9,
            "measured ε",
        );
        assert_close(3600.0 * number(&flow["m_cold"]), [20.0, 30.0, 40.0][index], 0.01, "L/h");
    }
    assert_eq!(results["flows"].as_array().unwrap().len(), 3);
    assert_says(&text(&[&["report", "-o", "-"], &HELICAL]), &["The effectiveness at each flow"]);
}

#[test]
fn a_models_curve_is_drawn_over_the_points() {
    let scratch = Scratch::new();
    let plot = scratch.path("models.svg");
    let results =
        json(&[&["compare", "--model", "wang-1997-wavy", "-o", &plot], &COIL[..]].concat());
    // Wang, Fu and Chang's j for this coil, whose sigma `check` gives.
    let sigma = number(&json(&["check", COIL[0]])["geometry"]["sigma"]);
    for point in results["points"].as_array().unwrap() {
        assert_close(
            number(&point["j_model"]),
            1.201 / (sigma * number(&point["re_dc"]).ln()).powf(2.921),
            1e-6,
            "j",
        );
    }
    let svg = read(plot);
    assert_says(
        &svg,
        &[">Re Dc</text>", ">wang-1997-wavy</text>", "j: Colburn factor", "f: Fanning"],
    );
    assert_eq!(svg.matches("<circle").count(), 2 * 13);
}

#[test]
fn a_design_is_drawn_with_its_profiles_and_its_f_chart() {
    let scratch = Scratch::new();
    let plot = scratch.path("design.svg");
    let point = &points(&["rate", SHELL, "-o", &plot])[0];
    let change = |from: &str, to: &str| number(&point[to]) - number(&point[from]);
    // The hot stream is in the tubes.
    let r = change("t_cold_in", "t_cold_out") / change("t_hot_out", "t_hot_in");
    assert_says(
        &read(plot),
        &["share of the area", "P: the hot stream", &format!("this point, R = {r:.2}")],
    );
}

#[test]
fn a_rig_is_shown_without_what_it_lacks() {
    for (input, has, lacks) in [
        (
            "one-stream",
            &["q is"][..],
            &["Energy balance", "Effectiveness", "Wilson", "against model", "UA", "exchanger:"][..],
        ),
        (
            "heat-sink",
            &["T wall is", "1/UA"],
            &["Energy balance", "Wilson", "against model", "imbal"],
        ),
    ] {
        let [rig, log] =
            ["rig.toml", "data.csv"].map(|name| format!("tests/fixtures/inputs/{input}/{name}"));
        let (page, table) = (
            text(&[&["report", &rig, &log, "--rows", "-o", "-"]]),
            text(&[&["reduce", &rig, &log, "--rows", "--full"]]),
        );
        assert_says(&page, has);
        for part in lacks {
            assert!(!page.contains(part) && !table.contains(part), "{input} shows {part}");
        }
    }
}
