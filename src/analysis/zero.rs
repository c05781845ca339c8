//! A zero check: each thermometer against the others, while all are at one temperature.

use crate::base::error::{Error, Result};
use crate::base::stats::{bounds, mean, quadrature};
use crate::base::text::{fixed, quoted};
use crate::base::units::Dimension;
use crate::channel::{ChannelId, Role};
use crate::physics::thermal::Side;
use crate::reduce::Point;
use crate::rig::{Rig, Setup};
use crate::steady::Level;
use crate::stream::StreamKey;

/// A sensor further than this from the rest is not at their temperature.
const LARGEST_OFFSET: f64 = 3.0;
/// The rig is at several temperatures if it moves by more than this in one stretch, or from one to another.
const MOST_WITHIN: f64 = 1.0;
const MOST_BETWEEN: f64 = 5.0;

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
    /// Whether it has a calibration, which no `offset` may be added to.
    pub is_calibrated: bool,
}

impl ZeroCheck {
    /// `stretches` are averages over times when the rig was isothermal.
    pub fn new(rig: &Rig, stretches: &[Point]) -> Result<Self> {
        let stretches: Vec<_> = stretches.iter().filter(|point| !point.is_excluded()).collect();
        if stretches.is_empty() {
            return Err(Error::nothing("every stretch of the zero check is excluded")
                .help("restore one with `hxrig note`"));
        }
        let channels = in_the_streams(rig, stretches[0]);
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
        refuse_several_temperatures(&channels, &stretches)?;
        let temperature = mean(channels.iter().map(|&channel| level(channel)));
        let thermometer = |&id: &ChannelId| {
            let (channel, error) = (&rig.channels[id.0], level(id) - temperature);
            Thermometer {
                name: channel.name.clone(),
                is_calibrated: channel.calibration.is_some(),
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

/// One offset for several temperatures would hide how each sensor's error changes with them.
fn refuse_several_temperatures(channels: &[ChannelId], stretches: &[&Point]) -> Result<()> {
    let of = |point: &Point, figure: fn(&Level) -> f64| {
        mean(channels.iter().map(|id| figure(&point.plateau.levels[id.0])))
    };
    let within = stretches
        .iter()
        .map(|point| of(point, |level| level.drift.unwrap_or(0.0)))
        .fold(0.0, f64::max);
    let [coldest, hottest] = bounds(stretches.iter().map(|point| of(point, |level| level.mean)));
    let between = hottest - coldest;
    if within <= MOST_WITHIN && between <= MOST_BETWEEN {
        return Ok(());
    }
    Err(Error::nothing(format!("the rig is not isothermal here: its thermometers move by {} K", fixed(within.max(between), 1)))
        .help("for a log of several temperatures, use `hxrig calibrate`. Or choose one of them with --from and --to"))
}

/// The thermometers that sit in a stream or on a wall, which a wet bulb or the room's does not. In
/// a rig of channels alone they are all those that this `point` shows to be thermometers.
fn in_the_streams(rig: &Rig, point: &Point) -> Vec<ChannelId> {
    if point.setup.members().all(Setup::has_no_side) {
        let is_thermometer = |id: &ChannelId| {
            let channel = &rig.channels[id.0];
            point.origin.conversion.unit(*id).dimension == Dimension::TEMPERATURE
                && channel.has_role(Role::Recorded)
                && !channel.has_role(Role::ColdJunction)
                && !channel.is_computed()
        };
        return (0..rig.channels.len()).map(ChannelId).filter(is_thermometer).collect();
    }
    const KEYS: &[StreamKey] =
        &[StreamKey::TIn, StreamKey::TOut, StreamKey::NozzleTemperature, StreamKey::Wall];
    let mut channels: Vec<_> = Side::BOTH
        .into_iter()
        .flat_map(|side| {
            let members = rig.setups().flat_map(|setup| {
                setup.members().take(if setup.part.is_some() { 1 } else { usize::MAX })
            });
            members.flat_map(move |setup| setup.streams[side].channels(KEYS))
        })
        .collect();
    channels.sort_unstable();
    channels.dedup();
    channels
}
