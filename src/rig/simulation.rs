//! The `[simulation]` table. Whatever it leaves out, the simulator chooses.

use std::ops::Range;

use crate::base::error::Result;
use crate::base::keys::{Field, Key, Table, keys};
use crate::base::units::{Dimension, Limit, Measure};
use crate::channel::{Channel, ChannelId, Stated, channel_names};

/// Times are in seconds.
#[derive(Clone, Debug)]
pub struct Simulation {
    pub seed: u32,
    pub interval: Option<f64>,
    /// The time constant of the outlets.
    pub lag: Option<f64>,
    /// How long each point lasts.
    pub hold: Option<f64>,
    pub repeat: bool,
    /// The true UA at the first point, in place of the model's.
    pub ua: Option<f64>,
    /// The true UA over the model's.
    pub ua_factor: f64,
    /// What changes at each point.
    pub points: Vec<Vec<(ChannelId, Stated<Measure>)>>,
    /// By channel.
    pub sensors: Vec<SensorKeys>,
    pub faults: Vec<SimulatedFault>,
}

#[derive(Clone, Debug, Default)]
pub struct SensorKeys {
    /// One standard deviation.
    pub noise: Option<Stated<Limit>>,
    pub resolution: Option<Stated<Measure>>,
}

#[derive(Clone, Debug)]
pub struct SimulatedFault {
    pub kind: FaultKind,
    pub during: Range<f64>,
}

#[derive(Clone, Debug)]
pub enum FaultKind {
    Offset(ChannelId, Stated<Measure>),
    /// The reading is too high by this fraction.
    Gain(ChannelId, f64),
    Open(ChannelId),
    /// W/K, from the hot stream to the room.
    HeatLeak(f64),
    DroppedLink,
}

keys! { pub mod key in "simulation":
    INTERVAL "interval": AMOUNT.otherwise("1 s, or a thirtieth of the window if that is less") =>
        "between samples";
    LAG "lag": AMOUNT.otherwise("a quarter of the window") => "the outlets' time constant";
    HOLD "hold": AMOUNT.otherwise("ten lags and three windows") => "how long each point lasts";
    REPEAT "repeat": TRUTH.or("true") => "whether to start again after the last point";
    SEED "seed": NUMBER.or("1") => "of the noise";
    UA "ua": AMOUNT => "the true UA at the first point, in place of the model";
    UA_FACTOR "ua_factor": AMOUNT.or("1") => "the true UA over the model's";
    POINTS "points": List(&Named(&Form::AMOUNT)) =>
        "a list of the inlet channels that change at each point; a bare number is in the channel's unit";
    SENSORS "sensors": Named(&Table(|| sensor_key::ALL.into())).key().otherwise("0.15 of its steadiness band, and a power of ten under half that") =>
        "for each channel by its name, its `noise` (one standard deviation) and `resolution`";
    FAULTS "faults": List(&Table(|| fault_key::ALL.into())).key().otherwise("the whole run") =>
        "a list, each acting `from` one time `to` another";
}

keys! { mod sensor_key in "":
    NOISE "noise" RESOLUTION "resolution": AMOUNT => "one standard deviation, and the least step";
}

keys! { mod fault_key in "":
    KIND "kind": Word(|| words(&FAULTS)) => "what goes wrong";
    CHANNEL "channel": TEXT => "the sensor that has the fault";
    SIZE "size": AMOUNT => "how large the fault is";
    FROM "from" TO "to": AMOUNT => "when the fault begins and ends";
}

