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
