//! The slow work on the disk, on a thread of its own so that it never holds up a sample.

use std::collections::BTreeMap;
use std::fs::File;
use std::path::PathBuf;
use std::sync::mpsc::{self, RecvTimeoutError};
use std::sync::{Arc, Mutex, PoisonError};
use std::thread::{self, JoinHandle};
use std::time::{Duration, Instant};

use super::STATUS;
use crate::output::{write_notes, write_whole};
use crate::reduce::notes::NoteEntry;

const BETWEEN_SYNCS: Duration = Duration::from_millis(500);

#[derive(Debug)]
enum DiskJob {
    Replace(PathBuf, Vec<u8>),
    Follow(File),
    AddNotes(PathBuf, Vec<NoteEntry>),
}

/// Syncs the files that grow, and replaces those that are written whole, trying until it can.
#[derive(Debug)]
pub struct DiskWriter {
    jobs: mpsc::Sender<DiskJob>,
    fault: Arc<Mutex<Option<String>>>,
    thread: JoinHandle<Option<String>>,
}

impl DiskWriter {
    pub fn start(growing: Vec<File>) -> Self {
        let (jobs, requests) = mpsc::channel();
        let fault = Arc::new(Mutex::new(None));
        let shared = fault.clone();
        let thread = thread::spawn(move || {
            let mut chores = Chores {
                growing: growing.into_iter().map(|file| (file, 0)).collect(),
                due: BTreeMap::new(),
                notes: BTreeMap::new(),
            };
            let mut next = Instant::now();
            loop {
                match requests.recv_timeout(next.saturating_duration_since(Instant::now())) {
                    Ok(DiskJob::Replace(path, content)) => drop(chores.due.insert(path, content)),
                    Ok(DiskJob::AddNotes(log, entries)) => {
                        chores.notes.entry(log).or_default().extend(entries)
                    }
                    Ok(DiskJob::Follow(file)) => {
                        chores.growing.pop();
                        chores.growing.push((file, 0));
                    }
                    Err(RecvTimeoutError::Disconnected) => return chores.finish().err(),
                    Err(RecvTimeoutError::Timeout) => {}
                }
                if Instant::now() >= next {
                    next = Instant::now() + BETWEEN_SYNCS;
                    let fault = chores.run().err();
                    *shared.lock().unwrap_or_else(PoisonError::into_inner) = fault;
                }
            }
        });
        Self { jobs, fault, thread }
    }

    pub fn replace(&self, path: PathBuf, content: Vec<u8>) {
        // The thread outlives its sender.
        let _ = self.jobs.send(DiskJob::Replace(path, content));
    }

    pub fn add_notes(&self, log: PathBuf, entries: Vec<NoteEntry>) {
        let _ = self.jobs.send(DiskJob::AddNotes(log, entries));
    }

    /// `file` has taken the place of the last of those that grow.
    pub fn follow(&self, file: File) {
        let _ = self.jobs.send(DiskJob::Follow(file));
    }

    pub fn fault(&self) -> Option<String> {
        self.fault.lock().unwrap_or_else(PoisonError::into_inner).clone()
    }

    /// Does what is left, and gives the fault if that fails.
    pub fn finish(self) -> Option<String> {
        drop(self.jobs);
        self.thread.join().unwrap_or_else(|_| Some("the files could not be synced".into()))
    }
}

struct Chores {
    /// Each with its length when it was last synced.
    growing: Vec<(File, u64)>,
    due: BTreeMap<PathBuf, Vec<u8>>,
    /// By log, the entries that its notes file still lacks.
    notes: BTreeMap<PathBuf, Vec<NoteEntry>>,
}

impl Chores {
    fn finish(&mut self) -> Result<(), String> {
        if self.run().is_ok() && self.due.is_empty() {
            return Ok(());
        }
        thread::sleep(BETWEEN_SYNCS);
        self.run()
    }

    fn run(&mut self) -> Result<(), String> {
        for (file, synced) in &mut self.growing {
            let length = file.metadata().map_or(u64::MAX, |metadata| metadata.len());
            if length != *synced {
                file.sync_data().map_err(|cause| format!("cannot sync the recording: {cause}"))?;
                *synced = length;
            }
        }
        let mut fault = Ok(());
        self.notes.retain(|log, entries| {
            let added = write_notes(log, entries);
            added.inspect_err(|error| fault = Err(format!("{error}. hxrig keeps trying"))).is_err()
        });
        // A table that a spreadsheet holds open cannot be replaced on Windows. It must not hold up the other.
        self.due.retain(|path, content| {
            let written = write_whole(Some(path), content);
            let help = "If another program has it open, close that: hxrig keeps trying";
            // A virus scanner may hold the status for a moment. It is no record, and is soon replaced.
            if let (Err(error), false) = (&written, path.ends_with(STATUS)) {
                fault = Err(format!("{error}. {help}"));
            }
            written.is_err()
        });
        fault
    }
}
