//! Tables of results, taken together: their columns by name, and their rows in groups.

mod column;
mod errors;

use std::borrow::Cow;
use std::collections::HashMap;
use std::path::Path;

pub use column::NumberColumn;
use column::{limits, unit_of};
use errors::ReducedLog;

use crate::base::error::{Error, Place, Result};
use crate::base::formula::{Name, Predicate, RowValues};
use crate::base::text::{counted, quoted};
use crate::base::units::Unit;
use crate::log::{DataTable, TableColumn, days};
use crate::reduce::Point;
use crate::results::{Flag, PointColumn};
use crate::rig::Rig;

/// The name that `--by` takes for the table which a row is in.
pub const BY_TABLE: &str = "table";
/// More groups than this mean that the column is a measurement, not a label.
const MOST_GROUPS: usize = 1000;

/// At least one table.
pub struct Tables<'r> {
    tables: Vec<DataTable>,
    /// One for each table, if they were reduced just now; else empty.
    reduced: Vec<ReducedLog<'r>>,
    options: TableOptions,
}

/// What the user asks of the rows.
#[derive(Clone, Debug, Default)]
pub struct TableOptions {
    /// A column to group by, or [`BY_TABLE`].
    pub by: Option<String>,
    pub with_rejected: bool,
    /// The text of `--where`.
    pub condition: Option<String>,
    /// Whether no two tables share an error, whatever its name.
    pub separate_rigs: bool,
    pub time_format: Option<String>,
}

/// A row of the columns that a condition names.
struct ConditionRow<'a>(&'a [Vec<NumberColumn<'a>>], RowId);

impl RowValues for ConditionRow<'_> {
    fn number(&self, name: usize) -> f64 {
        self.0[name][self.1.table].numbers[self.1.row]
    }

    fn text(&self, name: usize) -> Option<Cow<'_, str>> {
        Some(self.0[name][self.1.table].column.text(self.1.row).into())
    }

    fn date(&self, name: usize) -> f64 {
        self.number(name) + self.0[name][self.1.table].origin
    }
}

#[derive(Clone, Copy, Debug)]
pub struct RowId {
    pub table: usize,
    pub row: usize,
}

/// Some rows, or what came of them. It has no name if the rows were not grouped.
#[derive(Clone, Debug)]
pub struct Group<T> {
    pub name: Option<String>,
    pub content: T,
}

/// The rows to use, in groups by order of appearance.
pub struct Selection {
    pub groups: Vec<Group<Vec<RowId>>>,
    /// Sentences on the rows that are not used.
    pub notes: Vec<String>,
}

impl<'r> Tables<'r> {
    pub fn new(tables: Vec<DataTable>, options: TableOptions) -> Self {
        Self { tables, reduced: Vec::new(), options }
    }

    /// A table for each log that these points come from.
    pub fn of_points(rig: &'r Rig, points: &'r [Point], options: TableOptions) -> Self {
        let logs = points.chunk_by(|a, b| a.origin.name == b.origin.name);
        let (tables, reduced) = logs.filter_map(|points| ReducedLog::new(rig, points)).unzip();
        Self { tables, reduced, options }
    }

    pub fn options(&self) -> &TableOptions {
        &self.options
    }

