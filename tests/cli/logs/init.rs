//! `hxrig init`.

use std::fs;

use super::piped;
use crate::support::{Scratch, assert_close, assert_says, hxrig, number, points, project};

const KANTOR: &str = "sample-data/kantor-double-pipe.csv";

fn draft(log: &str) -> toml::Table {
    piped(&["init", "-"], log.as_bytes()).success().parse().unwrap()
}

fn roles(draft: &toml::Table, side: &str) -> [String; 3] {
    ["t_in", "t_out", "flow"].map(|key| draft[side][key].as_str().unwrap().to_owned())
}

#[test]
fn the_draft_for_kantors_readings_gives_his_ua_unedited() {
    let scratch = Scratch::new();
    let draft = hxrig(&["init", KANTOR]).success();
    assert_says(&draft, &["--rows", "the unit is a GUESS"]);
    let points = points(&["reduce", &scratch.write("rig.toml", draft), KANTOR, "--rows"]);
    assert_eq!((points.len(), points[23]["label"].as_str()), (24, Some("8")));
    // His figure takes 1000 kg/m³ for the hot water, which is 1 % too dense.
    assert_close(number(&points[0]["ua"]), 604.966, 0.02, "UA");
}

#[test]
fn streams_named_by_their_fluid_are_told_apart_by_their_inlets() {
    let draft = draft(
        "air_in,air_out,water_in,water_out,water_flow [kg/s],ambient_in\n80,40,20,25,0.2,19\n",
    );
    assert_eq!(roles(&draft, "hot"), ["air_in", "air_out", "TODO"]);
    assert_eq!(roles(&draft, "cold"), ["water_in", "water_out", "water_flow"]);
    assert_eq!(draft["hot"]["fluid"].as_str(), Some("air"));
}

#[test]
fn nameless_temperatures_are_placed_by_their_values() {
    let draft = draft("T1 (C),T2 (C),T3 (C),T4 (C),F1 (gpm),F2 (gpm)\n20,60,30,50,1,2\n");
    assert_eq!(roles(&draft, "hot"), ["T2", "T4", "F1"]);
    assert_eq!(roles(&draft, "cold"), ["T1", "T3", "F2"]);
}

#[test]
fn a_steam_pressure_stands_for_the_hot_side() {
    let draft = draft(
        "Steam Setpoint (psig),Steam Pressure (psig),Water In (C),Water Out (C),Flow (gpm)\n35,34,20,30,50\n",
    );
    assert_eq!(draft["hot"]["pressure"].as_str(), Some("steam_pressure"));
    assert_eq!(roles(&draft, "cold"), ["water_in", "water_out", "Flow"]);
}

/// Rows of four temperatures and two flows in kg/s whose balance closes, and then any `others` of each row.
fn balanced(header: &str, others: impl Fn(f64) -> String) -> String {
    let row = |index: u32| {
        let turn = f64::from(index);
        let (hot_flow, cold_flow, fall) =
            (0.3 + 0.1 * turn.sin(), 0.5 + 0.2 * (2.3 * turn).cos(), 12.0 + turn);
        let cold_out = 15.0 + fall * hot_flow / cold_flow;
        format!(
            "70,{},15,{cold_out:.2},{hot_flow:.4},{cold_flow:.4}{}\n",
            70.0 - fall,
            others(turn)
        )
    };
    format!("{header}\n{}", (0..8).map(row).collect::<String>())
}

#[test]
fn columns_whose_balance_closes_beat_names_and_decoys() {
    let decoys = |turn: f64| {
        format!(",{},{},{}", 64.0 - turn.cos(), 40.0 + 3.0 * turn.sin(), 0.2 + turn / 50.0)
    };
    for (header, hot, cold) in [
        ("T1,T2,T3,T4,F1 (kg/s),F2 (kg/s),T5,T6,F3 (kg/s)", ["T1", "T2", "F1"], ["T3", "T4", "F2"]),
        (
            "hot_in,T2,cold_in,cold_out,F1 (kg/s),F2 (kg/s),T5,hot_out,hot_flow (kg/s)",
            ["hot_in", "T2", "F1"],
            ["cold_in", "cold_out", "F2"],
        ),
        (
            "Thi,Tho,Tci,Tco,cold_flow (kg/s),hot_flow (kg/s),wall_in,wall_out,flow uncertainty (kg/s)",
            ["Thi", "Tho", "cold_flow"],
            ["Tci", "Tco", "hot_flow"],
        ),
    ] {
        let draft = draft(&balanced(header, decoys));
        assert_eq!([roles(&draft, "hot"), roles(&draft, "cold")], [hot, cold], "{header}");
    }
}

