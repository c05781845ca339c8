//! Where a table's errors by source come from: stored effects, or the points themselves.

use std::collections::HashMap;
use std::sync::Arc;

use crate::analysis::shifts::{ErrorSource, RigSources, Shifts};
use crate::log::{DataTable, Heading, TableColumn, fold};
use crate::reduce::{Point, PointField};
use crate::results::PointColumn;
use crate::rig::Rig;

/// The points of one log, which a table was made of.
pub(super) struct ReducedLog<'a> {
    rig: &'a Rig,
    pub points: &'a [Point],
    fields: Vec<(String, PointField)>,
}

impl<'a> ReducedLog<'a> {
    /// With the table that `reduce` would write, and a column for each channel whose name is free.
    pub fn new(rig: &'a Rig, points: &'a [Point]) -> Option<(DataTable, Self)> {
        let (first, mut fields) = (points.first()?, Vec::<(String, PointField)>::new());
        for (name, field) in PointField::all(rig) {
            // A table's columns are found in any capitals, so a channel's name holds in those too.
            let yields = matches!(field, PointField::Value(result) if rig.yielding.contains(&result) || rig.own_results.asked.contains(&result))
                && rig.channels.iter().any(|channel| fold(&channel.name) == fold(&name));
            if !yields && fields.iter().all(|(known, _)| *known != name) {
                fields.push((name, field));
            }
        }
        let column = |(name, field): &(String, PointField)| {
            let unit = Some(field.unit(first).to_owned()).filter(|unit| !unit.is_empty());
            let mut column = TableColumn::new(Heading {
                text: name.clone(),
                name: name.clone(),
                unit,
                ..Heading::default()
            });
            for point in points {
                // A table counts its own days.
                let is_date = *field == PointField::Column(PointColumn::StartTime);
                column.push((!is_date).then(|| field.number(point)), &field.text(point));
            }
            column
        };
        let table = DataTable::of_columns(&first.origin.name, fields.iter().map(column).collect());
        Some((table, Self { rig, points, fields }))
    }

    pub fn shifts(&self, column: &TableColumn) -> Option<Vec<Shifts>> {
        let (_, field) = self.fields.iter().find(|(name, _)| *name == column.heading.name)?;
        let mut sources = RigSources::new(self.rig);
        let of = |point: &Point| match *field {
            PointField::Value(quantity) => Some(sources.on_result(point, quantity)),
            PointField::Channel(id) => Some(sources.on_channel(point, id)),
            _ => None,
        };
        self.points.iter().map(of).collect()
    }
}

/// From the list that `reduce --effects` wrote; none unless it has this column.
pub(super) fn stored(table: &DataTable, column: &TableColumn) -> Option<Vec<Shifts>> {
    fn exactly<'a>(table: &'a DataTable, name: &str) -> Option<&'a TableColumn> {
        table.columns.iter().find(|column| column.heading.name == name)
    }
    let effects = table.effects.as_deref()?;
    let [numbers, names, kinds, stated] =
        ["point", "source", "kind", "limit"].map(|name| exactly(effects, name));
    let (numbers, names, kinds, stated) = (numbers?, names?, kinds?, stated?);
    let mut by_point = HashMap::<&str, Vec<_>>::new();
    for (row, &shift) in exactly(effects, &column.heading.name)?.numbers.iter().enumerate() {
        let source = ErrorSource::new(names.text(row), kinds.text(row), stated.text(row));
        by_point.entry(numbers.text(row)).or_default().push((Arc::new(source), shift));
    }
    let points = exactly(table, "point")?;
    let of = |row| by_point.get(points.text(row)).into_iter().flatten().cloned().collect();
    Some((0..table.lines.len()).map(of).collect())
}
