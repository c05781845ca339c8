//! The batch engine: logs → points, in order and in constant memory.

mod cutter;
mod cutting;
mod filter;

use std::collections::VecDeque;
use std::path::PathBuf;
use std::sync::Arc;
use std::sync::mpsc::{Receiver, sync_channel};
use std::thread;

pub use cutter::Cut;
use cutting::{LogEvent, LogJob};
pub use cutting::{Observer, count_rows};
pub use filter::PointFilter;
use rayon::prelude::*;

use super::{Origin, Point, Reducer};
use crate::base::error::{Error, Result};
use crate::channel::Conversion;
use crate::rig::StrayLabels;
use crate::steady::{Per, Plateau};

/// How a plateau is made a point: [`Reducer::point`] or [`Reducer::instant`].
pub type Reduction = fn(&Reducer, usize, Arc<Origin>, Plateau) -> Point;

/// Logs, and how to cut them into points.
pub struct Batch<'a> {
    pub logs: &'a [PathBuf],
    /// Whether they are one run, from several loggers.
    pub join: bool,
    pub cut: Cut,
    /// The window to keep, as the user wrote its ends.
    pub from: Option<&'a str>,
    pub to: Option<&'a str>,
    /// The seconds to keep at the end of each plateau.
    pub last: Option<f64>,
    /// Told how many more bytes have been read.
    pub progress: &'a (dyn Fn(u64) + Sync),
}

/// What is left of a batch once its points have been handed on.
pub struct BatchEnd<O> {
    /// One for each log; or why there was no point at all.
    pub observers: Result<Vec<O>>,
    /// Sentences on the lines and readings that were left out.
    pub warnings: Vec<String>,
    /// Why a log gave no point, for each other one that gave none.
    pub barren: Vec<Error>,
}

impl Batch<'_> {
    /// Hands `take` the points in order, some at a time, while the logs are read side by side.
    ///
    /// Each log's samples also go to an observer of its own.
    pub fn run<O: Observer>(
        &self,
        reducer: &Reducer,
        reduction: Reduction,
        observer: impl Fn(&Conversion) -> O + Sync,
        mut take: impl FnMut(Vec<Point>) -> Result<()>,
    ) -> Result<BatchEnd<O>> {
        let &Self { logs: paths, join, cut, from, to, last, progress } = self;
        if paths.iter().filter(|path| path.as_os_str() == "-").count() > 1 {
            return Err(Error::input("standard input can be read only once").help("give - once"));
        }
        if cut == Cut::Per(Per::Label) && reducer.rig().log.label.is_none() {
            return Err(Error::input("--per label needs a column of labels, and the rig file names none")
                .help("name it in the rig file, as in [log] label = \"Setpoint\", or add --set log.label=Setpoint"));
        }
        let job = LogJob { rig: reducer.rig(), cut, from, to, last, progress, logs: paths };
        let (mut count, mut logs, mut strays) = (0, Vec::new(), StrayLabels::default());
        let (cases, mut day_zero) = (&reducer.rig().cases, None);
        let runs = paths.chunks(if join { paths.len().max(1) } else { 1 });
        job.side_by_side(runs, &observer, |found| match found {
            LogEvent::Plateaus(origin, mut plateaus) => {
                for plateau in &mut plateaus {
                    day_zero = day_zero.or(plateau.start_time);
                    plateau.day_zero = day_zero;
                    strays.see(cases, plateau.label.as_deref());
                }
                let first = count + 1;
                count += plateaus.len();
                let numbered = plateaus.into_par_iter().enumerate().with_min_len(16);
                let reduce = |(index, plateau)| {
                    reduction(reducer, first + index, Arc::clone(&origin), plateau)
                };
                take(numbered.map(reduce).collect())
            }
            LogEvent::End(log) => log.map(|log| logs.push(log)),
        })?;
        let warnings = logs
            .iter()
            .flat_map(|log| log.warnings.iter().cloned())
            .chain(strays.warning(cases))
            .collect();
        let mut barren: Vec<_> = logs.iter_mut().filter_map(|log| log.barren.take()).collect();
        let failure = if count == 0 { barren.pop() } else { None };
        let observers =
            failure.map_or_else(|| Ok(logs.into_iter().map(|log| log.observer).collect()), Err);
        Ok(BatchEnd { observers, warnings, barren })
    }
}

impl LogJob<'_> {
    /// Reads as many logs at once as there are cores, and hands on what they give in the logs' order.
    fn side_by_side<O: Observer>(
        &self,
        mut waiting: std::slice::Chunks<PathBuf>,
        observer: &(impl Fn(&Conversion) -> O + Sync),
        mut take: impl FnMut(LogEvent<O>) -> Result<()>,
    ) -> Result<()> {
        const MOST_AT_ONCE: usize = 4;
        thread::scope(|scope| {
            let start = |paths| {
                let (sender, receiver) = sync_channel(2);
                scope.spawn(move || self.run(paths, observer, &sender));
                receiver
            };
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
