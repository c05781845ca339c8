//! NIST's certified regression results, from the second starting point.

use crate::support::{assert_close, json, number};

/// Each parameter has a name, a start, and a certified value and standard error.
fn assert_certified(problem: &str, formula: &str, parameters: &[(&str, f64, f64, f64)]) {
    let table = format!("tests/fixtures/reference/strd/{problem}.csv");
    let start: Vec<_> =
        parameters.iter().map(|(name, start, ..)| format!("{name}={start}")).collect();
    let results =
        json(&["fit", &table, "--y", "y", "--formula", formula, "--start", &start.join(",")]);
    for &(name, _, value, error) in parameters {
        let found = &results["fits"][0]["parameters"][name];
        assert_close(number(&found["value"]), value, 1e-8, name);
        assert_close(number(&found["std_error"]), error, 1e-8, name);
    }
}

#[test]
fn a_power_as_written() {
    let parameters =
        [("b1", 0.7, 0.76886226176, 0.01828197386), ("b2", 4.0, 3.8604055871, 0.051726610913)];
    assert_certified("DanWood", "b1*x**b2", &parameters);
}

#[test]
fn a_logistic_curve() {
    let parameters = [
        ("b1", 75.0, 72.462237576, 1.7340283401),
        ("b2", 2.5, 2.6180768402, 0.088295217536),
        ("b3", 0.07, 0.067359200066, 0.0034465663377),
    ];
    assert_certified("Rat42", "b1 / (1+exp[b2-b3*x])", &parameters);
}

#[test]
fn three_exponentials_that_are_nearly_alike() {
    let parameters = [
        ("b1", 0.5, 0.086816414977, 0.017197908859),
        ("b2", 0.7, 0.95498101505, 0.097041624475),
        ("b3", 3.6, 0.84400777463, 0.041488663282),
        ("b4", 4.2, 2.9515951832, 0.10766312506),
        ("b5", 4.0, 1.5825685901, 0.058371576281),
        ("b6", 6.3, 4.9863565084, 0.034436403035),
    ];
    assert_certified("Lanczos3", "b1*exp(-b2*x) + b3*exp(-b4*x) + b5*exp(-b6*x)", &parameters);
}

#[test]
fn parameters_six_decades_apart() {
    let parameters = [
        ("b1", 0.02, 0.005609636471, 0.00015687892471),
        ("b2", 4000.0, 6181.3463463, 23.309021107),
        ("b3", 250.0, 345.22363462, 0.78486103508),
    ];
    assert_certified("MGH10", "b1 * exp[b2/(x+b3)]", &parameters);
}

#[test]
fn six_variables_that_are_nearly_collinear() {
    let parameters = [
        ("B0", 1.0, -3482258.63459582, 890420.383607373),
        ("B1", 1.0, 15.0618722713733, 84.9149257747669),
        ("B2", 1.0, -0.035819179292591, 0.0334910077722432),
        ("B3", 1.0, -2.02022980381683, 0.488399681651699),
        ("B4", 1.0, -1.03322686717359, 0.214274163161675),
        ("B5", 1.0, -0.0511041056535807, 0.22607320006937),
        ("B6", 1.0, 1829.15146461355, 455.478499142212),
    ];
    assert_certified("Longley", "B0 + B1*x1 + B2*x2 + B3*x3 + B4*x4 + B5*x5 + B6*x6", &parameters);
}
