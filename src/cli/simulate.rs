//! `hxrig simulate`.

use super::rig_args::RigArgs;
use crate::base::error::Result;
use crate::base::units::duration;
use crate::instrument::live::Speed;

#[derive(Debug, clap::Args)]
pub struct SimulateArgs {
    #[command(flatten)]
    rig: RigArgs,

    /// Run N times as fast as the clock, or as fast as it is read with `max`
    #[arg(long, value_name = "N|max", default_value = "1")]
    speed: Speed,

    /// Stop after this much simulated time, as in 90s or 2h
    #[arg(long, value_name = "T", value_parser = duration)]
    duration: Option<f64>,
}

pub fn run(args: SimulateArgs) -> Result<()> {
    crate::run::serve::serve_rig(&args.rig.load(&[])?, &args.rig.rig, args.speed, args.duration)
}
