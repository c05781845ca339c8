//! `hxrig rate` and `hxrig size`.

use super::output_args::OutputArgs;
use super::rig_args::RigArgs;
use crate::analysis::design::Design;
use crate::base::error::Result;
use crate::base::text::{join_and, quoted};
use crate::output::console;
use crate::output::design::DesignResults;
use crate::rig::Rig;

#[derive(Debug, clap::Args)]
pub struct DesignArgs {
    #[command(flatten)]
    rig: RigArgs,

    /// The model to predict by, in place of the rig file's
    #[arg(long, value_name = "NAME")]
    model: Option<String>,

    #[command(flatten)]
    output: OutputArgs,
}

pub fn run(args: DesignArgs, work: fn(&Rig) -> Result<Design>) -> Result<()> {
    let mut rig = args.rig.load()?;
    if let Some(name) = &args.model {
        rig = rig.with_model(name)?;
    }
    let design = work(&rig)?;
    if !design.defaulted.is_empty() {
        console::warn(&format!(
            "there is no log to read {} from, so the defaults are used: 1 atm and dry air. Give constants with --set.",
            join_and(design.defaulted.iter().map(quoted))
        ));
    }
    args.output.target(&rig.files)?.write(&DesignResults::new(&rig, &design))
}
