//! `hxrig check`.

use super::output_args::OutputArgs;
use super::rig_args::RigArgs;
use crate::base::error::Result;
use crate::output::overview::Overview;
use crate::reduce::Reducer;

#[derive(Debug, clap::Args)]
pub struct CheckArgs {
    #[command(flatten)]
    rig: RigArgs,

    #[command(flatten)]
    output: OutputArgs,
}

pub fn run(args: CheckArgs) -> Result<()> {
    let rig = args.rig.load(&[])?;
    // A rig that reads channels is meant for a log, so it must have all that reducing one needs.
    if rig.channels.iter().any(|channel| !channel.uses.is_empty()) {
        Reducer::new(&rig)?;
    }
    args.output.target(&rig.files)?.write(&Overview::new(&rig))
}
