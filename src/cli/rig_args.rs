//! `RIG` and `--set`.

use std::path::PathBuf;

use crate::base::error::Result;
use crate::base::keys::Task;
use crate::log::property_table;
use crate::output::console;
use crate::rig::Rig;

#[derive(Debug, clap::Args)]
pub struct RigArgs {
    /// The rig file, which describes the sensors and the exchanger; `hxrig init` drafts one
    pub rig: PathBuf,

    /// Change a key of the rig file for this command only, as in exchanger.arrangement=parallel
    #[arg(long, value_name = "KEY=VALUE")]
    pub set: Vec<String>,
}

impl RigArgs {
    /// Says what the user must know of the rig file, for a command that does these `tasks`.
    pub fn load(&self, tasks: &[Task]) -> Result<Rig> {
        warned(self.load_quietly()?, tasks)
    }

    /// For a command that changes the rig before it gives the cautions.
    pub fn load_quietly(&self) -> Result<Rig> {
        Rig::load(&self.rig, &self.set, property_table)
    }
}

/// Says what the user must know of `rig`, for a command that does these `tasks`.
pub fn warned(rig: Rig, tasks: &[Task]) -> Result<Rig> {
    if let [task] = tasks {
        rig.require_sides_for(*task)?;
    }
    rig.cautions(tasks).iter().for_each(|caution| console::warn(caution));
    Ok(rig)
}
