//! The kinds of file that hold a log. Each becomes a stream of text, so that one reader serves all.

mod encoding;
mod text;
pub mod workbook;

pub use text::LogText;

use std::fs::File;
use std::io::{self, Cursor, Read};
use std::path::Path;
use std::sync::Arc;
use std::sync::atomic::{AtomicU64, Ordering};

use encoding_rs::{UTF_8, WINDOWS_1252};

use crate::base::error::{Error, Result};
use crate::log::LogOptions;
use encoding::Transcoder;

/// How much is read at a time until the head is long enough.
const STEP: usize = 128 * 1024;

pub type ByteStream = Box<dyn Read + Send>;

/// An open file, not yet known to be text.
pub struct Source {
    start: Vec<u8>,
    rest: ByteStream,
    size: Option<u64>,
    consumed: Arc<AtomicU64>,
}

impl Source {
    /// `-` is standard input.
    pub fn open(path: &Path) -> Result<Self> {
        let open = || {
            if path.as_os_str() == "-" {
                return Self::new(io::stdin(), None);
            }
            let file = File::open(path)?;
            let size = file.metadata().ok().filter(|data| data.is_file()).map(|data| data.len());
            Self::new(file, size)
        };
        open().map_err(|cause| Error::io("read", path, &cause))
    }

    pub fn new(reader: impl Read + Send + 'static, size: Option<u64>) -> io::Result<Self> {
        let consumed = Arc::<AtomicU64>::default();
        let mut rest: ByteStream = Box::new(Counted { reader, count: Arc::clone(&consumed) });
        let mut start = Vec::new();
        read_step(&mut rest, &mut start)?;
        Ok(Self { start, rest, size, consumed })
    }

    pub fn is_workbook(&self) -> bool {
        self.start.starts_with(b"PK\x03\x04")
    }

    pub fn into_bytes(self) -> impl Read {
        Cursor::new(self.start).chain(self.rest)
    }

    /// Reads the head. A byte-order mark overrules the encoding in `options`.
    pub fn into_text(mut self, options: &LogOptions) -> Result<LogText> {
        refuse_other_formats(&self.start)?;
        let (detected, mark) = encoding::detect(&self.start);
        let given = options.encoding.filter(|_| mark == 0);
        let encoding = given.unwrap_or(detected);
        self.start.drain(..mark);
        let (size, consumed) = (self.size, Arc::clone(&self.consumed));
        let rest: ByteStream = if encoding == UTF_8 || (encoding == WINDOWS_1252 && given.is_none())
        {
            Box::new(self.into_bytes())
        } else {
            Box::new(Transcoder::new(self.into_bytes(), encoding))
        };
        let mut input = LogText { head: Vec::new(), rest, ended: false, encoding, size, consumed };
        input.read_head(options.header_row.unwrap_or(0) as usize).map_err(unreadable)?;
        input.check_head()?;
        Ok(input)
    }
}

pub fn unreadable(cause: io::Error) -> Error {
    Error::input(format!("cannot be read: {cause}"))
}

/// Appends one step's worth, and says whether there was that much.
fn read_step(reader: &mut ByteStream, bytes: &mut Vec<u8>) -> io::Result<bool> {
    bytes.reserve(STEP);
    Ok(reader.take(STEP as u64).read_to_end(bytes)? == STEP)
}

fn refuse_other_formats(start: &[u8]) -> Result<()> {
    let (what, help) = match start {
        [0xD0, 0xCF, 0x11, 0xE0, ..] => (
            "an old .xls workbook, or one with a password",
            "save it as .xlsx or CSV, with no password",
        ),
        [0x1F, 0x8B, ..] => {
            ("compressed with gzip", "unpack it, or pipe it in: `gzip -dc LOG.gz | hxrig … -`")
        }
        [b'T', b'D', b'S', b'm', ..] => ("a binary TDMS file", "export it as CSV, .lvm or .xlsx"),
        _ => return Ok(()),
    };
    Err(Error::input(format!("this is {what}")).help(help))
}

/// Counts the bytes that pass, for a progress bar.
struct Counted<R> {
    reader: R,
    count: Arc<AtomicU64>,
}

impl<R: Read> Read for Counted<R> {
    fn read(&mut self, buffer: &mut [u8]) -> io::Result<usize> {
        let read = self.reader.read(buffer)?;
        self.count.fetch_add(read as u64, Ordering::Relaxed);
        Ok(read)
    }
}
