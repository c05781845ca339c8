//! A channel: one instrument's reading, as the rig file describes it.

use std::fmt;
use std::sync::Arc;

use jiff::civil::Date;

use super::accuracy::{Accuracy, read_full_scale};
use super::calibration::Calibration;
use super::id::ChannelId;
use super::signal::Signal;
use super::stated::Stated;
use super::{nameplate, signal};
use crate::base::error::{Error, Place, Result};
use crate::base::keys::{Field, Key, Table, keys};
use crate::base::order::sources_first;
use crate::base::stats::quadrature;
use crate::base::text::quoted;
use crate::base::units::{Dimension, Limit, Measure, Unit};

/// A column of a log.
#[derive(Clone, Debug, PartialEq, Eq)]
pub enum ColumnRef {
    Named(String),
    /// From 1.
    Numbered(usize),
}

impl ColumnRef {
    pub fn read(field: &Field) -> Result<Self> {
        match field.as_text() {
            Some(name) => Ok(Self::Named(name.into())),
            None => field
                .whole(1..=1_000_000)
                .map(|number| Self::Numbered(number as usize))
                .map_err(|_| field.must_be("a column's heading, in quotes, or its number from 1")),
        }
    }
}

impl fmt::Display for ColumnRef {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match self {
            Self::Named(name) => f.write_str(&quoted(name)),
            Self::Numbered(number) => write!(f, "number {number}"),
        }
    }
}

/// What the rig needs a channel to be.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Role {
    Temperature,
    ColdJunction,
    Flow,
    Velocity,
    /// A heater's.
    Power,
    /// A stream's or the room's, to which a gauge unit adds the atmosphere.
    Pressure,
    PressureDifference,
    RelativeHumidity,
    HumidityRatio,
    /// The vapour's share of a refrigerant's mass.
    Quality,
    /// Of the water that condenses from air.
    Condensate,
    /// Of open nozzles, or of an exchanger's parts.
    Count,
    /// Any other number that describes the exchanger.
    Setting(Dimension),
    /// Of a formula that gives another channel.
    Source,
    /// Of a formula in `[results]`. A point stands without it.
    Reported,
    /// In a rig of channels alone, whose points are their means.
    Recorded,
    /// A calibration's reference, or a channel that is set against it.
    Compared,
}

impl Role {
    /// The SI unit of a reading that serves it; none for a plain number.
    pub fn usual_unit(self) -> Option<&'static str> {
        match *self.dimensions().first()? {
            Dimension::NONE => None,
            Dimension::PRESSURE => Some("Pa"),
            dimension => Some(dimension.example()),
        }
    }

    /// Empty if any will do.
    pub fn dimensions(&self) -> &[Dimension] {
        match self {
            Self::Temperature | Self::ColdJunction => &[Dimension::TEMPERATURE],
            Self::Flow => &[
                Dimension::MASS_FLOW,
                Dimension::VOLUME_FLOW,
                Dimension::NORMAL_FLOW,
                Dimension::STANDARD_FLOW,
            ],
            Self::Velocity => &[Dimension::VELOCITY],
            Self::Power => &[Dimension::POWER],
            Self::Pressure | Self::PressureDifference => &[Dimension::PRESSURE],
            Self::Condensate => &[Dimension::MASS_FLOW],
            Self::RelativeHumidity | Self::HumidityRatio | Self::Quality | Self::Count => {
                &[Dimension::NONE]
            }
            Self::Setting(dimension) => std::slice::from_ref(dimension),
            Self::Source | Self::Reported | Self::Recorded | Self::Compared => &[],
        }
    }
}

/// One key of the rig file that names a channel.
#[derive(Clone, Debug)]
pub struct Use {
    pub key: String,
    pub role: Role,
    pub place: Place,
}

/// An error that has the same sign and cause in every channel that names it.
#[derive(Clone, Debug)]
pub struct SharedError {
    pub name: String,
    pub accuracy: Accuracy,
}

/// How a channel takes part in the test for steadiness.
#[derive(Clone, Debug)]
pub enum Steadiness {
    /// By the `[steady]` limit for its kind.
    Default,
    Ignored,
    Own(Stated<Limit>),
}

