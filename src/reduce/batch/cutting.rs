//! One log → its plateaus, cut as the user asked.

use std::path::{Path, PathBuf};
use std::sync::Arc;
use std::sync::mpsc::SyncSender;

use super::cutter::{Cut, PointCutter};
use crate::base::error::{Error, Result};
use crate::base::text::elapsed;
use crate::channel::{ChannelId, Conversion, Sample};
use crate::log::{Log, LogFiles, Reader, Times, Timing, Window};
use crate::reduce::Origin;
use crate::reduce::health::standard_heading;
use crate::reduce::notes::{LogNotes, refuse_as_log};
use crate::rig::Rig;
use crate::steady::{Detector, Hindsight, Per, Plateau, Remedies};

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
    pub last: Option<f64>,
    pub progress: &'a (dyn Fn(u64) + Sync),
}

/// Which of a log's samples the user wants.
#[derive(Clone, Copy)]
struct SampleChoice {
    window: Option<Window>,
    /// How many are still to be passed over, before the last step back in time.
    earlier: u64,
}

impl SampleChoice {
    #[inline(always)]
    fn takes(&mut self, sample: &Sample) -> bool {
        let Some(window) = self.window else { return true };
        let is_earlier = self.earlier > 0;
        self.earlier -= u64::from(is_earlier);
        !is_earlier && window.contains(sample.time)
    }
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
        paths.iter().try_for_each(|path| refuse_as_log(path))?;
        let counts_back = self.from.into_iter().chain(self.to).any(Window::counts_back);
        let files = LogFiles::new(paths, counts_back || self.last.is_some())?;
        let reader = self.reader(&files)?;
        let origin = Arc::new(Origin {
            name: reader.log().name().into(),
            log: files.first_file().cloned(),
            conversion: reader.conversion().clone(),
        });
        self.rig.check_units(&origin.conversion)?;
        let mut batch = PendingPlateaus {
            rig: self.rig,
            origin: &origin,
            sender,
            notes: LogNotes::read(paths)?,
            hindsight: Hindsight::new(&self.rig.channels),
            size: if self.cut == Cut::Rows { 1000 } else { 100 },
            plateaus: Vec::new(),
            any: false,
            has_clock: false,
        };
        let mut wanted = self.wanted(&reader, counts_back.then_some(&files))?;
        let mut cutter = self.cutter(&files, wanted, &origin.conversion)?;
        let mut observer = observer(&origin.conversion);
        let summary = reader.for_each(
            self.progress,
            #[inline(always)]
            |sample| {
                observer.see(&sample);
                batch.hindsight.see(&sample);
                if wanted.takes(&sample) {
                    cutter.push(&sample, |plateau| batch.add(plateau))
                } else {
                    Ok(())
                }
            },
        )?;
        cutter.finish().into_iter().try_for_each(|plateau| batch.add(plateau))?;
        batch.send()?;

