//! Room for what must be rearranged before it can be read: memory at first, and then a temporary file.

use std::io::{self, Read, Seek, SeekFrom, Write};

use tempfile::SpooledTempFile;

use crate::base::error::{Error, Result};
use crate::log::limits::{self, MEGABYTE};

const IN_MEMORY: usize = 4 * MEGABYTE;

pub struct Scratch {
    file: SpooledTempFile,
    length: u64,
}

/// Where some bytes were put.
#[derive(Clone, Copy, Debug)]
pub struct Stored {
    start: u64,
    pub length: usize,
}

impl Default for Scratch {
    fn default() -> Self {
        Self { file: SpooledTempFile::new(IN_MEMORY), length: 0 }
    }
}

impl Scratch {
    /// Nothing may be stored once anything has been fetched.
    pub fn store(&mut self, bytes: &[u8]) -> Result<Stored> {
        let stored = Stored { start: self.length, length: bytes.len() };
        self.length += bytes.len() as u64;
        // What is stored can be a few times longer than the file that it came from.
        limits::check_rearranged(Some(self.length / 4))?;
        self.file.write_all(bytes).map_err(no_room)?;
        Ok(stored)
    }

    pub fn fetch(&mut self, stored: Stored, bytes: &mut Vec<u8>) -> Result<()> {
        bytes.resize(stored.length, 0);
        self.file.seek(SeekFrom::Start(stored.start)).map_err(no_room)?;
        self.file.read_exact(bytes).map_err(no_room)
    }

    pub fn length(&self) -> u64 {
        self.length
    }

    /// All that was stored, from its start.
    pub fn into_reader(mut self) -> Result<SpooledTempFile> {
        self.file.rewind().map_err(no_room)?;
        Ok(self.file)
    }
}

fn no_room(cause: io::Error) -> Error {
    Error::input(format!(
        "cannot use the temporary folder {}: {cause}",
        std::env::temp_dir().display()
    ))
    .help("make room there, or name another folder in TMPDIR (TMP on Windows)")
}

/// A stream of the text that `next` appends piece by piece, until it gives false.
pub struct Generated<F> {
    next: F,
    text: Vec<u8>,
    taken: usize,
}

impl<F: FnMut(&mut Vec<u8>) -> Result<bool>> Generated<F> {
    pub fn new(next: F) -> Self {
        Self { next, text: Vec::new(), taken: 0 }
    }
}

impl<F: FnMut(&mut Vec<u8>) -> Result<bool>> Read for Generated<F> {
    fn read(&mut self, out: &mut [u8]) -> io::Result<usize> {
        if self.taken == self.text.len() {
            self.text.clear();
            self.taken = 0;
            while self.text.len() < out.len()
                && (self.next)(&mut self.text).map_err(io::Error::other)?
            {}
        }
        let count = (&self.text[self.taken..]).read(out)?;
        self.taken += count;
        Ok(count)
    }
}

/// Appends text as one field of a line with tabs between its fields.
pub fn write_text(out: &mut Vec<u8>, text: &str) {
    out.push(b'"');
    for byte in text.bytes() {
        match byte {
            b'"' => out.extend(b"\"\""),
            ..b' ' => out.push(b' '),
            _ => out.push(byte),
        }
    }
    out.push(b'"');
}

/// Appends the fewest digits that read back as `number`.
#[inline]
pub fn write_digits(out: &mut Vec<u8>, number: impl zmij::Float) {
    let mut buffer = zmij::Buffer::new();
    let text = buffer.format(number);
    out.extend_from_slice(text.strip_suffix(".0").unwrap_or(text).as_bytes());
}
