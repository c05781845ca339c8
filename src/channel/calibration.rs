//! Raw numbers → readings in SI, once every channel's unit is settled.

use std::ops::RangeInclusive;

use wide::{CmpGe, CmpLe, f64x2};

use super::Stated;
use super::description::{Channel, Role, Steadiness, Use};
use super::id::ChannelId;
use super::signal::Signal;
use crate::base::error::{Error, Result};
use crate::base::text::{join_or, quoted};
use crate::base::units::{Dimension, ICE_POINT, Measure, Unit};

#[derive(Clone, Debug)]
pub struct Calibration {
    channels: Vec<Calibrated>,
    /// One for every two channels, because this is done to every reading of a log.
    scalings: Vec<Scaling>,
    /// The channels with a raw signal. Thermocouples come last, after their cold junctions.
    signals: Vec<usize>,
}

/// The whole calibration of two channels that are read directly. Two cost what one does.
#[derive(Clone, Copy, Debug)]
struct Scaling {
    zero: f64x2,
    factor: f64x2,
    offset: f64x2,
    lowest: f64x2,
    highest: f64x2,
}

impl Scaling {
    /// For one or two channels. It leaves a raw signal as it is.
    fn of(pair: &[Calibrated]) -> Self {
        let both = |value: fn(&Calibrated) -> f64, neutral| {
            let direct = |lane| pair.get(lane).filter(|channel: &&Calibrated| channel.is_direct());
            f64x2::new([0, 1].map(|lane| direct(lane).map_or(neutral, value)))
        };
        Self {
            zero: both(|channel| channel.unit.express(0.0), 0.0),
            factor: both(|channel| channel.unit.factor(), 1.0),
            offset: both(|channel| channel.offset, 0.0),
            lowest: both(|channel| *channel.valid.start(), f64::MIN),
            highest: both(|channel| *channel.valid.end(), f64::MAX),
        }
    }

    #[inline]
    fn apply(&self, raw: [f64; 2]) -> [f64; 2] {
        let value = (f64x2::new(raw) - self.zero) * self.factor + self.offset;
        let valid = value.cmp_ge(self.lowest) & value.cmp_le(self.highest);
        valid.blend(value, f64x2::splat(f64::NAN)).to_array()
    }
}

#[derive(Clone, Debug)]
struct Calibrated {
    unit: Unit,
    signal: Signal,
    /// Volts or ohms in one unit of the raw number.
    signal_factor: f64,
    offset: f64,
    valid: RangeInclusive<f64>,
}

impl Calibration {
    /// `header_units` are the units that the source gives its columns, by channel; any may be absent.
    pub fn new(channels: &[Channel], header_units: &[Option<&str>]) -> Result<Self> {
        let calibrated = channels.iter().enumerate().map(|(index, channel)| {
            Calibrated::new(channel, header_units.get(index).copied().flatten())
        });
        let channels = calibrated.collect::<Result<Vec<_>>>()?;
        let scalings = channels.chunks(2).map(Scaling::of).collect();
        let mut signals: Vec<_> =
            (0..channels.len()).filter(|&index| !channels[index].is_direct()).collect();
        signals.sort_by_key(|&index| matches!(channels[index].signal, Signal::Thermocouple { .. }));
        Ok(Self { channels, scalings, signals })
    }

    /// Checks all that can be checked without a log's header.
    pub fn check(channels: &[Channel]) -> Result<()> {
        let settled = |channel: &&Channel| match channel.signal {
            Signal::Thermocouple { .. } => channel.signal_unit.is_some(),
            Signal::Rtd(_) => true,
            _ => channel.unit.is_some(),
        };
        channels
            .iter()
            .filter(settled)
            .try_for_each(|channel| Calibrated::new(channel, None).map(drop))
    }

    /// Converts one row, in channel order. A reading that is missing, impossible or not `valid` is NaN.
    #[inline]
    pub fn apply(&self, row: &mut [f64]) {
        let (pairs, odd) = row.as_chunks_mut();
        for (pair, scaling) in pairs.iter_mut().zip(&self.scalings) {
            *pair = scaling.apply(*pair);
        }
        if let ([last], Some(scaling)) = (odd, self.scalings.get(pairs.len())) {
            [*last, _] = scaling.apply([*last, 0.0]);
        }
        for &index in &self.signals {
            row[index] = self.channels[index].reading(row[index], row);
        }
    }

