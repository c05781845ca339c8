//! `RIG LOG...`: the points of a campaign, for every command that takes one.

use std::collections::VecDeque;
use std::path::{Path, PathBuf};
use std::sync::Arc;
use std::sync::mpsc::{Receiver, sync_channel};
use std::thread;

use rayon::prelude::*;

use super::console::{self, Progress};
use super::rig_args::RigArgs;
use crate::base::error::{Error, Result};
use crate::channel::Calibration;
use crate::reduce::batch::cutting::{Cut, LogEvent, LogJob, Observer};
use crate::reduce::{Origin, Point, Reducer};
use crate::rig::Rig;
use crate::steady::Plateau;

#[derive(Debug, clap::Args)]
pub struct CampaignArgs {
    #[command(flatten)]
    pub rig: RigArgs,

    /// The logs, in any form that `hxrig inspect` reads; - is standard input
    #[arg(value_name = "LOG", required = true)]
    pub logs: Vec<PathBuf>,

    /// Take each row as a point, instead of looking for steady stretches
    #[arg(long, conflicts_with_all = ["from", "to"])]
    rows: bool,

    /// Average from this time: seconds, "5 min", 12:30, or a clock time
    #[arg(long, value_name = "T")]
    from: Option<String>,

    /// Average up to this time
    #[arg(long, value_name = "T")]
    to: Option<String>,

    /// Exit with status 1 if any point is rejected
    #[arg(long)]
    strict: bool,
}

/// How a plateau is made a point: [`Reducer::point`] or [`Reducer::instant`].
pub type Reduction = fn(&Reducer, usize, Arc<Origin>, Plateau) -> Point;

impl CampaignArgs {
    /// Every file that the results come from.
    pub fn inputs<'a>(&'a self, rig: &'a Rig) -> impl Iterator<Item = &'a Path> {
        rig.files.iter().chain(&self.logs).map(PathBuf::as_path)
    }

    /// How the user asked for the logs to be cut into points.
    pub fn cut(&self) -> Cut {
        match (self.rows, self.from.is_some() || self.to.is_some()) {
            (true, _) => Cut::Rows,
            (_, true) => Cut::Average,
            _ => Cut::Steady,
        }
    }

    /// Under `--strict`, any rejection is a failure.
    pub fn judge(&self, rejected: usize) -> Result<()> {
        match self.strict && rejected > 0 {
            true => Err(Error::nothing(format!(
                "--strict allows no rejected point, and found {rejected}"
            ))),
            false => Ok(()),
        }
    }

    /// All the points, with their uncertainties. There is at least one.
    pub fn points(&self, reducer: &Reducer) -> Result<Vec<Point>> {
        self.collect(reducer, self.cut(), Reducer::point)
    }

    /// All that [`stream`](Self::stream) would hand on.
    pub fn collect(&self, reducer: &Reducer, cut: Cut, reduction: Reduction) -> Result<Vec<Point>> {
        let mut all = Vec::new();
        self.stream(
            reducer,
            cut,
            reduction,
            |_| (),
            |points| {
                all.extend(points);
                Ok(())
            },
        )?;
        Ok(all)
    }

    /// Hands `take` the points in order, some at a time, while the logs are read side by side.
    ///
    /// Each log's samples also go to an observer of its own; these are returned. Finding no point is an error.
    pub fn stream<O: Observer>(
        &self,
        reducer: &Reducer,
        cut: Cut,
        reduction: Reduction,
        observer: impl Fn(&Calibration) -> O + Sync,
        mut take: impl FnMut(Vec<Point>) -> Result<()>,
    ) -> Result<Vec<O>> {
        if self.logs.iter().filter(|path| path.as_os_str() == "-").count() > 1 {
            return Err(Error::input("standard input can be read only once").help("give - once"));
        }
        let sizes = self
            .logs
            .iter()
            .map(|path| path.metadata().ok().filter(|file| file.is_file()).map(|file| file.len()));
        let progress = Progress::new("Reading", sizes.sum());
        let job = LogJob {
            rig: reducer.rig(),
            cut,
            from: self.from.as_deref(),
            to: self.to.as_deref(),
            progress: &progress,
        };
        let (mut count, mut logs) = (0, Vec::new());
        job.side_by_side(&self.logs, &observer, |found| match found {
            LogEvent::Plateaus(origin, plateaus) => {
                let first = count + 1;
                count += plateaus.len();
                let numbered = plateaus.into_par_iter().enumerate().with_min_len(16);
                take(
                    numbered
                        .map(|(index, plateau)| {
                            reduction(reducer, first + index, Arc::clone(&origin), plateau)
                        })
                        .collect(),
                )
            }
            LogEvent::End(log) => log.map(|log| logs.push(log)),
        })?;
        drop(progress);

        logs.iter().flat_map(|log| &log.warnings).for_each(|warning| console::warn(warning));
        let mut barren: Vec<_> = logs.iter_mut().filter_map(|log| log.barren.take()).collect();
        let failure = if count == 0 { barren.pop() } else { None };
        barren.iter().for_each(console::warn_of);
        failure.map_or_else(|| Ok(logs.into_iter().map(|log| log.observer).collect()), Err)
    }
}

impl LogJob<'_> {
    /// Reads as many logs at once as there are cores, and hands on what they give in the logs' order.
    fn side_by_side<O: Observer>(
        &self,
        logs: &[PathBuf],
        observer: &(impl Fn(&Calibration) -> O + Sync),
        mut take: impl FnMut(LogEvent<O>) -> Result<()>,
    ) -> Result<()> {
        const MOST_AT_ONCE: usize = 4;
        thread::scope(|scope| {
            let start = |path| {
                let (sender, receiver) = sync_channel(2);
                scope.spawn(move || self.run(path, observer, &sender));
                receiver
            };
            let mut waiting = logs.iter().map(PathBuf::as_path);
            let mut running: VecDeque<Receiver<_>> = waiting
                .by_ref()
                .take(rayon::current_num_threads().min(MOST_AT_ONCE))
                .map(start)
                .collect();
            while let Some(log) = running.pop_front() {
                log.iter().try_for_each(&mut take)?;
                running.extend(waiting.next().map(start));
            }
            Ok(())
        })
    }
}
