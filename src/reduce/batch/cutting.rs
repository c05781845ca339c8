//! One log → its plateaus, cut as the user asked.

use std::path::{Path, PathBuf};
use std::sync::Arc;
use std::sync::mpsc::SyncSender;

use crate::base::error::{Error, Result};
use crate::base::text::elapsed;
use crate::channel::{Conversion, Sample};
use crate::log::{Log, Timing};
use crate::reduce::Origin;
use crate::rig::Rig;
use crate::steady::{Average, Detector, Plateau, Remedies};

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Cut {
    /// Wherever the rig is steady.
    Steady,
    Rows,
    /// One point, over the user's own window.
    Average,
}

/// Something that looks at every sample of a log as it goes by.
pub trait Observer: Send {
    fn see(&mut self, sample: &Sample);

    /// The log has ended, and its reader has these things to say of it.
    fn end(&mut self, _warnings: &[String]) {}
}

impl Observer for () {
    fn see(&mut self, _sample: &Sample) {}
}

/// What a log gives, in this order.
pub enum LogEvent<O> {
    Plateaus(Arc<Origin>, Vec<Plateau>),
    End(Result<Finished<O>>),
}

pub struct Finished<O> {
    pub observer: O,
    pub warnings: Vec<String>,
    /// Why it gave no plateau, if it gave none.
    pub barren: Option<Error>,
}

/// What is the same for every log.
pub struct LogJob<'a> {
    pub rig: &'a Rig,
    /// All that were given.
    pub logs: &'a [PathBuf],
    pub cut: Cut,
    pub from: Option<&'a str>,
    pub to: Option<&'a str>,
    pub progress: &'a (dyn Fn(u64) + Sync),
}

enum PointCutter {
    Steady(Box<Detector>),
    Rows,
    Average(Box<Average>),
}

impl LogJob<'_> {
    pub fn run<O: Observer>(
        &self,
        paths: &[PathBuf],
        observer: &impl Fn(&Conversion) -> O,
        sender: &SyncSender<LogEvent<O>>,
    ) {
        // If no one is listening, another log or the output has already failed.
        sender.send(LogEvent::End(self.read(paths, observer, sender))).ok();
    }

    fn read<O: Observer>(
        &self,
        paths: &[PathBuf],
        observer: &impl Fn(&Conversion) -> O,
        sender: &SyncSender<LogEvent<O>>,
    ) -> Result<Finished<O>> {
        let Rig { channels, steady, .. } = self.rig;
        let windowed = self.from.is_some() || self.to.is_some();
        let timing =
            if self.cut == Cut::Rows && !windowed { Timing::Optional } else { Timing::Required };
        let reader = Log::open_joined(paths, &self.rig.log)?.bind(channels, timing);
        let reader = reader.map_err(|error| self.suggest_joining(paths, error))?;
        let window = windowed.then(|| reader.window(self.from, self.to)).transpose()?;
        let origin = Arc::new(Origin {
            name: reader.log().name().into(),
            conversion: reader.conversion().clone(),
        });
        self.rig.check_units(&origin.conversion)?;

        let mut observer = observer(&origin.conversion);
        let mut cutter = match self.cut {
            Cut::Steady => {
                PointCutter::Steady(Box::new(Detector::new(channels, steady, &origin.conversion)))
            }
            Cut::Rows => PointCutter::Rows,
            Cut::Average => {
                PointCutter::Average(Box::new(Average::new(channels, steady, &origin.conversion)))
            }
        };
        let mut batch = PendingPlateaus {
            origin: &origin,
            sender,
            size: if self.cut == Cut::Rows { 1000 } else { 100 },
            plateaus: Vec::new(),
            any: false,
        };
        let mut last_time = 0.0;
        let summary = reader.for_each(
            self.progress,
            #[inline(always)]
            |sample| {
                observer.see(&sample);
                last_time = sample.time;
                match &mut cutter {
                    _ if window.is_some_and(|window| !window.contains(sample.time)) => Ok(()),
                    PointCutter::Steady(detector) => {
                        detector.push(&sample).map_or(Ok(()), |plateau| batch.add(plateau))
                    }
                    PointCutter::Rows => batch.add(Plateau::of_sample(&sample)),
                    PointCutter::Average(average) => {
                        average.push(&sample);
                        Ok(())
                    }
                }
            },
        )?;

        let name = &origin.name;
        let empty = || match window {
            Some(_) => Error::nothing(format!("{name} has no sample between --from and --to"))
                .help(format!("it runs from 0:00 to {}", elapsed(last_time))),
            None => Error::nothing(format!("{name} has no rows"))
                .help("`hxrig inspect` shows what was found in it"),
        };
        let (last, why, doubt) = match cutter {
            PointCutter::Steady(mut detector) => {
                let (last, why) = (detector.finish(), detector.nothing_steady(name));
                let is_barren = last.is_none() && !batch.any && batch.plateaus.is_empty();
                let advice = is_barren.then(|| self.remedy(paths, &detector)).flatten();
                (
                    last,
                    advice.into_iter().fold(why, Error::help),
                    [detector.spike_doubt(), detector.window_doubt()],
                )
            }
            PointCutter::Rows => (None, empty(), [None, None]),
            PointCutter::Average(mut average) => {
                (average.finish(), empty(), [average.spike_doubt(), None])
            }
        };
        batch.plateaus.extend(last);
        batch.send()?;
        let warnings = summary.warnings().into_iter().chain(doubt.into_iter().flatten());
        let warnings: Vec<_> = warnings.map(|warning| format!("{name}: {warning}")).collect();
        observer.end(&warnings);
        Ok(Finished { observer, warnings, barren: (!batch.any).then_some(why) })
    }
}

