//! From tables of results to surfaces, in SI.

use super::air;
use super::criterion::{CRITERIA, Criterion, LEAST_FLOW_AREA_BY_J_MOD};
use super::surface::{RankRow, RankedSurface, SurfacePoint};
use crate::analysis::tables::{NumberColumn, RowId, Selection, Tables};
use crate::base::error::{Error, Result};
use crate::base::text::{join_or, quoted};
use crate::base::units::Unit;
use crate::log::DataTable;
use crate::results::Quantity;

/// A surface for each group. Points that some criterion cannot use are counted in the notes.
pub fn surfaces(tables: &Tables, selection: &mut Selection) -> Result<Vec<RankedSurface>> {
    let rows =
        (0..tables.all().len()).map(|index| rows(tables, index)).collect::<Result<Vec<_>>>()?;
    let (mut surfaces, mut incomplete, mut lacking) = (Vec::new(), Vec::new(), Vec::new());
    for (index, group) in selection.groups.iter().enumerate() {
        let of = |id: &RowId| {
            let mut row = rows[id.table][id.row].clone();
            let shifts = row.values_mut().filter_map(|point| point.shifts.as_mut());
            shifts
                .filter(|_| tables.options().separate_rigs)
                .for_each(|shifts| *shifts = shifts.of_rig(index));
            row
        };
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

fn rows(tables: &Tables, index: usize) -> Result<Vec<RankRow>> {
    let table = &tables.all()[index];
    let mut rows = vec![RankRow::new(); table.lines.len()];
    // What tells of the air is used only as `reduce` writes it, since a temperature has a zero.
    let as_written = |quantity: &Quantity| {
        table.column(quantity.name()).is_ok_and(|column| {
            column.heading.unit.as_deref().unwrap_or_default() == quantity.unit()
        })
    };
    for quantity in quantities().chain(air::quantities().filter(as_written)) {
        let Ok(column) = table.column(quantity.name()) else {
            continue;
        };
        let column = tables.numbers_in(index, column)?;
        let factor = to_si(table, &column, quantity)?;
        for (row, &value) in
            column.numbers.iter().enumerate().filter(|(_, value)| value.is_finite())
        {
            let limit = Some(column.limits[row]).filter(|limit| limit.is_finite());
            let shifts = column.shifts.as_ref().map(|shifts| shifts[row].clone());
            rows[row].insert(quantity, SurfacePoint { value, limit, shifts }.times(factor));
        }
    }
    Ok(rows)
}

/// A column with no unit is taken to be in SI already.
fn to_si(table: &DataTable, column: &NumberColumn, quantity: Quantity) -> Result<f64> {
    let given = column.unit();
    if given.is_empty() || given == quantity.unit() {
        return Ok(1.0);
    }
    let wanted = Unit::parse(quantity.unit()).unwrap_or_else(|_| Unit::none());
    let unit = Unit::parse(given).ok().filter(|unit| unit.dimension == wanted.dimension);
    unit.map(|unit| unit.factor()).ok_or_else(|| {
        let (heading, meaning) = (quoted(&column.column.heading.text), quantity.meaning());
        Error::input(format!("{}: {heading} is not in a unit of the {meaning}", table.name))
            .help("correct the unit in the heading, or rename the column")
    })
}
