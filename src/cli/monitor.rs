//! `hxrig monitor`.

use std::io::{self, IsTerminal};
use std::path::{Path, PathBuf};

use super::report;
use super::rig_args::RigArgs;
use crate::base::error::{Error, Result};
use crate::base::keys::Task;
use crate::base::units::duration;
use crate::instrument::live::Speed;
use crate::output::console;
use crate::rig::Rig;
use crate::run::campaign::EarlierRuns;
use crate::run::feed::Steering;
use crate::run::launch::{FinishedRun, LiveRun, Recording, RunOptions};
use crate::run::status::FolderStatus;
use crate::run::{Feed, FeedPurpose, RunCommand};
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

    /// Run the rig file's [plan], write its report, and exit. Without this, no output is ever written
    #[arg(long, conflicts_with = "replay")]
    plan: bool,

    /// Take only the steps that the earlier run in this folder lacks
    #[arg(long, value_name = "DIR", requires = "plan")]
    resume: Option<PathBuf>,

    /// Where to make the run's folder
    #[arg(long, value_name = "DIR", default_value = "runs")]
    runs: PathBuf,

    /// The reading of a channel that is read by hand, in its own unit, as in barometer=87.2
    #[arg(long, value_name = "CHANNEL=NUMBER")]
    hand: Vec<String>,

    /// Run this shell command when a plan ends, on an alarm, and when the operator is needed. The words are in HXRIG_EVENT, HXRIG_MESSAGE and HXRIG_RUN
    #[arg(long, value_name = "COMMAND")]
    notify: Option<String>,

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

impl WatchArgs {
    fn is_headless(&self) -> bool {
        self.headless || !io::stdout().is_terminal()
    }
}

pub fn run(args: MonitorArgs) -> Result<()> {
    let rig = args.rig.load(&[Task::Diagnose, Task::Rate])?;
    let by_hand: Vec<_> =
        args.hand.iter().map(|text| RunCommand::hand_reading(&rig, text)).collect::<Result<_>>()?;
    let feed = feed(&args, &rig, &by_hand)?;
    let mut earlier = EarlierRuns::default();
    if let Some(steering) = &feed.steering {
        rig.plan_cautions().iter().for_each(|caution| console::warn(caution));
        if let Some(folder) = &args.resume {
            earlier = resumed(folder, steering, &rig)?;
            if earlier.steps.len() >= steering.itinerary.steps.len() {
                console::note("Every step already has a point, so there is nothing to run.");
                if args.simulate || rig.outputs.is_empty() {
                    return report::of_campaign(&earlier.folders)?
                        .map_or(Ok(()), |missed| Err(missing(&missed)));
                }
                console::note("The safe values are written all the same.");
            } else if args.simulate && !earlier.is_simulated {
                console::warn(
                    "The earlier run was real and this one is simulated, so its report will mix the two.",
                );
            }
        }
    } else if rig.plan.is_some() && args.replay.is_none() {
        console::note(
            "The rig file's [plan] is not run, and no output is written: add --plan for that.",
        );
    }
    let recording = Recording { runs: Some(args.runs), by_hand, earlier, notify: args.notify };
    conclude(&rig, watch(&rig, feed, recording, &args.watch, Speed::REAL)?)
}

fn feed(args: &MonitorArgs, rig: &Rig, by_hand: &[RunCommand]) -> Result<Feed> {
    let purpose = if args.plan { FeedPurpose::Plan } else { FeedPurpose::Watching };
    let is_given = |channel: usize| {
        rig.channels[channel].is_computed()
            || by_hand
                .iter()
                .any(|own| matches!(own, RunCommand::SetChannel(at, _) if *at == channel))
    };
    let can_type = !args.watch.is_headless() || (0..rig.channels.len()).all(is_given);
    match (&args.replay, args.simulate) {
        (Some(log), _) => Feed::replay(rig, log),
        (None, true) => Feed::simulated(rig, purpose),
        (None, false) if args.watch.speed.is_some() => {
            Err(Error::input("a real rig keeps its own pace")
                .help("--speed is for --replay and --simulate"))
        }
        _ if rig.instruments.is_empty() && args.port.is_empty() && !args.plan && can_type => {
            Feed::typed(rig)
        }
        _ => Feed::serial(rig, &args.port, purpose),
    }
}

/// If the run in `folder` cannot be resumed, the user must still hear what it left on.
fn resumed(folder: &Path, steering: &Steering, rig: &Rig) -> Result<EarlierRuns> {
    EarlierRuns::read(folder, steering, &rig.channels).inspect_err(|_| {
        let status = FolderStatus::read(folder).ok().filter(|own| !own.status.is_simulated());
        status.and_then(|own| own.warning()).iter().for_each(|warning| console::warn(warning));
    })
}

fn missing(finding: &str) -> Error {
    Error::nothing(format!("the points do not meet the limits. {finding}"))
        .help("`hxrig verify` gives every limit")
}

/// Writes a plan's report, and says how the run ended.
fn conclude(rig: &Rig, mut run: FinishedRun) -> Result<()> {
    let (Some(plan), Some(folder)) = (run.summary.plan.clone(), run.folders.last()) else {
        return run.conclude().outcome;
    };
    // A report that fails must not hide how the plan ended.
    let missed = report::of_campaign(&run.folders).unwrap_or_else(|error| {
        console::warn_of(&error);
        rig.measured_limits().next().map(|_| "UNTESTED: the points could not be read again".into())
    });
    let resume = format!(
        "to take the steps that are missing, run it again with --resume {}",
        folder.display()
    );
    let outcome = plan
        .outcome()
        .map_err(|error| if plan.done() < plan.states.len() { error.help(resume) } else { error });
    let missed = missed.as_deref().map(missing);
    missed.iter().for_each(|missed| run.add_to_notice(&missed.to_string()));
    let outcome = outcome.and(missed.map_or(Ok(()), Err));
    let summary = run.conclude();
    // The state of the rig is said last, where it will be seen.
    if let (Err(error), Err(_)) = (&outcome, &summary.outcome) {
        console::warn_of(error);
    }
    summary.outcome.and(outcome)
}

/// Runs `feed` until it ends or the user stops it.
pub(super) fn watch(
    rig: &Rig,
    feed: Feed,
    recording: Recording,
    args: &WatchArgs,
    usual_speed: Speed,
) -> Result<FinishedRun> {
    let options = RunOptions {
        speed: args.speed.unwrap_or(usual_speed),
        duration: args.duration,
        headless: args.is_headless(),
        closes: feed.steering.is_some() && recording.runs.is_some(),
    };
    let run = LiveRun::start(rig, feed, recording, options)?.finish(tui::watch);
    if !options.headless {
        run.summary.outputs.iter().for_each(|line| console::note(line));
        console::note(&run.summary.text);
    }
    Ok(run)
}
