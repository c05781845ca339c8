//! A stream of text, with its head at hand for detection.

use std::io;
use std::sync::Arc;
use std::sync::atomic::AtomicU64;

use encoding_rs::Encoding;

use super::{ByteStream, foreign, read_step};
use crate::base::error::{Error, Result};
use crate::log::cell::dialect::lines_of;
use crate::log::limits;

/// The head has at least this many lines after the header, unless it would outgrow its limit.
const FEWEST_LINES: usize = 200;
const LARGEST_HEAD: usize = 4 * limits::MEGABYTE;

/// Text in UTF-8 or Windows-1252.
pub struct LogText {
    pub head: Vec<u8>,
    pub rest: ByteStream,
    /// Whether the head is all there is.
    pub ended: bool,
    pub encoding: &'static Encoding,
    /// What to tell the user, if the encoding is a guess.
    pub doubt: Option<String>,
    /// About how long the whole text is.
    pub size: Option<u64>,
    /// The bytes of the source that have been read so far.
    pub consumed: Arc<AtomicU64>,
}

impl LogText {
    pub(super) fn read_head(&mut self, header_row: usize) -> io::Result<()> {
        while !self.ended
            && self.head.len() < LARGEST_HEAD
            && lines_of(&self.head).nth(header_row + FEWEST_LINES).is_none()
        {
            self.ended = !read_step(&mut self.rest, &mut self.head)?;
        }
        Ok(())
    }

    pub(super) fn check_head(&self) -> Result<()> {
        if foreign::binary_bytes(&self.head) * 2 > self.head.len() {
            return Err(foreign::not_text());
        }
        if self.ended && self.head.iter().all(u8::is_ascii_whitespace) {
            return Err(Error::input("the file is empty")
                .help("check that the export or the recording finished"));
        }
        match (1..).zip(lines_of(&self.head)).find(|(_, line)| line.len() > limits::LINE) {
            Some((number, _)) if !self.is_json() => {
                Err(foreign::by_markup(&self.head).unwrap_or_else(|| limits::line_too_long(number)))
            }
            _ => Ok(()),
        }
    }

    pub fn is_json(&self) -> bool {
        foreign::is_json(&self.head)
    }

    /// The head, up to the end of its last whole line.
    pub fn whole_lines(&self) -> &[u8] {
        let last = memchr::memrchr2(b'\n', b'\r', &self.head).filter(|_| !self.ended);
        &self.head[..last.map_or(self.head.len(), |last| last + 1)]
    }
}
