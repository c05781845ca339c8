//! The bytes of a TDMS file as numbers and text, and why they may stop.

use std::io::{self, Read};

use super::value::{DataType, Endianness};
use crate::base::error::Error;
use crate::log::container::unreadable;

/// No name or unit is longer.
const LONGEST_NAME: usize = 1000;

/// Why the reading of a segment stopped.
pub enum Interruption {
    Cut,
    Fault(Error),
}

impl From<io::Error> for Interruption {
    fn from(cause: io::Error) -> Self {
        if cause.kind() == io::ErrorKind::UnexpectedEof {
            Self::Cut
        } else {
            Self::Fault(unreadable(cause))
        }
    }
}

impl From<Error> for Interruption {
    fn from(error: Error) -> Self {
        Self::Fault(error)
    }
}

/// Bytes, and the order in which they make numbers.
pub struct Ordered<R> {
    pub bytes: R,
    pub order: Endianness,
}

impl<R: Read> Ordered<R> {
    pub fn bits(&mut self, size: usize) -> io::Result<u128> {
        let bytes = &mut [0; 16][..size];
        self.bytes.read_exact(bytes)?;
        Ok(self.order.number(bytes))
    }

    pub fn count(&mut self, size: usize) -> io::Result<u64> {
        self.bits(size).map(|bits| bits as u64)
    }

    /// The start of a text of this length.
    pub fn text(&mut self, length: u64) -> io::Result<String> {
        let (mut text, mut start) = (self.bytes.by_ref().take(length), Vec::new());
        text.by_ref().take(LONGEST_NAME as u64).read_to_end(&mut start)?;
        io::copy(&mut text, &mut io::sink())?;
        match text.limit() {
            0 => Ok(String::from_utf8_lossy(&start).into_owned()),
            _ => Err(io::ErrorKind::UnexpectedEof.into()),
        }
    }

    pub fn string(&mut self) -> io::Result<String> {
        let length = self.count(4)?;
        self.text(length)
    }

    /// `known` gives the type that has a code.
    pub fn data_type(
        &mut self,
        known: fn(u64) -> Option<DataType>,
    ) -> Result<DataType, Interruption> {
        known(self.count(4)?).ok_or_else(|| damaged("it has a type of data that is not known"))
    }

    /// Passes over what is left, and says how many bytes that was.
    pub fn skip_rest(&mut self) -> io::Result<u64> {
        io::copy(&mut self.bytes, &mut io::sink())
    }
}

pub fn damaged(cause: &str) -> Interruption {
    Error::input(format!("this is not a TDMS file that can be read: {cause}"))
        .help("export it as CSV, .lvm or .xlsx")
        .into()
}
