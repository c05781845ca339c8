//! A `[models.NAME]` table, as a fit, a Wilson plot or a verification makes one.

use crate::base::text::plain;
use crate::results::Quantity;

#[derive(Clone, Debug, Default)]
pub struct ModelTable {
    pub lines: Vec<ModelLine>,
    /// The values of each variable over which all of those were measured.
    pub ranges: Vec<(String, [f64; 2])>,
    /// That of the one unit which it is for.
    pub area: Option<f64>,
    /// The published model on whose lengths the points were reduced, if the rig file names one.
    pub base: Option<String>,
    pub is_at_saturation: bool,
}

#[derive(Clone, Debug)]
pub struct ModelLine {
    pub result: Quantity,
    pub formula: String,
    /// How many points it was fitted to.
    pub points: usize,
    /// Their mean deviation from it.
    pub deviation: Option<f64>,
}

impl ModelTable {
    /// Narrows the range of a `variable` to lie within these ends.
    pub fn add_range(&mut self, variable: &str, [low, high]: [f64; 2]) {
        match self.ranges.iter_mut().find(|(name, _)| name == variable) {
            Some((_, range)) => *range = [range[0].max(low), range[1].min(high)],
            None => self.ranges.push((variable.into(), [low, high])),
        }
    }
}

/// " + 2" or " - 2", to so many digits.
pub fn added(value: f64, digits: usize) -> String {
    format!(" {} {}", if value < 0.0 { '-' } else { '+' }, plain(value.abs(), digits))
}
