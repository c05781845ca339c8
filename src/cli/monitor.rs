//! `hxrig monitor`.
//!
//! A `feed` runs on one thread and the `session` that records it on another. The first thread is
//! left to the screen or to printing, so that neither can hold up a sample.

use std::io::{self, IsTerminal, Write};
use std::path::PathBuf;
use std::sync::{Arc, mpsc};

use super::rig_args::RigArgs;
use crate::base::error::{Error, Result};
use crate::base::text::quoted;
use crate::base::units::duration;
use crate::channel::{ChannelId, channel_names};
use crate::instrument::live::{Controls, Speed};
use crate::output::console;
use crate::reduce::Reducer;
use crate::rig::Rig;
use crate::run::folder::RunFolder;
use crate::run::recorder::{Recorder, RunEnding};
use crate::run::session::Session;
use crate::run::{Feed, signals};
use crate::tui::presenter::Presenter;
use crate::tui::{self, Request, Snapshot};

/// How many events may wait to be printed. Any more are still in the run folder.
const MOST_UNPRINTED: usize = 10_000;

#[derive(Debug, clap::Args)]
pub struct MonitorArgs {
    #[command(flatten)]
    rig: RigArgs,

    /// The serial port, in place of the rig file's; once for each instrument, in order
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

/// What is kept of a run.
#[derive(Debug, Default)]
pub struct Recording {
    /// None to write nothing.
    runs: Option<PathBuf>,
    /// The first readings of the hand-read channels.
    by_hand: Vec<Request>,
}

pub fn run(args: MonitorArgs) -> Result<()> {
    let rig = args.rig.load()?;
    let feed = match (&args.replay, args.simulate) {
        (Some(log), _) => Feed::replay(&rig, log)?,
        (None, true) => Feed::simulated(&rig)?,
        (None, false) if args.watch.speed.is_some() => {
            return Err(Error::input("a real rig keeps its own pace")
                .help("--speed is for --replay and --simulate"));
        }
        (None, false) => Feed::serial(&rig, &args.port)?,
    };
    let by_hand = args.hand.iter().map(|text| hand_reading(&rig, text)).collect::<Result<_>>()?;
    watch(&rig, feed, Recording { runs: Some(args.runs), by_hand }, &args.watch, Speed::REAL)
}

fn hand_reading(rig: &Rig, text: &str) -> Result<Request> {
    let parts = text
        .split_once('=')
        .and_then(|(name, number)| Some((name.trim(), number.trim().parse::<f64>().ok()?)));
    let (name, number) = parts.filter(|(_, number)| number.is_finite()).ok_or_else(|| {
        Error::input(format!("--hand cannot be {}", quoted(text)))
            .help("give a channel and a number in its own unit, as in barometer=87.2")
    })?;
    let ChannelId(channel) = ChannelId::named(name, &channel_names(&rig.channels), "--hand")?;
    Ok(Request::SetChannel(channel, number))
}

/// Runs `feed` until it ends or the user stops it.
pub(super) fn watch(
    rig: &Rig,
    feed: Feed,
    recording: Recording,
    args: &WatchArgs,
    usual_speed: Speed,
) -> Result<()> {
    let reducer = Arc::new(Reducer::new(rig)?);
    let controls = Arc::new(Controls::new(args.speed.unwrap_or(usual_speed)));
    signals::stop_on_signal(controls.clone())?;
    let create =
        |runs: PathBuf| RunFolder::create(&runs, rig, &feed.calibration, &feed.header_units);
    let folder = recording.runs.map(create).transpose()?;
    let headless = args.headless || !io::stdout().is_terminal();
    let (printer, lines) = mpsc::sync_channel(MOST_UNPRINTED);
    let mut session = Session::new(reducer.clone(), &feed, folder, headless.then_some(printer));
    for reading in recording.by_hand {
        session.obey(reading);
    }
    let presenter = Presenter::new(reducer, &feed, session.origin());
    let ending = RunEnding { after: args.duration, with_feed: headless || args.duration.is_some() };
    let recorder = Recorder::start(session, feed, controls.clone(), ending);
    if headless {
        // A reader that has gone is no reason to stop recording.
        for line in lines.iter() {
            drop(writeln!(io::stdout(), "{line}"));
        }
        return recorder.finish().map(drop);
    }
    let shown = tui::run(&mut Dashboard { recorder: &recorder, presenter, controls: &controls });
    let was_stopped = controls.is_stopped();
    controls.stop();
    console::note(&recorder.finish()?);
    match shown {
        Err(cause) if !was_stopped && io::stdout().is_terminal() => {
            Err(Error::input(format!("cannot show the dashboard: {cause}")).help("use --headless"))
        }
        _ => Ok(()),
    }
}

struct Dashboard<'a> {
    recorder: &'a Recorder,
    presenter: Presenter,
    controls: &'a Controls,
}

impl tui::Monitor for Dashboard<'_> {
    fn snapshot(&mut self) -> Option<Snapshot> {
        Some(self.presenter.present(self.recorder.look()?, self.controls.speed()))
    }

    fn request(&mut self, request: Request) {
        match request {
            Request::Quit => self.controls.stop(),
            Request::TogglePause => self.controls.toggle_pause(),
            Request::Faster => self.controls.change_speed(Speed::faster),
            Request::Slower => self.controls.change_speed(Speed::slower),
            _ => self.recorder.request(request),
        }
    }
}