impl Simulation {
    pub(super) fn read(table: &Table, channels: &[Channel]) -> Result<Self> {
        table.only(key::ALL)?;
        let time = |key| {
            table.optional(key, |field| {
                let seconds = Some(field.value(Dimension::TIME)?)
                    .filter(|seconds| (1e-3..=1e7).contains(seconds));
                seconds.ok_or_else(|| field.must_be("from 1 ms to 100 days"))
            })
        };
        let list = |key| table.get(key).map(|field| field.items()).unwrap_or_default();
        let mut sensors = vec![SensorKeys::default(); channels.len()];
        for field in table.table(key::SENSORS)?.fields() {
            sensors[channel(field.key(), &field, channels)?.0] = SensorKeys::read(&field.table()?)?;
        }
        let setting = |field: Field| {
            Ok((channel(field.key(), &field, channels)?, Stated::read(&field, Field::measure)?))
        };
        Ok(Self {
            seed: table.read(key::SEED, |field| field.whole(0..=u32::MAX))?,
            interval: time(key::INTERVAL)?,
            lag: time(key::LAG)?,
            hold: time(key::HOLD)?,
            repeat: table.read(key::REPEAT, |field| field.boolean())?,
            ua: table.optional(key::UA, |field| field.positive(Dimension::CONDUCTANCE))?,
            ua_factor: table.read(key::UA_FACTOR, |field| field.positive(Dimension::NONE))?,
            points: list(key::POINTS)
                .iter()
                .map(|point| point.table()?.fields().map(setting).collect())
                .collect::<Result<_>>()?,
            faults: list(key::FAULTS)
                .iter()
                .map(|fault| SimulatedFault::read(&fault.table()?, channels))
                .collect::<Result<_>>()?,
            sensors,
        })
    }

    /// Whether the first of the `points` gives this channel a value.
    pub fn sets_at_first(&self, id: ChannelId) -> bool {
        self.points.first().is_some_and(|first| first.iter().any(|(set, _)| *set == id))
    }
}

impl SensorKeys {
    fn read(table: &Table) -> Result<Self> {
        table.only(sensor_key::ALL)?;
        Ok(Self {
            noise: table.optional(sensor_key::NOISE, |field| Stated::read(field, Field::limit))?,
            resolution: table
                .optional(sensor_key::RESOLUTION, |field| Stated::read(field, Field::measure))?,
        })
    }
}

/// A kind of fault's own keys, and the reader of them.
type FaultReader = (&'static [Key], fn(&Table, &[Channel]) -> Result<FaultKind>);

const FAULTS: [(&str, FaultReader); 5] = [
    (
        "offset",
        (&[fault_key::CHANNEL, fault_key::SIZE], |table, channels| {
            Ok(FaultKind::Offset(
                faulty(table, channels)?,
                Stated::read(&table.require(fault_key::SIZE)?, Field::measure)?,
            ))
        }),
    ),
    (
        "gain",
        (&[fault_key::CHANNEL, fault_key::SIZE], |table, channels| {
            Ok(FaultKind::Gain(
                faulty(table, channels)?,
                table.require(fault_key::SIZE)?.value(Dimension::NONE)?,
            ))
        }),
    ),
    (
        "open",
        (&[fault_key::CHANNEL], |table, channels| faulty(table, channels).map(FaultKind::Open)),
    ),
    (
        "heat-leak",
        (&[fault_key::SIZE], |table, _| {
            table
                .require(fault_key::SIZE)?
                .not_negative(Dimension::CONDUCTANCE)
                .map(FaultKind::HeatLeak)
        }),
    ),
    ("dropped-link", (&[], |_, _| Ok(FaultKind::DroppedLink))),
];

impl SimulatedFault {
    fn read(table: &Table, channels: &[Channel]) -> Result<Self> {
        let (keys, read_kind) = table.require(fault_key::KIND)?.choice(&FAULTS)?;
        table.only(&[&[fault_key::KIND, fault_key::FROM, fault_key::TO], keys].concat())?;
        let time = |key| table.optional(key, |field| field.not_negative(Dimension::TIME));
        let during =
            time(fault_key::FROM)?.unwrap_or(0.0)..time(fault_key::TO)?.unwrap_or(f64::INFINITY);
        if during.is_empty() {
            return Err(table
                .error_at(fault_key::TO, "this fault ends before it begins")
                .help("`to` must be later than `from`"));
        }
        Ok(Self { kind: read_kind(table, channels)?, during })
    }
}

fn faulty(table: &Table, channels: &[Channel]) -> Result<ChannelId> {
    let field = table.require(fault_key::CHANNEL)?;
    channel(field.text()?, &field, channels)
}

fn channel(name: &str, field: &Field, channels: &[Channel]) -> Result<ChannelId> {
    ChannelId::named_in(field, name, &channel_names(channels))
}
