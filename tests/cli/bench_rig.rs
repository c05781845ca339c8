//! A water-to-water counterflow rig whose truth is known in closed form, apart from the product.

use rand::{RngExt, SeedableRng};
use rand_chacha::ChaCha8Rng;
use rand_distr::StandardNormal;

pub const HEAT_CAPACITY: f64 = 4180.0;
pub const CHANNELS: [&str; 6] = ["t1", "t2", "t3", "t4", "mh", "mc"];
pub const HEADER: &str = "t1,t2,t3,t4,mh,mc";

/// Its rig file, with these 95 % limits on the thermometers and the meters.
pub fn rig(kelvin: f64, percent: f64) -> String {
    let channel = |(index, name)| match index {
        ..4 => format!("{name} = {{ unit = 'degC', uncertainty = '{kelvin} K' }}\n"),
        _ => format!("{name} = {{ unit = 'kg/s', uncertainty = '{percent} %' }}\n"),
    };
    let channels: String = CHANNELS.into_iter().enumerate().map(channel).collect();
    format!(
        "[channels]\n{channels}
[hot]
fluid = {{ heat_capacity = '{HEAT_CAPACITY} J/(kg K)' }}
t_in = 't1'
t_out = 't2'
flow = 'mh'

[cold]
fluid = {{ heat_capacity = '{HEAT_CAPACITY} J/(kg K)' }}
t_in = 't3'
t_out = 't4'
flow = 'mc'

[exchanger]
type = 'generic'
arrangement = 'counterflow'
"
    )
}

/// The true value of each of the [`CHANNELS`], with the cold stream entering at 15 °C.
pub fn truth(ua: f64, t_hot: f64, m_hot: f64, m_cold: f64) -> [f64; 6] {
    let (hot, cold) = (m_hot * HEAT_CAPACITY, m_cold * HEAT_CAPACITY);
    let (ntu, cr) = (ua / hot.min(cold), hot.min(cold) / hot.max(cold));
    let x = (-ntu * (1.0 - cr)).exp();
    let effectiveness = if cr == 1.0 { ntu / (1.0 + ntu) } else { (1.0 - x) / (1.0 - cr * x) };
    let q = effectiveness * hot.min(cold) * (t_hot - 15.0);
    [t_hot, t_hot - q / hot, 15.0, 15.0 + q / cold, m_hot, m_cold]
}

/// An error in each channel: kelvins for the thermometers, and a fraction for the meters.
#[derive(Clone, Copy, Default)]
pub struct Errors(pub [f64; 6]);

impl Errors {
    pub fn applied(self, values: [f64; 6]) -> [f64; 6] {
        std::array::from_fn(|index| {
            if index < 4 {
                values[index] + self.0[index]
            } else {
                values[index] * (1.0 + self.0[index])
            }
        })
    }
}

pub fn row(values: [f64; 6]) -> String {
    values.map(|value| format!("{value:.6}")).join(",") + "\n"
}

pub struct Chance(ChaCha8Rng);

impl Chance {
    pub fn new(seed: u64) -> Self {
        Self(ChaCha8Rng::seed_from_u64(seed))
    }

    pub fn between(&mut self, low: f64, high: f64) -> f64 {
        self.0.random_range(low..high)
    }

    /// Normal errors with these standard deviations.
    pub fn errors(&mut self, kelvin: f64, fraction: f64) -> Errors {
        Errors(std::array::from_fn(|index| {
            self.0.sample::<f64, _>(StandardNormal) * if index < 4 { kelvin } else { fraction }
        }))
    }
}
