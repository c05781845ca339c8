//! The user's own correlation: a `[models.NAME]` table, laid over a published model.

use std::sync::Arc;

use super::surface::Groups;
use crate::base::error::{Error, Place, Result};
use crate::base::formula::{Formula, Mistake};
use crate::base::keys::{Field, Form, Key, Table, keys};
use crate::base::text::{join_and, join_or, quoted};
use crate::physics::thermal::model::is_outside;
use crate::results::{Note, Quantity as Q, SurfaceScope, Worksheet};

keys! { pub mod key in "":
    RANGE "range": Table(|| keys_for(SurfaceScope::ALL.iter().flat_map(|scope| scope.groups()), List(&Number))) =>
        "the least and the greatest value of each group; outside them, a point is flagged";
    BASE "base": TEXT => "the published model that gives whatever has no formula here";
}

/// Those of a `[models.NAME]` table.
pub fn model_keys() -> Vec<Key> {
    [keys_for(correlated(), Form::Text), key::ALL.into()].concat()
}

/// A key for each of these results, under its name.
fn keys_for(results: impl Iterator<Item = Q>, form: Form) -> Vec<Key> {
    let gives = |result| matches!(result, Q::J | Q::JMod).then_some("j");
    results
        .map(|result| Key {
            name: result.name(),
            help: result.meaning(),
            gives: gives(result),
            ..form.key()
        })
        .collect()
}

#[derive(Debug)]
pub struct OwnModel {
    pub name: String,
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
    scope: &'static SurfaceScope,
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
        let table = field.table()?;
        table.only(&model_keys())?;
        let mut formulas = Vec::new();
        for scope in SurfaceScope::ALL {
            for result in scope.correlated() {
                formulas.extend(
                    table
                        .optional(result.name(), |field| OwnFormula::read(field, result, scope))?,
                );
            }
        }
        if formulas.is_empty() {
            return Err(table
                .lacks(&names(correlated()))
                .help("give a formula, as in nu_shell = \"0.023 * re_shell^0.8 * pr_shell^0.4\""));
        }
        let mut variables: Vec<Q> =
            formulas.iter().flat_map(|formula| formula.scope.groups()).collect();
        variables.sort();
        variables.dedup();
        let range = table.table(key::RANGE)?;
        range.only(&keys_for(variables.iter().copied(), Form::Number))?;
        let mut ranges = Vec::new();
        for variable in variables {
            ranges.extend(
                range.optional(variable.name(), |field| MeasuredRange::read(field, variable))?,
            );
        }
        Ok(Self { name: field.key().into(), formulas, ranges })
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
                    quoted(&self.name),
                    quoted(lacking.name())
                );
                return Err(Error::input(message).at(&formula.place).help(help));
            }
        }
        Ok(())
    }

    /// Whether it has a formula for the film of a surface of this scope.
    pub fn gives_film(&self, scope: &SurfaceScope) -> bool {
        self.formulas.iter().any(|own| own.scope == scope && own.result != scope.friction)
    }

    /// Works `result` out from a surface's `groups`, as a step; none if it has no formula for it.
    pub fn value(&self, result: Q, groups: &Groups, sheet: &mut Worksheet) -> Option<f64> {
        let (own, name) = (self.formulas.iter().find(|own| own.result == result)?, &self.name);
        let group = |variable| groups.get(own.scope, variable);
        for &MeasuredRange { variable, low, high } in &self.ranges {
            let value = group(variable);
            if own.scope.groups().any(|group| group == variable) && is_outside(value, [low, high]) {
                let model = name.clone();
                sheet.flag(Note::OutsideOwnModel { model, variable, value, low, high });
            }
        }
        let mut value = own.formula.value_by(|index| group(own.variables[index]));
        if !(value > 0.0 && value.is_finite()) {
            if own.variables.iter().all(|&variable| group(variable).is_finite()) {
                sheet.flag(Note::NoOwnValue { model: name.clone(), result });
            }
            value = f64::NAN;
        }
        Some(sheet.interim(result, format_args!("{name}: {}", own.text), value))
    }
}

impl OwnFormula {
    fn read(field: &Field, result: Q, scope: &'static SurfaceScope) -> Result<Self> {
        let formula = field.formula()?;
        let variables = formula.names().iter().map(|name| {
            scope.groups().find(|known| known.name() == name.text).ok_or_else(|| {
                let message = format!(
                    "{} cannot be used in a formula for {}",
                    quoted(&name.text),
                    quoted(result.name())
                );
                let known = join_or(scope.groups().map(|known| quoted(known.name())));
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
            scope,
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
    SurfaceScope::ALL.iter().flat_map(|scope| scope.correlated())
}

fn names(quantities: impl Iterator<Item = Q>) -> Vec<&'static str> {
    quantities.map(Q::name).collect()
}
