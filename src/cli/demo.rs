//! `hxrig demo`.

use super::monitor::{self, WatchArgs};
use crate::base::error::Result;
use crate::instrument::live::Speed;
use crate::rig::Rig;
use crate::run::Feed;
use crate::run::launch::Recording;

/// Slow enough to watch each point settle, and quick enough to see the first within 15 s.
const SPEED: Speed = Speed(40.0);

#[derive(Debug, clap::Args)]
pub struct DemoArgs {
    #[command(flatten)]
    watch: WatchArgs,
}

pub fn run(args: DemoArgs) -> Result<()> {
    let rig = Rig::demo()?;
    monitor::watch(&rig, Feed::simulated(&rig)?, Recording::default(), &args.watch, SPEED)
}
