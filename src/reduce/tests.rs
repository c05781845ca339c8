//! One set of readings → a point, against figures worked out by hand.

use super::*;
use crate::channel::Sample;
use crate::results::Flag;
use crate::rig::tests::{BALANCED, assert_near, no_readings};

/// That of the balanced rig, with `more` laid over it.
fn point(more: &str) -> Point {
    let reducer = Reducer::new(&Rig::parse(&[BALANCED, more]).unwrap()).unwrap();
    let origin =
        Origin { name: "log".into(), log: None, conversion: no_readings().conversion.clone() };
    let sample = Sample {
        time: 0.0,
        origin: None,
        segment: 0,
        step: None,
        is_waiting: false,
        is_hold_done: None,
        line: 1,
        label: None,
        readings: &[],
        held: &[],
    };
    reducer.point(1, Arc::new(origin), Plateau::of_sample(&sample))
}

#[test]
fn a_balanced_point_has_its_duty_over_its_difference() {
    let found = point("");
    assert!(found.findings.is_empty());
    assert_near(found.values.or_nan(Quantity::Ua), 40e3 / 30.0, 1e-9);
    assert_near(found.values.or_nan(Quantity::Effectiveness), 0.25, 1e-12);
}

#[test]
fn the_balance_is_on_the_mean_duty_and_the_results_on_the_one_that_is_chosen() {
    for (choice, duty) in [("mean", 42e3), ("hot", 44e3), ("cold", 40e3)] {
        let found = point(&format!("hot.flow = '1.1 kg/s'\naccept.duty = '{choice}'"));
        assert_near(found.values.or_nan(Quantity::Imbalance), 4.0 / 42.0, 1e-12);
        assert_near(found.values.or_nan(Quantity::Q), duty, 1e-12);
        assert!(found.has(Flag::Balance) && !found.accepted());
    }
}

#[test]
fn independent_errors_add_in_quadrature() {
    let found = point("hot = { flow = '1 kg/s ± 3 %', t_out = '50 degC ± 0.4 K' }");
    assert_near(found.u95.or_nan(Quantity::QHot), 0.05 * 40e3, 1e-6);
    assert_near(found.u95.or_nan(Quantity::Q), 0.025 * 40e3, 1e-6);
    let largest = found.effects.budget(Quantity::QHot)[0];
    assert_eq!(largest.cause.name(), "hot.t_out");
    assert_near(largest.share, 0.64, 1e-6);
}

#[test]
fn a_stream_that_goes_the_wrong_way_leaves_no_duty() {
    let found = point("cold.t_out = '19 degC'");
    assert!(found.has(Flag::WrongDirection) && found.values.get(Quantity::Q).is_none());
}
