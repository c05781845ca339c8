//! Simulated instruments on pseudo-terminals.

use std::io;
use std::time::{Duration, Instant};

use tokio::io::{AsyncReadExt, AsyncWriteExt};
use tokio::sync::mpsc;
use tokio_serial::{ClearBuffer, SerialPort, SerialStream};

use super::{Simulator, Tick};
use crate::base::error::{Error, Result};
use crate::instrument::device::Device;
use crate::instrument::live::{Controls, Pacer, Scan};
use crate::instrument::runtime;

/// What nobody has read for this long is thrown away, as a wire would lose it.
const UNREAD: Duration = Duration::from_secs(2);

/// Serves each device on a new pseudo-terminal, tells `ready` their paths, and goes on until the
/// simulation ends, `duration` of its time has passed, or `controls` say stop.
pub fn serve(
    simulator: Simulator,
    devices: Vec<Device>,
    duration: Option<f64>,
    controls: &Controls,
    ready: impl FnOnce(&[String]) -> Result<()>,
) -> Result<()> {
    let failed =
        |cause: io::Error| Error::input(format!("cannot serve on a pseudo-terminal: {cause}"));
    let runtime = runtime()?;
    let _entered = runtime.enter();
    let terminals =
        devices.iter().map(|_| Terminal::open()).collect::<io::Result<Vec<_>>>().map_err(failed)?;
    ready(
        &terminals
            .iter()
            .map(|terminal| terminal.far.name().unwrap_or_default())
            .collect::<Vec<_>>(),
    )?;
    let mut tasks = tokio::task::JoinSet::new();
    let mut feeds = Vec::new();
    for (terminal, device) in terminals.into_iter().zip(devices) {
        let (feed, scans) = mpsc::channel(16);
        feeds.push(feed);
        tasks.spawn(terminal.serve(device, scans));
    }
    std::thread::scope(|scope| {
        scope.spawn(move || {
            let mut pacer = Pacer::new(controls);
            let steps =
                simulator.take_while(|step| duration.is_none_or(|end| step.scan.time < end));
            for Tick { scan, linked } in steps.take_while(|step| pacer.wait_for(step.scan.time)) {
                if !feeds
                    .iter()
                    .all(|feed| feed.blocking_send(linked.then(|| scan.clone())).is_ok())
                {
                    break;
                }
            }
        });
        runtime.block_on(tasks.join_all()).into_iter().collect::<io::Result<()>>().map_err(failed)
    })
}

struct Terminal {
    near: SerialStream,
    /// Held open, so that the terminal outlives each program that uses it.
    far: SerialStream,
    /// When it last held nothing unread, or less than before.
    drained: (Instant, u32),
}

impl Terminal {
    fn open() -> io::Result<Self> {
        let (near, far) = SerialStream::pair()?;
        Ok(Self { near, far, drained: (Instant::now(), 0) })
    }

    /// A scan is none while the link is down.
    async fn serve(
        mut self,
        mut device: Device,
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
                count = self.near.read(&mut buffer) => {
                    let request = &buffer[..count?];
                    latest.as_ref().map(|scan| device.answer(request, scan))
                }
            };
            self.send(&output.unwrap_or_default()).await?;
        }
        // Closing the terminal would take the last lines with it.
        tokio::time::sleep(UNREAD / 8).await;
        Ok(())
    }

    async fn send(&mut self, mut bytes: &[u8]) -> io::Result<()> {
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
