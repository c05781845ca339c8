//! `RIG LOG...`: the points of a campaign, for every command that takes one.

use std::path::PathBuf;

use rayon::prelude::*;

use super::rig_args::{PartArgs, warned};
use crate::base::error::{Error, Result};
use crate::base::formula::Predicate;
use crate::base::keys::Task;
use crate::base::text::plain;
use crate::base::units::duration;
use crate::channel::Conversion;
use crate::output::console::{self, Progress};
use crate::reduce::batch::{Batch, Cut, Observer, PointFilter, Reduction, count_rows};
use crate::reduce::notes::notes_path;
use crate::reduce::{Point, Reducer};
use crate::rig::Rig;
use crate::steady::Per;

#[derive(Debug, clap::Args)]
pub struct CampaignArgs {
    #[command(flatten)]
    pub rig: PartArgs,

    /// The logs: text files, workbooks or TDMS files; - is standard input
    #[arg(value_name = "LOG", required = true)]
    pub logs: Vec<PathBuf>,

    #[command(flatten)]
    pub cutting: CutArgs,

    /// Keep only the points for which this holds, as in "re_dh > 300 and label == 'parallel'"
    #[arg(long = "where", value_name = "EXPR", allow_hyphen_values = true)]
    pub condition: Option<String>,
}

/// How logs are cut into points, and whether a rejected one is a failure.
#[derive(Debug, Default, PartialEq, clap::Args)]
pub struct CutArgs {
    /// Take each row as a point, instead of looking for steady stretches
    #[arg(long, conflicts_with_all = ["from", "to", "per", "last"])]
    rows: bool,

    /// Make one point of each `label`, each `log`, or each period such as "1 h", steady or not
    #[arg(long, value_name = "label|log|T")]
    per: Option<Per>,

    /// Use only the last T of each point, as in 90s or "3 min"
    #[arg(long, value_name = "T", value_parser = length)]
    last: Option<f64>,

    /// Make one point of each log, steady or not, starting at this time: 300, "5 min", 09:05:00, or -30 from the end
    #[arg(long, value_name = "T", allow_hyphen_values = true)]
    from: Option<String>,

    /// End that point at this time
    #[arg(long, value_name = "T", allow_hyphen_values = true)]
    to: Option<String>,

    /// The logs are one run, from several loggers: merge them by time
    #[arg(long)]
    join: bool,

    /// Exit with status 1 if any point is rejected, but for those that you have excluded
    #[arg(long)]
    strict: bool,
}

/// The same rig, with a result for each name in `--where` that needs one.
pub fn ask_for_condition(rig: Rig, condition: Option<&str>) -> Result<Rig> {
    let predicate = condition.and_then(|text| Predicate::parse(text).ok());
    let names = predicate.iter().flat_map(Predicate::names).map(|name| name.text.as_str());
    rig.asked(|asking| asking.add("--where", names))
}

fn length(text: &str) -> Result<f64> {
    Some(duration(text)?)
        .filter(|seconds| *seconds > 0.0)
        .ok_or_else(|| Error::input("it must be more than zero"))
}

impl CampaignArgs {
    /// The rig, after its cautions for these `tasks`, with a result for each name in the condition that needs one.
    pub fn load(&self, tasks: &[Task]) -> Result<Rig> {
        warned(self.load_quietly()?, tasks)
    }

    pub fn load_quietly(&self) -> Result<Rig> {
        self.load_by_station(false)
    }

    /// With `stations`, each point gives a row for each of its stations.
    pub fn load_by_station(&self, stations: bool) -> Result<Rig> {
        ask_for_condition(self.rig.load_quietly(stations)?, self.condition.as_deref())
    }

    /// Every file that the results come from: the rig's, the logs, and then any notes on those.
    pub fn inputs(&self, rig: &Rig) -> Vec<PathBuf> {
        let notes = self.logs.iter().map(|log| notes_path(log)).filter(|path| path.is_file());
        rig.files.iter().chain(&self.logs).cloned().chain(notes).collect()
    }

    pub fn is_joined(&self) -> bool {
        self.cutting.join
    }

    /// How the user asked for the logs to be cut into points.
    pub fn cut(&self, rig: &Rig) -> Cut {
        let CutArgs { rows, per, from, to, .. } = &self.cutting;
        match per {
            Some(per) => Cut::Per(*per),
            None if from.is_some() || to.is_some() => Cut::Per(Per::Log),
            None if *rows || rig.log.rows => Cut::Rows,
            None => Cut::Steady,
        }
    }

