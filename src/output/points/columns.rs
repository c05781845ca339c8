//! The columns of a table of points.

use crate::analysis::choice::result_named;
use crate::base::error::Result;
use crate::base::list::distinct;
use crate::output::{Cell, Column};
use crate::reduce::batch::PointEntry;
use crate::reduce::{Point, Spread};
use crate::results::{PointColumn, Quantity};
use crate::rig::Rig;

#[derive(Clone, Debug)]
pub struct PointColumns {
    quantities: Vec<Quantity>,
    figures: &'static [Figure],
    /// Those beside the results.
    pub(super) others: Vec<PointColumn>,
    /// Whether the user has named them.
    is_chosen: bool,
}

/// One of the columns that each quantity has.
#[derive(Clone, Copy, Debug)]
enum Figure {
    Value,
    Uncertainty,
    MonteCarlo,
}

impl Figure {
    fn column(self, quantity: Quantity) -> Column {
        match self {
            Self::Value => Column::from(quantity),
            Self::Uncertainty => {
                Column::new(format!("{}_u95", quantity.name()), quantity.u95_unit())
            }
            Self::MonteCarlo => {
                Column::new(format!("{}_u95_mc", quantity.name()), quantity.u95_unit())
            }
        }
    }

    fn of(self, point: &Point, quantity: Quantity) -> Option<f64> {
        match self {
            Self::Value => point.values.get(quantity),
            Self::Uncertainty => point.u95.get(quantity),
            Self::MonteCarlo => point.spread(quantity).map(Spread::limit),
        }
    }
}

impl PointColumns {
    /// Those of a measured point of this rig.
    pub fn measured(rig: &Rig) -> Self {
        Self::new(rig.columns.clone(), rig.results.clone())
    }

    pub fn new(others: Vec<PointColumn>, quantities: Vec<Quantity>) -> Self {
        Self {
            quantities,
            figures: &[Figure::Value, Figure::Uncertainty],
            others,
            is_chosen: false,
        }
    }

    /// Only the `names`d columns, if there are any. The number and the verdict always stay, so
    /// that a rejected point is still known for one.
    pub fn only(self, names: &[String]) -> Result<Self> {
        if names.is_empty() {
            return Ok(self);
        }
        let is_result = |name: &&String| self.others.iter().all(|column| column.name() != *name);
        let mut quantities = Vec::new();
        for name in names.iter().filter(is_result) {
            let of_limit = name
                .strip_suffix("_u95")
                .and_then(|stem| result_named(&self.quantities, stem).ok());
            quantities
                .push(result_named(&self.quantities, name).or_else(|error| of_limit.ok_or(error))?);
        }
        let stays = |column: &PointColumn| {
            matches!(column, PointColumn::Number | PointColumn::Verdict)
                || names.iter().any(|name| name == column.name())
        };
        let others = self.others.into_iter().filter(stays).collect();
        Ok(Self { quantities: distinct(quantities), others, is_chosen: true, ..self })
    }

    pub fn without(mut self, others: &[Quantity]) -> Self {
        self.quantities.retain(|quantity| !others.contains(quantity));
        self
    }

    pub fn is_chosen(&self) -> bool {
        self.is_chosen
    }

    pub fn quantities(&self) -> &[Quantity] {
        &self.quantities
    }

    pub fn without_uncertainties(self) -> Self {
        Self { figures: &[Figure::Value], ..self }
    }

    pub fn with_spreads(self) -> Self {
        Self { figures: &[Figure::Value, Figure::Uncertainty, Figure::MonteCarlo], ..self }
    }

    /// Those ahead of the results, and those after them.
    fn around(&self) -> (&[PointColumn], &[PointColumn]) {
        self.others.split_at(self.others.partition_point(|&column| column != PointColumn::Notes))
    }

    pub fn columns(&self) -> Vec<Column> {
        let ((head, tail), column) =
            (self.around(), |own: &PointColumn| Column::new(own.name(), own.unit()));
        let values = self
            .quantities
            .iter()
            .flat_map(|&quantity| self.figures.iter().map(move |figure| figure.column(quantity)));
        head.iter().map(column).chain(values).chain(tail.iter().map(column)).collect()
    }

    pub fn cells<'a>(&'a self, point: &'a Point) -> impl Iterator<Item = Cell<'a>> {
        let cell = |&column: &PointColumn| match point.entry(column) {
            PointEntry::Blank => Cell::Empty,
            PointEntry::Count(count) => Cell::Count(count),
            PointEntry::Seconds(seconds) => seconds.into(),
            PointEntry::Time(time) => time.into(),
            PointEntry::Text(text) => Cell::Text(text),
            PointEntry::Words(words) => Cell::List(words),
        };
        let values = self.quantities.iter().flat_map(move |&quantity| {
            self.figures.iter().map(move |figure| figure.of(point, quantity).into())
        });
        let (head, tail) = self.around();
        head.iter().map(cell).chain(values).chain(tail.iter().map(cell))
    }
}
