//! A table in which each sensor has a column of times of its own beside it.

use std::ops::Range;

use super::TimeColumn;
use super::form::typical_step;
use super::head::Head;
use crate::log::cell::heading::words;
use crate::log::cell::vocabulary::names_time;
use crate::log::layout::ColumnContent;

/// A time, and the columns that were read at it.
#[derive(Clone, Debug)]
pub struct OwnTime {
    pub time: TimeColumn,
    pub columns: Range<usize>,
}

impl Head<'_> {
    /// The columns that are times by their values alone: every other one, from the first, and all
    /// rising evenly from about the same start.
    pub fn times_by_turns(&self) -> Option<Vec<usize>> {
        /// A table of points may well have so few rows that rise evenly.
        const FEWEST_ROWS: usize = 15;
        let filled: Vec<_> = (0..self.columns.len())
            .filter(|at| self.columns[*at].content == ColumnContent::Numbers)
            .collect();
        let even_rise = |index: usize| {
            let values = self.numbers(index);
            let step = typical_step(&values);
            let is_even = |pair: &&[f64]| (pair[1] - pair[0] - step).abs() < step / 2.0;
            let is_time = values.len() >= FEWEST_ROWS
                && values.is_sorted_by(|a, b| a < b)
                && values.windows(2).filter(is_even).count() * 10 >= values.len() * 8;
            is_time.then(|| (values[0], step))
        };
        let (pairs, []) = filled.as_chunks::<2>() else { return None };
        let (start, step) = even_rise(pairs.first()?[0])?;
        let is_timed = |[time, _]: &[usize; 2]| {
            even_rise(*time).is_some_and(|own| (own.0 - start).abs() <= 3.0 * step.max(own.1))
        };
        let is_so = pairs.len() > 1
            && pairs.iter().all(is_timed)
            && pairs.iter().any(|[_, own]| even_rise(*own).is_none());
        is_so.then(|| pairs.iter().map(|[time, _]| *time).collect())
    }

    /// Each sensor's own time, if some are so far from `first` that it cannot stand for all.
    pub fn own_times(&self, first: &TimeColumn) -> Vec<OwnTime> {
        let letters = |index: usize| {
            let mut words = words(&self.columns[index].heading.name);
            words.retain(|word| !word.starts_with(|letter: char| letter.is_numeric()));
            words
        };
        let model = letters(first.index);
        // `Run time` and `Time` are two clocks of one row, but `Time a` and `Time b` are not.
        let is_alike = |index: &usize| {
            let (own, column) = (letters(*index), &self.columns[*index]);
            let is_named = names_time(&column.heading) || column.content == ColumnContent::Times;
            is_named
                && own.len() == model.len()
                && own.iter().zip(&model).filter(|(a, b)| a != b).count()
                    <= usize::from(own.len() > 1)
        };
        let named: Vec<_> = (0..self.columns.len()).filter(is_alike).collect();
        let indices = Some(named)
            .filter(|named| named.len() > 1)
            .or_else(|| self.times_by_turns())
            .unwrap_or_default();
        let times: Vec<_> = indices.iter().filter_map(|index| self.time_in(*index)).collect();
        let starts = || times.iter().map(|time| time.columns().min().unwrap_or(0));
        let ends = starts().skip(1).chain([self.columns.len()]);
        let all: Vec<_> = (times.iter().zip(starts().zip(ends)))
            .map(|(time, (start, end))| OwnTime { time: time.clone(), columns: start..end })
            .collect();
        let has_readings = |own: &OwnTime| {
            own.columns
                .clone()
                .any(|at| !own.time.uses(at) && self.columns[at].content == ColumnContent::Numbers)
        };
        let is_so = all.len() > 1
            && all[0].time.index == first.index
            && all.iter().all(|own| {
                has_readings(own)
                    && own.time.description == first.description
                    && !own.time.is_newest_first
            })
            && all.iter().any(|own| self.strays(&own.time, first));
        if is_so { all } else { Vec::new() }
    }

    /// Whether `own` is ever more than a few rows from `first`, or goes on where that has ended.
    fn strays(&self, own: &TimeColumn, first: &TimeColumn) -> bool {
        let [own, first] = [own, first].map(|time| {
            let mut time = time.clone();
            let seconds: Vec<_> =
                self.rows.iter().map(|row| time.place(self.columns, row)).collect();
            (seconds, time.timeline.extent(0.0))
        });
        let later = own.1.after(&first.1);
        let step = typical_step(&first.0.iter().flatten().copied().collect::<Vec<_>>());
        own.0.iter().zip(&first.0).any(|pair| match pair {
            (Some(own), Some(first)) => (own + later - first).abs() > 2.0 * step,
            (own, first) => own.is_some() != first.is_some(),
        })
    }
}
