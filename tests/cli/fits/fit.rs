use std::fs;

use serde_json::{Value, json};

use crate::support::{Run, Scratch, assert_close, assert_says, hxrig, number};

/// nu = 0.02 re^0.8 pr^0.5, but for the rejected point.
const RESULTS: &str = "point,verdict,tube,re,pr,nu,nu_u95
1,accepted,a,1024,4,10.24,1
2,accepted,a,32768,9,245.76,1
3,accepted,a,100000,1,200,1
4,rejected,a,100000,4,900,1
5,accepted,a,59049,16,524.88,1
6,accepted,a,3125,,12.5,1
7,accepted,b,3125,4,25,0
";

fn fit(table: &str, args: &[&str]) -> Run {
    let scratch = Scratch::new();
    hxrig(&[&["fit", &scratch.write("table.csv", table)], args].concat())
}

fn first_fit(table: &str, args: &[&str]) -> Value {
    fit(table, &[args, &["--format", "json"]].concat()).json()["fits"][0].take()
}

#[test]
fn rejected_and_incomplete_rows_are_left_out_and_counted() {
    let run = fit(RESULTS, &["--y", "nu", "--x", "re", "pr"]);
    assert_says(&run.stderr, &["point 4: rejected", "point 6: no number for `pr`"]);
    let valid = "re from 1024 to 100000 and pr from 1 to 16";
    assert_says(&run.success(), &["nu = 0.02 * re^0.8 * pr^0.5", "5 points", valid]);

    let all = first_fit(RESULTS, &["--y", "nu", "--x", "re", "--x", "pr", "--include-rejected"]);
    assert_eq!((&all["n"], &all["outliers"][0]["row"]), (&json!(6), &json!("point 4")));
    assert_eq!(all["range"], json!({"re": [1024.0, 1e5], "pr": [1.0, 16.0]}));
}

#[test]
fn one_law_can_be_asked_for_in_several_ways() {
    for args in [
        &["--y", "nu", "--x", "re,pr", "--fix", "c=1/2"][..],
        &["--y", "nu", "--x", "re", "pr", "--fix", "pr=0.5,a=0.02"],
        &["--y", "nu/sqrt(pr)", "--x", "re"],
        &["--y", "nu", "--formula", "a*re^b*pr^c"],
        &[
            "--y",
            "nu",
            "--x",
            "re",
            "pr",
            "--formula",
            "k*x1^b*x2^c",
            "--start",
            "k=1,b=0.5",
            "--fix",
            "c=0.5",
        ],
    ] {
        let b = number(&first_fit(RESULTS, args)["parameters"]["b"]["value"]);
        assert_close(b, 0.8, 1e-9, &args.join(" "));
    }
}

#[test]
fn a_group_that_cannot_be_fitted_does_not_stop_the_others() {
    let run = fit(RESULTS, &["--y", "nu", "--x", "re", "--by", "tube", "--format", "json"]);
    assert_says(&run.stderr, &["no fit for tube b: too few points"]);
    let results = run.json();
    assert_eq!(results["fits"].as_array().unwrap().len(), 1);
    assert_eq!(
        (&results["fits"][0]["group"], &results["failures"][0]["group"]),
        (&json!("a"), &json!("b"))
    );
}

#[test]
fn weights_come_from_the_limits_in_any_unit() {
    // The weighted mean of 10 ± 1 and 20 ± 2 is 12.
    for table in [
        "q [W],q_u95 [W]\n10,1\n20,2\n",
        "q [W],q_u95 [kW]\n10,0.001\n20,0.002\n",
        "q [W],q_u95 [%]\n10,10\n20,10\n",
    ] {
        let mean = first_fit(table, &["--y", "q", "--formula", "a", "--weighted"]);
        assert_close(number(&mean["parameters"]["a"]["value"]), 12.0, 1e-9, table);
    }
}

#[test]
fn tables_must_agree_on_their_units() {
    let scratch = Scratch::new();
    let table = |name, unit| scratch.write(name, format!("m,q [{unit}]\n1,2\n2,4\n3,7\n"));
    let run = |other: &str| {
        hxrig(&[
            "fit",
            &table("a.csv", "W"),
            other,
            "--y",
            "q",
            "--x",
            "m",
            "--by",
            "table",
            "--full",
        ])
    };
    assert_says(&run(&table("b.csv", "W")).success(), &["a\nq = ", "b\nq = "]);
    run(&table("c.csv", "kW")).fails(2, &["`q [W]`", "`q [kW]`"]);
}

#[test]
fn a_plot_is_written_beside_the_results() {
    let scratch = Scratch::new();
    let plot = scratch.path("nu.svg");
    assert_says(&fit(RESULTS, &["--y", "nu", "--x", "re", "-o", &plot]).success(), &["nu = "]);
    let svg = fs::read_to_string(plot).unwrap();
    assert_says(&svg, &["<svg ", "95 % confidence band", ">re</text>"]);
    // Six points, and one in the legend.
    assert_eq!(svg.matches("<circle").count(), 7);
}

#[test]
fn bad_input_gets_a_message_and_no_fit() {
    for (args, status, words) in [
        (&["--x", "ree"][..], 2, &["no column `ree`", "did you mean `re`"][..]),
        (&["--x", "nu_u95"], 2, &["is 0 at point 7", "logarithm"]),
        (&["--x", "re", "2*re"], 2, &["collinear", "--fix"]),
        (&["--x", "re", "--weighted"], 2, &["point 7 has none"]),
        (&["--x", "re", "--fix", "z=1"], 2, &["no parameter `z`"]),
        (&["--x", "re", "--fix", "b=1,b=2"], 2, &["two values"]),
        (&["--x", "ln(2 - pr)"], 2, &["no finite value at point 1"]),
        (&["--formula", "a*(re"], 2, &["no `)`", "--formula:1:3"]),
        (&["--formula", "a*ree^b"], 2, &["did you mean `re`", "--formula:1:3"]),
        (&["--formula", "a*re^b", "--start", "a=1"], 2, &["no column `b`", "b=1"]),
        (&["--formula", "a*re", "--start", "a=1,c=2"], 2, &["no parameter `c`"]),
        (&["--formula", "a*b*re"], 1, &["did not converge", "collinear"]),
    ] {
        let run = fit(RESULTS, &[&["--y", "nu"], args].concat());
        run.fails(status, words);
        assert_eq!(run.stdout, "");
    }
}

#[test]
fn the_published_coils_give_ten_power_laws() {
    let args = ["fit", "sample-data/published.csv", "--y", "j_mod", "--x", "re_dh", "--by", "coil"];
    let results = crate::support::json(&args);
    let fits = results["fits"].as_array().unwrap();
    assert_eq!((fits.len(), &fits[1]["group"]), (10, &json!("2")));
    assert_close(number(&fits[1]["parameters"]["b"]["value"]), -0.5474, 1e-4, "coil 2's exponent");
}

#[test]
fn results_are_read_back_from_every_format() {
    let scratch = Scratch::new();
    let fits = ["points.csv", "points.json", "points.xlsx"].map(|name| {
        let table = scratch.path(name);
        hxrig(&["reduce", "rig-configs/coil-02.toml", "sample-data/coil-02-run.csv", "-o", &table])
            .success();
        crate::support::json(&["fit", &table, "--y", "h_mod", "--x", "v_face", "--weighted"])
    });
    assert_eq!(
        (&fits[0]["fits"][0]["n"], &fits[0]["units"]["v_face"]),
        (&json!(11), &json!("m/s"))
    );
    assert!(fits.iter().all(|fit| *fit == fits[0]));
}