impl LogJob<'_> {
    /// Adds `--join` to the help of a log that lacks channels, if the logs have them all together.
    fn suggest_joining(&self, paths: &[PathBuf], error: Error) -> Error {
        let has_all = |log: Log| {
            let mut logged = self.rig.channels.iter().filter(|channel| !channel.is_computed());
            logged.all(|channel| log.layout().find(&channel.column, "").is_ok())
        };
        let could_join =
            paths.len() < self.logs.len() && self.logs.iter().all(|path| path.is_file());
        match could_join && Log::open_joined(self.logs, &self.rig.log).is_ok_and(has_all) {
            true => error.help("if the logs are one run, from several loggers, add --join"),
            false => error,
        }
    }

    /// The settings that would find points in a log in which `detector` found none.
    fn remedy(&self, paths: &[PathBuf], detector: &Detector) -> Option<String> {
        /// A shorter window, or cycles, may be needed before the bands can be judged.
        const MOST_READINGS: usize = 3;
        let mut remedies = Remedies::after(detector);
        if !paths.iter().all(|path| path.is_file()) {
            return remedies.untried();
        }
        (0..MOST_READINGS).find_map(|_| {
            let log = (!remedies.is_empty()).then(|| Log::open_joined(paths, &self.rig.log))?;
            let reader = log.ok()?.bind(&self.rig.channels, Timing::Required).ok()?;
            let push = |sample: Sample| {
                remedies.push(&sample);
                Ok(())
            };
            reader.for_each(|_| {}, push).ok()?;
            remedies.finish()
        })
    }
}

/// The rows of a log that would each be a point, counted until there are more than `most`.
pub fn count_rows(rig: &Rig, path: &Path, most: u64) -> u64 {
    let mut rows = 0;
    let count = |_: Sample| {
        rows += 1;
        if rows > most { Err(Error::nothing("that is enough")) } else { Ok(()) }
    };
    let reader =
        Log::open(path, &rig.log).and_then(|log| log.bind(&rig.channels, Timing::Optional));
    // Any fault is reported when the log is reduced.
    reader.and_then(|reader| reader.for_each_raw(|_| {}, count)).ok();
    rows
}

/// Plateaus on their way to be reduced.
struct PendingPlateaus<'a, O> {
    origin: &'a Arc<Origin>,
    sender: &'a SyncSender<LogEvent<O>>,
    size: usize,
    plateaus: Vec<Plateau>,
    any: bool,
}

impl<O> PendingPlateaus<'_, O> {
    fn add(&mut self, plateau: Plateau) -> Result<()> {
        self.plateaus.push(plateau);
        if self.plateaus.len() < self.size { Ok(()) } else { self.send() }
    }

    fn send(&mut self) -> Result<()> {
        self.any |= !self.plateaus.is_empty();
        let found = LogEvent::Plateaus(Arc::clone(self.origin), std::mem::take(&mut self.plateaus));
        self.sender.send(found).map_err(|_| Error::nothing("the results are no longer wanted"))
    }
}
