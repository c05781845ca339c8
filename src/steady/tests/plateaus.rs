//! Where plateaus are found, and where they must not be.

use std::f64::consts::TAU;

use super::*;

fn spans(found: &[Plateau]) -> Vec<(f64, f64)> {
    found.iter().map(|plateau| (plateau.start, plateau.end)).collect()
}

#[test]
fn a_still_log_is_one_plateau_of_all_its_samples() {
    for length in [60, 61, 125, 5000] {
        let found = plateaus(TEMPERATURE, seconds(0..length), |_| 20.1);
        assert_eq!(spans(&found), [(0.0, f64::from(length - 1))]);
        assert_eq!(
            (found[0].samples, found[0].lines.clone()),
            (length.into(), 2..=u64::from(length) + 1)
        );
        assert_eq!(
            found[0].levels,
            [Level { mean: 20.1, readings: length.into(), ..Level::default() }]
        );
    }
}

#[test]
fn a_step_is_never_inside_a_point_at_any_rate() {
    for interval in [0.001, 0.1, 1.0, 3.0, 10.0, 60.0] {
        let half = (interval * 25.0_f64).max(150.0);
        for seed in 0..if interval < 0.1 { 1 } else { 30 } {
            let (mut noise, step) = (noise(seed, 0.03), half + seed as f64 * 0.7);
            let times = (0..(2.0 * half / interval) as u32).map(|i| f64::from(i) * interval);
            let found =
                plateaus(TEMPERATURE, times, |t| if t < step { 20.0 } else { 21.0 } + noise());
            assert_eq!(found.len(), 2, "every {interval} s, seed {seed}: {:?}", spans(&found));
            assert!(found[0].end < step && found[1].start >= step, "{:?}", spans(&found));
        }
    }
}

#[test]
fn the_settling_start_is_left_out() {
    let mut noise = noise(1, 0.02);
    let level = only_level(TEMPERATURE, 700, |t| 45.0 - 20.0 * (-t / 60.0).exp() + noise());
    // The first steady window lies 0.2 K low, and would pull the mean down by 0.04 K.
    assert_near(level.mean, 45.0, 0.015);
}

#[test]
fn a_slow_approach_gives_its_plateau_once() {
    for seed in 0..40 {
        let mut noise = noise(seed, 0.05);
        only_level(TEMPERATURE, 3000, |t| 45.0 - 10.0 * (-t / 300.0).exp() + noise());
    }
}

#[test]
fn a_noisy_flow_meter_is_steady_for_an_hour() {
    for seed in 0..20 {
        let mut noise = noise(seed, 0.17);
        let level = only_level(FLOW, 3600, |_| 1.0 + noise());
        assert_near(level.scatter, 1.96 * 0.17 / 60.0, 0.005);
        assert_eq!((level.spikes, level.drift, level.frozen), (0, None, false));
    }
}

#[test]
fn a_cooling_tank_is_never_steady() {
    for interval in [1.0, 10.0] {
        let mut noise = noise(2, 0.02);
        let times = seconds(0..1200).map(|t| t * interval);
        assert_eq!(plateaus(TEMPERATURE, times, |t| 90.0 - 0.4 * t / 60.0 + noise()), []);
    }
}

#[test]
fn a_cycling_thermostat_is_not_steady_at_its_peaks() {
    for (period, interval) in [(30.0, 1.0), (60.0, 1.0), (100.0, 1.0), (150.0, 1.0), (150.0, 10.0)]
    {
        let mut noise = noise(3, 0.02);
        let times = seconds(0..1500).map(|t| t * interval);
        let found =
            plateaus(TEMPERATURE, times, |t| 50.0 + 0.8 * (TAU * t / period).sin() + noise());
        assert_eq!(found, [], "a period of {period} s");
    }
}

#[test]
fn a_coarse_sensor_may_flicker_or_sit_still() {
    for (step, truth) in [(0.25, 20.0), (0.25, 20.06), (0.25, 20.125), (1.0, 20.42), (1.0, 20.5)] {
        let mut noise = noise(4, 0.05);
        let level = only_level(TEMPERATURE, 1800, |_| ((truth + noise()) / step).round() * step);
        assert_near(level.mean, truth, step / 2.0);
        assert_eq!((level.spikes, level.drift, level.frozen), (0, None, false));
    }
}

#[test]
fn a_change_of_nozzles_ends_a_point() {
    let found =
        plateaus("nozzles = { unit = '' }", seconds(0..400), |t| if t < 199.0 { 2.0 } else { 3.0 });
    assert_eq!(found.iter().map(|plateau| plateau.levels[0].mean).collect::<Vec<_>>(), [2.0, 3.0]);
}

#[test]
fn a_change_in_the_last_seconds_is_left_out() {
    let found = plateaus(TEMPERATURE, seconds(0..203), |t| if t < 200.0 { 20.0 } else { 20.6 });
    assert_eq!(found[0].levels[0].mean, 20.0);
}

