//! Where results go: standard output, or a file that is replaced only once they are whole.

use std::fs::{self, File};
use std::io::{self, BufWriter, Write};
use std::path::{Path, PathBuf};

use crate::base::error::{Error, Result};
use crate::reduce::notes::{NoteEntry, notes_path, with_entries};

pub struct Destination {
    out: BufWriter<Box<dyn Write + Send>>,
    /// As the user gave it. Its real path is no name for a message: on Windows that begins `\\?\`.
    name: PathBuf,
    draft: Option<DraftFile>,
}

/// Where a file is written until it is whole, and the real path that it then moves to.
struct DraftFile {
    path: PathBuf,
    goal: PathBuf,
}

impl Destination {
    /// Standard output, if there is no `path`.
    pub fn open(path: Option<&Path>) -> Result<Self> {
        let Some(path) = path else {
            return Ok(Self {
                out: BufWriter::new(Box::new(io::stdout())),
                name: "standard output".into(),
                draft: None,
            });
        };
        let goal = fs::canonicalize(path).unwrap_or_else(|_| path.into());
        let failed = |cause| Error::io("write", path, &cause);
        let existing = fs::metadata(&goal).ok();
        if existing.as_ref().is_some_and(|file| file.permissions().readonly()) {
            return Err(failed(io::ErrorKind::PermissionDenied.into()));
        }
        // A device or a pipe cannot be replaced, only written to.
        let replaceable = existing.is_none_or(|file| file.is_file());
        let draft = replaceable.then(|| DraftFile {
            path: goal.with_added_extension(format!("{}.part", std::process::id())),
            goal,
        });
        let file =
            File::create(draft.as_ref().map_or(path, |draft| &draft.path)).map_err(failed)?;
        Ok(Self { out: BufWriter::new(Box::new(file)), name: path.into(), draft })
    }

    pub fn write(&mut self, bytes: &[u8]) -> Result<()> {
        self.out.write_all(bytes).map_err(|cause| self.failed(&cause))
    }

    pub(super) fn writer(&mut self) -> impl Write + Send {
        &mut self.out
    }

    pub fn finish(mut self) -> Result<()> {
        self.out.flush().map_err(|cause| self.failed(&cause))?;
        self.close();
        if let Some(draft) = &self.draft {
            fs::rename(&draft.path, &draft.goal).map_err(|cause| self.failed(&cause))?;
            self.draft = None;
        }
        Ok(())
    }

    /// Windows will neither rename nor remove a file that is open.
    fn close(&mut self) {
        self.out = BufWriter::with_capacity(0, Box::new(io::sink()));
    }

    fn failed(&self, cause: &io::Error) -> Error {
        Error::io("write", &self.name, cause)
    }
}

impl Drop for Destination {
    fn drop(&mut self) {
        self.close();
        if let Some(draft) = &self.draft {
            // The error that led here is the one to report.
            fs::remove_file(&draft.path).ok();
        }
    }
}

/// Writes a file that the user will go on to edit, and so never replaces one.
pub fn write_new(path: &Path, bytes: &[u8]) -> Result<()> {
    refuse_existing(path)?;
    write_whole(Some(path), bytes)
}

pub fn refuse_existing(path: &Path) -> Result<()> {
    match path.symlink_metadata() {
        Ok(_) => Err(Error::input(format!("{} already exists", path.display()))
            .help("hxrig will not replace it: rename it or delete it first")),
        Err(_) => Ok(()),
    }
}

/// Adds `entries` to the notes file beside `log`, which is whole at every moment.
pub fn write_notes(log: &Path, entries: &[NoteEntry]) -> Result<()> {
    write_whole(Some(&notes_path(log)), with_entries(log, entries)?.as_bytes())
}

/// Writes all of `bytes` to `path`, or to standard output.
pub fn write_whole(path: Option<&Path>, bytes: &[u8]) -> Result<()> {
    let mut destination = Destination::open(path)?;
    destination.write(bytes)?;
    destination.finish()
}