#[derive(Clone, Debug)]
pub struct Channel {
    pub name: String,
    pub column: ColumnRef,
    /// After conversion of a raw signal; none to take the header's.
    pub unit: Option<Stated<Unit>>,
    pub signal: Signal,
    /// The unit of the raw signal.
    pub signal_unit: Option<Stated<Unit>>,
    /// Added to every reading.
    pub offset: Option<Stated<Measure>>,
    /// Added after that.
    pub calibration: Option<Arc<Calibration>>,
    /// Independent errors. A calibration's replace them.
    pub uncertainty: Vec<Accuracy>,
    pub drift: Vec<Accuracy>,
    /// Whether it has a `full_scale` that no error is a share of.
    pub has_idle_full_scale: bool,
    /// When its instrument should be calibrated again.
    pub due: Option<Date>,
    pub shared: Vec<SharedError>,
    pub valid: Option<[Stated<Measure>; 2]>,
    /// Outside these a plan ends, or an alarm is raised.
    pub trip: Option<[Stated<Measure>; 2]>,
    /// Raw numbers that mean no reading.
    pub missing: Vec<f64>,
    pub steady: Steadiness,
    /// Empty for a channel that is only recorded.
    pub uses: Vec<Use>,
    pub place: Place,
}

keys! { pub mod key in "channel":
    COLUMN "column": AMOUNT.otherwise("NAME") =>
        "the heading in the log, or its number from 1; see [Logs](logs.md#columns)";
    UNIT "unit": TEXT.otherwise("the header's") =>
        "the reading's unit, after any conversion. If the log's heading gives another, hxrig [tells you](logs.md#units)";
    UNCERTAINTY "uncertainty": AMOUNTS.otherwise("none") =>
        r#"the instrument's 95 % uncertainty: `"0.1 K"`, `"0.5 %"` of the reading, or a data sheet's sum such as `"0.5 % + 0.1 % FS"`, whose parts are added as they are. The items of a list are added as a root sum of squares"#;
    FULL_SCALE "full_scale": AMOUNT => "the range that `% FS` is a share of";
    DRIFT "drift": AMOUNTS.otherwise("none") =>
        "a further error, written like `uncertainty`, which a [calibration](calibration.md) does not replace";
    INSTRUMENT "instrument": Table(|| nameplate::key::ALL.into()) =>
        "`{ maker, model, serial_number, certificate, calibrated, due }`, for the report. A point that is taken after the date `due` is flagged `calibration-due`";
    SHARED "shared": Named(&Form::AMOUNT).key().otherwise("none") =>
        r#"an error that several channels share. Give `{ bath = "0.1 K" }` to each thermometer that was calibrated in one bath: that error then cancels in their differences"#;
    OFFSET "offset": AMOUNT.otherwise("0") => "**added** to every reading; `hxrig zero` finds it";
    VALID "valid": AMOUNTS => "`[low, high]`: a reading outside this range counts as missing";
    TRIP "trip": AMOUNTS =>
        "`[low, high]`: a reading outside this range raises an alarm, and [ends a plan](plans.md#trips)";
    MISSING "missing": List(&Number) => "raw numbers that mean no reading, as in `[-999]`";
    STEADY "steady": Either(&[Text, Number, Truth]).key().otherwise("by `[steady]`") =>
        "this channel's own [steadiness band](steadiness.md#steadiness-bands), or `false` if it need not be steady";
}

/// Those of one channel's table.
pub fn channel_keys() -> Vec<Key> {
    [key::ALL, signal::key::ALL].concat()
}

/// In their order.
pub fn channel_names(channels: &[Channel]) -> Vec<&str> {
    channels.iter().map(|channel| channel.name.as_str()).collect()
}

