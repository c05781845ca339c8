//! The limit of a sum or a difference of channels that wander.

use std::f64::consts::TAU;

use super::*;
use crate::channel::ChannelId;

/// The share of runs whose limit covers the first channel plus `sign` times the second, which are
/// truly zero; and the mean limit over the spread that the runs show.
fn coverage<F: FnMut(f64) -> [f64; 2]>(sign: f64, stream: impl Fn(u64) -> F) -> (f64, f64) {
    const RUNS: u32 = 200;
    let fresh = with_default_limits("A = { unit = 'degC' }\nB = { unit = 'degC' }", Average::new);
    let (mut covered, mut limits, mut squares) = (0.0, 0.0, 0.0);
    for seed in 0..RUNS {
        let (mut average, mut readings) = (fresh.clone(), stream(seed.into()));
        seconds(0..600).for_each(|t| average.push(&sample(t, &readings(t))));
        let plateau = average.finish().unwrap();
        let mut effects = [0.0; 2];
        for (channel, weight) in [(0, 1.0), (1, sign)] {
            for (ChannelId(cause), amount) in plateau.scatter_parts().of(ChannelId(channel)) {
                effects[cause] += weight * amount;
            }
        }
        let error = plateau.levels[0].mean + sign * plateau.levels[1].mean;
        let limit = effects[0].hypot(effects[1]);
        covered += f64::from(error.abs() <= limit);
        limits += limit;
        squares += error * error;
    }
    let runs = f64::from(RUNS);
    (covered / runs, limits / runs / (1.96 * (squares / runs).sqrt()))
}

fn wander(seed: u64) -> impl FnMut() -> f64 {
    let (mut level, mut noise) = (0.0, noise(seed, 0.05));
    move || {
        level = 0.9 * level + noise();
        level
    }
}

#[test]
fn what_channels_share_cancels_in_a_difference_and_adds_in_a_sum() {
    for (shared, sign) in [(0.9, -1.0), (0.9, 1.0), (0.0, -1.0)] {
        let (covered, width) = coverage(sign, |seed| {
            let (mut first, mut second) = (wander(seed), wander(seed + 1000));
            move |_| {
                let inlet = first();
                [inlet, shared * inlet + (1.0 - shared) * second()]
            }
        });
        assert!(
            (0.92..=0.995).contains(&covered) && width < 1.7,
            "{shared}, {sign}: {covered}, {width}"
        );
    }
}

#[test]
fn the_highs_and_lows_of_an_oscillation_cancel_in_its_mean() {
    let (covered, width) = coverage(-1.0, |seed| {
        let (mut noise, period) = (noise(seed, 0.02), 40.0 + 0.2 * seed as f64);
        move |t| {
            let phase = TAU * t / period + seed as f64;
            [phase.sin() + noise(), 0.7 * (phase - 0.5).sin() + noise()]
        }
    });
    assert!(covered >= 0.92 && width < 4.0, "{covered}, {width}");
}
