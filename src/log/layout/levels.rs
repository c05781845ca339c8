//! A header of several rows that each say one thing about every column.
//!
//! A recorder labels its rows `Ch`, `Tag` and `Unit`. pandas writes a row for each level of its
//! names, and then one with the name of the time alone.

use super::names::{are_units, cells, filled};
use super::probe::{CellKind, Probe};
use crate::log::cell::dialect::Separator;
use crate::log::cell::heading::{Heading, written_unit};
use crate::log::cell::vocabulary::{RowLabel, is_statistic, names_time, row_label};

/// The most lines above the first row among which they are looked for.
const TALLEST: usize = 24;

pub struct Levels {
    /// Indices into the probe's lines.
    pub names_at: usize,
    pub units_at: Option<usize>,
    pub end: usize,
    pub headings: Vec<Heading>,
}

struct HeaderRow {
    at: usize,
    /// One for each field.
    cells: Vec<String>,
    /// The first field that holds anything.
    opening: usize,
    label: Option<RowLabel>,
}

impl Levels {
    /// Those of the table whose first clean row is line `first`.
    pub fn above(probe: &Probe, first: usize) -> Option<Self> {
        let rows: Vec<_> = (first.saturating_sub(TALLEST)..first)
            .filter_map(|at| HeaderRow::of(probe, at))
            .collect();
        let (place, levels) = labelled(probe, &rows).or_else(|| indexed(probe, &rows))?;
        let time_name = |column: usize| {
            let below = rows.iter().filter(|row| row.at >= levels[0].at && row.label.is_none());
            below.map(|row| &row.cells[column]).rfind(|cell| names_time(&Heading::parse(cell)))
        };
        let is_reading =
            |column: &usize| *column > place && probe.kinds[*column] != CellKind::Stamp;
        let readings: Vec<_> = (0..probe.width()).filter(is_reading).collect();
        // A line of names that begins with the time's needs no help from the rest.
        let is_whole_header = |row: &&HeaderRow| {
            let names: Vec<_> = readings
                .iter()
                .map(|column| &row.cells[*column])
                .filter(|name| !name.is_empty())
                .collect();
            row.opens_with_time()
                && names.len() * 2 > readings.len()
                && !are_units(probe, &row.cells)
                && !names.iter().any(|name| is_statistic(name))
                && !names.iter().skip(1).any(|name| *name == names[0])
        };
        if rows.iter().rfind(is_whole_header).is_some_and(|row| row.at + TALLEST > first) {
            return None;
        }
        let below_time = rows.iter().filter(|row| row.opens_with_time() && row.at > levels[0].at);
        let (units, others): (Vec<_>, Vec<_>) =
            levels.iter().copied().chain(below_time).partition(|row| match row.label {
                Some(label) => label == RowLabel::Unit,
                None => {
                    let is_of_statistics = readings.iter().all(|at| is_statistic(&row.cells[*at]));
                    row.at != levels[0].at && are_units(probe, &row.cells) && !is_of_statistics
                }
            });
        let units = units.iter().max_by_key(|row| row.label.is_some());
        let mut headings = named(&others, &readings, probe.width())?;
        for (column, heading) in headings.iter_mut().enumerate() {
            let unit = units
                .filter(|_| is_reading(&column))
                .and_then(|row| written_unit(&row.cells[column]));
            match time_name(column).filter(|_| !is_reading(&column) || heading.text.is_empty()) {
                Some(name) => *heading = Heading::parse(name),
                None if unit.is_some() => (heading.unit, heading.is_inferred) = (unit, false),
                None => {}
            }
        }
        let is_text = |at: &usize| {
            !probe.is_row(&probe.lines[*at]) && probe.lines[*at].kinds.contains(&CellKind::Text)
        };
        let last = (0..first).rfind(is_text).max(levels.last().map(|row| row.at))?;
        let names =
            others.iter().find(|row| row.label == Some(RowLabel::Channel)).or(others.first())?;
        Some(Self {
            names_at: names.at,
            units_at: units.map(|row| row.at),
            end: last + 1,
            headings,
        })
    }
}

impl HeaderRow {
    fn of(probe: &Probe, at: usize) -> Option<Self> {
        let (mut cells, width) = (cells(&probe.lines[at], probe.dialect.separator), probe.width());
        let stamps = probe.kinds.iter().take_while(|kind| **kind == CellKind::Stamp).count();
        // One label may stand for a date and a time.
        if stamps == 2 && cells.len() + 1 == width && row_label(&cells[0]).is_some() {
            cells.insert(1, String::new());
        }
        let opening =
            cells.iter().position(|cell| !cell.is_empty()).filter(|own| *own <= stamps)?;
        let is_aligned = probe.dialect.separator != Separator::Spaces || cells.len() == width;
        let is_wide = cells.len() >= probe.width_to(CellKind::is_value) && width > opening + 1;
        cells.resize(width, String::new());
        (is_aligned && is_wide).then(|| Self {
            at,
            label: row_label(&cells[opening]),
            cells,
            opening,
        })
    }

