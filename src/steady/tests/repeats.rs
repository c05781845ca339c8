//! Spikes that agree with each other, and the filter's shortcut.

use rand::RngExt;

use super::*;
use crate::steady::filter::{Filter, ReadingRun};

/// What the detector, the average and the screen each say of 600 readings of a flow.
fn doubts(mut reading: impl FnMut(u32) -> f64) -> [Option<String>; 3] {
    let (mut detector, mut average) = (detector(FLOW), with_default_limits(FLOW, Average::new));
    let mut screen = SpikeScreen::new(["F".into()].into_iter());
    for second in 0..600 {
        let readings = [reading(second)];
        detector.push(&sample(second.into(), &readings));
        average.push(&sample(second.into(), &readings));
        screen.push(readings);
    }
    detector.finish();
    average.finish();
    [detector.spike_doubt(), average.spike_doubt(), screen.doubt()]
}

#[test]
fn spikes_that_agree_are_doubted() {
    let mut noise = noise(1, 0.002);
    for said in doubts(|second| if second % 50 == 25 { 0.7 } else { 2.0 + noise() }) {
        let said = said.unwrap();
        assert!(said.starts_with("12 of the 600 readings of `F`"), "{said}");
        assert!(said.contains("as at 0.7"), "{said}");
    }
}

#[test]
fn several_channels_share_one_sentence() {
    let mut screen = SpikeScreen::new(["a", "b", "c", "d"].map(String::from).into_iter());
    for row in 0..600 {
        let reading = if row % 50 == 25 { 0.7 } else { 2.0 };
        screen.push([reading, 2.0, reading, reading]);
    }
    let said = screen.doubt().unwrap();
    assert!(said.contains("of `a` are") && said.contains("so do those of `c` and `d`;"), "{said}");
}

#[test]
fn a_last_digit_that_flickers_is_not_doubted() {
    for (level, flicker) in [(20.0, 20.1), (20.0, 20.0625), (0.0, -1e-6), (0.2, 0.3), (0.0, 1.0)] {
        let said = doubts(|second| if second % 50 == 25 { flicker } else { level });
        assert_eq!(said, [None, None, None], "{flicker}");
    }
}

#[test]
fn scattered_spikes_rare_ones_and_steps_are_not() {
    let (mut noise, mut wild) = (noise(1, 0.002), noise(2, 20.0));
    let scattered = doubts(|second| 2.0 + if second % 50 == 25 { wild() } else { noise() });
    let rare = doubts(|second| if second % 200 == 25 { 0.7 } else { 2.0 + noise() });
    let steps = doubts(|second| noise() + if second / 50 % 2 == 0 { 0.7 } else { 2.0 });
    assert_eq!([scattered, rare, steps].concat(), vec![None; 9]);
}

#[test]
fn a_run_of_readings_is_filtered_as_they_would_be_one_by_one() {
    let mut random = ChaCha8Rng::seed_from_u64(3);
    let mut accepted = 0;
    for seed in 0..200 {
        let (mut noise, new) = (noise(seed, 0.05), || Filter::new(SteadyRule::Absolute(0.2), 5.0));
        let (mut quick, mut plain) = ([new(), new()], [new(), new()]);
        for _ in 0..8 {
            let mut reading = |level: f64| match random.random_range(0..60) {
                0 => f64::NAN,
                1 => 900.0,
                _ => level + (noise() * 20.0).round() / 20.0,
            };
            let rows: Vec<_> = (0..20).map(|_| [reading(20.0), reading(-3.0)]).collect();
            let run = ReadingRun::over([&quick[0], &quick[1]], rows.iter().copied());
            for lane in 0..2 {
                let one_by_one = |filter: &mut Filter| {
                    for (index, row) in rows.iter().enumerate() {
                        filter.take(row[lane], || rows[index + 1..].iter().map(|row| row[lane]));
                    }
                };
                one_by_one(&mut plain[lane]);
                match quick[lane].accept(&run, lane) {
                    true => accepted += 1,
                    false => one_by_one(&mut quick[lane]),
                }
                let [quick, plain] =
                    [&mut quick[lane], &mut plain[lane]].map(|own| format!("{:?}", own.close(20)));
                assert_eq!(quick, plain, "seed {seed}");
            }
        }
    }
    assert!(accepted > 1000, "{accepted}");
}
