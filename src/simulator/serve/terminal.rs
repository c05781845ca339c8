//! A pseudo-terminal, which a monitor opens as a serial port.

use std::io;
use std::time::{Duration, Instant};

use tokio::io::{AsyncReadExt, AsyncWriteExt};
use tokio_serial::{ClearBuffer, SerialPort, SerialStream};

/// What nobody has read for this long is thrown away, as a wire would lose it.
const UNREAD: Duration = Duration::from_secs(2);

pub struct Terminal {
    near: SerialStream,
    /// Held open, so that the terminal outlives each program that uses it.
    far: SerialStream,
    /// When it last held nothing unread, or less than before.
    drained: (Instant, u32),
}

impl Terminal {
    pub fn open() -> io::Result<Self> {
        let (near, far) = SerialStream::pair()?;
        Ok(Self { near, far, drained: (Instant::now(), 0) })
    }

    pub fn port(&self) -> String {
        self.far.name().unwrap_or_default()
    }

    pub async fn read(&mut self, buffer: &mut [u8]) -> io::Result<usize> {
        self.near.read(buffer).await
    }

    pub async fn send(&mut self, mut bytes: &[u8]) -> io::Result<()> {
        let unread = self.far.bytes_to_read()?;
        if unread == 0 || unread < self.drained.1 {
            self.drained.0 = Instant::now();
        }
        self.drained.1 = unread;
        if self.drained.0.elapsed() > UNREAD {
            self.far.clear(ClearBuffer::Input)?;
        }
        while !bytes.is_empty() {
            match tokio::time::timeout(UNREAD, self.near.write(bytes)).await {
                Ok(count) => bytes = &bytes[count?..],
                Err(_) => return Ok(self.far.clear(ClearBuffer::Input)?),
            }
        }
        Ok(())
    }
}
