//! `RIG` and `--set`.

use std::path::PathBuf;

use crate::base::error::Result;
use crate::log::property_table;
use crate::output::console;
use crate::rig::Rig;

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
        let rig = Rig::load(&self.rig, &self.set, property_table)?;
        if let Some(caution) = &rig.setup.caution() {
            console::warn(caution);
        }
        Ok(rig)
    }
}
