//! What the links need of the computer that they run on.

use std::time::Duration;

use super::serial::LineSettings;
use super::{Connection, Transport};

/// Tests give one whose ports lead to a model rig.
pub trait Computer: Clone + 'static {
    type Port: Transport;

    /// Opens `port`, or gives the cause and its usual cure.
    async fn open(&self, port: &str, line: &LineSettings) -> Result<Self::Port, String>;

    /// How long it has slept, in all, without `Instant` counting it.
    fn time_asleep(&self) -> Duration;
}

#[derive(Clone, Copy)]
pub struct ThisComputer;

impl Computer for ThisComputer {
    type Port = Connection;

    async fn open(&self, port: &str, line: &LineSettings) -> Result<Connection, String> {
        Connection::open(port, line).await
    }

    /// The date is no guide, since it also leaps when the clock is set.
    fn time_asleep(&self) -> Duration {
        #[cfg(any(target_os = "linux", target_os = "macos"))]
        {
            use nix::time::ClockId;
            #[cfg(target_os = "linux")]
            let clocks = [ClockId::CLOCK_BOOTTIME, ClockId::CLOCK_MONOTONIC];
            #[cfg(target_os = "macos")]
            let clocks = [nix::libc::CLOCK_MONOTONIC_RAW, nix::libc::CLOCK_UPTIME_RAW]
                .map(ClockId::from_raw);
            if let [Ok(all), Ok(awake)] = clocks.map(ClockId::now) {
                return Duration::from(all).saturating_sub(awake.into());
            }
        }
        // On Windows, `Instant` goes on through a sleep.
        Duration::ZERO
    }
}
