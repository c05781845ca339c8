//! The folder in which `monitor` records a run. Nothing that exists is ever overwritten.

mod disk_writer;
mod journal;
mod raw;

use std::fs::{self, File};
use std::io::{self, BufRead, BufReader, BufWriter, Write};
use std::path::{Path, PathBuf};

use super::feed::Feed;
use crate::base::error::{Error, Result};
use crate::base::text::counted;
use crate::channel::Sample;
use crate::instrument::live::{self, Scan};
use crate::reduce::notes::NoteEntry;
use crate::reduce::notes::run_folder::{DISCARDED, POINTS};
pub use crate::reduce::notes::run_folder::{EVENTS, RAW};
use crate::rig::Rig;
use disk_writer::DiskWriter;
use journal::Journal;
use raw::Columns;

pub const RIG: &str = "rig.toml";

pub const STATUS: &str = "status.json";
/// It is locked for as long as the run goes on. The system unlocks it, however the process ends.
pub const LOCK: &str = "running.lock";

#[derive(Debug)]
pub struct RunFolder {
    path: PathBuf,
    columns: Columns,
    /// None until the first sample shows it.
    has_clock: Option<bool>,
    header: Vec<u8>,
    raw: Journal<File>,
    events: Journal<File>,
    disk_writer: DiskWriter,
    has_discarded: bool,
    lock: File,
}

impl RunFolder {
    /// Makes a new dated folder under `runs`.
    pub fn create(runs: &Path, rig: &Rig, feed: &Feed) -> Result<Self> {
        let columns = Columns::new(&rig.channels, rig.log.label.is_some(), rig.plan.is_some());
        let mut resolved = rig.resolved();
        columns.adapt(
            &mut resolved,
            &rig.channels,
            &feed.conversion,
            &feed.header_units,
            feed.is_typed,
        );
        let text = format!(
            "# The rig as it was for this run. `hxrig reduce {RIG} {RAW}` gives its points again.\n{resolved}"
        );
        let create = || {
            let path = new_folder(runs)?;
            let lock = File::create_new(path.join(LOCK))?;
            // Some network drives have no locks. The age of the status must then tell.
            lock.lock().ok();
            let mut rig_file = File::create_new(path.join(RIG))?;
            rig_file.write_all(text.as_bytes())?;
            let (raw, events) =
                (File::create_new(path.join(RAW))?, File::create_new(path.join(EVENTS))?);
            // Where a folder can be synced, that makes the new names last.
            let _ = File::open(&path).and_then(|folder| folder.sync_all());
            let disk_writer =
                DiskWriter::start(vec![rig_file, events.try_clone()?, raw.try_clone()?]);
            let (raw, events) = (Journal::new(raw), Journal::new(events));
            Ok(Self {
                path,
                columns,
                has_clock: None,
                header: Vec::new(),
                raw,
                events,
                disk_writer,
                has_discarded: false,
                lock,
            })
        };
        create().map_err(|cause| {
            Error::io("record in", runs, &cause).help("choose another folder with --runs")
        })
    }

    pub fn path(&self) -> &Path {
        &self.path
    }

    pub fn raw_path(&self) -> PathBuf {
        self.path.join(RAW)
    }

    /// Adds a column for a field that no channel uses. Rows that are already written get an empty cell.
    pub fn add_spare_field(&mut self, name: &str) -> io::Result<()> {
        let mut wider = self.columns.clone();
        wider.add(name);
        let widened = self.has_clock.map_or(Ok(()), |has_clock| self.widen(&wider, has_clock));
        match widened {
            Ok(()) => self.columns = wider,
            Err(_) => self.columns.pass_over(),
        }
        widened
    }

    /// Replaces `raw.csv` in one step, so that it is whole at every moment.
    fn widen(&mut self, wider: &Columns, has_clock: bool) -> io::Result<()> {
        self.raw.flush();
        if let Some(fault) = &self.raw.fault {
            return Err(fault.kind().into());
        }
        let (path, draft, mut header) =
            (self.raw_path(), self.path.join("raw.csv.part"), Vec::new());
        wider.header(has_clock, &mut header);
        let replace = || {
            let mut out = BufWriter::new(File::create(&draft)?);
            out.write_all(&header)?;
            for row in BufReader::new(File::open(&path)?).split(b'\n').skip(1) {
                out.write_all(&row?)?;
                out.write_all(b",\n")?;
            }
            let file = out.into_inner()?;
            file.sync_data()?;
            let (length, copy) = (file.metadata()?.len(), file.try_clone()?);
            fs::rename(&draft, &path).map(|()| (file, copy, length))
        };
        let (file, copy, length) = replace().inspect_err(|_| drop(fs::remove_file(&draft)))?;
        self.disk_writer.follow(copy);
        self.raw.move_to(file, length);
        self.header = header;
        Ok(())
    }