    /// One table's `column`, with all that is known of its errors. A date is in days since 1970.
    pub fn numbers_in<'a>(
        &self,
        index: usize,
        column: &'a TableColumn,
    ) -> Result<NumberColumn<'a>> {
        let table = &self.tables[index];
        let mut shifts = match self.reduced.get(index) {
            Some(log) => log.shifts(column),
            None => errors::stored(table, column),
        };
        for row in shifts.iter_mut().flatten().filter(|_| self.options.separate_rigs) {
            *row = row.of_rig(index);
        }
        let cells: Vec<_> = (0..table.lines.len()).map(|row| column.text(row)).collect();
        let has_no_number = column.numbers.iter().all(|number| number.is_nan());
        let dates =
            has_no_number.then(|| days(&cells, self.options.time_format.as_deref())).flatten();
        let dates = dates.transpose().map_err(|error| {
            error.in_file(&format!("{}, column {}", table.name, quoted(&column.heading.text)))
        })?;
        Ok(NumberColumn {
            column,
            day_zero: dates.as_deref().and_then(earliest).map(|row| cells[row]),
            origin: if dates.is_some() { 0.0 } else { f64::NAN },
            numbers: dates.unwrap_or_else(|| column.numbers.clone()),
            limits: limits(table, column)?,
            shifts,
        })
    }

    /// The column of this name in each table. Dates count from the earliest of the tables that are
    /// fitted together, whichever rows are left out.
    pub fn numbers(&self, name: &str) -> Result<Vec<NumberColumn<'_>>> {
        let columns = self.column(name)?.into_iter().enumerate();
        let mut columns = columns
            .map(|(index, column)| self.numbers_in(index, column))
            .collect::<Result<Vec<_>>>()?;
        let together =
            if self.options.by.as_deref() == Some(BY_TABLE) { 1 } else { columns.len().max(1) };
        for columns in columns.chunks_mut(together) {
            let starts = columns.iter().filter_map(|dates| {
                Some((dates.day_zero?, dates.numbers[earliest(&dates.numbers)?]))
            });
            let Some((written, zero)) = starts.min_by(|a, b| a.1.total_cmp(&b.1)) else { continue };
            for dates in columns.iter_mut().filter(|column| column.day_zero.is_some()) {
                (dates.day_zero, dates.origin) = (Some(written), zero);
                dates.numbers.iter_mut().for_each(|day| *day -= zero);
            }
        }
        Ok(columns)
    }

    /// The same for a name in a formula.
    pub fn named(&self, name: &Name) -> Result<Vec<NumberColumn<'_>>> {
        match name.call.is_some() && self.reduced.is_empty() {
            true => {
                Err(Error::input(format!("a table has no fluid to give {}", quoted(&name.text)))
                    .help("give the rig file and its logs"))
            }
            false => self.numbers(&name.text),
        }
    }

    /// Whether `--where` holds at a row.
    fn condition(&self) -> Result<impl Fn(RowId) -> bool> {
        let text = self.options.condition.as_deref();
        let parse =
            |text| Predicate::parse(text).map_err(|mistake| mistake.within("--where", text));
        let predicate = text.map(parse).transpose()?;
        let column = |name: &Name| {
            self.named(name).map_err(|error| {
                let quotes = "if it is text, put it in quotes: label == 'parallel'";
                let help =
                    error.advice().into_iter().chain([quotes]).collect::<Vec<_>>().join("\n");
                error
                    .at(&Place::new("--where", text.unwrap_or_default())
                        .span(name.spans[0].clone()))
                    .help(help)
            })
        };
        let columns =
            predicate.iter().flat_map(Predicate::names).map(column).collect::<Result<Vec<_>>>()?;
        Ok(move |id| {
            predicate.as_ref().is_none_or(|predicate| predicate.holds(&ConditionRow(&columns, id)))
        })
    }

    pub fn all(&self) -> &[DataTable] {
        &self.tables
    }

    /// The column of this name in each table. They must agree on its unit.
    fn column(&self, name: &str) -> Result<Vec<&TableColumn>> {
        let columns =
            self.tables.iter().map(|table| table.column(name)).collect::<Result<Vec<_>>>()?;
        let agree = |a: &str, b: &str| {
            a == b || Unit::parse(a).is_ok_and(|a| Unit::parse(b).is_ok_and(|b| a.same_as(&b)))
        };
        let Some(odd) =
            columns.iter().position(|column| !agree(unit_of(column), unit_of(columns[0])))
        else {
            return Ok(columns);
        };
        let [first, other] = [0, odd]
            .map(|i| format!("{} in {}", quoted(&columns[i].heading.text), self.tables[i].name));
        Err(Error::input(format!("the tables do not agree on a unit: {first}, but {other}"))
            .help("give that column the same unit in every table"))
    }

    /// The rows to use, in their groups. A group stays even if all of its points were rejected.
    pub fn select(&self) -> Result<Selection> {
        let (by, with_rejected) = (self.options.by.as_deref(), self.options.with_rejected);
        let (holds, mut unwanted) = (self.condition()?, Vec::new());
        let (mut groups, mut places) = (Vec::new(), HashMap::new());
        let (mut rejected, mut nameless, mut excluded) = (Vec::new(), Vec::new(), Vec::new());
        for (index, table) in self.tables.iter().enumerate() {
            let (names, verdicts) = (self.group_names(index, by)?, table.column("verdict").ok());
            let flags = table.column(PointColumn::Flags.name()).ok();
            for (row, name) in names.into_iter().enumerate() {
                let id = RowId { table: index, row };
                if !holds(id) {
                    unwanted.push(id);
                    continue;
                }
                if name == Some("") {
                    nameless.push(id);
                    continue;
                }
                let place = *places.entry(name).or_insert_with(|| {
                    groups.push(Group { name: name.map(String::from), content: Vec::new() });
                    groups.len() - 1
                });
                let is_rejected = verdicts
                    .is_some_and(|column| column.text(row).eq_ignore_ascii_case("rejected"));
                let is_excluded = |flags: &TableColumn| {
                    flags
                        .text(row)
                        .split([' ', ',', '"', '[', ']'])
                        .any(|flag| flag == Flag::Excluded.code())
                };
                if is_rejected && flags.is_some_and(is_excluded) {
                    excluded.push(id)
                } else if is_rejected && !with_rejected {
                    rejected.push(id)
                } else {
                    groups[place].content.push(id)
                }
            }
        }
        if groups.is_empty() && nameless.is_empty() && !unwanted.is_empty() {
            return Err(Error::nothing(format!(
                "--where holds for none of the {}",
                counted(unwanted.len(), "row")
            ))
            .help("numbers are compared in the table's own units"));
        }
        let by = quoted(by.unwrap_or_default());
        if groups.len() > MOST_GROUPS {
            return Err(Error::input(format!("{by} has more than {MOST_GROUPS} different values"))
                .help("give --by a column that names a few groups"));
        }
        let notes = [
            self.left_out(&unwanted, "--where does not hold"),
            self.left_out(&rejected, "rejected (--include-rejected keeps them)"),
            self.left_out(&excluded, "excluded"),
            self.left_out(&nameless, &format!("no value for {by}")),
groups.iter().any(|group| self.has_wet_and_dry(&group.content)).then(|| {
 "Wet and dry points are taken together, although their films follow different laws: add --by surface to part them.".into()
}),
        ];
        Ok(Selection { groups, notes: notes.into_iter().flatten().collect() })
    }

    fn has_wet_and_dry(&self, rows: &[RowId]) -> bool {
        let columns: Vec<_> = self
            .tables
            .iter()
            .map(|table| table.column(PointColumn::Surface.name()).ok())
            .collect();
        let has = |surface| {
            rows.iter()
                .any(|id| columns[id.table].is_some_and(|column| column.text(id.row) == surface))
        };
        has("wet") && has("dry")
    }

    /// The points of the rows that [`select`](Self::select) gives; none for tables that were read.
    pub fn points(&self) -> Result<Vec<&'r Point>> {
        let rows = self.select()?.groups.into_iter().flat_map(|group| group.content);
        Ok(rows.filter_map(|id| Some(&self.reduced.get(id.table)?.points[id.row])).collect())
    }

    fn group_names(&self, index: usize, by: Option<&str>) -> Result<Vec<Option<&str>>> {
        let (table, rows) = (&self.tables[index], self.tables[index].lines.len());
        match by.map(|by| table.column(by)) {
            None => Ok(vec![None; rows]),
            Some(Ok(column)) => Ok((0..rows).map(|row| Some(column.text(row))).collect()),
            Some(Err(_)) if by == Some(BY_TABLE) => Ok(vec![Some(self.short_name(table)); rows]),
            Some(Err(error)) => Err(error),
        }
    }

    /// A file's name without its folder and extension, if no other table has the same.
    fn short_name<'a>(&self, table: &'a DataTable) -> &'a str {
        fn stem(table: &DataTable) -> Option<&str> {
            Path::new(&table.name).file_stem()?.to_str()
        }
        let namesakes = self.tables.iter().filter(|other| stem(other) == stem(table)).count();
        stem(table).filter(|_| namesakes == 1).unwrap_or(&table.name)
    }

    /// A sentence that counts `rows`, if there are any.
    pub fn left_out(&self, rows: &[RowId], reason: &str) -> Option<String> {
        let first = self.row_name(*rows.first()?);
        Some(match rows.len() {
            1 => format!("Left out {first}: {reason}."),
            count => {
                format!("Left out {}, the first being {first}: {reason}.", counted(count, "row"))
            }
        })
    }

    /// "point 4" in hxrig's own results, else "line 12"; with the table's name if there are several.
    pub fn row_name(&self, RowId { table, row }: RowId) -> String {
        let table = &self.tables[table];
        let points = table.columns.iter().find(|column| column.heading.text == "point");
        let name = match points.map(|column| column.text(row)).filter(|point| !point.is_empty()) {
            Some(point) => format!("point {point}"),
            None => format!("line {}", table.lines[row]),
        };
        if self.tables.len() > 1 { format!("{name} of {}", table.name) } else { name }
    }
}

/// The row of the least of these numbers.
fn earliest(days: &[f64]) -> Option<usize> {
    (0..days.len())
        .filter(|&row| days[row].is_finite())
        .min_by(|&a, &b| days[a].total_cmp(&days[b]))
}
