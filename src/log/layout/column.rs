//! One column: what it holds and how its cells are written.

use super::probe::{CellKind, heaviest, split_unit};
use crate::log::cell::dialect::{field_text, labelled};
use crate::log::cell::heading::Heading;
use crate::log::cell::{Decimal, LogCell, trim};

/// What most of a column's cells are, at the head of the file.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum ColumnContent {
    Numbers,
    Times,
    Text,
    Nothing,
}

/// A column of a log.
#[derive(Clone, Debug)]
pub struct LogColumn {
    pub heading: Heading,
    /// Counted from 1. The time that a terminal puts before each line is not counted.
    pub number: Option<usize>,
    pub content: ColumnContent,
    pub decimal: Decimal,
    /// The first point or comma in its cells.
    first_mark: Option<u8>,
    /// The `T1` of `T1:23.5`.
    label: Option<Vec<u8>>,
    /// The `°C` of `23.5 °C`.
    suffix: Option<Vec<u8>>,
}

impl LogColumn {
    /// A column whose first cells are `cells`. Its decimal mark is the one that they show.
    pub(super) fn new(heading: Heading, number: Option<usize>, cells: &[&[u8]]) -> Self {
        let filled = || cells.iter().copied().filter(|cell| CellKind::of(cell) > CellKind::Missing);
        let majority = filled().count() as f64 / 2.0;
        let common = |parts: &mut dyn Iterator<Item = &[u8]>| {
            let (part, count) = heaviest(parts.map(|part| (part, 1.0)))?;
            (count > majority).then(|| part.to_vec())
        };
        let label = common(
            &mut filled()
                .filter(|cell| CellKind::of(cell) == CellKind::Labelled)
                .filter_map(|cell| Some(labelled(cell)?.0)),
        );
        let (content, decimal) = (ColumnContent::Nothing, Decimal::Unsettled);
        let mut column = Self {
            heading,
            number,
            content,
            decimal,
            first_mark: cells
                .iter()
                .copied()
                .flatten()
                .copied()
                .find(|byte| matches!(byte, b'.' | b',')),
            label,
            suffix: None,
        };
        column.suffix =
            common(&mut filled().filter_map(|cell| Some(split_unit(column.bare(cell))?.1)));
        column.content = column.content_of(cells);
        column.decimal =
            settled(cells.iter().filter_map(|cell| Decimal::shown_by(column.bare(cell))));
        if let Some(label) = column.label.as_ref().filter(|_| column.heading.text.is_empty()) {
            column.heading = Heading::parse(&field_text(label));
        }
        if let Some(suffix) = &column.suffix {
            column.heading.unit = Some(field_text(suffix).into_owned());
        }
        column
    }

    fn content_of(&self, cells: &[&[u8]]) -> ColumnContent {
        let votes = cells.iter().filter_map(|cell| match CellKind::of(self.bare(cell)) {
            CellKind::Empty => None,
            CellKind::Missing => Some((CellKind::Number, 0.01)),
            CellKind::Measure | CellKind::Labelled => Some((CellKind::Text, 1.0)),
            kind => Some((kind, 1.0)),
        });
        match heaviest(votes) {
            None => ColumnContent::Nothing,
            Some((CellKind::Number, _)) => ColumnContent::Numbers,
            Some((CellKind::Stamp, _)) => ColumnContent::Times,
            Some(_) => ColumnContent::Text,
        }
    }

    /// What a message calls this column.
    pub fn title(&self) -> String {
        match self.number {
            Some(number) if self.heading.text.is_empty() => format!("column {number}"),
            _ => format!("column `{}`", self.heading.text),
        }
    }

    pub(in crate::log) fn read(&self, cell: &[u8]) -> LogCell {
        LogCell::parse(self.bare(cell), self.decimal)
    }

    /// Whether the cells hold nothing besides their values.
    pub(in crate::log) fn is_bare(&self) -> bool {
        self.label.is_none() && self.suffix.is_none()
    }

    /// A cell without this column's own label and unit. Any other label or unit stays, and so
    /// makes the cell unreadable.
    pub(in crate::log) fn bare<'a>(&self, mut cell: &'a [u8]) -> &'a [u8] {
        if let Some(own) = &self.label
            && let Some((label, value)) = labelled(cell)
            && label == own
        {
            cell = value;
        }
        self.suffix.as_ref().and_then(|suffix| cell.strip_suffix(&suffix[..])).map_or(cell, trim)
    }
}

/// The decimal mark for the columns that do not show their own.
///
/// It makes thousands of a column of `20,123`, so it must rest on at least as many columns as it
/// would do that to.
pub fn decimal_of_file(columns: &[LogColumn]) -> Decimal {
    let numeric = || columns.iter().filter(|column| column.content == ColumnContent::Numbers);
    let mark = settled(numeric().map(|column| column.decimal));
    let showing = numeric().filter(|column| column.decimal == mark).count();
    let doubtful = numeric().filter(|column| column.decimal == Decimal::Unsettled);
    let grouped = doubtful.filter(|column| column.first_mark.is_some_and(|own| own != mark.byte()));
    if grouped.count() > showing { Decimal::Unsettled } else { mark }
}

/// The decimal mark that nearly all the evidence shows.
fn settled(evidence: impl Iterator<Item = Decimal>) -> Decimal {
    let (points, commas) = evidence.fold((0, 0), |(points, commas), mark| match mark {
        Decimal::Point => (points + 1, commas),
        Decimal::Comma => (points, commas + 1),
        Decimal::Unsettled => (points, commas),
    });
    if points > 20 * commas {
        Decimal::Point
    } else if commas > 20 * points {
        Decimal::Comma
    } else {
        Decimal::Unsettled
    }
}
