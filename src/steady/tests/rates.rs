//! Channels that are read at different times.

use super::*;
use crate::channel::Hold;

const BOTH: &str = "T = { unit = 'degC' }\nF = { unit = 'kg/s' }";

/// Runs scans, in which a channel that was not read is `None`, through a hold and a detector.
fn scanned(
    detector: &mut Detector,
    scans: impl Iterator<Item = (f64, [Option<f64>; 2])>,
) -> Vec<Plateau> {
    let (mut hold, mut found) = (Hold::new(&test_channels(BOTH)), Vec::new());
    for (time, scan) in scans {
        hold.take(time, &scan.map(|x| x.unwrap_or(1e6)), &scan.map(|x| x.is_none()), |_| {});
        found.extend(detector.push(&Sample { held: hold.held(), ..sample(time, hold.readings()) }));
    }
    found.extend(detector.finish());
    found
}

#[test]
fn a_slow_noisy_flow_is_judged_and_averaged_on_its_own_readings() {
    for seed in 0..5 {
        let (mut warmth, mut scatter) = (noise(seed, 0.02), noise(seed + 100, 0.05));
        let scans = (0..6000).map(|n| {
            (f64::from(n) / 20.0, [Some(50.0 + warmth()), (n % 10 == 0).then(|| 1.0 + scatter())])
        });
        let found = scanned(&mut detector(BOTH), scans);
        assert_eq!(found.len(), 1, "{found:#?}");
        let flow = found[0].levels[1];
        assert_eq!((flow.missing, flow.readings + flow.spikes), (0, found[0].samples / 10));
        let expected = 1.96 * 0.05 / (flow.readings as f64).sqrt();
        assert!((0.8..2.0).contains(&(flow.scatter / expected)), "{flow:?}");
    }
}

#[test]
fn a_channel_that_is_read_once_gives_no_point() {
    let scans = seconds(0..600).map(|t| (t, [Some(50.0), (t == 0.0).then_some(1.0)]));
    let mut detector = detector(BOTH);
    assert!(scanned(&mut detector, scans).is_empty());
    assert!(detector.nothing_steady("log").to_string().contains("`F`"));
}

#[test]
fn a_point_ends_soon_after_a_channel_falls_silent() {
    let scans =
        seconds(0..600).map(|t| (t, [Some(50.0), (t < 300.0 && t % 2.0 == 0.0).then_some(1.0)]));
    let found = scanned(&mut detector(BOTH), scans);
    assert_eq!(found.len(), 1);
    assert_near(found[0].end, 305.0, 15.0);
}

#[test]
fn sensors_that_are_read_in_a_burst_once_a_minute_are_a_slow_log_without_gaps() {
    let flow = |minute: f64| if minute < 20.0 { 1.0 } else { 2.0 };
    let scans = seconds(0..40).flat_map(|minute| {
        [(60.0 * minute, [Some(50.0), None]), (60.0 * minute + 0.1, [None, Some(flow(minute))])]
    });
    let found = scanned(&mut detector(BOTH), scans);
    assert_eq!(found.iter().map(|plateau| plateau.levels[1].mean).collect::<Vec<_>>(), [1.0, 2.0]);
}

#[test]
fn a_spike_in_a_slow_channel_is_left_out() {
    let flow = |t: f64| if t == 150.0 { 9.0 } else { 1.0 };
    let scans = seconds(0..300).map(|t| (t, [Some(50.0), (t % 2.0 == 0.0).then(|| flow(t))]));
    let found = scanned(&mut detector(BOTH), scans);
    assert_eq!((found.len(), found[0].levels[1].mean, found[0].levels[1].spikes), (1, 1.0, 1));
}
