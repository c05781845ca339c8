//! A condition on a rig's points, for `--where` and for a limit.

use std::borrow::Cow;

use super::field::PointField;
use super::point::Point;
use crate::base::formula::{Mistake, Name, Predicate, RowValues};
use crate::base::text::{quoted, suggestion};
use crate::results::PointColumn;
use crate::rig::Rig;

#[derive(Clone, Debug)]
pub struct PointCondition {
    predicate: Predicate,
    /// One for each of the predicate's names.
    fields: Vec<PointField>,
    /// The names that are a channel's as well as a result's.
    pub shadowing: Vec<String>,
}

struct AtPoint<'a>(&'a [PointField], &'a Point);

impl RowValues for AtPoint<'_> {
    fn number(&self, name: usize) -> f64 {
        self.0[name].number(self.1)
    }

    fn text(&self, name: usize) -> Option<Cow<'_, str>> {
        Some(self.0[name].text(self.1))
    }
}

/// A point of which only one column is known.
struct InColumn<'a>(&'a [PointField], PointColumn, &'a str);

impl RowValues for InColumn<'_> {
    fn number(&self, name: usize) -> f64 {
        self.text(name).and_then(|text| text.trim().parse().ok()).unwrap_or(f64::NAN)
    }

    fn text(&self, name: usize) -> Option<Cow<'_, str>> {
        (self.0[name] == PointField::Column(self.1)).then(|| self.2.into())
    }
}

impl PointCondition {
    pub fn new(rig: &Rig, predicate: Predicate) -> Result<Self, Mistake> {
        let all = PointField::all(rig);
        let called = |name: &Name| -> Vec<_> {
            all.iter().filter(|(known, _)| *known == name.text).map(|(_, field)| *field).collect()
        };
        let field = |name: &Name| {
            called(name).first().copied().ok_or_else(|| {
                let listed =
                    all.iter().filter(|(_, field)| !matches!(field, PointField::Uncertainty(_)));
                let names: Vec<_> = listed.map(|(name, _)| name.as_str()).collect();
                let help = suggestion(&name.text, "names", &names);
                let message =
                    format!("this rig has no result or channel called {}", quoted(&name.text));
                Mistake::new(message, name.spans[0].clone())
                    .help(format!("{help}\nif it is text, put it in quotes: label == 'parallel'"))
            })
        };
        let fields = predicate.names().iter().map(field).collect::<Result<_, _>>()?;
        let shadowing = predicate.names().iter().filter(|name| match called(name)[..] {
            [PointField::Value(result), _] => !rig.own_results.is_mean(result),
            ref fields => fields.len() > 1,
        });
        let shadowing = shadowing.map(|name| name.text.clone()).collect();
        Ok(Self { predicate, fields, shadowing })
    }

    pub fn holds(&self, point: &Point) -> bool {
        self.predicate.holds(&AtPoint(&self.fields, point))
    }

    /// Whether the point lacks a value that is needed to decide it.
    pub fn is_open(&self, point: &Point) -> bool {
        !self.holds(point) && !self.predicate.fails(&AtPoint(&self.fields, point))
    }

    /// Whether it holds for no point that has this `text` in that `column`.
    pub fn rules_out(&self, column: PointColumn, text: &str) -> bool {
        self.predicate.fails(&InColumn(&self.fields, column, text))
    }

    pub(super) fn reads_u95(&self) -> bool {
        self.fields.iter().any(|field| matches!(field, PointField::Uncertainty(_)))
    }
}
