//! Tables of results, taken together: their columns by name, and their rows in groups.

use std::collections::HashMap;
use std::path::Path;

use crate::base::error::{Error, Result};
use crate::base::text::{counted, quoted};
use crate::base::units::Unit;
use crate::log::{DataTable, TableColumn};

/// The name that `--by` takes for the table which a row is in.
pub const BY_TABLE: &str = "table";
/// More groups than this mean that the column is a measurement, not a label.
const MOST_GROUPS: usize = 1000;

/// At least one table.
pub struct Tables(Vec<DataTable>);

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

impl Tables {
    pub fn new(tables: Vec<DataTable>) -> Self {
        Self(tables)
    }

    pub fn all(&self) -> &[DataTable] {
        &self.0
    }

    /// The column of this name in each table. They must agree on its unit.
    pub fn column(&self, name: &str) -> Result<Vec<&TableColumn>> {
        let columns = self.0.iter().map(|table| table.column(name)).collect::<Result<Vec<_>>>()?;
        let agree = |a: &str, b: &str| {
            a == b || Unit::parse(a).is_ok_and(|a| Unit::parse(b).is_ok_and(|b| a.same_as(&b)))
        };
        let Some(odd) =
            columns.iter().position(|column| !agree(unit_of(column), unit_of(columns[0])))
        else {
            return Ok(columns);
        };
        let [first, other] =
            [0, odd].map(|i| format!("{} in {}", quoted(&columns[i].heading.text), self.0[i].name));
        Err(Error::input(format!("the tables do not agree on a unit: {first}, but {other}"))
            .help("give that column the same unit in every table"))
    }

    /// Groups by a column, or by [`BY_TABLE`]. A group stays even if all of its points were rejected.
    pub fn select(&self, by: Option<&str>, with_rejected: bool) -> Result<Selection> {
        let (mut groups, mut places) = (Vec::new(), HashMap::new());
        let (mut rejected, mut nameless) = (Vec::new(), Vec::new());
        for (index, table) in self.0.iter().enumerate() {
            let (names, verdicts) = (self.group_names(index, by)?, table.column("verdict").ok());
            for (row, name) in names.into_iter().enumerate() {
                let id = RowId { table: index, row };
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
                if is_rejected && !with_rejected {
                    rejected.push(id)
                } else {
                    groups[place].content.push(id)
                }
            }
        }
        let by = quoted(by.unwrap_or_default());
        if groups.len() > MOST_GROUPS {
            return Err(Error::input(format!("{by} has more than {MOST_GROUPS} different values"))
                .help("give --by a column that names a few groups"));
        }
        let notes = [
            self.left_out(&rejected, "rejected (--include-rejected keeps them)"),
            self.left_out(&nameless, &format!("no value for {by}")),
        ];
        Ok(Selection { groups, notes: notes.into_iter().flatten().collect() })
    }

    fn group_names(&self, index: usize, by: Option<&str>) -> Result<Vec<Option<&str>>> {
        let (table, rows) = (&self.0[index], self.0[index].lines.len());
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
        let namesakes = self.0.iter().filter(|other| stem(other) == stem(table)).count();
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
        let table = &self.0[table];
        let points = table.columns.iter().find(|column| column.heading.text == "point");
        let name = match points.map(|column| column.text(row)).filter(|point| !point.is_empty()) {
            Some(point) => format!("point {point}"),
            None => format!("line {}", table.lines[row]),
        };
        if self.0.len() > 1 { format!("{name} of {}", table.name) } else { name }
    }
}

pub fn unit_of(column: &TableColumn) -> &str {
    column.heading.unit.as_deref().unwrap_or_default()
}

/// The 95 % limit of each of a column's values, in the column's unit; NaN where there is none.
pub fn limits(table: &DataTable, column: &TableColumn) -> Result<Vec<f64>> {
    let Ok(limits) = table.column(&format!("{}_u95", column.heading.name)) else {
        return Ok(vec![f64::NAN; column.numbers.len()]);
    };
    let pairs = limits.numbers.iter().zip(&column.numbers);
    let factor = match (unit_of(limits), unit_of(column)) {
        (own, theirs) if own.is_empty() || own == theirs => 1.0,
        ("%", _) => {
            return Ok(pairs.map(|(share, value)| (share * value / 100.0).abs()).collect());
        }
        (own, theirs) => match (Unit::parse(own), Unit::parse(theirs)) {
            (Ok(own), Ok(theirs)) if own.dimension == theirs.dimension => {
                own.factor() / theirs.factor()
            }
            _ => {
                let [own, theirs] = [limits, column].map(|column| quoted(&column.heading.text));
                return Err(Error::input(format!(
                    "{}: {own} cannot be the limit of {theirs}",
                    table.name
                ))
                .help("give both the same unit, or the limit in %"));
            }
        },
    };
    Ok(pairs.map(|(limit, _)| limit.abs() * factor).collect())
}
