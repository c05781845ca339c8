//! A TCP port that only this computer can reach.

use std::io;
use std::net::Ipv4Addr;
use std::time::Duration;

use tokio::io::{AsyncReadExt, AsyncWriteExt};
use tokio::net::{TcpListener, TcpStream};

use crate::instrument::transport::tcp::SCHEME;

/// A client that reads nothing for this long is dropped.
const UNREAD: Duration = Duration::from_secs(2);

/// It serves one client at a time: the latest.
pub struct Socket {
    listener: TcpListener,
    client: Option<TcpStream>,
}

impl Socket {
    /// It takes the port number of `address` if that is on this computer and free, and else any.
    pub async fn open(address: &str) -> io::Result<Self> {
        let own =
            address.rsplit_once(':').filter(|(host, _)| ["127.0.0.1", "localhost"].contains(host));
        let number = own.and_then(|(_, number)| number.parse().ok()).unwrap_or(0);
        let listener = match TcpListener::bind((Ipv4Addr::LOCALHOST, number)).await {
            Ok(listener) => listener,
            Err(_) => TcpListener::bind((Ipv4Addr::LOCALHOST, 0)).await?,
        };
        Ok(Self { listener, client: None })
    }

    pub fn port(&self) -> io::Result<String> {
        Ok(format!("{SCHEME}{}", self.listener.local_addr()?))
    }

    pub async fn read(&mut self, buffer: &mut [u8]) -> io::Result<usize> {
        loop {
            let is_connected = self.client.is_some();
            let read = async { self.client.as_mut()?.read(buffer).await.ok() };
            tokio::select! {
                biased;
                count = read, if is_connected => match count {
                    Some(count @ 1..) => return Ok(count),
                    _ => self.client = None,
                },
                accepted = self.listener.accept() => {
                    self.client = accepted.ok().map(|(client, _)| client).filter(|client| client.set_nodelay(true).is_ok());
                }
            }
        }
    }

    pub async fn send(&mut self, bytes: &[u8]) {
        if let Some(client) = &mut self.client
            && !matches!(tokio::time::timeout(UNREAD, client.write_all(bytes)).await, Ok(Ok(())))
        {
            self.client = None;
        }
    }
}
