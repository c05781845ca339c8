//! The ways that bytes travel to and from an instrument.

pub mod serial;

use std::io;
use std::time::Duration;

use tokio::io::{AsyncReadExt, AsyncWriteExt};

use serial::LineSettings;

/// An open two-way connection.
#[derive(Debug)]
pub struct Transport(tokio_serial::SerialStream);

impl Transport {
    /// Opens `port`, or gives the cause and its usual cure.
    pub fn open(port: &str, line: &LineSettings) -> Result<Self, String> {
        serial::open(port, line).map(Self)
    }

    /// The next bytes to arrive. Dropping the future loses none.
    pub async fn read<'a>(&mut self, buffer: &'a mut [u8]) -> io::Result<&'a [u8]> {
        match self.0.read(buffer).await? {
            0 => Err(io::ErrorKind::UnexpectedEof.into()),
            count => Ok(&buffer[..count]),
        }
    }

    /// Sends `bytes`. An instrument that holds them off is left to be noticed by its silence.
    pub async fn send(&mut self, bytes: &[u8]) -> io::Result<()> {
        const PATIENCE: Duration = Duration::from_secs(5);
        tokio::time::timeout(PATIENCE, self.0.write_all(bytes)).await.unwrap_or(Ok(()))
    }
}
