//! The columns of a table of points.

use crate::output::{Cell, Column};
use crate::reduce::{Point, Spread};
use crate::results::Quantity;
use crate::rig::Rig;
use crate::steady::Level;

#[derive(Clone, Debug)]
pub struct PointColumns {
    quantities: Vec<Quantity>,
    figures: &'static [Figure],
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
            Self::Value => Column::new(quantity.name(), quantity.unit()),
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

const HEAD: [(&str, &str); 10] = [
    ("point", ""),
    ("source", ""),
    ("label", ""),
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
        Self::new(rig.results())
    }

    pub fn new(quantities: Vec<Quantity>) -> Self {
        Self { quantities, figures: &[Figure::Value, Figure::Limit] }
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
        head.into_iter()
            .chain([Column::plain("flags")])
            .chain(values)
            .chain([Column::plain("notes")])
            .collect()
    }

    pub fn cells<'a>(&'a self, point: &'a Point) -> impl Iterator<Item = Cell<'a>> {
        let plateau = &point.plateau;
        let total = |count: fn(&Level) -> u64| Cell::Count(plateau.levels.iter().map(count).sum());
        let head: [Cell; HEAD.len()] = [
            point.number.into(),
            point.origin.name.as_str().into(),
            plateau.label.as_deref().into(),
            plateau.start.into(),
            plateau.end.into(),
            plateau.start_time.map(|time| time.to_string()).into(),
            Cell::Count(plateau.samples),
            total(|level| level.missing),
            total(|level| level.spikes),
            point.verdict().into(),
        ];
        let flags = Cell::List(point.findings.iter().map(|finding| finding.flag.code()).collect());
        let values = self.quantities.iter().flat_map(move |&quantity| {
            self.figures.iter().map(move |figure| figure.of(point, quantity).into())
        });
        head.into_iter().chain([flags]).chain(values).chain([point.notes().into()])
    }
}
