//! Known levels, one after another, under noise and a lag.

use super::*;

/// In steps.
const LEVELS: [f64; 6] = [0.0, 1.0, 2.0, 1.0, 3.0, 0.0];

#[derive(Clone, Copy, Debug)]
struct Staircase {
    sigma: f64,
    interval: f64,
    lag: f64,
    step: f64,
}

#[derive(Debug, Default, PartialEq)]
struct Mistakes {
    spanning: usize,
    lost: usize,
    split: usize,
}

impl Staircase {
    fn dwell(self) -> f64 {
        f64::max(1500.0, 8.0 * self.lag)
    }

    fn run(self, detector: &mut Detector, seed: u64) -> Vec<Plateau> {
        let (mut noise, mut level) = (noise(seed, self.sigma), 0.0);
        let count = (6.0 * self.dwell() / self.interval) as u32;
        run(detector, seconds(0..count).map(|index| index * self.interval), |t| {
            let goal = self.step * LEVELS[(t / self.dwell()) as usize];
            level = goal + (level - goal) * (-self.interval / self.lag).exp();
            20.0 + level + noise()
        })
    }

    fn judge(self, found: &[Plateau], mistakes: &mut Mistakes) {
        let (mut hits, dwell) = ([0; 6], self.dwell());
        for plateau in found {
            let part = |level: &usize| {
                let start = *level as f64 * dwell;
                plateau.end.min(start + dwell) - plateau.start.max(start + self.lag)
            };
            match (0..6).filter(|level| part(level) > 0.05 * dwell).count() {
                0 | 1 => hits[(plateau.start.midpoint(plateau.end) / dwell) as usize] += 1,
                _ => mistakes.spanning += 1,
            }
        }
        mistakes.lost += hits.iter().filter(|&&count| count == 0).count();
        mistakes.split += hits.iter().filter(|&&count| count > 1).count();
    }
}

/// Every step in it is at least four times the noise.
fn grid() -> Vec<Staircase> {
    let mut all = Vec::new();
    for (sigma, interval) in
        [0.02, 0.1, 0.3].into_iter().flat_map(|s| [2.0, 10.0, 30.0].map(|i| (s, i)))
    {
        for lag in [0.0, 30.0, 120.0, 400.0] {
            let steps = [0.5, 1.5, 5.0].into_iter().filter(|step| *step >= 4.0 * sigma);
            all.extend(steps.map(|step| Staircase { sigma, interval, lag, step }));
        }
    }
    all
}

#[test]
fn no_plateau_spans_two_levels_and_none_is_lost() {
    let mut mistakes = Mistakes::default();
    for (index, staircase) in grid().into_iter().enumerate() {
        for seed in 0..3 {
            let found = staircase.run(&mut detector(TEMPERATURE), 3 * index as u64 + seed);
            staircase.judge(&found, &mut mistakes);
        }
    }
    println!("{mistakes:?}");
    // Of these 1,728 levels, single windows alone lose 482, split 8, and give 115 plateaus that span two.
    assert_eq!((mistakes.spanning, mistakes.lost), (0, 0), "{mistakes:?}");
    assert!(mistakes.split <= 8, "{mistakes:?}");
}

#[test]
fn a_level_s_mean_is_not_pulled_by_the_changes_beside_it() {
    let staircase = Staircase { sigma: 0.3, interval: 10.0, lag: 100.0, step: 3.0 };
    let is_covered = |(plateau, level): (Plateau, f64)| {
        (plateau.levels[0].mean - 20.0 - 3.0 * level).abs() <= plateau.levels[0].scatter
    };
    let all = (0..50)
        .flat_map(|seed| staircase.run(&mut detector(TEMPERATURE), seed).into_iter().zip(LEVELS));
    let covered = all.filter(|pair| is_covered(pair.clone())).count();
    assert!(covered >= 270, "{covered} of 300");
}

#[test]
fn the_rig_is_not_called_steady_once_its_level_is_seen_to_leave() {
    let (mut detector, mut noise) = (detector(TEMPERATURE), noise(1, 0.3));
    let ended = seconds(0..300).map(|index| 10.0 * index).find_map(|t| {
        let level = 23.0 - 3.0 * (-(t - 1500.0).max(0.0) / 200.0).exp();
        detector.push(&sample(t, &[level + noise()])).map(|plateau| (t, plateau.end))
    });
    let (now, end) = ended.unwrap();
    assert!((1100.0..1560.0).contains(&end) && now < 1750.0, "{end} at {now}");
    assert!(!detector.is_steady() && detector.open_plateau().is_none());
    assert!(!matches!(detector.status(now).phase, Phase::Steady { .. }));
}

#[test]
fn a_longer_window_is_advised_only_where_noise_hides_the_band() {
    for (sigma, is_advised) in [(0.02, false), (0.3, true)] {
        let mut detector = detector(TEMPERATURE);
        Staircase { sigma, interval: 10.0, lag: 30.0, step: 3.0 }.run(&mut detector, 1);
        let advice = detector.window_doubt();
        assert_eq!(advice.is_some_and(|text| text.contains("steady.window=")), is_advised);
    }
}

#[test]
fn a_noisy_climb_that_each_window_passes_gives_no_point() {
    let mut noise = noise(2, 0.5);
    let times = seconds(0..360).map(|index| 10.0 * index);
    assert_eq!(plateaus(TEMPERATURE, times, |t| 20.0 + 0.5 * t / 60.0 + noise()), []);
}
