//! What a plateau says of each channel.

use super::*;

#[test]
fn a_spike_is_left_out_and_counted_wherever_it_falls() {
    for interval in [1.0, 10.0] {
        for at in [0, 1, 2, 9, 10, 57, 118, 119] {
            let mut noise = noise(5, 0.02);
            let times = seconds(0..120).map(|t| t * interval);
            let found = plateaus(TEMPERATURE, times, |t| {
                if t == f64::from(at) * interval { 1356.84 } else { 20.0 + noise() }
            });
            assert_eq!(
                (found.len(), found[0].levels[0].spikes),
                (1, 1),
                "at {at}, every {interval} s"
            );
            assert_near(found[0].levels[0].mean, 20.0, 0.01);
        }
    }
}

#[test]
fn a_longer_burst_is_never_averaged_in() {
    for length in 2..12 {
        let mut noise = noise(6, 0.02);
        let burst = 148.0..148.0 + f64::from(length);
        let found = plateaus(TEMPERATURE, seconds(0..300), |t| {
            if burst.contains(&t) { 1356.84 } else { 20.0 + noise() }
        });
        assert_eq!(found.len(), if length <= 3 { 1 } else { 2 });
        for plateau in &found {
            assert_near(plateau.levels[0].mean, 20.0, 0.01);
        }
    }
}

#[test]
fn a_noisy_channel_that_stops_is_frozen() {
    let (mut noise, mut last) = (noise(7, 0.03), 0.0);
    let level = only_level(TEMPERATURE, 300, |t| {
        last = if t < 200.0 { (100.0 * (20.0 + noise())).round() / 100.0 } else { last };
        last
    });
    assert!(level.frozen);
}

#[test]
fn a_coarse_or_noiseless_sensor_that_settles_is_not_frozen() {
    for (step, sigma) in [(0.25, 0.02), (0.001, 0.0)] {
        let mut noise = noise(8, sigma);
        let reading = |t: f64| ((45.0 - 20.0 * (-t / 30.0).exp() + noise()) / step).round() * step;
        assert!(!only_level(TEMPERATURE, 900, reading).frozen);
    }
}

#[test]
fn a_creep_inside_the_limit_is_flagged_as_drift() {
    let mut noise = noise(9, 0.02);
    let level = only_level(TEMPERATURE, 1800, |t| 20.0 + 0.15 * t / 60.0 + noise());
    assert!((3.5..4.5).contains(&level.drift.unwrap()), "{level:?}");
}

/// The share of runs in which the limit of the mean covers the true level.
fn coverage(length: u32, correlation: f64, white: f64) -> f64 {
    const RUNS: u32 = 1000;
    let covered = (0..RUNS).filter(|&seed| {
        let mut noise = noise(seed.into(), 0.03);
        let mut x = noise();
        let reading = |_| {
            x = correlation * x + (1.0 - correlation * correlation).sqrt() * noise();
            20.0 + x + white * noise()
        };
        let level = plateaus(TEMPERATURE, seconds(0..length), reading)[0].levels[0];
        (level.mean - 20.0).abs() <= level.scatter
    });
    covered.count() as f64 / f64::from(RUNS)
}

#[test]
fn the_limit_of_the_mean_covers_95_per_cent() {
    let cases = [
        (60, 0.0, 0.0),
        (300, 0.0, 0.0),
        (120, 0.5, 0.0),
        (120, 0.9, 0.0),
        (600, 0.9, 0.0),
        (600, 0.9, 1.0),
    ];
    for (length, correlation, white) in cases {
        let covered = coverage(length, correlation, white);
        println!("{length} samples, correlation {correlation}, white {white}: {covered}");
        assert!(
            (0.925..=0.975).contains(&covered),
            "{covered} of {length} samples correlated by {correlation}"
        );
    }
}

#[test]
fn an_average_has_students_limit() {
    // Mean 10.2 and s = 0.158114, with t = 2.776445 for four degrees of freedom.
    let readings = [10.0, 10.4, 10.1, 10.3, 10.2];
    let level = average(TEMPERATURE, seconds(0..5), |t| readings[t as usize]).levels[0];
    assert_near(level.mean, 10.2, 1e-12);
    assert_near(level.scatter, 2.776445 * 0.158114 / 5.0_f64.sqrt(), 1e-6);
}

#[test]
fn an_average_drops_spikes_and_flags_drift_but_takes_every_row() {
    let reading = |t| match t {
        30.0 => 1356.84,
        70.0 => f64::NAN,
        _ => 20.0 + t / 50.0,
    };
    let plateau = average(TEMPERATURE, seconds(0..101), reading);
    let level = plateau.levels[0];
    assert_eq!((plateau.samples, level.spikes, level.missing), (101, 1, 1));
    assert_near(level.mean, 21.0, 1e-12);
    assert_near(level.drift.unwrap(), 2.0, 0.2);
}

#[test]
fn an_average_of_too_few_readings_has_no_mean() {
    let level =
        average(TEMPERATURE, seconds(0..100), |t| if t < 30.0 { 20.0 } else { f64::NAN }).levels[0];
    assert!(level.mean.is_nan());
    assert_eq!(with_default_limits(TEMPERATURE, Average::new).finish(), None);
}
