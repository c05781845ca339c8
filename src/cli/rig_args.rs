//! `RIG` and `--set`.

use std::path::PathBuf;

use crate::error::Result;
use crate::rig::Rig;
use crate::source::log::property_table;

#[derive(Debug, clap::Args)]
pub struct RigArgs {
    /// The rig file
    pub rig: PathBuf,

    /// Override a key of the rig file, as in exchanger.arrangement=parallel
    #[arg(long, value_name = "KEY=VALUE")]
    pub set: Vec<String>,
}

impl RigArgs {
    pub fn load(&self) -> Result<Rig> {
        Rig::load(&self.rig, &self.set, property_table)
    }
}
