//! Names that are no column of a point until a limit or the command line uses them.

use super::names::{Vocabulary, channel};
use super::own_results::{OwnResults, lone, resolved};
use crate::base::error::{Place, Result};
use crate::base::formula::Formula;
use crate::channel::Channel;
use crate::exchanger::{Operand, in_model_names};
use crate::results::{PointColumn, Quantity};

/// What a command needs of each point, beyond what the rig file asks for.
#[derive(Clone, Debug, Default, PartialEq)]
pub struct Asking {
    /// Each with the option that it was given to.
    pub names: Vec<(&'static str, String)>,
    /// Whether the points will have a model's predictions.
    pub compares: bool,
    /// Formulas in a model's names.
    pub inner: Vec<String>,
    /// The part that is to have the plain names, and to stand alone.
    pub part: Option<String>,
    /// Whether each point is to give a row for each of its stations.
    pub stations: bool,
    /// The two-phase correlation that is being tried.
    pub two_phase_model: Option<&'static str>,
}

impl Asking {
    /// Asks for these `names`, which were given to `option`.
    pub fn add<'a>(&mut self, option: &'static str, names: impl IntoIterator<Item = &'a str>) {
        self.names.extend(names.into_iter().map(|name| (option, name.into())));
    }
}

/// A rig's names, while results are added for those that are asked for.
pub(super) struct NameGiver<'a> {
    pub names: Vocabulary<'a>,
    pub columns: &'a [PointColumn],
    pub own: &'a mut OwnResults,
    pub channels: &'a mut [Channel],
}

impl NameGiver<'_> {
    pub fn give(&mut self, asking: &Asking) -> Result<()> {
        for (option, name) in &asking.names {
            self.provide(
                name,
                asking.compares,
                option,
                &Place::new(*option, name).span(0..name.len()),
            )?;
        }
        for text in &asking.inner {
            self.own.add_inner(
                in_model_names(text).map_err(|mistake| mistake.within("the model", text))?,
            );
        }
        Ok(())
    }

    /// Whether every point has a field of this name in any case.
    fn has(&self, name: &str) -> bool {
        self.names.result(name.strip_suffix("_u95").unwrap_or(name)).is_some()
            || self.columns.iter().any(|column| column.name() == name)
            || channel(name, self.channels).is_some()
    }

    /// Sees that each point will have a field of this `name`, which `key` uses at `place`. False if none can.
    pub fn provide(
        &mut self,
        name: &str,
        compares: bool,
        key: &str,
        place: &Place,
    ) -> Result<bool> {
        if self.has(name) {
            return Ok(true);
        }
        let is_call = |formula: &Formula| {
            formula.is_atom() && formula.names().iter().any(|name| name.call.is_some())
        };
        if let Some(call) = Formula::parse(name).ok().filter(is_call) {
            let expression =
                resolved(call, &self.names, self.channels).map_err(|mistake| mistake.at(place))?;
            self.own.ask(expression, key, place, &self.names, self.channels);
            return Ok(true);
        }
        let name = name.strip_suffix("_u95").unwrap_or(name);
        let predicted =
            Quantity::named(name).filter(|result| result.is_prediction()).map(Operand::Result);
        let operand =
            self.names.further(name, self.channels).or(predicted).filter(|operand| match operand {
                Operand::Result(_) | Operand::Deviation { .. } => compares,
                Operand::Column(column) => !column.is_text(),
                _ => true,
            });
        Ok(operand.and_then(|operand| self.result_for(name, operand, key, place)).is_some())
    }

    /// The result that stands for `operand`, under this `name`.
    pub fn result_for(
        &mut self,
        name: &str,
        operand: Operand,
        key: &str,
        place: &Place,
    ) -> Option<Quantity> {
        Some(self.own.ask(lone(name, operand)?, key, place, &self.names, self.channels))
    }
}
