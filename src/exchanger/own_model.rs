//! The user's own correlation: a `[models.NAME]` table, laid over a published model.

use std::sync::{Arc, Mutex, PoisonError};

use super::model::Model;
use crate::base::error::{Error, Place, Result};
use crate::base::formula::{Formula, Mistake};
use crate::base::keys::{Field, Table};
use crate::base::text::{join_and, join_or, plain, quoted, significant};
use crate::results::{Flag, Quantity as Q, Worksheet};

/// The results that a formula may give, and those of the same stream that it may be written in.
const CORRELATED: [(&[Q], &[Q]); 5] = [
    (&[Q::J, Q::JMod, Q::F], &[Q::ReDh, Q::ReDc, Q::PrShell]),
    (&[Q::NuTube, Q::FTube], &[Q::ReTube, Q::PrTube, Q::Dean]),
    (&[Q::NuShell, Q::FShell], &[Q::ReShell, Q::PrShell]),
    (&[Q::NuHot, Q::FHot], &[Q::ReHot, Q::PrHot]),
    (&[Q::NuCold, Q::FCold], &[Q::ReCold, Q::PrCold]),
];

#[derive(Debug)]
pub struct OwnModel {
    pub model: &'static Model,
    formulas: Vec<OwnFormula>,
    ranges: Vec<MeasuredRange>,
}

#[derive(Debug)]
struct OwnFormula {
    result: Q,
    text: String,
    formula: Formula,
    /// For each of the formula's names.
    variables: Vec<Q>,
    /// All that it could have used.
    of_its_stream: &'static [Q],
    place: Place,
}

#[derive(Debug)]
struct MeasuredRange {
    variable: Q,
    low: f64,
    high: f64,
}

impl OwnModel {
    /// Every table of `[models]`.
    pub fn read_all(models: &Table) -> Result<Vec<Arc<Self>>> {
        models.fields().map(|field| Self::read(&field).map(Arc::new)).collect()
    }

    fn read(field: &Field) -> Result<Self> {
        let (table, results) = (field.table()?, names(correlated()));
        table.only(&[&results[..], &["range", "base"]].concat())?;
        table.one_of(&[Q::J.name(), Q::JMod.name()])?;
        let mut formulas = Vec::new();
        for (results, variables) in CORRELATED {
            for &result in results {
                formulas.extend(
                    table.optional(result.name(), |field| {
                        OwnFormula::read(field, result, variables)
                    })?,
                );
            }
        }
        if formulas.is_empty() {
            return Err(table
                .lacks(&results)
                .help("give a formula, as in nu_shell = \"0.023 * re_shell^0.8 * pr_shell^0.4\""));
        }
        let mut variables: Vec<Q> =
            formulas.iter().flat_map(|formula| formula.of_its_stream).copied().collect();
        variables.sort();
        variables.dedup();
        let range = table.table("range")?;
        range.only(&names(variables.iter().copied()))?;
        let mut ranges = Vec::new();
        for variable in variables {
            ranges.extend(
                range.optional(variable.name(), |field| MeasuredRange::read(field, variable))?,
            );
        }
        Ok(Self { model: listed(field.key()), formulas, ranges })
    }

    /// Refuses an exchanger of this `kind` whose `results` lack any that the formulas need.
    pub fn check_applies(&self, kind: &str, results: &[Q]) -> Result<()> {
        for formula in &self.formulas {
            let mut used = [&formula.result].into_iter().chain(&formula.variables);
            if let Some(lacking) = used.find(|used| !results.contains(used)) {
                let possible = names(correlated().filter(|result| results.contains(result)));
                let help = match possible.is_empty() {
                    true => "give each side a `passage`, or choose a `type` with a geometry".into(),
                    false => {
                        format!("its formulas can give {}", join_and(possible.iter().map(quoted)))
                    }
                };
                let message = format!(
                    "the model {} uses {}, which this {kind} exchanger does not have",
                    quoted(self.model.name),
                    quoted(lacking.name())
                );
                return Err(Error::input(message).at(&formula.place).help(help));
            }
        }
        Ok(())
    }

    pub fn gives(&self, result: Q) -> bool {
        self.formulas.iter().any(|formula| formula.result == result)
    }

    /// Writes `result` from the groups that are on the sheet; none if it has no formula for it.
    pub fn write(&self, result: Q, sheet: &mut Worksheet) -> Option<f64> {
        /// A range is written to a few digits, and its own end points must lie inside it.
        const ROUNDING: f64 = 1.002;
        let (own, name) = (self.formulas.iter().find(|own| own.result == result)?, self.model.name);
        for &MeasuredRange { variable, low, high } in &self.ranges {
            let value = sheet.values.or_nan(variable);
            if own.of_its_stream.contains(&variable)
                && (value * ROUNDING < low || value > high * ROUNDING)
            {
                sheet.flag(
                    Flag::OutOfRange,
                    format_args!(
                        "Outside {name}: {} is {}, and its range is {} to {}.",
                        variable.name(),
                        significant(value, 3),
                        plain(low, 4),
                        plain(high, 4)
                    ),
                );
            }
        }
        let mut value = own.formula.value_by(|index| sheet.values.or_nan(own.variables[index]));
        if !(value > 0.0 && value.is_finite()) {
            if own.variables.iter().all(|&variable| sheet.values.get(variable).is_some()) {
                sheet.flag(
                    Flag::OutOfRange,
                    format_args!("At this point, {name} gives no positive {}.", result.name()),
                );
            }
            value = f64::NAN;
        }
        Some(sheet.result(result, format_args!("{name}: {}", own.text), value))
    }
}

impl OwnFormula {
    fn read(field: &Field, result: Q, of_its_stream: &'static [Q]) -> Result<Self> {
        let formula = field.formula()?;
        let variables = formula.names().iter().map(|name| {
            of_its_stream.iter().copied().find(|known| known.name() == name.text).ok_or_else(|| {
                let message = format!(
                    "{} cannot be used in a formula for {}",
                    quoted(&name.text),
                    quoted(result.name())
                );
                let known = join_or(of_its_stream.iter().map(|known| quoted(known.name())));
                Mistake::new(message, name.spans[0].clone())
                    .help(format!("write it in {known}"))
                    .at(field.place())
            })
        });
        Ok(Self {
            result,
            text: field.text()?.into(),
            variables: variables.collect::<Result<_>>()?,
            formula,
            of_its_stream,
            place: field.place().clone(),
        })
    }
}

impl MeasuredRange {
    fn read(field: &Field, variable: Q) -> Result<Self> {
        let [low, high] = field.pair()?;
        let (low, high) = (low.number()?, high.number()?);
        (low <= high)
            .then_some(Self { variable, low, high })
            .ok_or_else(|| field.must_be("the least value and then the greatest"))
    }
}

fn correlated() -> impl Iterator<Item = Q> {
    CORRELATED.into_iter().flat_map(|(results, _)| results).copied()
}

fn names(quantities: impl Iterator<Item = Q>) -> Vec<&'static str> {
    quantities.map(Q::name).collect()
}

/// Its entry among the published models. A rig file is read many times, so each name is kept once.
fn listed(name: &str) -> &'static Model {
    static LISTED: Mutex<Vec<&'static Model>> = Mutex::new(Vec::new());
    let mut listed = LISTED.lock().unwrap_or_else(PoisonError::into_inner);
    if let Some(known) = listed.iter().find(|known| known.name == name) {
        return known;
    }
    let model = Model {
        name: name.to_owned().leak(),
        source: "the rig file's own correlation",
        ranges: &[],
    };
    let model = Box::leak(Box::new(model));
    listed.push(model);
    model
}
