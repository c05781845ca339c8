//! The `[[limits]]` tables: what a result must be, at a rated point or at measured ones.

use super::asking::NameGiver;
use super::focus::LeftOut;
use super::names::channel;
use super::rated::RatedPoint;
use super::top_level::limit_key as key;
use crate::base::error::Result;
use crate::base::formula::Predicate;
use crate::base::keys::{Field, Table};
use crate::base::list::distinct;
use crate::base::text::{quoted, suggestion};
use crate::base::units::{Dimension, Measure, Unit};
use crate::exchanger::Operand;
use crate::results::Quantity;

#[derive(Clone, Debug)]
pub struct ResultLimit {
    pub result: Quantity,
    /// In the result's unit. It has at least one.
    pub min: Option<f64>,
    pub max: Option<f64>,
    pub points: LimitPoints,
}

/// Where a limit holds.
#[derive(Clone, Debug)]
pub enum LimitPoints {
    Rated(String),
    /// The accepted points that meet this condition, if there is one.
    Measured(Option<Box<Predicate>>),
}

impl ResultLimit {
    pub(super) fn read_all(
        field: &Field,
        rated: &[RatedPoint],
        left_out: &LeftOut,
        giver: &mut NameGiver,
    ) -> Result<Vec<Self>> {
        const MOST: usize = 1000;
        match field.items() {
            items if items.len() > MOST => {
                Err(field.error(format!("there can be {MOST} limits at most")))
            }
            items => items
                .iter()
                .filter(|item| left_out.keeps(item))
                .map(|item| Self::read(&item.table()?, rated, giver))
                .collect(),
        }
    }

    fn read(table: &Table, rated: &[RatedPoint], giver: &mut NameGiver) -> Result<Self> {
        table.only(key::ALL)?;
        let points = match table.optional(key::AT, |field| rated_name(field, rated))? {
            Some(name) => LimitPoints::Rated(name),
            None => LimitPoints::Measured(
                table.optional(key::WHERE, |field| condition(field, giver).map(Box::new))?,
            ),
        };
        let result =
            result(&table.require(key::RESULT)?, matches!(points, LimitPoints::Rated(_)), giver)?;
        let end = |key| table.optional(key, |field| bound(field, result));
        match (end(key::MIN)?, end(key::MAX)?) {
            (None, None) => Err(table.lacks(&[key::MIN, key::MAX])),
            (Some(min), Some(max)) if min > max => Err(table
                .error_at(key::MAX, "this limit's `max` is below its `min`")
                .help("check both, and their units")),
            (min, max) => Ok(Self { result, min, max, points }),
        }
    }

    /// The name of its rated point.
    pub fn at(&self) -> Option<&str> {
        if let LimitPoints::Rated(name) = &self.points { Some(name) } else { None }
    }
}

fn rated_name(field: &Field, rated: &[RatedPoint]) -> Result<String> {
    let (name, names) = (field.text()?, distinct(rated.iter().map(|point| point.name.as_str())));
    match &names[..] {
        _ if names.contains(&name) => Ok(name.into()),
        [] => Err(field
            .error(format!("there is no rated point {}", quoted(name)))
            .help(format!("add a table [rated.{name}], with each inlet and flow"))),
        _ => Err(field
            .error(format!("there is no rated point {}", quoted(name)))
            .help(suggestion(name, "rated points", &names))),
    }
}

fn condition(field: &Field, giver: &mut NameGiver) -> Result<Predicate> {
    let predicate = Predicate::parse(field.text()?).map_err(|mistake| mistake.at(field.place()))?;
    for name in predicate.names() {
        if !giver.provide(&name.text, false, field.path(), field.place())? {
            let help = giver.names.suggestion(&name.text, giver.channels);
            return Err(field
                .error(format!("this rig has no result or channel called {}", quoted(&name.text)))
                .help(help + "\nif it is text, put it in quotes: label == 'parallel'"));
        }
    }
    Ok(predicate)
}

fn result(field: &Field, is_rated: bool, giver: &mut NameGiver) -> Result<Quantity> {
    let name = field.text()?.trim();
    let built_in = Quantity::named(name).filter(|result| !result.is_prediction());
    if let Some(result) = giver.names.result(name) {
        let is_own_part = name.split('.').next() == giver.names.cases[0].setup.part.as_deref();
        return Ok(if is_own_part { result.plain() } else { result });
    }
    let measured = channel(name, giver.channels).filter(|_| !is_rated).map(Operand::Channel);
    let operand =
        measured.or(giver.names.further(name, giver.channels)).filter(|operand| match operand {
            Operand::Column(column) => !is_rated && !column.is_text(),
            Operand::Channel(_) | Operand::Uncertainty(_) => !is_rated,
            operand => !matches!(operand, Operand::Deviation { .. }),
        });
    let found =
        operand.and_then(|operand| giver.result_for(name, operand, field.path(), field.place()));
    found.or(built_in.filter(|_| is_rated)).ok_or_else(|| {
        let help = match built_in {
            Some(Quantity::DpHot) => "add `dp` to [hot]".into(),
            Some(Quantity::DpCold) => "add `dp` to [cold]".into(),
            Some(_) if !giver.names.cases[0].setup.others.is_empty() => {
                format!("for that of a part, write its name first: NAME.{name}")
            }
            Some(_) => "docs/results.md says which rigs have it".into(),
            None if channel(name, giver.channels).is_some() => {
                "a rated point has no readings: name a result".into()
            }
            None => giver.names.suggestion(name, giver.channels),
        };
        field.error(format!("this rig has no result called {}", quoted(name))).help(help)
    })
}

/// A `min` or a `max`, in the unit of `result`.
fn bound(field: &Field, result: Quantity) -> Result<f64> {
    let (label, is_label) = (result.unit(), matches!(result, Quantity::Own(own) if !own.is_si));
    // The user's own unit may be one that hxrig does not know.
    let as_labelled = match field.as_text() {
        Some(text) => {
            text.trim().strip_suffix(label).and_then(|number| number.trim().parse::<f64>().ok())
        }
        None => field.number().ok(),
    };
    if let Some(number) = as_labelled.filter(|number| is_label && number.is_finite()) {
        return Ok(number);
    }
    let unsuited = || {
        let unit =
            if label.is_empty() { "no unit".into() } else { format!("the unit {}", quoted(label)) };
        field.error(format!("{} has {unit}, which this limit does not suit", quoted(result.name())))
    };
    let own = Unit::known(label).ok_or_else(|| unsuited().help("give the limit in that unit"))?;
    let Measure { number, unit, limit } = field.measure()?;
    // Whether the user's own result is a temperature or a difference, only the user knows.
    let is_ambiguous = is_label
        && (own.dimension == Dimension::TEMPERATURE && !own.same_as(&unit)
            || own.gauge != unit.gauge);
    match () {
        () if is_ambiguous && unit.dimension == own.dimension => {
            Err(unsuited().help(format!("convert it to {}", quoted(label))))
        }
        () if unit.dimension != own.dimension => Err(unsuited()
            .help(format!("give it as in \"{}\"", format!("{number} {label}").trim_end()))),
        () if limit.is_some() => Err(field
            .error("a limit has no uncertainty")
            .help("leave out the ±, and give the value that must be met")),
        () if label == "K" => Ok(number * unit.factor()),
        () => Ok(own.express(unit.to_si(number))),
    }
}
