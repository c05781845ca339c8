//! The `[simulation]` table. Whatever it leaves out, the simulator chooses.

use std::ops::Range;

use crate::base::error::Result;
use crate::base::keys::{Field, Table};
use crate::base::units::{Dimension, Limit, Measure};
use crate::channel::channel_names;
use crate::channel::{Channel, ChannelId, Stated};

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

const KEYS: &[&str] = &[
    "seed",
    "interval",
    "lag",
    "hold",
    "repeat",
    "ua",
    "ua_factor",
    "points",
    "sensors",
    "faults",
];

impl Simulation {
    pub(super) fn read(table: &Table, channels: &[Channel]) -> Result<Self> {
        table.only(KEYS)?;
        let time = |key| {
            table.optional(key, |field| {
                let seconds = Some(field.value(Dimension::TIME)?)
                    .filter(|seconds| (1e-3..=1e7).contains(seconds));
                seconds.ok_or_else(|| field.must_be("from 1 ms to 100 days"))
            })
        };
        let list = |key| table.get(key).map(|field| field.items()).unwrap_or_default();
        let mut sensors = vec![SensorKeys::default(); channels.len()];
        for field in table.table("sensors")?.fields() {
            sensors[channel(field.key(), &field, channels)?.0] = SensorKeys::read(&field.table()?)?;
        }
        let setting = |field: Field| {
            Ok((channel(field.key(), &field, channels)?, Stated::read(&field, Field::measure)?))
        };
        Ok(Self {
            seed: table.optional("seed", |field| field.whole(0..=u32::MAX))?.unwrap_or(1),
            interval: time("interval")?,
            lag: time("lag")?,
            hold: time("hold")?,
            repeat: table.optional("repeat", Field::boolean)?.unwrap_or(true),
            ua: table.optional("ua", |field| field.positive(Dimension::CONDUCTANCE))?,
            ua_factor: table
                .optional("ua_factor", |field| field.positive(Dimension::NONE))?
                .unwrap_or(1.0),
            points: list("points")
                .iter()
                .map(|point| point.table()?.fields().map(setting).collect())
                .collect::<Result<_>>()?,
            faults: list("faults")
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
        table.only(&["noise", "resolution"])?;
        Ok(Self {
            noise: table.optional("noise", |field| Stated::read(field, Field::limit))?,
            resolution: table
                .optional("resolution", |field| Stated::read(field, Field::measure))?,
        })
    }
}

/// A kind of fault's own keys, and the reader of them.
type FaultReader = (&'static [&'static str], fn(&Table, &[Channel]) -> Result<FaultKind>);

const FAULTS: [(&str, FaultReader); 5] = [
    (
        "offset",
        (&["channel", "size"], |table, channels| {
            Ok(FaultKind::Offset(
                faulty(table, channels)?,
                Stated::read(&table.require("size")?, Field::measure)?,
            ))
        }),
    ),
    (
        "gain",
        (&["channel", "size"], |table, channels| {
            Ok(FaultKind::Gain(
                faulty(table, channels)?,
                table.require("size")?.value(Dimension::NONE)?,
            ))
        }),
    ),
    ("open", (&["channel"], |table, channels| faulty(table, channels).map(FaultKind::Open))),
    (
        "heat-leak",
        (&["size"], |table, _| {
            table.require("size")?.not_negative(Dimension::CONDUCTANCE).map(FaultKind::HeatLeak)
        }),
    ),
    ("dropped-link", (&[], |_, _| Ok(FaultKind::DroppedLink))),
];

impl SimulatedFault {
    fn read(table: &Table, channels: &[Channel]) -> Result<Self> {
        let (keys, read_kind) = table.require("kind")?.choice(&FAULTS)?;
        table.only(&[&["kind", "from", "to"], keys].concat())?;
        let time = |key| table.optional(key, |field| field.not_negative(Dimension::TIME));
        let during = time("from")?.unwrap_or(0.0)..time("to")?.unwrap_or(f64::INFINITY);
        if during.is_empty() {
            return Err(table
                .error_at("to", "this fault ends before it begins")
                .help("`to` must be later than `from`"));
        }
        Ok(Self { kind: read_kind(table, channels)?, during })
    }
}

fn faulty(table: &Table, channels: &[Channel]) -> Result<ChannelId> {
    let field = table.require("channel")?;
    channel(field.text()?, &field, channels)
}

fn channel(name: &str, field: &Field, channels: &[Channel]) -> Result<ChannelId> {
    ChannelId::named_in(field, name, &channel_names(channels))
}
