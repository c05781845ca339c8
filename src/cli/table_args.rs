//! `TABLE...`, as `fit` and `rank` take it.

use std::path::PathBuf;

use super::log_keys::LogKeys;
use crate::analysis::tables::{TableOptions, Tables};
use crate::base::error::Result;
use crate::log::DataTable;
use crate::output::console;

#[derive(Debug, clap::Args)]
pub struct TableArgs {
    /// Tables: hxrig's results as CSV, JSON or xlsx, or any other table; - is standard input
    #[arg(required = true, value_name = "TABLE")]
    pub tables: Vec<PathBuf>,

    /// Group the rows by this column; `table` groups them by file
    #[arg(long, value_name = "COL")]
    pub by: Option<String>,

    /// Keep only the rows for which this holds, as in "re_dh > 300 and label == 'parallel'"
    #[arg(long = "where", value_name = "EXPR", allow_hyphen_values = true)]
    condition: Option<String>,

    /// The tables come from different rigs, so instruments with the same name have separate errors
    #[arg(long)]
    separate_rigs: bool,

    /// Use rejected points too
    #[arg(long)]
    pub include_rejected: bool,

    #[command(flatten)]
    pub keys: LogKeys,
}

impl TableArgs {
    pub fn options(&self) -> TableOptions {
        TableOptions {
            by: self.by.clone(),
            with_rejected: self.include_rejected,
            condition: self.condition.clone(),
            separate_rigs: self.separate_rigs,
            time_format: None,
        }
    }

    pub fn read(&self) -> Result<Tables<'static>> {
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
        Ok(Tables::new(tables, TableOptions { time_format: options.time_format, ..self.options() }))
    }
}
