//! Whether a table's empty cells are lost readings, or sensors that are read at other times.

use super::{ColumnContent, Layout, Rows};

/// Fewer readings than this show no rhythm.
const FEWEST_READINGS: usize = 4;
/// No table of points has so many rows, and a recording has more.
const FEWEST_ROWS: usize = 30;

impl Layout {
    /// Goes by the user's word, or by the columns of a run folder, or else by the first `rows`.
    pub(in crate::log) fn settle_sparse(&mut self, rows: &Rows, given: Option<bool>) {
        let has = |name: &str| self.columns.iter().any(|column| column.heading.text == name);
        if let Some(known) = given.or(has("segment").then(|| has("held"))) {
            self.sparse = known;
            return;
        }
        let slow = self.columns.iter().enumerate().find(|(index, column)| {
            column.content == ColumnContent::Numbers && is_filled_at_intervals(rows, *index)
        });
        if let Some((_, column)) = slow.filter(|_| rows.len() >= FEWEST_ROWS) {
            self.sparse = true;
            self.notes.push(format!(
                "{} is filled only at intervals, so an empty cell is taken for a sensor that was \
                 not read in that row; if it is a lost reading, give `[log] sparse = false`",
                column.title()
            ));
        }
    }
}

fn is_filled_at_intervals(rows: &Rows, column: usize) -> bool {
    let is_filled = |row: &usize| rows[*row].get(column).is_some_and(|cell| !cell.is_empty());
    let filled: Vec<_> = (0..rows.len()).filter(is_filled).collect();
    if filled.len() < FEWEST_READINGS || filled.len() * 10 > rows.len() * 7 {
        return false;
    }
    let ends = || std::iter::once(0).chain(filled.iter().copied()).chain([rows.len()]);
    let longest = ends().zip(ends().skip(1)).map(|(a, b)| b - a).max().unwrap_or(0);
    // Readings that are lost at random leave some gaps of far more than the usual length.
    longest <= (rows.len() * 3).div_ceil(2 * filled.len())
}
