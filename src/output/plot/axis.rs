//! An axis: its range, its ticks and their labels.

use kuva::render::render_utils::{compute_tick_step, generate_ticks_log, generate_ticks_with_step};

use crate::base::text::plain;
use crate::output::units::ShownUnit;

/// The library's logarithmic axes stop at 1e-10.
const SMALLEST_LOGARITHMIC: f64 = 1e-9;
/// Beyond this, the width of a range could overflow.
const LARGEST: f64 = 1e150;

#[derive(Clone, Debug)]
pub struct Axis {
    pub(super) label: String,
    /// What is added to the chart in SI is drawn in this.
    pub(super) unit: ShownUnit,
    logarithmic: bool,
    counts: bool,
    range: Option<[f64; 2]>,
}

/// An axis fitted to its data.
#[derive(Clone, Copy, Debug, PartialEq)]
pub(super) struct AxisScale {
    pub range: [f64; 2],
    pub logarithmic: bool,
    /// Between ticks; none for 1, 2 and 5 in each decade.
    pub step: Option<f64>,
}

impl Axis {
    pub fn linear(label: impl Into<String>) -> Self {
        Self {
            label: label.into(),
            unit: ShownUnit::unchanged(""),
            logarithmic: false,
            counts: false,
            range: None,
        }
    }

    pub fn logarithmic(label: impl Into<String>) -> Self {
        Self { logarithmic: true, ..Self::linear(label) }
    }

    /// With ticks at whole numbers only.
    pub fn counting(label: impl Into<String>) -> Self {
        Self { counts: true, ..Self::linear(label) }
    }

    /// With a word before its label: "measured".
    pub fn of(self, whose: &str) -> Self {
        Self { label: format!("{whose} {}", self.label), ..self }
    }

    /// Converts all that is drawn to this unit, and adds it to the label.
    pub fn in_unit(self, unit: ShownUnit) -> Self {
        let label = match (self.label.as_str(), unit.symbol.as_str()) {
            (only, "") | ("", only) => only.to_owned(),
            (label, symbol) => format!("{label} [{symbol}]"),
        };
        Self { label, unit, ..self }
    }

    /// Shows exactly this range, whatever the data.
    pub fn between(self, range: [f64; 2]) -> Self {
        Self { range: Some(range), ..self }
    }

    pub(super) fn can_show(&self, value: f64) -> bool {
        value.abs() < LARGEST && (!self.logarithmic || value > 0.0)
    }

    /// Takes in all of `values`, and those `bar_ends` that would not dwarf them, with about so many `ticks`.
    pub(super) fn scale(&self, values: &[f64], bar_ends: &[f64], ticks: usize) -> AxisScale {
        let logarithmic =
            self.logarithmic && values.iter().all(|&value| value > SMALLEST_LOGARITHMIC);
        let along = |value: &f64| if logarithmic { value.ln() } else { *value };
        let [low, high] = extent(values.iter().map(along)).unwrap_or([0.0, 1.0]);
        let reach = (3.0 * (high - low)).max(if logarithmic { 0.5 } else { 0.5 * high.abs() });
        let ends =
            bar_ends.iter().map(along).filter(|end| (low - reach..=high + reach).contains(end));
        let padded = padded(extent(ends.chain([low, high])).unwrap_or([low, high]));
        let fitted = if logarithmic { out_to_ticks(padded.map(f64::exp)) } else { padded };
        let range = self
            .range
            .filter(|[low, high]| low < high)
            .map_or(fitted, |range| range.map(|end| self.unit.value(end)));

        // Even steps crowd together at the high end of a logarithmic axis.
        let step =
            compute_tick_step(range[0], range[1], if logarithmic { ticks.min(5) } else { ticks });
        let step = if self.counts { step.max(1.0).floor() } else { step };
        let decades_suffice = logarithmic && generate_ticks_log(range[0], range[1]).len() >= 3;
        AxisScale { range, logarithmic, step: (!decades_suffice).then_some(step) }
    }
}

impl AxisScale {
    /// How far along the axis a value lies, from 0 to 1.
    pub fn share(&self, value: f64) -> f64 {
        let [low, high] = self.range;
        if self.logarithmic {
            (value / low).ln() / (high / low).ln()
        } else {
            (value - low) / (high - low)
        }
    }

    /// Keeps a value that is far off the chart near enough for a browser to draw towards it.
    pub fn held(&self, value: f64) -> f64 {
        let [low, high] = self.range;
        let reach = 100.0 * (high - low);
        value.clamp(if self.logarithmic { low / 100.0 } else { low - reach }, high + reach)
    }

    pub fn labels(&self) -> Vec<String> {
        self.ticks().into_iter().map(tick_label).collect()
    }

    pub fn ticks(&self) -> Vec<f64> {
        let [low, high] = self.range;
        match self.step {
            Some(step) => generate_ticks_with_step(low, high, step),
            None => generate_ticks_log(low, high),
        }
    }
}

pub(super) fn tick_label(value: f64) -> String {
    plain(value, 10).replace('-', "−")
}

/// Widens a logarithmic range to any tick that lies just outside it.
fn out_to_ticks([low, high]: [f64; 2]) -> [f64; 2] {
    const REACH: f64 = 1.1;
    let ticks = generate_ticks_log(low / REACH, high * REACH);
    extent(ticks.into_iter().chain([low, high])).unwrap_or([low, high])
}

fn extent(values: impl Iterator<Item = f64>) -> Option<[f64; 2]> {
    values.map(|value| [value; 2]).reduce(|a, b| [a[0].min(b[0]), a[1].max(b[1])])
}

/// Leaves room for the markers at the ends, and gives a single value a range to stand in.
fn padded([low, high]: [f64; 2]) -> [f64; 2] {
    let size = low.abs().max(high.abs());
    let margin = match high - low {
        width if width > 1e-7 * size && width > 1.0 / LARGEST => 0.05 * width,
        _ if size > 1.0 / LARGEST => 0.05 * size,
        _ => 1.0,
    };
    [low - margin, high + margin]
}
