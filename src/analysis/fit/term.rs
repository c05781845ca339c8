//! A variable of a fit, as the user names it: a column, or an expression in columns.

use super::Variable;
use crate::analysis::tables::{RowId, Tables, limits, unit_of};
use crate::base::error::{Error, Result};
use crate::base::formula::{Formula, spelled};
use crate::base::stats::quadrature;
use crate::base::text::quoted;
use crate::log::TableColumn;

pub struct Term<'a> {
    /// As a formula would spell it.
    pub name: String,
    /// None for a plain column.
    formula: Option<Formula>,
    /// For each of the formula's names, the column in each table.
    inputs: Vec<Vec<TermColumn<'a>>>,
}

struct TermColumn<'a> {
    column: &'a TableColumn,
    limits: Vec<f64>,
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
        let inputs = formula.names().iter().map(|name| inputs(tables, &name.text));
        Ok(Self {
            name: text.trim().to_owned(),
            inputs: inputs.collect::<Result<_>>()?,
            formula: Some(formula),
        })
    }

    pub fn column(tables: &'a Tables, name: &str) -> Result<Self> {
        let inputs = inputs(tables, name)?;
        let name = spelled(&inputs[0].column.heading.name);
        Ok(Self { name, formula: None, inputs: vec![inputs] })
    }

    /// Whether the row has a number in every column that this reads.
    pub fn exists_at(&self, id: RowId) -> bool {
        self.inputs.iter().all(|input| input[id.table].column.numbers[id.row].is_finite())
    }

    /// The values and limits in these rows. An expression's columns are taken as independent.
    pub fn variable(&self, tables: &Tables, rows: &[RowId]) -> Result<Variable> {
        let mut variable = Variable::new(&self.name, []);
        for &id in rows {
            let inputs = self.inputs.iter().map(|input| &input[id.table]);
            let values: Vec<f64> =
                inputs.clone().map(|input| input.column.numbers[id.row]).collect();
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
            variable.limits.push(quadrature(
                inputs.zip(slopes).map(|(input, slope)| slope * input.limits[id.row]),
            ));
        }
        Ok(match self.formula {
            None => variable.in_unit(unit_of(self.inputs[0][0].column)),
            Some(_) => variable,
        })
    }
}

fn inputs<'a>(tables: &'a Tables, name: &str) -> Result<Vec<TermColumn<'a>>> {
    let columns = tables.all().iter().zip(tables.column(name)?);
    columns
        .map(|(table, column)| Ok(TermColumn { column, limits: limits(table, column)? }))
        .collect()
}
