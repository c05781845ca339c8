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
