//! `init` on the logs of rigs that are not two metered fluids.

use super::*;

fn drafted(log: &str) -> (String, Value) {
    let folder = Scratch::new();
    let draft = hxrig(&["init", &folder.write("log.csv", log)]).success();
    (draft.clone(), point(&draft, log, &[]))
}

#[test]
fn one_stream_is_drafted_alone() {
    let (draft, found) = drafted("T in [degC],T out [degC],flow [kg/s]\n13,7.5,12\n13.1,7.4,12\n");
    assert!(!draft.contains("\n[cold]") && !draft.contains("\n[exchanger]"), "{draft}");
    assert_values(&found, 0.003, &[("q_hot", 12.0 * 4195.0 * 5.5)]);
}

#[test]
fn a_heater_is_drafted_from_volts_and_amps_or_from_its_power() {
    let (_, sink) = drafted(&read("tests/fixtures/inputs/heat-sink/data.csv"));
    assert_values(
        &sink,
        1e-9,
        &[("q", 30.0), ("t_wall", 57.0), ("thermal_resistance", 31.0 / 30.0)],
    );
    let (_, tube) = drafted(
        "Power [kW],Twall1 [degC],Twall2 [degC],Tin [degC],Tout [degC],flow [kg/s]\n1.045,50,52,20,30,0.025\n1.045,50,52,20,30,0.025\n",
    );
    assert_values(&tube, 0.003, &[("q_hot", 1045.0), ("q_cold", 1045.0), ("ua", 1045.0 / 26.0)]);
}

#[test]
fn a_barometer_is_added_to_a_gauge_pressure() {
    let row = "113.9,86.1,20,30,1\n";
    let header =
        "Steam Pressure (kPag),Ambient Pressure (kPa),Water In (C),Water Out (C),Water Flow (kg/s)";
    let (_, found) = drafted(&format!("{header}\n{row}{row}"));
    // Water boils at 120.21 °C under 200 kPa.
    assert_values(&found, 1e-4, &[("t_hot_in", 120.21)]);
}

#[test]
fn a_barometer_is_the_pressure_of_an_air_stream() {
    let row = "20,40,1,80\n";
    let header = "Air In (C),Air Out (C),Air Flow (m3/s),Barometer (kPa)";
    let log = format!("{header}\n{row}{row}");
    let (draft, found) = drafted(&log);
    // An ideal gas at the mean temperature, which the user is told of.
    assert_values(&found, 0.002, &[("m_cold", 80e3 / 287.05 / 303.15)]);
    assert_says(&run("reduce", &draft, &log, &[]).stderr, &["`cold.metered_at` is not given"]);
}

#[test]
fn a_temperature_is_not_drafted_in_a_unit_that_the_log_speaks_against() {
    let folder = Scratch::new();
    let draft = |header: &str| {
        hxrig(&["init", &folder.write("log.csv", format!("{header}\n55,45,1\n55,45,1\n"))])
            .success()
    };
    for header in ["T in (°F),T out,flow [kg/s]", "T in [counts],T out [counts],flow [kg/s]"] {
        assert!(!draft(header).contains("unit = \"degC\""), "{header}");
    }
}
