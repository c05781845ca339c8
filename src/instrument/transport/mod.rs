//! The ways that bytes travel to and from an instrument.

mod computer;
mod redial;
pub mod serial;
pub mod tcp;

use std::io;
use std::time::Duration;

use tokio::io::{AsyncRead, AsyncReadExt, AsyncWrite, AsyncWriteExt};
use tokio::time::{Instant, timeout, timeout_at};

pub use computer::{Computer, ThisComputer};
pub use redial::Redial;
use serial::LineSettings;

/// How long an instrument may hold off the bytes that are sent to it.
const LONGEST_WRITE: Duration = Duration::from_secs(5);

/// An open two-way connection. It has its own clock, so that tests can run hours in a moment.
pub trait Transport {
    fn now(&self) -> Instant;

    /// The next bytes to arrive, or nothing if `deadline` comes first. Dropping the future loses none.
    async fn receive(&mut self, deadline: Instant) -> io::Result<Option<&[u8]>>;

    async fn send(&mut self, bytes: &[u8]) -> io::Result<()>;

    /// Closes it so that nothing which it still holds can reach the instrument later.
    fn abandon(self)
    where
        Self: Sized,
    {
    }

    /// Whether it has been opened again since this was last asked, and the instrument may have restarted.
    fn take_reopening(&mut self) -> bool {
        false
    }
}

trait ByteChannel: AsyncRead + AsyncWrite + Unpin {
    fn set_baud(&mut self, _: u32) -> io::Result<()> {
        Ok(())
    }

    /// Settles whether closing it drops the bytes that are yet to be delivered.
    fn prepare_to_close(&mut self, drops_unsent: bool) -> io::Result<()>;
}

impl ByteChannel for tokio::net::TcpStream {
    fn prepare_to_close(&mut self, drops_unsent: bool) -> io::Result<()> {
        tcp::reset_on_close(self, drops_unsent)
    }
}

impl ByteChannel for tokio_serial::SerialStream {
    fn set_baud(&mut self, baud: u32) -> io::Result<()> {
        Ok(tokio_serial::SerialPort::set_baud_rate(self, baud)?)
    }

    fn prepare_to_close(&mut self, drops_unsent: bool) -> io::Result<()> {
        if drops_unsent {
            tokio_serial::SerialPort::clear(self, tokio_serial::ClearBuffer::Output)?;
        }
        Ok(())
    }
}

/// A serial port or a TCP connection.
pub struct Connection {
    stream: Box<dyn ByteChannel>,
    buffer: Vec<u8>,
    is_abandoned: bool,
}

impl Connection {
    /// Opens `port`, or gives the cause and its usual cure.
    pub async fn open(port: &str, line: &LineSettings) -> Result<Self, String> {
        let stream: Box<dyn ByteChannel> = match tcp::address(port) {
            Some(address) => Box::new(tcp::connect(address).await?),
            None => Box::new(serial::open(port, line)?),
        };
        Ok(Self { stream, buffer: vec![0; 4096], is_abandoned: false })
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

    fn abandon(mut self) {
        self.is_abandoned = true;
    }
}

impl Drop for Connection {
    fn drop(&mut self) {
        // One that has already failed refuses, and holds nothing.
        self.stream.prepare_to_close(self.is_abandoned).ok();
    }
}

/// Why the connection to `port` ended, and what to try.
pub fn explain_loss(port: &str, cause: &io::Error) -> String {
    match (tcp::address(port), cause.kind()) {
        (None, io::ErrorKind::TimedOut) => "a write timed out: check `flow_control` and the cable",
        (Some(_), io::ErrorKind::TimedOut) => "the connection timed out: check the network",
        (None, _) => "the port has gone: is the cable in?",
        (Some(_), _) => "the instrument closed the connection",
    }
    .into()
}
pub use serial::key;

#[cfg(test)]
mod tests {
    use std::io::Read;
    use std::net::TcpListener;

    use super::*;

    /// Whether a peer that reads nothing until the connection is closed then gets its last bytes.
    fn is_last_delivered(close: fn(Connection)) -> bool {
        let listener = TcpListener::bind("127.0.0.1:0").unwrap();
        let port = format!("tcp://{}", listener.local_addr().unwrap());
        let mut sent = 0;
        crate::instrument::runtime().unwrap().block_on(async {
            let mut connection = Connection::open(&port, &LineSettings::default()).await.unwrap();
            // Once the peer's buffer is full, the rest waits in this end's, as when the cable is out.
            while let Ok(count) =
                timeout(Duration::from_millis(200), connection.stream.write(&[0; 65_536])).await
            {
                sent += count.unwrap();
            }
            close(connection);
        });
        let mut received = Vec::new();
        listener.accept().and_then(|(mut peer, _)| peer.read_to_end(&mut received)).ok();
        received.len() == sent
    }

    #[test]
    fn a_connection_that_is_abandoned_delivers_no_stale_set_point() {
        assert!(is_last_delivered(drop));
        assert!(!is_last_delivered(Connection::abandon));
    }
}
