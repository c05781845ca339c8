//! Calibrating and then testing, many times over, with sensors whose true errors are known.

use rand::SeedableRng;
use rand_chacha::ChaCha8Rng;
use rand_distr::{Distribution, StandardNormal, Uniform};

use super::*;

const CAMPAIGNS: u32 = 400;
const LEVELS: [f64; 7] = [10.0, 20.0, 30.0, 40.0, 50.0, 60.0, 70.0];

#[derive(Clone, Copy, Debug)]
struct Laboratory {
    /// The reference's 95 % uncertainty, K.
    reference: f64,
    /// The standard deviations of a sensor's curvature, 1/K, and of its own error in each kelvin, K.
    curvature: f64,
    ripple: f64,
    /// The samples at each level; one makes a table of rows, which is fitted by a straight line.
    samples: usize,
}

impl Laboratory {
    /// Whether the corrected inlet's interval holds the truth, and whether the duty's does.
    fn campaign(self, seed: u32) -> [bool; 2] {
        let mut random = ChaCha8Rng::seed_from_u64(seed.into());
        let t_out = Uniform::new(12.0, 55.0).unwrap().sample(&mut random);
        let mut normal =
            |sigma: f64| sigma * Distribution::<f64>::sample(&StandardNormal, &mut random);
        let bias = normal(self.reference / 1.96);
        let sensors = [(); 2].map(|()| {
            ([0.3, 0.005, self.curvature].map(&mut normal), [self.ripple; 71].map(&mut normal))
        });
        let reading = |([offset, slope, bend], ripples): ([f64; 3], [f64; 71]), t: f64| {
            t + offset + slope * (t - 40.0) + bend * (t - 40.0).powi(2) + ripples[t as usize]
        };
        let rows =
            LEVELS.iter().flat_map(|&t| vec![t; self.samples]).enumerate().map(|(index, t)| {
                let [a, b] = sensors.map(|sensor| reading(sensor, t) + normal(0.03));
                format!("{},{},{a},{b}\n", 5 * index, t + bias + normal(0.005))
            });
        let folder = Scratch::new();
        folder.write("bath.csv", format!("time,ref,a,b\n{}", rows.collect::<String>()));
        folder.write("bath.toml", BATH.replace("0.05", &self.reference.to_string()));
        folder
            .run(&format!(
                "{CALIBRATE}{}",
                if self.samples == 1 { " --rows --degree 1" } else { "" }
            ))
            .success();

        let rows = (0..120).map(|time| {
            format!(
                "{time},{},{}\n",
                reading(sensors[0], t_out + 12.0) + normal(0.03),
                reading(sensors[1], t_out) + normal(0.03)
            )
        });
        folder.write("data.csv", format!("time,a,b\n{}", rows.collect::<String>()));
        folder.write("rig.toml", RIG);
        let point = folder.points("reduce rig.toml data.csv").remove(0);
        [("t_hot_in", t_out + 12.0), ("q", 12_000.0)].map(|(name, truth)| {
            (number(&point[name]) - truth).abs() <= number(&point[format!("{name}_u95")])
        })
    }

    fn assert_covers(self) {
        let all: Vec<_> = (0..CAMPAIGNS).map(|seed| self.campaign(seed)).collect();
        let shares =
            [0, 1].map(|at| all.iter().filter(|own| own[at]).count() as f64 / f64::from(CAMPAIGNS));
        println!("{self:?}: {shares:?}");
        assert!(shares.iter().all(|share| (0.92..=0.99).contains(share)), "{self:?}: {shares:?}");
    }
}

#[test]
fn curved_sensors_against_an_uncertain_reference() {
    Laboratory { reference: 0.05, curvature: 1e-4, ripple: 0.0, samples: 30 }.assert_covers();
}

#[test]
fn single_readings_against_an_exact_reference() {
    Laboratory { reference: 0.0, curvature: 0.0, ripple: 0.0, samples: 1 }.assert_covers();
}

#[test]
fn sensors_that_no_parabola_fits() {
    Laboratory { reference: 0.02, curvature: 1e-4, ripple: 0.03, samples: 30 }.assert_covers();
}
