//! Flows of gas by their volume in a standard state. The densities are CoolProp's.

use super::*;

fn rig(channel: &str, side: &str) -> String {
    format!(
        "channels.v = {{ {channel} }}\ncold = {{ t_in = '35 degC', t_out = '60 degC', flow = 'v', {side} }}"
    )
}

#[test]
fn each_unit_is_weighed_in_its_own_state_whatever_the_streams() {
    let air = "fluid = 'air', pressure = '3 bar'";
    for (unit, side, reading, mass) in [
        ("Nm³/h", air, 5000.0, 1.79592),
        ("ln/min", air, 60.0, 1.29306e-3),
        ("NL/min", air, 60.0, 1.29306e-3),
        ("SCFM", "fluid = 'air', standard = '70 degF'", 100.0, 0.0566344),
        (
            "slpm",
            "fluid = 'CO2', pressure = '2 bar', standard = { temperature = '25 degC', pressure = '100 kPa' }",
            30.0,
            8.92105e-4,
        ),
    ] {
        let stated =
            point(&rig(&format!("unit = '{unit}'"), side), &format!("n,v\n1,{reading}\n"), &[]);
        let headed = point(&rig("", side), &format!("n,v ({unit})\n1,{reading}\n"), &[]);
        [stated, headed].iter().for_each(|found| assert_values(found, 1e-3, &[("m_cold", mass)]));
    }
}

#[test]
fn a_standard_heading_over_a_real_volume_is_warned_of_and_flagged() {
    for (heading, unit) in [("Nm3/h", "m3/h"), ("scfm", "cfm")] {
        let run = run(
            "reduce",
            &rig(&format!("unit = '{unit}'"), "fluid = 'air'"),
            &format!("n,v ({heading})\n1,5000\n"),
            &[],
        );
        let advice = format!("give it unit = \"{heading}\"");
        assert_says(&run.stderr, &["Warning:", &advice]);
        assert_flag(&run.json()["points"][0], "out-of-range", &advice);
    }
}

#[test]
fn a_column_that_the_rig_file_converts_itself_is_left_alone() {
    let found = point(
        &rig("unit = 'kg/s', scale = { from = [0, 100], to = [0, 0.002] }", "fluid = 'air'"),
        "n,v (slpm)\n1,50\n",
        &[],
    );
    assert_values(&found, 1e-9, &[("m_cold", 0.001)]);
    assert_eq!(found["flags"].as_array().unwrap().len(), 0);
}

#[test]
fn a_standard_flow_with_no_state_or_of_no_gas_says_what_to_write() {
    for (channel, heading) in [("unit = 'Sm3/h'", "v"), ("", "v (scfm)")] {
        run("reduce", &rig(channel, "fluid = 'air'"), &format!("n,{heading}\n1,5\n"), &[])
            .fails(2, &["makers differ", "standard = \"70 degF\""]);
    }
    run("reduce", &rig("unit = 'Nl/min'", "fluid = 'water'"), "n,v\n1,5\n", &[])
        .fails(2, &["of a built-in gas"]);
    run("reduce", &rig("unit = 'slpm'", "fluid = 'air', standard = '70 degC'"), "n,v\n1,5\n", &[])
        .fails(2, &["from −10 to 50 °C"]);
    assert_says(
        &run(
            "reduce",
            &rig("unit = 'kg/s'", "fluid = 'air', standard = '0 degC'"),
            "n,v\n1,5\n",
            &[],
        )
        .stderr,
        &["does not use `cold.standard`"],
    );
}

#[test]
fn a_standard_flow_must_be_steady_and_is_drafted_as_air_with_a_guessed_state() {
    let row = |time: u32| format!("{time},60,55,2,20,32,{}\n", if time < 300 { 100 } else { 130 });
    let log = "time (s),hot in (degC),hot out (degC),hot flow (L/min),cold in (degC),cold out (degC),cold flow (scfm)\n";
    let folder = folder_of("", &(log.to_owned() + &(0..600).map(row).collect::<String>()));
    let draft = folder.run("init log.csv").success();
    assert_says(&draft, &["fluid = \"air\"", "standard = \"20 degC\" # GUESS"]);
    folder.write("rig.toml", draft);
    assert_eq!(folder.points("reduce rig.toml log.csv").len(), 2);
}
