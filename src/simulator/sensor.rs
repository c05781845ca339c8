//! A true value → the number that an instrument sends for it.

use std::ops::Range;

use rand::Rng;
use rand_distr::{Distribution, StandardNormal};

use crate::base::error::{Error, Result};
use crate::base::polynomial::polynomial;
use crate::base::units::{Limit, Measure, Unit};
use crate::channel::{ChannelId, Conversion, Role, Signal, Stated, unit_of};
use crate::physics::solve::rising_root;
use crate::rig::Rig;
use crate::rig::simulation::FaultKind;
use crate::steady::SteadyRule;

/// A sensor's usual noise, as a share of the movement that steadiness allows it.
const NOISE_OF_LIMIT: f64 = 0.15;

/// The reading is `gain` × truth + `offset`, for a time. An open sensor's is NaN.
#[derive(Debug)]
struct Bias {
    gain: f64,
    offset: f64,
    during: Range<f64>,
}

#[derive(Debug)]
pub struct Sensor {
    channel: usize,
    unit: Unit,
    noise: Limit,
    /// Steps in one `unit`; none for a sensor that does not round.
    steps: Option<f64>,
    errors: Vec<Bias>,

    signal: Signal,
    /// Volts or ohms in one unit of the raw number.
    signal_factor: f64,
}

impl Sensor {
    /// One for each channel, suited to the values that it will `usually` read.
    pub fn all(rig: &Rig, conversion: &Conversion, usually: &[f64]) -> Result<Vec<Self>> {
        (0..rig.channels.len())
            .map(|index| Self::new(rig, conversion, ChannelId(index), usually[index]))
            .collect()
    }

    fn new(rig: &Rig, conversion: &Conversion, id: ChannelId, usual: f64) -> Result<Self> {
        let (channel, keys, unit) =
            (&rig.channels[id.0], &rig.simulation.sensors[id.0], conversion.unit(id));
        let difference = |stated: &Stated<Measure>| {
            unit_of(stated, channel, unit).map(|unit| stated.value.number * unit.factor())
        };
        // A barometer or a line pressure is far quieter than its limit.
        let share = NOISE_OF_LIMIT * if channel.has_role(Role::Pressure) { 0.02 } else { 1.0 };
        let noise = match (&keys.noise, rig.steady.rule(channel, unit)) {
            (Some(noise), _) if noise.value.suits(unit.dimension) => noise.value,
            (Some(noise), _) => {
                return Err(Error::input(format!("this noise does not suit a channel in {unit}"))
                    .at(&noise.place));
            }
            (None, Some(SteadyRule::Relative { fraction, .. })) => {
                Limit::Relative(share * fraction)
            }
            (None, None) if channel.has_role(Role::Source) => {
                Limit::Relative(NOISE_OF_LIMIT * 0.01)
            }
            (None, rule) => {
                Limit::Absolute(share * rule.map_or(0.0, |rule| rule.limit(usual)), unit.dimension)
            }
        };
        let steps = match &keys.resolution {
            Some(resolution) => unit.factor() / difference(resolution)?.abs(),
            None => 10_f64.powf((2.0 * unit.factor() / noise.of(usual)).log10().ceil()),
        };
        let mut errors = Vec::new();
        for fault in &rig.simulation.faults {
            let (gain, offset) = match &fault.kind {
                FaultKind::Offset(faulty, size) if *faulty == id => (1.0, difference(size)?),
                FaultKind::Gain(faulty, size) if *faulty == id => (1.0 + size, 0.0),
                FaultKind::Open(faulty) if *faulty == id => (f64::NAN, 0.0),
                _ => continue,
            };
            errors.push(Bias { gain, offset, during: fault.during.clone() });
        }
        let usual_factor =
            if matches!(channel.signal, Signal::Thermocouple { .. }) { 1e-3 } else { 1.0 };
        Ok(Self {
            channel: id.0,
            unit: unit.clone(),
            noise,
            steps: Some(steps).filter(|steps| steps.is_normal()),
            errors,

            signal: channel.signal.clone(),
            signal_factor: channel
                .signal_unit
                .as_ref()
                .map_or(usual_factor, |unit| unit.value.factor()),
        })
    }

    /// What it sends at `time`, when every channel is truly at `truth`.
    pub fn read(
        &self,
        conversion: &Conversion,
        truth: &[f64],
        time: f64,
        random: &mut impl Rng,
    ) -> f64 {
        let errors = self.errors.iter().filter(|error| error.during.contains(&time));
        let level =
            errors.fold(truth[self.channel], |value, error| error.gain * value + error.offset);
        let scatter: f64 = StandardNormal.sample(random);
        let reading = level + scatter * self.noise.of(level);
        let shown = self.unit.express(conversion.uncorrected(ChannelId(self.channel), reading));
        let shown = self.steps.map_or(shown, |steps| (shown * steps).round() / steps);
        self.raw(shown, truth).unwrap_or(f64::NAN)
    }

    /// The signal that the rig file converts to `shown`.
    fn raw(&self, shown: f64, truth: &[f64]) -> Option<f64> {
        let celsius = self.unit.to_si(shown);
        let raw = match &self.signal {
            Signal::Direct => return Some(shown),
            Signal::Computed(_) => return None,
            Signal::Scale(scale) => scale.raw(shown),
            Signal::Polynomial(terms) => polynomial_root(terms, shown)?,
            Signal::Thermocouple { kind, junction } => {
                kind.voltage(celsius, junction.temperature(truth))? / self.signal_factor
            }
            Signal::Rtd(rtd) => rtd.resistance(celsius)? / self.signal_factor,
        };
        // No instrument has more than seven digits.
        format!("{raw:.6e}").parse().ok()
    }
}

/// The signal nearest zero, and positive if it can be, at which the polynomial gives `value`.
fn polynomial_root(terms: &[f64], value: f64) -> Option<f64> {
    let excess = |x: f64| polynomial(terms, x) - value;
    let sense = -excess(0.0).signum();
    [1.0, -1.0].into_iter().find_map(|direction| {
        let rising = |x: f64| sense * excess(direction * x);
        let far = (-20..40).map(|power| 2_f64.powi(power)).find(|&x| rising(x) >= 0.0)?;
        Some(direction * rising_root(rising, 0.0, far))
    })
}
