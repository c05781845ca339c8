//! Why a stream had no plateau.

use super::WINDOW;
use super::blocks::Blocks;
use super::watch::Watch;
use super::window::Condition;
use crate::base::error::Error;
use crate::base::text::{counted, elapsed, plain, quoted};

/// The most channels that an explanation names.
const MOST_NAMED: usize = 6;

/// How a stream was judged.
#[derive(Clone, Copy, Debug)]
pub struct Judged {
    /// In seconds.
    pub window: f64,
    pub by_cycles: bool,
    /// A channel that is read so seldom that blocks had to wait for it.
    pub slowest: Option<usize>,
}

/// The nearest that a stream has come to being steady.
#[derive(Clone, Debug)]
pub struct Closest {
    pub windows: u64,
    /// Those of them that were whole cycles of a clear period.
    pub periodic: u64,
    /// By channel, the windows that it spoilt.
    pub spoilt: Vec<u64>,
    /// The worst excess in the best window, that window's times, and each channel in it.
    excess: f64,
    times: [f64; 2],
    pub conditions: Vec<Condition>,
    pub levels: Vec<f64>,
    stretches: u64,
    /// The seconds and samples of the longest stretch, where none filled a window.
    pub longest: (f64, u64),
}

impl Closest {
    pub fn new(channels: usize) -> Self {
        Self {
            windows: 0,
            periodic: 0,
            spoilt: vec![0; channels],
            excess: f64::INFINITY,
            times: [0.0; 2],
            conditions: vec![Condition::Unwatched; channels],
            levels: vec![0.0; channels],
            stretches: 0,
            longest: (0.0, 0),
        }
    }

    /// Notes a whole window that was not steady.
    pub fn consider(&mut self, blocks: &Blocks, conditions: &[Condition]) {
        self.windows += 1;
        let mut excess = 0.0;
        for (spoilt, condition) in self.spoilt.iter_mut().zip(conditions) {
            if condition.blocks_a_point() {
                *spoilt += 1;
                excess = condition.excess().max(excess);
            }
        }
        if excess < self.excess {
            let window = blocks.window();
            self.excess = excess;
            self.times = [blocks.span(window.start).first.time, blocks.span(window.end - 1).end];
            self.conditions.copy_from_slice(conditions);
            for (channel, level) in self.levels.iter_mut().enumerate() {
                *level = blocks.total(window.clone(), channel).mean;
            }
        }
    }

    pub fn end_stretch(&mut self, blocks: &Blocks) {
        let Some(last) = blocks.len().checked_sub(1) else {
            return;
        };
        self.stretches += 1;
        let stretch =
            (blocks.span(last).end - blocks.span(0).first.time, blocks.samples(0..blocks.len()));
        if stretch > self.longest {
            self.longest = stretch;
        }
    }

    pub fn explain(&self, source: &str, judged: Judged, watches: &[Watch]) -> Error {
        if self.windows == 0 {
            return self.too_short(source, judged, watches);
        }
        let stretch = match judged.by_cycles {
            true => "three cycles".into(),
            false => format!("{} s window", plain(judged.window, 4)),
        };
        let mut faults: Vec<usize> =
            (0..watches.len()).filter(|&i| self.conditions[i].blocks_a_point()).collect();
        faults
            .sort_by(|&a, &b| self.conditions[b].excess().total_cmp(&self.conditions[a].excess()));
        let [from, to] = self.times.map(elapsed);
        let mut message = format!(
            "no steady point in {source}. In its steadiest {stretch}, from {from} to {to}:"
        );
        for &channel in faults.iter().take(MOST_NAMED) {
            message += &self.line(channel, &watches[channel]);
        }
        if faults.len() > MOST_NAMED {
            message += &format!("\nand {} more", faults.len() - MOST_NAMED);
        }
        let missing =
            faults.first().is_some_and(|&i| matches!(self.conditions[i], Condition::Missing(_)));
        Error::nothing(message).help(if missing {
            "check that channel's sensor, its `column` and its `valid` range; if it is only read less \
             often than the others, give `[log] sparse = true`"
        } else {
            "let the rig settle for longer, widen the steadiness bands in [steady] or a channel's own `steady`, \
             or average a stretch of your choice with --from and --to"
        })
    }

    fn line(&self, channel: usize, watch: &Watch) -> String {
        let fault = self.conditions[channel].fault(watch, self.levels[channel]).unwrap_or_default();
        let (spoilt, windows) = (self.spoilt[channel], counted(self.windows, "window"));
        format!("\n{} {fault}, and was unsteady in {spoilt} of {windows}", quoted(&watch.name))
    }

    fn too_short(&self, source: &str, judged: Judged, watches: &[Watch]) -> Error {
        let window = plain(judged.window, 4);
        let needed = match judged.slowest {
            Some(channel) => format!("{WINDOW} readings of {}", quoted(&watches[channel].name)),
            None => format!("{WINDOW} samples"),
        };
        let stretch = if judged.by_cycles { "three cycles (each of " } else { "one window (" };
        let what = match self.stretches {
            0 | 1 => "it".into(),
            count => {
                format!("gaps or backward steps in time cut it into {count} parts, and the longest")
            }
        };
        let (seconds, samples) = (plain(self.longest.0, 4), counted(self.longest.1, "sample"));
        Error::nothing(format!(
            "no steady point in {source}: {what} has {samples} over {seconds} s, which is shorter than \
             {stretch}{window} s, and at least {needed})"
        ))
        .help("use --rows if each row is a point, average a stretch with --from and --to, or shorten `window` in [steady]")
    }
}
