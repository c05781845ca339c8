//! What `verify` refuses, and how it says to mend that.

use super::*;

#[test]
fn a_rated_point_needs_each_inlet_and_flow_as_a_constant() {
    for (keys, saying) in [
        (DESIGN.replace("t_in = '30 degC', ", ""), &["`design`", "t_in", "[rated.design]"][..]),
        (DESIGN.replace("'1.5 kg/s'", "'m'"), &["`design`", "flow", "[rated.design]"]),
        (format!("{DESIGN}rated.design.exchanger.area = '3 m2'"), &["another exchanger"]),
        (format!("{DESIGN}rated.design.grid.'hot.flow' = []"), &["at least one value"]),
        (format!("{DESIGN}rated.design.grid.flow = ['1 kg/s']"), &["\"hot.flow\""]),
        (DESIGN.replace("{ t_in = '80", "{ fluid = 'water', t_in = '80"), &["no viscosity"]),
    ] {
        bench(&[&keys]).run(VERIFY).fails(2, saying);
    }
}

#[test]
fn a_limit_needs_a_result_of_this_rig_in_a_unit_that_suits_it() {
    for (limit, saying) in [
        ("result = 'ua_', min = 1", &["no result called `ua_`", "`ua`"][..]),
        ("result = 'dp_hot', max = '1 kPa'", &["add `dp` to [hot]"]),
        ("result = 'q', min = '3 kPa'", &["`q` has the unit `W`", "\"3 W\""]),
        ("result = 'q', min = 390", &["`q` has the unit `W`"]),
        ("result = 'a', min = '139 degF'", &["convert it to `degC`"]),
        ("result = 'q'", &["`min`", "`max`"]),
        ("result = 'q', min = '2 kW', max = '300 W'", &["below its `min`"]),
        ("result = 'q', min = '1 W', at = 'desing'", &["no rated point", "`design`"]),
        ("result = 'a', min = '1 degC', at = 'design'", &["has no readings"]),
        ("result = 'q', min = '1 W', where = 'label == A'", &["put it in quotes"]),
    ] {
        bench(&[DESIGN, &format!("limits = [{{ {limit} }}]")]).run(VERIFY).fails(2, saying);
    }
}

#[test]
fn fouling_needs_an_area() {
    let folder = bench(&[]);
    let keys = DESIGN.replace("{ t_in = '80", "{ fouling = '1e-4 m2 K/W', t_in = '80");
    folder.write("rig.toml", RIG.replace(", area = '2 m2'", "") + &keys);
    folder.run(VERIFY).fails(2, &["fouling", "`area`"]);
}

#[test]
fn no_accepted_point_gives_no_verdict() {
    for keys in [DESIGN, "limits = [{ result = 'q', min = '1 W' }]"] {
        let folder = bench(&[keys]);
        folder.write("log.csv", HEADER.to_owned() + "A,60,40,20,25,1,1,20\n");
        folder.run(VERIFY).fails(1, &["accepted", "hxrig reduce"]);
    }
}

#[test]
fn a_pressure_drop_that_was_not_measured_is_untested_at_a_rated_point() {
    let limit = "limits = [{ at = 'design', result = 'dp_hot', max = '1 bar' }]";
    assert_eq!(bench(&[DESIGN, limit]).run(AS_JSON).json_with(1)["verdict"], "untested");
}
