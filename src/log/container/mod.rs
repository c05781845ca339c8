//! The kinds of file that hold a log. Each becomes a stream of text, so that one reader serves all.

mod encoding;
pub mod foreign;
mod gzip;
pub mod scratch;
pub mod tdms;
mod text;
mod transposed;
pub mod workbook;

use std::fs::File;
use std::io::{self, Cursor, Read};
use std::path::Path;
use std::sync::Arc;
use std::sync::atomic::{AtomicU64, Ordering};

use encoding_rs::{UTF_8, WINDOWS_1252};
pub use text::LogText;
pub use transposed::transposed;

use crate::base::error::{Error, Result};
use crate::log::LogOptions;
use encoding::Transcoder;

/// How much is read at a time until the head is long enough.
const STEP: usize = 128 * 1024;

pub type ByteStream = Box<dyn Read + Send>;

/// What a file's first bytes show it to be. Its name is never consulted.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Signature {
    /// An `.xlsx` or `.ods` workbook.
    Zip,
    /// An `.xls` workbook.
    Compound,
    Tdms,
    Text,
}

/// An open file, unpacked if it is a gzip file.
pub struct Source {
    start: Vec<u8>,
    rest: ByteStream,
    /// Of the file as it is stored, as is the count of the bytes read so far.
    pub size: Option<u64>,
    consumed: Arc<AtomicU64>,
    pub is_packed: bool,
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
        Ok(Self { start, rest, size, consumed, is_packed: false })
    }

    /// The file inside this one if this is a gzip file, and otherwise this one. A file of a
    /// format that is not read is refused.
    pub fn unpacked(self) -> Result<Self> {
        if self.is_packed || !self.start.starts_with(gzip::SIGNATURE) {
            return foreign::by_signature(&self.start).map_or(Ok(self), Err);
        }
        let (size, consumed) = (self.size, Arc::clone(&self.consumed));
        let unpacked = gzip::Unpacked::new(Box::new(self.into_bytes()), Arc::clone(&consumed));
        let inner = Self::new(unpacked, size).map_err(unreadable)?;
        Self { consumed, is_packed: true, ..inner }.unpacked()
    }

    pub fn signature(&self) -> Signature {
        match self.start[..] {
            [b'P', b'K', 3, 4, ..] => Signature::Zip,
            [0xD0, 0xCF, 0x11, 0xE0, ..] => Signature::Compound,
            [b'T', b'D', b'S', b'm', ..] => Signature::Tdms,
            _ => Signature::Text,
        }
    }

    pub fn into_bytes(self) -> impl Read + Send {
        Cursor::new(self.start).chain(self.rest)
    }

    /// Reads the head. A byte-order mark overrules the encoding in `options`.
    pub fn into_text(mut self, options: &LogOptions) -> Result<LogText> {
        let detected = encoding::detect(&self.start);
        let given = options.encoding.filter(|_| detected.mark == 0);
        let encoding = given.unwrap_or(detected.encoding);
        self.start.drain(..detected.mark);
        let (size, consumed) = (self.size.filter(|_| !self.is_packed), Arc::clone(&self.consumed));
        let rest: ByteStream = if encoding == UTF_8 || (encoding == WINDOWS_1252 && given.is_none())
        {
            Box::new(self.into_bytes())
        } else {
            Box::new(Transcoder::new(self.into_bytes(), encoding))
        };
        let doubt = detected.doubt.filter(|_| given.is_none());
        let mut input =
            LogText { head: Vec::new(), rest, ended: false, encoding, doubt, size, consumed };
        input.read_head(options.header_row.unwrap_or(0) as usize).map_err(unreadable)?;
        input.check_head()?;
        Ok(input)
    }
}

/// A fault in reading, which may be one of our own on its way through a stream.
pub fn unreadable(cause: io::Error) -> Error {
    cause.downcast().unwrap_or_else(|cause| Error::input(format!("cannot be read: {cause}")))
}

/// Appends one step's worth, and says whether there was that much.
fn read_step(reader: &mut ByteStream, bytes: &mut Vec<u8>) -> io::Result<bool> {
    bytes.reserve(STEP);
    Ok(reader.take(STEP as u64).read_to_end(bytes)? == STEP)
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
