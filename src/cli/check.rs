//! `hxrig check`.

use super::output_args::OutputArgs;
use super::rig_args::{PartArgs, warned};
use crate::analysis::forecast::Forecast;
use crate::base::error::Result;
use crate::instrument::transport::tcp;
use crate::output::console;
use crate::output::overview::Overview;
use crate::reduce::Reducer;

#[derive(Debug, clap::Args)]
pub struct CheckArgs {
    #[command(flatten)]
    rig: PartArgs,

    #[command(flatten)]
    output: OutputArgs,
}

pub fn run(args: CheckArgs) -> Result<()> {
    let rig = warned(args.rig.load_quietly(false)?, &[])?;
    // A rig that reads channels is meant for a log, so it must have all that reducing one needs.
    if rig.channels.iter().any(|channel| !channel.uses.is_empty()) {
        Reducer::new(&rig)?;
    }
    rig.plan_cautions().iter().for_each(|caution| console::warn(caution));
    for output in &rig.outputs {
        if let Some(instrument) = rig.instruments.get(output.instrument) {
            // With no port yet, it may turn out to be on Modbus TCP, where 0 is no broadcast.
            let is_network =
                instrument.port.as_deref().is_none_or(|port| tcp::address(port).is_some());
            output.refuse_broadcast(instrument, is_network)?;
        }
    }
    // A plan that no model can follow may still be run.
    let forecast =
        rig.plan.as_ref().and_then(|_| Forecast::new(&rig).inspect_err(console::warn_of).ok());
    args.output.target(&rig.files)?.write(&Overview::new(&rig, forecast))
}
