//! Rigs that cycle about a level.

use std::f64::consts::TAU;

use super::*;

fn by_cycles() -> Detector {
    let channels = test_channels(TEMPERATURE);
    let limits = SteadyLimits { cycles: true, ..SteadyLimits::default() };
    Detector::new(&channels, &limits, &Conversion::new(&channels, &[]).unwrap())
}

#[test]
fn whole_cycles_of_any_period_and_shape_average_to_the_level() {
    let shapes: [fn(f64) -> f64; 2] = [
        |phase| (TAU * phase).sin(),
        |phase| {
            let phase = phase.fract();
            2.0 * (phase / 0.3).min((1.0 - phase) / 0.7) - 1.0
        },
    ];
    for (period, shape) in
        [17.0, 45.0, 72.0, 130.0, 310.0].into_iter().flat_map(|p| shapes.map(|s| (p, s)))
    {
        let mut noise = noise(1, 0.02);
        let length = (5.6 * f64::max(period, 90.0)) as u32;
        let found =
            run(&mut by_cycles(), seconds(0..length), |t| 60.0 + shape(t / period + 0.2) + noise());
        assert_eq!(found.len(), 1, "{period}: {found:#?}");
        let level = found[0].levels[0];
        assert_near(level.mean, 60.0, 0.03);
        assert!(level.scatter < 0.1 && level.drift.is_none(), "{period}: {level:?}");
        let cycle = level.cycle.unwrap();
        assert_near(cycle.period.unwrap(), period, 0.03 * period + 2.5);
        assert!(found[0].end - found[0].start > 2.9 * period);
    }
}

#[test]
fn each_level_is_a_point_and_the_change_between_is_in_neither() {
    let level = |t: f64| 70.0 - 20.0 * (-(t - 900.0).max(0.0) / 40.0).exp();
    let found = run(&mut by_cycles(), seconds(0..2000), |t| level(t) + (TAU * t / 100.0).sin());
    assert_eq!(found.len(), 2, "{found:#?}");
    assert_near(found[0].levels[0].mean, 50.0, 0.03);
    assert_near(found[1].levels[0].mean, 70.0, 0.03);
}

#[test]
fn a_level_that_climbs_under_its_cycle_is_not_steady() {
    let mut detector = by_cycles();
    let found = run(&mut detector, seconds(0..1500), |t| 50.0 + 0.004 * t + (TAU * t / 80.0).sin());
    assert!(found.is_empty(), "{found:#?}");
    assert!(detector.nothing_steady("log").to_string().contains("three cycles"));
}

#[test]
fn without_a_period_a_cycle_is_one_window_and_a_still_rig_is_not_called_cycling() {
    let mut noise = noise(2, 0.02);
    assert!(run(&mut by_cycles(), seconds(0..170), |_| 50.0 + noise()).is_empty());
    let found = run(&mut by_cycles(), seconds(0..180), |_| 50.0 + noise());
    assert_eq!((found.len(), found[0].samples, found[0].levels[0].cycle), (1, 180, None));
}

#[test]
fn an_irregular_thermostat_is_one_point() {
    let (mut phase, mut rate, mut noise) = (0.0, 0.0, noise(3, 0.003));
    let found = run(&mut by_cycles(), seconds(0..9000), |_| {
        rate = 0.95 * rate + noise();
        phase += 1.0 / 15.0 + rate;
        50.0 + 0.5 * (TAU * phase).sin()
    });
    assert_eq!(found.len(), 1, "{found:#?}");
    assert!(found[0].samples > 8500 && found[0].levels[0].cycle.is_some());
    assert_near(found[0].levels[0].mean, 50.0, 0.01);
}

#[test]
fn cycles_whose_means_scatter_beyond_the_band_give_a_point_for_each_level() {
    let (mut points, mut covered) = (0, 0.0);
    for seed in 0..5 {
        let (mut chance, mut phase, mut period, mut bulge) = (noise(seed, 0.3), 0.0, 40.0, 0.0);
        let level = |t: f64| if t < 3000.0 { 50.0 } else { 53.0 };
        let found = run(&mut by_cycles(), seconds(0..6000), |t| {
            phase += 1.0 / period;
            if phase >= 1.0 {
                (phase, period, bulge) = (phase - 1.0, 40.0 * chance().exp(), 3.0 * chance());
            }
            level(t) + 1.5 * (TAU * phase).sin() + bulge * (TAU * phase / 2.0).sin().powi(2)
        });
        for plateau in &found {
            assert!(plateau.end < 3120.0 || plateau.start > 2880.0, "{plateau:?}");
            let Level { mean, scatter, .. } = plateau.levels[0];
            assert_near(mean, level(plateau.start.midpoint(plateau.end)), 0.1 + 1.5 * scatter);
            covered += plateau.end - plateau.start;
        }
        points += found.len();
    }
    assert!(points <= 14 && covered > 0.85 * 30_000.0, "{points} points over {covered} s");
}

/// What is advised for a stream, and that the stream has no point without it.
fn advice(length: u32, reading: impl Fn(f64) -> f64) -> String {
    let mut detector = detector(TEMPERATURE);
    assert!(run(&mut detector, seconds(0..length), &reading).is_empty());
    let mut remedies = Remedies::after(&detector);
    let mut pass = || {
        seconds(0..length).for_each(|t| remedies.push(&sample(t, &[reading(t)])));
        remedies.finish()
    };
    pass().or_else(pass).unwrap()
}

#[test]
fn the_settings_that_would_find_points_are_named_with_their_count() {
    let cycling = advice(900, |t| 50.0 + (TAU * t / 72.0).sin());
    assert!(cycling.starts_with("--set steady.cycles=true would find 1 point."), "{cycling}");
    let climbing = advice(900, |t| 50.0 + 0.003 * t + (TAU * t / 72.0).sin());
    // Three cycles of it climb by 0.43 K, and the bands that are tried lie half as much again apart.
    let line = |band| {
        format!(
            "--set steady.cycles=true --set \"steady.temperature={band} K\" would find 1 point."
        )
    };
    assert!([0.5, 0.6].iter().any(|band| climbing.starts_with(&line(band))), "{climbing}");
    let creeping = advice(900, |t| 10.0 * (t / 300.0).floor() + 0.0075 * t);
    assert!(
        creeping.starts_with("--set \"steady.temperature=0.5 K\" would find 3 points."),
        "{creeping}"
    );
    let short = advice(40, |t| 0.027 * t);
    assert!(
        short.starts_with("--set \"steady.temperature=0.6 K\" --set \"steady.window=20 s\""),
        "{short}"
    );
}
