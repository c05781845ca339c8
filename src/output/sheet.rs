//! The one model of a table, which is rendered as text, CSV, JSON, xlsx and HTML.
//!
//! A column is for programs, at full precision and under a stable name; for people, rounded; or for both.

use std::borrow::Cow;

use jiff::civil::DateTime;

use crate::base::text::printable;
use crate::results::Quantity;

#[derive(Clone, Debug, PartialEq)]
pub struct Column {
    pub name: String,
    /// Empty for text or a plain number.
    pub unit: String,
}

impl Column {
    pub fn new(name: impl Into<String>, unit: impl Into<String>) -> Self {
        Self { name: name.into(), unit: unit.into() }
    }

    /// `ua [W/K]`.
    pub fn heading(&self) -> String {
        match self.unit.as_str() {
            "" => self.name.clone(),
            unit => format!("{} [{unit}]", self.name),
        }
    }
}

impl From<&str> for Column {
    fn from(name: &str) -> Self {
        Self::new(name, "")
    }
}

impl From<Quantity> for Column {
    fn from(quantity: Quantity) -> Self {
        Self::new(quantity.name(), quantity.unit())
    }
}

#[derive(Clone, Debug, PartialEq)]
pub enum Cell<'a> {
    Empty,
    /// Always finite: make one with `from`.
    Number(f64),
    Count(u64),
    Boolean(bool),
    Text(Cow<'a, str>),
    /// A date in a workbook; elsewhere, text in ISO 8601.
    Time(DateTime),
    /// A list in JSON; elsewhere, joined by spaces.
    List(Vec<&'a str>),
}

impl From<f64> for Cell<'_> {
    fn from(value: f64) -> Self {
        if value.is_finite() { Self::Number(value) } else { Self::Empty }
    }
}

impl From<usize> for Cell<'_> {
    fn from(count: usize) -> Self {
        Self::Count(count as u64)
    }
}

impl From<DateTime> for Cell<'_> {
    fn from(time: DateTime) -> Self {
        Self::Time(time)
    }
}

impl From<bool> for Cell<'_> {
    fn from(truth: bool) -> Self {
        Self::Boolean(truth)
    }
}

impl<'a> From<&'a str> for Cell<'a> {
    fn from(text: &'a str) -> Self {
        Self::Text(text.into())
    }
}

impl From<String> for Cell<'_> {
    fn from(text: String) -> Self {
        Self::Text(text.into())
    }
}

impl<'a, T: Into<Cell<'a>>> From<Option<T>> for Cell<'a> {
    fn from(value: Option<T>) -> Self {
        value.map_or(Self::Empty, Into::into)
    }
}

#[derive(Clone, Debug, Default)]
pub struct Sheet<'a> {
    /// Its tab in a workbook, and its key in JSON.
    pub name: &'static str,
    data: Vec<(Column, Vec<Cell<'a>>)>,
    shown: Vec<ShownColumn>,
}

/// A column as people read it.
#[derive(Clone, Debug)]
pub struct ShownColumn {
    /// A line break puts the unit under the name.
    pub heading: String,
    pub look: Look,
    pub cells: Vec<String>,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Look {
    Text,
    /// Names, which a page does not break across lines.
    Names,
    Numbers,
    Code,
}

impl<'a> Sheet<'a> {
    pub fn new(name: &'static str) -> Self {
        Self { name, ..Self::default() }
    }

    /// One for programs alone, from its rows.
    pub fn of_rows(
        name: &'static str,
        columns: impl IntoIterator<Item = impl Into<Column>>,
        rows: impl IntoIterator<Item = impl IntoIterator<Item = Cell<'a>>>,
    ) -> Self {
        let mut data: Vec<_> =
            columns.into_iter().map(|column| (column.into(), Vec::new())).collect();
        for row in rows {
            data.iter_mut().zip(row).for_each(|((_, cells), cell)| cells.push(cell));
        }
        Self { name, data, shown: Vec::new() }
    }

    /// Adds a column for programs.
    pub fn data(
        mut self,
        column: impl Into<Column>,
        cells: impl IntoIterator<Item = impl Into<Cell<'a>>>,
    ) -> Self {
        self.data.push((column.into(), cells.into_iter().map(Into::into).collect()));
        self
    }

    /// Shows people the last of those too, if it holds names or counts.
    pub fn headed(self, heading: &str) -> Self {
        let cells = self.data.last().map_or(&[][..], |(_, cells)| cells);
        let look = if matches!(cells, [Cell::Count(_), ..]) { Look::Numbers } else { Look::Names };
        let text = |cell: &Cell| match cell {
            Cell::Text(text) => text.to_string(),
            Cell::Count(count) => count.to_string(),
            Cell::Boolean(truth) => if *truth { "yes" } else { "no" }.into(),
            _ => String::new(),
        };
        let cells: Vec<_> = cells.iter().map(text).collect();
        self.show(look, heading, cells)
    }

    /// Adds a column for people.
    pub fn show(
        mut self,
        look: Look,
        heading: &str,
        cells: impl IntoIterator<Item = impl AsRef<str>>,
    ) -> Self {
        let heading = heading.split('\n').map(printable).collect::<Vec<_>>().join("\n");
        let cells = cells.into_iter().map(|cell| printable(cell.as_ref()).into_owned()).collect();
        self.shown.push(ShownColumn { heading: heading.trim_end().into(), look, cells });
        self
    }

    pub fn left(self, heading: &str, cells: impl IntoIterator<Item = impl AsRef<str>>) -> Self {
        self.show(Look::Text, heading, cells)
    }

    pub fn names(self, heading: &str, cells: impl IntoIterator<Item = impl AsRef<str>>) -> Self {
        self.show(Look::Names, heading, cells)
    }

    pub fn right(self, heading: &str, cells: impl IntoIterator<Item = impl AsRef<str>>) -> Self {
        self.show(Look::Numbers, heading, cells)
    }

    pub fn shown(&self) -> &[ShownColumn] {
        &self.shown
    }

    /// Those for programs.
    pub fn columns(&self) -> Vec<Column> {
        self.data.iter().map(|(column, _)| column.clone()).collect()
    }

    pub fn into_rows(self) -> impl Iterator<Item = Vec<Cell<'a>>> {
        let mut columns: Vec<_> =
            self.data.into_iter().map(|(_, cells)| cells.into_iter()).collect();
        std::iter::from_fn(move || {
            columns
                .iter_mut()
                .map(Iterator::next)
                .collect::<Option<Vec<_>>>()
                .filter(|row| !row.is_empty())
        })
    }
}
