//! `hxrig monitor`.

use std::io::{self, IsTerminal};
use std::path::PathBuf;

use super::rig_args::RigArgs;
use crate::base::error::{Error, Result};
use crate::base::units::duration;
use crate::instrument::live::Speed;
use crate::results::Task;
use crate::rig::Rig;
use crate::run::launch::{LiveRun, Recording, RunOptions};
use crate::run::{Feed, RunCommand};
use crate::tui;

#[derive(Debug, clap::Args)]
pub struct MonitorArgs {
    #[command(flatten)]
    rig: RigArgs,

    /// The serial port or tcp://HOST:PORT, in place of the rig file's; once for each instrument, in order
    #[arg(long, value_name = "P", group = "feed", conflicts_with = "speed")]
    port: Vec<String>,

    /// Play a log as if it were arriving
    #[arg(long, value_name = "LOG", group = "feed")]
    replay: Option<PathBuf>,

    /// Watch a simulation of the rig
    #[arg(long, group = "feed")]
    simulate: bool,

    /// Where to make the run's folder
    #[arg(long, value_name = "DIR", default_value = "runs")]
    runs: PathBuf,

    /// The reading of a channel that is read by hand, in its own unit, as in barometer=87.2
    #[arg(long, value_name = "CHANNEL=NUMBER")]
    hand: Vec<String>,

    #[command(flatten)]
    watch: WatchArgs,
}

#[derive(Debug, clap::Args)]
pub struct WatchArgs {
    /// Run a replay or a simulation N times as fast as the clock, or with `max`, as fast as it will go
    #[arg(long, value_name = "N|max")]
    speed: Option<Speed>,

    /// Print events as lines, in place of the dashboard
    #[arg(long)]
    headless: bool,

    /// Stop after this long, as in 90s or 2h; a replay or a simulation counts its own time
    #[arg(long, value_name = "T", value_parser = duration)]
    duration: Option<f64>,
}

pub fn run(args: MonitorArgs) -> Result<()> {
    let rig = args.rig.load(&[Task::Diagnose, Task::Rate])?;
    let feed = match (&args.replay, args.simulate) {
        (Some(log), _) => Feed::replay(&rig, log)?,
        (None, true) => Feed::simulated(&rig)?,
        (None, false) if args.watch.speed.is_some() => {
            return Err(Error::input("a real rig keeps its own pace")
                .help("--speed is for --replay and --simulate"));
        }
        (None, false) => Feed::serial(&rig, &args.port)?,
    };
    let by_hand =
        args.hand.iter().map(|text| RunCommand::hand_reading(&rig, text)).collect::<Result<_>>()?;
    watch(&rig, feed, Recording { runs: Some(args.runs), by_hand }, &args.watch, Speed::REAL)
}

/// Runs `feed` until it ends or the user stops it.
pub(super) fn watch(
    rig: &Rig,
    feed: Feed,
    recording: Recording,
    args: &WatchArgs,
    usual_speed: Speed,
) -> Result<()> {
    let options = RunOptions {
        speed: args.speed.unwrap_or(usual_speed),
        duration: args.duration,
        headless: args.headless || !io::stdout().is_terminal(),
    };
    let run = LiveRun::start(rig, feed, recording, options)?;
    if options.headless { run.print_events() } else { tui::watch(run) }
}
