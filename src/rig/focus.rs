//! Which of a rig file's results, rated points and limits are about another exchanger than the one in hand.

use super::names::channel;
use super::top_level::{has_top_level, limit_key, result_key, table};
use crate::base::error::{Error, Result};
use crate::base::formula::{Name, Predicate};
use crate::base::keys::{Field, Table};
use crate::base::text::{join_and, quoted, suggestion};
use crate::channel::Channel;
use crate::results::PointColumn;

/// The dotted keys of those tables.
#[derive(Clone, Debug, Default)]
pub struct LeftOut(Vec<String>);

impl LeftOut {
    /// For a command that is about this `part`, or else about the top level.
    pub(super) fn of(root: &Table, part: Option<&str>, channels: &[Channel]) -> Result<Self> {
        let names: Vec<_> = root.table(table::PARTS)?.fields().map(|field| field.key()).collect();
        if let Some(unknown) = part.filter(|part| !names.contains(part)) {
            let help = if names.is_empty() {
                "leave out --part".into()
            } else {
                suggestion(unknown, "parts", &names)
            };
            return Err(
                Error::input(format!("this rig has no part called {}", quoted(unknown))).help(help)
            );
        }
        let mut left = Self::default();
        if names.is_empty() {
            return Ok(left);
        }
        for field in root.table(table::RATED)?.fields() {
            left.0.extend((!is_rating_of(&field.table()?, part)).then(|| field.path().into()));
        }
        // A plain name is the top-level exchanger's, if there is one.
        let (results, changes_meaning) =
            (root.table(table::RESULTS)?, part.is_some() && has_top_level(root));
        let keeps_meaning =
            |left: &Self, name: &str| match name.strip_suffix("_u95").unwrap_or(name) {
                own if results.has(own) => !left.0.contains(&format!("results.{own}")),
                _ if name.contains('(') => !changes_meaning,
                _ => {
                    !changes_meaning
                        || name.contains('.')
                        || channel(name, channels).is_some()
                        || PointColumn::ALL.iter().any(|column| column.name() == name)
                }
            };
        let all_keep =
            |left: &Self, names: &[Name]| names.iter().all(|name| keeps_meaning(left, &name.text));
        let is_lost = |left: &Self, field: &Field| {
            let formula =
                field.table().and_then(|table| table.require(result_key::FORMULA)?.formula());
            left.keeps(field) && formula.is_ok_and(|formula| !all_keep(left, formula.names()))
        };
        while let Some(lost) = results.fields().find(|field| is_lost(&left, field)) {
            left.0.push(lost.path().into());
        }
        for limit in root.get(table::LIMITS).map(|field| field.items()).unwrap_or_default() {
            let (table, path) = (limit.table()?, limit.path().to_owned());
            let text = |key| table.get(key).and_then(|field| field.as_text());
            let condition = text(limit_key::WHERE).and_then(|text| Predicate::parse(text).ok());
            let is_kept = match text(limit_key::AT) {
                Some(rated) => !left.0.contains(&format!("rated.{rated}")),
                None => {
                    text(limit_key::RESULT).is_none_or(|name| keeps_meaning(&left, name.trim()))
                        && condition.is_none_or(|condition| all_keep(&left, condition.names()))
                }
            };
            left.0.extend((!is_kept).then_some(path));
        }
        Ok(left)
    }

    pub(super) fn keeps(&self, field: &Field) -> bool {
        self.0.iter().all(|path| path != field.path())
    }

    /// A sentence on its results, and on its rated points and limits too if a command `judges`.
    pub fn said(&self, judges: bool) -> Option<String> {
        let keys =
            join_and(self.0.iter().filter(|key| judges || key.starts_with("results")).map(quoted));
        (!keys.is_empty()).then(|| {
            format!("Left out as being of another exchanger: {keys}. --part chooses the exchanger.")
        })
    }

    /// Whether a rated point is among them.
    pub fn has_rated(&self) -> bool {
        self.0.iter().any(|path| path.starts_with("rated."))
    }
}

/// Whether a `rated` point is one of this `part`, or else of the top level.
///
/// That is the top level if it gives a key there; and else the last part that it names, which the others may feed.
fn is_rating_of(rated: &Table, part: Option<&str>) -> bool {
    let grid = rated.table("grid").ok();
    let mut paths: Vec<_> = rated.fields().chain(grid.iter().flat_map(Table::fields)).collect();
    paths.retain(|field| {
        !["grid", "accept", "ambient_pressure", "ambient_temperature"].contains(&field.key())
    });
    let mut named = Vec::new();
    for field in paths {
        match field.key().split('.').map(str::trim).collect::<Vec<_>>()[..] {
            ["parts"] => {
                named.extend(field.table().iter().flat_map(Table::fields).map(|part| part.key()))
            }
            ["parts", name, ..] => named.push(name),
            _ => return part.is_none(),
        }
    }
    named.last().copied() == part
}
