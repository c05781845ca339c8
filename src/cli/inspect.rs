//! `hxrig inspect`.

use std::path::PathBuf;

use super::log_keys::LogKeys;
use super::output_args::OutputArgs;
use crate::base::error::{Error, Result};
use crate::log::Timing;

#[derive(Debug, clap::Args)]
pub struct InspectArgs {
    /// A log or a table; - for standard input
    #[arg(value_name = "LOG", required = true)]
    logs: Vec<PathBuf>,

    /// The logs are one run, from several loggers: merge them by time
    #[arg(long)]
    join: bool,

    #[command(flatten)]
    keys: LogKeys,

    #[command(flatten)]
    output: OutputArgs,
}

pub fn run(args: InspectArgs) -> Result<()> {
    if args.logs.len() > 1 && !args.join {
        return Err(Error::input("`inspect` takes one log at a time")
            .help("if the logs are one run, from several loggers, add --join"));
    }
    let target = args.output.target(&args.logs)?;
    target.write(&args.keys.survey(&args.logs, Timing::Required)?)
}
