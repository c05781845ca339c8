//! Whether the computer has slept, or has held hxrig still.

use std::time::Duration;

use tokio::time::Instant;

/// A shorter sleep is the two clocks' own disagreement.
const SHORTEST_SLEEP: Duration = Duration::from_secs(1);
/// A busy computer may hold a program still for some seconds.
const LONGEST_STALL: Duration = Duration::from_secs(10);

/// A time in which hxrig did not run.
pub struct Lapse {
    pub length: Duration,
    /// The part of it that `Instant` did not count.
    pub uncounted: Duration,
}

/// It must be asked several times a second.
pub struct Wakefulness {
    /// As [`Computer::time_asleep`](super::transport::Computer::time_asleep).
    time_asleep: Box<dyn Fn() -> Duration>,
    /// When it was last asked, and the time asleep then.
    latest: (Instant, Duration),
}

impl Wakefulness {
    pub fn new(time_asleep: impl Fn() -> Duration + 'static) -> Self {
        Self { latest: (Instant::now(), time_asleep()), time_asleep: Box::new(time_asleep) }
    }

    pub fn lapse(&mut self, now: Instant) -> Option<Lapse> {
        let (then, before) = std::mem::replace(&mut self.latest, (now, (self.time_asleep)()));
        let (stall, uncounted) = (now - then, self.latest.1.saturating_sub(before));
        (uncounted > SHORTEST_SLEEP || stall > LONGEST_STALL)
            .then_some(Lapse { length: stall + uncounted, uncounted })
    }
}