#[test]
fn a_gap_a_backward_step_or_a_reconnect_starts_afresh() {
    let found = plateaus(
        TEMPERATURE,
        seconds(0..100).chain(seconds(130..230)).chain(seconds(0..100)),
        |_| 20.0,
    );
    assert_eq!(spans(&found), [(0.0, 99.0), (130.0, 229.0), (0.0, 99.0)]);

    let mut detector = detector(TEMPERATURE);
    let push = |t| detector.push(&Sample { segment: u32::from(t >= 100.0), ..sample(t, &[20.0]) });
    assert_eq!(spans(&seconds(0..200).filter_map(push).collect::<Vec<_>>()), [(0.0, 99.0)]);
}

#[test]
fn repeated_and_uneven_times_do_not_split_a_plateau() {
    let to_the_minute = seconds(0..900).map(|t| (t / 60.0).floor() * 60.0);
    assert_eq!(plateaus(TEMPERATURE, to_the_minute, |_| 20.0)[0].samples, 900);
    let uneven = seconds(0..300).map(|t| 2.0 * t + 0.9 * (1.7 * t).sin());
    assert_eq!(plateaus(TEMPERATURE, uneven, |_| 20.0)[0].samples, 300);
}

#[test]
fn a_few_missing_readings_are_counted_and_many_block_the_point() {
    let gappy = |lost: fn(u32) -> bool| move |t: f64| if lost(t as u32) { f64::NAN } else { 20.0 };
    let level = only_level(TEMPERATURE, 300, gappy(|t| t % 50 == 0 || (101..106).contains(&t)));
    assert_eq!((level.mean, level.missing), (20.0, 11));
    assert_eq!(plateaus(TEMPERATURE, seconds(0..600), gappy(|t| t % 3 == 0)), []);
}

#[test]
fn an_ignored_channel_neither_moves_nor_blocks_a_point() {
    let mut detector = detector("T = { unit = 'degC' }\nroom = { unit = 'degC', steady = false }");
    let room = |t| if t < 100.0 { f64::NAN } else { t };
    assert_eq!(seconds(0..300).find_map(|t| detector.push(&sample(t, &[20.0, room(t)]))), None);
    assert_eq!(detector.finish().unwrap().samples, 300);
}

#[test]
fn a_plateau_carries_its_latest_label() {
    let mut detector = detector(TEMPERATURE);
    for t in seconds(0..900) {
        let label = [(5.0, "warm-up"), (300.0, "run 4")]
            .iter()
            .find(|(at, _)| *at == t)
            .map_or("", |(_, label)| label);
        detector.push(&Sample { label: Some(label), ..sample(t, &[20.0]) });
    }
    assert_eq!(detector.finish().unwrap().label.as_deref(), Some("run 4"));
}

#[test]
fn a_plateau_of_days_keeps_few_blocks_and_every_sample() {
    let mut detector = detector(TEMPERATURE);
    for t in seconds(0..200_000) {
        assert_eq!(detector.push(&sample(t, &[20.0 + 0.1 * (t % 2.0)])), None);
        assert!(detector.cutter.blocks.len() <= 64);
    }
    let plateau = detector.finish().unwrap();
    assert_eq!(plateau.samples, 200_000);
    assert_near(plateau.levels[0].mean, 20.05, 1e-9);
}

#[test]
fn a_thermocouple_that_is_often_open_is_not_taken_for_a_noisy_one() {
    for open in [|t: u32| t.is_multiple_of(2), |t: u32| t % 5 < 2, |t: u32| t % 12 < 5] {
        let mut noise = noise(11, 0.02);
        assert_eq!(
            plateaus(TEMPERATURE, seconds(0..900), |t| if open(t as u32) {
                1356.84
            } else {
                20.0 + noise()
            }),
            []
        );
    }
}

#[test]
fn a_damped_flow_meter_seldom_splits_a_plateau() {
    let count = |seed| {
        let (mut noise, mut x) = (noise(seed, 0.006), 0.0);
        let reading = |_| {
            x = 0.8 * x + noise();
            1.0 + x
        };
        plateaus(FLOW, seconds(0..900), reading).len()
    };
    let counts: Vec<_> = (0..40).map(count).collect();
    assert!(counts.iter().filter(|&&count| count == 1).count() >= 30, "{counts:?}");
}

#[test]
fn a_step_of_a_plan_ends_the_plateau_and_its_wait_is_in_none() {
    let mut detector = detector(TEMPERATURE);
    let push = |t: f64| {
        let (step, is_waiting) = (Some(t as u32 / 200 + 1), t % 200.0 < 80.0);
        detector.push(&Sample { step, is_waiting, ..sample(t, &[50.0]) })
    };
    let found: Vec<_> =
        seconds(0..410).filter_map(push).map(|p| (p.step, p.start, p.end)).collect();
    assert_eq!(found, [(Some(1), 80.0, 199.0), (Some(2), 280.0, 399.0)]);
}
