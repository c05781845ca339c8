//! `hxrig demo`.

use super::monitor::{self, WatchArgs};
use crate::base::error::Result;
use crate::instrument::live::Speed;
use crate::rig::Rig;
use crate::run::launch::Recording;
use crate::run::{Feed, FeedPurpose};

/// Slow enough to watch each point settle, and quick enough to see the first within 15 s.
const SPEED: Speed = Speed(40.0);

#[derive(Debug, clap::Args)]
pub struct DemoArgs {
    #[command(flatten)]
    watch: WatchArgs,
}

pub fn run(args: DemoArgs) -> Result<()> {
    let rig = Rig::demo()?;
    let feed = Feed::simulated(&rig, FeedPurpose::Plan)?;
    // Leaving the demo before its plan ends is no error.
    monitor::watch(&rig, feed, Recording::default(), &args.watch, SPEED)?.conclude().outcome
}