    /// The unit in which the user thinks of this channel.
    pub fn unit(&self, ChannelId(index): ChannelId) -> &Unit {
        &self.channels[index].unit
    }

    /// What is added to this channel's readings, in SI.
    pub fn offset(&self, ChannelId(index): ChannelId) -> f64 {
        self.channels[index].offset
    }

    /// The readings, in SI, that count as real.
    pub fn valid(&self, ChannelId(index): ChannelId) -> &RangeInclusive<f64> {
        &self.channels[index].valid
    }
}

impl Calibrated {
    fn new(channel: &Channel, header: Option<&str>) -> Result<Self> {
        let header = header.map(str::trim).filter(|text| !text.is_empty());
        let known = header.and_then(|text| Unit::parse(text).ok());
        let unit = reading_unit(channel, known.as_ref())?;
        for usage in &channel.uses {
            check_use(channel, usage, unit.as_ref(), header)?;
        }
        let unit = unit.unwrap_or_else(Unit::none);
        check_limits(channel, &unit)?;
        Ok(Self {
            signal: channel.signal.clone(),
            signal_factor: signal_factor(channel, known.as_ref())?,
            offset: match &channel.offset {
                Some(offset) => offset.value.number * unit_of(offset, channel, &unit)?.factor(),
                None => 0.0,
            },
            valid: valid_range(channel, &unit)?,

            unit,
        })
    }

    fn is_direct(&self) -> bool {
        matches!(self.signal, Signal::Direct)
    }

    fn reading(&self, raw: f64, row: &[f64]) -> f64 {
        let value = self.converted(raw, row).unwrap_or(f64::NAN) + self.offset;
        if self.valid.contains(&value) { value } else { f64::NAN }
    }

    fn converted(&self, raw: f64, row: &[f64]) -> Option<f64> {
        /// NAMUR NE 43: a 4–20 mA loop that carries less than this is broken.
        const BROKEN_LOOP: f64 = 3.6;
        match &self.signal {
            Signal::Direct => Some(self.unit.to_si(raw)),
            Signal::Scale { from: [4.0, 20.0], .. } if raw < BROKEN_LOOP => None,
            Signal::Scale { from, to } => Some(
                self.unit.to_si(to[0] + (raw - from[0]) * (to[1] - to[0]) / (from[1] - from[0])),
            ),
            Signal::Polynomial(terms) => {
                Some(self.unit.to_si(terms.iter().rev().fold(0.0, |sum, term| sum * raw + term)))
            }
            Signal::Thermocouple { kind, junction } => {
                kind.temperature(raw * self.signal_factor, junction.temperature(row))
            }
            Signal::Rtd(rtd) => rtd.temperature(raw * self.signal_factor),
        }
    }
}

/// The unit after conversion, if anything gives one.
fn reading_unit(channel: &Channel, header: Option<&Unit>) -> Result<Option<Unit>> {
    let stated = channel.unit.as_ref();
    match (&channel.signal, stated) {
        (Signal::Direct, _) => agreed(channel, "unit", stated, header),
        (Signal::Thermocouple { .. } | Signal::Rtd(_), None) => Ok(Some(Unit::celsius())),
        (Signal::Thermocouple { .. } | Signal::Rtd(_), Some(unit))
            if unit.value.dimension != Dimension::TEMPERATURE =>
        {
            Err(Error::input(format!(
                "channel {} gives a temperature, not {}",
                quoted(&channel.name),
                unit.value
            ))
            .at(&unit.place)
            .help("`unit` is the unit after conversion; that of the raw number is `signal`"))
        }
        (_, Some(unit)) => Ok(Some(unit.value.clone())),
        (_, None) => Ok(header.filter(|unit| !unit.dimension.is_electrical()).cloned()),
    }
}

