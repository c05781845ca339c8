//! The certificate, and the verdict in the report.

use sha2::{Digest, Sha256};

use super::*;

const TEST: &str = "test = { customer = '<script>Dairy & Co</script>', number = 17, date = 2026-03-01, approved_by = 'QA' }
channels.a.instrument = { serial_number = 'A-17', calibrated = 2026-01-12 }";

fn tested() -> Scratch {
    let folder = bench(&[]);
    let rig = RIG.replace(
        "channels.a = { unit = 'degC', uncertainty = '0.05 K' }",
        "channels.a.unit = 'degC'\nchannels.a.uncertainty = '0.05 K'",
    );
    folder.write("rig.toml", [&rig, DESIGN, &least_duty(0.9 * design_duty()), TEST].join("\n"));
    folder.run("note|rig.toml|log.csv|--rows|--point|5|--exclude|air <b>bubble").success();
    folder
}

#[test]
fn the_certificate_has_what_a_customer_asks_for_and_keeps_text_as_text() {
    let folder = tested();
    let first_line =
        folder.run(&format!("{VERIFY} -o test.html")).success().lines().next().unwrap().to_owned();
    let page = folder.read("test.html");
    let figure = first_line.split(" at ").next().unwrap().strip_prefix("PASS: ").unwrap();
    let checksum: String =
        Sha256::digest(folder.read("log.csv")).iter().map(|byte| format!("{byte:02x}")).collect();
    let given =
        ["&lt;script&gt;Dairy &amp; Co", "2026-03-01", "A-17", "2026-01-12", "air &lt;b&gt;bubble"];
    assert_says(&page, &given);
    assert_says(
        &page,
        &["PASS", figure, "guarded rule", &checksum, "Approved by", "accreditation"],
    );
    assert!(!page.contains("<script") && !page.contains("<b>bubble"));
}

#[test]
fn a_unit_that_fails_gets_its_certificate_too() {
    let folder = bench(&[DESIGN, &least_duty(2.0 * design_duty())]);
    folder.run(&format!("{VERIFY} -o test.html")).fails(1, &["`fail`", "[test]"]);
    assert_says(&folder.read("test.html"), &["FAIL"]);
}

#[test]
fn the_report_has_the_test_and_the_same_verdict() {
    let folder = tested();
    let said = folder.run(VERIFY).success();
    let figure = said.split(" at ").next().unwrap().strip_prefix("PASS: ").unwrap();
    let page = folder.run("report rig.toml log.csv --rows -o -").success();
    assert_says(&page, &["&lt;script&gt;Dairy &amp; Co", "PASS", figure]);
}
