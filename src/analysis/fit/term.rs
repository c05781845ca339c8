//! A variable of a fit, as the user names it: a column, or an expression in columns.

use super::Variable;
use crate::analysis::shifts::Shifts;
use crate::analysis::tables::{NumberColumn, RowId, Tables};
use crate::base::error::{Error, Result};
use crate::base::formula::{Formula, spelled};
use crate::base::stats::quadrature;
use crate::base::text::{join_and, quoted};

pub struct Term<'a> {
    /// As a formula would spell it.
    pub name: String,
    /// None for a plain column.
    formula: Option<Formula>,
    /// For each of the formula's names, the column in each table.
    inputs: Vec<Vec<NumberColumn<'a>>>,
}

impl<'a> Term<'a> {
    pub fn new(tables: &'a Tables, text: &str) -> Result<Self> {
        let unknown = match Self::column(tables, text) {
            Ok(term) => return Ok(term),
            Err(error) => error,
        };
        let Some(formula) = Formula::parse(text).ok().filter(|formula| !formula.names().is_empty())
        else {
            return Err(unknown);
        };
        let inputs = formula.names().iter().map(|name| tables.named(name));
        Ok(Self {
            name: text.trim().to_owned(),
            inputs: inputs.collect::<Result<_>>()?,
            formula: Some(formula),
        })
    }

    pub fn column(tables: &'a Tables, name: &str) -> Result<Self> {
        let inputs = tables.numbers(name)?;
        let name = spelled(&inputs[0].column.heading.name);
        Ok(Self { name, formula: None, inputs: vec![inputs] })
    }

    /// Whether the row has a number in every column that this reads.
    pub fn exists_at(&self, id: RowId) -> bool {
        self.inputs.iter().all(|input| input[id.table].numbers[id.row].is_finite())
    }

    /// What day 0 is, for each column of dates that this reads.
    pub fn day_zeros(&self) -> impl Iterator<Item = String> {
        self.inputs.iter().filter_map(|columns| {
            let mut zeros: Vec<_> = columns.iter().filter_map(|column| column.day_zero).collect();
            zeros.dedup();
            let name = quoted(&columns.first()?.column.heading.name);
            (!zeros.is_empty())
                .then(|| format!("{name} is counted in days since {}.", join_and(zeros)))
        })
    }

    /// The values and errors in these rows. Without errors by source, columns are taken as independent.
    pub fn variable(&self, tables: &Tables, rows: &[RowId]) -> Result<Variable> {
        let mut variable = Variable::new(&self.name, []);
        for &id in rows {
            let inputs = self.inputs.iter().map(|input| &input[id.table]);
            let values: Vec<f64> = inputs.clone().map(|input| input.numbers[id.row]).collect();
            let (value, slopes) = match &self.formula {
                Some(formula) => formula.evaluate(&values),
                None => (values[0], vec![1.0]),
            };
            if !value.is_finite() {
                let (name, row) = (quoted(&self.name), tables.row_name(id));
                return Err(Error::input(format!("{name} has no finite value at {row}"))
                    .help("look for a division by zero, or the root or logarithm of a negative"));
            }
            variable.values.push(value);
            let pairs = || slopes.iter().copied().zip(inputs.clone());
            let by_source =
                pairs().filter_map(|(slope, input)| Some((slope, &input.shifts.as_ref()?[id.row])));
            let shifts =
                inputs.clone().any(|input| input.shifts.is_some()).then(|| Shifts::sum(by_source));
            // A column with no errors at all is exact, but one with a bare limit hides its sources.
            let is_whole =
                inputs.clone().all(|input| input.shifts.is_some() || input.limits[id.row].is_nan());
            let shifts = shifts.filter(|_| is_whole);
            let independent =
                || quadrature(pairs().map(|(slope, input)| slope * input.limits[id.row]));
            variable.limits.push(shifts.as_ref().map_or_else(independent, Shifts::limit));
            variable.shifts.push(shifts);
        }
        Ok(match self.formula {
            None => variable.in_unit(self.inputs[0][0].unit()),
            Some(_) => variable,
        })
    }
}
