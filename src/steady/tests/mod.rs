//! The detector and the average, on streams whose truth is known.

mod cycles;
mod levels;
mod plateaus;
mod rates;
mod repeats;
mod steps;
mod together;
mod waiting;

use std::ops::Range;

use rand::SeedableRng;
use rand_chacha::ChaCha8Rng;
use rand_distr::{Distribution, StandardNormal};

use super::SteadyLimits;
use super::*;
use crate::channel::{Channel, Conversion, Sample, test_channels};

const TEMPERATURE: &str = "T = { unit = 'degC' }";
const FLOW: &str = "F = { unit = 'kg/s' }";

/// Seeded normal noise of this standard deviation.
fn noise(seed: u64, sigma: f64) -> impl FnMut() -> f64 {
    let mut random = ChaCha8Rng::seed_from_u64(seed);
    move || sigma * Distribution::<f64>::sample(&StandardNormal, &mut random)
}

fn seconds(range: Range<u32>) -> impl Iterator<Item = f64> + Clone {
    range.map(f64::from)
}

pub(super) fn sample(time: f64, readings: &[f64]) -> Sample<'_> {
    Sample {
        time,
        origin: None,
        segment: 0,
        step: None,
        is_waiting: false,
        is_hold_done: None,
        line: time as u64 + 2,
        label: None,
        readings,
        held: &[],
    }
}

fn with_default_limits<T>(
    channels: &str,
    new: fn(&[Channel], &SteadyLimits, &Conversion) -> T,
) -> T {
    let channels = test_channels(channels);
    new(&channels, &SteadyLimits::default(), &Conversion::new(&channels, &[]).unwrap())
}

fn detector(channels: &str) -> Detector {
    with_default_limits(channels, Detector::new)
}

/// Runs a whole stream of one channel through `detector`.
fn run(
    detector: &mut Detector,
    times: impl Iterator<Item = f64>,
    mut reading: impl FnMut(f64) -> f64,
) -> Vec<Plateau> {
    let mut found: Vec<_> =
        times.filter_map(|t| detector.push(&sample(t, &[reading(t)]))).collect();
    found.extend(detector.finish());
    found
}

fn plateaus(
    channel: &str,
    times: impl Iterator<Item = f64>,
    reading: impl FnMut(f64) -> f64,
) -> Vec<Plateau> {
    run(&mut detector(channel), times, reading)
}

/// The level of the one plateau in a stream of one sample a second.
#[track_caller]
fn only_level(channel: &str, length: u32, reading: impl FnMut(f64) -> f64) -> Level {
    let found = plateaus(channel, seconds(0..length), reading);
    assert_eq!(found.len(), 1, "{found:#?}");
    found[0].levels[0]
}

fn average(
    channel: &str,
    times: impl Iterator<Item = f64>,
    mut reading: impl FnMut(f64) -> f64,
) -> Plateau {
    let mut average = with_default_limits(channel, Average::new);
    times.for_each(|t| average.push(&sample(t, &[reading(t)])));
    average.finish().unwrap()
}

#[track_caller]
fn assert_near(found: f64, expected: f64, within: f64) {
    assert!((found - expected).abs() <= within, "{found} is not {expected} ± {within}");
}
