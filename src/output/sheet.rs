//! Results as rows and columns, at full precision.

use std::borrow::Cow;

use jiff::civil::DateTime;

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

    pub fn plain(name: impl Into<String>) -> Self {
        Self::new(name, "")
    }

    /// `ua [W/K]`.
    pub fn heading(&self) -> String {
        match self.unit.as_str() {
            "" => self.name.clone(),
            unit => format!("{} [{unit}]", self.name),
        }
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

#[derive(Clone, Debug)]
pub struct Sheet<'a> {
    /// Its tab in a workbook, and its key in JSON.
    pub name: &'static str,
    pub columns: Vec<Column>,
    pub rows: Vec<Vec<Cell<'a>>>,
}

impl<'a> Sheet<'a> {
    /// A sheet whose columns have no units.
    pub fn plain(
        name: &'static str,
        columns: &[&str],
        rows: impl IntoIterator<Item = Vec<Cell<'a>>>,
    ) -> Self {
        Self {
            name,
            columns: columns.iter().copied().map(Column::plain).collect(),
            rows: rows.into_iter().collect(),
        }
    }
}
