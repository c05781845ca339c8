//! The columns of a table of points.

use std::collections::BTreeSet;

use crate::analysis::choice::result_named;
use crate::base::error::Result;
use crate::base::list::distinct;
use crate::base::units::Unit;
use crate::channel::{Channel, ChannelId};
use crate::output::{Cell, Column};
use crate::reduce::{Point, PointEntry, Spread};
use crate::results::{PointColumn, Quantity};
use crate::rig::{CHANNEL_PREFIX, Rig};

#[derive(Clone, Debug)]
pub struct PointColumns {
    quantities: Vec<Quantity>,
    figures: &'static [Figure],
    /// Those beside the results.
    pub(super) others: Vec<PointColumn>,
    /// Whether the user has named them.
    is_chosen: bool,
    /// They follow the results.
    pub(super) channels: Vec<ChannelColumn>,
}

/// A channel's mean.
#[derive(Clone, Debug)]
pub(super) struct ChannelColumn {
    id: ChannelId,
    pub name: String,
    /// Its own, in the first log.
    pub unit: Unit,
}

impl ChannelColumn {
    /// None in a log where the channel measures another kind of thing.
    pub fn mean(&self, point: &Point) -> Option<f64> {
        let own = point.origin.conversion.unit(self.id);
        let is_alike = own.dimension == self.unit.dimension && own.gauge == self.unit.gauge;
        is_alike.then(|| self.unit.express(point.plateau.levels[self.id.0].mean))
    }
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

    /// Every number of a long table passes here, so the usual way is kept short.
    #[inline]
    fn cell(self, point: &Point, quantity: Quantity) -> Cell<'static> {
        #[cold]
        fn spread(point: &Point, quantity: Quantity) -> Cell<'static> {
            point.spread(quantity).map(Spread::limit).into()
        }
        let values = match self {
            Self::Value => &point.values,
            Self::Uncertainty => &point.u95,
            Self::MonteCarlo => return spread(point, quantity),
        };
        values.get(quantity).map_or(Cell::Empty, Cell::Number)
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
            channels: Vec::new(),
        }
    }

    /// As [`only`](Self::only) for measured points, of which a channel may be named too. `with_channels` adds them all.
    pub fn chosen(self, rig: &Rig, names: &[String], with_channels: bool) -> Result<Self> {
        let taken = self.columns();
        let column = |(index, channel): (usize, &Channel)| {
            let is_taken = taken.iter().any(|column| column.name == channel.name)
                || channel.name == "model"
                || channel.name.ends_with("_u95_mc")
                || Quantity::named(&channel.name)
                    .is_some_and(|known| known.is_prediction() && !known.yields());
            let name = format!("{}{}", if is_taken { CHANNEL_PREFIX } else { "" }, channel.name);
            ChannelColumn { id: ChannelId(index), name, unit: Unit::none() }
        };
        let all: Vec<_> = rig.channels.iter().enumerate().map(column).collect();
        let named = |name: &String| {
            all.iter().find(|own| {
                own.name == *name || name.strip_prefix(CHANNEL_PREFIX) == Some(&own.name)
            })
        };
        let mut channels: Vec<_> = names.iter().filter_map(named).cloned().collect();
        channels.extend(all.iter().filter(|_| with_channels).cloned());
        let mut seen = BTreeSet::new();
        channels.retain(|channel| seen.insert(channel.id.0));
        let results = names.iter().map(|name| {
            if named(name).is_some() { PointColumn::Number.name().into() } else { name.clone() }
        });
        Ok(Self { channels, ..self.only(rig, &results.collect::<Vec<_>>())? })
    }

    /// Takes each channel's unit from the log of the `first` point.
    pub fn settle_units(&mut self, first: &Point) {
        for channel in &mut self.channels {
            channel.unit = first.origin.conversion.unit(channel.id).clone();
        }
    }

    /// Only the `names`d columns, if there are any. The number and the verdict always stay, so
    /// that a rejected point is still known for one.
    pub fn only(mut self, rig: &Rig, names: &[String]) -> Result<Self> {
        if names.is_empty() {
            return Ok(self);
        }
        self.quantities.extend(&rig.own_results.asked);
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
        let channels =
            self.channels.iter().map(|channel| Column::new(&channel.name, channel.unit.symbol()));
        head.iter()
            .map(column)
            .chain(values)
            .chain(channels)
            .chain(tail.iter().map(column))
            .collect()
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
            self.figures.iter().map(move |figure| figure.cell(point, quantity))
        });
        let (head, tail) = self.around();
        let channels = self.channels.iter().map(|channel| channel.mean(point).into());
        head.iter().map(cell).chain(values).chain(channels).chain(tail.iter().map(cell))
    }
}
