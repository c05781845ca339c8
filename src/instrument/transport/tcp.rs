//! Connections to instruments on a network.

use std::io::{self, ErrorKind};
use std::time::Duration;

use socket2::{SockRef, TcpKeepalive};
use tokio::net::TcpStream;

use crate::base::error::{Error, Result};
use crate::base::text::quoted;

pub const SCHEME: &str = "tcp://";
const LONGEST_CONNECT: Duration = Duration::from_secs(3);
/// An idle connection is probed so often, which shows a pulled cable or a restart.
const BETWEEN_PROBES: Duration = Duration::from_secs(2);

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
        tune(&stream).map(|()| stream)
    };
    connect.await.map_err(|cause: io::Error| match cause.kind() {
        ErrorKind::ConnectionRefused => {
            "the connection is refused: check the port number, and close any other program that uses the instrument".into()
        }
        ErrorKind::TimedOut | ErrorKind::HostUnreachable | ErrorKind::NetworkUnreachable => {
            "no answer from that address: check it, the network cable and the power".into()
        }
        _ => format!("cannot connect: {cause}"),
    })
}

fn tune(stream: &TcpStream) -> io::Result<()> {
    stream.set_nodelay(true)?;
    let socket = SockRef::from(stream);
    let probes = TcpKeepalive::new().with_time(BETWEEN_PROBES).with_interval(BETWEEN_PROBES);
    socket.set_tcp_keepalive(&probes)?;
    // Probes are not sent while data waits to be acknowledged, which Linux would retry for 15 min.
    #[cfg(target_os = "linux")]
    socket.set_tcp_user_timeout(Some(5 * BETWEEN_PROBES)).ok();
    // If hxrig is killed, the system must not deliver its last set-point after a later run's safe value.
    reset_on_close(stream, true)
}

pub(super) fn reset_on_close(stream: &TcpStream, resets: bool) -> io::Result<()> {
    SockRef::from(stream).set_linger(resets.then_some(Duration::ZERO))
}
