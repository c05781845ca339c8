//! Condensers, evaporators and gas coolers, followed through their zones.

use super::*;

/// `scripts/two_phase_reference.py` steps along the area, and on wet fins solves each fin's equation.
#[test]
fn rating_agrees_with_an_integration_along_the_length() {
    let cases: Value =
        serde_json::from_str(&read("tests/fixtures/reference/two-phase-ratings.json")).unwrap();
    for (name, case) in cases.as_object().unwrap() {
        let point = &folder_of(case["rig"].as_str().unwrap(), "").points("rate rig.toml")[0];
        let duty = if name.starts_with("wet") { 0.04 } else { 0.02 };
        for (result, within) in [("q", duty), ("dp_tube", 0.02), ("m_condensate", 0.08)] {
            if let Some(expected) = case[result].as_f64() {
                println!(
                    "{name}: {result} is {:+.2} % off",
                    100.0 * (number(&point[result]) / expected - 1.0)
                );
                assert_close(
                    number(&point[result]),
                    expected,
                    within,
                    &format!("{name}: {result}"),
                );
            }
        }
    }
}