    fn opens_with_time(&self) -> bool {
        names_time(&Heading::parse(&self.cells[self.opening]))
    }
}

/// The field that holds the rows' labels, and the rows that have a label there.
fn labelled<'a>(probe: &Probe, rows: &'a [HeaderRow]) -> Option<(usize, Vec<&'a HeaderRow>)> {
    let names = |row: &&HeaderRow| matches!(row.label, Some(RowLabel::Tag | RowLabel::Channel));
    let nearest = rows.iter().rposition(|row| names(&row))?;
    let place = rows[nearest].opening;
    let top = rows[..nearest]
        .iter()
        .rposition(|row| row.label.is_none() && filled(&row.cells) < 3)
        .map_or(0, |at| at + 1);
    let is_level = |row: &&HeaderRow| row.opening == place && !row.opens_with_time();
    let levels: Vec<_> =
        rows[top..].iter().skip_while(|row| row.label.is_none()).filter(is_level).collect();
    // Over anything but a time, `Tag` may well be that column's own name.
    let has_time_below = rows[nearest..].iter().any(HeaderRow::opens_with_time);
    let is_sure = match probe.kinds[place] {
        CellKind::Stamp => true,
        _ if place > 0 => {
            has_time_below || levels.iter().filter(|row| row.label.is_some()).count() > 1
        }
        CellKind::Number => levels.iter().filter(|row| row.label.is_some()).count() > 1,
        _ => false,
    };
    is_sure.then_some((place, levels))
}

/// The rows above one that holds only the name of the first column.
fn indexed<'a>(probe: &Probe, rows: &'a [HeaderRow]) -> Option<(usize, Vec<&'a HeaderRow>)> {
    const MOST_LEVELS: usize = 4;
    let (index, above) =
        rows.split_last().filter(|(index, _)| index.opening == 0 && filled(&index.cells) == 1)?;
    let is_full = |row: &&HeaderRow| filled(&row.cells[1..]) > 0 && !row.opens_with_time();
    let mut levels: Vec<_> = (above.iter().rev().zip((0..index.at).rev()))
        .map_while(|(row, at)| Some(row).filter(|row| row.at == at).filter(is_full))
        .take(MOST_LEVELS)
        .collect();
    levels.reverse();
    let has_no_labels =
        probe.kinds[0] == CellKind::Stamp && levels.iter().all(|row| row.opening > 0);
    (!levels.is_empty() && (index.opens_with_time() || has_no_labels)).then_some((0, levels))
}

/// A column is named by its tag, or else its channel, or else the top row. Columns that this
/// leaves alike also take what the other rows say of them. None if most get no name.
fn named(rows: &[&HeaderRow], readings: &[usize], width: usize) -> Option<Vec<Heading>> {
    let mut sources: Vec<_> = rows.iter().filter(|row| row.label.is_some()).collect();
    sources.sort_by_key(|row| row.label);
    sources.extend(rows.first().filter(|_| sources.is_empty()));
    let (mut names, mut owner) = (vec![String::new(); width], None);
    for &column in readings {
        let has = |row: &HeaderRow, column: usize| !row.cells[column].is_empty();
        // A merged cell is written once, and the cells that it covers are empty.
        let is_covered = rows.iter().any(|row| has(row, column));
        owner = if sources.iter().any(|row| has(row, column)) {
            Some(column)
        } else {
            owner.filter(|_| is_covered)
        };
        names[column] = owner
            .and_then(|at| Some(sources.iter().find(|row| has(row, at))?.cells[at].clone()))
            .unwrap_or_default();
    }
    if filled(&names) * 2 < readings.len().max(1) {
        return None;
    }
    for row in rows {
        let before = names.clone();
        let differs = |a: usize, b: usize| before[a] == before[b] && row.cells[a] != row.cells[b];
        for &column in readings.iter().filter(|column| !before[**column].is_empty()) {
            let cell = &row.cells[column];
            if !cell.is_empty()
                && *cell != before[column]
                && readings.iter().any(|other| differs(column, *other))
            {
                names[column] = format!("{} {cell}", before[column]);
            }
        }
    }
    let mut headings = Heading::parse_all(&names);
    for &column in readings {
        let cells = rows.iter().map(|row| row.cells[column].clone());
        headings[column].aliases = cells.filter(|cell| !cell.is_empty()).collect();
    }
    Some(headings)
}
