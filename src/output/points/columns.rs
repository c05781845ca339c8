//! The columns of a table of points.

use crate::analysis::choice::result_named;
use crate::base::error::Result;
use crate::output::{Cell, Column};
use crate::reduce::{Point, Spread};
use crate::results::Quantity;
use crate::rig::Rig;
use crate::steady::Level;

#[derive(Clone, Debug)]
pub struct PointColumns {
    quantities: Vec<Quantity>,
    figures: &'static [Figure],
    /// The names that the user chose; empty for all.
    chosen: Vec<String>,
    /// Whether the rig has a plan.
    has_step: bool,
}

/// One of the columns that each quantity has.
#[derive(Clone, Copy, Debug)]
enum Figure {
    Value,
    Limit,
    MonteCarloLimit,
}

impl Figure {
    fn column(self, quantity: Quantity) -> Column {
        match self {
            Self::Value => Column::from(quantity),
            Self::Limit => Column::new(format!("{}_u95", quantity.name()), quantity.limit_unit()),
            Self::MonteCarloLimit => {
                Column::new(format!("{}_u95_mc", quantity.name()), quantity.limit_unit())
            }
        }
    }

    fn of(self, point: &Point, quantity: Quantity) -> Option<f64> {
        match self {
            Self::Value => point.values.get(quantity),
            Self::Limit => point.limits.get(quantity),
            Self::MonteCarloLimit => point.spread(quantity).map(Spread::limit),
        }
    }
}

const STEP: &str = "step";
const HEAD: [(&str, &str); 11] = [
    ("point", ""),
    ("source", ""),
    ("label", ""),
    (STEP, ""),
    ("start", "s"),
    ("end", "s"),
    ("start_time", ""),
    ("samples", ""),
    ("missing", ""),
    ("spikes", ""),
    ("verdict", ""),
];

impl PointColumns {
    /// Those of a measured point of this rig.
    pub fn measured(rig: &Rig) -> Self {
        Self::of_rig(rig, rig.results())
    }

    /// With these results of a measured point.
    pub fn of_rig(rig: &Rig, quantities: Vec<Quantity>) -> Self {
        Self { has_step: rig.plan.is_some(), ..Self::new(quantities) }
    }

    pub fn new(quantities: Vec<Quantity>) -> Self {
        Self {
            quantities,
            figures: &[Figure::Value, Figure::Limit],
            chosen: Vec::new(),
            has_step: false,
        }
    }

    /// Only the `names`d columns, if there are any. The number and the verdict always stay, so
    /// that a rejected point is still known for one.
    pub fn only(self, names: &[String]) -> Result<Self> {
        if names.is_empty() {
            return Ok(self);
        }
        let is_result = |name: &&String| {
            !["flags", "notes"].contains(&name.as_str())
                && HEAD.iter().all(|(head, _)| head != name || *head == STEP && !self.has_step)
        };
        let mut quantities = Vec::new();
        for name in names.iter().filter(is_result) {
            let of_limit = name
                .strip_suffix("_u95")
                .and_then(|stem| result_named(&self.quantities, stem).ok());
            let quantity =
                result_named(&self.quantities, name).or_else(|error| of_limit.ok_or(error))?;
            if !quantities.contains(&quantity) {
                quantities.push(quantity);
            }
        }
        Ok(Self { quantities, chosen: names.to_vec(), ..self })
    }

    pub fn without(mut self, others: &[Quantity]) -> Self {
        self.quantities.retain(|quantity| !others.contains(quantity));
        self
    }

    pub fn is_chosen(&self) -> bool {
        !self.chosen.is_empty()
    }

    /// Whether a column that is not a result is written.
    fn has(&self, name: &str) -> bool {
        let is_wanted = !self.is_chosen()
            || ["point", "verdict"].contains(&name)
            || self.chosen.iter().any(|chosen| chosen == name);
        is_wanted && (name != STEP || self.has_step)
    }

    pub fn quantities(&self) -> &[Quantity] {
        &self.quantities
    }

    pub fn without_limits(self) -> Self {
        Self { figures: &[Figure::Value], ..self }
    }

    pub fn with_spreads(self) -> Self {
        Self { figures: &[Figure::Value, Figure::Limit, Figure::MonteCarloLimit], ..self }
    }

    pub fn columns(&self) -> Vec<Column> {
        let head = HEAD.map(|(name, unit)| Column::new(name, unit));
        let values = self
            .quantities
            .iter()
            .flat_map(|&quantity| self.figures.iter().map(move |figure| figure.column(quantity)));
        let text = |name| self.has(name).then(|| Column::from(name));
        head.into_iter()
            .filter(|column| self.has(&column.name))
            .chain(text("flags"))
            .chain(values)
            .chain(text("notes"))
            .collect()
    }

    pub fn cells<'a>(&'a self, point: &'a Point) -> impl Iterator<Item = Cell<'a>> {
        let plateau = &point.plateau;
        let total = |count: fn(&Level) -> u64| Cell::Count(plateau.levels.iter().map(count).sum());
        let head: [Cell; HEAD.len()] = [
            point.number.into(),
            point.origin.name.as_str().into(),
            plateau.label.as_deref().into(),
            plateau.step.map(|step| Cell::Count(step.into())).into(),
            plateau.start.into(),
            plateau.end.into(),
            plateau.start_time.into(),
            Cell::Count(plateau.samples),
            total(|level| level.missing),
            total(|level| level.spikes),
            point.verdict().into(),
        ];
        let flags = Cell::List(point.findings.iter().map(|finding| finding.flag.code()).collect());
        let values = self.quantities.iter().flat_map(move |&quantity| {
            self.figures.iter().map(move |figure| figure.of(point, quantity).into())
        });
        let head = head
            .into_iter()
            .zip(HEAD)
            .filter(|(_, (name, _))| self.has(name))
            .map(|(cell, _)| cell);
        let notes = self.has("notes").then(|| point.notes().into());
        head.chain(self.has("flags").then_some(flags)).chain(values).chain(notes)
    }
}
