//! From tables of results to surfaces, in SI.

use super::criterion::{CRITERIA, Criterion, LEAST_FLOW_AREA_BY_J_MOD};
use super::{RankRow, RankedSurface, SurfacePoint};
use crate::analysis::tables::{RowId, Selection, Tables, limits, unit_of};
use crate::base::error::{Error, Result};
use crate::base::text::{join_or, quoted};
use crate::base::units::Unit;
use crate::log::{DataTable, TableColumn};
use crate::results::Quantity;

/// A surface for each group. Points that some criterion cannot use are counted in the notes.
pub fn surfaces(tables: &Tables, selection: &mut Selection) -> Result<Vec<RankedSurface>> {
    let rows = tables.all().iter().map(rows).collect::<Result<Vec<_>>>()?;
    let (mut surfaces, mut incomplete, mut lacking) = (Vec::new(), Vec::new(), Vec::new());
    for group in &selection.groups {
        let of = |id: &RowId| rows[id.table][id.row].clone();
        let surface = RankedSurface {
            name: group.name.clone().unwrap_or_default(),
            rows: group.content.iter().map(of).collect(),
        };
        let expected: Vec<_> = quantities().filter(|&quantity| !surface.lacks(quantity)).collect();
        for (id, row) in group.content.iter().zip(&surface.rows) {
            let gaps: Vec<_> =
                expected.iter().filter(|q| row.get(q).is_none_or(|x| x.value <= 0.0)).collect();
            incomplete.extend(gaps.first().map(|_| *id));
            lacking.extend(gaps.into_iter().copied());
        }
        surfaces.push(surface);
    }
    let names =
        quantities().filter(|quantity| lacking.contains(quantity)).map(|q| quoted(q.name()));
    let reason = format!("no positive value of {}, for the criteria that need it", join_or(names));
    selection.notes.extend(tables.left_out(&incomplete, &reason));
    Ok(surfaces)
}

/// The results that any criterion reads.
fn quantities() -> impl Iterator<Item = Quantity> {
    let criteria = || CRITERIA.iter().chain([&LEAST_FLOW_AREA_BY_J_MOD]);
    let all = Quantity::ALL.iter().copied();
    all.filter(move |&quantity| {
        criteria().flat_map(Criterion::quantities).any(|read| read == quantity)
    })
}

fn rows(table: &DataTable) -> Result<Vec<RankRow>> {
    let mut rows = vec![RankRow::new(); table.lines.len()];
    for quantity in quantities() {
        let Ok(column) = table.column(quantity.name()) else {
            continue;
        };
        let factor = to_si(table, column, quantity)?;
        let values = column.numbers.iter().zip(limits(table, column)?);
        for (row, (value, limit)) in
            rows.iter_mut().zip(values).filter(|(_, (value, _))| value.is_finite())
        {
            let limit = Some(limit * factor).filter(|limit| limit.is_finite());
            row.insert(quantity, SurfacePoint { value: value * factor, limit });
        }
    }
    Ok(rows)
}

/// A column with no unit is taken to be in SI already.
fn to_si(table: &DataTable, column: &TableColumn, quantity: Quantity) -> Result<f64> {
    let given = unit_of(column);
    if given.is_empty() || given == quantity.unit() {
        return Ok(1.0);
    }
    let wanted = Unit::parse(quantity.unit()).unwrap_or_else(|_| Unit::none());
    let unit = Unit::parse(given).ok().filter(|unit| unit.dimension == wanted.dimension);
    unit.map(|unit| unit.factor()).ok_or_else(|| {
        let (heading, meaning) = (quoted(&column.heading.text), quantity.meaning());
        Error::input(format!("{}: {heading} is not in a unit of the {meaning}", table.name))
            .help("correct the unit in the heading, or rename the column")
    })
}
