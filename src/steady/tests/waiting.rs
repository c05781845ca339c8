//! What the detector says while, and after, it finds nothing.

use super::*;

fn explanation(
    channel: &str,
    times: impl Iterator<Item = f64>,
    reading: impl FnMut(f64) -> f64,
) -> String {
    let mut detector = detector(channel);
    assert_eq!(run(&mut detector, times, reading), []);
    detector.nothing_steady("run.csv").to_string()
}

#[test]
fn the_channel_at_fault_is_named_with_its_movement_in_its_own_unit() {
    let said = explanation("tank = { unit = 'degF' }", seconds(0..600), |t| 60.0 - t / 60.0);
    assert!(
        said.contains(
            "`tank` moved 1.8 degF (limit 0.36 degF), and was unsteady in 55 of 55 windows"
        ),
        "{said}"
    );
    let said = explanation(FLOW, seconds(0..100), |_| f64::NAN);
    assert!(said.contains("`F` has no readings"), "{said}");
}

#[test]
fn a_short_or_broken_log_is_called_so() {
    let said = explanation(TEMPERATURE, seconds(0..31), |_| 20.0);
    assert!(
        said.contains("it has 31 samples over 30 s, which is shorter than one window (60 s"),
        "{said}"
    );
    let said = explanation(TEMPERATURE, seconds(0..20).chain(seconds(100..141)), |_| 20.0);
    assert!(said.contains("into 2 parts, and the longest has 41 samples over 40 s"), "{said}");
}

#[test]
fn the_time_left_is_forecast_from_the_approach() {
    let (mut detector, mut noise) = (detector(TEMPERATURE), noise(10, 0.02));
    let mut phase_at = |t: f64| {
        detector.push(&sample(t, &[45.0 - 20.0 * (-t / 80.0).exp() + noise()]));
        detector.status(t).phase
    };
    let phases: Vec<_> = seconds(0..600).map(&mut phase_at).collect();
    assert_eq!(phases[0], Phase::Filling { left: 60.0 });
    let steady = phases.iter().position(|phase| matches!(phase, Phase::Steady { .. })).unwrap();
    for now in [100, 200, 300] {
        let Phase::Settling { channel: 0, left: Some(left) } = phases[now] else {
            panic!("{:?}", phases[now])
        };
        assert_near(left, (steady - now) as f64, 0.25 * (steady - now) as f64);
    }
}

#[test]
fn a_ramp_has_no_forecast() {
    let mut detector = detector(TEMPERATURE);
    seconds(0..100).for_each(|t| assert_eq!(detector.push(&sample(t, &[20.0 + t / 60.0])), None));
    let status = detector.status(99.0);
    assert_eq!(status.phase, Phase::Settling { channel: 0, left: None });
    assert_eq!(status.channels[0].fault.as_deref(), Some("moved 1 K (limit 0.2 K)"));
    assert!(status.channels[0].rising);
    assert_eq!(detector.last_window().unwrap().end, 99.0);
}