/// The unit that the rig file's `key` and the header give the column, which must be the same.
fn agreed(
    channel: &Channel,
    key: &str,
    stated: Option<&Stated<Unit>>,
    header: Option<&Unit>,
) -> Result<Option<Unit>> {
    let (Some(stated), Some(header)) = (stated, header) else {
        return Ok(stated.map(|unit| &unit.value).or(header).cloned());
    };
    // A plain `psi` may be either, but `psig` and `psia` contradict each other.
    let absolute = |unit: &Unit| {
        !unit.gauge
            && ["psia", "bara", "paa", "(a)", "abs", "abs)"]
                .iter()
                .any(|end| unit.symbol().to_lowercase().ends_with(end))
    };
    let unit = &stated.value;
    if unit.same_as(header) && !(unit.gauge && absolute(header) || header.gauge && absolute(unit)) {
        return Ok(Some(if header.gauge { header } else { unit }.clone()));
    }
    let name = quoted(&channel.name);
    Err(Error::input(format!(
        "the rig file says channel {name} is in {unit}, but the log's header says {header}"
    ))
    .at(&stated.place)
    .help(format!("correct `{key}`, or leave it out to take the header's")))
}

fn signal_factor(channel: &Channel, header: Option<&Unit>) -> Result<f64> {
    let wanted = match channel.signal {
        Signal::Direct => return Ok(1.0),
        Signal::Thermocouple { .. } => Some(Dimension::VOLTAGE),
        Signal::Rtd(_) => Some(Dimension::RESISTANCE),
        Signal::Scale { .. } | Signal::Polynomial(_) => None,
    };
    let place = channel.signal_unit.as_ref().map_or(&channel.place, |unit| &unit.place);
    match (wanted, agreed(channel, "signal", channel.signal_unit.as_ref(), header)?) {
        (None, _) | (Some(Dimension::RESISTANCE), None) => Ok(1.0),
        (Some(wanted), Some(unit)) if unit.dimension == wanted => Ok(unit.factor()),
        (Some(wanted), unit) => {
            let found = unit.map_or("has no unit".into(), |unit| format!("is in {unit}"));
            Err(Error::input(format!("channel {} converts {}, but its signal {found}", quoted(&channel.name), wanted.described()))
                .at(place)
                .help(format!("give signal = \"{}\", or drop the conversion if the column is already a temperature", wanted.example())))
        }
    }
}

fn check_use(
    channel: &Channel,
    usage: &Use,
    unit: Option<&Unit>,
    header: Option<&str>,
) -> Result<()> {
    let wanted = usage.role.dimensions();
    if wanted.contains(&unit.map_or(Dimension::NONE, |unit| unit.dimension)) {
        return Ok(());
    }
    let name = quoted(&channel.name);
    let needs =
        format!("{} needs {}", quoted(&usage.key), join_or(wanted.iter().map(|d| d.described())));
    let give_unit = format!("give the channel its unit, as in unit = \"{}\"", wanted[0].example());
    let Some(unit) = unit else {
        let header = header.map_or("the log gives none".into(), |text| {
            format!("the log's {} will not do", quoted(text))
        });
        return Err(Error::input(format!("{needs}, but channel {name} has no unit, and {header}"))
            .at(&channel.place)
            .help(give_unit));
    };
    let help = match (usage.role, unit.dimension) {
        (Role::Flow, Dimension::PRESSURE) => {
            let side = usage.key.split('.').next().unwrap_or_default();
            format!("to measure flow by a pressure difference, use a [{side}.nozzles] table")
        }
        (_, dimension) if dimension.is_electrical() => {
            "convert the raw signal with `scale`, `polynomial`, `thermocouple` or `rtd`".into()
        }
        _ => format!("name another channel, or {give_unit}"),
    };
    Err(Error::input(format!("{needs}, but channel {name} is in {unit}"))
        .at(&usage.place)
        .help(help))
}

fn check_limits(channel: &Channel, unit: &Unit) -> Result<()> {
    let own = match &channel.steady {
        Steadiness::Own(limit) => Some(limit),
        _ => None,
    };
    let mut limits = channel
        .uncertainty
        .iter()
        .chain(channel.shared.iter().map(|shared| &shared.limit))
        .chain(own);
    match limits.find(|limit| !limit.value.suits(unit.dimension)) {
        Some(limit) => Err(mismatch(channel, unit).at(&limit.place)),
        None => Ok(()),
    }
}

