//! The slow work on the disk, on a thread of its own so that it never holds up a sample.

use std::collections::BTreeMap;
use std::fs::File;
use std::path::PathBuf;
use std::sync::mpsc::{self, RecvTimeoutError};
use std::sync::{Arc, Mutex, PoisonError};
use std::thread::{self, JoinHandle};
use std::time::{Duration, Instant};

use crate::output::write_whole;

const BETWEEN_SYNCS: Duration = Duration::from_millis(500);

/// Syncs the files that grow, and replaces those that are written whole, trying until it can.
#[derive(Debug)]
pub struct DiskWriter {
    replacements: mpsc::Sender<(PathBuf, Vec<u8>)>,
    fault: Arc<Mutex<Option<String>>>,
    thread: JoinHandle<Option<String>>,
}

impl DiskWriter {
    pub fn start(growing: Vec<File>) -> Self {
        let (replacements, requests) = mpsc::channel();
        let fault = Arc::new(Mutex::new(None));
        let shared = fault.clone();
        let thread = thread::spawn(move || {
            let mut chores = Chores {
                growing: growing.into_iter().map(|file| (file, 0)).collect(),
                due: BTreeMap::new(),
            };
            let mut next = Instant::now();
            loop {
                match requests.recv_timeout(next.saturating_duration_since(Instant::now())) {
                    Ok((path, content)) => drop(chores.due.insert(path, content)),
                    Err(RecvTimeoutError::Disconnected) => return chores.run().err(),
                    Err(RecvTimeoutError::Timeout) => {}
                }
                if Instant::now() >= next {
                    next = Instant::now() + BETWEEN_SYNCS;
                    let fault = chores.run().err();
                    *shared.lock().unwrap_or_else(PoisonError::into_inner) = fault;
                }
            }
        });
        Self { replacements, fault, thread }
    }

    pub fn replace(&self, path: PathBuf, content: Vec<u8>) {
        // The thread outlives its sender.
        let _ = self.replacements.send((path, content));
    }

    pub fn fault(&self) -> Option<String> {
        self.fault.lock().unwrap_or_else(PoisonError::into_inner).clone()
    }

    /// Does what is left, and gives the fault if that fails.
    pub fn finish(self) -> Option<String> {
        drop(self.replacements);
        self.thread.join().unwrap_or_else(|_| Some("the files could not be synced".into()))
    }
}

struct Chores {
    /// Each with its length when it was last synced.
    growing: Vec<(File, u64)>,
    due: BTreeMap<PathBuf, Vec<u8>>,
}

impl Chores {
    fn run(&mut self) -> Result<(), String> {
        for (file, synced) in &mut self.growing {
            let length = file.metadata().map_or(u64::MAX, |metadata| metadata.len());
            if length != *synced {
                file.sync_data().map_err(|cause| format!("cannot sync the recording: {cause}"))?;
                *synced = length;
            }
        }
        while let Some(entry) = self.due.first_entry() {
            write_whole(Some(entry.key()), entry.get()).map_err(|error| error.to_string())?;
            entry.remove();
        }
        Ok(())
    }
}