#[test]
fn what_neither_names_nor_numbers_settle_is_left_to_do() {
    let draft = draft("T1,T2,T3,T4,T5,T6,T7\n61,55,48,40,33,27,20\n62,55,47,41,33,26,20\n");
    assert_eq!(["hot", "cold"].map(|side| roles(&draft, side)[1].clone()), ["TODO", "TODO"]);
    let lone = self::draft("Tin,Tout,flow uncertainty [kg/s],wall temperature\n20,30,0.01,50\n");
    assert_eq!(roles(&lone, "cold"), ["Tin", "Tout", "TODO"]);
}

#[test]
fn fahrenheit_is_not_taken_for_celsius() {
    for (log, unit) in [
        ("T_in,T_out,flow (gpm)\n54,44,200\n", "degF"),
        ("T_in,T_out,flow (kg/s)\n54,44,12\n", "TODO"),
        ("T_in,T_out,flow (kg/s)\n160,120,12\n", "degF"),
        ("T_in,T_out,flow (gpm)\n12,7,200\n", "degC"),
    ] {
        assert_eq!(draft(log)["channels"]["T_in"]["unit"].as_str(), Some(unit), "{log}");
    }
}

#[test]
fn several_logs_are_drafted_together_or_joined() {
    let scratch = Scratch::new();
    let whole = balanced("T1,T2,T3,T4,F1 (kg/s),F2 (kg/s),T5,T6", |turn| {
        format!(",{},{}", 64.0 - turn, 40.0 + turn)
    });
    let lines: Vec<_> = whole.lines().collect();
    for (index, row) in lines[1..].iter().enumerate() {
        scratch.write(&format!("run{index}.csv"), format!("{}\n{row}\n{row}\n", lines[0]));
    }
    let draft: toml::Table = scratch.run("init run*.csv").success().parse().unwrap();
    assert_eq!(roles(&draft, "cold"), ["T3", "T4", "F2"]);

    let rows = |cells: &str| (0..120).map(|time| format!("{time},{cells}\n")).collect::<String>();
    scratch.write("t.csv", format!("time,T in (C),T out (C)\n{}", rows("30,20")));
    scratch.write("m.csv", format!("time,flow (kg/s)\n{}", rows("2")));
    scratch.run("init t.csv m.csv -o rig.toml").fails(0, &["give --join"]);
    assert_close(
        number(&scratch.points("reduce rig.toml t.csv m.csv --join")[0]["q"]),
        83_630.0,
        0.001,
        "q",
    );
}

#[test]
fn a_flow_with_no_unit_stops_the_draft_from_loading() {
    let scratch = Scratch::new();
    let log = scratch.write("log.csv", "Thi,Tho,Tci,Tco,mh,mc\n60,50,20,30,1,1\n");
    let rig = scratch.write("rig.toml", hxrig(&["init", &log]).success());
    hxrig(&["reduce", &rig, &log, "--rows"]).fails(2, &["TODO", "give its unit"]);
}

#[test]
fn every_template_works_alone_and_is_the_rig_that_is_shipped() {
    let names = hxrig(&["init", "--template"]).success();
    assert!(names.lines().count() > 10);
    for name in names.lines() {
        let scratch = Scratch::new();
        let printed = scratch.write("rig.toml", hxrig(&["init", "--template", name]).success());
        let checked = hxrig(&["check", &printed]).success();
        let shipped = format!("rig-configs/{name}.toml");
        if fs::read_to_string(project(&shipped))
            .is_ok_and(|text| text.contains("\nextends") || text.starts_with("extends"))
        {
            assert_eq!(checked.replace(&printed, &shipped), hxrig(&["check", &shipped]).success());
        }
    }
    hxrig(&["init", "--template", "helical-coli"]).fails(2, &["did you mean `helical-coil`"]);
}
