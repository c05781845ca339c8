//! Raw numbers → readings in SI, once every channel's unit is settled.

use std::ops::RangeInclusive;
use std::sync::Arc;

use wide::{CmpGe, CmpLe, f64x2};

use super::calibration::Calibration;
use super::calibration_file::check_calibrated_unit;
use super::description::{Channel, in_order};
use super::id::ChannelId;
use super::scale::ScaleDoubt;
use super::signal::{Computed, Signal};
use super::unit_checks::{
    check_limits, check_use, reading_unit, signal_factor, split_heading, trip_range, unit_of,
    valid_range,
};
use crate::base::error::Result;
use crate::base::polynomial::polynomial;
use crate::base::units::{Dimension, Unit};

#[derive(Clone, Debug)]
pub struct Conversion {
    channels: Vec<Converter>,
    /// One for every two channels, because this is done to every reading of a log.
    scalings: Vec<Scaling>,
    /// The channels with a raw signal, a formula or a calibration, each after those that it is worked out from.
    signals: Vec<usize>,
    /// Each raw number that means no reading, with its channel.
    codes: Vec<(usize, f64)>,
}

/// The whole conversion of two channels that are read directly. Two cost what one does.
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
    fn of(pair: &[Converter]) -> Self {
        let both = |value: fn(&Converter) -> f64, neutral| {
            let direct = |lane| pair.get(lane).filter(|channel: &&Converter| channel.is_direct());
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
struct Converter {
    unit: Unit,
    signal: Signal,
    /// Volts or ohms in one unit of the raw number.
    signal_factor: f64,
    offset: f64,
    calibration: Option<Arc<Calibration>>,
    valid: RangeInclusive<f64>,
    trip: Option<[f64; 2]>,
    /// The standard flow that the log says it is, if the rig file says that it is a real volume.
    standard_heading: Option<Unit>,
}

impl Conversion {
    /// `header_units` are the units that the source gives its columns, by channel; any may be absent.
    pub fn new(channels: &[Channel], header_units: &[Option<&str>]) -> Result<Self> {
        let mut signals = in_order(channels)?;
        let codes = channels
            .iter()
            .enumerate()
            .flat_map(|(index, channel)| channel.missing.iter().map(move |&code| (index, code)))
            .collect();
        let converters = channels.iter().enumerate().map(|(index, channel)| {
            Converter::new(channel, header_units.get(index).copied().flatten())
        });
        let channels = converters.collect::<Result<Vec<_>>>()?;
        let scalings = channels.chunks(2).map(Scaling::of).collect();
        signals.retain(|&index| !channels[index].is_direct());
        Ok(Self { channels, scalings, signals, codes })
    }

    /// Checks all that can be checked without a log's header.
    pub fn check(channels: &[Channel]) -> Result<()> {
        let settled = |channel: &&Channel| match channel.signal {
            Signal::Thermocouple { .. } => channel.signal_unit.is_some(),
            Signal::Rtd(_) | Signal::Computed(_) => true,
            _ => channel.unit.is_some(),
        };
        channels
            .iter()
            .filter(settled)
            .try_for_each(|channel| Converter::new(channel, None).map(drop))
    }

    /// Converts one row, in channel order. A reading that is missing, impossible or not `valid` is NaN.
    #[inline(always)]
    pub fn apply(&self, row: &mut [f64]) {
        for &(index, code) in &self.codes {
            if row[index] == code {
                row[index] = f64::NAN;
            }
        }
        let (pairs, odd) = row.as_chunks_mut();
        for (pair, scaling) in pairs.iter_mut().zip(&self.scalings) {
            *pair = scaling.apply(*pair);
        }
        if let ([last], Some(scaling)) = (odd, self.scalings.get(pairs.len())) {
            [*last, _] = scaling.apply([*last, 0.0]);
        }
        for &index in &self.signals {
            row[index] = self.reading(index, row);
        }
    }

    /// Of a channel that is not read directly, whose sources in `row` are readings already.
    fn reading(&self, index: usize, row: &[f64]) -> f64 {
        let (channel, raw) = (&self.channels[index], row[index]);
        let converted = match &channel.signal {
            Signal::Direct => Some(channel.unit.to_si(raw)),
            Signal::Scale(scale) => scale.reading(raw).map(|reading| channel.unit.to_si(reading)),
            Signal::Polynomial(terms) => Some(channel.unit.to_si(polynomial(terms, raw))),
            Signal::Thermocouple { kind, junction } => {
                kind.temperature(raw * channel.signal_factor, junction.temperature(row))
            }
            Signal::Rtd(rtd) => rtd.temperature(raw * channel.signal_factor),
            Signal::Computed(computed) => Some(channel.unit.to_si(self.compute(computed, row))),
        };
        let value = converted.unwrap_or(f64::NAN) + channel.offset;
        let value = channel.calibration.as_ref().map_or(value, |own| own.corrected(value));
        if channel.valid.contains(&value) { value } else { f64::NAN }
    }

    fn compute(&self, Computed { formula, sources }: &Computed, row: &[f64]) -> f64 {
        formula.value_by(|name| self.unit(sources[name]).express(row[sources[name].0]))
    }

    /// Each computed channel, after those that it is worked out from.
    fn computed(&self) -> impl Iterator<Item = (usize, &Computed)> {
        self.signals.iter().filter_map(|&index| match &self.channels[index].signal {
            Signal::Computed(computed) => Some((index, computed)),
            _ => None,
        })
    }

    /// Works out every computed channel of `row` again, from the readings there.
    pub fn recompute(&self, row: &mut [f64]) {
        for (index, _) in self.computed() {
            row[index] = self.reading(index, row);
        }
    }

    /// Moves each computed channel in `moved` by as much as its sources' moves from `base` move its formula.
    pub fn propagate(&self, base: &[f64], moved: &mut [f64]) {
        for (index, computed) in self.computed() {
            if computed.sources.iter().any(|&ChannelId(source)| moved[source] != base[source]) {
                let change = self.compute(computed, moved) - self.compute(computed, base);
                moved[index] += change * self.channels[index].per_unit(base[index]);
            }
        }
    }

    /// Adds to `shifts`, which are small errors of the readings in `row`, those that they cause in the computed channels.
    pub fn pass_on(&self, row: &[f64], shifts: &mut Vec<(ChannelId, f64)>) {
        for (index, Computed { formula, sources }) in self.computed() {
            if !shifts.iter().any(|(moved, _)| sources.contains(moved)) {
                continue;
            }
            let values: Vec<_> =
                sources.iter().map(|&id| self.unit(id).express(row[id.0])).collect();
            let (_, slopes) = formula.evaluate(&values);
            let passed = shifts.iter().filter_map(|&(moved, shift)| {
                let name = sources.iter().position(|&source| source == moved)?;
                Some(slopes[name] * shift / self.unit(moved).factor())
            });
            let passed = passed.sum::<f64>() * self.channels[index].per_unit(row[index]);
            if passed.is_finite() {
                shifts.push((ChannelId(index), passed));
            }
        }
    }

    /// Why this channel's `scale` cannot be trusted at this reading, if it cannot.
    #[inline]
    pub fn doubt(&self, id: ChannelId, reading: f64) -> Option<ScaleDoubt> {
        let Converter { signal: Signal::Scale(scale), unit, .. } = &self.channels[id.0] else {
            return None;
        };
        scale.doubt(unit.express(self.uncorrected(id, reading)))
    }

    /// What this reading was before its channel's offset and calibration were added, in SI.
    pub fn uncorrected(&self, ChannelId(index): ChannelId, reading: f64) -> f64 {
        let Converter { calibration, unit, offset, .. } = &self.channels[index];
        calibration.as_ref().map_or(reading, |own| unit.to_si(own.shown_for(reading))) - offset
    }

    /// The unit in which the user thinks of this channel.
    pub fn unit(&self, ChannelId(index): ChannelId) -> &Unit {
        &self.channels[index].unit
    }

    /// The standard flow that the log heads this channel with, if the rig file reads it as a real volume.
    pub fn standard_heading(&self, ChannelId(index): ChannelId) -> Option<&Unit> {
        self.channels[index].standard_heading.as_ref()
    }

    /// What is added to this channel's readings, in SI.
    pub fn offset(&self, ChannelId(index): ChannelId) -> f64 {
        self.channels[index].offset
    }

    /// The low and the high limit of this channel's `trip`, in SI.
    pub fn trip(&self, ChannelId(index): ChannelId) -> Option<[f64; 2]> {
        self.channels[index].trip
    }

    /// The same, but that every reading is `valid`.
    pub fn unbounded(&self) -> Self {
        let mut channels = self.channels.clone();
        channels.iter_mut().for_each(|channel| channel.valid = f64::MIN..=f64::MAX);
        Self { scalings: channels.chunks(2).map(Scaling::of).collect(), channels, ..self.clone() }
    }

    /// The readings, in SI, that count as real.
    pub fn valid(&self, ChannelId(index): ChannelId) -> &RangeInclusive<f64> {
        &self.channels[index].valid
    }
}

impl Converter {
    fn new(channel: &Channel, header: Option<&str>) -> Result<Self> {
        let header = header.map(str::trim).filter(|text| !text.is_empty());
        let (known, set_aside) = split_heading(channel, header.and_then(Unit::known));
        let unit = reading_unit(channel, known.as_ref())?;
        for usage in &channel.uses {
            check_use(channel, usage, unit.as_ref(), header)?;
        }
        let unit = unit.unwrap_or_else(Unit::none);
        check_limits(channel, &unit)?;
        check_calibrated_unit(channel, &unit)?;
        Ok(Self {
            signal: channel.signal.clone(),
            signal_factor: signal_factor(channel, known.as_ref())?,
            offset: match &channel.offset {
                Some(offset) => offset.value.number * unit_of(offset, channel, &unit)?.factor(),
                None => 0.0,
            },
            calibration: channel.calibration.clone(),
            valid: valid_range(channel, &unit)?,
            trip: trip_range(channel, &unit)?,
            standard_heading: set_aside.filter(|_| {
                channel.signal == Signal::Direct && unit.dimension == Dimension::VOLUME_FLOW
            }),
            unit,
        })
    }

    fn is_direct(&self) -> bool {
        matches!(self.signal, Signal::Direct) && self.calibration.is_none()
    }

    /// How far one unit of the converted number moves this `reading`, in SI.
    fn per_unit(&self, reading: f64) -> f64 {
        self.unit.factor()
            * self.calibration.as_ref().map_or(1.0, |own| own.curve.gain(own.shown_for(reading)))
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::channel::description::test_channels;

    fn readings<const N: usize>(body: &str, mut row: [f64; N]) -> [f64; N] {
        Conversion::new(&test_channels(body), &[]).unwrap().apply(&mut row);
        row
    }

    fn refusal(body: &str, header: &str) -> String {
        Conversion::new(&test_channels(body), &[Some(header)]).unwrap_err().to_string()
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
    fn a_loop_that_signals_a_failure_is_missing_and_so_is_a_code() {
        let body = "p = { unit = 'Pa', scale = { from = [4, 20], to = [0, 160] } }
            t = { unit = 'degC', missing = [-99, 85] }";
        for (raw, missing) in [([3.6, -99.0], true), ([22.0, 85.0], true), ([20.5, 84.0], false)] {
            assert_eq!(readings(body, raw).map(f64::is_nan), [missing; 2]);
        }
    }

    #[test]
    fn a_table_is_joined_by_straight_lines_that_go_on_beyond_its_ends() {
        let body = "m = { unit = 'kg/s', scale = { from = [10, 2, 5], to = [20, 3, 9] } }";
        assert_eq!(
            [1.0, 3.5, 7.5, 15.0].map(|raw| readings(body, [raw])[0]),
            [1.0, 6.0, 14.5, 31.0]
        );
    }

    #[test]
    fn a_formula_takes_each_channel_in_its_own_unit_in_any_order() {
        let body = "half = { formula = 'power / 2', unit = 'kW' }
            power = { formula = 'volts * amps', unit = 'kW' }
            volts = { unit = 'V' }
            amps = { unit = 'A' }
            none = { formula = 'volts / (amps - 4)' }";
        let [half, power, _, _, none] = readings(body, [f64::NAN, f64::NAN, 0.25, 4.0, f64::NAN]);
        assert_eq!((half, power, none.is_nan()), (500.0, 1000.0, true));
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
        assert!(Conversion::new(&test_channels("q = { unit = 'L/h' }"), &[Some("l/hr")]).is_ok());
    }
}
