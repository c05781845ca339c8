//! A zero check: each thermometer against the others, while all are at one temperature.

use crate::base::error::{Error, Result};
use crate::base::stats::{mean, quadrature};
use crate::base::text::{fixed, quoted};
use crate::channel::ChannelId;
use crate::physics::thermal::Side;
use crate::reduce::Point;
use crate::rig::Rig;
use crate::stream::StreamKey;

/// A sensor further than this from the rest is not at their temperature.
const LARGEST_OFFSET: f64 = 3.0;

pub struct ZeroCheck {
    /// The mean of all the thermometers.
    pub temperature: f64,
    pub thermometers: Vec<Thermometer>,
}

pub struct Thermometer {
    pub name: String,
    /// The reading less the mean.
    pub error: f64,
    pub limit: f64,
    /// The `offset` that removes the error, which allows for any that the channel already has.
    pub offset: f64,
}

impl ZeroCheck {
    /// `stretches` are averages over times when the rig was isothermal.
    pub fn new(rig: &Rig, stretches: &[Point]) -> Result<Self> {
        let channels = in_the_streams(rig);
        if channels.len() < 2 {
            return Err(Error::input("a zero check needs at least two temperature channels")
                .help("name them in `t_in`, `t_out` and `wall`"));
        }
        let level =
            |ChannelId(index)| mean(stretches.iter().map(|point| point.plateau.levels[index].mean));
        if let Some(&ChannelId(index)) = channels.iter().find(|&&channel| level(channel).is_nan()) {
            return Err(Error::nothing(format!(
                "{} has too few readings in this stretch",
                quoted(&rig.channels[index].name)
            ))
            .help("choose another with --from and --to"));
        }
        let temperature = mean(channels.iter().map(|&channel| level(channel)));
        let thermometer = |&id: &ChannelId| {
            let (channel, error) = (&rig.channels[id.0], level(id) - temperature);
            Thermometer {
                name: channel.name.clone(),
                error,
                limit: quadrature(stretches.iter().map(|point| point.plateau.levels[id.0].scatter))
                    / stretches.len() as f64,
                offset: stretches.first().map_or(0.0, |point| point.origin.conversion.offset(id))
                    - error,
            }
        };
        let thermometers: Vec<_> = channels.iter().map(thermometer).collect();
        match thermometers.iter().max_by(|a, b| a.error.abs().total_cmp(&b.error.abs())).filter(|worst| worst.error.abs() > LARGEST_OFFSET) {
            Some(worst) => Err(Error::nothing(format!("the rig is not isothermal here: {} is {} K from the mean", quoted(&worst.name), fixed(worst.error.abs(), 1)))
                .help("with --from and --to, choose a stretch when the heating was off and the streams had come to one temperature")),
            None => Ok(Self { temperature, thermometers }),
        }
    }
}

/// The thermometers that sit in a stream or on a wall, which a wet bulb or the room's does not.
fn in_the_streams(rig: &Rig) -> Vec<ChannelId> {
    const KEYS: &[StreamKey] =
        &[StreamKey::TIn, StreamKey::TOut, StreamKey::NozzleTemperature, StreamKey::Wall];
    let mut channels: Vec<_> = Side::BOTH
        .into_iter()
        .flat_map(|side| rig.setups().flat_map(move |setup| setup.streams[side].channels(KEYS)))
        .collect();
    channels.sort_unstable();
    channels.dedup();
    channels
}
