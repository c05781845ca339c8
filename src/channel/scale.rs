//! A calibration table: points joined by straight lines.

use crate::base::error::Result;
use crate::base::keys::{Field, Table, keys};

keys! { pub mod key in "":
    FROM "from" TO "to": List(&Number) => "the raw numbers, and the readings that they mean";
}

/// NAMUR NE 43, in mA: a 4–20 mA loop signals a failure from these currents outward…
const LOOP_FAILS: [f64; 2] = [3.6, 21.0];
/// …and stops following its sensor at these.
const LOOP_SATURATES: [f64; 2] = [3.8, 20.5];

#[derive(Clone, Debug, PartialEq)]
pub struct Scale {
    /// At least two, rising.
    from: Vec<f64>,
    /// Rising throughout, or falling.
    to: Vec<f64>,
    is_loop: bool,
}

/// Why a scale's reading cannot be trusted.
#[derive(Clone, Copy, Debug, PartialEq)]
pub enum ScaleDoubt {
    BeyondTable,
    /// At this current, mA.
    Saturated(f64),
}

impl Scale {
    /// `in_milliamperes` says that the rig file gives the signal that unit.
    pub fn read(table: &Table, in_milliamperes: bool) -> Result<Self> {
        table.only(key::ALL)?;
        let (from, to) = (table.require(key::FROM)?, table.require(key::TO)?);
        let numbers =
            |field: &Field| field.items().iter().map(Field::number).collect::<Result<Vec<_>>>();
        let (raw, readings) = (numbers(&from)?, numbers(&to)?);
        if raw.len() < 2 {
            return Err(from.must_be("a list of two or more, as in [0, 100]"));
        }
        if raw.len() != readings.len() {
            return Err(
                to.must_be(&format!("a list of {} numbers, one for each of `from`", raw.len()))
            );
        }
        let mut points: Vec<_> = raw.into_iter().zip(readings).collect();
        points.sort_by(|a, b| a.0.total_cmp(&b.0));
        let (raw, readings): (Vec<_>, Vec<_>) = points.into_iter().unzip();
        if !raw.is_sorted_by(|a, b| a < b) {
            return Err(from.must_be("different numbers"));
        }
        if !readings.is_sorted_by(|a, b| a < b) && !readings.is_sorted_by(|a, b| a > b) {
            return Err(to
                .must_be("different numbers, which rise or fall steadily as `from` rises")
                .help("look for a typing mistake in the calibration table"));
        }
        let is_loop = matches!(raw[..], [4.0, .., 20.0]) && (raw.len() == 2 || in_milliamperes);
        Ok(Self { from: raw, to: readings, is_loop })
    }

    /// Beyond its ends, the last line goes on. None for a current loop that signals a failure.
    pub fn reading(&self, raw: f64) -> Option<f64> {
        let has_failed = self.is_loop && (raw <= LOOP_FAILS[0] || raw >= LOOP_FAILS[1]);
        (!has_failed).then(|| along(&self.from, &self.to, raw))
    }

    /// The raw number that gives `reading`.
    pub fn raw(&self, reading: f64) -> f64 {
        along(&self.to, &self.from, reading)
    }

    /// The lowest reading of the table, and the highest.
    pub fn span(&self) -> [f64; 2] {
        let (first, last) = (self.to[0], self.to[self.to.len() - 1]);
        [first.min(last), first.max(last)]
    }

    pub fn doubt(&self, reading: f64) -> Option<ScaleDoubt> {
        let (raw, low, high) = (self.raw(reading), self.from[0], self.from[self.from.len() - 1]);
        let rounding = 1e-9 * (high - low);
        if self.is_loop
            && (raw <= LOOP_SATURATES[0] + rounding || raw >= LOOP_SATURATES[1] - rounding)
        {
            return Some(ScaleDoubt::Saturated(raw));
        }
        let is_beyond = raw < low - rounding || raw > high + rounding;
        (is_beyond && self.from.len() > 2).then_some(ScaleDoubt::BeyondTable)
    }
}

/// The line through the points around `x`, where `xs` rise or fall throughout.
fn along(xs: &[f64], ys: &[f64], x: f64) -> f64 {
    let rising = xs[0] < xs[1];
    let after = xs.partition_point(|&at| (at < x) == rising).clamp(1, xs.len() - 1);
    ys[after - 1] + (x - xs[after - 1]) * (ys[after] - ys[after - 1]) / (xs[after] - xs[after - 1])
}
