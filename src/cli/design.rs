//! `hxrig rate` and `hxrig size`.

use super::output_args::OutputArgs;
use super::rig_args::RigArgs;
use crate::analysis::design::Design;
use crate::base::error::Result;
use crate::output::console;
use crate::output::design::DesignResults;
use crate::results::Task;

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

pub fn run(args: DesignArgs, task: Task) -> Result<()> {
    let mut rig = args.rig.load(&[task])?;
    if let Some(name) = &args.model {
        rig = rig.with_model(name)?;
    }
    let design = if task == Task::Size { Design::sized(&rig) } else { Design::rated(&rig) }?;
    let results = DesignResults::new(&rig, &design);
    results.warning().iter().for_each(|warning| console::warn(warning));
    args.output.target(&rig.files)?.write(&results)
}
