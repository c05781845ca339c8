//! Several tables that stand side by side in one file or sheet.

use std::ops::Range;

use super::column::{ColumnContent, LogColumn};
use super::{Layout, Rows};
use crate::base::error::{Error, Result};
use crate::log::cell::heading::Heading;
use crate::log::cell::vocabulary::names_time;

impl Layout {
    /// Refuses a table that has the same headings again to its right, since each row would mix two
    /// runs. Any other table beside it is noted.
    pub(super) fn check_beside(&mut self, rows: &Rows) -> Result<()> {
        let is_gap = |index: usize| {
            self.columns[index].content == ColumnContent::Nothing && self.written(index).is_empty()
        };
        let first = usize::from(self.dialect.stamped);
        let starts_again = |index: &usize| {
            !is_gap(*index)
                && (*index == first
                    || is_gap(index - 1)
                    || (!self.written(first).is_empty()
                        && self.written(*index) == self.written(first)))
        };
        let starts: Vec<_> = (first..self.columns.len()).filter(starts_again).collect();
        let ends = starts.iter().skip(1).copied().chain([self.columns.len()]);
        let block = |(&start, end): (&usize, usize)| {
            start..(start..end).find(|index| is_gap(*index)).unwrap_or(end)
        };
        let blocks: Vec<_> =
            starts.iter().zip(ends).map(block).filter(|block| block.len() > 1).collect();
        let [left, right, ..] = &blocks[..] else { return Ok(()) };
        let (is_apart, headings) = (left.end < right.start, |block: &Range<usize>| {
            block.clone().map(|at| self.written(at))
        });
        let is_time = |column: &LogColumn| {
            column.content == ColumnContent::Times || names_time(&column.heading)
        };
        let has_time = |block: &Range<usize>| self.columns[block.clone()].iter().any(is_time);
        let readings = |block: &Range<usize>| -> Vec<&Heading> {
            let own = self.columns[block.clone()].iter();
            own.filter(|own| own.content == ColumnContent::Numbers && !is_time(own))
                .map(|own| &own.heading)
                .collect()
        };
        let place =
            |block: &Range<usize>| format!("{} to {}", block.start + 1 - first, block.end - first);
        let said = format!("columns {} and {}", place(left), place(right));
        let are_alike =
            headings(left).eq(headings(right)) && headings(left).all(|name| !name.is_empty());
        let is_told_apart =
            readings(left).iter().zip(readings(right)).all(|(a, b)| a.text != b.text);
        if are_alike && readings(left).len() > 1 && (!is_told_apart || (is_apart && has_time(left)))
        {
            return Err(Error::input(format!(
                "this file has tables side by side, with the same headings in {said}"
            ))
            .help_by_log_key(format!(
                "save each table as a CSV file or a sheet of its own; if they are one table, give \
                     `[log] header_row = {}`",
                self.header_line.unwrap_or(0)
            )));
        }
        let extent = |block: &Range<usize>| {
            let is_filled = |row: &Vec<&[u8]>| {
                row.iter().take(block.end).skip(block.start).any(|cell| !cell.is_empty())
            };
            (rows.iter().position(is_filled), rows.iter().rposition(is_filled))
        };
        if is_apart && (extent(left) != extent(right) || (has_time(left) && has_time(right))) {
            self.notes.push(format!(
                "{said} seem to be tables side by side, and are read as one; if they are not of one \
                 run, save each as a CSV file or a sheet of its own"
            ));
        }
        Ok(())
    }

    /// A column's heading as the line of names has it.
    fn written(&self, index: usize) -> &str {
        self.header_fields.get(index).map_or("", String::as_str)
    }
}