    /// Whatever on the command line changes the results, as it could be typed again.
    pub fn options(&self) -> Vec<String> {
        let CutArgs { rows, per, last, from, to, join, .. } = &self.cutting;
        let seconds = |seconds: f64| format!("{}s", plain(seconds, 9));
        let per = per.map(|per| match per {
            Per::Log => "log".into(),
            Per::Label => "label".into(),
            Per::Period(length) => seconds(length),
        });
        let last = last.map(seconds);
        let valued = [
            ("--per", &per),
            ("--last", &last),
            ("--from", from),
            ("--to", to),
            ("--where", &self.condition),
            ("--part", &self.rig.part),
        ];
        let valued = valued.into_iter().filter_map(|(flag, value)| Some((flag, value.as_ref()?)));
        let valued = valued.chain(self.rig.file.set.iter().map(|text| ("--set", text)));
        let flags = [rows.then(|| "--rows".to_owned()), join.then(|| "--join".to_owned())];
        flags
            .into_iter()
            .flatten()
            .chain(valued.map(|(flag, value)| format!("{flag} {value}")))
            .collect()
    }

    /// How many points there are sure to be, where there could be more than `most`.
    pub fn fewest_points(&self, rig: &Rig, cut: Cut, most: u64) -> u64 {
        let CutArgs { from, to, join, .. } = &self.cutting;
        let is_every_row =
            cut == Cut::Rows && !join && from.is_none() && to.is_none() && self.condition.is_none();
        // A file of under a byte for each row is not worth counting, and a pipe cannot be read twice.
        let files = || self.logs.iter().filter(|path| path.is_file());
        let size: u64 = files().filter_map(|path| Some(path.metadata().ok()?.len())).sum();
        if is_every_row && size > most {
            files().map(|path| count_rows(rig, path, most)).sum()
        } else {
            0
        }
    }

    /// Under `--strict`, any rejection is a failure.
    pub fn judge(&self, rejected: usize) -> Result<()> {
        match self.cutting.strict && rejected > 0 {
            true => Err(Error::nothing(format!(
                "--strict allows no rejected point, and found {rejected}"
            ))),
            false => Ok(()),
        }
    }

    /// All the points, with their uncertainties. There is at least one.
    pub fn points(&self, reducer: &Reducer) -> Result<Vec<Point>> {
        self.collect(reducer, self.cut(reducer.rig()), Reducer::point)
    }

    /// All that [`stream`](Self::stream) would hand on.
    pub fn collect(&self, reducer: &Reducer, cut: Cut, reduction: Reduction) -> Result<Vec<Point>> {
        let mut all = Vec::new();
        self.each(reducer, cut, reduction, |points| all.extend(points))?;
        Ok(all)
    }

    /// As [`stream`](Self::stream), for a caller that needs no samples and cannot fail.
    pub fn each(
        &self,
        reducer: &Reducer,
        cut: Cut,
        reduction: Reduction,
        mut take: impl FnMut(Vec<Point>),
    ) -> Result<()> {
        let take = |points| {
            take(points);
            Ok(())
        };
        self.stream(reducer, cut, reduction, |_| (), take).map(drop)
    }

    /// Hands `take` the points in order, some at a time, while the logs are read side by side.
    ///
    /// Each log's samples also go to an observer of its own; these are returned. Finding no point is an error.
    pub fn stream<O: Observer>(
        &self,
        reducer: &Reducer,
        cut: Cut,
        reduction: Reduction,
        observer: impl Fn(&Conversion) -> O + Sync,
        mut take: impl FnMut(Vec<Point>) -> Result<()>,
    ) -> Result<Vec<O>> {
        let mut filter =
            self.condition.as_ref().map(|text| PointFilter::new(reducer, text)).transpose()?;
        let take = |mut points: Vec<Point>| {
            if reducer.rig().is_by_station() {
                points = points.par_iter().flat_map_iter(|point| reducer.stations(point)).collect();
            }
            filter.iter_mut().for_each(|filter| filter.retain(&mut points));
            take(points)
        };
        let sizes = self
            .logs
            .iter()
            .map(|path| path.metadata().ok().filter(|file| file.is_file()).map(|file| file.len()));
        let progress = Progress::new("Reading", sizes.sum());
        let batch = Batch {
            logs: &self.logs,
            join: self.cutting.join,
            cut,
            from: self.cutting.from.as_deref(),
            to: self.cutting.to.as_deref(),
            last: self.cutting.last,
            progress: &|bytes| progress.advance(bytes),
        };
        let end = batch.run(reducer, reduction, observer, take)?;
        drop(progress);
        end.warnings.iter().for_each(|warning| console::warn(warning));
        end.barren.iter().for_each(console::warn_of);
        let observers = end.observers?;
        let notes = filter.map(PointFilter::finish).transpose()?;
        notes.iter().flatten().for_each(|note| console::note(note));
        Ok(observers)
    }
}
