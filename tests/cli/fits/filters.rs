//! `--where`, and dates in formulas.

use crate::support::{Scratch, assert_close, assert_says, hxrig, json, number, points};

const COIL: [&str; 3] = ["rig-configs/coil-02.toml", "sample-data/coil-02-points.csv", "--rows"];

#[test]
fn points_are_chosen_by_results_and_channels_and_keep_their_numbers() {
    let condition = [
        "--where",
        "nozzles_open == 3 and (dp_coil > 3 or verdict != \"accepted\") and ua_u95 > 0",
    ];
    for command in [&["reduce"][..], &["compare", "--model", "kim-1997"]] {
        let kept = points(&[command, &COIL, &condition].concat());
        assert_eq!(
            kept.iter().map(|point| number(&point["point"])).collect::<Vec<_>>(),
            [5.0, 6.0]
        );
    }
    let reduce = |condition| hxrig(&[&["reduce", "--where", condition], &COIL[..]].concat());
    assert_says(&reduce("point > 2").stderr, &["Left out 2 of 12 points"]);
    reduce("ua < 0").fails(1, &["none of the 12 points"]);
    reduce("re_d > 0").fails(2, &["did you mean", "`re_dh`", "--where:1:1"]);
    reduce("label == parallel").fails(2, &["put it in quotes"]);
}

#[test]
fn a_report_records_what_chose_its_points() {
    let args = [
        "report",
        COIL[0],
        "sample-data/coil-02-run.csv",
        "-o",
        "-",
        "--from",
        "777",
        "--to",
        "888",
        "--where",
        "q > 0",
    ];
    assert_says(&hxrig(&args).success(), &["--from 777", "--to 888", "--where q &gt; 0"]);
}

#[test]
fn a_date_is_days_since_the_earliest_before_any_filter() {
    let scratch = Scratch::new();
    let line = |dates: [&str; 4], set: &[&str]| {
        let rows = dates.iter().zip([11, 0, 9, 20]).map(|(date, y)| format!("{date},{y}\n"));
        let table = scratch.write("trend.csv", "Date,y\n".to_owned() + &rows.collect::<String>());
        hxrig(
            &[
                &[
                    "fit",
                    &table,
                    "--y",
                    "y",
                    "--formula",
                    "a + b*Date",
                    "--where",
                    "y > 0",
                    "--format",
                    "json",
                ],
                set,
            ]
            .concat(),
        )
    };
    let unclear = ["04/03/2024", "01/03/2024", "03/03/2024", "08/03/2024 12:00"];
    for (dates, set) in [
        (["2024-03-02", "2024-02-28", "2024-03-01", "2024-03-06 12:00"], &[][..]),
        (["3/2/2024", "2/28/2024", "3/1/2024", "3/6/2024 12:00"], &[]),
        (unclear, &["--set", "log.time_format=%d/%m/%Y"]),
    ] {
        let run = line(dates, set);
        assert_says(&run.stderr, &[&format!("days since {}", dates[1]), "--where does not hold"]);
        let fit = run.json()["fits"][0]["parameters"].take();
        assert_close(number(&fit["a"]["value"]), 5.0, 1e-9, "a");
        assert_close(number(&fit["b"]["value"]), 2.0, 1e-9, "b");
    }
    line(unclear, &[]).fails(2, &["which number is the day", "time_format"]);
}

#[test]
fn a_fit_of_a_rig_can_use_its_channels() {
    let results =
        json(&[&["fit"], &COIL[..], &["--y", "dp_shell", "--formula", "a*dp_coil"]].concat());
    let a = &results["fits"][0]["parameters"]["a"];
    // Pascals in a millimetre of water; the gauge's error moves both sides alike.
    for found in [&a["value"], &a["ci95"][0], &a["ci95"][1]] {
        assert_close(number(found), 9.80665, 1e-6, "a");
    }
    hxrig(&["fit", COIL[0], "--y", "f", "--x", "re_dh"]).fails(2, &["no log"]);
    hxrig(&["fit", COIL[1], "--rows", "--y", "dp_coil", "--x", "dp_nozzle"])
        .fails(2, &["need a rig file"]);
}