    /// Records `sample` by the raw numbers that it came as.
    pub fn record(&mut self, sample: &Sample, scan: &Scan) {
        self.begin(sample.origin.is_some());
        self.raw.append(|out| self.columns.row(sample, scan, out));
    }

    fn begin(&mut self, has_clock: bool) {
        if self.has_clock.is_none() {
            self.has_clock = Some(has_clock);
            self.columns.header(has_clock, &mut self.header);
            self.raw.append(|out| out.extend(&self.header));
        }
    }

    /// `line` must be printable.
    pub fn log(&mut self, line: &str) {
        self.events.append(|out| out.extend(line.bytes().chain([b'\n'])));
    }

    /// Replaces the tables of points. That of discarded ones exists only once there has been one.
    pub fn set_points(&mut self, kept: Vec<u8>, discarded: Vec<u8>, any_discarded: bool) {
        self.disk_writer.replace(self.path.join(POINTS), kept);
        self.has_discarded |= any_discarded;
        if self.has_discarded {
            self.disk_writer.replace(self.path.join(DISCARDED), discarded);
        }
    }

    /// Adds to the notes file of `log`, which is this run's or an earlier one's.
    pub fn add_notes(&self, log: PathBuf, entries: Vec<NoteEntry>) {
        self.disk_writer.add_notes(log, entries);
    }

    pub fn set_status(&self, status: Vec<u8>) {
        self.disk_writer.replace(self.path.join(STATUS), status);
    }

    pub fn flush(&mut self) {
        self.raw.flush();
        self.events.flush();
    }

    /// Why the recording is failing, if it is.
    pub fn fault(&self) -> Option<String> {
        let refusal = self.raw.fault.as_ref().or(self.events.fault.as_ref());
        let cause = refusal.map(|cause| match cause.kind() {
            io::ErrorKind::StorageFull => "the disk is full".into(),
            _ => format!("the disk takes no more: {cause}"),
        });
        let fate = match self.raw.dropped {
            0 => "Samples wait in memory until there is room",
            _ => "Memory is full too, and samples are being lost",
        };
        cause.map(|cause| format!("{cause}. {fate}")).or_else(|| self.disk_writer.fault())
    }

    /// Writes what is left. If the disk will not take it, that is an error which says what became of it.
    pub fn close(mut self) -> Result<()> {
        self.begin(true);
        self.flush();
        let mut faults = Vec::new();
        if let Some(cause) = &self.raw.fault {
            // Half a number must not be left to be read as a whole one.
            let _ = self.raw.out().set_len(self.raw.whole);
            faults.push(format!("cannot write {}: {cause}", self.raw_path().display()));
            faults.push(self.rescue());
        }
        if self.raw.dropped > 0 {
            faults.push(format!(
                "{} could not be kept while the disk was full",
                counted(self.raw.dropped, "sample")
            ));
        }
        faults.extend(self.disk_writer.finish());
        drop(self.lock);
        fs::remove_file(self.path.join(LOCK)).ok();
        if faults.is_empty() {
            return Ok(());
        }
        Err(Error::input(faults.join("\n"))
            .help("make room on the disk, then reduce the recording with `hxrig reduce`"))
    }

    /// Saves the samples that wait in memory among the temporary files, which may be on another disk.
    fn rescue(&self) -> String {
        let waiting = self.raw.waiting();
        let rows = waiting.strip_prefix(&self.header[..]).unwrap_or(waiting);
        let samples = counted(memchr::memchr_iter(b'\n', rows).count(), "sample");
        let save = || {
            let path = new_folder(&std::env::temp_dir().join("hxrig-rescue"))?.join(RAW);
            fs::write(&path, [&self.header, rows].concat()).map(|()| path)
        };
        match save() {
            Ok(path) => format!("its last {samples} went to {} instead", path.display()),
            Err(_) => format!("its last {samples} could not be saved anywhere"),
        }
    }
}

/// `2025-03-14_09-00-00`, or that with a number after it if it exists.
fn new_folder(parent: &Path) -> io::Result<PathBuf> {
    fs::create_dir_all(parent)?;
    let stamp = live::now().strftime("%Y-%m-%d_%H-%M-%S").to_string();
    let mut path = parent.join(&stamp);
    for number in 2.. {
        match fs::create_dir(&path) {
            Err(cause) if cause.kind() == io::ErrorKind::AlreadyExists => {
                path = parent.join(format!("{stamp}_{number}"))
            }
            outcome => return outcome.map(|()| path),
        }
    }
    Err(io::ErrorKind::AlreadyExists.into())
}
