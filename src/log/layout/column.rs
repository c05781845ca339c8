//! One column: what it holds and how its cells are written.

use super::probe::{CellKind, heaviest, label_of, split_unit};
use crate::log::cell::dialect::{Separator, field_text};
use crate::log::cell::heading::{Heading, fold, is_unit};
use crate::log::cell::vocabulary::{LongRole, long_role};
use crate::log::cell::{Decimal, LogCell, leading_digits, trim};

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
    /// Whether half of its first cells, or more, are whole numbers with no mark.
    is_mostly_whole: bool,
    /// Whether a cell such as `14,6` is a list, because the file's decimal mark is a point.
    has_lists: bool,
    /// The `T1:` of `T1:23.5`.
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
        let label = common(&mut filled().filter_map(label_of));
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
            is_mostly_whole: filled().filter(|cell| leading_digits(cell) == cell.len()).count()
                as f64
                >= majority,
            has_lists: false,
            label,
            suffix: None,
        };
        column.suffix =
            common(&mut filled().filter_map(|cell| Some(split_unit(column.bare(cell))?.1)));
        column.content = column.content_of(cells);
        column.decimal =
            settled(cells.iter().filter_map(|cell| Decimal::shown_by(column.bare(cell))));
        if let Some(label) = column.label.as_ref().filter(|_| column.heading.text.is_empty()) {
            column.heading = Heading::parse(&field_text(&label[..label.len() - 1]));
        }
        if let Some(suffix) = &column.suffix {
            (column.heading.unit, column.heading.is_inferred) =
                (Some(field_text(suffix).into_owned()), false);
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

    /// Its name, or its title if it has none.
    pub fn name(&self) -> String {
        if self.heading.name.is_empty() { self.title() } else { self.heading.name.clone() }
    }

    pub(in crate::log) fn read(&self, cell: &[u8]) -> LogCell {
        if self.has_lists && Decimal::shown_by(cell) == Some(Decimal::Comma) {
            return LogCell::Text;
        }
        LogCell::parse(self.bare(cell), self.decimal)
    }

    /// Whether its numbers are like `1,234`, and nothing has shown what that comma is.
    pub(in crate::log) fn could_have_decimal_commas(&self) -> bool {
        self.decimal == Decimal::Unsettled && self.first_mark == Some(b',')
    }

    /// Whether each of its cells begins with its name.
    pub(in crate::log) fn is_labelled(&self) -> bool {
        self.label.is_some()
    }

    /// Whether the cells hold nothing besides their values.
    pub(in crate::log) fn is_bare(&self) -> bool {
        self.label.is_none() && self.suffix.is_none()
    }

    /// A cell without this column's own label and unit. Any other label or unit stays, and so
    /// makes the cell unreadable.
    pub(in crate::log) fn bare<'a>(&self, cell: &'a [u8]) -> &'a [u8] {
        let cell =
            self.label.as_ref().and_then(|own| cell.strip_prefix(&own[..])).map_or(cell, trim);
        self.suffix.as_ref().and_then(|suffix| cell.strip_suffix(&suffix[..])).map_or(cell, trim)
    }
}

/// Gives each column its decimal mark: the user's, its own or the file's. Returns any doubt.
pub fn settle_decimals(
    columns: &mut [LogColumn],
    given: Option<Decimal>,
    separator: Separator,
) -> Option<String> {
    let of_file = decimal_of_file(columns);
    let showing = |mark| {
        columns
            .iter()
            .filter(|column| column.content == ColumnContent::Numbers && column.decimal == mark)
            .count()
    };
    let has_points = given.is_none() && showing(Decimal::Point) >= showing(Decimal::Comma).max(1);
    let mut doubt = None;
    for column in columns {
        column.has_lists =
            has_points && (separator == Separator::Byte(b',') || column.is_mostly_whole);
        if column.has_lists && column.decimal == Decimal::Comma {
            column.decimal = Decimal::Point;
            doubt = Some(format!(
                "cells of {} have a comma, in a file of decimal points, and are taken for text; \
                 if they are numbers, give `[log] decimal = \",\"`",
                column.title()
            ));
        }
        let own = Some(column.decimal).filter(|own| *own != Decimal::Unsettled);
        column.decimal = given.or(own).unwrap_or(of_file);
    }
    doubt
}

/// Gives a column of numbers the unit that every row has beside it, in a column of units.
pub fn take_units_from_cells(columns: &mut [LogColumn], rows: &[Vec<&[u8]>]) {
    for index in 1..columns.len() {
        let is_of_units = long_role(&fold(&columns[index].heading.name)) == Some(LongRole::Unit);
        let mut cells = rows.iter().filter_map(|row| row.get(index));
        let unit = cells.next().filter(|first| is_of_units && cells.all(|cell| cell == *first));
        let numbers = &mut columns[index - 1];
        if let Some(unit) = unit.map(|unit| field_text(unit)).filter(|unit| is_unit(unit))
            && numbers.content == ColumnContent::Numbers
        {
            numbers.heading.infer_unit(&unit);
        }
    }
}

/// The decimal mark for the columns that do not show their own.
///
/// It makes thousands of a column of `20,123`, so it must rest on at least as many columns as it
/// would do that to.
fn decimal_of_file(columns: &[LogColumn]) -> Decimal {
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
