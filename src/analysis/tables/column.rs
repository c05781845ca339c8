//! One column of a table, as numbers with their errors.

use crate::analysis::shifts::Shifts;
use crate::base::error::{Error, Result};
use crate::base::text::quoted;
use crate::base::units::Unit;
use crate::log::{DataTable, TableColumn};

pub struct NumberColumn<'a> {
    pub column: &'a TableColumn,
    /// NaN where there is none. A date is in days since the earliest.
    pub numbers: Vec<f64>,
    /// That earliest date as it was written, in a column of dates.
    pub day_zero: Option<&'a str>,
    /// And in days since 1970; NaN in any other column.
    pub origin: f64,
    /// The 95 % limit of each number; NaN where there is none.
    pub limits: Vec<f64>,
    /// One for each row; none if the table does not give this column's errors by source.
    pub shifts: Option<Vec<Shifts>>,
}

impl NumberColumn<'_> {
    pub fn unit(&self) -> &str {
        if self.day_zero.is_some() { "days" } else { unit_of(self.column) }
    }
}

pub(super) fn unit_of(column: &TableColumn) -> &str {
    column.heading.unit.as_deref().unwrap_or_default()
}

/// The 95 % limit of each of a column's values, in the column's unit; NaN where there is none.
pub(super) fn limits(table: &DataTable, column: &TableColumn) -> Result<Vec<f64>> {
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
                    "{}: {own} cannot be the uncertainty of {theirs}",
                    table.name
                ))
                .help("give both the same unit, or the uncertainty in %"));
            }
        },
    };
    Ok(pairs.map(|(limit, _)| limit.abs() * factor).collect())
}
