//! Whether a table is a long one, with one row for each sensor and time.

use std::collections::HashSet;

use super::{ColumnContent, Layout, Rows};
use crate::base::error::{Error, Result};
use crate::channel::ColumnRef;
use crate::log::LogOptions;
use crate::log::cell::heading::fold;
use crate::log::cell::vocabulary::{LongRole, long_role, names_counter, names_time};

/// The columns of a long table.
#[derive(Clone, Debug)]
pub struct LongForm {
    /// Those that tell the sensors apart, the likeliest first.
    pub names: Vec<usize>,
    pub value: usize,
    pub unit: Option<usize>,
}

impl LongForm {
    /// `times` has the time of each of the `rows`, and `is_time` tells the columns that it is from.
    pub(in crate::log) fn detect(
        layout: &Layout,
        rows: &Rows,
        times: &[Option<f64>],
        is_time: impl Fn(usize) -> bool,
        options: &LogOptions,
    ) -> Result<Option<Self>> {
        if options.name.as_ref().is_some_and(Vec::is_empty) {
            return Ok(None);
        }
        let find = |wanted: &ColumnRef, key| layout.find(wanted, key);
        let names = options.name.iter().flatten().map(|name| find(name, "`[log] name`"));
        let names = names.collect::<Result<Vec<_>>>()?;
        let value = options.value.as_ref().map(|value| find(value, "`[log] value`")).transpose()?;
        let label = options.label.as_ref().and_then(|label| find(label, "").ok());
        let is_told = value.is_some() || !names.is_empty();
        let is_free = |index: &usize| {
            !is_time(*index)
                && Some(*index) != label
                && Some(*index) != value
                && !names.contains(index)
        };
        let head = LongHead {
            layout,
            rows,
            times,
            free: (0..layout.columns.len()).filter(is_free).collect(),
        };
        let found = value.or_else(|| head.value(is_told)).and_then(|value| {
            let names = if names.is_empty() { head.names(value, is_told) } else { names.clone() };
            let unit = head.with_role(LongRole::Unit).next();
            (!names.is_empty() && times.iter().any(Option::is_some)).then_some(Self {
                names,
                value,
                unit,
            })
        });
        match found {
            None if is_told => Err(Error::input(
                "a long table needs a column of times, one of names and one of values",
            )
            .help_by_log_key("give them as `[log] time`, `name` and `value`")),
            found => Ok(found),
        }
    }
}

struct LongHead<'a> {
    layout: &'a Layout,
    rows: &'a Rows<'a>,
    times: &'a [Option<f64>],
    /// The columns that have no part yet.
    free: Vec<usize>,
}

impl LongHead<'_> {
    fn role(&self, index: usize) -> Option<LongRole> {
        long_role(&fold(&self.layout.columns[index].heading.name))
    }

    fn with_role(&self, role: LongRole) -> impl Iterator<Item = usize> {
        self.free.iter().copied().filter(move |index| self.role(*index) == Some(role))
    }

    fn cells(&self, index: usize) -> impl Iterator<Item = &[u8]> + Clone {
        self.rows.iter().map(move |row| row.get(index).copied().unwrap_or_default())
    }

    /// The one column of readings. Whole numbers, such as a quality, may stand beside a `value`.
    fn value(&self, is_told: bool) -> Option<usize> {
        let is_reading = |index: &usize| {
            let column = &self.layout.columns[*index];
            column.content == ColumnContent::Numbers
                && matches!(self.role(*index), None | Some(LongRole::Value))
                && !names_time(&column.heading)
                && !names_counter(&column.heading)
        };
        let readings: Vec<_> = self.free.iter().copied().filter(is_reading).collect();
        let is_whole = |index: usize| self.cells(index).flatten().all(u8::is_ascii_digit);
        match (&readings[..], self.with_role(LongRole::Value).next()) {
            (&[only], _) => Some(only),
            (_, Some(value))
                if is_told || readings.iter().all(|other| *other == value || is_whole(*other)) =>
            {
                Some(value)
            }
            _ => None,
        }
    }

    fn names(&self, value: usize, is_told: bool) -> Vec<usize> {
        let is_text = |index: &usize| self.layout.columns[*index].content == ColumnContent::Text;
        let repeats =
            |index: &usize| self.cells(*index).collect::<HashSet<_>>().len() * 2 <= self.rows.len();
        let is_valued = is_told || self.role(value) == Some(LongRole::Value);
        let sure = self.with_role(LongRole::Sensor).filter(|index| is_text(index) || is_valued);
        let likely = self.with_role(LongRole::Name).filter(|index| is_valued && is_text(index));
        let mut names: Vec<_> = sure.chain(likely).filter(repeats).collect();
        let could_name = |index: &usize| {
            *index != value && !matches!(self.role(*index), Some(LongRole::Unit | LongRole::Remark))
        };
        let others = || self.free.iter().copied().filter(could_name);
        if names.is_empty() {
            let is_plausible = |index: &usize| is_text(index) || self.role(*index).is_some();
            names.extend(
                others()
                    .filter(is_plausible)
                    .filter(repeats)
                    .find(|index| self.takes_turns(*index)),
            );
        }
        // A database marks its own columns so, and the rest are the user's tags.
        if names.iter().any(|index| self.layout.columns[*index].heading.text.starts_with('_')) {
            let tags: Vec<_> =
                others().filter(|index| is_text(index) && !names.contains(index)).collect();
            names.extend(tags);
        }
        names
    }

    /// Whether the cell changes from row to row, or time starts again whenever it does.
    fn takes_turns(&self, index: usize) -> bool {
        let rows = self.cells(index).zip(self.times);
        let changes = rows.clone().zip(rows.skip(1)).filter(|((a, _), (b, _))| a != b);
        let (count, restarts) =
            changes.fold((0, 0), |(count, restarts), ((_, before), (_, after))| {
                (count + 1, restarts + usize::from(after < before))
            });
        count * 2 > self.rows.len() || (count > 0 && restarts == count)
    }
}
