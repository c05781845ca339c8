//! `RIG` and `--set`.

use std::path::PathBuf;

use crate::base::error::Result;
use crate::base::keys::Task;
use crate::log::property_table;
use crate::output::console;
use crate::rig::top_level::part_keys;
use crate::rig::{Asking, Rig, RigFile};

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
        warned(Rig::load(&self.rig, &self.set, property_table)?, tasks)
    }
}

/// The same, for a command that can be about one exchanger of several.
#[derive(Debug, clap::Args)]
pub struct PartArgs {
    #[command(flatten)]
    pub file: RigArgs,
    /// Take this one of the rig's [parts] alone, under the plain names of its results and keys
    #[arg(long, value_name = "NAME")]
    pub part: Option<String>,
}

impl PartArgs {
    /// With `stations`, each point gives a row for each of its stations.
    pub fn load_quietly(&self, stations: bool) -> Result<Rig> {
        let of_part = |text: &String| {
            let is_own = part_keys()
                .iter()
                .any(|key| text.split('.').next().map(str::trim) == Some(key.name));
            match &self.part {
                Some(part) if is_own && !text.starts_with("accept.rule") => {
                    format!("parts.{}.{text}", toml::Value::from(&**part))
                }
                _ => text.clone(),
            }
        };
        let overrides: Vec<_> = self.file.set.iter().map(of_part).collect();
        let file = RigFile::load(&self.file.rig, &overrides, property_table)?;
        file.rig_for(Asking { part: self.part.clone(), stations, ..Asking::default() })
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
