//! Which of a workbook's sheets are read, and how far.

use super::grid::{Grid, SheetText};
use super::too_many;
use crate::base::error::{Error, Result};
use crate::base::text::{join_or, quoted};
use crate::channel::ColumnRef;
use crate::log::limits;

/// The rows of a later sheet among which its header is looked for.
const HEAD_ROWS: usize = 50;

/// Whoever looks for a table among the sheets.
pub trait SheetSink {
    /// Once this is true, only the first rows of each sheet are given.
    fn has_table(&self) -> bool;
    fn take(&mut self, name: &str, sheet: SheetText) -> Result<()>;
}

pub struct Search<'a> {
    wanted: Option<&'a ColumnRef>,
    sink: &'a mut dyn SheetSink,
    names: Vec<String>,
    is_found: bool,
    /// The bytes of text in all the sheets so far.
    spent: usize,
}

impl<'a> Search<'a> {
    pub fn new(wanted: Option<&'a ColumnRef>, sink: &'a mut dyn SheetSink) -> Self {
        Self { wanted, sink, names: Vec::new(), is_found: false, spent: 0 }
    }

    /// The grid to put the next sheet's cells in, if they are wanted.
    pub fn begin(&mut self, name: &str, is_visible: bool) -> Result<Option<Grid>> {
        if self.names.len() == limits::SHEETS {
            return Err(too_many("sheets", limits::SHEETS));
        }
        self.names.push(name.chars().take(100).collect());
        let is_wanted = match self.wanted {
            None => is_visible,
            Some(_) if self.is_found => false,
            Some(ColumnRef::Named(wanted)) => wanted.to_lowercase() == name.to_lowercase(),
            Some(ColumnRef::Numbered(number)) => *number == self.names.len(),
        };
        self.is_found |= is_wanted;
        let rows = self.sink.has_table().then_some(HEAD_ROWS);
        Ok(is_wanted.then(|| Grid::new(rows, limits::SHEET_TEXT.saturating_sub(self.spent))))
    }

    pub fn end(&mut self, grid: Grid) -> Result<()> {
        let sheet = grid.finish()?;
        self.spent += sheet.size as usize;
        self.sink.take(self.names.last().map_or("", String::as_str), sheet)
    }

    pub fn finish(self) -> Result<()> {
        match self.wanted.filter(|_| !self.is_found) {
            Some(wanted) => Err(Error::input(format!("there is no sheet {wanted}"))
                .help_by_log_key(format!(
                    "`[log] sheet` can be {}",
                    join_or(self.names.iter().map(quoted))
                ))),
            None => Ok(()),
        }
    }
}
