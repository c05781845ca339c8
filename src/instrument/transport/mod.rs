//! The ways that bytes travel to and from an instrument.

pub mod serial;
pub mod tcp;

use std::io;
use std::time::Duration;

use tokio::io::{AsyncRead, AsyncReadExt, AsyncWrite, AsyncWriteExt};
use tokio::time::{Instant, timeout, timeout_at};

use serial::LineSettings;

/// How long an instrument may hold off the bytes that are sent to it.
const LONGEST_WRITE: Duration = Duration::from_secs(5);

/// An open two-way connection. It has its own clock, so that tests can run hours in a moment.
pub trait Transport {
    fn now(&self) -> Instant;

    /// The next bytes to arrive, or nothing if `deadline` comes first. Dropping the future loses none.
    async fn receive(&mut self, deadline: Instant) -> io::Result<Option<&[u8]>>;

    async fn send(&mut self, bytes: &[u8]) -> io::Result<()>;
}

trait ByteChannel: AsyncRead + AsyncWrite + Unpin {
    fn set_baud(&mut self, _: u32) -> io::Result<()> {
        Ok(())
    }
}

impl ByteChannel for tokio::net::TcpStream {}

impl ByteChannel for tokio_serial::SerialStream {
    fn set_baud(&mut self, baud: u32) -> io::Result<()> {
        Ok(tokio_serial::SerialPort::set_baud_rate(self, baud)?)
    }
}

/// A serial port or a TCP connection.
pub struct Connection {
    stream: Box<dyn ByteChannel>,
    buffer: Vec<u8>,
}

impl Connection {
    /// Opens `port`, or gives the cause and its usual cure.
    pub async fn open(port: &str, line: &LineSettings) -> Result<Self, String> {
        let stream: Box<dyn ByteChannel> = match tcp::address(port) {
            Some(address) => Box::new(tcp::connect(address).await?),
            None => Box::new(serial::open(port, line)?),
        };
        Ok(Self { stream, buffer: vec![0; 4096] })
    }

    /// Unlike reopening the port, this does not reset an Arduino.
    pub fn set_baud(&mut self, baud: u32) -> io::Result<()> {
        self.stream.set_baud(baud)
    }
}

impl Transport for Connection {
    fn now(&self) -> Instant {
        Instant::now()
    }

    async fn receive(&mut self, deadline: Instant) -> io::Result<Option<&[u8]>> {
        match timeout_at(deadline, self.stream.read(&mut self.buffer)).await.ok().transpose()? {
            Some(0) => Err(io::ErrorKind::UnexpectedEof.into()),
            count => Ok(count.map(|count| &self.buffer[..count])),
        }
    }

    async fn send(&mut self, bytes: &[u8]) -> io::Result<()> {
        timeout(LONGEST_WRITE, self.stream.write_all(bytes)).await?
    }
}

/// Why the connection to `port` ended, and what to try.
pub fn explain_loss(port: &str, cause: &io::Error) -> String {
    match (tcp::address(port), cause.kind()) {
        (None, io::ErrorKind::TimedOut) => "a write timed out: check `flow_control` and the cable",
        (Some(_), io::ErrorKind::TimedOut) => "a write timed out: check the network",
        (None, _) => "the port has gone: is the cable in?",
        (Some(_), _) => "the instrument closed the connection",
    }
    .into()
}
