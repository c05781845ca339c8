//! One pass over a whole log, with no rig: what each column holds, and how its time runs.

mod trend;

use jiff::civil::DateTime;

use crate::base::error::Result;
use crate::log::{
    ColumnContent, ColumnSelection, Layout, Log, LogColumn, LogFormat, LogSummary, NOT_READ, Row,
    Times, Timing,
};
use crate::steady::SpikeScreen;
use trend::Trend;

/// The usual interval is the median of this many.
const STEPS_SAMPLED: usize = 10_000;

pub struct Survey {
    pub name: String,
    pub format: LogFormat,
    pub layout: Layout,
    pub times: Times,
    pub course: ColumnCourse,
    /// One for each column of the layout.
    pub contents: Vec<Contents>,
    pub summary: LogSummary,
    /// What was assumed, and what is in doubt.
    pub notes: Vec<String>,
}

/// How a log's time runs.
#[derive(Default)]
pub struct ColumnCourse {
    pub start: Option<DateTime>,
    pub backward_steps: u64,
    extremes: Option<Extremes>,
    previous: Option<f64>,
    steps: Vec<f64>,
}

/// What one column holds.
#[derive(Default)]
pub struct Contents {
    /// The cells that hold a number; in a column of text or times, those that hold anything.
    pub count: u64,
    pub extremes: Option<Extremes>,
    pub trend: Trend,
    /// The first cell of a column of text or times.
    pub example: String,
    sum: f64,
    /// The rows of a sparse log that are for other sensors.
    not_read: u64,
}

#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Extremes {
    pub min: f64,
    pub max: f64,
}

impl Survey {
    /// With [`Timing::Required`], a log that has times loses the rows that lack theirs.
    pub fn of(log: Log, timing: Timing, progress: impl FnMut(u64)) -> Result<Self> {
        let (layout, times) = (log.layout().clone(), log.times()?.clone());
        let (name, format) = (log.name().to_owned(), log.format().clone());
        let (texts, numbers) = (0..layout.columns.len()).partition(|index| {
            matches!(layout.columns[*index].content, ColumnContent::Text | ColumnContent::Times)
        });
        let timing = if matches!(times, Times::Absent) { Timing::Optional } else { timing };
        let selection = ColumnSelection::new(numbers, texts, timing);
        let mut contents: Vec<_> = layout.columns.iter().map(|_| Contents::default()).collect();
        let mut course = ColumnCourse::default();
        // Without times, the rows are points already, and meet no spike filter.
        let is_screened =
            |slot: &usize| !matches!(times, Times::Absent) && !times.uses(selection.numbers[*slot]);
        let screened: Vec<_> = (0..selection.numbers.len()).filter(is_screened).collect();
        let name_at = |slot: &usize| layout.columns[selection.numbers[*slot]].name();
        let mut screen = SpikeScreen::new(screened.iter().map(name_at));
        let summary = log.read(
            &selection,
            |_| {},
            progress,
            |row| {
                course.add(&row);
                screen.push(screened.iter().map(|slot| row.numbers[*slot]));
                for (index, number) in selection.numbers.iter().zip(row.numbers) {
                    contents[*index].add_number(*number);
                }
                for (slot, index) in selection.texts.iter().enumerate() {
                    contents[*index].add_text(row.text(slot), layout.sparse);
                }
                Ok(())
            },
        )?;
        let notes = summary.notes().into_iter().chain(screen.doubt()).collect();
        Ok(Self { name, format, layout, times, course, contents, summary, notes })
    }

    pub fn columns(&self) -> impl Iterator<Item = (&LogColumn, &Contents)> + Clone {
        self.layout.columns.iter().zip(&self.contents)
    }
}

impl ColumnCourse {
    fn add(&mut self, row: &Row) {
        if row.time.is_nan() {
            return;
        }
        self.start = row.origin;
        self.extremes = Some(Extremes::including(self.extremes, row.time));
        match self.previous.replace(row.time).map(|previous| row.time - previous) {
            Some(..0.0) => self.backward_steps += 1,
            Some(step) if self.steps.len() < STEPS_SAMPLED => self.steps.push(step),
            _ => {}
        }
    }

    /// Seconds from the earliest row to the latest.
    pub fn duration(&self) -> Option<f64> {
        self.extremes.map(|extremes| extremes.max - extremes.min)
    }

    /// The usual seconds between rows, at the start of the log.
    pub fn interval(&self) -> Option<f64> {
        let mut steps = self.steps.clone();
        steps.sort_by(f64::total_cmp);
        // The rounding takes off what subtraction leaves of 0.3 − 0.2.
        steps.get(steps.len() / 2).map(|step| (step * 1e9).round() / 1e9)
    }
}

impl Contents {
    fn add_number(&mut self, mut number: f64) {
        if number == NOT_READ {
            self.not_read += 1;
            number = f64::NAN;
        }
        self.trend.add(number);
        if !number.is_nan() {
            self.count += 1;
            self.sum += number;
            self.extremes = Some(Extremes::including(self.extremes, number));
        }
    }

    fn add_text(&mut self, text: &str, is_sparse: bool) {
        self.not_read += u64::from(is_sparse && text.is_empty());
        self.count += u64::from(!text.is_empty());
        if self.example.is_empty() {
            self.example += text;
        }
    }

    /// The readings that were lost, in a log of so many `rows`.
    pub fn missing(&self, rows: u64) -> u64 {
        rows - self.count - self.not_read
    }

    pub fn mean(&self) -> Option<f64> {
        // Rounding in the sum must not put the mean of a constant outside its range.
        self.extremes.map(|Extremes { min, max }| (self.sum / self.count as f64).clamp(min, max))
    }
}

impl Extremes {
    fn including(so_far: Option<Self>, value: f64) -> Self {
        let Self { min, max } = so_far.unwrap_or(Self { min: value, max: value });
        Self { min: min.min(value), max: max.max(value) }
    }
}
