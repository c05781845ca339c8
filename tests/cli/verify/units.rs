//! `--by`: each label or log as a unit of its own.

use super::*;

/// A good unit, a fouled one, and one whose only point is out of balance.
fn three_units() -> [String; 3] {
    [nine_rows("A", 0.0), nine_rows("B", 2e-4), "C,60,40,20,25,1,1,20\n".into()]
}

#[test]
fn each_label_has_its_own_model_and_one_with_no_accepted_point_is_untested() {
    let folder = bench(&[DESIGN, &least_duty(0.95 * design_duty())]);
    folder.write("log.csv", HEADER.to_owned() + &three_units().concat());
    let found = folder.run(&format!("{AS_JSON} --by label")).json_with(1);
    assert_eq!(texts(&found["items"], "item"), ["A", "B", "C"]);
    assert_eq!(texts(&found["items"], "verdict"), ["pass", "fail", "untested"]);
    assert_close(number(&found["yield"]), 1.0 / 3.0, 1e-12, "yield");
    let fouled = 50.0 * true_duty([1.5, 1.8], 2e-4);
    assert_covers(&found["rated"][1], "q", fouled, 0.03);
    let deviation = (design_duty() - fouled) / 2f64.sqrt();
    assert_close(number(&found["spread"][0]["standard_deviation"]), deviation, 0.03, "spread");
    let said = folder.run(&format!("{VERIFY} --by label")).stdout;
    assert!(said.starts_with("FAIL: the yield is 1 of 3 units"), "{said}");

    let line = format!("{}|--by|label|--where|label == 'A'", VERIFY.replace(' ', "|"));
    let chosen = folder.run(&line);
    assert_says(&chosen.stderr, &["leaves 2 units unjudged"]);
    assert!(chosen.success().starts_with("PASS: the yield is 1 of 1 unit"));
}

#[test]
fn each_log_is_a_unit_of_its_own() {
    let folder = bench(&[DESIGN, &least_duty(0.95 * design_duty())]);
    folder.write("other.csv", HEADER.to_owned() + &three_units()[2]);
    let line = "verify rig.toml log.csv other.csv --rows --by log --format json";
    let found = folder.run(line).json_with(1);
    assert_eq!(texts(&found["items"], "item"), ["log.csv", "other.csv"]);
    assert_eq!(texts(&found["items"], "verdict"), ["pass", "untested"]);
}
