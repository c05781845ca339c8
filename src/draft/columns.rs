//! The columns of numbers in some logs, and the unit that each is likely to be in.

use super::TO_DO;
use super::clues::{Clues, Measurand, StreamClue};
use crate::analysis::survey::{Extremes, Survey};
use crate::base::stats::{bounds, mean};
use crate::base::text::plain;
use crate::base::units::{Dimension, Unit};
use crate::log::{ColumnContent, LogColumn, words};

/// The most moments of the logs at which columns are set against each other.
const MOMENTS: usize = 24;

/// One that every log has.
#[derive(Clone, Debug)]
pub struct DraftColumn {
    /// Its place in the first log.
    pub index: usize,
    /// As a channel.
    pub name: String,
    pub heading: String,
    pub clues: Clues,
    /// The heading's, or the one that the user has given.
    pub unit: Option<Unit>,
    /// Whether the heading has a unit, known or not.
    has_written_unit: bool,
    pub extremes: Extremes,
    /// Its mean, in SI if its heading gives a unit.
    pub mean: f64,
    /// Likewise, at the same moments for every column; NaN where it has no reading.
    pub series: Vec<f64>,
}

impl DraftColumn {
    pub fn all(surveys: &[Survey]) -> Vec<Self> {
        let mut all: Vec<Self> = Vec::new();
        for index in 0..surveys[0].layout.columns.len() {
            let Some(mut column) = Self::new(surveys, index) else { continue };
            while all.iter().any(|taken| taken.name == column.name) {
                column.name +=
                    &format!("_{}", surveys[0].layout.columns[index].number.unwrap_or(0));
            }
            all.push(column);
        }
        all
    }

    fn new(surveys: &[Survey], index: usize) -> Option<Self> {
        let column = Some(&surveys[0].layout.columns[index]).filter(|column| {
            column.content == ColumnContent::Numbers && !surveys[0].times.uses(index)
        })?;
        let is_it = |other: &LogColumn| other.heading.text == column.heading.text;
        let contents = surveys.iter().map(|survey| {
            let same_place = survey.layout.columns.get(index).is_some_and(is_it).then_some(index);
            survey
                .contents
                .get(same_place.or_else(|| survey.layout.columns.iter().position(is_it))?)
        });
        let contents: Vec<_> = contents.collect::<Option<_>>()?;
        let unit = column.heading.unit.as_deref().and_then(|unit| Unit::parse(unit).ok());
        let in_si = |number: f64| unit.as_ref().map_or(number, |unit| unit.to_si(number));
        let levels: Vec<_> = contents.iter().flat_map(|own| own.trend.means(usize::MAX)).collect();
        let count = levels.len().min(MOMENTS);
        let level = |moment: usize| {
            levels[(2 * moment + 1) * levels.len() / (2 * count)].map_or(f64::NAN, in_si)
        };
        let wider =
            |a: Extremes, b: Extremes| Extremes { min: a.min.min(b.min), max: a.max.max(b.max) };
        Some(Self {
            index,
            name: channel_name(column),
            heading: column.heading.name.clone(),
            clues: Clues::of(&column.heading),
            has_written_unit: column.heading.unit.is_some(),
            extremes: contents.iter().filter_map(|own| own.extremes).reduce(wider)?,
            mean: in_si(mean(contents.iter().filter_map(|own| own.mean()))),
            series: (0..count).map(level).collect(),
            unit,
        })
    }

    /// For a temperature whose heading has no unit, among the rig's `temperatures` and `all` the columns.
    pub fn likely_scale(&self, temperatures: &[&Self], all: &[Self]) -> String {
        const US_UNITS: [&str; 8] = ["gpm", "gph", "cfm", "psi", "psig", "inH2O", "lb/h", "Btu/h"];
        let units = || all.iter().filter_map(|column| column.unit.as_ref());
        let [coldest, hottest] = bounds(temperatures.iter().map(|column| column.mean));
        let is_liquid = temperatures
            .iter()
            .all(|column| matches!(column.clues.medium, None | Some(StreamClue::Water)));
        let is_american = units()
            .any(|unit| US_UNITS.iter().any(|us| Unit::parse(us).is_ok_and(|us| us.same_as(unit))))
            || all.iter().any(|column| {
                words(&column.heading)
                    .iter()
                    .any(|word| ["gpm", "cfm", "psi", "psig"].contains(&word.as_str()))
            });
        let is_called_hot =
            temperatures.iter().all(|column| column.clues.side == Some(StreamClue::Hot));
        let words = words(&self.heading);
        let says = |names: &[&str]| words.iter().skip(1).any(|word| names.contains(&word.as_str()));
        match units().find(|unit| unit.dimension == Dimension::TEMPERATURE) {
            _ if self.has_written_unit => TO_DO,
            _ if says(&["degf", "fahrenheit"]) => "degF",
            _ if says(&["degc", "celsius"]) => "degC",
            Some(unit) => unit.symbol(),
            None if (250.0..450.0).contains(&self.mean) && coldest > 200.0 => "K",
            None if temperatures.len() > 4
                && hottest > 105.0
                && self.clues.end.is_none()
                && !self.clues.is_wall =>
            {
                TO_DO
            }
            // That would be ice.
            None if coldest < 32.0 => "degC",
            None if is_american || is_liquid && hottest > 105.0 && coldest > 40.0 => "degF",
            // Cooling water is seldom so warm in °C, and a chiller's is just so in °F.
            None if coldest > 40.0
                && !is_called_hot
                && (temperatures.len() > 2
                    || hottest < 58.0
                    || self.clues.side == Some(StreamClue::Cold)) =>
            {
                TO_DO
            }
            None => "degC",
        }
        .into()
    }

    /// "20.1 to 60.4", as it is logged.
    pub fn range(&self) -> String {
        format!("{} to {}", plain(self.extremes.min, 4), plain(self.extremes.max, 4))
    }

    pub fn is(&self, measured: Measurand) -> bool {
        self.clues.measured == Some(measured)
    }
}

/// A name that needs no quotes as a key, and cannot be taken for a constant.
fn channel_name(column: &LogColumn) -> String {
    let parts = column
        .heading
        .name
        .split(|c: char| !c.is_ascii_alphanumeric())
        .filter(|part| !part.is_empty());
    let name: String = parts.collect::<Vec<_>>().join("_").chars().take(40).collect();
    match name.chars().next() {
        None => format!("column_{}", column.number.unwrap_or(0)),
        Some('0'..='9') => format!("ch{name}"),
        Some(_) if name == column.heading.name => name,
        Some(_) => name.to_lowercase(),
    }
}