        let name = &origin.name;
        let headings = self.rig.channels.iter().enumerate().filter_map(|(index, channel)| {
            Some(standard_heading(channel, ChannelId(index), &origin.conversion)?.to_string())
        });
        let warnings =
            headings.chain(summary.warnings()).chain(cutter.doubts()).chain(batch.doubts());
        let warnings: Vec<_> = warnings.map(|warning| format!("{name}: {warning}")).collect();
        observer.end(&warnings);
        let barren =
            (!batch.any).then(|| self.why_barren(&files, name, &cutter, batch.hindsight.latest));
        Ok(Finished { observer, warnings, barren })
    }

    fn reader(&self, files: &LogFiles) -> Result<Reader> {
        let log = files.open(&self.rig.log)?;
        let is_timed = self.from.is_some() || self.to.is_some() || self.last.is_some();
        let needs_times = match self.cut {
            Cut::Rows => is_timed,
            Cut::Per(Per::Label | Per::Log) => {
                is_timed || !matches!(log.times(), Ok(Times::Absent))
            }
            Cut::Steady | Cut::Per(Per::Period(_)) => true,
        };
        let timing = if needs_times { Timing::Required } else { Timing::Optional };
        log.bind(&self.rig.channels, timing)
            .map_err(|error| self.suggest_joining(files.paths, error))
    }

    /// The `files` are given if they must be read once first, to find where they end.
    fn wanted(&self, reader: &Reader, files: Option<&LogFiles>) -> Result<SampleChoice> {
        let (mut last, mut count, mut earlier) = (0.0, 0, 0);
        if let Some(files) = files {
            let see = |sample: Sample| {
                if sample.time < std::mem::replace(&mut last, sample.time)
                    && self.from.is_some_and(Window::counts_back)
                {
                    earlier = count;
                }
                count += 1;
                Ok(())
            };
            self.reader(files)?.for_each_raw(|_| {}, see)?;
        }
        let window = self.from.or(self.to).map(|_| reader.window(self.from, self.to, last));
        Ok(SampleChoice { window: window.transpose()?, earlier })
    }

    /// For `--last`, this reads the `files` once first, to find the plateaus.
    fn cutter(
        &self,
        files: &LogFiles,
        mut wanted: SampleChoice,
        conversion: &Conversion,
    ) -> Result<PointCutter> {
        let mut cutter = PointCutter::new(self.cut, self.rig, conversion);
        let Some(last) = self.last else { return Ok(cutter) };
        let mut wholes = Vec::new();
        let mut keep = |plateau| {
            wholes.push(Plateau { levels: Vec::new(), ..plateau });
            Ok(())
        };
        let push = |sample: Sample| {
            if wanted.takes(&sample) { cutter.push(&sample, &mut keep) } else { Ok(()) }
        };
        self.reader(files)?.for_each(|_| {}, push)?;
        cutter.finish().into_iter().try_for_each(keep)?;
        Ok(cutter.then_last(last, wholes, self.rig, conversion))
    }

    /// Why the log of this `name`, whose last sample is at `end`, has given no plateau.
    fn why_barren(&self, files: &LogFiles, name: &str, cutter: &PointCutter, end: f64) -> Error {
        if let Some(detector) = cutter.detector() {
            let error = detector.nothing_steady(name);
            let advice = self
                .remedy(files, detector)
                .or(error.advice().map(String::from))
                .unwrap_or_default();
            let per_label = match self.rig.log.label {
                Some(_) => {
                    "To average each set-point instead, give --per label, and --last T for its end alone"
                }
                None => {
                    "If a column numbers the set-points, name it as `[log] label`, and give --per label"
                }
            };
            return error.help(format!("{advice}.\n{per_label}"));
        }
        match self.cut {
            _ if self.from.or(self.to).is_some() && !end.is_nan() => {
                Error::nothing(format!("{name} has no sample between --from and --to"))
                    .help(format!("it runs from 0:00 to {}", elapsed(end)))
            }
            Cut::Per(Per::Label) => Error::nothing(format!("{name} has no row with a label"))
                .help("check `[log] label`; `hxrig inspect` shows what each column holds"),
            _ => Error::nothing(format!("{name} has no rows"))
                .help("`hxrig inspect` shows what was found in it"),
        }
    }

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
    fn remedy(&self, files: &LogFiles, detector: &Detector) -> Option<String> {
        /// A shorter window, or cycles, may be needed before the bands can be judged.
        const MOST_READINGS: usize = 3;
        let mut remedies = Remedies::after(detector);
        if !files.can_be_reread() {
            return remedies.untried();
        }
        (0..MOST_READINGS).find_map(|_| {
            let reader = (!remedies.is_empty()).then(|| self.reader(files))?.ok()?;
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
    rig: &'a Rig,
    origin: &'a Arc<Origin>,
    sender: &'a SyncSender<LogEvent<O>>,
    notes: LogNotes,
    hindsight: Hindsight,
    size: usize,
    plateaus: Vec<Plateau>,
    any: bool,
    has_clock: bool,
}

impl<O> PendingPlateaus<'_, O> {
    /// Sentences on what could not be checked or applied.
    fn doubts(&self) -> impl Iterator<Item = String> {
        let has_due = self
            .rig
            .channels
            .iter()
            .any(|channel| channel.due.is_some() && !channel.uses.is_empty());
        let undated = (has_due && self.any && !self.has_clock)
            .then(|| "it has no dates, so no instrument's `due` date is checked".into());
        self.notes.unmatched().into_iter().chain(undated)
    }

    fn add(&mut self, mut plateau: Plateau) -> Result<()> {
        self.has_clock |= plateau.start_time.is_some();
        self.hindsight.mark(&mut plateau);
        self.notes.apply(&mut plateau, &self.rig.channels, &self.origin.conversion);
        self.plateaus.push(plateau);
        if self.plateaus.len() < self.size { Ok(()) } else { self.send() }
    }

    fn send(&mut self) -> Result<()> {
        self.any |= !self.plateaus.is_empty();
        let found = LogEvent::Plateaus(Arc::clone(self.origin), std::mem::take(&mut self.plateaus));
        self.sender.send(found).map_err(|_| Error::nothing("the results are no longer wanted"))
    }
}
