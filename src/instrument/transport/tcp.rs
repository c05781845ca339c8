//! Connections to instruments on a network.

use std::io::ErrorKind;
use std::time::Duration;

use tokio::net::TcpStream;

use crate::base::error::{Error, Result};
use crate::base::text::quoted;

pub const SCHEME: &str = "tcp://";
const LONGEST_CONNECT: Duration = Duration::from_secs(3);

/// The `HOST:PORT` of `tcp://HOST:PORT`; none for a serial port.
pub fn address(port: &str) -> Option<&str> {
    let (scheme, address) = port.split_at_checked(SCHEME.len())?;
    scheme.eq_ignore_ascii_case(SCHEME).then(|| address.trim_end_matches('/'))
}

/// Refuses a `port` that is meant for a network but could never be opened.
pub fn check(port: &str) -> Result<()> {
    let is_whole = |address: &str| {
        address.rsplit_once(':').is_some_and(|(host, number)| {
            !host.is_empty() && number.parse::<u16>().is_ok_and(|number| number > 0)
        })
    };
    let is_sound = match address(port) {
        Some(address) => is_whole(address),
        None => !port.contains("://") && port.parse::<std::net::SocketAddr>().is_err(),
    };
    if is_sound {
        return Ok(());
    }
    Err(Error::input(format!("{} is not a network address that hxrig can use", quoted(port))).help(
        "write it as tcp://HOST:PORT, as in tcp://192.168.1.20:5025 (SCPI) or tcp://192.168.1.20:502 (Modbus)",
    ))
}

/// Connects to `address`, or gives the cause and its usual cure.
pub(super) async fn connect(address: &str) -> Result<TcpStream, String> {
    let connect = async {
        let stream = tokio::time::timeout(LONGEST_CONNECT, TcpStream::connect(address)).await??;
        stream.set_nodelay(true).map(|()| stream)
    };
    connect.await.map_err(|cause: std::io::Error| match cause.kind() {
        ErrorKind::ConnectionRefused => {
            "the connection is refused: check the port number, and close any other program that uses the instrument".into()
        }
        ErrorKind::TimedOut | ErrorKind::HostUnreachable | ErrorKind::NetworkUnreachable => {
            "no answer from that address: check it, the network cable and the power".into()
        }
        _ => format!("cannot connect: {cause}"),
    })
}
