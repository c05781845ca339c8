//! What a read of a log came to: every line is a row, or is counted here with the reason why not.

use std::collections::BTreeMap;

use super::magnitudes::TwoGroups;
use crate::base::text::{counted, join_and, quoted};

/// How often something happened, and on which line first.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct LineTally {
    pub count: u64,
    pub first_line: u64,
}

impl LineTally {
    pub(super) fn one(line: u64) -> Self {
        Self { count: 1, first_line: line }
    }

    pub(super) fn of(lines: impl Iterator<Item = u64>) -> Option<Self> {
        lines.map(Self::one).reduce(Self::plus)
    }

    pub(super) fn plus(self, other: Self) -> Self {
        Self { count: self.count + other.count, first_line: self.first_line.min(other.first_line) }
    }

    fn place(self) -> String {
        let first = if self.count == 1 { "" } else { "first on " };
        format!("{first}line {}", self.first_line)
    }
}

/// Tallies by cause.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Tallies<K>(BTreeMap<K, LineTally>);

impl<K> Default for Tallies<K> {
    fn default() -> Self {
        Self(BTreeMap::new())
    }
}

impl<K: Ord + Copy> Tallies<K> {
    pub(super) fn add(&mut self, cause: K, tally: LineTally) {
        self.0.entry(cause).and_modify(|sum| *sum = sum.plus(tally)).or_insert(tally);
    }

    /// Adds the tallies of a chunk that starts at `line`.
    pub(super) fn absorb(&mut self, chunk: &Self, line: u64) {
        for (cause, tally) in chunk.iter() {
            self.add(cause, LineTally { first_line: tally.first_line + line, ..tally });
        }
    }

    pub fn iter(&self) -> impl Iterator<Item = (K, LineTally)> {
        self.0.iter().map(|(cause, tally)| (*cause, *tally))
    }
}

/// Why a line is not a row.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub enum Skip {
    AboveHeader,
    Comment,
    Header,
    Text,
    Statistics,
    Short,
    Long,
    Time,
    Torn,
    Empty,
    NoMatch,
    ColumnNumbers,
}

impl Skip {
    /// A stable name, for scripts.
    pub fn code(self) -> &'static str {
        match self {
            Self::AboveHeader => "above-header",
            Self::Comment => "comment",
            Self::Header => "repeated-header",
            Self::Text => "text",
            Self::Statistics => "statistics",
            Self::Short => "short-row",
            Self::Long => "long-row",
            Self::Time => "no-time",
            Self::Torn => "torn-row",
            Self::Empty => "no-readings",
            Self::NoMatch => "no-match",
            Self::ColumnNumbers => "column-numbers",
        }
    }

    /// Whether the line was meant to be a row.
    pub fn is_damage(self) -> bool {
        matches!(self, Self::Short | Self::Long | Self::Time | Self::Torn)
    }

    /// Such as `3 rows with too few fields (first on line 12)`.
    pub fn describe(self, tally: LineTally) -> String {
        let (noun, detail) = match self {
            Self::AboveHeader => ("line", " of numbers above the header"),
            Self::Comment => ("comment", ""),
            Self::Header => ("repeated header", ""),
            Self::Text => ("line", " of text"),
            Self::Statistics => ("line", " of totals or settings"),
            Self::Short => ("row", " with too few fields"),
            Self::Long => ("row", " with too many fields"),
            Self::Time => ("row", " with no readable time"),
            Self::Torn => ("torn last row", ", cut off before its end"),
            Self::Empty => ("row", " with no reading of any channel"),
            Self::NoMatch => ("line", " that `[log] pattern` does not match"),
            Self::ColumnNumbers => ("row", " that only numbers the columns"),
        };
        format!("{}{detail} ({})", counted(tally.count, noun), tally.place())
    }
}

/// The readings of one channel that could not be used, or are in doubt.
#[derive(Clone, Debug, PartialEq)]
pub struct GapCount {
    pub name: String,
    /// Empty, marked as missing, unreadable, or outside the channel's valid range.
    pub missing: u64,
    /// Those of them that were text.
    pub unreadable: Option<LineTally>,
    pub two_groups: Option<TwoGroups>,
}

#[derive(Clone, Debug, Default, PartialEq)]
pub struct LogSummary {
    pub rows: u64,
    pub skipped: Tallies<Skip>,
    /// One for each channel, in order.
    pub gaps: Vec<GapCount>,
    /// What was assumed about the file, as sentences.
    pub assumptions: Vec<String>,
}

impl LogSummary {
    /// What was assumed, and then what is in doubt.
    pub fn notes(&self) -> Vec<String> {
        let doubt = |gaps: &GapCount| {
            let groups = gaps.two_groups.filter(|groups| !groups.is_settled_by(gaps.missing))?;
            Some(format!("{} {groups}", quoted(&gaps.name)))
        };
        self.assumptions.iter().cloned().chain(self.gaps.iter().filter_map(doubt)).collect()
    }

    /// Sentences for standard error, which do not name the log.
    pub fn warnings(&self) -> Vec<String> {
        let skipped: Vec<_> =
            self.skipped.iter().map(|(skip, tally)| skip.describe(tally)).collect();
        let missing: Vec<_> =
            self.gaps.iter().filter(|gaps| gaps.missing > 0).map(GapCount::describe).collect();
        let mut warnings = self.notes();
        if !skipped.is_empty() {
            warnings.push(format!("skipped {}", join_and(&skipped)));
        }
        if !missing.is_empty() {
            warnings.push(format!(
                "readings missing from {}: {}",
                counted(self.rows, "row"),
                join_and(&missing)
            ));
        }
        warnings
    }
}

impl GapCount {
    fn describe(&self) -> String {
        let unreadable = self
            .unreadable
            .map(|tally| format!(" ({} not a number, {})", tally.count, tally.place()));
        format!("{} of `{}`{}", self.missing, self.name, unreadable.unwrap_or_default())
    }
}
