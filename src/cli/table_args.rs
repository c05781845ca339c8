//! `TABLE...`, as `fit` and `rank` take it.

use std::path::PathBuf;

use super::log_keys::LogKeys;
use crate::analysis::tables::Tables;
use crate::base::error::Result;
use crate::log::DataTable;
use crate::output::console;

#[derive(Debug, clap::Args)]
pub struct TableArgs {
    /// hxrig's results as CSV, JSON or xlsx, or any other table; - is standard input
    #[arg(required = true, value_name = "TABLE")]
    pub tables: Vec<PathBuf>,

    /// Group the rows by this column; `table` groups them by file
    #[arg(long, value_name = "COL")]
    pub by: Option<String>,

    /// Use rejected points too
    #[arg(long)]
    pub include_rejected: bool,

    #[command(flatten)]
    keys: LogKeys,
}

impl TableArgs {
    pub fn read(&self) -> Result<Tables> {
        let options = self.keys.options()?;
        let tables = self
            .tables
            .iter()
            .map(|path| DataTable::read(path, &options).map_err(LogKeys::advise))
            .collect::<Result<Vec<_>>>()?;
        for table in &tables {
            table
                .warnings
                .iter()
                .for_each(|warning| console::warn(&format!("{}: {warning}", table.name)));
        }
        Ok(Tables::new(tables))
    }
}
