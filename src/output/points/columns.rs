//! The columns of a table of points.

use crate::output::{Cell, Column};
use crate::quantity::Quantity;
use crate::reduce::Point;
use crate::rig::Rig;
use crate::steady::Level;

#[derive(Clone, Debug)]
pub struct PointColumns {
    quantities: Vec<Quantity>,
    with_limits: bool,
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
        Self::new(rig.setup.exchanger.results())
    }

    pub fn new(quantities: Vec<Quantity>) -> Self {
        Self {
            quantities,
            with_limits: true,
        }
    }

    pub fn without_limits(self) -> Self {
        Self {
            with_limits: false,
            ..self
        }
    }

    pub fn columns(&self) -> Vec<Column> {
        let head = HEAD.map(|(name, unit)| Column::new(name, unit));
        let values = self.quantities.iter().flat_map(|quantity| {
            let limit = self
                .with_limits
                .then(|| Column::new(format!("{}_u95", quantity.name()), quantity.limit_unit()));
            [Column::new(quantity.name(), quantity.unit())]
                .into_iter()
                .chain(limit)
        });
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
        let flags = Cell::List(
            point
                .findings
                .iter()
                .map(|finding| finding.flag.code())
                .collect(),
        );
        let each = 1 + usize::from(self.with_limits);
        let values = (0..each * self.quantities.len()).map(move |index| {
            let (quantity, table) = if self.with_limits {
                (index / 2, index % 2)
            } else {
                (index, 0)
            };
            [&point.values, &point.limits][table]
                .get(self.quantities[quantity])
                .into()
        });
        head.into_iter()
            .chain([flags])
            .chain(values)
            .chain([point.notes().into()])
    }
}
