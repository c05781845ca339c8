//! Simulated instruments, on pseudo-terminals and on this computer's own TCP ports.

mod socket;
#[cfg(target_os = "linux")]
mod terminal;

use std::io;
use std::time::Duration;

use tokio::sync::mpsc;

use super::{Knobs, Simulator, Tick};
use crate::base::error::{Error, Result};
use crate::instrument::device::Device;
use crate::instrument::live::{Controls, Pacer, Scan};
use crate::instrument::runtime;
use socket::Socket;

/// Closing a terminal at once would take the last lines with it.
const LAST_LINES: Duration = Duration::from_millis(250);

/// Serves each device on a port of its own, tells `ready` those ports, and goes on until the
/// simulation ends, `duration` of its time has passed, or `controls` say stop.
pub fn serve(
    simulator: Simulator,
    devices: Vec<Device>,
    duration: Option<f64>,
    controls: &Controls,
    ready: impl FnOnce(&[String]) -> Result<()>,
) -> Result<()> {
    let failed =
        |cause: io::Error| Error::input(format!("cannot serve the simulated rig: {cause}"));
    let runtime = runtime()?;
    let (mut tasks, mut feeds, mut ports) = (Vec::new(), Vec::new(), Vec::new());
    for device in devices {
        let (served, port) = runtime.block_on(ServedPort::open(&device)).map_err(failed)?;
        let (feed, scans) = mpsc::channel(16);
        feeds.push(feed);
        ports.push(port);
        tasks.push(served.serve(device, simulator.knobs.clone(), scans));
    }
    ready(&ports)?;
    std::thread::scope(|scope| {
        scope.spawn(move || {
            let mut pacer = Pacer::new(controls);
            let ticks =
                simulator.take_while(|tick| duration.is_none_or(|end| tick.scan.time < end));
            for Tick { scan, linked } in ticks.take_while(|tick| pacer.wait_for(tick.scan.time)) {
                if !feeds
                    .iter()
                    .all(|feed| feed.blocking_send(linked.then(|| scan.clone())).is_ok())
                {
                    break;
                }
            }
        });
        let all = async { tasks.into_iter().collect::<tokio::task::JoinSet<_>>().join_all().await };
        runtime.block_on(all).into_iter().collect::<io::Result<()>>().map_err(failed)
    })
}

enum ServedPort {
    #[cfg(target_os = "linux")]
    Terminal(terminal::Terminal),
    Socket(Socket),
}

impl ServedPort {
    /// With the name by which a monitor opens it.
    async fn open(device: &Device) -> io::Result<(Self, String)> {
        #[cfg(target_os = "linux")]
        if device.address.is_none() {
            let terminal = terminal::Terminal::open()?;
            let port = terminal.port();
            return Ok((Self::Terminal(terminal), port));
        }
        let socket = Socket::open(device.address.as_deref().unwrap_or_default()).await?;
        let port = socket.port()?;
        Ok((Self::Socket(socket), port))
    }

    async fn read(&mut self, buffer: &mut [u8]) -> io::Result<usize> {
        match self {
            #[cfg(target_os = "linux")]
            Self::Terminal(terminal) => terminal.read(buffer).await,
            Self::Socket(socket) => socket.read(buffer).await,
        }
    }

    /// A scan is none while the link is down.
    async fn serve(
        mut self,
        mut device: Device,
        knobs: Knobs,
        mut scans: mpsc::Receiver<Option<Scan>>,
    ) -> io::Result<()> {
        let (mut latest, mut buffer) = (None, [0; 1024]);
        loop {
            let output = tokio::select! {
                scan = scans.recv() => {
                    let Some(scan) = scan else { break };
                    latest = scan;
                    latest.as_ref().map(|scan| device.announce(scan))
                }
                count = self.read(&mut buffer) => {
                    let request = &buffer[..count?];
                    let before: Vec<_> = device.settings().collect();
                    let answer = latest.as_ref().map(|scan| device.answer(request, scan));
                    let changed = device.settings().filter(|setting| !before.contains(setting));
                    changed.for_each(|(output, value)| knobs.set(output, value));
                    answer
                }
            };
            match &mut self {
                #[cfg(target_os = "linux")]
                Self::Terminal(terminal) => terminal.send(&output.unwrap_or_default()).await?,
                Self::Socket(socket) => socket.send(&output.unwrap_or_default()).await,
            }
        }
        tokio::time::sleep(LAST_LINES).await;
        Ok(())
    }
}
