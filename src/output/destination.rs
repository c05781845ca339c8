//! Where results go: standard output, or a file that is replaced only once they are whole.

use std::fs::{self, File};
use std::io::{self, BufWriter, Write};
use std::path::{Path, PathBuf};

use crate::base::error::{Error, Result};

pub struct Destination {
    out: BufWriter<Box<dyn Write + Send>>,
    name: PathBuf,
    /// Where the file is written until it is whole.
    draft: Option<PathBuf>,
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
        let name = fs::canonicalize(path).unwrap_or_else(|_| path.into());
        let failed = |cause| Error::io("write", path, &cause);
        let existing = fs::metadata(&name).ok();
        if existing.as_ref().is_some_and(|file| file.permissions().readonly()) {
            return Err(failed(io::ErrorKind::PermissionDenied.into()));
        }
        // A device or a pipe cannot be replaced, only written to.
        let replaceable = existing.is_none_or(|file| file.is_file());
        let draft =
            replaceable.then(|| name.with_added_extension(format!("{}.part", std::process::id())));
        let file = File::create(draft.as_ref().unwrap_or(&name)).map_err(failed)?;
        Ok(Self { out: BufWriter::new(Box::new(file)), name, draft })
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
            fs::rename(draft, &self.name).map_err(|cause| self.failed(&cause))?;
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
            fs::remove_file(draft).ok();
        }
    }
}

/// Writes all of `bytes` to `path`, or to standard output.
pub fn write_whole(path: Option<&Path>, bytes: &[u8]) -> Result<()> {
    let mut destination = Destination::open(path)?;
    destination.write(bytes)?;
    destination.finish()
}
