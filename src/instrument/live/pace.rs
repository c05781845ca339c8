//! Playing a stream at the speed that the user asks for.

use std::fmt;
use std::str::FromStr;
use std::sync::{Condvar, Mutex, MutexGuard, PoisonError};
use std::time::{Duration, Instant};

use crate::base::text::plain;

/// Seconds of the stream in one second of the clock; infinite for as fast as possible.
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Speed(pub f64);

impl Speed {
    pub const REAL: Self = Self(1.0);
    const SLOWEST: f64 = 1e-3;
    /// Beyond this, the keys step to and from `max`.
    const FASTEST: f64 = 1e4;

    pub fn faster(self) -> Self {
        Self(if self.0 < Self::FASTEST { 2.0 * self.0 } else { f64::INFINITY })
    }

    pub fn slower(self) -> Self {
        Self((0.5 * self.0).clamp(Self::SLOWEST, Self::FASTEST))
    }
}

impl FromStr for Speed {
    type Err = &'static str;

    fn from_str(text: &str) -> Result<Self, Self::Err> {
        let factor = if text == "max" {
            Some(f64::INFINITY)
        } else {
            text.trim_end_matches(['x', '×']).parse().ok()
        };
        factor
            .filter(|&factor| factor >= Self::SLOWEST)
            .map(Self)
            .ok_or("give a factor from 0.001 up, such as 10, or `max`")
    }
}

impl fmt::Display for Speed {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        if self.0.is_finite() { write!(f, "{}×", plain(self.0, 3)) } else { f.write_str("max") }
    }
}

#[derive(Clone, Copy, Debug, PartialEq)]
struct Settings {
    speed: Speed,
    paused: bool,
    stopped: bool,
}

/// How the user steers a source that runs on another thread.
#[derive(Debug)]
pub struct Controls {
    settings: Mutex<Settings>,
    changed: Condvar,
}

impl Controls {
    pub fn new(speed: Speed) -> Self {
        Self {
            settings: Mutex::new(Settings { speed, paused: false, stopped: false }),
            changed: Condvar::new(),
        }
    }

    fn settings(&self) -> MutexGuard<'_, Settings> {
        self.settings.lock().unwrap_or_else(PoisonError::into_inner)
    }

    fn change(&self, change: impl FnOnce(&mut Settings)) {
        change(&mut self.settings());
        self.changed.notify_all();
    }

    pub fn stop(&self) {
        self.change(|settings| settings.stopped = true);
    }

    pub fn toggle_pause(&self) {
        self.change(|settings| settings.paused = !settings.paused);
    }

    pub fn change_speed(&self, change: fn(Speed) -> Speed) {
        self.change(|settings| settings.speed = change(settings.speed));
    }

    pub fn is_stopped(&self) -> bool {
        self.settings().stopped
    }

    pub fn wait_until_stopped(&self) {
        drop(self.changed.wait_while(self.settings(), |settings| !settings.stopped));
    }

    /// None while paused.
    pub fn speed(&self) -> Option<Speed> {
        let settings = self.settings();
        (!settings.paused).then_some(settings.speed)
    }
}

/// Holds each sample back until it is due.
pub struct Pacer<'a> {
    controls: &'a Controls,
    /// The previous sample's time, and when it was due.
    previous: Option<(f64, Instant)>,
}

impl<'a> Pacer<'a> {
    /// A longer pause in a log is a gap, which nobody wants to sit through.
    const LONGEST_PAUSE: f64 = 60.0;

    pub fn new(controls: &'a Controls) -> Self {
        Self { controls, previous: None }
    }

    /// Waits for the sample at `time`. False if the source should stop instead.
    pub fn wait_for(&mut self, time: f64) -> bool {
        let (before, mut was_due) = self.previous.unwrap_or((time, Instant::now()));
        let step = (time - before).clamp(0.0, Self::LONGEST_PAUSE);
        let mut settings = self.controls.settings();
        while !settings.stopped {
            let due = was_due + Duration::from_secs_f64(step / settings.speed.0);
            let left = due.saturating_duration_since(Instant::now());
            if left.is_zero() && !settings.paused {
                self.previous =
                    Some((time, if settings.speed.0.is_finite() { due } else { Instant::now() }));
                return true;
            }
            let (old, left) =
                (*settings, if settings.paused { Duration::from_secs(3600) } else { left });
            let waited = self.controls.changed.wait_timeout(settings, left);
            settings = waited.unwrap_or_else(PoisonError::into_inner).0;
            // What follows a pause or a change of speed is not hurried to catch up.
            if *settings != old {
                was_due = Instant::now();
            }
        }
        false
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_speed_is_a_factor_or_max() {
        assert_eq!("2.5".parse(), Ok(Speed(2.5)));
        assert_eq!("max".parse::<Speed>().unwrap().to_string(), "max");
        for bad in ["0", "-1", "nan", "fast"] {
            assert!(bad.parse::<Speed>().is_err(), "{bad}");
        }
    }

    #[test]
    fn a_paused_source_gives_nothing_and_can_still_be_stopped() {
        let controls = Controls::new(Speed(f64::INFINITY));
        assert!(Pacer::new(&controls).wait_for(0.0));
        controls.toggle_pause();
        std::thread::scope(|scope| {
            let waiting = scope.spawn(|| Pacer::new(&controls).wait_for(0.0));
            controls.stop();
            assert!(!waiting.join().unwrap());
        });
    }
}