/// The `[channels]` table, in the order written.
pub fn read_channels(table: &Table) -> Result<Vec<Channel>> {
    const MOST: usize = 2000;
    let names: Vec<_> = table.fields().map(|field| field.key()).collect();
    if names.len() > MOST {
        return Err(table
            .error(format!("a rig can have at most {MOST} channels"))
            .help("list only those that are needed"));
    }
    let mut channels =
        table.fields().map(|field| Channel::read(&field, &names)).collect::<Result<Vec<_>>>()?;
    for field in table.fields() {
        let junction = field.table()?.get("cold_junction");
        let Some(junction) = junction else { continue };
        if let Some(ChannelId(index)) = ChannelId::or_constant(&junction, &names)? {
            if matches!(channels[index].signal, Signal::Thermocouple { .. }) {
                return Err(junction
                    .error("a cold junction cannot be measured by a thermocouple that needs one itself")
                    .help("name a channel that reads a temperature directly, or give a constant"));
            }
            channels[index].used_by(&junction, Role::ColdJunction);
        }
    }
    in_order(&channels)?;
    Ok(channels)
}

/// The channels' places, each after those that it is worked out from.
pub fn in_order(channels: &[Channel]) -> Result<Vec<usize>> {
    let sources = |index: usize| channels[index].signal.sources().iter().map(|id| id.0).collect();
    sources_first(channels.len(), sources).map_err(|circle| {
        let names: Vec<_> =
            circle.iter().chain(&circle[..1]).map(|&index| quoted(&channels[index].name)).collect();
        Error::input(format!(
            "these channels are worked out from each other in a circle: {}",
            names.join(" from ")
        ))
        .at(&channels[circle[0]].place)
        .help("read one of them from a column, or change its formula")
    })
}

/// Whether the rig file says how far this channel may err, by itself or through all that it is computed from.
pub fn has_stated_limit(channels: &[Channel], ChannelId(index): ChannelId) -> bool {
    let channel = &channels[index];
    let mut sources = channel.signal.sources().iter();
    channel.states_an_error()
        || channel.is_computed() && sources.all(|&source| has_stated_limit(channels, source))
}

/// The channels that this one is worked out from, directly or through others.
pub fn all_sources(channels: &[Channel], ChannelId(index): ChannelId) -> Vec<ChannelId> {
    let (mut found, mut next) = (channels[index].signal.sources().to_vec(), 0);
    while let Some(&ChannelId(source)) = found.get(next) {
        let further = channels[source].signal.sources().iter().filter(|id| !found.contains(id));
        found.extend(further.collect::<Vec<_>>());
        next += 1;
    }
    found
}

/// Notes that whatever a channel in use is computed from is in use too.
pub fn use_sources(channels: &mut [Channel]) -> Result<()> {
    for index in in_order(channels)?.into_iter().rev() {
        let channel = &channels[index];
        if channel.is_computed() && !channel.uses.is_empty() {
            let usage = Use {
                key: format!("channels.{}.formula", channel.name),
                role: if channel.is_needed() { Role::Source } else { Role::Reported },
                place: channel.place.clone(),
            };
            for source in channel.signal.sources().to_vec() {
                channels[source.0].uses.push(usage.clone());
            }
        }
    }
    Ok(())
}

