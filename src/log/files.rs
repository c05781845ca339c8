//! The files of one run, which can be read more than once even if one is a pipe.

use std::io;
use std::path::{Path, PathBuf};

use tempfile::NamedTempFile;

use super::container::Source;
use super::{Log, LogOptions, name_of};
use crate::base::error::{Error, Result};

pub struct LogFiles<'a> {
    pub paths: &'a [PathBuf],
    /// Of each that is no ordinary file.
    copies: Vec<Option<NamedTempFile>>,
}

impl<'a> LogFiles<'a> {
    /// A pipe is copied only if it `is_reread`.
    pub fn new(paths: &'a [PathBuf], is_reread: bool) -> Result<Self> {
        let copy =
            |path: &PathBuf| (is_reread && !is_file(path)).then(|| copy_of(path)).transpose();
        Ok(Self { paths, copies: paths.iter().map(copy).collect::<Result<_>>()? })
    }

    pub fn can_be_reread(&self) -> bool {
        self.paths.iter().zip(&self.copies).all(|(path, copy)| copy.is_some() || is_file(path))
    }

    /// The first, if it is an ordinary file.
    pub fn first_file(&self) -> Option<&PathBuf> {
        self.paths.first().filter(|path| is_file(path))
    }

    /// Merged by time, if there are several.
    pub fn open(&self, options: &LogOptions) -> Result<Log> {
        let open = |(path, copy): (&PathBuf, &Option<NamedTempFile>)| {
            Log::open_as(&name_of(path), copy.as_ref().map_or(path, NamedTempFile::path), options)
        };
        Log::joined(self.paths.iter().zip(&self.copies).map(open).collect::<Result<_>>()?)
    }
}

fn is_file(path: &Path) -> bool {
    path.as_os_str() != "-" && path.is_file()
}

fn copy_of(path: &Path) -> Result<NamedTempFile> {
    let mut bytes = Source::open(path)?.into_bytes();
    let copy =
        NamedTempFile::new().and_then(|mut file| io::copy(&mut bytes, &mut file).map(|_| file));
    copy.map_err(|cause| {
        Error::input(format!("cannot keep a copy of {}, to read it twice: {cause}", name_of(path)))
            .help("save it as a file first, or name another temporary folder in TMPDIR (TMP on Windows)")
    })
}
