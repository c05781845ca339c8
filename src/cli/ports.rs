//! `hxrig ports`.

use super::output_args::OutputArgs;
use crate::base::error::{Error, Result};
use crate::instrument::transport::serial::available;
use crate::output::ports::Ports;

#[derive(Debug, clap::Args)]
pub struct PortsArgs {
    #[command(flatten)]
    output: OutputArgs,
}

pub fn run(args: PortsArgs) -> Result<()> {
    let ports = available()
        .map_err(|cause| Error::input(format!("cannot list the serial ports: {cause}")))?;
    args.output.target([""; 0])?.write(&Ports(ports))
}