impl Channel {
    fn read(field: &Field, names: &[&str]) -> Result<Self> {
        let table = field
            .table()
            .map_err(|error| error.help("describe a channel as in T1 = { unit = \"degC\" }"))?;
        table.only(&channel_keys())?;
        if field.key().contains(|c: char| c.is_control() && !c.is_whitespace()) {
            return Err(field
                .error(format!("the name of channel {} has a control character in it", quoted(field.key())))
                .help("give it a plain name. If the log's heading has that character, give `column` as a number"));
        }
        let limit = |field: &Field| Stated::read(field, Field::limit);
        let measure = |field: &Field| Stated::read(field, Field::measure);
        let unit = |field: &Field| Stated::read(field, Field::unit);
        let stated_unit = table.optional(key::UNIT, unit)?;
        let full_scale = table.optional(key::FULL_SCALE, |field| {
            read_full_scale(field, stated_unit.as_ref().map(|unit| &unit.value))
        })?;
        let accuracy = |field: &Field| Accuracy::read(field, full_scale);
        let accuracies = |key| {
            table
                .optional(key, |field| field.items().iter().map(accuracy).collect())
                .map(Option::unwrap_or_default)
        };
        let shared = |field: Field| {
            Ok(SharedError { name: field.key().into(), accuracy: accuracy(&field)? })
        };
        let steady = |field: &Field| match field.boolean() {
            Ok(true) => Ok(Steadiness::Default),
            Ok(false) => Ok(Steadiness::Ignored),
            Err(_) => limit(field).map(Steadiness::Own),
        };
        let bounds = |field: &Field| {
            field.pair().and_then(|[low, high]| Ok([measure(&low)?, measure(&high)?]))
        };
        let mut channel = Self {
            name: field.key().into(),
            column: table
                .optional(key::COLUMN, ColumnRef::read)?
                .unwrap_or_else(|| ColumnRef::Named(field.key().into())),
            unit: stated_unit,
            signal: Signal::read(&table, names)?,
            signal_unit: table.optional(signal::key::SIGNAL, unit)?,
            offset: table.optional(key::OFFSET, measure)?,
            calibration: None,
            uncertainty: accuracies(key::UNCERTAINTY)?,
            drift: accuracies(key::DRIFT)?,
            has_idle_full_scale: false,
            due: table.optional(key::INSTRUMENT, nameplate::read_due)?.flatten(),
            shared: table.table(key::SHARED)?.fields().map(shared).collect::<Result<_>>()?,
            valid: table.optional(key::VALID, bounds)?,
            trip: table.optional(key::TRIP, bounds)?,
            steady: table.optional(key::STEADY, steady)?.unwrap_or(Steadiness::Default),
            missing: table
                .optional(key::MISSING, |field| field.items().iter().map(Field::number).collect())?
                .unwrap_or_default(),
            uses: Vec::new(),
            place: field.place().clone(),
        };
        channel.has_idle_full_scale =
            full_scale.is_some() && !channel.accuracies().any(|own| own.uses_full_scale);
        Ok(channel)
    }

    pub fn used_by(&mut self, field: &Field, role: Role) {
        self.add_use(Use { key: field.path().into(), role, place: field.place().clone() });
    }

    pub fn add_use(&mut self, usage: Use) {
        if !self.uses.iter().any(|known| known.key == usage.key && known.role == usage.role) {
            self.uses.push(usage);
        }
    }

    /// Whether a `formula` gives it, so that it has no column.
    pub fn is_computed(&self) -> bool {
        matches!(self.signal, Signal::Computed(_))
    }

    /// Whether a point cannot do without its readings.
    pub fn is_needed(&self) -> bool {
        self.uses.iter().any(|usage| usage.role != Role::Reported)
    }

    pub fn has_role(&self, role: Role) -> bool {
        self.uses.iter().any(|usage| usage.role == role)
    }

    /// Every error that the rig file itself states for it.
    pub fn accuracies(&self) -> impl Iterator<Item = &Accuracy> {
        self.uncertainty
            .iter()
            .chain(&self.drift)
            .chain(self.shared.iter().map(|shared| &shared.accuracy))
    }

    /// Whether anything says how far its instrument may err. A drift alone does not.
    pub fn states_an_error(&self) -> bool {
        !self.uncertainty.is_empty() || !self.shared.is_empty() || self.calibration.is_some()
    }

    /// The 95 % uncertainty of the instrument at this reading, without the errors that it shares.
    pub fn own_u95(&self, reading: f64) -> f64 {
        let stated = self.uncertainty.iter().chain(&self.drift).map(|own| own.of(reading));
        let calibrated = self.calibration.iter().flat_map(|own| own.errors_at(reading));
        quadrature(stated.chain(calibrated.map(|(_, size)| size)))
    }
}

/// The channels of a `[channels]` table's body, each with the role that its unit suggests.
#[cfg(test)]
pub fn test_channels(body: &str) -> Vec<Channel> {
    let document = crate::base::keys::Document::parse("rig.toml", body).unwrap();
    let tolerances = crate::base::keys::KeyContext::default();
    let table = document.root(&tolerances);
    let mut channels = read_channels(&table).unwrap();
    for (channel, field) in channels.iter_mut().zip(table.fields()) {
        let roles = [Role::Temperature, Role::Flow, Role::PressureDifference, Role::Count];
        let dimension = channel.unit.as_ref().map(|unit| unit.value.dimension);
        if let Some(role) =
            roles.into_iter().find(|role| dimension.is_some_and(|d| role.dimensions().contains(&d)))
        {
            channel.used_by(&field, role);
        }
    }
    channels
}
