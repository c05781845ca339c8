//! What the lines above a header add to it: the unit of a group of columns, and names that it lacks.

use super::names::cells;
use super::probe::{CellKind, Probe};
use crate::log::cell::dialect::Separator;
use crate::log::cell::heading::{Heading, is_unit, written_unit};
use crate::log::cell::vocabulary::{names_counter, names_time};

/// The most lines of groups.
const TALLEST: usize = 3;

/// `names_at` is the line of the probe that the `headings` are from.
pub fn take_from_above(probe: &Probe, names_at: usize, headings: &mut [Heading]) {
    let lines = &probe.lines;
    let is_of_groups = |at: &usize| {
        lines[*at].number + 1 == lines[*at + 1].number
            && lines[*at].kinds.iter().all(|kind| *kind <= CellKind::Text)
            && lines[*at].fields.iter().skip(1).any(|cell| !cell.is_empty())
            && lines[*at].fields.len() * 2 > headings.len()
            && !lines[*at].fields[0].ends_with(b":")
            && probe.dialect.separator != Separator::Spaces
    };
    let above: Vec<_> = (0..names_at).rev().take(TALLEST).take_while(is_of_groups).collect();
    for at in above {
        let cells = cells(&lines[at], probe.dialect.separator);
        // A merged cell is written once, and the cells that it covers are empty.
        let mut unit = None;
        for (index, (heading, cell)) in headings.iter_mut().zip(&cells).enumerate() {
            if !cell.is_empty() {
                unit =
                    if is_bare_unit(cell) { written_unit(cell) } else { Heading::parse(cell).unit };
                name_if_nameless(heading, cell, probe.kinds.get(index));
            }
            let is_reading = probe.kinds.get(index) == Some(&CellKind::Number)
                && !names_time(heading)
                && !names_counter(heading);
            if let Some(unit) = unit.as_ref().filter(|unit| is_reading && is_unit(unit)) {
                heading.infer_unit(unit);
            }
        }
    }
}

/// `In` over a column is no inch, and `A` no ampere.
fn is_bare_unit(cell: &str) -> bool {
    is_unit(cell)
        && (cell.len() > 2 || cell.contains('%'))
        && !["min", "day", "bar"].contains(&&cell.to_lowercase()[..])
}

/// `(T1)` under `hot in` is called `hot in`, as is an empty cell.
fn name_if_nameless(heading: &mut Heading, above: &str, kind: Option<&CellKind>) {
    let is_nameless =
        heading.name.is_empty() || (heading.name.starts_with('(') && heading.name.ends_with(')'));
    if is_nameless && kind.is_some_and(|kind| *kind != CellKind::Empty) && !is_unit(above) {
        heading.name = Heading::parse(above).name;
        if heading.text.is_empty() {
            heading.text = above.into();
        }
    }
}
