//! `hxrig inspect`.

use std::path::PathBuf;

use super::log_keys::LogKeys;
use super::output_args::OutputArgs;
use crate::base::error::Result;
use crate::log::Timing;

#[derive(Debug, clap::Args)]
pub struct InspectArgs {
    /// A log or a table; - for standard input
    log: PathBuf,

    #[command(flatten)]
    keys: LogKeys,

    #[command(flatten)]
    output: OutputArgs,
}

pub fn run(args: InspectArgs) -> Result<()> {
    let target = args.output.target([&args.log])?;
    target.write(&args.keys.survey(&args.log, Timing::Required)?)
}