/// The unit of a value given for a channel in `unit`; a bare number is in the channel's own.
pub fn unit_of<'a>(
    stated: &'a Stated<Measure>,
    channel: &Channel,
    unit: &'a Unit,
) -> Result<&'a Unit> {
    match &stated.value.unit {
        own if own.symbol().is_empty() => Ok(unit),
        own if own.dimension == unit.dimension => Ok(own),
        _ => Err(mismatch(channel, unit).at(&stated.place)),
    }
}

fn mismatch(channel: &Channel, unit: &Unit) -> Error {
    Error::input(format!(
        "this does not suit channel {}, which is {}",
        quoted(&channel.name),
        unit.dimension.described()
    ))
    .help(format!("give it with a unit of that kind, as in \"0.1 {unit}\""))
}

fn valid_range(channel: &Channel, unit: &Unit) -> Result<RangeInclusive<f64>> {
    /// Beyond any real reading, and small enough to square and sum.
    const LARGEST: f64 = 1e30;
    let lowest =
        if unit.dimension == Dimension::TEMPERATURE { (-ICE_POINT).next_up() } else { -LARGEST };
    let Some([low, high]) = &channel.valid else {
        return Ok(lowest..=LARGEST);
    };
    let bound = |stated: &Stated<Measure>| {
        unit_of(stated, channel, unit).map(|unit| unit.to_si(stated.value.number))
    };
    let range = bound(low)?.max(lowest)..=bound(high)?;
    match range.is_empty() {
        true => Err(Error::input("`valid` runs from high to low")
            .at(&low.place)
            .help("put the lower bound first")),
        false => Ok(range),
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::channel::description::test_channels;

    fn readings<const N: usize>(body: &str, mut row: [f64; N]) -> [f64; N] {
        Calibration::new(&test_channels(body), &[]).unwrap().apply(&mut row);
        row
    }

    fn refusal(body: &str, header: &str) -> String {
        Calibration::new(&test_channels(body), &[Some(header)]).unwrap_err().to_string()
    }

    #[test]
    fn raw_signals_become_si_readings() {
        let body = "tc = { thermocouple = 'K', signal = 'mV', cold_junction = 'block' }
            block = { rtd = 'pt100' }
            dp = { unit = 'kPa', scale = { from = [4, 20], to = [0, 500] } }
            t = { unit = 'degF', polynomial = [32, 2, 1], offset = '-0.5 K' }";
        // NIST: type K gives 4.096 mV at 100 °C and 1.000 mV at 25 °C, where a Pt100 has 109.735 Ω.
        let found = readings(body, [3.096, 109.735, 8.0, 4.0]);
        for (found, expected) in found.into_iter().zip([100.0, 25.0, 125e3, 24.0 / 1.8 - 0.5]) {
            assert!((found - expected).abs() < 0.06, "{found} is not {expected}");
        }
    }

    #[test]
    fn an_impossible_reading_is_missing_but_zero_is_not() {
        let body = "a = { unit = 'degC' }
            b = { unit = 'degC' }
            c = { unit = 'degF', valid = [32, '100 degC'] }
            d = { unit = 'Pa', scale = { from = [4, 20], to = [0, 500] } }";
        assert_eq!(
            readings(body, [0.0, -300.0, 213.0, 0.0]).map(f64::is_nan),
            [false, true, true, true]
        );
    }

    #[test]
    fn a_header_that_contradicts_the_rig_names_both_units() {
        let message = refusal("t = { unit = 'degC' }", "°F");
        assert!(message.contains("degC") && message.contains("°F"), "{message}");
        assert!(refusal("p = { unit = 'psia' }", "psig").contains("psig"));
        assert!(
            refusal("t = { thermocouple = 'K', cold_junction = '0 degC' }", "degC")
                .contains("voltage")
        );
        assert!(Calibration::new(&test_channels("q = { unit = 'L/h' }"), &[Some("l/hr")]).is_ok());
    }
}
